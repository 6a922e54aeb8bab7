"""Every sentence that comes with a result. Nothing numerical imports this."""

from simcore.text import advice, catalogue, goals, groups, habitat, plans, records

__all__ = ["advice", "catalogue", "goals", "groups", "habitat", "plans", "records"]

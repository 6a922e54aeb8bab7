"""An estate's observations, each by its id."""

from collections.abc import Mapping

from app.db.tables import Estate
from app.services import records, versions
from app.services.errors import NotFound
from app.services.records import Changes, Tallies
from app.services.store import Store
from simcore.observations.base import Observation


def listed(db: Store, estate: Estate) -> dict[int, Observation]:
    """By year."""
    found = records.observations_in(records.stored_in(db, estate))
    return {key[0]: each for key, each in sorted(found.items(), key=lambda pair: pair[1].year)}


def get(db: Store, estate: Estate, observation_id: int) -> Observation:
    if (found := listed(db, estate).get(observation_id)) is None:
        raise NotFound(f"This estate has no observation {observation_id}")
    return found


def add(db: Store, estate: Estate, observation: Observation, how: str = "Added") -> int:
    return change(db, estate, {-1: observation}, {}, how).entries[0].row


def change(
    db: Store,
    estate: Estate,
    new: Mapping[int, Observation | None],
    etags: Mapping[int, str | None],
    how: str,
) -> Changes:
    """All or none. An id under 0 adds, and None deletes."""

    def edit(stored: Tallies) -> Tallies:
        result = dict(stored)
        for each, observation in new.items():
            old = result.pop((each, "observation"), None)
            if each > 0 and old is None:
                raise NotFound(f"This estate has no observation {each}")
            if old:
                versions.check(etags.get(each), old, f"The {old.year} record")
            result |= {(each, "observation"): observation} if observation else {}
        return result

    return records.rewrite(db, estate, edit, how)

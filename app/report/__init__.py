"""The management plan as a PDF. Each section is a function from the facts to blocks."""

import json

import typst

from app.report import assumptions, evidence, habitat, proposal
from app.report.facts import Facts, Hill
from app.settings import ASSETS
from simcore.base.plain_text import plain_json

__all__ = ["Facts", "Hill", "pdf"]

SECTIONS = (
    proposal.in_short,
    evidence.herd_now,
    proposal.goal,
    proposal.cull,
    proposal.shares,
    proposal.risks,
    proposal.the_sums,
    evidence.backtest,
    habitat.habitat,
    assumptions.assumptions,
    evidence.records,
)


def pdf(facts: Facts) -> bytes:
    """The same on every machine: only the fonts inside typst are used."""
    document = {
        "estate": facts.estate,
        "plan": facts.plan.name,
        "status": "Adopted" if facts.adopted else "Proposed",
        "date": f"{facts.today.day} {facts.today:%B %Y}",
        "sections": [blocks for section in SECTIONS if (blocks := list(section(facts)))],
    }
    return typst.compile(
        ASSETS / "templates" / "report" / "plan.typ",
        ignore_system_fonts=True,
        sys_inputs={"document": json.dumps(plain_json(document))},
    )

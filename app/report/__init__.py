"""The management plan as a PDF. Each section is a function from the facts to blocks."""

import json
from collections.abc import Iterable
from datetime import date

import typst

from app.report import assumptions, evidence, habitat, proposal
from app.report.blocks import Section
from app.report.facts import Facts, Hill
from app.settings import ASSETS
from simcore.base.plain_text import plain_json

__all__ = ["Facts", "Hill", "pdf", "typeset"]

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
    status, sections = (
        "Adopted" if facts.adopted else "Proposed",
        (each(facts) for each in SECTIONS),
    )
    return typeset(facts.estate, facts.plan.name or "", status, facts.today, sections)


def typeset(estate: str, plan: str, status: str, today: date, sections: Iterable[Section]) -> bytes:
    """The same on every machine: none of the machine's own fonts is used."""
    document = {
        "estate": estate,
        "plan": plan,
        "status": status,
        "date": f"{today.day} {today:%B %Y}",
        "sections": [blocks for section in sections if (blocks := list(section))],
    }
    return typst.compile(
        ASSETS / "templates" / "report" / "plan.typ",
        font_paths=[ASSETS / "templates" / "report" / "fonts"],
        ignore_system_fonts=True,
        sys_inputs={"document": json.dumps(plain_json(document))},
    )

"""Which block to count when, for a yearly budget of person-days (Trenkel 1998, section 4.5).

The variance of the total is Σ Sᵢ² · (years between counts of block i), where S is in proportion to
the block's count. The calendar is a cycle as long as the longest gap, so it can be repeated.
"""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Annotated

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.fields import NUMERIC, Name, Roster, Year
from simcore.base.kernels import Floats, Mask
from simcore.errors import InputError, Notice, notice, quoted
from simcore.surveys.blocks import Block, PersonDays
from simcore.surveys.costs import KM2_A_PERSON_DAY

LEEWAY = 0.15
_CLOSE = 0.05
_NODES = 200


class Rules(Roster):
    budget: PersonDays = Field(description="Person-days a year")
    first_year: Year
    longest_gap: Annotated[int, Field(ge=1, le=20), NUMERIC] = Field(10, description="In years")
    every_year: tuple[Name, ...] = Field((), description="Blocks to be counted every year")
    person_days: dict[Name, PersonDays] = Field(
        default_factory=dict, description="By block, in place of its own or its area's"
    )


class BlockPlan(BaseModel):
    name: str
    deer: float = Field(description="Its mean count")
    person_days: float
    ideal_interval: float = Field(description="Years between counts, were the budget the only rule")
    interval: float = Field(description="The same, within the longest gap and the other rules")
    years: list[int]


class CalendarYear(BaseModel):
    year: int
    blocks: list[str]
    person_days: float


class Calendar(BaseModel):
    budget: float = Field(description="As asked, or the nearest that the rules allow")
    years: list[CalendarYear]
    blocks: list[BlockPlan]
    warnings: list[Notice]


def usual_person_days(area_km2: float) -> float:
    return max(1, round(area_km2 / KM2_A_PERSON_DAY))


def intervals(deer: Floats, effort: Floats, budget: float) -> Floats:
    """The years between counts that give the surest total for the budget."""
    return np.asarray(np.sqrt(effort) / deer * (deer @ np.sqrt(effort)) / budget)


def bounded_intervals(deer: Floats, effort: Floats, budget: float, longest: Floats) -> Floats:
    """The same, with each from 1 to its `longest`. What that saves or costs is shared out."""
    ideal, low, high = intervals(deer, effort, budget), -50.0, 50.0
    for _ in range(80):
        found = np.clip(ideal * math.exp(middle := (low + high) / 2), 1, longest)
        low, high = (middle, high) if (effort / found).sum() > budget else (low, middle)
    return np.asarray(found)


def calendar(blocks: Sequence[Block], rules: Rules) -> Calendar:
    for field in ("every_year", "person_days"):
        if unknown := set(getattr(rules, field)) - {block.name for block in blocks}:
            raise InputError(f"There is no block called {quoted(min(unknown))}", field)
    deer = _deer(blocks)
    effort = np.array([rules.person_days.get(block.name) or _effort(block) for block in blocks])
    cycle = rules.longest_gap
    longest = np.array([1 if b.name in rules.every_year else cycle for b in blocks], float)
    budget = float(np.clip(rules.budget, (effort / longest).sum(), effort.sum()))
    best = bounded_intervals(deer, effort, budget, longest)
    counted = _timetable(deer, effort / budget, best, longest, cycle)
    counted = _stalest_first(counted, blocks, deer, rules.first_year)
    years = np.arange(rules.first_year, rules.first_year + cycle)
    by_year = [
        CalendarYear(
            year=year,
            blocks=[block.name for block, is_due in zip(blocks, due, strict=True) if is_due],
            person_days=round(effort @ due, 6),
        )
        for year, due in zip(years, counted.T, strict=True)
    ]
    ideal = intervals(deer, effort, rules.budget)
    return Calendar(
        budget=budget,
        years=by_year,
        blocks=[
            BlockPlan(
                name=block.name,
                deer=deer[at],
                person_days=effort[at],
                ideal_interval=ideal[at],
                interval=best[at],
                years=years[counted[at]].tolist(),
            )
            for at, block in enumerate(blocks)
        ],
        warnings=list(_warnings(blocks, rules, budget, by_year)),
    )


def _deer(blocks: Sequence[Block]) -> Floats:
    """A block with no count is taken to be as dense as the others, or else as large."""
    means = [max(fmean(b.counts.values()), 1) if b.counts else None for b in blocks]
    if not any(means):
        raise InputError("No block has a count, so nothing shows which of them matter most")
    dense = [n / b.area_km2 for n, b in zip(means, blocks, strict=True) if n and b.area_km2]
    return np.array(
        [
            n or (b.area_km2 * fmean(dense) if b.area_km2 and dense else fmean(filter(None, means)))
            for n, b in zip(means, blocks, strict=True)
        ]
    )


def _effort(block: Block) -> float:
    if block.person_days:
        return block.person_days
    if block.area_km2:
        return usual_person_days(block.area_km2)
    raise InputError(f"{block.name} needs the person-days that a count of it takes, or its area")


def _timetable(deer: Floats, share: Floats, best: Floats, longest: Floats, cycle: int) -> Mask:
    """Blocks × years. An integer program picks one evenly spaced pattern for each block.

    A year pays for straying from the budget: a little beyond 5%, and dearly beyond 15%.
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    options = [
        (at, pattern)
        for at, times in enumerate(cycle / best)
        for pattern in _patterns(times, math.ceil(cycle / longest[at]), cycle)
    ]
    owner = np.array([at for at, _ in options])
    due = np.array([np.isin(range(cycle), pattern) for _, pattern in options])
    waits = [(np.diff(p, append=p[0] + cycle) ** 2).sum() / cycle for _, p in options]
    variance = deer[owner] ** 2 * waits / (deer**2 @ best)
    load = (due * share[owner, None]).T

    eye, none = np.eye(cycle), np.zeros((cycle, 1))
    one_each = sparse.coo_array(
        (np.ones(len(owner)), (owner, range(len(owner)))), (len(deer), len(owner) + 4 * cycle + 1)
    )
    each_year = np.hstack([load, eye, -eye, eye, -eye, none])
    in_all = np.concatenate([load.mean(axis=0), np.zeros(4 * cycle), [-1]])
    mild = LEEWAY - _CLOSE - 1e-5
    solved = milp(
        np.concatenate([variance, np.repeat([1, 1, 1000, 1000], cycle) / cycle, [3]]),
        integrality=np.arange(len(in_all)) < len(owner),
        bounds=Bounds(0, np.repeat([1, mild, np.inf], [len(owner), 2 * cycle, 2 * cycle + 1])),
        constraints=[
            LinearConstraint(one_each, 1, 1),
            LinearConstraint(each_year, 1 - _CLOSE, 1 + _CLOSE),
            LinearConstraint(in_all, ub=1),
        ],
        options={"mip_rel_gap": 0.03, "node_limit": _NODES, "time_limit": 20},
    )
    if solved.x is None:
        raise InputError("No calendar was found in time. Try fewer blocks, or a shorter gap")
    return np.asarray(due[solved.x[: len(owner)] > 0.5])


def _patterns(times: float, fewest: int, cycle: int) -> list[tuple[int, ...]]:
    """Every even spacing of about `times` counts around the cycle."""
    near = range(max(fewest, math.floor(times) - 1), min(cycle, math.ceil(times) + 1) + 1)
    return sorted(
        {
            tuple(sorted((start + k * cycle // n) % cycle for k in range(n)))
            for n in near
            for start in range(cycle)
        }
    )


def _stalest_first(counted: Mask, blocks: Sequence[Block], deer: Floats, first_year: int) -> Mask:
    """Turn the cycle so that large blocks that have waited long come soonest."""
    cycle = counted.shape[1]
    waited = np.array([max(first_year - max(b.counts, default=0), 0) for b in blocks]).clip(
        0, cycle
    )
    turns = (np.roll(counted, turn, axis=1) for turn in range(cycle))
    return min(turns, key=lambda each: float(deer**2 @ (waited + each.argmax(axis=1)) ** 2))


def _warnings(
    blocks: Sequence[Block], rules: Rules, budget: float, years: list[CalendarYear]
) -> Iterator[Notice]:
    if budget > rules.budget * (1 + 1e-9):
        yield notice("budget_too_small", needed=math.ceil(budget), budget=rules.budget)
    elif budget < rules.budget:
        yield notice("budget_to_spare", budget=budget)
    if off := [y.year for y in years if abs(y.person_days - budget) > LEEWAY * budget]:
        yield notice("uneven_years", years=off, leeway=LEEWAY)
    if guessed := [block.name for block in blocks if not block.counts]:
        yield notice("size_guessed", blocks=guessed)

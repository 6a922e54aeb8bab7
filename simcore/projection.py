"""A plan's futures, summarised year by year."""

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats, Trace
from simcore.base.limits import MAX_ANIMALS
from simcore.base.summary import Groups, Summary, summarise
from simcore.base.threads import in_parallel
from simcore.base.version import ENGINE_VERSION
from simcore.engine import outlook
from simcore.engine.balance import Balance, balance
from simcore.engine.ensemble import Ensemble
from simcore.engine.schedule import unused_parts
from simcore.engine.simulation import Futures, simulate
from simcore.errors import Notice, notice, say
from simcore.models import Model
from simcore.models.papers.base import Published
from simcore.plans import Plan

DEFAULT_SIMULATIONS = 2000

ByAge = dict[str, list[float]]


class ProjectedYear(BaseModel):
    year: int
    herd: Groups
    cull: Groups | None
    density: Summary | None = Field(description="Deer to the km², where the area is known")
    ages: ByAge = Field(description="The mean herd of each sex, by age from 0")
    shortfall: float | None = Field(description="The chance that the cull cannot be filled")
    quasi_extinction: dict[str, float] | None = Field(
        None, description="The chance that each group is under its floor, where the model has one"
    )
    habitat: outlook.HabitatYear | None = None
    balance: Balance | None = Field(None, description="The sums from this spring to the next")


class Projection(BaseModel):
    years: list[ProjectedYear]
    warnings: list[Notice]
    steady_herd: float | None = Field(
        None, description="Where the mean herd should settle, if the model has a formula for it"
    )
    heather: str | None = Field(None, description="The hill's outlook, if run with a habitat")
    seed: int
    simulations: int
    version: int = ENGINE_VERSION


def project(plan: Plan, start: Ensemble, seed: int = 0) -> Projection:
    """What `plan` would do to the herd in `start`, over as many simulations as that holds."""
    return summarise_futures(simulate(plan, start, seed))


def summarise_futures(futures: Futures) -> Projection:
    model = futures.end.model
    herds, culls = in_parallel(lambda trace: _by_year(model, trace), [futures.herd, futures.cull])
    shortfall = futures.fell_short.mean(axis=1).round(4).tolist()
    area = model.setup.area_km2
    study = model if isinstance(model, Published) else None
    scarce = {
        group: (futures.herd_of(group) < floor).mean(axis=1).round(4).tolist()
        for group, floor in (study.floors(futures.end.values) if study else {}).items()
    }
    hill = outlook.by_year(futures)
    sums = [*map(balance, futures.flows, futures.mean_herd[1:] @ model.classes.kinds.T), None]
    years = [
        ProjectedYear(
            year=futures.seasons.start + t,
            herd=herd,
            cull=cull,
            density=herd["total"].times(1 / area) if area else None,
            ages=ages,
            shortfall=short,
            quasi_extinction={group: chance[t] for group, chance in scarce.items()} or None,
            habitat=hill[t],
            balance=sums[t],
        )
        for t, (herd, cull, ages, short) in enumerate(
            zip(
                herds,
                [*culls, None],
                by_age(model, futures.mean_herd),
                [*shortfall, None],
                strict=True,
            )
        )
    ]
    warnings = unused_parts(model, futures.plan, futures.seasons) + [
        found
        for check in (_orphans, _shortfall, _dying_out, _past_the_limit, _thinned)
        if (found := check(futures))
    ]
    return Projection(
        years=years,
        warnings=warnings + outlook.warnings(futures),
        heather=hill[0]
        and say("heather_outlook", first=hill[0], last=hill[-1], year=futures.seasons.stop),
        steady_herd=study.steady_herd(futures.plan) if study else None,
        seed=futures.seed,
        simulations=len(futures.end),
    )


def by_age(model: Model, herds: Floats) -> list[ByAge]:
    """Years × classes, as each year's females and males by age."""
    classes = model.classes
    of_age = classes.ages[:, None] == np.arange(classes.oldest + 1)
    female = np.array([each.sex == "female" for each in classes])
    females, males = ((herds * sex) @ of_age for sex in (female, ~female))
    return [
        {"females": f, "males": m}
        for f, m in zip(females.round(2).tolist(), males.round(2).tolist(), strict=True)
    ]


def _by_year(model: Model, trace: Trace) -> list[Groups]:
    years_at_once = max(1, 100_000 // trace.shape[2])
    summaries = (
        summary
        for at in range(0, len(trace), years_at_once)
        for summary in summarise(trace[at : at + years_at_once].reshape(-1, trace.shape[2]))
    )
    return [{name: next(summaries) for name in model.groups} for _ in trace]


def _orphans(futures: Futures) -> Notice | None:
    classes, words = futures.end.model.classes, futures.end.model.words
    mothers = futures.mean_cull @ classes.named("milk_hinds")
    orphans = mothers - futures.mean_cull @ classes.named("calves")
    if not (left := orphans > np.maximum(0.5, 0.02 * mothers)).any():
        return None
    first = int(left.argmax())
    return notice("orphans", orphans=orphans[first], year=futures.seasons[first], words=words)


def _shortfall(futures: Futures) -> Notice | None:
    chance = futures.fell_short.mean(axis=1)
    if not (likely := chance >= 0.05).any():
        return None
    first, worst = futures.seasons[int(likely.argmax())], futures.seasons[int(chance.argmax())]
    return notice("shortfall", first=first, worst=worst, chance=chance.max())


def _dying_out(futures: Futures) -> Notice | None:
    model = futures.end.model
    hinds = futures.herd_of(model.breeders)
    if (chance := float((hinds[-1] < 0.05 * hinds[0]).mean())) < 0.05:
        return None
    return notice(
        "dying_out",
        animals=model.words.of(model.breeders),
        year=futures.seasons.stop,
        chance=chance,
    )


def _past_the_limit(futures: Futures) -> Notice | None:
    if futures.mean_herd.sum(axis=1).max() <= MAX_ANIMALS:
        return None
    return notice("past_the_limit", limit=MAX_ANIMALS)


def _thinned(futures: Futures) -> Notice | None:
    wanted = futures.end.thinned_from
    return notice("fewer_simulations", wanted=wanted, used=len(futures.end)) if wanted else None

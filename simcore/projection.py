"""A plan's futures, summarised year by year."""

import numpy as np
from pydantic import BaseModel, Field

from simcore.ensemble import Ensemble
from simcore.errors import Notice
from simcore.habitat import outlook
from simcore.kernels import Floats, in_parallel
from simcore.limits import MAX_ANIMALS
from simcore.models import Model
from simcore.plans import Plan
from simcore.schedule import unused_parts
from simcore.simulation import Futures, Trace, simulate
from simcore.summary import Groups, Summary, summarise
from simcore.version import ENGINE_VERSION
from simcore.wording import about, chances, season, spring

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
    scarce = {
        group: (futures.herd_of(group) < floor).mean(axis=1).round(4).tolist()
        for group, floor in model.floors(futures.end.values).items()
    }
    hill = outlook.by_year(futures)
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
        notice
        for check in (_orphans, _shortfall, _dying_out, _past_the_limit, _thinned)
        if (notice := check(futures))
    ]
    return Projection(
        years=years,
        warnings=warnings + outlook.warnings(futures),
        heather=outlook.in_words(hill[0], hill[-1], futures.seasons.stop),
        steady_herd=model.steady_herd(futures.plan),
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
    return Notice(
        code="orphans",
        message=f"This plan shoots more milk {words.hinds} than {words.calves}, and would leave "
        f"about {about(orphans[first])} orphans in {season(futures.seasons[first])}. "
        f"Shoot {words.calves} with their mothers, or take yeld {words.hinds} instead.",
    )


def _shortfall(futures: Futures) -> Notice | None:
    chance = futures.fell_short.mean(axis=1)
    if not (likely := chance >= 0.05).any():
        return None
    first, worst = futures.seasons[int(likely.argmax())], futures.seasons[int(chance.argmax())]
    return Notice(
        code="shortfall",
        message=f"From {season(first)} there may be too few animals to fill this cull. "
        f"The risk is greatest in {season(worst)}: {chances(chance.max())}.",
    )


def _dying_out(futures: Futures) -> Notice | None:
    model = futures.end.model
    hinds = futures.herd_of(model.breeders)
    if (chance := float((hinds[-1] < 0.05 * hinds[0]).mean())) < 0.05:
        return None
    return Notice(
        code="dying_out",
        message=f"Under this plan the {model.words.of(model.breeders)} could be all but gone by "
        f"{spring(futures.seasons.stop)}: {chances(chance)}.",
    )


def _past_the_limit(futures: Futures) -> Notice | None:
    if futures.mean_herd.sum(axis=1).max() <= MAX_ANIMALS:
        return None
    return Notice(
        code="past_the_limit",
        message=f"The herd grows past {MAX_ANIMALS:,} animals, the most that Hindsight is made "
        "for. Do not rely on the later years.",
    )


def _thinned(futures: Futures) -> Notice | None:
    wanted = futures.end.thinned_from
    return fewer_simulations(wanted, len(futures.end)) if wanted else None


def fewer_simulations(wanted: int, used: int) -> Notice:
    return Notice(
        code="fewer_simulations",
        message=f"{wanted:,} simulations of this size would not fit in memory, so {used:,} were "
        "used. That is plenty for the figures shown.",
    )

"""What the records taught, beside what was assumed before."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter
from simcore.base.summary import summarise
from simcore.calibration.result import Lesson, RateAtAge
from simcore.classes import KINDS
from simcore.engine.ensemble import Ensemble
from simcore.errors import say
from simcore.models import check_learns
from simcore.models.base import Chances, Season


def rates_by_age(prior: Ensemble, posterior: Ensemble) -> list[RateAtAge]:
    classes = posterior.model.classes
    # Each curve is shown once: survival does not depend on milk, nor a calf's on its sex.
    curves = {
        "calving": {(c.label, c.age): row for row, c in enumerate(classes) if c.kind == "hinds"},
        "survival": {(c.kind, c.age): row for row, c in enumerate(classes)},
    }
    before, after = _chances(prior), _chances(posterior)
    return [
        RateAtAge(rate=rate, of=of, age=age, assumed=was, learned=now)
        for rate, rows in curves.items()
        for (of, age), was, now in zip(
            rows,
            *(
                summarise(getattr(each, rate)[np.array([*rows.values()])])
                for each in (before, after)
            ),
            strict=True,
        )
    ]


def prior_against_posterior(
    prior: Ensemble, posterior: Ensemble, parameters: Sequence[Parameter] = ()
) -> list[Lesson]:
    """Figures that the method held fixed taught nothing, and are left out."""
    words = posterior.model.words
    shares = [
        (topic, name, say(f"lesson.{name}", words=words), was, now)
        for (topic, name, was), (*_, now) in zip(_facts(prior), _facts(posterior), strict=True)
        if name != "count_cv" or not parameters or any(p.name == "seen" for p in parameters)
    ] + [
        ("counting", each.name, each.meaning, prior.values[each.name], posterior.values[each.name])
        for each in parameters
        if each.unit == "share"
    ]
    return [
        Lesson(topic=topic, name=name, label=label, assumed=before, learned=after)
        for topic, name, label, was, now in shares
        if np.ptp(was) > 0
        for before, after in [summarise(np.array([was, now]))]
    ]


def _facts(ensemble: Ensemble) -> Iterator[tuple[Any, str, Floats]]:
    model, values = ensemble.model, ensemble.values
    # Every simulation is given the mean ages, so that the figures differ by their rates alone.
    mix = ensemble.herd.mean(axis=1) + 1e-6 * model.usual_shares

    def mean_of(by_class: Floats, kind: str) -> Floats:
        return np.average(by_class, axis=0, weights=mix * model.classes.named(kind))

    def growth(chances: Chances) -> Floats:
        """Next spring's females for each hind now, with no cull."""
        daughters = mean_of(chances.calving, "hinds") * mean_of(chances.survival, "calves") / 2
        return mean_of(chances.survival, "hinds") + daughters

    now = _chances(ensemble)
    yield "calving", "calving", mean_of(now.calving, "hinds")
    for kind, one in zip(KINDS, ("stag", "hind", "calf"), strict=True):
        yield "survival", f"{one}_survival", mean_of(now.survival, kind)
    yield "crowding", "crowding", growth(now) - growth(_chances(ensemble, 1.25))
    for one in ("stag", "hind"):
        yield "movement", f"{one}_movement", values[f"{one}_movement"]
        yield "movement", f"{one}_net_movement", values[f"{one}_net_movement"]
    yield "counting", "count_cv", values["count_cv"]
    yield "movement", "hind_incomers", values["hind_incomers"] / ensemble.totals[1].clip(1)
    yield "movement", "trend", values["trend"]
    yield "counting", "unrecorded_kill", values["unrecorded_kill"]


def _chances(ensemble: Ensemble, crowded: float = 1.0) -> Chances:
    """In an ordinary year, with the herd at `crowded` times its size."""
    season = Season.ordinary(len(ensemble))._replace(ground=crowded * ensemble.values["ground"])
    return check_learns(ensemble.model).chances(ensemble.herd, ensemble.values, season)

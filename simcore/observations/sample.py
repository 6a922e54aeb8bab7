"""Some deer, classified. It tells the herd's make-up and nothing of its size."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC
from simcore.base.kernels import Floats
from simcore.base.parameters import Values
from simcore.draws import Stream
from simcore.errors import InputError
from simcore.observations.base import Figures, HerdYear, Observation, Tally, Timing
from simcore.observations.noise import draw_make_up, log_make_up

# A ratio with no size is taken to be from this many hinds.
ASSUMED_HINDS = 50
_RATIOS = {"calves_per_100_hinds": 2, "stags_per_100_hinds": 0}


class Sample(Tally, Observation):
    """A class that is left out was not looked for."""

    title = "Sample"
    about = (
        "Some of the herd, sorted into classes: {calves} to {hinds} in spring, for example. "
        "Give the numbers seen, or only the ratio. Leave out a class that you did not look for."
    )

    kind: Literal["sample"] = "sample"
    timing: Timing = Field("spring", title="Time of year")
    calves_per_100_hinds: Annotated[float, Field(ge=0, le=300), NUMERIC] | None = Field(
        None, title="{calves} per 100 {hinds}"
    )
    stags_per_100_hinds: Annotated[float, Field(ge=0, le=5000), NUMERIC] | None = Field(
        None, title="{stags} per 100 {hinds}"
    )

    @property
    def source(self) -> str:
        return self.timing

    @property
    def size_is_assumed(self) -> bool:
        return not self.number

    def figures(self) -> dict[str, float]:
        numbers = self._numbers()
        given = {name: numbers[kind] for name, kind in _RATIOS.items()}
        return {
            name: 100 * n / numbers[1] for name, n in given.items() if n is not None and numbers[1]
        }

    def expected(self, herd: HerdYear, values: Values) -> Figures:
        return _per_100_hinds(herd.at(self.timing))

    def log_likelihood(self, herd: HerdYear, values: Values) -> Floats:
        return log_make_up(self._numbers(), herd.at(self.timing))

    def simulate(self, herd: HerdYear, values: Values, stream: Stream) -> Figures:
        return _per_100_hinds(draw_make_up(self._numbers(), herd.at(self.timing), stream))

    def _ratios(self) -> dict[int, float]:
        return {k: r / 100 for name, k in _RATIOS.items() if (r := getattr(self, name)) is not None}

    def _numbers(self) -> list[float | None]:
        """Stags, hinds and calves, with what the ratios imply filled in."""
        numbers: list[float | None] = list(self.by_kind)
        if ratios := self._ratios():
            implied = [n / r for k, r in ratios.items() if r and (n := numbers[k])]
            implied += [self.total / (1 + sum(ratios.values()))] if self.total else []
            numbers[1] = hinds = self.hinds or next(iter(implied), ASSUMED_HINDS)
            for kind, ratio in ratios.items():
                numbers[kind] = ratio * hinds if numbers[kind] is None else numbers[kind]
        return numbers

    @model_validator(mode="after")
    def _compares_classes(self) -> Self:
        if not (ratios := self._ratios()):
            self._check(self.classified, "sample")
            if self.by_kind.count(None) > 1 or not self.classified:
                raise InputError("A sample needs deer of at least two classes, or a ratio")
        elif self.hinds == 0:
            raise InputError("A ratio cannot come from a sample with no hinds", "hinds")
        for name, kind in _RATIOS.items():
            if kind not in ratios or not self.hinds or (number := self.by_kind[kind]) is None:
                continue
            if abs(number / self.hinds - ratios[kind]) > 0.01 + 1 / self.hinds:
                found = f"{100 * number / self.hinds:.0f}"
                raise InputError(f"The numbers in this sample give a ratio of {found}", name)
        return self


def _per_100_hinds(numbers: Floats) -> Figures:
    return {name: 100 * numbers[kind] / numbers[1].clip(1) for name, kind in _RATIOS.items()}

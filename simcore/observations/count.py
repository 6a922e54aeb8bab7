"""A count: the deer found on the whole ground, by some method."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from simcore.base.fields import NUMERIC, Animals, is_none
from simcore.base.kernels import Floats
from simcore.base.parameters import Parameter, Values
from simcore.classes import KINDS
from simcore.draws import Stream, branch
from simcore.observations import count_error
from simcore.observations.base import Figures, HerdYear, Observation, Setting, Tally, Timing
from simcore.observations.methods import CountMethod, assumed
from simcore.observations.noise import generator
from simcore.observations.pieces import Piece, UnclassifiedAre, split, whole_herd

_EACH_KIND = [Piece((kind,), 0) for kind in range(len(KINDS))]
# A count's classes are not set against the fit if more of it than this may be stags or not.
NOTICEABLE = 0.1
_STAGS_PER_HIND = 0.7


class Count(Tally, Observation):
    """The deer seen in spring, in summer after calving, or half-way through the cull."""

    title = "Count"
    about = "A further count of the whole ground, in a year that has one already."
    tracks_size = True

    kind: Literal["count"] = Field("count", exclude=True)
    unclassified: Animals = Field(0, title="Unclassified")
    timing: Timing = Field("spring", title="Time of year")
    cv: Annotated[float, Field(gt=0, le=2), NUMERIC] | None = Field(
        None,
        title="Its own CV",
        description="This count's own coefficient of variation, such as 0.15",
    )
    method: CountMethod | None = Field(
        None,
        title="Method",
        description="Left out, the estate's share seen applies",
        exclude_if=is_none,
    )
    unclassified_are: UnclassifiedAre | None = Field(
        None,
        title="The unclassified are",
        description="Left out, the fit allows both",
        exclude_if=is_none,
    )

    @property
    def whole(self) -> int | None:
        """Every animal seen, or None where part of the herd was not counted."""
        if self.total is None and not self.unclassified and None in self.by_kind:
            return None
        return max(self.total or 0, self.classified + self.unclassified)

    @property
    def source(self) -> str:
        return self.method or ""

    @property
    def pieces(self) -> list[Piece]:
        return split(self, self.unclassified, self.unclassified_are)[0]

    @property
    def doubtful_share(self) -> float:
        """Unclassified, and not said to be hinds and calves or anything."""
        return split(self, self.unclassified, self.unclassified_are)[1]

    def usual_share(self, seen: float) -> float:
        """Of the herd, before anything is learned. `seen` is the estate's share seen."""
        return assumed(self.method).seen if self.method else seen

    def share_seen(self, values: Values, seen: float) -> Floats | float:
        """As it has been learned, if it has."""
        return values.get(self._own("seen"), self.usual_share(seen))

    def parameters(self, setting: Setting) -> tuple[Parameter, ...]:
        """With no method, the CV is the environment's, since plans that act on counts need it."""
        if self.method:
            seen, spread, cv, from_the_ground = assumed(self.method, setting.open_hill)
            meaning = f"Share of the herd that a {self.method} count finds"
        else:  # A quarter on the log scale, without ever passing 1.
            seen, from_the_ground, meaning = (
                setting.seen,
                False,
                "Share of the herd that a count finds",
            )
            spread = 0.0 if seen == 1 else min(0.25 / (1 - seen), 1.0)
        found = [
            Parameter(self._own("seen"), meaning, seen, spread, "logit", unit="share"),
            Parameter(
                self._own("shared_error"),
                "Variance common to all classes",
                0.4 if self.method else 0.25,
                0.8,
                "logit",
            ),
            Parameter("calf_error", "Calves' own error, as a multiple of adults'", 1.8, 0.4, "log"),
        ]
        if self.method:
            meaning = f"Usual error in one class of a {self.method} count"
            found.append(
                Parameter(
                    self._own("count_cv"), meaning, cv, 0.4 * bool(spread), "log", unit="share"
                )
            )
        if from_the_ground:
            meaning = "Young that are taken for females, from the ground"
            found.append(Parameter("calves_as_hinds", meaning, 0.08, 0.8, "logit", unit="share"))
        if self.doubtful_share:
            chance = self._chance_of_stags(0.2 if setting.open_hill else 0.6)
            found.append(Parameter("unclassified", "They include stags", chance, switch=True))
        return tuple(found)

    def figures(self) -> dict[str, float]:
        classes = {piece.name: piece.number for piece in self.pieces if piece.name}
        whole = (
            {"total": self.whole}
            if sum(len(p.kinds) for p in self.pieces) == 3 and self.whole is not None
            else {}
        )
        return whole | ({} if self.doubtful_share > NOTICEABLE else classes)

    def expected(self, herd: HerdYear, values: Values) -> Figures:
        return _by_group(self._found(herd, values))

    def log_likelihood(self, herd: HerdYear, values: Values) -> Floats:
        found, parts = self._found(herd, values), self.pieces
        if self.doubtful_share:
            hidden = self._hidden(values) * found[0]
            found[1:] += hidden * (found[1:] + 1) / (found[1:] + 1).sum(axis=0)
            found[0] -= hidden
        errors = np.log([(piece.number + 1) / (piece.of(found) + 1) for piece in parts])
        return count_error.log_density(errors, self._scales(parts, found, values))

    def simulate(self, herd: HerdYear, values: Values, stream: Stream) -> Figures:
        found = self._found(herd, values)
        errors = count_error.draw_errors(self._scales(_EACH_KIND, found, values), stream)
        return _by_group(((found + 1) * np.exp(errors) - 1).clip(0).round())

    def discrepancy(self, herd: HerdYear, values: Values) -> tuple[Floats, Floats]:
        """log(counted / expected) over all that was counted, and roughly its variance."""
        found = self._found(herd, values)
        parts = [Piece(sum((p.kinds for p in self.pieces), ()), sum(p.number for p in self.pieces))]
        shared, (own,) = self._scales(parts, found, values)
        return np.log((parts[0].number + 1) / (parts[0].of(found) + 1)), 1.5 * (shared + own)

    def herd_behind(
        self, values: Values, slip_chance: float, stream: Stream
    ) -> tuple[Floats, Floats]:
        """Herds drawn from the posterior that this count alone gives, and their log weights.

        With a flat prior on the log scale, that is the count less a draw of its own error.
        """
        parts, size, rng = self.pieces, len(values["calf_error"]), generator(branch(stream, 0))
        rough = whole_herd(parts, [np.full(size, piece.number) for piece in parts], rng)
        errors = count_error.draw_errors(self._scales(parts, rough, values), branch(stream, 1))
        errors, log_weight = count_error.with_slips(errors, slip_chance, branch(stream, 2))
        sizes = [
            ((p.number + 1) * np.exp(-e) - 1).clip(0) for p, e in zip(parts, errors, strict=True)
        ]
        found = whole_herd(parts, sizes, rng)
        if self.doubtful_share:
            hidden = found[0] * (1 / (1 - self._hidden(values)) - 1)
            found[1:] *= (1 - hidden / (found[1:].sum(axis=0) + 1)).clip(0.05)
            found[0] += hidden
        mistaken = np.minimum(found[2] * (1 / (1 - self._calves_as_hinds(values)) - 1), found[1])
        found[1:] += -mistaken, mistaken
        return found / values[self._own("seen")], log_weight

    def _own(self, name: str) -> str:
        return f"{name}_{self.method}" if self.method else name

    def _calves_as_hinds(self, values: Values) -> Floats | float:
        return (
            values["calves_as_hinds"] if self.method and assumed(self.method).from_the_ground else 0
        )

    def _chance_of_stags(self, usual: float) -> float:
        """That the unclassified include stags. It is less if stags would then outnumber hinds."""
        stags, hinds, _ = (piece.number + 1 for piece in self.pieces)
        ratios = np.array([(self.stags or 0) + 1, stags]) / [(self.hinds or 0) + 1, hinds]
        some, none = np.exp(-np.square(np.log(ratios / _STAGS_PER_HIND).clip(-1, 1) / 0.4) / 2)
        return float(usual * some / (usual * some + (1 - usual) * none))

    def _hidden(self, values: Values) -> Floats:
        """The share of stags among the unclassified: none, or as many as of any class."""
        return self.doubtful_share * values["unclassified"]

    def _found(self, herd: HerdYear, values: Values) -> Floats:
        found: Floats = herd.at(self.timing) * values[self._own("seen")]
        mistaken = self._calves_as_hinds(values) * found[2]
        found[1] += mistaken
        found[2] -= mistaken
        return found

    def _scales(self, parts: list[Piece], found: Floats, values: Values) -> count_error.Scales:
        usual = assumed(self.method) if self.method else None
        whole_cv = self.cv or (usual.cv if usual and not usual.spread else None)
        cv, shared = values[self._own("count_cv")], values[self._own("shared_error")]
        return count_error.scales(parts, found, cv, shared, values["calf_error"], whole_cv)

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        self._check(self.classified + self.unclassified, "count")
        return self


class FurtherCount(Count):
    """A count that is listed among the observations, and so must say what kind it is."""

    kind: Literal["count"] = "count"


def _by_group(numbers: Floats) -> Figures:
    return dict(zip(KINDS, numbers, strict=True)) | {"total": numbers.sum(axis=0)}

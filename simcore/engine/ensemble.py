"""Many simulations of one herd in one spring, each with its own animals and parameters."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from simcore.base.kernels import Floats, Ints, Mask, gather, gather_each
from simcore.base.limits import HERD_BYTES
from simcore.base.parameters import Values, draw_all
from simcore.base.threads import CHUNK, in_parallel
from simcore.draws import Stream, branch, generator_for, rounded, share_out, stream_for
from simcore.engine.march import March
from simcore.habitat.inputs import Habitat
from simcore.models import Model, check_grazes, environment
from simcore.models.base import Learner
from simcore.records import Cull


@dataclass(frozen=True)
class Ensemble:
    model: Model
    year: int
    herd: Floats  # classes × simulations
    values: Values
    # The habitat that plans are to run with, as it is today and as plans have since stocked it.
    habitat: Habitat | None = None
    restocked: Habitat | None = None
    # How many simulations were wanted, if that many would not fit in memory.
    thinned_from: int | None = None
    # What has been shot already, if the season of `year` is under way.
    so_far: Cull | None = None
    # Its exchange with the other members of its group.
    march: March | None = None
    # The habitat, even if it is all woodland, which the herd does not run with.
    ground: Habitat | None = None

    @classmethod
    def starting(
        cls, model: Model, year: int, numbers: Floats, values: Values, stream: Stream
    ) -> "Ensemble":
        """Herds of these stags, hinds and calves (3 × simulations), with plausible ages."""
        size = numbers.shape[1]
        # Long pieces, because a start is many small calls, each of which takes the GIL.
        pieces = [slice(at, at + 5 * CHUNK) for at in range(0, size, 5 * CHUNK)]
        herds = in_parallel(
            lambda at: model.start(numbers[:, at].copy(), stream._replace(first=at.start)), pieces
        )
        return cls(model, year, np.hstack(herds), values)

    @classmethod
    def unobserved(cls, model: Model, size: int, seed: int) -> "Ensemble":
        """The model's own start in year 0, with parameters from its priors."""
        wanted = size if model.random else 1
        size = min(wanted, HERD_BYTES // (8 * len(model.classes)))
        herd = model.own_start(size, stream_for(seed, "start", random=model.random))
        priors = model.priors(herd[:, 0].sum()) if isinstance(model, Learner) else model.parameters
        values = environment.closed(size) | draw_all(priors, size, generator_for(seed, "priors"))
        if model.learns:
            values["rut_ratio"] = np.full(size, environment.RUT_RATIO)
        return cls(model, 0, herd, values, thinned_from=wanted if size < wanted else None)

    def on(self, habitat: Habitat | None) -> "Ensemble":
        """The same herds, to be run with `habitat`, unless they are on one already."""
        if self.habitat or habitat is None:
            return self
        today = habitat.deer.total if habitat.deer else self.herd.sum(axis=0).mean()
        habitat = habitat.with_deer_then(lambda _: today)
        if habitat.is_open:
            check_grazes(self.model)
        return replace(self, ground=habitat, habitat=habitat if habitat.is_open else None)

    def beside(self, march: March | None) -> "Ensemble":
        """The march now says how incomers answer to a fuller or emptier herd."""
        if march is None:
            return self
        return replace(
            self, march=march, values=self.values | {"full_herd": np.full(len(self), np.inf)}
        )

    def __len__(self) -> int:
        return int(self.herd.shape[1])

    @cached_property
    def totals(self) -> Floats:
        """Groups × simulations. Not for a part that is being stepped."""
        return self.model.tally(self.herd)

    def take(self, which: Ints, new_values: Values | None = None) -> "Ensemble":
        """These simulations, with `new_values` in place of their own where there are any."""
        new = new_values or {}
        kept = gather_each({k: row for k, row in self.values.items() if k not in new}, which)
        return replace(self, herd=gather(self.herd, which), values=self.values | kept | new)

    def part(self, which: slice) -> "Ensemble":
        """Some simulations, to be stepped on their own. Values are replaced, never written to."""
        values = {name: row[which] for name, row in self.values.items()}
        return replace(self, herd=self.herd[:, which].copy(), values=values)

    @staticmethod
    def joined(parts: list["Ensemble"]) -> "Ensemble":
        values = {name: np.concatenate([p.values[name] for p in parts]) for name in parts[0].values}
        return replace(parts[0], herd=np.hstack([part.herd for part in parts]), values=values)

    def sized(self, size: int) -> "Ensemble":
        """Thinned evenly, or repeated, to `size` simulations."""
        if size == len(self):
            return self
        return self.take(((np.arange(size) + 0.5) * len(self) / size).astype(np.int64))

    def at_most(self, size: int) -> "Ensemble":
        if len(self) <= size:
            return self
        return replace(self.sized(size), thinned_from=self.thinned_from or len(self))

    def with_numbers(self, numbers: Floats, stream: Stream, rows: Mask | None = None) -> "Ensemble":
        """The same ages, scaled to `numbers` in each of `rows` (stags, hinds and calves)."""
        rows = self.model.classes.kinds if rows is None else rows
        # A trace of the usual ages decides only where there are no animals to go by.
        weights = self.herd + 1e-9 * self.model.usual_shares[:, None]
        herd = np.where(rows.sum(axis=0)[:, None], 0.0, self.herd)
        for index, (chosen, number) in enumerate(zip(rows, numbers, strict=True)):
            substream = branch(stream, index)
            whole = rounded(np.full(len(self), number, dtype=float), branch(substream, 0))
            share_out(whole, weights, chosen, branch(substream, 1), herd)
        return replace(self, herd=herd)

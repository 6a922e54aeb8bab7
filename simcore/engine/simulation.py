"""The one engine: any model and any plan, run forward in every simulation."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from simcore.base.kernels import Floats, Mask, Trace
from simcore.base.limits import HISTORY_BYTES
from simcore.base.threads import CHUNK, chunks, in_parallel
from simcore.culling import NUMBER, SHARE_OF_HERD, Orders
from simcore.draws import Stream, stream_for
from simcore.engine.coupling import MEASURES, Coupling, stock_by_year
from simcore.engine.ensemble import Ensemble
from simcore.engine.events import events_in
from simcore.engine.schedule import at_least, orders_by_season, rows_by_age
from simcore.engine.year import Outturn, advance
from simcore.models import environment
from simcore.models.papers.base import Published
from simcore.plans import FromAges, FromNumbers, Plan


@dataclass(frozen=True)
class Futures:
    """What happened in every simulation. Springs are one more than seasons."""

    plan: Plan
    seed: int
    seasons: range
    herd: Trace  # springs × groups × simulations
    cull: Trace  # seasons × groups × simulations
    fell_short: NDArray[np.bool_]  # seasons × simulations
    mean_herd: Floats  # springs × classes
    mean_cull: Floats  # seasons × classes
    end: Ensemble
    stags_fell_short: NDArray[np.bool_]  # seasons × simulations
    hill: Trace  # springs × the habitat's MEASURES × simulations; empty without a habitat
    flows: Floats  # seasons × the rows of a balance × kinds: the means

    def herd_of(self, group: str) -> Trace:
        """Springs × simulations."""
        return self.herd[:, list(self.end.model.groups).index(group)]

    def cull_of(self, group: str) -> Trace:
        """Seasons × simulations."""
        return self.cull[:, list(self.end.model.groups).index(group)]

    def during(self, seasons: range) -> "Futures":
        """Some of the seasons, with the springs on either side. `end` stays as it was."""
        first, last = seasons.start - self.seasons.start, seasons.stop - self.seasons.start
        return replace(
            self,
            seasons=seasons,
            herd=self.herd[first : last + 1],
            cull=self.cull[first:last],
            fell_short=self.fell_short[first:last],
            mean_herd=self.mean_herd[first : last + 1],
            mean_cull=self.mean_cull[first:last],
            stags_fell_short=self.stags_fell_short[first:last],
            hill=self.hill[first : last + 1],
            flows=self.flows[first:last],
        )


def simulate(plan: Plan, start: Ensemble, seed: int = 0, *, achieved: float = 1.0) -> Futures:
    """Run `plan` from `start`. Plans run on one seed meet the same winters in the same years.

    `achieved` is the share of each season's cull that is really taken.
    """
    start = start.at_most(_room_for(plan, start))
    model, size = start.model, len(start)
    seasons = range(start.year, start.year + plan.years)
    orders = orders_by_season(model, plan, seasons)
    events = [events_in(plan, year) for year in seasons]
    random = model.random and not plan.deterministic
    streams = [stream_for(seed, "future", year, random=random) for year in seasons]
    stock = stock_by_year(plan, start, seasons)
    start = opening(plan, start, seed)

    herd = np.empty((plan.years + 1, len(model.groups), size), dtype=np.float32)
    cull = np.empty((plan.years, len(model.groups), size), dtype=np.float32)
    fell_short = np.empty((plan.years, size), dtype=bool)
    stags_fell_short = np.empty_like(fell_short)
    hill = np.empty((plan.years + 1 if stock else 0, len(MEASURES), size), dtype=np.float32)

    def run(which: slice) -> tuple[Ensemble, Floats, Floats, Floats]:
        part = start.part(which)
        herd[0, :, which] = model.tally(part.herd)
        alive, shot, flows = [part.herd.sum(axis=1)], [], []
        ground = Coupling(part, start.habitat, seed, which.start) if start.habitat else None
        for t, in_season in enumerate(events):
            if ground:
                hill[t, :, which] = ground.graze(stock[t])
            stream = streams[t]._replace(first=which.start)
            ordered, meant = orders[t], None
            if achieved != 1:
                meant = advance(part.part(slice(None)), ordered, stream, in_season)
                ordered = _share_of(ordered, meant, achieved, stream)
            if start.so_far and start.so_far.year == seasons[t]:
                ordered = at_least(ordered, model, start.so_far)
            bag = advance(part, ordered, stream, in_season)
            meant = meant or bag
            environment.fade(part.values)
            if ground:
                ground.tell_the_herd()
            herd[t + 1, :, which] = model.tally(part.herd)
            cull[t, :, which] = model.tally(bag.shot)
            fell_short[t, which] = meant.short > 1e-6
            stags_fell_short[t, which] = _too_few_stags(orders[t], meant)
            alive.append(part.herd.sum(axis=1))
            shot.append(bag.shot.sum(axis=1))
            flows.append(bag.flows.sum(axis=2))
        if ground:
            part.values.update(ground.kept())
            hill[-1, :, which] = ground.graze(stock[-1])
        return part, np.array(alive), np.array(shot), np.array(flows)

    parts, alive, shot, flows = zip(*in_parallel(run, chunks(size)), strict=True)
    end = replace(
        Ensemble.joined(list(parts)), year=seasons.stop, restocked=stock[-1] if stock else None
    )
    mean_herd, mean_cull = np.sum(alive, axis=0) / size, np.sum(shot, axis=0) / size
    return Futures(
        plan,
        seed,
        seasons,
        herd,
        cull,
        fell_short,
        mean_herd,
        mean_cull,
        end,
        stags_fell_short,
        hill,
        np.sum(flows, axis=0) / size,
    )


def _room_for(plan: Plan, start: Ensemble) -> int:
    """The most simulations whose history fits in memory, in whole chunks."""
    rows = 2 * len(start.model.groups) + (len(MEASURES) if start.habitat else 0)
    return HISTORY_BYTES // (4 * rows * (plan.years + 1)) // CHUNK * CHUNK


def _share_of(orders: Orders, meant: Outturn, share: float, stream: Stream) -> Orders:
    """Orders for a share of what each rule took in a rehearsal of the season, on the same luck."""
    numbers = np.zeros((len(orders.how), stream.first + len(meant.short)))
    numbers[:, stream.first :] = share * (orders.rows @ meant.shot)
    return orders._replace(how=np.full_like(orders.how, NUMBER), amount=numbers)


def _too_few_stags(orders: Orders, bag: Outturn) -> Mask:
    """Where a rule for stags alone asked for more than were there."""
    short = np.zeros(len(bag.short), dtype=bool)
    if not bag.short.any():
        return short
    for index, (rows, how) in enumerate(zip(orders.rows, orders.how, strict=True)):
        if how in (NUMBER, SHARE_OF_HERD) and not (rows & ~orders.kinds[0]).any():
            asked = orders.amount[index] * (1 if how == NUMBER else bag.present.sum(axis=0))
            short |= bag.shot[rows].sum(axis=0) <= np.minimum(asked, orders.at_most[index]) - 1
    return short & (bag.short > 1e-6)


def opening(plan: Plan, start: Ensemble, seed: int) -> Ensemble:
    """`start`, with the numbers and parameters that the plan sets."""
    model, substream = start.model, stream_for(seed, "numbers", random=start.model.random)
    if isinstance(plan.start, FromNumbers):
        numbers = np.array([plan.start.stags, plan.start.hinds, plan.start.calves], dtype=float)
        start = start.with_numbers(numbers, substream)
    elif isinstance(plan.start, FromAges):
        rows, numbers = rows_by_age(model, plan.start)
        start = start.with_numbers(numbers, substream, rows)
    fixed = {name: np.full(len(start), float(value)) for name, value in plan.parameters.items()}
    values = start.values | fixed
    herd = start.herd
    if isinstance(model, Published):
        herd = model.start_for(plan, herd, values, stream_for(seed, "as planned"))
    return replace(start, herd=herd, values=values)

"""Warnings that can be read from the records themselves."""

from collections.abc import Iterator

import numpy as np

from simcore.calibration.backtest import numbers_in
from simcore.calibration.replay import unknown_kinds
from simcore.classes import KINDS
from simcore.errors import Notice, notice
from simcore.models.base import Learner
from simcore.observations.base import Tally
from simcore.observations.count import NOTICEABLE
from simcore.observations.sample import ASSUMED_HINDS, Sample
from simcore.records import Records

# Deer to the km². Open hill is seldom outside 2 to 40, and a fenced park seldom above 150.
_THINNEST, _DENSEST = 0.5, 150.0
# Some hinds are too young to breed and some calves die, so no herd rears more of its litters.
_MOST_CALVES = 0.85
# Culls are impossible when they need this multiple of a thriving herd's growth.
_IMPOSSIBLE_GROWTH = 1.7


def check_records(model: Learner, records: Records, seen: float) -> Iterator[Notice]:
    yield from _odd_density(model, records, seen)
    yield from _unclassified(model, records)
    yield from _too_few_for_earlier_culls(model, records, seen)
    yield from _index_counts(model, records, seen)
    yield from _more_shot_than_counted(model, records, seen)
    yield from _sums(records)
    yield from _calf_ratios(model, records)
    yield from _no_hinds(model, records)
    yield from _unknown_culls(model, records)
    yield from _little_to_learn_from(records)
    yield from _assumed_sizes(model, records)


def _odd_density(model: Learner, records: Records, seen: float) -> Iterator[Notice]:
    if not (counts := records.every_count):
        return
    area, count = model.setup.area_km2, max(counts, key=lambda c: c.whole or c.classified)
    density = (count.whole or count.classified) / count.usual_share(seen) / (area or 1)
    if area and density > 0 and not _THINNEST <= density <= _DENSEST:
        level = "low" if density < _THINNEST else "high"
        yield notice(
            f"odd_density.{level}",
            year=count.year,
            area_km2=area,
            density=density,
            words=model.words,
        )


def _index_counts(model: Learner, records: Records, seen: float) -> Iterator[Notice]:
    """Compare the growth that the counts and culls imply with what such a herd can manage."""
    totals = {c.year: c.whole * seen / c.usual_share(seen) for c in records.every_count if c.whole}
    shot = {year: cull.whole or cull.classified for year, cull in records.cull_in.items()}
    seasons = [year for year in shot if min(totals, default=0) <= year < max(totals, default=0)]
    if len(seasons) < 2:
        return
    before, after = (
        np.interp(np.add(seasons, later), list(totals), list(totals.values())) for later in (0, 1)
    )
    standing, gained, culled = before.sum(), (after - before).sum(), sum(shot[y] for y in seasons)
    # A rise in the counts may be an influx, so only the cull is held against them.
    if (seen * culled + min(gained, 0)) / standing > _IMPOSSIBLE_GROWTH * model.usual_growth:
        fits = max(0.05, (model.usual_growth * standing - min(gained, 0)) / culled)
        yield notice("counts_are_an_index", seasons=seasons, share=fits)


def _more_shot_than_counted(model: Learner, records: Records, seen: float) -> Iterator[Notice]:
    """Calves are left out, since those that are shot were born after a spring count."""
    counts = records.count_in
    for group in ("stags", "hinds", "total"):
        years = [
            year
            for year, cull in records.cull_in.items()
            if year in counts
            and (group != "total" or None in (*cull.by_kind[:2], *counts[year].by_kind[:2]))
            and (shot := cull.whole if group == "total" else getattr(cull, group))
            and shot > numbers_in(counts[year]).get(group, shot) / counts[year].usual_share(seen)
        ]
        if years:
            yield notice("cull_exceeds_count", years=years, animals=model.words.of(group))


def _sums(records: Records) -> Iterator[Notice]:
    others = [(o.title.lower(), [o]) for o in records.observations if isinstance(o, Tally)]
    for noun, tallies in [("count", records.counts), ("cull", records.culls), *others]:
        for tally in tallies:
            parts = tally.classified + getattr(tally, "unclassified", 0)
            complete = None not in tally.by_kind
            if tally.total is not None and (
                parts > tally.total or (complete and parts < tally.total)
            ):
                yield notice(
                    "classes_do_not_add_up",
                    year=tally.year,
                    noun=noun,
                    parts=parts,
                    total=tally.total,
                )


def _calf_ratios(model: Learner, records: Records) -> Iterator[Notice]:
    words = model.words
    ratios = {
        count.year: count.calves / max(count.hinds, 1)
        for count in records.every_count
        if count.calves
        and count.hinds is not None
        and count.calves > _MOST_CALVES * model.litter * (count.hinds + count.unclassified) + 2
    } | {
        each.year: per_100 / 100
        for each in records.observations
        if (per_100 := each.figures().get("calves_per_100_hinds", 0)) > 100 * model.litter
    }
    if ratios:
        yield notice("calf_ratio", years=ratios, per_100=100 * max(ratios.values()), words=words)


def _no_hinds(model: Learner, records: Records) -> Iterator[Notice]:
    words, counts = model.words, [c for c in records.counts if c.hinds is not None]
    if counts and all(c.hinds == 0 and not c.unclassified and c.stags for c in counts):
        yield notice("no_hinds", years=[c.year for c in counts], words=words)


def _little_to_learn_from(records: Records) -> Iterator[Notice]:
    years = sorted({count.year for count in records.every_count})
    tracked = sorted(
        {each.year for each in (*records.counts, *records.observations) if each.tracks_size}
    )
    if not years:
        yield notice("no_count")
    elif len(tracked) < 3:
        many = "one" if len(years) == 1 else "two"
        yield notice(f"little_to_learn_from.{many}", years=years)
    if (last := records.springs[-1]) - tracked[-1] >= 5:
        yield notice("old_count", counted=tracked[-1], year=last)


def _unclassified(model: Learner, records: Records) -> Iterator[Notice]:
    if years := [c.year for c in records.every_count if c.doubtful_share > NOTICEABLE]:
        yield notice("unclassified", years=years, words=model.words)


def _assumed_sizes(model: Learner, records: Records) -> Iterator[Notice]:
    samples = (each for each in records.observations if isinstance(each, Sample))
    if years := [each.year for each in samples if each.size_is_assumed]:
        yield notice("sample_size_assumed", years=years, hinds=ASSUMED_HINDS, words=model.words)


def _too_few_for_earlier_culls(model: Learner, records: Records, seen: float) -> Iterator[Notice]:
    """With later counts to go by, `_index_counts` and the fit say more."""
    counts = [count for count in records.every_count if count.whole]
    if len({count.year for count in counts}) != 1:
        return
    count = max(counts, key=lambda each: each.whole or 0)
    recent = [c.number for c in records.culls if count.year - 5 <= c.year < count.year]
    herd = (count.whole or 0) / count.usual_share(seen)
    if len(recent) >= 3 and np.mean(recent) > 1.3 * model.usual_growth * herd:
        yield notice("count_too_small", count=count, shot=np.mean(recent), words=model.words)


def _unknown_culls(model: Learner, records: Records) -> Iterator[Notice]:
    years_by_kinds: dict[tuple[str, ...], list[int]] = {}
    culls = records.cull_in
    first = min(each.year for each in (*records.every_count, *records.culls))
    seasons = range(first, records.springs[-1])
    if unfinished := [year for year in seasons if year in culls and not culls[year].complete]:
        yield notice("season_not_closed", years=unfinished)
    for year in (year for year in seasons if year not in unfinished):
        if kinds := tuple(unknown_kinds(culls.get(year))):
            years_by_kinds.setdefault(kinds, []).append(year)
    for kinds, years in years_by_kinds.items():
        extent = "whole" if kinds == KINDS else "part"
        yield notice(f"unknown_cull.{extent}", years=years, animals=map(model.words.of, kinds))

"""Total deer by year, from many blocks that are seldom counted (Trenkel 1998, chapter 4)."""

from collections.abc import Callable, Iterator, Sequence
from operator import methodcaller
from statistics import median

import numpy as np
from pydantic import BaseModel, Field

from simcore.base.kernels import Floats
from simcore.base.limits import MAX_YEARS
from simcore.base.summary import Summary, summarise
from simcore.base.threads import in_parallel
from simcore.errors import InputError, Notice, notice, say
from simcore.surveys import posterior
from simcore.surveys.blocks import MAX_BLOCKS, Block
from simcore.surveys.chains import WARM_UP, Chain, diagnose
from simcore.surveys.posterior import SHARED, Data

CHAINS = 4
DRAWS = 400
MOST_ROUNDS = 4
MOST_R_HAT = 1.05
MAX_BLOCK_YEARS = 6000
# Sampling goes on for another round until both of these are met.
_GOOD_R_HAT, _GOOD_SAMPLE = 1.03, 200
_MOVES_A_REPORT = 50
_GUESS_CV = 0.5
_LONG_UNCOUNTED = 10
_FEW, _HEAVY_CULL = 10, 0.6


class BlockYear(BaseModel):
    year: int
    counted: float | None
    deer: Summary
    deer_per_km2: Summary | None


class BlockPicture(BaseModel):
    name: str
    region: str
    years: list[BlockYear]


class RegionPicture(BaseModel):
    name: str
    effect: Summary = Field(description="Added to the log of the yearly growth")
    deer: Summary = Field(description="In the last year")


class YearPicture(BaseModel):
    year: int
    blocks_counted: int
    total: Summary
    effect: Summary | None = Field(
        description="On the growth to next spring. Null in the last year"
    )


class Picture(BaseModel):
    years: list[YearPicture]
    regions: list[RegionPicture]
    blocks: list[BlockPicture]
    growth: Summary = Field(description="The mean of log φ: a year's growth before the cull")
    noise_cv: Summary
    count_cv: Summary


class Regional(BaseModel):
    picture: Picture | None = Field(description="Withheld where R-hat is over 1.05")
    r_hat: float = Field(description="The largest, over every parameter, herd and total")
    effective_sample_size: int = Field(description="The least, likewise")
    chains: int
    draws: int
    warnings: list[Notice]


def springs_of(blocks: Sequence[Block]) -> range:
    """From the first count to the last, or to the spring after the last cull if that is later.

    Refuses blocks that cannot be fitted.
    """
    counted = [block for block in blocks if block.counts]
    if len(counted) < 2:
        raise InputError("The regional picture needs at least two blocks that have been counted")
    if all(len(block.counts) < 2 for block in counted):
        raise InputError("No block has been counted twice, so nothing shows how the herds change")
    first = min(min(block.counts) for block in counted)
    last = max(max([*block.counts, *(year + 1 for year in block.culls)]) for block in counted)
    years = last - first + 1
    if len(counted) > MAX_BLOCKS or years > MAX_YEARS or years * len(counted) > MAX_BLOCK_YEARS:
        raise InputError(
            f"There are {len(counted):,} blocks over {years:,} years. The limits are {MAX_BLOCKS} "
            f"blocks, {MAX_YEARS} years, and {MAX_BLOCK_YEARS:,} for the two multiplied"
        )
    return range(first, last + 1)


def fit_regions(
    blocks: Sequence[Block], seed: int = 0, progress: Callable[[float], None] = lambda share: None
) -> Regional:
    springs = springs_of(blocks)
    counted = [block for block in blocks if block.counts]
    regions = list(dict.fromkeys(block.region for block in counted))
    data = arrange(counted, springs, regions)
    chains = [Chain(data, rng) for rng in np.random.default_rng(seed).spawn(CHAINS)]

    made = 0

    def advance(moves: int) -> None:
        """The first round takes the bar most of the way, and any more creep towards its end."""
        nonlocal made
        made += moves
        rounds = made / (sum(WARM_UP) + DRAWS)
        progress(0.8 * rounds if rounds < 1 else 1 - 0.2 / rounds**2)

    for stretch, moves in enumerate(WARM_UP, 1):
        in_parallel(methodcaller("tune", moves, stretch < len(WARM_UP)), chains)
        advance(moves)
    batches: list[Floats] = []
    for _ in range(MOST_ROUNDS):
        for _ in range(DRAWS // _MOVES_A_REPORT):
            batches.append(np.array(in_parallel(methodcaller("draw", _MOVES_A_REPORT), chains)))
            advance(_MOVES_A_REPORT)
        draws = np.concatenate(batches, axis=1)
        herds = draws[:, :, chains[0].effects :].reshape(CHAINS, -1, *data.counts.shape)
        r_hats, sizes = zip(diagnose(draws), diagnose(herds.sum(axis=3)), strict=True)
        if max(r_hats) <= _GOOD_R_HAT and min(sizes) >= _GOOD_SAMPLE:
            break

    warnings, picture = list(_warnings(blocks, springs)), None
    if max(r_hats) <= MOST_R_HAT:
        unknowns = draws[:, :, : chains[0].effects].reshape(-1, chains[0].effects)
        by_year = herds.reshape(-1, *data.counts.shape).transpose(1, 2, 0)
        picture = _picture(counted, springs, regions, unknowns.astype(float), by_year)
        warnings[:0] = _slips(counted, picture)
    else:
        warnings.insert(0, notice("unsettled.regions", r_hat=max(r_hats), limit=MOST_R_HAT))
    return Regional(
        picture=picture,
        r_hat=round(max(r_hats), 4),
        effective_sample_size=int(min(sizes)),
        chains=CHAINS,
        draws=CHAINS * draws.shape[1],
        warnings=warnings,
    )


def arrange(blocks: Sequence[Block], springs: range, regions: list[str]) -> Data:
    """An unknown cull is guessed from the block's others, or else from other blocks' shares."""

    def table(of: str, years: range, blank: float) -> Floats:
        return np.array([[getattr(b, of).get(y, blank) for b in blocks] for y in years], float)

    seasons = springs[:-1]
    counts, culls = table("counts", springs, np.nan), table("culls", seasons, np.nan)
    cvs = table("count_cvs", springs, 0)
    usual = np.maximum(np.nanmean(counts, axis=0), 1)
    unknown, filled = np.isnan(culls), culls.copy()
    usual_share = np.median((culls / usual)[~unknown]) if not unknown.all() else 0
    for at, block in enumerate(blocks):
        known = sorted(block.culls.items()) or [(springs[0], usual_share * usual[at])]
        filled[:, at] = np.interp(seasons, *np.transpose(known))
    areas = [block.area_km2 for block in blocks]
    log_density = np.log(usual / (np.array(areas, float) if all(areas) else 1))
    apart = log_density - log_density.mean()
    return Data(
        counts=counts,
        count_cvs=np.where(cvs > 0, np.maximum(cvs, posterior.LEAST_COUNT_CV), 0),
        culls=filled,
        log_culls=np.log(np.where(culls > 0, culls, np.nan)),
        guessed=unknown * (_GUESS_CV * np.minimum(filled / usual, 0.4)) ** 2,
        log_usual=np.log(usual),
        log_typical=np.log(usual) - apart,
        # A few blocks may be alike by chance, so two more are imagined, a factor of e out.
        # The variance is doubled, since the first year and the last both draw on it.
        density_sd=float(np.sqrt(2 * (apart @ apart + 2) / (len(blocks) + 1))),
        region_of=np.array([regions.index(block.region) for block in blocks], np.int64),
        regions=len(regions),
    )


def _picture(
    blocks: Sequence[Block], springs: range, regions: list[str], unknowns: Floats, herds: Floats
) -> Picture:
    """`unknowns` is draws × unknowns, and `herds` years × blocks × draws."""
    values = np.array([posterior.shared_values(row) for row in unknowns]).T
    effects = unknowns.T[SHARED:]
    of_regions = summarise(effects[: len(regions)] * values[posterior.REGION_SD])
    of_years = [*summarise(effects[len(regions) :] * values[posterior.YEAR_SD]), None]
    values[posterior.COUNT_CV] += posterior.LEAST_COUNT_CV
    shared = summarise(values)
    in_regions = [herds[-1, [b.region == name for b in blocks]].sum(axis=0) for name in regions]
    return Picture(
        years=[
            YearPicture(
                year=year,
                blocks_counted=sum(year in block.counts for block in blocks),
                total=total,
                effect=effect,
            )
            for year, total, effect in zip(springs, summarise(herds.sum(1)), of_years, strict=True)
        ],
        regions=[
            RegionPicture(name=name, effect=effect, deer=deer)
            for name, effect, deer in zip(
                regions, of_regions, summarise(np.array(in_regions)), strict=True
            )
        ],
        blocks=[
            BlockPicture(
                name=block.name,
                region=block.region,
                years=[
                    BlockYear(
                        year=year,
                        counted=block.counts.get(year),
                        deer=deer,
                        deer_per_km2=deer.times(1 / block.area_km2) if block.area_km2 else None,
                    )
                    for year, deer in zip(springs, summarise(herds[:, at]), strict=True)
                ],
            )
            for at, block in enumerate(blocks)
        ],
        growth=shared[posterior.MEAN],
        noise_cv=shared[posterior.NOISE],
        count_cv=shared[posterior.COUNT_CV],
    )


def _slips(blocks: Sequence[Block], picture: Picture) -> Iterator[Notice]:
    """A slip drags its block's herd towards itself, so the fit shows the block but not the year."""
    odd: list[str] = []
    for block, fitted in zip(blocks, picture.blocks, strict=True):
        herds = {year.year: year.deer.p50 + _FEW for year in fitted.years}
        if any(not 1 / 2 < (n + _FEW) / herds[y] < 2 for y, n in block.counts.items()) or any(
            n > _HEAVY_CULL * herds.get(y, np.inf) for y, n in block.culls.items()
        ):
            odd += [
                say("odd_figure", noun=noun, number=n, block=block.name, year=year)
                for noun, numbers in (("count", block.counts), ("cull", block.culls))
                for year, n in numbers.items()
                if not 1 / 3 < (n + _FEW) / (median(numbers.values()) + _FEW) < 3
            ] or [say("odd_block", block=block.name)]
    if odd:
        yield notice("odd_figures", figures=odd)


def _warnings(blocks: Sequence[Block], springs: range) -> Iterator[Notice]:
    if never := [block.name for block in blocks if not block.counts]:
        yield notice("never_counted", blocks=never)
    counted = [block for block in blocks if block.counts]
    if not any(year in block.culls for block in counted for year in springs[:-1]):
        yield notice("no_culls")
    elif gaps := [block.name for block in counted if set(springs[:-1]) - set(block.culls)]:
        yield notice("culls_guessed", blocks=gaps)
    if stale := [b.name for b in counted if springs[-1] - max(b.counts) > _LONG_UNCOUNTED]:
        yield notice("long_uncounted", years=_LONG_UNCOUNTED, blocks=stale)

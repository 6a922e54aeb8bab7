"""Numbers and years as a sentence should give them."""

import math
from collections.abc import Iterable, Sequence

from simcore.base.summary import Summary


def about(number: float) -> str:
    """Rounded to what an estimate can know: 9,900 and not 9,874, but 11,200 and 47."""
    if abs(number) < 100:
        return f"{round(number):,}"
    step = 10 ** (math.floor(math.log10(abs(number))) - 1)
    if abs(number) < 20 * step:
        step //= 10 if step >= 1000 else 2
    return f"{round(number / step) * step:,}"


def between(summary: Summary) -> str:
    """The range that has 9 chances in 10 of holding the truth."""
    return f"{about(summary.p5)} to {about(summary.p95)}"


def ranged(summary: Summary) -> str:
    return f"{about(summary.p50)} ({between(summary)})"


def season(year: int) -> str:
    """The cull season that follows the spring of `year`."""
    return f"{year}/{(year + 1) % 100:02d}" if year >= 1000 else f"year {year}"


def spring(year: int) -> str:
    """A year in a sentence. A projection without records counts them from 0."""
    return str(year) if year >= 1000 else f"year {year}"


def listed(items: Iterable[object]) -> str:
    *most, last = map(str, items)
    return f"{', '.join(most)} and {last}" if most else last


def some_of(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    return listed([*names[:most], f"{len(names) - most:,} more"] if names[most:] else names)


def a_few_of(names: Sequence[str]) -> str:
    return some_of(names, 3)


def many_of(names: Sequence[str]) -> str:
    return some_of(names, 20)


def spans(years: Iterable[int]) -> str:
    """Years, with runs joined: "1988 to 1991 and 1994"."""
    runs: list[list[int]] = []
    for year in sorted(set(years)):
        if runs and runs[-1][-1] == year - 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return listed(
        part for run in runs for part in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else run)
    )


def chances(share: float) -> str:
    """A probability as a manager would say it."""
    if share < 0.005:
        return "almost no chance"
    if share > 0.995:
        return "all but certain"
    out_of = 10 if 0.095 <= share < 0.945 else 100
    times = max(1, round(share * out_of))
    return f"{times} chance{'' if times == 1 else 's'} in {out_of}"

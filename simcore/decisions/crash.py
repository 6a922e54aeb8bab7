"""Whether a herd has fallen, or will fall, further than anyone meant it to."""

from collections.abc import Mapping

from simcore.base.words import Words
from simcore.calibration.result import Calibration
from simcore.errors import Notice, notice

# A crash leaves under this share of a class within this many years, and costs this many animals.
_LEFT, _YEARS, _ANIMALS = 0.7, 3, 10
# A fall was meant if the plan expected no more than this multiple of what is left.
_AS_EXPECTED = 1.2
# A plan with no target is warned of if it leads to under this share of today's, in five years.
_RUN_DOWN, _AHEAD = 0.35, 5


def crashes(
    calibration: Calibration,
    expected: Mapping[str, Mapping[int, float]],
    aimed: bool,
    words: Words,
) -> list[Notice]:
    """`expected` has the adopted plan's springs for each class, and is empty if there is none."""
    *earlier, now = calibration.years[-1 - _YEARS :]
    found = []
    for kind in ("hinds", "stags") if earlier else ():
        peak, left = max(earlier, key=lambda year: year.estimate[kind].p50), now.estimate[kind].p50
        was, hoped = peak.estimate[kind].p50, expected.get(kind, {})
        meant = (
            min(hoped, default=now.year) < now.year
            and hoped.get(now.year, was) <= _AS_EXPECTED * left
        )
        if left < _LEFT * was and was - left >= _ANIMALS and not meant:
            animals = words.of(kind)
            found.append(notice("crash.past", animals=animals, was=was, year=peak.year, left=left))
    for kind, hoped in () if aimed else expected.items():
        year, left = min(now.year + _AHEAD, max(hoped, default=0)), now.estimate[kind].p50
        if hoped.get(year, left) < _RUN_DOWN * left and left >= _ANIMALS:
            found.append(notice("crash.ahead", animals=words.of(kind), year=year, left=hoped[year]))
    return found

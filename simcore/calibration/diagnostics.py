"""Warnings about counts that the fitted herd does not bear out."""

import math
from collections.abc import Iterator

from simcore.calibration.result import Run
from simcore.errors import Notice, notice
from simcore.observations.pieces import pieces
from simcore.records import Records

# In standard errors. An honest count is this far out about once in a hundred.
_FAR = 3.5


def odd_counts(run: Run, records: Records) -> Iterator[Notice]:
    words, counts = run.posterior.model.words, records.count_in
    typical = {name: float(row.mean()) for name, row in run.posterior.values.items()}
    for fitted in (year for year in run.years if year.year in counts):
        count = counts[fitted.year]
        for piece in (piece for piece in pieces(count) if piece.name):
            facts = {"year": count.year, "number": piece.number, "animals": words.of(piece.name)}
            cv = max(count.cv or typical["count_cv"], 0.1) * (1.5 if piece.name == "calves" else 1)
            believed = typical.get("seen", 1) * fitted.estimate[piece.name].p50
            # The estimate is of the spring herd, which a summer count cannot be held against.
            if count.timing == "spring" and _distance(piece.number, believed, cv) > _FAR:
                yield notice("count_at_odds", expected=believed, **facts)
            elif expected := (fitted.count_forecast or {}).get(piece.name):
                spread = math.log((expected.p95 + 1) / (expected.p5 + 1)) / (2 * 1.645)
                if _distance(piece.number, expected.p50, spread) > _FAR:
                    yield notice("count_unexpected", expected=expected.p50, **facts)


def _distance(counted: float, expected: float, cv: float) -> float:
    error = math.sqrt(cv**2 + 0.5 / (min(counted, expected) + 1))
    return abs(math.log((counted + 1) / (expected + 1))) / error

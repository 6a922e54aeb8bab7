"""Which further record would narrow the range most: a preposterior analysis.

Each candidate is simulated from every herd of the posterior. The spread of the log hinds that is
left after regressing them on its figures is what the range would shrink to.
"""

import numpy as np

from simcore.base.kernels import Floats
from simcore.calibration.first_spring import draw_new
from simcore.calibration.replay import replay
from simcore.calibration.result import NextRecord
from simcore.draws import stream_for
from simcore.engine.ensemble import Ensemble
from simcore.observations.base import Observation, Setting
from simcore.observations.count import Count
from simcore.observations.sample import Sample
from simcore.records import Records

_SIMULATIONS = 2000


def next_records(
    posterior: Ensemble, records: Records, setting: Setting, seed: int
) -> list[NextRecord]:
    herds = posterior.sized(min(len(posterior), _SIMULATIONS))
    hinds = np.log(herds.totals[1] + 5)
    if len(herds) < 100 or not np.ptp(hinds):
        return []
    year, found = replay(herds, records, seed).year, []
    for at, each in enumerate(_candidates(records, setting)):
        values = draw_new(herds.values, each.parameters(setting), len(herds), seed)
        drawn = np.array(list(each.simulate(year, values, stream_for(seed, "next", at)).values()))
        known = np.vstack(
            [np.ones(len(herds)), np.log(drawn + 0.05 * drawn.mean(axis=1)[:, None] + 1e-9)]
        ).T
        left = hinds - known @ np.linalg.lstsq(known, hinds, rcond=1e-9)[0]
        narrows = max(0, 1 - _width(left) / (_width(hinds) or 1))
        found.append(NextRecord(kind=each.kind, source=each.source, narrows=round(narrows, 2)))
    return sorted(found, key=lambda each: -each.narrows)


def _width(values: Floats) -> float:
    return float(np.ptp(np.quantile(values, (0.05, 0.95))))


def _candidates(records: Records, setting: Setting) -> list[Observation]:
    """Another of each source that the estate has, and the usual things that it has not tried."""
    year = records.years[-1]
    methods = ("helicopter", "foot", "transect") if setting.open_hill else ("drone", "transect")
    usual: list[Observation] = [
        *(Count.model_validate({"year": year, "total": 1, "method": method}) for method in methods),
        Sample(year=year, hinds=100, calves=35),
    ]
    own = [each for each in (*records.counts, *records.observations) if each.figures()]
    return list({(each.kind, each.source): each for each in (*usual, *own)}.values())

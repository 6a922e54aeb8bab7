"""A group's fit, brought into line with its members' own (bottom-up reconciliation)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from simcore.calibration.result import Calibration, Fit
from simcore.classes import KINDS
from simcore.draws import stream_for
from simcore.engine.balance import balance, rebased
from simcore.models.movement import resize


def reconciled(fit: Fit, members: Sequence[Calibration]) -> Fit:
    """Each year's estimates are scaled so that their means are the sum of the members'.

    A member's own fit has all of its records, and the pooled one only those that every member kept.
    """
    by_year = [{year.year: year.estimate for year in each.years} for each in members]
    years = []
    for year in fit.calibration.years:
        estimate = dict(year.estimate)
        for group, summary in estimate.items() if all(year.year in m for m in by_year) else ():
            whole = sum(member[year.year][group].mean for member in by_year)
            estimate[group] = summary.times(whole / summary.mean) if summary.mean else summary
        years.append(year.model_copy(update={"estimate": estimate}))
    means = np.array([[year.estimate[kind].mean for kind in KINDS] for year in years])
    for at, year in enumerate(years):
        if year.balance:
            flows = np.array(
                [[s.spring, s.summer, s.shot, s.died] for s in year.balance.values()]
            ).T
            year.balance = balance(rebased(flows, means[at]), means[at + 1])

    start, was = fit.ensemble, [fit.calibration.years[-1].estimate[kind].mean for kind in KINDS]
    scale, herd = means[-1] / np.maximum(was, 1e-9), start.herd.copy()
    model, stream = start.model, stream_for(fit.calibration.seed, "reconcile")
    resize(herd, model.classes.kinds, start.totals[:3] * scale[:, None], model.usual_shares, stream)
    growth = means[-1].sum() / max(sum(was), 1e-9) or 1
    # The ground has held the larger or smaller herd all along.
    values = {
        "ground": start.values["ground"] / growth,
        "full_herd": start.values["full_herd"] * growth,
    }
    return Fit(
        fit.calibration.model_copy(update={"years": years}),
        replace(start, herd=herd, values=start.values | values),
    )

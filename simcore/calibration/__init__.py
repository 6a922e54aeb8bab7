"""Learning a herd from its records."""

from dataclasses import replace

import numpy as np

from simcore.calibration import filter, hilldeer
from simcore.calibration.backtest import backtest
from simcore.calibration.checks import check_records
from simcore.calibration.diagnostics import check_fit
from simcore.calibration.next_record import next_records
from simcore.calibration.prior_posterior import prior_against_posterior, rates_by_age
from simcore.calibration.result import Calibration, Fit, FittedYear, Options, Progress, Run
from simcore.classes import KINDS
from simcore.engine.balance import balance, rebased
from simcore.errors import notice
from simcore.models import Model, check_learns
from simcore.observations.base import Setting
from simcore.projection import DEFAULT_SIMULATIONS, by_age
from simcore.records import Records

_METHODS = {"filter": filter.run, "hilldeer": hilldeer.run}


def calibrate(
    model: Model,
    records: Records,
    options: Options | None = None,
    progress: Progress = lambda share: None,
) -> Fit:
    """Fit `model` to `records`. `progress` hears the share that is done, after each year.

    The ensemble that comes back is sized for projecting: `options.simulations`, or else 2,000.
    A season that is still being shot is not fitted. Projections begin with what it has taken.
    """
    model = check_learns(model)
    options, so_far, records = options or Options(), records.so_far, records.without_the_open_season
    run = _METHODS[options.method](model, records, options, progress)
    used_records = records if run.records else Records(counts=records.counts, culls=records.culls)
    used, wanted = run.simulations or len(run.posterior), options.simulations or 0
    size = min(wanted, used) or DEFAULT_SIMULATIONS
    thinned = [notice("fewer_simulations", wanted=wanted, used=used)] if used < wanted else []
    prior, posterior = run.prior.sized(size), run.posterior.sized(size)
    calibration = Calibration(
        years=_with_balances(run),
        warnings=[
            *run.warnings,
            *check_records(model, records, options.seen),
            *check_fit(run, used_records),
            *thinned,
        ],
        ages=by_age(model, run.posterior.herd.mean(axis=1)[None])[0],
        rates=rates_by_age(prior, posterior),
        lessons=prior_against_posterior(prior, posterior, run.parameters),
        backtest=backtest(run.years, used_records, options.seen),
        effective_share=round(run.effective_share, 4),
        method=options.method,
        seed=options.seed,
        simulations=used,
        records=run.records,
        next_records=next_records(
            posterior, records, Setting(options.seen, model.open_hill), options.seed
        )
        if run.records
        else [],
    )
    return Fit(calibration, replace(posterior, so_far=so_far))


def _with_balances(run: Run) -> list[FittedYear]:
    means = np.array([[year.estimate[kind].mean for kind in KINDS] for year in run.years])
    sums = [*map(balance, map(rebased, run.flows, means), means[1:]), None]
    return [y.model_copy(update={"balance": b}) for y, b in zip(run.years, sums, strict=True)]


__all__ = ["Calibration", "Fit", "Options", "calibrate"]

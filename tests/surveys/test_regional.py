import numpy as np
import pytest
from scipy import stats

from benchmarks.countries import FIRST_YEAR, country
from simcore import InputError
from simcore.surveys import posterior, regional
from simcore.surveys.blocks import Block
from simcore.surveys.chains import diagnose
from simcore.surveys.regional import arrange, fit_regions, springs_of

SMALL = [
    Block(
        name="A",
        region="N",
        counts={2000: 900, 2003: 1050},
        culls={2000: 140, 2001: 120, 2002: 160},
    ),
    Block(
        name="B",
        region="S",
        counts={2001: 400, 2002: 380},
        count_cvs={2002: 0.2},
        culls={2000: 70, 2002: 0},
    ),
]


@pytest.mark.slow
def test_the_gradient_matches_finite_differences():
    data, work = arrange(SMALL, springs_of(SMALL), ["N", "S"]), np.empty((5, 4, 2))
    q = 0.4 * np.random.default_rng(0).standard_normal(posterior.SHARED + 2 + 3 + 2 + 6)

    def height(at):
        return posterior.log_posterior(at, data, np.empty(len(q)), work)

    posterior.log_posterior(q, data, slope := np.empty(len(q)), work)
    by_hand = [(height(q + step) - height(q - step)) / 2e-6 for step in 1e-6 * np.eye(len(q))]
    assert slope == pytest.approx(by_hand, abs=1e-5)


@pytest.mark.slow
def test_the_sampler_agrees_with_the_model_run_forwards_and_weighted():
    """Importance sampling from the priors knows nothing of the backward form or its Jacobian."""
    blocks = [
        Block(name="A", counts={2000: 900, 2002: 1150}, culls={2000: 140, 2001: 120, 2002: 160}),
        Block(name="B", counts={2001: 400}, culls={2000: 70, 2001: 60, 2002: 75}),
    ]
    rng, n = np.random.default_rng(0), 400_000
    raw = rng.normal(posterior.PRIOR_MEAN, posterior.PRIOR_SD, (n, 8)).T
    noise, count_cv, region_sd, year_sd = np.exp(raw[1:5])
    count_cv, memory, wander = count_cv + 0.02, 1 / (1 + np.exp(-raw[6])), 0.15 + np.exp(raw[7])
    phi = np.exp(raw[0] + rng.normal(0, region_sd) + rng.normal(0, year_sd, (3, n)))
    together = rng.normal(0, wander / 2, (3, n))
    weight, total, ends = np.ones(n), 0, []
    for block in blocks:
        usual = np.log(np.mean(list(block.counts.values())))
        start = rng.normal(usual - 0.1, 0.25, n)
        weight /= stats.norm.pdf(start, usual - 0.1, 0.25)
        herd, expected, sd = np.exp(start), 0, wander / np.sqrt(1 - memory**2)
        for year, growth, common in zip(range(2000, 2003), phi, together, strict=True):
            if year in block.counts:
                weight *= stats.norm.pdf(block.counts[year], herd, np.hypot(count_cv * herd, 1))
            share = np.log(block.culls[year] / herd) - raw[5]
            weight *= stats.norm.pdf(share, expected, sd)
            expected, sd = memory * share + common, wander
            herd = (growth + rng.normal(0, noise)) * herd - block.culls[year]
            weight, herd = weight * (herd > 0), np.maximum(herd, 1)
        total += herd
        ends.append([start, np.log(herd)])
    usual = np.log([1025, 400])
    between = 2 * np.eye(2) * (2 * usual.var() + 2) / 3
    for end in np.transpose(ends, (1, 2, 0)):
        weight *= stats.multivariate_normal.pdf(end, [usual.mean()] * 2, between + 1)
    mean = np.average(total, weights=weight)
    sd = np.sqrt(np.average((total - mean) ** 2, weights=weight))

    picture = fit_regions(blocks).picture
    assert picture.years[-1].total.mean == pytest.approx(mean, abs=0.15 * sd)
    assert picture.years[-1].total.sd == pytest.approx(sd, rel=0.15)
    assert picture.growth.mean == pytest.approx(np.average(raw[0], weights=weight), abs=0.01)


def test_a_simulated_country_is_recovered_with_progress():
    (blocks, herds), reports = country(0, [6, 4, 3, 3, 2, 2, 2, 1], regions=2, years=12), []
    found = fit_regions(blocks, progress=reports.append)
    assert (found.r_hat < 1.05, found.effective_sample_size > 100, found.chains) == (True, True, 4)
    for year in found.picture.years:
        assert abs(year.total.p50 - herds[year.year - FIRST_YEAR].sum()) < 3 * year.total.sd
        assert year.total.sd < 0.15 * year.total.p50
    last = found.picture.years[-1].total.mean
    assert sum(region.deer.mean for region in found.picture.regions) == pytest.approx(last, 1e-4)
    assert reports == sorted(reports)
    assert 0.75 < reports[-1] < 1


def test_unknown_culls_widen_the_range_and_uncounted_blocks_are_named():
    known = [b.model_copy(update={"culls": dict.fromkeys(range(2000, 2006), 100)}) for b in SMALL]
    blank = [b.model_copy(update={"culls": {2005: 100}}) for b in SMALL]
    sure, unsure = fit_regions(known), fit_regions([*blank, Block(name="Far", culls={2001: 5})])
    assert unsure.picture.years[-1].total.sd > sure.picture.years[-1].total.sd
    assert [warning.code for warning in unsure.warnings] == ["never_counted", "culls_guessed"]


def test_blocks_with_no_culls_at_all_still_settle():
    blocks, _ = country(2000, [10, 4, 3, 3, 2, 2, 2, 1], regions=2, years=14)
    found = fit_regions([block.model_copy(update={"culls": {}}) for block in blocks])
    assert [warning.code for warning in found.warnings] == ["no_culls"]
    assert abs(found.picture.growth.p50) < 0.05


def test_a_count_or_cull_with_a_nought_too_many_is_named():
    steady = {"counts": dict.fromkeys(range(2000, 2008), 1000)}
    steady["culls"] = dict.fromkeys(range(2000, 2007), 150)
    slipped = {"counts": steady["counts"] | {2003: 10_000}, "culls": steady["culls"] | {2005: 1500}}
    found = fit_regions([Block(name="A", **steady), Block(name="B", **slipped)])
    assert "count of 10,000 for B in 2003" in found.warnings[0].message
    assert "cull of 1,500 for B in 2005" in found.warnings[0].message


def test_chains_that_have_not_met_give_no_figures_and_the_same_seed_repeats(monkeypatch):
    monkeypatch.setattr(regional, "WARM_UP", (2,))
    monkeypatch.setattr(regional, "DRAWS", 50)
    monkeypatch.setattr(regional, "MOST_ROUNDS", 1)
    found = fit_regions(SMALL)
    assert (found.picture, found.r_hat > 1.05, found.warnings[0].code) == (None, True, "unsettled")
    monkeypatch.setenv("HINDSIGHT_THREADS", "1")
    assert found == fit_regions(SMALL) != fit_regions(SMALL, seed=1)


def test_the_diagnostics_match_chains_whose_answer_is_known():
    draws = np.random.default_rng(0).standard_normal((4, 5000, 1))
    assert diagnose(draws) == (pytest.approx(1, abs=0.002), pytest.approx(20_000, rel=0.1))
    assert diagnose(draws + np.array([0, 0, 0, 1])[:, None, None])[0] > 1.05
    assert diagnose(draws * np.array([1, 1, 1, 4])[:, None, None])[0] > 1.05
    for at in range(1, 5000):
        draws[:, at] += 0.8 * draws[:, at - 1]
    assert diagnose(draws)[1] == pytest.approx(20_000 * (1 - 0.8) / (1 + 0.8), rel=0.15)


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        (SMALL[:1], "at least two blocks"),
        ([Block(name=name, counts={2000: 5}) for name in "AB"], "counted twice"),
        ([Block(name=name, counts={1800: 5, 2020: 5}) for name in "AB"], "The limits are"),
    ],
)
def test_blocks_that_cannot_be_fitted_are_refused(blocks, message):
    with pytest.raises(InputError, match=message):
        fit_regions(blocks)

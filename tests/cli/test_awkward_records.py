"""The outcomes stated for the public awkward records."""

import json

import pytest

from tests.given import shared


@pytest.fixture
def fitted(hindsight):
    def fit(name, area=40):
        result = hindsight(f"fit {shared(f'data/{name}.csv')} --area {area} --json")
        assert result.status == 0
        calibration = json.loads(result.out)
        assert all(s["p2_5"] >= 0 for y in calibration["years"] for s in y["estimate"].values())
        return calibration

    return fit


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("cull-exceeds-count", ("2019", "stags", "moved in")),
        ("slip", ("2019", "hinds")),
        ("no-hinds", ("lives on movement",)),
        ("one-count", ("only one count",)),
        ("missing-cull", ("2019", "not as zero")),
    ],
)
def test_each_fits_with_its_warning(fitted, name, words):
    messages = [warning["message"] for warning in fitted(f"sheets/awkward/{name}")["warnings"]]
    assert any(all(word in message for word in words) for message in messages)


def test_the_slip_does_not_move_the_estimate(fitted):
    assert fitted("sheets/awkward/slip")["years"][1]["estimate"]["hinds"]["p95"] < 350


def test_part_counted_records_fit_from_their_first_record(fitted):
    assert fitted("sheets/awkward/part-counted")["years"][0]["year"] == 2017


def test_the_doubtful_counts_are_doubted(fitted):
    found = {w["code"]: w["message"] for w in fitted("series/doubtful-counts", 900)["warnings"]}
    assert "2011" in found["classes_do_not_add_up"]
    assert "2005" in found["calf_ratio"]

import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import Count, Cull
from simcore.records.pooling import Member, apportion, gaps, pooled
from tests.given import records


def both(one, other, seen=1.0):
    return [Member("North", records(*one)), Member("South", records(*other), seen)]


def test_a_year_that_only_some_counted_is_not_the_whole_herd():
    members = both([(2019, (1, 2, 3), 5), (2020, (1, 2, 3), 5)], [(2020, (10, 20, 30), None)])
    assert pooled(members) == records((2020, (11, 22, 33), None))
    assert [notice.message.split(".")[0] for notice in gaps(members)] == [
        "There is no count for South in 2019",
        "There is no cull for South in 2019 and 2020",
    ]


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (60, {"total": 66}),
        ({"hinds": 20}, {"hinds": 22}),
        ({"stags": 10, "total": 60}, {"stags": 11, "total": 66}),
        (
            {"stags": 10, "hinds": 20, "calves": 30, "unclassified": 7},
            {"stags": 11, "hinds": 22, "calves": 33, "unclassified": 7},
        ),
        ({"total": 60, "timing": "summer"}, None),
    ],
)
def test_only_what_every_member_counted_is_pooled(other, expected):
    found = pooled(both([(2020, (1, 2, 3), None)], [(2020, other, None)])).counts
    assert found == ((Count(year=2020, **expected),) if expected else ())


def test_a_member_whose_counts_find_half_is_doubled():
    assert pooled(both([(2020, 100, None)], [(2020, 30, None)], seen=0.5)).counts[0].total == 160


def test_ages_and_milk_are_passed_on():
    aged = {"stags": 4, "hinds": 3, "calves": 0, "milk_hinds": 2, "ages": {"stags": {6: 3}}}
    (cull,) = pooled(both([(2020, None, aged)], [(2020, None, (1, 1, 1))])).culls
    assert cull == Cull(year=2020, **aged | {"stags": 5, "hinds": 4, "calves": 1})


@given(st.integers(0, 100_000), st.lists(st.floats(0, 1e6), min_size=1, max_size=30).filter(any))
def test_shares_are_whole_add_up_and_lie_within_one_of_their_due(number, weights):
    shares = apportion(number, weights)
    assert sum(shares) == number
    assert all(
        abs(n - number * (w / sum(weights))) < 1.000001
        for n, w in zip(shares, weights, strict=True)
    )

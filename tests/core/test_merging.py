import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcore import Count, Cull
from simcore.models.hill import LARDER_KG
from simcore.models.larder import weights_from
from simcore.records.merging import merged

OLD = {
    "stags": 10,
    "hinds": 20,
    "calves": 5,
    "total": 35,
    "milk_hinds": 5,
    "ages": {"stags": {6: 4}},
}


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        ({"stags": 10, "hinds": 20, "calves": 5}, OLD),
        ({"total": 35}, OLD),
        ({"total": 50}, {"total": 50}),
        ({"stags": 3}, OLD | {"stags": 3, "total": None, "ages": {}}),
        ({"hinds": 2}, OLD | {"hinds": 2, "total": None, "milk_hinds": None}),
    ],
)
def test_blanks_keep_what_was_there_if_it_can_still_be_true(new, expected):
    assert merged(Cull(year=2020, **OLD), Cull(year=2020, **new)) == Cull(year=2020, **expected)


counts = st.dictionaries(
    st.sampled_from(["stags", "hinds", "calves", "unclassified", "total"]),
    st.integers(1, 4),
    min_size=1,
).map(lambda numbers: Count(year=2020, **numbers))


@given(st.none() | counts, counts)
def test_merging_takes_every_class_given_and_changes_nothing_when_repeated(old, new):
    once = merged(old, new)
    assert all(n in (None, kept) for n, kept in zip(new.by_kind, once.by_kind, strict=True))
    assert merged(once, new) == once


def test_an_estates_weights_scale_the_usual_curve():
    heavy = {age: (1.2 * LARDER_KG.yeld_hinds[age - 1], 6) for age in (3, 7)}
    weights = weights_from({"yeld_hinds": heavy})
    assert weights.milk_hinds == pytest.approx([1.2 * kg for kg in LARDER_KG.milk_hinds], abs=0.06)


@pytest.mark.parametrize("weighed", [{5: (50, 9)}, {5: (112, 40)}])
def test_too_few_weights_or_weights_in_pounds_are_not_offered(weighed):
    assert weights_from({"hinds": weighed}) is None

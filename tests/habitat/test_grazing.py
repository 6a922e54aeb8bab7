import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pydantic import ValidationError

from simcore.draws import generator_for
from simcore.errors import faults
from simcore.habitat import coefficients, months
from simcore.habitat.carrying import carrying
from simcore.habitat.grazing import graze
from simcore.habitat.ground import Traits
from simcore.habitat.hill import Hill, to_the_hectare
from simcore.habitat.inputs import NAMES, Habitat
from tests.given import ROOT
from tests.habitat.grounds import DEER, EXAMPLE, OVERSTOCKED, VEGETATION, animals, habitats

# The directions must hold for the coefficients that the ranges draw, as well as for the table's.
TRAITS = Traits.drawn(8, generator_for(1, "test"))


def grazed(given, **changes):
    return graze(Habitat(**given | changes))


def herd(habitat):
    return np.array([[number] * 8 for _, number in habitat.deer], dtype=float)


def run(given, years=40):
    """Hectares (years × kinds × draws) and larder weights (years × sexes × draws)."""
    habitat = Habitat(**given)
    hill, seen = Hill.today(habitat, herd(habitat), TRAITS), []
    for _ in range(years):
        hill, year = hill.next_year(herd(habitat))
        seen.append(year)
    return np.array([y.hectares for y in seen]), np.array([y.larder_kg for y in seen])


def times(given, factor):
    return given | {
        "vegetation_ha": {kind: factor * ha for kind, ha in given["vegetation_ha"].items()},
        "deer": {kind: factor * number for kind, number in given["deer"].items()},
        "sheep": (factor * np.array(given["sheep"])).tolist(),
        "rabbits": factor * given["rabbits"],
    }


@given(habitats)
def test_dry_matter_and_energy_balance_every_month(given):
    habitat = Habitat(**given)
    hill = Hill.today(habitat, herd(habitat), TRAITS)
    ground, seasons, deer = hill.grounds[0], hill.seasons, to_the_hectare(habitat, herd(habitat))
    crop, live_kg, flows = np.zeros((6, 8)), ground.live_kg.copy(), months.no_flows(8)
    for now in range(12):
        crop_before, kg_before = crop.copy(), live_kg.copy()
        months.month(now, crop, ground.sward(TRAITS), deer, live_kg, seasons, flows)
        gone = flows.eaten + flows.spoiled + flows.died
        assert crop + gone == pytest.approx(crop_before + flows.grown)
        assert min(each.min() for each in (crop, live_kg, *flows)) >= 0

        off_the_hill = seasons.energy_mj[now] @ (ground.cover * flows.eaten)
        sought = seasons.appetite_mj[now] @ deer + seasons.stock_mj[now].sum()
        assert off_the_hill == pytest.approx(sought * flows.fill)
        assert flows.fill.max() < 1
        eaten = np.outer(seasons.appetite_mj[now, :2], flows.fill) + seasons.feed_mj[now, :2, None]
        stored = coefficients.BODY_MJ.value * (live_kg - kg_before)
        assert stored + flows.spent_mj == pytest.approx(eaten, abs=1e-6)
    assert not crop.any()


@given(habitats)
def test_the_total_area_is_constant_and_heath_trades_only_with_its_own_grass(given):
    hectares, _ = run(given)
    start = np.array([given["vegetation_ha"].get(kind, 0) for kind in NAMES])
    assert hectares.min() >= 0
    for kinds in ([0], [1, 3], [2, 4], [5]):
        assert np.allclose(hectares[:, kinds].sum(axis=1), start[kinds].sum())


@given(habitats, st.sampled_from([*DEER, "sheep", "rabbits"]), animals, st.integers(0, 11))
@example(EXAMPLE, "hinds", 1, 0)
def test_more_animals_never_give_more_heather_or_heavier_deer(given, who, more, month):
    if who in DEER:
        changed = {"deer": given["deer"] | {who: given["deer"][who] + more}}
    elif who == "sheep":
        changed = {"sheep": (given["sheep"] + more * (np.arange(12) == month)).tolist()}
    else:
        changed = {"rabbits": given["rabbits"] + more}
    (hectares, kg), (fewer_hectares, less_kg) = run(given), run(given | changed)
    assert (fewer_hectares[:, 3:] <= hectares[:, 3:] + 1e-8).all()
    assert (less_kg <= kg + 1e-9).all()


@given(habitats, st.floats(0, 0.5), st.floats(0, 5))
def test_winter_feed_never_gives_lighter_deer(given, more_deer, more_kg):
    feed = given.get("feed", {"share": 0, "kg_per_day": 1})
    more = {"share": feed["share"] + more_deer, "kg_per_day": feed["kg_per_day"] + more_kg}
    assert (run(given | {"feed": more})[1] >= run(given)[1] - 1e-9).all()


@given(habitats)
def test_ten_times_the_ground_with_ten_times_the_animals_gives_the_same_weights(given):
    (hectares, kg), (more_hectares, same_kg) = run(given, 10), run(times(given, 10), 10)
    assert np.allclose(same_kg, kg)
    assert np.allclose(more_hectares, 10 * hectares)


def test_the_example_holds_its_heather_and_loses_it_when_overstocked():
    light, heavy = grazed(EXAMPLE), grazed(OVERSTOCKED)
    assert [year.year for year in light.years] == list(range(31))
    assert all(42 <= year.hind_kg <= 60 and year.stag_kg > year.hind_kg for year in light.years)
    assert light.years[-1].vegetation_ha["dry_heath"] == pytest.approx(3000, rel=0.1)
    assert heavy.years[-1].vegetation_ha["dry_heath"] < 0.85 * 3000
    assert heavy.years[-1].hind_kg < heavy.years[0].hind_kg < light.years[0].hind_kg
    assert (light.holding, heavy.holding) == (True, False)
    assert "indicative" in light.message


def test_heather_use_is_what_the_grazers_eat_over_what_grows():
    found = grazed(EXAMPLE, sheep=500, rabbits=3000, disturbance=0.3)
    meals = [by_kind for meal in found.first_year for by_kind in meal.eaten_kg.values()]
    eaten = sum(by_kind["dry_heath"] + by_kind["wet_heath"] for by_kind in meals)
    assert found.years[0].heather_use == pytest.approx(eaten / (3000 * 2450 + 2500 * 2800), 1e-3)


def test_sheep_eat_only_in_the_months_that_they_are_there():
    found = grazed(EXAMPLE, sheep=[0, 0, 0, 0, 900, 900, 900, 0, 0, 0, 0, 0])
    assert [m.month for m in found.first_year if any(m.eaten_kg["sheep"].values())] == [5, 6, 7]


@pytest.mark.parametrize(
    "worse",
    [
        {"climate": {"wind_m_s": 12}},
        {"climate": {"temperature_c": 4}},
        {"climate": {"rainfall_mm": 200}},
        {"disturbance": 0.5},
        {"feed": {"share": 0}},
    ],
)
def test_hard_weather_disturbance_and_no_feed_each_give_lighter_deer(worse):
    fed = EXAMPLE | {"feed": {"share": 0.5}}
    assert grazed(fed, **worse).years[0].hind_kg < grazed(fed).years[0].hind_kg - 0.5


def test_ungrazed_grass_returns_to_heath():
    last = graze(Habitat(vegetation_ha={"mat_grass": 1000})).years[-1]
    assert last.vegetation_ha["dry_heath"] == pytest.approx(1000 * (1 - 0.99**30))


@pytest.mark.parametrize("change", [{}, {"sheep": 2000}, {"rabbits": 9000, "feed": {"share": 1}}])
def test_the_carrying_figure_is_the_most_deer_that_lose_no_heather(change):
    change = change | {"vegetation_ha": VEGETATION | {"blanket_bog": 0}}
    carried = carrying(Habitat(**EXAMPLE | change))

    def least_kept(factor):
        deer = {kind: round(factor * carried.deer * n / 1000) for kind, n in DEER.items()}
        last = grazed(EXAMPLE | change, deer=deer).years[-1].vegetation_ha
        return min(last[kind] / VEGETATION[kind] for kind in ("dry_heath", "wet_heath"))

    assert least_kept(0.99) >= 1 > least_kept(1.02)
    assert carried.low < carried.deer < carried.high


def test_more_sheep_leave_room_for_fewer_deer_and_in_the_end_none():
    found = [grazed(EXAMPLE, sheep=sheep) for sheep in (0, 1000, 2000, 20_000)]
    deer = [each.carrying.deer for each in found]
    assert deer[0] > deer[1] > deer[2] > deer[3] == 0
    assert "With 20,000 sheep, this ground has no room for deer" in found[-1].message


@pytest.mark.parametrize("kind", NAMES)
def test_ground_of_one_kind_gets_a_sensible_answer(kind):
    found = grazed(EXAMPLE, vegetation_ha={kind: 10_000})
    assert 35 < found.years[0].hind_kg < 65
    assert 5 < found.carrying.deer_per_km2 < 100
    assert ("no heath" in found.message) == ("heath" not in kind)


@pytest.mark.parametrize(
    "change", [{"vegetation_ha": {"dry_heath": 1}}, {"climate": {"temperature_c": -20}}]
)
def test_ground_that_cannot_feed_its_deer_says_so(change):
    found = grazed(EXAMPLE, **change)
    assert [notice.code for notice in found.warnings] == ["starving"]
    assert all(0 <= year.heather_use <= 1 and year.hind_kg >= 0 for year in found.years)
    assert found.carrying.deer == 0


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"vegetation_ha": {"dry_heath": -5}}, "vegetation_ha.dry_heath", "cannot be negative"),
        ({"vegetation_ha": {"machair": 5}}, "vegetation_ha.machair", "no such field"),
        ({"vegetation_ha": {"dry_heath": 0}}, "vegetation_ha", "at least one kind"),
        ({"sheep": [1, 2]}, "sheep", "This has 2"),
        ({"sheep": [0] * 11 + [-1]}, "sheep.11", "cannot be negative"),
        ({"sheep": "many"}, "sheep", "is not a number"),
        ({"climate": {"rainfall_mm": 60}}, "climate.rainfall_mm", "the least is 200"),
        ({"disturbance": 1}, "disturbance", "the limit is 0.95"),
    ],
)
def test_a_bad_habitat_gets_one_complaint_that_names_the_field(change, field, words):
    with pytest.raises(ValidationError) as refusal:
        Habitat(**EXAMPLE | change)
    (fault,) = faults(refusal.value)
    assert (fault.field, words in fault.message) == (field, True)


def test_the_docs_list_each_coefficient_with_its_source():
    page = (ROOT / "docs" / "habitat.md").read_text()
    for row in coefficients.TABLE:
        values = ", ".join(f"{value:g}" for value in row.value.ravel())
        doubt = f"{row.doubt:g}" if row.doubt else ""
        assert f"| {row.meaning} | {values} | {doubt} | {row.source} |" in page

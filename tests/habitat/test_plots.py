import io

import pytest
from pypdf import PdfReader

from simcore.habitat.grazing import graze
from simcore.habitat.inputs import Habitat
from tests.forms import fields, words
from tests.habitat.simulated import held_and_width

TEN = {"stags": 350, "hinds": 460, "calves": 190}
HEAVY, LIGHT = {"low": 3, "medium": 10, "high": 17}, {"low": 27, "medium": 3, "high": 0}
HEATH = {"vegetation_ha": {"dry_heath": 4000}}
SHEET = """Spring survey
Plot,Date,Habitat,% shoots browsed,Hoof prints,Height
1,3/5/2021,Dwarf shrub heath,10,no,12
2,3/5/2021,Dwarf shrub heath,50%,Y,9
3,4/5/2021,Dwarf shrub heath,80,,7
4,4/5/2021,Dwarf shrub heath,,,
"""


def carried(kind, plots=None, ground=None, **more):
    plots = [{"year": 2024, "kind": kind, **plots}] if plots else []
    habitat = Habitat(vegetation_ha=ground or {kind: 10_000}, deer=TEN, plots=plots, **more)
    return graze(habitat).carrying


@pytest.mark.parametrize("rest", ["bent_fescue", "dry_heath", "purple_moor_grass"])
def test_ground_that_is_mostly_bog_carries_ten_or_fewer(rest):
    found = carried("blanket_bog", ground={"blanket_bog": 7500, rest: 2500})
    assert (found.deer_per_km2 <= 10, found.limited_by) == (True, "trampling")


@pytest.mark.parametrize("kind", ["dry_heath", "wet_heath", "blanket_bog", "woodland"])
def test_heavy_plots_lower_what_the_ground_carries_and_light_ones_raise_it(kind):
    heavy, unknown, light = (carried(kind, plots) for plots in (HEAVY, None, LIGHT))
    assert (
        heavy.deer < min(1000, unknown.deer) <= (unknown.advised_deer or unknown.deer) < light.deer
    )
    assert (light.deer >= 1.3 * heavy.deer, heavy.from_plots > 0.3, unknown.from_plots) == (
        True,
        True,
        0,
    )


def test_hoof_prints_cattle_and_hares_each_lower_it():
    bog = carried("blanket_bog", LIGHT | {"trampled": 2}).deer
    assert carried("blanket_bog", LIGHT | {"trampled": 25}).deer < bog / 2
    assert carried("blanket_bog", cattle=100).deer == pytest.approx((200 - 100) / 0.3, abs=1)
    assert carried("dry_heath", hares=5000).deer < carried("dry_heath").deer


def test_guidance_leads_until_plots_support_more():
    light = carried("dry_heath", LIGHT)
    assert carried("dry_heath").advised_deer == 1000 < light.advised_deer < light.deer
    middling = carried("dry_heath", {"low": 12, "medium": 15, "high": 3})
    assert middling.deer > middling.advised_deer == 1000
    assert "no more than 10 deer to the km²" in graze(Habitat(**HEATH)).message


@pytest.mark.slow
def test_the_range_holds_a_known_limit_and_narrows():
    (_, none), (_, few), (held, many) = (held_and_width(150, plots) for plots in (0, 10, 100))
    assert (0.8 <= held <= 0.97, none > few > many) == (True, True)


def test_wet_heath_lasts_at_the_stocking_that_it_lasted_at_in_paddocks():
    """Hulme et al. (2002)."""
    for sheep in (140, 210):
        found = graze(Habitat(vegetation_ha={"wet_heath": 100}, sheep=sheep, years=5))
        assert found.years[-1].vegetation_ha["wet_heath"] > 97


@pytest.mark.parametrize(
    ("plots", "field"),
    [
        ({"low": -1}, "low"),
        ({"low": 3, "kind": "woodland"}, "kind"),
        ({"low": 3, "trampled": 4}, "trampled"),
    ],
)
def test_plots_that_cannot_be_right_are_refused(client, estate, plots, field):
    body = HEATH | {"plots": [{"year": 2021, "kind": "dry_heath"} | plots]}
    reply = client.put(f"{estate}/habitat", json=body)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, f"plots.0.{field}")


def test_a_row_a_plot_reaches_the_page_the_form_and_the_printed_plan(client, estate, page):
    client.put(f"{estate}/habitat", json=HEATH)
    read = client.post(f"{estate}/habitat/plots", files={"file": ("p.csv", SHEET)}).json()
    plots = [{"year": 2021, "kind": "dry_heath", "low": 1, "medium": 1, "high": 1, "trampled": 1}]
    assert (read["plots"], "Height" in read["notes"][0], "6" in read["notes"][1]) == (
        plots,
        True,
        True,
    )
    shown = client.post(f"{page}/habitat", data=fields(client.get(f"{page}/habitat"), "#ground"))
    assert "comes from your plots" in words(shown)
    assert client.get(f"{estate}/habitat").json()["plots"] == plots
    saved = client.post(f"{estate}/scenarios", json={"years": 3}).json()["id"]
    printed = PdfReader(io.BytesIO(client.get(f"{estate}/scenarios/{saved}/plan.pdf").content))
    assert "Dry heath, 2021" in "".join(each.extract_text() for each in printed.pages)
    wrong = client.post(
        f"{estate}/habitat/plots", files={"file": ("p.csv", SHEET.replace("80", "lots"))}
    )
    assert (wrong.status_code, "Row 5" in wrong.text) == (422, True)


def test_a_habitat_goal_brings_the_herd_to_what_the_plots_allow(client, estate):
    client.put(
        f"{estate}/habitat", json=HEATH | {"plots": [{"year": 2021, "kind": "dry_heath", **HEAVY}]}
    )
    goal = {
        "kind": "habitat_target",
        "of": "dry_heath",
        "share": 0.9,
        "no_worse_than": "medium",
        "by": 2027,
    }
    found = client.post(f"{estate}/find", json=goal).json()
    carries, then = (
        client.get(f"{estate}/grazing").json()["carrying"]["deer"],
        found["projection"]["years"][6],
    )
    assert (found["reachable"], found["plan"]["habitat"], bool(then["habitat"])) == (
        True,
        True,
        True,
    )
    assert then["herd"]["total"]["p50"] == pytest.approx(carries, rel=0.08)
    assert client.post(f"{estate}/find", json=goal | {"of": "woodland"}).status_code == 422


def test_roe_in_woodland_get_a_figure_a_page_and_a_plan(client, estate, queue):
    client.patch(estate, json={"model": "general", "preset": "roe"})
    client.put(f"{estate}/habitat", json={"vegetation_ha": {"woodland": 900}}).raise_for_status()
    assert client.get(f"{estate}/grazing").json()["carrying"]["deer_per_km2"] == pytest.approx(
        5, abs=0.11
    )
    queue.drain()
    assert "cannot regenerate" in words(client.get(estate.removeprefix("/api/v1") + "/habitat"))
    saved = client.post(
        f"{estate}/goals", json={"kind": "habitat_target", "of": "woodland", "by": 2026}
    ).json()
    client.put(f"{estate}/adoption", json={"scenario_id": saved["id"]}).raise_for_status()
    assert client.get(f"{estate}/advice").json()["course"] == "on_course"
    assert client.get(f"{estate}/scenarios/{saved['id']}/plan.pdf").is_success

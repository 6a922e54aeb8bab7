import io
import re

from pypdf import PdfReader


def printed(client, estate, saved):
    reply = client.get(f"{estate}/scenarios/{saved.json()['id']}/plan.pdf")
    assert reply.headers["content-type"] == "application/pdf"
    pages = PdfReader(io.BytesIO(reply.content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_a_found_plan_is_printed_with_its_goal_cull_and_records(client, estate):
    goal = {"kind": "hind_target", "hinds": 160, "by": 2026, "years": 8}
    saved = client.post(f"{estate}/goals", json=goal)
    client.put(f"{estate}/adoption", json={"scenario_id": saved.json()["id"]})
    text = printed(client, estate, saved)
    for each in client.post(f"{estate}/find", json=goal).json()["seasons"]:
        season = f"{each['year']}/{each['year'] % 100 + 1}"
        assert f"{season} {each['stags']} {each['hinds']} {each['calves']} " in text
    for words in (
        "Adopted",
        "on course",
        "The goal is 160 hinds by 2026",
        "forecast 2 of your counts",
    ):
        assert words in text
    assert "2019 120 240 90 450 22 38 14 74" in text
    assert "2021 125 244 92 461 – – – –" in text
    # It was found to have an even chance.
    assert 40 <= int(re.search(r"More than 160 hinds in spring 2026 (\d+)%", text)[1]) <= 55
    # Three quarters of the recorded stag culls, as on the Risks page.
    assert "or shooting under 16 in a season" in text
    assert "Target" in text, "only a chart has this word"


def test_names_are_printed_as_typed(client, estate):
    name = '#panic("x") $a$ *b* <c> @d \\ ] // Ø'
    client.patch(estate, json={"name": name})
    first = client.post(f"{estate}/scenarios", json={"name": "#read(1)", "years": 1}).json()["id"]
    plan = {"name": "= _e_ `f`", "years": 1, "start": {"from": "scenario", "id": first}}
    text = printed(client, estate, client.post(f"{estate}/scenarios", json=plan))
    for words in (name, "= _e_ `f`", "It follows “#read(1)”", "In 2022/23, shoot no deer"):
        assert words in text


def test_one_count_of_roe_is_printed_for_200_years_in_their_own_words(client, empty):
    client.patch(empty, json={"model": "general", "preset": "roe", "area_km2": None})
    client.post(f"{empty}/counts", json={"year": 2024, "total": 90})
    plan = {"years": 200, "cull": [{"of": "hinds", "number": 40}]}
    text = printed(client, empty, client.post(f"{empty}/scenarios", json=plan))
    for words in (
        "2223/24",
        "no way to tell from the counts yet",
        "only one count",
        "does could be all but gone",
    ):
        assert words in text
    assert not re.search(r"\b(stag|hind|calf|calve)s?\b", text, re.IGNORECASE)

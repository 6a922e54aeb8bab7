"""Files of blocks, and the regional picture and calendar through the API and the pages."""

import pytest

from app.db.people import Membership
from app.files.formats.blocks import read_blocks
from simcore import InputError
from simcore.surveys import regional
from tests.cast import person
from tests.forms import complaint, fields, soup, words
from tests.given import CSV

FITS = "/api/v1/regional-fits"
BLOCKS = """Block,Region,Area (ha),Person-days,Year,Count,Cull
<i>Ben</i>,North,42000,40,2020/21,"3,900",610
,,,,2021,,655
,,,,2022,4100,
Strath,West,18000,,2020,,240
strath,,,,2021,1500,0
Total,,,,,9500,1505
"""


def read(text):
    return [block.model_dump() for block in read_blocks(text.encode(), "b.csv", 2026).blocks]


def test_a_column_of_numbers_that_is_not_used_is_named():
    text = b"Block,Year,Count,Cull,Road deaths\nBen,2020,390,61,4\nBen,2021,410,65,7\n"
    warnings = read_blocks(text, "b.csv", 2026).warnings
    assert [each.message for each in warnings] == ['The numbers under "Road deaths" were not used.']


def test_a_file_of_blocks_keeps_blanks_and_zeros_apart():
    ben, strath = read(BLOCKS)
    assert (ben["area_km2"], ben["person_days"], ben["region"]) == (420, 40, "North")
    assert (ben["counts"], ben["culls"]) == ({2020: 3900, 2022: 4100}, {2020: 610, 2021: 655})
    assert (strath["counts"], strath["culls"]) == ({2021: 1500}, {2020: 240, 2021: 0})


def test_blocks_may_be_kept_by_class_or_as_a_bare_list():
    top, *rows = CSV.splitlines()
    by_class = [f"Block,Region,Area,{top}", *(f"{b},East,40,{row}" for b in "AB" for row in rows)]
    first, second = read("\n".join(by_class))
    assert first == second | {"name": "A"}
    assert (first["region"], first["counts"][2019], first["culls"][2019]) == ("East", 450, 74)
    assert read("Block,Year,Count\nA,2020,5\nB,2020,7\n")[1]["counts"] == {2020: 7}
    [bare] = read("Block,Count,Effort\nRum,1500,20\n")
    assert (bare["counts"], bare["person_days"]) == ({2026: 1500}, 20)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV, "does not name any blocks"),
        (BLOCKS + "Strath,East,,,2022,,\n", 'Row 8, "Region": An earlier row gives another'),
        (BLOCKS + "Strath,,,,2021,1600,\n", "another for Strath in 2021"),
        (BLOCKS + "Strath,,,,22,1600,\n", '"22" is not a year'),
        (BLOCKS + "Strath,,,,2022,-4,\n", "cannot be negative"),
        (BLOCKS + "Strath,,,,2022,1.600,\n", "not a whole number"),
    ],
)
def test_a_faulty_file_of_blocks_is_refused_with_its_row(text, message):
    with pytest.raises(InputError, match=f"b.csv: .*{message}"):
        read(text)


def add_estates(client, queue, *names, **settings):
    made = []
    for name in names:
        new = client.post("/api/v1/estates", json={"name": name, "area_km2": 40} | settings)
        made.append(new.json()["id"])
        client.post(f"/api/v1/estates/{made[-1]}/imports", files={"file": ("glen.csv", CSV)})
    queue.waiting.clear()
    return made


def test_a_fit_of_estates_is_a_job_that_goes_stale(client, queue):
    first, _ = add_estates(client, queue, "Glen", "Glen")
    [roe] = add_estates(client, queue, "Wood", model="general", preset="roe")
    client.post(f"/api/v1/estates/{first}/groups", json={"name": "West"}).raise_for_status()
    queue.waiting.clear()
    job = client.post(FITS, json={})
    assert (job.status_code, job.json()["status"]) == (202, "queued")
    queue.drain()
    assert client.post(FITS, json={}).json()["id"] == job.json()["id"]
    done = client.get(address := f"{FITS}/{job.json()['id']}").json()
    picture = done["result"]["picture"]
    assert [block["region"] for block in picture["blocks"]] == ["West", "In no group"]
    assert picture["years"][-1]["total"]["p50"] == pytest.approx(2 * 461, rel=0.05)
    client.post(f"/api/v1/estates/{first}/counts", json={"year": 2022, "total": 480})
    assert (done["stale"], client.get(address).json()["stale"]) == (False, True)
    assert "different kinds" in client.post(FITS, json={"estates": [first, roe]}).text


def test_nobody_sees_a_fit_of_estates_that_are_not_theirs(client, queue):
    owner = person(client.app, "owner")
    ids = add_estates(owner, queue, "A", "B")
    guest, outsider = (
        person(client.app, "guest", dict.fromkeys(ids, "viewer")),
        person(client.app, "out"),
    )
    address = f"{FITS}/{guest.post(FITS, json={}).json()['id']}"
    assert [each.get(address).status_code for each in (guest, owner, outsider)] == [200, 404, 404]
    assert outsider.get(FITS).json()["total"] == 0
    assert outsider.post(f"{address}/cancel").status_code == 404
    assert outsider.post(FITS, json={"estates": ids}).status_code == 404
    assert "There is no estate" in words(outsider.get(f"/regions/calendar?estate={ids[0]}"))
    with client.app.state.open_store() as db:
        db.delete(db.get(Membership, (ids[0], guest.user_id)))
        db.commit()
    assert guest.get(address).status_code == 404


def test_the_api_takes_a_files_blocks_for_a_fit_or_a_calendar(client):
    read = client.post("/api/v1/block-previews", files={"file": ("b.csv", BLOCKS)}).json()
    blocks = {"blocks": read["blocks"]}
    job = client.post(FITS, json=blocks).json()["id"]
    assert client.post(f"{FITS}/{job}/cancel").json()["cancelled"]
    assert client.post(FITS, json=blocks).json()["id"] != job
    rules = {"budget": 40, "first_year": 2030, "longest_gap": 2, "person_days": {"Strath": 38}}
    years = client.post("/api/v1/counting-calendars", json=blocks | rules).json()["years"]
    assert sorted(year["person_days"] for year in years) == [38, 40]


def test_an_uploaded_file_shows_progress_and_then_its_picture(client, queue):
    waiting = client.post("/regions/files", files={"file": ("b.csv", BLOCKS)})
    poll = soup(waiting).select_one("#progress")["hx-get"]
    assert "<progress" in client.get(poll).text
    queue.drain()
    assert client.get(poll).headers["hx-refresh"] == "true"
    page = client.get(f"{waiting.url}&block=1")
    assert "deer in the spring of 2022, over 2 blocks" in words(page, "h1")
    assert "Strath, each spring" in words(page)
    assert not soup(page).select("main i")
    refused = client.post(
        "/regions/files", files={"file": ("b.csv", CSV)}, data={"part": "picture"}
    )
    assert (refused.status_code, "not name any blocks" in complaint(refused, "file")) == (422, True)


def test_a_failed_fit_is_shown_once_and_then_tried_again(client, queue, monkeypatch):
    add_estates(client, queue, "A", "B")
    monkeypatch.setattr(regional, "fit_regions", lambda *_: 1 / 0)
    client.get("/regions")
    queue.drain()
    assert "met a fault" in words(client.get("/regions"))
    assert "Putting the blocks together" in words(client.get("/regions"))


def test_the_calendar_page_asks_for_what_it_lacks_and_then_answers(client, queue):
    assert "at least two blocks" in words(client.get("/regions"))
    assert "No block has a count" in words(client.get("/regions/calendar"))
    add_estates(client, queue, "A", "B")
    add_estates(client, queue, "C", model="general", area_km2=None)
    page = client.get("/regions/calendar")
    assert (page.status_code, complaint(page, "days.2.person_days")) == (200, "This is needed")
    typed = fields(page) | {"days.2.person_days": "6", "yearly.2": "on", "first_year": "2030"}
    page = client.get("/regions/calendar", params=typed | {"budget": "10", "longest_gap": "2"})
    assert words(page, "h1") in [f"In 2030, count {b} and C, for 10 person-days" for b in "AB"]
    assert client.get("/regions/calendar", params=typed | {"budget": "x"}).status_code == 422

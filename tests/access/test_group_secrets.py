"""What a group's people, and its other members, can learn of a member that they cannot open."""

import io
from datetime import UTC, datetime

import pytest
from alembic import command
from pypdf import PdfReader
from sqlalchemy import MetaData, Table, func, select, update

from app.db.engine import alembic_config, engine_for, migrate, rebuilding
from app.db.tables import Adoption, CalibrationRow, RegionalFit, Study
from app.settings import Settings
from tests.cast import person
from tests.forms import words

GROUP, NORTH, SOUTH = (f"/api/v1/estates/{n}" for n in (2, 3, 4))
KINDS = ("stags", "hinds", "calves")
PLAN = {"years": 5, "cull": [{"of": "hinds", "number": 100}]}


def bring_in(owner, chair, name, rows):
    """Each row is a year, its count of stags, hinds and calves, and its cull of them."""
    made = owner.post("/api/v1/estates", json={"name": name, "area_km2": 40}).json()
    address = f"/api/v1/estates/{made['id']}"
    for year, *tallies in rows:
        for noun, tally in zip(("counts", "culls"), tallies, strict=False):
            numbers = dict(zip(KINDS, tally, strict=True))
            owner.put(f"{address}/{noun}/{year}", json=numbers).raise_for_status()
    owner.put(
        f"{address}/group", json=chair.post(f"{GROUP}/member-codes").json()
    ).raise_for_status()
    return owner


@pytest.fixture
def chair(client, estate):
    """Owns the group, and its first member, which counted 244 hinds in 2021."""
    chair = person(client.app, "chair")
    chair.post(f"{estate}/groups", json={"name": "Strath DMG"})
    return chair


@pytest.fixture
def north(chair):
    rows = [(2020, (90, 150, 50), (17, 31, 7)), (2021, (95, 156, 55))]
    return bring_in(person(chair.app, "north"), chair, "North", rows)


@pytest.fixture
def south(chair, north):
    rows = [(2020, (200, 590, 190), (41, 83, 29)), (2021, (210, 600, 200))]
    return bring_in(person(chair.app, "south"), chair, "South", rows)


@pytest.fixture
def agent(chair, south):
    """Can see the group and all three members."""
    return person(chair.app, "agent", {1: "viewer", 2: "viewer", 3: "editor", 4: "viewer"})


def calibrations(viewer):
    listed = viewer.get(f"{GROUP}/calibrations").json()["items"]
    return [viewer.get(f"{GROUP}/calibrations/{each['id']}").json() for each in listed]


def hinds_in(calibration):
    return [count["hinds"] for count in calibration["inputs"]["records"]["counts"]]


def stored(client, table, **which):
    with client.app.state.open_store() as db:
        return db.scalar(select(func.count()).select_from(table).filter_by(**which))


@pytest.mark.parametrize(("tally", "others"), [("counts/2021", 244), ("culls/2020", 40)])
def test_a_refusal_is_the_same_on_both_sides_of_the_neighbours_total(north, tally, others):
    replies = [
        north.put(f"{NORTH}/{tally}", json={"hinds": hinds})
        for hinds in (2_000_000, 2_000_001 - others, 2_000_000 - others)
    ]
    assert {(reply.status_code, reply.text) for reply in replies} == {(409, replies[0].text)}


def test_a_total_over_the_limit_is_quoted_only_to_someone_who_sees_every_member(
    north, south, agent
):
    south.put(f"{SOUTH}/counts/2021", json={"hinds": 1_000_000}).raise_for_status()
    own, all_seeing = (
        who.put(f"{NORTH}/counts/2021", json={"hinds": 1_000_000}).json() for who in (north, agent)
    )
    assert own["detail"] == "That would make the group's area, count or cull too large"
    assert "2000244" in all_seeing["detail"].replace(",", "")


def test_a_method_that_finds_few_does_not_bring_the_groups_limit_within_reach(north, south):
    count = {"hinds": 819_000, "method": "spotlight"}
    assert "between them" in north.put(f"{NORTH}/counts/2021", json=count).json()["detail"]


def test_earlier_totals_are_shown_only_to_someone_who_sees_every_member(chair, south, agent, queue):
    queue.drain()
    south.put(f"{SOUTH}/counts/2021", json={"stags": 210, "hinds": 607, "calves": 200})
    queue.drain()
    now, *earlier = calibrations(chair)
    assert (hinds_in(now), now["result"] is None) == ([976, 1007], False)
    assert [(hinds_in(each), each["result"]) for each in earlier] == [([], None)]
    before = calibrations(agent)[1]
    assert (hinds_in(before), before["result"] is None) == ([976, 1000], False)


def test_the_reasons_for_earlier_failures_are_not_shown(chair, south):
    chair.get(f"{GROUP}/advice").raise_for_status()
    with chair.app.state.open_store() as db:
        for table in (CalibrationRow, Study):
            db.execute(update(table).values(status="failed", error="There are only 976 hinds"))
        db.commit()
    south.put(f"{SOUTH}/counts/2021", json={"hinds": 607})
    for jobs in ("calibrations", "studies"):
        assert "976 hinds" not in chair.get(f"{GROUP}/{jobs}").raise_for_status().text


@pytest.mark.parametrize("path", ["/group", ""])
def test_nothing_fitted_to_a_member_outlasts_its_going(chair, south, path):
    chair.get(f"{GROUP}/advice").raise_for_status()
    south.delete(SOUTH + path).raise_for_status()
    assert [hinds_in(each) for each in calibrations(chair)] == [[386, 400]]
    assert (stored(chair, CalibrationRow, estate_id=2), stored(chair, Study)) == (1, 0)


def test_a_deleted_estate_leaves_no_copy_in_a_regional_fit(south, agent):
    for estates in ([1, 3, 4], [1, 3]):
        agent.post("/api/v1/regional-fits", json={"estates": estates}).raise_for_status()
    south.delete(SOUTH)
    assert stored(south, RegionalFit) == 1


@pytest.mark.parametrize(("change", "hinds"), [("leaves", 400), ("joins", 1500)])
def test_an_adopted_plan_forgets_the_herd_of_other_members(chair, south, change, hinds):
    def expected():
        return chair.get("/estates/2/estate.json").json()["adoption"]["hinds"]

    saved = chair.post(f"{GROUP}/scenarios", json=PLAN).json()["id"]
    chair.put(f"{GROUP}/adoption", json={"scenario_id": saved}).raise_for_status()
    before = expected()
    if change == "leaves":
        south.delete(f"{SOUTH}/group")
    else:
        rows = [(2020, (200, 490, 190), (40, 80, 30)), (2021, (200, 500, 190))]
        bring_in(south, chair, "West", rows)
    assert not set(expected().values()) & set(before.values())
    assert chair.get(f"{GROUP}/advice").json()["scenario_id"] == saved
    assert expected().keys() == before.keys()
    assert expected()["2021"] == pytest.approx(hinds, rel=0.2)


def test_shares_by_count_are_told_apart_only_for_members_that_can_be_seen(chair, south, agent):
    chair.put(f"{GROUP}/sharing", json={"by": "count"}).raise_for_status()
    own, others = chair.get(f"{GROUP}/shares").json()["items"]
    each = agent.get(f"{GROUP}/shares").json()["items"]
    assert (own, south.get(f"{SOUTH}/share").json()) == (each[0], each[2])
    assert (others["estate_id"], others["name"]) == (0, "The other 2 members")
    assert [others["cull"][k] for k in KINDS] == [
        each[1]["cull"][k] + each[2]["cull"][k] for k in KINDS
    ]
    assert "South" not in words(chair.get("/estates/2/group"), "table")


def test_the_printed_plan_keeps_shares_by_count_together(chair, agent):
    chair.put(f"{GROUP}/sharing", json={"by": "count"})
    saved = chair.post(f"{GROUP}/scenarios", json=PLAN).json()["id"]

    def printed(viewer):
        pdf = PdfReader(io.BytesIO(viewer.get(f"{GROUP}/scenarios/{saved}/plan.pdf").content))
        return " ".join(" ".join(page.extract_text() for page in pdf.pages).split())

    chairs = printed(chair)
    assert ("The other 2 members 0 76 0" in chairs, "South 0 60 0" in chairs) == (True, False)
    assert "South 0 60 0" in printed(agent)


def test_moving_the_season_back_shows_no_neighbours_cull(chair, south, agent):
    def shot_by_south(viewer):
        shares = viewer.get(f"{GROUP}/shares").json()["items"]
        return next(share["shot"] for share in shares if share["estate_id"] in (4, 0))

    bring_in(chair, chair, "Dummy", [(2020, (1, 1, 1))])
    assert shot_by_south(chair) == {"year": 2020, "stags": 0, "hinds": 0, "calves": 0}
    assert "83 shot" not in words(chair.get("/estates/2/group"))
    assert shot_by_south(agent) == {"year": 2020, "stags": 41, "hinds": 83, "calves": 29}


def test_wherever_an_owner_can_join_it_says_what_totals_give_away(chair):
    chair.post("/api/v1/estates", json={"name": "Other", "area_km2": 9})
    said = [words(chair.get(at)) for at in ("/estates/3/group", "/estates/2/group", "/groups/new")]
    paths = chair.app.openapi()["paths"]
    for path, method in (("group", "put"), ("groups", "post"), ("members", "post")):
        said.append(paths[f"/api/v1/estates/{{estate_id}}/{path}"][method].get("description", ""))
    assert ["totals can give them away" in " ".join(each.split()) for each in said] == [True] * 6


@pytest.mark.parametrize(("area_then", "hinds"), [(80, 0), (40, 500)])
def test_an_upgrade_forgets_the_earlier_totals_of_groups_alone(tmp_path, area_then, hinds):
    engine = engine_for(Settings(data=tmp_path))
    with rebuilding(engine) as db:
        command.upgrade(alembic_config(db), "0006")

        def add(table, day=1, **row):
            row["created_at"] = datetime(2025, 1, day, tzinfo=UTC)
            db.execute(Table(table, MetaData(), autoload_with=db).insert().values(row))

        ground = {"name": "A", "model": "hill", "method": "x", "seen": 1, "area_km2": 40}
        add("estates", id=1, revision=2, **ground)
        add("estates", id=2, revision=2, sharing="area", **ground)
        job = {"key": "k", "status": "done", "progress": 1, "attempts": 1}
        job["inputs"] = {"setup": {"area_km2": area_then}}
        for at, estate_id, revision, day in ((1, 1, 1, 1), (2, 2, 1, 1), (3, 2, 2, 3)):
            of = job | {"id": at, "estate_id": estate_id}
            add("calibrations", day, revision=revision, version=1, automatic=True, **of)
            add("studies", calibration_id=at, kind="k", fingerprint="f", **of)
        add("scenarios", id=1, estate_id=2, plan=PLAN)
        add("adoptions", 2, estate_id=2, scenario_id=1, expected={"hinds": {"2021": 500}})
    migrate(engine)
    with engine.connect() as db:
        kept = [sorted(db.scalars(select(table.id))) for table in (CalibrationRow, Study)]
        expected = db.scalar(select(Adoption.expected))
    engine.dispose()
    assert (kept, expected) == ([[1, 3], [1, 3]], {"hinds": {"2021": hinds}})

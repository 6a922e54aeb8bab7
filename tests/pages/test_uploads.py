from datetime import timedelta

import pytest
from sqlalchemy import select, update

from app.db.tables import Upload, now
from tests.cast import person
from tests.forms import words
from tests.given import CSV

BLOCKS = "Estate,Year,Total count\nGlen,2020,400\nGlen,2021,420\nStrath,2020,90\nStrath,2021,95\n"


@pytest.fixture
def records(empty):
    return empty.removeprefix("/api/v1")


def send(client, estate, name="glen.csv"):
    return client.post(f"{estate}/imports", files={"file": (name, CSV)}, follow_redirects=False)


def stored(client):
    with client.app.state.open_store() as db:
        return sorted(db.scalars(select(Upload.name)))


def age(client, name, hours):
    with client.app.state.open_store() as db:
        sent_at = now() - timedelta(hours=hours)
        db.execute(update(Upload).filter_by(name=name).values(created_at=sent_at))
        db.commit()


def test_only_its_sender_can_use_an_upload(client, records):
    owner, editor = person(client.app, "owner"), person(client.app, "editor", {1: "editor"})
    preview = send(editor, records).headers["location"]
    assert owner.get(preview).status_code == 404
    assert owner.post(preview, data={"action": "import"}).status_code == 404
    assert editor.get(preview).status_code == 200


def test_only_its_sender_can_use_a_file_of_blocks(client):
    sender, other = person(client.app, "sender"), person(client.app, "other")
    region = sender.post("/regions/files", files={"file": ("b.csv", BLOCKS)}).headers["location"]
    assert ["Upload it again" in each.get(region).text for each in (sender, other)] == [False, True]


def test_an_upload_is_for_one_estate_and_goes_with_it(client, empty, records):
    client.post("/api/v1/estates", json={"name": "Other", "area_km2": 1})
    preview = send(client, records).headers["location"]
    assert client.get(preview.replace(records, "/estates/2")).status_code == 404
    send(client, "/estates/2", "other.csv")
    client.delete(empty)
    assert stored(client) == ["other.csv"]


def test_an_upload_cannot_be_used_after_a_day(client, records):
    preview = send(client, records).headers["location"]
    age(client, "glen.csv", 25)
    assert client.get(preview).status_code == 404


def test_expiry_deletes_only_what_is_a_day_old(client, records):
    from app.services import uploads

    for name, hours in (("new.csv", 23), ("old.csv", 25)):
        send(client, records, name)
        age(client, name, hours)
    with client.app.state.open_store() as db:
        uploads.expire(db)
    assert stored(client) == ["new.csv"]


@pytest.mark.parametrize(("limit", "value"), [("QUOTA_FILES", 2), ("QUOTA_BYTES", 2 * len(CSV))])
def test_each_person_has_a_quota(client, records, monkeypatch, limit, value):
    monkeypatch.setattr(f"app.services.uploads.{limit}", value)
    owner, editor = person(client.app, "owner"), person(client.app, "editor", {1: "editor"})
    assert [send(owner, records, name).status_code for name in ("a.csv", "b.csv")] == [303, 303]
    age(client, "a.csv", 21)
    for refused in (
        send(owner, records),
        owner.post(f"{records}/imports/pasted", data={"pasted": CSV}),
    ):
        assert (refused.status_code, "try again in 3 hours" in words(refused)) == (422, True)
    assert "no room" in words(owner.post("/regions/files", files={"file": ("b.csv", BLOCKS)}))
    assert send(editor, records).status_code == 303
    age(client, "a.csv", 25)
    assert send(owner, records).status_code == 303

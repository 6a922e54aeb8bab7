import re
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from app.db.people import Attempt, Credential, Link
from app.db.tables import Base, now
from app.main import create_app
from app.services import links
from app.settings import Settings
from tests.cast import PASSWORD, browser, person, program
from tests.forms import complaint, fields, soup, words

NEWCOMER = {"name": "Newcomer", "email": "New@Deer.example", "password": PASSWORD}
LONG_AGO = now() - timedelta(days=60)


@pytest.fixture
def owner(client, estate):
    return person(client.app, "owner")


def sign_in(client, password=PASSWORD, email="owner@deer.example", at="/sign-in"):
    return client.post(at, data={"email": email, "password": password})


def invite(owner, estate, role="editor"):
    return owner.post(f"{estate}/invitations", json={"role": role}).json()["link"]


def backdate(app, table, **columns):
    with app.state.open_store() as db:
        db.execute(update(table).values(columns))
        db.commit()


def test_the_first_account_takes_the_estates_and_closes_the_door(client, estate):
    form = client.post("/accounts")
    assert "Glen Test" in words(client.post(str(form.url), data=NEWCOMER))
    assert client.get(f"{estate}/people").json()["items"][0]["role"] == "owner"
    client.post("/sign-out")
    assert client.get(estate).status_code == 401


@pytest.mark.parametrize("setting", [{"host": "0.0.0.0"}, {"proxies": "127.0.0.1"}])
def test_an_exposed_server_with_no_account_serves_only_its_link(tmp_path, queue, setting):
    app = create_app(Settings(data=tmp_path, **setting), queue)
    visitor = browser(app, "127.0.0.1", "http://localhost")
    statuses = [
        visitor.get(path).status_code
        for path in ("/healthz", "/", "/api/v1/estates", "/docs", "/join/guess")
    ]
    assert (statuses, visitor.post("/accounts").status_code) == ([200, 403, 403, 403, 404], 403)
    with app.state.open_store() as db:
        first, second = (f"/join/{links.issue(db, 'first')}" for _ in "12")
    assert visitor.post(first, data=NEWCOMER).status_code == 303
    assert visitor.get("/").status_code == 200
    assert browser(app).post(second, data=NEWCOMER | {"email": "b@c.d"}).status_code == 404


def test_signing_in_returns_to_the_page_asked_for_and_signing_out_ends_it(owner):
    visitor = browser(owner.app)
    asked = visitor.get("/estates/1/find?kind=stag_yield").headers["location"]
    reply = sign_in(visitor, email=" OWNER@deer.example", at=asked)
    assert reply.headers["location"] == "/estates/1/find?kind=stag_yield"
    assert re.search("HttpOnly.*SameSite=lax", reply.headers["set-cookie"])
    copied = browser(owner.app)
    copied.cookies.set("hindsight", visitor.cookies["hindsight"])
    visitor.post("/sign-out")
    assert copied.get("/api/v1/estates").status_code == 401


@pytest.mark.parametrize(
    "target",
    ["//other.example", "/%5Cother.example", "https://other.example", "/%09/other.example"],
)
def test_signing_in_never_leads_to_another_site(owner, target):
    assert sign_in(browser(owner.app), at=f"/sign-in?next={target}").headers["location"] == "/"


def test_a_wrong_password_and_an_unknown_account_get_the_same_answer(owner):
    wrong, unknown = (
        sign_in(browser(owner.app), "wrong"),
        sign_in(browser(owner.app), email="x@y.z"),
    )
    assert complaint(wrong, "password") == complaint(unknown, "password")


def test_wrong_passwords_are_limited_without_locking_the_owner_out_elsewhere(owner):
    guesser = browser(owner.app, "203.0.113.9")
    assert [sign_in(guesser, "wrong").status_code for _ in range(6)] == [422] * 5 + [429]
    assert sign_in(guesser).status_code == 429
    assert sign_in(browser(owner.app)).status_code == 303
    backdate(owner.app, Attempt, created_at=LONG_AGO)
    assert sign_in(guesser).status_code == 303


def test_an_invitation_survives_a_look_and_a_mistake_but_works_once(owner, estate):
    link, guest = invite(owner, estate), browser(owner.app)
    assert "as an editor" in words(guest.get(link))
    short = guest.post(link, data=NEWCOMER | {"password": "short"})
    assert ("10" in complaint(short, "password"), fields(short)["name"]) == (True, "Newcomer")
    assert "already an account" in words(
        guest.post(link, data=NEWCOMER | {"email": "owner@deer.example"})
    )
    guest.post(link, data=NEWCOMER)
    guest.put(f"{estate}/culls/2021", json={"stags": 1}).raise_for_status()
    assert owner.get(f"{estate}/history").json()["items"][0]["who"] == "Newcomer"
    assert browser(owner.app).get(link).status_code == 404


def test_an_invitation_joins_an_existing_account_and_never_demotes(owner, estate):
    neighbour = person(owner.app, "neighbour")
    for client in (neighbour, owner):
        client.post(invite(owner, estate, "viewer"))
    assert [each["role"] for each in owner.get(f"{estate}/people").json()["items"]] == [
        "owner",
        "viewer",
    ]


def test_links_and_sign_ins_expire(owner, estate):
    link = invite(owner, estate)
    for table in (Link, Credential):
        backdate(owner.app, table, expires_at=LONG_AGO)
    assert (owner.get(link).status_code, owner.get(estate).status_code) == (404, 401)


def test_an_owner_who_is_removed_cannot_return_by_their_own_invitation(owner, estate):
    other = person(owner.app, "other", {1: "owner"})
    link = invite(other, estate, "owner")
    owner.delete(f"{estate}/people/{other.user_id}")
    assert (other.post(link).status_code, other.get(estate).status_code) == (404, 404)


def test_an_estate_keeps_its_last_owner(owner, estate):
    own = f"{estate}/people/{owner.user_id}"
    assert (owner.delete(own).status_code, owner.put(own, json={"role": "viewer"}).status_code) == (
        409,
        409,
    )


def test_each_person_lists_only_their_own_estates(owner):
    other = person(owner.app, "other")
    other.post("/api/v1/demo")
    assert [each["id"] for each in other.get("/api/v1/estates").json()["items"]] == [2]
    assert "Caithness and Sutherland" not in words(owner.get("/"), "ul.glances")


def test_a_token_is_shown_once_stored_hashed_and_revocable(owner, estate):
    secret = soup(owner.post("/account/tokens", data={"name": "mine"})).select_one("#secret")[
        "value"
    ]
    script = browser(owner.app)
    script.headers["authorization"] = f"Bearer {secret}"
    assert (script.get(estate).status_code, script.get("/").status_code) == (200, 303)
    with owner.app.state.open_store() as db:
        stored = str([db.execute(select(table)).all() for table in Base.metadata.sorted_tables])
    for text in (stored, owner.get("/account").text, owner.get("/api/v1/tokens").text):
        assert not any(word in text for word in (secret, PASSWORD, owner.cookies["hindsight"]))
    assert "$argon2id$" in stored
    token = f"/api/v1/tokens/{owner.get('/api/v1/tokens').json()['items'][0]['id']}"
    assert person(owner.app, "other").delete(token).status_code == 404
    owner.delete(token)
    assert script.get(estate).status_code == 401


def test_a_new_password_needs_the_old_and_signs_other_browsers_out(owner, estate):
    laptop, script = browser(owner.app), program(owner)
    sign_in(laptop)
    change = {"current": PASSWORD, "password": "rowan and juniper"}
    assert "do not match" in complaint(
        laptop.post("/account/password", data=change | {"current": "x"}), "current"
    )
    laptop.post("/account/password", data=change)
    assert [each.get(estate).status_code for each in (laptop, script, owner)] == [200, 200, 401]
    assert sign_in(browser(owner.app), "rowan and juniper").status_code == 303


@pytest.mark.parametrize(("peer", "secure"), [("192.0.2.10", True), ("192.0.2.99", False)])
def test_forwarded_headers_are_believed_only_from_the_named_proxy(tmp_path, queue, peer, secure):
    app = create_app(Settings(data=tmp_path, proxies="192.0.2.10"), queue)
    person(app, "owner")
    visitor = browser(app, peer)
    visitor.headers.update({"x-forwarded-proto": "https", "origin": "https://deer.example"})
    reply = sign_in(visitor)
    assert reply.status_code == (303 if secure else 403)
    assert bool(re.match("__Host-.*Secure", reply.headers.get("set-cookie", ""))) == secure
    assert ("strict-transport-security" in reply.headers) == secure


def test_behind_a_proxy_one_guesser_does_not_lock_out_everyone_and_links_are_public(
    tmp_path, queue
):
    app = create_app(
        Settings(data=tmp_path, proxies="192.0.2.10", public_url="https://deer.example/"), queue
    )
    person(app, "owner")
    guesser, owner = (browser(app, "192.0.2.10", "https://inside") for _ in "12")
    guesser.headers["x-forwarded-for"], owner.headers["x-forwarded-for"] = (
        "203.0.113.9",
        "203.0.113.10",
    )
    assert [sign_in(guesser, "wrong").status_code for _ in range(6)][-1] == 429
    owner.headers["origin"] = "https://deer.example"
    sign_in(owner)
    owner.post("/api/v1/demo")
    assert invite(owner, "/api/v1/estates/1").startswith("https://deer.example/join/")

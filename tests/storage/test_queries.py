"""What a page costs the database must not depend on how much is stored."""

import pytest
from sqlalchemy import Engine, event

from simcore.calibration import filter as particle_filter
from tests.cast import person

PAGES = ("", "/herd", "/records", "/history", "/plans", "/settings", "/people", "/group")
CALLS = ("", "/records", "/counts", "/culls", "/history", "/calibrations", "/scenarios")


def add_years(owner, estate_id, years):
    for year in years:
        estate = f"/api/v1/estates/{estate_id}"
        owner.post(f"{estate}/counts", json={"year": year, "total": 400}).raise_for_status()
        owner.put(f"{estate}/culls/{year}", json={"total": 70}).raise_for_status()


def add_member(owner, years):
    made = owner.post("/api/v1/estates", json={"name": "Glen", "area_km2": 40}).json()["id"]
    add_years(owner, made, years)
    return made


def queries_for(owner, address):
    owner.get(address)  # The first visit may have answers to work out and store.
    asked = []

    def note(*_):
        asked.append(1)

    event.listen(Engine, "before_cursor_execute", note)
    try:
        assert "Learning from" not in owner.get(address).raise_for_status().text
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    return len(asked)


@pytest.mark.slow
def test_no_pages_queries_grow_with_the_estates_or_the_years(client, queue, monkeypatch):
    monkeypatch.setattr(particle_filter, "PARTICLES", 100)
    monkeypatch.setattr("simcore.calibration.DEFAULT_SIMULATIONS", 100)
    owner = person(client.app, "owner")
    member = add_member(owner, range(2020, 2022))
    group = owner.post(f"/api/v1/estates/{member}/groups", json={"name": "Group"}).json()["id"]

    def admit():
        joining = {"estate_id": add_member(owner, range(2017, 2022))}
        owner.post(f"/api/v1/estates/{group}/members", json=joining).raise_for_status()

    admit()  # A lone member's page would have no other records to read.
    addresses = ["/", "/api/v1/estates"]
    for each in (member, group):
        addresses += [f"/estates/{each}{page}" for page in PAGES]
        addresses += [f"/api/v1/estates/{each}{call}" for call in CALLS]

    queue.drain()
    few = {address: queries_for(owner, address) for address in addresses}
    add_years(owner, member, range(2012, 2020))
    for _ in range(3):
        admit()
    queue.drain()
    assert min(few.values()) > 0
    assert {address: queries_for(owner, address) for address in addresses} == few

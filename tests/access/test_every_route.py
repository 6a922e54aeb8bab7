"""Every route, tried by everyone. A new route fails here until it is listed."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from app.db.people import Membership
from simcore.calibration import filter as particle_filter
from tests.cast import browser, person, program
from tests.given import CSV

# Who may use each route, from least to most. "~" is an estate, and "{}" any other part of a path.
LEVELS = {
    "anyone": """
        GET /healthz, HEAD /healthz, GET /docs, GET /openapi.json, HEAD /openapi.json,
        GET /sign-in, POST /sign-in, GET /join/{}, POST /join/{}
    """,
    "signed in": """
        GET /, GET /estates/new, GET /template.{}, POST /accounts, POST /sign-out,
        GET /account, POST /account/password, POST /account/tokens, POST /account/tokens/{}/revoke,
        GET /groups/new, POST /groups, POST /demo, POST /demo/group,
        POST /estates, POST /estate-files,
        GET /api/v1/estates, GET /api/v1/template.{}, GET /api/v1/tokens,
        GET /explore, GET /explore/{}, POST /explore/{}, POST /explore/{}/preview,
        GET /explore/{}/saved/{}, POST /explore/{}/saved/{},
        GET /explore/{}/saved/{}/delete, POST /explore/{}/saved/{}/delete,
        GET /api/v1/models, GET /api/v1/models/{}, POST /api/v1/models/{}/projections,
        POST /api/v1/models/{}/projection.{}, POST /api/v1/models/{}/runs,
        POST /api/v1/models/{}/comparisons, POST /api/v1/models/{}/sensitivities,
        POST /api/v1/models/{}/lasting-yields, POST /api/v1/models/{}/yield-surfaces,
        POST /api/v1/models/{}/target-culls, POST /api/v1/models/{}/cheapest-imports,
        GET /api/v1/models/{}/scenarios, GET /api/v1/models/{}/scenarios/{},
        GET /regions, GET /regions/calendar, POST /regions/files, POST /regions/fits/{}/cancel,
        GET /regions/progress/regional_fits/{}, POST /api/v1/block-previews,
        GET /api/v1/regional-fits, POST /api/v1/regional-fits, GET /api/v1/regional-fits/{},
        POST /api/v1/regional-fits/{}/cancel, POST /api/v1/counting-calendars
    """,
    "signed in, writing": """
        POST /api/v1/estates, POST /api/v1/demo, POST /api/v1/imports, POST /api/v1/estate-files,
        POST /api/v1/tokens, DELETE /api/v1/tokens/{},
        POST /api/v1/models/{}/scenarios, PUT /api/v1/models/{}/scenarios/{},
        DELETE /api/v1/models/{}/scenarios/{}
    """,
    "viewer": """
        GET ~/log, GET ~/log.webmanifest, GET ~/log/{}/{}, GET ~/larder, GET ~/return,
        GET /api/v1~/carcasses, GET /api/v1~/carcasses/{}, GET /api/v1~/carcasses.{},
        GET /api/v1~/outings, GET /api/v1~/outings/{}, GET /api/v1~/outings.{},
        GET /api/v1~/stalking, GET /api/v1~/returns/{}, GET /api/v1~/returns/{}.{},
        GET /api/v1~/species, GET ~/group/plan, GET ~/group/plans/{}, GET ~/group/compare,
        GET ~/group/plans/{}/paper.pdf, GET ~/group/marches, GET /api/v1~/marches,
        POST /api/v1~/joint-plans, GET /api/v1~/saved-joint-plans, GET /api/v1~/group/showing,
        GET /api/v1~/saved-joint-plans/{}/paper.pdf,
        GET ~/records/{}, GET /api/v1~/observations, GET /api/v1~/observations/{},
        GET ~, GET ~/herd, GET ~/records, GET ~/history, GET ~/culls/{}/ages, GET ~/settings,
        GET ~/plans, GET ~/plans/{}, POST ~/plans/preview, GET ~/find, GET ~/progress/{}/{},
        GET ~/compare, GET ~/yield, GET ~/prices, GET ~/plans/{}/weigh,
        GET ~/plans/{}/weigh/stress/{}, GET ~/plans/{}/weigh/matters,
        GET ~/plans/{}/weigh/counting, GET ~/plans/{}/weigh/runs,
        GET ~/records.{}, GET ~/estimates.{}, GET ~/plans/{}/projection.{},
        GET ~/plans/{}/sums.xlsx, GET /api/v1~/scenarios/{}/sums.xlsx,
        GET ~/plans/{}/plan.pdf, GET ~/estate.json, GET ~/people, POST ~/people/leave, GET ~/group,
        GET /api/v1~, GET /api/v1~/records, GET /api/v1~/history, POST /api/v1~/import-previews,
        GET /api/v1~/counts, GET /api/v1~/counts/{}, GET /api/v1~/culls, GET /api/v1~/culls/{},
        GET ~/surveys, GET ~/surveys/transects/{}, GET ~/surveys/costs, GET ~/surveys/trend,
        GET /api/v1~/transect-surveys, GET /api/v1~/transect-surveys/{}, GET /api/v1~/trend,
        GET /api/v1~/count-prices, POST /api/v1~/count-costs,
        GET /api/v1~/calibrations, GET /api/v1~/calibrations/{}, POST /api/v1~/projections,
        GET /api/v1~/scenarios, GET /api/v1~/scenarios/{}, GET /api/v1~/scenarios/{}/projection,
        POST /api/v1~/find, GET /api/v1~/advice, GET /api/v1~/prices, POST /api/v1~/comparisons,
        POST /api/v1~/stress-tests, POST /api/v1~/sensitivities, POST /api/v1~/count-intervals,
        POST /api/v1~/lasting-yields, POST /api/v1~/runs,
        GET /api/v1~/records.{}, GET /api/v1~/estimates.{}, GET /api/v1~/estate.json,
        GET /api/v1~/scenarios/{}/projection.{}, GET /api/v1~/scenarios/{}/plan.pdf,
        GET ~/habitat, GET /api/v1~/habitat, GET /api/v1~/grazing, POST /api/v1~/grazing,
        GET /api/v1~/people, GET /api/v1~/group, GET /api/v1~/share, GET /api/v1~/members,
        GET /api/v1~/sharing, GET /api/v1~/shares,
        GET /api/v1~/studies, POST /api/v1~/studies/{}/cancel, POST ~/studies/{}/cancel
    """,
    "editor": """
        POST ~/log/{}, POST ~/log/{}/{}, POST ~/larder, POST ~/return, POST ~/culls/{}/close,
        POST /api/v1~/carcasses, PUT /api/v1~/carcasses/{}, DELETE /api/v1~/carcasses/{},
        POST /api/v1~/outings, PUT /api/v1~/outings/{}, DELETE /api/v1~/outings/{},
        PUT /api/v1~/stalking, POST ~/group/plan, POST ~/group/plans/{}, POST ~/group/marches,
        POST ~/group/boundaries, PUT /api/v1~/marches, POST /api/v1~/boundaries,
        POST /api/v1~/saved-joint-plans, DELETE /api/v1~/saved-joint-plans/{},
        POST ~/habitat/plots, POST /api/v1~/habitat/plots,
        PUT /api/v1~/joint-adoption, DELETE /api/v1~/joint-adoption,
        POST ~/records/{}, POST /api/v1~/observations, PUT /api/v1~/observations/{},
        DELETE /api/v1~/observations/{},
        POST ~/calibrations, POST ~/records, POST ~/history/{}/undo, POST ~/culls/{}/ages,
        POST ~/imports, POST ~/imports/pasted, GET ~/imports/{}, POST ~/imports/{},
        POST ~/plans, POST ~/plans/{}, POST ~/plans/{}/adopt, POST ~/plans/{}/drop,
        GET ~/plans/{}/delete, POST ~/plans/{}/delete, POST ~/find, POST ~/settings, POST ~/prices,
        GET ~/habitat/delete, POST ~/habitat/delete,
        POST ~/habitat, PUT /api/v1~/habitat, DELETE /api/v1~/habitat,
        POST ~/group/so-far, POST ~/group/sharing,
        PUT /api/v1~, PATCH /api/v1~, POST /api/v1~/history/{}/undo, POST /api/v1~/imports,
        POST /api/v1~/counts, PUT /api/v1~/counts/{}, DELETE /api/v1~/counts/{},
        POST /api/v1~/culls, PUT /api/v1~/culls/{}, DELETE /api/v1~/culls/{},
        POST ~/calibrations/{}/cancel, POST /api/v1~/calibrations/{}/cancel,
        POST ~/surveys/transects, POST ~/surveys/transects/{}, POST ~/surveys/transects/{}/count,
        POST ~/surveys/transects/{}/delete, POST ~/surveys/costs, PUT /api/v1~/count-prices,
        POST /api/v1~/transect-surveys, PUT /api/v1~/transect-surveys/{},
        DELETE /api/v1~/transect-surveys/{}, POST /api/v1~/transect-surveys/{}/count,
        POST /api/v1~/calibrations, DELETE /api/v1~/calibrations/{},
        POST /api/v1~/scenarios, PUT /api/v1~/scenarios/{}, PATCH /api/v1~/scenarios/{},
        DELETE /api/v1~/scenarios/{}, POST /api/v1~/scenarios/{}/copies, POST /api/v1~/goals,
        PUT /api/v1~/adoption, DELETE /api/v1~/adoption, PUT /api/v1~/prices,
        PUT /api/v1~/share/so-far, PUT /api/v1~/sharing
    """,
    "owner": """
        POST ~/species, POST /api/v1~/species,
        POST ~/group/showing, PUT /api/v1~/group/showing,
        GET ~/delete, POST ~/delete, POST ~/people/invitations,
        POST ~/people/invitations/{}/withdraw, POST ~/people/{},
        POST ~/group/form, POST ~/group/join, POST ~/group/leave, POST ~/group/codes,
        POST ~/group/members, POST ~/group/members/{}/remove,
        DELETE /api/v1~, PUT /api/v1~/people/{}, DELETE /api/v1~/people/{},
        GET /api/v1~/invitations, POST /api/v1~/invitations, DELETE /api/v1~/invitations/{},
        POST /api/v1~/groups, PUT /api/v1~/group, DELETE /api/v1~/group, POST /api/v1~/members,
        POST /api/v1~/member-codes, DELETE /api/v1~/members/{}
    """,
}
LEVEL_OF = {route.strip(): level for level, routes in LEVELS.items() for route in routes.split(",")}
ROLES = ["viewer", "editor", "owner"]
PARTS = {"year": 2019, "suffix": "csv", "kind": "calibrations", "sort": "sample", "book": "outings"}


def routes(app):
    for route in iter_route_contexts(app.routes):
        short = re.sub(r"{\w+}", "{}", route.path.replace("/estates/{estate_id}", "~"))
        yield from ((f"{method} {short}", method, route.path) for method in route.methods or ())


def test_every_route_is_listed(client):
    assert {name for name, _, _ in routes(client.app)} == set(LEVEL_OF)


def outcome(reply):
    if reply.status_code == 401 or reply.headers.get("location", "").startswith("/sign-in"):
        return "sent to sign in"
    if reply.status_code == 404 and "There is no estate" in reply.text:
        return "not found"
    return "forbidden" if reply.status_code == 403 else "let in"


def expected(who, level):
    if level == "anyone":
        return "let in"
    if who == "nobody":
        return "sent to sign in"
    if level not in ROLES:
        return (
            "forbidden" if (who, level) == ("read-only token", "signed in, writing") else "let in"
        )
    if who == "outsider":
        return "not found"
    rank = ROLES.index("viewer" if who == "read-only token" else who)
    return "let in" if rank >= ROLES.index(level) else "forbidden"


@pytest.mark.slow
def test_every_route_lets_in_exactly_those_it_should(client, monkeypatch):
    monkeypatch.setattr(particle_filter, "PARTICLES", 100)
    monkeypatch.setattr("simcore.calibration.DEFAULT_SIMULATIONS", 100)
    cast = {who: person(client.app, who) for who in ("outsider", *ROLES)}
    owner, spare = cast["owner"], person(client.app, "spare")
    cast = {"nobody": browser(client.app), "read-only token": program(owner, read_only=True)} | cast

    def new_estate():
        made = owner.post("/api/v1/estates", json={"name": "Glen", "area_km2": 40}).json()["id"]
        estate = f"/api/v1/estates/{made}"
        owner.post(f"{estate}/imports", files={"file": ("glen.csv", CSV)})
        with client.app.state.open_store() as db:
            for each, role in (
                (cast["viewer"], "viewer"),
                (cast["editor"], "editor"),
                (spare, "viewer"),
            ):
                db.add(Membership(estate_id=made, user_id=each.user_id, role=role))
            db.commit()
        plan = owner.post(f"{estate}/scenarios", json={"years": 2}).json()["id"]
        return PARTS | {"estate_id": made, "scenario_id": plan, "user_id": spare.user_id}

    wrong, parts = [], new_estate()
    # Signing out comes last, since it ends the cast's sign-ins.
    for name, method, path in sorted(routes(client.app), key=lambda r: r[0] == "POST /sign-out"):
        for who, visitor in cast.items():
            if who == "read-only token" and "/api/" not in path:
                continue
            address = re.sub(r"{(\w+)}", lambda part, at=parts: str(at.get(part[1], 99999)), path)
            body = {"data": {"action": "save"}} if method == "POST" and "/api/" not in path else {}
            reply = visitor.request(method, address, **body)
            got = (
                "let in" if (name, who != "nobody") == ("POST /sign-out", True) else outcome(reply)
            )
            if got != expected(who, LEVEL_OF[name]):
                wrong.append(f"{name}: {who} was {got}")
            if got == "let in" and re.search("DELETE .*~|POST ~.*(delete|leave)", name):
                parts = new_estate()
    assert wrong == []

"""The Group tab: a group's members and shares, or an estate's place in its group."""

from typing import Any

from fastapi import APIRouter, Request, Response

from app.access.dependencies import Database, EditableEstate, Id, OwnedEstate, VisibleEstate
from app.db.tables import Estate
from app.pages.forms import Form, Posted
from app.pages.rendering import render, see
from app.services import groups, joint_plans, privacy, shares, versions
from app.services.inputs import as_members, members_of, model_of
from app.services.store import Store
from simcore import InputError
from simcore.classes import KINDS
from simcore.records.pooling import gaps

router = APIRouter(prefix="/estates/{estate_id}/group")


@router.get("")
def show(request: Request, estate: VisibleEstate, db: Database) -> Response:
    return _page(request, db, estate, Form())


@router.post("/form")
def form_one(request: Request, estate: OwnedEstate, form: Posted, db: Database) -> Response:
    with form.checking():
        return _back(groups.form(db, [estate], form["name"]))
    return _page(request, db, estate, form)


@router.post("/join")
def join(request: Request, estate: OwnedEstate, form: Posted, db: Database) -> Response:
    with form.checking():
        groups.join(db, estate, form["code"], bool(form["shows_its_herd"]))
        return _back(estate)
    return _page(request, db, estate, form)


@router.post("/showing")
def show_its_herd(estate: OwnedEstate, form: Posted, db: Database) -> Response:
    groups.show_its_herd(db, estate, bool(form["shows_its_herd"]))
    return _back(estate)


@router.post("/leave")
def leave(estate: OwnedEstate, db: Database) -> Response:
    groups.part(db, groups.group_of(db, estate), estate.id)
    return _back(estate)


@router.post("/so-far")
def report(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    with form.checking():
        typed = {name: form.number(name) or 0 for name in ("year", *KINDS)}
        shares.report(db, estate, shares.SoFar.model_validate(typed))
        return _back(estate)
    return _page(request, db, estate, form)


@router.post("/codes")
def invite(request: Request, estate: OwnedEstate, db: Database) -> Response:
    response = _page(request, db, estate, Form(), groups.invite(db, estate))
    response.headers["Cache-Control"] = "no-store"
    return response


@router.post("/members")
def add_own(request: Request, estate: OwnedEstate, form: Posted, db: Database) -> Response:
    with form.checking():
        if not form["member"].isdecimal() or len(form["member"]) > 9:
            raise InputError("Choose an estate", "member")
        groups.add_own(db, estate, int(form["member"]))
        return _back(estate)
    return _page(request, db, estate, form)


@router.post("/members/{member_id}/remove")
def remove(estate: OwnedEstate, member_id: Id, db: Database) -> Response:
    groups.part(db, estate, member_id)
    return _back(estate)


@router.post("/sharing")
def agree(request: Request, estate: EditableEstate, form: Posted, db: Database) -> Response:
    with form.checking(), form.unless_changed(shares.agreement_of(db, estate)) as etag:
        agreed = {at: n for at in form.rows("agreed") if (n := form.number(f"agreed.{at}"))}
        agreement = shares.Agreement.model_validate({"by": form["by"], "agreed": agreed})
        shares.agree(db, estate, agreement, etag)
        return _back(estate)
    return _page(request, db, estate, form)


def _back(estate: Estate) -> Response:
    return see(f"/estates/{estate.id}/group")


def _page(request: Request, db: Store, estate: Estate, form: Form, code: str = "") -> Response:
    context: dict[str, Any] = {"estate": estate, "form": form, "shares": [], "why_not": ""}
    group = estate if estate.sharing else groups.group_of(db, estate)
    if group is None:
        return render(request, "groups/none.html", form.status, **context)
    context["joint"] = joint_plans.adopted(db, group)
    try:
        own = group is not estate
        context["shares"] = [shares.own_share(db, estate)] if own else shares.this_season(db, group)
    except InputError as error:
        context["why_not"] = error.message
    if group is not estate:
        shown = context["shares"][0].shot.model_dump() if context["shares"] else {}
        shown["shows_its_herd"] = "on" * groups.shows_its_herd(db, estate)
        form.typed = Form.showing(shown).typed | form.typed
        return render(request, "groups/member.html", form.status, group=group, **context)

    members, agreement = members_of(db, group), shares.agreement_of(db, group)
    shown = {"by": agreement.by, "version": versions.of(agreement)}
    shown |= {f"agreed.{at}": n for at, n in agreement.agreed.items()}
    form.typed = Form.showing(shown).typed | form.typed
    species = model_of(group).species
    others = {e.id: e.name for e in groups.ungrouped(db) if model_of(e).species == species}
    context |= {"members": members, "others": others, "gaps": gaps(as_members(db, members))}
    context["hidden"] = privacy.hidden_among(db, members)
    return render(request, "groups/group.html", form.status, code=code, **context)

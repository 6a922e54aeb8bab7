from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from app.access.dependencies import Database, EditableEstate, Id, OwnedEstate, VisibleEstate
from app.api.estates import SavedEstate
from app.api.paging import Page, Paging
from app.api.versions import IfMatch, tagged
from app.services import groups, shares
from app.services.errors import NotFound
from app.services.inputs import members_of
from app.services.shares import Agreement, Share, SoFar
from simcore.base.fields import Input, Name, RowId

router = APIRouter(prefix="/estates/{estate_id}", tags=["Groups"])

_ON_JOINING = """\
The group's people see its totals, the years that this estate has not recorded, and its name, area,
share and tally while a season is open. They are not shown its own counts and whole culls, but
**totals can give them away**:

- Anyone who notes the totals before and after it joins, leaves or changes a figure can subtract.
  The group's owner can bring that about, by adding or removing members.
- Anyone who knows the other members' figures can subtract those, as in a group of two.
- Ages, and milk and yeld hinds, are passed on even if only this estate records them.
- Another member can tell roughly how many deer the rest have from its own share.
- The group's estimate is the sum of its members', and a joint plan's is too.
- Plans that the group has saved, and files that were downloaded, stay after it leaves.
"""


class Naming(Input):
    name: Name


class Code(Input):
    code: str = Field(description="Admits one estate, within a week")


class Showing(Input):
    shows_its_herd: bool = Field(
        False, description="Whether the group may see its estimate, aim and cull in joint plans"
    )


class Joining(Code, Showing):
    pass


class Adding(Input):
    estate_id: RowId


class Named(BaseModel):
    id: int
    name: str


@router.post(
    "/groups",
    status_code=201,
    description="This estate becomes its first member. The group is an estate, with an address of "
    f"its own.\n\n{_ON_JOINING}",
)
def form_a_group(estate: OwnedEstate, naming: Naming, db: Database) -> SavedEstate:
    return SavedEstate.of(groups.form(db, [estate], naming.name))


@router.get("/group")
def get_its_group(estate: VisibleEstate, db: Database) -> Named:
    if (group := groups.group_of(db, estate)) is None:
        raise NotFound("This estate is not in a group")
    return Named(id=group.id, name=group.name)


@router.put("/group", description=_ON_JOINING)
def join_a_group(estate: OwnedEstate, code: Joining, db: Database) -> Named:
    group = groups.join(db, estate, code.code, code.shows_its_herd)
    return Named(id=group.id, name=group.name)


@router.get("/group/showing")
def get_what_the_group_sees(estate: VisibleEstate, db: Database) -> Showing:
    return Showing(shows_its_herd=groups.shows_its_herd(db, estate))


@router.put("/group/showing")
def set_what_the_group_sees(estate: OwnedEstate, showing: Showing, db: Database) -> Showing:
    groups.show_its_herd(db, estate, showing.shows_its_herd)
    return showing


@router.delete("/group", status_code=204)
def leave_the_group(estate: OwnedEstate, db: Database) -> None:
    groups.part(db, groups.group_of(db, estate), estate.id)


@router.get("/share")
def get_its_share(estate: VisibleEstate, db: Database) -> Share:
    """This member's part of its group's cull this season."""
    return shares.own_share(db, estate)


@router.put("/share/so-far")
def report_progress(estate: EditableEstate, so_far: SoFar, db: Database) -> SoFar:
    shares.report(db, estate, so_far)
    return so_far


@router.get("/members")
def list_members(estate: VisibleEstate, window: Paging, db: Database) -> Page[Named]:
    return window.slice([Named(id=each.id, name=each.name) for each in members_of(db, estate)])


@router.post("/members", status_code=201, description=_ON_JOINING)
def add_ones_own_estate(estate: OwnedEstate, adding: Adding, db: Database) -> Adding:
    groups.add_own(db, estate, adding.estate_id)
    return adding


@router.post("/member-codes", status_code=201)
def invite_an_estate(estate: OwnedEstate, db: Database) -> Code:
    """Its owner joins by putting this code to their own estate's `group`."""
    return Code(code=groups.invite(db, estate))


@router.delete("/members/{member_id}", status_code=204)
def remove_a_member(estate: OwnedEstate, member_id: Id, db: Database) -> None:
    groups.part(db, estate, member_id)


@router.get("/sharing")
def get_how_the_cull_is_shared(estate: VisibleEstate, db: Database, reply: Response) -> Agreement:
    return tagged(reply, shares.agreement_of(db, estate))


@router.put("/sharing")
def set_how_the_cull_is_shared(
    estate: EditableEstate, agreement: Agreement, etag: IfMatch, db: Database, reply: Response
) -> Agreement:
    shares.agree(db, estate, agreement, etag)
    return tagged(reply, shares.agreement_of(db, estate))


@router.get("/shares")
def list_every_members_share(estate: VisibleEstate, window: Paging, db: Database) -> Page[Share]:
    """When sharing by count, the members on which you have no role come together as one row."""
    return window.slice(shares.this_season(db, estate))

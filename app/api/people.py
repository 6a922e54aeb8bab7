from datetime import datetime

from fastapi import APIRouter, Request
from pydantic import BaseModel, Field

from app.access.callers import origin_of
from app.access.dependencies import (
    Database,
    Id,
    OwnedEstate,
    SignedIn,
    VisibleEstate,
    Writable,
    require,
)
from app.api.paging import Page, Paging
from app.db.people import Credential
from app.db.tables import Role
from app.services import credentials, links, members
from app.services.credentials import TokenRequest
from simcore.base.fields import Input

router = APIRouter(tags=["People"])


class Granting(Input):
    role: Role


class Person(BaseModel):
    id: int
    name: str
    email: str
    role: Role


class Invitation(BaseModel):
    id: int
    role: Role
    expires_at: datetime
    link: str | None = Field(None, description="Given only when it is made")


class Token(BaseModel):
    id: int
    name: str = Field(validation_alias="token_name")
    read_only: bool
    created_at: datetime
    secret: str | None = Field(None, description="Given only when it is made")

    @classmethod
    def of(cls, row: Credential) -> "Token":
        return cls.model_validate(row, from_attributes=True)


@router.get("/estates/{estate_id}/people")
def list_people(estate: VisibleEstate, window: Paging, db: Database) -> Page[Person]:
    people = members.of(db, estate)
    return window.slice([Person(id=u.id, name=u.name, email=u.email, role=r) for u, r in people])


@router.put("/estates/{estate_id}/people/{user_id}")
def change_a_role(estate: OwnedEstate, user_id: Id, granting: Granting, db: Database) -> Granting:
    members.change(db, estate, user_id, granting.role)
    return granting


@router.delete("/estates/{estate_id}/people/{user_id}", status_code=204)
def remove_a_person(request: Request, estate: VisibleEstate, user_id: Id, db: Writable) -> None:
    """An owner can remove anyone, and anyone can leave."""
    if not db.user or user_id != db.user.id:
        require(request, "owner")
    members.change(db, estate, user_id, None)


@router.get("/estates/{estate_id}/invitations")
def list_invitations(estate: OwnedEstate, window: Paging, db: Database) -> Page[Invitation]:
    waiting = links.invitations(db, estate)
    return window.slice([Invitation.model_validate(link, from_attributes=True) for link in waiting])


@router.post("/estates/{estate_id}/invitations", status_code=201)
def invite(
    request: Request, estate: OwnedEstate, user: SignedIn, granting: Granting, db: Database
) -> Invitation:
    """A link that gives this role to whoever follows it first, within a week."""
    secret = links.issue(db, "invitation", user, estate, granting.role)
    made = Invitation.model_validate(links.find(db, secret), from_attributes=True)
    return made.model_copy(update={"link": links.address(origin_of(request), secret)})


@router.delete("/estates/{estate_id}/invitations/{invitation_id}", status_code=204)
def withdraw_an_invitation(estate: OwnedEstate, invitation_id: Id, db: Database) -> None:
    links.withdraw(db, estate, invitation_id)


@router.get("/tokens")
def list_tokens(user: SignedIn, window: Paging, db: Database) -> Page[Token]:
    rows, total = credentials.tokens_of(db, user, window.limit, window.offset)
    return window.page(map(Token.of, rows), total)


@router.post("/tokens", status_code=201)
def make_a_token(user: SignedIn, asked: TokenRequest, db: Writable) -> Token:
    row, secret = credentials.make_token(db, user, asked)
    return Token.of(row).model_copy(update={"secret": secret})


@router.delete("/tokens/{token_id}", status_code=204)
def revoke_a_token(user: SignedIn, token_id: Id, db: Writable) -> None:
    credentials.revoke_token(db, user, token_id)

"""`hindsight user`: accounts, for whoever looks after the server."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option, Typer, echo

from app.cli.database import Data, opened, settings_with

if TYPE_CHECKING:
    from app.services.store import Store

app = Typer(help="Add, list and remove accounts, and reset passwords.", no_args_is_help=True)


@contextmanager
def _opened(data: Path | None) -> Iterator[tuple["Store", str]]:
    """The database, and the start of any link."""
    from app.services.store import store_opener

    settings = settings_with(data=data)
    # A server or a worker finds any job that is stored, so none needs queueing from here.
    with opened(settings) as engine, store_opener(engine, lambda job: None)() as db:
        yield db, settings.origin


@app.command()
def add(
    email: str,
    name: Annotated[str | None, Option(help="As others will see it.")] = None,
    data: Data = None,
) -> None:
    """Make an account, and print a link that sets its password."""
    from app.services import accounts, links

    with _opened(data) as (db, origin):
        user = accounts.add(db, accounts.Person(email=email, name=name or email), None)
        echo(links.address(origin, links.issue(db, "reset", user)))


@app.command()
def reset(email: str, data: Data = None) -> None:
    """Print a link that sets a new password, and revokes the account's sign-ins and tokens."""
    from app.services import accounts, links

    with _opened(data) as (db, origin):
        echo(links.address(origin, links.issue(db, "reset", accounts.by_email(db, email))))


@app.command("list")
def list_accounts(data: Data = None) -> None:
    """Print each account's email address and name."""
    from app.services import accounts
    from simcore.base.plain_text import plain_text

    with _opened(data) as (db, _):
        for user in accounts.everyone(db):
            echo(plain_text(f"{user.email}\t{user.name}"))


@app.command()
def grant(
    email: str,
    estate: Annotated[int, Argument(min=1, max=2**31 - 1, help="The number in its address.")],
    role: Literal["viewer", "editor", "owner"],
    data: Data = None,
) -> None:
    """Give an account a role on an estate."""
    from app.services import accounts, estates, members

    with _opened(data) as (db, _):
        members.grant(db, estates.find(db, estate)[0], accounts.by_email(db, email).id, role)


@app.command()
def remove(email: str, data: Data = None) -> None:
    """Delete an account, unless it is some estate's only owner."""
    from app.services import accounts, members

    with _opened(data) as (db, _):
        members.remove_account(db, accounts.by_email(db, email))

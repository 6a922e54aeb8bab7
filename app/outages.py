"""What a reply says when the storage fails: the cause, and whether the change was saved."""

from starlette.types import ASGIApp, Receive, Scope, Send

from app.db.faults import UNREACHABLE, cause_of
from app.services import receipts


class Receipts:
    """Gives each request a receipt."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # Never reset, since the reply to an unexpected fault is made after this has returned.
        receipts.current.set(receipts.Receipt())
        await self.app(scope, receive, send)


def explain(error: Exception, method: str) -> str:
    receipt = receipts.current.get() or receipts.Receipt()
    cause = cause_of(error) or UNREACHABLE
    if receipt.committing and cause == UNREACHABLE:
        return f"{cause}. Your change may have been saved, so look before you try again"
    if receipt.saved:
        return f"{cause}. Your change was saved, but what follows from it could not be finished"
    outcome = "" if method in ("GET", "HEAD") else " Nothing was saved."
    when = "in a moment" if cause == UNREACHABLE else "once that has been put right"
    return f"{cause}.{outcome} Try again {when}"

"""Refusals that are about what is stored, and not about the input alone."""

from simcore.errors import InputError


class NotFound(InputError):
    pass


class Conflict(InputError):
    pass


class Forbidden(InputError):
    pass


class TooManyTries(InputError):
    pass


class Withheld(InputError):
    """The records cannot support any advice."""


class NoRoom(InputError):
    """The disk is full."""


STATUSES = {Forbidden: 403, NotFound: 404, Conflict: 409, TooManyTries: 429, NoRoom: 503}

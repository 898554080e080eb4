"""Failures that are explained to a person instead of shown as a traceback."""

from typing import NamedTuple


class GatewayError(Exception):
    """The message names the cause."""


class ConfigurationError(GatewayError):
    """The settings, the profile or the database's version stop the gateway from running."""


class UnavailableError(GatewayError):
    """The database is locked, full or out of reach. Trying again later may work."""


class LostLeadershipError(GatewayError):
    """Another process has taken the lead."""


class NotFoundError(GatewayError):
    """Nothing has that identifier."""


class ForbiddenError(GatewayError):
    """The caller is known, but may not do this."""


class ConflictError(GatewayError):
    """The request is well formed, but the present state does not allow it."""


class StaleFormError(ConflictError):
    def __init__(self, what: str = "It has changed since this form was shown") -> None:
        super().__init__(f"{what}, so nothing was done. This is how it stands now.")


class DifferenceError(GatewayError):
    """The first thing that `verify` finds which does not agree."""


class Fault(NamedTuple):
    field: str
    detail: str


class InvalidError(GatewayError):
    """A request is refused whole, for these faults."""

    def __init__(self, faults: list[Fault]) -> None:
        super().__init__("; ".join(f"{fault.field}: {fault.detail}" for fault in faults[:10]))
        self.faults = faults

"""The halt and the daily limit, which stand between a valid request and the outbox."""

from gateway.domain.calendar import new_york_date
from gateway.errors import ConflictError, Fault, InvalidError
from gateway.service.gateway import Gateway
from gateway.service.ledger import Ledger, open_ledger
from gateway.store import counters
from gateway.store.outbox import HALTED


def set_halt(gateway: Gateway, halted: bool, actor: str, reason: str | None) -> None:
    """A halt refuses new orders and holds back queued ones. Cancels and allocations still go. It outlasts restarts."""
    with open_ledger(gateway) as ledger:
        counters.put(ledger.tx, HALTED, int(halted))
        ledger.act(actor, "halt" if halted else "resume", "gateway", reason=reason)
    gateway.session_bell.ring()


def admit(ledger: Ledger, face: int) -> None:
    """Count new orders against the day, or refuse them. The ledger's lock keeps two requests from both fitting."""
    limits, today = ledger.gateway.settings.limits, new_york_date(ledger.now)
    if ledger.numbers.value(HALTED):
        raise ConflictError("the gateway is halted, and takes no new orders until an admin resumes it")
    if today in limits.blackout_dates:
        raise InvalidError([Fault("body", f"today, {today}, is a blackout date")])
    counter = f"face {today}"
    if limits.max_daily_face and (used := ledger.numbers.value(counter)) + face > limits.max_daily_face:
        detail = f"{face:,} on top of today's {used:,} is above the daily limit of {limits.max_daily_face:,}"
        raise InvalidError([Fault("original_face", detail)])
    ledger.numbers.added[counter] += face

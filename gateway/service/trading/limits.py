"""The halt and the daily limit, which can refuse a request that is otherwise valid."""

from collections.abc import Callable, Iterator
from datetime import date, datetime

from gateway.domain.calendar import new_york_date
from gateway.domain.trade_groups.numbers import face_counter
from gateway.errors import ConflictError, Fault, InvalidError, StaleFormError
from gateway.service.blotters.records import ActionView
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.store import counters
from gateway.store.blotters import latest
from gateway.store.database import Tx
from gateway.store.outbox import HALTED
from gateway.store.restored import RECOVERING_FROM


def set_halt(
    gateway: Gateway, halted: bool, actor: str, reason: str | None, *, expected_version: str | None = None
) -> None:
    """Halt or resume trading. A halt outlasts restarts.

    It refuses and holds back orders and amendments, while cancels and allocations still go. `expected_version` is the
    id of the halt that a form showed, and no other halt is lifted. Halting is never refused.
    """
    with unit_of_work(gateway) as work:
        if expected_version and (last := last_halt_or_resume(work.tx)):
            if (last.kind == "halt", last.actor, last.reason) == (halted, actor, reason):
                return  # a second click
            if not halted and expected_version != str(last.id):
                done = "halted trading again" if last.kind == "halt" else "resumed trading"
                raise StaleFormError(f"Since this form was shown, {last.actor} has {done}")
        counters.put(work.tx, HALTED, int(halted))
        work.act(actor, "halt" if halted else "resume", "gateway", reason=reason)
    gateway.session_wakeup.notify()


def last_halt_or_resume(tx: Tx) -> ActionView | None:
    return next((ActionView(*row) for row in latest.actions_on(tx, ["gateway"], ("halt", "resume"), 1)), None)


def admit(gateway: Gateway, now: datetime, read_counter: Callable[[str], int], face: int) -> None:
    """Refuse new orders that a limit forbids. The unit of work's lock keeps two requests from both fitting."""
    if read_counter(HALTED):
        raise ConflictError("the gateway is halted, and takes no new orders or amendments until an admin resumes it")
    if read_counter(RECOVERING_FROM):
        raise ConflictError("the database was restored, and takes no new orders until the venue has resent its reports")
    used = read_counter(face_counter(now)) if gateway.settings.limits.max_daily_face else 0
    if fault := next(limit_faults(gateway, new_york_date(now), used, face), None):
        raise InvalidError([fault])


def limit_faults(gateway: Gateway, today: date, used: int, face: int) -> Iterator[Fault]:
    """Yield each reason why this much new face cannot be sent today, on top of the face that is already `used`."""
    limits = gateway.settings.limits
    if today in limits.blackout_dates:
        yield Fault("body", f"today, {today}, is a blackout date")
    if face and limits.max_daily_face and used + face > limits.max_daily_face:
        detail = f"{face:,} on top of today's {used:,} is above the daily limit of {limits.max_daily_face:,}"
        if gateway.database.accounts is not None:  # the total is every account's
            detail = f"{face:,} more is above the daily limit"
        yield Fault("original_face", detail)

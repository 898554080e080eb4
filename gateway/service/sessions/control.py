"""What an operator can see of a FIX session and do to it. The session process learns of a change from the database."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from functools import partial

from gateway.cme.profile import SESSION as CME
from gateway.errors import ConflictError, Fault, InvalidError, NotFoundError, StaleFormError
from gateway.fix.codec import HIGHEST_NUMBER
from gateway.fix.tags import MsgType
from gateway.service.blotters.records import ActionView
from gateway.service.gateway import Gateway
from gateway.service.sessions.numbers import (
    NAME,
    RESEND_REF,
    ROLE,
    ask_status,
    comp_id_problem,
    new_row,
    next_epoch,
    pass_over,
    renamed,
)
from gateway.session import schedule
from gateway.session.state import resend_request
from gateway.settings import FixSettings, Settings
from gateway.store import actions, leader, outbox, restored, sessions
from gateway.store.blotters import latest
from gateway.store.database import Database, Tx
from gateway.store.sessions import SessionRow

CONTROLS = tuple(f"session.{name}" for name in ("log_on", "log_out", "set_numbers", "reset_numbers", "resend"))
MOST_RESEND_REQUESTS = 100  # that one operator's request is cut into
MOST_ACTIONS = 30


@dataclass(frozen=True)
class SessionStatus:
    name: str
    sender_comp_id: str
    target_comp_id: str
    logged_on: bool
    next_in: int
    next_out: int
    epoch: int
    wanted: bool
    in_schedule: bool
    address: str | None
    leader: str | None
    last_logout_text: str | None
    last_error: str | None


def status(tx: Tx, fix: FixSettings, now: datetime, name: str = NAME, role: str = ROLE) -> SessionStatus:
    row = sessions.find(tx, name) or new_row(name, fix, now)
    live = _live_leader(tx, row, now, role)
    row = row._replace(logged_on=row.logged_on and live is not None)
    instance = live.instance if live else None
    stored = {field.name: getattr(row, field.name) for field in fields(SessionStatus) if field.name in row._fields}
    return SessionStatus(**stored, in_schedule=schedule.is_open(fix.schedule, now), leader=instance)


def settings_of(settings: Settings, name: str) -> FixSettings:
    known = {NAME: settings.fix} | ({CME: settings.cme} if settings.cme else {})
    if name not in known:
        raise NotFoundError(f"there is no session {name}, only {' and '.join(known)}")
    return known[name]


def other_comp_ids(tx: Tx, fix: FixSettings, now: datetime) -> str | None:
    """Return why the settings' CompIDs may not use this database, if they may not. An unused one takes any."""
    row = sessions.find(tx, NAME)
    if row is None or not renamed(row, fix):
        return None
    return comp_id_problem(row, fix) if _used(tx, row) or _live_leader(tx, row, now) else None


def _used(tx: Tx, row: SessionRow) -> bool:
    return bool(row.next_in > 1 or row.highest_in or sessions.ever_queued(tx) or latest.received(tx, row.name))


def _set_wanted(
    wanted: bool,
    database: Database,
    fix: FixSettings,
    actor: str,
    reason: str | None,
    name: str = NAME,
    *,
    expected_version: str | None = None,
) -> None:
    """Let a session connect within its schedule, or have it log out and stay out, across restarts too."""
    kind = "session.log_on" if wanted else "session.log_out"
    with _acting(database, fix, actor, kind, reason, expected_version, name) as (tx, row, _):
        sessions.put(tx, row._replace(wanted=wanted))


log_on, log_out = partial(_set_wanted, True), partial(_set_wanted, False)


def set_numbers(
    database: Database,
    fix: FixSettings,
    actor: str,
    reason: str,
    next_in: int | None,
    next_out: int | None,
    *,
    expected_version: str | None = None,
) -> None:
    """Set either number or both. Lowering one starts an epoch, since its numbers will be used again."""
    given = {name: value for name, value in (("next_in", next_in), ("next_out", next_out)) if value is not None}
    wrong = [name for name, value in given.items() if not 1 <= value <= HIGHEST_NUMBER]
    if wrong or not given:
        raise InvalidError([Fault(name, f"give a number from 1 to {HIGHEST_NUMBER}") for name in wrong or ["next_in"]])
    change = ", ".join(f"{name}={value}" for name, value in given.items())
    reason = f"{reason} ({change})"
    with _acting(database, fix, actor, "session.set_numbers", reason, expected_version) as (tx, row, now):
        row = _down(tx, row, now)
        next_in, next_out = next_in or row.next_in, next_out or row.next_out
        # The venue's answer to the next Logon shows whether it has had messages under the numbers that are passed.
        doubtful = next_out > row.next_out and _used(tx, row) and not restored.is_recovering(tx)
        raised_from = row.raised_from or (row.next_out if doubtful else None)
        # Below ours, the venue's number is from a new run, of which we have seen nothing.
        first = 1 if next_in < row.next_in or renamed(row, fix) else row.next_in
        if next_in < row.next_in or next_out < row.next_out or renamed(row, fix):
            row = next_epoch(tx, row, fix, now, unseen=first < row.next_in)
        if next_in > first:
            pass_over(tx, row, first, next_in - 1, "an operator has passed over them", now)
        ask_status(tx)
        row = row._replace(reset_pending=False, low_logon=None, unanswered_logon=None)
        row = row._replace(raised_from=raised_from if raised_from and raised_from < next_out else None)
        sessions.put(tx, row._replace(next_in=next_in, next_out=next_out))


def request_resend(
    database: Database,
    fix: FixSettings,
    actor: str,
    reason: str,
    begin: int,
    end: int | None,
    *,
    expected_version: str | None = None,
) -> None:
    """Ask the venue for these messages again, once the session is up. A report that we have had changes nothing."""
    if not 1 <= begin <= HIGHEST_NUMBER:
        raise InvalidError([Fault("begin", f"give a number from 1 to {HIGHEST_NUMBER}")])
    if end is not None and not begin <= end <= HIGHEST_NUMBER:
        raise InvalidError([Fault("end", f"give a number from {begin} to {HIGHEST_NUMBER}, or none for all the rest")])
    reason += f" ({begin} to {end})" if end else f" (from {begin})"
    with _acting(database, fix, actor, "session.resend", reason, expected_version) as (tx, row, now):
        bounds = [(begin, end or 0)]
        if chunk := fix.resend_chunk:
            last = max(begin, min(end or HIGHEST_NUMBER, row.next_in - 1))
            if last - begin >= (most := chunk * MOST_RESEND_REQUESTS):
                raise InvalidError([Fault("end", f"ask for at most {most} messages at a time")])
            bounds = [(first, min(first + chunk - 1, last)) for first in range(begin, last + 1, chunk)]
        requests = [(RESEND_REF, MsgType.RESEND_REQUEST.value, resend_request(*each)) for each in bounds]
        outbox.enqueue(tx, requests, now, together=False)


def reset_numbers(
    database: Database, fix: FixSettings, actor: str, reason: str, *, expected_version: str | None = None
) -> None:
    """Start both numbers again at 1. The next Logon asks the venue to do the same, with ResetSeqNumFlag(141)."""
    with _acting(database, fix, actor, "session.reset_numbers", reason, expected_version) as (tx, row, now):
        sessions.put(tx, next_epoch(tx, _down(tx, row, now), fix, now)._replace(reset_pending=True))


def version(tx: Tx, session: SessionRow | SessionStatus, *, numbers: bool) -> str:
    """Return the version of a session that a form carries.

    Every message moves the sequence numbers, so they count only for a form that changes them.
    """
    last = next((row.id for row in latest.actions_on(tx, [session.name], CONTROLS, 1)), 0)
    return f"{last}-{session.epoch}" + (f"-{session.next_in}-{session.next_out}" if numbers else "")


@contextmanager
def _acting(
    database: Database,
    fix: FixSettings,
    actor: str,
    kind: str,
    reason: str | None,
    expected_version: str | None,
    name: str = NAME,
) -> Iterator[tuple[Tx, SessionRow, datetime]]:
    with database.write() as tx:
        now = datetime.now(UTC)
        row = sessions.lock(tx, new_row(name, fix, now))
        changes_numbers = kind in ("session.set_numbers", "session.reset_numbers")
        if expected_version and expected_version != version(tx, row, numbers=changes_numbers):
            raise StaleFormError("The session has changed since this form was shown")
        yield tx, row, now
        actions.record(tx, actions.Action(now, actor, kind, name, reason))


def _down(tx: Tx, row: SessionRow, now: datetime) -> SessionRow:
    """Return the session's row as disconnected, or raise ConflictError if a live process is connected.

    A connection takes its numbers under the same row lock, and one whose process is frozen fails its next commit.
    """
    if row.connected and _live_leader(tx, row, now):
        raise ConflictError("the session is connected: log it out before changing its sequence numbers")
    return row._replace(connected=False, logged_on=False)


def _live_leader(tx: Tx, row: SessionRow, now: datetime, role: str = ROLE) -> leader.Leader | None:
    current = leader.current(tx).get(role)
    return current if current and current.fence == row.fence and current.alive(now) else None


@dataclass(frozen=True)
class SessionHistory:
    logon_at: datetime | None
    logout_at: datetime | None  # only if no Logon has followed it
    heard_at: datetime | None
    choice: ActionView | None  # the last time that a person logged it on or out
    version: str
    version_with_numbers: str


def read_history(gateway: Gateway, sessions: list[SessionStatus]) -> tuple[dict[str, SessionHistory], list[ActionView]]:
    with gateway.database.snapshot() as tx:
        subjects = ["gateway", *(session.name for session in sessions)]
        taken = latest.actions_on(tx, subjects, ("halt", "resume", *CONTROLS), MOST_ACTIONS)
        return {session.name: _history(tx, session) for session in sessions}, [ActionView(*row) for row in taken]


def _history(tx: Tx, session: SessionStatus) -> SessionHistory:
    kinds = (MsgType.LOGON.value, MsgType.LOGOUT.value, None)
    logon, logout, heard = (latest.received(tx, session.name, kind) for kind in kinds)
    choices = latest.actions_on(tx, [session.name], ("session.log_on", "session.log_out"), 1)
    return SessionHistory(
        logon_at=logon.at if logon else None,
        logout_at=logout.at if logout and not (logon and logon.id > logout.id) else None,
        heard_at=heard.at if heard else None,
        choice=next((ActionView(*row) for row in choices), None),
        version=version(tx, session, numbers=False),
        version_with_numbers=version(tx, session, numbers=True),
    )

"""The console's queries: the blotters, exchanges by status bucket, and the status in each page's header."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, TypeVar

import msgspec

from gateway.domain.trade_groups.numbers import EVENTS
from gateway.domain.views.lines import RecordKind, Totals, added
from gateway.domain.views.resources import ExchangeView
from gateway.domain.views.waiting import Move
from gateway.runtime import stats
from gateway.service.access.accounts import owns_approval
from gateway.service.blotters.records import ActionView
from gateway.service.gateway import Gateway
from gateway.service.sessions import control as session_control
from gateway.service.sessions.control import SessionStatus
from gateway.service.trading.limits import last_halt_or_resume
from gateway.store import approvals, counters, outbox, scope, state
from gateway.store.blotters import reader
from gateway.store.blotters.filters import RecordFilter
from gateway.store.blotters.latest import last_action_id
from gateway.store.blotters.reader import SORTS as SORTS
from gateway.store.paging import Page, PageRequest

RECENT = 1000  # a blotter that is filtered only by status or account opens on the days of this many rows

View = TypeVar("View")

# An open exchange's bucket depends on whose move it is. An ended exchange's bucket is its status.
_MOVES: dict[str, Move] = {
    "screen": "trader",
    "allocation": "allocator",
    "venue": "venue",
    "queued": "gateway",
    "approval": "approver",
    "broken": "operator",
}
BUCKETS = ("completed", *_MOVES, "cancelled", "rejected", "expired")


def bucket_of(exchange: ExchangeView) -> str:
    return next((bucket for bucket, move in _MOVES.items() if move == exchange.next_move), exchange.status.value)


def in_bucket(wanted: RecordFilter, bucket: str | None) -> RecordFilter:
    return replace(wanted, next_move=_MOVES[bucket]) if bucket in _MOVES else replace(wanted, status=bucket)


def bucket_counts(gateway: Gateway, wanted: RecordFilter) -> dict[str, int]:
    with gateway.database.snapshot(scoped=True) as tx:
        return {name: totals.rows for name, totals in by_bucket(reader.totals(tx, wanted, "state")).items()}


def by_bucket(states: dict[str, Totals]) -> dict[str, Totals]:
    return {name: states.get(_MOVES.get(name, name), Totals()) for name in BUCKETS}


@dataclass(frozen=True)
class BlotterPage:
    """A page of a blotter. With an account chosen, every figure is that account's part."""

    page: Page[Any]  # of views
    figures: dict[str, Totals]  # of each row, by its id
    total: Totals  # of all that the filter finds
    states: dict[str, Totals]  # the same, were the filter's status left out


def listing(gateway: Gateway, wanted: RecordFilter, request: PageRequest) -> BlotterPage:
    with gateway.database.snapshot(scoped=True) as tx:
        by_move = wanted.kind == "exchange"  # an order's state is its status
        states = reader.totals(
            tx, replace(wanted, status=None, next_move=None if by_move else wanted.next_move), "state"
        )
        page = reader.page(tx, wanted, request)
        figures = reader.totals(tx, replace(wanted, ids=tuple(stored.id for stored in page.items)), "id")
    state = (by_move and wanted.next_move) or wanted.status
    total = states.get(state, Totals()) if state else added(states.values())
    return BlotterPage(page.of(lambda stored: stored.view), figures, total, states)


def figures_of(gateway: Gateway, kind: RecordKind, ids: Iterable[str]) -> dict[str, Totals]:
    """Return the face and money that a blotter shows for each of these exchanges, orders or trades."""
    with gateway.database.snapshot(scoped=True) as tx:
        return defaultdict(Totals, reader.totals(tx, RecordFilter(kind, tuple(ids)), "id"))


def opening_day(gateway: Gateway, wanted: RecordFilter) -> date | None:
    """Return the day from which a blotter begins so that its totals do not grow, or None if it needs none."""
    whole = RecordFilter(wanted.kind, account=wanted.account)
    if replace(wanted, status=None, next_move=None) != whole:
        return None
    with gateway.database.snapshot(scoped=True) as tx:
        return reader.first_recent_day(tx, whole, RECENT)


def views(view: type[View], bodies: Iterable[str]) -> list[View]:
    """Decode published JSON into the class that it was made from."""
    return [msgspec.json.decode(body, type=view) for body in bodies]


@dataclass(frozen=True)
class HeaderStatus:
    """What every page shows. A page is out of date once `event` has moved."""

    event: int
    session: SessionStatus
    halted: bool
    open_breaks: int
    approvals: int = 0  # that wait
    halt: ActionView | None = None  # the last halt or resume
    activity: str = ""  # moves with what is no event: a note, an answer to a status request, and the minute


def read_header_status(gateway: Gateway) -> HeaderStatus:
    with gateway.database.read(scoped=True) as tx:
        booking, halted = state.read(tx, "booking"), bool(counters.value(tx, outbox.HALTED))
        open_breaks = sum(stats.labelled(booking.totals, stats.BREAKS).values())
        open_breaks *= gateway.database.accounts is None
        session = session_control.status(tx, gateway.settings.fix, gateway.clock())
        if gateway.database.accounts is not None:
            session = replace(session, last_logout_text=None, last_error=None)
        halt, activity = last_halt_or_resume(tx), f"{booking.journal_id}-{last_action_id(tx)}-{gateway.clock():%M}"
        if gateway.database.accounts is None:
            waiting = approvals.backlog(tx)[0]
        else:
            scope.unscoped(tx)
            waiting = sum(owns_approval(gateway, tx, view) for view in approvals.waiting(tx))
    return HeaderStatus(booking.numbers.get(EVENTS, 0), session, halted, open_breaks, waiting, halt, activity)

"""The console's queries: the blotters, exchanges by status bucket, and the status in each page's header."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

import msgspec

from gateway.domain.views.resources import BreakView, ExchangeView
from gateway.domain.views.totals import Totals, added, view_totals
from gateway.domain.views.waiting import Move
from gateway.runtime import stats
from gateway.service.blotters.records import ActionView
from gateway.service.gateway import Gateway
from gateway.service.sessions import control as session_control
from gateway.service.sessions.control import SessionStatus
from gateway.service.trading.limits import last_halt_or_resume
from gateway.store import approvals, counters, outbox, state
from gateway.store.blotters import blotter, listings
from gateway.store.blotters.blotter import SORTS as SORTS
from gateway.store.blotters.blotter import Paging as Paging
from gateway.store.blotters.blotter import SortedPage as SortedPage
from gateway.store.blotters.latest import last_action_id
from gateway.store.blotters.listings import Filter as Filter
from gateway.store.blotters.listings import kind_of as kind_of
from gateway.store.blotters.queries import ExchangeFilter, Page, PageRequest
from gateway.store.booking import orders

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


def in_bucket(wanted: ExchangeFilter, bucket: str | None) -> ExchangeFilter:
    return replace(wanted, next_move=_MOVES[bucket]) if bucket in _MOVES else replace(wanted, status=bucket)


@dataclass(frozen=True)
class Blotter:
    counts: dict[str, int]  # of every bucket, within the filter
    page: Page[ExchangeView]


def blotter_page(gateway: Gateway, wanted: ExchangeFilter, bucket: str | None, page_request: PageRequest) -> Blotter:
    with gateway.database.snapshot() as tx:
        found = by_bucket(blotter.totals_of(tx, wanted))
        page = listings.page(tx, in_bucket(wanted, bucket), page_request)
    return Blotter({name: figures.rows for name, figures in found.items()}, view_page(ExchangeView, page))


def by_bucket(states: dict[str, Totals]) -> dict[str, Totals]:
    return {name: states.get(_MOVES.get(name, name), Totals()) for name in BUCKETS}


@dataclass(frozen=True)
class BlotterPage:
    """A page of a blotter. Each item is a row with its figures, which are the chosen accounts' part of it."""

    page: SortedPage
    total: Totals  # of all that the filter finds
    states: dict[str, Totals]  # the same, were the filter's status left out
    sorts: list[str]
    at_least: bool  # the amounts are exact, but there may be more rows than the figures say


def listing(gateway: Gateway, wanted: Filter, place: Paging) -> BlotterPage:
    with gateway.database.snapshot() as tx:
        place, sorts = blotter.allowed(tx, wanted, place), blotter.sorts_for(tx, wanted)
        states = blotter.totals_of(tx, blotter.without_state(wanted))
        state = getattr(wanted, "next_move", None) or wanted.status
        total = states.get(state, Totals()) if state else added(states.values())
        page, accounts = blotter.sorted_page(tx, wanted, place, total.rows), listings.accounts_shown(tx, wanted)
        at_least = blotter.may_have_more(tx, wanted, added(states.values()).rows)
    page = page._replace(items=[(view, view_totals(view, accounts)) for view in page.items])
    return BlotterPage(page, total, states, sorts, at_least)


def views(view: type[View], bodies: Iterable[str]) -> list[View]:
    """Decodes published JSON into the class that it was made from."""
    return [msgspec.json.decode(body, type=view) for body in bodies]


def break_views(gateway: Gateway, bodies: Iterable[str]) -> list[BreakView]:
    """A break that an earlier release stored has its order's id only in `exchange`."""
    found = views(BreakView, bodies)
    with gateway.database.read() as tx:
        known = orders.by_id(tx, [one.exchange for one in found if one.exchange and not one.order])
    return [replace(one, order=one.exchange) if one.exchange in known else one for one in found]


def view_page(view: type[View], page: Page[str]) -> Page[View]:
    return Page(views(view, page.items), page.next_cursor)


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
    with gateway.database.read() as tx:
        booking, halted = state.read(tx, "booking"), bool(counters.value(tx, outbox.HALTED))
        open_breaks = sum(stats.labelled(booking.totals, stats.BREAKS).values())
        open_breaks *= gateway.database.accounts is None
        session = session_control.status(tx, gateway.settings.fix, gateway.clock())
        if gateway.database.accounts is not None:
            session = replace(session, last_logout_text=None, last_error=None)
        waiting = approvals.backlog(tx)[0] if gateway.database.accounts is None else 0
        halt, activity = last_halt_or_resume(tx), f"{booking.journal_id}-{last_action_id(tx)}-{gateway.clock():%M}"
    return HeaderStatus(booking.numbers.get(state.EVENTS, 0), session, halted, open_breaks, waiting, halt, activity)

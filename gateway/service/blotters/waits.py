"""How long each exchange and order has been waiting. Only the start of a wait is stored, and its age is worked out."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import get_args

import msgspec

from gateway.domain.calendar import new_york_date, next_market_day
from gateway.domain.views.waiting import Move
from gateway.service.blotters.records import Kind, Page, PageRequest
from gateway.service.gateway import Gateway
from gateway.store.blotters import reader, waits

MOVES: tuple[Move, ...] = get_args(Move)


@dataclass(slots=True)
class WaitView:
    id: str
    reference: str | None
    status: str
    next_move: Move
    waiting_for: str
    waiting_since: datetime
    settlement_date: date | None
    kind: Kind = "exchange"
    waiting_seconds: int = 0
    overdue: bool = False
    near_settlement: bool = False


@dataclass(slots=True)
class WaitTotals:
    waiting: int = 0
    overdue: int = 0
    near_settlement: int = 0
    longest_seconds: int = 0


def _thresholds(gateway: Gateway, now: datetime) -> waits.Thresholds:
    settings, near = gateway.settings.chase, new_york_date(now)
    for _ in range(settings.settlement_days):
        near = next_market_day(near)
    return waits.Thresholds({m: now - timedelta(seconds=getattr(settings, f"{m}_seconds")) for m in MOVES}, near)


def seconds_since(since: datetime, now: datetime) -> int:
    """The venue's clock may be ahead of ours."""
    return max(0, int((now - since).total_seconds()))


def list_waits(
    gateway: Gateway, page_request: PageRequest, next_move: Move | None = None, *, urgent: bool = False
) -> Page[WaitView]:
    """The longest first. `urgent` keeps those that are overdue or near settlement."""
    now, skip, views = gateway.clock(), page_request.cursor or 0, []
    limits = _thresholds(gateway, now)
    with gateway.database.snapshot() as tx:
        ids = waits.longest(tx, limits, next_move, urgent=urgent, skip=skip, limit=page_request.limit + 1)
        found = reader.find(tx, ids[: page_request.limit])
    for stored in (found[name] for name in ids if name in found):
        view = msgspec.json.decode(stored.body, type=WaitView)
        view.kind = "order" if stored.kind == "order" else "exchange"
        view.waiting_seconds = seconds_since(view.waiting_since, now)
        view.overdue = view.waiting_since < limits.overdue_since[view.next_move]
        view.near_settlement = view.settlement_date is not None and view.settlement_date <= limits.near
        views.append(view)
    return Page(views, skip + page_request.limit if len(ids) > page_request.limit else None)


def wait_totals(gateway: Gateway) -> dict[str, WaitTotals]:
    """By whose move it is."""
    now = gateway.clock()
    totals: dict[str, WaitTotals] = {move: WaitTotals() for move in MOVES}
    limits = _thresholds(gateway, now)
    with gateway.database.read() as tx:
        for move, waiting, overdue, near, oldest in waits.totals(tx, limits):
            total = totals[move]
            total.waiting += waiting
            total.overdue += overdue
            total.near_settlement += near
            total.longest_seconds = max(total.longest_seconds, seconds_since(oldest or now, now))
    return totals

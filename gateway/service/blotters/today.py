"""The console's home page: what needs a person, how far the uploads have got, and the cash that is due."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import AWAITING
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.resources import BreakView
from gateway.domain.views.totals import Row, Totals, added
from gateway.service.approvals.deciding import list_approvals
from gateway.service.blotters.blotter import break_views, by_bucket
from gateway.service.blotters.records import Records
from gateway.service.blotters.waits import WaitView, list_waits, wait_totals
from gateway.service.gateway import Gateway
from gateway.store import uploads
from gateway.store.blotters import blotter
from gateway.store.blotters.blotter import Paging
from gateway.store.blotters.queries import ExchangeFilter, PageRequest, TradeFilter
from gateway.store.booking.orders import OrderFilter
from gateway.store.database import Tx
from gateway.store.uploads import Upload

SHOWN = 5  # of each thing that needs a person
MOST_UPLOADS = 12
_MOST_COUNTED = 1000


@dataclass(frozen=True)
class UploadProgress:
    upload: Upload
    faces: dict[str, Decimal]  # by bucket


@dataclass(frozen=True)
class Today:
    day: date
    approvals: list[ApprovalView]
    to_allocate: list[Row]
    allocation_count: int
    breaks: list[BreakView]
    overdue: list[WaitView]  # or near settlement
    waits: tuple[int, int]  # how many are overdue, and how many are near settlement
    exchanges: dict[str, Totals]  # those entered today, by bucket
    uploads: list[UploadProgress]
    cash: dict[date, Totals]  # by settlement date, from today on
    cash_total: Totals


def read_today(gateway: Gateway) -> Today:
    day, everything = new_york_date(gateway.clock()), gateway.database.accounts is None
    with gateway.database.snapshot() as tx:
        to_allocate, count = _to_allocate(tx)
        entered = by_bucket(blotter.totals_of(tx, ExchangeFilter(day=day)))
        due = blotter.totals_of(tx, TradeFilter(settles_from=day), "settlement_date")
        sent = _progress(tx, day)
    cash = {when: one for when, one in sorted(due.items()) if one.sold or one.bought or one.without_cash}
    # Breaks and waits are not kept by account.
    waits = wait_totals(gateway).values() if everything else ()
    return Today(
        day=day,
        approvals=list_approvals(gateway, AWAITING, PageRequest(100)).items,
        to_allocate=to_allocate,
        allocation_count=count,
        breaks=break_views(gateway, Records(gateway).breaks("open", PageRequest(SHOWN)).items) if everything else [],
        overdue=list_waits(gateway, PageRequest(SHOWN), urgent=True).items if everything else [],
        waits=(sum(each.overdue for each in waits), sum(each.near_settlement for each in waits)),
        exchanges=entered,
        uploads=sent,
        cash=cash,
        cash_total=added(cash.values()),
    )


def _to_allocate(tx: Tx) -> tuple[list[Row], int]:
    """The oldest exchanges and orders that wait to be allocated, and how many wait."""
    waiting, oldest = ExchangeFilter(next_move="allocator"), Paging(SHOWN, descending=False)
    count = added(blotter.count(tx, waiting).values()).rows
    exchanges = blotter.sorted_page(tx, waiting, oldest, count).items
    orders = blotter.sorted_page(tx, OrderFilter(next_move="allocator"), oldest._replace(limit=_MOST_COUNTED), 1).items
    return sorted(exchanges + orders, key=lambda view: view.created_at)[:SHOWN], count + len(orders)


def _progress(tx: Tx, day: date) -> list[UploadProgress]:
    """Today's, and the recent ones that are still under way."""
    found = []
    recent = [upload for upload in uploads.matching(tx, PageRequest(100, newest_first=True)).items if upload.sent_at]
    for upload in recent[:MOST_UPLOADS]:
        assert upload.sent_at
        wanted = ExchangeFilter(upload=upload.id)
        if new_york_date(upload.sent_at) == day or blotter.has_any(tx, wanted, still_open=True):
            buckets = by_bucket(blotter.count(tx, wanted))
            found.append(UploadProgress(upload, {name: one.face for name, one in buckets.items() if one.rows}))
    return found

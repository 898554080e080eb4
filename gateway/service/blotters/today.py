"""The console's home page: what needs a person, how far the uploads have got, and the cash that is due."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from gateway.domain.calendar import new_york_date, next_market_day
from gateway.domain.facts import AWAITING
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.lines import Totals, added
from gateway.domain.views.order import OrderView
from gateway.domain.views.refusals import refusals
from gateway.domain.views.resources import BreakView, ExchangeView
from gateway.service.approvals.deciding import list_approvals
from gateway.service.blotters.blotter import by_bucket, views
from gateway.service.blotters.records import Records
from gateway.service.blotters.waits import WaitView, list_waits, wait_totals
from gateway.service.gateway import Gateway
from gateway.store import uploads
from gateway.store.blotters import latest, reader
from gateway.store.blotters.filters import RecordFilter
from gateway.store.database import Tx
from gateway.store.paging import PageRequest
from gateway.store.uploads import Upload

SHOWN = 5  # of each thing that needs a person
MOST_UPLOADS = 12
MOST_CHANGES = 200  # the latest requests of each kind that are looked at for a refusal


@dataclass(frozen=True)
class UploadProgress:
    upload: Upload
    faces: dict[str, Decimal]  # by bucket


@dataclass(frozen=True)
class Today:
    day: date
    approvals: list[ApprovalView]
    to_allocate: list[ExchangeView | OrderView]
    allocation_counts: dict[str, int]  # of exchanges and of orders
    refused: list[ExchangeView | OrderView]  # with a change that was asked for lately, and failed
    breaks: list[BreakView]
    overdue: list[WaitView]  # or near settlement
    waits: tuple[int, int]  # how many are overdue, and how many are near settlement
    exchanges: dict[str, Totals]  # those entered today, by bucket
    uploads: list[UploadProgress]
    cash: dict[date, Totals]  # by settlement date, from today on
    cash_total: Totals


def read_today(gateway: Gateway) -> Today:
    day, everything = new_york_date(gateway.clock()), gateway.database.accounts is None
    with gateway.database.snapshot(scoped=True) as tx:
        (to_allocate, counts), refused = _to_allocate(tx), _refused(tx, day)
        entered = by_bucket(reader.totals(tx, RecordFilter("exchange", day=day), "state"))
        due = reader.totals(tx, RecordFilter("trade", settles_from=day), "settlement_date")
        sent = _progress(tx, day)
    cash = {when: one for when, one in sorted(due.items()) if one.sold or one.bought or one.net is None}
    # Breaks and waits are not kept by account.
    waits = wait_totals(gateway).values() if everything else ()
    return Today(
        day=day,
        approvals=list_approvals(gateway, AWAITING, PageRequest(100)).items,
        to_allocate=to_allocate,
        allocation_counts=counts,
        refused=refused,
        breaks=views(BreakView, Records(gateway).breaks("open", PageRequest(SHOWN)).items) if everything else [],
        overdue=list_waits(gateway, PageRequest(SHOWN), urgent=True).items if everything else [],
        waits=(sum(each.overdue for each in waits), sum(each.near_settlement for each in waits)),
        exchanges=entered,
        uploads=sent,
        cash=cash,
        cash_total=added(cash.values()),
    )


def _to_allocate(tx: Tx) -> tuple[list[ExchangeView | OrderView], dict[str, int]]:
    """Return the oldest exchanges and orders that wait to be allocated, and how many wait."""
    waiting = RecordFilter("exchange", next_move="allocator"), RecordFilter("order", next_move="allocator")
    oldest = [stored.view for wanted in waiting for stored in reader.page(tx, wanted, PageRequest(SHOWN)).items]
    counts: dict[str, int] = {wanted.kind: reader.totals(tx, wanted)[()].rows for wanted in waiting}
    return sorted(oldest, key=lambda view: view.created_at)[:SHOWN], counts


def _refused(tx: Tx, day: date) -> list[ExchangeView | OrderView]:
    """Return those with a failed change that was asked for today or on the market day before, the latest first."""
    asked = [row for kind in ("reallocate", "amend", "cancel") for row in latest.asked_for(tx, kind, MOST_CHANGES)]
    recent = {name: at for at, name in sorted(asked) if next_market_day(new_york_date(at)) >= day}
    found = (stored.view for stored in reader.find(tx, recent).values())
    return sorted(filter(refusals, found), key=lambda view: recent[view.id], reverse=True)


def _progress(tx: Tx, day: date) -> list[UploadProgress]:
    """Return today's uploads, and the recent ones that are still under way."""
    found = []
    recent = [upload for upload in uploads.matching(tx, PageRequest(100, newest_first=True)).items if upload.sent_at]
    for upload in recent[:MOST_UPLOADS]:
        assert upload.sent_at
        wanted = RecordFilter("exchange", upload=upload.id)
        if new_york_date(upload.sent_at) == day or reader.has_any(tx, wanted, still_open=True):
            buckets = by_bucket(reader.totals(tx, wanted, "state"))
            found.append(
                UploadProgress(upload, {name: one.face + one.void_face for name, one in buckets.items() if one.rows})
            )
    return found

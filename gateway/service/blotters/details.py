"""What the page of an exchange, order, trade or break shows beside the published resource."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, NamedTuple

import msgspec
import structlog

from gateway.domain.facts import AWAITING, Allocation
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import ExecType
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trades import Trade, trades_in
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import BreakView, ExchangeView
from gateway.domain.views.share import is_own
from gateway.service.access.accounts import all_theirs, owns_approval, redact_approval
from gateway.service.blotters.records import Kind, find, views_of
from gateway.service.gateway import Gateway
from gateway.service.trading.notes import NOTE, NoteView
from gateway.store import actions, approvals, scope
from gateway.store.blotters import latest, reader
from gateway.store.booking import trade_groups

log = structlog.get_logger()


class Correction(NamedTuple):
    """The venue's change to one execution."""

    side: str
    term: Literal["price", "face"]
    before: Decimal
    after: Decimal


@dataclass(frozen=True)
class PageDetails:
    """Notes and former accounts may name any account, so someone who is limited to some gets neither."""

    corrections: list[Correction]
    partly_busted: bool
    shared: bool  # with accounts that are not the caller's, who may therefore not act on it
    former: list[Allocation]  # those that a reallocation or a bust has made void, besides any that the record lists
    notes: list[NoteView]
    approvals: list[ApprovalView]  # the changes that wait for a second person, and the last if it was not approved


def read_details(gateway: Gateway, kind: Kind | Literal["trade"], name: str) -> PageDetails:
    everything = gateway.database.accounts is None
    with gateway.database.snapshot(scoped=True) as tx:
        stored = find(tx, kind, name)
        number = stored.group
        group = trade_groups.load(tx, [number])[number]
        legs, subjects = [], [name]
        for key, trade in _trades(group).items():
            names = [
                each for each in (trade.exchange, trade.order, key in group.trades and group.trades[key].id) if each
            ]
            if name in names:
                legs.append(trade.leg)
                subjects += names
        notes = [NoteView(a.at, a.actor, a.reason or "") for a in actions.about(tx, [name]) if a.kind == NOTE]
        scope.unscoped(tx)
        asked = [view for view in approvals.about(tx, subjects) if view.action != "submit"]
        last = max(asked, key=lambda view: int(view.id[1:]), default=None)
        changes = (v for v in asked if v.status == AWAITING or (v is last and v.status in ("declined", "expired")))
        waiting = [redact_approval(gateway, view) for view in changes if owns_approval(gateway, tx, view)]
    former = _former(legs[0]) if legs and everything else []
    if former and kind == "exchange":
        # It lists the accounts that have left it, but not the old face of one that stays.
        view = stored.view
        listed = {(a.account, a.original_face) for a in (*view.allocations, *view.former_allocations)}
        waiting_for_other_leg = {
            (a.account, a.face)
            for report in legs[0].allocation_reports
            if report.journal_id > legs[0].breakdown.journal_id
            for a in report.allocations
        }
        former = [a for a in former if (a.account, a.face) not in listed | waiting_for_other_leg]
    allocated = (leg.breakdown.accounts for leg in legs if leg.breakdown.accounts)
    shared = bool(shared_among(gateway, [name])) or not all(all_theirs(gateway, accounts) for accounts in allocated)
    # An execution's face would give away the other accounts' part.
    corrections = [found for leg in legs for found in _corrections(leg) if found.term == "price" or not shared]
    busted = any(leg.fills and report.exec_type is ExecType.BUST for leg in legs for report in leg.reports)
    return PageDetails(corrections, busted, shared, former, notes if everything else [], waiting)


def shared_among(gateway: Gateway, ids: Sequence[str]) -> set[str]:
    """Return those of these records that a limited caller may not act on, since other accounts have a part."""
    if (own := gateway.database.accounts) is None:
        return set()
    with gateway.database.read(scoped=True) as tx:
        scope.unscoped(tx)
        return {
            name for name, found in reader.find(tx, ids).items() if not is_own(msgspec.json.decode(found.body), own)
        }


def _trades(group: TradeGroup) -> dict[str, Trade]:
    try:
        return trades_in(group.correlation())
    except Exception:  # the group has an internal_error break, and its page is needed all the more
        log.exception("trades not worked out for a page")
        return {}


def _corrections(leg: Leg) -> Iterator[Correction]:
    for fill in leg.fills:
        first = fill.first.details
        if first.price and fill.price and first.price != fill.price:
            yield Correction(leg.side, "price", first.price, fill.price)
        face = first.last_qty or (None if leg.fills[1:] else fill.first.face)
        if face and face != fill.face and fill.report is not fill.first:
            yield Correction(leg.side, "face", face, fill.face)


def _former(leg: Leg) -> list[Allocation]:
    reported = {(a.account, a.face): a for r in leg.allocation_reports if r.accepted for a in r.allocations}
    standing = {(a.account, a.face) for a in leg.breakdown.accounts}
    return [allocation for key, allocation in reported.items() if key not in standing]


def published(gateway: Gateway, kind: Kind, ids: Sequence[str]) -> list[ExchangeView | OrderView]:
    """Return those of these exchanges or orders that exist, in the order of their submission."""
    with gateway.database.read(scoped=True) as tx:
        return views_of(tx, ids, kind)


def subjects_of(gateway: Gateway, breaks: Sequence[BreakView]) -> dict[str, tuple[str | None, str | None]]:
    """Return the reference and the CUSIP of each break's exchange, order or trade."""
    with gateway.database.read() as tx:
        subjects = views_of(tx, [name for one in breaks for name in (one.exchange, one.trade) if name])
    found = {view.id: (view.reference, getattr(view, "sell", view).cusip) for view in subjects}
    return {one.id: found.get(one.trade or "") or found.get(one.exchange or "", (None, None)) for one in breaks}


def unused_accounts(gateway: Gateway, accounts: Sequence[str]) -> set[str]:
    """Return the accounts that no exchange or trade has had. A limited caller learns nothing of others' accounts."""
    own = gateway.database.accounts
    with gateway.database.read(scoped=True) as tx:
        return latest.unused_accounts(tx, [name for name in accounts if own is None or name in own])

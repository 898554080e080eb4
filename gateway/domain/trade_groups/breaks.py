"""Finds what a trade group's reports fail to prove, and opens and closes its breaks."""

from collections.abc import Container, Iterator
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from gateway.domain.breaks.capture_rules import against_captures, possible_doubles
from gateway.domain.breaks.order_rules import in_order
from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.breaks.repair_rules import contradicted_repairs
from gateway.domain.breaks.rules import find_breaks
from gateway.domain.breaks.status_rules import after_status_requests
from gateway.domain.facts import Resolution
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED
from gateway.domain.trade_groups.context import Tied
from gateway.domain.views.resources import BreakState, BreakView


class Breaks(NamedTuple):
    """A trade group's breaks after one advance."""

    unresolved: list[PendingBreak]
    open: dict[str, BreakView]  # by key
    pending: dict[str, datetime]  # when each that is still in its grace period will open
    changed: list[BreakView]  # those that have just opened or closed
    restated: list[BreakView]  # those that stay open with other words

    def state_of(self, parent_id: str | None, leg: Leg | None = None) -> BreakState:
        """Return what stands between an exchange, an order or a trade and its booking."""
        its = [it for it in self.unresolved if (parent_id and it.parent_id == parent_id) or (leg and it.leg is leg)]
        if not its:
            return BreakState()
        opened = {key: self.open[key] for found in its if (key := found.key) in self.open}
        pending = [found.detail for found in its if found.key not in opened]
        return BreakState(sorted(opened.values(), key=lambda found: int(found.id[1:])), pending)


def find_unresolved(tied: Tied) -> list[PendingBreak]:
    """Return every doubt that no person has resolved. A figure that cannot be true is never resolved."""
    correlation, context = tied.correlation, tied.context
    found = [*find_breaks(correlation), *_unknown_products(tied)]
    if context.accounts is not None:
        found += _wrong_accounts(tied, context.accounts)
    found += against_captures(correlation)
    if correlation.captures.executes:
        written = (key for key, record in tied.records.items() if record.booking and record.booking.live)
        found += possible_doubles(correlation, {tied.trades[key].leg for key in written})
    found += contradicted_repairs(correlation)
    if tied.before.over_limit:
        found += _too_many_messages(tied)
    found += after_status_requests(correlation, tied.before.facts, tied.resolutions)
    for order in correlation.orders:
        found += in_order(order)
    if not context.exchange_has_price:
        unpriced = {leg for leg in tied.ids if leg.is_exchange and not leg.cash.details.price}
        found = [it for it in found if it.kind != "invalid_price" or it.leg not in unpriced]
    return [it for it in found if it.figures == "impossible" or it.key not in tied.resolutions]


def _unknown_products(tied: Tied) -> Iterator[PendingBreak]:
    for key, trade in tied.trades.items():
        booking, leg = tied.records[key].booking, trade.leg
        if trade.kind in ("exchange", "untied") or not leg.bookable:
            continue
        if not trade.product(tied.context.products, booking.header if booking else None):
            codes = leg.cash.details.security_type, leg.cash.details.product
            detail = (
                f"Trade {leg.order_id} has SecurityType(167) {codes[0] or 'blank'} and Product(460) "
                f"{codes[1] or 'blank'}, which the venue profile's stp_products table lacks."
            )
            cause = ("product", leg.order_id, *codes)
            yield PendingBreak("unknown_product", cause, detail, trade.parent_id, leg, "questioned")


def _wrong_accounts(tied: Tied, allowed: Container[str]) -> Iterator[PendingBreak]:
    """An account that a trade is already booked to stays allowed, whatever becomes of the setting."""
    for key, trade in tied.trades.items():
        booking, leg = tied.records[key].booking, trade.leg
        booked = {row.line.account for row in booking.live} if booking else set()
        names = sorted({each.account for each in leg.breakdown.accounts if each.account not in allowed} - booked)
        if names and leg.stage in AGREED:
            detail = f"The venue has allocated to {', '.join(names[:10])}, which `limits.accounts` does not list."
            cause = ("accounts", trade.parent_id or leg.order_id, *names)
            yield PendingBreak("wrong_account", cause, detail, trade.parent_id, leg, "questioned")


def _too_many_messages(tied: Tied) -> Iterator[PendingBreak]:
    """A trade's figures lack its messages past the limit, so the break can be resolved only once it has been voided."""
    first = tied.before.over_limit[0]
    detail = (
        "This trade has more messages than `limits.max_messages_per_trade`, so it is set aside and not booked. "
        f"Its messages from {first} on are in the journal. Raise the limit and restart."
    )
    parent_ids: list[str | None] = [*sorted(tied.correlation.parent_ids())]
    voided = any(repair.action == "void" for repair in tied.correlation.repairs)
    for parent_id in parent_ids or [None]:
        leg = None if parent_id else next(iter(tied.ids), None)
        yield PendingBreak(
            "too_many_messages", ("from", first), detail, parent_id, leg, None if voided else "impossible"
        )


def open_and_close(tied: Tied, unresolved: list[PendingBreak]) -> Breaks:
    """Open a break for each doubt that is urgent or has outlasted its grace, and close those whose doubt has gone."""
    before, context = tied.before, tied.context
    breaks = Breaks(unresolved, {}, {}, [], [])
    opened = _by_todays_keys(before.breaks, unresolved) if context.upgrading else before.breaks
    for found in unresolved:
        if (key := found.key) in breaks.open:
            continue
        after_grace = context.now + context.grace
        due = after_grace if context.recovering else before.pending.get(key, after_grace)
        if key in opened:
            detail = found.detail if found.message else opened[key].detail  # it says what accepting would book
            breaks.open[key] = replace(opened[key], detail=detail, figures=found.figures, message=found.message)
            if breaks.open[key] != before.breaks.get(key):
                breaks.restated.append(breaks.open[key])
        elif found.at_once or due <= context.now or context.upgrading:
            breaks.open[key] = _opened(tied, found)
            breaks.changed.append(breaks.open[key])
        else:
            breaks.pending[key] = due
    gone = (key for key in opened if key not in breaks.open)
    breaks.changed.extend(closed(opened[key], tied.resolutions.get(key), context.now) for key in gone)
    return breaks


def _opened(tied: Tied, found: PendingBreak) -> BreakView:
    return BreakView(
        id=f"B{tied.context.numbers.next('break')}",
        kind=found.kind,
        detail=found.detail,
        exchange=found.parent_id,
        status="open",
        opened_at=tied.context.now,
        trade=tied.ids.get(found.leg) if found.leg else None,
        order=next((order.id for order in tied.correlation.orders if order.id == found.parent_id), None),
        figures=found.figures,
        message=found.message,
    )


def closed(view: BreakView, by: Resolution | None, now: datetime) -> BreakView:
    """Return a break as resolved by a person, or else as explained by later messages."""
    if by is None:
        return replace(view, status="explained", closed_at=now)
    return replace(view, status="resolved", closed_at=now, resolved_by=by.actor, reason=by.reason)


def _by_todays_keys(stored: dict[str, BreakView], unresolved: list[PendingBreak]) -> dict[str, BreakView]:
    """Return the open breaks by today's keys, so that one stays open if an upgrade only restates its cause."""
    opened, keys = dict(stored), {found.key for found in unresolved}
    for key, old in stored.items():
        same = (it for it in unresolved if (it.kind, it.parent_id) == (old.kind, old.exchange))
        if key not in keys and (found := next((it for it in same if it.key not in opened), None)):
            opened[found.key] = replace(opened.pop(key), detail=found.detail)
    return opened

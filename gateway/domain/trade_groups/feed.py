"""Decides what the OMS is told: each view that changed, and whether to book, rebook or reverse it."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from msgspec.structs import replace

from gateway.domain.facts import to_json
from gateway.domain.ids import ORDER_PREFIX, TRADE_PREFIX
from gateway.domain.legs import Leg
from gateway.domain.order import Order
from gateway.domain.trade_groups.breaks import Breaks
from gateway.domain.trade_groups.changes import (
    BookingAction,
    Change,
    Changes,
    Retraction,
    body_of,
    digest_of,
    terms_digest,
)
from gateway.domain.trade_groups.context import Tied
from gateway.domain.trade_groups.group import PublishedState, TradeGroup, TradeRecord
from gateway.domain.trade_groups.stp_rows import FileChanges, rows_key
from gateway.domain.views.exchange import view_exchange
from gateway.domain.views.order import OrderView, view_order
from gateway.domain.views.resources import BreakState, ExchangeView, MergedView, RepairView, TradeView

Parent = TypeVar("Parent", ExchangeView, OrderView)
View = ExchangeView | OrderView | TradeView

_HELD_BACK = "!"  # ends the digest of a trade that is held back, which changes its lines but is no event


def publish(tied: Tied, file: FileChanges, breaks: Breaks, may_be_booked: dict[str, str]) -> Changes:
    """Return the views that changed, with a trade group that records them as published."""
    before, correlation = tied.before, tied.correlation
    after = TradeGroup(
        before.facts,
        breaks=breaks.open,
        closed=before.closed + [view.id for view in breaks.changed if view.status != "open"],
        awaiting_rebook=dict(file.awaiting_rebook),
        placeholder_ids=before.placeholder_ids,
        former_keys=before.former_keys,
        over_limit=before.over_limit,
        may_be_booked=file.may_be_booked | may_be_booked,
        claimed=file.claimed_turns,
    )
    changes = Changes(after, breaks=breaks.changed, restated_breaks=breaks.restated, rows=file.rows)
    changes.claimed = file.claimed
    feed, dealer = _Feed(tied, changes, may_be_booked), _exchange_dealer(tied)
    for key, record in tied.dropped().items():
        feed.drop_trade(key, replace(record, booking=file.bookings[key]))
    for key, trade in tied.trades.items():
        record = replace(tied.records[key], booking=file.bookings[key])
        feed.trade(key, record, breaks.state_of(trade.parent_id, trade.leg), dealer, held_back=key in file.withheld)
    for name, published in before.exchanges.items():
        if all(exchange.id != name for exchange in correlation.exchanges):
            feed.drop_exchange(name, published)
    for exchange in correlation.exchanges:
        state = breaks.state_of(exchange.id)
        view = view_exchange(exchange, exchange.status(), state, dealer)
        changes.exchanges += feed.parent(view, exchange.legs, state, traded=exchange.is_complete())
    for order in correlation.orders:
        state = breaks.state_of(order.id)
        changes.orders += feed.parent(view_order(order, state), order.trades, state, traded=_is_booked(order, state))
    feed.take_back()
    return changes


def _exchange_dealer(tied: Tied) -> str:
    """An exchange keeps the dealer that its STP rows were written with, whatever becomes of the profile."""
    headers = [record.booking.header for record in tied.records.values() if record.booking]
    return next((it.static.dealer for it in reversed(headers) if it.ticket.in_exchange), tied.context.static.dealer)


def _is_booked(order: Order, state: BreakState) -> bool:
    """An order is booked once it has finished trading, unless it filled on several days and its trades take over.

    They take over only when they can be booked, so that the OMS never lacks the first day's.
    """
    first, *others = order.trades
    return first.bookable and not order.moved and (not others or bool(state.open_breaks or state.pending))


class _Feed:
    """Adds one subject at a time to `changes`, and records in its trade group what was published."""

    def __init__(self, tied: Tied, changes: Changes, may_be_booked: Iterable[str]) -> None:
        self.tied, self.changes, self.after = tied, changes, changes.group
        # The subjects that only a lost database may have booked, each with its view if it still has one.
        self.unbookable: dict[str, View | None] = dict.fromkeys(() if tied.context.recovering else may_be_booked)

    def decide(
        self, subject: str, view: View | None, booked: str | None, state: BreakState
    ) -> tuple[BookingAction | None, str | None]:
        """Return the booking action, and the digest of what the OMS has booked after it.

        `view` is None unless the subject has traded in full. Every `book` and `rebook` passes this gate. A reversal
        does not wait for breaks, since what it undoes is known not to stand.
        """
        if view or booked:
            self.unbookable.pop(subject, None)
        in_doubt = state.open_breaks or state.pending or self.tied.before.over_limit
        if self.tied.context.recovering or (view and in_doubt):
            return None, booked
        terms = terms_digest(view)
        if terms == booked and not (booked and subject in self.after.may_be_booked):
            return None, booked
        if hold := self.tied.hold(subject, terms):
            self.after.awaiting_rebook[subject] = hold
            return None, booked
        self.after.may_be_booked.pop(subject, None)
        return "reverse" if terms is None else "rebook" if booked else "book", terms

    def parent(self, view: Parent, legs: list[Leg], state: BreakState, *, traded: bool) -> list[Change[Parent]]:
        """Record an exchange or an order as published, and return its change if it has one."""
        context, counter = self.tied.context, "exchange" if isinstance(view, ExchangeView) else "order"
        record = self.tied.before.records(view).get(view.id) or PublishedState(context.numbers.next(counter), "", "")
        action, booked = self.decide(view.id, view if traded else None, record.booked, state)
        if view.status.value == "completed" and state.pending and not booked:
            view.status = type(view.status).ACCEPTED  # nothing looks finished before it can be booked
        view.awaiting_rebook, view.repairs = self._awaits_rebook(view.id, legs), self._repairs(view.id, legs)
        if view.id in self.unbookable:
            self.unbookable[view.id] = view
        body, digest, wording = _digests(view)
        self.after.records(view)[view.id] = PublishedState(record.number, view.status, digest, booked, wording)
        if not action and (digest, wording) == (record.digest, record.wording):
            return []
        # An upgrade adds fields to everything, which is no event.
        news = view.status != record.status if context.upgrading else digest != record.digest
        before = record.status or None
        return [Change(record.number, view, body, before, action, bool(action) or news, bool(before))]

    def trade(self, key: str, record: TradeRecord, state: BreakState, dealer: str, *, held_back: bool) -> None:
        trade = self.tied.trades[key]
        view = trade.view(record.id, state, dealer)
        bookable = trade.on_its_own and trade.leg.bookable
        action, booked = self.decide(record.id, view if bookable else None, record.booked, state)
        view.awaiting_rebook = self._awaits_rebook(record.id, [trade.leg])
        view.repairs = self._repairs(trade.exchange or trade.order, [trade.leg])
        announced = trade.announced or (record.announced and record.id in self.after.awaiting_rebook)
        if announced and record.id in self.unbookable:
            self.unbookable[record.id] = view
        if record.announced and not announced:
            merged = MergedView(record.id, trade.exchange or trade.order)
            self.changes.retractions.append(Retraction("trade.merged", merged, action))
        body = body_of(view)
        if (digest := digest_of(body) + _HELD_BACK * held_back) != record.digest or action:
            changed = digest.rstrip(_HELD_BACK) != (record.digest or "").rstrip(_HELD_BACK)
            news = changed and not (self.tied.context.upgrading and record.announced)
            announce = announced and (bool(action) or news)
            before, stored = view.status if record.announced else None, key in self.tied.before.trades
            self.changes.trades.append(Change(record.number, view, body, before, action, announce, stored, held_back))
        self.after.trades[key] = replace(record, digest=digest, booked=booked, announced=announced)

    def drop_trade(self, key: str, record: TradeRecord) -> None:
        action, _ = self.decide(record.id, None, record.booked, BreakState())
        if self._must_stay(record.booked, record.id, rows_key(record.id)):
            self.after.trades[key] = record
            return
        if record.digest:
            self.changes.merged_trades.append(record.number)
        if record.announced:
            merged = MergedView(record.id, self._merged_into(key))
            self.changes.retractions.append(Retraction("trade.merged", merged, action))
        self.after.trades[key] = replace(record, digest=None, booked=None, announced=False)

    def drop_exchange(self, name: str, record: PublishedState) -> None:
        action, _ = self.decide(name, None, record.booked, BreakState())
        if self._must_stay(record.booked, name):
            self.after.exchanges[name] = record
            return
        exchanges = self.tied.correlation.exchanges
        merged = MergedView(name, exchanges[0].id if len(exchanges) == 1 else None)
        self.changes.merged_exchanges[name] = record
        self.changes.retractions.append(Retraction("exchange.merged", merged, action))

    def take_back(self) -> None:
        """Reverse what only a lost database may have booked. Each is booked first, for an OMS that never had it."""
        for subject, view in self.unbookable.items():
            if stood := self.after.may_be_booked.pop(subject):
                noun = {ORDER_PREFIX: "order", TRADE_PREFIX: "trade"}.get(subject[0], "exchange")
                kind, body = ("updated", body_of(view)) if view else ("merged", to_json(MergedView(subject)))
                self.changes.taken_back.append((f"{noun}.updated", subject, "book", stood))
                self.changes.taken_back.append((f"{noun}.{kind}", subject, "reverse", body))

    def _must_stay(self, booked: str | None, *keys: str) -> bool:
        """Return whether a dropped record is kept because its reversal waits for `rebook` or for the venue's resend."""
        return any(key in self.after.awaiting_rebook for key in keys) or (self.tied.context.recovering and bool(booked))

    def _merged_into(self, key: str) -> str | None:
        """Return the id of what took over a dropped trade's reports, if there is exactly one candidate."""
        same_side = (trade for trade in self.tied.trades.values() if f"/{trade.leg.side}" in key)
        ids = {trade.exchange or trade.order or self.tied.ids[trade.leg] for trade in same_side}
        return ids.pop() if len(ids) == 1 else None

    def _repairs(self, parent_id: str | None, legs: Sequence[Leg]) -> list[RepairView]:
        if not (repairs := self.tied.correlation.repairs):
            return []
        subjects = {parent_id, *map(self.tied.ids.get, legs)}
        found = (repair for repair in repairs if repair.subject in subjects)
        return [RepairView(r.id, r.action, r.value, r.account, r.actor, r.reason, r.at) for r in found]

    def _awaits_rebook(self, subject: str, legs: Sequence[Leg]) -> bool:
        held = self.after.awaiting_rebook
        return bool(held) and (subject in held or any(rows_key(self.tied.ids.get(leg, "")) in held for leg in legs))


def _digests(view: ExchangeView | OrderView) -> tuple[str, str, str]:
    """Return a view's body, a digest of its values, and a digest of what it says it is waiting for and since when."""
    body = body_of(view)
    if view.waiting_for is None:
        return body, digest_of(body), ""
    values = body.replace(f'"waiting_for":{to_json(view.waiting_for)}', "", 1)
    since = f'"waiting_since":{to_json(view.waiting_since)}'
    return body, digest_of(values.replace(since, "", 1)), digest_of(view.waiting_for + since)

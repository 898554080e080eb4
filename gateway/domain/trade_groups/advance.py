"""Works out a trade group's state from its facts alone, and compares it with what was published.

Only the differences leave as rows and events, so advancing twice, or replaying, emits nothing. Nothing here does I/O.
"""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple, TypeVar

import msgspec

from gateway.domain.booking import Booking, FoundRow, MisfitError, StaticFields, StpRow, TargetBooking, rebook
from gateway.domain.breaks.capture_rules import against_captures
from gateway.domain.breaks.order_rules import in_order
from gateway.domain.breaks.pending import PendingBreak
from gateway.domain.breaks.repair_rules import contradicted_repairs
from gateway.domain.breaks.rules import find_breaks
from gateway.domain.breaks.status_rules import after_status_requests
from gateway.domain.exchange import Exchange
from gateway.domain.facts import Resolution, StpRowsFound, to_json
from gateway.domain.ids import ORDER_PREFIX, TRADE_PREFIX
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED
from gateway.domain.order import Order
from gateway.domain.trade_groups import restored
from gateway.domain.trade_groups.changes import (
    BookingAction,
    Change,
    Changes,
    Retraction,
    body_of,
    digest_of,
    terms_digest,
)
from gateway.domain.trade_groups.group import PublishedState, TradeGroup, TradeRecord
from gateway.domain.trade_groups.numbers import Numbers, trade_numbers_of
from gateway.domain.trades import Products, Trade, derive_ids, trades_in
from gateway.domain.views.exchange import view_exchange
from gateway.domain.views.order import OrderView, view_order
from gateway.domain.views.resources import BreakState, BreakView, ExchangeView, MergedView, RepairView, TradeView

Owner = TypeVar("Owner", ExchangeView, OrderView)

OTHER_LEG_WAIT = timedelta(seconds=1)
_RECOVERING = "recovering"  # a key in `TradeGroup.pending`


class Context(NamedTuple):
    now: datetime
    grace: timedelta
    static: StaticFields
    products: Products
    numbers: Numbers
    render: Callable[[Sequence[StpRow | FoundRow]], bytes]  # a pure function, which raises MisfitError
    upgrading: bool = False  # every booking action and STP row is held for an operator
    accounts: Container[str] | None = None  # the only accounts that may be booked, if there is such a limit
    exchange_has_price: bool = True
    restore: restored.Restore = restored.Restore()
    same_row: Callable[[FoundRow, StpRow], bool] = lambda _found, _row: False


def rows_key(trade_id: str) -> str:
    """The key in `TradeGroup.held` of a trade's STP rows. That of a booking action is its subject's id."""
    return f"{trade_id} rows"


def advance(group: TradeGroup, context: Context) -> Changes:
    if isinstance(result := advance_all({0: group}, context)[0], Exception):
        raise result
    return result


def advance_all(groups: Mapping[int, TradeGroup], context: Context) -> dict[int, Changes | Exception]:
    """Each group's changes, or what went wrong with it.

    Every group takes one step before any takes the next, which keeps that step's code in the processor's cache.
    """
    working = {number: _Advance(group, context) for number, group in groups.items()}
    results: dict[int, Changes | Exception] = {number: each.changes for number, each in working.items()}
    for step in (_Advance.tie, _Advance.check, _Advance.render, _Advance.publish_trades, _Advance.publish_parents):
        for number, each in list(working.items()):
            try:
                step(each)
            except Exception as error:
                results[number] = error
                del working[number]
    return results


def closed(view: BreakView, by: Resolution | None, now: datetime) -> BreakView:
    if by is None:
        return replace(view, status="explained", closed_at=now)
    return replace(view, status="resolved", closed_at=now, resolved_by=by.actor, reason=by.reason)


class _Advance:
    """The public methods are the steps. Each leaves its results as attributes for those after it."""

    def __init__(self, before: TradeGroup, context: Context) -> None:
        self.before, self.context = before, context
        self.after = TradeGroup(
            before.facts,
            placeholder_ids=before.placeholder_ids,
            former_keys=before.former_keys,
            over_limit=before.over_limit,
        )
        self.after.claimed, self.after.may_be_booked = before.claimed, dict(before.may_be_booked)
        self.changes = Changes(self.after)
        self.recovering = bool(context.restore.recovering_from)
        self.unbookable: dict[str, ExchangeView | OrderView | TradeView | None] = {}  # of `may_be_booked`
        self.dealer = context.static.dealer

    def tie(self) -> None:
        before, numbers = self.before, self.context.numbers
        self.correlation = before.correlation()
        self.trades = trades_in(self.correlation)
        new = {key: trade for key, trade in self.trades.items() if key not in before.trades}
        ids = (
            derive_ids(new, self.correlation.placeholder_ids, (record.id for record in before.trades.values()))
            if new
            else {}
        )
        self.records = {
            key: before.trades.get(key) or TradeRecord(numbers.next("trade"), derived_id=ids.get(key))
            for key in self.trades
        }
        self.ids = {trade.leg: self.records[key].id for key, trade in self.trades.items()}
        self.found = restored.unclaimed(before, self.correlation)
        self.found_for = restored.match(self.found, self.trades, before.trades | self.records) if self.found else {}
        if self.recovering and (self.records or before.trades or self.found):
            self.after.recovering_from = before.recovering_from or self.context.restore.recovering_from
            self.after.pending[_RECOVERING] = self.context.now  # so that it is advanced again once all has come
        elif before.recovering_from:
            known = msgspec.structs.replace(before, trades=before.trades | self.records)
            self.after.may_be_booked |= restored.may_be_booked(known, self.dealer)
        if self.after.may_be_booked and not self.recovering:
            self.unbookable = dict.fromkeys(self.after.may_be_booked)

    def check(self) -> None:
        self.resolutions = self.before.resolutions()
        everything = [*find_breaks(self.correlation), *self._unknown_products(), *self._wrong_accounts()]
        everything += against_captures(self.correlation)
        everything += [*contradicted_repairs(self.correlation), *self._too_many_messages()]
        everything += after_status_requests(self.correlation, self.before.facts, self.resolutions)
        for order in self.correlation.orders:
            everything += in_order(order)
        if not self.context.exchange_has_price:
            unpriced = {t.leg for t in self.trades.values() if t.leg.is_exchange and not t.leg.cash.details.price}
            everything = [found for found in everything if found.kind != "invalid_price" or found.leg not in unpriced]
        self.unresolved = [it for it in everything if it.figures == "impossible" or it.key not in self.resolutions]

    def render(self) -> None:
        for key, record in self.before.trades.items():
            if key not in self.trades:
                self._drop_trade(key, record)
        withheld = {found.leg for found in self.unresolved if found.figures and found.holds_rows}
        # The back office must not get one leg of an exchange while the other is in doubt.
        withheld |= {trade.other_leg for trade in self.trades.values() if trade.leg in withheld}
        self.bookings = {key: self._booking(key, trade, withheld) for key, trade in self.trades.items()}
        references = {each.request.reference: each.id for each in self.correlation.orders}
        references |= {each.request.reference: each.id for each in self.correlation.exchanges if each.request}
        for found in self.found:
            if found.live and found not in self.found_for.values():
                self._doubt(restored.unexplained(found, found.reference and references.get(found.reference), None))
        self._open_and_close_breaks()  # only now, since a row that does not fit is a break

    def publish_trades(self) -> None:
        for key, trade in self.trades.items():
            self._publish_trade(key, trade, self.bookings[key])

    def publish_parents(self) -> None:
        for name, old in self.before.exchanges.items():
            if all(exchange.id != name for exchange in self.correlation.exchanges):
                self._drop_exchange(name, old)
        for exchange in self.correlation.exchanges:
            self._publish_exchange(exchange)
        for order in self.correlation.orders:
            self._publish_order(order)
        for subject, view in self.unbookable.items():
            self._take_back(subject, view)

    def _holds(self, key: str, target: object) -> bool:
        """Whether this waits for `rebook`. The wait ends if the venue changes the trade: that is no upgrade's doing."""
        if not (self.context.upgrading or key in self.before.awaiting_rebook):
            return False
        digest = digest_of(to_json(target))
        if self.context.upgrading or self.before.awaiting_rebook[key] == digest:
            self.after.awaiting_rebook[key] = digest
        return key in self.after.awaiting_rebook

    # The STP file

    def _unknown_products(self) -> Iterator[PendingBreak]:
        for key, trade in self.trades.items():
            booking, leg = self.records[key].booking, trade.leg
            if trade.kind in ("exchange", "untied") or not leg.bookable:
                continue
            if not trade.product(self.context.products, booking.header if booking else None):
                codes = leg.cash.details.security_type, leg.cash.details.product
                detail = (
                    f"Trade {leg.order_id} has SecurityType(167) {codes[0] or 'blank'} and Product(460) "
                    f"{codes[1] or 'blank'}, which the venue profile's stp_products table lacks."
                )
                cause = ("product", leg.order_id, *codes)
                yield PendingBreak("unknown_product", cause, detail, trade.parent_id, leg, "questioned")

    def _wrong_accounts(self) -> Iterator[PendingBreak]:
        """An account that a trade is already booked to stays allowed, whatever becomes of the setting."""
        allowed = self.context.accounts
        for key, trade in self.trades.items() if allowed is not None else ():
            booking, leg = self.records[key].booking, trade.leg
            named = {
                each.account for each in leg.breakdown.accounts if allowed is not None and each.account not in allowed
            }
            if leg.stage in AGREED and (
                names := sorted(named - {row.line.account for row in (booking.live if booking else ())})
            ):
                detail = f"The venue has allocated to {', '.join(names[:10])}, which `limits.accounts` does not list."
                cause = ("accounts", trade.parent_id or leg.order_id, *names)
                yield PendingBreak("wrong_account", cause, detail, trade.parent_id, leg, "questioned")

    def _booking(self, key: str, trade: Trade, withheld: set[Leg | None]) -> Booking | None:
        context, record, leg = self.context, self.records[key], trade.leg
        booking = record.booking
        if booking and booking.header.ticket.in_exchange:
            self.dealer = booking.header.static.dealer
        found_rows = self.found_for.get(key)
        if rows := found_rows or (booking if self.after.claimed else None):
            trade = restored.with_reference(trade, self.correlation, rows.number)
        target = trade.target(context.static, context.products, booking.header if booking else None)
        if target and (leg in withheld or self.before.over_limit):
            return booking
        if found_rows:
            if (taken_over := self._take_over(record, found_rows, trade, target)) is None:
                return booking
            record, booking = taken_over, taken_over.booking
        if target and trade.may_gain_id and booking is None:
            # The other leg's report is usually just behind. Waiting for it saves the back office a correction.
            due = self.before.pending.get(key, context.now + min(context.grace / 2, OTHER_LEG_WAIT))
            if due > context.now and not context.upgrading:
                self.after.pending[key], target = due, None
        booking, misfit = self._post(record, target)
        if misfit:
            detail = f"Trade {leg.order_id} ({leg.side}) is not wholly in the STP file: {misfit}"
            cause = ("column", leg.order_id, leg.side, misfit.column, misfit.value)
            found = PendingBreak("stp_misfit", cause, detail, trade.exchange or trade.order, leg)
            self.unresolved += [found] * (found.key not in self.resolutions)
        return booking

    def _take_over(
        self, record: TradeRecord, found: StpRowsFound, trade: Trade | None, target: TargetBooking | None
    ) -> TradeRecord | None:
        """Return the record with the found rows that still hold, or None if they must be left alone for now."""
        booking, cancels = restored.take_over(found, target, record.booking, self.context.same_row)
        if trade and not restored.is_explained(found, trade, target, booking):
            if self._doubt(restored.unexplained(found, trade.parent_id, trade.leg)):
                return None
            subject = record.id if trade.on_its_own else trade.exchange or trade.order or record.id
            self.after.may_be_booked.setdefault(subject, "")  # the OMS had what those rows said
        if self.recovering:
            return None
        if cancels:
            self.changes.rows.append((record.number, len(cancels), self.context.render(cancels)))
        self.after.claimed, self.changes.claimed[found.number] = [*self.after.claimed, found.turn], record.number
        return msgspec.structs.replace(record, booking=booking)

    def _doubt(self, found: PendingBreak) -> bool:
        """Add a break about found rows, once the venue has resent all. Return whether it is unresolved."""
        unresolved = found.key not in self.resolutions
        if unresolved and (not self.recovering or found.key in self.before.breaks):
            self.unresolved.append(found)
        return unresolved

    def _post(self, record: TradeRecord, target: TargetBooking | None) -> tuple[Booking | None, MisfitError | None]:
        """Write as much of the target as fits the file: the accounts, else the block, else nothing."""
        booking, misfit, numbers = record.booking, None, self.context.numbers
        if self.recovering:
            return booking, None
        wanted = target and (target.header.ticket, target.block, target.breakdown)
        if booking is None:
            if target is None or self._holds(rows_key(record.id), wanted):
                return None, None
            counter = trade_numbers_of(day := target.header.ticket.trade_date)
            numbers[counter] = max(numbers[counter], self.context.restore.stp_floor(day))
            booking = Booking(msgspec.structs.replace(target.header, trade_number=numbers.next(counter)))
        elif booking.header.trade_number <= (floor := self.context.restore.stp_floor(booking.header.ticket.trade_date)):
            booking = msgspec.structs.replace(booking, last_breakdown=max(booking.last_breakdown, floor))
        while True:
            after, rows = rebook(booking, target)
            try:
                data = self.context.render(rows) if rows else b""
            except MisfitError as error:
                misfit = misfit or error
                if target is None:
                    return booking, misfit
                target = target._replace(breakdown=()) if target.breakdown else None
                continue
            if rows and self._holds(rows_key(record.id), wanted):
                return booking, misfit
            if rows:
                self.changes.rows.append((record.number, len(rows), data))
            return after, misfit

    # Breaks

    def _too_many_messages(self) -> Iterator[PendingBreak]:
        """The figures lack the messages that were set aside. Resolving the break would leave the trade unbooked."""
        if self.before.over_limit:
            detail = (
                "This trade has more messages than `limits.max_messages_per_trade`, so it is set aside and not booked. "
                f"Its messages from {self.before.over_limit[0]} on are in the journal. Raise the limit and restart."
            )
            parent_ids: list[str | None] = [*sorted(self.correlation.parent_ids())]
            voided = any(repair.action == "void" for repair in self.correlation.repairs)
            for parent_id in parent_ids or [None]:
                leg = None if parent_id else next(iter(self.ids), None)
                cause = ("from", self.before.over_limit[0])
                yield PendingBreak("too_many_messages", cause, detail, parent_id, leg, None if voided else "impossible")

    def _open_and_close_breaks(self) -> None:
        before, after, now, changed = self.before, self.after, self.context.now, self.changes.breaks
        opened = self._rekeyed() if self.context.upgrading else before.breaks
        for found in self.unresolved:
            if (key := found.key) in after.breaks:
                continue
            due = now + self.context.grace if self.recovering else before.pending.get(key, now + self.context.grace)
            if key in opened:
                detail = found.detail if found.message else opened[key].detail  # it says what accepting would book
                after.breaks[key] = replace(opened[key], detail=detail, figures=found.figures, message=found.message)
                if after.breaks[key] != before.breaks.get(key):
                    self.changes.restated_breaks.append(after.breaks[key])
            elif found.at_once or due <= now or self.context.upgrading:
                view = BreakView(
                    f"B{self.context.numbers.next('break')}", found.kind, found.detail, found.parent_id, "open", now
                )
                view.figures, view.message = found.figures, found.message
                view.trade = self.ids.get(found.leg) if found.leg else None
                view.order = next((order.id for order in self.correlation.orders if order.id == found.parent_id), None)
                after.breaks[key] = view
                changed.append(after.breaks[key])
            else:
                after.pending[key] = due
        changed += [
            closed(old, self.resolutions.get(key), now) for key, old in opened.items() if key not in after.breaks
        ]
        after.closed = before.closed + [view.id for view in changed if view.status != "open"]

    def _rekeyed(self) -> dict[str, BreakView]:
        """Return the open breaks by today's keys. One stays open if an upgrade only states its cause another way."""
        opened, keys = dict(self.before.breaks), {found.key for found in self.unresolved}
        for key, old in self.before.breaks.items():
            same = (it for it in self.unresolved if (it.kind, it.parent_id) == (old.kind, old.exchange))
            if key not in keys and (found := next((it for it in same if it.key not in opened), None)):
                opened[found.key] = replace(opened.pop(key), detail=found.detail)
        return opened

    def _standing(self, parent_id: str | None, leg: Leg | None = None) -> BreakState:
        its = [d for d in self.unresolved if (parent_id and d.parent_id == parent_id) or (leg and d.leg is leg)]
        if not its:
            return BreakState()
        opened = {key: self.after.breaks[key] for found in its if (key := found.key) in self.after.breaks}
        pending = [found.detail for found in its if found.key not in opened]
        return BreakState(sorted(opened.values(), key=lambda found: int(found.id[1:])), pending)

    # The feed

    def _decide(
        self, subject: str, view: ExchangeView | OrderView | TradeView | None, booked: str | None, standing: BreakState
    ) -> tuple[BookingAction | None, str | None]:
        """The action, and what the OMS has booked after it. `view` is None unless the subject has traded in full.

        Every `book` and `rebook` passes this gate. A reversal does not wait: what it undoes is known not to stand.
        """
        if view or booked:
            self.unbookable.pop(subject, None)
        if self.recovering or (view and (standing.open_breaks or standing.pending or self.before.over_limit)):
            return None, booked
        terms = terms_digest(view)
        if (terms == booked and not (booked and subject in self.after.may_be_booked)) or self._holds(subject, terms):
            return None, booked
        self.after.may_be_booked.pop(subject, None)
        return "reverse" if terms is None else "rebook" if booked else "book", terms

    def _take_back(self, subject: str, view: ExchangeView | OrderView | TradeView | None) -> None:
        """Reverse what only the lost database may have booked. It is booked first, for an OMS that never had it."""
        if stood := self.after.may_be_booked.pop(subject):
            noun = {ORDER_PREFIX: "order", TRADE_PREFIX: "trade"}.get(subject[0], "exchange")
            kind, body = ("updated", body_of(view)) if view else ("merged", to_json(MergedView(subject)))
            events = self.changes.taken_back
            events += (f"{noun}.updated", subject, "book", stood), (f"{noun}.{kind}", subject, "reverse", body)

    def _repairs(self, parent_id: str | None, legs: Sequence[Leg]) -> list[RepairView]:
        if not self.correlation.repairs:
            return []
        subjects = {parent_id, *map(self.ids.get, legs)}
        found = (repair for repair in self.correlation.repairs if repair.subject in subjects)
        return [RepairView(r.id, r.action, r.value, r.account, r.actor, r.reason, r.at) for r in found]

    def _awaits_rebook(self, subject: str, legs: Sequence[Leg]) -> bool:
        held = self.after.awaiting_rebook
        return bool(held) and (subject in held or any(rows_key(self.ids.get(leg, "")) in held for leg in legs))

    def _publish_exchange(self, exchange: Exchange) -> None:
        status, standing = exchange.status(), self._standing(exchange.id)
        view = view_exchange(exchange, status, standing, self.dealer)
        self._publish(view, exchange.legs, standing, traded=exchange.is_complete(), changes=self.changes.exchanges)

    def _publish_order(self, order: Order) -> None:
        """An order is booked as soon as it has finished trading, and booked again when its accounts come."""
        standing = self._standing(order.id)
        view = view_order(order, standing)
        first, *others = order.trades
        # When its trades take over its booking, that waits until they can be booked, so that the OMS lacks nothing.
        traded = first.bookable and not order.moved and (not others or bool(standing.open_breaks or standing.pending))
        self._publish(view, order.trades, standing, traded=traded, changes=self.changes.orders)

    def _publish(
        self, view: Owner, legs: list[Leg], standing: BreakState, *, traded: bool, changes: list[Change[Owner]]
    ) -> None:
        counter = "exchange" if isinstance(view, ExchangeView) else "order"
        record = self.before.records(view).get(view.id) or PublishedState(self.context.numbers.next(counter), "", "")
        action, booked = self._decide(view.id, view if traded else None, record.booked, standing)
        if view.status.value == "completed" and standing.pending and not booked:
            view.status = type(view.status).ACCEPTED  # nothing looks finished before it can be booked
        view.awaiting_rebook, view.repairs = self._awaits_rebook(view.id, legs), self._repairs(view.id, legs)
        if view.id in self.unbookable:
            self.unbookable[view.id] = view
        body, digest, wording = _digests(view)
        if action or (digest, wording) != (record.digest, record.wording):
            # An upgrade adds fields to everything, which is no event.
            news = view.status != record.status if self.context.upgrading else digest != record.digest
            before = record.status or None
            changes.append(Change(record.number, view, body, before, action, bool(action) or news, bool(before)))
        self.after.records(view)[view.id] = PublishedState(record.number, view.status, digest, booked, wording)

    def _publish_trade(self, key: str, trade: Trade, booking: Booking | None) -> None:
        record, standing = self.records[key], self._standing(trade.parent_id, trade.leg)
        view = trade.view(record.id, standing, self.dealer)
        bookable = trade.on_its_own and trade.leg.bookable
        action, booked = self._decide(record.id, view if bookable else None, record.booked, standing)
        view.awaiting_rebook = self._awaits_rebook(record.id, [trade.leg])
        view.repairs = self._repairs(trade.exchange or trade.order, [trade.leg])
        announced = trade.announced or (record.announced and record.id in self.after.awaiting_rebook)
        if announced and record.id in self.unbookable:
            self.unbookable[record.id] = view
        if record.announced and not announced:
            merged = MergedView(record.id, trade.exchange or trade.order)
            self.changes.retractions.append(Retraction("trade.merged", merged, action))
        body = body_of(view)
        if (digest := digest_of(body)) != record.digest or action:
            announce = announced and (bool(action) or not (self.context.upgrading and record.announced))
            before, stored = view.status if record.announced else None, key in self.before.trades
            self.changes.trades.append(Change(record.number, view, body, before, action, announce, stored))
        self.after.trades[key] = TradeRecord(record.number, digest, booking, booked, announced, record.derived_id)

    def _drop_trade(self, key: str, record: TradeRecord) -> None:
        """No leg has this key any more: its reports turned out to be another leg's."""
        if found := self.found_for.get(key):
            record = self._take_over(record, found, None, None) or record
        booking, _ = self._post(record, None)
        action, _ = self._decide(record.id, None, record.booked, BreakState())
        if self.after.awaiting_rebook.keys() & {record.id, rows_key(record.id)} or (self.recovering and record.booked):
            self.after.trades[key] = record
            return
        if record.digest:
            self.changes.merged_trades.append(record.number)
        if record.announced:
            self.changes.retractions.append(
                Retraction("trade.merged", MergedView(record.id, self._merged_into(key)), action)
            )
        self.after.trades[key] = msgspec.structs.replace(
            record, digest=None, booking=booking, booked=None, announced=False
        )

    def _merged_into(self, key: str) -> str | None:
        """Who has the reports of a dropped trade, where only one can."""
        heirs = {t.exchange or t.order or self.ids[t.leg] for t in self.trades.values() if f"/{t.leg.side}" in key}
        return heirs.pop() if len(heirs) == 1 else None

    def _drop_exchange(self, name: str, record: PublishedState) -> None:
        action, _ = self._decide(name, None, record.booked, BreakState())
        if name in self.after.awaiting_rebook or (self.recovering and record.booked):
            self.after.exchanges[name] = record
            return
        heirs = self.correlation.exchanges
        merged = MergedView(name, heirs[0].id if len(heirs) == 1 else None)
        self.changes.merged_exchanges[name] = record
        self.changes.retractions.append(Retraction("exchange.merged", merged, action))


def _digests(view: ExchangeView | OrderView) -> tuple[str, str, str]:
    """The body, a digest of its values, and one of its sentence and of when its wait began."""
    body = body_of(view)
    if view.waiting_for is None:
        return body, digest_of(body), ""
    values = body.replace(f'"waiting_for":{to_json(view.waiting_for)}', "", 1)
    since = f'"waiting_since":{to_json(view.waiting_since)}'
    return body, digest_of(values.replace(since, "", 1)), digest_of(view.waiting_for + since)

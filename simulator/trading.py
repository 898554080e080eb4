"""What happens to an item, whoever set it off: the trader, the client or automatic mode. Callers check the state."""

from datetime import date
from decimal import Decimal
from typing import Literal

import msgspec

from simulator import securities
from simulator.book import LIVE, Allocation, Book, Fill, Item, Leg, Split, State, scaled
from simulator.dialect import Dialect
from simulator.reports import Reports, captured_only
from simulator.trade import Trade, trades_of

_ENDINGS = {"cancelled": "4", "rejected": "8", "expired": "C"}


class Trading:
    def __init__(self, dialect: Dialect, book: Book, reports: Reports) -> None:
        self._dialect, self._book, self._reports = dialect, book, reports

    def add_mirror(self, item: Item, cusip: str | None = None) -> None:
        sell = item.legs[0]
        cusip = cusip or self._book.mirrors.get(sell.cusip) or securities.synthetic_mirror(sell.cusip)
        buy = Leg("buy", cusip, sell.face, self._book.next_id("ORD"), sell.settlement_date)
        buy.pre_allocations = dict(sell.pre_allocations)
        item.legs = [sell, buy]
        self._book.save(item)

    def release(self, item: Item) -> None:
        if len(item.legs) == 1:
            self.add_mirror(item)
        item.secondary_order_id, item.trade_date = self._book.next_id("SEC"), self._book.today()
        if accounts := item.legs[0].pre_allocations:
            self.allocate(item, accounts)
        else:
            self.agree_terms(item)

    def agree_terms(self, item: Item) -> None:
        item.float_compensation = securities.float_compensation(item.legs[0].face)
        for leg in item.reporting_order:
            leg.state = "on_terms"
            self._reports.execution(item, leg, self._dialect.accepted_on_terms.exec_type, last=self._terms(item, leg))
        self._book.save(item)

    def allocate(
        self, item: Item, accounts: Split, source: Literal["venue", "away"] = "venue", day: date | None = None
    ) -> None:
        """Allocate or reallocate one day's trade. This completes an exchange; with no accounts, unallocated."""
        exchange, day = item.screen == "exchange", day or item.trade_date
        issued = {each.account: each.exchange_id for each in item.allocations if each.trade_date == day}
        item.allocations = [each for each in item.allocations if each.trade_date != day]
        item.allocations += [Allocation(account, face, trade_date=day) for account, face in accounts.items()]
        if exchange:
            item.exchange_id = None if accounts else self._book.next_exchange_id()
            item.float_compensation = securities.float_compensation(item.legs[0].face)
            for allocation in item.allocations:
                allocation.exchange_id = issued.get(allocation.account) or self._book.next_exchange_id()
                allocation.float_compensation = securities.float_compensation(allocation.face)
        for leg in item.reporting_order:
            leg.instructed = {}
            if exchange and not leg.fills:
                leg.state, leg.fills = "completed", [self._terms(item, leg)]
                self._report_fill(item, leg, self._dialect.accepted.exec_type, leg.fills[0])
                self._reports.calculated(item, leg)
        for leg in item.reporting_order if accounts else []:
            self._reports.allocation(Trade(item, leg, day), "replace" if issued else "new", source)
        self._book.save(item)

    def fill(self, item: Item, face: Decimal, price: Decimal | None) -> None:
        """Trade outright. With no price given, what completes the order is done in as many fills as the item has."""
        today = self._book.today()
        item.trade_date = item.trade_date or today
        for leg in item.reporting_order:
            count = item.behaviours.fills if not price and leg.filled + face >= leg.face else 1
            first = price or leg.limit_price or securities.market_price(leg.cusip)
            for number, part in enumerate(_parts(face, count)):
                # Each fill is a 32nd better than the last, so that none breaks a limit.
                better = max(first + Decimal(-number if leg.side == "buy" else number) / 32, first / 2)
                leg.fills.append(Fill(self._book.next_exec_id(item, leg), part, better, today))
                leg.state = "completed" if leg.filled >= leg.face else "partially_filled"
                self._report_fill(item, leg, self._fill_type(leg), leg.fills[-1])
            self._reports.calculated(item, leg)
        self._book.save(item)
        self._scale_accounts(item)

    def end(self, item: Item, legs: list[Leg], state: State, text: str, cancel_id: str | None = None) -> None:
        for leg in legs:
            leg.state = "calculated" if item.behaviours.calculated_ends and leg.fills and not cancel_id else state
            if leg.state == "calculated":
                self._reports.calculated(item, leg, ending=True)
                continue
            if item.behaviours.list_status and item.list_id and leg.cl_ord_id:
                self._reports.list_status(item, leg, text)
            elif leg.cl_ord_id or leg.exec_ids:  # the client has never heard of a 55 that was paired but not released
                self._reports.execution(item, leg, _ENDINGS[state], (58, text), cancel_id=cancel_id)
            self._reports.calculated(item, leg)
        if all(leg.state not in LIVE for leg in item.legs if leg.cl_ord_id):
            for leg in item.legs:
                leg.state = state if leg.state in LIVE else leg.state
        self._book.save(item)

    def correct(self, item: Item, face: Decimal | None, price: Decimal | None, at: int = -1) -> None:
        """Correct one fill of each leg. From here on, the item's figures no longer contradict each other."""
        item.behaviours = msgspec.structs.replace(item.behaviours, contradiction="none")
        for leg in item.reporting_order:
            old, exec_id = leg.fills[at], self._book.next_exec_id(item, leg)
            new = leg.fills[at] = Fill(exec_id, face or old.face, price or old.price, old.trade_date)
            # A correction does not change what the client ordered, but a trade done on the screen is its own order.
            if leg.state == "completed" and (item.screen == "exchange" or not (leg.cl_ord_id or _reopens(item))):
                leg.face = leg.filled
            if item.screen == "exchange":
                item.float_compensation = securities.float_compensation(leg.face)
            _restate(item, leg)
            self._report_fill(item, leg, "G", new, old)
            self._reports.calculated(item, leg)
        self._book.save(item)

    def bust(self, item: Item, text: str, at: int | None = None) -> None:
        """Bust one fill of each leg, or all. A trade that is left with no fill has its allocation cancelled first."""
        for leg in item.reporting_order:
            busted = leg.fills[::-1] if at is None else [leg.fills[at]]
            for trade in trades_of(item, leg):
                if trade.allocations and all(fill in busted for fill in trade.fills):
                    self._reports.allocation(trade, "cancel")
                    trade.ids.alloc_id = None
            if at is None and not _reopens(item):
                leg.state = "busted"
            for old in busted:
                leg.fills.remove(old)
                _restate(item, leg)
                new = msgspec.structs.replace(old, exec_id=self._book.next_exec_id(item, leg))
                self._report_fill(item, leg, "H", new, old, text)
            self._reports.calculated(item, leg)
        item.allocations = [each for trade in trades_of(item, item.legs[0]) for each in trade.allocations]
        self._book.save(item)
        self._scale_accounts(item)

    def bust_by_trade_capture(self, item: Item) -> None:
        """Bust every fill, and say so in no execution report or allocation report."""
        for leg in item.reporting_order:
            for fill in leg.fills:
                self._reports.trade_capture(item, leg, "H", fill, fill)
            leg.state, leg.fills = "busted", []
        item.allocations = []
        self._book.save(item)

    def _scale_accounts(self, item: Item) -> None:
        """Fit each trade's accounts to its face. Those that came on the order apply once the order is complete."""
        ordered = item.legs[0].pre_allocations if item.state == "completed" else {}
        for trade in trades_of(item, item.legs[0]):
            if (split := scaled(trade.split or ordered, trade.face)) != trade.split:
                self.allocate(item, split, day=trade.day)

    def _report_fill(
        self, item: Item, leg: Leg, exec_type: str, fill: Fill, old: Fill | None = None, text: str | None = None
    ) -> None:
        if item.behaviours.trade_capture or captured_only(item):
            # It is first, since nothing may come between a change and its Calculated report.
            self._reports.trade_capture(item, leg, exec_type if old else "F", fill, old)
        self._reports.execution(item, leg, exec_type, (19, old and old.exec_id), (58, text), last=fill)

    def _fill_type(self, leg: Leg) -> str:
        accepted = self._dialect.accepted.exec_type
        # The cash on a 150=B is the whole trade's, so it cannot report the last of several fills.
        return accepted if leg.state == "completed" and not (accepted == "B" and len(leg.fills) > 1) else "F"

    def _terms(self, item: Item, leg: Leg) -> Fill:
        return item.terms(leg, self._book.next_exec_id(item, leg))


def _reopens(item: Item) -> bool:
    return item.behaviours.reopen and item.screen == "pool"


def _restate(item: Item, leg: Leg) -> None:
    """Set an order's state after a correction or bust. One whose remainder had been ended stays ended."""
    if leg.filled >= leg.face:
        leg.state = "completed"
    elif leg.state in LIVE or (leg.state == "completed" and _reopens(item)):
        leg.reopened |= leg.state == "completed"
        leg.state = "partially_filled" if leg.fills else "working"
    elif not leg.fills:
        leg.state = "busted"
    elif leg.state == "completed":
        leg.state = "cancelled"


def _parts(face: Decimal, count: int) -> list[Decimal]:
    """Unequal, so that a plain mean of the prices is not their average."""
    smaller = [face * weight // (count * (count + 1) // 2) for weight in range(count - 1, 0, -1)]
    return [part for part in (face - sum(smaller), *smaller) if part]

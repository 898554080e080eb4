"""What happens to an item, whoever set it off: the trader, the client or automatic mode. Callers check the state."""

from decimal import Decimal
from typing import Literal

from simulator import securities
from simulator.book import Allocation, Book, Fill, Item, Leg, Split, State, today
from simulator.dialect import Dialect
from simulator.reports import Reports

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
        item.secondary_order_id, item.trade_date = self._book.next_id("SEC"), today()
        if accounts := item.legs[0].pre_allocations:
            self.allocate(item, accounts)
        else:
            self.agree_terms(item)

    def agree_terms(self, item: Item) -> None:
        item.float_compensation = securities.float_compensation(item.legs[0].face)
        for leg in item.legs:
            leg.state = "on_terms"
            self._reports.execution(
                item, leg, self._dialect.accepted_on_terms.exec_type, last=self._face_for_face(item)
            )
        self._book.save(item)

    def allocate(self, item: Item, accounts: Split, source: Literal["venue", "away"] = "venue") -> None:
        """Allocate or reallocate. This is what completes an exchange; with no accounts it completes unallocated."""
        exchange = item.screen == "exchange"
        issued = {allocation.account: allocation.exchange_id for allocation in item.allocations}
        item.allocations = [Allocation(account, face) for account, face in accounts.items()]
        if exchange:
            item.exchange_id = None if accounts else self._book.next_exchange_id()
            item.float_compensation = securities.float_compensation(item.legs[0].face)
            for allocation in item.allocations:
                allocation.exchange_id = issued.get(allocation.account) or self._book.next_exchange_id()
                allocation.float_compensation = securities.float_compensation(allocation.face)
        for leg in item.legs:
            leg.instructed = {}
            if exchange and not leg.fills:
                leg.state, leg.fills = "completed", [self._face_for_face(item)]
                self._reports.execution(item, leg, self._dialect.accepted.exec_type, last=leg.fills[0])
        for leg in item.legs if accounts else []:
            self._reports.allocation(item, leg, source)
        self._book.save(item)

    def fill(self, item: Item, face: Decimal, price: Decimal | None) -> None:
        """Trade outright."""
        item.trade_date = item.trade_date or today()
        for leg in item.legs:
            fill = Fill(self._book.next_id("EXE"), face, price or leg.limit_price or securities.market_price(leg.cusip))
            leg.fills.append(fill)
            leg.state = "completed" if leg.filled >= leg.face else "partially_filled"
            exec_type = self._dialect.accepted.exec_type if leg.state == "completed" else "F"
            self._reports.execution(item, leg, exec_type, last=fill)
        self._book.save(item)
        if item.state == "completed" and item.legs[0].pre_allocations:
            self.allocate(item, item.legs[0].pre_allocations)

    def end(self, item: Item, legs: list[Leg], state: State, text: str, cancel_id: str | None = None) -> None:
        for leg in legs:
            leg.state = state
            # The client has never heard of a 55 that was paired on the screen but not released.
            if leg.cl_ord_id or leg.exec_ids:
                self._reports.execution(item, leg, _ENDINGS[state], (58, text), cancel_id=cancel_id)
        if all(leg.state in _ENDINGS for leg in item.legs if leg.cl_ord_id):
            for leg in item.legs:
                leg.state = leg.state if leg.state in _ENDINGS else state
        self._book.save(item)

    def correct(self, item: Item, face: Decimal | None, price: Decimal | None) -> None:
        """Correct each leg's latest fill."""
        for leg in item.legs:
            old = leg.fills[-1]
            leg.fills[-1] = Fill(self._book.next_id("EXE"), face or old.face, price or old.price)
            leg.face += leg.fills[-1].face - old.face
            if item.screen == "exchange":
                item.float_compensation = securities.float_compensation(leg.face)
            self._reports.execution(item, leg, "G", (19, old.exec_id), last=leg.fills[-1])
        self._book.save(item)

    def bust(self, item: Item, text: str) -> None:
        for leg in item.legs:
            if leg.report_ids:
                self._reports.allocation(item, leg, "venue", cancel=True)
            leg.state = "busted"
            while leg.fills:
                old = leg.fills.pop()
                busted = Fill(self._book.next_id("EXE"), old.face, old.price)
                self._reports.execution(item, leg, "H", (19, old.exec_id), (58, text), last=busted)
        self._book.save(item)

    def _face_for_face(self, item: Item) -> Fill:
        """Both legs go at one price."""
        return Fill(self._book.next_id("EXE"), item.legs[0].face, securities.market_price(item.legs[0].cusip))

"""Allocation instructions from the client (35=J), and its acknowledgements of our reports (35=AT)."""

from simulator.book import SIDE_CODES, Book, Item, Leg, Split
from simulator.dialect import Dialect
from simulator.layouts import Layouts
from simulator.orders import BusinessRejectError, read_accounts
from simulator.reports import Loose, Reports, venue_ids
from simulator.trade import Trade
from simulator.trading import Trading
from simulator.validation import Block

_ACCEPTED, _REJECTED, _ACCOUNT_REJECTED, _RECEIVED = 0, 1, 2, 3  # AllocStatus(87)
_UNKNOWN_ACCOUNT = 0  # AllocRejCode(88) and IndividualAllocRejCode(776)


class Instructions:
    def __init__(self, dialect: Dialect, book: Book, trading: Trading, reports: Reports, layouts: Layouts) -> None:
        self._dialect, self._book, self._trading, self._reports = dialect, book, trading, reports
        # A profile whose layout has no place for one of these says that its venue does without it.
        self._execution_tags = layouts.tags_in("J", 124) & {32, 17, 31}
        self.mismatch_next = False

    def instruct(self, message: Block) -> None:
        try:
            if self._book.is_duplicate("AllocID", message[70], "J"):
                raise BusinessRejectError(7, f"Duplicate AllocID {message[70]}")
            item, leg = self._named_leg(message)
            trade = Trade(item, leg, message.day(75) if 75 in message else item.trade_date)
            if not (trade.fills or item.trade_date in (None, trade.day)):
                raise BusinessRejectError(11, "TradeDate(75) is not this order's")
            if trade.allocations and message[71] == "1" and not self._dialect.reallocate:
                raise BusinessRejectError(7, "A completed allocation cannot be replaced")
            # Accounts that came on the order, or from the screen, are known only by their report.
            if message[71] != "0" and message[72] != (trade.ids.alloc_id or next(reversed(trade.ids.report_ids), None)):
                raise BusinessRejectError(7, "RefAllocID(72) is not this order's latest instruction")
            if message[71] == "2":
                self._withdraw(message, item, leg)
            else:
                self._take(message, trade)
        except BusinessRejectError as error:
            self._answer(message[70], _REJECTED, (88, error.code), (58, error))

    def acknowledge(self, message: Block) -> None:
        if not self._dialect.acknowledge_allocation_reports:
            raise BusinessRejectError(3, "Allocation reports are not to be acknowledged")
        if not (item := self._book.reported.get(message[755])):
            raise BusinessRejectError(1, f"Unknown AllocReportID {message[755]}")
        for leg in item.legs:
            latest = [ids.report_ids[-1:] for ids in (leg, *leg.later_ids.values())]
            leg.report_acknowledged |= [message[755]] in latest and message[87] == "0"
        self._book.save(item)

    def acknowledge_capture(self, _message: Block) -> None:
        if not self._dialect.acknowledge_trade_capture_reports:
            raise BusinessRejectError(3, "Trade capture reports are not to be acknowledged")

    def _named_leg(self, message: Block) -> tuple[Item, Leg]:
        if len(orders := message.group(73)) != 1:
            raise BusinessRejectError(7, "An instruction must name one order in NoOrders(73)")
        order = orders[0]
        item, legs = self._book.order(order.get(11), order.get(37)) or (None, [])
        if not item and (item := self._book.tied(order.get(198))):  # its OrderID(37) may be a filler
            legs = item.legs
        leg = next((leg for leg in legs if SIDE_CODES[leg.side] == message[54]), None)
        if not (item and leg) or order.get(37) not in (None, venue_ids(item, leg)[0], *leg.former_order_ids):
            raise BusinessRejectError(5, "No order has this ClOrdID(11), OrderID(37) and Side(54)")
        if (expected := leg.cl_ord_id or self._dialect.unsolicited_cl_ord_id) != order.get(11, expected):
            raise BusinessRejectError(12, f"ClOrdID(11) must be {expected}")
        if order.get(198) not in (None, venue_ids(item, leg)[1]):
            raise BusinessRejectError(11, "SecondaryOrderID(198) is not this order's")
        return item, leg

    def _take(self, message: Block, trade: Trade) -> None:
        item, leg, day = trade
        accounts, link_tag = self._accounts(message, trade), self._dialect.order_link_tag
        link = message.get(link_tag)
        twin = next((other for other in item.legs if other is not leg), None)
        if item.screen == "exchange" and not link:
            raise BusinessRejectError(7, f"An instruction for an exchange needs OrderLinkID({link_tag})")
        if item.behaviours.closed_account in accounts:
            self._refuse_account(message[70], trade, accounts)
            return
        if message[71] == "0" and (leg.instructed or trade.allocations):
            raise BusinessRejectError(7, "This order already has allocations; replace them with AllocTransType(71)=1")
        if twin and twin.instructed and twin.instruction_link != link:
            raise BusinessRejectError(11, f"OrderLinkID({link_tag}) differs from the other side's instruction")
        if twin and twin.instructed and (twin.instructed != accounts or self.mismatch_next):
            self.mismatch_next = False
            raise BusinessRejectError(11, "The allocations do not match the other side's")
        trade.ids.alloc_id, leg.instructed, leg.instruction_link = message[70], accounts, link
        if twin and not twin.instructed:
            self._answer(message[70], _RECEIVED)
            self._book.save(item)
            return
        for each in item.legs:
            self._answer(Trade(item, each, day).ids.alloc_id, _ACCEPTED)
        self._trading.allocate(item, accounts, day=day)

    def _refuse_account(self, alloc_id: str, trade: Trade, accounts: Split) -> None:
        item, leg, _ = trade
        account, way = item.behaviours.closed_account, item.behaviours.refusal
        reason = f"Account {account} is closed"
        if way == "block":
            raise BusinessRejectError(_UNKNOWN_ACCOUNT, reason)
        if way == "account":
            trade.ids.alloc_id, leg.instructed = alloc_id, {}  # the block is kept, for a replacement to name
            self._book.save(item)
            self._answer(alloc_id, _ACCOUNT_REJECTED, (78, 1), (79, account), (776, _UNKNOWN_ACCOUNT), (161, reason))
        else:
            self._answer(alloc_id, _RECEIVED)
            self._reports.refusal(trade, alloc_id, accounts, (88, _UNKNOWN_ACCOUNT), (58, reason))
            self._book.save(item)

    def _accounts(self, message: Block, trade: Trade) -> Split:
        item, leg, _ = trade
        if item.exchange_id or not (trade.stands or leg.state == "on_terms"):
            state = "completed without allocating" if item.exchange_id else leg.state.replace("_", " ")
            raise BusinessRejectError(7, f"The order cannot be allocated: it is {state}")
        if message.get(48, leg.cusip) != leg.cusip:
            raise BusinessRejectError(11, "SecurityID(48) is not this order's")
        self._check_executions(message.group(124), trade)
        accounts, face = read_accounts(message, code=8), trade.face
        if 53 in message and message.amount(53) != face:
            raise BusinessRejectError(1, f"Quantity(53) must be {face}")
        if sum(accounts.values()) != face:
            raise BusinessRejectError(8, f"The allocations do not add up to {face}")
        return accounts

    def _check_executions(self, entries: list[Block], trade: Trade) -> None:
        """NoExecs(124) must list each of the trade's fills once, or the terms of a leg that has only those."""
        item, leg, _ = trade
        fills, tags = trade.fills or [item.terms(leg, leg.exec_ids[-1])], self._execution_tags
        if tags and (len(entries) != len(fills) or not all(tags <= entry.keys() for entry in entries)):
            text = f"NoExecs(124) must list {len(fills)}, each with LastQty(32), ExecID(17) and LastPx(31)"
            raise BusinessRejectError(10, text)
        unlisted = {fill.exec_id: fill for fill in fills}
        for entry in (entry for entry in entries if 17 in entry):
            if not (fill := unlisted.pop(entry[17], None)):
                raise BusinessRejectError(10, f"ExecID(17) {entry[17]} is repeated, or is not one of this trade's")
            prices = (fill.price, self._reports.quoted(item, leg, fill.price))
            if (32 in entry and entry.amount(32) != fill.face) or (31 in entry and entry.amount(31) not in prices):
                raise BusinessRejectError(11, f"Execution {fill.exec_id} is for {fill.face} at {fill.price}")

    def _withdraw(self, message: Block, item: Item, leg: Leg) -> None:
        if not leg.instructed:
            raise BusinessRejectError(7, "The instruction has been carried out, and can only be replaced")
        leg.instructed = {}
        self._book.save(item)
        self._answer(message[70], _ACCEPTED)

    def _answer(self, alloc_id: str | None, status: int, *extra: Loose) -> None:
        self._reports.send("P", [(70, alloc_id), (60, self._book.now()), (87, status), *extra])

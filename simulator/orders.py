"""Orders, lists, cancels, amendments and status requests from the client (35=D, AB, E, F, G and H)."""

from decimal import Decimal
from typing import get_args

import msgspec

from simulator.behaviours import Product
from simulator.book import LIVE, Book, Item, Leg, Side, Split, average_price, scaled
from simulator.dialect import Dialect
from simulator.reports import Loose, Reports, venue_ids
from simulator.trading import Trading
from simulator.validation import Block

_SIDES: dict[str, Side] = {"1": "buy", "2": "sell"}
_DUPLICATE = 6  # OrdRejReason(103)


class BusinessRejectError(Exception):
    """A well-formed request that the venue turns down. The code is OrdRejReason(103) or AllocRejCode(88)."""

    def __init__(self, code: int, text: str) -> None:
        super().__init__(text)
        self.code = code


class Orders:
    def __init__(self, dialect: Dialect, book: Book, trading: Trading, reports: Reports) -> None:
        self._dialect, self._book, self._trading, self._reports = dialect, book, trading, reports

    def new_order(self, message: Block) -> None:
        try:
            self._refuse_duplicates([message], message[35])
            self._accept(self._read(message))
        except BusinessRejectError as error:
            if found := self._book.order(message[11]):
                self._reject_duplicate(*found)
            else:
                self._report_unknown(message, "8", error)

    def new_list(self, message: Block) -> None:
        """A list is taken whole or not at all. One that comes in fragments has the same name on each."""
        orders, limit = message.group(73), self._dialect.max_list_orders
        total = int(message.get(68, len(orders)))
        try:
            self._refuse_duplicates(orders, "E")
            if max(len(orders), total) > limit:
                raise BusinessRejectError(3, f"A list may hold {limit} orders at most")
            if 893 not in message and total != len(orders):
                raise BusinessRejectError(99, "TotNoOrders(68) is not the number of orders")
            items = [self._read(order, message[66]) for order in orders]
        except BusinessRejectError as error:
            self._list_status(message, error)
            return
        self._list_status(message, None)
        for item in items:
            self._accept(item)

    def cancel(self, message: Block) -> None:
        found = self._book.order(message[41], message.get(37))
        if self._book.is_duplicate("ClOrdID", message[11], "F"):
            code, text = 6, "Duplicate ClOrdID"
        elif not found:
            code, text = 1, "Unknown order"
        elif any(leg.state not in LIVE or leg.state == "on_terms" for leg in found[1]):
            code, text = 0, f"Too late to cancel: the order is {found[1][0].state.replace('_', ' ')}"
        else:
            self._trading.end(*found, "cancelled", "Cancelled at the client's request", cancel_id=message[11])
            return
        self._refuse_change(message, found, code, text)

    def amend(self, message: Block) -> None:
        """The request states the whole order, and its ClOrdID takes the place of the one that it names."""
        if not self._dialect.amend_orders:
            raise BusinessRejectError(3, "Unsupported message type")
        found = self._book.order(message[41], message.get(37))
        try:
            if self._book.is_duplicate("ClOrdID", message[11], "G"):
                raise BusinessRejectError(6, "Duplicate ClOrdID")
            if not found:
                raise BusinessRejectError(1, "Unknown order")
            item, leg = found[0], found[1][0]
            new = self._amended(message, item, leg)
        except BusinessRejectError as error:
            self._refuse_change(message, found, error.code, str(error))
            return
        superseded, behaviours = msgspec.structs.replace(leg, state="cancelled"), item.behaviours
        leg.declined = (new.face - leg.filled) // 4 if behaviours.amended_face == "less" else Decimal(0)
        leg.face, leg.limit_price = new.face - leg.declined, new.limit_price
        leg.pre_allocations = scaled(new.pre_allocations, leg.face)
        if behaviours.replaced_order_id != "same":
            leg.former_order_ids.append(leg.order_id)
            leg.order_id = new.order_id
        self._reports.execution(item, leg, "5", cancel_id=message[11])
        if behaviours.replaced_order_id == "cancelled" and not behaviours.filler_37:
            self._reports.execution(item, superseded, "4", (58, "Replaced"))
        leg.former_cl_ord_ids.append(message[41])
        leg.cl_ord_id = message[11]
        self._book.save(item)

    def _amended(self, message: Block, item: Item, leg: Leg) -> Leg:
        """The codes are CxlRejReason(102)."""
        if item.screen != "pool" or item.multileg or self._is_flagged(message):
            raise BusinessRejectError(2, "An exchange cannot be amended")
        if leg.state not in LIVE:
            raise BusinessRejectError(0, f"Too late to amend: the order is {leg.state}")
        if message[41] != leg.cl_ord_id:
            raise BusinessRejectError(1, f"OrigClOrdID(41) must be {leg.cl_ord_id}")
        try:
            new = self._leg(message, None)
        except BusinessRejectError as error:
            raise BusinessRejectError(99, str(error)) from None
        if (new.side, new.cusip) != (leg.side, leg.cusip):
            raise BusinessRejectError(2, "The side and the security cannot be amended")
        if new.face <= leg.filled:
            raise BusinessRejectError(0, f"Too late to amend: {leg.filled} has filled")
        return new

    def _refuse_change(self, message: Block, found: tuple[Item, list[Leg]] | None, code: int, text: str) -> None:
        order_id = venue_ids(found[0], found[1][0])[0] if found else "NONE"
        status = self._reports.ord_status(found[1][0]) if found else "8"
        names: list[Loose] = [(37, order_id), (11, message[11]), (41, message[41]), (39, status)]
        self._reports.send("9", [*names, (434, 1 if message[35] == "F" else 2), (102, code), (58, text)])

    def status(self, message: Block) -> None:
        if not (found := self._book.order(message[11], message.get(37))):
            self._report_unknown(message, "I", BusinessRejectError(5, "Unknown order"))
            return
        for leg in found[1]:
            self._reports.execution(found[0], leg, "I", (790, message.get(790)))

    def _refuse_duplicates(self, orders: list[Block], msg_type: str) -> None:
        if repeated := [order[11] for order in orders if self._book.is_duplicate("ClOrdID", order[11], msg_type)]:
            raise BusinessRejectError(_DUPLICATE, f"Duplicate ClOrdID {repeated[0]}")

    def _reject_duplicate(self, item: Item, legs: list[Leg]) -> None:
        """The reject of a second copy gives the state of the first, which lives on."""
        for leg in legs:
            self._reports.execution(item, leg, "8", (103, _DUPLICATE), (58, f"Duplicate ClOrdID {leg.cl_ord_id}"))

    def _read(self, order: Block, list_id: str | None = None) -> Item:
        multileg, link = order.get(35) == "AB", order.get(self._dialect.order_link_tag)
        if multileg:
            legs = [self._leg(order, entry) for entry in order.group(555)]
            if len(legs) != 2:
                raise BusinessRejectError(11, "A multileg order must have two legs")
            legs.sort(key=lambda leg: leg.side == "buy")
        else:
            legs = [self._leg(order, None)]
        flagged = self._is_flagged(order)
        if flagged and not (multileg or link) and legs[0].side == "buy":
            raise BusinessRejectError(99, f"The 55 of an exchange needs OrderLinkID({self._dialect.order_link_tag})")
        item = self._book.new_item("exchange" if flagged else "pool", legs, list_id, link, multileg)
        products = {self._dialect.product_codes(product)[0]: product for product in get_args(Product)}
        if not flagged and order.get(167) in products:
            item.behaviours = msgspec.structs.replace(item.behaviours, product=products[order[167]])
        return item

    def _leg(self, order: Block, entry: Block | None) -> Leg:
        if entry is None:
            side, cusip, source, kind = order[54], order[48], order[22], order.get(167)
        else:
            side, cusip, source, kind = entry[624], entry[602], entry[603], entry.get(609)
        face = entry.amount(687) if entry and 687 in entry else order.amount(38)
        if side not in _SIDES or order.get(40, "1") not in ("1", "2"):
            raise BusinessRejectError(11, "Only market and limit orders to buy or sell are supported")
        if source != "1" or len(cusip) != 9 or not (cusip.isascii() and cusip.isalnum()):
            raise BusinessRejectError(1, "The security must be given by its CUSIP")
        if kind not in (None, self._dialect.security_type) and self._is_flagged(order):
            raise BusinessRejectError(1, f"The security type must be {self._dialect.security_type}")
        limit = order.amount(44) if order.get(40) == "2" else None
        if face <= 0 or (limit is not None and not 0 < limit < 10_000):
            raise BusinessRejectError(13, "The quantity or the price is out of range")
        accounts = read_accounts(order, code=14)
        # An AB's accounts cover the order's quantity. Legs of another size are for the screen to block.
        if accounts and sum(accounts.values()) != (order.amount(38) if 38 in order else face):
            raise BusinessRejectError(14, "The allocations do not add up to the order's quantity")
        settlement = order.day(64) if 64 in order else self._book.today()
        order_id = self._book.next_id("ORD")
        leg = Leg(_SIDES[side], cusip, face, order_id, settlement, order[11], limit, pre_allocations=accounts)
        leg.leg_ref_id = entry.get(654) if entry else None
        return leg

    def _is_flagged(self, order: Block) -> bool:
        dialect, broker = self._dialect, self._dialect.broker_party
        if dialect.exchange_flag == "instruction":
            return order.get(dialect.instruction_tag) == dialect.instruction_value
        return dialect.exchange_flag == "channel" or (broker.id, broker.source, broker.role) in order.parties()

    def _accept(self, item: Item) -> None:
        for leg in item.legs:
            self._reports.execution(item, leg, "0")
        if item.behaviours.duplicate_reject:
            self._reject_duplicate(item, item.legs)
        self._book.place(item)

    def _report_unknown(self, order: Block, exec_type: str, error: BusinessRejectError) -> None:
        """An execution report about an order that is not in the book."""
        exec_id = "0" if exec_type == "I" else self._book.next_id("EXE")
        head: list[Loose] = [(37, "NONE"), (11, order[11]), (17, exec_id), (150, exec_type), (39, 8), (103, error.code)]
        echoed: list[Loose] = [(tag, order.get(tag)) for tag in (790, 55, 48, 22, 167, 54, 38)]
        self._reports.send("8", [*head, *echoed, (151, 0), (14, 0), (6, 0), (60, self._book.now()), (58, error)])

    def _list_status(self, message: Block, error: BusinessRejectError | None) -> None:
        orders = message.group(73)
        fields: list[Loose] = [(66, message[66]), (429, 1), (82, 1), (431, 7 if error else 2), (83, 1), (444, error)]
        fields += [(68, len(orders)), (73, len(orders))]
        for order in orders:
            status, left = ("8", Decimal(0)) if error else ("0", order.amount(38))
            filled = price = Decimal(0)
            if found := self._book.order(order[11]):  # the first copy of a duplicate lives on
                leg = found[1][0]
                status, left = self._reports.ord_status(leg), leg.leaves
                filled, price = leg.filled, average_price(leg.fills)
            fields += [(11, order[11]), (14, filled), (39, status), (151, left), (84, 0), (6, price), (58, error)]
        self._reports.send("N", fields)


def read_accounts(block: Block, code: int) -> Split:
    accounts = {entry[79]: entry.amount(80) for entry in block.group(78)}
    if len(accounts) != len(block.group(78)) or any(face <= 0 for face in accounts.values()):
        raise BusinessRejectError(code, "Each account must appear once, with a positive quantity")
    return accounts

"""The execution, allocation and trade capture reports that the venue sends."""

from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import zip_longest
from typing import Literal

from gateway.fix.codec import Field, utc_timestamp
from simulator import securities
from simulator.book import LIVE, SIDE_CODES, Book, Fill, Item, Leg, Split, average_price
from simulator.contradictions import contradict
from simulator.dialect import GRID_COLUMNS, Dialect
from simulator.securities import Cash
from simulator.trade import Trade, cash_of, trades_of

Loose = tuple[int, object]  # a field whose value is not yet text, and is left out if None
_DESCRIPTIONS = {"pool": "POOL", "treasury": "NOTE", "corporate": "BOND"}
_ALLOC_TRANS_TYPES = {"new": "0", "replace": "1", "cancel": "2"}
_TRADE_REPORT_TRANS_TYPES = {"F": "0", "H": "1", "G": "2"}  # by ExecType(150)


class Reports:
    def __init__(self, dialect: Dialect, book: Book, send: Callable[[str, list[Field]], None], fragment: int) -> None:
        self._dialect, self._book, self._send, self._fragment = dialect, book, send, fragment
        self._sale: Fill | None = None  # the first leg's part in the multileg report that is being made

    def send(self, msg_type: str, fields: Iterable[Loose]) -> None:
        self._send(msg_type, [(tag, _text(value)) for tag, value in fields if value is not None])

    def ord_status(self, leg: Leg) -> str:
        return {
            "working": "0",
            "on_terms": self._dialect.accepted_on_terms.ord_status,
            "partially_filled": "1",
            "completed": self._dialect.accepted.ord_status,
            "calculated": "B",
            "cancelled": "4",
            "busted": "4",
            "rejected": "8",
            "expired": "C",
        }[leg.state]

    def execution(
        self,
        item: Item,
        leg: Leg,
        exec_type: str,
        *extra: Loose,
        last: Fill | None = None,
        cancel_id: str | None = None,
        trade: Trade | None = None,
    ) -> None:
        """Report a leg as it now stands. It is about the fill or terms in `last`, or the cash of `trade`, if given."""
        if captured_only(item):
            return
        dialect, filled = self._dialect, leg.filled
        exec_id = "0" if exec_type == "I" else last.exec_id if last else self._book.next_id("EXE")
        if last or trade:
            leg.exec_ids.append(exec_id)
        both_legs = item.behaviours.multileg_report and not trade
        if both_legs and leg is item.legs[0]:
            self._sale = last
            return
        about = last or next(reversed(leg.fills), None)
        day = trade.day if trade else about.trade_date if about else item.trade_date
        fields: list[Loose] = [
            *zip((37, 198), venue_ids(item, leg), strict=True),
            *self._dealer(item),
            (11, cancel_id or leg.cl_ord_id),
            (41, leg.cl_ord_id if cancel_id else None),
            (66, item.list_id if leg.cl_ord_id else None),
            (17, exec_id),
            (150, exec_type),
            (39, self.ord_status(leg)),
            *{"on_terms": dialect.accepted_on_terms.where, "completed": dialect.accepted.where}.get(
                leg.state, {}
            ).items(),
            (64, leg.settlement_date),
            *self._instrument(item, leg),
            (54, SIDE_CODES[leg.side]),
            (38, leg.face),
            (40, "1" if leg.limit_price is None else "2"),
            (44, leg.limit_price),
            (151, leg.leaves),
            (14, filled),
            *self._average(item, leg, average_price(leg.fills) if filled or not last else last.price),
            (75, _trade_date(item, day, exec_type)),
            (60, self._book.now()),
            (442, "2" if item.multileg else None),
            (dialect.order_link_tag, item.link if leg.cl_ord_id else None),
            *extra,
        ]
        if last:
            fields += self._fill(item, leg, last, busted=exec_type == "H")
        if item.screen == "exchange" and (last or leg.state in ("on_terms", "completed")):
            fields += [
                (dialect.trade_event_tag, dialect.trade_event_exchange),
                (dialect.exchange_id_tag, item.exchange_id),
                (dialect.float_compensation_tag, item.float_compensation if leg.side == "buy" else None),
            ]
            # Made-up figures, so that a profile's mapping of these columns can be rehearsed.
            taken = {tag for tag, _ in fields}
            grid = {dialect.stp_column_tags.get(column): figure for figure, column in enumerate(GRID_COLUMNS, 1)}
            fields += [(tag, figure) for tag, figure in grid.items() if tag and tag not in taken]
        self.send("8", contradict(dialect, item, leg, self._multileg(item, fields, last) if both_legs else fields))

    def _multileg(self, item: Item, fields: list[Loose], last: Fill | None) -> list[Loose]:
        """Turn the 55's report into one for the whole order, whose price is the 55's less the 45's."""
        prices = [fill and fill.price for fill in (self._sale, last)]
        net = last.price - self._sale.price if last and self._sale else None
        whole = dict.fromkeys((48, 22, 107, 223, 228, 541, 423)) | {54: "B", 167: "MLEG", 442: "3", 31: net}
        whole[6] = {"average": net or 0, "zero": 0, "absent": None}[item.behaviours.avg_px]
        fields = [*((tag, whole.get(tag, value)) for tag, value in fields), (555, len(item.legs))]
        for leg, price in zip(item.legs, prices, strict=True):
            fields += [(600, self._dialect.symbol), (602, leg.cusip), (603, "1"), (624, SIDE_CODES[leg.side])]
            fields += [(687, leg.face), (654, leg.leg_ref_id), (637, price)]
        return fields

    def calculated(self, item: Item, leg: Leg, ending: bool = False) -> None:
        """Each trade's cash, once no more can fill, if this venue sends it so or if this report ends the order."""
        if leg.state in LIVE or not (ending or item.behaviours.cash == "calculated"):
            return
        # The legs of a multileg report have their cash after that report, which is sent with the second.
        legs = [leg] if not item.behaviours.multileg_report else item.legs if leg is item.legs[1] else []
        for trade in (trade for each in legs for trade in trades_of(item, each)):
            cash = cash_of(item, trade.leg, trade.fills)
            amounts = [] if item.behaviours.cash == "absent" else _amounts(item, cash.principal, cash, as_rates=False)
            self.execution(item, trade.leg, "B", (228, item.factor(trade.leg)), *amounts, trade=trade)

    def trade_capture(self, item: Item, leg: Leg, exec_type: str, fill: Fill, old: Fill | None) -> None:
        """A 35=AE for a fill, or for the correction or bust of `old`. A bust has the ExecID of what it cancels."""
        side, (order_id, secondary_order_id) = SIDE_CODES[leg.side], venue_ids(item, leg)
        exec_id = old.exec_id if old and exec_type == "H" else fill.exec_id
        fields: list[Loose] = [
            (571, f"{exec_id}-{side}" + "-CANCEL" * (exec_type == "H")),
            (487, _TRADE_REPORT_TRANS_TYPES[exec_type]),
            (572, old and f"{old.exec_id}-{side}"),
            (150, exec_type),
            (17, exec_id),
            (570, "N"),
            (423, "9" if _by_yield(item, leg) else "1"),
            *self._instrument(item, leg),
            (32, fill.face),
            (31, self.quoted(item, leg, fill.price)),
            (669, fill.price if _by_yield(item, leg) else None),
            (75, fill.trade_date),
            (60, self._book.now()),
            (64, leg.settlement_date),
        ]
        ours: list[Loose] = [(552, 1), (54, side), (37, order_id), (198, secondary_order_id), (11, leg.cl_ord_id)]
        if captured_only(item):  # so it must say all that a 35=8 would
            leg.exec_ids.append(exec_id)
            fields += self._security(item, leg)
            ours += self._dealer(item)
            if item.behaviours.cash != "absent":
                cash = cash_of(item, leg, [fill])
                amounts = _amounts(item, cash.principal, cash)
                ours += sorted(amounts, key=lambda field: field[0] not in (12, 13))  # Commission(12) comes first here
        self.send("AE", [*fields, *ours])

    def list_status(self, item: Item, leg: Leg, text: str) -> None:
        """Say in a 35=N, and in no execution report, that one order of a list has ended."""
        head: list[Loose] = [(66, item.list_id), (429, 6), (82, 1), (431, 3), (83, 1), (68, 1), (73, 1)]
        entry: list[Loose] = [(11, leg.cl_ord_id), (14, leg.filled), (39, self.ord_status(leg)), (151, 0)]
        self.send("N", [*head, *entry, (84, leg.face - leg.filled), (6, average_price(leg.fills)), (58, text)])

    def allocation(self, trade: Trade, action: str, source: Literal["venue", "away"] = "venue") -> None:
        """Report a trade's accounts. `action` is `new`, or else `replace` or `cancel` for its latest report."""
        item, leg, ids, total = trade.item, trade.leg, trade.ids, len(trade.allocations)
        leg.report_acknowledged = False
        amounts = trade.account_cash() if item.gives_account_amounts else []
        about = self._allocated_trade(trade, [] if source == "away" else trade.fills)
        if not self._dialect.allocation_report_per_account:
            head = self._report_head(trade, action, None if action == "new" else ids.report_ids[-1])
            head += [*about, *(_block_amounts(trade.cash()) if amounts else [])]
            for start in range(0, total, self._fragment):
                part = range(start, min(start + self._fragment, total))
                last: list[Loose] = [(892, total), (893, "Y" if part.stop == total else "N")]
                self.send("AS", [*head, *last * (total > self._fragment), *self._accounts(trade, part, amounts)])
            return
        old = ids.report_ids[len(ids.report_ids) - ids.standing :] if action != "new" else []
        ids.standing = 0 if action == "cancel" else total
        for previous in old[ids.standing :]:
            self.send("AS", [*self._report_head(trade, "cancel", previous), *about])
        for at, previous in zip_longest(range(ids.standing), old[: ids.standing]):
            fields = self._report_head(trade, "replace" if previous else "new", previous)
            fields += [(tag, trade.allocations[at].face if tag == 53 else value) for tag, value in about]
            fields += _block_amounts(amounts[at]) if amounts else []
            fields.append((892, total if item.behaviours.allocation_total else None))
            self.send("AS", [*fields, *self._accounts(trade, range(at, at + 1), amounts)])

    def _report_head(self, trade: Trade, action: str, previous: str | None) -> list[Loose]:
        trade.ids.report_ids.append(report_id := self._book.next_id("RPT"))
        kind: list[Loose] = [(71, _ALLOC_TRANS_TYPES[action]), (795, previous), (796, "99" if previous else None)]
        return [(755, report_id), (70, trade.ids.alloc_id), *kind, (794, "3"), (87, "0")]

    def _accounts(self, trade: Trade, part: range, amounts: list[Cash]) -> list[Loose]:
        fields: list[Loose] = [(78, len(part))]
        for at in part:
            allocation, lacks = trade.allocations[at], trade.item.behaviours.contradiction == "missing_float"
            paid = trade.leg.side == "buy" and not (at == 0 and lacks)
            fields += [
                (79, allocation.account),
                (80, allocation.face),
                *(_account_amounts(trade.item, amounts[at]) if amounts else []),
                (self._dialect.exchange_id_tag, allocation.exchange_id),
                (self._dialect.float_compensation_tag, allocation.float_compensation if paid else None),
            ]
        return fields

    def refusal(self, trade: Trade, alloc_id: str, accounts: Split, *reason: Loose) -> None:
        """Refuse an instruction in an allocation report, which echoes its accounts."""
        leg = trade.leg
        leg.refusal_ids.append(self._book.next_id("RPT"))
        head: list[Loose] = [(755, leg.refusal_ids[-1]), (70, alloc_id), (71, "0"), (794, "3"), (87, "1"), *reason]
        entries = [field for account, face in accounts.items() for field in ((79, account), (80, face))]
        self.send("AS", [*head, *self._allocated_trade(trade, trade.fills), (78, len(accounts)), *entries])

    def _allocated_trade(self, trade: Trade, fills: list[Fill]) -> list[Loose]:
        item, leg, day = trade
        names: list[Loose] = [
            *zip((37, 198), venue_ids(item, leg), strict=True),
            (124, len(fills) or None),
            *(field for fill in fills for field in ((32, fill.face), (17, fill.exec_id))),
        ]
        return [
            (857, "1"),
            (73, 1),
            (11, leg.cl_ord_id or self._dialect.unsolicited_cl_ord_id),
            *([] if leg.cl_ord_id and item.behaviours.allocation_ids == "cl_ord_id" else names),
            (54, SIDE_CODES[leg.side]),
            *self._instrument(item, leg),
            (53, trade.face),
            *self._average(item, leg, trade.price),
            (75, day),
            (60, self._book.now()),
            (64, leg.settlement_date),
        ]

    def _instrument(self, item: Item, leg: Leg) -> list[Loose]:
        security_type, product = self._dialect.product_codes(item.product)
        names: list[Loose] = [(55, self._dialect.symbol), (48, leg.cusip), (22, "1")]
        return [*names, (460, None if item.product == "pool" else product), (167, security_type)]

    def _dealer(self, item: Item) -> list[Loose]:
        if item.screen == "pool" and item.behaviours.dealer and item.trade_date:
            return [(453, 1), (448, item.behaviours.dealer), (447, "D"), (452, self._dialect.dealer_role)]
        return []

    def _rate(self, percent: Decimal) -> Decimal:
        return percent.scaleb(-2) if self._dialect.rate_unit == "fraction" else percent

    def quoted(self, item: Item, leg: Leg, price: Decimal) -> Decimal:
        """A price in the terms that PriceType(423) names."""
        if price and _by_yield(item, leg):
            return self._rate(securities.current_yield(securities.coupon(leg.cusip), price))
        return price

    def _average(self, item: Item, leg: Leg, price: Decimal) -> list[Loose]:
        average = {"average": self.quoted(item, leg, price), "zero": 0, "absent": None}[item.behaviours.avg_px]
        return [(6, average), (423, None if not price else "9" if _by_yield(item, leg) else "1")]

    def _security(self, item: Item, leg: Leg) -> list[Loose]:
        coupon, maturity = securities.coupon(item.security(leg)), securities.maturity(item.security(leg))
        description = f"SIMULATED {_DESCRIPTIONS[item.product]} {coupon} {maturity:%m/%Y}"
        return [(541, maturity), (223, self._rate(coupon)), (228, item.factor(leg)), (107, description)]

    def _fill(self, item: Item, leg: Leg, fill: Fill, busted: bool) -> list[Loose]:
        quoted = self.quoted(item, leg, fill.price)
        fields: list[Loose] = [
            (32, fill.face),
            (31, quoted),
            *([(669, fill.price), (236, quoted)] if _by_yield(item, leg) else []),
            *self._security(item, leg),
        ]
        if item.behaviours.cash != "fills":
            return fields
        own = cash_of(item, leg, [fill])
        # Terms are no fill, so there is nothing to add them to.
        cumulative = item.behaviours.gross_trade_amt == "cumulative" and (leg.fills or busted)
        return [*fields, *_amounts(item, (cash_of(item, leg, leg.fills) if cumulative else own).principal, own)]


def captured_only(item: Item) -> bool:
    """Whether it is an ordinary trade, done on the screen, that no execution report tells of."""
    ordered = any(leg.cl_ord_id for leg in item.legs)
    return item.behaviours.screen_fills == "trade_capture" and item.screen == "pool" and not ordered


def venue_ids(item: Item, leg: Leg) -> tuple[str, str | None]:
    """OrderID(37) and SecondaryOrderID(198), as the client sees them."""
    return item.behaviours.filler_37 or leg.order_id, item.behaviours.filler_198 or item.secondary_order_id


def _by_yield(item: Item, leg: Leg) -> bool:
    """An order with a limit stays in the terms of its Price(44)."""
    return item.behaviours.price_type == "yield" and item.screen == "pool" and leg.limit_price is None


def _amounts(item: Item, gross: Decimal, cash: Cash, as_rates: bool = True) -> list[Loose]:
    """An execution report's cash. Net money is not known until the accounts are, if they bear the charges."""
    charged = [] if item.charges_accounts else [(118, cash.net_money), *_charges(item, cash, as_rates)]
    return [(381, gross), (159, cash.accrued_interest), *charged]


def _block_amounts(cash: Cash) -> list[Loose]:
    return [(381, cash.principal), (159, cash.accrued_interest), (118, cash.net_money)]


def _account_amounts(item: Item, cash: Cash) -> list[Loose]:
    charges = _charges(item, cash, as_rates=item.charges_accounts)
    return [*charges[:2], (154, cash.net_money), (742, cash.accrued_interest), *charges[2:]]


def _charges(item: Item, cash: Cash, as_rates: bool) -> list[Loose]:
    """Commission(12), CommType(13) and then the fees. A total or a share of charges is given as an amount."""
    commission, fee = item.charges
    if not as_rates:
        commission = commission and securities.COMMISSIONS["absolute"]._replace(rate=abs(cash.commission))
        fee = fee and securities.FEES["absolute"]._replace(rate=abs(cash.fees))
    fees: list[Loose] = [(136, 1), (137, fee.rate), (139, "4"), (891, fee.code)] if fee else []
    return [(12, commission and commission.rate), (13, commission and commission.code), *fees]


def _trade_date(item: Item, day: date | None, exec_type: str) -> date | None:
    if not day or exec_type not in ("G", "H"):
        return day
    days = {"trade": day, "next": day + timedelta(1), "absent": None}
    return days[item.behaviours.correction_date]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, datetime):
        return utc_timestamp(value)
    return f"{value:%Y%m%d}" if isinstance(value, date) else str(value)

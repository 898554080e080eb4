"""The execution and allocation reports that the venue sends."""

from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Literal

from gateway.fix.codec import Field, utc_timestamp
from simulator import securities
from simulator.book import LIVE, SIDE_CODES, Book, Fill, Item, Leg
from simulator.dialect import GRID_COLUMNS, Dialect

Loose = tuple[int, object]  # a field whose value is not yet text, and is left out if None


class Reports:
    def __init__(self, dialect: Dialect, book: Book, send: Callable[[str, list[Field]], None], fragment: int) -> None:
        self._dialect, self._book, self._send, self._fragment = dialect, book, send, fragment

    def send(self, msg_type: str, fields: Iterable[Loose]) -> None:
        self._send(msg_type, [(tag, _text(value)) for tag, value in fields if value is not None])

    def ord_status(self, leg: Leg) -> str:
        return {
            "working": "0",
            "on_terms": self._dialect.accepted_on_terms.ord_status,
            "partially_filled": "1",
            "completed": self._dialect.accepted.ord_status,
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
    ) -> None:
        """Report a leg as it now stands. `last` is the fill or the terms that the report is about."""
        dialect, filled = self._dialect, leg.filled
        exec_id = "0" if exec_type == "I" else last.exec_id if last else self._book.next_id("EXE")
        fields: list[Loose] = [
            (37, leg.order_id),
            (198, item.secondary_order_id),
            (11, cancel_id or leg.cl_ord_id),
            (41, leg.cl_ord_id if cancel_id else None),
            (66, item.list_id if leg.cl_ord_id else None),
            (17, exec_id),
            (150, exec_type),
            (39, self.ord_status(leg)),
            (64, leg.settlement_date),
            *self._instrument(leg),
            (54, SIDE_CODES[leg.side]),
            (38, leg.face),
            (40, "1" if leg.limit_price is None else "2"),
            (44, leg.limit_price),
            (151, leg.face - filled if leg.state in LIVE else 0),
            (14, filled),
            (6, leg.average_price if filled or not last else last.price),
            (75, item.trade_date),
            (60, datetime.now(UTC)),
            (442, "2" if item.multileg else None),
            (dialect.order_link_tag, item.link if leg.cl_ord_id else None),
            *extra,
        ]
        if last:
            leg.exec_ids.append(exec_id)
            fields += [(32, last.face), (31, last.price), *_economics(item, leg, last)]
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
        self.send("8", fields)

    def allocation(self, item: Item, leg: Leg, source: Literal["venue", "away"], cancel: bool = False) -> None:
        """Report a leg's accounts, replacing or cancelling its previous report if it has one."""
        dialect, previous = self._dialect, leg.report_ids[-1] if leg.report_ids else None
        leg.report_ids.append(self._book.next_id("RPT"))
        leg.report_acknowledged = False
        fills = [] if source == "away" else leg.fills
        head: list[Loose] = [
            (755, leg.report_ids[-1]),
            (70, leg.alloc_id),
            (71, "2" if cancel else "1" if previous else "0"),
            (795, previous),
            (796, "99" if previous else None),
            (794, "3"),
            (87, "0"),
            (857, "1"),
            (73, 1),
            (11, leg.cl_ord_id or dialect.unsolicited_cl_ord_id),
            (37, leg.order_id),
            (198, item.secondary_order_id),
            (124, len(fills) or None),
            *(field for fill in fills for field in ((32, fill.face), (17, fill.exec_id))),
            (54, SIDE_CODES[leg.side]),
            *self._instrument(leg),
            (53, leg.filled),
            (6, leg.average_price),
            (75, item.trade_date),
            (60, datetime.now(UTC)),
            (64, leg.settlement_date),
        ]
        total = len(item.allocations)
        for start in range(0, total, self._fragment):
            part, fields = item.allocations[start : start + self._fragment], list(head)
            if total > self._fragment:
                fields += [(892, total), (893, "Y" if start + len(part) == total else "N")]
            fields.append((78, len(part)))
            for allocation in part:
                fields += [
                    (79, allocation.account),
                    (80, allocation.face),
                    (dialect.exchange_id_tag, allocation.exchange_id),
                    (dialect.float_compensation_tag, allocation.float_compensation if leg.side == "buy" else None),
                ]
            self.send("AS", fields)

    def _instrument(self, leg: Leg) -> list[Loose]:
        return [(55, self._dialect.symbol), (48, leg.cusip), (22, "1"), (167, self._dialect.security_type)]


def _economics(item: Item, leg: Leg, fill: Fill) -> list[Loose]:
    # A mirror has the coupon and maturity of its 45.
    pool = item.legs[0].cusip if item.screen == "exchange" else leg.cusip
    coupon, maturity = securities.coupon(pool), securities.maturity(pool)
    principal = securities.principal(fill.face, fill.price)
    accrued = securities.accrued_interest(fill.face, coupon, leg.settlement_date)
    return [
        (541, maturity),
        (223, coupon),
        (107, f"SIMULATED POOL {coupon} {maturity:%m/%Y}"),
        (423, "1"),
        (381, principal),
        (159, accrued),
        (118, principal + accrued),
    ]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, datetime):
        return utc_timestamp(value)
    return f"{value:%Y%m%d}" if isinstance(value, date) else str(value)

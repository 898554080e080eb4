"""Finds the messages of each trade in the venue's STP file, by values alone, since their tags may not be known."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from gateway.fix.codec import Field, UnparseableError, split
from gateway.fix.tags import MsgType
from gateway.service.onboarding.logs import LogMessage
from gateway.stp.comparison import exchange_id
from gateway.stp.layout import Cell

_MOST_MESSAGES = 200  # that are kept for one trade: its last
_PLACEHOLDER = 3  # an OrderID(37) that this many trades have ties nothing
_REPORTS = (MsgType.EXECUTION_REPORT, MsgType.TRADE_CAPTURE_REPORT, MsgType.ALLOCATION_REPORT)


@dataclass(eq=False)
class FileTrade:
    """A trade's live rows in the venue's file, and the messages about it."""

    rows: Sequence[Mapping[str, Cell]]
    messages: list[LogMessage] = field(default_factory=list)

    def cell(self, column: str) -> Cell:
        return self.rows[0].get(column)

    def total(self, column: str) -> Decimal | None:
        amounts = [amount for row in self.rows if isinstance(amount := row.get(column), Decimal)]
        return sum(amounts, Decimal(0)) if len(amounts) == len(self.rows) else None

    @property
    def is_exchange(self) -> bool:
        return any(map(exchange_id, self.rows))

    @property
    def allocated(self) -> bool:
        return bool(self.cell("breakdown_number"))

    @cached_property
    def identifiers(self) -> set[str]:
        """Its ExecIDs and Exchange IDs, without leading zeros."""
        given = (row.get(column) for row in self.rows for column in ("exec_id", "exchangeid"))
        return {str(value).lstrip("0") for value in given if value} - {""}

    def is_in(self, values: set[str], *, strictly: bool) -> bool:
        """Whether a message's values have its CUSIP and, where days share identifiers, its trade date."""
        return str(self.cell("cusip")) in values and (not strictly or f"{self.cell('trade_date'):%Y%m%d}" in values)


def match(
    trades: Sequence[FileTrade], messages: Callable[[], Iterable[LogMessage]], order_id_tag: int
) -> list[FileTrade]:
    """Return the trades that have messages.

    A message is about a trade if it has its CUSIP and one of its identifiers, or the OrderID(37) of one that has.
    """
    index: dict[str, list[FileTrade]] = defaultdict(list)
    for trade in trades:
        for identifier in trade.identifiers:
            index[identifier].append(trade)
    orders: dict[str, set[FileTrade]] = defaultdict(set)

    def only(candidates: Iterable[FileTrade], values: set[str]) -> FileTrade | None:
        fitting = {trade for trade in candidates if trade.is_in(values, strictly=False)}
        if len(fitting) > 1:
            fitting = {trade for trade in fitting if trade.is_in(values, strictly=True)}
        return fitting.pop() if len(fitting) == 1 else None

    def named(values: set[str]) -> FileTrade | None:
        return only((trade for value in values for trade in index.get(value.lstrip("0"), ())), values)

    for _, values, order_id in _values(messages(), order_id_tag):
        if order_id and (found := named(values)) and len(orders[order_id]) < _PLACEHOLDER:
            orders[order_id].add(found)
    for message, values, order_id in _values(messages(), order_id_tag):
        sharing = orders.get(order_id or "", ())
        if found := named(values) or (only(sharing, values) if len(sharing) < _PLACEHOLDER else None):
            found.messages.append(message)
            del found.messages[:-_MOST_MESSAGES]
    return [trade for trade in trades if trade.messages]


def _values(messages: Iterable[LogMessage], order_id_tag: int) -> Iterator[tuple[LogMessage, set[str], str | None]]:
    for message in messages:
        if message.msg_type in _REPORTS:
            with suppress(UnparseableError):
                fields: list[Field] = split(message.raw)
                values = {value for _, value in fields}
                values |= {value[2:11] for value in values if len(value) == 12 and value.startswith("US")}  # ISINs
                yield message, values, next((value for tag, value in fields if tag == order_id_tag), None)

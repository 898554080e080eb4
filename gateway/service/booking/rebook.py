"""Lists what an upgrade would have booked differently, and books it when an operator says so."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gateway.domain.booking import Booking, StpRow, TargetBooking
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trade_groups.stp_rows import rows_key
from gateway.domain.trades import trades_in
from gateway.errors import NotFoundError
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.trading.requests import Reasoned, parse
from gateway.store.booking import trade_groups
from gateway.store.database import Tx, in_chunks
from gateway.stp.tickets import OF_THE_WRITING, own_cells, shared_cells


class Held(NamedTuple):
    """An exchange, order or trade whose booking waits for `rebook`."""

    id: str
    reference: str | None
    differences: list[str]
    group: int
    keys: list[str]  # in the trade group's `awaiting_rebook`


def list_held(gateway: Gateway) -> list[Held]:
    with gateway.database.snapshot() as tx:
        return list(_everything_held(gateway, tx))


def rebook(gateway: Gateway, names: Sequence[str] | None, reason: str, actor: str) -> list[str]:
    """Rebook the records with these ids or references, or all that wait. Returns their ids."""
    reason = parse(Reasoned, {"reason": reason}).reason
    with unit_of_work(gateway) as work:
        chosen = [x for x in _everything_held(gateway, work.tx) if names is None or {x.id, x.reference} & {*names}]
        if missing := set(names or ()) - {name for held in chosen for name in (held.id, held.reference)}:
            raise NotFoundError(f"nothing named {', '.join(sorted(missing))} waits to be rebooked: see `rebook --list`")
        work.review([held.group for held in chosen])
        for held in chosen:
            for key in held.keys:
                del work.group(held.group).awaiting_rebook[key]
            work.act(actor, "rebook", held.id, reason=reason)
    gateway.worker_wakeup.notify()
    return [held.id for held in chosen]


def _everything_held(gateway: Gateway, tx: Tx) -> Iterator[Held]:
    for numbers in in_chunks(trade_groups.awaiting_rebook(tx)):
        for number, group in sorted(trade_groups.load(tx, numbers).items()):
            yield from _held_in(gateway, number, group)


def _held_in(gateway: Gateway, number: int, group: TradeGroup) -> Iterator[Held]:
    trades = trades_in(group.correlation())
    references = {trade.exchange or trade.order: trade.reference for trade in trades.values()}
    found: dict[str, Held] = {}

    def add(subject: str, key: str, difference: str) -> None:
        held = found.setdefault(subject, Held(subject, references.get(subject), [], number, []))
        held.differences.append(difference)
        held.keys.append(key)

    def feed(booked: str | None) -> str:
        return "what the OMS was told to book has changed" if booked else "the OMS was never told to book it"

    for name, booked in (
        *((n, r.booked) for n, r in group.exchanges.items()),
        *((n, r.booked) for n, r in group.orders.items()),
    ):
        if name in group.awaiting_rebook:
            add(name, name, feed(booked))
    for key, record in group.trades.items():
        trade, booking = trades.get(key), record.booking
        subject = (trade and (trade.exchange or trade.order)) or record.id
        if record.id in group.awaiting_rebook:
            add(subject, record.id, feed(record.booked))
        if rows_key(record.id) in group.awaiting_rebook:
            target = (
                trade.target(gateway.static, gateway.products, booking.header if booking else None) if trade else None
            )
            add(subject, rows_key(record.id), f"the STP rows of {record.id} {_describe(booking, target)}")
    return iter(found.values())


def _describe(booking: Booking | None, target: TargetBooking | None) -> str:
    if target is None:
        return "would be cancelled"
    if not (booking and booking.live):
        return "would be written"
    before, after = booking.rows(), target.rows()
    if len(before) != len(after):
        return f"would be {len(after)} in place of {len(before)}"
    before, after = (sorted(rows, key=lambda row: row.written.line.account or "") for rows in (before, after))
    changed = next(filter(None, map(row_differences, before, after)), [])
    return f"would have {', '.join(changed)}" if changed else "would be written again"


def row_differences(old: StpRow, new: StpRow) -> list[str]:
    before, after = (shared_cells(row.header) | own_cells(row) for row in (old, new))
    return [
        f"{column} {_shown(after.get(column))} for {_shown(before.get(column))}"
        for column in before | after
        if column not in OF_THE_WRITING and _shown(before.get(column)) != _shown(after.get(column))
        if before.get(column) != after.get(column)
    ]


def _shown(cell: object) -> str:
    return "blank" if cell in (None, "") else str(cell)

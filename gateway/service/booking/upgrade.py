"""Brings stored trade state up to this release's rules, without a booking action or an STP row.

The journal is read again and every trade group is advanced. Whatever that would book or write is held for `rebook`.
"""

from collections.abc import Iterator
from itertools import islice, takewhile

from msgspec.structs import replace

from gateway.domain.booking import Booking, StpRow, TargetBooking, WrittenRow
from gateway.domain.facts import journal_id_of, to_json
from gateway.domain.trade_groups.changes import digest_of
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trades import trades_in
from gateway.domain.views.exchange import view_exchange
from gateway.domain.views.order import view_order
from gateway.domain.views.resources import BreakState
from gateway.runtime.progress import counted
from gateway.service.booking.correlate import BATCH_MESSAGES, facts_in
from gateway.service.booking.parser_versions import read_by_an_older_release, record_parser
from gateway.service.booking.rebook import row_differences
from gateway.service.booking.unit_of_work import UnitOfWork
from gateway.service.cme import capture_again
from gateway.service.gateway import Gateway
from gateway.store import journal, schema, state
from gateway.store.booking import trade_groups
from gateway.store.database import Tx, in_turns, lift_deadline
from gateway.store.operations.extent import Extent


def upgrade(gateway: Gateway, actor: str) -> None:
    """Migrate the tables, and then trade state. Each is one transaction, so an interrupted upgrade can be run again."""
    schema.upgrade(gateway.database)
    if not read_by_an_older_release(gateway):
        return
    with gateway.database.write() as tx:
        lift_deadline(tx)
        work = UnitOfWork(gateway, tx)
        work.act(actor, "upgrade", "gateway")
        work.commit()
        record_parser(gateway, tx, 1, work.now)
        _read_again(gateway, tx)
        for numbers in _in_turns(tx, "Reviewing trades"):
            work = UnitOfWork(gateway, tx, upgrading=True)
            work.review(numbers)
            for number in numbers:
                _adopt(gateway, work.group(number))
            work.commit()
        work = UnitOfWork(gateway, tx)
        capture_again(work, state.applied(tx))
        work.commit()


def _in_turns(tx: Tx, step: str) -> Iterator[list[int]]:
    numbers = sorted(Extent(tx).numbers)
    return in_turns(counted(numbers, step, len(numbers)))


def _read_again(gateway: Gateway, tx: Tx) -> None:
    """Replace the facts that came from the journal. The index still leads each to its group, and groups may join."""
    for numbers in _in_turns(tx, "Preparing trades"):
        loaded = trade_groups.load(tx, numbers)
        for group in loaded.values():
            group.facts = [fact for fact in group.facts if not journal_id_of(fact)]
            group.over_limit = []
        trade_groups.save(tx, loaded, (), ())
    applied = state.applied(tx)
    entries = takewhile(lambda entry: entry.id <= applied, counted(journal.everything(tx), "Reading the journal"))
    while batch := list(islice(entries, BATCH_MESSAGES)):
        work = UnitOfWork(gateway, tx, upgrading=True)
        work.add([fact for entry in batch for fact in facts_in(gateway, tx, entry) if journal_id_of(fact)])
        work.save_facts()


def _adopt(gateway: Gateway, group: TradeGroup) -> None:
    """Where the first release booked and wrote what this one would, restate its record in today's form."""
    correlation = group.correlation()
    for found in group.breaks.values():
        if found.exchange in group.orders:
            found.order = found.exchange
    for key, trade in trades_in(correlation).items():
        if record := group.trades.get(key):
            booking = record.booking
            if booking and booking.header.static.rate_unit is None:
                booking = _restated(booking, trade.target(gateway.static, gateway.products, booking.header))
            group.trades[key] = replace(record, booking=booking, announced=record.announced or trade.announced)
    for exchange in correlation.exchanges:
        if (stored := group.exchanges.get(exchange.id)) and stored.booked:
            dealers = (r.booking.header.static.dealer for r in group.trades.values() if r.booking)
            view = view_exchange(exchange, exchange.status(), BreakState(), next(dealers, gateway.static.dealer))
            legs = [(leg.cusip, leg.original_face, leg.price) for leg in (view.sell, view.buy) if leg]
            names = ("account", "original_face", "exchange_id", "float_compensation")
            accounts = [{name: getattr(account, name) for name in names} for account in view.allocations]
            terms = (legs, (view.trade_date, view.settlement_date), view.exchange_id, view.float_compensation, accounts)
            if stored.booked == digest_of(to_json(terms)):
                group.exchanges[exchange.id] = replace(stored, booked=digest_of(to_json(view.booking_terms())))
    for order in correlation.orders:
        if (was := group.orders.get(order.id)) and was.booked:
            now = view_order(order, BreakState())
            shares = [
                {"account": account.account, "original_face": account.original_face} for account in now.allocations
            ]
            old = (now.cusip, now.filled_face, now.price, now.trade_date, now.settlement_date, shares)
            if was.booked == digest_of(to_json(old)):
                group.orders[order.id] = replace(was, booked=digest_of(to_json(now.booking_terms())))


def _restated(booking: Booking, target: TargetBooking | None) -> Booking:
    if target is None:
        return booking
    header = replace(booking.header, static=target.header.static, ticket=target.header.ticket)
    spare, live = target.rows(), []
    for row in booking.rows():
        same: StpRow | None = next((new for new in spare if not row_differences(row, new)), None)
        if same is None:
            return booking
        spare.remove(same)
        live.append(WrittenRow(row.written.number, same.written.line, row.written.time))
    return booking if spare else Booking(header, tuple(live), booking.last_breakdown)

"""Checks that the journal is whole, that trade state follows from it, and that the STP files net to that state."""

import json
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from msgspec import DecodeError
from msgspec.structs import replace

from gateway.domain.booking import StpRow
from gateway.domain.facts import Fact, decode_fact, journal_id_of, to_json
from gateway.domain.notes import NOTE, RESTORED
from gateway.domain.trade_groups.advance import advance
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trade_groups.numbers import Numbers
from gateway.domain.trade_groups.restored import Restore
from gateway.errors import DifferenceError
from gateway.service import cme
from gateway.service.approvals import verify as verify_approvals
from gateway.service.booking.correlate import facts_in
from gateway.service.booking.parser_versions import readers
from gateway.service.gateway import Gateway
from gateway.service.operations import checker
from gateway.store import actions, journal, state
from gateway.store.booking import records, stp_rows, trade_groups
from gateway.store.database import Tx, lift_deadline
from gateway.stp import files
from gateway.stp.reader import BadRow, read_rows
from gateway.stp.tickets import own_cells, shared_cells

_CATCH_UP_SECONDS = 10  # long enough for a restart or a failover
_SENTENCES = ("waiting_for", "detail", "text")  # these may be reworded, so they are never compared
_NETTED = ("trade_date", "trade_number", "breakdown_number", "buy_sell", "cusip", "account", "quantity", "price")
_LiveRows = Counter[tuple[Any, ...]]  # by the cells in _NETTED
_Units = dict[tuple[object, object], int]  # by trade date and number, where a trade's quantity unit is not today's


class _AnyNumbers(Numbers):
    """Counters that all start at 0, since the ids that a replay assigns are discarded."""

    def __missing__(self, name: str) -> int:
        return 0


class Verified(NamedTuple):
    part: str
    detail: str


def verify(gateway: Gateway, archives: Sequence[Path] = ()) -> Iterator[Verified]:
    """Check the whole store, and yield each part as it passes. It reads one snapshot, so the gateway may be running."""
    with gateway.database.snapshot() as tx:
        lift_deadline(tx)
        with _readable("the journal"):
            yield _chain(tx)
        with _readable("trade state"):
            yield _facts(gateway, tx)
            state, live, units = _state(gateway, tx)
            yield state
        with _readable("the STP rows"):
            yield _stp_files(gateway, tx, [gateway.settings.stp_directory, *archives], live, units)
        with _readable("the reports"):
            yield Verified("totals", checker.compare(gateway, tx))
        with _readable("the approvals"):
            if decisions := verify_approvals.replay(tx):
                yield Verified("approvals", f"{decisions:,} agree with who asked and who decided")
        with _readable("the CME trades"):
            if (captured := cme.replay(gateway, tx)) or gateway.settings.cme:
                yield Verified("cme", f"{captured:,} trades and their identifiers")


@contextmanager
def _readable(what: str) -> Iterator[None]:
    """Turn a failure to decode a stored value into a DifferenceError."""
    try:
        yield
    except (ValueError, TypeError, ArithmeticError, DecodeError) as error:
        raise DifferenceError(f"{what} cannot be read: {error}") from error


def _chain(tx: Tx) -> Verified:
    previous, expected, count = journal.GENESIS, 1, 0
    for entry in journal.everything(tx):
        if entry.id != expected and (entry.direction, entry.msg_type) != (NOTE, RESTORED):  # its hash shows a loss
            raise DifferenceError(f"journal entry {expected} is missing")
        with _readable(f"journal entry {entry.id}"):
            previous = journal.chain(previous, entry.id, journal.stamp(entry.at), entry)
        if previous != entry.hash:
            raise DifferenceError(f"journal entry {entry.id} (35={entry.msg_type}) does not match its hash")
        expected, count = entry.id + 1, count + 1
    if (head := max(journal.head(tx), state.applied(tx))) != expected - 1:
        raise DifferenceError(f"the journal should have {head} entries, but ends at {expected - 1}")
    return Verified("journal", f"{count:,} entries, chained to {previous.hex()}")


def _sources(gateway: Gateway, tx: Tx) -> Iterator[Fact]:
    yield from (decode_fact(action.fact) for action in actions.everything(tx) if action.fact)
    applied, reader_of = state.applied(tx), readers(gateway, tx)
    for entry in journal.everything(tx):
        if entry.id <= applied:
            yield from facts_in(gateway, tx, entry, reader_of(entry.id))


def _fingerprint(fact: Fact) -> int:
    """Return a hash of a fact without its sentences, which may be our own words and may be reworded."""
    blank = {name: "" for name in _SENTENCES if getattr(fact, name, None)}
    return hash(to_json(replace(fact, **blank) if blank else fact))


def _facts(gateway: Gateway, tx: Tx) -> Verified:
    """Read the requests and the journal afresh. They must give exactly the facts that the trade groups hold."""
    balance: Counter[int] = Counter()
    over_limit: set[int] = set()
    for number, group in trade_groups.everything(tx):
        balance.update(map(_fingerprint, group.facts))
        over_limit.update(group.over_limit)
        keys = list(set(group.correlation_keys()))
        if (found := trade_groups.find(tx, keys)) != dict.fromkeys(keys, number):
            astray = min(key for key in keys if found.get(key) != number)
            raise DifferenceError(f"the identifier {astray} does not lead to its trade group, {number}")
    total = balance.total()
    for fact in _sources(gateway, tx):
        if journal_id_of(fact) in over_limit:
            continue
        balance[key := _fingerprint(fact)] -= 1
        if balance[key] < 0:
            raise DifferenceError(f"trade state lacks, or has another reading of, {_name(fact)}")
    if +balance:
        unfounded = (f for _, d in trade_groups.everything(tx) for f in d.facts if balance[_fingerprint(f)] > 0)
        raise DifferenceError(f"trade state holds {_name(next(unfounded))}, which no request or message gives")
    return Verified("replay", f"{total:,} facts from requests and messages")


def _name(fact: Fact) -> str:
    source = f"journal entry {journal_id_of(fact)}" if journal_id_of(fact) else "a request"
    return f"the {type(fact).__name__} about {fact.correlation_keys()[0]} from {source}"


def _state(gateway: Gateway, tx: Tx) -> tuple[Verified, _LiveRows, _Units]:
    """Correlate each trade group again, and compare it with the tables. Also return what the STP files must net to."""
    live, units = _LiveRows(), _Units()
    long_ago = datetime(2000, 1, 1, tzinfo=UTC)  # so that no pending break falls due meanwhile
    context = gateway.booking_context(long_ago, _AnyNumbers(), gateway.settings.stp.release)._replace(
        grace=timedelta(1)
    )
    exchanges = trades = orders = 0
    for number, group in trade_groups.everything(tx):
        changes = advance(_unpublished(group), context._replace(restore=Restore(group.recovering_from)))
        if changes.rows:
            name = next(it.id for it in changes.group.trades.values() if it.number == changes.rows[0][0])
            raise DifferenceError(f"the STP rows of trade {name} do not follow from its reports")
        if changes.breaks:
            raise DifferenceError(f"a break is out of date: {changes.breaks[0].detail}")
        for kind in (changes.exchanges, changes.orders, changes.trades):
            if unsent := next((change for change in kind if change.booking), None):
                raise DifferenceError(f"the OMS should have been told to {unsent.booking} {unsent.view.id}")
        for record in records.records_in(number, changes):
            _compare_record(tx, record)
        exchanges += len(group.exchanges)
        orders += len(group.orders)
        trades += sum(record.digest is not None for record in group.trades.values())
        for booking in (record.booking for record in group.trades.values() if record.booking):
            if (unit := booking.header.static.quantity_unit) != gateway.static.quantity_unit:
                units[booking.header.ticket.trade_date, booking.header.trade_number] = unit
            for written in booking.live:
                cells = shared_cells(booking.header) | own_cells(StpRow("Accepted", booking.header, written), 1)
                live[tuple(None if cells[name] == "" else cells[name] for name in _NETTED)] += 1
    stored = records.counts(tx)
    for noun, replayed in (("exchange", exchanges), ("order", orders), ("trade", trades)):
        if stored[noun] != replayed:
            raise DifferenceError(f"the tables hold {stored[noun]} {noun}s, but the replay gives {replayed}")
    counts = f"{exchanges:,} exchanges{f', {orders:,} orders' if orders else ''} and {trades:,} trades"
    return Verified("state", counts), live, units


def _unpublished(group: TradeGroup) -> TradeGroup:
    """Return a trade group without its digests, so that advancing it gives every exchange, order and trade in full."""
    return replace(
        group,
        exchanges={name: replace(record, digest="") for name, record in group.exchanges.items()},
        trades={key: replace(record, digest=None) for key, record in group.trades.items()},
        orders={name: replace(record, digest="") for name, record in group.orders.items()},
    )


def _compare_record(tx: Tx, record: records.Record) -> None:
    """Compare the stored body, columns and lines of an exchange, order or trade with those that the replay gives."""
    name = f"{record.key[0]} {record.view.id}"
    if (stored := records.as_stored(tx, *record.key)) is None:
        raise DifferenceError(f"{name} follows from the journal, but is not stored")
    columns, lines = stored
    _same(name, json.loads(columns.pop("body")), json.loads(record.body))
    _same(name, columns, records.row_of(record))
    if len(lines) != len(record.lines):
        raise DifferenceError(f"{name} has {len(lines)} lines, but the replay gives {len(record.lines)}")
    for line, replayed in zip(lines, record.lines, strict=True):
        _same(f"the line of {name} for {line.account or 'its block'}", line._asdict(), replayed._asdict())


def _same(name: str, stored: dict[str, Any], replayed: dict[str, Any]) -> None:
    for field, value in stored.items():
        if field not in _SENTENCES and not _agrees(value, replayed.get(field)):
            ours, theirs = (repr(str(it) if isinstance(it, Decimal) else it) for it in (value, replayed.get(field)))
            raise DifferenceError(f"{name} has {field} {ours}, but the replay gives {theirs}")


def _agrees(stored: object, replayed: object) -> bool:
    if isinstance(stored, dict) and isinstance(replayed, dict):
        return all(_agrees(value, replayed.get(field)) for field, value in stored.items())
    if isinstance(stored, list) and isinstance(replayed, list):
        return len(stored) == len(replayed) and all(map(_agrees, stored, replayed))
    return stored == replayed


def _stp_files(gateway: Gateway, tx: Tx, directories: Sequence[Path], live: _LiveRows, units: _Units) -> Verified:
    known, standing, rows = stp_rows.files(tx), live.total(), 0
    unclaimed = {(chunk.file, chunk.start): chunk.data.count(b"\n") for chunk in stp_rows.of_no_trade(tx)}
    for file in known:
        path = _whole_file(gateway, tx, file, directories)
        lines = sum(data.count(b"\n") for data in stp_rows.contents(tx, file.name))
        skipped = _lines_at(path, {start: count for (name, start), count in unclaimed.items() if name == file.name})
        try:
            for row in (row for row in islice(read_rows(path), lines) if row.line not in skipped):
                accepted = row.filled["trade_state"] == "Accepted"
                cells: dict[str, Any] = {name: row.filled.get(name) for name in _NETTED}
                own = units.get((cells["trade_date"], cells["trade_number"]), gateway.static.quantity_unit)
                cells["quantity"] *= file.quantity_unit or own
                live[tuple(cells.values())] -= 1 if accepted else -1
        except BadRow as error:
            raise DifferenceError(str(error)) from None
        rows += lines
    _no_strays(gateway)
    for netted, excess in live.items():
        if excess:
            row_text = ", ".join(
                f"{name} {cell}" for name, cell in zip(_NETTED, netted, strict=True) if cell is not None
            )
            where = "the store, but not in the STP files" if excess > 0 else "the STP files, but not in the store"
            raise DifferenceError(f"a row is live in {where}: {row_text}")
    apart = f"; {sum(unclaimed.values()):,} that a restore found belong to no trade yet" if unclaimed else ""
    return Verified("stp", f"{rows:,} rows in {len(known)} files net to {standing:,} live rows{apart}")


def _lines_at(path: Path, counts: dict[int, int]) -> set[int]:
    """Return the line numbers that some chunks of a file cover. `counts` has each one's lines, by its byte offset."""
    lines, offset = set[int](), 0
    with path.open("rb") as file:
        for line, row in enumerate(file if counts else (), 1):
            lines.update(range(line, line + counts.get(offset, 0)))
            offset += len(row)
    return lines


def _no_strays(gateway: Gateway) -> None:
    """Refuse an STP file that the store does not know, as after a restore, since the back office would load it."""
    paths = sorted(gateway.settings.stp_directory.glob("TWTRD????????[CF].TXT"))
    with gateway.database.read() as now:  # not the snapshot: a day may have begun since
        if stray := next((path for path in paths if not stp_rows.file(now, path.name)), None):
            raise DifferenceError(f"{stray} is in the STP directory, but the store has no rows for it")


def _whole_file(gateway: Gateway, tx: Tx, file: stp_rows.File, directories: Sequence[Path]) -> Path:
    """Return the path of an STP file that holds its committed bytes. A running writer gets a moment to catch up."""
    deadline = time.monotonic() + (_CATCH_UP_SECONDS if file.written < file.committed else 0)
    while True:
        path = next((place / file.name for place in directories if (place / file.name).exists()), None)
        size = path.stat().st_size if path else 0
        if size >= file.committed or time.monotonic() >= deadline:
            break
        time.sleep(0.1)
    if path is None:
        places = " or ".join(map(str, directories))
        raise DifferenceError(f"the STP file {file.name} is not in {places}. `stp rebuild` writes it again")
    offset = files.first_difference(path, stp_rows.contents(tx, file.name))
    if offset == file.committed:  # rows may have been added since the snapshot was taken
        size = path.stat().st_size
        with gateway.database.read() as now:
            offset = None if size <= (stp_rows.file(now, file.name) or file).committed else offset
    if offset is not None:
        line = path.read_bytes().count(b"\n", 0, offset) + 1
        raise DifferenceError(f"{path} differs from the committed rows at line {line} (byte {offset})")
    if size < file.committed:
        raise DifferenceError(f"{path} lacks its last {file.committed - size:,} bytes")
    return path

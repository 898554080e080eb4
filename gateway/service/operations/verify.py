"""Checks that the journal is whole, that trade state follows from it, and that the STP files net to that state."""

import json
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from msgspec import DecodeError
from msgspec.structs import replace

from gateway.domain.booking import StpRow
from gateway.domain.facts import Fact, RaisedAlarm, decode_fact, journal_id_of, to_json
from gateway.domain.notes import NOTE, RESTORED
from gateway.domain.trade_groups.advance import advance
from gateway.domain.trade_groups.context import Context
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trade_groups.numbers import Numbers
from gateway.domain.trade_groups.restored import Restore
from gateway.domain.views.lines import Line
from gateway.errors import DifferenceError
from gateway.runtime.progress import counted
from gateway.service import cme
from gateway.service.approvals import verify as verify_approvals
from gateway.service.booking.correlate import facts_in
from gateway.service.booking.parser_versions import readers
from gateway.service.closing import verify as verify_sign_offs
from gateway.service.gateway import Gateway
from gateway.service.operations import checker
from gateway.store import actions, breaks, closing, journal, state
from gateway.store.booking import bookings, records, stp_rows, trade_groups
from gateway.store.database import Tx, in_turns, lift_deadline
from gateway.store.operations import published
from gateway.store.operations.extent import ACTION, JOURNAL, STP_CHUNK, Extent
from gateway.stp import files
from gateway.stp.reader import BadRow, read_rows
from gateway.stp.tickets import own_cells, shared_cells

_CATCH_UP_SECONDS = 10  # long enough for a restart or a failover
_CHUNKS_AT_A_TIME = 1000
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
        yield from check(gateway, Extent(tx), archives)


def check(
    gateway: Gateway, extent: Extent, archives: Sequence[Path] = (), start: bytes = journal.GENESIS
) -> Iterator[Verified]:
    """Check a part of the store. `start` is the hash of the journal entry after which that part begins."""
    tx = extent.tx
    with _readable("the journal"):
        yield _chain(tx, extent.since[JOURNAL], start)
    with _readable("trade state"):
        yield _facts(gateway, extent)
        state, live, units = _state(gateway, extent)
        yield state
    with _readable("the STP rows"):
        yield _stp_files(gateway, extent, [gateway.settings.stp_directory, *archives], live, units)
    with _readable("the reports"):
        yield Verified("totals", checker.compare(gateway, extent))
    with _readable("the history"):
        for events in in_turns(published.bookings(extent)):
            if number := bookings.first_difference(tx, events):
                raise DifferenceError(f"report_bookings does not have the figures of event {number}")
        if signed := verify_sign_offs.check(tx, whole=extent.whole):
            yield Verified("sign-offs", f"{signed:,} agree with their bundles and with the journal")
    with _readable("the approvals"):
        if decisions := verify_approvals.replay(tx, extent.since[ACTION]):
            yield Verified("approvals", f"{decisions:,} agree with who asked and who decided")
    with _readable("the CME trades"):
        new = extent.new_entries("Reading CME's reports")
        captured = cme.replay(gateway, tx) if extent.whole else cme.replay_new(gateway, tx, new)
        if captured or gateway.settings.cme:
            yield Verified("cme", f"{captured:,} trades{' and their identifiers' * extent.whole}")


@contextmanager
def _readable(what: str) -> Iterator[None]:
    """Turn a failure to decode a stored value into a DifferenceError."""
    try:
        yield
    except (ValueError, TypeError, ArithmeticError, DecodeError) as error:
        raise DifferenceError(f"{what} cannot be read: {error}") from error


def _chain(tx: Tx, after: int, previous: bytes) -> Verified:
    if after and [entry.hash for entry in journal.by_ids(tx, [after])] != [previous]:
        raise DifferenceError(f"journal entry {after} does not have the hash that was last signed off")
    expected, count = after + 1, 0
    for entry in counted(journal.everything(tx, after), "Following the journal's hashes"):
        if entry.id != expected and (entry.direction, entry.msg_type) != (NOTE, RESTORED):  # its hash shows a loss
            raise DifferenceError(f"journal entry {expected} is missing")
        with _readable(f"journal entry {entry.id}"):
            previous = journal.chain(previous, entry.id, journal.stamp(entry.at), entry)
        if previous != entry.hash:
            raise DifferenceError(f"journal entry {entry.id} (35={entry.msg_type}) does not match its hash")
        expected, count = entry.id + 1, count + 1
    if (head := max(journal.head(tx), state.applied(tx))) != expected - 1:
        raise DifferenceError(f"the journal should have {head} entries, but ends at {expected - 1}")
    return Verified(
        "journal", f"{count:,} entries{f' after entry {after}' if after else ''}, chained to {previous.hex()}"
    )


def _read(
    gateway: Gateway, tx: Tx, asked: Iterable[actions.Action], entries: Iterable[journal.Entry]
) -> Iterator[Fact]:
    yield from (decode_fact(action.fact) for action in asked if action.fact)
    reader_of = readers(gateway, tx)
    for entry in entries:
        yield from facts_in(gateway, tx, entry, reader_of(entry.id))


def _fingerprint(fact: Fact) -> int:
    """Return a hash of a fact without its sentences, which may be our own words and may be reworded."""
    blank = {name: "" for name in _SENTENCES if getattr(fact, name, None)}
    return hash(to_json(replace(fact, **blank) if blank else fact))


def _facts(gateway: Gateway, extent: Extent) -> Verified:
    """Read the requests and the journal afresh. They must give exactly the facts that the trade groups hold."""
    tx, balance, over_limit = extent.tx, Counter[int](), set[int]()
    subjects, notes = set[str](), set[int]()  # where else the earlier facts may have come from

    def hold(groups: dict[int, TradeGroup]) -> int:
        found = trade_groups.find(tx, list({key for group in groups.values() for key in group.correlation_keys()}))
        for number, group in groups.items():
            balance.update(map(_fingerprint, group.facts))
            over_limit.update(group.over_limit)
            if astray := [key for key in group.correlation_keys() if found.get(key) != number]:
                raise DifferenceError(f"the identifier {min(astray)} does not lead to its trade group, {number}")
            subjects.update(group.closed, (each.id for each in group.breaks.values()))
            for alarm in (fact for fact in group.facts if isinstance(fact, RaisedAlarm)):
                subjects.add(alarm.subject)
                notes.add(alarm.turn)
        return sum(len(group.facts) for group in groups.values())

    total = sum(map(hold, extent.groups("Reading trades")))
    new = actions.everything(tx, extent.since[ACTION]), extent.new_entries("Reading the journal again")
    for fact in _read(gateway, tx, *new):
        if not balance[key := _fingerprint(fact)]:  # an earlier trade group may have it, and have published nothing
            homes = trade_groups.find(tx, [*fact.correlation_keys(), f"#{journal_id_of(fact)}"]).values()
            total += hold(extent.load([number for number in set(homes) if number > 0 and number not in extent.numbers]))
        if journal_id_of(fact) in over_limit:
            continue
        if not balance[key]:
            raise DifferenceError(f"trade state lacks, or has another reading of, {_name(fact)}")
        balance[key] -= 1
    if not extent.whole:
        asked = actions.about(tx, list(subjects | extent.subjects), extent.since[ACTION])
        entries = extent.earlier_entries | {number for number in notes if number <= extent.since[JOURNAL]}
        balance.subtract(map(_fingerprint, _read(gateway, tx, asked, journal.each_of(tx, entries))))
    if +balance and not extent.whole:  # only the whole record can show that nothing gives a fact
        return _facts(gateway, Extent(tx))
    if +balance:
        unfounded = (f for _, d in trade_groups.everything(tx) for f in d.facts if balance[_fingerprint(f)] > 0)
        raise DifferenceError(f"trade state holds {_name(next(unfounded))}, which no request or message gives")
    return Verified("replay", f"{total:,} facts from requests and messages")


def _name(fact: Fact) -> str:
    source = f"journal entry {journal_id_of(fact)}" if journal_id_of(fact) else "a request"
    return f"the {type(fact).__name__} about {fact.correlation_keys()[0]} from {source}"


def _state(gateway: Gateway, extent: Extent) -> tuple[Verified, _LiveRows, _Units]:
    """Correlate each trade group again, and compare it with the tables. Also return what the STP files must net to."""
    live, units = _LiveRows(), _Units()
    long_ago = datetime(2000, 1, 1, tzinfo=UTC)  # so that no pending break falls due meanwhile
    context = gateway.booking_context(long_ago, _AnyNumbers(), gateway.settings.stp.release)._replace(
        grace=timedelta(1)
    )
    replayed, new = Counter[str](), Counter[str]()
    if lost := extent.breaks - breaks.find_all(extent.tx, extent.breaks).keys():
        raise DifferenceError(f"break {min(lost)} is not stored")
    for groups in extent.groups("Replaying trades"):
        due = [record for number, group in groups.items() for record in _replay(number, group, context)]
        stored = records.as_stored(extent.tx, due)
        for record in due:
            _compare_record(record, stored.get(record.key))
        _compare_breaks(extent.tx, list(groups.values()))
        for group in groups.values():
            trades = (record for record in group.trades.values() if record.digest is not None)
            for kind, its in (
                ("exchange", group.exchanges.values()),
                ("order", group.orders.values()),
                ("trade", trades),
            ):
                for each in its:
                    replayed[kind] += 1
                    new[kind] += each.number > extent.since[kind]
            for booking in (record.booking for record in group.trades.values() if record.booking):
                if (unit := booking.header.static.quantity_unit) != gateway.static.quantity_unit:
                    units[booking.header.ticket.trade_date, booking.header.trade_number] = unit
                shared = shared_cells(booking.header)
                for written in booking.live:
                    cells = shared | own_cells(StpRow("Accepted", booking.header, written), 1)
                    live[tuple(None if cells[name] == "" else cells[name] for name in _NETTED)] += 1
    for kind, count in records.counts(extent.tx, extent.since).items():
        if count != new[kind]:
            raise DifferenceError(f"the tables hold {count} {kind}s, but the replay gives {new[kind]}")
    orders = f", {replayed['order']:,} orders" if replayed["order"] else ""
    return (
        Verified("state", f"{replayed['exchange']:,} exchanges{orders} and {replayed['trade']:,} trades"),
        live,
        units,
    )


def _replay(number: int, group: TradeGroup, context: Context) -> Iterator[records.Record]:
    """Return the records that a trade group's facts give. They must call for nothing more to be published."""
    changes = advance(_unpublished(group), context._replace(restore=Restore(group.recovering_from)))
    if changes.rows:
        name = next(it.id for it in changes.group.trades.values() if it.number == changes.rows[0][0])
        raise DifferenceError(f"the STP rows of trade {name} do not follow from its reports")
    if changes.breaks:
        raise DifferenceError(f"a break is out of date: {changes.breaks[0].detail}")
    for kind in (changes.exchanges, changes.orders, changes.trades):
        if unsent := next((change for change in kind if change.booking), None):
            raise DifferenceError(f"the OMS should have been told to {unsent.booking} {unsent.view.id}")
    return records.records_in(number, changes)


def _unpublished(group: TradeGroup) -> TradeGroup:
    """Return a trade group without its digests, so that advancing it gives every exchange, order and trade in full."""
    return replace(
        group,
        exchanges={name: replace(record, digest="") for name, record in group.exchanges.items()},
        trades={key: replace(record, digest=None) for key, record in group.trades.items()},
        orders={name: replace(record, digest="") for name, record in group.orders.items()},
    )


def _compare_record(record: records.Record, stored: tuple[dict[str, Any], list[Line]] | None) -> None:
    """Compare the stored body, columns and lines of an exchange, order or trade with those that the replay gives."""
    name = f"{record.key[0]} {record.view.id}"
    if stored is None:
        raise DifferenceError(f"{name} follows from the journal, but is not stored")
    columns, lines = stored
    if (body := columns.pop("body")) != record.body:
        _same(name, json.loads(body), json.loads(record.body))
    _same(name, columns, records.row_of(record))
    if len(lines) != len(record.lines):
        raise DifferenceError(f"{name} has {len(lines)} lines, but the replay gives {len(record.lines)}")
    for line, replayed in zip(lines, record.lines, strict=True):
        _same(f"the line of {name} for {line.account or 'its block'}", line._asdict(), replayed._asdict())


def _compare_breaks(tx: Tx, groups: Sequence[TradeGroup]) -> None:
    """Require each break of some trade groups to be stored, and to be listed as open only if it is."""
    is_open = {name: False for group in groups for name in group.closed}
    is_open |= {each.id: True for group in groups for each in group.breaks.values()}
    stored = breaks.find_all(tx, is_open)
    for name, expected in is_open.items():
        if name not in stored:
            raise DifferenceError(f"break {name} is not stored")
        if (stored[name].status == "open") != expected:
            raise DifferenceError(f"break {name} is stored as {stored[name].status}, but the replay gives otherwise")


def _same(name: str, stored: dict[str, Any], replayed: dict[str, Any]) -> None:
    for field, value in stored.items():
        if value != replayed.get(field) and field not in _SENTENCES and not _agrees(value, replayed.get(field)):
            ours, theirs = (repr(str(it) if isinstance(it, Decimal) else it) for it in (value, replayed.get(field)))
            raise DifferenceError(f"{name} has {field} {ours}, but the replay gives {theirs}")


def _agrees(stored: object, replayed: object) -> bool:
    if isinstance(stored, dict) and isinstance(replayed, dict):
        return all(_agrees(value, replayed.get(field)) for field, value in stored.items())
    if isinstance(stored, list) and isinstance(replayed, list):
        return len(stored) == len(replayed) and all(map(_agrees, stored, replayed))
    return stored == replayed


def _stp_files(
    gateway: Gateway, extent: Extent, directories: Sequence[Path], live: _LiveRows, units: _Units
) -> Verified:
    """Check that the files hold the committed rows, and that those net to the live rows of the trades."""
    tx, standing, rows = extent.tx, live.total(), 0
    known = {file.name: file for file in stp_rows.files(tx)}
    names = sorted(known if extent.whole else stp_rows.files_since(tx, extent.since[STP_CHUNK]))
    for name in names:
        if any((place / name).exists() for place in directories) or not closing.may_be_removed(tx, known[name]):
            _whole_file(gateway, tx, known[name], directories)
    every = counted(stp_rows.of_trades(tx, None if extent.whole else extent.trades), "Netting STP rows")
    for (name, _), chunks in groupby(every, lambda chunk: (chunk.file, chunk.id // _CHUNKS_AT_A_TIME)):
        for row in _rows_in(name, chunks):
            cells: dict[str, Any] = {name: row.get(name) for name in _NETTED}
            own = units.get((cells["trade_date"], cells["trade_number"]), gateway.static.quantity_unit)
            cells["quantity"] *= known[name].quantity_unit or own
            live[tuple(cells.values())] -= 1 if row["trade_state"] == "Accepted" else -1
            rows += 1
    _no_strays(gateway)
    unclaimed = sum(chunk.data.count(b"\n") for chunk in stp_rows.of_no_trade(tx))
    for netted, excess in live.items():
        if excess:
            row_text = ", ".join(
                f"{name} {cell}" for name, cell in zip(_NETTED, netted, strict=True) if cell is not None
            )
            where = "the store, but not in the STP files" if excess > 0 else "the STP files, but not in the store"
            raise DifferenceError(f"a row is live in {where}: {row_text}")
    apart = f"; {unclaimed:,} that a restore found belong to no trade yet" if unclaimed else ""
    return Verified("stp", f"{rows + unclaimed:,} rows in {len(names)} files net to {standing:,} live rows{apart}")


def _rows_in(name: str, chunks: Iterable[stp_rows.Chunk]) -> Iterator[Mapping[str, Any]]:
    """Yield the cells of some committed rows, as a reader of their file would get them."""
    with TemporaryDirectory() as directory:
        (path := Path(directory, name)).write_bytes(b"".join(chunk.data for chunk in chunks))
        try:
            yield from (row.filled for row in read_rows(path))
        except BadRow as error:
            raise DifferenceError(f"a committed row of {name} cannot be read: {error.detail}") from None


def _no_strays(gateway: Gateway) -> None:
    """Refuse an STP file that the store does not know, as after a restore, since the back office would load it."""
    paths = sorted(gateway.settings.stp_directory.glob("TWTRD????????[CF].TXT"))
    with gateway.database.read() as now:  # not the snapshot: a day may have begun since
        known = {file.name for file in stp_rows.files(now)}
    if stray := next((path for path in paths if path.name not in known), None):
        raise DifferenceError(f"{stray} is in the STP directory, but the store has no rows for it")


def _whole_file(gateway: Gateway, tx: Tx, file: stp_rows.File, directories: Sequence[Path]) -> None:
    """Require an STP file to hold its committed bytes. A running writer gets a moment to catch up."""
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

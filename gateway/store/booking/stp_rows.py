"""The STP rows as committed: their bytes, file and offset."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple

from sqlalchemy import bindparam, func, or_, select, update

from gateway.store import bulk, prepared
from gateway.store.database import Tx, among, fetch_among, in_pages, in_turns
from gateway.store.tables import stp_files, stp_rows


class File(NamedTuple):
    name: str
    release: int
    committed: int = 0
    written: int = 0
    signature: str | None = None
    problem: str | None = None
    quantity_unit: int | None = None


class Chunk(NamedTuple):
    id: int
    file: str
    start: int
    trade: int
    at: datetime
    data: bytes


class NewRows(NamedTuple):
    """The bytes that one transaction has added to a file."""

    file: str
    start: int
    at: datetime
    data: bytes


_FILE = select(stp_files).where(stp_files.c.name == bindparam("name"))
_LATEST = select(stp_files).order_by(stp_files.c.name.desc()).limit(1)
_BEHIND_OR_FAULTY = or_(stp_files.c.written < stp_files.c.committed, stp_files.c.problem != "")
_TO_FLUSH = select(stp_files).where(or_(_BEHIND_OR_FAULTY, stp_files.c.name == bindparam("name")))
_IN_FILE = stp_rows.c.file == bindparam("name")
_CHUNK_AT = select(func.max(stp_rows.c.start)).where(_IN_FILE, stp_rows.c.start <= bindparam("offset"))
_FROM = select(stp_rows.c.start, stp_rows.c.data).where(_IN_FILE, stp_rows.c.start >= bindparam("offset"))
_PAGE = _FROM.order_by(stp_rows.c.start).limit(1000)


def file(tx: Tx, name: str) -> File | None:
    row = tx.execute(_FILE, {"name": name}).first()
    return File(*row) if row else None


def files(tx: Tx) -> list[File]:
    return [File(*row) for row in tx.execute(select(stp_files).order_by(stp_files.c.name))]


def latest(tx: Tx) -> File | None:
    """Return the file of the latest day, since names sort by day."""
    return File(*rows[0]) if (rows := prepared.rows(tx, _LATEST)) else None


def to_flush(tx: Tx, todays: str) -> list[File]:
    """Return today's file, and any other that is behind or has a problem."""
    return sorted(File(*row) for row in prepared.rows(tx, _TO_FLUSH, name=todays))


def add(tx: Tx, to: File, rows: Sequence[tuple[int, int, bytes]], at: datetime) -> NewRows:
    """Store rows at the end of a file. Each item is a chunk's id, a trade's number and the bytes."""
    chunks, offset = [], to.committed
    for number, trade, data in rows:
        chunks.append(Chunk(number, to.name, offset, trade, at, data))
        offset += len(data)
    bulk.upsert(tx, stp_files, [to._replace(committed=offset)._asdict()], ("committed",))
    bulk.insert(tx, stp_rows, [chunk._asdict() for chunk in chunks])
    return NewRows(to.name, to.committed, at, b"".join(chunk.data for chunk in chunks))


def unclaimed(day: date, trade_number: int) -> int:
    """Return what stands for the trade of rows that a restore has found, until a trade takes them over."""
    return -(day.toordinal() * 100_000 + trade_number)


def claim(tx: Tx, number: tuple[date, int], trade: int) -> None:
    tx.execute(update(stp_rows).where(stp_rows.c.trade == unclaimed(*number)).values(trade=trade))


def of_no_trade(tx: Tx) -> list[Chunk]:
    return [Chunk(*row) for row in tx.execute(select(stp_rows).where(stp_rows.c.trade < 0))]


def note(tx: Tx, name: str, **state: int | str | None) -> None:
    tx.execute(update(stp_files).where(stp_files.c.name == name).values(**state))


def note_appended(tx: Tx, name: str, since: str | None, written: int, signature: str | None) -> None:
    """Record how far a file has been written, unless its stored signature has changed from `since`."""
    unchanged = update(stp_files).where(stp_files.c.name == name, stp_files.c.signature == since)
    tx.execute(unchanged.values(written=written, signature=signature))


def next_bytes(tx: Tx, name: str, offset: int) -> bytes:
    """Return some of a file's committed bytes from an offset, which may be inside a row, or none at the end."""
    start = tx.execute(_CHUNK_AT, {"name": name, "offset": offset}).scalar() or 0
    return b"".join(data for _, data in tx.execute(_PAGE, {"name": name, "offset": start}).all())[offset - start :]


def contents(tx: Tx, name: str) -> Iterator[bytes]:
    offset = 0
    while data := next_bytes(tx, name, offset):
        yield data
        offset += len(data)


def committed_at(tx: Tx, name: str, offset: int) -> datetime | None:
    """Return when the byte at this offset was committed."""
    query = select(stp_rows.c.at).where(stp_rows.c.file == name, stp_rows.c.start <= offset)
    return tx.execute(query.order_by(stp_rows.c.start.desc()).limit(1)).scalar()


def of_trades(tx: Tx, trades: Iterable[int] | None) -> Iterator[Chunk]:
    """Yield the rows of some trades, or of every trade, in the order of writing."""
    if trades is None:
        return map(Chunk._make, in_pages(tx, select(stp_rows).where(stp_rows.c.trade + 0 > 0), stp_rows.c.id))
    ids = sorted(row.id for row in fetch_among(tx, select(stp_rows.c.id).where(among(stp_rows.c.trade)), trades))
    query = select(stp_rows).where(among(stp_rows.c.id))
    return (Chunk(*row) for turn in in_turns(ids) for row in sorted(fetch_among(tx, query, turn)))


def files_since(tx: Tx, chunk: int) -> set[str]:
    """Return the names of the files that have had rows after a chunk."""
    return set(tx.scalars(select(stp_rows.c.file).where(stp_rows.c.id > chunk)))

"""Which reader, profile and dictionary read each stretch of the journal."""

import zlib
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import insert, select

from gateway.store.database import Tx
from gateway.store.tables import readings

_LATEST = select(readings.c.reader, readings.c.digest).order_by(readings.c.id.desc()).limit(1)


class JournalRange(NamedTuple):
    """In force from `first_message`. The first release recorded neither its profile nor its dictionary."""

    first_message: int
    reader: int
    profile: str | None  # JSON
    dictionary: bytes | None  # XML


def latest(tx: Tx) -> tuple[int, str | None] | None:
    """The reader and the digest of the newest record."""
    return (row.reader, row.digest) if (row := tx.execute(_LATEST).first()) else None


def record(tx: Tx, reading: JournalRange, digest: str, at: datetime) -> None:
    packed = reading._replace(dictionary=zlib.compress(reading.dictionary or b""))
    tx.execute(insert(readings).values(**packed._asdict(), digest=digest, at=at))


def journal_ranges(tx: Tx) -> list[JournalRange]:
    """The records in force, oldest first. Reading a stretch again supersedes its earlier records."""
    standing: list[JournalRange] = []
    for row in tx.execute(select(readings).order_by(readings.c.id)):
        standing = [earlier for earlier in standing if earlier.first_message < row.first_message]
        dictionary = zlib.decompress(row.dictionary) if row.dictionary else None
        standing.append(JournalRange(row.first_message, row.reader, row.profile, dictionary))
    return standing

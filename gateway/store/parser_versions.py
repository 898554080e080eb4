"""Which reader, profile and dictionary read each range of the journal."""

import zlib
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import insert, select

from gateway.store.database import Tx
from gateway.store.tables import parser_versions

_LATEST = select(parser_versions.c.reader, parser_versions.c.digest).order_by(parser_versions.c.id.desc()).limit(1)


class JournalRange(NamedTuple):
    """What read the journal from `first_message` on. The first release recorded no profile and no dictionary."""

    first_message: int
    reader: int
    profile: str | None  # JSON
    dictionary: bytes | None  # XML


def latest(tx: Tx) -> tuple[int, str | None] | None:
    """Return the parser's version and the digest of the newest record."""
    return (row.reader, row.digest) if (row := tx.execute(_LATEST).first()) else None


def record(tx: Tx, journal_range: JournalRange, digest: str, at: datetime) -> None:
    packed = journal_range._replace(dictionary=zlib.compress(journal_range.dictionary or b""))
    tx.execute(insert(parser_versions).values(**packed._asdict(), digest=digest, at=at))


def journal_ranges(tx: Tx) -> list[JournalRange]:
    """Return the records in force, oldest first. Reading a range again supersedes its earlier records."""
    in_force: list[JournalRange] = []
    for row in tx.execute(select(parser_versions).order_by(parser_versions.c.id)):
        in_force = [earlier for earlier in in_force if earlier.first_message < row.first_message]
        dictionary = zlib.decompress(row.dictionary) if row.dictionary else None
        in_force.append(JournalRange(row.first_message, row.reader, row.profile, dictionary))
    return in_force

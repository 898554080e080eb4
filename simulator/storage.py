"""What survives a restart. Writes gather in one transaction, which the session commits before it uses the wire."""

import sqlite3
from pathlib import Path
from typing import Any

from gateway.fix.codec import mask_secrets, peek, readable, whole_number

_SCHEMA = """
CREATE TABLE IF NOT EXISTS records (kind TEXT, key TEXT, value BLOB, PRIMARY KEY (kind, key));
CREATE TABLE IF NOT EXISTS messages (
    id INTEGER PRIMARY KEY, direction TEXT, epoch INTEGER, seq_num INTEGER, msg_type TEXT, original INTEGER, raw BLOB
);
CREATE INDEX IF NOT EXISTS resendable ON messages (epoch, seq_num) WHERE original;
"""


class Storage:
    def __init__(self, directory: Path | None) -> None:
        if directory:
            directory.mkdir(parents=True, exist_ok=True)
        self._db = sqlite3.connect(directory / "simulator.db" if directory else ":memory:", timeout=1)
        try:
            # The exclusive lock keeps a second simulator off the same book.
            self._db.executescript("PRAGMA locking_mode=EXCLUSIVE; PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL;")
            self._db.executescript(_SCHEMA)
        except sqlite3.DatabaseError as error:
            self._db.close()
            raise ValueError(f"cannot use the state in {directory}: {error}") from None

    def put(self, kind: str, key: str, value: bytes) -> None:
        self._db.execute(
            "INSERT INTO records VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value", (kind, key, value)
        )

    def remove(self, kind: str, key: str) -> None:
        self._db.execute("DELETE FROM records WHERE kind = ? AND key = ?", (kind, key))

    def values(self, kind: str) -> list[bytes]:
        return [row[0] for row in self._db.execute("SELECT value FROM records WHERE kind = ? ORDER BY rowid", (kind,))]

    def record(self, direction: str, epoch: int, raw: bytes, original: bool = False) -> None:
        """Add to the transcript. `original` marks an application message of ours that can be asked for again."""
        self._db.execute(
            "INSERT INTO messages VALUES (NULL, ?, ?, ?, ?, ?, ?)",
            (direction, epoch, whole_number(peek(raw, 34)), peek(raw, 35), original, mask_secrets(raw)),
        )

    def originals(self, epoch: int, first: int, last: int) -> list[tuple[int, bytes]]:
        return self._db.execute(
            "SELECT seq_num, raw FROM messages WHERE original AND epoch = ? AND seq_num BETWEEN ? AND ?"
            " ORDER BY seq_num",
            (epoch, first, last),
        ).fetchall()

    def transcript(self, after: int, limit: int) -> list[dict[str, Any]]:
        names = ("id", "direction", "epoch", "seq_num", "msg_type")
        rows = self._db.execute(f"SELECT {', '.join(names)}, raw FROM messages WHERE id > ? LIMIT ?", (after, limit))
        return [dict(zip(names, row, strict=False), raw=readable(row[-1])) for row in rows]

    def commit(self) -> None:
        self._db.commit()

    def close(self) -> None:
        self._db.close()

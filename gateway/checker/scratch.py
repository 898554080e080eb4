"""Sorts all that is checked into its trade groups in a temporary SQLite file, so that only one need be in memory.

The groups are the store's, and only save work. A report that the store has put in the wrong group, or in none, leaves
a balance unmet. An execution that it has put in two is found by `first_sight`.
"""

import marshal
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

Name = str | int  # the id of an exchange, order or trade, or a journal id

_SCHEMA = """
CREATE TABLE members (name PRIMARY KEY, trade_group) WITHOUT ROWID;
CREATE TABLE items (trade_group, kind, body);
CREATE TABLE executions (name PRIMARY KEY) WITHOUT ROWID;
"""
_ADD = "INSERT INTO items VALUES (coalesce((SELECT trade_group FROM members WHERE name = ?1), '#' || ?1), ?2, ?3)"


class Scratch:
    def __init__(self) -> None:
        self._db = sqlite3.connect("")  # SQLite removes the file when it is closed
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def add_group(self, number: int, names: Iterable[Name]) -> None:
        self._db.executemany("INSERT OR IGNORE INTO members VALUES (?, ?)", ((name, number) for name in names))

    def add(self, name: Name, kind: str, *values: Any) -> None:
        """Put plain values in the group that has the name, or else in one of their own."""
        self._db.execute(_ADD, (name, kind, marshal.dumps(values)))

    def groups(self) -> Iterator[dict[str, list[Any]]]:
        """Yield each group's values by kind, in the order in which they were added."""
        self._db.execute("CREATE INDEX items_by_group ON items (trade_group)")
        for _, rows in groupby(self._db.execute("SELECT * FROM items ORDER BY trade_group, rowid"), itemgetter(0)):
            found = defaultdict(list)
            for _, kind, body in rows:
                found[kind].append(marshal.loads(body))
            yield found

    def first_sight(self, execution: str) -> bool:
        return bool(self._db.execute("INSERT OR IGNORE INTO executions VALUES (?)", (execution,)).rowcount)

"""The columns of Tradeweb's Customer STP file, from the common fields to Release 46.

The table is columns.csv. It follows the specification's start columns and stated lengths, with these corrections:

- Floating Front Stub Adjusted starts at 1075. The printed 1175 lies inside Benchmark Yield.
- From Release 38 on, each printed range is one wider than its length. A fixed row still ends where its range does.
- SecondaryExecID and CHN Code run into their neighbours, so they have less room in a fixed file than in a comma file.
- Dealer Trade ID #, SEDOL and EXCHANGEID are identifiers, and Premium Quote Basis, Hedge Trade Type and Expiry Time
  Code hold words. All six are text, although the specification calls them numbers or dates.
"""

import csv
from dataclasses import dataclass, replace
from datetime import date, time
from decimal import Decimal
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Literal

Style = Literal["comma", "fixed"]
Cell = str | int | Decimal | date | time | None

# Releases 1 to 3 all consist of the common fields.
COMMON_RELEASE = 3
LATEST_RELEASE = 46
RELEASES = range(1, LATEST_RELEASE + 1)


class Kind(StrEnum):
    TEXT = "text"
    WHOLE = "whole"
    NUMBER = "number"
    DATE = "date"
    COMPACT_DATE = "compact_date"
    TIME = "time"
    MILLISECONDS = "milliseconds"


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    title: str
    start: int  # counted from 1, as in the specification
    length: int
    kind: Kind
    release: int  # the first that has the column
    precision: int | None  # decimal places, where the specification states them
    room: int  # the width in a fixed file
    free_text: bool  # meant for people, so it may be transliterated and cut


def _load() -> tuple[Column, ...]:
    table = Path(__file__).with_name("columns.csv").read_text(encoding="ascii")
    return tuple(
        Column(
            name=row["name"],
            title=row["title"],
            start=int(row["start"]),
            length=int(row["length"]),
            kind=Kind(row["kind"]),
            release=int(row["release"]),
            precision=int(row["precision"]) if row["precision"] else None,
            room=int(row["room"] or row["length"]),
            free_text=bool(row["free_text"]),
        )
        for row in csv.DictReader(table.splitlines())
    )


COLUMNS = _load()
BY_NAME = {column.name: column for column in COLUMNS}


@cache
def columns_of(release: int) -> tuple[Column, ...]:
    """Return the columns of a release, in the order of the file."""
    if release not in RELEASES:
        raise ValueError(f"There is no STP release {release}: choose one from 1 to {LATEST_RELEASE}")
    return tuple(
        replace(column, precision=6) if column.name == "discount_rate" and release < 23 else column
        for column in COLUMNS
        if column.release <= max(release, COMMON_RELEASE)
    )


def row_length(release: int) -> int:
    """Return the length of a release's fixed row, without its line ending."""
    last = columns_of(release)[-1]
    range_is_wider = last.release >= 38 and last.room == last.length
    return last.start + last.room - 1 + range_is_wider

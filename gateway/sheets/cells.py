"""The sheets and cells that CSV files and workbooks are read into. A cell is text, which a workbook also types."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from gateway.errors import GatewayError

DateOrder = Literal["mdy", "dmy"]
HiddenRows = Literal["skip", "include"]

MAX_BYTES = 20 * 1024 * 1024
MAX_UNPACKED_BYTES = 128 * 1024 * 1024
MAX_ROWS = 100_000
MAX_LINES = 1_048_576  # blank ones included: the height of a worksheet

SCIENTIFIC = re.compile(r"[-+]?\d(?:[.,](\d+))?E[-+]\d{1,3}|\d[.,](\d+)E\d{1,3}", re.IGNORECASE | re.ASCII)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u202a\u202c\u2060\xad"))


class SheetError(GatewayError):
    """The file as a whole cannot be used."""

    def __init__(self, detail: str, row: int | None = None) -> None:
        super().__init__(detail)
        self.row = row


class Number(str):
    """A numeric cell. The text has the zeros that its format shows, and `value` is never ambiguous."""

    value: Decimal
    scaled: bool = False  # its format shows it in thousands or millions


class Day(str):
    """A date cell, as YYYY-MM-DD."""


class Broken(str):
    """A cell without a value. The text says why."""


@dataclass
class Sheet:
    """A worksheet or a CSV file. `merged` and `hidden` are complete only once `rows` has been read to its end."""

    name: str
    rows: Iterator[tuple[int, list[str]]]
    delimiter: str | None = None
    visible: bool = True
    from_1904: bool = False
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # column index, first row, last row
    hidden: set[int] = field(default_factory=set)  # rows that are hidden, filtered out, without height or struck out


def clean(cell: str) -> str:
    """Return a cell without padding, invisible characters, or the marks that tell a spreadsheet that it is text."""
    if type(cell) is not str:
        return cell
    text = (cell if cell.isascii() else cell.translate(_INVISIBLE).replace("\xa0", " ")).strip()
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    if text.startswith(("'", "\u2018", "\u2019")):
        return text[1:].removesuffix("'").strip()
    return text


def quoted(cell: str) -> str:
    """Return a cell in quotes, shortened and printable, for an error message."""
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in cell[:40])
    return f'"{text}{"..." if len(cell) > 40 else ""}"'

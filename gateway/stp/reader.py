"""Reads STP files of any product group, style and release as a stream of typed rows."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain, compress, islice
from pathlib import Path
from typing import NamedTuple

from gateway.sheets.cells import DateOrder
from gateway.stp.layout import COLUMNS, LATEST_RELEASE, Cell, Column, Style, columns_of, row_length
from gateway.stp.parsing import (
    FIXED,
    Spelling,
    UnreadableFile,
    find_delimiter,
    header_columns,
    read_lines,
    split,
    starts_a_row,
)
from gateway.stp.rows import parse_file_name

_REQUIRED = ("trade_date", "trade_number", "trade_state")
_MOST_SURVEYED = 10_000  # records, which is more than a batch of real rows has
_LONGEST_CELL = 1000
_MOST_HEADERS = 1000  # one after another, as when the files of days without trades are joined
_BLANK_ROW = re.compile(r'[ ,;\t|"]*')
_INTERNAL_IDENTIFIERS = {"IRS", "DSWP", "YSWP", "ECDS", "UCDS", "USRP", "EURP", "DEPO", "EEQO", "FXD", "ETF", "OPEN"}
_FIRST_RELEASES = sorted({column.release for column in COLUMNS})
_RELEASE_OF_WIDTH: dict[Style, dict[int, int]] = {
    "comma": {len(columns_of(release)): release for release in _FIRST_RELEASES},
    "fixed": {row_length(release): release for release in _FIRST_RELEASES},
}


@dataclass(slots=True)
class Row:
    """One row. `filled` has its non-blank cells, and `values` every column of its release.

    Of releases with the same columns, `release` is the first. Trimming a row hides its release, so a trimmed file
    counts as the latest, which has every column.
    """

    path: Path
    line: int
    style: Style
    release: int
    filled: dict[str, Cell]

    @property
    def values(self) -> dict[str, Cell]:
        return _blank(self.release) | self.filled


class BadRow(ValueError):
    """A row that cannot be read or netted. `column` is a column's name, or None when the whole row is at fault."""

    def __init__(self, path: Path, line: int, column: str | None, detail: str) -> None:
        super().__init__(path, line, column, detail)
        self.path = path
        self.line = line
        self.column = column
        self.detail = detail

    def __str__(self) -> str:
        return f"{self.path}, line {self.line}{f', column {self.column}' if self.column else ''}: {self.detail}"


class DamagedRow(BadRow):
    """A row with a cell that no STP writer or spreadsheet could have made."""


def _stop(error: BadRow) -> None:
    raise error


def read_rows(
    path: Path | str,
    *,
    follow: bool = False,
    on_error: Callable[[BadRow], object] = _stop,
    date_order: DateOrder | None = None,
) -> Iterator[Row]:
    """Yield the rows of a file, in constant memory. With `follow`, wait for more and give only whole rows.

    A bad row goes to `on_error` and reading goes on; by default it is raised. A file that cannot be read at all raises
    OSError. `date_order` is needed only where a spreadsheet respelled the dates and none of them shows the order.
    """
    reader = _FileReader(Path(path), date_order)
    for lines, ended in read_lines(reader.path, follow=follow):
        yield from reader.rows(lines, ended, on_error)
    if reader.unclosed:
        on_error(BadRow(reader.path, reader.unclosed[0], None, "a quote is never closed"))


class _Record(NamedTuple):
    line: int
    width: int  # characters in a fixed row, cells in any other
    cells: list[str] | None  # None when a quote is never closed


class _FileReader:
    """Reads one file, whose delimiter, columns and spelling it learns from the first batch of rows."""

    def __init__(self, path: Path, date_order: DateOrder | None) -> None:
        self.path = path
        self.unclosed: tuple[int, str] | None = None
        self._line = 0
        self._delimiter: str | None = None
        self._style: Style = "comma"
        self._release = 0
        self._first_row = 0
        self._headers = 0  # since the last row
        self._full_width = 0  # of rows that nobody has trimmed; 0 when there are none
        self._spelling = Spelling(date_order)
        self._use(COLUMNS)

    def rows(self, lines: list[str], ended: bool, on_error: Callable[[BadRow], object]) -> Iterator[Row]:
        if self._delimiter is None:
            self._delimiter = find_delimiter(lines)
            self._style = "fixed" if self._delimiter == FIXED else "comma"
        records: Iterable[_Record] = self._records(lines)
        first_line = 0
        if not self._release:
            surveyed = list(islice(records, _MOST_SURVEYED))
            first_line, records = self._survey(surveyed, ended), chain(surveyed, records)
        for record in records:
            if record.line < first_line:
                continue
            try:
                yield self._row(record, ended)
                self._headers = 0
            except BadRow as error:
                if columns := header_columns(record.cells or []):
                    self._use(columns)
                    self._headers += 1
                else:
                    on_error(error)
            if self._headers > _MOST_HEADERS:
                raise UnreadableFile(f"it has more than {_MOST_HEADERS:,} headers with no row between them")

    def _use(self, columns: tuple[Column | None, ...]) -> None:
        self._columns = columns
        self._parsers = [column and (column.name, self._spelling.parser(column)) for column in columns]
        self._indexes = list(range(len(columns)))

    def _records(self, lines: list[str]) -> Iterator[_Record]:
        delimiter = "," if self._delimiter is None else self._delimiter
        for text in lines:
            self._line += 1
            line = self._line
            if self.unclosed:
                # A quoted note may span lines, but a stray quote must not swallow the rows after it.
                (opened, head), self.unclosed = self.unclosed, None
                if starts_a_row(text) or line - opened > 50:
                    yield _Record(opened, 0, None)
                else:
                    line, text = opened, f"{head}\n{text}"
            if _BLANK_ROW.fullmatch(text) or (line == 1 and text.startswith("sep=")):
                continue
            try:
                cells = split(text, delimiter)
            except csv.Error:
                self.unclosed = line, text
            else:
                yield _Record(line, len(text) if delimiter == FIXED else len(cells), cells)

    def _survey(self, records: list[_Record], ended: bool) -> int:
        """Learn the header, release and spelling. Return the first line that is not a title or the header."""
        first_line = 0
        for record in records[:10]:
            cells = record.cells or []
            if columns := header_columns(cells):
                self._use(columns)
                first_line = record.line + 1
            if columns or sum(bool(cell.strip()) for cell in cells) > 2:
                break
        named = parse_file_name(self.path.name)
        widths: Counter[int] = Counter()
        padded = set()
        for line, width, row in records:
            if row and line >= first_line and len(row) > 3:
                widths[width] += 1
                if self._style == "fixed" or not row[-1].strip():
                    padded.add(width)
                for column, text in compress(zip(self._columns, row, strict=False), map(str.strip, row)):
                    if column:
                        self._spelling.learn(column, text.strip())
        if named:
            for record in records:
                for column, text in zip(self._columns[:3], record.cells or [], strict=False):
                    if column and column.name == "trade_date":
                        self._spelling.learn_day(text.strip(), named[0])
        if widths:
            usual, count = widths.most_common(1)[0]
            whole = usual in _RELEASE_OF_WIDTH[self._style] or usual > max(_RELEASE_OF_WIDTH[self._style])
            if ended and whole and usual in padded and count * 2 >= widths.total():
                self._full_width = usual
            self._first_row = next(record.line for record in records if record.line >= first_line)
            self._release = max(map(self._release_of, widths))
        return first_line

    def _release_of(self, width: int) -> int:
        if self._columns is not COLUMNS:
            return LATEST_RELEASE
        return _RELEASE_OF_WIDTH[self._style].get(width, LATEST_RELEASE)

    def _row(self, record: _Record, ended: bool) -> Row:
        line, width, cells = record
        if cells is None:
            raise BadRow(self.path, line, None, "a quote is never closed")
        if width != self._full_width:
            self._check_width(line, width, cells, ended)
        filled: dict[str, Cell] = {}
        fixed = self._style == "fixed"
        parsers = self._parsers
        for index in compress(self._indexes, map(str.strip, cells) if fixed else cells):
            text = cells[index].strip()
            if not text or not (parser := parsers[index]):
                continue
            name, parse = parser
            if len(text) > _LONGEST_CELL or "\0" in text:
                fault = "a NUL character" if "\0" in text else f"more than {_LONGEST_CELL:,} characters"
                raise DamagedRow(self.path, line, name, f"{text[:20]!r} has {fault}")
            if fixed and not cells[index][-1].isspace() and any(cells[index + 1 : index + 2]):
                raise BadRow(self.path, line, name, f"{text!r} runs into the next column: the row is misaligned")
            try:
                filled[name] = parse(text)
            except ValueError as error:
                raise BadRow(self.path, line, name, f"{text[:80]!r} {error}") from None
        for name in _REQUIRED:
            if name not in filled:
                if filled.keys().isdisjoint(_REQUIRED):
                    raise BadRow(self.path, line, None, "is not an STP row: it has no trade date, number or state")
                raise BadRow(self.path, line, name, "is blank, and every STP row has one")
        cusip = str(filled.get("cusip"))
        if len(cusip) < 9 and cusip.isdecimal() and filled.get("product_group") not in _INTERNAL_IDENTIFIERS:
            detail = f"{cusip!r} was turned into a number by a spreadsheet, which dropped its leading zeros"
            raise BadRow(self.path, line, "cusip", detail)
        self._release = max(self._release, self._release_of(width))
        return Row(self.path, line, self._style, self._release, filled)

    def _check_width(self, line: int, width: int, cells: list[str], ended: bool) -> None:
        releases = _RELEASE_OF_WIDTH[self._style]
        # The file may have been copied while a row was being written. Where rows are trimmed, nothing shows it.
        whole_width = self._full_width if line > self._first_row else 0 if width in releases else max(releases)
        if not ended and width < whole_width:
            raise BadRow(self.path, line, None, "the file ends in the middle of this row, or lacks a last line ending")
        # A stray delimiter pushes blanks off the end of the row, whereas a future column has something in it.
        if self._style == "comma" and 0 < self._full_width < width and width not in releases and not cells[-1].strip():
            detail = f"has {width} cells where other rows have {self._full_width}: a value has an unquoted delimiter"
            raise BadRow(self.path, line, None, detail)


@cache
def _blank(release: int) -> dict[str, Cell]:
    return dict.fromkeys(column.name for column in columns_of(release))

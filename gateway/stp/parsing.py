"""Turns an STP file into lines, its lines into cells, and its cells into values, even if a spreadsheet has saved it."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date, time
from decimal import Decimal
from functools import lru_cache
from operator import itemgetter
from pathlib import Path
from time import sleep

from gateway.sheets.cells import DateOrder
from gateway.sheets.delimited import NOT_TEXT, decode
from gateway.stp.layout import COLUMNS, LATEST_RELEASE, Cell, Column, Kind, row_length

CHUNK = 1 << 20
POLL_SECONDS = 0.1
_ZEROS = re.compile(b"\0{1,3}")
_PACKED = {
    b"PK\x03\x04": "a workbook or a zip archive: save or extract it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook: save it as CSV",
    b"\x1f\x8b": "compressed: unpack it first",
}
FIXED = ""  # the delimiter of a fixed file

_DELIMITERS = ",;\t|"
_FIXED_ROW = re.compile(r"[^,;\t|]{17} (\d{4}[-/]\d\d[-/]\d\d|Trade Date) ")
_ROW_START = re.compile(r"([^,;\t|]{0,12}[,;\t|]){2}[ \"]*\d+[-/.]\w+[-/.]\d+")

# Each slice takes in the gap after its column. That shows a misaligned row, and covers the ranges that are too wide.
_STARTS = [column.start - 1 for column in COLUMNS] + [row_length(LATEST_RELEASE)]
_SLICES = itemgetter(*map(slice, _STARTS, _STARTS[1:]))

_INDEX = {column.name: index for index, column in enumerate(COLUMNS)}
# The specification puts commas in these two columns and never mentions quoting.
_PAIRS = (
    (_INDEX["business_days"], re.compile(r"[A-Z]{4}")),
    (_INDEX["floating_rate_for_initial_calculation_period"], re.compile(r"\d+[DWMY]")),
)
STATES = ("Accepted", "Acc-Sprd", "Cancel", "Cancel-mod", "Cancel-brk")
_STATE_OF = {state.lower(): state for state in STATES}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_MIDNIGHT = r"(?:[ T]0?0:00(?::00)?)?"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)" + _MIDNIGHT)
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)" + _MIDNIGHT)
_MONTH_NAMED = re.compile(r"(\d\d?)[- ]([A-Za-z]{3})[- ](\d{4}|\d\d)")
_TIME = re.compile(r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,6}))?)?(?:\s?([AP])M)?", re.IGNORECASE)

_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)", re.ASCII)
_SCIENTIFIC = re.compile(r"[-+]?\d(?:[.,](\d+))?E[-+]\d{1,3}", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?:[, '\xa0\u202f]\d{3})+(?:\.\d*)?")
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_LAST_MARK = re.compile(r"([.,])(?:\d\d?|\d{4,})$|^[-+]?(?:0|\d{4,})([.,])\d")
_SWAP_MARKS = str.maketrans(".,", ",.")


class UnreadableFile(OSError):
    """Nothing more can be read from the file."""


def read_lines(path: Path, *, follow: bool) -> Iterator[tuple[list[str], bool]]:
    """Yield batches of lines, each with whether its lines were ended. When following, an unended line is held back."""
    rest = ""
    for block in _blocks(_chunks(path, follow)):
        if (text := decode(block)) is None:
            raise UnreadableFile(f"it {NOT_TEXT}")
        lines = io.StringIO(rest + text, newline="").readlines()
        # A last CR is held back too, since its LF may be in the next block.
        rest = lines.pop() if lines and not lines[-1].endswith("\n") else ""
        _require_short(rest)
        yield [_bare(line) for line in lines], True
    if rest:
        yield [_bare(rest)], rest.endswith("\r")


def _bare(line: str) -> str:
    """Strip a line's ending, the byte-order mark that joined files have inside, and DOS's closing Ctrl-Z."""
    return line.rstrip("\r\n\x1a").removeprefix("\ufeff").replace("\xa0", " ")


def _require_short(line: str | bytes) -> None:
    if len(line) > CHUNK:
        raise UnreadableFile("a line runs on for more than a megabyte, so this is not an STP file")


def _blocks(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Cut the bytes at line ends, so that no character is split between two blocks."""
    rest = b""
    for number, chunk in enumerate(chunks):
        if not number and (what := next((_PACKED[magic] for magic in _PACKED if chunk.startswith(magic)), None)):
            raise UnreadableFile(f"it is {what}")
        rest += chunk
        end = max(rest.rfind(b"\n"), rest.rfind(b"\r")) + 1
        if end % 2 and (zeros := _ZEROS.match(rest, end)):  # the rest of a wide character
            end = zeros.end()
        if end:
            yield rest[:end]
        _require_short(rest := rest[end:])
    if rest:
        yield rest


def _chunks(path: Path, follow: bool) -> Iterator[bytes]:
    with path.open("rb", buffering=0) as file:
        while True:
            if chunk := file.read(CHUNK):
                yield chunk
            elif not follow or not file.seekable():
                return
            else:
                sleep(POLL_SECONDS)
                now = path.stat()
                if now.st_size < file.tell() or not os.path.samestat(now, os.fstat(file.fileno())):
                    raise UnreadableFile("it was shortened or replaced while being followed")


def _squash(title: str) -> str:
    return re.sub(r"[^a-z0-9]", "", title.lower())


_BY_TITLE = {_squash(title): column for column in reversed(COLUMNS) for title in (column.title, column.name)}
_BY_TITLE["amount"] = _BY_TITLE["quantity"]  # its title in the specification's examples


def find_delimiter(lines: list[str]) -> str | None:
    """Return the delimiter of most of the first lines, or None if none of them looks like a row."""
    votes: Counter[str] = Counter()
    for line in lines[:50]:
        if _FIXED_ROW.match(line):
            votes[FIXED] += 1
        elif line.count(delimiter := max(_DELIMITERS, key=line.count)) >= 3:
            votes[delimiter] += 1
    return max(votes, key=votes.__getitem__, default=None)


def split(line: str, delimiter: str) -> list[str]:
    """Return the cells of a line, with their padding. Raises csv.Error for a quote that is not closed."""
    if delimiter == FIXED:
        return list(_SLICES(line))
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error as error:
            if "expected after" not in str(error):
                raise
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(delimiter)
    for index, part in _PAIRS:
        if len(cells) > index + 1 and cells[index] and all(map(part.fullmatch, cells[index : index + 2])):
            cells[index : index + 2] = [",".join(cells[index : index + 2])]
    return cells


def starts_a_row(line: str) -> bool:
    return _ROW_START.match(line) is not None


def header_columns(cells: list[str]) -> tuple[Column | None, ...] | None:
    """Return the column under each cell of a header row, or None if the row is not a header."""
    named = [_BY_TITLE.get(_squash(cell)) for cell in cells[: 4 * len(COLUMNS)]]
    if sum(column is not None for column in named) < 3:
        return None
    # A firm's own titles over the usual order are read by position. Only a changed order is read by name.
    if all(column is None or column.title == usual.title for column, usual in zip(named, COLUMNS, strict=False)):
        return COLUMNS
    return tuple(None if column in named[:index] else column for index, column in enumerate(named))


class Spelling:
    """How one file spells dates and numbers. Parsers raise ValueError with the reason, and never guess."""

    def __init__(self, date_order: DateOrder | None) -> None:
        self._date_order = date_order
        self._marks: set[str] = set()
        self._date = lru_cache(maxsize=4096)(self._parse_date)

    def learn(self, column: Column, text: str) -> None:
        """Take the order of day and month, or the decimal mark, from a cell that can be read only one way."""
        if column.kind is Kind.NUMBER and (mark := _LAST_MARK.search(text)):
            self._marks.add(mark[1] or mark[2])
        elif column.kind is Kind.DATE:
            with suppress(ValueError):
                self._date(text)

    def learn_day(self, text: str, day: date) -> None:
        """Take the order of day and month from a trade date that is the day in the file's name."""
        if self._date_order is None and day.day != day.month and (match := _YEAR_LAST.fullmatch(text)):
            orders: dict[tuple[int, int], DateOrder] = {(day.month, day.day): "mdy", (day.day, day.month): "dmy"}
            self._date_order = orders.get((int(match[1]), int(match[3])))

    def parser(self, column: Column) -> Callable[[str], Cell]:
        if column.name == "trade_state":
            return _state
        if column.name in ("trade_type", "product_group", "buy_sell"):  # netting compares them
            return str.upper
        if column.name in ("cusip", "exchangeid", "exec_id", "sedol", "account"):
            return _identifier
        parsers: dict[Kind, Callable[[str], Cell]] = {
            Kind.TEXT: str,
            Kind.WHOLE: self._whole,
            Kind.NUMBER: self._number,
            Kind.DATE: self._date,
            Kind.COMPACT_DATE: self._date,
            Kind.TIME: _time,
            Kind.MILLISECONDS: _time_or_text,
        }
        return parsers[column.kind]

    def _whole(self, text: str) -> int:
        if text.isdecimal():
            return int(text)
        number = self._number(text)
        if number != int(number):
            raise ValueError("is not a whole number")
        return int(number)

    def _number(self, text: str) -> Decimal:
        if "," not in self._marks and _PLAIN.fullmatch(text):
            return Decimal(text)
        if match := _SCIENTIFIC.fullmatch(text):
            number = Decimal(text.replace(",", "."))
            # Excel keeps six digits of a long number. Fewer mean that the rest were zeros.
            if len(match[1] or "") == 5 and number.adjusted() > 5:
                raise ValueError("was rounded by a spreadsheet: use the original file")
            return Decimal(format(number, "f"))
        text = text.replace("$", "").replace("\u2212", "-")
        if text.startswith("(") and text.endswith(")"):
            text = "-" + text[1:-1]
        if _EITHER_MARK.fullmatch(text) and len(self._marks) != 1:
            raise ValueError("is ambiguous: nothing in the file shows whether it has decimals or thousands")
        mark = _LAST_MARK.search(text)
        if "," in self._marks and (mark[1] or mark[2] if mark else ",") == ",":
            text = text.translate(_SWAP_MARKS)
        if _GROUPED.fullmatch(text):
            text = re.sub(r"[^-\d.]", "", text)
        if not _PLAIN.fullmatch(text):
            raise ValueError("is not a number")
        return Decimal(text)

    def _parse_date(self, text: str) -> date:
        if match := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
            return _day(*match.groups())
        if (match := _MONTH_NAMED.fullmatch(text)) and match[2].lower() in _MONTHS:
            return _day(match[3], _MONTHS.index(match[2].lower()) + 1, match[1])
        if not (match := _YEAR_LAST.fullmatch(text)):
            hint = ": a spreadsheet may have turned it into a count of days" if text.isdecimal() else ""
            raise ValueError(f"is not a date as CCYY/MM/DD{hint}")
        first, second = int(match[1]), int(match[3])
        order = self._date_order or ("dmy" if first > 12 or match[2] == "." else "mdy" if second > 12 else None)
        if order is None and first != second:
            raise ValueError("is ambiguous: nothing in the file shows whether day or month is first (see --date-order)")
        day = _day(match[4], second, first) if order == "dmy" else _day(match[4], first, second)
        self._date_order = order
        return day


def _day(year: str, month: str | int, day: str | int) -> date:
    try:
        return date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    except ValueError:
        raise ValueError(f"is not a date: {year} has no day {day} in month {month}") from None


@lru_cache(maxsize=4096)
def _time(text: str) -> time:
    if match := _TIME.fullmatch(text):
        hour, minute, second, fraction, half = match.groups("")
        hours = int(hour) % 12 + 12 * (half in "Pp") if half else int(hour)
        with suppress(ValueError):
            return time(hours, int(minute), int(second or 0), int(fraction.ljust(6, "0")))
    raise ValueError("is not a time as HH:MM:SS")


def _time_or_text(text: str) -> time | str:
    """Read Execution Time. The specification gives it no format and Excel drops its hour, so other text is kept."""
    try:
        return _time(text) if text.count(":") == 2 else text
    except ValueError:
        return text


def _state(text: str) -> str:
    if state := _STATE_OF.get(text.lower()):
        return state
    raise ValueError(f"is not one of {', '.join(STATES)}")


def _identifier(text: str) -> str:
    if "+" in text and _SCIENTIFIC.fullmatch(text):
        raise ValueError("was turned into a number by a spreadsheet: use the original file, or import it as text")
    return text

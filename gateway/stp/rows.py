"""Renders the cells and rows of the STP file, and names the file."""

import csv
import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import date, time
from decimal import Decimal
from functools import lru_cache
from operator import call, itemgetter

from gateway.stp.layout import BY_NAME, COLUMNS, Cell, Column, Kind, Style, columns_of, row_length

Encoder = Callable[[Cell], str]

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,9})?", re.ASCII)
_PATTERNS = {
    Kind.DATE: re.compile(r"\d{4}/\d\d/\d\d", re.ASCII),
    Kind.COMPACT_DATE: re.compile(r"\d{8}", re.ASCII),
    Kind.TIME: re.compile(r"\d\d:\d\d:\d\d", re.ASCII),
    Kind.MILLISECONDS: re.compile(r"\d\d:\d\d:\d\d\.\d{3}", re.ASCII),
}
# Letters and marks that Unicode does not decompose into ASCII.
_SPELLINGS = str.maketrans(
    dict(zip("øØłŁđĐ\u2018\u2019\u201c\u201d\u2013\u2014\u2044", "oOlLdD''\"\"--/", strict=True))
    | {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "€": "EUR", "£": "GBP"}
)
__all__ = ["Cell", "DoesNotFit", "RowFormat", "Style", "Template", "file_name", "parse_file_name"]

# The venue chooses an Exchange ID, and only a fixed file has no room for a long one.
_LONGER_IN_A_COMMA_FILE = {"exchangeid": 256}

_Names = tuple[str, ...]
_Plan = tuple[list[Encoder], list[str], Callable[[list[str]], tuple[str, ...]]]
_FILE_NAME = re.compile(r"TWTRD(\d{8})([CF])\.TXT", re.ASCII | re.IGNORECASE)


class DoesNotFit(ValueError):
    """A value that its column cannot hold unchanged. `column` is the column's name."""

    def __init__(self, column: str, value: object, reason: str) -> None:
        super().__init__(column, value, reason)
        self.column = column
        self.value = value
        self.reason = reason

    def __str__(self) -> str:
        return f"STP column {self.column} cannot hold {str(self.value)!r}: {self.reason}"


def encoder(column: Column, style: Style) -> Encoder:
    """Return a function that gives a value's text in the column: padded if fixed, and quoted if need be otherwise."""
    width = column.room if style == "fixed" else _LONGER_IN_A_COMMA_FILE.get(column.name, column.length)
    padding = width if style == "fixed" else 0

    def encode(value: Cell) -> str:
        text = value if type(value) is str and column.kind is Kind.TEXT else _spell(column, value, width)
        if not (text.isascii() and text.isprintable()):
            if not column.free_text:
                raise DoesNotFit(column.name, value, "only printable ASCII is allowed")
            text = _transliterate(text)
        if len(text) > width:
            if not column.free_text:
                raise DoesNotFit(column.name, value, f"it has {len(text)} characters and there is room for {width}")
            text = text[:width].rstrip()
        if padding:
            return text.ljust(padding)
        return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text

    blank = " " * padding

    def encode_amount(value: Cell) -> str:
        if type(value) is Decimal:
            text = str(value)
            if len(text) <= width and "E" not in text and value.is_finite():
                return text.ljust(padding)
        return blank if value is None else encode(value)

    # Amounts are not cached: 1.0 equals 1.00 but is written differently, and hashing one costs more than writing it.
    if column.kind is Kind.NUMBER:
        return encode_amount if column.precision is None else encode
    return lru_cache(maxsize=256, typed=True)(encode)


def _spell(column: Column, value: Cell, width: int) -> str:
    kind = column.kind
    if value is None or (type(value) is str and not value):
        return ""
    if type(value) is int and kind in (Kind.WHOLE, Kind.TEXT):
        return str(value)
    if kind in (Kind.NUMBER, Kind.WHOLE):
        return _spell_number(column, value, width)
    if type(value) is date and kind in (Kind.DATE, Kind.COMPACT_DATE, Kind.TEXT):
        return value.isoformat().replace("-", "" if kind is Kind.COMPACT_DATE else "/")
    if type(value) is time and kind in (Kind.TIME, Kind.MILLISECONDS, Kind.TEXT):
        if value.utcoffset() is not None:
            raise DoesNotFit(column.name, value, "give the local time, and its zone in time_zone")
        return value.isoformat("milliseconds" if kind is Kind.MILLISECONDS else "seconds")
    if isinstance(value, str) and (kind is Kind.TEXT or _PATTERNS[kind].fullmatch(value)):
        return str(value)
    if isinstance(value, Decimal) and kind is Kind.TEXT:
        return _spell_number(column, value, width)
    expected = "text" if kind is Kind.TEXT else "a date" if kind in (Kind.DATE, Kind.COMPACT_DATE) else "a time"
    raise DoesNotFit(column.name, value, f"it is not {expected}")


def _spell_number(column: Column, value: Cell, width: int) -> str:
    if type(value) is int or (isinstance(value, str) and _NUMBER.fullmatch(value)):
        number = Decimal(value)
    elif isinstance(value, Decimal) and value.is_finite():
        number = value
    else:
        raise DoesNotFit(column.name, value, "it is not a number")
    if abs(number.adjusted()) > width:  # checked first, so that a wild exponent is never spelled out
        if number:
            raise DoesNotFit(column.name, value, f"there is room for {width} characters")
        number = Decimal(0)
    whole, _, fraction = format(number, "f").partition(".")
    places = 0 if column.kind is Kind.WHOLE else len(fraction) if column.precision is None else column.precision
    fraction = fraction.rstrip("0")
    if len(fraction) > places:
        reason = f"only {places} decimal places are allowed" if places else "it is not a whole number"
        raise DoesNotFit(column.name, value, reason)
    fraction = fraction.ljust(min(places, width - len(whole) - 1), "0")
    return f"{whole}.{fraction}" if fraction else whole


def _transliterate(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).translate(_SPELLINGS)
    return "".join(
        letter if " " <= letter <= "~" else " " if letter.isspace() else "?"
        for letter in letters
        if not unicodedata.combining(letter)
    )


class RowFormat:
    """The rows of one style and release. Make one and keep it: it holds the caches.

    A row has up to 249 columns and few are filled, so the runs of blanks between the filled ones are worked out once
    for each set of column names. Cells of columns that the release lacks are dropped.
    """

    def __init__(self, style: Style, release: int) -> None:
        if style not in ("comma", "fixed"):
            raise ValueError(f"There is no STP style {style!r}: choose comma or fixed")
        self.style = style
        self.release = release
        self.columns = columns_of(release)
        self._encoder_of: dict[str, Encoder] = dict.fromkeys(BY_NAME, lambda _: "")
        self._encoder_of.update((column.name, encoder(column, style)) for column in self.columns)
        self._encoders = lru_cache(maxsize=1024)(self._find_encoders)
        state = BY_NAME["trade_state"]
        self._state = re.compile(
            rb"(.{%d}).{%d}" % (state.start - 1, state.room)
            if style == "fixed"
            else rb'((?:(?:"[^"]*"|[^,"])*+,){%d})[^,]*' % self.columns.index(state)
        )
        self._plan = lru_cache(maxsize=1024)(self._make_plan)

    def template(self, cells: Mapping[str, Cell]) -> "Template":
        """Encodes the cells that several rows share. Raises DoesNotFit."""
        names = tuple(cells)
        return Template(self._plan, names, list(map(call, self._encoders(names), cells.values())))

    def render(self, cells: Mapping[str, Cell]) -> bytes:
        return self.template({}).render(cells)

    @staticmethod
    def cells(style: Style, row: bytes) -> dict[str, str]:
        """Return the filled cells of one of our rows, as text that `render` writes back unchanged."""
        line = row.decode("ascii").rstrip("\r\n")
        fixed = (line[column.start - 1 : column.start - 1 + column.room].rstrip() for column in COLUMNS)
        texts = fixed if style == "fixed" else next(csv.reader([line]), [])
        return {column.name: text for column, text in zip(COLUMNS, texts, strict=False) if text}

    def restate(self, row: bytes, state: str) -> bytes:
        """Return one of our rows with another Trade State."""
        found = self._state.match(row)
        assert found
        return found[1] + self._encoder_of["trade_state"](state).encode() + row[found.end() :]

    def _find_encoders(self, names: _Names) -> list[Encoder]:
        return [self._encoder_of[name] for name in names]

    def _make_plan(self, shared: _Names, own: _Names) -> _Plan:
        """Return the encoders of a row's own cells, the runs of blanks, and the order in which all are joined."""
        fixed = self.style == "fixed"
        filler = " " if fixed else ","
        source = {name: index for index, name in enumerate(shared + own)}
        first_gap = len(shared) + len(own)
        gaps: list[str] = []
        order: list[int] = []
        position = 0
        for index, column in enumerate(self.columns):
            if column.name in source:
                start = column.start - 1 if fixed else index
                order += first_gap + len(gaps), source[column.name]
                gaps.append(filler * (start - position))
                position = start + column.room if fixed else start
        end = row_length(self.release) if fixed else len(self.columns) - 1
        order += first_gap + len(gaps), first_gap + len(gaps) + 1
        gaps += filler * (end - position), "\r\n"
        return self._find_encoders(own), gaps, itemgetter(*order)


class Template:
    """The cells that the rows of one trade share, already encoded."""

    __slots__ = ("_names", "_plan", "_texts")

    def __init__(self, plan: Callable[[_Names, _Names], _Plan], names: _Names, texts: list[str]) -> None:
        self._plan = plan
        self._names = names
        self._texts = texts

    def render(self, cells: Mapping[str, Cell]) -> bytes:
        """Return one ASCII row with its CRLF. The cells add to or override the template's. Raises DoesNotFit."""
        encoders, gaps, interleave = self._plan(self._names, tuple(cells))
        return "".join(interleave([*self._texts, *map(call, encoders, cells.values()), *gaps])).encode()


def file_name(day: date, style: Style) -> str:
    return f"TWTRD{day:%Y%m%d}{'F' if style == 'fixed' else 'C'}.TXT"


def parse_file_name(name: str) -> tuple[date, Style] | None:
    """Return the day and style in an STP file's name, or None for any other name."""
    match = _FILE_NAME.fullmatch(name)
    if not match:
        return None
    try:
        return date.fromisoformat(match[1]), "fixed" if match[2] in "Ff" else "comma"
    except ValueError:
        return None

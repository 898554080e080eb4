"""Renders rows of the STP file, and names the file."""

import csv
import re
from collections.abc import Callable, Mapping
from datetime import date
from functools import lru_cache
from operator import call, itemgetter

from gateway.stp.layout import BY_NAME, COLUMNS, Cell, Style, columns_of, row_length
from gateway.stp.writing.cells import DoesNotFit, Encoder, encoder

__all__ = ["Cell", "DoesNotFit", "RowFormat", "Style", "Template", "file_name", "parse_file_name"]

_Names = tuple[str, ...]
_Plan = tuple[list[Encoder], list[str], Callable[[list[str]], tuple[str, ...]]]
_FILE_NAME = re.compile(r"TWTRD(\d{8})([CF])\.TXT", re.ASCII | re.IGNORECASE)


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
        """One of our rows with another Trade State."""
        found = self._state.match(row)
        assert found
        return found[1] + self._encoder_of["trade_state"](state).encode() + row[found.end() :]

    def _find_encoders(self, names: _Names) -> list[Encoder]:
        return [self._encoder_of[name] for name in names]

    def _make_plan(self, shared: _Names, own: _Names) -> _Plan:
        """The encoders of a row's own cells, the gaps, and how to interleave shared texts + own texts + gaps."""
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
        """One ASCII row with its CRLF. The cells add to or override the template's. Raises DoesNotFit."""
        encoders, gaps, interleave = self._plan(self._names, tuple(cells))
        return "".join(interleave([*self._texts, *map(call, encoders, cells.values()), *gaps])).encode()


def file_name(day: date, style: Style) -> str:
    return f"TWTRD{day:%Y%m%d}{'F' if style == 'fixed' else 'C'}.TXT"


def parse_file_name(name: str) -> tuple[date, Style] | None:
    """The day and style in an STP file's name, or None for any other name."""
    match = _FILE_NAME.fullmatch(name)
    if not match:
        return None
    try:
        return date.fromisoformat(match[1]), "fixed" if match[2] in "Ff" else "comma"
    except ValueError:
        return None

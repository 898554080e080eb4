"""Finds the table in a CSV file or a workbook, by its headings, and gives its rows."""

import re
from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import NamedTuple

from gateway.sheets import delimited, workbook
from gateway.sheets.cells import MAX_BYTES, MAX_ROWS, HiddenRows, Sheet, SheetError, clean, quoted

CELL_BREAK = "\t"  # between the cells of `TableRow.others`
_HEADER_WITHIN = 100  # rows that are not blank
_WIDEST = 1024
_SAMPLES = 20  # distinct cells that are kept of each ignored column
_LONGEST_NOTE = 1000  # characters of a cell that are searched
_SPARE_ROWS = 1  # so that a totals row does not count against the limit
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
    b"{\\rtf": "a rich-text document",
    b"<": "a web page or XML, whatever its name says",
}
# A remark in a heading is ignored only if it cannot change the meaning, as "(000s)" or "(current)" would.
_REMARK = re.compile(r"[(\[](?:usd|us\$|\$|optional|required|[45]5[- ]?day|[dmy/. -]{6,})[)\]]")
_SPLIT_NUMBER = re.compile(r"\$?\d{1,3},\d{3}(\.\d+)?")


@dataclass(frozen=True)
class TableColumn:
    """A column to look for. Where two headings match, the name beats an alias and an earlier alias a later one."""

    name: str
    aliases: Sequence[str] = ()
    required: bool = True
    spans: bool = False  # a cell merged over several rows speaks for each of them, which an amount must not


class TableRow(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]  # one for each column asked for, blank where the file lacks the column
    others: str  # the rest of an incomplete row, or any other cell that says "Total"
    overflows: bool  # it has more cells than the header, so some may be under the wrong heading


class Note(NamedTuple):
    """A cell outside the table's data, such as a title, a heading or a footnote."""

    row: int
    text: str


@dataclass(frozen=True)
class Table:
    headings: dict[str, str]  # as the file spells them, by column name
    rows: list[TableRow]
    sheet: Sheet
    ignored: dict[str, set[str]] = field(default_factory=dict)  # the other headings, each with some of its cells
    header_row: int | None = None
    note: Note | None = None

    def chosen_rows(self, hidden: HiddenRows | None) -> list[TableRow]:
        return [row for row in self.rows if row.number not in self.sheet.hidden] if hidden == "skip" else self.rows

    def other_headings_for(self, column: TableColumn) -> list[str]:
        """Return the ignored headings, with something under them, that are also known names for this column."""
        known = set(map(squash, column.aliases))
        return [heading for heading, cells in self.ignored.items() if cells and squash(heading) in known]


def hidden_rows_question(numbers: Sequence[int]) -> str:
    """Return the error that asks whether these hidden rows are to be skipped or included."""
    listed = ", ".join(map(str, numbers[:10])) + (f" and {len(numbers) - 10:,} more" if len(numbers) > 10 else "")
    return (
        f"{'rows' if numbers[1:] else 'row'} {listed} {'are' if numbers[1:] else 'is'} hidden, filtered out or struck "
        "out: set the hidden rows option (--hidden-rows or hidden_rows) to skip or include"
    )


class NoHeaderError(SheetError):
    """No row has every heading that is needed. `headings` are those of the likeliest row."""

    def __init__(self, detail: str, row: int | None, headings: list[str]) -> None:
        super().__init__(detail, row)
        self.headings = headings


class _Header(NamedTuple):
    sheet: Sheet
    number: int
    cells: list[str]
    places: dict[str, list[int]]
    note: Note | None = None


def read_table(
    data: bytes,
    columns: Sequence[TableColumn],
    sheet: str | None = None,
    chosen: Mapping[str, str] | None = None,
    ignore: Collection[str] = (),
    noting: re.Pattern[str] | None = None,
) -> Table:
    """Return the table, without blank rows, rows above the header and repeats of the header, or raise SheetError.

    `chosen` gives a column its heading, or with "" leaves it out. No column is read from a heading in `ignore`.
    The table's `note` is the first cell outside its data in which `noting` is found.
    """
    chosen = chosen or {}
    ranks: dict[str, tuple[str, int]] = {}
    for column in columns:
        for rank, title in enumerate(() if column.name in chosen else (column.name, *column.aliases)):
            if not rank or squash(title) not in ranks:
                ranks[squash(title)] = column.name, rank
    for title in ignore:
        ranks.pop(squash(title), None)
    ranks |= {squash(title): (name, 0) for name, title in chosen.items() if title}
    required = {column.name for column in columns if column.required or chosen.get(column.name)}
    headers, failures = [], []
    for candidate in _sheets(data, sheet):
        try:
            headers.append(_find_header(candidate, ranks, required, noting))
        except SheetError as failure:  # under the wrong delimiter, quotes fall in the wrong places
            failures.append(failure)
        if not (headers and headers[-1].sheet is candidate and required <= headers[-1].places.keys()):
            candidate.rows = iter(())  # which frees its parser
    whole = [header for header in headers if required <= header.places.keys()]
    if not whole:
        raise failures[0] if failures else _no_header(headers, [c.name for c in columns if c.name in required], chosen)
    tables = [_read(whole[0], columns, ranks, noting)]
    if not whole[0].sheet.delimiter:
        for header in whole[1:]:
            tables.append(_read(header, columns, ranks, noting))
            if any(table.rows for table in tables[:-1]):
                del tables[-1].rows[1:]  # it is only to be named in the error
    filled = [table for table in tables if table.rows]
    if len(filled) > 1:
        names = ", ".join(quoted(table.sheet.name) for table in filled)
        raise SheetError(f"several sheets hold such a table ({names}): choose one with the sheet option")
    if not filled:
        raise SheetError("there are no rows under the headings", whole[0].number)
    return filled[0]


def squash(title: str) -> str:
    """Return a heading in the form in which it is compared: without case, punctuation or a harmless remark."""
    return re.sub(r"[\W_]", "", _REMARK.sub("", title[:200].casefold())) or title.strip()


def _sheets(data: bytes, name: str | None) -> list[Sheet]:
    if len(data) > MAX_BYTES:
        raise SheetError(f"the file is larger than {MAX_BYTES >> 20} MB: split it")
    if not data.strip():
        raise SheetError("the file is empty")
    for magic, what in _OTHER_FORMATS.items():
        if data[:64].lstrip(b"\xef\xbb\xbf \r\n").startswith(magic):
            raise SheetError(f"the file is {what}: save it as .xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return delimited.candidate_sheets(data)
    sheets = workbook.worksheets(data)
    if not name:
        return [sheet for sheet in sheets if sheet.visible]
    if named := [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]:
        return named
    raise SheetError(f"there is no sheet {quoted(name)}, only {', '.join(quoted(s.name) for s in sheets[:20])}")


def _places(cells: list[str], ranks: dict[str, tuple[str, int]]) -> dict[str, list[int]]:
    """Return, for each column, the indexes of the cells that hold its best heading."""
    found: dict[str, dict[int, list[int]]] = {}
    for index, cell in enumerate(cells[:_WIDEST]):
        if match := ranks.get(squash(cell)):
            found.setdefault(match[0], {}).setdefault(match[1], []).append(index)
    return {name: by_rank[min(by_rank)] for name, by_rank in found.items()}


def _note(number: int, cells: list[str], noting: re.Pattern[str] | None) -> Note | None:
    texts = [text for cell in cells[:_WIDEST] if (text := cell[:_LONGEST_NOTE].strip())]
    if len(texts) == 2:  # a label and its value
        texts.append(" ".join(texts))
    return next((Note(number, text) for text in texts if noting and noting.search(text)), None)


def _find_header(
    sheet: Sheet, ranks: dict[str, tuple[str, int]], required: set[str], noting: re.Pattern[str] | None
) -> _Header:
    """Return the first row that has every required heading, or else the row that comes nearest."""
    best, note = _Header(sheet, 0, [], {}), None
    for number, cells in islice(sheet.rows, _HEADER_WITHIN):
        note = note or _note(number, cells, noting)
        header = _Header(sheet, number, cells, _places(cells, ranks), note)
        if required <= header.places.keys():
            return header
        best = max(best, header, key=_likelihood)
    return best


def _likelihood(header: _Header) -> tuple[int, int]:
    return len(header.places), sum(any(map(str.isalpha, cell[:40])) for cell in header.cells[:_WIDEST])


def _no_header(headers: list[_Header], required: list[str], chosen: Mapping[str, str]) -> NoHeaderError:
    best = max(headers, key=_likelihood, default=None)
    absent = (name for name in required if not (best and name in best.places))
    missing = ", ".join(quoted(chosen[name]) if chosen.get(name) else name for name in absent)
    headings = [title[:200] for cell in best.cells[:_WIDEST] if (title := clean(cell))] if best else []
    if not (best and best.places):
        return NoHeaderError(f"no row of headings was found: the file needs the columns {missing}", None, headings)
    found = ", ".join(map(quoted, headings[:30]))
    return NoHeaderError(f"no column is headed {missing}; the headings are {found}", best.number, headings)


def _ignored_columns(cells: list[str], places: list[int], ignored: dict[str, set[str]]) -> list[tuple[int, set[str]]]:
    """Return the index of each ignored heading, with the set in `ignored` that collects samples of its cells."""
    titles = ((index, clean(cell)[:200]) for index, cell in enumerate(cells[:_WIDEST]) if index not in places)
    return [(index, ignored.setdefault(str(title), set())) for index, title in titles if title]


def _read(
    header: _Header, columns: Sequence[TableColumn], ranks: dict[str, tuple[str, int]], noting: re.Pattern[str] | None
) -> Table:
    sheet, rows, note = header.sheet, list[TableRow](), header.note
    places, width = _indexes(header, columns), len(header.cells)
    headings = {name: clean(header.cells[found[0]]) for name, found in header.places.items()}
    needed = [at for at, column in enumerate(columns) if column.required]
    titles: dict[str, bool] = {}
    ignored: dict[str, set[str]] = {}
    watched = _ignored_columns(header.cells, places, ignored)
    for number, raw in sheet.rows:
        size = len(raw)
        cells = [clean(raw[index]) if 0 <= index < size else "" for index in places]
        first, complete = cells[needed[0]], all(cells[at] for at in needed)
        if not (complete and re.search("[0-9]", first)):
            note = note or _note(number, raw, noting)
        elif size > width and not sheet.delimiter:  # beside the table. In CSV such a row is an error.
            note = note or _note(number, raw[width:], noting)
        if first not in titles:
            titles[first] = squash(first) in ranks
        if titles[first]:  # files that were joined, or a report with a header on each page
            again = _Header(sheet, number, raw, _places(raw, ranks))
            if all(columns[at].name in again.places for at in needed):
                places, width = _indexes(again, columns), size
                watched = _ignored_columns(raw, places, ignored)
                continue
        if not any(cells):
            continue
        for index, seen in watched if first else ():
            if index < size and len(seen) < _SAMPLES and (cell := raw[index].strip()):
                seen.add(cell)
        unread = (cell for at, cell in enumerate(raw[:50]) if cell and at not in places)
        others = CELL_BREAK.join(cell for cell in unread if not complete or "total" in cell[:20].lower())
        overflows = size > width and sheet.delimiter is not None and _overflows(raw, width, places, sheet.delimiter)
        rows.append(TableRow(number, cells, others, overflows))
        if len(rows) > MAX_ROWS + _SPARE_ROWS:
            break
    if len(rows) > MAX_ROWS + _SPARE_ROWS * (bool(rows) and not all(rows[-1].cells[at] for at in needed)):
        raise SheetError(f"the file has more than {MAX_ROWS:,} rows: split it")
    _fill_merged(rows, sheet, {index: at for at, index in enumerate(places) if columns[at].spans})
    return Table(headings, rows, sheet, ignored, header.number, note)


def _indexes(header: _Header, columns: Sequence[TableColumn]) -> list[int]:
    for name, found in header.places.items():
        if len(found) > 1:
            detail = f"columns {found[0] + 1} and {found[1] + 1} are both headed as {name}: rename or remove one"
            raise SheetError(detail, header.number)
    return [header.places.get(column.name, [-1])[0] for column in columns]


def _overflows(raw: list[str], width: int, places: list[int], delimiter: str) -> bool:
    """Return whether a long row may be misaligned. Blank extra cells are harmless, unless 600,000 lacks quotes."""
    if any(cell.strip() for cell in raw[width:]):
        return True
    pairs = (delimiter.join(pair) for at, pair in enumerate(pairwise(raw)) if at in places and at + 1 not in places)
    return any(map(_SPLIT_NUMBER.fullmatch, pairs))


def _fill_merged(rows: list[TableRow], sheet: Sheet, spanning: dict[int, int]) -> None:
    numbers, done = [row.number for row in rows], dict.fromkeys(spanning, 0)
    for index, first, last in sorted(sheet.merged):
        start = bisect_right(numbers, first)
        if index in spanning and first > done[index] and start and numbers[start - 1] == first:
            at, done[index] = spanning[index], last
            for row in rows[start : bisect_right(numbers, last)]:
                row.cells[at] = row.cells[at] or rows[start - 1].cells[at]

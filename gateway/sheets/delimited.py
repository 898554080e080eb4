"""Reads delimited text in whatever encoding it was saved."""

import csv
import io
import re
from collections.abc import Iterator

from charset_normalizer import from_bytes

from gateway.sheets.cells import MAX_LINES, Sheet, SheetError

# Without this list, the library takes Windows-1252 for its neighbours, and so reads a pound sign as a Polish letter.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be", "cp1252"]
NOT_TEXT = "is not text in UTF-8, UTF-16, UTF-32 or Windows-1252"
_LONGEST_ROW = 1_000_000  # characters. A row is held whole, with an object for each of its cells.
_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)


def decode(data: bytes) -> str | None:
    """Return the text, or None if the bytes are in none of the encodings."""
    match = from_bytes(data, cp_isolation=_ENCODINGS).best()
    return None if match is None else str(match)


def candidate_sheets(data: bytes) -> list[Sheet]:
    """Return a sheet for each delimiter that the file may have. The right one is that in which a header appears."""
    text = decode(data.rstrip(b"\x1a"))  # DOS tools end a file with Ctrl-Z
    if text is None or "\0" in (text := text.rstrip("\x1a\0")):
        raise SheetError(f"the file is no Excel workbook, and {NOT_TEXT}: save it as .xlsx or CSV")
    delimiters = _DELIMITERS
    if declared := _DECLARED.match(text):
        text, delimiters = text[declared.end() :], declared[1] + delimiters  # Excel does not show this line
    data = text.replace(
        "\r\r\n", "\n"
    ).encode()  # a program that writes CRLF through a Windows text file doubles the CR
    return [Sheet("", _rows(data, delimiter), delimiter) for delimiter in delimiters if delimiter not in '" ']


def _rows(data: bytes, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows, numbered as a spreadsheet shows them: a line break inside quotes starts no new row."""
    number, ended, source = 0, False, list[str]()

    def lines() -> Iterator[str]:
        nonlocal ended
        file, length = io.TextIOWrapper(io.BytesIO(data), "utf-8"), 0
        while line := file.readline(_LONGEST_ROW + 1):
            length = len(line) + (length if source else 0)
            if length > _LONGEST_ROW:
                raise SheetError(f"the row has more than {_LONGEST_ROW:,} characters, or {unclosed}", number + 1)
            source.append(line)
            yield line
        ended = True

    unclosed = "a quotation mark opens a cell here and never closes it"
    try:
        for number, cells in enumerate(csv.reader(lines(), delimiter=delimiter, skipinitialspace=True), 1):
            if ended or (len(source) > 1 and not _well_quoted(source, delimiter)):
                raise SheetError(unclosed, number)
            if number > MAX_LINES:
                raise SheetError(f"the file has more than {MAX_LINES:,} lines")
            source.clear()
            if any(cells):
                yield number, cells
    except csv.Error:
        raise SheetError(f"a cell is far too long, or {unclosed}", number + 1) from None


def _well_quoted(lines: list[str], delimiter: str) -> bool:
    """Return whether a row of several lines is quoted properly. A stray quotation mark would swallow later rows."""
    try:
        return bool(next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)))
    except csv.Error:
        return False

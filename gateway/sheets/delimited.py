"""Reads delimited text in whatever encoding it was saved."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from gateway.sheets.cells import MAX_LINES, Sheet, SheetError

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*(?:\r\n?|\n)', re.IGNORECASE)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def readings(data: bytes) -> list[Sheet]:
    """The text under each delimiter that it may have. The right one is the one under which a header appears."""
    text, delimiters = _decode(data).rstrip("\x1a\0"), _DELIMITERS  # DOS tools end a file with Ctrl-Z
    if "\0" in text:
        raise SheetError("the file is neither text nor an Excel workbook: save it as .xlsx or CSV")
    if declared := _DECLARED.match(text):
        text, delimiters = text[declared.end() :], declared[1] + delimiters  # Excel does not show this line
    return [Sheet("", _rows(text, delimiter), delimiter) for delimiter in delimiters if delimiter not in '" ']


def _decode(data: bytes) -> str:
    wide = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    wide = wide or ("utf-16-le" if data[1:4:2] == b"\0\0" else "utf-16-be" if data[0:4:2] == b"\0\0" else None)
    if wide:
        return data.decode(wide, "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")  # what Excel saves on Windows


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Rows are numbered as a spreadsheet shows them: a line break inside quotes starts no new row."""
    number, ended, source = 0, False, list[str]()

    def lines() -> Iterator[str]:
        nonlocal ended
        # A program that writes CRLF through a Windows text file doubles the CR.
        for line in io.StringIO(text.replace("\r\r\n", "\n"), newline=None):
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
    """A stray quotation mark would otherwise swallow the rows down to the next one."""
    try:
        return bool(next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)))
    except csv.Error:
        return False

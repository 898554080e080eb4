"""Reads the cells of an .xlsx workbook.

This reads the XML itself. openpyxl takes three times as long and shows a formula that was never calculated as
an empty cell, and the quick libraries drop the number formats in which an account keeps its zeros.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Context
from functools import cache, lru_cache
from itertools import chain
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from gateway.sheets.cells import MAX_LINES, MAX_UNPACKED_BYTES, Broken, Day, Number, Sheet, UnreadableError

_MAX_COLUMNS = 1024
_CHUNK = 1 << 15
_DATE = "yyyy-mm-dd"
_BUILT_IN = {11: "0.00E+00", 48: "##0.0E+0"} | dict.fromkeys(
    [*range(14, 18), 22, *range(27, 37), *range(50, 59)], _DATE
)
_LITERAL = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].')
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]+(\d{1,7})")
_EXCEL = Context(prec=15)  # the digits that Excel shows; those beyond are binary noise
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError, ArithmeticError, RuntimeError)


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, OSError):
        raise UnreadableError("the workbook is damaged or incomplete: open it in Excel and save it again") from None


def serial_day(days: int, from_1904: bool) -> date:
    return (date(1904, 1, 1) if from_1904 else date(1899, 12, 30)) + timedelta(days)


def worksheets(data: bytes) -> list[Sheet]:
    with _undamaged():
        return _Workbook(zipfile.ZipFile(io.BytesIO(data))).sheets


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        # zipfile stops at a member's declared size, so a false one gains nothing.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise UnreadableError(f"the workbook unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB: split it")
        main = next((name for name in archive.namelist() if re.fullmatch(r"xl/workbook\d*\.xml", name)), None)
        if main is None:
            raise UnreadableError("the file is an archive, or an .xlsb, .ods or Numbers file: save it as .xlsx or CSV")
        links = self._tree(f"xl/_rels/{posixpath.basename(main)}.rels")
        by_id = {
            link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:] for link in links
        }
        by_kind = {posixpath.basename(link.attrib["Type"]): by_id[link.attrib["Id"]] for link in links}
        book = self._tree(main)
        self._ns = book.tag.removesuffix("workbook")  # the strict format has another
        self._from_1904 = any(found.get("date1904") in ("1", "true") for found in book.iter(self._ns + "workbookPr"))
        self._formats = self._read_formats(self._tree(by_kind["styles"])) if "styles" in by_kind else {}
        strings = self._elements(by_kind["sharedStrings"], "sst") if "sharedStrings" in by_kind else ()
        self._strings = [self._text(found) for found in strings]
        self._number = lru_cache(4096)(self._read_number)
        self.sheets = []
        for entry in book.iter(self._ns + "sheet"):
            path = next((by_id[value] for name, value in entry.items() if name.endswith("}id")), "")
            sheet = Sheet(entry.attrib["name"], iter(()), None, entry.get("state", "visible") == "visible")
            sheet.rows, sheet.from_1904 = self._rows(path, sheet), self._from_1904
            self.sheets.append(sheet)

    def _chunks(self, path: str) -> Iterator[bytes]:
        with self._archive.open(path) as file:
            # An entity could multiply the unpacked size. Its declaration would come before the first element.
            chunk = file.read(_CHUNK)
            if not re.match(rb"[^<]*(<\?[^>]*>[^<]*|<!--[^>]*-->[^<]*)*<\w", chunk.replace(b"\0", b"")):
                raise ValueError(path)
            while chunk:
                yield chunk
                chunk = file.read(_CHUNK)

    def _tree(self, path: str) -> Element:
        if self._archive.getinfo(path).file_size > MAX_UNPACKED_BYTES // 8:
            raise ValueError(path)
        parser = XMLParser(target=TreeBuilder())
        for chunk in self._chunks(path):
            parser.feed(chunk)
        root: Element = parser.close()
        return root

    def _elements(self, path: str, *parents: str) -> Iterator[Element]:
        """The children of these elements, dropped once read. A parser's events would cost a call for every cell."""
        builder = TreeBuilder()
        top, parser, gap = builder.start("top", {}), XMLParser(target=builder), 0
        tags = {self._ns + name for name in parents}
        for chunk in chain(self._chunks(path), [b""]):
            parser.feed(chunk) if chunk else parser.close()
            gap += len(chunk)
            for parent in [*top, *top[0][:100]] if len(top) else ():
                # The last child may be unfinished.
                if parent.tag in tags and (done := parent[: -1 if chunk else None]):
                    del parent[: len(done)]
                    gap = 0
                    yield from done
            if gap > MAX_UNPACKED_BYTES // 8:  # what has not been handed on is held in memory
                raise ValueError(path)

    def _read_formats(self, styles: Element) -> dict[str, str]:
        ns = self._ns
        own = {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in styles.iterfind(f"{ns}numFmts/{ns}numFmt")}
        codes, used = _BUILT_IN | own, styles.iterfind(f"{ns}cellXfs/{ns}xf")
        return {str(index): codes.get(int(style.get("numFmtId", 0)), "") for index, style in enumerate(used)}

    def _text(self, item: Element) -> str:
        text = item.findtext(self._ns + "t") or "".join(run.findtext(self._ns + "t") or "" for run in item)
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text

    def _rows(self, path: str, sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
        number = 0
        with _undamaged():
            for count, element in enumerate(self._elements(path, "sheetData", "mergeCells")):
                if count > 2 * MAX_LINES:
                    raise ValueError(path)
                if merged := _RANGE.fullmatch(element.get("ref", "")):
                    sheet.merged.append((_column(merged[1]), int(merged[2]), int(merged[3])))
                    continue
                number = int(element.get("r") or number + 1)
                if element.get("hidden") in ("1", "true"):
                    sheet.hidden.add(number)
                if cells := self._cells(element):
                    yield number, cells

    def _cells(self, row: Element) -> list[str]:
        cells: list[str] = []
        index, value_tag = -1, self._ns + "v"
        for cell in row:
            place = cell.get("r")
            index = _column(place.rstrip("0123456789")) if place else index + 1
            if not len(cell) or index >= _MAX_COLUMNS:
                continue
            kind, value = cell.get("t", "n"), cell.findtext(value_tag)
            if kind == "inlineStr":
                value = self._text(cell[-1])
            elif not value:
                uncalculated = cell.find(self._ns + "f") is not None and (value is None or kind != "str")
                value = (
                    Broken("holds a formula with no saved result: open it in Excel and save") if uncalculated else ""
                )
            elif kind == "s":
                value = self._strings[int(value)]
            elif kind == "n":
                value = self._number(value, cell.get("s", "0"))
            elif kind == "e":
                value = Broken(f"holds the error {value[:20]}")
            elif kind == "d":
                value = Day(value[:10])
            elif kind == "b":
                value = "TRUE" if value == "1" else "FALSE"
            if index != len(cells):
                cells = (cells + [""] * index)[:index]
            cells.append(value)
        return cells

    def _read_number(self, stored: str, style: str) -> str:
        value, code = _EXCEL.create_decimal(stored).normalize(), self._formats.get(style, "").partition(";")[0]
        bare = _LITERAL.sub("", code).lower()
        if re.search("[dy]|mmm", bare) and 0 < value < 2_900_000:
            return Day(serial_day(int(value), self._from_1904))
        # Excel gives the scientific format to text such as 31283E004, which it takes for 312830000.
        if abs(value.adjusted()) > 14 or ("e+" in bare and value % 10 == 0):
            text = f"{value:E}"
        else:
            text = f"{value:f}"
            if text.isdecimal() and re.fullmatch(r"#*0[-0 ]*", picture := re.sub(r'[\\"]', "", code)):
                text = _pictured(text, picture.strip("# "))
        number = Number(text)
        number.value = value
        return number


def _pictured(digits: str, picture: str) -> str:
    """As a format such as 0000 or 000-000 shows a whole number."""
    rest = list(digits.zfill(picture.count("0")))
    shown = [rest.pop() if mark == "0" else mark for mark in reversed(picture)]
    return "".join(rest + shown[::-1])


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1

"""Reads the cells of an .xlsx workbook.

This reads the XML itself. openpyxl takes three times as long and shows a formula that was never calculated as
an empty cell, and the quick libraries drop the number formats in which an account keeps its zeros.

A workbook is compressed, and its cells refer to shared text, so its size says little about the memory that it takes.
Each thing that is kept has a limit of its own.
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
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser

from gateway.sheets.cells import MAX_LINES, MAX_UNPACKED_BYTES, Broken, Day, Number, Sheet, SheetError

_MAX_COLUMNS = 1024
_MAX_TEXT_BYTES = 48 * 1024 * 1024  # in all cells, with shared text counted each time that it is used
_MAX_SHARED = 2_000_000
_MAX_SHEETS = 1000
_MAX_MERGED = 300_000
_MAX_STYLES = 200_000
_MAX_NODES = 400_000  # XML tags and attributes in memory at once
_LONGEST_FORMAT = _LONGEST_NUMBER = 400
_DEEPEST = 8
_LEAST_HEIGHT = 2  # points, below which a row cannot be seen
_CHUNK = 1 << 15
_DATE = "yyyy-mm-dd"
_BUILT_IN = {11: "0.00E+00", 48: "##0.0E+0"} | dict.fromkeys(
    [*range(14, 18), 22, *range(27, 37), *range(50, 59)], _DATE
)
_LITERAL = re.compile(r'"[^"]*"|\[[^]]*]|[\\_*].')
_UNIT_SHOWN = re.compile(r'[0#][\\" ]+(k|mm?|,000)\b', re.IGNORECASE)
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):[A-Z]+(\d{1,7})")
_EXCEL = Context(prec=15)  # the digits that Excel shows; those beyond are binary noise
_TRUE = ("1", "true")
_UNCALCULATED = Broken("holds a formula with no saved result: open it in Excel and save")
_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, LookupError, ValueError, ArithmeticError, RuntimeError)


@contextmanager
def _undamaged() -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, OSError):
        raise SheetError("the workbook is damaged or incomplete: open it in Excel and save it again") from None


def _at_most(limit: int, count: int, what: str) -> None:
    if count > limit:
        raise SheetError(f"the workbook has more than {limit:,} {what}: split it, or save the sheet as CSV")


def _nodes(chunk: bytes) -> int:
    return chunk.count(b"<") + chunk.count(b"=")


def _bytes_of(texts: list[str]) -> int:
    """Return the most bytes of memory that these texts' characters can take."""
    if all(map(str.isascii, texts)):
        return sum(map(len, texts))
    return sum(len(text) * (1 if text.isascii() else 4) for text in texts)


def _prune(parent: Element, tags: set[str], complete: bool) -> tuple[bool, list[Element]]:
    """Remove the finished elements from a tree that is still being built, whose last children may be unfinished.

    Return whether there were any, and those of them that stood directly under one of these tags.
    """
    pruned, wanted = False, list[Element]()
    for _ in range(_DEEPEST):
        done = parent[: None if complete else -1]
        del parent[: len(done)]
        pruned |= bool(done)
        if parent.tag in tags:
            return pruned, wanted + done
        wanted += [child for whole in done for holder in whole.iter() if holder.tag in tags for child in holder]
        if not len(parent):
            break
        parent = parent[-1]
    return pruned, wanted


def _part(target: str, source: str = "") -> str:
    """Return the name of the part that `source` links to. Writers differ in letter case and in the kind of slash."""
    path = posixpath.join("/", posixpath.dirname(source), unquote(target).replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/").lower()


def serial_day(days: int, from_1904: bool) -> date:
    return (date(1904, 1, 1) if from_1904 else date(1899, 12, 30)) + timedelta(days)


def worksheets(data: bytes) -> list[Sheet]:
    with _undamaged():
        return _Workbook(zipfile.ZipFile(io.BytesIO(data))).sheets


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._text_bytes = self._held_nodes = self._merged = 0
        # zipfile stops at a member's declared size, so a false one gains nothing.
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise SheetError(f"the workbook unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB: split it")
        self._parts = {_part(member.filename): member for member in archive.infolist()}
        main = self._links("")[1].get("officeDocument", "xl/workbook.xml")
        book = self._tree(main) if main in self._parts and not main.endswith(".bin") else None
        if book is None or not book.tag.endswith("workbook"):
            raise SheetError("the file is an archive, or an .xlsb, .ods or Numbers file: save it as .xlsx or CSV")
        by_id, by_kind = self._links(main)
        self._ns = book.tag.removesuffix("workbook")  # the strict format has another
        self._from_1904 = any(found.get("date1904") in _TRUE for found in book.iter(self._ns + "workbookPr"))
        calculation = next(book.iter(self._ns + "calcPr"), Element(""))
        # A library that cannot calculate saves 0 for every formula, and asks Excel to calculate on opening.
        self._placeholders = calculation.get("fullCalcOnLoad") in _TRUE
        self._stale = calculation.get("calcCompleted", "1") not in _TRUE
        self._struck_styles, self._struck_strings = set[str](), set[int]()
        self._formats = self._read_formats(by_kind["styles"]) if "styles" in by_kind else {}
        self._strings = self._read_strings(by_kind["sharedStrings"]) if "sharedStrings" in by_kind else []
        self._number = lru_cache(4096)(self._read_number)
        self.sheets: list[Sheet] = []
        paths = set()
        for entry in book.iter(self._ns + "sheet"):
            path = next((by_id[value] for name, value in entry.items() if name.endswith("}id")), "")
            if path and path in paths:  # each would unpack it again
                raise ValueError(path)
            paths.add(path)
            _at_most(_MAX_SHEETS, len(self.sheets) + 1, "sheets")
            sheet = Sheet(entry.attrib["name"], iter(()), None, entry.get("state", "visible") == "visible")
            sheet.rows, sheet.from_1904 = self._rows(path, sheet), self._from_1904
            self.sheets.append(sheet)

    def _links(self, source: str) -> tuple[dict[str, str], dict[str, str]]:
        """Return the parts that `source` links to, by the link's id and by its kind. The package is the source ""."""
        folder, name = posixpath.split(source)
        path = posixpath.join(folder, "_rels", f"{name}.rels")
        links = self._tree(path) if source or path in self._parts else ()
        by_id = {link.attrib["Id"]: _part(link.attrib["Target"], source) for link in links}
        return by_id, {posixpath.basename(link.attrib["Type"]): by_id[link.attrib["Id"]] for link in links}

    def _chunks(self, path: str) -> Iterator[bytes]:
        with self._archive.open(self._parts[path]) as file:
            # An entity could multiply the unpacked size. Its declaration would come before the first element.
            chunk = file.read(_CHUNK)
            if not re.match(rb"[^<]*(<\?[^>]*>[^<]*|<!--[^>]*-->[^<]*)*<\w", chunk.replace(b"\0", b"")):
                raise ValueError(path)
            while chunk:
                yield chunk
                chunk = file.read(_CHUNK)

    def _tree(self, path: str) -> Element:
        if self._parts[path].file_size > MAX_UNPACKED_BYTES // 8:
            raise ValueError(path)
        parser, nodes = XMLParser(target=TreeBuilder()), 0
        for chunk in self._chunks(path):
            _at_most(_MAX_NODES, nodes := nodes + _nodes(chunk), f"XML tags and attributes in {path}")
            parser.feed(chunk)
        root: Element = parser.close()
        return root

    def _elements(self, path: str, *parents: str) -> Iterator[Element]:
        """Yield the children of `parents`, and then drop them. A parser's events would cost a call for every cell."""
        builder = TreeBuilder()
        top, parser, gap, nodes = builder.start("top", {}), XMLParser(target=builder), 0, 0
        tags = {self._ns + name for name in parents}
        try:
            for chunk in chain(self._chunks(path), [b""]):
                added = _nodes(chunk)
                gap, nodes, self._held_nodes = gap + len(chunk), nodes + added, self._held_nodes + added
                _at_most(_MAX_NODES, self._held_nodes, "XML tags and attributes to hold at once")
                if gap > MAX_UNPACKED_BYTES // 8:  # what has not been handed on is held in memory
                    raise ValueError(path)
                parser.feed(chunk) if chunk else parser.close()
                pruned, wanted = _prune(top, tags, not chunk)
                yield from wanted
                if pruned:
                    gap, nodes, self._held_nodes = 0, added, self._held_nodes - nodes + added
        finally:
            self._held_nodes -= nodes

    def _read_formats(self, path: str) -> dict[str, str]:
        codes, used = dict(_BUILT_IN), list[int]()
        struck_fonts = list[bool]()
        for count, element in enumerate(self._elements(path, "numFmts", "fonts", "cellXfs"), 1):
            _at_most(_MAX_STYLES, count, "cell styles")
            if element.tag == self._ns + "font":
                struck_fonts.append(self._is_struck(element))
            elif element.tag == self._ns + "xf":
                if (font := int(element.get("fontId", 0))) < len(struck_fonts) and struck_fonts[font]:
                    self._struck_styles.add(str(len(used)))
                used.append(int(element.get("numFmtId", 0)))
            elif element.tag == self._ns + "numFmt":
                code = codes[int(element.attrib["numFmtId"])] = element.get("formatCode", "")
                _at_most(_LONGEST_FORMAT, len(code), "characters in a number format")
        return {str(index): codes.get(number, "") for index, number in enumerate(used)}

    def _read_strings(self, path: str) -> list[str]:
        strings, distinct, size = list[str](), dict[str, str](), 0
        for element in self._elements(path, "sst"):
            text = self._text(element)
            if self._is_struck(element):
                self._struck_strings.add(len(strings))
            strings.append(distinct.setdefault(text, text))
            size += len(text) * (1 if text.isascii() else 4)
            _at_most(_MAX_TEXT_BYTES, size, "bytes of text")
            _at_most(_MAX_SHARED, len(strings), "shared texts")
        return strings

    def _is_struck(self, font_or_text: Element) -> bool:
        return any(strike.get("val", "1") in _TRUE for strike in font_or_text.iter(self._ns + "strike"))

    def _text(self, item: Element) -> str:
        """Return a cell's plain text and then its formatted runs, without the phonetic guide that may follow them."""
        text = item.findtext(self._ns + "t", "")
        text += "".join(run.findtext(self._ns + "t", "") for run in item.findall(self._ns + "r"))
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text

    def _rows(self, path: str, sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
        number = 0
        with _undamaged():
            for count, element in enumerate(self._elements(path, "sheetData", "mergeCells")):
                if count > 2 * MAX_LINES:
                    raise ValueError(path)
                if merged := _RANGE.fullmatch(element.get("ref", "")):
                    if merged[2] != merged[3]:
                        self._merged += 1
                        _at_most(_MAX_MERGED, self._merged, "ranges merged over rows")
                        sheet.merged.append((_column(merged[1]), int(merged[2]), int(merged[3])))
                    continue
                number = int(element.get("r") or number + 1)
                cells, struck = self._cells(element)
                unseen = element.get("hidden") in _TRUE or float(element.get("ht") or "inf") < _LEAST_HEIGHT
                if (struck or unseen) and any(cells):
                    sheet.hidden.add(number)
                if cells:
                    self._text_bytes += _bytes_of(cells)
                    _at_most(_MAX_TEXT_BYTES, self._text_bytes, "bytes of text in its cells")
                    yield number, cells

    def _cells(self, row: Element) -> tuple[list[str], bool]:
        """Return the row's cells, and whether any text in them is struck out."""
        cells: list[str] = []
        index, struck, value_tag, formula_tag = -1, False, self._ns + "v", self._ns + "f"
        for cell in row:
            place = cell.get("r")
            index = _column(place.rstrip("0123456789")) if place else index + 1
            if not len(cell) or index >= _MAX_COLUMNS:
                continue
            kind, style, value = cell.get("t", "n"), cell.get("s", "0"), cell.findtext(value_tag)
            if kind == "inlineStr":
                value = "".join(map(self._text, cell.findall(self._ns + "is")))
                struck |= self._is_struck(cell)
            elif cell.find(formula_tag) is not None and self._is_uncalculated(kind, value):
                value = _UNCALCULATED
            elif not value:
                value = ""
            elif kind == "s":
                struck |= int(value) in self._struck_strings
                value = self._strings[int(value)]
            elif kind == "n":
                value = self._number(value, style)
            elif kind == "e":
                value = Broken(f"holds the error {value[:20]}")
            elif kind == "d":
                value = Day(value[:10])
            elif kind == "b":
                value = "TRUE" if value == "1" else "FALSE"
            if index != len(cells):
                cells = (cells + [""] * index)[:index]
            cells.append(value)
            struck |= style in self._struck_styles and bool(value)
        return cells, struck

    def _is_uncalculated(self, kind: str, result: str | None) -> bool:
        if self._stale or (self._placeholders and result in ("", "0")):
            return True
        return result is None or not (result or kind == "str")

    def _read_number(self, stored: str, style: str) -> str:
        _at_most(_LONGEST_NUMBER, len(stored), "characters in a number")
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
        if unit := _UNIT_SHOWN.search(code):
            return Broken(f"holds {text}, but its format shows {text}{unit[1]}: write the amount in full")
        number = Number(text)
        number.value, number.scaled = value, bool(re.search(r"[0#],+(?![0#?,])", bare))
        return number


def _pictured(digits: str, picture: str) -> str:
    """Return a whole number as a format such as 0000 or 000-000 shows it."""
    rest = list(digits.zfill(picture.count("0")))
    shown = [rest.pop() if mark == "0" else mark for mark in reversed(picture)]
    return "".join(rest + shown[::-1])


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1

"""Writes CSV and xlsx in which text stays text: a spreadsheet must never run it as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

Value = str | int | Decimal | date | None

_FORMULA = re.compile(r"(?!-[0-9]+(\.[0-9]+)?\Z)(\s*[=+\-@]|[\t\r])")  # a negative number keeps its sign
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_cell(value: object) -> str:
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return "" if value is None else format(value, "f") if isinstance(value, Decimal) else str(value)


def to_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(csv_cell, row) for row in rows)
    content = text.getvalue()
    # Excel reads UTF-8 only after a byte-order mark, which other readers are better off without.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def to_xlsx(sheets: Mapping[str, Sequence[Sequence[Value]]], totals: int = 0) -> bytes:
    """Each sheet's first row is its header, and its last `totals` rows are totals."""
    from openpyxl import Workbook
    from openpyxl.cell import Cell, WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, column in enumerate(zip(*rows[:200], rows[-1], strict=False), 1):
            widest = max(len(f"{value:,}" if isinstance(value, Decimal) else str(value or "")) for value in column)
            sheet.column_dimensions[get_column_letter(number)].width = min(widest + 3, 60)
        for index, row in enumerate(rows):
            cells: list[Cell | None] = []
            for value in row:
                if value is None:
                    cells.append(None)
                    continue
                cell = WriteOnlyCell(sheet)
                cell.value = _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", value) if isinstance(value, str) else value
                if isinstance(value, str):
                    cell.data_type = "s"
                elif isinstance(value, Decimal):
                    cell.number_format = "#,##0.00" if "." in str(value) else "#,##0"
                if index == 0 or index >= len(rows) - totals:
                    cell.font = bold
                cells.append(cell)
            sheet.append(cells)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()

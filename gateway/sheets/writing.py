"""Writes CSV and xlsx in which text stays text: a spreadsheet must never run it as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from gateway.sheets.cells import MAX_LINES, SheetError

Value = str | int | Decimal | date | None

_FORMULA = re.compile(r"(?!-[0-9]+(\.[0-9]+)?\Z)(\s*[=+\-@]|[\t\r])")  # a negative number keeps its sign
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NUMBER_FORMATS = _GENERAL, _WHOLE, _DECIMAL, _DATE = "General", "#,##0", "#,##0.00########", "yyyy-mm-dd"
_LEAST_WIDTH = 15  # a price with ten places fits, even if the rows that were measured have none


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
    """Return a workbook. Each sheet's first row is its header, and its last `totals` rows are totals."""
    from xlsxwriter import Workbook

    file = io.BytesIO()
    with Workbook(file, {"constant_memory": True}) as book:
        plain, bold = (
            {code: book.add_format({"num_format": code, "bold": is_bold}) for code in _NUMBER_FORMATS}
            for is_bold in (False, True)
        )
        del plain[_GENERAL]  # a cell without a format is quicker to write
        for title, rows in sheets.items():
            if len(rows) > MAX_LINES:  # the library would leave the rest out
                raise SheetError(f"a worksheet holds at most {MAX_LINES:,} rows: narrow the filter, or ask for CSV")
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for number, column in enumerate(zip(*rows[:200], rows[-1], strict=False)):
                widest = max(len(f"{value:,}" if isinstance(value, Decimal) else str(value or "")) for value in column)
                sheet.set_column(number, number, min(max(widest + 3, _LEAST_WIDTH), 60))
            for index, row in enumerate(rows):
                styles = bold if index == 0 or index >= len(rows) - totals else plain
                for number, value in enumerate(row):
                    if value and isinstance(value, str):
                        text = _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", value)
                        sheet.write_string(index, number, text, styles.get(_GENERAL))
                    elif isinstance(value, Decimal):
                        sheet.write_number(index, number, value, styles[_DECIMAL if "." in str(value) else _WHOLE])
                    elif value is not None:
                        sheet.write(index, number, value, styles.get(_DATE if isinstance(value, date) else _GENERAL))
    return file.getvalue()

"""Reads a spreadsheet's rows, each on its own, and checks its totals rows."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from pydantic import TypeAdapter, ValidationError

from gateway.service.trading.requests import Name32, Rules, faults_of, valid_cusip, valid_face
from gateway.service.uploads.headings import (
    ACCOUNT,
    BUY,
    DATE,
    FACE,
    REFERENCE,
    names_a_unit,
    questions,
    read_columns,
    unit_question,
)
from gateway.service.uploads.results import HeldBack, Options, RowProblem
from gateway.sheets.cells import SCIENTIFIC, Broken, DateOrder, Day, Number, quoted
from gateway.sheets.table import CELL_BREAK, Table, TableColumn, TableRow, hidden_rows_question
from gateway.sheets.values import Dates, NumberColumn

_LABEL = re.compile(r"\b(?:sub)?totals?\b|\bsum\b", re.IGNORECASE)
_ONLY_A_LABEL = re.compile(r"(?:grand |sub[- ]?)?totals?:?", re.IGNORECASE)
# For a cell that may hold a name, such as Total Return Bond Fund.
_WHOLE_LABEL = re.compile(
    r"\W*(?:.*\b(?:sub)?totals?|sum|(?:(?:grand |sub[- ]?)?totals?|sum)\b"
    r"(?: *[:(\d].*| (?:for|of|all|face|par|amount|orig\w*|rows|pools|exchanges?)\b.*))\W*",
    re.IGNORECASE,
)
_CUSIP_LIKE = re.compile(r"(?=.*\d)\w{9}")
_ACCOUNT_TOTAL = re.compile(r" total:?$|^(?:sum|total (?:face|par|amount|orig.*)):?$", re.IGNORECASE)
Amount = Callable[[str], Decimal]  # reads a cell of the face column, in dollars
_OVERFLOW = "has more cells than there are headings: a value such as 1,000,000 needs quotation marks around it"
_NAME: TypeAdapter[str] = TypeAdapter(Name32)
_NO_VALUE = re.compile(r"#?N/A|#(REF|VALUE|NAME|NUM|NULL|DIV/0|SPILL)[!?]|#+|-+|NULL|NaN", re.IGNORECASE)
_AS_TEXT = "format the column as Text and enter it again"


@dataclass(slots=True)
class FileLine:
    """One account's part of one exchange. A value is None where its cell is blank or cannot be read."""

    row: int
    reference: str | None
    sell: str | None
    buy: str | None
    account: str | None
    face: Decimal | None
    day: date | None
    faulty: set[str] = field(default_factory=set)  # columns
    written: str = ""  # the 45's cell


@dataclass
class ParsedFile:
    lines: list[FileLine] = field(default_factory=list)
    errors: list[RowProblem] = field(default_factory=list)
    warnings: list[RowProblem] = field(default_factory=list)
    blocked: bool = False  # an error casts doubt on every row, as when they do not add up to the file's own total
    columns: dict[str, str] = field(default_factory=dict)
    ignored: list[str] = field(default_factory=list)
    in_doubt: bool = False  # a question about the file must be answered first
    choices: list[str] = field(default_factory=list)  # the options that errors ask for
    left_out: list[HeldBack] = field(default_factory=list)  # by choice

    def ask(self, question: RowProblem, option: str | None = None) -> None:
        self.errors.append(question)
        self.choices += [option] if option else []
        self.in_doubt = True

    def fault(self, line: FileLine, column: str, detail: str) -> None:
        line.faulty.add(column)
        self.errors.append(RowProblem(line.row, column, detail))


def read_lines(data: bytes, options: Options, today: date) -> ParsedFile:
    table, columns = read_columns(data, options)
    sheet, parsed = table.sheet, ParsedFile(columns=dict(table.headings), ignored=list(table.ignored))
    for question in questions(table, columns, options):
        parsed.ask(question)
    if not options.face_unit and (unit := unit_question(table)):
        parsed.ask(unit, "face_unit")
    rows = [row for row in table.chosen_rows(options.hidden_rows) if not _gives_the_unit(row)]
    numbers = NumberColumn((row.cells[4] for row in table.rows), options.decimal_mark, sheet.delimiter)
    amount = partial(_in_dollars, numbers, options.face_unit or 1)
    order = options.date_order or _order_in_heading(table.headings.get(DATE, ""))
    dates = Dates((row.cells[5] for row in table.rows), order, today, sheet.from_1904)
    readers = (read_name, read_cusip, read_cusip, read_account, lambda cell: valid_face(amount(cell)), dates.read)
    # Most cells repeat down their column. A number or a date differs from the same text by its type.
    cached = [lru_cache(None, typed=True)(partial(_read_cell, *pair)) for pair in zip(columns, readers, strict=True)]
    stated: list[tuple[int, Decimal, Decimal]] = []  # a totals row, its figure, and our sum so far
    total = Decimal(0)
    for row in rows:
        if _is_total(row, amount, total):
            try:
                stated.append((row.number, amount(row.cells[4]), total))
            except ValueError:
                cell = row.cells[4]
                no_figure = isinstance(cell, Broken) or not cell or _LABEL.search(cell)
                detail = "this is taken for a totals row, but it has no total that can be compared with the rows"
                (parsed.warnings if no_figure else parsed.errors).append(RowProblem(row.number, FACE, detail))
                parsed.blocked |= not no_figure
        elif _is_remark(row):
            if text := next((cell for cell in row.cells if cell.strip("-=_* ")), None):
                parsed.warnings.append(RowProblem(row.number, None, f"skipped as a remark: {quoted(text)}"))
        else:
            results = [read(cell) for read, cell in zip(cached, row.cells, strict=True)]
            line = FileLine(row.number, *(value for value, _ in results))
            line.written = row.cells[1]
            if not row.cells[5]:
                line.day = options.settlement_date
            if row.overflows:
                parsed.errors.append(RowProblem(row.number, None, _OVERFLOW))
                line.face = line.reference = None
                line.faulty = {REFERENCE, FACE} | (set() if line.buy else {BUY})
            else:
                for column, (_, why) in zip(columns, results, strict=True):
                    if why:
                        parsed.fault(line, column.name, why)
            parsed.lines.append(line)
            total += line.face or _as_number(row, amount)
    if not options.hidden_rows and (hidden := [line.row for line in parsed.lines if line.row in sheet.hidden]):
        parsed.ask(RowProblem(hidden[0], None, hidden_rows_question(hidden)), "hidden_rows")
    if not parsed.in_doubt:  # the answers decide which rows and figures count
        _compare_totals(parsed, stated, total)
        _refuse_current_faces(parsed, table, amount)
    parsed.warnings += _cautions(table, parsed.lines, options)
    return parsed


def _gives_the_unit(row: TableRow) -> bool:
    return not _CUSIP_LIKE.fullmatch(row.cells[1]) and names_a_unit(row.cells[4])


def _in_dollars(numbers: NumberColumn, unit: int, cell: str) -> Decimal:
    if unit > 1 and isinstance(cell, Number) and cell.scaled:
        raise ValueError("is in dollars, though its format shows it in thousands or millions: set the face unit to 1")
    return numbers.read(cell) * unit


def _refuse_current_faces(parsed: ParsedFile, table: Table, amount: Amount) -> None:
    """Block a file that has cents in any row, even a skipped one: its whole column is then current face."""
    with_cents = (row for row in table.rows if _has_cents(row, amount))
    if row := next(with_cents, None):
        detail = (
            f"{quoted(row.cells[4])} has cents, so the whole column is taken for current face, and nothing can be "
            "sent: give whole dollars of original face"
        )
        parsed.errors = [error for error in parsed.errors if (error.row, error.column) != (row.number, FACE)]
        parsed.errors.append(RowProblem(row.number, FACE, detail))
        parsed.blocked = True


def _has_cents(row: TableRow, amount: Amount) -> bool:
    face = _as_number(row, amount)
    return face != face.to_integral_value()


def _read_cell(column: TableColumn, reader: Callable[[str], object], cell: str) -> tuple[Any, str | None]:
    """Return a cell's value, and the reason if it has none."""
    if isinstance(cell, Broken):
        return None, str(cell)
    try:
        return (reader(cell), None) if cell else (None, "is blank" if column.required else None)
    except ValueError as error:
        return None, f"{quoted(cell)} {error}"


def _as_number(row: TableRow, amount: Amount) -> Decimal:
    """Return a row's face for the file's total, to which even a refused face such as one with cents counts."""
    with suppress(ValueError):
        return Decimal(0) if row.overflows else amount(row.cells[4])
    return Decimal(0)


def _order_in_heading(heading: str) -> DateOrder | None:
    letters = re.sub("[^a-z]", "", heading.lower())
    return "dmy" if "ddmmyy" in letters else "mdy" if "mmddyy" in letters else None


def _is_total(row: TableRow, amount: Amount, so_far: Decimal) -> bool:
    """Return whether a row is a total. A fund may be called Total Return, so a row that could be an order is not."""
    reference, sell, buy, account, face, day = row.cells
    if "total" in f"{sell}{account}".lower() and any(map(_ONLY_A_LABEL.fullmatch, (sell, account))):
        return True
    others = row.others.split(CELL_BREAK)
    if sell and day:
        return not account and any(map(_ONLY_A_LABEL.fullmatch, (reference, buy, day, *others)))
    if account and not account.replace(",", "").isdecimal():  # a number may be a count of rows
        labelled = _ONLY_A_LABEL.fullmatch(reference) or _ACCOUNT_TOTAL.search(account)
        return not (sell or buy or day) and bool(labelled)
    has_pool = _CUSIP_LIKE.fullmatch(sell)
    if _LABEL.search(f"{sell} {buy} {face} {day} {'' if has_pool else reference}"):
        return True
    names = [cell.strip()[:100] for cell in (reference, *(() if account else others))]
    if any(map((_ONLY_A_LABEL if has_pool else _WHOLE_LABEL).fullmatch, names)):
        return True
    if _LABEL.search(row.others):
        return False
    with suppress(ValueError):
        return not (reference or sell or buy or account or day) and amount(face) == so_far
    return False


def _is_remark(row: TableRow) -> bool:
    """Return whether a row is a rule of dashes, or words that stand alone such as "Printed on 12 January"."""
    if row.cells[1] and row.cells[4] and row.cells[4][0] not in "-=_*":
        return False
    filled = [cell for cell in row.cells if cell.strip("-=_* ")]
    if any(re.fullmatch(r"(?=.*\d)\w{9}|[-$(]?[\d,. ]+\)?", cell) for cell in filled):
        return False
    return len(filled) <= 1 or (len(filled) == 2 and not row.cells[4] and filled[0].startswith("#"))


def _compare_totals(parsed: ParsedFile, stated: list[tuple[int, Decimal, Decimal]], total: Decimal) -> None:
    """Block a file whose totals do not add up. A total may cover the whole file, or the rows since another total."""
    unread = next((line.row for line in parsed.lines if line.face is None), None)
    starts = {Decimal(0)}
    for at, (row, figure, so_far) in enumerate(stated):
        if figure != total and so_far - figure not in starts:
            ours = total if at == len(stated) - 1 else so_far - max(starts)
            detail = f"the total here is {figure:,f}, but the rows add up to {ours:,}: a row may be missing or changed"
            if unread:
                detail += f". Mend the face in row {unread} first"
            parsed.errors.append(RowProblem(row, FACE, detail))
            parsed.blocked = True
        starts.add(so_far)


def _cautions(table: Table, lines: list[FileLine], options: Options) -> list[RowProblem]:
    found, filling = [], options.fill_mirror
    advice = "You can choose to fill in blank 55-day CUSIPs from the mirror map (--fill-mirror or fill_mirror)"
    if ACCOUNT not in table.headings:
        found.append(RowProblem(None, ACCOUNT, "no accounts are sent, so each exchange must be allocated later"))
    if BUY not in table.headings and not filling:
        found.append(RowProblem(None, BUY, f"the file has no such column, so it names no 55-day mirrors. {advice}"))
    if options.hidden_rows and (hidden := [row.number for row in table.rows if row.number in table.sheet.hidden]):
        done = "skipped" if options.hidden_rows == "skip" else "included"
        found.append(RowProblem(hidden[0], None, f"hidden and struck-out rows are {done}: {len(hidden):,} in all"))
    if (options.face_unit or 1) > 1:
        found.append(RowProblem(None, FACE, f"each face in the file is multiplied by {options.face_unit:,}"))
    paired = {(line.sell, line.day) for line in lines if line.sell and line.buy}
    for line in lines if not filling else ():
        if not (line.buy or line.reference or line.faulty) and (line.sell, line.day) in paired:
            detail = f"is blank, so this row goes apart from the others of its pool and date. {advice}"
            found.append(RowProblem(line.row, BUY, detail))
    return found


def validated(adapter: TypeAdapter[Any], value: object, rules: Rules | None = None) -> Any:
    try:
        return adapter.validate_python(value, context=rules)
    except ValidationError as error:
        raise ValueError(faults_of(error)[0].detail) from None


def read_cusip(cell: str) -> str:
    text = cell.replace(" ", "").replace("-", "")
    if SCIENTIFIC.fullmatch(cell) or isinstance(cell, Day):
        raise ValueError(f"is a CUSIP that Excel turned into a number: {_AS_TEXT}")
    if re.fullmatch(r"[0-9]{1,3}([,.][0-9]{3}){2}|[0-9]{9}[.,]0+", text):  # a number's format, with no digit lost
        text = re.sub("[,.]", "", text)[:9]
    if text.isdecimal() and len(text) != 9:
        how = "dropping its leading zeros" if len(text) < 9 else "taking its E for an exponent"
        raise ValueError(f"looks like a CUSIP that Excel turned into a number, {how}: {_AS_TEXT}")
    try:
        return valid_cusip(text)
    except ValueError as error:
        hint = f"; Excel may have turned it into a number: {_AS_TEXT}" if re.fullmatch(r"\d+0", text) else ""
        raise ValueError(f"is not a CUSIP: {error}{hint}") from None


def read_account(cell: str) -> str:
    if not cell.strip("0"):
        raise ValueError("is what a formula shows when it has found nothing, or has not been worked out")
    return read_name(cell)


def read_name(cell: str) -> str:
    """Read a cell that holds an account or a reference. Raises ValueError."""
    if isinstance(cell, Day):
        raise ValueError(f"is a name that Excel turned into a date: {_AS_TEXT}")
    if SCIENTIFIC.fullmatch(cell) and ("+" in cell or isinstance(cell, Number)):
        raise ValueError(f"is a name that Excel turned into a number: {_AS_TEXT}")
    if _NO_VALUE.fullmatch(cell):
        raise ValueError("stands for a missing value")
    if len(cell) > 32:
        raise ValueError("is longer than 32 characters")
    return str(validated(_NAME, str(cell)))

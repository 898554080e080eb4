"""Reads accounts and their amounts from a text box, typed or pasted from a spreadsheet.

What was read is always shown before it is sent, with whatever was left out.
"""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from gateway.errors import Fault, InvalidError

_AMOUNT = r"(?:\$ *)?(?:[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+|(?: [0-9]{3})+)|[1-9][0-9]*|0)(?:\.[0-9]+)?(?: ?%)?"
_LAST_AMOUNT = re.compile(rf"(.*?[^\s,;:=$])((?:\s+[-\u2013\u2014]\s|[\s,;:=])[\s,;:=]*)({_AMOUNT}|(?:\$ *)?-)")
_ZERO = re.compile(r"(\$ *)?-")  # as Excel's accounting format shows it
_ACCOUNT_HEADING = re.compile(r"\b(account|acct|fund|portfolio)s?\b", re.IGNORECASE)
_AMOUNT_HEADING = re.compile(r"\b(face|par|amount|amt|qty|quantity|size|percent\w*|share|weight|alloc\w*)\b|%", re.I)
_DESCRIPTION = re.compile(r"\b(name|description|type|manager)\b", re.IGNORECASE)
_ROW_NUMBER = re.compile(r"#?(0|[1-9][0-9]*)[.)]?")
_TOTAL = re.compile(r"(grand )?totals?", re.IGNORECASE)
_SPACES = dict.fromkeys(map(ord, "\xa0\u202f\u2009"), " ")
_LONGEST_LINE = 300


class AccountLine(NamedTuple):
    names: tuple[str, ...]  # the account, after the reference if there is one
    amount: Decimal
    ignored: str = ""  # its other cells

    @property
    def account(self) -> str:
        return self.names[-1]


@dataclass
class TypedAllocations:
    lines: list[AccountLine] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    @property
    def total(self) -> Decimal:
        return sum((line.amount for line in self.lines), Decimal(0))

    @property
    def accounts(self) -> list[str]:
        return [line.account for line in self.lines]

    def allocations(self) -> list[dict[str, str]]:
        return [{"account": line.account, "original_face": f"{line.amount:f}"} for line in self.lines]


def amount_in(cell: str) -> Decimal | None:
    cell = cell.translate(_SPACES).strip()
    if _ZERO.fullmatch(cell):
        return Decimal(0)
    return Decimal(re.sub("[$, %]", "", cell)) if re.fullmatch(_AMOUNT, cell) else None


def _cells(line: str, names: int, percent: bool) -> list[str]:
    for mark in "\t;|" + "," * ('"' in line):
        if mark in re.sub('"[^"]*"', "", line if mark != "," else re.sub(r"(?<=[0-9]),(?=[0-9]{3})", "", line)):
            cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
            return [cell.strip() for cell in cells]
    line = line.replace('"', "").strip()
    if not (found := _LAST_AMOUNT.fullmatch(line)):
        return [cell.strip() for cell in re.split(r"(?<![0-9]),|,(?![0-9]{3}(?![0-9]))", line)]
    head, gap, amounts = found[1], found[2], [found[3]]
    # A name may end in a bare number, as FUND 2 does, but not in a percentage or an amount of money.
    while (more := _LAST_AMOUNT.fullmatch(head)) and (re.search("[%$,]", more[3]) or "%" in amounts[0]):
        head, gap, amounts = more[1], more[2], [more[3], *amounts]
    amounts.sort(key=lambda amount: ("%" in amount) != percent)  # so that it lines up with a line that has only one
    # A reference or an account may contain a space, so spaces part them only if nothing else does.
    parted = "," in gap or (names > 1 and "," in head)
    return [*(map(str.strip, head.split(",")) if parted else head.split() if names > 1 else [head]), *amounts]


def _amount_column(
    rows: Sequence[list[str]], heading: list[str], columns: Sequence[int], percent: bool, total: Decimal | None
) -> int:
    """Return the column of amounts. Of several with numbers, it is the one that adds up, or the heading's choice."""
    cells = {n: [row[n] for row in rows if n < len(row) and amount_in(row[n]) is not None] for n in columns}
    found = [n for n in columns if cells[n] and (percent or not any("%" in cell for cell in cells[n]))]
    for fits in (
        lambda n: sum(filter(None, map(amount_in, cells[n]))) == total,
        lambda n: percent and all("%" in cell for cell in cells[n]),
        lambda n: n < len(heading) and re.search(r"percent|%" if percent else r"orig", heading[n], re.IGNORECASE),
    ):
        found = [n for n in found if fits(n)] or found
    if len({tuple(map(amount_in, cells[n])) for n in found}) > 1:
        raise InvalidError([Fault("allocations", "more than one column could be the amount: paste only that one")])
    return found[0] if found else columns[0]


def _account_columns(rows: Sequence[list[str]], heading: list[str], first: int, amounts: int) -> list[int]:
    """Return the columns that could hold the account. It is the first, unless a heading or row numbers cast doubt."""
    titles = {n: cell.replace("_", " ") for n, cell in enumerate(heading) if n != amounts}
    headed = [n for n, title in titles.items() if _ACCOUNT_HEADING.search(title) and not _DESCRIPTION.search(title)]
    headed = [n for n in headed if not _AMOUNT_HEADING.search(titles[n])]
    if len(headed) == 1 and (headed == [first] or re.fullmatch("account|acct", titles[headed[0]], re.IGNORECASE)):
        return headed
    found = {first, *headed}
    if all(_ROW_NUMBER.fullmatch(row[first]) or row[first].lstrip("0") == str(n) for n, row in enumerate(rows, 1)):
        for n in set(range(len(rows[0]))) - {amounts}:
            if any(row[n] and (row[n].isdecimal() or amount_in(row[n]) is None) for row in rows):
                found.add(n)
    return sorted(found)


def _choose_account(rows: Sequence[list[str]], columns: list[int], chosen: str, offered: dict[str, str]) -> int:
    """Return the account's column. A choice includes the column's first cell, so it cannot apply to a new paste."""
    by_choice = {f"{n} {rows[0][n]}".strip(): n for n in columns}
    if len(columns) > 1:
        offered.update({choice: ", ".join(row[n] for row in rows[:3]) for choice, n in by_choice.items()})
        if chosen not in by_choice:
            raise InvalidError([Fault("allocations", "more than one column could be the account: choose one")])
    return by_choice.get(chosen, columns[0])


def read_lines(
    text: str,
    total: Decimal | None = None,
    *,
    percent: bool = False,
    names: int = 1,
    chosen: str = "",
    offered: dict[str, str] | None = None,
) -> TypedAllocations:
    """Read lines that each have `names` names and then an amount. `total` is what the amounts should add up to.

    If several columns could be the account, they are added to `offered`, and `chosen` must be one of its keys.
    """
    reading, faults, rows = TypedAllocations(), [], {}
    for number, line in enumerate(text.translate(_SPACES).splitlines(), 1):
        if len(line) > _LONGEST_LINE or not line.replace("\t", "").isprintable():
            faults.append(Fault(f"line {number}", f"must be plain text of at most {_LONGEST_LINE} characters"))
        elif any(cells := _cells(line, names, percent)):
            rows[number] = cells
    heading: list[str] = []
    if rows and _is_heading(rows[min(rows)]):
        heading = rows.pop(min(rows))
        reading.left_out.append(f"the heading “{' '.join(heading)}”")
    if not rows:
        raise InvalidError(faults or [Fault("allocations", "give at least one account")])
    first = min(next(n for n, cell in enumerate(row) if cell) for row in rows.values())
    width = max(first + names + 1, len(heading), *map(len, rows.values()))
    for row in rows.values():
        row += [""] * (width - len(row))
    counted = [row for row in rows.values() if not any(map(_TOTAL.fullmatch, row[first : first + 2]))]
    counted = counted or list(rows.values())
    column = _amount_column(counted, heading, range(first + names, width), percent, total)
    if names == 1:
        listed = [row for row in counted if row[first]] or counted
        columns = _account_columns(listed, heading, first, column)
        first = _choose_account(listed, columns, chosen, {} if offered is None else offered)
        if _are_numbered([row[first] for row in listed]):
            raise InvalidError([Fault("allocations", "the lines seem to be numbered: take the numbers off")])
    named = range(first, first + names)
    for number, row in rows.items():
        given, amount = tuple(row[n].rstrip(":= ") for n in named), amount_in(row[column])
        if "%" in row[column] and not percent:
            faults.append(Fault(f"line {number}", "gives a percentage, and needs the original face"))
        elif reading.lines and (not any(given) or _TOTAL.fullmatch(given[0])) and amount == reading.total:
            reading.left_out.append(f"the total on line {number}")
        elif amount is None or not all(given):
            needs = "a reference, an account and its amount" if names > 1 else "an account and then its amount"
            faults.append(Fault(f"line {number}", f"needs {needs}, such as {'60%' if percent else '600,000'}"))
        elif not amount:
            reading.left_out.append(f"{' '.join(given)}, whose amount is zero")
        else:
            others = (cell for n, cell in enumerate(row) if cell and n != column and n not in named)
            reading.lines.append(AccountLine(given, amount, " · ".join(others)))
    if faults or not reading.lines:
        raise InvalidError(faults or [Fault("allocations", "give at least one account an amount above zero")])
    return reading


def _are_numbered(names: list[str]) -> bool:
    """Return whether the names begin with numbers that count up. A lone one needs a mark: "1. GROWTH"."""
    marked = re.compile(r"#?([0-9]+)[.)]?\s+\S" if names[1:] else r"#?([0-9]+)[.)]\s+\S")
    numbers = [int(found[1]) for name in names if (found := marked.match(name))]
    return bool(numbers) and numbers == list(range(numbers[0], numbers[0] + len(names)))


def _is_heading(cells: list[str]) -> bool:
    said = " ".join(cells).replace("_", " ")
    numbers = any(amount_in(cell) is not None for cell in cells)
    return not numbers and bool(_ACCOUNT_HEADING.search(said) or len(cells) > 1) and bool(_AMOUNT_HEADING.search(said))

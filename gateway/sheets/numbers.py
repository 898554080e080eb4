"""Amounts of money as people write them. The whole column shows which mark is the decimal one."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from gateway.sheets.cells import SCIENTIFIC, Number

DecimalMark = Literal[".", ","]

_CURRENCY = re.compile(r"US\$|USD|\$", re.IGNORECASE)
_SPACING = dict.fromkeys(map(ord, "\u202f\u2009'\u2019"), " ") | {0x2212: "-"}
_NO_MARKS = str.maketrans("", "", "., ")
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(?:[, ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?", re.ASCII),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(?:[. ]\d{3})+)(?:,(\d*))?", re.ASCII),
}


class NumberColumn:
    """Reads the cells of one column. `read` raises ValueError with the reason."""

    def __init__(self, cells: Iterable[str], mark: DecimalMark | None = None, delimiter: str | None = None) -> None:
        self._given = mark
        self._known: dict[str, dict[DecimalMark, Decimal]] = {}
        shown, open_ = set[DecimalMark](), list[str]()
        for cell in {cell for cell in cells if type(cell) is str and not cell.isdecimal()}:
            readings = self._known[cell] = _readings(cell)
            if len(readings) == 1:
                shown |= readings.keys()
            elif len(set(readings.values())) > 1:
                open_.append(cell)
        self._mark = mark or (next(iter(shown)) if len(shown) == 1 else None)
        # Money seldom has three decimals, so a comma parts thousands. But semicolons go with a decimal comma.
        customary = delimiter != ";" or any("$" in cell for cell in open_)
        if customary and not (mark or shown) and all("," in cell for cell in open_):
            self._mark = "."

    def read(self, cell: str) -> Decimal:
        if isinstance(cell, Number):
            return cell.value
        if cell.isdecimal() and len(cell) < 40:
            return Decimal(cell)
        if match := SCIENTIFIC.fullmatch(cell):
            number, decimals = Decimal(cell.replace(",", ".")), match[1] or match[2] or ""
            # 1.23E+06 is how a narrow column shows 1,234,567, and it is saved as shown. 1.00E+06 may be 1,004,000.
            if 0 < len(decimals) < number.adjusted():
                raise ValueError("may have been rounded by a spreadsheet: format the column as a number and save again")
            return number
        readings = self._known.get(cell) or _readings(cell)
        if not readings:
            short = re.fullmatch(r"\$?[\d.,]+ ?(k|m|mm|mn|bn?)", cell, re.IGNORECASE)
            raise ValueError("is abbreviated: write the amount in full" if short else "is not a number")
        if self._mark in readings:
            return readings[self._mark]
        if self._given:
            raise ValueError(f'is not a number when the decimal mark is "{self._given}"')
        if len(values := sorted(set(readings.values()))) > 1:
            either = " or ".join(f"{value.normalize():f}" for value in values)
            raise ValueError(f"is ambiguous: it may be {either}. Set the decimal mark option (--decimal-mark)")
        return values[0]


def _readings(cell: str) -> dict[DecimalMark, Decimal]:
    if len(cell) > 60:
        return {}
    text = _CURRENCY.sub("", cell, 1).translate(_SPACING).strip()
    negative = text.startswith("-") or text.endswith("-") or (text.startswith("(") and text.endswith(")"))
    text = text.strip("()- ") if negative else text.removeprefix("+")
    return {
        mark: Decimal(f"{'-' * negative}0{match[1].translate(_NO_MARKS)}.{match[2] or ''}")
        for mark, form in _FORMS.items()
        if (match := form.fullmatch(text)) and (match[1] or match[2])
    }

"""Reads dates and amounts as people write them. A whole column shows the order of a date, or the decimal mark."""

import calendar
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Literal

from gateway.sheets.cells import SCIENTIFIC, DateOrder, Number
from gateway.sheets.workbook import serial_day

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {name[:size]: number for number, name in enumerate(_NAMES.split(), 1) for size in (3, 4, 9)}
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? *")
_TIME = re.compile(
    r"(?:,? +|t|:(?=\d\d:\d\d:))\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|\bof\b")
_SERIAL = re.compile(r"([3-7]\d{4})(?:[.,]\d+)?", re.ASCII)  # 1982 to 2119
_DASHES = dict.fromkeys(range(0x2010, 0x2016), "-") | {0x202F: " "}
_SAID = {"mdy": "month first", "dmy": "day first"}
DecimalMark = Literal[".", ","]

_CURRENCY = re.compile(r"US\$|USD|\$", re.IGNORECASE)
_SPACING = dict.fromkeys(map(ord, "\u202f\u2009'\u2019"), " ") | {0x2212: "-"}
_NO_MARKS = str.maketrans("", "", "., ")
_FORMS: dict[DecimalMark, re.Pattern[str]] = {
    ".": re.compile(r"(\d*|[1-9]\d{0,2}(?:[, ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?", re.ASCII),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}(?:[. ]\d{3})+)(?:,(\d*))?", re.ASCII),
}


class Dates:
    """Reads one column of dates. `read` raises ValueError, though not for an ambiguous date before `earliest`."""

    def __init__(
        self, cells: Iterable[str], order: DateOrder | None = None, earliest: date = date.min, from_1904: bool = False
    ) -> None:
        self._given, self._earliest, self._from_1904 = order, earliest, from_1904
        readings = map(self._readings, set(cells))
        proved = {name for found in readings if len(found) == 1 for name in found}
        self._order = order or (proved.pop() if len(proved) == 1 else None)

    def read(self, cell: str) -> date:
        readings = self._readings(cell)
        if not readings:
            raise ValueError("is not a date with a day, a month and a year, such as 2027-01-15")
        if self._order in readings:
            return readings[self._order]
        if self._given:
            raise ValueError(f"is not a date when read {_SAID[self._given]}")
        days = sorted(set(readings.values()))
        if len(days) > 1 and days[-1] >= self._earliest:
            either = " or ".join(map(_spoken, days))
            raise ValueError(f"is ambiguous: it may be {either}. Set the date order option (--date-order mdy or dmy)")
        return days[-1]

    def _readings(self, cell: str) -> dict[DateOrder, date]:
        """Return the date that the cell gives when read month first, and day first, where it gives one."""
        if serial := _SERIAL.fullmatch(cell):
            return dict.fromkeys(("mdy", "dmy"), serial_day(int(serial[1]), self._from_1904))
        text = _FILLER.sub("", _TIME.sub("", _WEEKDAY.sub("", cell[:80].lower().translate(_DASHES))))
        if compact := re.fullmatch(r"((?:19|20)\d\d)([01]\d)(\d\d)|(\d\d?)(\d\d)(20\d\d)", text):
            text = " ".join(filter(None, compact.groups()))
        parts = re.findall(r"[0-9]+|[a-z]+", text)
        if len(parts) != 3 or re.search(r"[^-/.,' 0-9a-z]", text):
            return {}
        a, b, c = parts
        triples: dict[DateOrder, tuple[str, str, str]] = {"mdy": (c, a, b), "dmy": (c, b, a)}
        if settled := (a, b, c) if len(a) == 4 and a.isdecimal() else None:
            triples = dict.fromkeys(triples, settled)
        elif a in _MONTHS or b in _MONTHS:
            triples = dict.fromkeys(triples, triples["mdy" if a in _MONTHS else "dmy"])
        found = {}
        for order, (year, month, day) in triples.items():
            with suppress(ValueError, OverflowError):
                if len(year) in (2, 4):
                    found[order] = date(int(year) + 2000 * (len(year) == 2), _MONTHS.get(month) or int(month), int(day))
        return found


def _spoken(day: date) -> str:
    return f"{day.day} {calendar.month_name[day.month]} {day.year}"


class NumberColumn:
    """Reads one column of amounts. `read` raises ValueError with the reason."""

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

"""Checks that one value is written as its format asks. Nothing is repaired: the file itself goes to the repository."""

import re
import tomllib
from collections.abc import Callable
from datetime import date, time
from decimal import Decimal
from functools import cache, partial
from importlib.resources import files

from stdnum import lei

from gateway.sbsdr.rulebook import Element
from gateway.sheets.cells import SCIENTIFIC, Broken, Day

Check = Callable[[str], str | None]  # gives what is wrong

FLAGS = {"Y": "Y", "N": "N", "TRUE": "Y", "FALSE": "N"}
_ISO = tomllib.loads((files(__package__) / "data" / "iso.toml").read_text("utf-8"))
_CURRENCIES, _COUNTRIES = set(_ISO["currencies"].split()), set(_ISO["countries"].split())
_DAY, _TIME = r"(\d{4}-\d\d-\d\d)", r"(\d\d:\d\d:\d\d)"
_ZONE = r"(?:[A-Z]{1,5}|(?:GMT|UTC)?[-+]\d\d:?\d\d)"
_NUMBER = re.compile(r"[-+]?(?=\.?\d)(\d*)(?:\.(\d+))?", re.ASCII)
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|#{2,})")
_LOCAL_DATE = re.compile(r"\d{1,4}[-/. ]\w{1,9}[-/. ]\d{1,4}( \d\d?:\d\d(:\d\d)?( ?[AP]M)?)?|\d\d:\d\d\.\d")
_AS_TEXT = "format the column as text and export it again from its source"


def fault(element: Element, form: str, value: str) -> tuple[str, str] | None:
    """Return the rule that the value breaks and how it does so, or None if the value is sound."""
    if isinstance(value, Broken):
        return "format", "stands in place of a value"
    if _ERROR.fullmatch(value):
        return "format", "is a spreadsheet's error mark, saved in place of the value"
    if SCIENTIFIC.fullmatch(value):
        return "format", f"is in a spreadsheet's scientific notation and may have lost digits: {_AS_TEXT}"
    if element.values:
        # Codes are capitals. The specification itself writes words in more than one case.
        if any(value == code or (not code.isupper() and value.lower() == code.lower()) for code in element.values):
            return None
        return "value", f"is not one of {', '.join(element.values)}" + (element.hint and f": {element.hint}")
    if problem := checker(form)(value):
        return "check-digits" if "check digits" in problem else "format", problem
    if element.positive and Decimal(value) <= 0:
        return "range", "must be above 0"
    if element.minimum is not None and Decimal(value) < element.minimum:
        return "range", f"must be at least {element.minimum}"
    if element.maximum is not None and Decimal(value) > element.maximum:
        return "range", f"must be at most {element.maximum}"
    return None


@cache
def checker(form: str) -> Check:
    if form in _PLAIN:
        return _PLAIN[form]
    sizes = [int(size) for size in re.findall(r"\d+", form)]
    return partial(_SIZED[re.split(r"[(+]", form)[0]], *sizes)


def _text(size: int, value: str) -> str | None:
    return f"has {len(value)} characters; the limit is {size}" if len(value) > size else None


def _alnum(size: int, value: str) -> str | None:
    return _text(size, value) if value.isascii() and value.isalnum() else "may hold only letters and digits"


def _char(size: int, value: str) -> str | None:
    return None if re.fullmatch(f"[A-Z0-9]{{{size}}}", value) else f"is not {size} capital letters or digits"


def _lei(value: str) -> str | None:
    # stdnum forgives lower case, spaces and any length, and a repository does not.
    if not re.fullmatch("[A-Z0-9]{18}[0-9]{2}", value):
        return "is not an LEI: 18 capital letters or digits, then 2 digits"
    return None if lei.is_valid(value) else "is not an LEI: its check digits do not match"


def _after_lei(size: int, value: str) -> str | None:
    if problem := _lei(value[:20]):
        return problem.replace("is not", "does not start with")
    # What follows the LEI in a person's identifier is the reporter's own choice.
    return (_alnum if size <= 32 else _text)(20 + size, value)


def _usi(value: str) -> str | None:
    """Check a USI by the CFTC's USI Data Standard: the issuer's namespace, and then its id of the transaction."""
    if re.fullmatch(r"[A-Z0-9]{10}[A-Z0-9:._|-]{0,31}[A-Z0-9]", value):
        return None
    return "is not a USI: a namespace of 10 capital letters or digits, then 1 to 32 more, with only : . _ | - between"


def _number(digits: int, places: int, value: str) -> str | None:
    match = _NUMBER.fullmatch(value)
    if not match:
        if value.endswith("%"):
            return "is a percentage, as a spreadsheet shows it: write a plain decimal number"
        if re.fullmatch(r"[-+(]?[$\u20ac\xa3]? ?\d[\d.,' \u202f\u2019]*\)?", value):
            return "has a spreadsheet's number formatting: write only digits, a minus sign and a decimal point"
        return "is not a number"
    whole, fraction = match[1], match[2] or ""
    if len(fraction) > places:
        return f"has more than {places} decimal places" if places else "must be a whole number"
    return f"has more than {digits} digits" if len(whole + fraction) > digits else None


def _moment(pattern: str, shape: str, value: str) -> str | None:
    if match := re.fullmatch(pattern, value, re.ASCII):
        try:
            date.fromisoformat(match[1])
            time.fromisoformat(match[2] if match.lastindex == 2 else "00:00")
        except ValueError:
            return "is not a real date or time"
        return None
    if isinstance(value, Day):
        return f"is a spreadsheet's date cell, not text of the form {shape}: {_AS_TEXT}"
    if re.fullmatch(r"[3-7]\d{4}([.,]\d+)?", value):
        return f"is a spreadsheet's serial day number, not {shape}: {_AS_TEXT}"
    if _LOCAL_DATE.fullmatch(value) and not re.fullmatch(_DAY, value):
        return f"is not {shape}. A spreadsheet rewrites dates like this: {_AS_TEXT}"
    if shape.endswith("Z") and re.search(r":\d\d[-+]\d\d:?\d\d$", value):
        return f"has a time zone offset: write the time in UTC, as {shape}"
    return f"is not {shape}"


def _currency(value: str) -> str | None:
    if value == "CNH":
        return "is not an ISO 4217 currency code: report CNY, with a Settlement location"
    return None if value in _CURRENCIES else "is not an ISO 4217 currency code"


_date = partial(_moment, _DAY, "YYYY-MM-DD")
_SIZED: dict[str, Callable[..., str | None]] = {
    "Text": _text,
    "Alnum": _alnum,
    "Char": _char,
    "LEI": _after_lei,
    "Num": _number,
}
_PLAIN: dict[str, Check] = {
    "Text": lambda value: None,
    "LEI": _lei,
    "USI": _usi,
    "Number": partial(_number, 100, 100),
    "Boolean": lambda value: None if value.upper() in ("TRUE", "FALSE") else "is not True or False",
    "Flag": lambda value: None if value.upper() in FLAGS else "is not Y, N, True or False",
    "Date": _date,
    "Date or year": lambda value: None if re.fullmatch("(19|20)[0-9]{2}", value) else _date(value),
    "Timestamp": partial(_moment, f"{_DAY}T{_TIME}Z", "YYYY-MM-DDThh:mm:ssZ"),
    "Zoned timestamp": partial(_moment, rf"{_DAY} {_TIME}\.\d{{1,4}} {_ZONE}", "YYYY-MM-DD hh:mm:ss.ssss ZONE"),
    "Currency": _currency,
    "Currency or pair": lambda value: next(filter(None, map(_currency, value.split("/", 1))), None),
    "Country": lambda value: None if value in _COUNTRIES else "is not a two-letter ISO 3166 country code",
    "Email": lambda value: None if re.fullmatch(r"[^@\s]+@[^@\s.]+(\.[^@\s.]+)+", value) else "is not an email address",
}

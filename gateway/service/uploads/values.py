"""Turns single cells into values that a request may hold. Each reader raises ValueError with the reason."""

import re
from typing import Any

from pydantic import TypeAdapter, ValidationError

from gateway.service.trading.requests import Name32, Rules, faults_of, valid_cusip
from gateway.sheets.cells import SCIENTIFIC, Day, Number

_NAME: TypeAdapter[str] = TypeAdapter(Name32)
_NO_VALUE = re.compile(r"#?N/A|#(REF|VALUE|NAME|NUM|NULL|DIV/0|SPILL)[!?]|#+|-+|NULL|NaN", re.IGNORECASE)
_AS_TEXT = "format the column as Text and enter it again"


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
    """An account or a reference."""
    if isinstance(cell, Day):
        raise ValueError(f"is a name that Excel turned into a date: {_AS_TEXT}")
    if SCIENTIFIC.fullmatch(cell) and ("+" in cell or isinstance(cell, Number)):
        raise ValueError(f"is a name that Excel turned into a number: {_AS_TEXT}")
    if _NO_VALUE.fullmatch(cell):
        raise ValueError("stands for a missing value")
    if len(cell) > 32:
        raise ValueError("is longer than 32 characters")
    return str(validated(_NAME, str(cell)))

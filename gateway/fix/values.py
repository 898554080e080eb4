"""Reads FIX values. One that is empty or malformed counts as absent."""

import re
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

# No exponent, and few enough digits for sums to stay exact.
_NUMBER = re.compile(r"\+?(-?(?:[0-9]{1,15}(?:\.[0-9]{0,20})?|\.[0-9]{1,20}))")
_DATE = re.compile(r"(?:19|2[01])[0-9]{6}")
_TIMESTAMP = re.compile(r"2[01][0-9]{6}-[0-9]{2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]{1,12})?")


@lru_cache(maxsize=4096)
def decimal(value: str | None) -> Decimal | None:
    found = _NUMBER.fullmatch(value.strip()) if value else None
    if not found:
        return None
    number = Decimal(found[1])
    return number if number or "E" not in str(number) else Decimal(0)


@lru_cache(maxsize=4096)
def quantity(value: str | None) -> Decimal | None:
    """Read a face above zero. Whole dollars lose their decimal places, so that equal faces also look alike."""
    number = decimal(value)
    if number is None or number <= 0:
        return None
    return Decimal(int(number)) if number == int(number) else number


@lru_cache(maxsize=1024)
def local_date(value: str | None) -> date | None:
    try:
        return date.fromisoformat(value) if value and _DATE.fullmatch(value) else None
    except ValueError:
        return None


@lru_cache(maxsize=1024)
def timestamp(value: str | None) -> datetime | None:
    try:
        return datetime.fromisoformat(f"{value}Z") if value and _TIMESTAMP.fullmatch(value) else None
    except ValueError:
        return None


def prose(value: str | None, limit: int = 1000) -> str | None:
    """Read free text. FIX names no encoding for it, so it is UTF-8 if it can be, and otherwise Latin-1."""
    if not value or value.isascii():
        return value[:limit] if value else None
    try:
        return value.encode("latin-1").decode()[:limit]
    except UnicodeError:
        return value[:limit]

"""Our identifiers. Each ClOrdID and AllocID begins with its exchange's or order's id, so a report names its owner."""

import re
import secrets
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from hashlib import blake2b
from typing import Literal, NamedTuple

Side = Literal["sell", "buy"]
SELL: Side = "sell"
BUY: Side = "buy"
SIDES = (SELL, BUY)
ORDER_PREFIX = "O"  # of an ordinary order's id. An exchange's is X, or V if it was begun on the screen.
SCREEN_PREFIX, TRADE_PREFIX = "V", "T"
MAX_ATTEMPTS = 999  # cancels, amendments or allocation instructions for one exchange or order

Purpose = Literal["order", "cancel", "instruction", "amendment"]

_DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: nothing that reads as another character
_ERA = datetime(2024, 1, 1, tzinfo=UTC)
_REF = re.compile(rf"([XVO][{_DIGITS}]{{14}})-([SBM])(?:([CJG])([1-9][0-9]{{0,9}}))?")
_SIDE_OF_LETTER: dict[str, Side | None] = {"S": SELL, "B": BUY, "M": None}
_PURPOSE_OF_LETTER: dict[str | None, Purpose] = {None: "order", "C": "cancel", "J": "instruction", "G": "amendment"}
_LETTER = {value: key for key, value in (*_SIDE_OF_LETTER.items(), *_PURPOSE_OF_LETTER.items())}


class Ref(NamedTuple):
    """A ClOrdID(11) or AllocID(70) of ours. No side means both legs, as in a multileg order."""

    parent_id: str
    side: Side | None
    purpose: Purpose = "order"
    attempt: int = 0

    def __str__(self) -> str:
        suffix = f"{_LETTER[self.purpose]}{self.attempt}" if self.attempt else ""
        return f"{self.parent_id}-{_LETTER[self.side]}{suffix}"

    def covers(self, side: Side) -> bool:
        return self.side is None or self.side == side


@lru_cache(maxsize=8192)
def parse_ref(text: str | None) -> Ref | None:
    """The parts of an identifier, or None if it is not ours."""
    found = _REF.fullmatch(text or "")
    if not found:
        return None
    return Ref(found[1], _SIDE_OF_LETTER[found[2]], _PURPOSE_OF_LETTER[found[3]], int(found[4] or 0))


def number_in(name: str, letter: str) -> int:
    """The number in a break's or approval's id, such as B12. Otherwise 0, which nothing has."""
    return int(name[1:]) if re.fullmatch(rf"{letter}[1-9][0-9]{{0,17}}", name) else 0


def base32(number: int, digits: int = 14) -> str:
    return "".join(_DIGITS[number >> shift & 31] for shift in range(5 * digits - 5, -1, -5))


def derived_id(prefix: str, seed: str) -> str:
    """Return an id that depends on the seed alone, so that a restored database gives the same one."""
    return prefix + base32(int.from_bytes(blake2b(seed.encode(), digest_size=9).digest()))


def is_placeholder(identifier: str | None) -> bool:
    """Whether an identifier of the venue's is missing, or looks like NONE or 0, which any trade might have."""
    return not re.search("[1-9]", identifier or "")


def milliseconds(moment: datetime) -> int:
    """Return the time as a number for ids. A thousand times this stays exact as a JSON number until the year 2309."""
    return (moment - _ERA) // timedelta(milliseconds=1)


def serial_at(moment: datetime) -> int:
    """Return a number above every event, journal and action id that any copy of the database gave before this time."""
    return milliseconds(moment) * 1000


def may_predate(name: str, moment: int) -> bool:
    """Whether an exchange, order or trade may have existed at a time in `milliseconds`. A derived id does not say."""
    return name[0] in (SCREEN_PREFIX, TRADE_PREFIX) or name[1:] < base32(moment + 1 << 30)


def new_ids(prefix: str, now: datetime, count: int) -> list[str]:
    """Ids from the time and chance, not from a counter: a restored backup must never reuse a ClOrdID."""
    first = milliseconds(now) << 30 | secrets.randbits(29)
    return [prefix + base32(first + offset) for offset in range(count)]

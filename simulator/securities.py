"""Made-up reference data and money. None of it is Freddie Mac's or Tradeweb's, and the float formula is not public."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from hashlib import sha256
from itertools import accumulate, pairwise
from operator import sub
from typing import NamedTuple
from zlib import crc32

_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_FLOAT_RATE = Decimal("0.0003125")


class Cash(NamedTuple):
    principal: Decimal = Decimal(0)
    accrued_interest: Decimal = Decimal(0)
    commission: Decimal = Decimal(0)  # the two charges are negative for a seller
    fees: Decimal = Decimal(0)

    @property
    def net_money(self) -> Decimal:
        return sum(self, Decimal(0))

    def named(self) -> dict[str, Decimal]:
        return self._asdict() | {"net_money": self.net_money}


class Charge(NamedTuple):
    basis: str
    code: str  # CommType(13) or MiscFeeBasis(891)
    rate: Decimal


COMMISSIONS = {
    "per_unit": Charge("per_unit", "1", Decimal("0.00005")),
    "percent": Charge("percent", "2", Decimal("0.0001")),
    "absolute": Charge("absolute", "3", Decimal(25)),
    "points": Charge("points", "6", Decimal("0.0078125")),
}
FEES = {
    "absolute": Charge("absolute", "0", Decimal("1.5")),
    "per_unit": Charge("per_unit", "1", Decimal("0.00001")),
    "percent": Charge("percent", "2", Decimal("0.00002")),
}


def total(amounts: Iterable[Cash]) -> Cash:
    return Cash(*(sum(column, Decimal(0)) for column in zip(*amounts, strict=True)))


def shared(cash: Cash, faces: Sequence[Decimal]) -> list[Cash]:
    """By face. Rounding the running total, and not each share, makes the shares add up."""
    whole = sum(faces)
    running = [[cents(amount * face / whole) for amount in cash] for face in (Decimal(0), *accumulate(faces))]
    return [Cash(*map(sub, after, before)) for before, after in pairwise(running)]


def synthetic_mirror(cusip: str) -> str:
    """A 55 for a 45, the same every time. The prefix 990 marks it as made up."""
    letters = _ALPHABET.replace("I", "").replace("O", "")
    base = "990" + "".join(letters[byte % len(letters)] for byte in sha256(cusip.encode()).digest()[:5])
    weighted = (_ALPHABET.index(character) * (1 + at % 2) for at, character in enumerate(base))
    return base + str(-sum(value // 10 + value % 10 for value in weighted) % 10)


def coupon(cusip: str) -> Decimal:
    return Decimal("2.5") + Decimal("0.5") * (crc32(cusip.encode()) % 7)


def maturity(cusip: str) -> date:
    seed = crc32(cusip.encode())
    return date(2038 + seed % 11, 1 + seed % 12, 1)


def market_price(cusip: str) -> Decimal:
    return 86 + 3 * coupon(cusip) + Decimal(crc32(cusip.encode()) % 32) / 32


def pool_factor(cusip: str) -> Decimal:
    return Decimal(20_000_000 + crc32(cusip.encode()) % 70_000_000).scaleb(-8)


def current_yield(rate: Decimal, price: Decimal) -> Decimal:
    """In percent."""
    return round(rate * 100 / price, 4)


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def float_compensation(face: Decimal) -> Decimal:
    return cents(face * _FLOAT_RATE)


def accrued_interest(face: Decimal, rate: Decimal, settlement: date) -> Decimal:
    return face * rate * (min(settlement.day, 30) - 1) / 36000

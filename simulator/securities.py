"""Made-up reference data and money. None of it is Freddie Mac's or Tradeweb's, and the float formula is not public."""

from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from hashlib import sha256
from zlib import crc32

_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_FLOAT_RATE = Decimal("0.0003125")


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


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def float_compensation(face: Decimal) -> Decimal:
    return cents(face * _FLOAT_RATE)


def principal(face: Decimal, price: Decimal) -> Decimal:
    return cents(face * price / 100)


def accrued_interest(face: Decimal, rate: Decimal, settlement: date) -> Decimal:
    return cents(face * rate * (min(settlement.day, 30) - 1) / 36000)

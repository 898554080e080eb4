"""Converts a number between the venue's spelling and ours: a unit of quantity, a scale or sign, and 32nds."""

import re
from decimal import Context, Decimal
from typing import NamedTuple

from gateway.fix.values import decimal

# The tags of FIX 4.4's orders and reports that hold a face, a price, and any other amount or rate.
QUANTITIES = frozenset({14, 32, 38, 53, 80, 84, 110, 111, 151, 210, 424, 425, 652, 673, 687, 800, 863})
PRICES = frozenset({6, 31, 44, 153, 366, 637, 669, 799})
AMOUNTS = frozenset({12, 118, 137, 154, 159, 223, 228, 236, 381, 742})

_32NDS = re.compile(r"(-?)([0-9]{1,6})(?:-([0-2][0-9]|3[01])([0-7+]?)|\.0*)?")
_EXACT = Context(prec=100)


class Conversion(NamedTuple):
    scale: Decimal = Decimal(1)
    in_32nds: bool = False

    def read(self, text: str) -> str:
        """Return the venue's value as a decimal. Raises `ValueError` if it cannot be converted.

        Text that is no number comes back as it is, to be judged like any other malformed number.
        """
        number = _from_32nds(text.strip()) if self.in_32nds and text.strip() else decimal(text)
        if number is None:
            return text
        converted = f"{_EXACT.plus(_EXACT.multiply(number, self.scale)):f}"
        if decimal(converted) is None:
            raise ValueError(f"{text!r} times {self.scale:f} has too many digits")
        return converted

    def write(self, text: str) -> str:
        """Return a decimal as the venue spells it. A price in 32nds is rounded to an eighth of one."""
        if (number := decimal(text)) is None:
            return text
        number = _EXACT.plus(number / self.scale)
        if not (self.in_32nds and number):
            return f"{number:f}"
        points, eighths = divmod(round(abs(number) * 256), 256)
        return f"{'-' * (number < 0)}{points}-{eighths // 8:02}{('', 1, 2, 3, '+', 5, 6, 7)[eighths % 8]}"


AS_IT_IS = Conversion()


def _from_32nds(text: str) -> Decimal:
    # A decimal fraction is refused, since 99.16 is also a way to write 99-16.
    if not (found := _32NDS.fullmatch(text)):
        raise ValueError(f"{text[:40]!r} is not a price in 32nds, such as 99-16, 99-16+ or 99-162")
    sign, points, ticks, eighths = found.groups()
    price = int(points) + Decimal(8 * int(ticks or 0) + (4 if eighths == "+" else int(eighths or 0))) / 256
    return -price if sign else price

"""Finds the place and the conversion under which a venue's field gives the wanted value, every time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from decimal import Context, Decimal
from typing import NamedTuple

from gateway.fix.conversions import AS_IT_IS, Conversion
from gateway.fix.places import Place
from gateway.fix.values import decimal
from gateway.service.onboarding.evidence import Fields
from gateway.stp.layout import Cell

_ROUNDING = Decimal("0.0000005")  # half of the last place of the file's prices
_HALF_AN_EIGHTH = Decimal(1) / 512  # of a 32nd, to which an average is rounded
_LARGEST_POWER = 6


class Sample(NamedTuple):
    trade: int  # which trade it is of
    fields: Fields
    wanted: Cell
    rounding: Decimal = Decimal(0)  # by which an amount may differ, where the file has it in shares


class Fit(NamedTuple):
    place: Place
    conversion: Conversion = AS_IT_IS


def number_in(text: str, conversion: Conversion) -> Decimal | None:
    with suppress(ValueError):
        return decimal(conversion.read(text))
    return None


def power_of_ten(ratio: Decimal) -> Decimal | None:
    """Return the power of ten, with the ratio's sign, that is nearest to the ratio."""
    exponent = round(abs(ratio).log10()) if ratio else None
    if exponent is None or abs(exponent) > _LARGEST_POWER:
        return None
    return Decimal(1).scaleb(exponent).copy_sign(ratio)


def holds(fit: Fit, samples: Sequence[Sample], *, may_be_absent: bool = False) -> bool:
    """Whether the field gives the wanted value in every sample. It must be in at least one."""
    found = False
    for _, fields, wanted, rounding in samples:
        text = fields.get(fit.place)
        if text and (not wanted or text.strip("0.")):  # a venue may send zero for what it does not state
            if not _equal(text, fit.conversion, wanted, rounding):
                return False
            found = True
        elif wanted and not may_be_absent:
            return False
    return found


def _equal(text: str, conversion: Conversion, wanted: Cell, rounding: Decimal) -> bool:
    if isinstance(wanted, Decimal | int):
        rounding += _ROUNDING + conversion.in_32nds * _HALF_AN_EIGHTH
        return (number := number_in(text, conversion)) is not None and abs(number - wanted) <= rounding
    if isinstance(wanted, date):
        return text == f"{wanted:%Y%m%d}"
    return str(wanted).lstrip("0") in (text.lstrip("0"), text[2:11].lstrip("0") if text.startswith("US") else None)


def fits_at(place: Place, samples: Sequence[Sample], *, price: bool, own: bool, may_be_absent: bool) -> Iterator[Fit]:
    """Yield each conversion that holds at a place, plainest first.

    Only a value's `own` tag may have a factor other than a power of ten, since many amounts are in proportion to face.
    """
    first = next((sample for sample in samples if sample.wanted and sample.fields.get(place, "").strip("0.")), None)
    conversions = [AS_IT_IS]
    if first and isinstance(first.wanted, Decimal):
        conversions += [Conversion(in_32nds=True)] * price
        if number := decimal(first.fields[place]):
            ratio, varies = first.wanted / number, own and len({sample.wanted for sample in samples}) > 1
            scales = power_of_ten(ratio), Context(prec=4).plus(ratio).normalize() if varies else None
            conversions += [Conversion(scale) for scale in scales if scale]
    for conversion in conversions if first else ():
        if holds(fit := Fit(place, conversion), samples, may_be_absent=may_be_absent):
            yield fit

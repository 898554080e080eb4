"""Spoils one figure of an execution report, so that a client that checks its figures must refuse to book it."""

from collections.abc import Callable
from typing import Any

from simulator import securities
from simulator.book import Item, Leg
from simulator.dialect import Dialect


def contradict(dialect: Dialect, item: Item, leg: Leg, fields: list[tuple[int, object]]) -> list[tuple[int, object]]:
    """Only the last leg is spoiled, which in an exchange is the 55, and only once it has traded."""
    if item.behaviours.contradiction == "none" or leg is not item.legs[-1] or not leg.fills:
        return fields
    other = item.legs[0].cusip if len(item.legs) > 1 else securities.synthetic_mirror(leg.cusip)
    spoilers: dict[str, dict[int, Callable[[Any], object]]] = {
        "float": {dialect.float_compensation_tag: lambda paid: paid * 100},
        "cash": {118: lambda net: net + 1000},
        "avg_px": {6: lambda average: average + 1},
        "price": dict.fromkeys((6, 31, 669, 637), lambda price: -price),
        "cusip": {48: lambda _: other},
        "check_digit": {48: lambda cusip: cusip[:-1] + ("1" if cusip[-1] == "0" else "0")},
    }
    spoil = spoilers.get(item.behaviours.contradiction, {})
    return [(tag, spoil[tag](value) if tag in spoil and value else value) for tag, value in fields]

"""Judges a pair of CUSIPs against the mirror map. Tradeweb does not reject a wrong pair sent over FIX."""

from collections.abc import Collection

from gateway.domain.facts import PairCheck
from gateway.store import mirrors
from gateway.store.database import Tx


class Pairs:
    """The part of the map that concerns one request or file. `Pairs()` stands for no map."""

    def __init__(self, known: dict[str, str] | None = None) -> None:
        self.loaded = known is not None
        self.mirror_of = known or {}
        self.gold_of = {mirror: gold for gold, mirror in self.mirror_of.items()}

    def sell_fault(self, sell: str) -> str | None:
        if not (gold := self.gold_of.get(sell)):
            return None
        return f"{sell} is the 55-day mirror of {gold}, not a 45-day Gold PC: the sides may be swapped"

    def buy_fault(self, sell: str | None, buy: str) -> str | None:
        if sell in self.gold_of:  # sell_fault already reports this
            return None
        if sell and (mirror := self.mirror_of.get(sell)):
            return None if buy == mirror else f"the mirror of {sell} is {mirror}, not {buy}"
        if buy in self.mirror_of:
            return f"{buy} is a 45-day Gold PC, not a 55-day mirror"
        return f"{buy} is the mirror of {self.gold_of[buy]}, not of {sell}" if sell and buy in self.gold_of else None

    def fill_fault(self, sell: str) -> str | None:
        if sell in self.mirror_of or sell in self.gold_of:
            return None
        return "cannot be filled in: " + (
            f"{sell} is not in the mirror map" if self.loaded else "no mirror map is loaded"
        )

    def verdict(self, sell: str) -> PairCheck | None:
        """For a pair without faults."""
        return None if not self.loaded else "verified" if sell in self.mirror_of else "unverified"


def pairs_about(tx: Tx, cusips: Collection[str]) -> Pairs:
    return Pairs(mirrors.about(tx, cusips) if mirrors.loaded(tx) else None)

"""The dossiers that one batch of facts touches. A fact that shares keys with two dossiers makes them one."""

from collections.abc import Callable, Sequence

from gateway.domain.dossier import Dossier
from gateway.domain.facts import Fact


class WorkingSet:
    def __init__(self, next_number: Callable[[str], int]) -> None:
        self._next_number = next_number
        self.dossiers: dict[int, Dossier] = {}
        self.index: dict[str, int] = {}  # key: dossier
        self.new_keys: list[str] = []
        self.created: set[int] = set()
        self.touched: dict[int, None] = {}  # in order
        self.merged: dict[int, int] = {}  # absorbed dossier: the one that took it
        self.absorbed: dict[int, Dossier] = {}

    def current(self, number: int) -> int:
        while number in self.merged:
            number = self.merged[number]
        return number

    def add(self, fact: Fact, keys: Sequence[str]) -> None:
        """File a fact. The stored dossiers of all its keys must already be loaded."""
        known = {self.current(self.index[key]) for key in keys if key in self.index}
        if known:
            number = min(known)
            for other in sorted(known - {number}):
                self.absorbed[other] = self.dossiers.pop(other)
                self.dossiers[number].absorb(self.absorbed[other])
                self.merged[other] = number
                self.touched.pop(other, None)
        else:
            number = self._next_number("dossier")
            self.dossiers[number] = Dossier()
            self.created.add(number)
        self.dossiers[number].facts.append(fact)
        self.touched[number] = None
        for key in keys:
            if key not in self.index:
                self.index[key] = number
                self.new_keys.append(key)

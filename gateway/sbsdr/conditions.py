"""The conditions in the rule data, such as `[Cleared] is N or I and [Spread] is blank`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

# An element's number, and which leg or payment of it, from 1.
Slot = tuple[int, int]

_CLAUSE = re.compile(r"\[(.+)\] is (not )?(.+)")


@dataclass(frozen=True)
class Clause:
    """Holds if any of the slots has one of the values, or any value when none is named. `negated` reverses that."""

    slots: tuple[Slot, ...]
    values: frozenset[str]
    negated: bool


@dataclass(frozen=True)
class Condition:
    text: str
    clauses: tuple[Clause, ...]

    def holds(self, known: Mapping[Slot, frozenset[str]], faulty: set[Slot]) -> bool:
        """Never on the strength of a faulty cell, so that one mistake makes one finding."""
        for clause in self.clauses:
            found = False
            for slot in clause.slots:
                if slot in faulty:
                    return False
                if slot in known and not (clause.values and clause.values.isdisjoint(known[slot])):
                    found = True
            if found == clause.negated:
                return False
        return True


def parse(text: str) -> list[tuple[str, frozenset[str], bool]]:
    """Each clause's element name, values in capitals, and whether it is negated."""
    clauses = []
    for part in [] if text == "always" else re.split(r" and (?=\[)", text):
        match = _CLAUSE.fullmatch(part)
        if not match:
            raise ValueError(f"not a condition: {part}")
        values = [] if match[3] in ("given", "blank") else match[3].upper().split(" OR ")
        clauses.append((match[1], frozenset(values), bool(match[2]) or match[3] == "blank"))
    return clauses


def spoken(text: str) -> str:
    return re.sub(r"[][]", "", text)

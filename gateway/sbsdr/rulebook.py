"""An edition's rules for swap reports, as its file in `data` states them, with their conditions and descriptions."""

import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files

from pydantic import BaseModel, ConfigDict, Field

from gateway.errors import GatewayError

EDITIONS = ("2024", "field-list")
GROUPS = {"leg": 2, "payment": 5}  # how many columns an element of the group may have
REGULATION = "17 CFR 242.900-909"  # all of Regulation SBSR, for an element without a legible reference
# An element's number, and which leg or payment of it, from 1.
Slot = tuple[int, int]

_CLAUSE = re.compile(r"\[(.+)\] is (not )?(.+)")
SCOPE = "Nothing is submitted. A Gold PC exchange is not a swap, and is not reported this way."


class _Data(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Invalid(_Data):
    when: str
    say: str


class Element(_Data):
    """A data element of a report. A condition that names no action applies only to the edition's `full_actions`."""

    number: int
    name: str
    aliases: list[str] = []
    reference: str = ""  # within 17 CFR 242, as far as it is legible
    format: str = "Text"
    format_when: dict[str, str] = {}  # by condition, in place of `format`, for any action
    values: list[str] = []
    minimum: int | None = None
    maximum: int | None = None
    positive: bool = False
    required: list[str] = []  # when any of these conditions holds
    forbidden: list[str] = []
    invalid: list[Invalid] = []  # conditions that look at all legs and payments together
    one_of: list[str] = []  # it equals one of these elements
    not_before: list[str] = []
    not_after: list[str] = []
    many: bool = False  # a cell may hold several values, with semicolons between
    group: str = ""
    rpt_only: bool = False  # a message for public dissemination (RT) does not need it
    assigned: bool = False  # by the repository
    cftc: str = ""
    hint: str = ""  # follows a finding that a value is not among `values`
    unchecked: list[str] = []  # "what: why"

    @property
    def citation(self) -> str:
        return f"17 CFR 242.{self.reference}" if self.reference else REGULATION


class Sequence(_Data):
    leads_to: dict[str, str] = {}  # action to state
    refuses: dict[str, list[str]]  # state to actions
    except_for: dict[str, tuple[str, str]] = {}  # state to the one action and event that it does take


class Edition(_Data):
    name: str
    title: str
    action: str
    event: str = ""
    message: str = ""
    identifiers: list[str]
    full_actions: list[str] = []  # those whose report describes the whole trade; all, if none is named
    unchecked: list[str]
    pairs: dict[str, list[str]] = {}
    rpt_only_pairs: dict[str, list[str]] = {}
    sequence: Sequence
    elements: list[Element] = Field(alias="element")

    @cached_property
    def named(self) -> dict[str, Element]:
        return {name: element for element in self.elements for name in (element.name, *element.aliases)}


@cache
def load(name: str) -> Edition:
    if name not in EDITIONS:
        raise GatewayError(f"there is no edition {name!r}, only {' and '.join(EDITIONS)}")
    text = (files(__package__) / "data" / f"{name}.toml").read_text("utf-8")
    return Edition.model_validate({"name": name, **tomllib.loads(text)})


@dataclass(frozen=True)
class Clause:
    """A clause holds if a slot has one of `values`, or any value when there are none. `negated` reverses that."""

    slots: tuple[Slot, ...]
    values: frozenset[str]
    negated: bool


@dataclass(frozen=True)
class Condition:
    text: str
    clauses: tuple[Clause, ...]

    def holds(self, known: Mapping[Slot, frozenset[str]], faulty: set[Slot]) -> bool:
        """Return whether every clause holds. A faulty cell makes it false, so that one mistake makes one finding."""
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
    """Return each clause's element name, its values in capitals, and whether it is negated."""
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


def element_rules(element: Element) -> list[str]:
    if element.assigned:
        return []
    bounds = {"at least": element.minimum, "at most": element.maximum, "above": 0 if element.positive else None}
    return [
        f"one of {', '.join(element.values)}" if element.values else element.format,
        *(f"{form} when {spoken(when)}" for when, form in element.format_when.items()),
        *(f"{words} {bound}" for words, bound in bounds.items() if bound is not None),
        *("required" if when == "always" else f"required when {spoken(when)}" for when in element.required),
        *(["not required in an RT message"] if element.rpt_only else []),
        *(f"blank when {spoken(when)}" for when in element.forbidden),
        *(rule.say for rule in element.invalid),
        *([f"equals {' or '.join(element.one_of)}"] if element.one_of else []),
        *(f"not before {name}" for name in element.not_before),
        *(f"not after {name}" for name in element.not_after),
        *(["several values may share a cell"] if element.many else []),
        *([f"up to {GROUPS[element.group]} {element.group}s"] if element.group else []),
    ]


def edition_rules(edition: Edition) -> list[str]:
    full, sequence = ", ".join(edition.full_actions), edition.sequence
    lines = [f"A requirement that names no action applies to {full}."] if full else []
    for action, events in edition.pairs.items():
        private = ", ".join(edition.rpt_only_pairs.get(action, ()))
        lines.append(f"{action} takes {', '.join(events) or 'no event type'}{private and f' (not as RT: {private})'}.")
    for state, actions in sequence.refuses.items():
        but = " with ".join(sequence.except_for.get(state, ()))
        lines.append(f"A trade that is {state} refuses {', '.join(actions)}{but and f' (except {but})'}.")
    return lines


def gaps(edition: Edition) -> list[str]:
    """Return a short list of what is not checked: the commonest gaps, and where to read the rest."""
    counts = Counter(gap for element in edition.elements for gap in element.unchecked)
    common = [f"for {count} elements, {gap}" for gap, count in counts.most_common(3)]
    share = f"{sum(bool(element.unchecked) for element in edition.elements)} of {len(edition.elements)}"
    return [
        *edition.unchecked,
        *common,
        f"in all, {share} elements have gaps: see `sbsdr rules --edition {edition.name}`",
    ]

"""The columns that a file may have: one for each element, leg and payment, with its conditions ready to test."""

from dataclasses import dataclass

from gateway.sbsdr.conditions import Clause, Condition, Slot, parse, spoken
from gateway.sbsdr.rulebook import GROUPS, Edition, Element


@dataclass(frozen=True)
class Field:
    element: Element
    slot: Slot
    name: str
    headings: list[str]
    formats: list[tuple[Condition, str]]
    required: list[Condition]
    forbidden: list[Condition]
    invalid: list[tuple[Condition, str]]


def fields_of(edition: Edition) -> list[Field]:
    return [_field(edition, element, copy) for element in edition.elements for _, copy in _slots(element)]


def _slots(element: Element) -> tuple[Slot, ...]:
    return tuple((element.number, copy + 1) for copy in range(GROUPS.get(element.group, 1)))


def _field(edition: Edition, element: Element, copy: int) -> Field:
    suffix = {"leg": f"-Leg {copy}", "payment": f" {copy}"}.get(element.group, "")
    names = [element.name, *element.aliases]
    titles = [*names, *(f"{element.number} {name}" for name in names), str(element.number)]
    headings = [title + end for end in (["", suffix] if copy == 1 else [suffix]) for title in titles]

    def condition(text: str, *, together: bool = False, any_action: bool = False) -> Condition:
        parts, clauses = parse(text), []
        for name, values, negated in parts:
            other = edition.named[name]
            beside = other.group == element.group and not together
            clauses.append(Clause(((other.number, copy),) if beside else _slots(other), values, negated))
        if edition.full_actions and not any_action and all(name != edition.action for name, _, _ in parts):
            clauses.append(Clause(_slots(edition.named[edition.action]), frozenset(edition.full_actions), False))
        return Condition(spoken(text), tuple(clauses))

    def applies(text: str) -> bool:
        """A later leg or payment is optional, so it needs only what its own cells call for."""
        own = (edition.named[name].group == element.group and not negated for name, _, negated in parse(text))
        return copy == 1 or any(own)

    return Field(
        element,
        (element.number, copy),
        headings[0],
        list(dict.fromkeys(headings)),
        formats=[(condition(text, any_action=True), form) for text, form in element.format_when.items()],
        required=[condition(text) for text in element.required if applies(text)],
        forbidden=[condition(text) for text in element.forbidden],
        invalid=[(condition(rule.when, together=True), rule.say) for rule in element.invalid if copy == 1],
    )

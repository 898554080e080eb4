"""Applies an edition's rules to one report after another."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from gateway.sbsdr import formats
from gateway.sbsdr.conditions import Slot
from gateway.sbsdr.fields import Field
from gateway.sbsdr.lifecycle import ActionHistory, pair_fault
from gateway.sbsdr.rulebook import Edition
from gateway.sheets.cells import quoted


class Breach(NamedTuple):
    field: Field
    rule: str
    detail: str


class _Report:
    """A row's cells, sorted into sound and faulty. Blank ones are in neither."""

    def __init__(self) -> None:
        self.text: dict[Slot, str] = {}
        self.known: dict[Slot, frozenset[str]] = {}  # as conditions compare them
        self.faulty: set[Slot] = set()


class RowChecker:
    def __init__(self, edition: Edition, fields: list[Field]) -> None:
        self._edition, self._fields, self._history = edition, fields, ActionHistory(edition.sequence)
        self._by_slot = {field.slot: field for field in fields}
        self._named = {name: self._by_slot[element.number, 1] for name, element in edition.named.items()}
        self._action_at = fields.index(self._named[edition.action])
        self._conditional = [field for field in fields if field.required or field.forbidden or field.invalid]
        self._related = [f for f in fields if f.element.one_of or f.element.not_before or f.element.not_after]
        self._read = lru_cache(50_000, typed=True)(self._read_cell)  # most cells repeat down their column

    def check(self, number: int, cells: list[str]) -> Iterator[Breach]:
        report, action = _Report(), self._named[self._edition.action]
        if not cells[self._action_at]:
            yield Breach(action, "mandatory", "is required; if the row is a total or a remark, remove it")
            return
        yield from self._values(report, cells)
        if action.slot in report.faulty:  # so nothing says what the row needs
            return
        public = self._text(report, self._edition.message) == "RT"
        yield from self._lifecycle(report, number, public)
        yield from self._presence(report, public)
        yield from self._relations(report)

    def _text(self, report: _Report, name: str) -> str:
        return report.text.get(self._named[name].slot, "") if name else ""

    def _read_cell(self, slot: Slot, form: str, cell: str) -> Breach | frozenset[str]:
        field = self._by_slot[slot]
        values = [part.strip() for part in cell.split(";")] if field.element.many and ";" in cell else [cell]
        values = [value for value in values if value] or [cell]
        for value in values:
            if found := formats.fault(field.element, form, value):
                return Breach(field, found[0], f"{quoted(value)} {found[1]}")
        return frozenset(formats.FLAGS[value.upper()] if form == "Flag" else value.upper() for value in values)

    def _values(self, report: _Report, cells: list[str]) -> Iterator[Breach]:
        filled = [(field, cell) for field, cell in zip(self._fields, cells, strict=True) if cell]
        filled.sort(key=lambda pair: bool(pair[0].formats))  # a format may depend on another cell
        for field, cell in filled:
            if field.element.assigned:
                continue
            form = field.element.format
            if field.formats:
                known = report.known | {field.slot: frozenset([cell])}
                form = next((other for when, other in field.formats if when.holds(known, report.faulty)), form)
            result = self._read(field.slot, form, cell)
            if isinstance(result, Breach):
                report.faulty.add(field.slot)
                yield result
            else:
                report.text[field.slot], report.known[field.slot] = cell, result

    def _lifecycle(self, report: _Report, number: int, public: bool) -> Iterator[Breach]:
        edition = self._edition
        action, event = self._text(report, edition.action).upper(), self._text(report, edition.event)
        if event and (problem := pair_fault(edition, action, event, public)):
            report.faulty.add(self._named[edition.event].slot)
            yield Breach(self._named[edition.event], "action-event", problem)
        # A trade's RT message repeats the action of its RPT message, so only the latter tell its history.
        if public or (edition.message and self._named[edition.message].slot in report.faulty):
            return
        identifiers = [text for name in edition.identifiers if (text := self._text(report, name))]
        if problem := self._history.add(number, identifiers, action, event):
            yield Breach(self._named[edition.action], "sequence", problem)

    def _presence(self, report: _Report, public: bool) -> Iterator[Breach]:
        known, faulty = report.known, report.faulty
        for field in self._conditional:
            if field.slot in known:
                for when in field.forbidden:
                    if when.holds(known, faulty):
                        yield Breach(field, "not-allowed", f"must be blank when {when.text}")
            elif field.slot not in faulty and not (public and field.element.rpt_only):
                for when in field.required:
                    if when.holds(known, faulty):
                        if when.text in ("always", f"{self._edition.action} is given"):
                            yield Breach(field, "mandatory", "is required")
                        else:
                            text = when.text.removeprefix(f"{self._edition.action} is given and ")
                            yield Breach(field, "conditional", f"is required when {text}")
                        break
            for when, say in field.invalid:
                if when.holds(known, faulty):
                    yield Breach(field, "conditional", say)

    def _relations(self, report: _Report) -> Iterator[Breach]:
        for field in self._related:
            element, value = field.element, report.text.get(field.slot)
            if not value:
                continue
            others = [self._text(report, name) for name in element.one_of]
            if others and all(others) and value not in others:
                yield Breach(field, "match", f"{quoted(value)} must equal {' or '.join(element.one_of)}")
            for name in element.not_before:
                if _earlier(value, other := self._text(report, name)):
                    yield Breach(field, "date-order", f"{value} is before {name}, {other}")
            for name in element.not_after:
                if _earlier(other := self._text(report, name), value):
                    yield Breach(field, "date-order", f"{value} is after {name}, {other}")


def _earlier(first: str, second: str) -> bool:
    """ISO dates sort as text, over the part that both have. Midnight stands for a time of day that is not known."""
    first = first.removesuffix("T00:00:00Z")
    size = min(len(first), len(second))
    return first[:size] < second[:size]

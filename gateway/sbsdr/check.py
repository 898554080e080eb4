"""Checks a file of swap reports against an edition's rules, one report after another."""

import dataclasses
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from gateway.sbsdr import formats
from gateway.sbsdr.rulebook import GROUPS, Clause, Condition, Edition, Element, Sequence, Slot, parse, spoken
from gateway.sheets.cells import SheetError, quoted
from gateway.sheets.table import Table, TableColumn, read_table

_MAX_NOTES = 200
_FIRST_SEEN = "already reported"
MAX_FINDINGS = 10_000
_OVERFLOW = "the row has more cells than the header, so it was not checked: quote any value that holds the delimiter"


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
        """Return whether a requirement applies. A later leg or payment needs only what its own cells call for."""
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


def _notes_on_columns(table: Table, fields: list[Field]) -> list[str]:
    unknown = [heading for heading in table.ignored if heading not in table.headings.values()]
    unused = {field.name.lower(): field.name for field in fields if field.name not in table.headings}
    notes = []
    for heading in unknown[:_MAX_NOTES]:
        near = get_close_matches(heading[:100].lower(), unused, n=1, cutoff=0.85)
        guess = f" Is it {unused[near[0]]}?" if near else ""
        notes.append(f"Column {quoted(heading)} was not checked: it is unknown, or repeats another.{guess}")
    if len(unknown) > len(table.headings):
        notes.append("Most columns are unknown. The file may follow another edition: see --edition.")
    return notes


def pair_fault(edition: Edition, action: str, event: str, public: bool) -> str | None:
    allowed = edition.pairs[action]
    if event not in allowed:
        return f"{event} cannot go with {action}, which takes {', '.join(allowed) or 'no event type'}"
    if public and event in edition.rpt_only_pairs.get(action, ()):
        return f"{action} with {event} is not disseminated, so it cannot be an RT message"
    return None


class ActionHistory:
    """Checks the order of each trade's actions. A file may start anywhere in a trade, so a first row is not wrong."""

    def __init__(self, sequence: Sequence) -> None:
        self._sequence = sequence
        self._trades: dict[str, tuple[int, str]] = {}  # by identifier: the row that set the state, and the state

    def add(self, row: int, identifiers: list[str], action: str, event: str) -> str | None:
        """Record an action, or return why it is refused. A refused action changes nothing, as at the repository."""
        rules = self._sequence
        earlier = max((self._trades[key] for key in identifiers if key in self._trades), default=None)
        if earlier:
            since, state = earlier
            if action in rules.refuses[state] and rules.except_for.get(state) != (action, event):
                return f"{action} cannot follow row {since}, after which the trade is {state}"
        now = (row, rules.leads_to[action]) if action in rules.leads_to else earlier or (row, _FIRST_SEEN)
        self._trades.update(dict.fromkeys(identifiers, now))
        return None


class Violation(NamedTuple):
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

    def check(self, number: int, cells: list[str]) -> Iterator[Violation]:
        report, action = _Report(), self._named[self._edition.action]
        if not cells[self._action_at]:
            yield Violation(action, "mandatory", "is required; if the row is a total or a remark, remove it")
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

    def _read_cell(self, slot: Slot, form: str, cell: str) -> Violation | frozenset[str]:
        field = self._by_slot[slot]
        values = [part.strip() for part in cell.split(";")] if field.element.many and ";" in cell else [cell]
        values = [value for value in values if value] or [cell]
        for value in values:
            if found := formats.fault(field.element, form, value):
                return Violation(field, found[0], f"{quoted(value)} {found[1]}")
        return frozenset(formats.FLAGS[value.upper()] if form == "Flag" else value.upper() for value in values)

    def _values(self, report: _Report, cells: list[str]) -> Iterator[Violation]:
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
            if isinstance(result, Violation):
                report.faulty.add(field.slot)
                yield result
            else:
                report.text[field.slot], report.known[field.slot] = cell, result

    def _lifecycle(self, report: _Report, number: int, public: bool) -> Iterator[Violation]:
        edition = self._edition
        action, event = self._text(report, edition.action).upper(), self._text(report, edition.event)
        if event and (problem := pair_fault(edition, action, event, public)):
            report.faulty.add(self._named[edition.event].slot)
            yield Violation(self._named[edition.event], "action-event", problem)
        # A trade's RT message repeats the action of its RPT message, so only the latter tell its history.
        if public or (edition.message and self._named[edition.message].slot in report.faulty):
            return
        identifiers = [text for name in edition.identifiers if (text := self._text(report, name))]
        if problem := self._history.add(number, identifiers, action, event):
            yield Violation(self._named[edition.action], "sequence", problem)

    def _presence(self, report: _Report, public: bool) -> Iterator[Violation]:
        known, faulty = report.known, report.faulty
        for field in self._conditional:
            if field.slot in known:
                for when in field.forbidden:
                    if when.holds(known, faulty):
                        yield Violation(field, "not-allowed", f"must be blank when {when.text}")
            elif field.slot not in faulty and not (public and field.element.rpt_only):
                for when in field.required:
                    if when.holds(known, faulty):
                        if when.text in ("always", f"{self._edition.action} is given"):
                            yield Violation(field, "mandatory", "is required")
                        else:
                            text = when.text.removeprefix(f"{self._edition.action} is given and ")
                            yield Violation(field, "conditional", f"is required when {text}")
                        break
            for when, say in field.invalid:
                if when.holds(known, faulty):
                    yield Violation(field, "conditional", say)

    def _relations(self, report: _Report) -> Iterator[Violation]:
        for field in self._related:
            element, value = field.element, report.text.get(field.slot)
            if not value:
                continue
            others = [self._text(report, name) for name in element.one_of]
            if others and all(others) and value not in others:
                yield Violation(field, "match", f"{quoted(value)} must equal {' or '.join(element.one_of)}")
            for name in element.not_before:
                if _earlier(value, other := self._text(report, name)):
                    yield Violation(field, "date-order", f"{value} is before {name}, {other}")
            for name in element.not_after:
                if _earlier(other := self._text(report, name), value):
                    yield Violation(field, "date-order", f"{value} is after {name}, {other}")


def _earlier(first: str, second: str) -> bool:
    """Compare two ISO dates or times over the part that both have. Midnight stands for an unknown time of day."""
    first = first.removesuffix("T00:00:00Z")
    size = min(len(first), len(second))
    return first[:size] < second[:size]


@dataclass(frozen=True)
class Finding:
    """A fault in the file. A finding about the whole file or a whole row has no element."""

    row: int | None
    rule: str
    detail: str
    number: int | None = None
    element: str | None = None
    reference: str | None = None


@dataclass
class Result:
    reports: int = 0  # how many were checked
    findings: list[Finding] = dataclasses.field(default_factory=list)
    notes: list[str] = dataclasses.field(default_factory=list)


def check(data: bytes, edition: Edition, sheet: str | None = None) -> Result:
    fields = fields_of(edition)
    # Only the action's heading is needed to find the header. Any other missing column is a finding.
    columns = [TableColumn(field.name, field.headings[1:], required=field.name == edition.action) for field in fields]
    try:
        table = read_table(data, columns, sheet)
    except SheetError as error:
        return Result(findings=[Finding(error.row, "file", str(error))])
    result, checker = Result(notes=_notes_on_columns(table, fields)), RowChecker(edition, fields)
    lacking, reasons = defaultdict[str, list[int]](list), dict[str, Violation]()
    for row in table.rows:
        if len(result.findings) >= MAX_FINDINGS:
            result.notes.append(f"There are too many findings: row {row.number} and later rows were not checked.")
            break
        result.reports += 1
        if row.overflows:
            result.findings.append(Finding(row.number, "file", _OVERFLOW))
            continue
        for violation in sorted(checker.check(row.number, row.cells), key=lambda found: found.field.slot):
            name = violation.field.name
            if name in table.headings or not violation.detail.startswith("is required"):
                result.findings.append(_finding(row.number, violation))
            else:
                lacking[name].append(row.number)
                reasons.setdefault(name, violation)
    absent = []
    for name, violation in reasons.items():
        first, *later = lacking[name]
        detail = f"has no column, and {violation.detail}: row {first}" + (f" and {len(later):,} more" if later else "")
        absent.append(_finding(table.header_row or 0, Violation(violation.field, "missing-column", detail)))
    result.findings[:0] = absent
    return result


def _finding(row: int, violation: Violation) -> Finding:
    element = violation.field.element
    return Finding(row, violation.rule, violation.detail, element.number, violation.field.name, element.citation)

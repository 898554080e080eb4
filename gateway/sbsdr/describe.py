"""The rules, and the gaps in them, in words."""

from collections import Counter

from gateway.sbsdr.conditions import spoken
from gateway.sbsdr.rulebook import GROUPS, Edition, Element

SCOPE = "Nothing is submitted. A Gold PC exchange is not a swap, and is not reported this way."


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
    """Short enough to end every run: the commonest gaps, and where to read the rest."""
    counts = Counter(gap for element in edition.elements for gap in element.unchecked)
    common = [f"for {count} elements, {gap}" for gap, count in counts.most_common(3)]
    share = f"{sum(bool(element.unchecked) for element in edition.elements)} of {len(edition.elements)}"
    return [
        *edition.unchecked,
        *common,
        f"in all, {share} elements have gaps: see `sbsdr rules --edition {edition.name}`",
    ]

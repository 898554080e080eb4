"""Follows a profile's `layouts`. The rest of the simulator, and the self-test's cases, know only the shipped ones."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from gateway.fix.codec import SESSION_TYPES
from gateway.fix.conversions import AS_IT_IS, Conversion
from gateway.fix.dictionary import Dictionary
from gateway.fix.places import Conversions
from gateway.fix.templates import (
    EntryTemplate,
    FieldTemplate,
    GroupTemplate,
    Members,
    declare,
    overlay,
    read_templates,
    walk,
)
from simulator.dialect import load_profile

Tags = dict[int, Any]  # a group's tag holds a list of its entries
NOT_SENT = "$not_sent"  # stands for a value that the layout has no place for
_ORDERS = ("D", "AB", "E")
_LEGS, _LEG_QTY, _LEG_SWAP_TYPE = 555, 687, 690
_PRICE_TYPE, _QUOTES = 423, (6, 31, 44)  # a yield in these is never in 32nds


class LayoutError(Exception):
    """A message is not as the profile lays it out. The reason is a SessionRejectReason(373)."""

    def __init__(self, reason: int, tag: int, text: str) -> None:
        super().__init__(text)
        self.reason, self.tag = reason, tag


@dataclass
class _Found:
    """What a message, or one of its accounts, legs or orders, was found to say."""

    tags: Tags
    outer: "_Found | None" = None
    values: dict[str, Any] = field(default_factory=dict)  # by source, and a list for each thing that repeats
    conditions: set[str] = field(default_factory=set)
    entries: dict[int, Tags] = field(default_factory=dict)  # by the id of the layout's entry

    def inner(self) -> list["_Found"]:
        return [each for value in self.values.values() if isinstance(value, list) for each in value]

    def get(self, source: str) -> Any:
        """A value may stand further in or out than it does in the shipped layout."""
        if source in self.values:
            return self.values[source]
        given = [each.values[source] for each in self.inner() if source in each.values]
        said = [[it.values for it in value] if isinstance(value, list) else value for value in given]
        if any(each != said[0] for each in said):
            raise LayoutError(99, 0, f"The entries disagree about {source}")
        return given[0] if given else self.outer.values.get(source) if self.outer else None

    def holds(self, condition: str | None) -> bool:
        near = (self, *self.inner(), self.outer or self)
        return condition is None or any(condition in each.conditions for each in near) or bool(self.get(condition))


class Layouts:
    def __init__(self, profile: Mapping[str, Any]) -> None:
        shipped = load_profile()
        profile, table = {**shipped, **profile}, shipped["layouts"]
        try:
            self._own = read_templates(overlay(table, profile["layouts"]), profile)
        except ValueError as error:
            raise ValueError(f"venue profile: layouts.{error}") from None
        self._faces = Conversions(profile["quantity_unit"], {}) if profile["quantity_unit"] != 1 else None
        self._shipped = read_templates(table, profile)
        self._changed = {name: it for name, it in self._own.items() if len(name) <= 2 and it != self._shipped.get(name)}
        self._usual = {(value.path, value) for it in self._shipped.values() for _, value, _ in walk(it)}

    def changes(self, msg_type: str) -> bool:
        return bool(self._faces) or msg_type in self._changed or msg_type == "AB"  # whose legs may have a swap type

    def tags_in(self, msg_type: str, group: int) -> set[int]:
        member = self._own[msg_type].get(group)
        return (
            {tag for entry in member.entries for tag in entry.members} if isinstance(member, GroupTemplate) else set()
        )

    def declare(self, dictionary: Dictionary) -> Dictionary:
        return declare(dictionary, self._changed)

    def session_constants(self) -> dict[str, list[tuple[int, str]]]:
        """The fields that a client's session messages must have, by MsgType."""
        own = {msg_type: self._own["A" if msg_type == "A" else "session"] for msg_type in SESSION_TYPES}
        return {
            msg_type: [(tag, it.text) for tag, it, _ in walk(members) if it.text and not it.if_allowed]
            for msg_type, members in own.items()
        }

    def constants(self) -> Iterator[tuple[int, str]]:
        every = (each for members in self._changed.values() for each in walk(members))
        return ((tag, it.text) for tag, it, _ in every if it.text and (it.path, it) not in self._usual)

    def asked_of_requests(self) -> Iterator[tuple[int, FieldTemplate]]:
        """The fields that take a value from metadata, or require one."""
        every = (each for members in self._changed.values() for each in walk(members))
        return ((tag, it) for tag, it, _ in every if it.required or (it.source or "").startswith("metadata."))

    def as_shipped(self, msg_type: str, tags: Tags, *, strict: bool = False) -> Tags:
        """A client's message with each value in its shipped place too. If `strict`, raises `LayoutError`."""
        if own := self._changed.get(msg_type):
            self._gather(own, tags, found := _Found(tags), msg_type if strict else None)
            carried = {value.source for _, value, _ in walk(own)}
            tags = _put_back(self._shipped[msg_type], own, tags, found, carried)
        legs = tags[_LEGS] if msg_type == "AB" and isinstance(tags.get(_LEGS), list) else []
        if face := next((leg[_LEG_QTY] for leg in legs if _LEG_QTY in leg), None):
            tags = tags | {_LEGS: [{_LEG_QTY: face} | leg if leg.get(_LEG_SWAP_TYPE) == "1" else leg for leg in legs]}
        return converted(tags, self._faces, Conversion.read)

    def _gather(self, members: Members, tags: Tags, found: _Found, checking: str | None) -> None:
        for tag, member in members.items():
            sent = tags.get(tag)
            if isinstance(member, GroupTemplate):
                self._gather_group(tag, member, list(sent) if isinstance(sent, list) else [], found, checking)
                continue
            if sent and member.source:
                found.values.setdefault(member.source, sent)
            if member.when and sent and (member.source or sent == member.text):
                found.conditions.add(member.when)
            if checking and (member.path, member) not in self._usual and not (member.when or member.if_allowed):
                if not sent and (member.text or (member.required and checking in _ORDERS)):
                    raise LayoutError(1, tag, f"Required tag missing: {tag}")
                if not member.source and sent != member.text:
                    raise LayoutError(5, tag, f"Tag {tag} must be {member.text}")

    def _gather_group(
        self, tag: int, group: GroupTemplate, sent: list[Tags], found: _Found, checking: str | None
    ) -> None:
        # Entries are told apart by their constants, so those with the most choose first.
        for entry in sorted(group.entries, key=lambda entry: -len(_constants(entry))):
            alone, wanted = len(group.entries) == 1, _constants(entry).items()
            fits = [each for each in sent if alone or all(each.get(key) == text for key, text in wanted)]
            fits = fits if entry.each else fits[:1]
            for each in fits:
                sent.remove(each)
                if entry.each:
                    found.values.setdefault(entry.each, []).append(_Found(each, found))
                found.entries[id(entry)] = each
                found.conditions.update(filter(None, [entry.when]))
                self._gather(entry.members, each, found.values[entry.each][-1] if entry.each else found, checking)
            if checking and not (fits or entry.each or entry.when):
                own = [it for it in entry.members.values() if isinstance(it, FieldTemplate)]
                fixed = all(it.text and not (it.when or it.if_allowed) for it in own)
                needed = fixed or (checking in _ORDERS and any(it.required for it in own))
                if needed and any((it.path, it) not in self._usual for it in own):
                    raise LayoutError(1, tag, f"The group {tag} lacks its entry {entry.name}")


def converted(
    tags: Tags, conversions: Conversions | None, way: Callable[[Conversion, str], str], groups: tuple[int, ...] = ()
) -> Tags:
    """A message with its numbers read or written. They must be in their shipped places."""
    if not conversions:
        return tags
    found: Tags = {}
    for tag, value in tags.items():
        conversion = conversions.of(groups, tag, tags.get)
        if isinstance(value, list):
            found[tag] = [converted(entry, conversions, way, (*groups, tag)) for entry in value]
        elif conversion == AS_IT_IS or (conversion.in_32nds and tag in _QUOTES and tags.get(_PRICE_TYPE) == "9"):
            found[tag] = value
        else:
            found[tag] = way(conversion, value)
    return found


def _constants(entry: EntryTemplate) -> dict[int, str | None]:
    fields = ((tag, it) for tag, it in entry.members.items() if isinstance(it, FieldTemplate))
    return {tag: it.text for tag, it in fields if not (it.source or it.when or it.if_allowed)}


def _put_back(shipped: Members, own: Members, tags: Tags, found: _Found, carried: set[str | None]) -> Tags:
    tags = dict(tags)
    for tag, member in shipped.items():
        if member == own.get(tag):
            continue
        value: object
        if isinstance(member, GroupTemplate):
            value = list(_entries(member, own.get(tag), found, carried))
        elif member.source:
            value = found.get(member.source) if member.source in carried else NOT_SENT
        else:
            value = found.holds(member.when) and member.text
        tags.pop(tag, None)
        tags |= {tag: value} if value else {}
    return tags


def _entries(shipped: GroupTemplate, own: object, found: _Found, carried: set[str | None]) -> Iterator[Tags]:
    twins = {entry.name: entry for entry in own.entries} if isinstance(own, GroupTemplate) else {}
    for entry in shipped.entries:
        twin = twins.get(entry.name)
        members = twin.members if twin else {}
        if entry.each:
            for each in found.get(entry.each) or ():
                yield _put_back(entry.members, members, each.tags if twin else {}, each, carried)
        elif twin:
            if (sent := found.entries.get(id(twin))) is not None:
                yield _put_back(entry.members, members, sent, found, carried)
        elif found.holds(entry.when):
            sources = [value.source for _, value, _ in walk(entry.members) if value.source]
            if not sources or any(source not in carried or found.get(source) for source in sources):
                yield _put_back(entry.members, {}, {}, found, carried)

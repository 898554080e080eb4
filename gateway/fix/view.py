"""A message decoded for people: names, the meanings of values, and nested groups."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from gateway.fix.codec import UnparseableError, mask_secrets, peek, split
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.message import Block, Level, arrange, layout_of, walk
from gateway.fix.tags import Tag


@dataclass(slots=True)
class DecodedField:
    tag: int
    name: str | None
    value: str
    meaning: str | None
    entries: list[list["DecodedField"]] = field(default_factory=list)


@dataclass(slots=True)
class Decoded:
    name: str
    fields: list[DecodedField]
    problem: str | None = None


def message_name(dictionary: Dictionary, msg_type: str) -> str:
    layout = dictionary.layout(msg_type)
    return layout.name if layout else f"MsgType {msg_type}"


def decode(dictionary: Dictionary, raw: bytes) -> Decoded:
    msg_type = peek(b"\x01" + raw, Tag.MsgType) or ""
    name = message_name(dictionary, msg_type)
    try:
        fields = split(mask_secrets(raw))
    except UnparseableError as error:
        return Decoded(name, [], str(error))

    def decoded(block: Block) -> list[DecodedField]:
        return [_named(dictionary, *fields[at], [decoded(it) for it in entries]) for at, entries in walk(block)]

    body = arrange(_level(dictionary, msg_type), fields)
    # A group that this message does not list is laid out as other messages have it, unless that cuts an entry short.
    if unlisted := _unlisted(dictionary, msg_type).intersection(tag for tag, _ in fields):
        other = arrange(_level(dictionary, msg_type, unlisted), fields)
        body = other if _faults(other) <= _faults(body) else body
    return Decoded(name, decoded(body))


def _faults(block: Block) -> int:
    return sum(bool(group.fault) + sum(map(_faults, group.entries)) for group in block.groups)


@lru_cache(maxsize=64)
def _unlisted(dictionary: Dictionary, msg_type: str) -> frozenset[int]:
    return frozenset(dictionary.body_groups.keys() - (dictionary.layout(msg_type) or Layout("")).every_tag())


@lru_cache(maxsize=64)
def _level(dictionary: Dictionary, msg_type: str, unlisted: frozenset[int] = frozenset()) -> Level:
    others = Layout("", dict.fromkeys(unlisted, False), {tag: dictionary.body_groups[tag] for tag in unlisted})
    # The header's hops are shown as plain fields.
    return Level([dictionary.layout(msg_type) or Layout(""), others, layout_of(dictionary.envelope.tags)])


def _named(dictionary: Dictionary, tag: int, value: str, entries: list[list[DecodedField]]) -> DecodedField:
    definition = dictionary.fields.get(tag)
    meaning = definition.values.get(value, "").replace("_", " ").capitalize() if definition else ""
    return DecodedField(tag, definition.name if definition else None, value, meaning or None, entries)


def indented(fields: list[DecodedField], depth: int = 0) -> Iterator[tuple[int, bool, DecodedField]]:
    """Yield each field with its depth, and whether it starts a group's entry."""
    for number, decoded in enumerate(fields):
        yield depth, depth > 0 and number == 0, decoded
        for entry in decoded.entries:
            yield from indented(entry, depth + 1)

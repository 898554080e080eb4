"""A message decoded for people: names, the meanings of values, and nested groups."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from gateway.fix.codec import Field, UnparseableError, mask_secrets, peek, split
from gateway.fix.dictionary import Dictionary, Layout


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
    msg_type = peek(b"\x01" + raw, 35) or ""
    name = message_name(dictionary, msg_type)
    try:
        fields = deque(split(mask_secrets(raw)))
    except UnparseableError as error:
        return Decoded(name, [], str(error))
    layout, decoded = dictionary.layout(msg_type) or Layout(name), []
    while fields:
        decoded.append(_take(dictionary, fields, layout, layout.tags.keys() | dictionary.envelope.tags.keys()))
    return Decoded(name, decoded)


def _take(dictionary: Dictionary, fields: deque[Field], layout: Layout, outside: set[int]) -> DecodedField:
    """The next field, with its entries if it starts a group. A tag that no outer level knows stays in its entry."""
    tag, value = fields.popleft()
    definition = dictionary.fields.get(tag)
    meaning = definition.values.get(value, "").replace("_", " ").capitalize() if definition else ""
    taken = DecodedField(tag, definition.name if definition else None, value, meaning or None)
    if (group := layout.groups.get(tag)) and fields and fields[0][0] in group.tags:
        first, inside = fields[0][0], outside | group.tags.keys()
        while fields and (fields[0][0] in group.tags or fields[0][0] not in outside):
            if fields[0][0] == first:
                taken.entries.append([])
            taken.entries[-1].append(_take(dictionary, fields, group, inside))
    return taken


def indented(fields: list[DecodedField], depth: int = 0) -> Iterator[tuple[int, bool, DecodedField]]:
    """Each field with its depth, and whether it starts an entry."""
    for number, decoded in enumerate(fields):
        yield depth, depth > 0 and number == 0, decoded
        for entry in decoded.entries:
            yield from indented(entry, depth + 1)

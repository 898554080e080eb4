"""Compiles a message's layout against the dictionary, once, and then writes messages from values."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gateway.errors import ConfigurationError
from gateway.fix.codec import SOH
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.templates import FieldTemplate, Members

Values = Mapping[str, Any]  # text by source, and a list of further values for each thing that repeats


class _Field(NamedTuple):
    prefix: str
    source: str | None
    text: str | None
    when: str | None
    entries: tuple["_Entry", ...]


class _Entry(NamedTuple):
    each: str | None
    when: str | None
    fields: tuple[_Field, ...]


class Writer:
    """Fields go in QuickFIX's order: header, then body, each by tag number, and a group as the dictionary has it."""

    def __init__(self, msg_type: str, members: Members, dictionary: Dictionary) -> None:
        if (layout := dictionary.layout(msg_type)) is None:
            raise ConfigurationError(f"the dictionary has no message of MsgType(35) {msg_type}")
        self._dictionary, header = dictionary, dictionary.envelope
        self._fields = (
            *self._compile(members, sorted(members.keys() & header.tags.keys()), header),
            *self._compile(members, sorted(members.keys() - header.tags.keys()), layout),
        )

    def write(self, values: Values) -> str:
        return "".join(_write(self._fields, values))

    def _compile(self, members: Members, order: list[int], layout: Layout) -> tuple[_Field, ...]:
        fields = []
        for tag in order:
            member = members[tag]
            if isinstance(member, FieldTemplate):
                if tag in layout.groups and member.path:
                    fault = f"{self._dictionary.label(tag)} is a group in the dictionary, so it needs named entries"
                    raise ConfigurationError(f"in the venue profile, layouts.{'.'.join(member.path)}: {fault}")
                if not member.if_allowed or allows(self._dictionary, layout, tag, member):
                    fields.append(_Field(f"{tag}=", member.source, member.text, member.when, ()))
            elif group := layout.groups.get(tag):
                compiled = (
                    _Entry(
                        it.each, it.when, self._compile(it.members, [t for t in group.tags if t in it.members], group)
                    )
                    for it in member.entries
                )
                if entries := tuple(entry for entry in compiled if entry.fields):
                    fields.append(_Field(f"{tag}=", None, None, None, entries))
        return tuple(fields)


def allows(dictionary: Dictionary, layout: Layout, tag: int, value: FieldTemplate) -> bool:
    if tag not in layout.tags:
        return False
    listed = dictionary.fields[tag].values
    return bool(value.source) or not listed or value.text in listed


def _write(fields: tuple[_Field, ...], values: Values) -> list[str]:
    get, written = values.get, []
    for prefix, source, text, when, entries in fields:
        if entries:
            found = []
            for each, condition, members in entries:
                for own in [{**values, **item} for item in values[each]] if each else (values,):
                    if condition is None or own.get(condition):
                        entry = _write(members, own)
                        # Only its first field marks where an entry begins, so one without it is left out.
                        if entry and entry[0].startswith(members[0].prefix):
                            found.append("".join(entry))
            if found:
                written.append(f"{prefix}{len(found)}{SOH}{''.join(found)}")
        elif (when is None or get(when)) and (value := (source and get(source)) or text):
            if SOH in value:
                raise ValueError(f"tag {prefix[:-1]} cannot carry the value {value!r}")
            written.append(f"{prefix}{value}{SOH}")
    return written

"""Reads a profile's `layouts` table: the fields and groups of each message, and where each value comes from.

This is the grammar only. What a source means is for whoever writes or reads the message.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from gateway.fix.codec import DATA_TAG_OF_LENGTH
from gateway.fix.dictionary import Dictionary, Layout

Path = tuple[str, ...]  # the keys that lead to something in the table
Table = Mapping[str, Any]

# The session writes these.
SESSION_TAGS = frozenset({8, 9, 10, 34, 35, 43, 49, 52, 56, 97, 122})
MOST_DEPTH = 5  # of groups within groups

_DATA = frozenset({*DATA_TAG_OF_LENGTH, *DATA_TAG_OF_LENGTH.values()})
_FIELD_KEYS = ("from", "value", "default", "when", "required", "if_allowed")
_TEXT = re.compile(r"[ -~]{1,128}")
_PARTIES = "profile.extra_parties"


class TableError(ValueError):
    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(f"{'.'.join(path)}: {fault}")


@dataclass(frozen=True)
class FieldTemplate:
    """One field of a layout. Its `text` is a constant if it has no source, and otherwise the default."""

    source: str | None = None
    text: str | None = None
    when: str | None = None
    required: bool = False
    if_allowed: bool = False
    header: bool = False
    path: Path = field(default=(), compare=False)
    setting: str | None = field(default=None, compare=False)  # the profile entry that gave the constant
    tag_setting: str | None = field(default=None, compare=False)  # the one that gave the tag


@dataclass(frozen=True)
class EntryTemplate:
    """One entry of a group, or with `each`, one for each account, leg or order."""

    name: str
    members: "Members"
    each: str | None = None
    when: str | None = None
    path: Path = field(default=(), compare=False)


@dataclass(frozen=True)
class GroupTemplate:
    entries: tuple[EntryTemplate, ...]
    path: Path = field(default=(), compare=False)


Members = dict[int, FieldTemplate | GroupTemplate]


def overlay(base: Table, own: Table) -> dict[str, Any]:
    """Lay `own` over `base`, key by key. A field is replaced whole, and `false` is kept, to take a field away."""
    merged = dict(base)
    for key, value in ((str(key), value) for key, value in own.items()):
        under = merged.get(key)
        if key == "use" and isinstance(under, list) and isinstance(value, list):
            merged[key] = under + [part for part in value if part not in under]
        elif isinstance(value, Mapping):
            merged[key] = overlay(under if _has_parts(under) and _has_parts(value) else {}, value)  # type: ignore[arg-type]
        else:
            merged[key] = value
    return merged


def _has_parts(value: object) -> bool:
    return isinstance(value, Mapping) and not ("from" in value or "value" in value)


def tag_number(written: object, profile: Table) -> int | None:
    """Return the tag that is written as a number or as the name of a profile entry, or None if it is neither."""
    if isinstance(written, str) and written.endswith("_tag"):
        written = profile.get(written)
    return int(str(written)) if re.fullmatch(r"[1-9][0-9]{0,8}", str(written)) else None


def constant(written: object, path: Path) -> str:
    if type(written) not in (str, int) or not _TEXT.fullmatch(str(written)):
        raise TableError(path, "a value must be text in quotes, of 1 to 128 printable ASCII characters")
    return str(written)


def read_templates(table: Table, profile: Table) -> dict[str, Members]:
    """Return the template of every message and every shared part, by name. Raises `TableError`."""
    reader = _Reader(table, profile)
    # Parts come first, so that a fault in one is named by the part, and not by a message that uses it.
    names = sorted(table, key=lambda name: len(name) <= 2)
    return {name: reader.members(reader.expand(table[name], (name,), (name,)), (name,), 0) for name in names}


def parts_used(table: Table) -> set[str]:
    inner = (parts_used(value) for value in table.values() if isinstance(value, Mapping))
    return set(table.get("use", ())).union(*inner)


def walk(
    members: Members, around: tuple[EntryTemplate, ...] = ()
) -> Iterator[tuple[int, FieldTemplate, tuple[EntryTemplate, ...]]]:
    """Yield each field of a template, with its tag and the group entries that it is in."""
    for tag, member in members.items():
        if isinstance(member, FieldTemplate):
            yield tag, member, around
        else:
            for entry in member.entries:
                yield from walk(entry.members, (*around, entry))


def declare(dictionary: Dictionary, templates: Mapping[str, Members]) -> Dictionary:
    """Return the dictionary with each field that these messages send added to it."""
    header = [tag for members in templates.values() for tag, it, _ in walk(members) if it.header and not it.if_allowed]
    envelope = {*dictionary.envelope.tags, *header}
    bodies = {name: {tag: it for tag, it in its.items() if tag not in envelope} for name, its in templates.items()}
    return dictionary.with_layouts({name: _layout([body]) for name, body in bodies.items()}, header)


def _layout(entries: list[Members]) -> Layout:
    layout, groups = Layout(""), dict[int, list[Members]]()
    for tag, member in (pair for members in entries for pair in members.items()):
        if isinstance(member, GroupTemplate):
            groups.setdefault(tag, []).extend(entry.members for entry in member.entries)
        if isinstance(member, GroupTemplate) or not member.if_allowed:
            layout.tags[tag] = False
    for tag, inner in groups.items():
        if (group := _layout(inner)).tags:
            layout.groups[tag] = group
        else:
            del layout.tags[tag]
    return layout


class _Reader:
    def __init__(self, table: Table, profile: Table) -> None:
        self._table, self._profile = table, profile
        self._tag_settings = {tag_number(name, profile): name for name in profile if name.endswith("_tag")}

    def expand(self, table: object, path: Path, using: Path) -> dict[str, Any]:
        """Return the table of a message or an entry, laid over the shared parts that it uses."""
        if not isinstance(table, Mapping):
            raise TableError(path, "must be a table of tags")
        merged: dict[str, Any] = {}
        if not isinstance(parts := table.get("use", []), list):
            raise TableError((*path, "use"), 'must be a list of parts, such as ["trader"]')
        for part in parts:
            if not isinstance(part, str) or part not in self._table:
                raise TableError((*path, "use"), f"there is no part named {part}")
            if part in using:
                raise TableError((*path, "use"), f"{part} would use itself")
            merged = overlay(merged, self.expand(self._table[part], (part,), (*using, part)))
        return overlay(merged, {str(tag_number(k, self._profile) or k): v for k, v in table.items() if k != "use"})

    def members(self, table: Table, path: Path, depth: int, party: Table | None = None) -> Members:
        members: Members = {}
        fields = [(key, value, (*path, key)) for key, value in table.items() if key != "header"]
        if not isinstance(header := table.get("header", {}), Mapping):
            raise TableError((*path, "header"), "must be a table of tags")
        if header and depth:
            raise TableError((*path, "header"), "an entry of a group has no header")
        for key, value, place in (*fields, *((key, value, (*path, "header", key)) for key, value in header.items())):
            if (tag := tag_number(key, self._profile)) is None:
                raise TableError(place, "is not a tag's number, nor a profile entry that holds one")
            if value is False:
                continue
            if tag in SESSION_TAGS or tag in _DATA:
                raise TableError(place, "is set by the session" if tag in SESSION_TAGS else "cannot be a data field")
            if tag in members:
                raise TableError(place, "is in both the header and the body")
            in_header = len(place) > len(path) + 1
            if _has_parts(value) and not (in_header or value.keys() & _FIELD_KEYS):
                if (group := self._group(value, place, depth + 1)).entries:
                    members[tag] = group
            else:
                members[tag] = self._value(tag, value, place, in_header, party)
        return members

    def _group(self, table: Table, path: Path, depth: int) -> GroupTemplate:
        if depth > MOST_DEPTH:
            raise TableError(path, f"groups may be nested at most {MOST_DEPTH} deep")
        entries = []
        for name, written in table.items():
            place = (*path, name)
            if written is False:
                continue
            if name.isdecimal() or not _has_parts(written):
                raise TableError(place, f'a group has named entries, such as {path[-1]}.first = {{ TAG = "TEXT" }}')
            fields = self.expand(written, place, ())
            each, when = (_name(fields.pop(key, None), (*place, key)) for key in ("each", "when"))
            if each == _PARTIES:
                for at, party in enumerate(self._profile["extra_parties"], 1):
                    entries.append(
                        EntryTemplate(f"{name} {at}", self.members(fields, place, depth, party), None, when, place)
                    )
            elif members := self.members(fields, place, depth):
                entries.append(EntryTemplate(name, members, each, when, place))
        return GroupTemplate(tuple(entries), path)

    def _value(self, tag: int, written: object, path: Path, header: bool, party: Table | None) -> FieldTemplate:
        spec: Table = written if isinstance(written, Mapping) else {"value": written}
        if unknown := [key for key in spec if key not in _FIELD_KEYS]:
            raise TableError(path, f"{unknown[0]} is not one of {', '.join(_FIELD_KEYS)}")
        if ("from" in spec) == ("value" in spec):
            raise TableError(path, "needs either `from` or `value`")
        source, when = (_name(spec.get(key), (*path, key)) for key in ("from", "when"))
        required, if_allowed = (spec.get(key, False) for key in ("required", "if_allowed"))
        if type(required) is not bool or type(if_allowed) is not bool:
            raise TableError(path, "`required` and `if_allowed` are true or false")
        if "default" in spec and (required or not source):
            raise TableError(path, "`default` goes with `from`, and not with `required`")
        text, setting = spec.get("value", spec.get("default")), None
        if source and source.startswith(("profile.", "party.")):
            root, *names = source.split(".")
            text = self._profile if root == "profile" else party
            for name in names:
                text = text.get(name) if isinstance(text, Mapping) else None
            if type(text) not in (str, int):
                raise TableError(path, f"{source} names no text in the profile")
            source, setting = None, ".".join(names) if root == "profile" else "extra_parties"
        text = None if text is None and source else constant(text, path)
        return FieldTemplate(
            source, text, when, required, if_allowed, header, path, setting, self._tag_settings.get(tag)
        )


def _name(written: object, path: Path) -> str | None:
    if written is None or (isinstance(written, str) and written):
        return written
    raise TableError(path, "must be a name in quotes")

"""Parses a message into its body and its repeating groups, by the dictionary's layout.

A venue may put fields where the dictionary does not, so an entry ends by these rules. Every entry but the last runs
to the next one. The last keeps its group's members, unknown tags, and tags that the entry before it had, and ends at
any other tag that an outer level knows. What stays unclear raises `UnreadableError`, but only if it is asked for.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, cast

from gateway.fix.codec import DATA_TAG_OF_LENGTH, SOH, Field, split, whole_number
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.tags import label

_ALL_BUT_SEPARATORS = bytes(byte for byte in range(256) if byte not in b"=\x01")
_NEEDS_CARE = frozenset({None, *DATA_TAG_OF_LENGTH})
_MOST_SHAPES, _LONGEST_SHAPE = 500, 500  # runs of tags that are remembered, and the fields in one
_TWICE = "comes twice in one place"
_UNKNOWN_GROUP = "may belong to a group that neither the dictionary nor the venue profile has"
_ASTRAY = "stands among the fields of a group that it does not belong to"


class UnreadableError(ValueError):
    """A value that is needed is missing, malformed or ambiguous."""


class Block:
    """A message's body, or one entry of a group. It holds its own fields only, never those of a group inside it.

    `get(tag)` gives a value or None, and raises `UnreadableError` if the tag is repeated or its place is unclear.
    """

    __slots__ = ("_unclear", "_values", "end", "get", "groups", "start")

    def __init__(
        self, start: int, end: int, values: dict[int, str], groups: Sequence["Group"], unclear: Mapping[int, str]
    ) -> None:
        self.start, self.end = start, end  # among the message's fields
        self.groups, self._values, self._unclear = groups, values, unclear
        self.get: Callable[[int], str | None] = self._checked if unclear else values.get

    def __contains__(self, tag: int) -> bool:
        return tag in self._values

    def first(self, tag: int) -> str | None:
        """Return a tag's first value, and never raise. Use it only for a value that decides nothing, such as text."""
        return self._values.get(tag)

    def entries(self, count_tag: int) -> Sequence["Block"]:
        """Return a group's entries. Raises `UnreadableError` if they cannot be told apart for sure."""
        if self.get(count_tag) is not None:
            for group in self.groups:
                if group.tag == count_tag:
                    if group.fault:
                        raise UnreadableError(f"{label(count_tag)} {group.fault}")
                    return group.entries
        return ()

    def entries_as_found(self, count_tag: int) -> list["Block"]:
        """Return a group's entries even if its count is wrong. Use it only for values that decide nothing."""
        return [entry for group in self.groups if group.tag == count_tag for entry in group.entries]

    def changed(self, values: Mapping[int, str | UnreadableError | None], groups: Sequence["Group"] = ()) -> "Block":
        """Return a copy with other values and groups. None takes a tag away, and an error makes it unclear."""
        own = {tag: value for tag, value in {**self._values, **values}.items() if isinstance(value, str)}
        unclear = {tag: why for tag, why in self._unclear.items() if tag not in values}
        unclear |= {tag: f"is unclear: {it}" for tag, it in values.items() if isinstance(it, UnreadableError)}
        kept = [group for group in self.groups if group.tag not in values]
        return Block(self.start, self.end, own, [*kept, *groups], unclear)

    def rewritten(self, change: "Change", path: tuple[int, ...] = ()) -> "Block":
        """Return a copy in which this block, and each entry at any depth, has the values that `change` gives it."""
        groups = [
            Group(it.tag, it.at, [entry.rewritten(change, (*path, it.tag)) for entry in it.entries], it.fault)
            for it in self.groups
        ]
        return Block(self.start, self.end, self._values, groups, self._unclear).changed(change(path, self))

    def clear_values(self) -> dict[int, str]:
        """Return the values that `get` would give without raising."""
        return {tag: value for tag, value in self._values.items() if tag not in self._unclear}

    def joined(self, entry: "Block") -> "Block":
        """Return a copy that also has the fields and groups of one entry, in place of any of its own."""
        unclear = {tag: why for tag, why in self._unclear.items() if tag not in entry} | {**entry._unclear}
        return Block(self.start, self.end, self._values | entry._values, [*entry.groups, *self.groups], unclear)

    def _checked(self, tag: int) -> str | None:
        if tag in self._unclear:
            raise UnreadableError(f"{label(-tag if tag < 0 else tag)} {self._unclear[tag]}")
        return self._values.get(tag)


# From the count tags of the groups around a block, and the block, to the values for `Block.changed`.
Change = Callable[[tuple[int, ...], Block], Mapping[int, str | UnreadableError | None]]


@dataclass(slots=True)
class Group:
    tag: int
    at: int  # where its count is among the message's fields
    entries: list[Block]
    fault: str | None = None


class Level:
    """The tags that may stand in a message's body or in a group's entry, by any of several layouts."""

    def __init__(self, layouts: Sequence[Layout], outer: "Level | None" = None) -> None:
        tags = [tag for layout in layouts for tag in layout.tags]
        counts = {tag for layout in layouts for tag in layout.groups}
        self.first = tags[0] if tags else None
        self.members = frozenset(tags)
        self.counts = frozenset(counts)
        self.outside: frozenset[int] = outer.outside | outer.members if outer else frozenset()
        self.other_counts: frozenset[int] = (outer.other_counts | outer.counts) - counts if outer else frozenset()
        self.groups = {tag: Level([it.groups[tag] for it in layouts if tag in it.groups], self) for tag in counts}
        self.every_count: frozenset[int] = self.counts.union(*(inner.every_count for inner in self.groups.values()))


def layout_of(tags: Iterable[int], groups: Mapping[int, Iterable[int]] | None = None) -> Layout:
    """Make a layout from tags and groups. Each group's members begin with its first field."""
    inner = {count: layout_of(members) for count, members in (groups or {}).items()}
    return Layout("", dict.fromkeys((*tags, *inner), False), inner)


class Parser:
    """Parses messages by a dictionary, with `additions` such as a profile's tags laid over it by MsgType."""

    def __init__(self, dictionary: Dictionary, additions: Mapping[str, Layout] | None = None) -> None:
        self._dictionary, self._additions = dictionary, additions or {}
        self._levels: dict[str, Level] = {}
        self._shapes: dict[tuple[str, ...], _Shapes] = {}  # by the MsgType and the run of tags

    def level(self, msg_type: str) -> Level:
        if (level := self._levels.get(msg_type)) is None:
            layouts = [it for it in (self._dictionary.layout(msg_type), self._additions.get(msg_type)) if it]
            level = Level([*layouts, self._dictionary.envelope])
            if layouts:
                self._levels[msg_type] = level
        return level

    def parse(self, msg_type: str, raw: bytes) -> Block:
        """Return a message's body, with NUL replaced so that any database can store it. Raises `UnparseableError`."""
        names, values = _tags_and_values(raw)
        if (shapes := self._shapes.get(key := (msg_type, *names))) is None:
            tags = list(map(_tag_number, names))
            if not _NEEDS_CARE.isdisjoint(tags) or not tags:
                fields = [(tag, value.replace("\x00", "\N{REPLACEMENT CHARACTER}")) for tag, value in split(raw)]
                return arrange(self.level(msg_type), fields)
            shapes = _Shapes(self.level(msg_type), cast(list[int], tags))
            if len(self._shapes) >= _MOST_SHAPES:
                self._shapes.clear()
            if len(tags) <= _LONGEST_SHAPE:
                self._shapes[key] = shapes
        return shapes.block(values)


def arrange(level: Level, fields: Sequence[Field]) -> Block:
    """Return the body of a message that is already split into fields."""
    return _Shapes(level, [tag for tag, _ in fields]).block([value for _, value in fields])


def walk(block: Block) -> Iterator[tuple[int, Sequence[Block]]]:
    """Yield the position of each of a block's own fields, in wire order, with its entries if it counts a group."""
    groups, at = {group.at: group.entries for group in block.groups}, block.start
    while at < block.end:
        entries = groups.get(at, ())
        yield at, entries
        at = entries[-1].end if entries else at + 1


@lru_cache(maxsize=4096)
def _tag_number(name: str) -> int | None:
    return whole_number(name) if len(name) < 10 else None


def _tags_and_values(raw: bytes) -> tuple[list[str], list[str]]:
    """Split a message quickly. Both lists are empty unless each field has one equals sign, as nearly all do."""
    separators = raw.translate(None, _ALL_BUT_SEPARATORS)
    if separators != b"=\x01" * (len(separators) // 2) or not raw.endswith(b"\x01") or 0 in raw:
        return [], []
    parts = raw.decode("latin-1").replace("=", SOH).split(SOH)
    return parts[:-1:2], parts[1::2]


class _Shape(NamedTuple):
    """A block without its values."""

    start: int
    end: int
    places: dict[int, int]  # where each of its own tags first is, among the message's fields
    groups: list["_GroupShape"]
    unclear: dict[int, str]

    def block(self, values: list[str]) -> Block:
        start, end, places, groups, unclear = self
        filled = [Group(g.tag, g.at, [e.block(values) for e in g.entries], g.fault) for g in groups] if groups else []
        return Block(start, end, {tag: values[at] for tag, at in places.items()}, filled, unclear)


@dataclass(slots=True)
class _GroupShape:
    tag: int
    at: int
    entries: list[_Shape]
    fault: str | None = None


class _Shapes:
    """Remembers the shape of messages with one run of tags, which halves the time that parsing takes.

    A shape is reused while the groups' counts are the same, unless another value had to decide it.
    """

    def __init__(self, level: Level, tags: list[int]) -> None:
        self._level, self._tags = level, tags
        self._counts_at = [at for at, tag in enumerate(tags) if tag in level.every_count]
        self._last: tuple[list[str], _Shape] | None = None

    def block(self, values: list[str]) -> Block:
        counts, last = [values[at] for at in self._counts_at], self._last
        if last is None or counts != last[0]:
            walk, size = _Walk(self._tags, values), len(values)
            last = counts, walk.block(self._level, 0, size, size)
            self._last = None if walk.read_other_values else last
        return last[1].block(values)


def _trails(level: Level, group: _GroupShape, groups: Sequence[_GroupShape]) -> bool:
    """Return whether a later group's last entry has kept this group's first field, taking it for an unknown tag."""
    first = level.groups[group.tag].first
    for later in groups:
        if later.at > group.at and later.entries and first not in level.groups[later.tag].members:
            *earlier, last = later.entries
            if first in last.places and not (earlier and first in earlier[-1].places):
                return True
    return False


class _Walk:
    def __init__(self, tags: list[int], values: list[str]) -> None:
        self._tags, self._values = tags, values
        self.read_other_values = False  # whether a value other than a group's count decided the shape

    def block(self, level: Level, start: int, sure: int, limit: int, before: _Shape | None = None) -> _Shape:
        """Return the shape of one block.

        It has the fields up to `sure`, and may have those from there to `limit` if it is a group's last entry.
        """
        tags, counts = self._tags, level.counts
        own: dict[int, int] = {}
        unclear: dict[int, str] = {}
        groups: list[_GroupShape] = []
        at = start
        while at < limit:
            tag = tags[at]
            if at >= sure and tag in level.outside:
                expected = tag in level.members or (before is not None and tag in before.places)
                if (tag in own or not expected) and not (sure := self._resumes(level, own, at, limit)):
                    break
                if tag in level.members and self._in_an_unknown_group(level, start, at, limit, before):
                    unclear[tag] = _UNKNOWN_GROUP
            if tag in own:
                unclear[tag] = _TWICE
            else:
                own[tag] = at
            if tag in counts:
                groups.append(group := self._group(level.groups[tag], at, limit))
                at = group.entries[-1].end if group.entries else at + 1
            else:
                at += 1
        for group in groups:
            inner = level.groups[group.tag]
            if inner.first not in level.members and (inner.first in own or _trails(level, group, groups)):
                group.fault = "has an entry that stands outside it"
            # Such a tag is surely the group's only if each of several entries has it.
            found = [entry.places.keys() & inner.outside for entry in group.entries]
            if astray := set().union(*found) - inner.members:
                astray -= set.intersection(*found) if len(found) > 1 else set()
                unclear |= dict.fromkeys(astray - own.keys(), _ASTRAY)
        return _Shape(start, at, own, groups, unclear)

    def _in_an_unknown_group(self, level: Level, start: int, at: int, limit: int, before: _Shape | None) -> bool:
        """Return whether a last entry's field follows what may be the count of a group that no layout has."""
        tags, values, known = self._tags, self._values, before.places if before else ()
        unknown = [
            value
            for tag, value in zip(tags[start:at], values[start:at], strict=True)
            if tag not in level.members and tag not in level.outside and tag not in known
        ]
        self.read_other_values |= bool(unknown)
        if tags[at] in known or not any(map(whole_number, unknown)):
            return False
        return before is not None or any(tags[n] == tags[at] and values[n] != values[at] for n in range(at, limit))

    def _resumes(self, level: Level, own: Mapping[int, int], start: int, limit: int) -> int:
        """Return the position of a member that can belong nowhere else, which shows that the entry goes on, or 0."""
        for at in range(start, limit):
            tag = self._tags[at]
            if tag in level.other_counts:
                break
            if tag in level.members and tag not in level.outside:
                return 0 if tag in own else at
        return 0

    def _group(self, level: Level, count_at: int, limit: int) -> _GroupShape:
        tags, stated = self._tags, whole_number(self._values[count_at])
        group = _GroupShape(tags[count_at], count_at, [])
        entries, start = group.entries, count_at + 1
        at = start
        while at < limit and tags[at] not in level.members and tags[at] not in level.outside:
            at += 1
        if at < limit and tags[at] in level.members and (stated or tags[at] not in level.outside):
            # Whichever member comes first begins each entry.
            first, shared = tags[at], tags[at] in level.outside
            while not (shared and len(entries) + 1 == stated) and (following := self._next(level, first, at, limit)):
                entries.append(self.block(level, start, following, following))
                start = at = following
            entries.append(self.block(level, start, at + 1, limit, entries[-1] if entries else None))
            if first != level.first and len({level.first in entry.places for entry in entries}) > 1:
                group.fault = "has an entry that lacks its first field"
        if len(entries) != (stated or 0) or (stated is None and self._values[count_at]):
            group.fault = f"is {self._values[count_at][:20]!r}, but the entries number {len(entries)}"
        return group

    def _next(self, level: Level, first: int, start: int, limit: int) -> int:
        """Return where the next entry begins, or 0. No entry reaches past the start of an outer level's group."""
        tags, other_counts = self._tags, level.other_counts
        for at in range(start + 1, limit):
            if tags[at] == first:
                return at
            if tags[at] in other_counts:
                break
        return 0

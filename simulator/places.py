"""Follows a profile's `read_layouts`: moves and converts each value of a report as the venue has it, and back."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gateway.fix.codec import Field
from gateway.fix.conversions import Conversion
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.message import Block, Level, arrange, walk
from gateway.fix.places import Move, layout_with, overlay_places, read_conversions, read_places
from gateway.fix.values import decimal
from gateway.resources import DEFAULT_DICTIONARY
from simulator.dialect import load_profile
from simulator.layouts import Tags, converted

_ACCOUNT = 79


class Places:
    def __init__(self, profile: Mapping[str, Any], dictionary: Dictionary) -> None:
        shipped = load_profile()
        profile, table = {**shipped, **profile}, shipped["read_layouts"]
        try:
            own = read_places(table, written := overlay_places(table, profile["read_layouts"]), profile)
            self._conversions = read_conversions(table, written, profile)
        except ValueError as error:
            raise ValueError(f"venue profile: read_layouts.{error}") from None
        self._moves = {msg_type: moves for msg_type, (_, moves) in own.items() if moves}
        self.account_tag = own["AS"][0]["AllocAccount"].tag
        moved = {msg_type: layout_with(move.place for move in moves) for msg_type, moves in self._moves.items()}
        self.dictionary = dictionary.with_layouts(moved) if moved else dictionary
        self._levels = {}
        if moved or self._conversions:
            standard, homes = Dictionary.load(DEFAULT_DICTIONARY), read_places(table, table, profile)
            for msg_type in {*moved, *self._conversions}:
                layouts = [standard.layout(msg_type) or Layout(""), layout_with(homes[msg_type][0].values())]
                self._levels[msg_type] = Level(layouts)

    def as_laid_out(self, msg_type: str, fields: list[Field]) -> list[Field]:
        if msg_type not in self._levels:
            return fields
        moves, tags = self._moves.get(msg_type, ()), _nested(arrange(self._levels[msg_type], fields), fields)
        tags = converted(tags, self._conversions.get(msg_type), Conversion.write)
        # Everything is taken out first, since one value may go where another was.
        taken = [
            (move, entry, entry.get(_ACCOUNT), entry.get(move.shipped.tag))
            for move in moves
            for entry in _entries(tags, move.shipped.groups)
        ]
        for move, entry, _, _ in taken:
            entry.pop(move.shipped.tag, None)
        for home, base in {move.shipped.groups: move.base for move in moves}.items():
            if home != base and home[0] in tags:
                _entry(tags, base[:-1], {})[base[-1]] = tags.pop(home[0])
        for move, entry, account, value in taken:
            place, where = move.place, dict(move.place.where)
            if value is not None:
                start, groups = (tags, place.groups) if move.within is None else (entry, move.within)
                _entry(start, groups, {place.account: account} | where if place.account else where)[place.tag] = value
        return list(_flat(tags, self.dictionary.layout(msg_type) or Layout(""), in_order=False))

    def as_shipped(self, msg_type: str, tags: Tags) -> Tags:
        moves, shipped = self._moves.get(msg_type, ()), dict(tags)
        for home, base in {move.shipped.groups: move.base for move in moves}.items():
            own = [move for move in moves if move.shipped.groups == home]
            entries = [entry | self._values(tags, entry, own) for entry in _entries(tags, base)]
            entries = [{tag: value for tag, value in entry.items() if value is not None} for entry in entries]
            if not home:
                shipped = {tag: it for tag, it in shipped.items() if isinstance(it, list)} | {
                    tag: it for tag, it in entries[0].items() if not isinstance(it, list)
                }
            elif entries:
                shipped[home[0]] = entries
        return converted(shipped, self._conversions.get(msg_type), Conversion.read)

    def as_rounded(self, msg_type: str, tags: Tags) -> Tags:
        """Expected values, with each price as near as the venue can spell it."""
        conversions = self._conversions.get(msg_type)
        prices = {
            tag: str(it) for tag, it in tags.items() if conversions and conversions.of((), tag, tags.get).in_32nds
        }
        prices = {tag: text for tag, text in prices.items() if decimal(text)}
        return tags | converted(converted(prices, conversions, Conversion.write), conversions, Conversion.read)

    def _values(self, tags: Tags, entry: Tags, moves: Sequence[Move]) -> Tags:
        values = {}
        for move in moves:
            place, where = move.place, dict(move.place.where)
            where |= {place.account: entry.get(self.account_tag, "")} if place.account else {}
            found = _entries(tags, place.groups) if move.within is None else _entries(entry, move.within)
            fits = (it[place.tag] for it in found if place.tag in it and where.items() <= it.items())
            values[move.shipped.tag] = next(fits, None)
        return values


def _nested(block: Block, fields: Sequence[Field]) -> Tags:
    return {fields[at][0]: [_nested(it, fields) for it in entries] or fields[at][1] for at, entries in walk(block)}


def _entries(tags: Tags, groups: Sequence[int]) -> list[Tags]:
    found = [tags]
    for count in groups:
        found = [entry for each in found if isinstance(each.get(count), list) for entry in each[count]]
    return found


def _entry(tags: Tags, groups: Sequence[int], marks: Tags) -> Tags:
    """The entry at the end of these groups that has these values. It is made if there is none."""
    for depth, count in enumerate(groups, 1):
        entries, wanted = tags.setdefault(count, []), marks if depth == len(groups) else {}
        if not (fits := [entry for entry in entries if all(entry.get(tag) == it for tag, it in wanted.items())]):
            entries.append(dict(wanted))
        tags = fits[0] if fits else entries[-1]
    return tags


def _flat(tags: Tags, layout: Layout, *, in_order: bool) -> Iterator[Field]:
    rank = {tag: at for at, tag in enumerate(layout.tags)}
    for tag in sorted(tags, key=lambda tag: rank.get(tag, len(rank))) if in_order else tags:
        if not isinstance(value := tags[tag], list):
            yield tag, value
        elif entries := [entry for entry in value if entry]:
            yield tag, str(len(entries))
            for entry in entries:
                yield from _flat(entry, layout.groups.get(tag, Layout("")), in_order=True)

"""Reads a profile's `read_layouts` table: where each value of the venue's messages is found."""

from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from gateway.fix.conversions import AMOUNTS, AS_IT_IS, PRICES, QUANTITIES, Conversion
from gateway.fix.dictionary import Layout
from gateway.fix.tags import Tag
from gateway.fix.templates import MOST_DEPTH, Path, Table, TableError, constant, tag_number
from gateway.fix.values import decimal

_KEYS = ("tag", "group", "where", "account", "scale", "format")
_BASIS_OF: dict[int, int] = {Tag.Commission: Tag.CommType, Tag.MiscFeeAmt: Tag.MiscFeeBasis}
_PER_UNIT = "1"


class Place(NamedTuple):
    tag: int
    groups: tuple[int, ...] = ()  # the count tags of the groups around it, outermost first
    where: tuple[tuple[int, str], ...] = ()  # what its entry must also have
    account: int | None = None  # the tag of its entry that names the account


class Move(NamedTuple):
    """A value that a venue has elsewhere than in its shipped place, which is in the body or in one group."""

    name: str
    shipped: Place
    place: Place
    base: tuple[int, ...]  # where the entries of its shipped group are now

    @property
    def within(self) -> tuple[int, ...] | None:
        """The groups between the value and the body or entry that it belongs to, or None if it is outside that."""
        groups, depth = self.place.groups, len(self.base)
        return groups[depth:] if groups[:depth] == self.base and not self.place.account else None


Places = dict[str, Place]


class Conversions(NamedTuple):
    """How the numbers of one MsgType are converted, while each is in its shipped place."""

    unit: int
    own: dict[Place, Conversion]

    def of(self, groups: tuple[int, ...], tag: int, beside: Callable[[int], object]) -> Conversion:
        """Return a field's conversion. `beside` gives the other values of its body or entry."""
        own = self.own.get(Place(tag, groups), AS_IT_IS)
        if tag in _BASIS_OF and beside(_BASIS_OF[tag]) == _PER_UNIT:
            return own._replace(scale=own.scale / self.unit)
        return own._replace(scale=own.scale * self.unit) if tag in QUANTITIES else own


def overlay_places(base: Table, own: Table) -> dict[str, Any]:
    """Lay a profile's own `read_layouts` over the shipped ones. Each place is replaced whole."""
    changed = {str(key): {**base.get(str(key), {}), **it} if isinstance(it, Mapping) else it for key, it in own.items()}
    return {**base, **changed}


def read_places(shipped: Table, table: Table, profile: Table) -> dict[str, tuple[Places, list[Move]]]:
    """Return each MsgType's places, and those of them that are not as shipped. Raises `TableError`."""
    found = {}
    for msg_type, written in table.items():
        if msg_type not in shipped or not isinstance(written, Mapping):
            raise TableError((msg_type,), f"must be a table for one of the MsgTypes {', '.join(shipped)}")
        if unknown := [name for name in written if name not in shipped[msg_type]]:
            raise TableError((msg_type, unknown[0]), f"is not one of {', '.join(shipped[msg_type])}")
        homes, places = (
            {name: _place(it, (msg_type, name), profile) for name, it in each.items()}
            for each in (shipped[msg_type], written)
        )
        found[msg_type] = places, _moves(msg_type, homes, places)
    return found


def read_conversions(shipped: Table, table: Table, profile: Table) -> dict[str, Conversions]:
    """Return the conversions of each MsgType that has any, from a table that `read_places` accepts."""
    found = {}
    for msg_type, written in table.items():
        own = {}
        for name, spec in written.items():
            if isinstance(spec, Mapping) and spec.keys() & {"scale", "format"}:
                path = msg_type, name
                home = _place(shipped[msg_type][name], path, profile)
                own[home] = _conversion(spec, home.tag, path)
                if _place(spec, path, profile) == home:  # a group's only entry may come as plain fields
                    own.setdefault(Place(home.tag), own[home])
        if own or profile["quantity_unit"] != 1:
            found[msg_type] = Conversions(profile["quantity_unit"], own)
    return found


def _conversion(spec: Table, tag: int, path: Path) -> Conversion:
    written = spec.get("scale", 1)
    scale = decimal(str(written)) if type(written) in (str, int) else None
    if not (scale and Decimal("1e-9") <= abs(scale) <= 10**9):
        raise TableError(path, '`scale` is a number in quotes, such as "-1" or "0.01", of 0.000000001 to 1000000000')
    if spec.get("format", "32nds") != "32nds":
        raise TableError(path, 'the only `format` is "32nds"')
    if "format" in spec and tag not in PRICES:
        raise TableError(path, "`format` is for a price")
    if tag not in QUANTITIES | PRICES | AMOUNTS and path[-1] != "FloatCompensation":
        raise TableError(path, "`scale` is for a quantity, a price, a rate or an amount")
    return Conversion(scale, "format" in spec)


def _moves(msg_type: str, homes: Places, places: Places) -> list[Move]:
    bases: dict[tuple[int, ...], tuple[int, ...]] = {(): ()}
    moves = []
    for name, home in homes.items():
        place, path, first = places[name], (msg_type, name), home.groups not in bases
        # A group goes where its first value goes, and takes the others with it.
        base = bases.setdefault(home.groups, place.groups or home.groups)
        if place == home:
            place = places[name] = home._replace(groups=base)
        move = Move(name, home, place, base)
        of_an_account = home.groups == (Tag.NoAllocs,)
        if place.account and (first or not of_an_account or place.groups in ((), base)):
            raise TableError(path, "`account` is for an account's value in a group apart from the accounts")
        if move.within is None and place.groups and not place.account:
            advice = ", or name the tag that joins it with `account`" * of_an_account
            raise TableError(path, f"must be in the group {base[-1]}{advice}")
        if place.where and place.groups in ((), base):
            raise TableError(path, "`where` picks an entry of a further group, which `group` must name")
        if first and of_an_account and not place.groups:
            raise TableError(path, "must be in a group")
        if place != home:
            moves.append(move)
    for move in moves:
        if other := next((name for name, it in places.items() if it == move.place and name != move.name), None):
            raise TableError((msg_type, move.name), f"has the same place as {other}")
    return moves


def _place(written: object, path: Path, profile: Table) -> Place:
    def tag(value: object) -> int:
        if (number := tag_number(value, profile)) is None:
            raise TableError(path, f"{value!r} is not a tag's number, nor a profile entry that holds one")
        return number

    spec: Table = written if isinstance(written, Mapping) else {"tag": written}
    if "tag" not in spec or spec.keys() - set(_KEYS):
        raise TableError(path, f"must be a tag, or a table of `tag` and any of {', '.join(_KEYS[1:])}")
    groups, where = spec.get("group", []), spec.get("where", {})
    groups = groups if isinstance(groups, list) else [groups]
    if len(groups) > MOST_DEPTH or not isinstance(where, Mapping):
        raise TableError(path, f"`group` names at most {MOST_DEPTH} groups, and `where` is a table of tags")
    return Place(
        tag(spec["tag"]),
        tuple(map(tag, groups)),
        tuple((tag(key), constant(value, path)) for key, value in where.items()),
        tag(spec["account"]) if "account" in spec else None,
    )


def layout_with(places: Iterable[Place]) -> Layout:
    whole = Layout("")
    for place in places:
        layout = whole
        for count in place.groups:
            layout.tags[count] = False
            layout = layout.groups.setdefault(count, Layout(""))
        tags = (place.account or place.tag, place.tag, *(tag for tag, _ in place.where))
        layout.tags |= dict.fromkeys(tags, False)
    return whole

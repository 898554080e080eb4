"""Finds each value of a message from the venue in the place that the profile's `read_layouts` gives it."""

from collections import Counter
from collections.abc import Sequence
from functools import partial

from gateway.fix.conversions import AS_IT_IS
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.message import Block, Group, Parser, UnreadableError
from gateway.fix.places import Conversions, Move, Place, Places, layout_with
from gateway.fix.tags import CustomTag, MsgType, PriceType, Tag, label
from gateway.tradeweb.profile import Profile

# We do not read these, but knowing their places tells where a group's last entry ends.
_EXECUTION = (Tag.LastQty, Tag.ExecID, Tag.LastPx, Tag.LastParPx)
_NEIGHBOURS: dict[str, list[Place]] = {
    MsgType.ALLOCATION_REPORT: [
        *(Place(tag, (Tag.NoExecs,)) for tag in _EXECUTION),
        *map(Place, (*_EXECUTION, Tag.OrderQty, Tag.ListID)),
    ]
}
# With one order, execution or account, an allocation report may have these in its body.
_MAY_BE_IN_THE_BODY = ["ClOrdID", "OrderID", "SecondaryOrderID", "ExecID", "ExchangeID", "FloatCompensation"]
_MAY_BE_IN_THE_BODY += ["Commission", "CommType", "CommCurrency"]


def exchange_tags(profile: Profile) -> tuple[CustomTag, CustomTag, CustomTag]:
    return (
        CustomTag("TradeEvent", profile.trade_event_tag),
        CustomTag("ExchangeID", profile.exchange_id_tag),
        CustomTag("FloatCompensation", profile.float_compensation_tag),
    )


def report_tags(profile: Profile) -> list[int]:
    """Return the tags in an execution report's body that the profile names outside `read_layouts`."""
    return [*profile.stp_column_tags.values(), *profile.accepted_on_terms.where, *profile.accepted.where]


class VenueParser:
    """Parses a message, and gives each value the place and the unit that it has in the shipped profile."""

    def __init__(self, profile: Profile, dictionary: Dictionary) -> None:
        table = profile.places()
        self._moves = {msg_type: moves for msg_type, (_, moves) in table.items() if moves}
        self._conversions = profile.conversions()
        self._parser = Parser(dictionary, {name: _layout(profile, name, *its) for name, its in table.items()})

    def parse(self, msg_type: str, raw: bytes) -> Block:
        body = self._parser.parse(msg_type, raw)
        if moves := self._moves.get(msg_type):
            body = _restore(body, moves)
        if conversions := self._conversions.get(msg_type):
            body = body.rewritten(partial(_converted, conversions))
        return body


def _layout(profile: Profile, msg_type: str, places: Places, moves: Sequence[Move]) -> Layout:
    every = [*_NEIGHBOURS.get(msg_type, ()), *places.values()]
    if msg_type == MsgType.EXECUTION_REPORT:
        every += map(Place, report_tags(profile))
    elif msg_type == MsgType.ALLOCATION_REPORT:
        moved = {move.name for move in moves}
        every += [Place(places[name].tag) for name in _MAY_BE_IN_THE_BODY if name not in moved]
    return layout_with(every)


def _converted(conversions: Conversions, groups: tuple[int, ...], block: Block) -> dict[int, str | UnreadableError]:
    values: dict[int, str | UnreadableError] = {}
    is_a_rate = block.first(Tag.PriceType) in (PriceType.YIELD, PriceType.DISCOUNT)
    for tag, text in block.clear_values().items():
        conversion = conversions.of(groups, tag, block.first)
        if conversion.in_32nds and is_a_rate and tag in (Tag.LastPx, Tag.AvgPx, Tag.Price) and "-" not in text[1:]:
            continue  # a yield is never in 32nds
        if conversion != AS_IT_IS:
            try:
                values[tag] = conversion.read(text)
            except ValueError as error:
                values[tag] = UnreadableError(str(error))
    return values


def _taken(moves: Sequence[Move], groups: tuple[int, ...], entry: Block) -> dict[int, str | UnreadableError | None]:
    """Put a value that `where` picks under a negative tag, so that a float among the fees is not a fee too."""
    values: dict[int, str | UnreadableError | None] = {}
    for move in moves:
        if move.place.groups == groups and move.place.where:
            try:
                if all(entry.get(tag) == text for tag, text in move.place.where):
                    values |= {move.place.tag: None, _tag_of(move): entry.get(move.place.tag)}
            except UnreadableError as error:
                values[_tag_of(move)] = error
    return values


def _tag_of(move: Move) -> int:
    return -move.shipped.tag if move.place.where else move.place.tag


def _restore(body: Block, moves: Sequence[Move]) -> Block:
    """Move values to their shipped places. One that is not certain raises `UnreadableError` when it is read."""
    values: dict[int, str | UnreadableError | None] = {}
    groups = []
    if any(move.place.where for move in moves):
        body = body.rewritten(partial(_taken, moves))
    for home, base in {move.shipped.groups: move.base for move in moves if move.shipped.groups}.items():
        own = [move for move in moves if move.shipped.groups == home]
        try:
            entries = _entries(body, base)
            columns = {move.shipped.tag: _column(body, entries, move, own) for move in own}
            restored = [it.changed({tag: each[at] for tag, each in columns.items()}) for at, it in enumerate(entries)]
            groups.append(Group(home[0], 0, restored))
            values[home[0]] = str(len(restored))
        except UnreadableError as error:
            values[home[0]] = error
    for move in moves:
        if not (move.shipped.groups and move.place.groups):
            values[move.shipped.tag] = _value(body, move.place.groups, move)
    return body.changed(values, groups)


def _column(
    body: Block, entries: Sequence[Block], move: Move, others: Sequence[Move]
) -> list[str | UnreadableError | None]:
    """Return the value that a move gives to each entry of a group."""
    place = move.place
    if move.within is not None:
        return [_value(entry, move.within, move) for entry in entries]
    if not place.account:
        return [None] * len(entries)  # it is in the body
    name_tag = next((other.place.tag for other in others if other.shipped.tag == Tag.AllocAccount), Tag.AllocAccount)
    accounts = [entry.get(name_tag) for entry in entries]
    counts, joined = Counter(accounts), dict[str | None, str]()
    for entry in _entries(body, place.groups):
        if not (value := entry.get(_tag_of(move))):
            continue
        account = entry.get(place.account)
        if not account or counts[account] != 1 or joined.setdefault(account, value) != value:
            said = f"{move.name}({place.tag}) of account {(account or '')[:40]!r}"
            raise UnreadableError(f"{said} in the group {place.groups[-1]} does not join exactly one of its accounts")
    return [joined.get(account) for account in accounts]


def _entries(block: Block, groups: Sequence[int]) -> list[Block]:
    blocks = [block]
    for count in groups:
        blocks = [entry for each in blocks for entry in each.entries(count)]
    return blocks


def _value(block: Block, groups: Sequence[int], move: Move) -> str | UnreadableError | None:
    try:
        found = {value for entry in _entries(block, groups) if (value := entry.get(_tag_of(move)))}
    except UnreadableError as error:
        return error
    return UnreadableError(f"{label(move.place.tag)} has several values") if len(found) > 1 else next(iter(found), None)

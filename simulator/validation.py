"""The strict check of inbound application messages, and their groups."""

import re
import signal
import tempfile
import threading
from collections import deque
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path

from gateway.fix.codec import Field, UnparseableError, split
from gateway.fix.dictionary import Dictionary, Layout
from gateway.fix.message import layout_of
from simulator.dialect import Dialect
from simulator.layouts import NOT_SENT, LayoutError, Layouts, Tags
from simulator.session import SessionRejectError

_interrupt_handler = signal.getsignal(signal.SIGINT)
import quickfix  # noqa: E402

if _interrupt_handler and threading.current_thread() is threading.main_thread():
    signal.signal(signal.SIGINT, _interrupt_handler)  # importing QuickFIX resets it

# SessionRejectReason(373) for each of QuickFIX's exceptions.
_REASONS = {
    "InvalidTagNumber": 0,
    "RequiredTagMissing": 1,
    "TagNotDefinedForMessage": 2,
    "NoTagValue": 4,
    "IncorrectTagValue": 5,
    "IncorrectDataFormat": 6,
    "InvalidMessageType": 11,
    "RepeatedTag": 13,
    "TagOutOfOrder": 14,
    "RepeatingGroupCountMismatch": 16,
}
_DECIMAL = re.compile(r"-?([0-9]{1,15}(\.[0-9]*)?|\.[0-9]+)")
_FORMATS = {
    **dict.fromkeys(("QTY", "PRICE", "AMT", "FLOAT", "PERCENTAGE", "PRICEOFFSET"), _DECIMAL),
    **dict.fromkeys(("INT", "NUMINGROUP", "SEQNUM", "LENGTH"), re.compile(r"-?[0-9]{1,18}")),
    "UTCTIMESTAMP": re.compile(r"[0-9]{8}-[0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]{1,9})?"),
}
_NOT_ASCII = bytes(range(128)) + b"?" * 128


class Block(dict[int, str]):
    """A message's body or an entry of a group. A tag that is needed but absent rejects the message."""

    def __init__(self) -> None:
        self.groups: dict[int, list[Block]] = {}

    def __missing__(self, tag: int) -> str:
        raise SessionRejectError(1, tag, f"Required tag missing: {tag}")

    def group(self, tag: int) -> list["Block"]:
        return self.groups.get(tag, [])

    def amount(self, tag: int) -> Decimal:
        if not _DECIMAL.fullmatch(self[tag]):
            raise SessionRejectError(6, tag, f"Tag {tag} must be a number")
        return Decimal(self[tag])

    def day(self, tag: int) -> date:
        try:
            if re.fullmatch(r"[0-9]{8}", self[tag]):
                return date.fromisoformat(self[tag])
        except ValueError:
            pass
        raise SessionRejectError(6, tag, f"Tag {tag} must be a date, YYYYMMDD")

    def tags(self) -> Tags:
        return {**self, **{tag: [entry.tags() for entry in entries] for tag, entries in self.groups.items()}}

    @classmethod
    def of(cls, tags: Tags) -> "Block":
        block = cls()
        for tag, value in tags.items():
            if isinstance(value, list):
                block[tag], block.groups[tag] = str(len(value)), [cls.of(entry) for entry in value]
            elif value != NOT_SENT:
                block[tag] = value
        return block

    def parties(self) -> set[tuple[str | None, ...]]:
        return {(party.get(448), party.get(447), party.get(452)) for party in self.group(453)}


class Validator:
    def __init__(self, path: Path, dialect: Dialect, layouts: Layouts | None = None) -> None:
        self._dialect, self._layouts = dialect, layouts or Layouts({})
        declared = {msg_type: list(tags) for msg_type, tags in dialect.extra_tags.items()}
        for msg_type in ("D", "AB", "E"):
            declared.setdefault(msg_type, []).extend((dialect.instruction_tag, dialect.order_link_tag))
        declared.setdefault("J", []).append(dialect.order_link_tag)
        # A list has these tags in each entry of NoOrders(73).
        added = {name: layout_of((), {73: tags}) if name == "E" else layout_of(tags) for name, tags in declared.items()}
        self._dictionary = self._layouts.declare(Dictionary.load(path)).with_layouts(added)
        with tempfile.TemporaryDirectory() as directory:
            self._dictionary.write(copy := Path(directory, "dictionary.xml"))
            try:
                self._engine = quickfix.DataDictionary(str(copy))
            except quickfix.ConfigError as error:
                raise ValueError(f"QuickFIX cannot load the dictionary {path}: {error}") from None
        # What the profile tells a client to send is valid, whether or not the dictionary lists it.
        given = (*_profile_values(dialect), *self._layouts.constants())
        self._allowed = {(tag, value) for tag, value in given if self._engine.hasFieldValue(tag)}
        for tag, value in self._allowed:
            self._engine.addFieldValue(tag, value)

    def read(self, raw: bytes) -> Block:
        try:
            fields = deque(split(raw))
            # The binding takes UTF-8 only. One character for each byte keeps the lengths of data fields right.
            self._engine.validate(quickfix.Message(raw.translate(_NOT_ASCII).decode(), self._engine, False))
        except UnparseableError as error:
            raise SessionRejectError(0, None, str(error).encode("ascii", "replace").decode()) from None
        except quickfix.FIXException as error:
            tag = getattr(error, "field", None)
            text = f"{error.type}: {self._dictionary.label(tag)}" if tag else str(error)
            raise SessionRejectError(_REASONS.get(type(error).__name__, 99), tag, text) from None
        msg_type, message = fields[2][1], Block()
        if fields[2][0] != 35 or not (layout := self._dictionary.layout(msg_type)):
            raise SessionRejectError(14, 35, "MsgType(35) must be the third field")
        while fields:
            self._take(fields, layout, message)
        if self._layouts.changes(msg_type):
            try:
                message = Block.of(self._layouts.as_shipped(msg_type, message.tags(), strict=True))
            except LayoutError as error:
                raise SessionRejectError(error.reason, error.tag or None, str(error)) from None
        for block in message.group(73) if msg_type == "E" else [message]:
            self._check_extras(msg_type, block)
        return message

    def _take(self, fields: deque[Field], layout: Layout, block: Block) -> None:
        tag, block[tag] = fields[0][0], fields.popleft()[1]
        if not (member := layout.groups.get(tag)):
            return
        entries = block.groups[tag] = []
        delimiter = next(iter(member.tags))
        while fields and fields[0][0] == delimiter:
            entries.append(entry := Block())
            while fields and fields[0][0] in member.tags and fields[0][0] not in entry:
                self._take(fields, member, entry)
            self._check_entry(member, entry)
        if block[tag].lstrip("0") != str(len(entries)).lstrip("0"):
            raise SessionRejectError(16, tag, f"{self._dictionary.label(tag)} does not match the number of entries")

    def _check_entry(self, layout: Layout, entry: Block) -> None:
        """QuickFIX does not look at the values inside groups, which is where a list keeps its orders."""
        label = self._dictionary.label
        for tag, required in layout.tags.items():
            if required and tag not in entry:
                raise SessionRejectError(1, tag, f"Required tag missing: {label(tag)}")
        for tag, value in entry.items():
            definition = self._dictionary.fields[tag]
            if not value:
                raise SessionRejectError(4, tag, f"Tag specified without a value: {label(tag)}")
            if (pattern := _FORMATS.get(definition.type)) and not pattern.fullmatch(value):
                raise SessionRejectError(6, tag, f"Incorrect data format for value: {label(tag)}")
            values = value.split(" ") if definition.type.startswith("MULTIPLE") else [value]
            if definition.values and (tag, value) not in self._allowed and not definition.values.keys() >= set(values):
                raise SessionRejectError(5, tag, f"Value is incorrect (out of range) for this tag: {label(tag)}")

    def _check_extras(self, msg_type: str, block: Block) -> None:
        for tag, value in self._dialect.extra_tags.get(msg_type, {}).items():
            if block.get(tag) != value:
                raise SessionRejectError(
                    5 if tag in block else 1, tag, f"{self._dictionary.label(tag)} must be {value}"
                )
        for party in self._dialect.extra_parties if msg_type in ("D", "AB", "E", "J") else []:
            if (party.id, party.source, party.role) not in block.parties():
                raise SessionRejectError(1, 448, f"Party 448={party.id} 447={party.source} 452={party.role} is missing")


def _profile_values(dialect: Dialect) -> Iterator[Field]:
    yield from ((167, dialect.security_type), (609, dialect.security_type))
    yield dialect.instruction_tag, dialect.instruction_value
    yield from ((447, dialect.trader_party["source"]), (452, dialect.trader_party["role"]))
    for party in (dialect.broker_party, *dialect.extra_parties):
        yield from ((447, party.source), (452, party.role))
    for tags in dialect.extra_tags.values():
        yield from tags.items()

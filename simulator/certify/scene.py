"""One case as it is played: what it is about, and what has been said and done so far."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from gateway.fix.view import Decoded, DecodedField, decode
from simulator.certify.bench import Bench
from simulator.certify.matching import ABSENT, PRESENT, CaseFailedError

Actor = Literal["oms", "gateway", "venue", "trader"]
Tags = dict[int, Any]  # a group's tag holds a list of its entries
ROOTS = ("profile", "screen", "exchange", "settlement_date", "trade_date")


@dataclass
class Event:
    """An arrow of the sequence diagram, or with one actor at both ends, a note."""

    source: Actor
    target: Actor
    label: str


@dataclass
class Message(Event):
    msg_type: str
    epoch: int
    seq_num: int
    raw: str
    decoded: Decoded
    tags: Tags  # with each value in its shipped place, which is how cases name it
    lost: bool = False


@dataclass
class Subject:
    """An exchange or a trade, by its name on the trader's screen and its path in the gateway's API."""

    name: str
    path: str | None = None


@dataclass
class Scene:
    bench: Bench
    case_id: str
    events: list[Event] = field(default_factory=list)
    subjects: list[Subject] = field(default_factory=list)
    on: int = 1  # the subject of the step in hand
    references: int = 0
    earlier_exchanges: int = 0
    # Rejects and breaks fail a case unless one of its steps has asked for them.
    excused: set[str] = field(default_factory=set)

    @property
    def subject(self) -> Subject:
        if self.on > len(self.subjects):
            raise CaseFailedError(f"This step is about exchange or trade {self.on}, which the case has not begun.")
        return self.subjects[self.on - 1]

    @property
    def messages(self) -> list[Message]:
        return [event for event in self.events if isinstance(event, Message)]

    def screen(self) -> dict[str, Any]:
        return self.bench.simulator.viewer.show(self.subject.name)

    def path(self) -> str:
        if not self.subject.path:
            tie = self.screen()["secondary_order_id"]
            begun = self.bench.get("/v1/exchanges", origin="venue", order="newest")["items"]
            if not (found := next((each for each in begun if each["secondary_order_id"] == tie), None)):
                raise CaseFailedError(f"The gateway has no exchange with SecondaryOrderID(198) {tie}.")
            self.subject.path = f"/v1/exchanges/{found['id']}"
        return self.subject.path

    def exchange_count(self) -> int:
        return sum(self.bench.get("/v1/status")["exchanges"].values())

    def note(self, source: Actor, target: Actor, label: str) -> None:
        self.events.append(Event(source, target, label))

    def listen(self) -> None:
        """Add what has crossed the line, as the venue saw it."""
        for row in self.bench.simulator.venue.messages(self.bench.last_message):
            self.bench.last_message = row["id"]
            decoded = decode(self.bench.dictionary, row["raw"].replace("|", "\x01").encode("latin-1"))
            ends: tuple[Actor, Actor] = ("gateway", "venue") if row["direction"] == "in" else ("venue", "gateway")
            head = row["msg_type"], row["epoch"], row["seq_num"], row["raw"]
            table = self.bench.layouts if row["direction"] == "in" else self.bench.places
            tags = table.as_shipped(row["msg_type"], tags_of(decoded.fields))
            # After a reset the gateway asks, a few at a time, about the orders that earlier cases left live.
            about_status = row["msg_type"] == "H" or (row["msg_type"] == "8" and tags.get(150) == "I")
            if about_status and not any(f"={tags.get(11)}|" in message.raw for message in self.messages):
                continue
            self.events.append(Message(*ends, decoded.name, *head, decoded, tags))

    def mark_losses(self) -> None:
        """Find the venue's reports that the gateway's journal lacks. A resend is a message of its own."""
        journal = self.bench.get("/v1/messages", direction="in", limit=1000, cursor=self.bench.last_journal_entry)
        arrived = {entry["raw"].replace("\x01", "|") for entry in journal["items"]}
        self.bench.last_journal_entry = max([self.bench.last_journal_entry, *(each["id"] for each in journal["items"])])
        for message in self.messages:
            if message.source == "venue" and message.msg_type in ("8", "AS") and 43 not in message.tags:
                message.lost = message.raw not in arrived

    def resolve(self, value: Any) -> Any:
        """Replace each `$root.name.name` with what it refers to."""
        if isinstance(value, Mapping):
            return {key: self.resolve(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [self.resolve(entry) for entry in value]
        if not is_reference(value):
            return value
        root, *names = value[1:].split(".")
        found = self._root(root)
        try:
            for name in names:
                found = found[int(name) - 1 if isinstance(found, list) else name]
        except (LookupError, TypeError, ValueError):
            found = None
        if found is None:  # comparing nothing with nothing would pass
            raise CaseFailedError(f"{value} has no value at this point.")
        return found

    def holds(self, condition: str) -> bool:
        """Whether a `$profile` value is set, or is the text after an equals sign."""
        reference, equals, text = condition.partition("=")
        return self.resolve(reference) == text if equals else bool(self.resolve(reference))

    def _root(self, root: str) -> Any:
        match root:
            case "profile":
                return self.bench.setup.profile
            case "screen":
                return self.screen()
            case "exchange":
                return self.bench.get(self.path())
            case "trade_date":
                return (self.screen()["trade_date"] or "").replace("-", "") or None
        return f"{self.bench.setup.settlement_date:%Y%m%d}"


def is_reference(value: object) -> bool:
    return isinstance(value, str) and value.startswith("$") and value not in (PRESENT, ABSENT)


def tags_of(fields: list[DecodedField]) -> Tags:
    return {each.tag: [tags_of(entry) for entry in each.entries] or each.value for each in fields}

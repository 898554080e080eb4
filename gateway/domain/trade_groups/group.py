"""A trade group: the facts that share identifiers, and what has been published about them so far."""

from collections.abc import Iterator
from datetime import datetime

import msgspec

from gateway.domain.booking import Booking
from gateway.domain.correlation.correlator import Correlation, correlate
from gateway.domain.facts import (
    Amendment,
    Fact,
    Resolution,
    Sent,
    StoredStruct,
    UndeliveredMessage,
    Withdrawn,
    journal_id_of,
)
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import BreakView, ExchangeView

_FOR_EACH_PARENT = 50


class PublishedState(StoredStruct, frozen=True, array_like=True):
    """What was last published of an exchange or an order."""

    number: int
    status: str
    digest: str  # of its values
    booked: str | None = None  # digest of what the OMS was last told to book
    wording: str = ""  # digest of its sentence, a change in which is stored but is no event


class TradeRecord(StoredStruct, frozen=True, array_like=True):
    number: int
    digest: str | None = None  # None once no leg has this key
    booking: Booking | None = None
    booked: str | None = None
    announced: bool = False  # the feed tells of it in events of its own
    derived_id: str | None = None  # None if an earlier release stored it, or the venue gave it no identifier of its own

    @property
    def id(self) -> str:
        return self.derived_id or f"T{self.number}"


class TradeGroup(msgspec.Struct, omit_defaults=True, gc=False):
    facts: list[Fact] = []
    exchanges: dict[str, PublishedState] = {}
    trades: dict[str, TradeRecord] = {}
    pending: dict[str, datetime] = {}  # pending breaks in their grace period and blocks held back, and until when
    breaks: dict[str, BreakView] = {}  # the open ones
    closed: list[str] = []  # the ids of the other breaks, for the timeline
    orders: dict[str, PublishedState] = {}
    awaiting_rebook: dict[str, str] = {}  # a digest of what an upgrade would have booked or written
    placeholder_ids: dict[str, int] = {}  # its filing keys that lead nowhere any more, and since which journal entry
    former_keys: dict[str, str] = {}  # today's key for each that a resolution of the first release has
    over_limit: list[int] = []  # the journal ids of its reports past the limit, which are not in `facts`
    recovering_from: int = 0  # see `Restore`. While it is set, this group's bookings and STP rows wait.
    may_be_booked: dict[str, str] = {}  # the JSON of each subject that a lost database may have booked otherwise
    claimed: list[int] = []  # the `turn` of each `StpRowsFound` whose rows a trade has taken over

    def subjects(self) -> list[str]:
        return [*self.exchanges, *self.orders]

    def records(self, view: ExchangeView | OrderView) -> dict[str, PublishedState]:
        return self.exchanges if isinstance(view, ExchangeView) else self.orders

    def room(self, limit: int) -> int:
        """How many more reports it may take. The first release could put any number of exchanges in one group."""
        return limit + _FOR_EACH_PARENT * max(len(self.exchanges) + len(self.orders) - 1, 0) - len(self.facts)

    def correlation(self) -> Correlation:
        return correlate(self.facts, self.placeholder_ids)

    def keys_of(self, fact: Fact) -> list[str]:
        """The keys that lead from a fact to this trade group."""
        keys = [key for key in fact.correlation_keys() if key not in self.placeholder_ids]
        return keys or ([f"#{journal_id_of(fact)}"] if journal_id_of(fact) else [])

    def correlation_keys(self) -> Iterator[str]:
        return (key for fact in self.facts for key in self.keys_of(fact))

    def group_key(self) -> str:
        """A key under which a person's decision is filed here."""
        return next(self.correlation_keys())

    def resolutions(self) -> dict[str, Resolution]:
        found = (fact for fact in self.facts if isinstance(fact, Resolution))
        return {self.former_keys.get(fact.break_key, fact.break_key): fact for fact in found}

    def unsent_amendments(self) -> list[str]:
        """Return the ClOrdID(11) of each amendment that is not known to have left the outbox."""
        if not (asked := self.orders and {fact.ref for fact in self.facts if isinstance(fact, Amendment)}):
            return []
        return sorted(asked - {f.ref for f in self.facts if isinstance(f, Sent | Withdrawn | UndeliveredMessage)})

    def breaks_on(self, parent_id: str) -> list[BreakView]:
        found = [found for found in self.breaks.values() if found.exchange == parent_id]
        return sorted(found, key=lambda found: int(found.id[1:]))

    def absorb(self, other: "TradeGroup") -> None:
        self.facts += other.facts
        self.over_limit = self.over_limit + other.over_limit
        self.closed, self.claimed = self.closed + other.closed, self.claimed + other.claimed
        self.recovering_from = min(filter(None, (self.recovering_from, other.recovering_from)), default=0)
        # Under a placeholder two trades may have one key. A lost record's rows would never be cancelled, so both stay.
        for key, record in other.trades.items():
            self.trades[f"{key}/{record.id}" if key in self.trades else key] = record
        for name in (
            "exchanges",
            "orders",
            "pending",
            "breaks",
            "awaiting_rebook",
            "placeholder_ids",
            "former_keys",
            "may_be_booked",
        ):
            getattr(self, name).update(getattr(other, name))


decode_group = msgspec.json.Decoder(TradeGroup).decode

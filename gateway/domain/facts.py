"""The facts that the correlator is given. Trade state is a function of the set of these facts and nothing else.

Facts are stored as JSON, so a field may be added, with a default, but its stored name never changes. `journal_id` is
the journal entry that a fact came from. `correlation_keys` are the identifiers that relate it to other facts.
"""

from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import Final, Literal

import msgspec

from gateway.domain.calendar import NEW_YORK
from gateway.domain.ids import BUY, SELL, Ref, Side, parse_ref
from gateway.domain.lifecycle import ExecType, OrdStatus

Style = Literal["single", "pair", "multileg"]
AllocationMode = Literal["pre", "post", "none"]
OrderType = Literal["market", "limit"]
ApprovalStatus = Literal[
    "awaiting_approval",  # Nobody has decided yet.
    "approved",  # Another person approved it, and it was carried out in the same transaction. What is new is `queued`.
    "declined",  # Another person refused it. What is new becomes `rejected`.
    "withdrawn",  # It was taken back or cancelled. What is new becomes `cancelled`.
    "expired",  # Nobody decided before `order_cutoff`, a backup was restored, or the figures to accept have changed.
]
AWAITING: Final = "awaiting_approval"
Metadata = tuple[tuple[str, str], ...]  # the caller's own pairs of text, in order of their keys
ChargeBasis = Literal["absolute", "per_unit", "percentage", "points"]
PairCheck = Literal["verified", "unverified"]  # against the mirror map, when the request was taken

# The venue's identifiers are unique only within a kind and a trade date.
ORDER_ID, SECONDARY_ORDER_ID, EXEC_ID, REPORT_ID, EXCHANGE_ID = VENUE_KEY_KINDS = "37", "198", "17", "755", "23506"
TRADE_REPORT_ID = "571"
# These keys have no date: a correction or bust may carry any, and an order that fills in parts may take several days.
EXEC_REF_ID, PART_FILLED_ORDER = "19", "14"


def venue_key_prefix(kind: str, value: str) -> str:
    return f"{kind}={value}@"


def venue_key(kind: str, value: str, day: date) -> str:
    return f"{kind}={value}@{day.isoformat()}"


def stp_key(name: str, day: date | None) -> str:
    """Return a key of STP rows that have this ExecID(17), or this time of a fill. A correction may have any date."""
    return venue_key("stp", name, day) if day else venue_key_prefix("stp", name)


def _venue_keys(day: date, *identifiers: tuple[str, str | None]) -> list[str]:
    return [venue_key(kind, value, day) for kind, value in identifiers if value]


@lru_cache(maxsize=8192)
def parent_id_of(ref: str | None) -> str | None:
    parsed = parse_ref(ref)
    return parsed.parent_id if parsed else None


# The names under which fields are stored, where they differ.
_STORED_AS = {
    "journal_id": "position",
    "secondary_order_id": "tie",
    "exec_ref_id": "names",
    "alloc_report_ref_id": "names",
    "accepted": "counts",
    "is_exchange": "flagged",
    "break_key": "doubt",
    "charges": "fees",
    "group_key": "anchor",
    "group_keys": "anchors",
}


class StoredStruct(msgspec.Struct, frozen=True, omit_defaults=True, gc=False, rename=_STORED_AS):
    pass


class Charge(StoredStruct, frozen=True):
    """A commission or a fee. It has no `basis` if the gateway cannot work it out, or it is in another currency."""

    value: Decimal
    basis: ChargeBasis | None
    is_fee: bool = False


class Allocation(StoredStruct, frozen=True):
    account: str
    face: Decimal
    exchange_id: str | None = None
    float_compensation: Decimal | None = None
    accrued: Decimal | None = None
    net_money: Decimal | None = None
    charges: tuple[Charge, ...] = ()


class ReportedTerms(StoredStruct, frozen=True):
    """What one report says of the security and the money, as the venue sent it. `cash/` adds the reports up."""

    price: Decimal | None = None  # in percent of par: LastParPx(669), or LastPx(31) if PriceType(423) allows
    principal: Decimal | None = None  # GrossTradeAmt(381)
    accrued: Decimal | None = None  # AccruedInterestAmt(159)
    net_money: Decimal | None = None  # NetMoney(118)
    bond_yield: Decimal | None = None  # Yield(236), in the venue's unit
    coupon: Decimal | None = None  # CouponRate(223), in the venue's unit
    maturity: date | None = None
    accrued_days: int | None = None
    description: str | None = None
    currency: str | None = None
    columns: tuple[tuple[str, str], ...] = ()  # further STP columns that the profile maps
    last_qty: Decimal | None = None  # LastQty(32)
    avg_px: Decimal | None = None  # AvgPx(6), if it is in percent of par and is not zero
    factor: Decimal | None = None  # Factor(228)
    charges: tuple[Charge, ...] = ()  # Commission(12) and each MiscFeeAmt(137)
    dealer: str | None = None  # PartyID(448) of the executing firm
    security_type: str | None = None  # SecurityType(167)
    product: str | None = None  # Product(460)
    discount_rate: Decimal | None = None  # LastPx(31) of a trade quoted at a discount, in the venue's unit


class ExchangeRequest(StoredStruct, frozen=True, tag="exchange"):
    id: str
    at: datetime
    reference: str
    style: Style
    sell_cusip: str
    buy_cusip: str | None
    face: Decimal
    settlement_date: date
    allocation_mode: AllocationMode
    allocations: tuple[Allocation, ...] = ()
    trader: str | None = None
    list_name: str | None = None
    pair_check: PairCheck | None = None
    recovered: bool = False  # never stored: it was rebuilt from reports, and may lack its reference
    repeat_of: str | None = None  # an exchange that already sold this pool when this was taken, and that it may repeat
    sent_again_from: str | None = None
    metadata: Metadata = ()

    def correlation_keys(self) -> list[str]:
        return [self.id]

    def cusip(self, side: Side) -> str | None:
        return self.sell_cusip if side == SELL else self.buy_cusip

    def orders(self) -> list[Ref]:
        sides: dict[Style, list[Side | None]] = {"single": [SELL], "pair": [SELL, BUY], "multileg": [None]}
        return [Ref(self.id, side) for side in sides[self.style]]


class OrderRequest(StoredStruct, frozen=True, tag="order"):
    """An ordinary order: at the market, unless it has a limit."""

    id: str
    at: datetime
    reference: str
    side: Side
    cusip: str
    face: Decimal
    settlement_date: date
    allocation_mode: AllocationMode
    limit_price: Decimal | None = None
    allocations: tuple[Allocation, ...] = ()
    trader: str | None = None
    recovered: bool = False
    metadata: Metadata = ()
    security_type: str | None = None  # SecurityType(167)

    def correlation_keys(self) -> list[str]:
        return [self.id]

    @property
    def ref(self) -> Ref:
        return Ref(self.id, self.side)

    def orders(self) -> list[Ref]:
        return [self.ref]


class AboutRef(StoredStruct, frozen=True):
    """A fact about one of our messages, named by its ClOrdID(11) or AllocID(70)."""

    ref: str

    def correlation_keys(self) -> list[str]:
        return [self.ref.partition("-")[0]]


class Instruction(AboutRef, frozen=True, tag="instruction"):
    """We asked for an allocation. `after` is the last journal entry about the exchange that we had then applied."""

    allocations: tuple[Allocation, ...]
    after: int
    group_key: str  # any key of the trade group: no report carries the id of an exchange begun on the screen
    at: datetime | None = None
    reallocates: bool = False  # it was already allocated or complete
    metadata: Metadata = ()
    trade_date: date | None = None  # of the trade, since an order may have one for each day

    def is_for(self, day: date | None) -> bool:
        return self.trade_date in (None, day)

    def correlation_keys(self) -> list[str]:
        return [self.ref.partition("-")[0], self.group_key]


class CancelRequest(AboutRef, frozen=True, tag="cancel"):
    after: int
    at: datetime | None = None


class Amendment(AboutRef, frozen=True, tag="amendment"):
    """We asked to change an ordinary order. It holds the whole of the new terms."""

    after: int
    at: datetime
    replaces: str  # OrigClOrdID(41)
    face: Decimal
    limit_price: Decimal | None = None
    allocations: tuple[Allocation, ...] = ()


class Withdrawn(AboutRef, frozen=True, tag="withdrawn"):
    """One of our messages was taken out of the outbox before it was sent."""


class ApprovalStep(AboutRef, frozen=True, tag="approval"):
    """A new exchange or order began to wait for a second person, or its wait ended. `ref` is its first order."""

    approval: str
    status: ApprovalStatus
    actor: str
    reason: str | None = None


class Sent(AboutRef, frozen=True, tag="sent"):
    journal_id: int


class StatusAsked(AboutRef, frozen=True, tag="status_asked"):
    """We asked about a live order because reports may have been missed. Its answer comes `after` this journal entry."""

    after: int


class ReportsMissed(StoredStruct, frozen=True, tag="reports_missed"):
    """A trade group was under way at a reset, a skip or a restore, which came `after` this journal entry."""

    group_key: str
    after: int
    gap: bool  # there was a `sequence_gap` break

    def correlation_keys(self) -> list[str]:
        return [self.group_key]


class UndeliveredMessage(AboutRef, frozen=True, tag="lapse"):
    """One of our messages may not have reached the venue. It comes from a `notes.Undelivered`."""

    journal_id: int
    why: Literal["expired", "stale", "in_doubt"]


class InstrumentLeg(StoredStruct, frozen=True):
    """An entry of NoLegs(555), in a report on a whole multileg order."""

    side: Side
    cusip: str | None = None
    face: Decimal | None = None  # LegQty(687)
    price: Decimal | None = None  # LegLastPx(637)


class TradeCapture(StoredStruct, frozen=True, tag="capture"):
    """A TradeCaptureReport (35=AE). By itself it books nothing, but must agree with the execution reports."""

    journal_id: int
    time: datetime
    trade_date: date
    action: Literal["new", "replace", "cancel"]
    report_id: str | None = None  # TradeReportID(571)
    report_ref_id: str | None = None  # TradeReportRefID(572)
    exec_id: str | None = None
    ref: str | None = None
    order_id: str | None = None
    secondary_order_id: str | None = None
    sides: tuple[Side, ...] = ()  # it may have the dealer's as well as ours
    cusip: str | None = None
    face: Decimal | None = None
    price: Decimal | None = None
    bond_yield: Decimal | None = None
    net_money: Decimal | None = None
    settlement_date: date | None = None
    text: str | None = None
    allocations: tuple[Allocation, ...] = ()  # only where it is booked

    def correlation_keys(self) -> list[str]:
        names = [(TRADE_REPORT_ID, self.report_id), (TRADE_REPORT_ID, self.report_ref_id), (EXEC_ID, self.exec_id)]
        if not (parent_id := parent_id_of(self.ref)):
            names.append((ORDER_ID, self.order_id) if self.order_id else (SECONDARY_ORDER_ID, self.secondary_order_id))
        return [parent_id or f"#{self.journal_id}", *_venue_keys(self.trade_date, *names)]


class ExecutionReport(StoredStruct, frozen=True, tag="execution"):
    journal_id: int
    time: datetime
    trade_date: date
    side: Side | None  # None speaks for both legs
    exec_type: ExecType = ExecType.ORDER
    ord_status: OrdStatus | None = None  # None if it says nothing of the order
    ref: str | None = None  # ours, from ClOrdID(11) or OrigClOrdID(41)
    order_id: str | None = None
    secondary_order_id: str | None = None  # SecondaryOrderID(198)
    exec_id: str | None = None
    exec_ref_id: str | None = None  # ExecRefID(19)
    order_qty: Decimal | None = None
    cum_qty: Decimal | None = None
    leaves_qty: Decimal | None = None  # None if nothing is left
    limit_price: Decimal | None = None  # Price(44)
    cusip: str | None = None
    settlement_date: date | None = None
    is_exchange: bool = False  # as an exchange, by TradeEvent(7024)
    exchange_id: str | None = None
    float_compensation: Decimal | None = None
    details: ReportedTerms = ReportedTerms()
    legs: tuple[InstrumentLeg, ...] = ()
    text: str | None = None
    stated_date: date | None = None  # never stored: a change's own TradeDate(75), once it has its fill's
    amendment: str | None = None  # its ClOrdID(11), if that is an amendment of ours which is no longer pending
    answers_cancel: bool = False  # its ClOrdID(11) is a cancel request of ours
    capture: TradeCapture | None = None  # the 35=AE that it was read from. That has no CumQty(14).
    may_be_captured: bool = False  # it is a 35=8 from a venue whose 35=AE are booked too

    @property
    def executes(self) -> bool:
        """Whether it reports or corrects an execution."""
        return self.exec_type in (ExecType.TRADE, ExecType.CORRECTION) and self.ord_status is not OrdStatus.ON_TERMS

    @property
    def trades(self) -> bool:
        """Whether it agrees, executes, corrects or busts a trade."""
        return self.exec_type in (ExecType.TERMS, ExecType.TRADE, ExecType.CORRECTION, ExecType.BUST)

    @property
    def rejects(self) -> bool:
        return self.ord_status is OrdStatus.REJECTED

    @property
    def face(self) -> Decimal | None:
        """The face that the report speaks of: that of its terms, or else all that has traded."""
        on_terms = self.ord_status is OrdStatus.ON_TERMS
        return (self.details.last_qty or self.order_qty) if on_terms else self.cum_qty

    @property
    def source(self) -> str:
        """The MsgType(35) that it was read from."""
        return "AE" if self.capture else "8"

    def tickets(self) -> list[str]:
        """Return the side, security, trade date, face and price of a new execution, and of its order so far.

        Where a trade may come by both 35=8 and 35=AE, they show a possible double. They never tie anything.
        """
        if not ((self.capture or self.may_be_captured) and self.exec_type is ExecType.TRADE and self.executes):
            return []
        terms, bond = self.details, f"{self.side}/{self.cusip}/{self.trade_date}"
        figures = [(terms.last_qty or self.cum_qty, terms.price or terms.avg_px)]
        figures += [(self.cum_qty, terms.avg_px)] if terms.avg_px else []
        return sorted({f"{bond}/{face.normalize()}/{price and price.normalize()}" for face, price in figures if face})

    def stp_keys(self) -> list[str]:
        """Return the keys that rows for this report would have, if a restore had found them in the STP files."""
        names = self.exec_id, self.exec_ref_id, f"{self.time.astimezone(NEW_YORK):%H:%M:%S}"
        return [stp_key(name, None if self.exec_ref_id else self.trade_date) for name in names if name and self.trades]

    def correlation_keys(self) -> list[str]:
        parent_id = parent_id_of(self.ref)
        if parent_id and self.rejects:
            return [parent_id]  # its other identifiers are often placeholders
        keys = _venue_keys(
            self.trade_date,
            (ORDER_ID, self.order_id),
            (SECONDARY_ORDER_ID, self.secondary_order_id),
            (EXEC_ID, self.exec_id),
            (EXEC_ID, self.exec_ref_id),
            (EXCHANGE_ID, self.exchange_id),
        )
        if self.capture:
            keys += [key for key in self.capture.correlation_keys() if key[0] != "#" and key not in keys]
        if self.exec_ref_id:
            keys.append(venue_key_prefix(EXEC_REF_ID, self.exec_ref_id))
        in_part = self.ord_status is not OrdStatus.FILLED or self.details.last_qty not in (None, self.cum_qty)
        if in_part and self.cum_qty and self.order_id and not (parent_id or self.is_exchange):
            keys.append(venue_key_prefix(PART_FILLED_ORDER, f"{self.order_id}/{self.side}/{self.cusip}"))
        keys += [f"{venue_key_prefix(self.source, ticket)}{self.journal_id:012}" for ticket in self.tickets()]
        if parent_id:
            return [parent_id, *keys]
        return keys if self.exec_id else [*keys, f"#{self.journal_id}"]


class AllocationReport(StoredStruct, frozen=True, tag="allocation"):
    """One AllocationReport (35=AS), which may be a fragment."""

    journal_id: int
    time: datetime
    trade_date: date
    report_id: str
    action: Literal["new", "replace", "cancel"]
    accepted: bool  # AllocStatus(87) is 0
    side: Side | None = None
    alloc_report_ref_id: str | None = None  # AllocReportRefID(795)
    exec_ids: tuple[str, ...] = ()
    order_id: str | None = None
    secondary_order_id: str | None = None
    total: int | None = None  # TotNoAllocs(892)
    alloc_id: str | None = None
    allocations: tuple[Allocation, ...] = ()
    text: str | None = None
    refs: tuple[str, ...] = ()  # each ClOrdID(11) of ours that it names
    refused: bool = False  # AllocStatus(87) rejects the block or an account, and `text` says why
    cusip: str | None = None
    avg_px: Decimal | None = None  # AvgPx(6), if it is in percent of par and is not zero
    account_level: bool = False  # AllocStatus(87) is 2, so the venue keeps the instruction that it refuses
    cash: ReportedTerms = ReportedTerms()  # the amounts and charges of the whole block
    per_account: bool = False  # the trade's other accounts have reports of their own
    account_principal: Decimal | None = None  # GrossTradeAmt(381), where that is for its account alone

    def correlation_keys(self) -> list[str]:
        keys = _venue_keys(
            self.trade_date,
            (REPORT_ID, self.report_id),
            (REPORT_ID, self.alloc_report_ref_id),
            (ORDER_ID, self.order_id),
            (SECONDARY_ORDER_ID, self.secondary_order_id),
            *((EXEC_ID, exec_id) for exec_id in self.exec_ids),
            # One is enough to bring the legs together, and the least is the same in any order of accounts.
            (EXCHANGE_ID, min((a.exchange_id for a in self.allocations if a.exchange_id), default=None)),
        )
        return [*keys, *self.parent_ids()]

    def parent_ids(self) -> list[str]:
        """Return the exchange or order that its ClOrdID(11) or AllocID(70) names, or none if they name several."""
        found = {parent_id for ref in (*self.refs, self.alloc_id) if (parent_id := parent_id_of(ref))}
        return list(found) if len(found) == 1 else []


class VenueResponse(StoredStruct, frozen=True, tag="answer"):
    """The venue's word on one of our messages, other than a report. With no `ref`, we cannot tell which."""

    journal_id: int
    time: datetime
    about: Literal["order", "cancel", "instruction", "amendment", "other"]
    refused: bool
    ref: str | None = None
    text: str | None = None
    account_level: bool = False  # AllocStatus(87) is 2, so the venue keeps the instruction that it refuses

    def correlation_keys(self) -> list[str]:
        return [parent_id_of(self.ref) or f"#{self.journal_id}"]


class Confirmation(StoredStruct, frozen=True, tag="confirmation"):
    """A Confirmation (35=AK). It is shown with its trade, and changes nothing."""

    journal_id: int
    trade_date: date
    name: str | None = None  # ConfirmID(664)
    ref: str | None = None
    exec_id: str | None = None
    order_id: str | None = None
    secondary_order_id: str | None = None
    text: str | None = None

    def correlation_keys(self) -> list[str]:
        """Return only one key, so that a confirmation never brings two trade groups together."""
        names = (EXEC_ID, self.exec_id), (ORDER_ID, self.order_id), (SECONDARY_ORDER_ID, self.secondary_order_id)
        return [parent_id_of(self.ref) or next(iter(_venue_keys(self.trade_date, *names)), f"#{self.journal_id}")]


class Unreadable(StoredStruct, frozen=True, tag="unreadable"):
    journal_id: int
    detail: str
    ref: str | None = None
    # A readable copy explains it. The legs of a multileg order may share either id, so the side must match too.
    exec_id: str | None = None
    report_id: str | None = None
    side: Side | None = None
    trade_date: date | None = None

    def correlation_keys(self) -> list[str]:
        keys = [parent_id_of(self.ref) or f"#{self.journal_id}"]
        if self.trade_date:
            keys += _venue_keys(self.trade_date, (EXEC_ID, self.exec_id), (REPORT_ID, self.report_id))
        return keys


class RaisedAlarm(StoredStruct, frozen=True, tag="alarm"):
    """An alarm was raised, or with no `detail` cleared, by a `notes.Alarm`. `turn` orders the facts of one alarm."""

    turn: int
    kind: str
    subject: str
    detail: str | None

    def correlation_keys(self) -> list[str]:
        return [f"!{self.kind}:{self.subject}"]


class StpRowsFound(StoredStruct, frozen=True, tag="stp_rows_found"):
    """What the STP files said under one trade number at a restore, when they had rows that the database lacked."""

    turn: int  # orders these facts, and tells them apart
    recovering_from: int  # the first journal id that the database had not applied
    trade_date: date
    trade_number: int
    side: Side
    cusip: str
    reference: str | None
    names: tuple[str, ...]  # each `stp_key` of its rows
    group_keys: tuple[str, ...]  # a key of each stored trade group that may have its trade
    live: tuple[dict[str, str], ...]  # the filled cells of each row that stands
    last_breakdown: int

    @property
    def number(self) -> tuple[date, int]:
        return self.trade_date, self.trade_number

    def correlation_keys(self) -> list[str]:
        return [venue_key("stp number", str(self.trade_number), self.trade_date), *self.names, *self.group_keys]


class Resolution(StoredStruct, frozen=True, tag="resolution"):
    """A person closed a break. `group_key` is any key of the break's trade group."""

    group_key: str
    break_key: str
    actor: str
    reason: str
    accepts: int | None = None  # the journal id of the report whose figures an admin has accepted with it

    def correlation_keys(self) -> list[str]:
        return [self.group_key]


RepairAction = Literal["exchange_id", "tie", "reference", "void"]


class Repair(StoredStruct, frozen=True, tag="repair"):
    """A person entered what the venue has not said. `after` is the last journal entry then applied to its groups."""

    id: str
    group_keys: tuple[str, ...]  # a key of each trade group that it concerns, and that of an entered Exchange ID
    subject: str  # an exchange, order or trade
    action: RepairAction
    actor: str
    reason: str
    at: datetime
    after: int
    value: str | None = None  # the Exchange ID or the reference
    account: str | None = None
    reports: tuple[int, ...] = ()  # the journal ids of what is tied or voided
    side: Side | None = None

    def correlation_keys(self) -> list[str]:
        return list(self.group_keys)


class RepairUndone(StoredStruct, frozen=True, tag="repair_undone"):
    group_key: str
    repair: str

    def correlation_keys(self) -> list[str]:
        return [self.group_key]


Fact = (
    ExchangeRequest
    | OrderRequest
    | Instruction
    | CancelRequest
    | Amendment
    | Withdrawn
    | ApprovalStep
    | Sent
    | StatusAsked
    | ReportsMissed
    | UndeliveredMessage
    | ExecutionReport
    | AllocationReport
    | VenueResponse
    | Confirmation
    | TradeCapture
    | Unreadable
    | RaisedAlarm
    | StpRowsFound
    | Resolution
    | Repair
    | RepairUndone
)

_ENCODER = msgspec.json.Encoder()
AnyRequest = ExchangeRequest | OrderRequest
decode_fact = msgspec.json.Decoder[Fact](Fact).decode


def to_json(value: object) -> str:
    return _ENCODER.encode(value).decode()


def journal_id_of(fact: Fact) -> int:
    """Return the id of the journal entry behind a fact, or 0 for one that a person caused."""
    return getattr(fact, "journal_id", 0)

"""Builds the application messages that the gateway sends: it works out the values, and the profile places them."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from gateway.domain.calendar import new_york_date
from gateway.domain.cash.amounts import rounded
from gateway.domain.facts import Allocation, AllocationReport, AnyRequest, ExchangeRequest, OrderRequest, TradeCapture
from gateway.domain.fills import Fill
from gateway.domain.ids import BUY, SELL, SIDES, Ref, Side, parse_ref
from gateway.domain.legs import Leg
from gateway.errors import Fault, InvalidError
from gateway.fix import tags
from gateway.fix.codec import Field, split, utc_timestamp
from gateway.fix.dictionary import Dictionary
from gateway.fix.tags import MsgType, Tag
from gateway.fix.templates import GroupTemplate, Members
from gateway.tradeweb.profile import Profile
from gateway.tradeweb.required_fields import RequiredFields, field_name, shared_by_a_list
from gateway.tradeweb.sources import ACCOUNT, EXECUTION, LEG, METADATA, ORDER
from gateway.tradeweb.writer import Writer

Fields = dict[str, Any]  # values, by the names in `sources.py`
SIDE_CODES: dict[Side | None, str] = {SELL: tags.Side.SELL, BUY: tags.Side.BUY, None: tags.Side.AS_DEFINED}


class Message(NamedTuple):
    ref: str
    msg_type: str
    body: str  # any header fields of the layout come first


class Builder:
    def __init__(self, profile: Profile, dictionary: Dictionary, *, ordinary: bool = False) -> None:
        """Compile the profile's layouts against a dictionary in which the profile has declared its tags."""
        self._profile, self._dictionary, self._ordinary = profile, dictionary, ordinary
        self._templates = profile.templates()
        if ordinary:
            self._templates = {name: _unmarked(members, profile) for name, members in self._templates.items()}
        self._writers = {
            name: Writer(name, members, dictionary)
            for name, members in self._templates.items()
            if dictionary.layout(name)
        }
        self._required: dict[tuple[str, ...], RequiredFields] = {}
        self._of_a_list = shared_by_a_list(self._templates[MsgType.NEW_ORDER_LIST])
        self._known: Fields = {"ordinary": "Y"} if ordinary else {"exchange": "Y", f"flag.{profile.exchange_flag}": "Y"}

    @cached_property
    def unflagged(self) -> "Builder":
        """The builder for an order's messages. It omits any tag, constant or party that could mark an exchange."""
        return self if self._ordinary else Builder(self._profile, self._dictionary, ordinary=True)

    def about(self, request: AnyRequest | None, now: datetime, metadata: Iterable[tuple[str, str]] = ()) -> "Builder":
        """Return the builder for later messages about a request, whose layouts may use the request's values."""
        builder = copy(self)
        builder._known = {**self._values(request, now), **{METADATA + key: text for key, text in metadata}}
        return builder

    def can_send(self, msg_type: str) -> bool:
        return msg_type in self._writers

    def faults(self, request: AnyRequest) -> list[Fault]:
        """Return the values that a request lacks, for its orders and for each message that may follow them."""
        if isinstance(request, OrderRequest):
            builder, own = self.unflagged, ["D", "G"]
        else:
            builder, own = self, ["E" if request.list_name else "AB" if request.style == "multileg" else "D"]
        required = builder._required_by(*own, "F", "H", "J")
        return required.faults(builder._values(request, request.at)) if required.fields else []

    def ordinary_order(self, request: OrderRequest) -> Message:
        plain = self.unflagged
        _refuse(self.faults(request))
        values = plain._ordinary_order(request.ref, request, request.at)
        return plain.message(MsgType.NEW_ORDER_SINGLE, str(request.ref), values)

    def amendment(
        self, ref: Ref, previous_cl_ord_id: str, amended: OrderRequest, order_id: str | None, now: datetime
    ) -> Message:
        """Build the OrderCancelReplaceRequest for an ordinary order. It states the whole order, as amended."""
        values = self.unflagged._ordinary_order(ref, amended, now)
        values |= {"order.orig_cl_ord_id": previous_cl_ord_id, "order.order_id": order_id}
        return self.unflagged.message(MsgType.ORDER_CANCEL_REPLACE_REQUEST, str(ref), values)

    def orders(self, request: ExchangeRequest) -> list[Message]:
        """Build one NewOrderSingle for the 45, one for each side, or one NewOrderMultileg (options A, B and C)."""
        _refuse(self.faults(request))
        msg_type = MsgType.NEW_ORDER_MULTILEG if request.style == "multileg" else MsgType.NEW_ORDER_SINGLE
        return [self.message(msg_type, values["order.cl_ord_id"], values) for values in self._orders(request)]

    def order_list(self, name: str, requests: Sequence[ExchangeRequest]) -> Message:
        """Build a NewOrderList (options D and E)."""
        orders = [values for request in requests for values in self._orders(request)]
        for at, values in enumerate(orders, 1):
            values["order.number"] = str(at)
        values = {**orders[0], "list.name": name, "list.count": str(len(orders)), ORDER: orders}
        # An order must not take from the first what it lacks itself.
        values = {key: it for key, it in values.items() if not key.startswith(METADATA) or key in self._of_a_list}
        return self.message(MsgType.NEW_ORDER_LIST, name, values)

    def list_faults(self, requests: Sequence[ExchangeRequest]) -> list[Fault]:
        faults = [
            Fault(f"exchanges[{at}].{fault.field}", fault.detail)
            for at, request in enumerate(requests)
            for fault in self.faults(request)
        ]
        every = [self._values(request, request.at) for request in requests] if self._of_a_list else []
        return faults + [
            Fault(field_name(source), "must be the same for every exchange, since the list sends it once")
            for source in self._of_a_list
            if len({values.get(source) or None for values in every}) > 1
        ]

    def instruction(
        self,
        ref: Ref,
        leg: Leg,
        allocations: Sequence[Allocation],
        replaces: str | None,
        *,
        linked: bool,
        cl_ord_id: str | None,
    ) -> Message:
        """Build an AllocationInstruction for one leg. `cl_ord_id` is an amended order's latest ClOrdID(11)."""
        terms, price = leg.current, leg.cash.details.price
        assert terms and leg.face
        # An allocation may bring metadata of its own, but it cannot make up for the rest of a request.
        _refuse(fault for fault in self._required_by("J").faults(self._known) if fault.field.startswith(METADATA))
        order = next((ours for report in leg.reports if (ours := parse_ref(report.ref))), None)
        cl_ord_id = cl_ord_id or (
            str(Ref(order.parent_id, order.side)) if order else self._profile.unsolicited_cl_ord_id
        )
        principal = leg.cash.total.principal
        if principal is None and price:
            principal = rounded(leg.face * (leg.cash.factor or 1) * price / 100)
        values: Fields = {
            **self._known,
            **self._named(Ref(ref.parent_id, leg.side), leg.cusip or self._profile.symbol),
            "allocation.id": str(ref),
            "allocation.action": tags.AllocTransType.REPLACE if replaces else tags.AllocTransType.NEW,
            "allocation.replaces": replaces,
            "order.cl_ord_id": cl_ord_id,
            "order.order_id": leg.order_id,
            "order.face": (self._ordinary and self._known.get("request.original_face")) or self._face(leg.face),
            "order.link": ref.parent_id if linked else None,
            "trade.secondary_order_id": leg.secondary_order_id,
            "trade.exec_id": terms.exec_id,
            "trade.face": self._face(leg.face),
            "trade.price": number(price or Decimal(0)),
            "trade.principal": None if principal is None else number(principal),
            "trade.date": day(terms.trade_date),
            "trade.settlement_date": day(leg.settlement_date) if leg.settlement_date else None,
            EXECUTION: [
                {
                    "execution.id": fill.report.exec_id,
                    "execution.face": self._face(fill.face),
                    "execution.price": number(fill.price or fill.implied_price or price or Decimal(0)),
                }
                for fill in leg.fills or [Fill(terms, terms, leg.face)]
            ],
            ACCOUNT: self._accounts(allocations),
        }
        return self.message(MsgType.ALLOCATION_INSTRUCTION, str(ref), values)

    def cancel(
        self, ref: Ref, cusip: str | None, face: Decimal, order_id: str | None, now: datetime, previous: str | None
    ) -> Message:
        values = self._values(None, now) | self._named(ref, cusip)
        values["order.orig_cl_ord_id"] = previous or str(Ref(ref.parent_id, ref.side))
        values |= {"order.order_id": order_id, "order.face": self._face(face)}
        return self.message(MsgType.ORDER_CANCEL_REQUEST, str(ref), values)

    def status_request(self, order: Ref, cusip: str | None, order_id: str | None) -> Message:
        values = {**self._known, **self._named(order, cusip), "order.order_id": order_id}
        return self.message(MsgType.ORDER_STATUS_REQUEST, str(order), values)

    def acknowledgement(self, report: AllocationReport, now: datetime, *, whole: bool) -> Message:
        """Build an AllocationReportAck. It says accepted for an accepted report that is `whole`, or else received."""
        values = self._values(None, now) | {
            "report.id": report.report_id,
            "report.alloc_id": report.alloc_id or report.report_id,
            "report.status": tags.AllocStatus.ACCEPTED if whole and report.accepted else tags.AllocStatus.RECEIVED,
        }
        return self.message(MsgType.ALLOCATION_REPORT_ACK, report.report_id, values)

    def capture_acknowledgement(self, capture: TradeCapture, now: datetime) -> Message:
        """Build a TradeCaptureReportAck. It says that the report was read, and not that its trade is booked."""
        trans_type, exec_type = {"new": ("0", "F"), "cancel": ("1", "H"), "replace": ("2", "G")}[capture.action]
        values = self._values(None, now) | {
            "report.id": capture.report_id,
            "report.ref_id": capture.report_ref_id,
            "report.trans_type": trans_type,
            "report.exec_type": exec_type,
            "report.exec_id": capture.exec_id,
            "report.cusip": capture.cusip,
        }
        return self.message(MsgType.TRADE_CAPTURE_REPORT_ACK, capture.report_id or "", values)

    def unsupported(self, msg_type: str, seq_num: int, now: datetime) -> Message:
        values = self._values(None, now) | {"reject.msg_type": msg_type, "reject.seq_num": str(seq_num)}
        return self.message(MsgType.BUSINESS_MESSAGE_REJECT, str(seq_num), values)

    def message(self, msg_type: MsgType, ref: str, values: Fields) -> Message:
        writer = self._writers.get(msg_type) or Writer(msg_type, {}, self._dictionary)  # which says what is missing
        return Message(ref, msg_type.value, writer.write(values))

    def _face(self, dollars: Decimal) -> str:
        return number(dollars / self._profile.quantity_unit)

    def _accounts(self, allocations: Sequence[Allocation]) -> list[Fields]:
        return [{"account.name": it.account, "account.face": self._face(it.face)} for it in allocations]

    def _required_by(self, *msg_types: str) -> RequiredFields:
        if msg_types not in self._required:
            marks: dict[int, str] = {Tag.PartyID: self._profile.broker_party.id} if self._ordinary else {}
            self._required[msg_types] = RequiredFields(
                [self._templates[it] for it in msg_types], self._dictionary, marks
            )
        return self._required[msg_types]

    def _values(self, request: AnyRequest | None, now: datetime) -> Fields:
        values = self._known | _time_fields(now)
        if request:
            values |= {
                "request.id": request.id,
                "request.reference": request.reference,
                "request.trader": request.trader,
                "request.original_face": self._face(request.face),
                "request.settlement_date": day(request.settlement_date),
                "request.allocation_mode": request.allocation_mode,
            }
            values |= {METADATA + key: text for key, text in request.metadata}
        if isinstance(request, ExchangeRequest):
            values["request.list_name"] = request.list_name
            values["request.sell_cusip"], values["request.buy_cusip"] = request.sell_cusip, request.buy_cusip
        elif request:
            values["order.security_type"] = request.security_type
        return values

    def _named(self, order: Ref, cusip: str | None) -> Fields:
        """Return the values that name one of our orders. Without a CUSIP, that is a multileg order as a whole."""
        of_exchange = self._profile.security_type if cusip else tags.SecurityType.MULTILEG
        return {
            "order.cl_ord_id": str(order),
            "order.side": SIDE_CODES[order.side],
            "order.cusip": cusip,
            "order.security_type": self._known.get("order.security_type") if self._ordinary else of_exchange,
        }

    def _ordinary_order(self, ref: Ref, request: OrderRequest, now: datetime) -> Fields:
        return {
            **self._named(ref, request.cusip),
            **self._values(request, now),
            "order.face": self._face(request.face),
            "order.type": tags.OrdType.LIMIT if request.limit_price else tags.OrdType.MARKET,
            "order.price": number(request.limit_price) if request.limit_price else None,
            ACCOUNT: self._accounts(request.allocations),
        }

    def _orders(self, request: ExchangeRequest) -> list[Fields]:
        common = self._values(request, request.at) | {
            "order.face": self._face(request.face),
            "order.type": tags.OrdType.MARKET,
            "order.link": request.id if request.style == "pair" else None,
            ACCOUNT: self._accounts(request.allocations),
            LEG: [self._leg(request, side) for side in SIDES] if request.style == "multileg" else [],
        }
        return [common | self._named(it, request.cusip(it.side) if it.side else None) for it in request.orders()]

    def _leg(self, request: ExchangeRequest, side: Side) -> Fields:
        """Return the values of one leg of a 35=AB. LegSwapType(690) asks the venue to size the 55 from the 45."""
        size = self._profile.leg_size
        swapped = size == "swap_type" and side == BUY
        return {
            "leg.ref": str(Ref(request.id, side)),
            "leg.side": SIDE_CODES[side],
            "leg.cusip": request.cusip(side),
            "leg.face": None if swapped else self._face(request.face),
            "leg.swap_type": tags.LegSwapType.PAR_FOR_PAR if swapped or size == "both" else None,
        }


def session_constants(profile: Profile, dictionary: Dictionary) -> dict[str, tuple[list[Field], list[Field]]]:
    """Return the header fields and the body fields of each session message that the profile adds any to."""
    found, header = {}, dictionary.envelope.every_tag()
    for msg_type, members in profile.session_templates().items():
        if members and dictionary.layout(msg_type) and (text := Writer(msg_type, members, dictionary).write({})):
            fields = split(text.encode())
            found[msg_type] = [it for it in fields if it[0] in header], [it for it in fields if it[0] not in header]
    return found


def _unmarked(members: Members, profile: Profile) -> Members:
    flag_tags = (profile.instruction_tag, profile.order_link_tag)
    marks, kept = (profile.instruction_value, profile.broker_party.id), Members()
    for tag, member in members.items():
        if isinstance(member, GroupTemplate):
            others = (it for it in member.entries if getattr(it.members.get(Tag.PartyID), "text", None) != marks[1])
            kept[tag] = GroupTemplate(tuple(replace(it, members=_unmarked(it.members, profile)) for it in others))
        elif tag not in flag_tags and (
            member.text not in marks or member.setting in ("security_type", "symbol", "extra_parties")
        ):
            kept[tag] = member
    return kept


def _refuse(faults: Iterable[Fault]) -> None:
    if found := list(faults):
        raise InvalidError(found)


@lru_cache(maxsize=8)
def _time_fields(now: datetime) -> Fields:
    return {"message.time": utc_timestamp(now), "message.date": day(new_york_date(now))}


def number(value: Decimal) -> str:
    return format(value, "f")


def day(value: date) -> str:
    return value.isoformat().replace("-", "")

"""Reads execution reports (35=8) and allocation reports (35=AS)."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import Allocation, AllocationReport, Answer, Details, ExecutionReport
from gateway.domain.ids import BUY, SELL, Side, parse_ref
from gateway.domain.legs import TRADING
from gateway.domain.lifecycle import Event
from gateway.fix.codec import SOH, whole_number
from gateway.fix.dictionary import Dictionary
from gateway.fix.values import decimal, first_values, local_date, prose, quantity
from gateway.tradeweb.profile import Profile

Values = Mapping[str, str]
Form = Literal["original", "restatement", "correction", "status"]

LONGEST_IDENTIFIER = 256
_PLACEHOLDERS = frozenset({"", "0", "NONE", "[N/A]", "N/A"})
_SIDES: dict[str, Side] = {"1": BUY, "2": SELL, "5": SELL, "6": SELL}
_ACTIONS: dict[str, Literal["new", "replace", "cancel"]] = {"0": "new", "1": "replace", "2": "cancel"}

_EVENT_OF_EXEC_TYPE = {
    **dict.fromkeys("0A6E9B", Event.ACK),
    "4": Event.CANCEL,
    "8": Event.REJECT,
    "C": Event.EXPIRE,
    "3": Event.EXPIRE,
    "H": Event.BUST,
}
# For these, OrdStatus(39) says what happened.
_FORM_OF_EXEC_TYPE: dict[str, Form] = {
    **dict.fromkeys("F12", "original"),
    "5": "restatement",
    "D": "restatement",
    "G": "correction",
    "I": "status",
}
_EVENT_OF_ORD_STATUS = {
    **dict.fromkeys("0A6E59BD", Event.ACK),
    "1": Event.PARTIAL,
    "2": Event.FILL,
    "4": Event.CANCEL,
    "8": Event.REJECT,
    "C": Event.EXPIRE,
    "3": Event.EXPIRE,
}


class UnreadableError(Exception):
    """A value that the correlator needs is missing or malformed."""


def identifier(values: Values, tag: str) -> str | None:
    value = values.get(tag, "")
    if len(value) > LONGEST_IDENTIFIER:
        raise UnreadableError(f"tag {tag} is longer than {LONGEST_IDENTIFIER} characters")
    return None if value in _PLACEHOLDERS else value


def our_ref(values: Values) -> str | None:
    """A cancel's answer has the cancel's ClOrdID(11), and the order's in OrigClOrdID(41)."""
    return next((ref for ref in (values.get("41"), values.get("11")) if parse_ref(ref)), None)


class ReportReader:
    def __init__(self, profile: Profile, dictionary: Dictionary) -> None:
        self._profile = profile
        self._event_tag, self._id_tag = str(profile.trade_event_tag), str(profile.exchange_id_tag)
        self._float_tag = str(profile.float_compensation_tag)
        self._columns = [(column, str(tag)) for column, tag in profile.stp_column_tags.items()]
        self._event_of_status = _EVENT_OF_ORD_STATUS | {profile.accepted.ord_status: Event.FILL}
        self._event_of_status.setdefault(profile.accepted_on_terms.ord_status, Event.TERMS)
        layout = dictionary.layout("AS")
        members = layout.groups[78].every_tag() if layout and 78 in layout.groups else set()
        members |= {79, 80, profile.exchange_id_tag, profile.float_compensation_tag}
        self._outside_accounts = {str(tag) for tag in (layout.tags.keys() if layout else set()) - members}

    def execution(self, position: int, time: datetime, values: Values) -> ExecutionReport | Answer:
        event, form = self._classify(values.get("150", ""), values.get("39", ""), values)
        named = parse_ref(values.get("11"))
        if event is Event.REJECT and named and named.purpose != "order":
            return Answer(position, time, named.purpose, True, values["11"], prose(values.get("58")))
        ref, order_id, face = our_ref(values), identifier(values, "37"), _face(event, values)
        side = side_of(values, ref)
        cusip = _cusip(values) if side else None
        if event in TRADING:
            _require(ref or order_id, "OrderID(37) is missing")
            _require(ref or side or event is Event.BUST, f"Side(54) is {values.get('54', 'missing')!r}")
        if event in TRADING and event is not Event.BUST:
            tag = "LastQty(32) or OrderQty(38)" if event is Event.TERMS else "CumQty(14)"
            _require(face, f"{tag} is missing or is not a positive number")
            _require(cusip or ref or form != "original", "SecurityID(48) is missing")
        return ExecutionReport(
            position,
            time,
            event,
            form,
            _trade_date(values, time),
            side,
            ref,
            order_id,
            identifier(values, "198"),
            identifier(values, "17"),
            identifier(values, "19") if event is Event.BUST or form == "correction" else None,
            face,
            cusip,
            local_date(values.get("64")),
            values.get(self._event_tag) == self._profile.trade_event_exchange,
            identifier(values, self._id_tag),
            decimal(values.get(self._float_tag)),
            self._details(values) if event in TRADING or form == "restatement" else Details(),
            prose(values.get("58")),
            event is Event.BUST and values.get("39") in ("0", "1") and quantity(values.get("151")) is not None,
        )

    def _classify(self, exec_type: str, status: str, values: Values) -> tuple[Event, Form]:
        terms, accepted = self._profile.accepted_on_terms, self._profile.accepted
        if exec_type == accepted.exec_type and status == accepted.ord_status:
            return Event.FILL, "original"
        form = _FORM_OF_EXEC_TYPE.get(exec_type) or ("original" if exec_type == accepted.exec_type else None)
        event = _EVENT_OF_EXEC_TYPE.get(exec_type)
        if exec_type == terms.exec_type and (status == terms.ord_status or not (form or event)):
            return Event.TERMS, "original"
        if form is None:
            if event is None:
                raise UnreadableError(f"ExecType(150) {exec_type!r} is not one that we know")
            return event, "original"
        event = self._event_of_status.get(status)
        if form in ("original", "correction") and event not in TRADING:
            # A fill while a cancel is pending shows that status instead. It is a fill all the same.
            _require(event, f"OrdStatus(39) {status!r} is not one that we know")
            whole = quantity(values.get("14")) == quantity(values.get("38"))
            return Event.FILL if whole else Event.PARTIAL, form
        return event or Event.ACK, form

    def _details(self, values: Values) -> Details:
        get = values.get
        last, average = decimal(get("31")), decimal(get("6"))
        one_fill = quantity(get("32")) == quantity(get("14"))
        return Details(
            (last or average if one_fill else average or last) or None,
            decimal(get("381")),
            decimal(get("159")),
            decimal(get("118")),
            decimal(get("236")),
            decimal(get("223")),
            local_date(get("541")),
            whole_number(get("157")),
            prose(get("107")),
            prose(get("15")),
            tuple([(column, values[tag]) for column, tag in self._columns if get(tag)]),
        )

    def allocation(self, position: int, time: datetime, values: Values, text: str) -> AllocationReport:
        report_id, action = identifier(values, "755"), _ACTIONS.get(values.get("71") or "0")
        if report_id is None or action is None or not values.get("87"):
            raise UnreadableError("AllocReportID(755), AllocTransType(71) or AllocStatus(87) is missing or unknown")
        counts = values["87"] == "0"
        allocations = self._accounts(text) if counts and action != "cancel" else ()
        exec_ids = [piece.partition(SOH)[0][:LONGEST_IDENTIFIER] for piece in text.split("\x0117=")[1:]]
        return AllocationReport(
            position,
            time,
            _trade_date(values, time),
            report_id,
            action,
            counts,
            _SIDES.get(values.get("54", "")),
            identifier(values, "795") if action != "new" else None,
            tuple([exec_id for exec_id in exec_ids if exec_id not in _PLACEHOLDERS]),
            identifier(values, "37"),
            identifier(values, "198"),
            whole_number(values.get("892")),
            identifier(values, "70"),
            allocations,
            prose(values.get("58")),
        )

    def _accounts(self, text: str) -> tuple[Allocation, ...]:
        """Entries run from one AllocAccount(79) to the next, so that no unknown tag can push a value out of one."""
        entries = [first_values(f"79={entry}") for entry in text.split("\x0179=")[1:]]
        _require(entries, "it has no AllocAccount(79)")
        for tag in (self._float_tag, self._id_tag):
            if len(entries) > 1 and tag in entries[-1] and tag not in entries[-2]:
                entries[-1] = self._without_trailing_body(entries[-1], tag)
        allocations = []
        for entry in entries:
            account, face = entry["79"], quantity(entry.get("80"))
            if not (face and 0 < len(account) <= LONGEST_IDENTIFIER):
                raise UnreadableError(f"account {account[:40]!r} lacks a name or a positive AllocQty(80)")
            figures = decimal(entry.get(self._float_tag)), decimal(entry.get("742")), decimal(entry.get("154"))
            allocations.append(Allocation(account, face, identifier(entry, self._id_tag), *figures))
        return tuple(allocations)

    def _without_trailing_body(self, entry: dict[str, str], suspect: str) -> dict[str, str]:
        """The last entry runs on into the body, where a value for the whole report must not pass for its own."""
        kept = {}
        for tag, value in reversed(entry.items()):
            if tag in self._outside_accounts and "80" in kept:
                break
            kept[tag] = value
        return {**entry, suspect: kept.get(suspect, "")}


def _require(condition: object, otherwise: str) -> None:
    if not condition:
        raise UnreadableError(otherwise)


def _face(event: Event, values: Values) -> Decimal | None:
    if event is Event.TERMS:
        return quantity(values.get("32")) or quantity(values.get("38"))
    return quantity(values.get("38" if event in (Event.ACK, Event.REJECT) else "14"))


def side_of(values: Values, ref: str | None) -> Side | None:
    order = parse_ref(ref)
    return _SIDES.get(values.get("54", "")) or (order.side if order else None)


def _cusip(values: Values) -> str | None:
    security = identifier(values, "48")
    if security and values.get("22") == "4" and len(security) == 12 and security.startswith("US"):
        return security[2:11]  # an ISIN
    return security or identifier(values, "55")


def _trade_date(values: Values, time: datetime) -> date:
    return local_date(values.get("75")) or new_york_date(time)

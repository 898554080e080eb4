"""Turns a journal entry into facts for the correlator."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal, NamedTuple

from gateway.domain.facts import Fact, RaisedAlarm, Sent, UndeliveredMessage, Unreadable, VenueResponse
from gateway.domain.ids import parse_ref
from gateway.domain.notes import Alarm, decode_note
from gateway.domain.outbound import parsed
from gateway.fix.codec import SESSION_TYPES, UnparseableError, peek, whole_number
from gateway.fix.dictionary import Dictionary
from gateway.fix.message import Block, Level, UnreadableError, arrange
from gateway.fix.refs import refs_in
from gateway.fix.tags import AllocStatus, ListOrderStatus, MsgType, OrdStatus, Tag, label
from gateway.fix.values import local_date, timestamp
from gateway.tradeweb.allocation_reports import AllocationReportReader
from gateway.tradeweb.confirmations import read_confirmation
from gateway.tradeweb.fields import (
    LONGEST_IDENTIFIER,
    REFUSING,
    entries_and_body,
    identifier,
    our_ref,
    refusal,
    side_of,
    text_of,
)
from gateway.tradeweb.layouts import VenueParser
from gateway.tradeweb.profile import Profile
from gateway.tradeweb.reports import ReportReader, order_status
from gateway.tradeweb.trade_captures import TradeCaptureReader

About = Literal["order", "cancel", "instruction", "amendment", "other"]  # the kind of request that a response answers

_NOT_ABOUT_TRADES = (SESSION_TYPES - {MsgType.REJECT}) | {
    MsgType.NEWS,
    MsgType.EMAIL,
    MsgType.SECURITY_STATUS,
    MsgType.TRADING_SESSION_STATUS,
}
SUPPORTED = _NOT_ABOUT_TRADES | {
    MsgType.CONFIRMATION,
    MsgType.TRADE_CAPTURE_REPORT,
    MsgType.EXECUTION_REPORT,
    MsgType.ALLOCATION_REPORT,
    MsgType.ALLOCATION_INSTRUCTION_ACK,
    MsgType.LIST_STATUS,
    MsgType.ORDER_CANCEL_REJECT,
    MsgType.BUSINESS_MESSAGE_REJECT,
    MsgType.REJECT,
}
_ABOUT: dict[str, About] = {
    MsgType.NEW_ORDER_SINGLE: "order",
    MsgType.NEW_ORDER_MULTILEG: "order",
    MsgType.NEW_ORDER_LIST: "order",
    MsgType.ORDER_CANCEL_REQUEST: "cancel",
    MsgType.ORDER_CANCEL_REPLACE_REQUEST: "amendment",
    MsgType.ALLOCATION_INSTRUCTION: "instruction",
}
_NO_ENTRY = arrange(Level([]), [])
_IDENTIFYING = (Tag.MsgType, Tag.ClOrdID, Tag.OrigClOrdID, Tag.ExecID, Tag.AllocReportID, Tag.Side, Tag.TradeDate)


class History(NamedTuple):
    """What we sent in the messages that a reject or a ListStatus refers to."""

    msg_type: str = ""  # of the message with its RefSeqNum(45), in the same epoch
    refs: Sequence[str] = ()  # the identifiers in that message
    listed: Sequence[str] = ()  # the orders of the list that it names


NO_HISTORY = History()


def read_outbound(journal_id: int, msg_type: str, raw: bytes) -> list[Fact]:
    return [Sent(ref, journal_id) for ref in refs_in(msg_type, raw.decode("latin-1"))]


def read_note(journal_id: int, raw: bytes) -> list[Fact]:
    note = decode_note(raw)
    if isinstance(note, Alarm):
        return [RaisedAlarm(journal_id, note.kind, note.subject, note.detail)]
    return [UndeliveredMessage(ref, journal_id, note.why) for ref in note.refs]


def unreadable(journal_id: int, raw: bytes, detail: str) -> list[Fact]:
    """Return the fact for an unreadable message, with any identifiers that can tie its break to a trade."""
    found = ((tag, peek(raw, tag) or "") for tag in _IDENTIFYING)
    body = arrange(Level([]), [(tag, it) for tag, it in found if it.isprintable() and len(it) <= LONGEST_IDENTIFIER])
    ref, msg_type = our_ref(body), body.get(Tag.MsgType)
    return [
        Unreadable(
            journal_id=journal_id,
            detail=detail.rstrip("."),
            ref=ref,
            exec_id=identifier(body, Tag.ExecID) if msg_type == MsgType.EXECUTION_REPORT else None,
            report_id=identifier(body, Tag.AllocReportID) if msg_type == MsgType.ALLOCATION_REPORT else None,
            side=side_of(body, ref),
            trade_date=local_date(body.get(Tag.TradeDate)),
        )
    ]


class Reader:
    def __init__(self, profile: Profile, dictionary: Dictionary) -> None:
        self._parser, self._reports = VenueParser(profile, dictionary), ReportReader(profile)
        self._allocations, self._captures = AllocationReportReader(profile), TradeCaptureReader(profile)

    def refers_to(self, msg_type: str, raw: bytes) -> tuple[int | None, str | None] | None:
        """Return the MsgSeqNum(34) and ListID(66) that a message refers to, for the caller to look up for `read`."""
        if msg_type not in (MsgType.REJECT, MsgType.BUSINESS_MESSAGE_REJECT, MsgType.LIST_STATUS):
            return None
        try:
            body = self._parser.parse(msg_type, raw)
            name = body.get(Tag.ListID if msg_type == MsgType.LIST_STATUS else Tag.BusinessRejectRefID)
            return whole_number(body.get(Tag.RefSeqNum)), name
        except (UnreadableError, UnparseableError):
            return None

    def read(self, journal_id: int, at: datetime, msg_type: str, raw: bytes, history: History) -> list[Fact]:
        """Return the facts in one of the venue's messages. A message that cannot be read becomes a fact too."""
        if msg_type in _NOT_ABOUT_TRADES:
            return []
        try:
            body = self._parser.parse(msg_type, raw)
            time = (
                timestamp(body.get(Tag.TransactTime))
                or timestamp(body.first(Tag.OrigSendingTime))
                or timestamp(body.first(Tag.SendingTime))
                or at
            )
            if msg_type == MsgType.EXECUTION_REPORT:
                return self._reports.execution(journal_id, time, body)
            if msg_type == MsgType.CONFIRMATION:
                return [read_confirmation(journal_id, time, body)]
            if msg_type == MsgType.TRADE_CAPTURE_REPORT:
                return self._captures.read(journal_id, time, body)
            if msg_type == MsgType.ALLOCATION_REPORT:
                return [self._allocations.read(journal_id, time, body)]
            if msg_type == MsgType.LIST_STATUS:
                return _list_status(journal_id, time, body, history)
            return _responses(journal_id, time, msg_type, body, history)
        except UnreadableError as error:
            return unreadable(journal_id, raw, str(error))
        except UnparseableError:
            return unreadable(journal_id, raw, "it is not a run of tag=value fields")


def _responses(journal_id: int, time: datetime, msg_type: str, body: Block, history: History) -> list[Fact]:
    said = text_of(body)
    about: About
    refs: Sequence[str | None]
    if msg_type == MsgType.ALLOCATION_INSTRUCTION_ACK:
        about, refs, refused = "instruction", [body.get(Tag.AllocID)], body.get(Tag.AllocStatus) in REFUSING
        said = refusal(body) if refused else said
    elif msg_type == MsgType.ORDER_CANCEL_REJECT:
        cancel = parse_ref(body.get(Tag.ClOrdID))
        about, refs, refused = "cancel", [str(cancel) if cancel else body.get(Tag.OrigClOrdID)], True
        # Our own ClOrdID(11) is surer than CxlRejResponseTo(434), where it names the request.
        said_to = body.get(Tag.CxlRejResponseTo)
        own = cancel and cancel.purpose != "order" and str(cancel) != body.get(Tag.OrigClOrdID)
        if (own and cancel and cancel.purpose == "amendment") or (not own and said_to == "2"):
            about = "amendment"
    elif msg_type in (MsgType.BUSINESS_MESSAGE_REJECT, MsgType.REJECT):
        if (rejected := _rejected(body, history)) is None:
            return []
        (about, refs), refused = rejected, True
    else:
        raise UnreadableError(f"{label(Tag.MsgType)} {msg_type!r} is not one that the gateway handles")
    ours = [ref for ref in refs if parse_ref(ref)] or [None]
    kept = about == "instruction" and body.first(Tag.AllocStatus) == AllocStatus.ACCOUNT_LEVEL_REJECT
    facts: list[Fact] = [VenueResponse(journal_id, time, about, refused, ref, said, account_level=kept) for ref in ours]
    # A venue that cannot find the order gives OrdStatus(39)=8, which says nothing of the order.
    order = parse_ref(ours[0]) if msg_type == MsgType.ORDER_CANCEL_REJECT else None
    if order and body.get(Tag.OrdStatus) != OrdStatus.REJECTED:
        facts += order_status(journal_id, time, order, body, None)
    return facts


def _rejected(body: Block, history: History) -> tuple[About, Sequence[str]] | None:
    """Return the kind and the identifiers of what a 35=3 or 35=j rejects, or None if that is a session message.

    BusinessRejectRefID(379) decides, or else RefSeqNum(45).
    """
    name, (sent_type, sent_refs, listed) = body.get(Tag.BusinessRejectRefID) or "", history
    stated_type = body.get(Tag.RefMsgType) or ""
    if ref := parse_ref(name):
        # A status request, and for some venues a cancel, goes by its order's ClOrdID(11).
        kind = stated_type or (sent_type if any(sent.startswith(name) for sent in sent_refs) else "")
        return _ABOUT.get(kind, "other") if kind and ref.purpose in ("order", "amendment") else ref.purpose, [name]
    if name and stated_type in ("", MsgType.NEW_ORDER_LIST) and listed:
        return "order", listed
    if sent_type in SESSION_TYPES and not name and stated_type in ("", *SESSION_TYPES):
        return None
    return _ABOUT.get(sent_type, "other"), sent_refs if stated_type in ("", sent_type) else ()


def _list_status(journal_id: int, time: datetime, body: Block, history: History) -> list[Fact]:
    """Return a response for each order of a 35=N's list, and for any other order of ours that it names."""
    whole_list = body.get(Tag.ListOrderStatus) == ListOrderStatus.REJECT
    said = text_of(body, Tag.ListStatusText) or text_of(body)
    named: dict[str, Block] = dict.fromkeys(history.listed, _NO_ENTRY)
    for entry in entries_and_body(body, Tag.NoOrders):
        if (order := parse_ref(entry.get(Tag.ClOrdID))) and order.purpose == "order":
            if named.get(str(order), _NO_ENTRY) is not _NO_ENTRY:
                raise UnreadableError(f"{label(Tag.ClOrdID)} {order} comes twice in {label(Tag.NoOrders)}")
            named[str(order)] = entry
    facts: list[Fact] = []
    for ref, entry in named.items():
        entry = entry.changed({Tag.OrdStatus: OrdStatus.REJECTED.value}) if whole_list else entry
        refused, text = entry.get(Tag.OrdStatus) == OrdStatus.REJECTED, text_of(entry) or said
        facts += [
            VenueResponse(journal_id, time, "order", refused, ref, text),
            *order_status(journal_id, time, parsed(ref), entry, text),
        ]
    return facts or [VenueResponse(journal_id, time, "other", refused=whole_list, text=said)]

"""Turns a journal entry into facts for the correlator."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal, Protocol

from gateway.domain.facts import Answer, Fact, Lapse, Raised, Sent, Unreadable
from gateway.domain.ids import parse_ref
from gateway.domain.notes import Alarm, decode_note
from gateway.fix.codec import SESSION_TYPES, peek, whole_number
from gateway.fix.dictionary import Dictionary
from gateway.fix.refs import refs_in
from gateway.fix.values import first_values, local_date, plain_text, prose, timestamp
from gateway.tradeweb.profile import Profile
from gateway.tradeweb.reports import (
    LONGEST_IDENTIFIER,
    ReportReader,
    UnreadableError,
    Values,
    identifier,
    our_ref,
    side_of,
)

About = Literal["order", "cancel", "instruction", "other"]

# Session messages, news and market status, which say nothing of any trade.
_NOT_ABOUT_TRADES = frozenset({"0", "1", "2", "4", "5", "A", "B", "C", "f", "h"})
_ABOUT: dict[str, About] = {"D": "order", "AB": "order", "E": "order", "F": "cancel", "J": "instruction"}
_REFUSING_ALLOC_STATUS = ("1", "2", "5")


class History(Protocol):
    """What we sent before the entry in hand."""

    def numbered(self, seq_num: int) -> tuple[str, Sequence[str]] | None:
        """The MsgType and the identifiers of the message with this number, in the same epoch."""

    def listed(self, name: str) -> Sequence[str]:
        """The orders of a list."""


def read_outbound(position: int, msg_type: str, raw: bytes) -> list[Fact]:
    return [Sent(ref, position) for ref in refs_in(msg_type, raw.decode("latin-1"))]


def read_note(position: int, raw: bytes) -> list[Fact]:
    note = decode_note(raw)
    if isinstance(note, Alarm):
        return [Raised(position, note.kind, note.subject, note.detail)]
    return [Lapse(ref, position, note.why) for ref in note.refs]


def unreadable(position: int, raw: bytes, detail: str) -> list[Fact]:
    """Keeps whatever identifiers can still be made out, so that the break lands on its exchange and can close."""
    found = {str(tag): peek(raw, tag) or "" for tag in (11, 17, 35, 41, 54, 75, 755)}
    values = {tag: value for tag, value in found.items() if value.isprintable() and len(value) <= LONGEST_IDENTIFIER}
    ref, msg_type = our_ref(values), values.get("35")
    exec_id = identifier(values, "17") if msg_type == "8" else None
    report_id = identifier(values, "755") if msg_type == "AS" else None
    side, day = side_of(values, ref), local_date(values.get("75"))
    return [Unreadable(position, detail.rstrip("."), ref, exec_id, report_id, side, day)]


class Reader:
    def __init__(self, profile: Profile, dictionary: Dictionary) -> None:
        self._reports = ReportReader(profile, dictionary)

    def read(self, position: int, at: datetime, msg_type: str, raw: bytes, history: History) -> list[Fact]:
        """The facts in one of the venue's messages. What cannot be read becomes a fact too."""
        if msg_type in _NOT_ABOUT_TRADES:
            return []
        try:
            text = plain_text(raw)
            values = first_values(text)
            get = values.get
            time = timestamp(get("60")) or timestamp(get("122")) or timestamp(get("52")) or at
            if msg_type == "8":
                return [self._reports.execution(position, time, values)]
            if msg_type == "AS":
                return [self._reports.allocation(position, time, values, text)]
            return _answers(position, time, msg_type, values, text, history)
        except UnreadableError as error:
            return unreadable(position, raw, str(error))
        except ValueError:
            return unreadable(position, raw, "it is not a run of tag=value fields")


def _answers(position: int, time: datetime, msg_type: str, values: Values, text: str, history: History) -> list[Fact]:
    said = prose(values.get("58"))
    about: About
    refs: Sequence[str | None]
    if msg_type == "P":
        about, refs, refused = "instruction", [values.get("70")], values.get("87") in _REFUSING_ALLOC_STATUS
        said = said or (f"AllocRejCode(88) {prose(values['88'], 10)}" if refused and values.get("88") else None)
    elif msg_type == "9":
        cancel = parse_ref(values.get("11"))
        about, refs, refused = "cancel", [str(cancel) if cancel else values.get("41")], True
    elif msg_type in ("j", "3"):
        if (rejected := _rejected(values, history)) is None:
            return []
        (about, refs), refused = rejected, True
    elif msg_type == "N":
        return _list_status(position, time, values, text, history)
    else:
        raise UnreadableError(f"MsgType(35) {msg_type!r} is not one that the gateway handles")
    ours = [ref for ref in refs if parse_ref(ref)] or [None]
    return [Answer(position, time, about, refused, ref, said) for ref in ours]


def _rejected(values: Values, history: History) -> tuple[About, Sequence[str]] | None:
    """By BusinessRejectRefID(379), else by RefSeqNum(45). None for a session message, which carries no trade."""
    seq_num, name = whole_number(values.get("45")), values.get("379", "")
    sent_type, sent_refs = (history.numbered(seq_num) if seq_num else None) or ("", ())
    stated_type = values.get("372", "")
    if ref := parse_ref(name):
        # A status request, and for some venues a cancel, goes by its order's ClOrdID(11).
        kind = stated_type or (sent_type if any(sent.startswith(name) for sent in sent_refs) else "")
        return _ABOUT.get(kind, "other") if kind and ref.purpose == "order" else ref.purpose, [name]
    if name and stated_type in ("", "E") and (orders := history.listed(name)):
        return "order", orders
    if sent_type in SESSION_TYPES and not name and stated_type in ("", *SESSION_TYPES):
        return None
    return _ABOUT.get(sent_type, "other"), sent_refs if stated_type in ("", sent_type) else ()


def _list_status(position: int, time: datetime, values: Values, text: str, history: History) -> list[Fact]:
    whole_list = values.get("431") == "7"
    said = prose(values.get("444") or values.get("58"))
    entries = {entry["11"]: entry for entry in (first_values(f"11={piece}") for piece in text.split("\x0111=")[1:])}
    answers: list[Fact] = []
    for ref in history.listed(values.get("66", "")):
        entry = entries.get(ref, {})
        refused = whole_list or entry.get("39") == "8"
        answers.append(Answer(position, time, "order", refused, ref, prose(entry.get("58")) or said))
    return answers or [Answer(position, time, "other", whole_list, None, said)]

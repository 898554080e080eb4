"""Makes an inbound frame safe to store and to hand to the engine, or says what is wrong with it."""

import re
from collections.abc import Set
from typing import NamedTuple

from gateway.fix.codec import BEGIN_STRING, MASK, SOH, Frame, UnparseableError, mask_secrets, peek, split, whole_number
from gateway.fix.tags import MsgType, Tag
from gateway.session.events import Event
from gateway.settings import FixSettings

GARBLED = "BodyLength(9) or CheckSum(10) is wrong"
_HEAD = b"8=%s\x01" % BEGIN_STRING.encode()
_TEXT = re.compile(rb"(\x01(%d|%d)=)([^\x01]*)" % (Tag.Text, Tag.EncodedText))
_EVENTS: dict[str, Event] = {
    **dict.fromkeys((MsgType.HEARTBEAT, MsgType.TEST_REQUEST, MsgType.REJECT), Event.ADMIN),
    MsgType.LOGON: Event.LOGON,
    MsgType.LOGOUT: Event.LOGOUT,
    MsgType.RESEND_REQUEST: Event.RESEND_REQUEST,
    MsgType.SEQUENCE_RESET: Event.SEQUENCE_RESET,
}


class Incoming(NamedTuple):
    seq_num: int  # 0 if it has none
    msg_type: str
    raw: bytes
    text: str | None  # what the engine gets; None if the message cannot be read
    fault: str | None = None

    @property
    def poss_dup(self) -> bool:
        return self.flag(Tag.PossDupFlag)

    @property
    def event(self) -> Event:
        if self.fault:
            return Event.UNREADABLE if self.text is None else Event.WRONG_SESSION
        event = _EVENTS.get(self.msg_type, Event.APPLICATION)
        return Event.ADMIN if event is Event.SEQUENCE_RESET and self.flag(Tag.GapFillFlag) else event

    def flag(self, tag: int) -> bool:
        return peek(self.raw, tag) == "Y"

    def number(self, tag: int) -> int | None:
        return whole_number(peek(self.raw, tag))


def printable(text: str, most: int = 500) -> str:
    """Make text safe for a database column and a log line."""
    return "".join(character if character.isprintable() else "?" for character in text[:most])


class FrameReader:
    def __init__(self, fix: FixSettings, data_tags: Set[int], *passwords: str | None) -> None:
        self._comp_ids = (fix.target_comp_id, fix.sender_comp_id)
        # The longest is hidden first, since it may hold another.
        self._passwords = sorted((it.encode() for it in passwords if it), key=len, reverse=True)
        self._withheld = data_tags | {Tag.Password, Tag.NewPassword}
        withheld = b"|".join(b"%d" % tag for tag in sorted(self._withheld))
        self._usual = re.compile(
            re.escape(_HEAD)
            + rb"9=[0-9]++\x0135=([0-9A-Za-z]{1,4})\x01"
            + rb"(?=(?:[0-9]++=[^\x01]*+\x01)*?34=([0-9]{1,18})\x01)"
            # Most tags are below 80, and those need no comparing.
            + rb"(?:(?:[1-7][0-9]?+=|(?!(?:%s)=)[1-9][0-9]{0,8}+=)[^\x01]*+\x01)++" % withheld
        )
        self._from = b"\x01%d=%s\x01" % (Tag.SenderCompID, fix.target_comp_id.encode())
        self._to = b"\x01%d=%s\x01" % (Tag.TargetCompID, fix.sender_comp_id.encode())

    def read(self, frame: Frame) -> Incoming:
        raw, intact = frame
        if self._passwords and any(password in raw for password in self._passwords):
            raw = _TEXT.sub(self._hide_password, raw)
        if intact and (usual := self._usual.fullmatch(raw)) and self._from in raw and self._to in raw:
            return Incoming(int(usual[2]), usual[1].decode(), raw, raw.decode("latin-1"))
        return self._read_field_by_field(mask_secrets(raw), intact)

    def _read_field_by_field(self, raw: bytes, intact: bool) -> Incoming:
        number, msg_type = whole_number(peek(raw, Tag.MsgSeqNum)), printable(peek(raw, Tag.MsgType) or "", 8)
        # Nothing is taken from unreadable bytes, so the password can be hidden wherever it is in them.
        hidden = self._hidden(raw)
        unread = Incoming(number or 0, msg_type or "?", hidden, None)
        if not intact:
            return unread._replace(fault=GARBLED)
        try:
            fields = split(raw)
        except UnparseableError:
            return unread._replace(fault="it is not a run of tag=value fields: a value may hold SOH")
        if number is None or not msg_type:
            return unread._replace(fault="MsgSeqNum(34) or MsgType(35) is missing")
        # The engine believes a data field's stated length, and would read past the end of the message.
        text = "".join(f"{tag}={value}{SOH}" for tag, value in fields if tag not in self._withheld)
        fault = None
        if not raw.startswith(_HEAD):
            fault = f"BeginString(8) is not {BEGIN_STRING}"
        elif (found := (peek(raw, Tag.SenderCompID), peek(raw, Tag.TargetCompID))) != self._comp_ids:
            fault = printable(f"SenderCompID(49) and TargetCompID(56) are {found}, not {self._comp_ids}")
        return Incoming(number, msg_type, raw, text, fault)

    def _hide_password(self, field: re.Match[bytes]) -> bytes:
        """Mask the password in Text(58) or EncodedText(355), which keeps its length.

        Other fields are left alone, because a short password could match part of an amount.
        """
        return field[1] + self._hidden(field[3], same_length=int(field[2]) != Tag.Text)

    def _hidden(self, text: bytes, *, same_length: bool = False) -> bytes:
        for password in self._passwords:
            text = text.replace(password, b"*" * len(password) if same_length else MASK.encode())
        return text

"""Makes an inbound frame safe to store and to hand to the engine, or says what is wrong with it."""

import re
from collections.abc import Set
from typing import NamedTuple

from gateway.fix.codec import (
    BEGIN_STRING,
    MASK,
    SOH,
    Frame,
    UnparseableError,
    mask_secrets,
    peek,
    split,
    whole_number,
)
from gateway.settings import FixSettings

GARBLED = "BodyLength(9) or CheckSum(10) is wrong"
_HEAD = b"8=%s\x01" % BEGIN_STRING.encode()
_TEXT = re.compile(rb"(\x01(58|355)=)([^\x01]*)")
_SECRET_TAGS = {554, 925}


class Incoming(NamedTuple):
    seq_num: int  # 0 if it has none
    msg_type: str
    raw: bytes
    text: str | None  # what the engine gets; None if the message cannot be read
    fault: str | None = None

    @property
    def poss_dup(self) -> bool:
        return peek(self.raw, 43) == "Y"

    def number(self, tag: int) -> int | None:
        return whole_number(peek(self.raw, tag))


def printable(text: str, most: int = 500) -> str:
    """Fit for a text column and a log line."""
    return "".join(character if character.isprintable() else "?" for character in text[:most])


class Reader:
    def __init__(self, fix: FixSettings, data_tags: Set[int], password: str | None) -> None:
        self._comp_ids = (fix.target_comp_id, fix.sender_comp_id)
        self._password = password.encode() if password else None
        self._withheld = data_tags | _SECRET_TAGS
        withheld = b"|".join(b"%d" % tag for tag in sorted(self._withheld))
        self._usual = re.compile(
            re.escape(_HEAD)
            + rb"9=[0-9]++\x0135=([0-9A-Za-z]{1,4})\x01"
            + rb"(?=(?:[0-9]++=[^\x01]*+\x01)*?34=([0-9]{1,18})\x01)"
            # Most tags are below 80, and those need no comparing.
            + rb"(?:(?:[1-7][0-9]?+=|(?!(?:%s)=)[1-9][0-9]{0,8}+=)[^\x01]*+\x01)++" % withheld
        )
        self._from, self._to = (
            b"\x01%d=%s\x01" % (tag, name.encode()) for tag, name in zip((49, 56), self._comp_ids, strict=True)
        )

    def read(self, frame: Frame) -> Incoming:
        raw, intact = frame
        if self._password and self._password in raw:
            raw = _TEXT.sub(self._hide_password, raw)
        if intact and (usual := self._usual.fullmatch(raw)) and self._from in raw and self._to in raw:
            return Incoming(int(usual[2]), usual[1].decode(), raw, raw.decode("latin-1"))
        return self._read_with_care(mask_secrets(raw), intact)

    def _read_with_care(self, raw: bytes, intact: bool) -> Incoming:
        number, msg_type = whole_number(peek(raw, 34)), printable(peek(raw, 35) or "", 8)
        # Nothing is taken from unreadable bytes, so the password can be hidden wherever it is in them.
        hidden = raw.replace(self._password, MASK.encode()) if self._password else raw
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
        elif (found := (peek(raw, 49), peek(raw, 56))) != self._comp_ids:
            fault = printable(f"SenderCompID(49) and TargetCompID(56) are {found}, not {self._comp_ids}")
        return Incoming(number, msg_type, raw, text, fault)

    def _hide_password(self, field: re.Match[bytes]) -> bytes:
        """Only in free text: a short password could match part of an amount. EncodedText(355) keeps its length."""
        assert self._password
        return field[1] + field[3].replace(
            self._password, MASK.encode() if field[2] == b"58" else b"*" * len(self._password)
        )

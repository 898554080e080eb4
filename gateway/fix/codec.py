"""FIX tag=value encoding: framing a byte stream, and splitting and joining fields.

Text is Latin-1 throughout, so that every byte survives a round trip.
"""

import re
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple
from zlib import adler32

SOH = "\x01"
BEGIN_STRING = "FIX.4.4"
SESSION_TYPES = frozenset("012345A")
MAX_MESSAGE_BYTES = 16 * 1024 * 1024
HIGHEST_NUMBER = 2**31 - 1  # of a sequence
MASK = "********"

Field = tuple[int, str]

# A data field may hold SOH, so the field before it gives its length.
DATA_TAG_OF_LENGTH = {
    90: 91, 93: 89, 95: 96, 212: 213, 348: 349, 350: 351, 352: 353, 354: 355,
    356: 357, 358: 359, 360: 361, 362: 363, 364: 365, 445: 446, 618: 619, 621: 622,
}  # fmt: skip

_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[T.0-9]{1,8}\x019=([0-9]{1,9})\x01")
_LONGEST_HEAD = 27
_TRAILER = re.compile(rb"\x0110=([0-9]{3})\x01")
_NEXT_MESSAGE = re.compile(rb"\x0110=[0-9]{3}\x01(?=8=FIX)")
_SECRET = re.compile(rb"(\x01(?:554|925)=)[^\x01]*")


class UnparseableError(ValueError):
    """The bytes are not a run of tag=value fields."""


class Frame(NamedTuple):
    """One message cut from a stream. It is intact if its BodyLength(9) and CheckSum(10) are right."""

    raw: bytes
    intact: bool


def checksum(data: bytes) -> int:
    # Adler-32's low half is one plus the byte sum, exact for up to 256 bytes, and far quicker than sum().
    return sum((adler32(data[at : at + 256]) & 0xFFFF) - 1 for at in range(0, len(data), 256)) % 256


def join(fields: Iterable[Field]) -> str:
    """Write fields as text. A value that could smuggle in another field is refused."""
    parts = []
    for tag, value in fields:
        if not value or SOH in value:
            raise ValueError(f"tag {tag} cannot carry the value {value!r}")
        parts.append(f"{tag}={value}{SOH}")
    return "".join(parts)


def enclose(text: str) -> bytes:
    """Put BeginString(8), BodyLength(9) and CheckSum(10) around fields that start with MsgType(35)."""
    data = f"8={BEGIN_STRING}{SOH}9={len(text)}{SOH}{text}".encode("latin-1")
    return b"%s10=%03d\x01" % (data, checksum(data))


def split(raw: bytes) -> list[Field]:
    """Return a message's fields in wire order. Raises UnparseableError."""
    fields: list[Field] = []
    text = raw.decode("latin-1").removesuffix(SOH) + SOH
    pieces = iter(text[:-1].split(SOH))
    data_tag, data_length, at = None, 0, 0
    for piece in pieces:
        name, equals, value = piece.partition("=")
        if not (equals and name.isascii() and name.isdigit() and len(name) < 10):
            after = f" after tag {fields[-1][0]}" if fields else ""
            raise UnparseableError(f"{piece[:40]!r}{after} is not a tag=value field")
        tag = int(name)
        start = at + len(name) + 1
        # A length that ends inside a field is wrong, and must not swallow the fields behind it.
        if tag == data_tag and text.startswith(SOH, start + data_length):
            value = text[start : start + data_length]
            for _ in range(value.count(SOH)):
                next(pieces)
        at = start + len(value) + 1
        data_tag = DATA_TAG_OF_LENGTH.get(tag)
        if data_tag:
            data_length = whole_number(value) or 0
        fields.append((tag, value))
    return fields


def peek(raw: bytes, tag: int) -> str | None:
    """Return a tag's first value, without parsing the rest. It works on damaged messages too."""
    marker = b"\x01%d=" % tag
    start = raw.find(marker)
    if start < 0:
        return None
    start += len(marker)
    end = raw.find(b"\x01", start)
    return raw[start : end if end >= 0 else None].decode("latin-1")


def whole_number(value: str | None) -> int | None:
    return int(value) if value and len(value) < 19 and value.isascii() and value.isdigit() else None


def mask_secrets(raw: bytes) -> bytes:
    """Hide Password(554) and NewPassword(925)."""
    return _SECRET.sub(rb"\g<1>" + MASK.encode(), raw)


def readable(raw: bytes) -> str:
    return raw.decode("latin-1").replace(SOH, "|")


def utc_timestamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y%m%d-%H:%M:%S.%f")[:-3]


class Framer:
    """Cuts a byte stream into messages. Every byte comes out in some frame, and damage never swallows a good one."""

    def __init__(self) -> None:
        self._buffer = b""

    def feed(self, chunk: bytes) -> list[Frame]:
        buffer, at, frames = self._buffer + chunk, 0, []
        while at < len(buffer) and (cut := _cut(buffer, at)):
            end, intact = cut
            frames.append(Frame(buffer[at:end], intact))
            at = end
        self._buffer = buffer[at:]
        return frames


def _cut(buffer: bytes, at: int) -> tuple[int, bool] | None:
    """Return where the frame that starts at `at` ends and whether it is intact, or None if more bytes are needed."""
    head = _HEAD.match(buffer, at)
    if head and int(head[1]) <= MAX_MESSAGE_BYTES:
        body_end = head.end() + int(head[1])
        if trailer := _TRAILER.match(buffer, body_end - 1):
            if int(trailer[1]) == checksum(buffer[at:body_end]):
                return trailer.end(), True
        elif len(buffer) < body_end + 7 and not _NEXT_MESSAGE.search(buffer, at):
            return None  # unless a message has ended since: a length that is too great must not hold up the rest
    elif len(buffer) - at < _LONGEST_HEAD and _START.startswith(buffer[at : at + len(_START)]):
        return None
    restart = buffer.find(_START, at + 1)
    if trailer := _TRAILER.search(buffer, at, restart if restart > 0 else len(buffer)):
        return trailer.end(), False
    if restart > 0:
        return restart, False
    return (len(buffer) - len(_START), False) if len(buffer) - at > MAX_MESSAGE_BYTES else None

"""Finds the FIX messages in a log, whatever stands for SOH and whatever is written in front of them."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from gateway.fix.codec import MAX_MESSAGE_BYTES, SOH, Framer

_DELIMITER = r"(?P<delimiter>\x01|\^A|\\x01|\\{1,2}u0001|\\001|#001|&#x?0?1;|<SOH>|\[SOH\]|\u2401| ?\| ?|[;^])"
_START = re.compile(rf"(?:8=FIXT?\.[0-9.]+|(?<![0-9])35=[0-9A-Za-z]{{1,4}}){_DELIMITER}")
_BEGIN = re.compile(rf"8=FIXT?\.[0-9.]+{_DELIMITER}9=")
_FIELD = re.compile(r"[0-9]{1,9}=")
_MOST_LINES = 20  # that one message may span, when a value has line breaks
_PIECE = 1 << 15  # characters of a line that are searched at once
CUT_SHORT = "it is cut short: there is no CheckSum(10)"


class Logged(NamedTuple):
    line: int
    prefix: str  # such as a timestamp
    raw: bytes
    problem: str | None


def read_log(file: Any) -> Iterator[Logged]:
    """Yield the messages in a binary file, in bounded memory."""
    buffered = io.BufferedReader(file)
    wide = buffered.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff")
    return _messages_in(_lines(io.TextIOWrapper(buffered, "utf-16" if wide else "latin-1", "replace", newline="")))


def _lines(text: io.TextIOWrapper) -> Iterator[tuple[int, str]]:
    """Yield each line with its number. A long one, such as a capture of the wire, is cut where messages begin."""
    number, line = 1, ""
    while piece := text.readline(_PIECE):
        line = (line + piece).replace("\xe2\x90\x81", "\u2401")
        if piece.endswith("\n") or len(piece) < _PIECE or len(line) > MAX_MESSAGE_BYTES:
            yield number, line
            number, line = number + piece.endswith(("\n", "\r")), ""
        elif (cut := line.rfind("8=FIX.", -_PIECE)) > 0:
            yield number, line[:cut]
            line = line[cut:]
    yield number, line


def _messages_in(lines: Iterable[tuple[int, str]]) -> Iterator[Logged]:
    held, first = "", 0
    for number, line in lines:
        if held and (_START.search(line) or number - first > _MOST_LINES):
            yield _logged(first, held.partition("\n")[0].rstrip())[0]
            held = ""
        first, rest, held = first if held else number, held + line, ""
        while _START.search(rest):
            found, after = _logged(first, rest.rstrip("\r\n"))
            if after is None and found.raw.startswith(b"8="):
                held = rest
                break
            yield found
            rest = after or ""
    if held:
        yield _logged(first, held.partition("\n")[0].rstrip())[0]


def _logged(number: int, text: str) -> tuple[Logged, str | None]:
    """Return the first message in the text, and the text after its CheckSum(10), or None if it has no CheckSum."""
    start = _START.search(text)
    assert start
    delimiter = start["delimiter"]
    end = re.compile(rf"{re.escape(delimiter)}10=[0-9]{{3}}").search(text, start.start())
    body = text[start.start() : end.end() if end else None].removesuffix(delimiter).removesuffix(delimiter.rstrip())
    # A delimiter that no tag follows was part of a value.
    pieces = body.split(delimiter)
    joined = "".join((SOH if _FIELD.match(piece) else delimiter) + piece for piece in pieces)[1:] + SOH
    raw = joined.encode("latin-1" if max(joined) <= "\xff" else "utf-8", "replace")
    problem = None
    if raw.startswith(b"8=") and not end:
        problem = CUT_SHORT
    elif raw.startswith(b"8=") and not any(frame.intact and frame.raw == raw for frame in Framer().feed(raw)):
        problem = "BodyLength(9) or CheckSum(10) does not match, so it was damaged, masked or edited"
    prefix = text[: start.start()].removeprefix(delimiter).strip(" :\t")
    # An engine that stopped in mid-line writes its next message on the same line.
    if problem and (then := _BEGIN.search(text, start.end(), end.start() if end else len(text))):
        return _logged(number, text[: then.start()])[0], text[then.start() :]
    return Logged(number, prefix, raw, problem), text[end.end() :] if end else None

"""Reads the lines of a text file in batches, whatever its encoding, and can follow it as it grows."""

import io
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

from gateway.sheets.text import NOT_TEXT, decode

CHUNK = 1 << 20
POLL_SECONDS = 0.1
_ZEROS = re.compile(b"\0{1,3}")
_PACKED = {
    b"PK\x03\x04": "a workbook or a zip archive: save or extract it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook: save it as CSV",
    b"\x1f\x8b": "compressed: unpack it first",
}


class UnreadableFile(OSError):
    """Nothing more can be read from the file."""


def read_lines(path: Path, *, follow: bool) -> Iterator[tuple[list[str], bool]]:
    """Batches of lines, each with whether its lines were ended. When following, an unended line is held back."""
    rest = ""
    for block in _blocks(_chunks(path, follow)):
        if (text := decode(block)) is None:
            raise UnreadableFile(f"it {NOT_TEXT}")
        lines = io.StringIO(rest + text, newline="").readlines()
        # A last CR is held back too, since its LF may be in the next block.
        rest = lines.pop() if lines and not lines[-1].endswith("\n") else ""
        _require_short(rest)
        yield [_bare(line) for line in lines], True
    if rest:
        yield [_bare(rest)], rest.endswith("\r")


def _bare(line: str) -> str:
    """Files that were joined have a byte-order mark inside, and DOS tools end a file with Ctrl-Z."""
    return line.rstrip("\r\n\x1a").removeprefix("\ufeff").replace("\xa0", " ")


def _require_short(line: str | bytes) -> None:
    if len(line) > CHUNK:
        raise UnreadableFile("a line runs on for more than a megabyte, so this is not an STP file")


def _blocks(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Cut the bytes at line ends, so that no character is split between two blocks."""
    rest = b""
    for number, chunk in enumerate(chunks):
        if not number and (what := next((_PACKED[magic] for magic in _PACKED if chunk.startswith(magic)), None)):
            raise UnreadableFile(f"it is {what}")
        rest += chunk
        end = max(rest.rfind(b"\n"), rest.rfind(b"\r")) + 1
        if end % 2 and (zeros := _ZEROS.match(rest, end)):  # the rest of a wide character
            end = zeros.end()
        if end:
            yield rest[:end]
        _require_short(rest := rest[end:])
    if rest:
        yield rest


def _chunks(path: Path, follow: bool) -> Iterator[bytes]:
    with path.open("rb", buffering=0) as file:
        while True:
            if chunk := file.read(CHUNK):
                yield chunk
            elif not follow or not file.seekable():
                return
            else:
                time.sleep(POLL_SECONDS)
                now = path.stat()
                if now.st_size < file.tell() or not os.path.samestat(now, os.fstat(file.fileno())):
                    raise UnreadableFile("it was shortened or replaced while being followed")

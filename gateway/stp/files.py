"""Appending committed bytes to a file, and checking that a file holds them."""

import os
from collections.abc import Iterable
from pathlib import Path


def signature(path: Path) -> str | None:
    """Changes whenever the file does, so that an untouched file need not be read again. None if it is missing."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ino}"


def first_difference(path: Path, committed: Iterable[bytes]) -> int | None:
    """The offset at which the file departs from the committed bytes, or None if it is a prefix of them."""
    offset = 0
    with path.open("rb") as file:
        for chunk in committed:
            found = file.read(len(chunk))
            if not chunk.startswith(found):
                return offset + next(
                    at for at, pair in enumerate(zip(found, chunk, strict=False)) if len(set(pair)) > 1
                )
            if len(found) < len(chunk):
                return None
            offset += len(chunk)
        return offset if file.read(1) else None


def write_at(path: Path, offset: int, data: bytes) -> None:
    """Put bytes where they were committed, and sync. Two writers would write the same bytes, so none are doubled."""
    new = offset == 0
    if new:
        path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_WRONLY | (os.O_CREAT if new else 0), 0o640)
    try:
        rest = memoryview(data)
        while rest:
            rest = rest[os.pwrite(descriptor, rest, offset + len(data) - len(rest)) :]
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
    if new:
        directory = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(directory)
        finally:
            os.close(directory)


def expected(path: Path, size: int) -> str | None:
    """The signature of a file that we have just written, or None if someone else has written to it too."""
    found = signature(path)
    return found if found and found.startswith(f"{size}:") else None

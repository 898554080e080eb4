"""Appending committed bytes to a file, and checking that a file holds them."""

import errno
import os
from collections.abc import Iterable
from pathlib import Path


class ChangedError(OSError):
    def __init__(self, path: Path) -> None:
        super().__init__(errno.EBUSY, "something else is writing to it", str(path))


def signature(path: Path) -> str | None:
    """Return a value that changes whenever a file does, so that it need not be read again, or None if it is missing."""
    try:
        return _signature(path.stat())
    except FileNotFoundError:
        return None


def _signature(status: os.stat_result) -> str:
    # The time of change, which unlike the time of modification cannot be set back by `cp -p` or an editor.
    return f"{status.st_size}:{status.st_ctime_ns}:{status.st_ino}"


def first_difference(path: Path, committed: Iterable[bytes]) -> int | None:
    """Return the offset at which a file departs from the committed bytes, or None if it is a prefix of them."""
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


def rows_from(path: Path, offset: int) -> bytes:
    """Return the whole rows that a file has from an offset on."""
    with path.open("rb") as file:
        file.seek(offset)
        data = file.read()
    return data[: data.rfind(b"\n") + 1]


def flush(path: Path) -> None:
    """Sync a file or a directory."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def write_at(path: Path, offset: int, data: bytes, checked: str | None, *, sync: bool = True) -> str | None:
    """Put bytes where they were committed. Two writers would write the same bytes, so none are doubled.

    `checked` is the signature of the file as it was checked, or None to create it. Returns the new signature, or None
    if someone else has written to the file too.
    """
    if checked is None:
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        descriptor = os.open(path, os.O_WRONLY | (0 if checked else os.O_CREAT | os.O_EXCL), 0o640)
    except FileExistsError:
        raise ChangedError(path) from None
    try:
        before = os.fstat(descriptor)
        if checked and _signature(before) != checked:
            raise ChangedError(path)
        rest = memoryview(data)
        while rest:
            rest = rest[os.pwrite(descriptor, rest, offset + len(data) - len(rest)) :]
        if sync:
            os.fsync(descriptor)
        after = os.fstat(descriptor)
    finally:
        os.close(descriptor)
    if offset == 0:
        flush(path.parent)
    return _signature(after) if after.st_size == max(before.st_size, offset + len(data)) else None

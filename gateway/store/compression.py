"""Compresses the bodies and STP rows that SQLite stores. PostgreSQL keeps them as they are.

They are short and much alike, so Zstandard is given samples as its dictionary. `compression.txt` is part of the stored
format: if one byte of it changed, no stored value could be read.
"""

import threading
from functools import lru_cache
from pathlib import Path

import zstandard
from sqlalchemy import Dialect, LargeBinary, Text, TypeDecorator

_SAMPLES = Path(__file__).with_suffix(".txt").read_bytes()


class _Codec(threading.local):
    """A compressor and a decompressor for each thread, since neither may be shared."""

    def __init__(self) -> None:
        samples = zstandard.ZstdCompressionDict(_SAMPLES, zstandard.DICT_TYPE_RAWCONTENT)
        self.compress = zstandard.ZstdCompressor(1, samples, write_checksum=True).compress
        self.decompress = zstandard.ZstdDecompressor(samples).decompress


_CODEC = _Codec()


@lru_cache(8)  # a record and its event have the same body
def _compressed(text: str) -> bytes:
    return _CODEC.compress(text.encode())


def _expanded(stored: bytes) -> bytes:
    try:
        return _CODEC.decompress(stored) if stored.startswith(zstandard.FRAME_HEADER) else stored
    except (zstandard.ZstdError, MemoryError):
        return stored  # it is damaged, which its reader reports


def as_text(stored: str | bytes) -> str:
    return stored if isinstance(stored, str) else _expanded(stored).decode(errors="replace")


class CompressedText(TypeDecorator[str]):
    """Text that SQLite stores compressed. Plain text, as the first release stored it, is read too."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | bytes | None:
        return _compressed(value) if value and dialect.name == "sqlite" else value

    def process_result_value(self, value: str | bytes | None, dialect: Dialect) -> str | None:
        return None if value is None else as_text(value)


class CompressedBytes(TypeDecorator[bytes]):
    """ASCII bytes that SQLite stores compressed. Plain ones are read too, since no ASCII begins as Zstandard does."""

    impl = LargeBinary
    cache_ok = True

    def process_bind_param(self, value: bytes | None, dialect: Dialect) -> bytes | None:
        return _CODEC.compress(value) if value and dialect.name == "sqlite" else value

    def process_result_value(self, value: bytes | None, dialect: Dialect) -> bytes | None:
        return value and _expanded(value)

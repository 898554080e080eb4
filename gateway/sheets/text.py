"""Turns the bytes of a text file into text."""

from charset_normalizer import from_bytes

# Without this list, the library takes Windows-1252 for its neighbours, and so reads a pound sign as a Polish letter.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be", "cp1252"]
NOT_TEXT = "is not text in UTF-8, UTF-16, UTF-32 or Windows-1252"


def decode(data: bytes) -> str | None:
    """Return the text, or None if the bytes are in none of the encodings."""
    match = from_bytes(data, cp_isolation=_ENCODINGS).best()
    return None if match is None else str(match)

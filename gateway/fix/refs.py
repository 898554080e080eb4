"""The identifiers that we put in a message."""

import re

_CL_ORD_ID = re.compile("\x0111=([^\x01]+)")
_PATTERNS = {"J": re.compile("\x0170=([^\x01]+)"), **dict.fromkeys(("D", "AB", "E", "F", "H"), _CL_ORD_ID)}


def refs_in(msg_type: str, text: str) -> tuple[str, ...]:
    """What one of our messages, or its body, is known by: each ClOrdID(11), or an instruction's AllocID(70)."""
    return tuple(_PATTERNS[msg_type].findall("\x01" + text)) if msg_type in _PATTERNS else ()

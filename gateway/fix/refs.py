"""The identifiers that we put in a message."""

from gateway.fix.codec import SOH
from gateway.fix.tags import MsgType, Tag

_KNOWN_BY: dict[str, Tag] = {
    MsgType.NEW_ORDER_SINGLE: Tag.ClOrdID,
    MsgType.NEW_ORDER_MULTILEG: Tag.ClOrdID,
    MsgType.NEW_ORDER_LIST: Tag.ClOrdID,
    MsgType.ORDER_CANCEL_REQUEST: Tag.ClOrdID,
    MsgType.ORDER_CANCEL_REPLACE_REQUEST: Tag.ClOrdID,
    MsgType.ORDER_STATUS_REQUEST: Tag.ClOrdID,
    MsgType.ALLOCATION_INSTRUCTION: Tag.AllocID,
}
_MARKERS = {msg_type: f"{SOH}{tag:d}=" for msg_type, tag in _KNOWN_BY.items()}


def refs_in(msg_type: str, text: str) -> tuple[str, ...]:
    """Return the identifiers in one of our messages, or in its body: each ClOrdID(11), or a 35=J's AllocID(70).

    It needs no parser: every such field counts, in a group or not, and no value that we send holds SOH.
    """
    pieces = (SOH + text).split(_MARKERS[msg_type])[1:] if msg_type in _MARKERS else []
    return tuple([ref for piece in pieces if (ref := piece.partition(SOH)[0])])

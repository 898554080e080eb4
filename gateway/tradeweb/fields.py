"""Reads the values that the venue's messages share: identifiers, sides, amounts, and the reasons for a refusal."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from gateway.domain.calendar import new_york_date
from gateway.domain.ids import BUY, SELL, Side, parse_ref
from gateway.fix import tags
from gateway.fix.message import Block, UnreadableError
from gateway.fix.tags import AllocRejCode, AllocStatus, Tag, label
from gateway.fix.values import decimal, local_date, prose

LONGEST_IDENTIFIER = 256
LONGEST_REASON = 1000
REFUSING = (AllocStatus.BLOCK_LEVEL_REJECT, AllocStatus.ACCOUNT_LEVEL_REJECT, AllocStatus.REJECTED_BY_INTERMEDIARY)

_PLACEHOLDERS = frozenset({"", "0", "NONE", "[N/A]", "N/A"})
SIDES: dict[str | None, Side] = {
    tags.Side.BUY: BUY,
    tags.Side.SELL: SELL,
    tags.Side.SELL_SHORT: SELL,
    tags.Side.SELL_SHORT_EXEMPT: SELL,
}
_REJECT_NAMES = {code.value: code.name.replace("_", " ").lower() for code in AllocRejCode}


def identifier(block: Block, tag: int) -> str | None:
    value = block.get(tag)
    if value is None or value in _PLACEHOLDERS:
        return None
    if len(value) > LONGEST_IDENTIFIER:
        raise UnreadableError(f"{label(tag)} is longer than {LONGEST_IDENTIFIER} characters")
    return value


def amount(block: Block, tag: int) -> Decimal | None:
    """Read a price or an amount that may be booked. A malformed one raises, so that it cannot pass for absent."""
    value = block.get(tag)
    if not value:
        return None
    number = decimal(value)
    if number is None and value.strip():
        raise UnreadableError(f"{label(tag)} is {value[:40]!r}, which is not a number")
    return number


def amount_if_any(block: Block, tag: int) -> Decimal | None:
    """Read a price or an amount on a report that books nothing. A malformed one counts as absent."""
    return decimal(block.first(tag))


def our_ref(body: Block) -> str | None:
    """Return our ClOrdID(11) for the order that a message is about. A cancel's answer has it in OrigClOrdID(41)."""
    for ref in (body.get(Tag.OrigClOrdID), body.get(Tag.ClOrdID)):
        if parse_ref(ref):
            return ref
    return None


def side_of(body: Block, ref: str | None) -> Side | None:
    if side := SIDES.get(body.get(Tag.Side)):
        return side
    order = parse_ref(ref)
    return order.side if order else None


def cusip_of(body: Block) -> str | None:
    security = identifier(body, Tag.SecurityID)
    american = security and len(security) == 12 and security.startswith("US")
    if security and american and body.get(Tag.SecurityIDSource) == tags.SecurityIDSource.ISIN:
        return security[2:11]
    return security or identifier(body, Tag.Symbol)


def trade_date_of(body: Block, time: datetime) -> date:
    return local_date(body.get(Tag.TradeDate)) or new_york_date(time)


def entries_and_body(body: Block, count_tag: int) -> Sequence[Block]:
    """Return a group's entries and then the body, since a venue may send a single entry as plain fields."""
    return [*body.entries(count_tag), body]


def text_of(block: Block, tag: int = Tag.Text) -> str | None:
    return prose(block.first(tag))


def refusal(body: Block) -> str | None:
    """Return why an allocation was refused: the reason for the whole, and then each account's."""
    reasons = [text_of(body) or _reject_code(body, Tag.AllocRejCode)]
    for entry in body.entries_as_found(Tag.NoAllocs):
        own = _reject_code(entry, Tag.IndividualAllocRejCode), text_of(entry, Tag.AllocText), text_of(entry)
        if any(own):
            reasons.append(f"{text_of(entry, Tag.AllocAccount) or 'an account'}: {', '.join(filter(None, own))}")
    return "; ".join(filter(None, reasons))[:LONGEST_REASON] or None


def _reject_code(block: Block, tag: Tag) -> str | None:
    code = prose(block.first(tag), 10)
    if code is None:
        return None
    return f"{label(tag)} {code}" + (f" ({_REJECT_NAMES[code]})" if code in _REJECT_NAMES else "")

"""Reads a Confirmation (35=AK), which books nothing."""

from datetime import datetime

from gateway.domain.facts import Confirmation
from gateway.domain.ids import parse_ref
from gateway.fix.message import Block, UnreadableError
from gateway.fix.tags import Tag
from gateway.tradeweb.fields import identifier, text_of, trade_date_of


def read_confirmation(journal_id: int, time: datetime, body: Block) -> Confirmation:
    """Read a 35=AK. It changes no trade, so a value that is unclear counts as absent."""
    blocks = [*body.entries_as_found(Tag.NoOrders), body]
    return Confirmation(
        journal_id=journal_id,
        trade_date=trade_date_of(body, time),
        name=first_of(blocks, Tag.ConfirmID),
        ref=our_ref_in(blocks),
        exec_id=first_of(blocks, Tag.ExecID),
        order_id=first_of(blocks, Tag.OrderID),
        secondary_order_id=first_of(blocks, Tag.SecondaryOrderID),
        text=text_of(body),
    )


def our_ref_in(blocks: list[Block]) -> str | None:
    return next(filter(parse_ref, (first_of([it], tag) for tag in (Tag.ClOrdID, Tag.AllocID) for it in blocks)), None)


def first_of(blocks: list[Block], tag: int) -> str | None:
    for block in blocks:
        try:
            if value := identifier(block, tag):
                return value
        except UnreadableError:
            continue
    return None

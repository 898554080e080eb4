"""The journal's messages, each with a link to what it is about."""

import re
from datetime import datetime, timedelta
from typing import Annotated

from fastapi import APIRouter, HTTPException, Path
from starlette.responses import Response

from gateway.console.blotters.listings import PAGING, given, read_place
from gateway.console.inputs import PageContext, Reader
from gateway.console.pages import page
from gateway.domain.calendar import NEW_YORK
from gateway.errors import NotFoundError
from gateway.fix.view import decode, message_name
from gateway.service.blotters.records import PageRequest
from gateway.service.blotters.search import MOST_READ, MessageFilter, message_log

router = APIRouter(prefix="/messages")
_TYPES = ("D", "AB", "E", "J", "F", "G", "H", "8", "AS", "P", "9", "N", "j", "3", "A", "5", "2", "4", "1", "0")


def _read_time(context: PageContext, name: str, *, end: bool = False) -> datetime | None:
    """Read a New York time from the query. The end of a range includes the whole minute or second that it names."""
    if (text := context.query(name)) is None:
        return None
    try:
        if not re.fullmatch(r"2[0-9]{3}-[0-9-]{5}[T ][0-9]{2}(:[0-9]{2}){1,2}", text):
            raise ValueError(text)
        at = datetime.fromisoformat(text).replace(tzinfo=NEW_YORK)
    except ValueError:
        raise HTTPException(400, "A time must be written as YYYY-MM-DD HH:MM, and be in this millennium.") from None
    return at + end * timedelta(seconds=60 if text.count(":") == 1 else 1)


@router.get("")
def table(context: Reader) -> Response:
    if (number := context.query("number")) and not re.fullmatch(r"[0-9]{1,10}", number):
        raise HTTPException(400, "A sequence number has up to ten digits.")
    wanted = MessageFilter(
        context.choice("direction", ("in", "out")),
        context.query("type"),
        int(number) if number else None,
        _read_time(context, "from"),
        _read_time(context, "to", end=True),
        context.query("text"),
    )
    found, stopped = message_log(context.gateway, wanted, read_place(context))
    types = (*_TYPES, *(row.message.msg_type for row in found.items))
    return page(
        context,
        "messages.html",
        page=found,
        stopped=stopped and MOST_READ,
        names={name: message_name(context.gateway.dictionary, name) for name in types},
        query=given(context, ("direction", "type", "number", "from", "to", "text", *PAGING)),
    )


@router.get("/{number}")
def message(context: Reader, number: Annotated[int, Path(ge=1, lt=10**18)]) -> Response:
    found = message_log(context.gateway, MessageFilter(), PageRequest(1, number - 1), most_subjects=200)[0].items
    if not found or found[0].message.id != number:
        raise NotFoundError(f"there is no message {number}")
    decoded = decode(context.gateway.dictionary, found[0].message.raw.encode("latin-1"))
    return page(context, "message.html", decoded=decoded, **found[0]._asdict())

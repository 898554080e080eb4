"""People's notes on an exchange or order. A note changes no trade, and can be neither edited nor removed."""

from dataclasses import dataclass
from datetime import datetime

from gateway.errors import ConflictError
from gateway.service.blotters.records import Kind, find, require_enabled
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.trading.requests import Reason, Request, parse
from gateway.store import actions
from gateway.store.database import Tx

NOTE, MOST_NOTES = "note", 200


class NoteBody(Request):
    text: Reason


@dataclass(slots=True)
class NoteView:
    at: datetime
    author: str
    text: str


def add_note(gateway: Gateway, kind: Kind, name: str, payload: object, actor: str) -> NoteView:
    require_enabled(gateway, kind)
    text = parse(NoteBody, payload).text.strip()
    with unit_of_work(gateway) as work:
        if len(_notes(work.tx, kind, name)) >= MOST_NOTES:
            raise ConflictError(f"the {kind} has {MOST_NOTES} notes, which is the most that it can hold")
        work.act(actor, NOTE, name, reason=text)
    return NoteView(work.now, actor, text)


def read_notes(gateway: Gateway, kind: Kind, name: str) -> list[NoteView]:
    require_enabled(gateway, kind)
    with gateway.database.read() as tx:
        return _notes(tx, kind, name)


def _notes(tx: Tx, kind: Kind, name: str) -> list[NoteView]:
    find(tx, kind, name)
    return [NoteView(a.at, a.actor, a.reason or "") for a in actions.about(tx, [name]) if a.kind == NOTE]

"""Chasing what waits: how long it has waited, the status of a whole list or upload, and people's notes."""

from typing import Annotated

from fastapi import Query
from starlette.responses import Response

from gateway.api.inputs import AS_READER, Cursor, Identifier, IsDryRun, Json, Limit, TheGateway, Trader
from gateway.api.openapi import Router, takes
from gateway.api.outputs import Listing, answer, encoded, listing, paged, queues
from gateway.api.problems import documented
from gateway.domain.views.waiting import Move
from gateway.service.blotters import waits
from gateway.service.blotters.records import Kind, PageRequest
from gateway.service.trading.lists import Outcome
from gateway.service.trading.notes import NoteBody, NoteView, add_note, read_notes
from gateway.service.trading.status_request import ask_about_list, ask_about_upload

router = Router(tags=["Chasing"])


@router.get("/waits", dependencies=[AS_READER], response_model=Listing[waits.WaitView])
def list_waits(
    gateway: TheGateway,
    limit: Limit = 100,
    cursor: Cursor = None,
    next_move: Move | None = None,
    urgent: Annotated[bool, Query(description="Only what is overdue or near its settlement date.")] = False,
) -> Response:
    """Each exchange and order that waits for somebody, the longest wait first."""
    return paged(waits.list_waits(gateway, PageRequest(limit, int(cursor or 0)), next_move, urgent=urgent))


@router.post("/lists/{name:path}/status-request", **queues(Listing[Outcome], 404))
def ask_list_status(gateway: TheGateway, caller: Trader, name: Identifier, dry: IsDryRun) -> Response:
    """Ask the venue (35=H) about each exchange of the list that has been sent and still waits."""
    return answer(gateway, dry, lambda target: listing(ask_about_list(target, name, caller.name), status=202))


@router.post("/imports/{id}/status-request", **queues(Listing[Outcome], 404))
def ask_import_status(gateway: TheGateway, caller: Trader, id: Identifier, dry: IsDryRun) -> Response:
    """The same for every list of an upload."""
    return answer(gateway, dry, lambda target: listing(ask_about_upload(target, id, caller.name), status=202))


def _add_notes(kind: Kind) -> None:
    path = f"/{kind}s/{{id}}/notes"

    @router.post(
        path,
        name=f"add_{kind}_note",
        status_code=201,
        response_model=NoteView,
        responses=documented(404, 409, 413),
        openapi_extra=takes(NoteBody, note={"text": "Called Tradeweb. They will send the Exchange IDs by noon."}),
    )
    def add(gateway: TheGateway, caller: Trader, id: Identifier, body: Json) -> Response:
        return encoded(add_note(gateway, kind, id, body, caller.name), 201)

    @router.get(
        path,
        name=f"list_{kind}_notes",
        dependencies=[AS_READER],
        response_model=Listing[NoteView],
        responses=documented(404),
    )
    def read(gateway: TheGateway, id: Identifier) -> Response:
        return listing(read_notes(gateway, kind, id))


_add_notes("exchange")
_add_notes("order")

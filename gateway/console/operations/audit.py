"""The record of who did what."""

from contextlib import suppress
from dataclasses import replace

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.desk.listings import given
from gateway.console.inputs import Reader, Visit
from gateway.console.pages import attached, page
from gateway.errors import NotFoundError
from gateway.service.auth.audit_trail import export_actions
from gateway.service.queries.details import published
from gateway.service.queries.filters import refuse_near_misses
from gateway.service.queries.records import ActionFilter, Kind, Records, Window, named
from gateway.service.queries.results import Format

router = APIRouter()
_PARAMETERS = ("person", "kind", "subject", "day", "cursor")


def _wanted(visit: Visit) -> ActionFilter:
    refuse_near_misses(visit.request.query_params, _PARAMETERS)
    wanted = ActionFilter(visit.query("person"), visit.query("kind"), visit.query("subject"), visit.day())
    if wanted.subject and not Records(visit.gateway).actions(Window(1), ActionFilter(subject=wanted.subject)).items:
        with suppress(NotFoundError):  # people know an exchange or order by its reference
            return replace(wanted, subject=named(visit.gateway, wanted.subject)[1])
    return wanted


@router.get("/audit")
def table(visit: Reader) -> Response:
    found = Records(visit.gateway).actions(visit.window(), _wanted(visit))
    ids = [action.subject for action in found.items]
    kinds: tuple[Kind, ...] = "exchange", "order"
    about = {view.id: (kind, view.reference) for kind in kinds for view in published(visit.gateway, kind, ids)}
    return page(visit, "audit.html", page=found, about=about, query=given(visit, _PARAMETERS))


@router.get("/audit.{form}")
def download(visit: Reader, form: Format) -> Response:
    return attached(export_actions(visit.gateway, _wanted(visit), form))

"""The record of who did what."""

from contextlib import suppress
from dataclasses import replace

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.blotters.listings import given
from gateway.console.inputs import PageContext, Reader
from gateway.console.pages import attached, page
from gateway.errors import NotFoundError
from gateway.service.access.audit_trail import export_actions
from gateway.service.blotters.details import published
from gateway.service.blotters.filters import refuse_near_misses
from gateway.service.blotters.records import ActionFilter, Kind, PageRequest, Records, named
from gateway.service.reports.results import Format

router = APIRouter()
_PARAMETERS = ("person", "kind", "subject", "day", "cursor")


def _wanted(context: PageContext) -> ActionFilter:
    refuse_near_misses(context.request.query_params, _PARAMETERS)
    wanted = ActionFilter(context.query("person"), context.query("kind"), context.query("subject"), context.day())
    if (
        wanted.subject
        and not Records(context.gateway).actions(PageRequest(1), ActionFilter(subject=wanted.subject)).items
    ):
        with suppress(NotFoundError):  # people know an exchange or order by its reference
            return replace(wanted, subject=named(context.gateway, wanted.subject)[1])
    return wanted


@router.get("/audit")
def table(context: Reader) -> Response:
    found = Records(context.gateway).actions(context.page_request(), _wanted(context))
    ids = [action.subject for action in found.items]
    kinds: tuple[Kind, ...] = "exchange", "order"
    about = {view.id: (kind, view.reference) for kind in kinds for view in published(context.gateway, kind, ids)}
    return page(context, "audit.html", page=found, about=about, query=given(context, _PARAMETERS))


@router.get("/audit.{form}")
def download(context: Reader, form: Format) -> Response:
    return attached(export_actions(context.gateway, _wanted(context), form))

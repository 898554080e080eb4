"""Breaks, and closing one with a reason."""

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.inputs import Identifier, Posted, Reader, Trader, Visit
from gateway.console.operations.next_steps import NEXT_STEPS
from gateway.console.pages import attempt, go, page
from gateway.domain.views.resources import BreakView
from gateway.service.auth.access import Role
from gateway.service.desk import resolve
from gateway.service.queries.blotter import break_views
from gateway.service.queries.details import subjects_of
from gateway.service.queries.records import Page, Records
from gateway.service.queries.timeline import timeline_of

router = APIRouter(prefix="/breaks")


@router.get("")
def table(visit: Reader) -> Response:
    status = visit.choice("status", ("open", "explained", "resolved")) or "open"
    found = Records(visit.gateway).breaks(status, visit.window())
    shown = break_views(visit.gateway, found.items)
    about = subjects_of(visit.gateway, shown)
    return page(visit, "breaks.html", page=Page(shown, found.next_cursor), status=status, about=about)


def read_breaks(visit: Visit, ids: list[str]) -> list[BreakView]:
    return break_views(visit.gateway, map(Records(visit.gateway).one_break, ids))


def _details(visit: Visit, break_id: str) -> dict[str, object]:
    found, steps = read_breaks(visit, [break_id]), timeline_of(visit.gateway, "break", break_id, 0).shown
    about = subjects_of(visit.gateway, found)[break_id]
    return {"b": found[0], "about": about, "steps": steps, "next_step": NEXT_STEPS.get(found[0].kind)}


@router.get("/{id}")
def show(visit: Reader, id: Identifier) -> Response:
    return page(visit, "break.html", reason="", **_details(visit, id))


@router.post("/{id}")
def close(visit: Trader, id: Identifier, form: Posted) -> Response:
    def send() -> Response:
        reason, [found] = form.needed_reason(), read_breaks(visit, [id])
        if (found.resolved_by, found.reason) != (visit.caller.name, reason):  # or else this is a second click
            body = {"reason": reason, "accept_figures": bool(form["accept_figures"])}
            resolve.resolve(visit.gateway, id, body, visit.caller.name, is_admin=visit.caller.role is Role.ADMIN)
        return go(f"/breaks/{id}")

    return attempt(send, visit, "break.html", reason=form["reason"], **_details(visit, id))

"""The page that lists what an upgrade would book differently, and lets an admin rebook it."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.inputs import Admin, Form, PageContext, Posted, Reader
from gateway.console.pages import attempt, go, page
from gateway.errors import ConflictError, Fault, InvalidError, NotFoundError
from gateway.service.booking.rebook import list_held, rebook
from gateway.service.trading.lists import MOST_SELECTED

router = APIRouter(prefix="/rebook")


def _page_values(context: PageContext, typed: Form) -> dict[str, Any]:
    return {"held": list_held(context.gateway), "most": MOST_SELECTED, "typed": typed}


@router.get("")
def table(context: Reader) -> Response:
    return page(context, "rebook.html", **_page_values(context, Form()))


@router.post("")
def send(context: Admin, form: Posted) -> Response:
    def act() -> Response:
        if not (ids := [name for name in form["shown"].split() if form["all"] or form[f"id-{name}"]]):
            raise InvalidError([Fault("body", "select what is to be rebooked")])
        try:
            rebook(context.gateway, ids, form.needed_reason(), context.caller.name)
        except NotFoundError:
            raise ConflictError("some of those no longer wait, so nothing was rebooked. These still do.") from None
        return go("/rebook")

    return attempt(act, context, "rebook.html", **_page_values(context, form))

"""Closing a day: Tradeweb's file, its differences, the breaks that are carried over, the sign-off and its bundle."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from datetime import date
from typing import Annotated, Any

from fastapi import APIRouter, Path
from starlette.responses import Response

from gateway.console.breaks import read_breaks
from gateway.console.inputs import FORM_BYTES, Admin, Form, PageContext, Posted, Reader, Trader, posted
from gateway.console.pages import attached, attempt, go, page
from gateway.domain.calendar import new_york_date
from gateway.errors import ConflictError, Fault, InvalidError
from gateway.service.blotters.details import subjects_of
from gateway.service.closing import reconciliation, sign_off
from gateway.service.closing.under_way import under_way, work_on
from gateway.sheets.cells import DateOrder

router = APIRouter(prefix="/days")
WithFile = Annotated[Form, posted(reconciliation.MAX_BYTES + FORM_BYTES)]
MOST_BREAKS = 200  # beyond these, one reason carries the rest over
PATIENCE = 3.0  # seconds for which a form waits for its answer
_ORDERS: dict[str, DateOrder] = {"mdy": "mdy", "dmy": "dmy"}


def _page_values(context: PageContext, day: date, typed: Form) -> dict[str, Any]:
    work = work_on(context.gateway, day)  # first, or work that ends meanwhile would leave no trace on the page
    view = sign_off.read_day(context.gateway, day)
    breaks = read_breaks(context, view.open_breaks[:MOST_BREAKS])
    return {"d": view, "breaks": breaks, "about": subjects_of(context.gateway, breaks), "typed": typed, "work": work}


def _patiently(send: Callable[[], Response], day: date) -> Callable[[], Response]:
    """Let long work go on by itself, and answer with the day's page, which follows it."""

    def begin() -> Response:
        threads = ThreadPoolExecutor(1)
        answer = threads.submit(send)
        threads.shutdown(wait=False)
        return answer.result() if wait([answer], PATIENCE).done else go(f"/days/{day}")

    return begin


@router.get("")
def choose(context: Reader) -> Response:
    return go(f"/days/{context.day() or new_york_date(context.gateway.clock())}")


@router.get("/{day}")
@router.get("/{day}/sign-off")
def show(context: Reader, day: date) -> Response:
    return page(context, "day.html", other=context.day("not"), **_page_values(context, day, Form()))


@router.post("/{day}")
def reconcile(context: Trader, day: date, form: WithFile) -> Response:
    def send() -> Response:
        if not form.upload:
            raise InvalidError([Fault("file", "choose Tradeweb's STP file")])
        order = _ORDERS.get(form["date_order"])
        with under_way(context.gateway, day, context.caller.name, "reconciliation"):
            days = reconciliation.reconcile_upload(context.gateway, *form.upload, context.caller.name, order).days
        return go(f"/days/{day}") if day in days else go(f"/days/{max(days)}", **{"not": day})

    return attempt(_patiently(send, day), context, "day.html", other=None, **_page_values(context, day, form))


@router.post("/{day}/sign-off")
def sign(context: Admin, day: date, form: Posted) -> Response:
    shown = _page_values(context, day, form)

    def send() -> Response:
        # Only the breaks that the form showed are carried over, so one that has opened since stops the sign-off.
        named = set(form["breaks"].split())
        reasons = {b: form[f"carry_{b}"].strip() or form["carry"].strip() for b in shown["d"].open_breaks if b in named}
        body = {"carry_over": {b: why for b, why in reasons.items() if why}, "note": form["note"].strip() or None}
        signed = sign_off.sign_off(context.gateway, day, body, context.caller.name, expected_version=form["seen"])
        another = signed in shown["d"].sign_offs and {"carry_over": signed.carried_over, "note": signed.note} != body
        if another or signed.by != context.caller.name:  # and not a second click
            raise ConflictError(f"It has been signed off by {signed.by} already, so nothing of yours was recorded.")
        return go(f"/days/{day}")

    return attempt(_patiently(send, day), context, "day.html", other=None, **shown)


@router.get("/{day}/bundle-{version}.zip")
def download_bundle(
    context: Reader, day: date, version: Annotated[int, Path(ge=1, le=sign_off.HIGHEST_VERSION)]
) -> Response:
    return attached(sign_off.day_bundle(context.gateway, day, version))

"""The forms that change one exchange or order. Each acts only on the version that it showed."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.inputs import AnyKind, Form, Identifier, PageContext, Posted, Trader
from gateway.console.pages import attempt, go, page
from gateway.console.trading.allocations import TypedAllocations, amount_in
from gateway.console.trading.review import EDITED, read_box, reviewing
from gateway.domain.lifecycle import WORKING, Stage
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView, LegView, TradeView
from gateway.errors import ConflictError, Fault, InvalidError, StaleFormError
from gateway.service.approvals import holding
from gateway.service.blotters.blotter import views
from gateway.service.blotters.records import Kind, Records
from gateway.service.trading.changes import send_allocation, send_amendment, send_cancel, withdraw_allocation
from gateway.service.trading.dry_run import without_storing
from gateway.service.trading.notes import add_note
from gateway.service.trading.plan import version_of

router = APIRouter()
_VIEWS: dict[str, type] = {"exchange": ExchangeView, "order": OrderView, "trade": TradeView}


def subject(context: PageContext, kind: AnyKind, name: str) -> dict[str, Any]:
    """Return the template's values for a form about one record. `seen` is the version that the form shows."""
    body = Records(context.gateway).one(kind, name)
    view: Any = views(_VIEWS[kind], [body])[0]
    return {"kind": kind, "view": view, "seen": version_of(body), "back": f"/{kind}s/{name}"}


def our_legs(exchange: ExchangeView) -> list[LegView | None]:
    """Return the legs for which we sent an order."""
    if exchange.origin == "venue":
        return []
    return [exchange.sell] if exchange.style == "single" else [exchange.sell, exchange.buy]


def is_live(view: ExchangeView | OrderView) -> bool:
    if isinstance(view, OrderView):
        return view.stage in WORKING
    return any(leg and leg.stage in WORKING for leg in our_legs(view))


def _as_text(allocations: Sequence[Any]) -> str:
    return "".join(f"{item.account}\t{item.original_face:f}\n" for item in allocations)


def _check_or_send(
    context: PageContext,
    form: Form,
    template: str,
    values: dict[str, Any],
    read: Callable[[dict[str, Any]], tuple[dict[str, Any], TypedAllocations]],
    send: Callable[..., object],
) -> Response:
    """Send the request if the last page showed it. Otherwise try it without storing it, and show it for review.

    Every page carries the present version, so one that answers an older form must say that it has changed.
    """
    stale, trial = form["seen"] not in ("", values["seen"]), without_storing(context.gateway)

    def act() -> Response:
        try:
            body, reading = read(review)
            with reviewing(context, review, body, reading) as checked:
                confirmed = form["confirm"] == checked
                gateway = context.gateway if confirmed else trial
                send(gateway, payload=body, actor=context.caller.name, expected_version=form["seen"])
        except (ConflictError, InvalidError) as error:
            raise StaleFormError if stale else error from None
        if confirmed:
            return go(values["back"])
        if stale:
            raise StaleFormError
        if not trial.messages:
            raise InvalidError([Fault("body", "there is nothing to send: this stands already, or has been asked for")])
        review.update(checked=checked, body=body)
        return page(context, template, errors=[EDITED] if form["confirm"] else [], review=review, **values)

    review: dict[str, Any] = {}
    return attempt(act, context, template, review=review, **values)


def _face_to_allocate(view: ExchangeView | OrderView) -> Decimal | None:
    if isinstance(view, ExchangeView):
        return view.sell.original_face
    return view.original_face if view.stage is Stage.ON_TERMS else view.filled_face


def _add_allocation(kind: Kind, verb: str) -> None:
    path, replace = f"/{kind}s/{{id}}/{verb}", verb == "reallocate"

    def shown(context: PageContext, name: str) -> dict[str, Any]:
        values = subject(context, kind, name)
        return values | {"verb": verb, "total": _face_to_allocate(values["view"])}

    @router.get(path)
    def allocation_form(context: Trader, id: Identifier) -> Response:
        values = shown(context, id)
        view = values["view"]
        last = view.pending_allocation.allocations if view.pending_allocation else view.allocations
        text = _as_text(last or getattr(view, "requested_allocations", ()))
        return page(context, "allocate.html", text=text, review={}, **values)

    @router.post(path)
    def allocate(context: Trader, id: Identifier, form: Posted) -> Response:
        values: dict[str, Any] = shown(context, id) | {"text": form["split"]}

        def read(review: dict[str, Any]) -> tuple[dict[str, Any], TypedAllocations]:
            reading = read_box(form, review, values["total"])
            return {"allocations": reading.allocations(), "replace": replace}, reading

        return _check_or_send(
            context, form, "allocate.html", values, read, partial(send_allocation, kind=kind, name=id)
        )


@router.get("/orders/{id}/amend")
def amendment_form(context: Trader, id: Identifier) -> Response:
    values = subject(context, "order", id)
    terms = _terms(values["view"])
    return page(context, "amend.html", terms=terms, typed=terms, review={}, **values)


def _terms(view: OrderView) -> dict[str, str]:
    """Return the amendment form's fields, as they are before anything is typed."""
    limit = f"{view.limit_price:f}" if view.limit_price else ""
    return {
        "original_face": f"{view.original_face:,}",
        "limit_price": limit,
        "split": _as_text(view.requested_allocations),
    }


@router.post("/orders/{id}/amend")
def amend(context: Trader, id: Identifier, form: Posted) -> Response:
    values = subject(context, "order", id)
    view, now = values["view"], _terms(values["view"])
    # A field that was left alone follows the order, or it would undo a colleague's change.
    untouched = {name: now[name] for name in now if form.get(f"was_{name}") == form[name]}
    values |= {"terms": now, "typed": Form(form | untouched)}

    def read(review: dict[str, Any]) -> tuple[dict[str, Any], TypedAllocations]:
        terms = {name: _number(form, name) for name in ("original_face", "limit_price")}
        if view.limit_price and terms["limit_price"] is None:
            raise InvalidError([Fault("limit_price", "is needed: a limit order cannot become a market order")])
        reading = read_box(form, review, terms["original_face"]) if form["split"].strip() else TypedAllocations()
        body: dict[str, Any] = {name: f"{value:f}" for name, value in terms.items() if value is not None}
        warnings.extend(holding.price_warnings(terms["limit_price"]))
        if holding.needed(context.gateway, terms["original_face"] or view.original_face):
            warnings.append("A second person must approve it before it is sent.")
        return body | ({"allocations": reading.allocations()} if reading.lines else {}), reading

    warnings: list[str] = []
    values["warnings"] = warnings
    return _check_or_send(context, form, "amend.html", values, read, partial(send_amendment, name=id))


def _number(form: Form, name: str) -> Decimal | None:
    if not (text := form[name].strip()[:60]):
        return None
    if "%" in text or (amount := amount_in(text)) is None:
        raise InvalidError([Fault(name, f"must be a number, such as {'101.25' if 'price' in name else '1,000,000'}")])
    return amount


def _add_routes(kind: Kind) -> None:
    path = f"/{kind}s/{{id}}"
    _add_allocation(kind, "allocate")
    _add_allocation(kind, "reallocate")

    def to_cancel(context: PageContext, name: str) -> dict[str, Any]:
        values = subject(context, kind, name)
        return values | {"cancellable": is_live(values["view"])}

    @router.get(f"{path}/cancel")
    def cancel_form(context: Trader, id: Identifier) -> Response:
        return page(context, "cancel.html", reason="", **to_cancel(context, id))

    @router.post(f"{path}/cancel")
    def cancel(context: Trader, id: Identifier, form: Posted) -> Response:
        values = to_cancel(context, id)

        def send() -> Response:
            if values["view"].status != "cancelled":  # or else this is a second click
                send_cancel(
                    context.gateway, kind, id, context.caller.name, form.reason(), expected_version=form["seen"]
                )
            return go(values["back"])

        return attempt(send, context, "cancel.html", reason=form["reason"], **values)

    @router.get(f"{path}/withdraw-allocation")
    def withdrawal_form(context: Trader, id: Identifier) -> Response:
        return page(context, "withdraw_allocation.html", reason="", **subject(context, kind, id))

    @router.post(f"{path}/withdraw-allocation")
    def withdraw(context: Trader, id: Identifier, form: Posted) -> Response:
        def send() -> Response:
            actor = context.caller.name
            withdraw_allocation(context.gateway, kind, id, actor, form.reason(), expected_version=form["seen"])
            return go(path.format(id=id))

        return attempt(send, context, "withdraw_allocation.html", reason=form["reason"], **subject(context, kind, id))

    @router.get(f"{path}/notes")
    def note_form(context: Trader, id: Identifier) -> Response:
        return page(context, "note.html", text="", **subject(context, kind, id))

    @router.post(f"{path}/notes")
    def note(context: Trader, id: Identifier, form: Posted) -> Response:
        def send() -> Response:
            add_note(context.gateway, kind, id, {"text": form["text"].strip()}, context.caller.name)
            return go(path.format(id=id))

        return attempt(send, context, "note.html", text=form["text"], **subject(context, kind, id))


_add_routes("exchange")
_add_routes("order")

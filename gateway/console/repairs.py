"""The form on which an admin enters what the venue has left out, or undoes such a repair."""

from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from gateway.console.inputs import Admin, AnyKind, Form, Identifier, PageContext, Posted
from gateway.console.pages import attempt, go, page
from gateway.console.trading.changes import subject
from gateway.domain.lifecycle import AGREED, DONE, Stage
from gateway.domain.views.order import OrderView
from gateway.domain.views.resources import ExchangeView, TradeView
from gateway.errors import ConflictError, NotFoundError
from gateway.service.approvals import holding
from gateway.service.repairs import repair, undo_repair

router = APIRouter()


def possible_repairs(view: ExchangeView | OrderView | TradeView) -> list[str]:
    """Return the repairs that the page offers. The service may still refuse one."""
    if isinstance(view, TradeView):
        return ["void"] * (view.status in AGREED)
    unnamed = view.recovered and view.reference in (None, view.id)
    if isinstance(view, OrderView):
        return ["reference"] * unnamed + ["void"] * _can_void(view, [view.stage])
    stages = [leg.stage for leg in (view.sell, view.buy) if leg]
    ids = [item.exchange_id for item in view.allocations] or [view.exchange_id]
    lacks_id = bool(view.buy) and DONE.issuperset(stages) and not all(ids)
    waits = view.next_move not in (None, "gateway", "approver")
    return ["exchange_id"] * lacks_id + ["reference"] * unnamed + ["tie"] * waits + ["void"] * _can_void(view, stages)


def _can_void(view: ExchangeView | OrderView, stages: list[Stage]) -> bool:
    """Return whether it has traded, or the venue has said nothing of it, so that it may be in doubt."""
    return not AGREED.isdisjoint(stages) or (Stage.ORDERED in stages and view.status.value in ("sent", "broken"))


def _add_routes(kind: AnyKind) -> None:
    path = f"/{kind}s/{{id}}/repair"

    def shown(context: PageContext, name: str, typed: Form) -> dict[str, Any]:
        values = subject(context, kind, name)
        return values | {
            "actions": possible_repairs(values["view"]),
            "typed": typed,
            "held": holding.is_on(context.gateway),
        }

    @router.get(path)
    def repair_form(context: Admin, id: Identifier) -> Response:
        return page(context, "repair.html", **shown(context, id, Form()))

    @router.post(path)
    def enter_or_undo(context: Admin, id: Identifier, form: Posted) -> Response:
        values = shown(context, id, form)

        def send() -> Response:
            body: dict[str, str | None] = {"reason": form.needed_reason()}
            if form["action"] == "undo":
                if form["repair"] in [found.id for found in values["view"].repairs]:  # or else it is undone already
                    undo_repair(context.gateway, form["repair"], body, context.caller.name)
            else:
                body |= {name: form[name].strip() for name in ("exchange_id", "report", "reference") if name in form}
                body |= {"subject": id, "action": form["action"], "account": form["account"] or None}
                try:
                    repair(context.gateway, body, context.caller.name, expected_version=form["seen"])
                except NotFoundError as error:  # the subject was found, so it is the report that was mistyped
                    raise ConflictError(str(error)) from None
            return go(values["back"])

        return attempt(send, context, "repair.html", **values)


_add_routes("exchange")
_add_routes("order")
_add_routes("trade")

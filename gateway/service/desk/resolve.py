"""A person closes a break, with a reason. Figures that it has questioned are booked only if an admin accepts them."""

from pydantic import StrictBool

from gateway.domain.facts import Resolution
from gateway.domain.views.resources import BreakView
from gateway.errors import ConflictError, ForbiddenError
from gateway.service.booking.unit_of_work import unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.queries.records import Records, find
from gateway.service.trading.requests import Reasoned, parse
from gateway.store.reads import queries


class ResolveBody(Reasoned):
    accept_figures: StrictBool = False
    """An admin books the trade at figures that the break has questioned. On other breaks it changes nothing."""


def resolve(gateway: Gateway, break_id: str, payload: object, actor: str, *, is_admin: bool) -> str:
    body = parse(ResolveBody, payload)
    with unit_of_work(gateway) as work:
        stored = find(work.tx, "break", break_id)
        if not queries.break_is_open(work.tx, stored.number):
            raise ConflictError(f"break {break_id} is already closed")
        group = work.group(stored.group)
        key, found = next(item for item in group.breaks.items() if item[1].id == break_id)
        _require_acceptance(found, accepted=body.accept_figures, is_admin=is_admin)
        resolution = Resolution(group.anchor(), key, actor, body.reason, found.message)
        action = "accept_figures" if found.figures else "resolve"
        work.decide(actor, action, found.exchange or break_id, resolution, body.reason)
    gateway.worker_wakeup.notify()
    return Records(gateway).one_break(break_id)


def _require_acceptance(found: BreakView, *, accepted: bool, is_admin: bool) -> None:
    if found.figures == "impossible":
        raise ConflictError(
            f"break {found.id} is about a figure that cannot be true, so it cannot be resolved: "
            "have Tradeweb correct the trade, or have an admin void it"
        )
    if found.figures and not accepted:
        raise ConflictError(
            f"resolving break {found.id} would book figures that it questions: have Tradeweb correct them, "
            "or have an admin resolve it with accept_figures"
        )
    if found.figures and not is_admin:
        raise ForbiddenError("Only an admin can accept figures that a break has questioned.")

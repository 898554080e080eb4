"""A person closes breaks, with a reason. Figures that one has questioned are booked only if an admin accepts them."""

from decimal import Decimal
from typing import Annotated, Any

import msgspec
from pydantic import Field, StrictBool

from gateway.domain.facts import Resolution
from gateway.domain.trade_groups.changes import digest_of
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.resources import BreakView, TradeView
from gateway.errors import ConflictError, ForbiddenError, StaleFormError
from gateway.service.approvals import holding
from gateway.service.blotters.records import find_break, views_of
from gateway.service.gateway import Gateway
from gateway.service.trading.plan import Plan, planning
from gateway.service.trading.requests import Name64, Reasoned, parse
from gateway.store.booking import trade_groups
from gateway.store.database import Tx

MOST_BREAKS = 2000


class ResolveBody(Reasoned):
    accept_figures: StrictBool = False
    """An admin books the trade at figures that the break has questioned. On other breaks it changes nothing."""


class ResolveAllBody(Reasoned):
    ids: Annotated[list[Name64], Field(min_length=1, max_length=MOST_BREAKS)]
    """Open breaks whose `figures` is null. Questioned figures are accepted one break at a time."""


def resolve(
    gateway: Gateway, break_id: str, payload: object, actor: str, *, is_admin: bool, expected_version: str | None = None
) -> str | None:
    """Return the id of the approval that accepting the figures waits for, if any."""
    body = parse(ResolveBody, payload)
    with planning(gateway, actor) as plan:
        group, key, found = _open_break(plan, break_id)
        if not (body.accept_figures and found.figures == "questioned"):
            _plan_resolution(plan, group, key, actor, body.reason)
        elif not is_admin:
            raise ForbiddenError("Only an admin can accept figures that a break has questioned.")
        else:
            figures = figures_of(plan.tx, break_id)
            if expected_version and expected_version != version_of(figures):
                raise StaleFormError("The figures have changed since this form was shown")
            plan_acceptance(plan, break_id, {"actor": actor, "reason": body.reason, "figures": figures})
    gateway.worker_wakeup.notify()
    return plan.approval.id if plan.approval else None


def resolve_all(gateway: Gateway, payload: object, actor: str) -> list[str]:
    """Resolve every break, or none. Return their ids."""
    body = parse(ResolveAllBody, payload)
    ids = list(dict.fromkeys(body.ids))
    with planning(gateway, actor) as plan:
        for break_id in ids:
            group, key, _ = _open_break(plan, break_id)
            _plan_resolution(plan, group, key, actor, body.reason)
    gateway.worker_wakeup.notify()
    return ids


def _open_break(plan: Plan, break_id: str) -> tuple[TradeGroup, str, BreakView]:
    stored = find_break(plan.tx, break_id)
    if stored.status != "open":
        raise ConflictError(f"break {break_id} is already closed")
    group = plan.read_group(stored.group)
    return next((group, key, found) for key, found in group.breaks.items() if found.id == break_id)


def _plan_resolution(plan: Plan, group: TradeGroup, key: str, actor: str, reason: str) -> None:
    found = group.breaks[key]
    if found.figures == "impossible":
        mend = "have the limit raised" if found.kind == "too_many_messages" else "have Tradeweb correct the trade"
        raise ConflictError(
            f"break {found.id} is about figures that cannot be true, so it cannot be resolved: "
            f"{mend}, or have an admin void it"
        )
    if found.figures:
        raise ConflictError(
            f"resolving break {found.id} would book figures that it questions: have Tradeweb correct them, "
            "or have an admin resolve it by itself, with accept_figures"
        )
    resolution = Resolution(group.group_key(), key, actor, reason, found.message)
    plan.record("resolve", found.exchange or found.id, resolution, reason)


def plan_acceptance(plan: Plan, break_id: str, request: dict[str, Any]) -> None:
    group, key, found = _open_break(plan, break_id)
    if figures_of(plan.tx, break_id) != request["figures"]:
        raise ConflictError(f"the figures of break {break_id} have changed since they were accepted")
    resolution = Resolution(group.group_key(), key, request["actor"], request["reason"], found.message)
    plan.record(holding.ACCEPT_FIGURES, found.exchange or break_id, resolution, request["reason"])
    summary = f"Accept the figures that break {break_id} questions. {found.detail} {request['reason']}"
    plan.hold(holding.ACCEPT_FIGURES, "break", break_id, summary, request)


def read_acceptance(gateway: Gateway, break_id: str) -> tuple[list[str], str | None]:
    """Return the figures that an admin would accept, and the id of the approval that already waits for that."""
    with gateway.database.snapshot() as tx:
        view = holding.waiting_for(tx, "break", break_id)
        return figures_of(tx, break_id), view.id if view else None


def figures_of(tx: Tx, break_id: str) -> list[str]:
    """Return in words what a break questions and each trade that accepting it would book, or nothing if none can be."""
    stored = find_break(tx, break_id)
    found = msgspec.json.decode(stored.body, type=BreakView)
    if (found.status, found.figures) != ("open", "questioned"):
        return []
    records = trade_groups.load(tx, [stored.group])[stored.group].trades.values()
    trades = views_of(tx, [record.id for record in records])
    its = (t for t in trades if t.id == found.trade or (found.exchange and found.exchange in (t.exchange, t.order)))
    return [found.detail, *(line for trade in its for line in _in_words(trade))]


def version_of(figures: list[str]) -> str:
    return digest_of("\n".join(figures))


def _in_words(trade: TradeView) -> list[str]:
    price = "no price" if trade.price is None else f"{trade.price:f}"
    terms = f"{trade.side} {trade.original_face or 0:,} of {trade.cusip} at {price}, {trade.status.replace('_', ' ')}"
    dates = f"traded on {trade.trade_date}, settling on {trade.settlement_date or 'an unknown date'}"
    currency = f", in {trade.currency}" if trade.currency else ""
    return [
        f"{trade.id}: {terms}, {dates}{_amounts(trade)}{currency}.",
        *(f"{trade.id}, account {a.account}: {a.original_face:,}{_amounts(a)}." for a in trade.allocations),
    ]


def _amounts(holder: object) -> str:
    names = ("principal", "accrued_interest", "net_money", "float_compensation")
    amounts: dict[str, Decimal | None] = {name.replace("_", " "): getattr(holder, name) for name in names}
    text = "".join(f", {name} {amount:,f}" for name, amount in amounts.items() if amount is not None)
    return f"{text}, Exchange ID {given}" if (given := getattr(holder, "exchange_id", None)) else text

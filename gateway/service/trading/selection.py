"""Acts once on the exchanges or orders that a form named, and stores what became of each under the form's key."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import msgspec

from gateway.domain.facts import Instruction, to_json
from gateway.domain.trade_groups.changes import digest_of
from gateway.errors import NotFoundError
from gateway.service.blotters.records import Kind
from gateway.service.gateway import Gateway
from gateway.service.trading.dry_run import without_storing
from gateway.service.trading.lists import ListAllocation, Outcome, cancel_each, plan_allocations
from gateway.service.trading.plan import Plan, Subject, planning
from gateway.service.trading.requests import parse
from gateway.service.trading.status_request import ask_about
from gateway.service.trading.submit import rules_now
from gateway.service.uploads.stored import cancel_upload
from gateway.service.versions import StaleFormError
from gateway.store.trading import outcomes

MOST_SELECTED = 2000  # they are one transaction, which holds up the venue's reports
Action = Literal["Cancel", "Allocation", "Status"]


@dataclass(frozen=True)
class Selection:
    kind: Kind
    ids: list[str]
    scope: dict[str, str]  # the filter that found them, for the way back


@dataclass(frozen=True)
class StoredOutcome:
    action: Action
    kind: Kind
    scope: dict[str, str]
    actor: str
    at: datetime
    outcomes: list[Outcome]
    upload: str | None = None  # the id of one that was cancelled as a whole


@dataclass(frozen=True)
class Review:
    """What an allocation would do. `version` changes if any of the instructions would."""

    outcomes: list[Outcome]
    faces: dict[str, int]  # by account
    version: str


_Make = Callable[[Plan, list[Subject]], list[Outcome]]


def _once(gateway: Gateway, selection: Selection, key: str, actor: str, action: Action, make: _Make) -> None:
    with planning(gateway, actor) as plan:
        if outcomes.find(plan.tx, key) is None:
            found = make(plan, [plan.subject(selection.kind, name) for name in selection.ids])
            stored = StoredOutcome(action, selection.kind, selection.scope, actor, plan.now, found)
            outcomes.add(plan.tx, key, plan.now, to_json(stored))


def cancel_selected(gateway: Gateway, selection: Selection, key: str, actor: str, reason: str | None) -> None:
    _once(gateway, selection, key, actor, "Cancel", lambda plan, subjects: cancel_each(plan, subjects, reason))


def cancel_whole_upload(gateway: Gateway, upload: str, key: str, actor: str, reason: str | None) -> None:
    """An upload may be too large for one transaction, so its outcome is stored after the last."""
    with gateway.database.read() as tx:
        if outcomes.find(tx, key):
            return
    found = cancel_upload(gateway, upload, actor, reason)
    stored = StoredOutcome("Cancel", "exchange", {"upload": upload}, actor, gateway.clock(), found, upload)
    with planning(gateway, actor) as plan:
        if outcomes.find(plan.tx, key) is None:
            outcomes.add(plan.tx, key, plan.now, to_json(stored))


def ask_about_selected(gateway: Gateway, selection: Selection, key: str, actor: str) -> None:
    _once(gateway, selection, key, actor, "Status", lambda plan, subjects: [ask_about(plan, one) for one in subjects])


def _review(plan: Plan, subjects: list[Subject], asked: ListAllocation) -> Review:
    found = plan_allocations(plan, subjects, asked)
    planned = {name: fact.allocations for _, name, fact, _ in plan.actions if isinstance(fact, Instruction)}
    faces = Counter[str]()
    for allocations in planned.values():
        faces.update({allocation.account: int(allocation.face) for allocation in allocations})
    return Review(found, dict(faces), digest_of(to_json(planned)))


def review_allocations(gateway: Gateway, selection: Selection, payload: object, actor: str) -> Review:
    asked = parse(ListAllocation, payload, rules_now(gateway))
    with planning(without_storing(gateway), actor) as plan:
        return _review(plan, [plan.subject(selection.kind, name) for name in selection.ids], asked)


def allocate_selected(
    gateway: Gateway, selection: Selection, key: str, actor: str, payload: object, expected_version: str
) -> None:
    asked = parse(ListAllocation, payload, rules_now(gateway))

    def make(plan: Plan, subjects: list[Subject]) -> list[Outcome]:
        if (review := _review(plan, subjects, asked)).version != expected_version:
            raise StaleFormError("What would be sent has changed since you checked it")
        return review.outcomes

    _once(gateway, selection, key, actor, "Allocation", make)


def read_outcome(gateway: Gateway, key: str, reader: str) -> StoredOutcome:
    """Someone who is limited to accounts reads only their own."""
    with gateway.database.read() as tx:
        body = outcomes.find(tx, key)
    found = msgspec.json.decode(body, type=StoredOutcome) if body else None
    if found is None or (gateway.database.accounts is not None and found.actor != reader):
        raise NotFoundError(f"there is no such outcome: each is kept for {outcomes.KEPT.days} days")
    return found

"""Cancels, allocates or asks about many exchanges or orders at once, and reports what became of each.

The subjects are a list, an upload, or the rows that a person selected in the console. The outcome of a selection is
stored under its form's key, so that posting the form again repeats nothing.
"""

import json
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Literal, Self

import msgspec
from pydantic import Field, model_validator

from gateway.domain.facts import Allocation, Instruction, to_json
from gateway.domain.trade_groups.changes import digest_of
from gateway.errors import ConflictError, Fault, InvalidError, NotFoundError, StaleFormError
from gateway.service.access.accounts import own_list
from gateway.service.blotters.records import Kind
from gateway.service.gateway import Gateway
from gateway.service.trading.changes import (
    NOTHING_SENT,
    plan_allocation,
    plan_cancels,
    plan_status_requests,
)
from gateway.service.trading.dry_run import without_storing
from gateway.service.trading.plan import Plan, Subject, planning
from gateway.service.trading.requests import (
    MAX_ACCOUNTS,
    MAX_LIST_EXCHANGES,
    Account,
    AllocationBody,
    Name32,
    Request,
    allocations_of,
    parse,
)
from gateway.service.trading.submit import rules_now
from gateway.store import uploads
from gateway.store.trading import outcomes

MOST_SELECTED = 2000  # they are one transaction, which holds up the venue's reports
Action = Literal["Cancel", "Allocation", "Status"]


class Percentage(Request):
    account: Account
    percent: Annotated[Decimal, Field(gt=0, le=100, decimal_places=8)]


class ExchangeAllocations(AllocationBody):
    reference: Name32


class ListAllocation(Request):
    """The allocations for a list. Give either `percentages` or `exchanges`."""

    percentages: Annotated[list[Percentage], Field(min_length=1, max_length=MAX_ACCOUNTS)] | None = None
    """The same percentages for every exchange. Odd dollars go to the accounts with the largest remainders."""
    exchanges: Annotated[list[ExchangeAllocations], Field(min_length=1, max_length=MAX_LIST_EXCHANGES)] | None = None
    """The allocations of each exchange that is to be allocated."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.percentages is None) == (self.exchanges is None):
            raise ValueError("needs either percentages or exchanges")
        names = [p.account for p in self.percentages or ()] or [e.reference for e in self.exchanges or ()]
        if len(set(names)) < len(names):
            raise ValueError("names an account or a reference twice")
        if self.percentages and (total := sum(item.percent for item in self.percentages)) != 100:
            raise ValueError(f"has percentages that add up to {total}, not 100")
        return self


@dataclass(frozen=True)
class Outcome:
    id: str
    reference: str | None
    outcome: Literal["requested", "unchanged", "skipped"]
    detail: str | None = None


def members_of(plan: Plan, name: str) -> list[Subject]:
    return [plan.subject("exchange", member) for member in own_list(plan.gateway, plan.tx, name)]


def cancel_list(gateway: Gateway, name: str, actor: str, reason: str | None = None) -> list[Outcome]:
    with planning(gateway, actor, scoped=True) as plan:
        members = members_of(plan, name)
        if not any(member.live_orders() for member in members):
            raise ConflictError(f"no order of the list {name} is live")
        return cancel_each(plan, members, reason)


def cancel_each(plan: Plan, subjects: list[Subject], reason: str | None) -> list[Outcome]:
    plan.reason = reason
    plan_cancels(plan, [subject for subject in subjects if subject.live_orders()])
    return [_cancel_outcome(subject) for subject in subjects]


def _cancel_outcome(member: Subject) -> Outcome:
    reference = reference_of(member)
    if not (orders := member.live_orders()):
        return Outcome(member.state.id, reference, "skipped", f"it is {member.state.status()}")
    asked_before = all(map(member.state.outbound.cancelling, orders))
    return Outcome(member.state.id, reference, "unchanged" if asked_before else "requested")


def allocate_list(gateway: Gateway, name: str, payload: object, actor: str) -> list[Outcome]:
    asked = parse(ListAllocation, payload, rules_now(gateway))
    with planning(gateway, actor, scoped=True) as plan:
        return plan_allocations(plan, members_of(plan, name), asked)


def reference_of(subject: Subject) -> str:
    return (subject.state.request and subject.state.request.reference) or subject.state.id


def plan_allocations(plan: Plan, subjects: list[Subject], asked: ListAllocation) -> list[Outcome]:
    given = {item.reference: allocations_of(item.allocations) for item in asked.exchanges or ()}
    members, outcomes = {reference_of(subject): subject for subject in subjects}, []
    if unknown := [(n, reference) for n, reference in enumerate(given) if reference not in members]:
        raise InvalidError([Fault(f"exchanges[{n}].reference", f"{r} is not in this list") for n, r in unknown])
    for reference in given or members:
        member = members[reference]
        if not given and member.state.request and member.state.request.allocation_mode == "none":
            outcomes.append(Outcome(member.state.id, reference, "skipped", "its allocation_mode is none"))
            continue
        allocations = given.get(reference) or divide(member.legs[0].face or Decimal(0), asked.percentages or [])
        try:
            sent = plan_allocation(plan, member, allocations)
            outcomes.append(Outcome(member.state.id, reference, "requested" if sent else "unchanged"))
        except (ConflictError, InvalidError) as refusal:
            outcomes.append(Outcome(member.state.id, reference, "skipped", str(refusal)))
    return outcomes


def divide(face: Decimal, percentages: list[Percentage]) -> tuple[Allocation, ...]:
    """Split a face by percentages into whole dollars that add up to it. An account that gets none is left out."""
    exact = [divmod(face * item.percent, 100) for item in percentages]
    spare = int(face - sum(whole for whole, _ in exact))
    rounded_up = set(sorted(range(len(exact)), key=lambda index: -exact[index][1])[:spare])
    faces = [Decimal(int(whole) + (index in rounded_up)) for index, (whole, _) in enumerate(exact)]
    return tuple(Allocation(item.account, part) for item, part in zip(percentages, faces, strict=True) if part)


def ask_about_list(gateway: Gateway, name: str, actor: str) -> list[Outcome]:
    with planning(gateway, actor, scoped=True) as plan:
        return [ask_about(plan, member) for member in members_of(plan, name)]


def ask_about_upload(gateway: Gateway, upload: str, actor: str) -> list[Outcome]:
    """Ask for the status of an upload's exchanges, one list to a transaction so that reports are not held up."""
    with gateway.database.read(scoped=True) as tx:
        uploads.require(tx, upload)
        names = dict.fromkeys(member.list_name for member in uploads.members(tx, upload))
    return [outcome for name in names for outcome in ask_about_list(gateway, name, actor)]


def ask_about(plan: Plan, subject: Subject) -> Outcome:
    name = subject.state.id
    view = json.loads(plan.bodies[name])
    if not view["next_move"]:
        return Outcome(name, view["reference"], "skipped", f"it is {view['status']}")
    if not subject.sent_orders():
        return Outcome(name, view["reference"], "skipped", NOTHING_SENT["exchange"])
    return Outcome(name, view["reference"], "requested" if plan_status_requests(plan, subject) else "unchanged")


@dataclass(frozen=True)
class Selection:
    kind: Kind
    ids: list[str]
    scope: dict[str, str]  # the blotter's filter, so that the console can link back to it


@dataclass(frozen=True)
class StoredOutcome:
    action: Action
    kind: Kind
    scope: dict[str, str]
    actor: str
    at: datetime
    outcomes: list[Outcome]
    upload: str | None = None  # the upload's id, if it was cancelled as a whole


@dataclass(frozen=True)
class Review:
    """What an allocation would do. `version` changes if any of the instructions would."""

    outcomes: list[Outcome]
    faces: dict[str, int]  # by account
    version: str


_Make = Callable[[Plan, list[Subject]], list[Outcome]]


def _once(gateway: Gateway, selection: Selection, key: str, actor: str, action: Action, make: _Make) -> None:
    with planning(gateway, actor, scoped=True) as plan:
        if outcomes.find(plan.tx, key) is None:
            found = make(plan, [plan.subject(selection.kind, name) for name in selection.ids])
            stored = StoredOutcome(action, selection.kind, selection.scope, actor, plan.now, found)
            outcomes.add(plan.tx, key, plan.now, to_json(stored))


def cancel_selected(gateway: Gateway, selection: Selection, key: str, actor: str, reason: str | None) -> None:
    _once(gateway, selection, key, actor, "Cancel", lambda plan, subjects: cancel_each(plan, subjects, reason))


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
    with planning(without_storing(gateway), actor, scoped=True) as plan:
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
    """Return the stored outcome of a selection. A caller who is limited to accounts reads only their own."""
    with gateway.database.read(scoped=True) as tx:
        body = outcomes.find(tx, key)
    found = msgspec.json.decode(body, type=StoredOutcome) if body else None
    if found is None or (gateway.database.accounts is not None and found.actor != reader):
        raise NotFoundError(f"there is no such outcome: each is kept for {outcomes.KEPT.days} days")
    return found

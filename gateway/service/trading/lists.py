"""Cancels or allocates every exchange of a list that allows it, and says what became of each."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gateway.domain.facts import Allocation
from gateway.errors import ConflictError, Fault, InvalidError
from gateway.service.access.accounts import own_list
from gateway.service.gateway import Gateway
from gateway.service.trading.allocate import plan_allocation
from gateway.service.trading.cancel import plan_cancels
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


class Percentage(Request):
    account: Account
    percent: Annotated[Decimal, Field(gt=0, le=100, decimal_places=8)]


class ExchangeAllocations(AllocationBody):
    reference: Name32


class ListAllocation(Request):
    """Give one or the other."""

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
    with planning(gateway, actor) as plan:
        members = members_of(plan, name)
        if not any(member.live_orders() for member in members):
            raise ConflictError(f"no order of the list {name} is live")
        return cancel_each(plan, members, reason)


def cancel_each(plan: Plan, subjects: list[Subject], reason: str | None) -> list[Outcome]:
    plan.reason = reason
    plan_cancels(plan, [subject for subject in subjects if subject.live_orders()])
    return [_on_cancel(reference_of(subject), subject) for subject in subjects]


def _on_cancel(reference: str, member: Subject) -> Outcome:
    if not (orders := member.live_orders()):
        return Outcome(member.state.id, reference, "skipped", f"it is {member.state.status()}")
    asked_before = all(map(member.state.outbound.cancelling, orders))
    return Outcome(member.state.id, reference, "unchanged" if asked_before else "requested")


def allocate_list(gateway: Gateway, name: str, payload: object, actor: str) -> list[Outcome]:
    asked = parse(ListAllocation, payload, rules_now(gateway))
    with planning(gateway, actor) as plan:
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
    """Whole dollars that add up to the face. An account whose part comes to nothing is left out."""
    exact = [divmod(face * item.percent, 100) for item in percentages]
    spare = int(face - sum(whole for whole, _ in exact))
    rounded_up = set(sorted(range(len(exact)), key=lambda index: -exact[index][1])[:spare])
    faces = [Decimal(int(whole) + (index in rounded_up)) for index, (whole, _) in enumerate(exact)]
    return tuple(Allocation(item.account, part) for item, part in zip(percentages, faces, strict=True) if part)

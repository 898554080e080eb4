"""Every trading request has two steps: make a plan, which only reads, and then store it. A dry run has only the first.

The plan's messages, facts and actions commit together. The session process then sends the messages.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property, partial
from typing import Any

from gateway.domain.calendar import next_occurrence
from gateway.domain.exchange import Exchange
from gateway.domain.facts import AnyRequest, ExchangeRequest, Fact, to_json
from gateway.domain.ids import Ref, may_predate
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, WORKING
from gateway.domain.notes import OUT
from gateway.domain.order import Order
from gateway.domain.trade_groups.changes import digest_of
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trade_groups.numbers import face_counter
from gateway.domain.views.approval import ApprovalView
from gateway.errors import StaleFormError
from gateway.fix.refs import refs_in
from gateway.service.access.accounts import redact_body, require_accounts, require_own, require_own_legs
from gateway.service.approvals import holding
from gateway.service.blotters.records import Kind, find, require_enabled
from gateway.service.booking.unit_of_work import UnitOfWork, unit_of_work
from gateway.service.gateway import Gateway
from gateway.service.trading.dry_run import DryRunGateway
from gateway.store import counters, journal, outbox, scope
from gateway.store.booking import trade_groups
from gateway.store.database import Tx
from gateway.store.restored import RESTORED_AT
from gateway.store.trading import lists
from gateway.tradeweb.outbound import Builder, Message

_MOST_UNAPPLIED = 1000  # while the worker is further behind, a later order counts as not yet sent


@dataclass(frozen=True)
class Subject:
    """The exchange or order that a request is about."""

    state: Exchange | Order
    group: TradeGroup
    legs: list[Leg]
    orders: dict[Ref, list[Leg]]  # our FIX orders, each with the legs that it covers
    builder: Builder

    def live_orders(self) -> list[Ref]:
        return [order for order, legs in self.orders.items() if any(leg.stage in WORKING for leg in legs)]

    def sent_orders(self) -> list[Ref]:
        return [order for order in self.orders if str(order) in self.state.outbound.sent or self.was_reported(order)]

    def was_reported(self, order: Ref) -> bool:
        """Return whether the venue has reported on an order, which a restored database may not know was sent."""
        return any(leg.reports for leg in self.orders[order])

    def identify(self, order: Ref) -> tuple[str | None, str | None]:
        """Return the CUSIP and OrderID(37) of an order as a whole. A multileg order may have neither."""
        legs = self.orders[order]
        ids = {leg.order_id for leg in legs if leg.order_id}
        return legs[0].cusip if order.side else None, ids.pop() if len(ids) == 1 else None

    def status_request(self, order: Ref) -> Message:
        """Build the 35=H for one of our orders. An amended order goes by its latest ClOrdID(11)."""
        known_as = self.state.cl_ord_id if isinstance(self.state, Order) else order
        return self.builder.status_request(known_as, *self.identify(order))


@dataclass
class Plan:
    gateway: Gateway
    tx: Tx  # for reading only
    now: datetime
    read_group: Callable[[int], TradeGroup]
    read_counter: Callable[[str], int]

    requests: list[AnyRequest] = field(default_factory=list)  # new: one exchange, one order or one list
    batches: list[list[Message]] = field(default_factory=list)  # the messages of a batch leave together
    rewrites: list[tuple[outbox.Queued, str | None]] = field(default_factory=list)  # a new body, or None to withdraw
    actions: list[tuple[str, str, Fact | None, str | None]] = field(default_factory=list)
    bodies: dict[str, str] = field(default_factory=dict)  # each subject's JSON, updated once the plan is stored

    upload: holding.UploadRef | None = None  # the upload that the requests are part of
    repeats: list[str] = field(default_factory=list)  # a sentence for each possible repeat that was let through
    approval: ApprovalView | None = None  # what the plan waits for, in place of being carried out
    approved: bool = False  # it carries out a change that has just been approved
    withdrawn: list[ApprovalView] = field(default_factory=list)  # the approvals that a cancel ends
    reason: str | None = None  # the caller's, for each action that has none of its own
    added_face: int = 0  # by an amendment, which counts towards the day's limit
    deadline: datetime | None = None  # for an amendment's message

    def subject(self, kind: Kind, name: str) -> Subject:
        require_enabled(self.gateway, kind)
        return self.stored_subject(kind, name)

    def stored_subject(self, kind: Kind, name: str) -> Subject:
        """Load an exchange or order. Unlike `subject`, this works while orders are off, since one may still trade."""
        stored, builder = find(self.tx, kind, name), self.gateway.builder
        require_own(self.gateway, kind, name, stored.body)
        self.bodies[name], group = stored.body, self.read_group(stored.group)
        if kind == "order":
            order = next(found for found in group.correlation().orders if found.id == name)
            require_own_legs(self.gateway, kind, name, order.trades)
            order.outbound.sent |= self._just_sent
            builder = builder.unflagged.about(order.request, self.now, order.outbound.metadata(()).items())
            return Subject(order, group, [order.to_allocate], {order.request.ref: [order.leg]}, builder)
        exchange = next(found for found in group.correlation().exchanges if found.id == name)
        require_own_legs(self.gateway, kind, name, exchange.legs)
        exchange.outbound.sent |= self._just_sent
        refs = exchange.request.orders() if exchange.request else []
        orders = {ref: [leg for leg in exchange.legs if ref.covers(leg.side)] for ref in refs}
        builder = builder.about(exchange.request, self.now, exchange.outbound.metadata(()).items())
        return Subject(exchange, group, exchange.legs, orders, builder)

    @cached_property
    def _just_sent(self) -> set[str]:
        """The refs of the messages that have left, but that the worker has yet to file in their trade groups."""
        ours = (entry for entry in journal.unapplied(self.tx, _MOST_UNAPPLIED) if entry.direction == OUT)
        return {ref for entry in ours for ref in refs_in(entry.msg_type, entry.raw.decode("latin-1"))}

    def queued(self, refs: list[str], msg_types: tuple[str, ...]) -> list[outbox.Queued]:
        """Return the outbox rows for these refs. Outside a dry run they stay locked, so that none is sent meanwhile."""
        return outbox.claim_named(self.tx, refs, msg_types, lock=not isinstance(self.gateway, DryRunGateway))

    def number_after(self, name: str, used: Iterable[int]) -> int:
        """Return the number for a subject's next cancel, amendment, instruction or repair.

        A lost database may have used more, so after a restore the numbers go on from its time in seconds.
        """
        restored_at = self.read_counter(RESTORED_AT)
        return 1 + max(restored_at // 1000 if restored_at and may_predate(name, restored_at) else 0, *used, 0)

    def record(self, action: str, subject: str, fact: Fact | None = None, reason: str | None = None) -> None:
        self.actions.append((action, subject, fact, reason or self.reason))

    def hold(
        self,
        action: str,
        kind: str,
        subject: str,
        summary: str,
        request: Mapping[str, Any],
        *,
        face: Decimal | None = None,
        warnings: Sequence[str] = (),
    ) -> None:
        """Make the planned change wait for a second person, if approvals are on. Asking again changes nothing.

        Only the approval is then stored, with `request` as JSON. Once it is approved, the function that
        `deciding.CARRY_OUT` has for the action plans that request again, and this method lets it through.
        """
        if self.approved or not holding.is_on(self.gateway):
            return
        asked = json.loads(to_json(request))
        self.approval = holding.waiting_for(self.tx, kind, subject)
        if not self.approval:
            view = holding.new_approval(self.gateway, self.tx, self.now, action, kind, subject)
            self.approval = replace(view, summary=summary, original_face=face, warnings=list(warnings), request=asked)
        elif (self.approval.action, self.approval.request) != (action, asked):
            raise holding.unchangeable(self.approval)

    def check_version(self, expected_version: str | None) -> None:
        """Raise StaleFormError if the subject's terms have changed since a form was shown.

        A repeated request plans nothing, so a second click passes although the first has changed the subject.
        """
        if (
            expected_version
            and (self.actions or self.withdrawn)
            and expected_version not in map(version_of, self.bodies.values())
        ):
            raise StaleFormError

    def check_accounts(self) -> None:
        """Refuse a plan in which a caller who is limited to accounts gives face to any other account."""
        for request in self.requests:
            require_accounts(self.gateway, request.allocations)
        for _, _, fact, _ in self.actions:
            if allocations := getattr(fact, "allocations", None):
                require_accounts(self.gateway, allocations)


@contextmanager
def planning(
    gateway: Gateway, actor: str, expected_version: str | None = None, *, scoped: bool = False
) -> Iterator[Plan]:
    """Yield an empty plan, and store it when the block ends, unless this is a dry run."""
    if isinstance(gateway, DryRunGateway):
        with gateway.database.snapshot(scoped=scoped) as tx:
            scope.unscoped(tx)
            plan = Plan(
                gateway, tx, gateway.clock(), lambda n: trade_groups.load(tx, [n])[n], partial(counters.value, tx)
            )
            yield plan
            plan.check_accounts()
        gateway.messages.extend(message for batch in plan.batches for message in batch)
        plan.bodies |= {request.id: "null" for request in plan.requests}
        return
    with unit_of_work(gateway, scoped=scoped) as work:
        plan = Plan(gateway, work.tx, work.now, work.group, work.counter)
        yield plan
        plan.check_accounts()
        plan.check_version(expected_version)
        store_plan(work, plan, actor)
    if plan.batches or plan.rewrites:
        gateway.session_wakeup.notify()
    plan.bodies |= work.bodies
    if gateway.database.accounts is not None:
        with gateway.database.read(scoped=True) as tx:
            plan.bodies = {name: redact_body(gateway, tx, body) for name, body in plan.bodies.items()}


def store_plan(work: UnitOfWork, plan: Plan, actor: str) -> None:
    deadline = plan.deadline
    if plan.requests:
        first = plan.requests[0]
        deadline = next_occurrence(work.gateway.settings.order_cutoff, first.at)
        work.add(plan.requests, new=True)
        for request in plan.requests:
            work.act(actor, holding.SUBMIT, request.id, request)
        if isinstance(first, ExchangeRequest) and first.list_name:
            lists.add(work.tx, first.list_name, first.at, len(plan.requests))
        plan.approval = holding.hold_requests(work, plan.requests, plan.upload, plan.repeats, actor)
    elif plan.approval and not plan.approval.version:  # it gets a version when it is stored
        plan.approval = holding.hold_change(work, plan.approval, actor)
    for view in plan.withdrawn:
        holding.close(work, view, "withdrawn", actor, plan.reason)
    if plan.approval:
        plan.rewrites, plan.batches = [], []
        plan.actions = plan.actions if plan.requests else []
    elif plan.requests or plan.added_face:
        work.counted[face_counter(work.now)] += plan.added_face + sum(int(request.face) for request in plan.requests)
    for row, body in plan.rewrites:
        if body is None:
            outbox.mark(work.tx, [row], outbox.WITHDRAWN)
        else:
            outbox.rewrite(work.tx, row, body)
    for batch in plan.batches:
        outbox.enqueue(work.tx, batch, work.now, deadline)
    for action, subject, fact, reason in plan.actions:
        work.act(actor, action, subject, fact, reason)
        if fact:
            work.add([fact])


def version_of(body: str) -> str:
    """Return a digest of the terms of an exchange, order or trade. Sending or acknowledging it changes none."""
    view = json.loads(body)
    legs = [leg for leg in (view.get("sell", view), view.get("buy")) if leg]
    terms = [
        [[leg.get(name) for name in ("cusip", "original_face", "filled_face", "limit_price", "price")] for leg in legs],
        [leg.get("stage", leg.get("status")) in AGREED for leg in legs],
        [(a["account"], a["original_face"], a.get("exchange_id")) for a in view["allocations"]],
        view.get("requested_allocations"),
        (view.get("pending_allocation") or {}).get("allocations"),
        [repair["id"] for repair in view.get("repairs", ())],
    ]
    return digest_of(json.dumps(terms))

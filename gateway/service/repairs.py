"""An admin enters what the venue has left out. Each repair is a stored fact, and can be undone."""

from collections.abc import Callable
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from gateway.domain.correlation.correlator import Correlation
from gateway.domain.correlation.repairs import accounts_with, exchange_ids_of, standing_repairs, venues_exchange_ids
from gateway.domain.exchange import Exchange
from gateway.domain.facts import EXCHANGE_ID, AllocationReport, Repair, RepairAction, RepairUndone, venue_key
from gateway.domain.ids import Side
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import AGREED, DONE
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.trades import trades_in
from gateway.errors import ConflictError, NotFoundError
from gateway.service.blotters.records import holder_of
from gateway.service.blotters.timeline import groups_with
from gateway.service.booking.unit_of_work import last_journal_id
from gateway.service.gateway import Gateway
from gateway.service.trading.plan import Plan, planning
from gateway.service.trading.requests import Name32, Reasoned, parse
from gateway.store.blotters import reader
from gateway.store.blotters.reader import Stored
from gateway.store.database import Tx

MOST_REPAIRS = 6000  # of one trade group: enough for an Exchange ID for each account
Text = Annotated[str, Field(min_length=1, max_length=64, pattern=r"^[!-~]([ -~]*[!-~])?$")]
_NEEDS = {"exchange_id": "exchange_id", "tie": "report", "reference": "reference", "void": None}


class RepairBody(Reasoned):
    subject: Text
    """The id of an exchange, an order or, for `void`, a single trade."""
    action: RepairAction
    exchange_id: Annotated[str, Field(pattern=r"^[!-~]{1,32}$")] | None = None
    account: Text | None = None
    """Whose Exchange ID it is. Leave it out if the exchange has no accounts."""
    report: Text | None = None
    """For `tie`: a loose leg's trade id, or a loose allocation report's AllocReportID(755)."""
    reference: Name32 | None = None

    @model_validator(mode="after")
    def _fits_its_action(self) -> Self:
        for name in filter(None, _NEEDS.values()):
            if (getattr(self, name) is None) == (name == _NEEDS[self.action]):
                raise ValueError(
                    f"the action {self.action} {'needs' if name == _NEEDS[self.action] else 'takes no'} {name}"
                )
        if self.account and self.action != "exchange_id":
            raise ValueError(f"the action {self.action} takes no account")
        return self


def repair(
    gateway: Gateway, payload: object, actor: str, *, expected_version: str | None = None
) -> tuple[str, str | None]:
    """Make a repair. Return its subject's JSON, and the id of the approval that it waits for, if any."""
    body = parse(RepairBody, payload)
    return _carry_out(gateway, plan_repair, body.subject, body.model_dump(exclude_none=True), actor, expected_version)


def undo_repair(gateway: Gateway, repair_id: str, payload: object, actor: str) -> tuple[str, str | None]:
    request = {"repair": repair_id, "reason": parse(Reasoned, payload).reason}
    return _carry_out(gateway, plan_undo, repair_id.partition("-")[0], request, actor)


def _carry_out(
    gateway: Gateway,
    make: Callable[[Plan, str, dict[str, Any]], None],
    subject: str,
    request: dict[str, Any],
    actor: str,
    expected_version: str | None = None,
) -> tuple[str, str | None]:
    with planning(gateway, actor, expected_version) as plan:
        plan.bodies[subject] = _find(plan.tx, subject).body
        make(plan, subject, request | {"actor": actor})
    gateway.worker_wakeup.notify()
    with gateway.database.read() as tx:
        return _find(tx, subject).body, plan.approval.id if plan.approval else None


def _find(tx: Tx, name: str) -> Stored:
    if not (found := reader.find(tx, [name]).get(name)):
        raise NotFoundError(f"there is no exchange, order or trade {name}")
    return found


def plan_repair(plan: Plan, subject: str, request: dict[str, Any]) -> None:
    body = parse(RepairBody, {name: value for name, value in request.items() if name != "actor"})
    stored = _find(plan.tx, subject)
    kind = stored.kind
    groups = [plan.read_group(stored.group)]
    correlation, value = groups[0].correlation(), body.exchange_id or body.reference or body.report
    if any(
        (r.subject, r.action, r.value, r.account) == (subject, body.action, value, body.account)
        for r in correlation.repairs
    ):
        return  # a repeat
    exchange = next((found for found in correlation.exchanges if found.id == subject), None)
    reports: tuple[int, ...] = ()
    side: Side | None = None
    keys: list[str] = []
    if body.action == "void":
        reports, summary = _void(groups[0], correlation, subject), f"Void {subject}."
    elif body.action == "reference":
        _check_reference(plan.tx, correlation, subject, body.reference or "")
        summary = f"Give {subject} the reference {value}."
    elif exchange is None:
        raise ConflictError(f"{subject} is not an exchange, so it can only be voided")
    elif body.action == "exchange_id":
        _check_exchange_id(plan.tx, correlation, exchange, stored.group, body.exchange_id or "", body.account)
        # Filed under the Exchange ID too, so that it is noticed if the venue gives that to another trade.
        keys = [venue_key(EXCHANGE_ID, value or "", leg.current.trade_date) for leg in exchange.legs if leg.current]
        summary = f"Give {f'account {body.account} of ' if body.account else ''}{subject} the Exchange ID {value}."
    else:
        loose, reports, side = _loose(plan, exchange, body.report or "")
        groups.append(loose)
        summary = f"Tie {value} to {subject}."
    earlier = [fact.id for fact in groups[0].facts if isinstance(fact, Repair) and fact.subject == subject]
    if len(earlier) >= MOST_REPAIRS:
        raise ConflictError(f"{subject} has been repaired {MOST_REPAIRS:,} times, which is the limit")
    fact = Repair(
        id=f"{subject}-R{plan.number_after(subject, (int(name.rpartition('-R')[2]) for name in earlier))}",
        group_keys=(*(group.group_key() for group in groups), *dict.fromkeys(keys)),
        subject=subject,
        action=body.action,
        actor=request["actor"],
        reason=body.reason,
        at=plan.now,
        after=max(map(last_journal_id, groups)),
        value=value,
        account=body.account,
        reports=reports,
        side=side,
    )
    plan.record("repair", subject, fact, f"{summary} {body.reason}")
    plan.hold("repair", kind, subject, f"{summary} {body.reason}", request)


def plan_undo(plan: Plan, subject: str, request: dict[str, Any]) -> None:
    stored = _find(plan.tx, subject)
    kind = stored.kind
    group, name = plan.read_group(stored.group), request["repair"]
    if not any(isinstance(fact, Repair) and fact.id == name for fact in group.facts):
        raise NotFoundError(f"there is no repair {name}")
    if any(found.id == name for found in standing_repairs(group.facts)):
        summary = f"Undo repair {name}. {request['reason']}"
        plan.record("undo_repair", subject, RepairUndone(group.group_key(), name), summary)
        plan.hold("undo_repair", kind, subject, summary, request)


def _legs_of(group: TradeGroup, correlation: Correlation, name: str) -> list[Leg]:
    trades = trades_in(correlation).items()
    return [trade.leg for key, trade in trades if name in (trade.exchange, trade.order, group.trades[key].id)]


def _void(group: TradeGroup, correlation: Correlation, subject: str) -> tuple[int, ...]:
    """Return a report of each trade that stands. An order in doubt, of which the venue has said nothing, has none."""
    legs = [leg for leg in _legs_of(group, correlation, subject) if leg.stage in AGREED]
    if not (legs or correlation.is_in_doubt(subject)):
        raise ConflictError(f"{subject} has no trade that stands and no order in doubt, so there is nothing to void")
    return tuple(next((r for r in leg.reports if r.side and r.order_id), leg.reports[0]).journal_id for leg in legs)


def _check_reference(tx: Tx, correlation: Correlation, subject: str, reference: str) -> None:
    requests = (*(exchange.request for exchange in correlation.exchanges), *(o.request for o in correlation.orders))
    if not any(
        request and request.id == subject and request.recovered and not request.reference for request in requests
    ):
        raise ConflictError(f"only a recovered exchange or order can be given a reference, and {subject} lacks none")
    if used := holder_of(tx, reference):
        raise ConflictError(f"reference {reference} is already {used}")


def _check_exchange_id(
    tx: Tx, correlation: Correlation, exchange: Exchange, group: int, value: str, account: str | None
) -> None:
    if exchange.buy is None or any(leg.stage not in DONE for leg in exchange.legs):
        raise ConflictError("both legs must be accepted before an Exchange ID is entered")
    accounts = {each.account for leg in exchange.legs for each in leg.breakdown.accounts}
    if account is None and any(leg.breakdown.reported for leg in exchange.legs):
        raise ConflictError("it is allocated, so each account has its own Exchange ID: name the account")
    if account is not None and account not in accounts:
        raise ConflictError(f"the venue has reported no account {account} on this exchange")
    if given := venues_exchange_ids(exchange, account):
        raise ConflictError(f"the venue has already given Exchange ID {min(given)}")
    if any(account in leg.entered_ids for leg in exchange.legs):
        raise ConflictError("another Exchange ID has been entered: undo that repair first")
    if others := accounts_with(exchange, value) - {account}:
        raise ConflictError(f"{value} is already the Exchange ID of account {min(others)}")
    in_this_group = any(value in exchange_ids_of(leg) for leg in correlation.legs() if leg not in exchange.legs)
    if in_this_group or set(reader.groups_named(tx, value, 2)) - {group}:
        raise ConflictError(f"{value} already identifies another exchange")


def _loose(plan: Plan, exchange: Exchange, name: str) -> tuple[TradeGroup, tuple[int, ...], Side]:
    """Return the trade group, journal ids and side of the untied leg or allocation report that has this name."""
    for number in groups_with(plan.tx, name):
        group = plan.read_group(number)
        correlation = group.correlation()
        for leg in (leg for leg in _legs_of(group, correlation, name) if leg in correlation.untied):
            if any(own.side == leg.side and own.stage in AGREED for own in exchange.legs):
                raise ConflictError(f"{exchange.id} already has a {leg.name}")
            if exchange.request is None:
                raise ConflictError(f"{exchange.id} was begun on the screen, and keeps the legs that the venue tied")
            return group, tuple(report.journal_id for report in leg.reports[:1]), leg.side
        if reports := [report for report in correlation.untied_reports if report.report_id == name]:
            return group, tuple(report.journal_id for report in reports), _side_for(reports, exchange)
    raise NotFoundError(f"no loose leg or allocation report is named {name}")


def _side_for(reports: list[AllocationReport], exchange: Exchange) -> Side:
    fits = [
        leg.side
        for leg in exchange.legs
        if leg.traded and all(r.side in (None, leg.side) and r.cusip in (None, leg.cusip) for r in reports)
    ]
    if len(fits) != 1:
        raise ConflictError(f"the report's side and CUSIP do not fit exactly one leg of {exchange.id}")
    return fits[0]

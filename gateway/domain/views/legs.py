"""Builds the parts that the views of exchanges, orders and trades share: a leg's cash, fills and accounts."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from gateway.domain.allocations import exchange_ids, same_allocations
from gateway.domain.cash.amounts import CURRENT_FACE, FLOAT, NO_AMOUNTS, PRICE, Amounts, rounded
from gateway.domain.facts import Allocation
from gateway.domain.ids import BUY
from gateway.domain.legs import Leg
from gateway.domain.views.resources import AccountView, Difference, FillView, LegView, TradeAllocationView


def view_leg(leg: Leg, requested_face: Decimal | None, dealer: str) -> LegView:
    report = leg.current if leg.traded else None
    return LegView(
        cusip=leg.cusip,
        original_face=leg.face or requested_face,
        order_id=leg.order_id,
        exec_id=report.exec_id if report else None,
        stage=leg.stage,
        price=leg.cash.details.price,
        allocations=view_accounts(leg) if leg.cash.total.any_cash else [],
        **cash_fields(leg, None if leg.outright else dealer),
    )


def cash_fields(leg: Leg, exchange_dealer: str | None = None) -> dict[str, Any]:
    """The fields of a CashView. `exchange_dealer` is the profile's, for the leg of an exchange."""
    if not leg.traded:
        return {}
    details, total, factor = leg.cash.details, leg.cash.total, leg.cash.factor
    current_face = rounded(leg.face * factor) if leg.face and factor else None
    return {
        "principal": total.principal,
        "accrued_interest": total.accrued_interest,
        "net_money": total.net_money,
        "factor": factor,
        "current_face": current_face,
        "currency": details.currency,
        "dealer": exchange_dealer or details.dealer,
        "security_type": details.security_type,
        "executed_at": leg.cash.executed_at,
        "derived": [PRICE] * leg.cash.price_derived + sorted(total.derived) + [CURRENT_FACE] * bool(current_face),
    }


def view_fills(leg: Leg) -> list[FillView]:
    return [FillView(fill.report.exec_id, fill.face, fill.price, fill.time) for fill in leg.fills]


def _shares(leg: Leg) -> list[tuple[Allocation, Amounts]]:
    accounts = leg.breakdown.accounts
    if leg.cash.accounts:
        return list(zip(accounts, leg.cash.accounts, strict=True))
    return [(a, Amounts(float_compensation=a.float_compensation) if leg.side == BUY else NO_AMOUNTS) for a in accounts]


def view_accounts(leg: Leg) -> list[AccountView]:
    return [
        AccountView(a.account, a.face, *share[:3], [name for name in share.derived if name != FLOAT])
        for a, share in _shares(leg)
    ]


def view_allocations(leg: Leg, other_leg: Leg | None) -> list[TradeAllocationView]:
    ids = exchange_ids(leg.breakdown.accounts, other_leg.breakdown.accounts if other_leg else ())
    return [
        TradeAllocationView(a.account, a.face, *share[:3], list(share.derived), found, share.float_compensation)
        for (a, share), found in zip(_shares(leg), ids, strict=True)
    ]


def differences(*fields: tuple[str, object, object]) -> list[Difference]:
    """Each field is a name, what we asked for, and what the venue confirmed. Either value may be unknown."""
    return [Difference(name, str(ours), str(its)) for name, ours, its in fields if ours and its and ours != its]


def account_differences(asked: Sequence[Allocation], given: Sequence[Allocation]) -> list[Difference]:
    if not (asked and given) or same_allocations(asked, given):
        return []
    before, after = ({a.account: a.face for a in accounts} for accounts in (asked, given))
    return [
        Difference(f"allocations.{account}", str(before.get(account, 0)), str(after.get(account, 0)))
        for account in before | after
        if before.get(account) != after.get(account)
    ]

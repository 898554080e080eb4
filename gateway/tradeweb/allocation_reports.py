"""Reads allocation reports (35=AS)."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal

from msgspec.structs import replace

from gateway.domain.facts import Allocation, AllocationReport, ReportedTerms
from gateway.domain.ids import parse_ref
from gateway.fix.codec import whole_number
from gateway.fix.message import Block, UnreadableError
from gateway.fix.tags import AllocStatus, AllocTransType, Tag, label
from gateway.fix.values import decimal, quantity
from gateway.tradeweb.fields import (
    LONGEST_IDENTIFIER,
    REFUSING,
    amount,
    amount_if_any,
    cusip_of,
    entries_and_body,
    identifier,
    refusal,
    side_of,
    text_of,
    trade_date_of,
)
from gateway.tradeweb.layouts import exchange_tags
from gateway.tradeweb.profile import Profile
from gateway.tradeweb.terms import average_price, charges_in

_ACTIONS: dict[str, Literal["new", "replace", "cancel"]] = {
    AllocTransType.NEW: "new",
    AllocTransType.REPLACE: "replace",
    AllocTransType.CANCEL: "cancel",
}


class AllocationReportReader:
    def __init__(self, profile: Profile) -> None:
        _, self._id_tag, self._float_tag = exchange_tags(profile)
        self._per_account = profile.allocation_report_per_account

    def read(self, journal_id: int, time: datetime, body: Block) -> AllocationReport:
        report_id, status = identifier(body, Tag.AllocReportID), body.get(Tag.AllocStatus)
        action = _ACTIONS.get(body.get(Tag.AllocTransType) or AllocTransType.NEW)
        if report_id is None or action is None or not status:
            needed = f"{label(Tag.AllocReportID)}, {label(Tag.AllocTransType)} or {label(Tag.AllocStatus)}"
            raise UnreadableError(f"{needed} is missing or unknown")
        counts, refused = status == AllocStatus.ACCEPTED, status in REFUSING
        allocates, total = counts and action != "cancel", whole_number(body.get(Tag.TotNoAllocs))
        orders = entries_and_body(body, Tag.NoOrders)
        accounts, cash = (self.accounts(body, total), _cash(body)) if allocates else ((), ReportedTerms())
        principal = None
        # A report's amounts are for its Quantity(53), which may be its one account's face or the whole trade's.
        if self._per_account and len(accounts) == 1 and amount(body, Tag.Quantity) in (None, accounts[0].face):
            accounts, principal = (_with_cash(accounts[0], cash),), cash.principal
            cash = replace(cash, principal=None, accrued=None, net_money=None, charges=())
        return AllocationReport(
            journal_id=journal_id,
            time=time,
            trade_date=trade_date_of(body, time),
            report_id=report_id,
            action=action,
            accepted=counts,
            side=side_of(body, None),
            alloc_report_ref_id=identifier(body, Tag.AllocReportRefID) if action != "new" else None,
            exec_ids=_distinct(entries_and_body(body, Tag.NoExecs), Tag.ExecID),
            order_id=_agreed(orders, Tag.OrderID),
            secondary_order_id=_agreed(orders, Tag.SecondaryOrderID),
            total=total,
            alloc_id=identifier(body, Tag.AllocID),
            allocations=accounts,
            text=refusal(body) if refused else text_of(body),
            refs=tuple(filter(parse_ref, _distinct(orders, Tag.ClOrdID))),
            refused=refused,
            account_level=status == AllocStatus.ACCOUNT_LEVEL_REJECT,
            cusip=cusip_of(body),
            avg_px=average_price(body, amount if allocates else amount_if_any),
            cash=cash,
            per_account=self._per_account,
            account_principal=principal,
        )

    def accounts(self, body: Block, total: int | None) -> tuple[Allocation, ...]:
        entries = body.entries(Tag.NoAllocs)
        if not entries:
            raise UnreadableError(f"it has no {label(Tag.AllocAccount)} in {label(Tag.NoAllocs)}")
        # What is said of the whole report is said of its account too, if there is only one.
        alone = len(entries) == 1 and (total in (None, 1) or self._per_account)
        allocations = []
        for entry in entries:
            account, face = entry.get(Tag.AllocAccount) or "", quantity(entry.get(Tag.AllocQty))
            if not (face and 0 < len(account) <= LONGEST_IDENTIFIER):
                raise UnreadableError(f"account {account[:40]!r} lacks a name or a positive {label(Tag.AllocQty)}")
            id_tag, float_tag = self._id_tag, self._float_tag
            allocations.append(
                Allocation(
                    account=account,
                    face=face,
                    exchange_id=identifier(body if alone and id_tag not in entry else entry, id_tag),
                    float_compensation=amount(body if alone and float_tag not in entry else entry, float_tag),
                    accrued=amount(entry, Tag.AllocAccruedInterestAmt),
                    net_money=amount(entry, Tag.AllocNetMoney),
                    charges=charges_in(entry, amount, body.get(Tag.Currency)),
                )
            )
        return tuple(allocations)


def _cash(body: Block) -> ReportedTerms:
    return ReportedTerms(
        principal=amount(body, Tag.GrossTradeAmt),
        accrued=amount(body, Tag.AccruedInterestAmt),
        net_money=amount(body, Tag.NetMoney),
        factor=amount(body, Tag.Factor),
        coupon=decimal(body.first(Tag.CouponRate)),
        accrued_days=whole_number(body.first(Tag.NumDaysInterest)),
        charges=charges_in(body, amount, body.get(Tag.Currency)),
    )


def _with_cash(account: Allocation, cash: ReportedTerms) -> Allocation:
    return replace(
        account,
        accrued=cash.accrued if account.accrued is None else account.accrued,
        net_money=cash.net_money if account.net_money is None else account.net_money,
        charges=account.charges or cash.charges,
    )


def _distinct(blocks: Sequence[Block], tag: int) -> tuple[str, ...]:
    return tuple({value: None for block in blocks if (value := identifier(block, tag))})


def _agreed(blocks: Sequence[Block], tag: int) -> str | None:
    values = _distinct(blocks, tag)
    return values[0] if len(values) == 1 else None

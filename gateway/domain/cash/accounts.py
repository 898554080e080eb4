"""Each account's part of a trade's cash: the venue's own figures, never changed, and otherwise a share by face."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from gateway.domain.cash.amounts import (
    ACCRUED,
    AMOUNT_NAMES,
    CENT,
    FLOAT,
    NET_MONEY,
    NO_AMOUNTS,
    PRINCIPAL,
    ZERO,
    Amounts,
    Contradiction,
    charged,
    complete,
    known_sum,
    share_out,
    stated_amounts,
)
from gateway.domain.cash.checks import mismatch
from gateway.domain.facts import Allocation, ExecutionReport
from gateway.domain.ids import BUY
from gateway.domain.legs import Leg

Column = Sequence[Decimal | None]  # one amount for each account
Columns = dict[str, Column]  # by the amount's name


class AllocatedCash(NamedTuple):
    """The figures of an allocation report that can be used."""

    total: Amounts  # for the whole trade
    sent: Columns
    contradictions: Sequence[Contradiction] = ()


class Shares(NamedTuple):
    accounts: tuple[Amounts, ...]
    contradictions: Sequence[Contradiction] = ()


def rounding_of(leg: Leg) -> Decimal:
    """Return how far an allocation report's totals may be out, since the venue rounds each account by itself."""
    return CENT * (len(leg.breakdown.accounts) + 1)


def read_allocated_cash(
    leg: Leg, total: Amounts, price: Decimal | None, change: ExecutionReport | None
) -> AllocatedCash:
    """Read the allocation report's figures, and check them against `total`, which comes from the execution reports.

    `change` is the last report to have changed the trade's cash since its fills.
    """
    breakdown = leg.breakdown
    blank: Columns = dict.fromkeys(AMOUNT_NAMES, [None] * len(breakdown.accounts))
    sent = blank | _figures_in(breakdown.accounts)
    other_price = breakdown.avg_px if price and breakdown.avg_px and abs(breakdown.avg_px - price) > CENT else None
    if change and (other_price or (change.time, change.journal_id) > (breakdown.time, breakdown.journal_id)):
        # Figures from before a correction are simply out of date, and are dropped if they no longer add up.
        stand = all(_sum_is(getattr(total, name), column) for name, column in sent.items() if _has_figures(column))
        return AllocatedCash(NO_AMOUNTS, sent if stand else blank)

    executed, reported, found = total.as_sent(), stated_amounts(breakdown.cash), []
    for name, column in sent.items():
        expected, of_block = getattr(executed, name), getattr(reported, name)
        if expected is None:
            expected = of_block
        elif of_block is not None and abs(of_block - expected) > rounding_of(leg):
            found.append(_differs(name, expected, of_block, "its allocation report has"))
        if not _has_figures(column):
            continue
        added, in_part = _added(column), None in column
        if expected is not None and (abs(added) > abs(expected) if in_part else not _sum_is(expected, column)):
            return AllocatedCash(NO_AMOUNTS, blank, [*found, _differs(name, expected, added, "its accounts add up to")])
        if of_block is None and not in_part:
            reported = reported.with_derived(name, added)
    if other_price and total.principal is None:
        found += _check_price(leg, reported, other_price)
    return AllocatedCash(reported, sent, found)


def _figures_in(accounts: Sequence[Allocation]) -> Columns:
    """Return the columns that FIX lets an account have. A venue may send zeros for what it has yet to calculate."""
    if not any(account.accrued or account.net_money for account in accounts):
        return {}
    return {ACCRUED: [a.accrued for a in accounts], NET_MONEY: [a.net_money or None for a in accounts]}


def _differs(name: str, expected: Decimal, found: Decimal, words: str) -> Contradiction:
    clause = f"{name.replace('_', ' ')} is {expected:,}, but {words} {found:,}"
    return mismatch(("accounts", name, expected, found), clause)


def _check_price(leg: Leg, reported: Amounts, other_price: Decimal) -> Iterator[Contradiction]:
    """The allocation report's amounts must not be those of its own AvgPx(6), where the trade has another price."""
    principal = complete(reported, ZERO).principal
    if principal and leg.face and abs(principal - leg.face * other_price / 100) <= rounding_of(leg):
        clause = f"the amounts of its allocation report are for a price of {other_price}"
        yield mismatch(("allocated_at", other_price), clause)


def kinds_charged(leg: Leg) -> set[bool]:
    """Return `is_fee` for each kind of charge that the allocation report has."""
    of_accounts = [charge for account in leg.breakdown.accounts for charge in account.charges]
    return {charge.is_fee for charge in (*leg.breakdown.cash.charges, *of_accounts)}


def allocated_charges(leg: Leg, principal: Decimal | None, scale: Decimal | None) -> Decimal | None:
    """Return the allocation report's charges, or None if they are unknown. `scale` gives the current face."""
    accounts = leg.breakdown.accounts
    itemised = {charge.is_fee for account in accounts for charge in account.charges}
    of_block = [charge for charge in leg.breakdown.cash.charges if charge.is_fee not in itemised]
    own = _own_charges(leg, _column(accounts, principal, [None] * len(accounts)), scale)
    return known_sum([charged(of_block, leg.side, leg.face or ZERO, scale, principal), *own])


def _own_charges(leg: Leg, principals: Column, scale: Decimal | None) -> Column:
    pairs = zip(leg.breakdown.accounts, principals, strict=True)
    return [charged(account.charges, leg.side, account.face, scale, principal) for account, principal in pairs]


def shares_of(leg: Leg, sent: Columns, total: Amounts, charges: Decimal | None, scale: Decimal | None) -> Shares:
    """Return each account's amounts. `total` and `charges` are the whole trade's."""
    accounts = leg.breakdown.accounts
    floats, of_floats = _floats(leg, total.float_compensation)
    columns, of_cash = _cash_columns(leg, sent, total, charges, scale)
    shares = []
    for at, account in enumerate(accounts):
        derived = [name for name in AMOUNT_NAMES if columns[name][at] is not None and sent[name][at] is None]
        if floats[at] is not None and account.float_compensation is None:
            derived.append(FLOAT)
        if len(accounts) == 1:  # nothing is shared, so what the venue sent for the trade is the account's own
            derived = [name for name in derived if name in total.derived]
        principal, accrued, net_money = columns[PRINCIPAL][at], columns[ACCRUED][at], columns[NET_MONEY][at]
        shares.append(Amounts(principal, accrued, net_money, floats[at], tuple(derived)))
    return Shares(tuple(shares), [*of_floats, *of_cash])


def unshared(leg: Leg) -> Shares:
    """Return the amounts of accounts that do not add up to the trade's face. They have only the floats that came."""
    return Shares(tuple(Amounts(float_compensation=figure) for figure in _floats_sent(leg)))


def _cash_columns(
    leg: Leg, sent: Columns, total: Amounts, charges: Decimal | None, scale: Decimal | None
) -> tuple[Columns, list[Contradiction]]:
    """Share out the amounts. An account's three must agree with each other too, so one follows from the rest."""
    accounts = leg.breakdown.accounts
    columns = {name: _column(accounts, getattr(total, name), sent[name]) for name in AMOUNT_NAMES}
    has_net_money = _has_figures(sent[NET_MONEY])
    if None in total[:3] or (has_net_money and (charges is None or len(accounts) == 1)):
        return columns, []
    principals, accrued, nets = (_known(columns[name]) for name in AMOUNT_NAMES)
    if not has_net_money or charges is None:
        charges = sum(nets, ZERO) - sum(principals) - sum(accrued)
    own = _known(_own_charges(leg, principals, scale))
    common = charges - sum(own)  # the charges that no account has as its own
    extras = [sum(parts, ZERO) for parts in zip(accrued, own, share_out(common, accounts), strict=True)]
    by_face = [principal + extra for principal, extra in zip(principals, extras, strict=True)]
    if not has_net_money:
        return columns | {NET_MONEY: by_face}, []

    # Our rounding of a charge need not be the venue's, so it must not move the principal off its share.
    if not common and all(charge.basis == "absolute" for account in accounts for charge in account.charges):
        columns[PRINCIPAL] = [net - extra for net, extra in zip(nets, extras, strict=True)]
    leeway = 1 + abs(common)  # the venue need not share the trade's charges by face
    for account, net, expected in zip(accounts, nets, by_face, strict=True):
        if abs(net - expected) > leeway:
            clause = f"account {account.account} has net money of {net:,}, but its face comes to {expected:,}"
            return columns, [mismatch(("account", account.account, net), clause)]
    return columns, []


def _floats_sent(leg: Leg) -> Column:
    return [account.float_compensation if leg.side == BUY else None for account in leg.breakdown.accounts]


def _floats(leg: Leg, total: Decimal | None) -> tuple[Column, list[Contradiction]]:
    """Return each account's float: the venue's figures, or a share of the trade's if no account has one."""
    accounts, sent = leg.breakdown.accounts, _floats_sent(leg)
    if not _has_figures(sent):
        return _column(accounts, total, sent), []
    if lacking := sorted(account.account for account in accounts if account.float_compensation is None):
        clause = f"some accounts have a float compensation, but {', '.join(lacking[:5])} has none"
        return sent, [Contradiction("float_mismatch", ("float_lacking", *lacking), clause)]
    if total is not None and not _sum_is(total, sent):
        clause = f"float compensation is {total}, but its accounts add up to {_added(sent)}"
        return sent, [Contradiction("float_mismatch", ("float_total", total, _added(sent)), clause)]
    return sent, []


def _column(accounts: Sequence[Allocation], total: Decimal | None, sent: Column) -> Column:
    """Return the venue's figures, with what they leave over shared among the accounts that have none."""
    takers = [account for account, figure in zip(accounts, sent, strict=True) if figure is None]
    if total is None or not takers:
        return sent
    if len(accounts) == 1:
        return [total]  # as the venue spelt it, without the cents that a share always has
    shares = iter(share_out(total - _added(sent), takers))
    return [next(shares) if figure is None else figure for figure in sent]


def _sum_is(total: Decimal | None, column: Column) -> bool:
    """Whether every account has a figure, and they add up to the total within a cent for each."""
    added = known_sum(column)
    return total is not None and added is not None and abs(total - added) <= CENT * len(column)


def _has_figures(column: Column) -> bool:
    return any(figure is not None for figure in column)


def _known(column: Column) -> list[Decimal]:
    return [figure or ZERO for figure in column]


def _added(column: Column) -> Decimal:
    return sum([figure for figure in column if figure is not None], ZERO)

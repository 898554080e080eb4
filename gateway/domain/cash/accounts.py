"""Each account's part of a trade's cash: the venue's own figures, never changed, and otherwise a share by face."""

from decimal import Decimal

from gateway.domain.allocations import total_face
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
    charged,
    complete,
    known_sum,
    share_out,
)
from gateway.domain.cash.checks import Checks
from gateway.domain.facts import ExecutionReport
from gateway.domain.ids import BUY
from gateway.domain.legs import Leg

Column = list[Decimal | None]  # one amount for each account


class AccountCash:
    def __init__(
        self,
        leg: Leg,
        face: Decimal,
        price: Decimal | None,
        change: ExecutionReport | None,
        check: Checks,
    ) -> None:
        """`change` is the last report to have changed the trade's cash since its fills."""
        breakdown, accounts = leg.breakdown, leg.breakdown.accounts
        self._accounts, self._side, self._face, self._check = accounts, leg.side, face, check
        self._cover_the_face = bool(accounts) and total_face(accounts) == face
        self._block = breakdown.cash
        self._sent: dict[str, Column] = {
            PRINCIPAL: [None] * len(accounts),
            ACCRUED: [account.accrued for account in accounts],
            NET_MONEY: [account.net_money or None for account in accounts],
        }
        if not any(value for column in self._sent.values() for value in column):
            self._drop_figures()  # a venue may send zeros for what it has yet to calculate
        charges = (*self._block.charges, *(charge for account in accounts for charge in account.charges))
        self.kinds_charged = {charge.is_fee for charge in charges if self._cover_the_face}
        self._other_price = (
            breakdown.avg_px if price and breakdown.avg_px and abs(breakdown.avg_px - price) > CENT else None
        )
        later = (
            change
            and self._cover_the_face
            and (change.time, change.journal_id) > (breakdown.time, breakdown.journal_id)
        )
        self._outdated = bool(later or (change and self._other_price))
        self.rounding = CENT * (len(accounts) + 1)  # the venue rounds each account by itself

    def _drop_figures(self) -> None:
        self._sent = {name: [None] * len(self._accounts) for name in AMOUNT_NAMES}

    def charges(self, principal: Decimal | None, scale: Decimal | None) -> Decimal | None:
        """Return the allocation report's charges, or None if they are unknown. `scale` gives the current face."""
        itemised = {charge.is_fee for account in self._accounts for charge in account.charges}
        of_block = [charge for charge in self._block.charges if charge.is_fee not in itemised]
        own = self._own_charges(self._column(principal, self._sent[PRINCIPAL]), scale)
        return known_sum([charged(of_block, self._side, self._face, scale, principal), *own])

    def _own_charges(self, principals: Column, scale: Decimal | None) -> Column:
        pairs = zip(self._accounts, principals, strict=True)
        return [charged(a.charges, self._side, a.face, scale, principal) for a, principal in pairs]

    def totals(self, total: Amounts) -> Amounts:
        """Return the amounts that the allocation report gives for the whole trade, and check them against `total`.

        Figures from before a correction are simply out of date, and are dropped if they no longer add up.
        """
        if not self._cover_the_face:
            return NO_AMOUNTS
        block = self._block
        has_cash = block.principal or block.net_money or block.accrued
        stated = Amounts(block.principal or None, block.accrued, block.net_money or None) if has_cash else NO_AMOUNTS
        found = NO_AMOUNTS
        for name, column in self._sent.items():
            sent = (total if self._outdated else total.as_sent()).only(name)
            own, expected, added = getattr(stated, name), getattr(sent, name), _added(column)
            if None not in (own, expected) and abs(own - expected) > self.rounding and not self._outdated:
                self._differs(name, expected, own, "its allocation report has")
            expected = own if expected is None and not self._outdated else expected
            if None in column:
                holds = not self._outdated and (expected is None or abs(added) <= abs(expected))
            else:
                holds = not self._outdated if expected is None else abs(expected - added) <= CENT * len(column)
            if not holds and column.count(None) < len(column):
                if not self._outdated:
                    self._differs(name, expected, added, "its accounts add up to")
                self._drop_figures()
                return NO_AMOUNTS
            if own is not None:
                found = found.updated(stated.only(name))
            elif None not in column:
                found = found._replace(derived=(*found.derived, name), **{name: added})
        if self._outdated:
            return NO_AMOUNTS
        principal = complete(found, ZERO).principal if total.principal is None else None
        if principal and self._other_price and abs(principal - self._face * self._other_price / 100) <= self.rounding:
            clause = f"the amounts of its allocation report are for a price of {self._other_price}"
            self._check.note("cash_mismatch", ("allocated_at", self._other_price), clause)
        return found

    def _differs(self, name: str, expected: Decimal, found: Decimal, words: str) -> None:
        clause = f"{name.replace('_', ' ')} is {expected:,}, but {words} {found:,}"
        self._check.note("cash_mismatch", ("accounts", name, expected, found), clause)

    def shares(self, total: Amounts, charges: Decimal | None, scale: Decimal | None) -> tuple[Amounts, ...]:
        """Return each account's amounts. `charges` are the whole trade's."""
        accounts, floats = self._accounts, self._floats(total.float_compensation)
        columns: dict[str, Column] = {name: [None] * len(accounts) for name in AMOUNT_NAMES}
        if self._cover_the_face:
            columns = {name: self._column(getattr(total, name), sent) for name, sent in self._sent.items()}
            if None not in total[:3]:
                self._balance(columns, charges, scale)
        shares = []
        for at, account in enumerate(accounts):
            principal, accrued, net_money = (columns[name][at] for name in AMOUNT_NAMES)
            derived = [
                name
                for name, column in columns.items()
                if column[at] is not None and self._sent[name][at] is None
                if len(accounts) > 1 or name in total.derived
            ]
            shared = floats[at] is not None and account.float_compensation is None and len(accounts) > 1
            shares.append(Amounts(principal, accrued, net_money, floats[at], (*derived, *[FLOAT] * shared)))
        return tuple(shares)

    def _balance(self, columns: dict[str, Column], charges: Decimal | None, scale: Decimal | None) -> None:
        """Each account's three amounts must agree with each other too, so one of them follows from the rest."""
        principals, accrued, nets = ([each or ZERO for each in columns[name]] for name in AMOUNT_NAMES)
        stated = any(self._sent[NET_MONEY])
        if stated and (charges is None or len(self._accounts) == 1):
            return
        own = [charge or ZERO for charge in self._own_charges(columns[PRINCIPAL], scale)]
        if not stated or charges is None:
            charges = sum(nets, ZERO) - sum(principals) - sum(accrued)
        shared = charges - sum(own)
        leeway = 1 + abs(shared)  # the venue need not share the trade's charges by face
        rest = [sum(parts, ZERO) for parts in zip(accrued, own, share_out(shared, self._accounts), strict=True)]
        if not stated:
            columns[NET_MONEY] = [amount + other for amount, other in zip(principals, rest, strict=True)]
            return
        # Our rounding of a charge need not be the venue's, so it must not move the principal off its share.
        if not shared and all(charge.basis == "absolute" for a in self._accounts for charge in a.charges):
            columns[PRINCIPAL] = [net - other for net, other in zip(nets, rest, strict=True)]
        for account, net, other, share in zip(self._accounts, nets, rest, principals, strict=True):
            if abs(net - other - share) > leeway:
                clause = f"account {account.account} has net money of {net:,}, but its face comes to {share + other:,}"
                self._check.note("cash_mismatch", ("account", account.account, net), clause)
                return

    def _floats(self, total: Decimal | None) -> Column:
        sent = [account.float_compensation if self._side == BUY else None for account in self._accounts]
        if not (self._cover_the_face and self._side == BUY):
            return sent
        lacking = [a.account for a, figure in zip(self._accounts, sent, strict=True) if figure is None]
        if len(lacking) == len(sent):
            return self._column(total, sent)
        if lacking:
            clause = f"some accounts have a float compensation, but {', '.join(sorted(lacking)[:5])} has none"
            self._check.note("float_mismatch", ("float_lacking", *sorted(lacking)), clause)
        elif total is not None and abs(total - (added := _added(sent))) > CENT * len(sent):
            clause = f"float compensation is {total}, but its accounts add up to {added}"
            self._check.note("float_mismatch", ("float_total", total, added), clause)
        return sent

    def _column(self, total: Decimal | None, sent: Column) -> Column:
        """Return the venue's figures, with what they leave over shared among the accounts that have none."""
        takers = [account for account, figure in zip(self._accounts, sent, strict=True) if figure is None]
        if total is None or not takers:
            return sent
        shares = iter([total] if len(sent) == 1 else share_out(total - _added(sent), takers))
        return [next(shares) if figure is None else figure for figure in sent]


def _added(column: Column) -> Decimal:
    return sum((figure for figure in column if figure is not None), ZERO)

"""Finds possible repeats: exchanges that sell a pool which a live or completed exchange already sells.

The face, reference and date do not matter. Two exchanges are apart only if both were requested with accounts, and
share none. An OMS may well split one holding into pieces, so its requests get a narrower test, `exact`: an account
and its face are the same or, where either exchange has no accounts, the whole faces are.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from gateway.domain.calendar import new_york_date
from gateway.domain.facts import ExchangeRequest, OrderRequest
from gateway.domain.lifecycle import DEAD
from gateway.errors import ConflictError
from gateway.service.blotters.records import views_of
from gateway.service.trading.plan import Plan
from gateway.store.database import Tx
from gateway.store.trading import holdings
from gateway.store.trading.holdings import Seller

_ANY_SELLER, _NO_ACCOUNTS = object(), object()


class Sale(NamedTuple):
    reference: str
    cusip: str
    face: Decimal
    accounts: Mapping[str, Decimal]


@dataclass(frozen=True)
class Repeat:
    """An exchange that may repeat an earlier one.

    `earlier` is that one's id, or null if it is in the same file or list, or is hidden from the caller.
    """

    reference: str
    account: str | None
    earlier: str | None
    earlier_reference: str | None
    detail: str


class Found(NamedTuple):
    repeat: Repeat  # as the caller may see it
    seller: Seller


def account_key(account: str) -> str:
    """Return the form in which an account is compared, since a spreadsheet may change its case or leading zeros."""
    return account.casefold().lstrip("0")


class _Sellers:
    """The exchanges that sell one pool. They are read in turn, and only until a sale repeats one."""

    def __init__(self, exact: bool, unread: Iterable[Seller] = ()) -> None:
        self._exact = exact
        self._unread: Iterator[Seller] = iter(unread)
        self._by_key: dict[object, Seller] = {}

    def _key(self, holder: object, face: Decimal | None) -> object:
        if self._exact:
            return holder, face
        return account_key(holder) if isinstance(holder, str) else holder

    def add(self, seller: Seller) -> None:
        named = seller.allocated if self._exact else seller.requested
        whole = [_ANY_SELLER] if named else [_ANY_SELLER, _NO_ACCOUNTS]
        for holder in (*seller.requested, *seller.allocated, *whole):
            face = seller.allocated.get(holder) if isinstance(holder, str) else seller.face
            self._by_key.setdefault(self._key(holder, face), seller)

    def repeated_by(self, sale: Sale) -> tuple[Seller, str | None] | None:
        """Return an exchange that the sale may repeat, and the account that they share, if they name one."""
        sought: dict[object, str | None] = {self._key(name, face): name for name, face in sale.accounts.items()}
        sought[self._key(_NO_ACCOUNTS if sale.accounts else _ANY_SELLER, sale.face)] = None
        while True:
            for key, account in sought.items():
                if seller := self._by_key.get(key):
                    return seller, account
            if not (seller := next(self._unread, None)):
                return None
            self.add(seller)


def find(
    tx: Tx | None, sales: Sequence[Sale], own: frozenset[str] | None, before: str | None = None, *, exact: bool = False
) -> dict[str, Found]:
    """Return the possible repeats, by reference. `own` are the accounts of a caller who is limited to some."""
    sold = holdings.sellers(tx, {sale.cusip for sale in sales}, before) if tx and sales else {}
    stored = {cusip: _Sellers(exact, each) for cusip, each in sold.items()}
    here, found = defaultdict[str, _Sellers](lambda: _Sellers(exact)), {}
    for sale in sales:
        earlier = stored[sale.cusip].repeated_by(sale) if sale.cusip in stored else None
        if earlier := earlier or here[sale.cusip].repeated_by(sale):
            found[sale.reference] = Found(_describe(sale, *earlier, own), earlier[0])
        here[sale.cusip].add(Seller(None, sale.reference, "", sale.face, list(sale.accounts), sale.accounts))
    return found


def _describe(sale: Sale, seller: Seller, account: str | None, own: frozenset[str] | None) -> Repeat:
    said = f"{sale.reference} may be a repeat: {sale.cusip} is already sold" + (f" for {account}" if account else "")
    if seller.id and own is not None and own.isdisjoint(seller.allocated or seller.requested):
        return Repeat(sale.reference, account, None, None, f"{said} by an exchange that you cannot see")
    where = f"which is {seller.status.replace('_', ' ')}" if seller.id else "earlier in this submission"
    detail = f"{said} by {seller.reference or seller.id}, {where}"
    return Repeat(sale.reference, account, seller.id, seller.reference, detail)


def _sales(requests: Iterable[ExchangeRequest]) -> list[Sale]:
    return [Sale(r.reference, r.sell_cusip, r.face, {a.account: a.face for a in r.allocations}) for r in requests]


def refuse_revived(tx: Tx, requests: Sequence[ExchangeRequest], own: frozenset[str] | None, *, exact: bool) -> None:
    """Refuse to approve requests that have become possible repeats while they waited.

    An exchange that had ended may have traded after all, and nobody was warned of it.
    """
    unwarned = _sales(request for request in requests if not request.repeat_of)
    for repeat, seller in find(tx, unwarned, own, requests[0].id, exact=exact).values() if unwarned else ():
        if seller.id:
            raise ConflictError(f"{repeat.detail}. That was not so when approval was asked for, so decline it")


def in_plan(plan: Plan, requests: Sequence[ExchangeRequest], *, exact: bool = False) -> dict[str, Found]:
    """Find the possible repeats under the plan's lock, so that two which arrive together cannot both be the first."""
    return find(plan.tx, _sales(requests), plan.gateway.database.accounts, exact=exact)


def let_through(
    plan: Plan, requests: Sequence[ExchangeRequest], found: dict[str, Found], allowed: Collection[str], *, refuse: bool
) -> list[ExchangeRequest]:
    """Return the requests, with each repeat marked by what it repeats.

    With `refuse`, a repeat whose reference is not among the `allowed` raises ConflictError.
    """
    ids, marked = {request.reference: request.id for request in requests}, []
    for request in requests:
        if request.reference not in found:
            marked.append(request)
            continue
        repeat, seller = found[request.reference]
        if request.reference in allowed:
            plan.record("allow_repeat", request.id, reason=repeat.detail)
        elif refuse:
            raise ConflictError(f"{repeat.detail}. If it is meant to be sold again, set allow_repeat")
        plan.repeats.append(repeat.detail)
        marked.append(replace(request, repeat_of=seller.id or ids.get(seller.reference or "")))
    return marked


def screen_order(plan: Plan, order: OrderRequest, *, allowed: bool) -> None:
    """Refuse an order that a person has typed if it may repeat another, unless they have allowed that."""
    if repeat := _equal_order(plan, order):
        if not allowed:
            raise ConflictError(f"{repeat}, so nothing was sent")
        plan.record("allow_repeat", order.id, reason=repeat)
        plan.repeats.append(repeat)


def _equal_order(plan: Plan, new: OrderRequest) -> str | None:
    """Describe an order on the same terms and not for other accounts, which is live or is today's and has traded.

    An order at the market may have filled before the person who lost its answer has typed it again.
    """
    accounts = {account_key(each.account) for each in new.allocations}
    terms = new.side, new.face, new.limit_price, new.settlement_date
    for old in views_of(plan.tx, holdings.recent_orders(plan.tx, new.cusip, new_york_date(plan.now))):
        theirs = {each.account for each in old.requested_allocations} | {each.account for each in old.allocations}
        if terms != (old.side, old.original_face, old.limit_price, old.settlement_date):
            continue
        if (old.stage in DEAD and not old.open_breaks) or (
            accounts and theirs and accounts.isdisjoint(map(account_key, theirs))
        ):
            continue
        if (own := plan.gateway.database.accounts) is not None and not (theirs and theirs <= own):
            return f"{new.reference} may repeat an order that is not in your accounts alone"
        return f"{new.reference} has the same terms as order {old.reference}, which is {old.status.replace('_', ' ')}"
    return None

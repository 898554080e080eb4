"""Finds repeats: exchanges that sell a holding which another already sells, whatever their references and dates."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from msgspec.structs import replace

from gateway.domain.facts import ExchangeRequest
from gateway.errors import ConflictError
from gateway.service.trading.plan import Plan
from gateway.store.database import Tx
from gateway.store.reads import holdings


class Sale(NamedTuple):
    reference: str
    cusip: str
    face: Decimal
    accounts: Sequence[tuple[str, Decimal]]


@dataclass(frozen=True)
class Repeat:
    """`earlier` is an exchange's id, or null when the holding is sold twice in one file or list."""

    reference: str
    account: str | None
    earlier: str | None
    earlier_reference: str | None
    detail: str


def find(tx: Tx | None, sales: Iterable[Sale], before: str | None = None) -> dict[str, Repeat]:
    """By reference. Where either exchange has no accounts, the whole faces are compared."""
    wanted = [(sale, _same_holdings(sale)) for sale in sales]
    stored = holdings.sellers(tx, {key for _, keys in wanted for key in keys}, before) if tx and wanted else {}
    sellers: dict[str, tuple[str | None, str | None, str]] = dict(stored)
    found = {}
    for sale, keys in wanted:
        if key := next((key for key in keys if key in sellers), None):
            (account, face), (name, reference, status) = keys[key], sellers[key]
            holding = f"{face:,} of {sale.cusip}" + (f" for {account}" if account else "")
            where = f"which is {status.replace('_', ' ')}" if name else "earlier in this submission"
            detail = f"{sale.reference} is a repeat: {holding} is already sold by {reference or name}, {where}"
            found[sale.reference] = Repeat(sale.reference, account, name, reference, detail)
        own = [key for key, (account, _) in keys.items() if account]
        for key in (*own, holdings.of_exchange(sale.cusip, sale.face, bool(sale.accounts))):
            sellers.setdefault(key, (None, sale.reference, ""))
    return found


def _same_holdings(sale: Sale) -> dict[str, tuple[str | None, Decimal]]:
    keys: dict[str, tuple[str | None, Decimal]] = {
        holdings.of_account(sale.cusip, face, account): (account, face) for account, face in sale.accounts
    }
    for has_accounts in (False,) if sale.accounts else (False, True):
        keys[holdings.of_exchange(sale.cusip, sale.face, has_accounts)] = None, sale.face
    return keys


def _sales(requests: Iterable[ExchangeRequest]) -> Iterable[Sale]:
    return (Sale(r.reference, r.sell_cusip, r.face, [(a.account, a.face) for a in r.allocations]) for r in requests)


def refuse_revived(tx: Tx, requests: Sequence[ExchangeRequest]) -> None:
    """At approval. An exchange that had ended may have traded after all while these waited, and nobody was warned."""
    unwarned = [request for request in requests if not request.repeat_of]
    found = find(tx, _sales(unwarned), before=requests[0].id) if unwarned else {}
    for request in unwarned:
        repeat = found.get(request.reference)
        if repeat and repeat.earlier and (repeat.account or not request.allocations):
            raise ConflictError(f"{repeat.detail}. That was not so when approval was asked for, so decline it")


def in_plan(plan: Plan, requests: Sequence[ExchangeRequest]) -> dict[str, Repeat]:
    """Under the lock that stores the requests, so that two which arrive together cannot both be the first."""
    found = find(plan.tx, _sales(requests))
    for name, repeat in found.items() if plan.gateway.database.accounts is not None else ():
        if not repeat.account:  # the other exchange is not in the caller's accounts, so it is not named
            found[name] = Repeat(name, None, None, None, f"{name} may be a repeat of an exchange without accounts")
    return found


def let_through(
    plan: Plan, requests: Sequence[ExchangeRequest], found: dict[str, Repeat], allowed: Collection[str]
) -> list[ExchangeRequest]:
    """Marks each repeat with what it repeats, or refuses them all. `allowed` are references."""
    ids, marked = {request.reference: request.id for request in requests}, []
    for request in requests:
        if not (repeat := found.get(request.reference)):
            marked.append(request)
            continue
        if request.reference in allowed:
            plan.record("allow_repeat", request.id, reason=repeat.detail)
        elif plan.gateway.settings.limits.repeats == "refuse":
            raise ConflictError(f"{repeat.detail}. If it is meant to be sold again, set allow_repeat")
        plan.warnings.append(f"{repeat.detail}.")
        marked.append(replace(request, repeat_of=repeat.earlier or ids.get(repeat.earlier_reference or "")))
    return marked

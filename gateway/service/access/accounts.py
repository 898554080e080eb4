"""Keeps a limited caller's requests to their own accounts. `store.scope` does the same for what they read."""

from collections.abc import Iterable

import msgspec

from gateway.domain.facts import Allocation
from gateway.domain.legs import Leg
from gateway.domain.views.approval import ApprovalView
from gateway.domain.views.share import is_own, is_visible, names_only, without_text
from gateway.errors import ForbiddenError, NotFoundError
from gateway.service.gateway import Gateway
from gateway.store import uploads
from gateway.store.blotters import reader
from gateway.store.database import Tx
from gateway.store.scope import body_for
from gateway.store.trading import lists


def all_theirs(gateway: Gateway, allocations: Iterable[Allocation]) -> bool:
    accounts, named = gateway.database.accounts, {allocation.account for allocation in allocations}
    return accounts is None or (bool(named) and named <= accounts)


def require_accounts(gateway: Gateway, allocations: Iterable[Allocation]) -> None:
    if (accounts := gateway.database.accounts) is None:
        return
    if not (named := {allocation.account for allocation in allocations}):
        raise ForbiddenError("you are limited to some accounts, so name them: allocation_mode must be pre")
    if not named <= accounts:
        raise ForbiddenError(f"you may not trade for {', '.join(sorted(named - accounts)[:10])}")


def require_own(gateway: Gateway, kind: str, name: str, body: str) -> None:
    if (accounts := gateway.database.accounts) is None:
        return
    view = msgspec.json.decode(body)
    if not is_visible(view, accounts):
        raise NotFoundError(f"there is no {kind} {name}")
    if not is_own(view, accounts):
        raise ForbiddenError(f"the {kind} {name} includes an account that is not yours")


def require_own_legs(gateway: Gateway, kind: str, name: str, legs: Iterable[Leg]) -> None:
    """An exchange shows one leg's accounts and an order may show one day's, while the venue gave the rest to others."""
    if not all(all_theirs(gateway, leg.breakdown.accounts) for leg in legs if leg.breakdown.accounts):
        raise ForbiddenError(f"the {kind} {name} includes an account that is not yours")


def own_list(gateway: Gateway, tx: Tx, name: str) -> list[str]:
    """The ids of a list's exchanges, which must all be the caller's."""
    members = visible = lists.members(tx, name)
    if (accounts := gateway.database.accounts) is not None:
        views = [msgspec.json.decode(found.body) for found in reader.find(tx, members).values()]
        visible = [view for view in views if is_visible(view, accounts)]
        if visible and not all(is_own(view, accounts) for view in views):
            raise ForbiddenError(f"the list {name} includes an account that is not yours")
    if not visible:
        raise NotFoundError(f"there is no list named {name}")
    return members


def owns_approval(gateway: Gateway, tx: Tx, view: ApprovalView) -> bool:
    """An approval is seen whole or not at all, since it is decided whole. `tx` must hide nothing."""
    if (accounts := gateway.database.accounts) is None:
        return True
    if not names_only(msgspec.to_builtins(view), accounts):
        return False
    if view.kind == "import":  # its warnings may be about rows that were not sent
        return uploads.find(tx, view.subject) is not None
    if view.action == "submit":
        return sum(share.original_face for share in view.accounts) == view.original_face
    found = reader.find(tx, [view.subject]).get(view.subject)
    return found is not None and view.action == "amend" and is_own(msgspec.json.decode(found.body), accounts)


def redact_approval(gateway: Gateway, view: ApprovalView) -> ApprovalView:
    """For an approval that was read while nothing was hidden."""
    return view if gateway.database.accounts is None else without_text(view)


def redact_body(gateway: Gateway, tx: Tx, body: str) -> str:
    """For a body that was read or made while writing, when nothing is hidden."""
    return body_for(tx, body, gateway.database.accounts) or "null"

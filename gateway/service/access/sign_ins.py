"""Sign-ins to the console. Any instance can check one, and the database holds only the hash of its cookie."""

import secrets
from collections.abc import Sequence
from datetime import timedelta

from gateway.errors import ForbiddenError, NotFoundError
from gateway.service.access.people import may_be_same, register
from gateway.service.access.tokens import Caller, Role, caller_with, digest
from gateway.service.gateway import Gateway
from gateway.store import access, actions
from gateway.store.access import SignIn
from gateway.store.database import Tx

LIFETIME = timedelta(hours=12)


def sign_in(gateway: Gateway, token: str, earlier: str | None = None) -> str | None:
    """Sign in with a token, and return the cookie, or None if the token is not in use.

    `earlier` is the digest of the browser's last cookie, whose sign-in then ends.
    """
    if (caller := _holder(gateway, digest(token))) is None:
        return None
    with gateway.database.write() as tx:
        return _begin(gateway, tx, caller, SignIn(digest(token)), earlier, "a token")


def sign_in_person(
    gateway: Gateway, issuer: str, sub: str, name: str, groups: list[str], earlier: str | None = None
) -> str:
    """Sign in a person whom the OpenID provider has vouched for, and return the cookie."""
    if (caller := _member(gateway, name, groups)) is None:
        raise ForbiddenError(f"{name} is in no group that may use the gateway")
    means = f"OpenID Connect, in {', '.join(groups)}, with sub {sub} at {issuer}"
    with gateway.database.write() as tx:
        name = register(tx, name, issuer, sub, gateway.clock())
        return _begin(gateway, tx, caller._replace(name=name), SignIn("", name, groups), earlier, means)


def _begin(gateway: Gateway, tx: Tx, caller: Caller, who: SignIn, earlier: str | None, means: str) -> str:
    cookie, now = secrets.token_urlsafe(32), gateway.clock()
    access.remove_ended_sign_ins(tx, now)
    if earlier:
        access.remove_sign_in(tx, earlier)
    access.add_sign_in(tx, digest(cookie), who, now + LIFETIME)
    actions.record(tx, actions.Action(now, caller.name, "sign_in", "console", f"as {caller.role}, by {means}"))
    return cookie


def _holder(gateway: Gateway, token_digest: str) -> Caller | None:
    oidc = gateway.settings.oidc
    return caller_with(gateway, token_digest) if oidc is None or oidc.allow_tokens else None


def _member(gateway: Gateway, name: str, groups: Sequence[str]) -> Caller | None:
    """Return the caller that these groups make a person, or None if no group may use the gateway.

    Only the groups with the highest role give accounts, so that reading everything never widens what one may trade.
    """
    oidc = gateway.settings.oidc
    if not (held := [group for group in (oidc.groups if oidc else ()) if group.name in groups]):
        return None
    role = max((Role(group.role) for group in held), key=list(Role).index)
    granted = [group.accounts for group in held if group.role == role]
    return Caller(name, role, None if None in granted else frozenset[str]().union(*filter(None, granted)))


def signed_in(gateway: Gateway, cookie: str) -> Caller | None:
    with gateway.database.read() as tx:
        found = access.find_sign_in(tx, digest(cookie), gateway.clock())
        person = access.find_person(tx, found.person) if found and found.person else None
    if found is None:
        return None
    if not found.person:
        return _holder(gateway, found.token)
    # Groups mean nothing at another provider, and a sign-in from an earlier release has no `sub`.
    oidc = gateway.settings.oidc
    return (
        _member(gateway, found.person, found.groups or ()) if oidc and person and person.issuer == oidc.issuer else None
    )


def sign_out(gateway: Gateway, cookie: str) -> None:
    caller = signed_in(gateway, cookie)
    with gateway.database.write(scoped=True) as tx:
        access.remove_sign_in(tx, digest(cookie))
        if caller:
            actions.record(tx, actions.Action(gateway.clock(), caller.name, "sign_out", "console"))


def end_sign_ins(gateway: Gateway, person: str, actor: str) -> int:
    """End every sign-in that may be this person's, under any of their names or tokens. Return how many ended."""
    now, known = gateway.clock(), gateway.settings.approval.people
    with gateway.database.write() as tx:
        access.remove_ended_sign_ins(tx, now)
        holders = access.sign_in_holders(tx)
        everyone = {*access.all_names(tx), *(token.name for token in access.all_tokens(tx)), *holders.values()}
        if not (alike := {name for name in everyone if may_be_same(person, name, known)}):
            raise NotFoundError(f"no person or token has a name like {person}: `actions --kind sign_in` has the names")
        theirs = {name for each in alike for name in access.names_of(tx, each)}
        ended = [key for key, holder in holders.items() if any(may_be_same(holder, name, known) for name in theirs)]
        for key in ended:
            access.remove_sign_in(tx, key)
        for name in sorted({holders[key] for key in ended}):
            actions.record(tx, actions.Action(now, actor, "sign_out", name))
    return len(ended)

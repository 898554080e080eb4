"""The caller, and API tokens with their roles and limits."""

import re
import secrets
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum, auto
from hashlib import sha256
from typing import NamedTuple

from gateway.domain.calendar import NEW_YORK
from gateway.errors import ConflictError, Fault, ForbiddenError, InvalidError, NotFoundError
from gateway.service.access import people
from gateway.service.gateway import Gateway
from gateway.store import access, actions, counters

MAX_ACCOUNTS = 1000
MAX_DAYS = 3650


class Role(StrEnum):
    """What a caller may do. Each role includes the one before it."""

    READER = auto()
    TRADER = auto()
    ADMIN = auto()

    def includes(self, other: "Role") -> bool:
        ranks = list(Role)
        return ranks.index(self) >= ranks.index(other)


class Caller(NamedTuple):
    """Who makes a request. Actions are recorded under `name`, and the module `people` compares two names."""

    name: str
    role: Role
    accounts: frozenset[str] | None = None  # None for every account
    acts_for_others: bool = False
    via: str | None = None  # the token's name, when it acts on a person's behalf

    @property
    def credential(self) -> str:
        """The token or person whose rate limit and count of refusals a request adds to."""
        return self.via or self.name

    def require(self, role: Role) -> None:
        if not self.role.includes(role):
            raise ForbiddenError(f"This needs the {role} role, and {self.name} is a {self.role}.")

    def on_behalf_of(self, person: str) -> "Caller":
        # Otherwise any trader could approve their own request under a colleague's name.
        if not self.acts_for_others:
            raise ForbiddenError(f"The token {self.name} was not made with --acts-for-others, so it cannot name one.")
        if not people.is_name(person):
            raise InvalidError([Fault("On-Behalf-Of", f"takes {people.NAME_RULE}")])
        return self._replace(name=f"{person} (via {self.name})", via=self.name)


@dataclass(frozen=True)
class TokenView:
    """An API token, without its secret. `accounts` is null for a token that has every account."""

    name: str
    role: Role
    created_at: datetime
    revoked_at: datetime | None
    expires_at: datetime | None = None
    accounts: list[str] | None = None
    acts_for_others: bool = False
    suspended_at: datetime | None = None  # when a restore stopped it, until it is reinstated


def digest(token: str) -> str:
    # A token is 256 random bits, so a slow hash would add nothing.
    return sha256(token.encode(errors="replace")).hexdigest()


def _faults(name: str, role: Role, accounts: Collection[str] | None, expires_days: int | None) -> Iterator[Fault]:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9 ._@+-]{0,63}", name):
        yield Fault("name", "takes up to 64 letters, digits, spaces and . _ @ + -")
    if expires_days is not None and not 1 <= expires_days <= MAX_DAYS:
        yield Fault("expires_days", f"must be from 1 to {MAX_DAYS:,}")
    if accounts is None:
        return
    if role is Role.ADMIN:
        yield Fault("accounts", "cannot limit an admin, whose controls act on every account")
    if not 1 <= len(accounts) <= MAX_ACCOUNTS:
        yield Fault("accounts", f"must name from 1 to {MAX_ACCOUNTS:,} accounts")
    if not all(0 < len(account) <= 32 and account.isprintable() and account == account.strip() for account in accounts):
        yield Fault("accounts", "must each have 1 to 32 printable characters, with no space at either end")


def create_token(
    gateway: Gateway,
    name: str,
    role: Role,
    actor: str,
    *,
    accounts: Collection[str] | None = None,
    expires_days: int | None = None,
    acts_for_others: bool = False,
) -> str:
    if faults := list(_faults(name, role, accounts, expires_days)):
        raise InvalidError(faults)
    token, now = "fgw_" + secrets.token_urlsafe(32), gateway.clock()
    ends, held = now + timedelta(days=expires_days) if expires_days else None, sorted(set(accounts or ()))
    until = ends and f"expires {ends.astimezone(NEW_YORK):%Y-%m-%d %H:%M} New York time"
    terms = [f"role {role}", held and f"accounts {', '.join(held)}", until]
    granted = "; ".join(term for term in (*terms, acts_for_others and "acts for others") if isinstance(term, str))
    with gateway.database.write() as tx:
        counters.advance(tx, "token")
        for found in access.all_tokens(tx):
            if found.name == name and not found.revoked_at:
                if not _expired(found, now):
                    raise ConflictError(f"a token named {name} is in use: revoke it, or choose another name")
                access.revoke_token(tx, name, now)
        access.add_token(
            tx, digest(token), access.Token(name, role.value, now, None, ends, held or None, acts_for_others)
        )
        actions.record(tx, actions.Action(now, actor, "token.create", name, granted))
    return token


def revoke_token(gateway: Gateway, name: str, actor: str) -> None:
    now = gateway.clock()
    with gateway.database.write() as tx:
        if not access.revoke_token(tx, name, now):
            raise NotFoundError(f"no token named {name} is in use")
        actions.record(tx, actions.Action(now, actor, "token.revoke", name))


def reinstate_tokens(gateway: Gateway, names: Collection[str] | None, actor: str) -> list[str]:
    """Let tokens that a restore has suspended work again, or all of them. Return the names of those that were."""
    with gateway.database.write() as tx:
        in_use = {token.name: token for token in access.all_tokens(tx) if not token.revoked_at}
        if unknown := sorted(set(names or ()) - in_use.keys()):
            raise NotFoundError(f"no token named {', '.join(unknown)} is in use")
        suspended = [name for name, token in in_use.items() if token.suspended_at and (names is None or name in names)]
        for name in suspended:
            access.reinstate_token(tx, name)
            actions.record(tx, actions.Action(gateway.clock(), actor, "token.reinstate", name))
    return suspended


def list_tokens(gateway: Gateway) -> list[TokenView]:
    with gateway.database.read() as tx:
        return [
            TokenView(t.name, Role(t.role), *t[2:6], bool(t.acts_for_others), t.suspended_at)
            for t in access.all_tokens(tx)
        ]


def _expired(token: access.Token, now: datetime) -> bool:
    return token.expires_at is not None and token.expires_at <= now


def caller_with(gateway: Gateway, token_digest: str) -> Caller | None:
    with gateway.database.read() as tx:
        found = access.find_token(tx, token_digest)
    if found is None or _expired(found, gateway.clock()):
        return None
    accounts = None if found.accounts is None else frozenset(found.accounts)
    return Caller(found.name, Role(found.role), accounts, bool(found.acts_for_others))

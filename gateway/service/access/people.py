"""The names under which actions are recorded, and whether two of them may be one person's.

A name is `alice`, `alice (via oms)` or `alice (command line)`. Someone who signs in through OpenID Connect is known by
their issuer and `sub`. Each name that they use is kept for them, so another person whom the provider calls `alice` is
recorded as `alice (2)`.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import datetime
from itertools import chain, count, product

from gateway.store import access, counters
from gateway.store.database import Tx

OtherNames = Mapping[str, Iterable[str]]  # the setting `approval.people`

NAME_RULE = "up to 128 printable characters that begin with a letter or digit, without “(via” or “(command line)”"
_ACTOR = re.compile(r"(.*?)(?: \((?:via (.*)|command line)\))?", re.DOTALL)


def is_name(text: str) -> bool:
    """Return whether a person can be recorded under this name without passing for a longer form of another."""
    longer_form = re.search(r"\((via\b|command line\))", text.casefold())
    return bool(re.fullmatch(r"\w.{0,127}", text)) and text.isprintable() and not longer_form


def register(tx: Tx, name: str, issuer: str, sub: str, now: datetime) -> str:
    """Return the name under which to record a person whom the provider calls `name`."""
    counters.advance(tx, "token")  # a lock, so that two people cannot take one name together
    for candidate in chain([name], (f"{name} ({number})" for number in count(2))):
        if (holder := access.find_person(tx, candidate)) is None:
            access.add_person(tx, access.Person(candidate, issuer, sub, now))
        if holder is None or holder.identity == (issuer, sub):
            break
    return candidate


def same_person(tx: Tx, actor: str, other: str, at: datetime) -> bool:
    """Return whether two actors were certainly one person at that time."""
    one, two = access.find_person(tx, actor), access.find_person(tx, other)
    if one and two and one.identity == two.identity and max(one.since, two.since) <= at:
        return True
    # A token that named nobody may have been used by any of the people for whom it acts.
    (person, token), (other_person, other_token) = _parts(actor), _parts(other)
    return person in (other_person, other_token) or other_person == token


def may_have_acted_as(tx: Tx, actor: str, earlier: str, at: datetime, known: OtherNames) -> bool:
    """Return whether a caller may be the person who was recorded as `earlier` at that time. A doubt counts as yes."""
    one, two = access.find_person(tx, actor), access.find_person(tx, earlier)
    if one and two and one.issuer == two.issuer and one.sub != two.sub and two.since <= at:
        # The provider says that these are two people. A token with either name could belong to the other.
        by_token = any(token.name in (actor, earlier) for token in access.all_tokens(tx))
        if not (by_token or listed_as(actor, known) & listed_as(earlier, known)):
            return False
    return any(may_be_same(*pair, known) for pair in product(access.names_of(tx, actor), access.names_of(tx, earlier)))


def may_be_same(actor: str, other: str, known: OtherNames) -> bool:
    """Return whether two names are alike, or are listed as one person's."""

    def spellings(name: str) -> set[str]:
        return _spellings(name).union(*map(_spellings, listed_as(name, known)))

    (person, token), (other_person, other_token) = (map(spellings, _parts(name)) for name in (actor, other))
    return bool(person & (other_person | other_token) or other_person & token)


def listed_as(name: str, known: OtherNames) -> set[str]:
    """Return the people in `approval.people` who have a name like this one."""
    alike = _spellings(name)
    return {person for person, names in known.items() if any(alike & _spellings(each) for each in (person, *names))}


def _spellings(name: str) -> set[str]:
    """Return a name's bare forms: without case, accents, punctuation, a domain or a remark in brackets."""
    text = unicodedata.normalize("NFKD", name).casefold().partition(" (")[0].rpartition("\\")[2]
    # Entra calls the guest ann@partner.com ann_partner.com#EXT#@firm.onmicrosoft.com.
    text = re.sub(r"(_[^_]*)?#ext#.*|@.*", "", text)
    family, _, given = text.partition(",")
    return {re.sub(r"[\W_]+", "", form) or name for form in (text, given + family)} - {""}


def _parts(actor: str) -> tuple[str, str]:
    """Return the person, and the token that acted for them or else an empty string."""
    found = _ACTOR.fullmatch(actor.casefold())
    assert found
    return found[1].strip(), (found[2] or "").strip()

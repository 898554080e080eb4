"""Checks the filters that a caller names. One that is nearly right is refused, or it would find everything."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from difflib import get_close_matches

from gateway.errors import Fault, InvalidError
from gateway.service.gateway import Gateway
from gateway.store import uploads
from gateway.store.blotters.filters import RecordFilter
from gateway.store.paging import PageRequest
from gateway.store.trading import lists

# Filters of other listings, and other words for them.
_ELSEWHERE = (
    *("account", "acct", "portfolio", "fund", "status", "reference", "cusip"),
    *("day", "date", "tradedate", "list", "upload"),
)
# These are refused only as they stand, since harmless names such as `size` are close to them.
_ELSEWHERE_EXACTLY = ("kind", "side", "origin", "next_move", "settles_from", "settles_to")
_PAGING = ("limit", "cursor", "order")  # any collection may be sent these, even one that has no use for them


def _letters(name: str) -> str:
    return re.sub("[^a-z]", "", name[:64].lower())


def _resembled(name: str, reals: Collection[str]) -> list[str]:
    """A slip of the keys, a filter's beginning, or a filter with more words. `reload` is not taken for `upload`."""
    word, parts = _letters(name), {part.lower() for part in re.findall("[A-Z]?[a-z]+", name)}
    slips = get_close_matches(word, reals, cutoff=0.66)
    found = [real for real in slips if word[0] == real[0] or get_close_matches(word, [real], cutoff=0.82)]
    found += [real for real in reals if real in parts or (len(real) > 4 and real in word)]
    return found + [r for r in reals if (len(word) > 2 and (r.startswith(word) or word.startswith(r)))]


def refuse_near_misses(given: Iterable[str], known: Collection[str]) -> None:
    """Any other unknown parameter, such as one that defeats a cache, is ignored."""
    names = {name: name for name in _ELSEWHERE} | {_letters(name): name for name in known}
    faults = []
    for name in [name for name in given if name not in known and name not in _PAGING][:100]:
        near = [names[real] for real in _resembled(name[:64], names)]
        if near or name in _ELSEWHERE_EXACTLY:
            meant = next((real for real in near if real in known), None)
            advice = f"did you mean {meant}?" if meant else f"it takes {', '.join(sorted(known))}"
            faults.append(Fault(ascii(name[:64])[1:-1], f"is not a parameter of this route: {advice}"))
    if faults:
        raise InvalidError(faults)


def with_upload_name(gateway: Gateway, wanted: RecordFilter) -> RecordFilter:
    """February finds the lists February-1, February-2 and so on, unless a list has that very name."""
    if not wanted.list_name or wanted.upload:
        return wanted
    with gateway.database.read(scoped=True) as tx:
        if uploads.matching(tx, PageRequest(1), name=wanted.list_name).items and not lists.members(
            tx, wanted.list_name
        ):
            return replace(wanted, list_name=None, upload=wanted.list_name)
    return wanted

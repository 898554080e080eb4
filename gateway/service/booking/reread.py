"""Reads the journal again under today's profile. Whatever that would book or write is held for `rebook`."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, datetime, time
from itertools import islice, takewhile
from typing import NamedTuple

from gateway.domain.calendar import NEW_YORK
from gateway.domain.facts import journal_id_of, to_json
from gateway.domain.notes import IN
from gateway.domain.trade_groups.group import TradeGroup
from gateway.domain.views.resources import BreakView
from gateway.errors import ConflictError, NotFoundError
from gateway.service.booking.correlate import BATCH_GROUPS, BATCH_MESSAGES, facts_in
from gateway.service.booking.parser_versions import readers, record_parser
from gateway.service.booking.unit_of_work import UnitOfWork
from gateway.service.gateway import Gateway
from gateway.store import journal, restored, state
from gateway.store.booking import trade_groups
from gateway.store.database import Tx, in_chunks, lift_deadline
from gateway.store.leader import Leadership

_Misread = dict[int, list[str]]  # by journal id, the keys of a message's old reading


class Reread(NamedTuple):
    read: int  # the venue's messages
    changed: int  # those of them that now say something else
    breaks: list[BreakView]  # those that have opened or closed


def reread(gateway: Gateway, since: date, reason: str, actor: str) -> Reread:
    """Read again what has come since this day began in New York. It is one transaction, so it is done whole or not."""
    with _stopped(gateway), gateway.database.write() as tx:
        lift_deadline(tx)
        work = UnitOfWork(gateway, tx)
        if restored.is_recovering(tx):
            raise ConflictError("the gateway is recovering from a restore: run `serve` until that has finished")
        if (first := journal.first_since(tx, datetime.combine(since, time(), NEW_YORK))) is None:
            raise NotFoundError(f"the journal has nothing from {since} on")
        work.act(actor, "reread", "gateway", reason=f"From {since}: {reason}")
        work.commit()
        read, misread = _take_out_misread(gateway, tx, first)
        numbers = _file_again(gateway, tx, misread)
        record_parser(gateway, tx, min(first, state.applied(tx) + 1), work.now)
        breaks = []
        for at in range(0, len(numbers), BATCH_GROUPS):
            work = UnitOfWork(gateway, tx, upgrading=True)
            work.review(sorted(trade_groups.load(tx, numbers[at : at + BATCH_GROUPS])))  # some have since been merged
            breaks += [found for changes in work.commit() for found in changes.breaks]
    return Reread(read, len(misread), breaks)


@contextmanager
def _stopped(gateway: Gateway) -> Iterator[None]:
    """Keep `serve` out. A worker would read on under its old profile, and a session could not write meanwhile."""
    with ExitStack() as held:
        for role in ("worker", "session"):
            leadership = Leadership(gateway.database, role)
            if not leadership.acquire():
                raise ConflictError(f"the gateway's {role} is running: stop `serve`, and then run `reread` again")
            held.callback(leadership.release)
        yield


def _take_out_misread(gateway: Gateway, tx: Tx, first: int) -> tuple[int, _Misread]:
    """Remove the facts of each message that now reads otherwise. Returns how many were read, and those messages.

    All go before any comes back, or one order under its old and its new identifiers would pass for two.
    """
    applied, reader_of = state.applied(tx), readers(gateway, tx)
    entries = takewhile(lambda entry: entry.id <= applied, journal.everything(tx, after=first - 1))
    received = (entry for entry in entries if entry.direction == IN)
    read, misread = 0, _Misread()
    while batch := list(islice(received, BATCH_MESSAGES)):
        read, keys = read + len(batch), {}
        for entry in batch:
            old = facts_in(gateway, tx, entry, reader_of(entry.id))
            if to_json(old) != to_json(facts_in(gateway, tx, entry)):
                keys[entry.id] = {f"#{entry.id}"}.union(*(fact.correlation_keys() for fact in old))
        leads, groups = _groups_of(tx, set().union(*keys.values()))
        for group in groups.values():
            group.facts = [fact for fact in group.facts if journal_id_of(fact) not in keys]
            group.over_limit = [each for each in group.over_limit if each not in keys]
        trade_groups.save(tx, groups, (), ())
        misread |= {each: sorted({f"#{each}", *(its & leads.keys())}) for each, its in keys.items()}
    return read, misread


def _file_again(gateway: Gateway, tx: Tx, misread: _Misread) -> list[int]:
    """File each new reading in the trade group that has published the old. Returns the groups to advance."""
    numbers = set[int]()
    for journal_ids in in_chunks(list(misread)):
        work = UnitOfWork(gateway, tx, upgrading=True)
        for entry in journal.by_ids(tx, journal_ids):
            work.add(facts_in(gateway, tx, entry), beside=misread[entry.id])
        numbers.update(work.save_facts())
    for keys in in_chunks(sorted(set().union(*misread.values()))):  # a misread identifier must lead nowhere
        leads, groups = _groups_of(tx, keys)
        kept = {key for group in groups.values() for key in group.correlation_keys()}
        trade_groups.forget(tx, sorted(leads.keys() - kept))
        numbers.update(groups)
    return sorted(numbers)


def _groups_of(tx: Tx, keys: Iterable[str]) -> tuple[dict[str, int], dict[int, TradeGroup]]:
    """Return the keys that lead to a trade group, with its number, and those groups."""
    leads = {key: number for key, number in trade_groups.find(tx, list(keys)).items() if number > 0}
    return leads, trade_groups.load(tx, sorted(set(leads.values())))

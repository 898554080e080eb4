"""The one way to change trade state: add facts, then publish what follows from them, in one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from functools import cached_property

import structlog
from msgspec.structs import replace

from gateway import tally
from gateway.domain.booking import Row
from gateway.domain.calendar import new_york_date
from gateway.domain.correlator import correlate
from gateway.domain.dossier import Changes, Context, Dossier, advance
from gateway.domain.exchange import Exchange
from gateway.domain.facts import Fact, Raised, position_of, to_json
from gateway.domain.working_set import WorkingSet
from gateway.errors import NotFoundError
from gateway.service.gateway import Gateway
from gateway.service.publication import publish
from gateway.store import actions, counters, dossiers, projections, queries, stp_rows
from gateway.store.database import Tx, is_outage
from gateway.store.leader import Leadership
from gateway.stp.rows import file_name
from gateway.stp.tickets import ticket_writer

log = structlog.get_logger()

EVENTS = "event"
APPLIED = "applied"  # the last journal entry that trade state reflects
_USUAL_COUNTERS = ("dossier", "exchange", "order", "trade", "stp_chunk", APPLIED)


class Numbers:
    """Counters, read once and written once. Holding the event counter's lock makes that safe."""

    def __init__(self, tx: Tx) -> None:
        self._tx = tx
        self._start = {EVENTS: counters.advance(tx, EVENTS, 0)}
        self._start |= counters.read(tx, _USUAL_COUNTERS)
        self.added = tally.Tally()

    def value(self, name: str) -> int:
        if name not in self._start:
            self._start[name] = counters.value(self._tx, name)
        return self._start[name] + self.added.get(name, 0)

    def next(self, name: str) -> int:
        value = self.value(name) + 1
        self.added[name] = value - self._start[name]
        return value


class Ledger:
    def __init__(self, gateway: Gateway, tx: Tx) -> None:
        self.gateway, self.tx = gateway, tx
        self.numbers = Numbers(tx)
        self.now = gateway.clock()  # taken under the lock, so that times run in commit order
        self._set = WorkingSet(self.numbers.next)
        self._actions: list[actions.Action] = []
        self.bodies: dict[str, str] = {}  # of the exchanges and orders that `commit` changed

    def add(self, facts: Sequence[Fact], *, new: bool = False) -> None:
        """File facts. `new` promises that none of their keys is stored yet."""
        keyed = [(fact, fact.filing_keys()) for fact in facts]
        if not new:
            found = dossiers.find(self.tx, list({key for _, keys in keyed for key in keys} - self._set.index.keys()))
            self._set.index |= found
            self.load(list(set(found.values())))
        for fact, keys in keyed:
            self._set.add(fact, keys)

    def act(self, actor: str, kind: str, subject: str, fact: Fact | None = None, reason: str | None = None) -> None:
        """Record who did what. A fact that a person causes is kept here, as the venue's are in the journal."""
        self._actions.append(actions.Action(self.now, actor, kind, subject, reason, to_json(fact) if fact else None))

    def decide(self, actor: str, kind: str, subject: str, fact: Fact, reason: str | None = None) -> None:
        self.act(actor, kind, subject, fact, reason)
        self.add([fact])

    def alarm(self, kind: str, subject: str, detail: str | None) -> None:
        raised = Raised(self.numbers.next("alarm"), kind, subject, detail)
        self.decide("gateway", "alarm" if detail else "all_clear", subject, raised)

    def load(self, numbers: Sequence[int]) -> None:
        held = self._set.dossiers.keys() | self._set.merged.keys()
        self._set.dossiers |= dossiers.load(self.tx, [number for number in numbers if number not in held])

    def dossier(self, number: int) -> Dossier:
        self.load([number])
        return self._set.dossiers[self._set.current(number)]

    def review(self, numbers: Sequence[int]) -> None:
        """Advance these dossiers though they have no new facts."""
        self.load(numbers)
        self._set.touched |= dict.fromkeys(map(self._set.current, numbers))

    def exchange(self, exchange_id: str) -> tuple[Exchange, Dossier]:
        stored = queries.exchanges_by_id(self.tx, [exchange_id]).get(exchange_id)
        if stored is None:
            raise NotFoundError(f"there is no exchange {exchange_id}")
        self.bodies.setdefault(exchange_id, stored.body)
        dossier = self.dossier(stored.dossier)
        return next(found for found in correlate(dossier.facts).exchanges if found.id == exchange_id), dossier

    @cached_property
    def stp_file(self) -> stp_rows.File:
        """Today's file. It keeps the release that it began with, since a reader expects one layout."""
        stp = self.gateway.settings.stp
        name = file_name(new_york_date(self.now), stp.format)
        return stp_rows.file(self.tx, name) or stp_rows.File(name, stp.release)

    def _render(self, rows: Sequence[Row]) -> bytes:
        return ticket_writer(self.gateway.settings.stp.format, self.stp_file.release).render(rows)

    def _advance(self) -> dict[int, Changes]:
        grace = timedelta(seconds=self.gateway.settings.break_grace_seconds)
        context = Context(self.now, grace, self.gateway.house, self.numbers.next, self._render)
        changes: dict[int, Changes] = {}
        while waiting := [number for number in self._set.touched if number not in changes]:
            for number in waiting:
                dossier = self._set.dossiers[number]
                try:
                    changes[number] = advance(dossier, context)
                except Exception as error:
                    if is_outage(error):
                        raise
                    # One dossier that the correlator cannot handle must not hold up the rest. Its facts are kept.
                    log.exception("correlation failed", dossier=number)
                    changes[number] = Changes(replace(dossier, pending={}))
                    if not isinstance(dossier.facts[0], Raised):
                        name = dossier.facts[0].filing_keys()[0]
                        self.alarm(
                            "internal_error", name, f"The gateway could not apply the facts about {name}: {error!r}"
                        )
        return changes

    def commit(self) -> None:
        changes, working = self._advance(), self._set
        keys = set(working.new_keys)
        for old, absorbed in working.absorbed.items():
            if old not in working.created:
                keys.update(key for fact in absorbed.facts for key in fact.filing_keys())
                projections.move(self.tx, absorbed, working.current(old))
                working.index |= dict.fromkeys(keys - working.index.keys(), old)
        placed = [(key, working.current(working.index[key])) for key in sorted(keys)]
        gone = [old for old in working.absorbed if old not in working.created]
        dossiers.save(self.tx, {number: change.dossier for number, change in changes.items()}, placed, gone)
        self.bodies |= publish(self.tx, changes, self.numbers.next, self.numbers.added, self.now, lambda: self.stp_file)
        actions.record(self.tx, *self._actions)
        counters.add(self.tx, self.numbers.added)


def last_position(dossier: Dossier) -> int:
    return max(map(position_of, dossier.facts))


@contextmanager
def open_ledger(gateway: Gateway, leadership: Leadership | None = None) -> Iterator[Ledger]:
    with gateway.database.write() as tx:
        if leadership:
            leadership.check(tx)
        ledger = Ledger(gateway, tx)
        yield ledger
        ledger.commit()

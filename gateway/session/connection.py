"""One connection to the venue. Whatever it sends has been committed first, with its number."""

import time
from dataclasses import replace

import structlog

from gateway.domain.notes import Undelivered
from gateway.fix.codec import MASK, SESSION_TYPES, SOH, Field, Framer, enclose, peek, split
from gateway.fix.refs import refs_in
from gateway.session.engine import Engine, EngineError
from gateway.session.gap import Gap
from gateway.session.inbound import Inbound
from gateway.session.link import Link
from gateway.session.ports import IN, OUT, Progress, Record, SessionSpec, SessionStore, noted
from gateway.session.reader import Reader
from gateway.session.unbroken import UnbrokenInbound

BATCH_BYTES = 384 * 1024  # about 1,000 reports
BATCH_ORDERS = 500
MOST_BACKLOG_BYTES = 256 * 1024  # beyond it, orders stay in the outbox, where they can still be withdrawn
PATIENCE_SECONDS = 10
LOGOUT_SECONDS = 2.5
# An order this close to the venue's Logout may have crossed it on the wire.
CROSSING_SECONDS = 5

log = structlog.get_logger()


class Connection:
    def __init__(
        self,
        spec: SessionSpec,
        store: SessionStore,
        link: Link,
        engine: Engine,
        reader: Reader,
        gap: Gap,
        progress: Progress,
        password: str | None,
    ) -> None:
        self._spec, self._store, self._link, self._engine, self._reader = spec, store, link, engine, reader
        self._progress, self._saved, self._opening = progress, replace(progress), replace(progress)
        self._password = password
        self._framer = Framer()
        self._records: list[Record] = []
        self._held = bytearray()  # for the venue, once the records are committed
        self._inbound = (
            UnbrokenInbound(spec.name, engine, progress, self._records, self, spec.subscription)
            if spec.subscription
            else Inbound(spec.name, engine, progress, gap, self._records, self)
        )
        self._patience = min(PATIENCE_SECONDS, 2 * spec.fix.heartbeat_seconds)
        self._opened = time.monotonic()
        self._leave_by: float | None = None
        self._last_order = -float("inf")
        self.was_logged_on = False
        self.orders_waiting = True
        # Asked for once. After a crash, a second reset would erase what the venue sent in answer to the first.
        progress.reset_pending = False

    @property
    def open(self) -> bool:
        return self._progress.connected

    @property
    def can_send(self) -> bool:
        return (
            self._progress.logged_on
            and self._leave_by is None
            and len(self._link.backlog) < MOST_BACKLOG_BYTES
            and not self._engine.sent_logout
        )

    def log_out(self) -> None:
        if self._leave_by is None:
            self._leave_by = time.monotonic() + (LOGOUT_SECONDS if self._progress.logged_on else 0)
            self._engine.log_out()

    def turn(self) -> None:
        """Take what has arrived, commit it with what is to leave, and send that."""
        inbound, engine, read = self._inbound, self._engine, self._reader.read
        for frame in self._framer.feed(self._link.receive(BATCH_BYTES)):
            if inbound.ended:
                break  # the rest keep their numbers, and are asked for next time
            inbound.take(read(frame))
        if engine.logged_on:
            inbound.chase(self._patience)
        if self._progress.logged_on and not self.was_logged_on:
            self._greet()
        self._collect()
        if reason := self._why_over():
            self._finish(reason)
        self._commit(claim=self.orders_waiting and self.can_send)
        if self._link.backlog:
            self._store.keep_lead()
            self._link.flush()

    def prepare_resend(self, first: int, last: int | None) -> None:
        progress, fresh = self._progress, []
        for record, overdue in self._store.sent(progress.epoch, first, last or progress.next_out):
            if overdue:
                refs = refs_in(record.msg_type, record.raw.decode("latin-1"))
                self._records.append(noted(progress.epoch, Undelivered("stale", refs)))
            else:
                fresh.append((record.seq_num or 0, record.raw))
        self._store.keep_lead()
        self._engine.remember(fresh)
        log.info("resending", session=self._spec.name, first=first, messages=len(fresh))

    def start_epoch(self) -> None:
        self._collect()
        self._held.clear()  # these numbers now mean nothing to the venue
        self._commit(claim=False)
        progress = self._progress
        progress.epoch = self._store.start_epoch()
        progress.next_in, progress.next_out, progress.highest_in, progress.low_logon = 1, 1, 0, None
        log.warning("the venue reset the sequence numbers", session=self._spec.name, epoch=progress.epoch)

    def _greet(self) -> None:
        self.was_logged_on = True
        log.info("logged on", session=self._spec.name, next_in=self._progress.next_in)
        if self._spec.subscription and self._engine.logged_on and not self._inbound.ended:
            logon = next(record.raw for record in self._records if (record.direction, record.msg_type) == (IN, "A"))
            if self._engine.send(*self._spec.subscription.request(logon)) is None:
                raise EngineError("the subscription is not valid FIX")

    def _why_over(self) -> str | None:
        now = time.monotonic()
        if reason := self._inbound.ended or self._link.broken:
            return reason
        if self._leave_by is not None and now >= self._leave_by:
            return "the venue did not answer the Logout" if self.was_logged_on else "stopped before the Logon"
        if not self.was_logged_on and now - self._opened > self._patience:
            return "the venue did not answer the Logon"
        return None if self._engine.connected else "the venue fell silent or broke the session protocol"

    def _finish(self, reason: str) -> None:
        progress, inbound, asked = self._progress, self._inbound, self._leave_by is not None
        progress.connected = progress.logged_on = False
        progress.last_error = None if asked and inbound.logout_in_sequence else reason
        if self.was_logged_on:
            settled = asked or time.monotonic() - self._last_order > CROSSING_SECONDS
            progress.logged_out_cleanly = inbound.logout_in_sequence and settled and not inbound.ours_too_low
        else:
            progress.reset_pending = self._opening.reset_pending
            if inbound.ours_too_low:  # or each attempt would bring our number nearer, until it passed unexplained
                progress.next_out = self._opening.next_out
        if progress.last_error is None:
            log.info("logged out", session=self._spec.name)
        elif self.was_logged_on or reason != self._opening.last_error:
            log.warning("disconnected", session=self._spec.name, reason=reason)

    def _commit(self, *, claim: bool) -> None:
        if claim or self._records or self._progress != self._saved:
            with self._store.batch() as batch:
                batch.save(self._records, self._progress, self._number(batch.claim(BATCH_ORDERS)) if claim else ())
            self._records.clear()
            self._saved = replace(self._progress)
        self._link.backlog += self._held
        self._held.clear()

    def _number(self, orders: list[tuple[str, str]]) -> list[int | None]:
        self.orders_waiting = len(orders) >= BATCH_ORDERS
        numbers = [self._engine.send(msg_type, body) for msg_type, body in orders]
        if numbers:
            self._last_order = time.monotonic()
            self._collect()
            if any(number and number >= self._progress.next_out for number in numbers):
                raise EngineError("the engine stopped in the middle of a batch")
        return numbers

    def _collect(self) -> None:
        progress = self._progress
        for raw in self._engine.collect():
            msg_type, number, again = peek(raw, 35) or "", int(peek(raw, 34) or 0), peek(raw, 43) == "Y"
            wire = raw
            if msg_type == "A" or self._spec.header:
                wire, raw = self._complete(raw, self._password), self._complete(raw, self._password and MASK)
            if not again:
                progress.next_out = number + 1
            if not again or msg_type in SESSION_TYPES:
                self._records.append(Record(progress.epoch, OUT, number, msg_type, raw))
            self._held += wire

    def _complete(self, raw: bytes, password: str | None) -> bytes:
        """Add our own header fields, and a Logon's credentials, which the engine never sees."""
        kind, *fields = split(raw)[2:-1]
        header: list[Field] = [field for field in self._spec.header if field not in fields]
        if kind == (35, "A"):
            fields += [(tag, value) for tag, value in ((553, self._spec.fix.username), (554, password)) if value]
        return enclose("".join(f"{tag}={value}{SOH}" for tag, value in (kind, *header, *fields)))

"""Trades and closes one day after another in this process, with a clock of its own, to time the sign-off."""

import time
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import count

from benchmarks.messages import completion, order
from gateway.bootstrap import open_gateway
from gateway.fix import codec
from gateway.runtime.logs import configure_logging
from gateway.service.booking.correlate import apply_journal
from gateway.service.booking.parser_versions import take_over_parsing
from gateway.service.booking.stp_writer import StpWriter
from gateway.service.closing.reconciliation import reconcile_upload
from gateway.service.closing.sign_off import sign_off
from gateway.service.trading.submit import submit_list
from gateway.settings import Settings
from gateway.store import journal, outbox
from gateway.store.leader import Leadership

LIST = 100


class Days:
    def __init__(self, gateway):
        self.now, self.numbers, self.sequence = datetime(2026, 6, 1, 15, tzinfo=UTC), count(1), count(1)
        self.gateway = replace(gateway, clock=lambda: self.now)
        self.leadership = Leadership(gateway.database, "worker")

    def _draft(self, direction, msg_type, body):
        number = next(self.sequence)
        header = f"35={msg_type}|34={number}|49=A|52={codec.utc_timestamp(self.now)}|56=B|"
        raw = codec.enclose((header + body).replace("|", codec.SOH))
        return journal.Draft("tradeweb", 1, direction, number, msg_type, raw)

    def _trade(self, exchanges):
        items = [order(f"R{next(self.numbers)}") for _ in range(exchanges)]
        submit_list(self.gateway, {"name": items[0]["reference"], "exchanges": items}, "bench")
        with self.gateway.database.write() as tx:
            rows = outbox.claim(tx, 1000)
            sent = [self._draft("out", row.msg_type, row.body) for row in rows]
            first = journal.append(tx, sent, self.now)
            outbox.mark_sent(tx, {row.id: first + offset for offset, row in enumerate(rows)})
            refs = [value for draft in sent for tag, value in codec.split(draft.raw) if tag == 11]
            for legs in zip(refs[::2], refs[1::2], strict=True):
                reports = completion(next(self.numbers), *legs, f"{self.now:%Y%m%d}")
                journal.append(tx, [self._draft("in", *report) for report in reports], self.now)

    def close_next(self, exchanges):
        """Trade, reconcile and sign another day. Returns the sign-off's seconds of processor time and of the clock."""
        gateway, self.now = self.gateway, self.now + timedelta(days=1)
        for first in range(0, exchanges, LIST):
            self._trade(min(LIST, exchanges - first))
        assert self.leadership.acquire()
        take_over_parsing(gateway, self.leadership)
        writer = StpWriter(gateway, self.leadership)
        while apply_journal(gateway, self.leadership, writer) or writer.export():
            pass
        self.leadership.release()
        ours = gateway.settings.stp_directory / f"TWTRD{self.now:%Y%m%d}C.TXT"
        rows = (line.split(b",") for line in ours.read_bytes().splitlines(keepends=True))
        theirs = b"".join(b",".join([*row[:3], b"%d" % (500 + int(row[3])), *row[4:]]) for row in rows)
        reconcile_upload(gateway, ours.name, theirs, "bench")
        began = time.process_time(), time.perf_counter()
        sign_off(gateway, self.now.date(), {}, "bench")
        seconds = time.process_time() - began[0], time.perf_counter() - began[1]
        ours.unlink()
        return seconds


@contextmanager
def days(directory, database_url=None):
    configure_logging("error", "bench")
    with closing(open_gateway(Settings.only(data_dir=directory, database_url=database_url), create=True)) as gateway:
        yield Days(gateway)

"""A session process with its own database, and what the tests ask of both."""

import json
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

from benchmarks.counterparty import until
from gateway.domain.calendar import NEW_YORK
from gateway.domain.notes import decode_note
from gateway.fix.codec import SESSION_TYPES, SOH, peek
from gateway.runtime.wakeup import WakeUp
from gateway.service.sessions import control as session_control
from gateway.settings import FixSettings
from gateway.store import journal, outbox
from gateway.store.database import BUSY_SECONDS, Database

ROOT = Path(__file__).parents[2]


def report(exec_id, extra=""):
    return f"37=O1|11=C1|17={exec_id}|150=F|39=2|55=[N/A]|48=3128MJ3P3|22=1|54=2|151=0|14=1000|6=100|{extra}"


def order(ref):
    return f"11={ref}|55=[N/A]|48=3128MJ3P3|22=1|54=2|60=20270115-14:00:00|38=1000|40=1|"


def soon(seconds):
    return datetime.now(UTC) + timedelta(seconds=seconds)


class Host:
    """A process that runs one session after another."""

    def __init__(self, log):
        self.log, self.process, self.running = log, None, False

    def start(self, job):
        if self.process is None:
            with self.log.open("ab") as log:
                self.process = subprocess.Popen(
                    [sys.executable, "-X", "faulthandler", "-m", "tests.session.process"],
                    cwd=ROOT,
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=log,
                    bufsize=0,
                )
        self.process.stdin.write(json.dumps(job, default=str).encode() + b"\n")
        self.running = True

    def stop(self):
        if self.running:
            self.running = False
            try:
                self.process.stdin.write(b"\n")
                assert self.process.stdout.readline() == b"stopped\n"
            except (OSError, AssertionError):
                self.kill()
                raise AssertionError(f"the session process died:\n{self.log.read_text()[-3000:]}") from None

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.communicate()
        self.process, self.running = None, False


class Rig:
    until, busy_seconds = staticmethod(until), BUSY_SECONDS

    def __init__(self, directory, host, venue):
        self.directory, self.host, self.venue = directory, host, venue
        self.url = f"sqlite:///{directory / 'gateway.db'}"
        self.database = Database(self.url)
        self.wakeup = WakeUp(directory / "run" / "session")
        self.settings = {"port": venue.port, "reconnect_seconds": 0.05}

    @property
    def fix(self):
        return FixSettings(**self.settings)

    def clock(self, hours):
        """What New York's clocks show, so many hours from now."""
        return (datetime.now(NEW_YORK) + timedelta(hours=hours)).time()

    def job(self, instance="first"):
        return {
            "database": self.url,
            "fix": self.settings,
            "run": self.directory / "run",
            "instance": instance,
            "busy_seconds": self.busy_seconds,
        }

    def launch(self, **settings):
        self.settings |= settings
        self.host.start(self.job())

    def start(self, **settings):
        logons = self.venue.logons
        self.launch(**settings)
        self.logged_on(logons + 1)

    def logged_on(self, logons=1):
        self.until(lambda: self.venue.logons >= logons, f"Logon number {logons}", 30)
        self.venue.settle()

    def queue(self, *refs, deadline=None, msg_type="D", body=None, ring=True):
        with self.database.write() as tx:
            for ref in refs:
                row = (ref, msg_type, (body or order(ref)).replace("|", SOH))
                outbox.enqueue(tx, [row], datetime.now(UTC), deadline)
        if ring:
            self.wakeup.notify()

    def status(self):
        with self.database.read() as tx:
            return session_control.status(tx, self.fix, datetime.now(UTC))

    def error(self, text):
        self.until(lambda: text in (self.status().last_error or ""), f"the error {text!r}")

    def entries(self, direction=None, msg_type=None):
        with self.database.read() as tx:
            found = list(journal.everything(tx))
        return [one for one in found if direction in (None, one.direction) and msg_type in (None, one.msg_type)]

    def reports(self):
        """The ExecID of each application message that is journalled to be applied."""
        found = self.entries("in")
        return [peek(one.raw, 17) for one in found if one.msg_type not in SESSION_TYPES and not one.fault]

    def faults(self):
        return [entry for entry in self.entries() if entry.fault]

    def notes(self):
        return [decode_note(entry.raw) for entry in self.entries("note", "note")]

    def delivered(self, count):
        """The ClOrdID of each message that the venue has taken, once there are `count`."""
        self.until(lambda: len(self.venue.received) >= count, f"{count} orders")
        return [message[11] for message in self.venue.received]

    def close(self):
        self.wakeup.close()
        self.database.close()

"""A whole gateway in one process, on a real database, with the test playing the session and the clock."""

import csv
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from functools import cache

from fastapi.testclient import TestClient
from sqlalchemy import create_engine

from gateway.api.app import create_app, state_for
from gateway.domain.notes import NOTE, encode_note
from gateway.fix import codec
from gateway.service.access import tokens
from gateway.service.booking import correlate
from gateway.service.booking.parser_versions import take_over_parsing
from gateway.service.booking.stp_writer import StpWriter
from gateway.service.gateway import Gateway
from gateway.service.operations import verify
from gateway.settings import Settings
from gateway.store import journal, outbox
from gateway.store.database import Database
from gateway.store.leader import Leadership
from gateway.stp.layout import COLUMNS
from gateway.tradeweb.profile import load_profile

MORNING = datetime(2027, 1, 12, 15, 0, tzinfo=UTC)  # a Tuesday, 10:00 in New York
GOLD, MIRROR = "3128MJ3P3", "3132DMKF1"
SPLIT = {"GROWTH": 600_000, "INCOME": 400_000}


def shares(split=SPLIT):
    return [{"account": account, "original_face": str(face)} for account, face in split.items()]


def order(reference="OMS-1", mode="pre", **changes):
    body = {
        "reference": reference,
        "sell_cusip": GOLD,
        "buy_cusip": MIRROR,
        "original_face": "1000000",
        "settlement_date": "2027-01-15",
        "allocation_mode": mode,
        "allocations": shares() if mode == "pre" else None,
    }
    return {name: value for name, value in (body | changes).items() if value is not None}


class Sent:
    """One of our messages. Indexing gives a tag's first value."""

    def __init__(self, raw):
        self.raw, self.fields = raw, codec.split(raw)

    def __getitem__(self, tag):
        return next(iter(self.all(tag)), None)

    def all(self, tag):
        return [value for found, value in self.fields if found == tag]

    def __repr__(self):
        return codec.readable(self.raw)


_apps = []


def _app_for(gateway):
    """Desks take turns with one app, because building its routes takes longer than most tests do."""
    _apps[:] = _apps or [create_app(gateway)]
    state = state_for(gateway)

    async def app(scope, receive, send):
        _apps[0].state = state
        await _apps[0](scope, receive, send)

    return app


_DIALECT = ("dictionary", "builder", "reader", "dialect")


@cache
def _shipped():
    """Desks share the shipped dialect, because compiling it takes longer than most tests do."""
    return Gateway(Settings.only(), None, load_profile(None))


_COMPILED = {}


@cache
def _sqlite_dialect():
    engine = create_engine("sqlite://")
    engine.connect().close()  # which tells it SQLite's version
    engine.dispose()
    return engine.dialect


def _database(url):
    """Desks share compiled SQL, which is kept by dialect, because compiling it takes longer than most tests do."""
    database = Database(url)
    if database.path:
        database.engine.dialect = _sqlite_dialect()
        database.engine.update_execution_options(compiled_cache=_COMPILED)
    return database


class Desk:
    def __init__(self, directory, database_url, profile=None, **settings):
        self.now, self.epoch, self._next = MORNING, 1, {"in": 1, "out": 1}
        self.settings = Settings.only(data_dir=directory, database_url=database_url, **settings)
        shipped = _shipped()
        if profile or self.settings.venue != shipped.settings.venue:
            values = load_profile(self.settings.venue.profile)
            values = type(values)(**(values.model_dump() | (profile or {})))
            self.gateway = Gateway(self.settings, _database(database_url), values, lambda: self.now)
        else:
            self.gateway = Gateway(self.settings, _database(database_url), shipped.profile, lambda: self.now)
            vars(self.gateway).update({name: getattr(shipped, name) for name in _DIALECT})
        self.leadership = Leadership(self.gateway.database, "worker")
        assert self.leadership.acquire()
        self.stp_writer = None  # so each `work` is done by a worker that has just started
        self.http = TestClient(_app_for(self.gateway), headers=self.bearer("admin"))
        self._stack = ExitStack()
        self._stack.enter_context(self.http)  # or it would start an event loop and its threads for each request

    def close(self):
        self._stack.close()
        self.http.close()
        self.leadership.release()
        self.gateway.close()

    def bearer(self, role):
        return {"Authorization": "Bearer " + tokens.create_token(self.gateway, role, tokens.Role(role), "test")}

    def call(self, method, path, body=None, status=200):
        response = self.http.request(method, path, json=body)
        assert response.status_code == status, response.text
        return response.json()

    def submit(self, reference="OMS-1", mode="pre", **changes):
        return self.call("POST", "/v1/exchanges", order(reference, mode, **changes), 201)

    def get(self, exchange):
        return self.call("GET", f"/v1/exchanges/{exchange['id']}")

    def items(self, path):
        return self.call("GET", f"{path}{'&' if '?' in path else '?'}limit=1000")["items"]

    def trade(self, number):
        """The id of the trade that was stored first, second, and so on."""
        with self.gateway.database.read() as tx:
            return tx.exec_driver_sql(f"SELECT id FROM records WHERE kind = 'trade' AND number = {number}").scalar_one()

    def breaks(self):
        return [found["kind"] for found in self.items("/v1/breaks")]

    def send(self):
        """Do as the session does with the outbox. Returns the messages."""
        with self.gateway.database.write() as tx:
            rows = outbox.claim(tx, 1000)
            drafts = [self._draft("out", row.msg_type, row.body) for row in rows]
            first = journal.append(tx, drafts, self.now)
            outbox.mark_sent(tx, {row.id: first + offset for offset, row in enumerate(rows)})
        self.work()
        return [Sent(draft.raw) for draft in drafts]

    def receive(self, *messages):
        """Journal (MsgType, "tag=value|...") messages from the venue in one batch, and apply them."""
        self._append([self._draft("in", msg_type, body.replace("|", codec.SOH)) for msg_type, body in messages])

    def note(self, note):
        self._append([journal.Draft("tradeweb", self.epoch, NOTE, None, "note", encode_note(note))])

    def new_epoch(self):
        self.epoch, self._next = self.epoch + 1, {"in": 1, "out": 1}

    def wait(self, seconds=31):
        """Move the clock, by default past the grace period."""
        self.now += timedelta(seconds=seconds)
        self.work()

    def work(self):
        stp_writer = self.stp_writer or StpWriter(self.gateway, self.leadership)
        take_over_parsing(self.gateway, self.leadership)
        while (
            correlate.apply_journal(self.gateway, self.leadership, stp_writer)
            or correlate.open_due_breaks(self.gateway, self.leadership)
            or stp_writer.export()
        ):
            pass

    def stp(self):
        """The comma files' rows, read without the product's own reader."""
        paths = sorted(self.settings.stp_directory.glob("TWTRD*C.TXT"))
        rows = (row for path in paths for row in csv.reader(path.read_text("ascii").splitlines()))
        return [{column.name: cell for column, cell in zip(COLUMNS, row, strict=False)} for row in rows]

    def venue_rows(self, name):
        """The lines of one of our comma files, under trade numbers such as the venue would give."""
        rows = (line.split(b",", 4) for line in (self.settings.stp_directory / name).read_bytes().splitlines(True))
        return [b",".join((*row[:3], b"%d" % (500 + int(row[3])), row[4])) for row in rows]

    def verify(self):
        return list(verify.verify(self.gateway))

    def _draft(self, direction, msg_type, body):
        number = self._next[direction]
        self._next[direction] += 1
        sender, target = ("TRADEWEB", "CLIENT") if direction == "in" else ("CLIENT", "TRADEWEB")
        header = codec.join([(35, msg_type), (34, str(number)), (49, sender), (52, codec.utc_timestamp(self.now))])
        raw = codec.enclose(f"{header}56={target}{codec.SOH}{body}")
        return journal.Draft("tradeweb", self.epoch, direction, number, msg_type, raw)

    def _append(self, drafts):
        self.now += timedelta(milliseconds=10)
        with self.gateway.database.write() as tx:
            journal.append(tx, drafts, self.now)
        self.work()

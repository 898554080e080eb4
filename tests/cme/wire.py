"""CME's messages, written out from its page, and a session played into a desk's journal."""

from datetime import UTC, datetime, timedelta

from gateway.fix import codec
from gateway.store import journal

EU, UK = "JWU9TKEA3F", "JUGT74QZAD"
NOON = datetime(2027, 1, 12, 12, tzinfo=UTC)
CME = {"party_id": "FIRM"}
USUAL = (("TV1", EU, 5), ("ID1", EU, 0))
ACCEPTED = ("AQ", "568=R|569=1|749=0|750=0|")
HEARTBEAT = ("0", "")


def at(seconds):
    return codec.utc_timestamp(NOON + timedelta(seconds=seconds))


def ae(trade="T1", ids=USUAL, cleared=0, venue="BTAM", time=0, extra=""):
    group = "".join(f"10027={value}|10028={source}|10029=0|10030={kind}|" for value, source, kind in ids)
    head = f"1040={trade}|{extra}30={venue}|75=20270112|779={at(time)}|1832={cleared}|552=1|54=1|"
    return "AE", f"{head}10034={len(ids)}|{group}"


def ba(trade="T1", ids=USUAL, venue="BTAM", time=0, extra=""):
    group = "".join(f"1903={value}|1905={source}|1904=0|1906={kind}|" for value, source, kind in ids)
    return "BA", f"1040={trade}|{extra}30={venue}|779={at(time)}|1907={len(ids)}|{group}"


def raw(message, number=1, sent=0):
    return codec.enclose(f"35={message[0]}|34={number}|49=CME|52={at(sent)}|56=CLIENT|{message[1]}".replace("|", "\1"))


class Line:
    def __init__(self, desk):
        self.desk, self.epoch, self.number = desk, 1, 0

    def hear(self, *messages, sent=0, direction="in", work=True):
        drafts = []
        for message in messages:
            self.number += 1
            data = raw(message, self.number, sent)
            drafts.append(journal.Draft("cme", self.epoch, direction, self.number, message[0], data))
        with self.desk.gateway.database.write() as tx:
            journal.append(tx, drafts, self.desk.now)
        if work:
            self.desk.work()

    def trades(self, query=""):
        return self.desk.items(f"/v1/cme/trades{query}")

"""Looks at what the venue resends to a database that may have been restored."""

import re
from collections.abc import Sequence
from hashlib import blake2b

from gateway.domain.notes import IN
from gateway.fix.codec import SESSION_TYPES, peek
from gateway.fix.refs import refs_in
from gateway.fix.tags import Tag
from gateway.session.events import Record
from gateway.store import counters, gaps, outbox, restored
from gateway.store.database import Tx

_MOST_REMEMBERED = 100_000  # an older report goes into the journal again, and changes nothing
# BodyLength, CheckSum, PossDupFlag, SendingTime, OrigSendingTime and LastMsgSeqNumProcessed
_OF_THE_SENDING = re.compile(rb"\x01(?:9|10|43|52|122|369)=[^\x01]*")


def _is_report(record: Record) -> bool:
    return record.direction == IN and record.msg_type not in SESSION_TYPES


def _digest(raw: bytes) -> bytes:
    # Sorted, because a venue may order its header differently in a resend.
    return blake2b(b"\x01".join(sorted(_OF_THE_SENDING.sub(b"", raw).split(b"\x01"))), digest_size=16).digest()


class KnownReports:
    """The reports that were in the journal at a restore. The venue resends all, and these are not stored twice."""

    def __init__(self, tx: Tx, session: str) -> None:
        self._witness = counters.value(tx, restored.WITNESS)
        self._ids: dict[bytes, int] = {}
        for journal_id, raw in gaps.last_received(tx, session, _MOST_REMEMBERED):
            self._ids.setdefault(_digest(raw), journal_id)

    def leave_out(self, tx: Tx, records: Sequence[Record]) -> list[Record]:
        known = [record.direction == IN and self._ids.get(_digest(record.raw)) for record in records]
        if self._witness and self._witness in known:
            counters.put(tx, restored.WITNESS, 0)
        return [record for record, journal_id in zip(records, known, strict=True) if not journal_id]


def names_a_queued_order(tx: Tx, records: Sequence[Record]) -> bool:
    """Whether the venue reports on an order that this database has yet to send."""
    named = {peek(record.raw, Tag.ClOrdID) for record in records if _is_report(record)}
    queued = (row for row in (outbox.claim_all(tx) if named else ()) if row.msg_type in outbox.ORDER_TYPES)
    return any(named.intersection(refs_in(row.msg_type, row.body)) for row in queued)

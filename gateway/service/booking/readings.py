"""Records which reader, profile and dictionary read each stretch of the journal, so that it can be read alike again."""

import json
from bisect import bisect_right
from collections.abc import Callable
from datetime import datetime
from xml.etree import ElementTree

from gateway.errors import ConfigurationError
from gateway.fix.dictionary import Dictionary
from gateway.service.gateway import Gateway
from gateway.store import schema
from gateway.store.database import Tx
from gateway.store.messages import readings
from gateway.tradeweb.inbound import Reader
from gateway.tradeweb.profile import Profile

# Raise this whenever the same bytes would give other facts, or the same facts another booking. `db upgrade` then
# reads the journal again.
READER = 3


def record_reading(gateway: Gateway, tx: Tx, first_message: int, now: datetime, *, again: bool = False) -> None:
    """Note what reads the journal from this entry on, unless the same read the last."""
    profile, dictionary, digest = gateway.dialect
    if again or readings.latest(tx) != (READER, digest):
        readings.record(tx, readings.Stretch(first_message, READER, profile, dictionary), digest, now)


def read_by_an_older_release(gateway: Gateway) -> bool:
    with gateway.database.read() as tx:
        reader, _ = readings.latest(tx) or (READER, None)
    if reader > READER:
        raise ConfigurationError(f"the journal in {gateway.database} was read by a newer freddie-gateway")
    return reader < READER


def require_upgraded(gateway: Gateway, *, create: bool) -> None:
    schema.ensure_current(gateway.database, create=create)
    if read_by_an_older_release(gateway):
        raise ConfigurationError(
            f"the trades in {gateway.database} are as an older release read them: run `db upgrade`"
        )


def readers(gateway: Gateway, tx: Tx) -> Callable[[int], Reader]:
    """A function from a journal id to a reader like the one that read it. Where that is not known, it is today's."""
    stretches = readings.stretches(tx)
    starts = [stretch.first_message for stretch in stretches]
    built = [_reader(gateway, stretch) for stretch in stretches] or [gateway.reader]
    return lambda journal_id: built[max(bisect_right(starts, journal_id) - 1, 0)]


def _reader(gateway: Gateway, stretch: readings.Stretch) -> Reader:
    if not (stretch.profile and stretch.dictionary) or (stretch.profile, stretch.dictionary) == gateway.dialect[:2]:
        return gateway.reader
    # An entry that the profile has gained since has today's value.
    profile = Profile.model_validate(json.loads(gateway.dialect[0]) | json.loads(stretch.profile))
    return Reader(profile, Dictionary(ElementTree.fromstring(stretch.dictionary)))

"""Records which reader, profile and dictionary read each stretch of the journal, so that it can be read alike again."""

import json
from bisect import bisect_right
from collections.abc import Callable
from datetime import datetime
from xml.etree import ElementTree

from gateway.errors import ConfigurationError
from gateway.fix.dictionary import Dictionary
from gateway.service.gateway import Gateway
from gateway.store import parser_versions, schema
from gateway.store.database import Tx
from gateway.tradeweb.inbound import Reader
from gateway.tradeweb.profile import Profile

# Raise this whenever the same bytes would give other facts, or the same facts another booking. `db upgrade` then
# reads the journal again.
PARSER_VERSION = 3


def record_reading(gateway: Gateway, tx: Tx, first_message: int, now: datetime, *, again: bool = False) -> None:
    """Note what reads the journal from this entry on, unless the same read the last."""
    profile, dictionary, digest = gateway.dialect
    if again or parser_versions.latest(tx) != (PARSER_VERSION, digest):
        parser_versions.record(
            tx, parser_versions.JournalRange(first_message, PARSER_VERSION, profile, dictionary), digest, now
        )


def read_by_an_older_release(gateway: Gateway) -> bool:
    with gateway.database.read() as tx:
        reader, _ = parser_versions.latest(tx) or (PARSER_VERSION, None)
    if reader > PARSER_VERSION:
        raise ConfigurationError(f"the journal in {gateway.database} was read by a newer freddie-gateway")
    return reader < PARSER_VERSION


def require_upgraded(gateway: Gateway, *, create: bool) -> None:
    schema.ensure_current(gateway.database, create=create)
    if read_by_an_older_release(gateway):
        raise ConfigurationError(
            f"the trades in {gateway.database} are as an older release read them: run `db upgrade`"
        )


def readers(gateway: Gateway, tx: Tx) -> Callable[[int], Reader]:
    """A function from a journal id to a reader like the one that read it. Where that is not known, it is today's."""
    journal_ranges = parser_versions.journal_ranges(tx)
    starts = [journal_range.first_message for journal_range in journal_ranges]
    built = [_reader(gateway, journal_range) for journal_range in journal_ranges] or [gateway.reader]
    return lambda journal_id: built[max(bisect_right(starts, journal_id) - 1, 0)]


def _reader(gateway: Gateway, journal_range: parser_versions.JournalRange) -> Reader:
    if (
        not (journal_range.profile and journal_range.dictionary)
        or (journal_range.profile, journal_range.dictionary) == gateway.dialect[:2]
    ):
        return gateway.reader
    # An entry that the profile has gained since has today's value.
    profile = Profile.model_validate(json.loads(gateway.dialect[0]) | json.loads(journal_range.profile))
    return Reader(profile, Dictionary(ElementTree.fromstring(journal_range.dictionary)))

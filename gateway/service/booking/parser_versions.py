"""Records which reader, profile and dictionary read each range of the journal, so that it can be read alike again."""

import json
from bisect import bisect_right
from collections.abc import Callable
from datetime import datetime
from xml.etree import ElementTree

from gateway.errors import ConfigurationError
from gateway.fix.dictionary import Dictionary
from gateway.service.gateway import Gateway
from gateway.store import parser_versions, schema, state
from gateway.store.database import Tx
from gateway.store.leader import Leadership
from gateway.tradeweb.inbound import Reader
from gateway.tradeweb.profile import Profile

# Raise this whenever the same bytes would give other facts, or the same facts another booking. `db upgrade` then
# reads the journal again.
PARSER_VERSION = 3


def record_parser(gateway: Gateway, tx: Tx, first_message: int, now: datetime) -> None:
    """Record that this gateway reads the journal from this entry on."""
    profile, dictionary, digest = gateway.dialect
    journal_range = parser_versions.JournalRange(first_message, PARSER_VERSION, profile, dictionary)
    parser_versions.record(tx, journal_range, digest, now)


def take_over_parsing(gateway: Gateway, leadership: Leadership) -> None:
    """Record a change of parser. A worker calls this when it takes the lead, before it applies an entry."""
    with gateway.database.write() as tx:
        leadership.check(tx)
        if parser_versions.latest(tx) != (PARSER_VERSION, gateway.dialect[2]):
            record_parser(gateway, tx, state.applied(tx) + 1, gateway.clock())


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
    """Return a function from a journal id to a reader like the one that read it. The default is today's."""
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

"""Reads the CME feed's trades: a page, a CSV file, and a comparison with the journal."""

from collections.abc import Iterator
from datetime import date

from gateway.cme.profile import SESSION
from gateway.cme.trades import search_keys, work_out
from gateway.domain.facts import to_json
from gateway.service.booking.unit_of_work import APPLIED
from gateway.service.cme.capture import decode_trade, profile_of, read_entries
from gateway.service.gateway import Gateway
from gateway.service.reports.results import every
from gateway.sheets.writing import to_csv
from gateway.store import cme, counters, journal
from gateway.store.blotters.queries import Page, PageRequest
from gateway.store.database import Tx

_IDENTIFIERS = ("tvtic", "uti", "rtn", "uti_or_rtn", "lch_uti")
COLUMNS = ("trade_id", "trade_date", "venue", "status", "allocation_id", "allocation_status", *_IDENTIFIERS, "problem")


def trades(gateway: Gateway, identifier: str | None, trade_date: date | None, page_request: PageRequest) -> Page[str]:
    with gateway.database.read() as tx:
        return cme.trade_page(tx, identifier, trade_date, page_request)


def export(gateway: Gateway, identifier: str | None, trade_date: date | None) -> bytes:
    """One row for each trade, followed by one for each piece of its collateral."""
    with gateway.database.snapshot() as tx:
        return to_csv(_rows(tx, identifier, trade_date))


def _rows(tx: Tx, identifier: str | None, trade_date: date | None) -> Iterator[list[object]]:
    yield [*COLUMNS]
    for trade in map(
        decode_trade, every(lambda page_request: cme.trade_page(tx, identifier, trade_date, page_request))
    ):
        head = [trade.trade_id, trade.trade_date, trade.venue, trade.status]
        yield [*head, None, None, *(getattr(trade, name) for name in _IDENTIFIERS), trade.problem]
        for part in trade.collateral:
            yield [*head, part.allocation_id, part.status, *(getattr(part, name) for name in _IDENTIFIERS), None]


def replay(gateway: Gateway, tx: Tx) -> tuple[int, str | None]:
    """How many trades the journal gives, and the first way in which the tables differ from them."""
    applied = counters.value(tx, APPLIED)
    entries = (entry for entry in journal.everything(tx) if entry.session == SESSION and entry.id <= applied)
    arrived, _ = read_entries(entries, profile_of(gateway.settings))
    count, keys = len(arrived), set[tuple[str, int]]()
    for row in cme.everything(tx):
        if not (reports := arrived.pop(row.trade_id, None)):
            return count, f"CME trade {row.trade_id} is stored, but no message gives it"
        trade = work_out(reports)
        if (row.trade_date, row.reports, row.body) != (trade.trade_date, to_json(reports), to_json(trade)):
            return count, f"CME trade {row.trade_id} does not follow from its reports"
        keys.update((key, row.number) for key in search_keys(reports))
    if arrived:
        return count, f"CME trade {min(arrived)} follows from the journal, but is not stored"
    astray = keys ^ cme.keys(tx)
    return count, f"the CME identifier {min(astray)[0]} does not lead to its trade alone" if astray else None

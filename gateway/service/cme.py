"""The CME STP feed: what its session asks for, how its reports are applied, and queries on its trades."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import lru_cache
from uuid import uuid4

import msgspec

from gateway.cme import subscription
from gateway.cme.profile import SESSION, TARGET_SUB_ID, CmeProfile, load_profile
from gateway.cme.subscription import ACK, REQUEST, Cursor, refusal, utc_time
from gateway.cme.trades import CmeReport, CmeTrade, fingerprint, read_report, search_keys, work_out
from gateway.domain.facts import to_json
from gateway.domain.notes import IN, OUT
from gateway.errors import DifferenceError
from gateway.fix.codec import SESSION_TYPES, peek
from gateway.fix.tags import MsgType, Tag
from gateway.service.booking.unit_of_work import UnitOfWork
from gateway.service.gateway import Gateway
from gateway.session.reader import printable
from gateway.session.recovery import ByResubscribing
from gateway.session.state import SessionSpec
from gateway.settings import CmeSettings, Settings
from gateway.sheets.writing import to_csv
from gateway.store import cme, counters, journal, state
from gateway.store.blotters.search import MessageFilter, message_page
from gateway.store.database import Tx
from gateway.store.paging import Page, PageRequest, every

decode_reports = msgspec.json.Decoder(list[CmeReport]).decode
decode_trade = msgspec.json.Decoder(CmeTrade).decode

_NOT_REPORTS = SESSION_TYPES | {ACK, MsgType.BUSINESS_MESSAGE_REJECT, MsgType.NEWS}
_CURSOR = [f"cme_{name}" for name in Cursor._fields]
_REFUSED = "cme_refused"
_load_once = lru_cache(4)(load_profile)
_IDENTIFIERS = ("tvtic", "uti", "rtn", "uti_or_rtn", "lch_uti")
COLUMNS = ("trade_id", "trade_date", "venue", "status", "allocation_id", "allocation_status", *_IDENTIFIERS, "problem")


def profile_of(settings: Settings) -> CmeProfile:
    """Return the CME profile, even if the feed is off, since the journal may hold reports from when it was on."""
    return _load_once(settings.cme.profile if settings.cme else None)


def read_cursor(tx: Tx) -> Cursor:
    found = counters.read(tx, _CURSOR)
    return Cursor(*(found[name] for name in _CURSOR))


def read_entries(
    entries: Iterable[journal.Entry], profile: CmeProfile
) -> tuple[dict[str, list[CmeReport]], list[tuple[journal.Entry, str]]]:
    """Return the distinct reports of each trade, and the journal entries that cannot be read, each with the reason."""
    reports: dict[str, list[CmeReport]] = {}
    unreadable = []
    for entry in entries:
        if entry.fault:
            unreadable.append((entry, entry.fault))
        elif entry.direction == IN and entry.msg_type not in _NOT_REPORTS:
            try:
                report = read_report(entry.msg_type, entry.raw, profile)
            except ValueError as error:
                unreadable.append((entry, str(error)))
                continue
            if report.offset and not report.undoes:
                unreadable.append((entry, "it offsets a trade, but no SideOrigTradeID(10039) says which"))
            for each in filter(None, (report, report.of_undone_trade())):
                if each not in (known := reports.setdefault(each.trade_id, [])):
                    known.append(each)
    return reports, unreadable


def capture(work: UnitOfWork, entries: Sequence[journal.Entry]) -> None:
    profile = profile_of(work.gateway.settings)
    reports, unreadable = read_entries(entries, profile)
    for entry, why in unreadable:
        about = f", on trade {trade_id[:64]}," if (trade_id := peek(entry.raw, Tag.SecondaryTradeID)) else ""
        detail = f"CME's message {entry.id} of the journal{about} cannot be read: {why}."
        work.alarm("unreadable_message", f"{SESSION}:{fingerprint(entry.raw)}", printable(detail))
    _update_trades(work, reports)
    _follow_subscription(work, entries, profile)


def capture_again(work: UnitOfWork, applied: int) -> None:
    """Work every trade out afresh, after an upgrade that reads the reports differently."""
    _update_trades(work, _reports_up_to(work.gateway, work.tx, applied), afresh=True)


def _reports_up_to(gateway: Gateway, tx: Tx, journal_id: int) -> dict[str, list[CmeReport]]:
    entries = (entry for entry in journal.everything(tx) if entry.session == SESSION and entry.id <= journal_id)
    return read_entries(entries, profile_of(gateway.settings))[0]


def _update_trades(work: UnitOfWork, arrived: dict[str, list[CmeReport]], *, afresh: bool = False) -> None:
    stored = cme.find(work.tx, list(arrived))
    rows, keys = [], list[tuple[str, int]]()
    for trade_id, reports in arrived.items():
        row = stored.get(trade_id)
        known = decode_reports(row.reports) if row else []
        whole = reports if afresh else known + [report for report in reports if report not in known]
        if whole == known and not afresh:
            continue
        trade, number = work_out(whole), row.number if row else work.numbers.next("cme_trade")
        rows.append(cme.TradeRow(number, trade_id, trade.trade_date, to_json(whole), to_json(trade)))
        keys += [(key, number) for key in search_keys(whole) - search_keys(known)]
        before, after = _problem(decode_trade(row.body)) if row else None, _problem(trade)
        if before and before != after:  # so that a different fault opens a new break
            work.alarm("cme_source", trade_id, None)
        if after and before != after:
            work.alarm("cme_source", trade_id, after)
    cme.save(work.tx, rows, keys)


def _problem(trade: CmeTrade) -> str | None:
    return f"CME trade {trade.trade_id}: {trade.problem}." if trade.problem and trade.status != "cancelled" else None


def _follow_subscription(work: UnitOfWork, entries: Sequence[journal.Entry], profile: CmeProfile) -> None:
    start = cursor = read_cursor(work.tx)
    for entry in entries:
        if entry.direction == OUT and entry.msg_type == REQUEST:
            had, cursor = cursor.complete_to(profile), cursor.after_asking(entry.epoch, entry.raw, profile)
            if 0 < had < cursor.asked:
                span = f"{utc_time(had):%Y-%m-%d %H:%M:%S} UTC to {utc_time(cursor.asked):%Y-%m-%d %H:%M:%S} UTC"
                detail = f"CME's reports from {span} were not asked for again, and may be missing. Get them from CME."
                work.alarm("cme_subscription", f"{SESSION}:{had}", detail)
        elif entry.direction == IN and not entry.fault:
            cursor = cursor.after_hearing(entry.epoch, entry.msg_type, entry.raw)
            if why := refusal(entry.msg_type, entry.raw):
                _set_refused(work, printable(why))
            elif entry.msg_type == ACK:
                _set_refused(work, None)
            elif cursor.unanswered(profile):
                _set_refused(work, "CME has not answered the subscription")
    for name, old, new in zip(_CURSOR, start, cursor, strict=True):
        work.counted[name] += new - old


def _set_refused(work: UnitOfWork, why: str | None) -> None:
    """Open or close the break for a refused subscription. There is one, however many attempts are refused."""
    if change := bool(why) - work.counter(_REFUSED):
        work.counted[_REFUSED] += change
        work.alarm("cme_subscription", SESSION, why and f"{why.rstrip('.')}. No reports come until it is accepted.")


def trades(gateway: Gateway, identifier: str | None, trade_date: date | None, page_request: PageRequest) -> Page[str]:
    with gateway.database.read() as tx:
        return cme.trade_page(tx, identifier, trade_date, page_request)


def export(gateway: Gateway, identifier: str | None, trade_date: date | None) -> bytes:
    """Return the CME trades as CSV: one row for each trade, followed by one for each piece of its collateral."""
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


def replay(gateway: Gateway, tx: Tx) -> int:
    """Return how many CME trades the journal gives. Raises DifferenceError if the tables differ from them."""
    arrived = _reports_up_to(gateway, tx, state.applied(tx))
    count, keys = len(arrived), set[tuple[str, int]]()
    for row in cme.everything(tx):
        if not (reports := arrived.pop(row.trade_id, None)):
            raise DifferenceError(f"CME trade {row.trade_id} is stored, but no message gives it")
        trade = work_out(reports)
        if (row.trade_date, row.reports, row.body) != (trade.trade_date, to_json(reports), to_json(trade)):
            raise DifferenceError(f"CME trade {row.trade_id} does not follow from its reports")
        keys.update((key, row.number) for key in search_keys(reports))
    if arrived:
        raise DifferenceError(f"CME trade {min(arrived)} follows from the journal, but is not stored")
    if astray := keys ^ cme.keys(tx):
        raise DifferenceError(f"the CME identifier {min(astray)[0]} does not lead to its trade alone")
    return count


def replay_new(gateway: Gateway, tx: Tx, entries: Iterable[journal.Entry]) -> int:
    """Check only the trades that some journal entries report, and return how many there are."""
    arrived = read_entries((entry for entry in entries if entry.session == SESSION), profile_of(gateway.settings))[0]
    stored = cme.find(tx, list(arrived))
    for trade_id, reports in arrived.items():
        known = decode_reports(stored[trade_id].reports) if trade_id in stored else []
        if any(report not in known for report in reports) or stored[trade_id].body != to_json(work_out(known)):
            raise DifferenceError(f"CME trade {trade_id} does not follow from its reports")
    return len(arrived)


def session_spec(gateway: Gateway, cme: CmeSettings) -> SessionSpec:
    profile = profile_of(gateway.settings)

    def request(logon: bytes) -> tuple[str, str]:
        now = subscription.unix_time(logon, Tag.SendingTime) or int(gateway.clock().timestamp())
        with gateway.database.read() as tx:
            # The worker may be behind, which only makes the start earlier. It may not even have seen the first request.
            since = read_cursor(tx).resume_from(profile)
            if not since and (first := message_page(tx, MessageFilter(OUT, REQUEST), PageRequest(1))[0].items):
                since = subscription.unix_time(first[0].raw, Tag.LastUpdateTime)
        since = max(since or now - cme.look_back_hours * 3600, now - profile.replay_days * 86400)
        return REQUEST, subscription.request(uuid4().hex[:20], cme.party_id, since, profile)

    header = (TARGET_SUB_ID, *profile.extra_header.items())
    return SessionSpec(SESSION, cme, header, ByResubscribing(request, subscription.refusal))

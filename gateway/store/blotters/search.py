"""Finds identifiers by how they begin, in any letter case, and messages by number, time and text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import Column, ColumnElement, and_, false, or_, select

from gateway.domain.facts import VENUE_KEY_KINDS
from gateway.domain.notes import HELD, IN, NOTE
from gateway.domain.views.lines import VIEWS, RecordKind
from gateway.fix.codec import peek
from gateway.fix.tags import Tag
from gateway.store import journal, scope
from gateway.store.blotters.filters import held_by_caller
from gateway.store.database import Tx, among, fetch_among
from gateway.store.paging import Page, PageRequest, page_of
from gateway.store.tables import Bytewise, actions, identifiers, lines, lists, messages, records, sessions, uploads

MOST_READ = 50_000  # messages that one search for text reads
_MOST_SPELLINGS = 16
_MOST_HELD = 1000  # of the messages that still wait beyond a gap, this many of the newest are listed
_IS_HELD = (messages.c.msg_type == HELD) & (messages.c.direction == NOTE)
# The column of `records` behind each filter of a CUSIP.
_CUSIPS: dict[tuple[RecordKind, str], Column[str]] = {
    ("exchange", "sell_cusip"): records.c.cusip,
    ("exchange", "buy_cusip"): records.c.buy_cusip,
    ("order", "cusip"): records.c.cusip,
    ("trade", "cusip"): records.c.cusip,
}


def _range(column: Column[str], prefix: str) -> ColumnElement[bool]:
    return (column >= prefix) & (column < prefix + "\U0010ffff")


def _beginning(tx: Tx, column: Column[str], text: str, *within: ColumnElement[bool]) -> list[ColumnElement[bool]]:
    """Return a condition for each stored spelling of a prefix.

    Each letter is tried in both cases along the column's own index, so that no write pays for a second index.
    """
    if tx.dialect.name != "sqlite" and column.type is not Bytewise:  # its index is in a language's order
        return [column.istartswith(text, autoescape=True)]
    spellings = [""]
    for end, letter in enumerate(text, 1):
        spellings = [start + case for start in spellings for case in sorted({letter.upper(), letter.lower()})]
        if len(spellings) > 1 and end < len(text):
            probes = (select(column).where(_range(column, start), *within).exists() for start in spellings)
            stored = tx.execute(select(*probes)).one()
            spellings = [start for start, found in zip(spellings, stored, strict=True) if found][:_MOST_SPELLINGS]
    return [_range(column, start) for start in spellings]


def _distinct(tx: Tx, column: Column[str], text: str, limit: int, *within: ColumnElement[bool]) -> list[str]:
    """Return the first values that begin with a text. It takes one step for each, however many rows have it."""
    found: list[str] = []
    for begins in _beginning(tx, column, text, *within):
        query = select(column).order_by(column).limit(1).where(*within)
        value = tx.scalar(query.where(begins))
        while value and len(found) < limit and value.upper().startswith(text.upper()):
            found.append(value)
            value = tx.scalar(query.where(column > value, *([] if column.type is Bytewise else [begins])))
    return sorted(found)


def _spelling(tx: Tx, column: Column[str], text: str, *within: ColumnElement[bool]) -> str | None:
    """Return the stored value that is the text, or else one that differs from it only in letter case."""
    query = select(column).where(*within).order_by(column).limit(1)
    if tx.scalar(query.where(column == text)):
        return text
    firsts = (tx.scalar(query.where(begins)) for begins in _beginning(tx, column, text, *within))
    return next((value for value in firsts if value and value.upper() == text.upper()), None)


def account_named(tx: Tx, text: str) -> str | None:
    """Return an account as it is stored. One that has the very spelling wins, since letter case may tell two apart."""
    if (known := scope.accounts_of(tx)) is None:
        known = frozenset(filter(None, (_spelling(tx, lines.c.account, text, lines.c.kind == kind) for kind in VIEWS)))
    return text if text in known else min((name for name in known if name.upper() == text.upper()), default=None)


def list_named(tx: Tx, text: str) -> str | None:
    """Return a list's or an upload's name as it is stored. A limited caller is not told how others spell theirs."""
    members = select(records.c.number).where(records.c.kind == "exchange", records.c.list_name == lists.c.name)
    held = held_by_caller(tx, "exchange")
    visible = [members.where(*held).limit(1).scalar_subquery().is_not(None)] if held else []
    found = _spelling(tx, lists.c.name, text, *visible), _spelling(tx, uploads.c.name, text, *scope.on_uploads(tx))
    return text if text in found else found[0] or found[1]


def subject_named(tx: Tx, text: str) -> str | None:
    """Return the subject of actions that a text names. People know an exchange or order by its reference."""
    if subject := _spelling(tx, actions.c.subject, text):
        return subject
    row = records.c
    spelled = ((kind, _spelling(tx, row.reference, text, row.kind == kind)) for kind in ("exchange", "order"))
    for kind, reference in sorted(spelled, key=lambda found: found[1] != text):
        if reference:
            return str(tx.scalar(select(row.id).where(row.kind == kind, row.reference == reference)))
    return None


def names(tx: Tx, text: str, limit: int) -> dict[tuple[RecordKind, str], list[str]]:
    """Return values for each blotter's filters, by its kind and the filter's name. Some may find nothing."""
    upload_ids = tx.scalars(select(uploads.c.id).where(uploads.c.id == text.upper())).all()
    found: dict[tuple[RecordKind, str], list[str]] = {
        ("exchange", "list_name"): _distinct(tx, lists.c.name, text, limit),
        ("exchange", "upload"): sorted([*_distinct(tx, uploads.c.name, text, limit), *upload_ids]),
    }
    for (kind, name), column in _CUSIPS.items():
        found[kind, name] = _distinct(tx, column, text, limit, records.c.kind == kind)
    own = scope.accounts_of(tx)
    for kind in VIEWS:
        if own is None:
            found[kind, "account"] = _distinct(tx, lines.c.account, text, limit, lines.c.kind == kind)
        else:
            found[kind, "account"] = sorted(name for name in own if name.upper().startswith(text.upper()))[:limit]
    return found


def groups(tx: Tx, text: str, limit: int) -> dict[int, bool]:
    """Return the trade groups with an identifier that begins with a text, and whether the text is all of one."""
    found: list[Sequence[Any]] = []
    row, line = records.c, lines.c
    parents: tuple[RecordKind, ...] = ("exchange", "order")
    for kind in parents:
        # The index of ids does not begin with the kind, so the planner is kept from leading with the kind.
        for column, ours in ((row.reference, row.kind == kind), (row.id, row.kind.concat("") == kind)):
            for begins in _beginning(tx, column, text, ours):
                query = select(row.trade_group, column).where(begins, ours, *held_by_caller(tx, kind))
                found += tx.execute(query.limit(limit)).all()
    group_of = select(row.trade_group).where(row.kind == line.kind, row.number == line.number).scalar_subquery()
    for begins in _beginning(tx, line.exchange_id, text, line.kind == "exchange"):
        query = select(group_of, line.exchange_id).where(begins, line.kind == "exchange", *scope.on_lines(tx))
        found += tx.execute(query.limit(limit)).all()
    # These keys outlast a report that is replaced or cancelled. An Exchange ID among them may be any account's.
    for key_kind in VENUE_KEY_KINDS if scope.accounts_of(tx) is None else VENUE_KEY_KINDS[:-1]:
        for prefix in (f"{key_kind}={text}@", f"{key_kind}={text}"):
            ending = or_(false(), *_beginning(tx, identifiers.c.key, prefix))
            keys = tx.execute(select(identifiers).where(ending, identifiers.c.trade_group > 0).limit(limit))
            found += [(group, key.partition("=")[2].rpartition("@")[0]) for key, group in keys]
    whole: dict[int, bool] = {}
    for group, value in found:
        whole[group] = whole.get(group, False) or str(value).upper() == text.upper()
    return whole


@dataclass(frozen=True)
class MessageFilter:
    direction: str | None = None
    msg_type: str | None = None
    seq_num: int | None = None
    since: datetime | None = None
    before: datetime | None = None
    text: str | None = None  # in any letter case, with | between fields
    about: frozenset[int] = frozenset()  # these entries match, although they lack the text
    with_held: bool = False  # also list the messages that still wait beyond a gap


def still_held(tx: Tx) -> dict[int, journal.Entry]:
    """Return the notes that keep unapplied messages beyond a gap, each as the received message that it keeps."""
    entry, session = messages.c, sessions.c
    waiting = (entry.session == session.name) & (entry.epoch == session.epoch) & (entry.seq_num >= session.next_in)
    query = select(messages).join(sessions, waiting).where(_IS_HELD).order_by(entry.id.desc()).limit(_MOST_HELD)
    return {
        row.id: journal.Entry(*row)._replace(direction=IN, msg_type=peek(row.raw, Tag.MsgType) or "")
        for row in tx.execute(query)
    }


def holding_notes(tx: Tx, entries: Sequence[journal.Entry]) -> dict[int, journal.Entry]:
    """Return the note of its arrival for each of these entries that was held beyond a gap."""
    received = {(e.session, e.epoch, e.seq_num): e.id for e in entries if e.direction == IN}
    numbers = [number or 0 for _, _, number in received]
    query = select(messages).where(_IS_HELD, among(messages.c.seq_num))
    notes = {(row.session, row.epoch, row.seq_num): journal.Entry(*row) for row in fetch_among(tx, query, numbers)}
    return {number: notes[key] for key, number in received.items() if key in notes and notes[key].id <= number}


def message_page(tx: Tx, wanted: MessageFilter, place: PageRequest) -> tuple[Page[journal.Entry], bool]:
    """Return a page of the journal, and whether it stopped at MOST_READ, from where its cursor goes on."""
    entry, down = messages.c, place.newest_first != place.back
    held = still_held(tx) if wanted.with_held and wanted.direction in (None, IN) else {}
    also = [number for number, one in held.items() if wanted.msg_type in (None, one.msg_type)]
    of_the_kind = and_(
        entry.direction == wanted.direction if wanted.direction else entry.direction != NOTE,
        *([entry.msg_type == wanted.msg_type] if wanted.msg_type else []),
    )
    query = select(messages).where(
        of_the_kind | entry.id.in_(also) if also else of_the_kind,
        *([entry.seq_num == wanted.seq_num] if wanted.seq_num is not None else []),
        *([entry.at >= wanted.since] if wanted.since else []),
        *([entry.at < wanted.before] if wanted.before else []),
    )
    if place.cursor is not None:
        query = query.where(entry.id < place.cursor if down else entry.id > place.cursor)
    text = (wanted.text or "").encode("latin-1", "replace").lower().replace(b"|", b"\x01")
    query = query.order_by(entry.id.desc() if down else entry.id).limit(MOST_READ if text else place.limit + 1)
    found: dict[int, journal.Entry] = {}
    with tx.execute(query, execution_options={"yield_per": 500} if text else {}) as rows:
        for read, row in enumerate(rows, 1):
            if row.id in wanted.about or text in row.raw.lower().replace(b"|", b"\x01"):
                found[row.id] = held.get(row.id) or journal.Entry(*row)
            if len(found) > place.limit:
                break
            if text and read == MOST_READ:
                short = page_of(found, place)
                return replace(short, **{"previous_cursor" if place.back else "next_cursor": row.id}), True
    if place.back and len(found) <= place.limit:
        return message_page(tx, wanted, place._replace(cursor=None, back=False))
    return page_of(found, place), False

"""The schema. The same definitions serve SQLite and PostgreSQL."""

from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Date,
    DateTime,
    Dialect,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Numeric,
    Table,
    Text,
    TypeDecorator,
    text,
)
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.functions import FunctionElement
from sqlalchemy.types import TypeEngine

from gateway.store.compression import CompressedBytes, CompressedText


class UtcDateTime(TypeDecorator[datetime]):
    """A time in UTC. SQLite would otherwise drop the zone without converting."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class Amount(TypeDecorator[Decimal]):
    """An exact decimal: NUMERIC on PostgreSQL, and text on SQLite, which would turn a NUMERIC into a float."""

    impl = Text
    cache_ok = True

    def load_dialect_impl(self, dialect: Dialect) -> TypeEngine[Any]:
        return Text() if dialect.name == "sqlite" else dialect.type_descriptor(Numeric())

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        if value is None:
            return None
        return format(value, "f") if "E" in (text := str(value)) else text  # `str` is the quicker

    def process_result_value(self, value: str | Decimal | None, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class _Addends(TypeDecorator[Decimal]):
    impl = Text
    cache_ok = True

    def process_result_value(self, value: str | None, dialect: Dialect) -> Decimal:
        return sum(map(Decimal, value.split(",") if value else ()), Decimal(0))


class ExactSum(FunctionElement[Decimal]):
    """The sum of some amounts, or zero if there are none. SQLite would add floats, so it lists them for Python."""

    type = _Addends()
    inherit_cache = True


@compiles(ExactSum)
def _exact_sum(element: ExactSum, compiler: SQLCompiler, **options: Any) -> str:
    amounts = compiler.process(element.clauses, **options)
    return f"group_concat({amounts})" if compiler.dialect.name == "sqlite" else f"CAST(sum({amounts}) AS text)"


# Only a plain INTEGER key is SQLite's row id.
Serial = BigInteger().with_variant(Integer, "sqlite")
# For keys that are found by how they begin, as a range.
Bytewise = Text().with_variant(Text(collation="C"), "postgresql")
metadata = MetaData()


def begins(column: ColumnElement[str], prefix: str) -> ColumnElement[bool]:
    """As a range of a Bytewise column, since LIKE would not use its index."""
    return (column >= prefix) & (column < prefix + "~")


def _required(name: str, kind: Any) -> Column[Any]:
    return Column(name, kind, nullable=False)


def _partial(name: str, *columns: str, where: str, unique: bool = False) -> Index:
    return Index(name, *columns, unique=unique, sqlite_where=text(where), postgresql_where=text(where))


# What changes with every message. See state.py.
state = Table(
    "state",
    metadata,
    Column("name", Text, primary_key=True),
    _required("journal_id", BigInteger),
    Column("hash", LargeBinary),
    _required("numbers", Text),
    _required("totals", Text),
    sqlite_with_rowid=False,
)

# Flags, cursors that seldom move, and each day's numbers and totals.
counters = Table("counters", metadata, Column("name", Bytewise, primary_key=True), _required("value", BigInteger))

leaders = Table(
    "leaders",
    metadata,
    Column("role", Text, primary_key=True),
    _required("fence", BigInteger),
    Column("instance", Text),
    Column("heartbeat_at", UtcDateTime),
)

sessions = Table(
    "sessions",
    metadata,
    Column("name", Text, primary_key=True),
    _required("sender_comp_id", Text),
    _required("target_comp_id", Text),
    _required("epoch", Integer),
    _required("epoch_started_at", UtcDateTime),
    _required("next_in", BigInteger),
    _required("next_out", BigInteger),
    _required("highest_in", BigInteger),  # at or above next_in while a gap is open
    _required("fence", BigInteger),  # of the leader that wrote logged_on and connected
    _required("logged_on", Boolean),
    _required("connected", Boolean),
    _required("wanted", Boolean),  # false after an operator's log-out
    _required("reset_pending", Boolean),  # the next Logon carries ResetSeqNumFlag(141)
    _required("logged_out_cleanly", Boolean),
    _required("alarmed", Boolean),  # a sequence_number alarm is open
    Column("low_logon", BigInteger),  # the number of the venue's latest Logon, if it was too low
    Column("address", Text),
    Column("last_logout_text", Text),
    Column("last_error", Text),
    Column("unanswered_logon", BigInteger),  # the number of the first of our latest Logons, if none was answered
    Column("raised_from", BigInteger),  # next_out before an operator raised it, until the venue has shown what it has
)

# The journal: append-only, and each hash covers the entry and the hash before it.
messages = Table(
    "messages",
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),
    _required("session", Text),
    _required("epoch", Integer),
    _required("direction", Text),
    Column("seq_num", BigInteger),
    _required("msg_type", Text),
    _required("at", UtcDateTime),
    _required("raw", LargeBinary),
    Column("fault", Text),
    _required("hash", LargeBinary),
    _partial("messages_sent", "session", "epoch", "seq_num", where="direction = 'out'"),
    Index("messages_by_type", "msg_type", "id"),
)

outbox = Table(
    "outbox",
    metadata,
    Column("id", Serial, primary_key=True),
    _required("ref", Text),  # the message's own ClOrdID, AllocID or ListID
    _required("msg_type", Text),
    _required("body", Text),
    _required("with_next", Boolean),  # leaves in one commit with the row after it
    _required("state", Text),
    _required("created_at", UtcDateTime),
    Column("deadline", UtcDateTime),
    Column("message_id", BigInteger),
    Index("outbox_by_ref", "ref"),
    _partial("outbox_queued", "id", where="state = 'queued'"),
    _partial("outbox_by_message", "message_id", where="message_id IS NOT NULL"),
)

# Who asked for what. With the journal, the facts here give all trade state.
actions = Table(
    "actions",
    metadata,
    Column("id", Serial, primary_key=True),
    _required("at", UtcDateTime),
    _required("actor", Text),
    _required("kind", Text),
    _required("subject", Text),
    Column("reason", Text),
    Column("fact", Text),
    Column("limited_to", Text),  # `scope.key_of` the caller
    Index("actions_by_subject", "subject"),
)

# The correlator's state: all that is known about one set of related orders and trades.
trade_groups = Table(
    "trade_groups",
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),
    _required("body", CompressedText),
    Column("due_at", UtcDateTime),
    Column("awaiting_rebook", Boolean),  # true while an upgrade's differences wait for an operator, or else null
    _partial("trade_groups_due", "due_at", where="due_at IS NOT NULL"),
    _partial("trade_groups_to_rebook", "id", where="awaiting_rebook IS NOT NULL"),
)

# Which reader and profile read the journal from each entry on, so that `verify` can read it the same way.
parser_versions = Table(
    "parser_versions",
    metadata,
    Column("id", Serial, primary_key=True),
    _required("first_message", BigInteger),
    _required("reader", Integer),
    Column("at", UtcDateTime),
    Column("digest", Text),
    Column("profile", Text),
    Column("dictionary", LargeBinary),  # compressed
)

identifiers = Table(
    "identifiers",
    metadata,
    Column("key", Bytewise, primary_key=True),
    _required("trade_group", BigInteger),
    sqlite_with_rowid=False,
)

lists = Table(
    "lists",
    metadata,
    Column("name", Bytewise, primary_key=True),
    _required("created_at", UtcDateTime),
    _required("exchanges", Integer),
)

uploads = Table(
    "uploads",
    metadata,
    Column("number", Serial, primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    _required("name", Text),  # which its lists' names begin with
    _required("filename", Text),
    Column("sha256", Text),  # null for exchanges that are sent again, which have no file
    _required("options", Text),
    _required("status", Text),
    _required("day", Date),  # in New York
    _required("uploaded_by", Text),
    _required("uploaded_at", UtcDateTime),
    Column("sent_by", Text),
    Column("sent_at", UtcDateTime),
    _required("exchanges", Integer),  # with `face`, what is to be sent
    _required("face", Amount),
    _required("preview", Text),
    _required("file", LargeBinary),  # compressed
    Column("limited_to", Text),  # `scope.key_of` whoever made its preview
    Index("uploads_by_name", "name", "number"),
    Index("uploads_by_hash", "sha256", "number"),
)

upload_lists = Table(
    "upload_lists",
    metadata,
    Column("list_name", Text, primary_key=True),
    _required("upload", Text),  # uploads.id
    Index("upload_lists_by_upload", "upload"),
)

# Exchanges' ids. The key lets each be sent again only once.
sent_again = Table("sent_again", metadata, Column("earlier", Text, primary_key=True), _required("later", Text))

approvals = Table(
    "approvals",
    metadata,
    Column("number", Serial, primary_key=True, autoincrement=False),
    _required("status", Text),
    _required("asked_at", UtcDateTime),
    _required("expires_at", UtcDateTime),
    _required("body", Text),
    Index("approvals_by_status", "status", "number"),
)

# Each exchange, order, trade, list and upload that an approval covers.
approval_subjects = Table(
    "approval_subjects",
    metadata,
    Column("name", Text, primary_key=True),
    Column("kind", Text, primary_key=True),
    Column("approval", BigInteger, primary_key=True, autoincrement=False),  # approvals.number
    Index("approval_subjects_by_approval", "approval"),
)

# Each exchange, order and trade: its JSON, and the columns that filter and sort it.
records = Table(
    "records",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("number", BigInteger, primary_key=True, autoincrement=False),  # each kind counts from 1
    _required("id", Bytewise),
    _required("trade_group", BigInteger),
    Column("reference", Bytewise),
    _required("status", Text),
    _required("day", Date),  # in New York, of the request or the first report. A trade's is its trade date.
    Column("cusip", Bytewise),  # the one that an exchange sells
    Column("trade_date", Date),
    Column("settlement_date", Date),
    _required("awaiting_rebook", Boolean),
    # Of exchanges and orders.
    Column("next_move", Text),  # null once it has ended
    Column("waiting_since", UtcDateTime),
    # Of exchanges.
    Column("buy_cusip", Bytewise),
    Column("list_name", Text),
    Column("origin", Text),
    # Of trades.
    Column("parent_id", Bytewise),  # its exchange or order
    Column("trade_kind", Text),
    Column("side", Text),
    Column("order_id", Text),
    Column("price", Amount),
    Column("factor", Amount),
    Column("current_face", Amount),
    Column("currency", Text),
    Column("dealer", Text),
    Column("security_type", Text),
    Column("executed_at", UtcDateTime),
    Column("allocated", Boolean),  # its accounts add up to its face
    Column("open_breaks", Text),  # ids, separated by commas
    _required("body", CompressedText),
    Index("records_by_id", "id", "kind"),  # not unique, or one faulty trade group could stop the booking of every other
    *(Index(f"records_by_{name}", "kind", name, "number") for name in ("status", "day", "settlement_date", "cusip")),
    *(
        _partial(f"records_by_{name}", "kind", name, "number", where=f"{name} IS NOT NULL")
        for name in ("reference", "next_move", "buy_cusip", "list_name", "origin", "trade_kind")
    ),
    _partial("records_by_parent_id", "parent_id", where="parent_id IS NOT NULL"),
    _partial("records_one_reference", "reference", "kind", where="kind <> 'trade'", unique=True),
)

# The face and money of each record, for the whole and for each account. See `domain/views/lines.py`.
lines = Table(
    "lines",
    metadata,
    Column("kind", Text, primary_key=True),
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    Column("position", Integer, primary_key=True, autoincrement=False),  # the block is at 0
    _required("role", Text),
    Column("account", Bytewise),
    Column("original_face", Amount),
    _required("void", Boolean),
    Column("exchange_id", Bytewise),
    Column("float_compensation", Amount),
    Column("principal", Amount),
    Column("accrued_interest", Amount),
    Column("net_money", Amount),
    Column("derived", Text),
    _required("due", Boolean),
    _partial("lines_by_account", "kind", "account", "number", "role", where="account IS NOT NULL"),
    _partial("lines_by_exchange_id", "kind", "exchange_id", where="exchange_id IS NOT NULL"),
    sqlite_with_rowid=False,
)

# Joins a record to the line for its whole face.
BLOCK_LINE = (lines.c.kind == records.c.kind) & (lines.c.number == records.c.number) & (lines.c.position == 0)

breaks = Table(
    "breaks",
    metadata,
    Column("number", Serial, primary_key=True, autoincrement=False),
    _required("trade_group", BigInteger),
    Column("exchange", Text),
    _required("kind", Text),
    _required("status", Text),
    _required("body", Text),
    Index("breaks_by_status", "status", "number"),
)

reconciliations = Table(
    "reconciliations",
    metadata,
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    _required("body", Text),
    _required("files", LargeBinary),  # the venue's, zipped
)

reconciled_days = Table(
    "reconciled_days",
    metadata,
    Column("day", Date, primary_key=True),
    Column("reconciliation", BigInteger, primary_key=True, autoincrement=False),
)

sign_offs = Table(
    "sign_offs",
    metadata,
    Column("day", Date, primary_key=True),
    Column("version", Integer, primary_key=True, autoincrement=False),
    _required("body", Text),
    _required("bundle", LargeBinary),
)

# What a console form that acts on many exchanges or orders did, under the key that the form carried.
outcomes = Table(
    "outcomes", metadata, Column("key", Text, primary_key=True), _required("at", UtcDateTime), _required("body", Text)
)

events = Table(
    "events",
    metadata,
    Column("number", Serial, primary_key=True, autoincrement=False),
    _required("at", UtcDateTime),
    _required("type", Text),
    _required("subject", Text),
    Column("booking", Text),
    _required("body", CompressedText),
    Index("events_by_subject", "subject", "number"),
)

# The figures of each trade in an event that books. See booking/bookings.py.
bookings = Table(
    "bookings",
    metadata,
    Column("event", BigInteger, primary_key=True, autoincrement=False),  # events.number
    Column("side", Text, primary_key=True),
    *(Column(name, Text) for name in ("reference", "cusip", "currency", "order_id")),
    *(Column(name, Date) for name in ("trade_date", "settlement_date")),
    *(Column(name, Amount) for name in ("price", "original_face", "float_compensation")),
    *(Column(name, Amount) for name in ("principal", "accrued_interest", "net_money")),
    sqlite_with_rowid=False,
)

stp_files = Table(
    "stp_files",
    metadata,
    Column("name", Text, primary_key=True),
    _required("release", Integer),
    _required("committed", BigInteger),
    _required("written", BigInteger),
    Column("signature", Text),  # of the file as the writer left it
    Column("problem", Text),
    Column("quantity_unit", BigInteger),  # of every row; null in an older file, where each trade has its own
)

# The rows that one change to one trade adds to a file.
stp_rows = Table(
    "stp_rows",
    metadata,
    Column("id", Serial, primary_key=True, autoincrement=False),
    _required("file", Text),
    _required("start", BigInteger),
    _required("trade", BigInteger),  # trades.number, or below zero: see `stp_rows.unclaimed`
    _required("at", UtcDateTime),
    _required("data", CompressedBytes),
    Index("stp_rows_by_place", "file", "start", unique=True),
    Index("stp_rows_by_trade", "trade"),
)

# BrokerTec trades from the CME feed. `body` follows from `reports`, the distinct reports of the trade.
cme_trades = Table(
    "cme_trades",
    metadata,
    Column("number", Serial, primary_key=True, autoincrement=False),
    Column("trade_id", Text, nullable=False, unique=True),
    Column("trade_date", Date),
    _required("reports", Text),
    _required("body", Text),
    Index("cme_trades_by_date", "trade_date", "number"),
)

cme_identifiers = Table(
    "cme_identifiers",
    metadata,
    Column("value", Text, primary_key=True),
    Column("trade", BigInteger, primary_key=True, autoincrement=False),  # cme_trades.number
    sqlite_with_rowid=False,
)

mirrors = Table(
    "mirrors",
    metadata,
    Column("gold", Text, primary_key=True),
    Column("mirror", Text, nullable=False, unique=True),
    sqlite_with_rowid=False,
)

sign_ins = Table(
    "sign_ins",
    metadata,
    Column("hash", Text, primary_key=True),
    _required("token", Text),  # tokens.hash, or empty for a person whom the OpenID provider named
    _required("ends_at", UtcDateTime),
    Column("person", Text),
    Column("groups", JSON(none_as_null=True)),
)

people = Table(
    "people",
    metadata,
    Column("key", Text, primary_key=True),  # the name without its case
    _required("name", Text),
    _required("issuer", Text),
    _required("sub", Text),
    _required("since", UtcDateTime),
    Index("people_by_sub", "sub"),
)

tokens = Table(
    "tokens",
    metadata,
    Column("hash", Text, primary_key=True),
    _required("name", Text),
    _required("role", Text),
    _required("created_at", UtcDateTime),
    Column("revoked_at", UtcDateTime),
    Column("suspended_at", UtcDateTime),  # by a restore
    Column("expires_at", UtcDateTime),
    Column("accounts", JSON(none_as_null=True)),  # null for every account
    Column("acts_for_others", Boolean),
    _partial("tokens_in_use", "name", where="revoked_at IS NULL", unique=True),
)

"""One row for the journal's head and one for booking, in place of the counters that change with every message."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"

_NUMBERS = ("event", "dossier", "exchange", "order", "trade", "break", "alarm", "stp_chunk", "cme_trade")
_OF_THE_JOURNAL = ("metric|messages|", "metric|logons|", "metric|send_latency|")


def upgrade() -> None:
    state = op.create_table(
        "state",
        sa.Column("name", sa.Text(), primary_key=True),
        sa.Column("journal_id", sa.BigInteger(), nullable=False),
        sa.Column("hash", sa.LargeBinary()),
        sa.Column("numbers", sa.Text(), nullable=False),
        sa.Column("totals", sa.Text(), nullable=False),
        sqlite_with_rowid=False,
    )
    database, counters = op.get_bind(), sa.table("counters", sa.column("name"), sa.column("value"))
    moved = counters.c.name.in_([*_NUMBERS, "journal", "applied"]) | counters.c.name.startswith("metric|")
    values = dict(database.execute(sa.select(counters).where(moved)).all())
    if not values:
        return
    head, applied = values.pop("journal", 0), values.pop("applied", 0)
    last_hash = database.scalar(sa.text("SELECT hash FROM messages WHERE id = :id"), {"id": head})
    numbers = {"trade_group" if name == "dossier" else name: values.pop(name, 0) for name in _NUMBERS}
    of_journal = {name: values.pop(name) for name in list(values) if name.startswith(_OF_THE_JOURNAL)}
    rows = [
        ("journal", head, last_hash, "{}", json.dumps(of_journal)),
        ("booking", applied, None, json.dumps(numbers), json.dumps(values)),
    ]
    op.bulk_insert(state, [dict(zip(state.c.keys(), row, strict=True)) for row in rows])
    database.execute(counters.delete().where(moved))

"""Indexes for the filters of trades, and the accounts that an order has named but that have no part in it."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    for name, condition in (
        ("reference", "reference IS NOT NULL"),
        ("status", "status != 'accepted'"),
        ("kind", "kind != 'exchange'"),
    ):
        where = sa.text(condition)
        op.create_index(f"trades_by_{name}", "trades", [name, "number"], sqlite_where=where, postgresql_where=where)
    op.create_index("trade_allocations_by_account", "trade_allocations", ["account", "trade"])
    op.add_column("order_accounts", sa.Column("has_part", sa.Boolean(), nullable=False, server_default=sa.true()))
    rows = []
    for number, body in op.get_bind().execute(sa.text("SELECT number, body FROM orders")):
        order = json.loads(body)
        requested, pending = order["requested_allocations"], order.get("pending_allocation") or {"allocations": []}
        named = {each["account"] for each in (*requested, *pending["allocations"])}
        named -= {each["account"] for each in order["allocations"] or requested}
        rows += [{"order": number, "account": account, "has_part": False} for account in sorted(named)]
    op.bulk_insert(sa.table("order_accounts", *map(sa.column, ("order", "account", "has_part"))), rows)

"""A trade's id as a column, tokens that a restore has suspended, and the number from which an operator raised ours."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("tokens", sa.Column("suspended_at", sa.DateTime(timezone=True)))
    op.add_column("sessions", sa.Column("raised_from", sa.BigInteger()))
    op.add_column("trades", sa.Column("id", sa.Text().with_variant(sa.Text(collation="C"), "postgresql")))
    op.execute("UPDATE trades SET id = 'T' || number")
    op.create_index("trades_by_id", "trades", ["id"])
    for view in ("report_trades", "report_allocations"):
        query = sa.inspect(op.get_bind()).get_view_definition(view)
        if op.get_bind().dialect.name == "sqlite":
            op.execute(f"DROP VIEW {view}")
            op.execute(query.replace("'T' || t.number", "t.id"))
        else:
            # Replacing a view keeps its grants and the views that users have built on it, but no column may change.
            columns = query[query.index(" AS trade_id") :]
            op.get_bind().exec_driver_sql(f'CREATE OR REPLACE VIEW {view} AS SELECT t.id COLLATE "default"{columns}')

"""Drop the keys of pool, account and face. A possible repeat is now found by its pool."""

from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    for table in ("exchanges", "allocations"):
        op.drop_index(f"{table}_by_holding", table)
        op.drop_column(table, "holding")

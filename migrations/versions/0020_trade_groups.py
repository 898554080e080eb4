"""The names that the code uses for trade groups and parser versions, in tables, in columns and in a group's JSON."""

import json
from importlib.resources import files

import sqlalchemy as sa
import zstandard
from alembic import op

revision = "0020"
down_revision = "0019"

SAMPLES = zstandard.ZstdCompressionDict(
    files("gateway.store").joinpath("compression.txt").read_bytes(), zstandard.DICT_TYPE_RAWCONTENT
)
FIELDS = {"held": "awaiting_rebook", "fillers": "placeholder_ids", "set_aside": "over_limit"}


def upgrade() -> None:
    op.rename_table("readings", "parser_versions")
    op.rename_table("dossiers", "trade_groups")
    op.execute("ALTER TABLE trade_groups RENAME COLUMN held TO awaiting_rebook")
    for table in ("identifiers", "records", "breaks"):
        op.execute(f"ALTER TABLE {table} RENAME COLUMN dossier TO trade_group")
    for old, new, column, flag in (("due", "due", "due_at", "due_at"), ("held", "to_rebook", "id", "awaiting_rebook")):
        where = sa.text(f"{flag} IS NOT NULL")
        op.drop_index(f"dossiers_{old}", "trade_groups")
        op.create_index(f"trade_groups_{new}", "trade_groups", [column], sqlite_where=where, postgresql_where=where)
    _convert_groups()


def _convert_groups() -> None:
    """On SQLite this also compresses the groups that the first release stored as plain text."""
    database, last = op.get_bind(), 0
    on_sqlite = database.dialect.name == "sqlite"
    compress = zstandard.ZstdCompressor(1, SAMPLES, write_checksum=True).compress
    decompress = zstandard.ZstdDecompressor(SAMPLES).decompress
    page = sa.text("SELECT id, body FROM trade_groups WHERE id > :last ORDER BY id LIMIT 500")
    while rows := database.execute(page, {"last": last}).all():
        for last, stored in rows:
            group = json.loads(stored if isinstance(stored, str) else decompress(stored))
            if group.keys() & FIELDS.keys() or (on_sqlite and isinstance(stored, str)):
                renamed = {FIELDS.get(name, name): value for name, value in group.items()}
                body = json.dumps(renamed, separators=(",", ":"), ensure_ascii=False)
                values = {"id": last, "body": compress(body.encode()) if on_sqlite else body}
                database.execute(sa.text("UPDATE trade_groups SET body = :body WHERE id = :id"), values)

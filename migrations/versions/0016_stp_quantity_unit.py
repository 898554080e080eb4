"""Give each STP file one unit of quantity."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    op.add_column("stp_files", sa.Column("quantity_unit", sa.BigInteger))
    # The newest file may get more rows. Its unit is known if the profile has only ever had one.
    profiles = op.get_bind().scalars(sa.text("SELECT profile FROM readings"))
    units = {json.loads(profile or "{}").get("stp_quantity_unit") for profile in profiles}
    if len(units) == 1:
        newest = "UPDATE stp_files SET quantity_unit = :unit WHERE name = (SELECT max(name) FROM stp_files)"
        op.execute(sa.text(newest).bindparams(sa.bindparam("unit", units.pop(), sa.BigInteger)))

"""Creating and migrating the database with Alembic."""

import re
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import exc, func, inspect, select, text

from gateway.errors import ConfigurationError
from gateway.resources import MIGRATIONS
from gateway.store.database import Database, Tx, lift_deadline

if TYPE_CHECKING:
    from alembic.config import Config

_MIGRATION_LOCK = 0x46524544
RESTORING = "restore_in_progress"  # a table that exists until a restored database has been made safe


def known_revisions() -> list[str]:
    """Oldest first. Read from the file names, because Alembic is slow to import."""
    return sorted(
        found[1] for path in (MIGRATIONS / "versions").iterdir() if (found := re.match(r"(\d{4})_", path.name))
    )


def revision(database: Database) -> str | None:
    """The database's revision, or None if it has not been created."""
    if not _has_table(database, "alembic_version"):
        return None
    with database.read(scoped=True) as tx:
        found: str | None = tx.scalar(text("SELECT version_num FROM alembic_version"))
    return found


def half_restored(database: Database) -> bool:
    return _has_table(database, RESTORING)


def _has_table(database: Database, name: str) -> bool:
    if database.path and not database.path.exists():
        return False
    try:
        with database.read(scoped=True) as tx:
            return inspect(tx).has_table(name)
    except exc.DatabaseError as error:
        raise ConfigurationError(f"cannot read the database {database}: {error.orig}") from error


def alembic_config(tx: Tx) -> "Config":
    from alembic.config import Config

    config = Config(attributes={"connection": tx})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config


def migrate(tx: Tx, target: str = "head") -> None:
    from alembic import command

    if tx.dialect.name == "postgresql":
        tx.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
    command.upgrade(alembic_config(tx), target)


def upgrade(database: Database, target: str = "head") -> None:
    _refuse_newer(database, revision(database))
    if database.path and not database.path.exists():
        beside = (Path(f"{database.path}{suffix}") for suffix in ("-wal", ".session.lock"))
        if traces := [path for path in beside if path.exists()]:
            # An empty database would forget every reference, and the OMS's repeats would trade again.
            raise ConfigurationError(
                f"the database {database} has gone. Put it back or restore it; to start afresh, remove "
                + " and ".join(trace.name for trace in traces)
            )
        database.path.parent.mkdir(parents=True, exist_ok=True)
        database.path.touch(0o600)
    with database.write() as tx:
        lift_deadline(tx)
        migrate(tx, target)


def ensure_current(database: Database, *, create: bool) -> None:
    """Create a new database if allowed. One that holds data is migrated only when a person asks."""
    if (found := ensure_whole(database, create=create)) != known_revisions()[-1]:
        raise ConfigurationError(f"the database {database} is at revision {found}: back it up and run `db upgrade`")


def ensure_whole(database: Database, *, create: bool = False) -> str:
    """Return the revision of a database that exists, is not half restored and is not from a newer release."""
    if half_restored(database):
        raise ConfigurationError(
            f"a restore into {database} did not finish: run `db restore` again. "
            "If it was a `db copy`, copy into a new database"
        )
    found = revision(database)
    _refuse_newer(database, found)
    if found is None and create:
        upgrade(database)
    elif found is None:
        raise ConfigurationError(f"there is no database at {database}: check data_dir, or run `db upgrade`")
    return found or known_revisions()[-1]


def _refuse_newer(database: Database, found: str | None) -> None:
    if found and found not in known_revisions():
        raise ConfigurationError(f"the database {database} is at revision {found}, from a newer freddie-gateway")

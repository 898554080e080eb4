"""Copies of the whole database: SQLite's own backup, or PostgreSQL's pg_dump and pg_restore."""

import os
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from gateway.errors import GatewayError
from gateway.store.database import Database, Tx
from gateway.store.schema import RESTORING


def dump(database: Database, file: Path) -> None:
    """The file appears only once it is whole."""
    partial = file.with_name(file.name + ".partial")
    partial.touch(0o600, exist_ok=False)
    try:
        if database.path:
            _copy_sqlite(database.path, partial)
        else:
            _run("pg_dump", database, "--format=custom", f"--file={partial}")
        partial.rename(file)
    finally:
        partial.unlink(missing_ok=True)


def load(database: Database, file: Path) -> None:
    """The data never stands without the mark that keeps a gateway from starting on it. `unmark` removes that."""
    mark = f"CREATE TABLE IF NOT EXISTS {RESTORING} (unused INTEGER)"
    if not database.path:
        with database.write() as tx:
            tx.exec_driver_sql(mark)
        options = ("--no-owner", "--no-privileges", "--single-transaction", "--clean", "--if-exists")
        _run("pg_restore", database, *options, str(file.absolute()))
        return
    database.close()
    database.path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=database.path.parent) as staging:
        _copy_sqlite(file, marked := Path(staging, file.name), mark)
        database.path.touch(0o600)
        _copy_sqlite(marked, database.path)


def unmark(tx: Tx) -> None:
    tx.exec_driver_sql(f"DROP TABLE {RESTORING}")


def _copy_sqlite(source: Path, target: Path, then: str = "") -> None:
    try:
        with closing(sqlite3.connect(source)) as original, closing(sqlite3.connect(target)) as copy:
            original.backup(copy)
            copy.executescript(then)
    except sqlite3.Error as error:
        raise GatewayError(f"cannot copy {source}: {error}") from None


def _run(program: str, database: Database, *arguments: str) -> None:
    if not shutil.which(program):
        raise GatewayError(f"{program} is not on the PATH: install PostgreSQL's client programs")
    url = database.url
    password = url.password or url.query.get("password")
    # In the environment, since anyone can read a command line.
    environment = os.environ | ({"PGPASSWORD": str(password)} if password else {})
    bare = url.difference_update_query(["password"])._replace(drivername="postgresql", password=None)
    command = [program, f"--dbname={bare.render_as_string()}", "--no-password", *arguments]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise GatewayError(f"{program} failed: {done.stderr.strip()}")

"""Copies of the whole database: backups, restores, and the move from SQLite to PostgreSQL."""

import os
import re
import shutil
import sqlite3
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import closing
from decimal import Decimal
from hashlib import blake2b
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from sqlalchemy import Table, delete, exc, func, insert, inspect, literal, select
from sqlalchemy.schema import CreateSchema

from gateway.errors import ConflictError, GatewayError
from gateway.store import schema
from gateway.store.checkpoints import log_of
from gateway.store.database import SECRETS, Database, Tx, driver, lift_deadline
from gateway.store.schema import RESTORING, known_revisions, revision
from gateway.store.tables import metadata

_SQLITE_HEADER, _PG_DUMP_HEADER = b"SQLite format 3\0", b"PGDMP"
_OUR_TABLES = {"alembic_version", "messages", "outbox", "stp_rows"}
_MARK = f"CREATE TABLE IF NOT EXISTS {RESTORING} (unused INTEGER)"
_ROWS_AT_A_TIME = 500


def dump(database: Database, file: Path) -> None:
    """The file appears only once it is whole, and needs no other file beside it."""
    with TemporaryDirectory(prefix=f"{file.name}.partial.", dir=file.parent) as staging:
        (partial := Path(staging, file.name)).touch(0o600)
        if database.path:
            # In WAL mode even a reader has to make files beside the database.
            _copy_sqlite(database.path, partial, "PRAGMA journal_mode=DELETE", live=True)
        else:
            with database.read() as tx:
                schema = tx.dialect.identifier_preparer.quote_identifier(tx.scalar(select(func.current_schema())) or "")
            _run("pg_dump", database, "--format=custom", f"--schema={schema}", f"--file={partial}")
        partial.rename(file)
    directory = os.open(file.parent, os.O_RDONLY)
    try:
        os.fsync(directory)
    finally:
        os.close(directory)


def load(database: Database, file: Path) -> None:
    """The data never stands without the mark that keeps a gateway from starting on it. `unmark` removes that."""
    tables = _check(database, file)
    if not database.path:
        _load_postgresql(database, file, tables)
        return
    if database.path.exists():
        with database.read() as tx:
            _require_empty(database, set(inspect(tx).get_table_names()))
    database.close()
    database.path.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=database.path.parent) as staging:
        _copy_sqlite(file, marked := Path(staging, file.name), _MARK)
        database.path.touch(0o600)
        _copy_sqlite(marked, database.path)


def _load_postgresql(database: Database, file: Path, tables: set[str]) -> None:
    schema = _dump_schema(file)
    with database.write() as tx:
        if not inspect(tx).has_schema(schema):
            tx.execute(CreateSchema(schema))
        if tx.scalar(select(func.current_schema())) != schema:
            raise ConflictError(f"{file} holds the schema {schema!a}: put that first in the search_path of {database}")
        _require_empty(database, set(inspect(tx).get_table_names()) & {*tables, RESTORING})  # --clean would drop them
        tx.exec_driver_sql(_MARK)
    options = ("--no-owner", "--no-privileges", "--single-transaction", "--clean", "--if-exists")
    try:
        _run("pg_restore", database, *options, f"--schema={schema}", str(file.absolute()))
    except GatewayError:
        if revision(database) is None:  # it was one transaction, and nothing of it stands
            with database.write() as tx:
                unmark(tx)
        raise


def _require_empty(database: Database, tables: set[str]) -> None:
    if tables and RESTORING not in tables:
        raise ConflictError(f"{database} holds data already: restore into a new database or data directory")


def _check(database: Database, file: Path) -> set[str]:
    """Refuse a file that is not a backup for this database, before the database is touched. Return its tables."""
    with file.open("rb") as opened:
        header = opened.read(len(_SQLITE_HEADER))
    if header.startswith(_PG_DUMP_HEADER if database.path else _SQLITE_HEADER):
        theirs, ours = ("PostgreSQL", "SQLite") if database.path else ("SQLite", "PostgreSQL")
        raise ConflictError(f"{file} is a backup of a {theirs} database, and cannot be restored into {ours}")
    tables, revisions = _sqlite_contents(file) if database.path else _dump_contents(file)
    if not (tables >= _OUR_TABLES and revisions):
        raise ConflictError(f"{file} is not a backup of a gateway's database")
    if revisions[0] not in known_revisions():
        raise ConflictError(f"{file} is at revision {revisions[0]!a}, from a newer freddie-gateway")
    return tables


def _sqlite_contents(file: Path) -> tuple[set[str], list[str]]:
    """The names of its tables, and its revision if it has one."""
    try:
        with closing(_open_to_read(file)) as source:
            tables = {name for (name,) in source.execute("SELECT name FROM sqlite_master WHERE type = 'table'")}
            if not tables >= _OUR_TABLES or RESTORING in tables:
                return tables, []
            if file.stat().st_size % source.execute("PRAGMA page_size").fetchone()[0]:
                raise sqlite3.DatabaseError("its last page is cut short")  # SQLite would read the rest as zeros
            if (verdict := source.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(verdict)
            return tables, [found for (found,) in source.execute("SELECT version_num FROM alembic_version")]
    except sqlite3.Error as error:
        raise GatewayError(f"cannot read {file}: {error}") from None


def _dump_schema(file: Path) -> str:
    """The schema that holds the gateway's tables. A dump of a whole database may have others."""
    found = re.search(r" TABLE DATA (.+) stp_rows ", _output(["pg_restore", "--list", str(file.absolute())]))
    return found[1] if found else "public"


def _dump_contents(file: Path) -> tuple[set[str], list[str]]:
    schema, path = _dump_schema(file), str(file.absolute())
    listed = _output(["pg_restore", "--list", path])
    script = _output(["pg_restore", "--data-only", f"--schema={schema}", "--table=alembic_version", "--file=-", path])
    tables = set(re.findall(rf" TABLE DATA {re.escape(schema)} (\S+)", listed))
    return tables, re.findall(r"FROM stdin;\n(\w+)\n", script)


def unmark(tx: Tx) -> None:
    tx.exec_driver_sql(f"DROP TABLE {RESTORING}")


def _open_to_read(file: Path, *, live: bool = False) -> sqlite3.Connection:
    """A file with no log beside it is whole, and SQLite is told so, or one in WAL mode would need its directory."""
    whole = not (live or log_of(file).exists() or Path(f"{file.resolve()}-journal").exists())
    return sqlite3.connect(f"{file.absolute().as_uri()}?mode=ro&immutable={whole:d}", uri=True)


def _copy_sqlite(source: Path, target: Path, then: str = "", *, live: bool = False) -> None:
    try:
        with closing(_open_to_read(source, live=live)) as original, closing(sqlite3.connect(target)) as copy:
            original.backup(copy)
            copy.executescript(then)
    except sqlite3.Error as error:
        raise GatewayError(f"cannot copy {source}: {error}") from None


def _run(program: str, database: Database, *arguments: str) -> None:
    """Run a client program with the gateway's own parameters, on the server that the gateway has chosen."""
    from psycopg.conninfo import make_conninfo  # it needs the `postgres` extra

    given = dict(database.engine.dialect.create_connect_args(database.url)[1])
    with database.read() as tx:
        server = driver(tx).info
        given |= {"host": server.host, "hostaddr": server.hostaddr, "port": server.port}
    # Anyone can read a command line. Only the password has a variable, so the other secrets go in a nameless file.
    secrets = {name: given.pop(name) for name in SECRETS if name in given}
    parameters = {name: value for name, value in given.items() if name not in ("context", "load_balance_hosts")}
    environment = {"PGCONNECT_TIMEOUT": "10", **os.environ}
    if "password" in secrets:
        environment["PGPASSWORD"] = secrets.pop("password")
    with TemporaryFile("w+") as service:
        if secrets:
            print("[secrets]", *(f"{name}={value}" for name, value in secrets.items()), sep="\n", file=service)
            service.seek(0)
            environment |= {"PGSERVICE": "secrets", "PGSERVICEFILE": f"/dev/fd/{service.fileno()}"}
        command = [program, f"--dbname={make_conninfo(**parameters)}", "--no-password", *arguments]
        _output(command, env=environment, pass_fds=[service.fileno()])


def _output(command: list[str], **options: Any) -> str:
    if not shutil.which(program := command[0]):
        raise GatewayError(f"{program} is not on the PATH: install PostgreSQL's client programs")
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False, **options)
    if done.returncode:
        raise GatewayError(f"{program} failed: {done.stderr.strip()}")
    return str(done.stdout)


def foreign_tables(tx: Tx) -> list[str]:
    """Those that somebody else has made in our database."""
    return sorted(set(inspect(tx).get_table_names()) - metadata.tables.keys() - {"alembic_version"})


def copy(source: Tx, target: Database) -> dict[str, int]:
    """The rows of each table. It is one transaction, which also marks the target so that no gateway starts on it."""
    with target.write() as tx:
        lift_deadline(tx)
        _require_no_rows(tx, target)
        schema.migrate(tx)
        counts = {table.name: _copy_table(source, tx, table) for table in metadata.sorted_tables}
        tx.exec_driver_sql(f"CREATE TABLE {schema.RESTORING} (unused INTEGER)")
    return counts


def _require_no_rows(tx: Tx, target: Database) -> None:
    present = inspect(tx).get_table_names()
    ours = (table for table in metadata.sorted_tables if table.name in present)
    if schema.RESTORING in present or any(_has_rows(tx, table) for table in ours):
        raise ConflictError(f"{target} holds data already: copy into a new database")


def _has_rows(tx: Tx, table: Table) -> bool:
    return tx.scalar(select(literal(1)).select_from(table).limit(1)) is not None


def _copy_table(source: Tx, tx: Tx, table: Table) -> int:
    if _has_rows(tx, table):  # a migration put them there, and the source has its own
        tx.execute(delete(table))
    keys, count = table.columns.keys(), 0
    try:
        for rows in _batches(source, table):
            tx.execute(insert(table), [dict(zip(keys, row, strict=True)) for row in rows])
            count += len(rows)
    except (exc.DataError, exc.IntegrityError) as error:
        cause = str(error.orig).partition("\n")[0]
        raise GatewayError(f"PostgreSQL refuses a row of {table.name}, so nothing was copied: {cause}") from None
    if (key := table.autoincrement_column) is not None:
        # Otherwise PostgreSQL would number the next row 1.
        sequence = func.pg_get_serial_sequence(table.name, key.name)
        tx.execute(select(func.setval(sequence, func.coalesce(func.max(key), 0) + 1, False)))
    if _digest(source, table) != _digest(tx, table):
        raise GatewayError(f"the copy of {table.name} differs from the original, so nothing was copied")
    return count


def _batches(tx: Tx, table: Table) -> Iterator[Sequence[Any]]:
    with tx.execute(select(table), execution_options={"yield_per": _ROWS_AT_A_TIME}) as result:
        yield from result.partitions(_ROWS_AT_A_TIME)


def _digest(tx: Tx, table: Table) -> int:
    """A sum, because the two databases sort text differently. Amounts count by value, however they are written."""
    total = 0
    for rows in _batches(tx, table):
        for row in rows:
            values = [value.as_integer_ratio() if isinstance(value, Decimal) else value for value in row]
            total += int.from_bytes(blake2b(ascii(values).encode(), digest_size=16).digest())
    return total

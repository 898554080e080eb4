"""Databases as they are really set up: URLs with several hosts, options and secrets, and read-only directories."""

import os
import shutil
import sqlite3
import tempfile
from contextlib import closing, contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest

from benchmarks.postgres import Cluster
from gateway import bootstrap
from gateway.cli.sandbox import free_port
from gateway.errors import ConfigurationError, ConflictError, GatewayError, UnavailableError
from gateway.service.operations.doctor import examine
from gateway.store import counters, schema
from gateway.store.database import Database
from gateway.store.operations import backup

PASSWORD = "hunter2 @:/+%'\\é "


@pytest.fixture
def opened(request):
    def open_database(url):
        request.addfinalizer((database := Database(url)).close)
        return database

    return open_database


@pytest.fixture(scope="module")
def server(cluster):
    """Its user `desk` needs a password, and it does not sync its commits."""
    with Cluster(cluster.binaries, primary=cluster) as own:
        own.promote()
        own.stop()
        rules = "host all desk samenet scram-sha-256\nhost all gateway samenet trust\n"
        (own.directory / "data/pg_hba.conf").write_text(rules)
        (own.directory / "data/postgresql.auto.conf").write_text("fsync = off\nsynchronous_commit = local\n")
        own.start()
        execute(own, "postgres", psycopg.sql.SQL("CREATE USER desk PASSWORD {}").format(PASSWORD))
        yield own


def execute(server, name, statement):
    with psycopg.connect(host=server.host, port=server.port, user="gateway", dbname=name, autocommit=True) as to:
        to.execute(statement)


def desks_database(server):
    """It also holds another program's table, which `desk` may not read."""
    name = server.create().rpartition("/")[2]
    execute(server, name, f"ALTER DATABASE {name} OWNER TO desk; CREATE SCHEMA other; CREATE TABLE other.t ()")
    return name


@pytest.fixture
def command_lines(cluster, tmp_path, monkeypatch):
    """A file of the arguments that the real pg_dump and pg_restore were given."""
    (programs := tmp_path / "bin").mkdir()
    for name in ("pg_dump", "pg_restore"):
        (programs / name).write_text(f'#!/bin/sh\necho "$@" >> {programs}/seen\nexec {cluster.binaries / name} "$@"\n')
        (programs / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{programs}{os.pathsep}{os.environ['PATH']}")
    return programs / "seen"


def filled(database):
    schema.upgrade(database)
    with database.write() as tx:
        counters.put(tx, "test", 7)
    return database


def value(database):
    with database.read() as tx:
        return counters.value(tx, "test")


def objects(database):
    ours = "current_schema()::regnamespace"
    with database.read() as tx:
        return tx.exec_driver_sql(
            f"SELECT relname FROM pg_class WHERE relnamespace = {ours} AND relname <> '{schema.RESTORING}' UNION ALL "
            f"SELECT proname FROM pg_proc WHERE pronamespace = {ours} UNION ALL "
            "SELECT tgname FROM pg_trigger WHERE NOT tgisinternal ORDER BY 1"
        ).all()


@pytest.mark.parametrize(
    "form",
    [
        "desk:{password}@/{name}?host=127.0.0.1:{dead}&host=127.0.0.1:{port}&load_balance_hosts=random",
        "desk@/{name}?host=127.0.0.1,127.0.0.1&port={dead},{port}&password={password}&sslpassword=hunter2",
        "desk:{password}@127.0.0.1:{port}/{name}?options=-c%20search_path%3Dfix%20-c+work_mem=8MB",
    ],
)
def test_a_url_that_connects_also_backs_up_and_restores(server, opened, command_lines, tmp_path, form):
    parts = {"password": quote(PASSWORD, ""), "port": server.port, "dead": free_port()}
    source, target = (opened("postgresql://" + form.format(name=desks_database(server), **parts)) for _ in "ab")
    if "search_path" in form:
        with source.write() as tx:
            tx.exec_driver_sql("CREATE SCHEMA fix")
    backup.dump(filled(source), tmp_path / "backup")
    backup.load(target, tmp_path / "backup")

    assert value(target) == 7 and objects(target) == objects(source) != []
    assert "user=desk" in command_lines.read_text() and str(server.port) in str(source)
    assert "hunter2" not in f"{command_lines.read_text()} {source}"
    with pytest.raises(ConflictError, match="holds data already"):
        backup.load(source, tmp_path / "backup")


def test_a_backup_is_not_restored_over_a_schema_that_the_url_does_not_name(server, opened, command_lines, tmp_path):
    live = filled(opened(url := server.create()))
    backup.dump(live, tmp_path / "backup")
    with live.write() as tx:
        counters.put(tx, "test", 8)
        tx.exec_driver_sql("CREATE SCHEMA rehearsal")
    with pytest.raises(ConflictError, match="holds the schema 'public'"):
        backup.load(opened(f"{url}?options=-csearch_path%3Drehearsal"), tmp_path / "backup")
    assert value(live) == 8


@pytest.mark.parametrize(
    "form",
    [
        "desk:hunter2@127.0.0.1:{port}/postgres",
        "desk@127.0.0.1:{port}/postgres?password=hunter2&no_such_option=1",
        "desk:a@hunter2@127.0.0.1:{port}/postgres",
        "desk:hunter2@127.0.0.1:{port},127.0.0.1:{port}/postgres",
    ],
)
def test_an_error_does_not_show_the_password(server, opened, form):
    with pytest.raises(GatewayError, match=r"authentication failed|no_such_option|For several hosts") as refusal:
        schema.revision(opened("postgresql://" + form.format(port=server.port)))
    assert "hunter2" not in f"{refusal.value} {refusal.value.__cause__}"


def test_commits_are_made_durable_or_production_does_not_start(server, make_desk):
    gateway = make_desk(server.create(template="migrated")).gateway
    with gateway.database.read() as tx:
        assert tx.exec_driver_sql("SHOW synchronous_commit").scalar() == "on"
    bootstrap.check_database(gateway)
    production = gateway.settings.model_copy(update={"environment": "production"})
    with pytest.raises(ConfigurationError, match="fsync off"):
        bootstrap.check_database(replace(gateway, settings=production))


def test_no_gateway_starts_where_its_connections_share_one_of_the_servers(make_desk, postgresql_url, monkeypatch):
    gateway = make_desk(postgresql_url).gateway
    with gateway.database.read() as shared, monkeypatch.context() as patch:
        patch.setattr(gateway.database, "read", lambda **_: nullcontext(shared))  # as a transaction pooler does
        with pytest.raises(ConfigurationError, match="session mode"):
            bootstrap.check_database(gateway)
        assert next(check for check in examine(gateway) if check.subject == "PostgreSQL").verdict == "fail"


@pytest.fixture
def place():
    """A directory that `unprivileged` can reach. Root could write even to a read-only one."""
    with tempfile.TemporaryDirectory() as name:
        os.chmod(name, 0o777)
        yield Path(name)


@contextmanager
def unprivileged():
    usual = os.geteuid()
    os.seteuid(usual or 65534)
    try:
        yield
    finally:
        os.seteuid(usual)


@pytest.mark.parametrize("kind", ["a backup", "a backup in WAL mode", "a copy of the files"])
def test_a_restore_reads_from_a_read_only_directory(opened, sqlite_url, place, monkeypatch, kind):
    revisions = schema.known_revisions()
    monkeypatch.setattr(backup, "known_revisions", lambda: revisions)  # the user may not be able to read the checkout
    source, file = filled(opened(sqlite_url)), place / "vault #1?" / "gateway.db"
    file.parent.mkdir()
    if kind == "a copy of the files":  # the last commit is only in its log
        for path in source.path.parent.glob("gateway.db*"):
            shutil.copy(path, file.parent)
    else:
        backup.dump(source, file)
        assert file.read_bytes()[18:20] == b"\1\1" and os.listdir(file.parent) == [file.name]  # 2 would be WAL mode
    if kind == "a backup in WAL mode":  # as the first release wrote them
        with closing(sqlite3.connect(file)) as old:
            old.execute("PRAGMA journal_mode=WAL")
    for path in (*file.parent.iterdir(), file.parent):
        path.chmod(0o555)
    with unprivileged():
        with pytest.raises(PermissionError):
            (file.parent / "probe").touch()
        backup.load(target := opened(f"sqlite:///{place}/restored/gateway.db"), file)
    assert value(target) == 7


def test_sqlite_writes_again_once_its_file_is_no_longer_read_only(opened, sqlite_url, place):
    (path := Path(shutil.copy(sqlite_url.removeprefix("sqlite:///"), place))).chmod(0o444)
    database = opened(f"sqlite:///{path}")
    with unprivileged(), pytest.raises(UnavailableError, match="readonly"), database.write() as tx:
        counters.put(tx, "test", 1)
    for file in place.iterdir():
        file.chmod(0o666)
    with database.write() as tx:
        assert counters.advance(tx, "test") == 1

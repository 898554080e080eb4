"""A real PostgreSQL primary and its streaming standby, in one URL."""

from contextlib import closing

import psycopg
import pytest

from benchmarks import rig
from benchmarks.postgres import Cluster
from gateway.cli.demo import PAIRS
from gateway.cli.sandbox import Sandbox, until
from gateway.errors import LostLeadershipError, UnavailableError
from gateway.store import counters
from gateway.store.database import Database
from gateway.store.leader import Leadership
from simulator.options import Options
from simulator.server import running
from tests.system.steps import assert_books_agree, completes, new_request, submit


@pytest.fixture
def servers(stack, cluster):
    primary = stack.enter_context(Cluster(cluster.binaries, primary=cluster))  # a copy is quicker than `initdb`
    primary.promote()
    return primary, stack.enter_context(Cluster(cluster.binaries, primary=primary))


def url(*servers):
    return "postgresql://gateway@/migrated?" + "&".join(f"host={each.host}:{each.port}" for each in servers)


def ask(server, statement):
    with psycopg.connect(host=server.host, port=server.port, user="gateway", dbname="postgres", autocommit=True) as to:
        done = to.execute(statement)
        return done.fetchone()[0] if done.description else None


def make_read_only(server):
    """As a failover manager does to the old primary. Its connections stay open."""
    ask(server, "ALTER SYSTEM SET default_transaction_read_only = on")
    ask(server, "SELECT pg_reload_conf()")
    until(lambda: ask(server, "SHOW transaction_read_only") == "on", "the reload")


def catch_up(standby, primary):
    position = ask(primary, "SELECT pg_current_wal_flush_lsn()")
    until(lambda: ask(standby, f"SELECT pg_last_wal_replay_lsn() >= '{position}'"), "the standby to catch up")


def port_in_use(database):
    with database.read() as tx:
        return tx.exec_driver_sql("SELECT inet_server_port()").scalar()


@pytest.mark.parametrize("old_primary", ["read-only", "stopped"])
def test_every_process_follows_a_failover_and_healthz_tells_the_truth(stack, servers, tmp_path, old_primary):
    primary, standby = servers
    ask(primary, "ALTER SYSTEM SET synchronous_standby_names = '*'")
    ask(primary, "SELECT pg_reload_conf()")
    until(lambda: ask(primary, "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'sync'"), "replication")
    venue = stack.enter_context(running(Options(mirrors=PAIRS)))
    address = f"{url(primary, standby)}&options=-c%20work_mem%3D8MB"
    gateway = stack.enter_context(Sandbox(tmp_path, venue.port, {"DATABASE_URL": address}))
    completes(gateway, submit(gateway))
    under_way, pids, body = [submit(gateway) for _ in range(5)], rig.children(gateway), new_request()

    make_read_only(primary) if old_primary == "read-only" else primary.stop()
    assert gateway.http.post("/v1/exchanges", json=body).status_code == 503
    assert [gateway.http.get(path).status_code for path in ("/livez", "/healthz", "/readyz")] == [200, 503, 503]
    until(lambda: not venue.venue.status()["session"]["logged_on"], "the session to let go")

    standby.promote()
    assert gateway.http.get("/healthz").status_code == 200
    for exchange in (*under_way, gateway.post("/v1/exchanges", body)):
        completes(gateway, exchange)
    assert_books_agree(gateway, venue)
    assert rig.children(gateway) == pids
    assert gateway.command("verify").returncode == 0


def test_which_server_is_used(stack, servers):
    primary, standby = servers

    def opened(address):
        return stack.enter_context(closing(Database(address, 1)))

    with pytest.raises(UnavailableError, match="hot standby"):
        port_in_use(opened(url(standby)))
    assert port_in_use(opened(f"{url(standby)}&target_session_attrs=any")) == standby.port
    assert port_in_use(opened(url(primary, primary))) == primary.port
    reader, writer = opened(url(standby, primary)), opened(url(primary, standby))
    assert port_in_use(reader) == primary.port
    leadership = Leadership(writer, "session")
    stack.callback(leadership.release)
    assert leadership.acquire()
    catch_up(standby, primary)

    standby.promote()
    reader.close()
    assert port_in_use(reader) == primary.port  # it keeps to the server that it knows
    with pytest.raises(UnavailableError, match="each take writes"):
        port_in_use(opened(url(primary, standby)))

    make_read_only(primary)
    until(lambda: port_in_use(reader) == standby.port, "a process that never writes to follow", 10)
    until(lambda: port_in_use(writer) == standby.port, "the leader's pool to follow", 10)
    with pytest.raises(LostLeadershipError, match="changed servers"), writer.write() as tx:
        leadership.check(tx)  # its fencing number is still right there
    leadership.release()
    assert leadership.acquire()

    with primary.frozen():  # the first host, which a new connection no longer waits for
        writer.close()
        with writer.write() as tx:
            leadership.check(tx)
            assert counters.advance(tx, "test") == 1

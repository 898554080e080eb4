"""PostgreSQL that is slow, frozen or read-only."""

import socket
from contextlib import closing

import pytest

from gateway.errors import UnavailableError
from gateway.store import counters
from gateway.store.database import Database, driver, lift_deadline


@pytest.fixture
def database(postgresql_url):
    with closing(Database(postgresql_url, 0.5)) as opened:
        yield opened


@pytest.mark.parametrize("call", ["a statement", "a batch", "the commit"])
def test_a_call_to_a_frozen_server_gives_up_and_the_next_one_works(database, cluster, call):
    frozen = cluster.frozen()
    try:
        with pytest.raises(UnavailableError, match="did not answer"), database.write() as tx:
            counters.advance(tx, "before")
            frozen.__enter__()
            if call == "a statement":
                counters.advance(tx, "one")
            elif call == "a batch":
                counters.add(tx, {"one": 1, "two": 2})
    finally:
        frozen.__exit__(None, None, None)
    with database.write() as tx:
        assert counters.advance(tx, "after") == 1


@pytest.mark.skipif(not hasattr(socket, "TCP_USER_TIMEOUT"), reason="only Linux has it")
def test_the_kernel_probes_a_silent_server_in_time_to_end_the_connection_before_its_locks_are_freed(database):
    with database.read() as tx, socket.fromfd(driver(tx).fileno(), socket.AF_INET, socket.SOCK_STREAM) as link:
        options = (socket.TCP_KEEPIDLE, socket.TCP_KEEPINTVL, socket.TCP_USER_TIMEOUT)
        idle, interval, milliseconds = (link.getsockopt(socket.IPPROTO_TCP, option) for option in options)
        assert link.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE) and idle + interval <= milliseconds / 1000 < 6


def test_a_long_operation_is_exempt_but_the_next_user_of_its_connection_is_not(database):
    with database.snapshot() as tx:
        lift_deadline(tx)
        assert tx.exec_driver_sql("SELECT 1 FROM pg_sleep(0.8)").scalar() == 1
    with pytest.raises(UnavailableError), database.read() as tx:
        tx.exec_driver_sql("SELECT pg_sleep(30)")


def test_the_database_is_not_up_while_it_can_only_be_read(make_desk, postgresql_url):
    desk = make_desk(postgresql_url)
    assert "gateway_database_up 1.0" in desk.http.get("/metrics").text
    with desk.gateway.database.write() as tx:
        tx.exec_driver_sql(
            f"ALTER DATABASE {desk.gateway.database.url.database} SET default_transaction_read_only = on"
        )
    desk.gateway.database.close()
    assert desk.items("/v1/exchanges") == []
    assert "gateway_database_up 0.0" in desk.http.get("/metrics").text
    assert desk.http.get("/healthz").status_code == 503
    with desk.gateway.database.read() as tx:
        tx.exec_driver_sql("SET default_transaction_read_only = off")
        tx.exec_driver_sql(f"ALTER DATABASE {desk.gateway.database.url.database} RESET default_transaction_read_only")
    assert desk.http.get("/healthz").status_code == 200

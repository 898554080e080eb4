import shutil

import pytest

from gateway.store import schema
from gateway.store.database import Database
from tests.session.counterparty import Counterparty
from tests.session.rig import Host, Rig


@pytest.fixture(scope="session")
def empty_database_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("session") / "gateway.db"
    database = Database(f"sqlite:///{path}")
    schema.upgrade(database)
    database.close()
    return path


@pytest.fixture(scope="session")
def session_host(tmp_path_factory):
    host = Host(tmp_path_factory.mktemp("session") / "session.log")
    yield host
    host.kill()


@pytest.fixture
def venue():
    with Counterparty() as counterparty:
        yield counterparty
    assert counterparty.violations == []


@pytest.fixture
def rig(tmp_path, empty_database_file, session_host, venue):
    shutil.copy(empty_database_file, tmp_path / "gateway.db")
    session_host.log.write_bytes(b"")
    rig = Rig(tmp_path, session_host, venue)
    yield rig
    venue.close()
    session_host.stop()
    print(session_host.log.read_text())
    rig.close()

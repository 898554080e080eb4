import os

import pytest

from gateway.errors import GatewayError
from gateway.service.gateway import Gateway
from gateway.service.operations.backup import back_up, restore
from gateway.service.operations.health import read_health
from gateway.store import schema
from gateway.store.database import Database
from gateway.store.operations import backup
from tests.support.desk import order
from tests.support.venue import complete


@pytest.fixture
def empty_url(request, database_url, tmp_path, monkeypatch):
    if database_url.startswith("sqlite"):
        return f"sqlite:///{tmp_path}/restored/gateway.db"
    cluster = request.getfixturevalue("cluster")
    monkeypatch.setenv("PATH", f"{cluster.binaries}{os.pathsep}{os.environ['PATH']}")
    return cluster.create()


def at(url, desk):
    return Gateway(desk.settings, Database(url), desk.gateway.profile, desk.gateway.clock)


def test_a_restored_backup_is_whole_and_sends_nothing_until_a_person_has_looked(
    any_desk, make_desk, empty_url, tmp_path
):
    done, _, _ = complete(any_desk, "DONE")
    queued = any_desk.submit("QUEUED")
    any_desk.call("POST", "/v1/tokens/admin/revoke")
    back_up(any_desk.gateway, tmp_path / "backup", "operator")
    any_desk.send()  # so the backup's queued order has in truth left

    restore(target := at(empty_url, any_desk), tmp_path / "backup", "operator")
    target.close()
    desk = make_desk(empty_url)
    desk.work()

    assert (desk.get(done)["status"], desk.get(queued)["status"]) == ("completed", "broken")
    assert (desk.breaks(), desk.items("/v1/sessions")[0]["wanted"]) == (["restored_backup", "delivery_in_doubt"], False)
    desk.call("POST", "/v1/resume")
    assert "until the venue has resent" in desk.call("POST", "/v1/exchanges", order("NEW"), 409)["detail"]
    assert desk.send() == []
    assert [checked.part for checked in desk.verify()] == ["journal", "replay", "state", "stp", "totals"]


def test_no_gateway_starts_on_a_restore_that_was_cut_short_until_it_is_run_again(any_desk, empty_url, tmp_path):
    any_desk.submit("QUEUED")
    back_up(any_desk.gateway, tmp_path / "backup", "operator")
    target = at(empty_url, any_desk)
    backup.load(target.database, tmp_path / "backup")  # the data is in, with its order still queued
    with pytest.raises(GatewayError, match="did not finish"):
        schema.ensure_current(target.database, create=True)

    restore(target, tmp_path / "backup", "operator")
    schema.ensure_current(target.database, create=False)
    health = read_health(target)[0]
    assert (health.halted, health.open_breaks["restored_backup"]) == (True, 1)
    target.close()


def test_neither_a_backup_nor_a_database_is_ever_overwritten(any_desk, empty_url, tmp_path):
    back_up(any_desk.gateway, tmp_path / "backup", "operator")
    with pytest.raises(GatewayError, match="exists already"):
        back_up(any_desk.gateway, tmp_path / "backup", "operator")
    with pytest.raises(GatewayError, match="holds data already"):
        restore(any_desk.gateway, tmp_path / "backup", "operator")


def test_the_wrong_kind_of_file_leaves_the_target_as_it_was(any_desk, empty_url, tmp_path):
    source, target, wrong = any_desk.gateway.database, at(empty_url, any_desk), tmp_path / "wrong"
    wrong.mkdir()
    backup.dump(source, tmp_path / "good")
    good = (tmp_path / "good").read_bytes()
    (wrong / "notes").write_text("not a backup, " * 100)
    (wrong / "empty").touch()
    (wrong / "cut").write_bytes(good[:-200])
    (wrong / "other kind").write_bytes(b"PGDMP\1" if source.path else b"SQLite format 3\0")
    for name, change in {
        "newer": "UPDATE alembic_version SET version_num = '9999'",
        "another program's": "DROP TABLE alembic_version",
    }.items():
        with source.write() as tx:
            tx.exec_driver_sql(change)
        backup.dump(source, wrong / name)

    said = {"other kind": "cannot be restored into", "newer": "from a newer", "another program's": "not a backup"}
    for file in sorted(wrong.iterdir()):
        with pytest.raises(GatewayError, match=said.get(file.name, f"{file.name}|pg_restore")):
            restore(target, file, "operator")
        if source.path:
            assert not target.database.path.parent.exists(), file.name
        else:
            with target.database.read() as tx:
                assert not tx.exec_driver_sql("SELECT 1 FROM pg_tables WHERE schemaname = 'public'").all(), file.name
    target.close()

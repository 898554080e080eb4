import pytest
from sqlalchemy import text

from gateway.errors import ConflictError, GatewayError
from gateway.service.access.tokens import revoke_token
from gateway.service.operations.backup import copy_database
from gateway.service.operations.health import read_health
from gateway.store import schema
from gateway.store.database import Database
from tests.cme.wire import CME, Line, ae
from tests.support.venue import complete, completion, legs_for


def test_a_copy_carries_on_where_the_original_stopped_and_the_original_cannot_trade(make_desk, cluster):
    desk, url = make_desk(cme=CME), cluster.create()
    complete(desk)
    Line(desk).hear(ae())
    queued = desk.submit("QUEUED")
    with desk.gateway.database.write() as tx:
        tx.execute(text("CREATE TABLE notes (body TEXT)"))
    paths = ("/v1/exchanges", "/v1/trades", "/v1/events", "/v1/messages", "/v1/cme/trades")
    before = [desk.items(path) for path in paths]
    oms = desk.bearer("trader")
    revoke_token(desk.gateway, "admin", "ann")  # the second desk makes its own
    with pytest.raises(ConflictError, match="stop the gateway"):
        copy_database(desk.gateway, url, "ann")
    desk.leadership.release()

    copied = copy_database(desk.gateway, url, "ann")
    assert (copied.rows["records"], copied.left_behind) == (4, ["notes"])
    original = read_health(desk.gateway)[0]
    assert original.halted and not any(session.wanted for session in original.sessions)
    with pytest.raises(ConflictError, match="holds data already"):
        copy_database(desk.gateway, url, "ann")

    moved = make_desk(url, cme=CME)
    schema.ensure_current(moved.gateway.database, create=False)
    assert [moved.items(path) for path in paths] == before
    assert moved.http.get("/v1/status", headers=oms).json()["halted"] is False
    moved.new_epoch()
    moved.receive(*completion(*legs_for(moved.send())))
    assert moved.get(queued)["status"] == "completed"
    complete(moved, "LATER")
    moved.verify()


def test_a_copy_that_fails_leaves_both_databases_as_they_were(desk, cluster):
    complete(desk)
    desk.leadership.release()
    with desk.gateway.database.write() as tx:
        tx.execute(text("INSERT INTO mirrors VALUES ('A' || char(0), 'B')"))
    with pytest.raises(GatewayError, match="refuses a row of mirrors"):
        copy_database(desk.gateway, url := cluster.create(), "ann")
    target = Database(url)
    assert schema.revision(target) is None and not read_health(desk.gateway)[0].halted
    target.close()

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text

from gateway.domain.trade_groups.group import TradeGroup
from gateway.errors import ConfigurationError
from gateway.store import counters, journal, schema, state
from gateway.store.booking import trade_groups
from gateway.store.compression import CompressedText
from gateway.store.database import Database
from gateway.store.tables import metadata


@pytest.fixture
def database(database_url):
    opened = Database(database_url)
    yield opened
    opened.close()


def test_the_migrations_make_the_schema_that_the_code_expects(database):
    with database.read() as tx:
        assert compare_metadata(MigrationContext.configure(tx), metadata) == []
    assert schema.revision(database) == schema.known_revisions()[-1]


def test_the_numbers_and_the_metrics_of_older_counters_are_kept(tmp_path):
    stored = {"journal": 9, "applied": 8, "event": 7, "dossier": 6, "halted": 1, "trade_number 2027-01-12": 5}
    metrics = {"metric|messages|tradeweb|in|8": 4, "metric|exchanges|completed": 3}
    database = Database(f"sqlite:///{tmp_path}/gateway.db")
    schema.upgrade(database, "0017")
    with database.write() as tx:
        counters.add(tx, stored | metrics)
    schema.upgrade(database)
    with database.read() as tx:
        assert (journal.head(tx), state.applied(tx), state.last_event(tx), state.totals(tx)) == (9, 8, 7, metrics)
        assert state.read(tx, "booking").numbers["trade_group"] == 6
        assert dict(tx.execute(text("SELECT * FROM counters")).all()) == {"halted": 1, "trade_number 2027-01-12": 5}
    database.close()


@pytest.mark.parametrize("compressed", [False, True])
def test_an_older_trade_group_keeps_its_fields_under_their_new_names(tmp_path, compressed):
    body = '{"closed":["B1"],"held":{"X1":"digest"},"fillers":{"37=0@":3},"set_aside":[4]}'
    database = Database(f"sqlite:///{tmp_path}/gateway.db")
    schema.upgrade(database, "0017")
    with database.write() as tx:
        stored = CompressedText().process_bind_param(body, tx.dialect) if compressed else body
        tx.execute(text("INSERT INTO dossiers (id, body, held) VALUES (1, :body, true)"), {"body": stored})
    schema.upgrade(database)
    with database.read() as tx:
        found = trade_groups.load(tx, trade_groups.awaiting_rebook(tx))
    database.close()
    fields = {"awaiting_rebook": {"X1": "digest"}, "placeholder_ids": {"37=0@": 3}, "over_limit": [4]}
    assert found == {1: TradeGroup(closed=["B1"], **fields)}


def test_upgrading_again_keeps_the_data(any_desk):
    exchange = any_desk.submit()
    schema.upgrade(any_desk.gateway.database)
    assert any_desk.get(exchange) == exchange


def test_a_database_from_a_newer_release_is_left_alone(database):
    with database.write() as tx:
        tx.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    for attempt in (schema.upgrade, lambda opened: schema.ensure_current(opened, create=True)):
        with pytest.raises(ConfigurationError, match="newer"):
            attempt(database)


def test_a_command_that_only_reads_never_creates_a_database(tmp_path):
    with pytest.raises(ConfigurationError, match="no database"):
        schema.ensure_current(Database(f"sqlite:///{tmp_path}/none.db"), create=False)
    assert list(tmp_path.iterdir()) == []


def test_a_file_that_is_not_a_database_is_named(tmp_path):
    (tmp_path / "notes.db").write_text("not a database, " * 100)
    with pytest.raises(ConfigurationError, match=r"notes\.db"):
        schema.ensure_current(Database(f"sqlite:///{tmp_path}/notes.db"), create=True)


@pytest.mark.parametrize("url", ["nonsense", "mysql://user:secret@host/db"])
def test_a_url_that_cannot_work_is_explained_without_quoting_it(url):
    with pytest.raises(ConfigurationError, match="database_url must be") as refusal:
        Database(url)
    assert "secret" not in str(refusal.value)


def test_an_empty_database_never_takes_the_place_of_one_that_has_gone(tmp_path):
    (tmp_path / "gateway.db.session.lock").touch()
    with pytest.raises(ConfigurationError, match="has gone"):
        schema.ensure_current(Database(f"sqlite:///{tmp_path}/gateway.db"), create=True)
    assert not (tmp_path / "gateway.db").exists()

import os
from datetime import UTC, datetime, timedelta

import pytest
import trustme

from gateway.bootstrap import assemble, assemble_checked
from gateway.cli.main import config_first
from gateway.errors import ConfigurationError
from gateway.service.gateway import Gateway
from gateway.service.operations.preflight import review_settings
from gateway.settings import Settings, load_settings
from gateway.store.database import Database
from gateway.tradeweb.profile import load_profile, read_entries


def written(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "file.toml").write_text(text, encoding)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_environment_overrides_the_file_which_overrides_the_defaults(tmp_path, monkeypatch, encoding):
    monkeypatch.setenv("GATEWAY_CONFIG", str(written(tmp_path, '[fix]\r\nhost = "file"\r\nport = 1', encoding)))
    monkeypatch.setenv("GATEWAY_FIX__PORT", "2")
    fix = load_settings().fix
    assert (fix.host, fix.port, fix.heartbeat_seconds) == ("file", 2, 30)
    assert Settings.only().fix.port == 9878


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[fix]\nprot = 1", "fix.prot: no such setting"),
        ("colour = 1", "colour: no such setting"),
        ('_env_file = "x"', "_env_file: no such setting"),
        ("[http]\nport = 70000", "http.port"),
        ("[fix", "cannot read"),
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, text, message):
    with pytest.raises(ConfigurationError, match=message):
        load_settings(written(tmp_path, text))


def test_a_misspelt_secret_is_not_quoted_in_the_error(monkeypatch):
    monkeypatch.setitem(os.environ, "GATEWAY_FIX__PASWORD", "hunter2")
    with pytest.raises(ConfigurationError, match=r"fix\.pasword") as refusal:
        load_settings()
    assert "hunter2" not in str(refusal.value)


def test_the_database_password_comes_from_a_file_and_is_never_shown(tmp_path):
    url = "postgresql+psycopg://gateway@127.0.0.1/gateway"
    database = Database(
        Settings.only(database_url=url, database_password_file=written(tmp_path, "p@ss w&rd\n")).database
    )
    assert (database.url.query["password"], str(database)) == ("p@ss w&rd", url)


def test_config_may_stand_after_the_command():
    assert config_first(["db", "upgrade", "--config", "x.toml"]) == ["--config", "x.toml", "db", "upgrade"]


def test_a_changed_profile_value_is_assumed_until_it_is_confirmed(tmp_path):
    path = written(tmp_path, '[order_link_tag]\nvalue = 9000\n[symbol]\nstatus = "confirmed"')
    entries = {entry.name: (entry.value, entry.status) for entry in read_entries(path)}
    assert [entries[name] for name in ("order_link_tag", "symbol", "instruction_tag")] == [
        (9000, "assumed"),
        ("[N/A]", "confirmed"),
        (22632, "stated"),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[flag]\nvalue = 1", "no entry named flag"),
        ('symbol = "X"', "as a table"),
        ('[symbol]\nstatus = "stated"', "assumed or confirmed"),
        ('[symbol]\nvalue = "A\\u000144=1"', "symbol"),
        ("[stp_quantity_unit]\nvalue = 3", "power of ten"),
    ],
)
def test_a_mistake_in_the_profile_is_named(tmp_path, text, message):
    with pytest.raises(ConfigurationError, match=message):
        load_profile(written(tmp_path, text))


@pytest.fixture
def confirmed(tmp_path):
    text = "".join(f'[{entry.name}]\nstatus = "confirmed"\n' for entry in read_entries(None))
    return {"environment": "production", "data_dir": tmp_path / "data", "venue": {"profile": written(tmp_path, text)}}


def findings(now=datetime(2026, 6, 1, tzinfo=UTC), **settings):
    gateway = assemble(Settings.only(**settings))
    found = review_settings(Gateway(gateway.settings, gateway.database, gateway.profile, lambda: now))
    return {finding.subject: finding.verdict for finding in found if finding.verdict != "ok"}


def test_production_refuses_assumed_venue_values_and_creates_nothing(tmp_path):
    with pytest.raises(ConfigurationError, match=r"confirmed: exchange_flag, instruction_value"):
        assemble_checked(Settings.only(environment="production", data_dir=tmp_path / "data"))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("fix", "verdict"),
    [
        ({}, None),
        ({"host": "fix.example.com"}, "fail"),
        ({"backup_hosts": ["192.0.2.1:9878"]}, "fail"),
        ({"host": "fix.example.com", "allow_plain_tcp": True}, "warn"),
        ({"host": "fix.example.com", "tls": {"enabled": True}}, None),
        ({"tls": {"server_name": "fix.example.com"}}, "fail"),
    ],
)
def test_production_refuses_plain_tcp_to_a_remote_host_unless_allowed(confirmed, fix, verdict):
    assert findings(**confirmed, fix=fix).get("FIX transport") == verdict


@pytest.mark.parametrize(
    ("http", "verdict"), [({}, None), ({"host": "192.0.2.1"}, "fail"), ({"host": "::", "behind_tls_proxy": True}, None)]
)
def test_production_refuses_plain_http_beyond_loopback_unless_a_proxy_ends_tls(confirmed, http, verdict):
    assert findings(**confirmed, http=http).get("API") == verdict


def test_production_warns_once_the_offer_is_reported_closed(confirmed):
    last_evening = datetime(2026, 12, 19, 4, tzinfo=UTC)
    assert findings(last_evening, **confirmed) == {}
    assert findings(last_evening + timedelta(hours=2), **confirmed) == {"exchange offer": "warn"}


def test_an_old_release_warns_and_a_directory_with_spaces_is_refused():
    assert findings(stp={"release": 45, "directory": "Rel 45"}) == {"STP release": "warn", "STP directory": "fail"}
    assert findings(data_dir="My Data") == {"STP directory": "warn"}


@pytest.mark.parametrize(("days", "verdict"), [(90, None), (10, "warn"), (-1, "fail"), (20_000, None)])
def test_a_certificate_near_or_past_its_end_is_flagged(tmp_path, days, verdict):
    now = datetime(2026, 6, 1, tzinfo=UTC)
    issued = trustme.CA().issue_cert("localhost", not_before=now - timedelta(9), not_after=now + timedelta(days))
    issued.private_key_and_cert_chain_pem.write_to_path(tmp_path / "api.pem")
    assert findings(now, http={"certificate": tmp_path / "api.pem"}).get("API certificate") == verdict


def test_with_exchanges_off_production_asks_only_for_what_orders_need(tmp_path):
    needed = "trader_party security_type symbol accepted acknowledge_allocation_reports extra_tags extra_parties"
    needed += " stp_outright_trade_type stp_quantity_unit stp_column_tags"
    profile = written(tmp_path, "".join(f'[{name}]\nstatus = "confirmed"\n' for name in needed.split()))
    settings = {"environment": "production", "data_dir": tmp_path / "data", "venue": {"profile": profile}}
    verdicts = [findings(**settings, exchanges={"enabled": on})["venue profile"] for on in (True, False)]
    assert verdicts == ["fail", "warn"]

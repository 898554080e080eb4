import json
import socket
import ssl
import subprocess
import sys

import httpx
import pytest
import trustme
from typer.testing import CliRunner

from gateway.cli.main import COMMANDS, app
from gateway.cli.sandbox import Sandbox, free_port
from tests.support.venue import begin


@pytest.fixture
def run(desk, tmp_path):
    def invoke(*arguments, **settings):
        environment = {f"GATEWAY_{name}": str(value) for name, value in {"DATA_DIR": tmp_path, **settings}.items()}
        return CliRunner().invoke(app, arguments, env=environment, catch_exceptions=False)

    return invoke


def test_every_command_has_its_help_and_a_misspelt_one_gets_a_hint():
    for name in COMMANDS:
        assert f"Usage: gw {name} " in CliRunner().invoke(app, [name, "--help"], prog_name="gw").stdout
    assert "'serve'" in CliRunner().invoke(app, ["serv"]).output


def test_a_command_loads_no_other():
    code = "import sys; from gateway.cli.main import app; app(['halt', '--help'], standalone_mode=False); "
    code += "print(*sorted(name for name in sys.modules if name.startswith('gateway.cli.')))"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()[-1]
    assert loaded == "gateway.cli.common gateway.cli.main gateway.cli.sessions"


def test_the_help_lists_every_command_and_loads_none():
    code = "import sys; from gateway.cli.main import app; app(['--help'], standalone_mode=False); "
    code += "print(*sorted(name for name in sys.modules if name.startswith('gateway.cli.')))"
    *shown, loaded = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    assert [name for name in COMMANDS if f" {name}  " not in "".join(shown)] == []
    assert loaded == "gateway.cli.main"


def test_serve_leaves_rich_unloaded_until_it_is_needed():
    code = "import sys; from gateway.cli.main import _Commands; _Commands()['serve']; "
    code += "print('structlog' in sys.modules, 'rich' in sys.modules); import rich.console"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["True", "False"]


def test_a_new_token_is_printed_alone_and_works_until_it_is_revoked(desk, run):
    [token] = run("token", "create", "oms", "--role", "trader").stdout.splitlines()
    headers = {"Authorization": f"Bearer {token}"}
    assert desk.http.get("/v1/exchanges", headers=headers).status_code == 200
    listing = run("token", "list").stdout
    assert "oms" in listing
    assert token not in listing
    run("token", "revoke", "oms")
    assert desk.http.get("/v1/exchanges", headers=headers).status_code == 401


def test_status_shows_what_is_stuck(desk, run):
    _, sell, _ = begin(desk, "OUTRIGHT")
    desk.receive(sell.accepted({7024: None}))
    desk.submit("QUEUED")
    run("halt", "--reason", "a drill")
    run("session", "logout")
    run("session", "set-numbers", "--next-in", "5", "--next-out", "8", "--reason", "a drill")
    shown = run("status").stdout
    for part in (
        "logged out by an operator",
        "in 5, out 8",
        "YES",
        "1 messages",
        "1 queued, 1 broken",
        "1 traded_outright",
    ):
        assert part in shown
    assert json.loads(run("status", "--json").stdout)["halted"] is True
    assert desk.items("/v1/actions")[-1]["actor"].endswith("(command line)")


def test_a_break_is_listed_and_resolved_from_the_command_line(desk, run):
    desk.receive(("8", "150=F|39=2|58=\x1b[2J|"), ("8", "17=2|"))
    assert "unreadable_message" in run("breaks", "list").stdout
    run("breaks", "resolve", "B1", "B2", "--reason", "Not ours.")
    assert [found["reason"] for found in desk.items("/v1/breaks?status=resolved")] == ["Not ours."] * 2


def verdicts(result):
    return {(line[:5].strip(), line[5:28].strip()) for line in result.stdout.splitlines() if not line.startswith("ok")}


def test_doctor_passes_when_all_is_well_and_sends_the_venue_nothing(run):
    with socket.create_server(("127.0.0.1", 0)) as venue:
        result = run("doctor", FIX__PORT=venue.getsockname()[1])
        with venue.accept()[0] as connection:
            assert connection.recv(100) == b""
    assert (result.exit_code, [verdict for verdict in verdicts(result) if verdict[0] == "fail"]) == (0, [])


def test_doctor_names_every_fault_at_once(run, tmp_path):
    (tmp_path / "file").touch()
    faulty = {"DATABASE_URL": f"sqlite:///{tmp_path}/none.db", "STP__DIRECTORY": tmp_path / "file/stp"}
    result = run("doctor", FIX__PORT=free_port(), FIX__PASSWORD_FILE=tmp_path / "absent", **faulty)
    assert result.exit_code == 1
    assert verdicts(result) >= {("fail", name) for name in ("database", "STP directory", "venue", "FIX password")}


def test_doctor_tries_the_cme_feed_when_it_is_configured(run):
    with socket.create_server(("127.0.0.1", 0)) as venue:
        result = run("doctor", FIX__PORT=venue.getsockname()[1], CME__PORT=free_port(), CME__PARTY_ID="FIRM")
    assert [subject for verdict, subject in verdicts(result) if verdict == "fail"] == ["CME feed"]


def test_the_api_speaks_https_when_given_a_certificate(tmp_path):
    authority, trust = trustme.CA(), ssl.create_default_context()
    authority.configure_trust(trust)
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(tmp_path / "api.pem")
    gateway = Sandbox(tmp_path / "data", free_port(), {"HTTP__CERTIFICATE": tmp_path / "api.pem"})
    gateway.http.close()
    secure = gateway.url.replace("http:", "https:")
    gateway.http = httpx.Client(
        base_url=secure, headers=gateway.http.headers, verify=trust, trust_env=False, timeout=60
    )
    with gateway:
        assert gateway.items("/v1/exchanges") == []
        with pytest.raises(httpx.TransportError):
            httpx.get(f"{gateway.url}/healthz", trust_env=False)

"""TLS, credentials and backup hosts."""

import socket
import ssl
import subprocess
import sys
from datetime import UTC, datetime

import pytest
import trustme

from benchmarks.counterparty import Counterparty, until
from gateway.session.transport import probe
from gateway.settings import FixSettings
from gateway.store import leader
from tests.session.rig import ROOT, report

PASSWORD = "c0rrect-h0rse"


@pytest.fixture
def authority(tmp_path):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    return authority


@pytest.fixture
def context(authority):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1", "fix.example.com").configure_cert(context)
    return context


@pytest.fixture
def secure(rig, context):
    with Counterparty(tls=context) as rig.venue:
        rig.settings |= {"port": rig.venue.port, "tls": {"enabled": True, "ca_file": rig.directory / "ca.pem"}}
        yield rig.venue


def test_tls_carries_orders_and_reports(rig, secure):
    secure.on_message = lambda _: secure.write(b"".join([secure.number("8", report(n)) for n in range(500)]))
    rig.start()
    rig.queue("A")
    until(lambda: len(rig.reports()) == 500)


def test_a_certificate_for_another_name_is_refused(rig, secure):
    rig.settings["tls"]["server_name"] = "other.example.com"
    rig.launch()
    rig.error("mismatch")
    assert secure.wire == []


def test_a_certificate_from_an_untrusted_authority_is_refused(rig, secure):
    trustme.CA().cert_pem.write_to_path(rig.directory / "ca.pem")
    rig.launch()
    rig.error("is refused")
    assert secure.wire == []


def test_a_client_certificate_is_presented_when_configured(rig, secure, context, authority):
    context.verify_mode = ssl.CERT_REQUIRED
    authority.configure_trust(context)
    rig.launch()
    until(lambda: secure.connections > 1)
    rig.host.stop()
    assert secure.wire == []
    authority.issue_cert("client.example.com").private_key_and_cert_chain_pem.write_to_path(rig.directory / "us.pem")
    rig.settings["tls"]["certificate"] = rig.directory / "us.pem"
    rig.start()


def test_a_probe_reports_each_address_without_a_logon(rig, secure, venue):
    venue.accepting = False
    good, bad = probe(FixSettings(**rig.settings, backup_hosts=[f"127.0.0.1:{venue.port}"]))
    assert good.problem is None and good.certificate_expires > datetime.now(UTC)
    assert "cannot connect" in bad.problem and secure.wire == []


def test_the_password_reaches_the_venue_and_nothing_else(rig, venue, tmp_path_factory):
    file = tmp_path_factory.mktemp("secret") / "password"
    file.write_text(PASSWORD + "\n")
    venue.refusal = f"wrong password {PASSWORD}"
    rig.launch(username="desk", password_file=file)
    rig.error("wrong password ********")
    venue.refusal = None
    rig.logged_on()
    venue.send("BE", f"923=1|924=1|553=desk|554={PASSWORD}|")
    venue.send("8", report("A", f"58=you said|{PASSWORD}|"))
    venue.settle()
    assert (venue.seen("A")[0][553], venue.seen("A")[0][554]) == ("desk", PASSWORD)
    assert b"554=********" in rig.entries("out", "A")[0].raw
    files = [rig.host.log, *(path for path in rig.directory.rglob("*") if path.is_file())]
    # By another process: closing a file of SQLite's would drop this one's locks on it.
    assert subprocess.run(["grep", "-l", PASSWORD, *files]).returncode == 1


def test_a_new_password_is_offered_once_and_reaches_nothing_else(rig, venue, tmp_path_factory):
    new, file = PASSWORD + "-next", tmp_path_factory.mktemp("secret") / "new"
    file.write_text(new + "\n")
    venue.refusal = f"{new} is too plain"
    rig.launch(password=PASSWORD, new_password_file=file)
    rig.error("******** is too plain")
    venue.expect("A", 3)
    # After a restart the venue may have either, so both are tried.
    assert [(m[554], m[925]) for m in venue.seen("A")[:3]] == [(PASSWORD, new), (new, None), (PASSWORD, new)]
    venue.refusal = None
    rig.logged_on()
    venue.send("5", "")
    rig.logged_on(2)
    assert (venue.seen("A")[-1][554], venue.seen("A")[-1][925]) == (new, None)
    assert b"925=********" in rig.entries("out", "A")[0].raw
    files = [rig.host.log, *(path for path in rig.directory.rglob("*") if path.is_file())]
    assert subprocess.run(["grep", "-l", "-e", PASSWORD, "-e", "-next", *files]).returncode == 1


def test_a_missing_password_file_is_reported_without_connecting(rig, venue):
    rig.launch(password_file=rig.directory / "absent")
    rig.error("cannot read password_file")
    assert venue.connections == 0


def test_a_leader_that_cannot_connect_gives_way_to_a_standby(rig, venue):
    rig.launch(password_file=(password := rig.directory / "password"))
    rig.error("cannot read password_file")
    standby = leader.Leadership(rig.database, "session", "second")
    until(standby.acquire, "the lead to be free", 15)
    password.write_text(PASSWORD)
    until(lambda: "standing by" in rig.host.log.read_text(), "the old leader to stand by")
    assert venue.connections == 0
    standby.release()
    rig.logged_on()


@pytest.mark.parametrize("failure", ["closes", "refuses the Logon", "never answers"])
def test_a_backup_host_is_tried_when_the_first(rig, venue, failure):
    with Counterparty() as first:
        first.accepting, first.refusal, first.mute = failure != "closes", "standby site", failure == "never answers"
        rig.start(port=first.port, backup_hosts=[f"127.0.0.1:{venue.port}"], heartbeat_seconds=1)
        assert first.connections == 1 and rig.status().address == f"127.0.0.1:{venue.port}"


def test_a_handshake_that_hangs_does_not_hold_up_the_lease_or_a_stop(rig):
    def heartbeat():
        with rig.database.read() as tx:
            return leader.current(tx)["session"].heartbeat_at

    with socket.create_server(("127.0.0.1", 0)) as listener:
        rig.launch(port=listener.getsockname()[1], tls={"enabled": True})
        with listener.accept()[0]:
            before = heartbeat()
            until(lambda: heartbeat() > before, seconds=4)
            rig.host.stop()
    assert rig.status().last_error is None


def test_the_loopback_socket_admits_only_this_process():
    code = """
import socket, subprocess, sys
from gateway.session.engine import _is_ours
with socket.create_server(("127.0.0.1", 0)) as listener:
    address = listener.getsockname()
    subprocess.run([sys.executable, "-c", f"import socket; socket.create_connection({address})"])
    with socket.create_connection(address):
        print([_is_ours(listener.accept()[1], address) for _ in range(2)])
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT) == b"[False, True]\n"

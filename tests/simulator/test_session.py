import ssl
import subprocess

import pytest

from simulator.options import Options
from simulator.server import running
from tests.simulator.client import GOLD, NOW, order, order_list

RESENT = f"43=Y|122={NOW}|"


def test_a_silent_client_gets_a_heartbeat_then_a_test_request_then_a_logout(start, connect):
    client = connect(start(log_on=False))
    client.log_on(heartbeat=1)
    types = [message[35] for message in iter(client.read, None)]
    assert (types[:2], types[-1]) == (["0", "1"], "5")


def test_a_logout_is_answered_and_the_numbers_carry_on(start, connect):
    simulator, client = start()
    client.send("5")
    assert (client.read()[35], client.read()) == ("5", None)
    assert connect(simulator, next_out=3).log_on().pick(35, 34) == ("A", "3")


def test_a_second_connection_and_a_stranger_are_closed_without_a_word(start, connect):
    simulator, client = start()
    assert connect(simulator, next_out=2).log_on() is None
    assert client.sync() == []
    simulator.venue.disconnect()
    assert connect(simulator, sender="OTHER").log_on() is None


def test_a_wrong_password_is_refused_and_no_password_is_kept(start, connect):
    simulator = start(log_on=False, username="desk", password="secret")
    assert connect(simulator).log_on("553=desk|554=guess|")[35] == "5"
    assert connect(simulator).log_on("553=desk|554=secret|")[35] == "A"
    assert "secret" not in str(simulator.venue.messages())


def test_messages_beyond_a_gap_wait_for_the_resend(start):
    _, client = start()
    client.send("D", order("LATE"), seq=4)
    assert client.read().pick(35, 7, 16) == ("2", "2", "0")
    client.send("4", f"{RESENT}123=Y|36=3|", seq=2)
    client.send("D", RESENT + order("FIRST"), seq=3)
    client.send("D", RESENT + order("LATE"), seq=4)
    client.next_out = 5
    assert [report.pick(11, 150) for report in client.sync()] == [("FIRST", "0"), ("LATE", "0")]


def test_a_garbled_message_is_ignored_and_asked_for_again(start):
    _, client = start()
    client.socket.sendall(client.encode("D", order("A")).replace(b"11=A", b"11=B"))
    client.send("0")
    assert client.read().pick(35, 7) == ("2", "2")


def test_a_number_that_is_too_low_ends_the_session(start):
    _, client = start()
    client.send("0", seq=1)
    assert "too low, expecting 2" in client.read()[58]
    assert client.read() is None


def test_reports_made_while_disconnected_come_by_resend_among_gap_fills(start, connect):
    simulator, _ = start()
    simulator.venue.disconnect()
    simulator.viewer.book_trade("buy", GOLD, 1000)
    client = connect(simulator, next_out=2)
    assert client.log_on()[34] == "3"
    resent = client.ask("2", "7=1|16=0|")
    assert [m.pick(35, 34, 43, 36) for m in resent] == [
        ("4", "1", "Y", "2"),
        ("8", "2", "Y", None),
        ("4", "3", "Y", "4"),
    ]


def test_a_reset_by_the_client_keeps_the_reports_that_it_never_had(start, connect):
    simulator, _ = start()
    simulator.venue.disconnect()
    simulator.viewer.book_trade("buy", GOLD, 1000)
    client = connect(simulator)
    assert client.log_on("141=Y|").pick(34, 141) == ("1", "Y")
    assert [message.pick(35, 34, 97) for message in client.sync()] == [("8", "2", "Y")]


def test_an_order_in_flight_during_a_reset_by_the_venue_still_counts(start):
    simulator, client = start()
    simulator.venue.reset_sequence()
    client.send("D", order("IN-FLIGHT"))
    assert client.read().pick(35, 34, 141) == ("A", "1", "Y")
    client.next_out = 1
    assert [report.pick(34, 11) for report in client.ask("A", "98=0|108=30|141=Y|")] == [("2", "IN-FLIGHT")]


@pytest.mark.parametrize(
    ("msg_type", "body", "tag", "reason"),
    [
        ("D", order("A", side="Z"), "54", "5"),
        ("D", order("A", kind=""), "40", "1"),
        ("D", order("A", kind="40=2|"), "44", "1"),
        ("D", order("A") + "9999=1|", "9999", "0"),
        ("D", order("A").replace("20270115", "20271345"), "64", "6"),
        ("D", order("A", accounts="78=2|79=A|80=1|"), "78", "16"),
        ("D", order("A", accounts="78=1|79=A|80=lots|"), "80", "6"),
        ("D", order("A") + "58=one|two|", None, "0"),
        ("E", order_list("L", {"cl_ord_id": "A", "side": "Z"}), "54", "5"),
        ("E", order_list("L", {"cl_ord_id": "A", "place": ""}), "67", "1"),
        ("ZZ", "", None, "11"),
    ],
    ids=lambda value: value if value and len(value) < 5 else "",
)
def test_an_invalid_message_is_rejected_naming_the_tag(start, msg_type, body, tag, reason):
    simulator, client = start()
    [reject] = client.ask(msg_type, body)
    assert reject.pick(35, 45, 371, 373) == ("3", "2", tag, reason)
    assert simulator.viewer.items() == []


def test_latin_1_text_is_taken_and_an_unsupported_type_gets_a_business_reject(start):
    _, client = start()
    assert client.ask("D", order("A") + "58=café|")[0][150] == "0"
    assert client.ask("AF", "584=1|585=7|")[0].pick(35, 372, 380) == ("j", "AF", "3")


def test_the_book_and_the_numbers_survive_a_restart(start, connect, tmp_path):
    with running(Options(state_dir=tmp_path, automatic=False, control_port=None)) as first:
        client = connect(first)
        client.log_on()
        client.ask("D", order("S", link="K"))
        with pytest.raises(ValueError, match="cannot use the state"):
            start(state_dir=tmp_path)
    client = connect(start(log_on=False, state_dir=tmp_path, automatic=True), next_out=4)
    assert client.log_on()[34] == "5"
    assert client.ask("2", "7=2|16=2|")[0].pick(11, 43) == ("S", "Y")
    assert client.ask("D", order("S"))[0][103] == "6"
    client.send("D", order("B", "1", link="K"))
    assert [report.pick(11, 150) for report in client.take(2)] == [("S", "7"), ("B", "7")]


def test_tls_can_demand_a_client_certificate(start, connect, tmp_path):
    certificate, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    command = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    subprocess.run([*command.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    simulator = start(log_on=False, tls_certificate=certificate, tls_key=key, tls_client_ca=certificate)
    context = ssl.create_default_context(cafile=certificate)
    try:
        answer = connect(simulator, tls=context).log_on()
    except OSError:
        answer = None
    assert answer is None
    context.load_cert_chain(certificate, key)
    assert connect(simulator, tls=context).log_on()[35] == "A"

import json
import re
import signal
import subprocess
import sys
from datetime import date, timedelta

import httpx
import pytest
import typer
from typer.testing import CliRunner

from gateway.cli.simulate import simulate, viewer_app
from simulator.book import today
from tests.simulator.client import GOLD, order


def test_the_control_api_plays_the_trader_and_says_what_is_wrong(start):
    simulator, client = start(control_port=0)
    client.ask("D", order("OMS/1"))
    with httpx.Client(base_url=simulator.control_url, trust_env=False) as http:
        assert http.post("/items/OMS/1/release", json={}).json()["state"] == "on_terms"
        assert http.post("/items/OMS/1/release", json={}).status_code == 409
        assert http.post("/items/NONE/release", json={}).status_code == 404
        assert "add up to 1.5" in http.post("/items/OMS/allocate", json={"accounts": {"A": 1.5}}).json()["detail"]
        assert "fase" in http.post("/items/OMS/amend", json={"fase": 1}).json()["detail"]
        assert http.post("/faults", json={"rates": {"flood": 1}}).status_code == 422
        http.post("/items/OMS/allocate", json={"accounts": {"A": "1000000"}})
        [share] = http.get("/book").json()["exchanges"][0]["allocations"]
        paid = {"exchange_id": "7000001", "float_compensation": "312.50"}
        assert share == {"account": "A", "face": "1000000", **paid, "trade_date": str(today())}
        assert [message["msg_type"] for message in http.get("/messages?limit=3").json()["items"]] == ["A", "A", "D"]


def test_each_days_stp_file_numbers_its_trades_afresh(start):
    simulator, _ = start(control_port=0)
    for days in (30, 31):
        simulator.venue.set_trade_date(today() + timedelta(days))
        simulator.viewer.book_trade("buy", GOLD, 1000)
    files = httpx.get(f"{simulator.control_url}/stp", trust_env=False).json()
    assert [text.split(",")[3] for text in files.values() if text] == ["501", "501"]


def test_the_trade_date_moves_for_new_trades_only(start):
    simulator, client = start()
    old, day = simulator.viewer.book_trade("buy", GOLD, 1000), today() + timedelta(30)
    simulator.venue.set_trade_date(day)
    simulator.viewer.book_trade("buy", GOLD, 1000)
    simulator.viewer.bust(old["id"])
    first, second, bust = client.take(3)
    assert bust[75] == first[75] < second[75] == f"{day:%Y%m%d}" <= bust[60]
    assert simulator.venue.status()["states"] == {"completed": 1, "busted": 1}
    with pytest.raises(ValueError, match="a year at most"):
        simulator.venue.set_trade_date(date.max)


def test_the_control_api_refuses_what_a_web_page_could_send(start):
    simulator, _ = start(control_port=0)
    with httpx.Client(base_url=simulator.control_url, trust_env=False) as http:
        assert http.post("/session/disconnect", content="{}", headers={"Content-Type": "text/plain"}).status_code == 415
        assert http.post("/session/disconnect", json={}, headers={"Host": "example.com"}).status_code == 400
    assert simulator.venue.status()["session"]["logged_on"]


def test_the_viewer_commands_drive_a_running_simulator(start):
    simulator = start(log_on=False, control_port=0)

    def viewer(line):
        return CliRunner().invoke(viewer_app, ["--control-port", str(simulator.control_port), *line.split()])

    assert "on_terms" in viewer(f"exchange {GOLD} 1000").output
    assert json.loads(viewer("mode --automatic --allocate away").output)["mode"]["allocate"] == "away"
    assert "completed" in viewer(f"trade buy {GOLD} 500 --account A=500").output
    assert "busted" in viewer("bust ITEM1").output
    assert len(json.loads(viewer("--json list").output)["items"]) == 2
    refused = viewer("release ITEM1")
    assert (refused.exit_code, refused.output) == (1, "Error: cannot release ITEM1: it is busted\n")


@pytest.mark.parametrize(
    "arguments",
    ["--fault flood=1", "--fault drop=2", "--profile absent.toml", "--tls-key k.pem", "--behaviour fills=0"],
)
def test_simulate_explains_a_bad_option(arguments):
    app = typer.Typer()
    app.command()(simulate)
    result = CliRunner().invoke(app, f"--port 0 --control-port 0 {arguments}")
    assert (result.exit_code, result.output[:7]) == (1, "Error: ")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_simulate_prints_its_ports_and_stops_cleanly(number):
    program = "import typer; from gateway.cli.simulate import simulate; typer.run(simulate)"
    command = [sys.executable, "-c", program, "--port", "0", "--control-port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        line = process.stdout.readline()
        process.send_signal(number)
    assert re.fullmatch(r"Simulator ready: FIX on 127.0.0.1:\d+, control on http://127.0.0.1:\d+\n", line)
    assert process.returncode == 0


def test_a_message_of_ones_own_is_sent_unless_it_would_spoil_the_line(start):
    simulator, _ = start(control_port=0)
    with httpx.Client(base_url=simulator.control_url, trust_env=False) as http:
        assert http.post("/session/send", json={"msg_type": "j", "fields": [[58, ""]]}).status_code == 422
        http.post("/session/send", json={"msg_type": "j", "fields": [[372, "D"], [380, "0"]]})
        assert http.post("/faults/mismatch", json={}).json()["faults"]["pending"] == {"mismatch": 1}
    assert "|372=D|380=0|" in simulator.venue.messages()[-1]["raw"]

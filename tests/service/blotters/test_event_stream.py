import os
import subprocess
import sys
from itertools import islice

import pytest

from examples import oms_client
from gateway.cli.sandbox import Sandbox
from simulator.options import Options
from simulator.server import running
from tests.support.desk import order

SETTLES = "2099-01-15"


@pytest.fixture(scope="module")
def venue():
    with running(Options()) as simulator:
        yield simulator


@pytest.fixture(scope="module")
def gateway(venue, tmp_path_factory):
    with Sandbox(tmp_path_factory.mktemp("events"), venue.port) as sandbox:
        yield sandbox


def test_the_example_client_books_an_exchange(gateway, request):
    script = request.config.rootpath / "examples/oms_client.py"
    environment = os.environ | {"URL": gateway.url, "TOKEN": gateway.token, "NO_PROXY": "127.0.0.1"}
    done = subprocess.run(
        [sys.executable, script, "EXAMPLE", SETTLES], env=environment, capture_output=True, text=True, check=False
    )
    [share] = gateway.items("/v1/exchanges", reference="EXAMPLE")[0]["allocations"]
    assert done.stdout == f"Booked GROWTH: 1000000 face, Exchange ID {share['exchange_id']}, float 312.50\n", (
        done.stderr
    )


def test_the_example_client_without_arguments_prints_the_feeds_bookings(gateway, request):
    gateway.post("/v1/exchanges", order("FOLLOWED", settlement_date=SETTLES))
    first = next(event for event in oms_client.events(gateway.http) if event["booking"])
    command = [sys.executable, request.config.rootpath / "examples/oms_client.py"]
    environment = os.environ | {"URL": gateway.url, "TOKEN": gateway.token, "NO_PROXY": "127.0.0.1"}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as client:
        try:
            line = client.stdout.readline()
        finally:
            client.kill()
    assert line.startswith(f"book {first['subject']}; sell 1000000 of 3128MJ3P3 at ")


def test_a_stream_resumes_after_its_last_event_through_a_crash_and_a_bust_reverses_the_booking(gateway, venue):
    stream, book, seen = oms_client.events(gateway.http), {}, []

    def follow(until_booked):
        while (ours in book) != until_booked:
            seen.append(next(stream))
            oms_client.apply(book, seen[-1])

    ours = gateway.post("/v1/exchanges", order("BUSTED", settlement_date=SETTLES))["id"]
    follow(until_booked=True)
    gateway.stop(kill=True)
    venue.viewer.bust(ours)
    gateway.start()
    follow(until_booked=False)
    stream.close()
    assert seen == gateway.items("/v1/events")[: len(seen)]
    assert list(islice(oms_client.events(gateway.http, seen[1]["id"]), 1)) == [seen[2]]


def test_a_stream_ends_when_its_token_is_revoked(gateway):
    token = gateway.command("token", "create", "brief", "--role", "reader").stdout.strip()
    headers = {"Authorization": f"Bearer {token}", "Accept": "text/event-stream"}
    with gateway.http.stream("GET", "/v1/events", headers=headers) as response:
        gateway.post("/v1/tokens/brief/revoke")
        assert response.read().startswith(b"retry: ")


def test_a_cursor_from_the_future_is_refused_instead_of_skipping_events(desk):
    assert "past the last" in desk.call("GET", f"/v1/events?cursor={2**53}", status=422)["detail"]

"""Clients that stall or crowd, and answers that would be too large."""

import asyncio
import socket
import threading
from contextlib import ExitStack, contextmanager, suppress

import httpx
import pytest
import uvicorn
from starlette.applications import Starlette
from starlette.responses import PlainTextResponse, StreamingResponse
from starlette.routing import Route

from gateway.api import limits
from gateway.api.limits import watched_protocol
from gateway.cli.sandbox import until
from gateway.service.blotters import records, timeline
from tests.support.venue import complete


@contextmanager
def serving(stall_seconds, most=10):
    """A real server, with the gateway's guards round a few routes. `/held` answers once the test lets it."""
    release, held = threading.Event(), []

    def hold(request):
        held.append(request)
        release.wait()
        return PlainTextResponse("held")

    async def echo(request):
        return PlainTextResponse(await request.body())

    async def endless():
        while True:
            yield b"x" * 65536
            await asyncio.sleep(0)

    routes = [Route(path, echo, methods=["GET", "POST"]) for path in ("/echo", "/healthz")]
    routes += [Route("/held", hold), Route("/stream", lambda _: StreamingResponse(endless()))]
    routes.append(Route("/v1/halt", lambda _: PlainTextResponse("halted"), methods=["POST"]))
    app = limits.Admission(Starlette(routes=routes), most)
    server = uvicorn.Server(uvicorn.Config(app, http=watched_protocol(stall_seconds, most), log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listener, ExitStack() as clients:
        address = listener.getsockname()
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()

        def connect(data=b""):
            client = clients.enter_context(socket.create_connection(address, 20))
            client.sendall(data)
            return client

        server.connect, server.release, server.held = connect, release, held
        server.http = clients.enter_context(httpx.Client(base_url=f"http://127.0.0.1:{address[1]}", trust_env=False))
        try:
            yield server
        finally:
            release.set()
            clients.close()
            server.should_exit = True
            thread.join()


def test_a_stalled_client_is_dropped_but_one_that_waits_for_us_is_not():
    with serving(0.4) as server:
        waiting = server.connect(b"GET /held HTTP/1.1\r\n\r\n")
        stream = server.connect(b"GET /stream HTTP/1.1\r\n\r\n")
        assert stream.recv(12) == b"HTTP/1.1 200"
        stalled = [b"", b"GET /echo HTTP/1.1\r\nHost", b"POST /echo HTTP/1.1\r\nContent-Length: 9\r\n\r\n{"]
        assert [client.recv(1) for client in list(map(server.connect, stalled))] == [b""] * 3
        until(lambda: len(server.server_state.connections) == 1, "the stream to be dropped", 20)
        server.release.set()
        assert waiting.recv(12) == b"HTTP/1.1 200"


def test_a_slow_body_is_taken_but_slow_headers_are_not():
    with serving(0.6) as server:
        body = server.connect(b"POST /echo HTTP/1.1\r\nContent-Length: 1000\r\n\r\n")
        headers, sent = server.connect(b"GET /echo HTTP/1.1\r\nX: "), 0
        headers.settimeout(0.05)
        with suppress(ConnectionError):
            while sent < 400:
                sent += body.send(b"x")
                headers.send(b"x")
                with suppress(TimeoutError):
                    if not headers.recv(1):
                        break
        body.sendall(b"x" * (1000 - sent))
        assert (sent < 400, body.recv(12)) == (True, b"HTTP/1.1 200")


def test_the_probes_and_the_halt_answer_when_connections_and_threads_run_out(monkeypatch):
    monkeypatch.setattr("gateway.api.limits._CROWDED_SECONDS", 0.5)
    with serving(3600, most=45) as server:
        idle = [server.connect() for _ in range(20)]
        busy = [server.connect(b"GET /held HTTP/1.1\r\n\r\n") for _ in range(45)]
        until(lambda: len(server.server_state.tasks) == 45 and len(server.held) == limits.TURNS, "the requests")
        assert server.http.post("/v1/halt").text == "halted"
        assert server.http.get("/healthz").status_code == 200
        assert server.http.get("/echo").status_code == 503
        assert {client.recv(1) for client in idle} == {b""}
        server.release.set()
        assert {client.recv(12) for client in busy} == {b"HTTP/1.1 200"}


@pytest.mark.parametrize("most", [1, 4000])
def test_pages_of_events_and_timelines_are_cut_by_bytes_and_lose_nothing(desk, monkeypatch, most):
    exchange, _, _ = complete(desk)
    paths = ("/v1/events", f"/v1/exchanges/{exchange['id']}/timeline")
    whole = [desk.call("GET", path)["items"] for path in paths]
    for module in (records, timeline):
        monkeypatch.setattr(module, "PAGE_BYTES", most)
    monkeypatch.setattr(records, "_EVENTS_AT_A_TIME", 2)
    for path, expected in zip(paths, whole, strict=True):
        pages, cursor = [], ""
        while cursor is not None and (answer := desk.http.get(path, params={"cursor": cursor})).json()["items"]:
            pages.append(answer.json()["items"])
            cursor = answer.json()["next_cursor"]
            assert len(pages[-1]) == 1 or len(answer.content) < most + 100
        assert len(pages) > 1
        assert [item for page in pages for item in page] == expected
    assert "too many to show" in timeline.timeline_of(desk.gateway, "exchange", exchange["id"], 0).shown[-1].summary

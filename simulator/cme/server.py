"""Runs the feed on a background thread, on loopback."""

import asyncio
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from threading import Event
from typing import Any, cast

from simulator.acceptor import tls_context
from simulator.cme.feed import Feed, Options
from simulator.server import OnLoop, listen
from simulator.storage import Storage


@contextmanager
def running(options: Options | None = None) -> Iterator[tuple[int, Feed]]:
    """The port, and the feed, whose methods may be called from any thread."""
    started, stopping = Future[tuple[int, Feed]](), Event()

    async def run(options: Options) -> None:
        tls, loop = tls_context(options.tls_certificate, options.tls_key, None), asyncio.get_running_loop()
        with closing(Storage(None)) as storage:
            feed, listener = Feed(options, storage), listen("127.0.0.1", options.port)
            with closing(await loop.create_server(feed.session.accept, sock=listener, ssl=tls)):
                started.set_result((listener.getsockname()[1], cast(Feed, OnLoop(feed, loop, feed.session.flush))))
                while not stopping.is_set():
                    await asyncio.sleep(0.1)
                    feed.session.tick()
                feed.session.log_out()
                feed.session.flush()

    with ThreadPoolExecutor(1, "cme") as pool:
        outcomes: list[Future[Any]] = [pool.submit(asyncio.run, run(options or Options())), started]
        try:
            yield wait(outcomes, return_when=FIRST_COMPLETED).done.pop().result()
        finally:
            stopping.set()

"""Running a simulator: on an event loop of yours with `listening`, or on a background thread with `running`."""

import asyncio
import socket
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import Future
from contextlib import AsyncExitStack, asynccontextmanager, closing, contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import uvicorn

from simulator.acceptor import tls_context
from simulator.control import control_app
from simulator.options import Options
from simulator.storage import Storage
from simulator.venue import Venue
from simulator.viewer import Viewer

T = TypeVar("T")
_TICK_SECONDS = 0.1


@dataclass(frozen=True)
class Simulator:
    port: int
    control_port: int | None
    venue: Venue
    viewer: Viewer

    @property
    def control_url(self) -> str:
        return f"http://127.0.0.1:{self.control_port}"


@asynccontextmanager
async def listening(options: Options) -> AsyncIterator[Simulator]:
    tls = tls_context(options.tls_certificate, options.tls_key, options.tls_client_ca)
    async with AsyncExitStack() as stack:
        venue = Venue(options, stack.enter_context(closing(Storage(options.state_dir))))
        stack.callback(venue.stop)
        server = await asyncio.get_running_loop().create_server(
            venue.session.accept, sock=listen(options.host, options.port), ssl=tls
        )
        stack.callback(server.close)
        stack.callback(asyncio.create_task(_tick(venue)).cancel)
        control_port = None
        if options.control_port is not None:
            control_port = await stack.enter_async_context(_control(venue, options.control_port))
        yield Simulator(server.sockets[0].getsockname()[1], control_port, venue, venue.viewer)


@contextmanager
def running(options: Options | None = None) -> Iterator[Simulator]:
    """The methods of the result's `venue` and `viewer` may be called from any thread, and return once committed."""
    started: Future[tuple[Simulator, asyncio.AbstractEventLoop]] = Future()
    stopping = asyncio.Event()

    async def run() -> None:
        try:
            async with listening(options or Options()) as simulator:
                started.set_result((simulator, asyncio.get_running_loop()))
                await stopping.wait()
        except Exception as error:
            if started.done():
                raise
            started.set_exception(error)

    thread = threading.Thread(target=lambda: asyncio.run(run()), name="simulator", daemon=True)
    thread.start()
    inner, loop = started.result()

    def safe(target: T) -> T:
        return cast(T, OnLoop(target, loop, inner.venue.session.flush))

    try:
        yield Simulator(inner.port, inner.control_port, safe(inner.venue), safe(inner.viewer))
    finally:
        loop.call_soon_threadsafe(stopping.set)
        thread.join()


class OnLoop:
    """Runs an object's methods on the event loop's thread."""

    def __init__(self, target: object, loop: asyncio.AbstractEventLoop, commit: Callable[[], None]) -> None:
        self._target, self._loop, self._commit = target, loop, commit

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method = getattr(self._target, name)

        async def call(*args: Any, **kwargs: Any) -> Any:
            result = method(*args, **kwargs)
            self._commit()
            return result

        return lambda *args, **kwargs: asyncio.run_coroutine_threadsafe(call(*args, **kwargs), self._loop).result()


class _ControlServer(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals belong to whoever runs the simulator."""
        yield


@asynccontextmanager
async def _control(venue: Venue, port: int) -> AsyncIterator[int]:
    listener = listen("127.0.0.1", port)
    config = uvicorn.Config(control_app(venue), lifespan="off", ws="none", log_config=None, access_log=False)
    server = _ControlServer(config)
    serving = asyncio.create_task(server.serve([listener]))
    try:
        yield listener.getsockname()[1]
    finally:
        server.should_exit = True
        await serving
        listener.close()


async def _tick(venue: Venue) -> None:
    while True:
        await asyncio.sleep(_TICK_SECONDS)
        venue.session.tick()


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, OverflowError) as error:
        raise ValueError(f"cannot listen on {host}:{port}: {error}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener

from contextlib import ExitStack, closing

import pytest

from simulator.options import Options
from simulator.server import running
from tests.simulator.client import Client


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def connect(stack):
    return lambda simulator, **options: _closed_later(stack, Client(simulator.port, **options))


@pytest.fixture
def start(stack, connect):
    """Start a simulator, in manual mode unless told otherwise, and log a client on to it."""

    def start(log_on=True, **options):
        simulator = stack.enter_context(running(Options(**{"automatic": False, "control_port": None, **options})))
        if not log_on:
            return simulator
        client = connect(simulator)
        assert client.log_on()[35] == "A"
        return simulator, client

    return start


def _closed_later(stack, client):
    stack.enter_context(closing(client.socket))
    return client

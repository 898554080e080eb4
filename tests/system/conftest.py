from contextlib import ExitStack

import pytest

from gateway.cli.demo import PAIRS
from gateway.cli.sandbox import Sandbox, until
from simulator.options import Options
from simulator.server import running


@pytest.fixture
def stack():
    with ExitStack() as entered:
        yield entered


@pytest.fixture(scope="module")
def simulator():
    with running(Options(mirrors=PAIRS)) as venue:
        yield venue


@pytest.fixture(scope="module")
def shared_gateway(simulator, tmp_path_factory):
    with Sandbox(tmp_path_factory.mktemp("gateway"), simulator.port) as sandbox:
        yield sandbox


@pytest.fixture
def gateway(shared_gateway):
    """One gateway for a whole module, running and logged on however the last test left it."""
    if shared_gateway.process is None:
        shared_gateway.start()
    until(shared_gateway.logged_on, "a Logon")
    return shared_gateway

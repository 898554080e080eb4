from functools import cache

import pytest

from gateway.api.app import create_app


@cache
def _one_app():
    return create_app(None)


def _app_for(gateway):
    """Building the routes takes longer than most of these tests do."""
    app = _one_app()
    app.state.gateway = gateway
    return app


@pytest.fixture
def make_desk(make_desk, monkeypatch):
    """Whatever a test has done, its state must follow from the journal, and the STP files must net to it."""
    monkeypatch.setattr("tests.support.desk.create_app", _app_for)
    desks = []

    def make(*args, **settings):
        assert not desks, "the desks would share one app"
        desks.append(make_desk(*args, **settings))
        return desks[0]

    yield make
    for desk in desks:
        desk.verify()

from contextlib import closing
from types import SimpleNamespace

import pytest

from gateway.store import database


@pytest.mark.parametrize(("held", "pauses"), [(0.001, []), (0.1, [pytest.approx(0.003)])])
def test_a_long_transaction_leaves_the_lock_free_for_whoever_waits(tmp_path, monkeypatch, held, pauses):
    clock, slept = SimpleNamespace(now=1.0), []
    monkeypatch.setattr(database, "time", SimpleNamespace(monotonic=lambda: clock.now, sleep=slept.append))
    (path := tmp_path / "gateway.db").touch()
    with closing(database.Database(f"sqlite:///{path}")) as store:
        for _ in range(2):
            with store.limited_to(frozenset("A")).write(scoped=True):
                clock.now += held
    assert slept == pauses

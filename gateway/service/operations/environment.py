"""A database remembers its environment, so that rehearsals and real trades never share one."""

from gateway.errors import ConfigurationError
from gateway.service.gateway import Gateway
from gateway.store import actions, counters
from gateway.store.blotters import queries
from gateway.store.database import Tx

_COUNTER = "environment"  # 0 until the first start
_CODES = {"test": 1, "production": 2}


def environment_problem(gateway: Gateway, tx: Tx) -> str | None:
    """Return why the settings' environment may not run on this database, if it may not."""
    stored, wanted = counters.value(tx, _COUNTER), gateway.settings.environment
    if (stored, wanted) == (_CODES["production"], "test"):
        return f"{gateway.database} is a production database, but `environment` is test."
    if (stored, wanted) == (_CODES["test"], "production") and queries.has_traded(tx):
        return f"{gateway.database} holds rehearsals from a test environment. Give production a database of its own."
    return None


def claim_environment(gateway: Gateway) -> None:
    """At each start, refuse another environment's database, or else mark it as this one's."""
    with gateway.database.read() as tx:  # a standby need not wait for the write lock
        if counters.value(tx, _COUNTER) == _CODES[gateway.settings.environment]:
            return
    with gateway.database.write() as tx:
        counters.advance(tx, _COUNTER, 0)  # the lock, in case two instances start together
        if problem := environment_problem(gateway, tx):
            raise ConfigurationError(f"cannot start: {problem}")
        counters.put(tx, _COUNTER, _CODES[gateway.settings.environment])


def set_environment(gateway: Gateway, actor: str, reason: str) -> None:
    """Mark the database as the settings' environment, whatever it holds."""
    environment = gateway.settings.environment
    with gateway.database.write() as tx:
        counters.put(tx, _COUNTER, _CODES[environment])
        actions.record(tx, actions.Action(gateway.clock(), actor, "set_environment", environment, reason))

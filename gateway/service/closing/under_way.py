"""Keeps a note in the database while a day is being reconciled or signed off, so that any console page can show it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime, timedelta
from threading import Event, Thread

import msgspec

from gateway.domain.facts import to_json
from gateway.errors import GatewayError, UnavailableError
from gateway.runtime.progress import reported_to
from gateway.service.gateway import Gateway
from gateway.store.trading import outcomes

SECONDS = 1.0  # between notes. Work that is done sooner leaves none.
_SILENCE = timedelta(seconds=30)  # after which the process that did the work is taken to have stopped
_SHOWN = timedelta(hours=1)  # for which a failure is shown


class Work(msgspec.Struct):
    what: str
    by: str
    began: datetime
    heard: datetime
    step: str = ""
    failure: str | None = None


@contextmanager
def under_way(gateway: Gateway, day: date, actor: str, what: str) -> Iterator[None]:
    work, ended = Work(what, actor, gateway.clock(), gateway.clock()), Event()

    def note(body: str | None) -> None:
        with suppress(UnavailableError), gateway.database.write() as tx:
            outcomes.replace(tx, f"close {day}", work.heard, body)

    def keep_noting() -> None:
        noted = False
        while not ended.wait(SECONDS):
            noted, work.heard = True, gateway.clock()
            note(to_json(work))
        if noted or (not work.failure and work_on(gateway, day)):
            note(to_json(work) if work.failure else None)

    (noting := Thread(target=keep_noting, daemon=True)).start()
    try:
        with reported_to(lambda step: setattr(work, "step", step or work.step)):
            yield
    except BaseException as error:
        work.failure = str(error) if isinstance(error, GatewayError) else "It was interrupted"
        raise
    finally:
        ended.set()
        noting.join()


def work_on(gateway: Gateway, day: date) -> Work | None:
    """Return the long work that is under way on a day, or that has lately failed."""
    with suppress(UnavailableError), gateway.database.read() as tx:
        if body := outcomes.find(tx, f"close {day}"):
            work = msgspec.json.decode(body, type=Work)
            if (silence := gateway.clock() - work.heard) > _SILENCE:
                work.failure = work.failure or "The process that was doing it has stopped"
            return work if silence < _SHOWN else None
    return None

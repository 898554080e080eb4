"""The session process, as the tests run it.

A line on standard input is a job: run the session with these settings until the next line. One process thus serves
many tests, and pays for importing QuickFIX once.
"""

import json
import select
from pathlib import Path

from gateway.fix.dictionary import Dictionary
from gateway.resources import DEFAULT_DICTIONARY
from gateway.runtime.logs import configure_logging
from gateway.service.sessions.numbers import NAME, ROLE
from gateway.service.sessions.runner import run_session
from gateway.session import schedule
from gateway.session.state import SessionSpec
from gateway.settings import FixSettings
from gateway.store import database as store


def main():
    configure_logging("debug", "session")
    schedule.why_closed = lambda day: None  # the tests also run at weekends
    dictionary = Dictionary.load(DEFAULT_DICTIONARY)
    with open(0, "rb", buffering=0) as orders:
        while line := orders.readline():
            job = json.loads(line)
            store.BUSY_SECONDS = job["busy_seconds"]
            database = store.Database(job["database"])
            run_session(
                database,
                SessionSpec(NAME, FixSettings(**job["fix"])),
                ROLE,
                dictionary,
                Path(job["run"]),
                job["instance"],
                lambda: bool(select.select([orders], [], [], 0)[0]),
            )
            database.close()
            orders.readline()
            print("stopped", flush=True)


if __name__ == "__main__":
    main()

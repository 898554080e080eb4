"""The yardsticks, each run as a process of its own.

bare DIRECTORY PORT COUNT     QuickFIX with an empty callback: the limit.
insert DIRECTORY PORT COUNT   QuickFIX with one durable SQLite insert for each message.
route DIRECTORY PORT          One durable insert behind an otherwise empty FastAPI route.
"""

import os
import sqlite3
import sys
from pathlib import Path

from gateway.resources import DEFAULT_DICTIONARY


def durable_table(directory):
    connection = sqlite3.connect(directory / "baseline.db", isolation_level=None, check_same_thread=False)
    for statement in ("PRAGMA journal_mode=WAL", "PRAGMA synchronous=FULL", "CREATE TABLE log (entry)"):
        connection.execute(statement)
    return lambda entry: connection.execute("INSERT INTO log VALUES (?)", (entry,))


def receive(directory, port, count, insert):
    import quickfix

    class Application(quickfix.Application):
        received = 0

        def fromApp(self, message, _session):
            if insert:
                insert(message.toString())
            self.received += 1

        onCreate = onLogon = onLogout = toAdmin = toApp = fromAdmin = lambda *_: None

    options, settings = quickfix.Dictionary(), quickfix.SessionSettings()
    for name, value in {
        "ConnectionType": "initiator",
        "SocketConnectHost": "127.0.0.1",
        "SocketConnectPort": port,
        "HeartBtInt": 30,
        "NonStopSession": "Y",
        "CheckLatency": "N",
        "DataDictionary": DEFAULT_DICTIONARY,
    }.items():
        options.setString(name, str(value))
    settings.set(quickfix.SessionID("FIX.4.4", "CLIENT", "TRADEWEB"), options)
    application, store = Application(), quickfix.FileStoreFactory(str(directory))
    initiator = quickfix.SocketInitiator(application, store, settings)
    while application.received < count:
        initiator.poll()
    os._exit(0)  # the clock stops at the exit, and a logout is no part of the work


def serve(port, insert):
    import uvicorn
    from fastapi import FastAPI

    app = FastAPI()

    @app.post("/")
    def take():
        insert("request")

    uvicorn.run(app, host="127.0.0.1", port=port, log_level="error")


if __name__ == "__main__":
    kind, where, *numbers = sys.argv[1:]
    if kind == "route":
        serve(int(numbers[0]), durable_table(Path(where)))
    else:
        receive(Path(where), *map(int, numbers), durable_table(Path(where)) if kind == "insert" else None)

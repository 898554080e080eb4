"""A real QuickFIX acceptor that fills each order: `python -m tests.session.acceptor PORT`. It runs until killed."""

import sys
import time

import quickfix

from gateway.resources import DEFAULT_DICTIONARY


class Venue(quickfix.Application):
    def ignore(self, *_):
        pass

    onCreate = onLogon = onLogout = toAdmin = toApp = fromAdmin = ignore

    def fromApp(self, order, identity):
        report = quickfix.Message()
        report.getHeader().setField(35, "8")
        for tag, value in {37: "O", 17: order.getField(11), 150: "F", 39: "2", 54: "2", 151: "0", 14: "1"}.items():
            report.setField(tag, value)
        quickfix.Session.sendToTarget(report, identity)


def main(port):
    options, settings = quickfix.Dictionary(), quickfix.SessionSettings()
    options.setString("ConnectionType", "acceptor")
    options.setString("SocketAcceptPort", port)
    options.setString("NonStopSession", "Y")
    options.setString("DataDictionary", str(DEFAULT_DICTIONARY))
    settings.set(quickfix.SessionID("FIX.4.4", "TRADEWEB", "CLIENT"), options)
    acceptor = quickfix.SocketAcceptor(Venue(), quickfix.MemoryStoreFactory(), settings)
    acceptor.poll()
    print("listening", flush=True)
    while acceptor.poll():
        time.sleep(0.001)


if __name__ == "__main__":
    main(sys.argv[1])

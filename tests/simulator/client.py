"""A tiny FIX client, and the messages that the tests send. Fields are written `11=A|54=2`."""

import socket
from collections import deque

from gateway.fix.codec import Framer, enclose, split

GOLD, MIRROR = "3128MJ3P3", "3132DMKF1"
NOW = "20270111-15:00:00"
ACCOUNTS = "78=2|79=GROWTH|80=600000|79=INCOME|80=400000|"
FLAG = "22632=FMEX|"


class Message:
    def __init__(self, raw):
        self.raw, self.fields = raw, split(raw)

    def __getitem__(self, tag):
        return next(iter(self.all(tag)), None)

    def __repr__(self):
        return self.raw.decode("latin-1").replace("\x01", "|")

    def all(self, tag):
        return [value for each, value in self.fields if each == tag]

    def pick(self, *tags):
        return tuple(self[tag] for tag in tags)


class Client:
    def __init__(self, port, next_out=1, tls=None, sender="CLIENT"):
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=5)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_hostname="localhost")
        self.next_out, self.sender = next_out, sender
        self._framer, self._frames = Framer(), deque()

    def encode(self, msg_type, body="", seq=None):
        if seq is None:
            seq, self.next_out = self.next_out, self.next_out + 1
        text = f"35={msg_type}|49={self.sender}|56=TRADEWEB|34={seq}|52={NOW}|{body}"
        return enclose(text.replace("|", "\x01"))

    def send(self, msg_type, body="", seq=None):
        self.socket.sendall(self.encode(msg_type, body, seq))

    def log_on(self, extra="", heartbeat=30):
        self.send("A", f"98=0|108={heartbeat}|{extra}")
        return self.read()

    def read(self):
        """The next intact message, or None once the connection is closed."""
        while not self._frames:
            if not (data := self.socket.recv(1 << 16)):
                return None
            self._frames.extend(frame for frame in self._framer.feed(data) if frame.intact)
        return Message(self._frames.popleft().raw)

    def take(self, count):
        """The next messages, leaving out acknowledgements."""
        messages = []
        while len(messages) < count:
            message = self.read()
            if message[150] != "0" and message[431] != "2" and message[87] != "3":
                messages.append(message)
        return messages

    def sync(self):
        """Everything that the venue sends before it answers a TestRequest."""
        self.send("1", "112=SYNC|")
        messages = []
        while (message := self.read())[112] != "SYNC":
            messages.append(message)
        return messages

    def ask(self, msg_type, body):
        self.send(msg_type, body)
        return self.sync()


def order(cl_ord_id, side="2", accounts="", flag=FLAG, link=None, cusip=None, place="", kind="40=1|"):
    cusip = cusip or (GOLD if side == "2" else MIRROR)
    instrument = f"55=[N/A]|48={cusip}|22=1|167=MBS|"
    tail = f"5975={link}|" if link else ""
    return f"11={cl_ord_id}|{place}{accounts}64=20270115|{instrument}54={side}|60={NOW}|38=1000000|{kind}{flag}{tail}"


def multileg(cl_ord_id, accounts="", buy=MIRROR):
    legs = "".join(
        f"600=[N/A]|602={cusip}|603=1|609=MBS|624={side}|687=1000000|" for cusip, side in ((GOLD, 2), (buy, 1))
    )
    return f"11={cl_ord_id}|{accounts}64=20270115|54=B|55=[N/A]|167=MLEG|555=2|{legs}60={NOW}|38=1000000|40=1|{FLAG}"


def order_list(name, *orders):
    entries = "".join(order(**{"place": f"67={at}|", **each}) for at, each in enumerate(orders, 1))
    return f"66={name}|394=3|68={len(orders)}|73={len(orders)}|{entries}"


def instruction(alloc_id, report, accounts=ACCOUNTS, link="5975=L|", action="71=0|", earlier=()):
    """For the execution in `report`, and those in the `earlier` reports."""
    secondary, fills = f"198={report[198]}|" if report[198] else "", (*earlier, report)
    listed = "".join(f"32={fill[32]}|17={fill[17]}|31={fill[31]}|" for fill in fills)
    return (
        f"70={alloc_id}|{action}626=2|857=1|73=1|11={report[11] or 'MANUAL'}|37={report[37]}|{secondary}"
        f"124={len(fills)}|{listed}54={report[54]}|55=[N/A]|48={report[48]}|22=1|"
        f"53={sum(int(fill[32]) for fill in fills)}|6={report[6]}|75={report[75]}|{accounts}{link}"
    )


def cancel(cl_ord_id, original):
    return f"41={original}|11={cl_ord_id}|55=[N/A]|54=2|60={NOW}|38=1000000|"

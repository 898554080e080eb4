"""The inbound side of a session that recovers by subscribing again, and so never asks for a resend.

A connection ends at the first message out of place. What the journal holds of one is then an unbroken run.
"""

from gateway.fix.codec import BEGIN_STRING, SESSION_TYPES, SOH, peek
from gateway.session.engine import Engine
from gateway.session.gap import Gap
from gateway.session.inbound import Inbound, Recovery
from gateway.session.ports import Progress, Record, Subscription
from gateway.session.reader import GARBLED, Incoming, printable


class UnbrokenInbound(Inbound):
    def __init__(
        self,
        name: str,
        engine: Engine,
        progress: Progress,
        records: list[Record],
        recovery: Recovery,
        subscription: Subscription,
    ) -> None:
        super().__init__(name, engine, progress, Gap(), records, recovery)
        self._subscription = subscription

    def take(self, message: Incoming) -> None:
        expected = self._progress.next_in
        if not self._progress.logged_on or message.msg_type == "5":
            super().take(message)
        elif message.fault == GARBLED:
            self._leave(f"message {expected} was garbled")
        elif message.seq_num < expected and message.poss_dup:
            return
        elif message.msg_type in ("4", "A"):
            self._leave("the venue changed the sequence numbers")
        elif message.seq_num not in (0, expected):
            self._leave(f"the venue sent MsgSeqNum(34) {message.seq_num}, but {expected} was expected")
        elif message.text is None:  # it arrived as it was sent, so a replay would be no better
            self._consume(message._replace(seq_num=expected))
        else:
            super().take(message)
            if not self.ended and (why := self._subscription.refusal(message.msg_type, message.raw)):
                self._leave(printable(why))

    def _leave(self, why: str) -> None:
        self.ended = why
        self._engine.log_out()

    def _feed(self, message: Incoming) -> None:
        """The engine would reject groups that its dictionary lacks. It only needs to know that the venue is alive."""
        if message.msg_type not in SESSION_TYPES:
            header = "".join(f"{tag}={peek(message.raw, tag)}{SOH}" for tag in (34, 49, 52, 56))
            message = message._replace(text=f"8={BEGIN_STRING}{SOH}9=0{SOH}35=0{SOH}{header}10=000{SOH}")
        super()._feed(message)

"""Puts the venue's messages in sequence. The next expected number passes only bytes in hand or a SequenceReset.

The engine's own count cannot be trusted in a gap, where a Logout or Reject consumes a missing number. So messages
wait here, and the engine gets each in its turn. Only a Logon, Logout, ResendRequest or reset is acted on at once.
"""

import re
import time
from typing import Protocol

from gateway.domain.notes import Alarm
from gateway.fix.codec import SESSION_TYPES, join, peek
from gateway.session.engine import Engine
from gateway.session.gap import Gap
from gateway.session.ports import IN, Progress, Record, gap_alarm, noted
from gateway.session.reader import Incoming, printable

_ANSWERED_ON_ARRIVAL = frozenset("A25")
_TOO_LOW = re.compile(r"seq.*(too low|too small|lower than|less than)|(too low|lower than).*seq", re.IGNORECASE)
_ADVICE = "Agree the numbers with the venue, log the session out, set or reset its numbers, and log it on again."
# A refused attempt uses up a Logon and a Logout of the venue's, and perhaps a ResendRequest.
_NUMBERS_PER_ATTEMPT = 3
# The engine's verdict on an application message changes nothing here: it can only send a Reject as a courtesy. That
# costs more than all the rest of the reading, so in a burst it sees just the first few of each batch.
VALIDATED_PER_BATCH = 32


class Recovery(Protocol):
    def prepare_resend(self, first: int, last: int | None) -> None: ...

    def start_epoch(self) -> None: ...


class Inbound:
    def __init__(
        self, name: str, engine: Engine, progress: Progress, gap: Gap, records: list[Record], recovery: Recovery
    ) -> None:
        self._name, self._engine, self._progress, self._gap = name, engine, progress, gap
        self._records, self._recovery = records, recovery
        self._reset_asked = progress.reset_pending
        self._asked_through = self._validated = 0
        self._asked_about: set[int] = set()
        self._prompt = False
        self._waiting_for, self._waiting_since = 0, 0.0
        self.ended: str | None = None  # why nothing more may be taken
        self.logout_in_sequence = self.ours_too_low = False
        records += gap.resume(progress.epoch, progress.next_in)

    def take(self, message: Incoming) -> None:
        progress = self._progress
        if message.text is None:
            self._doubt(message)
        elif message.fault or not (progress.logged_on or message.msg_type in ("A", "5")):
            self._refuse(message)
        elif message.msg_type not in SESSION_TYPES or self._arrive(message):
            self._place(message)
        while self._gap.held and not self.ended and (held := self._gap.held.pop(progress.next_in, None)):
            self._consume(held)

    def chase(self, patience: float) -> None:
        """After each batch: ask for what is missing, and give up on a gap that makes no progress."""
        progress, now = self._progress, time.monotonic()
        self._validated = 0
        if self.ended or not progress.logged_on:
            return
        if self._prompt:  # the answer's number shows whether the damaged bytes were a message
            self._engine.send("1", join([(112, "GARBLED")]))
            self._prompt, self._asked_through = False, 0
        if progress.highest_in < progress.next_in:
            self._waiting_for = 0
            return
        if progress.next_in > self._asked_through:
            self._engine.send("2", join([(7, str(progress.next_in)), (16, "0")]))
            self._asked_through, self._asked_about = progress.highest_in, set(self._gap.damaged)
        if self._waiting_for != progress.next_in:
            self._waiting_for, self._waiting_since = progress.next_in, now
        elif now - self._waiting_since > patience:
            self.ended = f"the venue did not resend MsgSeqNum(34) {progress.next_in}"

    def _place(self, message: Incoming) -> None:
        progress = self._progress
        if message.seq_num == progress.next_in:
            self._consume(message)
        elif message.seq_num > progress.next_in:
            progress.highest_in = max(progress.highest_in, message.seq_num)
            self._gap.hold(message)
        else:
            self._behind(message)

    def _consume(self, message: Incoming) -> None:
        number, msg_type, _, _, fault = message
        gap = self._gap
        if fault:
            self._journal(message)
            gap.given_up.add(number)
        elif msg_type not in SESSION_TYPES:
            self._journal(message)
            if self._validated < VALIDATED_PER_BATCH:
                self._validated += 1
                self._feed(message)
        elif msg_type not in _ANSWERED_ON_ARRIVAL:
            self._feed(message)
        if msg_type == "4" and not fault:
            self._jump(max(message.number(36) or 0, number + 1))
            return
        if gap.held or gap.damaged:
            gap.held.pop(number, None)
            gap.damaged.pop(number, None)
        self._progress.next_in = number + 1

    def _behind(self, message: Incoming) -> None:
        """A number that is already used."""
        progress, number = self._progress, message.seq_num
        if message.msg_type not in SESSION_TYPES and (not message.poss_dup or number in self._gap.given_up):
            self._gap.given_up.discard(number)
            self._journal(message)
        if message.msg_type != "2":  # the engine would answer it, whatever its number
            self._feed(message)
        if not message.poss_dup:
            self._too_low(f"the venue sent MsgSeqNum(34) {number}, but {progress.next_in} was expected")
        elif message.msg_type == "4":
            self._jump(message.number(36))

    def _jump(self, new: int | None) -> None:
        if new and new > self._progress.next_in:
            self._records += self._gap.release(self._progress.next_in, new)
            self._progress.next_in = new

    def _arrive(self, message: Incoming) -> bool:
        """Journal a session message and do what cannot wait. Returns whether it still has a place in the sequence."""
        if message.msg_type == "A":
            return self._logon(message)
        self._journal(message)
        if message.msg_type == "5":
            self._logout(message)
            return False
        if message.msg_type == "4" and peek(message.raw, 123) != "Y":
            self._sequence_reset(message)
            return False
        if message.msg_type == "2" and message.seq_num >= self._progress.next_in:
            self._recovery.prepare_resend(message.number(7) or 1, message.number(16))
            self._feed(message)
        return True

    def _logon(self, message: Incoming) -> bool:
        progress, number = self._progress, message.seq_num
        if progress.logged_on and message.poss_dup:
            self._journal(message)
            return number >= progress.next_in
        reset = peek(message.raw, 141) == "Y"
        if reset and not self._reset_asked:
            self._recovery.start_epoch()
            self._records += self._gap.resume(progress.epoch, progress.next_in)
            self._asked_through = 0
        self._reset_asked = False
        self._journal(message)
        if number < progress.next_in:
            progress.low_logon = number
            return True
        if not reset and progress.low_logon and number - progress.low_logon <= _NUMBERS_PER_ATTEMPT:
            # A venue that has lost count would ask for the day's orders again, and take them for new ones.
            progress.low_logon = number
            self._too_low("the venue's MsgSeqNum(34) has only crept up to ours through refused Logons")
            return False
        if not reset and (wanted := message.number(789)) is not None:
            self._recovery.prepare_resend(wanted, None)
        self._feed(message)
        if not self._engine.logged_on:
            self.ended = "the venue's Logon was not valid"
            return False
        if progress.alarmed:
            self._records.append(noted(progress.epoch, Alarm("sequence_number", self._name, None)))
        progress.logged_on, progress.alarmed, progress.logged_out_cleanly = True, False, False
        progress.low_logon = progress.last_error = None
        progress.highest_in = number
        self._records += self._gap.release(number)
        if number > progress.next_in and not reset:
            self._asked_through = number  # the engine has asked
        return True

    def _logout(self, message: Incoming) -> None:
        progress, text = self._progress, printable(peek(message.raw, 58) or "")
        progress.last_logout_text = text or None
        self.ended = ("the venue logged out" if progress.logged_on else "the venue refused the Logon") + (
            text and f": {text}"
        )
        if _TOO_LOW.search(text):
            self.ours_too_low = True
            self._too_low(f"the venue says that our MsgSeqNum(34) is too low: {text}")
        if progress.logged_on:  # the number of a refusal may not be from this sequence
            self._feed(message)
            progress.highest_in = max(progress.highest_in, message.seq_num)
            if message.seq_num == progress.next_in:
                progress.next_in += 1
                self.logout_in_sequence = progress.highest_in < progress.next_in

    def _sequence_reset(self, message: Incoming) -> None:
        progress, new = self._progress, message.number(36) or 0
        self._feed(message)
        last = min(new - 1, max(progress.highest_in, message.seq_num - 1))
        if last >= progress.next_in:
            cause = "a SequenceReset has passed over them"
            self._records.append(gap_alarm(self._name, progress.epoch, progress.next_in, last, cause))
        self._jump(new)

    def _too_low(self, problem: str) -> None:
        self.ended = problem
        if not self._progress.alarmed:
            self._progress.alarmed = True
            detail = f"The session cannot go on: {problem}. {_ADVICE}"
            self._records.append(noted(self._progress.epoch, Alarm("sequence_number", self._name, detail)))

    def _refuse(self, message: Incoming) -> None:
        """A message for another session, or one before the Logon."""
        progress = self._progress
        self.ended = message.fault or f"MsgType(35) {message.msg_type} came before the Logon"
        # One break for a wrong Logon, not one for each attempt.
        again = message.msg_type in ("A", "5") and self.ended == progress.last_error
        self._journal(message._replace(fault=None if again else self.ended))
        if progress.logged_on:
            if message.msg_type not in SESSION_TYPES:
                self._feed(message)  # for its Reject and Logout
            if message.seq_num == progress.next_in:
                progress.next_in += 1

    def _doubt(self, message: Incoming) -> None:
        """Unreadable bytes get a second chance. If they come back no better, they take their number as a break."""
        progress, number = self._progress, message.seq_num
        if not progress.logged_on:
            self.ended = f"the answer to the Logon cannot be read: {message.fault}"
            return
        if 0 < number < progress.next_in and message.poss_dup:
            return
        if number < progress.next_in:
            if not number and message.msg_type == "?":
                self._prompt = True
                return
            number = progress.next_in  # the damage may be in the number itself
        message = message._replace(seq_num=number)
        if number in self._gap.damaged and (message.poss_dup or number in self._asked_about):
            self._place(message)
        else:
            self._gap.suspect(message)
            self._prompt = True

    def _feed(self, message: Incoming) -> None:
        self._engine.feed(message.msg_type, message.text or "", self._progress.next_in)

    def _journal(self, message: Incoming) -> None:
        number, msg_type, raw, _, fault = message
        self._records.append(Record(self._progress.epoch, IN, number, msg_type, raw, fault))

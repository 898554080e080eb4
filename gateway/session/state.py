"""One connection's rules, without I/O: a phase, an event and the time give a list of actions.

    AWAITING_LOGON --valid Logon--> LOGGED_ON --STOP--> LOGGING_OUT, and any phase can lead to ENDED.

TABLE names the handler of each event in each phase. An event that a phase does not list is ignored. The connection
carries out the actions in order, and commits their records with the SessionState before any byte leaves.

One rule keeps trades from being lost: `next_in` passes a number only when that message is in the journal or a
SequenceReset covers it. QuickFIX's own count breaks the rule, because a Logout or Reject that arrives during a gap
consumes a missing number. So early messages wait in the Gap, and the engine is fed each one in its turn. Only a Logon,
Logout, ResendRequest or reset is acted on when it arrives, since both sides may be waiting for a resend at once.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from math import inf

from gateway.domain.notes import IN, Alarm, Draft
from gateway.fix.codec import SESSION_TYPES, SOH, Field, join, peek
from gateway.fix.tags import MsgType, Tag
from gateway.session import advice
from gateway.session.events import Action, CheckExpected, Command, Event, Feed, LoadResend, Send, noted
from gateway.session.liveness import Liveness
from gateway.session.reader import GARBLED, Incoming, printable
from gateway.session.recovery import RESETS, ByResend, ByResubscribing, Gap
from gateway.settings import FixSettings

TIMEOUT_SECONDS = 10  # for the answer to a Logon or a ResendRequest, or two heartbeats if that is less
LOGOUT_SECONDS = 2.5
NO_HEARTBEAT = 10**8  # the HeartBtInt(108) that the engine is given, so that its timers never run
CROSSING_SECONDS = 5  # an order this close to the venue's Logout may have crossed it on the wire
STALLED_SECONDS = 2  # a resend that stops part of the way for this long has met the venue's limit
REFUSALS_BEFORE_BREAK = 4
_MOST_LOST_ANSWERS = 2  # our number rises no further through Logons at which the venue hangs up
_NUMBERS_PER_ATTEMPT = 3  # a refused attempt uses the venue's Logon and Logout, and perhaps a ResendRequest
_DONE_ON_ARRIVAL = frozenset((MsgType.LOGON, MsgType.RESEND_REQUEST, MsgType.LOGOUT))
VALUE_IS_WRONG, _TIME_IS_WRONG = "5", "10"  # SessionRejectReason(373)
NO_MESSAGE = Incoming(0, "", b"", None)


@dataclass(frozen=True)
class SessionSpec:
    name: str
    fix: FixSettings
    header: tuple[Field, ...] = ()  # added to each message that we send
    recovery: ByResend | ByResubscribing = field(default_factory=ByResend)
    # By MsgType, the header fields and the body fields that the venue profile adds to a session message.
    constants: Mapping[str, tuple[Sequence[Field], Sequence[Field]]] = field(default_factory=dict)

    def header_for(self, *, application: bool) -> dict[int, str]:
        fix = self.fix
        configured = {
            Tag.SenderSubID: fix.sender_sub_id,
            Tag.TargetSubID: fix.target_sub_id,
            Tag.OnBehalfOfCompID: fix.on_behalf_of_comp_id if application else None,
        }
        return dict(self.header) | {tag: value for tag, value in configured.items() if value}


@dataclass
class SessionState:
    """The stored part of a session. It commits with the messages that changed it."""

    epoch: int
    next_in: int
    next_out: int
    highest_in: int
    connected: bool
    logged_on: bool
    reset_pending: bool
    logged_out_cleanly: bool
    alarmed: bool
    low_logon: int | None
    last_logout_text: str | None
    last_error: str | None
    unanswered_logon: int | None = None
    raised_from: int | None = None


class Phase(StrEnum):
    AWAITING_LOGON = auto()
    LOGGED_ON = auto()
    LOGGING_OUT = auto()
    ENDED = auto()


class Session:
    def __init__(self, spec: SessionSpec, state: SessionState, gap: Gap, now: float) -> None:
        self.phase, self.state, self.opening = Phase.AWAITING_LOGON, state, replace(state)
        self.reason = ""  # why it ended
        self.logon = b""  # the venue's first valid Logon
        self.last_order_at = -inf
        self.spec, self._name, self._recovery, self._gap = spec, spec.name, spec.recovery, gap
        self._timeout = min(TIMEOUT_SECONDS, 2 * spec.fix.heartbeat_seconds)
        self._now, self._deadline = now, now + self._timeout
        self._actions: list[Action] = [*gap.resume(state.epoch, state.next_in)]
        # A reset is asked for once. After a crash, a second would erase what the venue sent in answer to the first.
        self._reset_asked, state.reset_pending = state.reset_pending, False
        self.liveness = Liveness(spec.fix.heartbeat_seconds, now, must_read=spec.recovery.sends_orders)
        self.settled = True  # false from a doubtful Logon until the venue answers a TestRequest. Orders wait for it.
        self.logon_sent = True  # false if the venue hung up before our Logon could leave
        self.asked_again: list[range] = []  # used numbers that an operator has asked for
        self._requested_from = self._requested_through = self._stale_fill_at = self._lost_answers = 0
        self._requested_damaged: set[int] = set()
        self._waiting_for, self._waiting_since = 0, now
        self._subscribed = self._stopping = self._clean_logout = self._ours_too_low = self._unasked_reset = False
        self._test_request: str | None = None  # the TestReqID(112) of one that is due
        self._logout_text: str | None = None  # once the venue has sent a Logout

    def receive(self, message: Incoming, now: float) -> list[Action]:
        self.liveness.heard_at = now
        event = self._recovery.classify(message, self.state.next_in) if self.logon else message.event
        return self.handle(event, now, message)

    def handle(self, event: Event, now: float, message: Incoming = NO_MESSAGE) -> list[Action]:
        self._now, state, gap = now, self.state, self._gap
        if handler := TABLE[self.phase].get(event):
            handler(self, message)
        while gap.held and self.logon and not self.reason and (held := gap.held.pop(state.next_in, None)):
            self._consume(held)
        actions, self._actions = self._actions, []
        return actions

    def resending(self, now: float) -> None:
        """Restart the timers while we resend, because our own requests wait behind the resend and get no answer yet."""
        self.liveness.heard_at = self.liveness.read_at = self._waiting_since = now

    def finish_if_over(self, now: float, transport_error: str | None, engine_connected: bool) -> bool:
        """Return whether the connection is over, and if so put the reason in the state.

        Call this once the engine's output has been counted. It may raise a break, which the next `handle` returns.
        """
        state, deliberate, reason = self.state, bool(self.reason), self.reason or transport_error
        if not reason and now >= self._deadline:
            reason = f"the venue did not answer the {'Logout' if self.logon else 'Logon'}"
        if not reason and engine_connected:
            return False
        self._end(reason or "the venue broke the session protocol")
        state.connected = state.logged_on = False
        state.last_error = None if self._stopping and self._clean_logout else self.reason
        if self.logon:
            settled = self._stopping or now - self.last_order_at > CROSSING_SECONDS
            state.logged_out_cleanly = self._clean_logout and settled and not self._ours_too_low
            if not self._stopping:
                self._after_session(deliberate=deliberate)
        else:
            state.reset_pending = self.opening.reset_pending
            self._after_failed_logon(hung_up=bool(transport_error), deliberate=deliberate)
        return True

    def _after_session(self, *, deliberate: bool) -> None:
        state, opening, gap = self.state, self.opening, self._gap
        if self._unasked_reset and not self.settled:
            gap.second_logon, gap.failed_resets = not gap.second_logon, gap.failed_resets + 1
            if gap.failed_resets >= 2:
                self._alarm(advice.RESET_AT_LOGON, again=gap.failed_resets == 2)
        elif state.epoch != opening.epoch:
            return
        elif self._ours_too_low and not self.settled:
            state.next_out = opening.next_out
        elif deliberate and self._requested_through and state.next_in == opening.next_in <= opening.highest_in:
            problem = f"The venue does not resend its messages from MsgSeqNum(34) {state.next_in}."
            self._alarm(f"{problem} {advice.not_resent(state.highest_in)}")

    def _after_failed_logon(self, *, hung_up: bool, deliberate: bool) -> None:
        """Decide whether a failed Logon uses up its number, and open a break if Logons keep failing.

        If every attempt raised our number, one that was too low would in the end pass unexplained.
        """
        state, gap, number, text = self.state, self._gap, self.opening.next_out, self._logout_text
        if state.epoch != self.opening.epoch:
            return
        if self._ours_too_low or not self.logon_sent:
            state.next_out, gap.refusals = number, 0
            return
        if text and advice.names_another_cause(text):
            state.unanswered_logon, gap.refusals = None, 0  # the venue may have counted this Logon
            return
        if (deliberate and text is None) or state.reset_pending or not self._recovery.sends_orders:
            return
        if text is None:  # the venue may have taken the Logon, and its answer been lost
            state.unanswered_logon = state.unanswered_logon or number
        if text is not None or (hung_up and number - (state.unanswered_logon or number) >= _MOST_LOST_ANSWERS):
            state.next_out = number
        gap.refusals += 1
        if gap.refusals >= REFUSALS_BEFORE_BREAK:
            problem = f"{gap.refusals} Logons in a row have failed: {self.reason}. Our MsgSeqNum(34) may be too low."
            self._alarm(f"{problem} If the venue is open: {advice.ours_too_low(None)}")

    def _on_logon(self, message: Incoming) -> None:
        state, number, reset = self.state, message.seq_num, message.flag(Tag.ResetSeqNumFlag)
        if self.logon and message.poss_dup:
            return self._on_admin(message) if number >= state.next_in else self._journal(message)
        if reset and not self._reset_asked:
            return self._actions.append(Command.START_EPOCH)
        self._reset_asked = False
        self._journal(message)
        if number < state.next_in:
            state.low_logon = number
            return self._place(message)
        if not reset and state.low_logon and number - state.low_logon <= _NUMBERS_PER_ATTEMPT:
            # A venue that has lost count would ask for the day's orders again, and take them for new ones.
            state.low_logon = number
            problem = "the venue's MsgSeqNum(34) has only advanced to ours through refused Logons"
            return self._too_low(problem, advice.theirs_too_low())
        wanted = None if reset else message.number(Tag.NextExpectedMsgSeqNum)
        if wanted and wanted > state.next_out and not self.logon:
            return self._ours_is_too_low(f"the venue expects MsgSeqNum(34) {wanted}, which is above ours", wanted)
        # The engine is shown no gap, since it would ask for a resend without our limit.
        self._actions.append(Feed(message.msg_type, self._logon_for_engine(message), number))
        return self._actions.append(Command.CHECK_LOGON)

    def _logon_for_engine(self, logon: Incoming) -> str:
        """Return the venue's Logon without the fields that would make the engine resend, keep time or log on again."""
        hidden = {f"{Tag.NextExpectedMsgSeqNum}", f"{Tag.HeartBtInt}"}
        if self._unasked_reset and not self.logon and not self._gap.second_logon:
            hidden.add(f"{Tag.ResetSeqNumFlag}")
        *fields, trailer = [it for it in (logon.text or "").split(SOH)[:-1] if it.partition("=")[0] not in hidden]
        return SOH.join([*fields, f"{Tag.HeartBtInt}={NO_HEARTBEAT}", trailer, ""])

    def _on_epoch_started(self, logon: Incoming) -> None:
        state = self.state
        state.epoch, state.next_in, state.next_out, state.highest_in, state.low_logon = state.epoch + 1, 1, 1, 0, None
        self._actions += self._gap.resume(state.epoch, state.next_in)
        self._requested_through, self._reset_asked, self.asked_again, state.unanswered_logon = 0, True, [], None
        state.raised_from = None
        self.settled, self._unasked_reset = not self._recovery.sends_orders, not self.logon
        if self._unasked_reset and not self._gap.second_logon:  # the Logon that we have sent counts as number 1
            state.next_out = 2
            self._actions.append(Command.RENUMBER)
        self._on_logon(logon)

    def _on_valid_logon(self, logon: Incoming) -> None:
        state, number = self.state, logon.seq_num
        if not self.logon:
            self.phase, self.logon, self._deadline = Phase.LOGGED_ON, logon.raw, inf
            self.liveness.read_at, self._lost_answers, self._gap.refusals = self._now, number - state.next_in, 0
            # A new leader may be on an older copy of the database, whose numbers are from a run that has ended.
            self._gap.checked |= self.opening.next_out == 1 or state.epoch != self.opening.epoch
            doubtful = state.alarmed or state.unanswered_logon or state.raised_from or not self._gap.checked
            if self._recovery.sends_orders and doubtful:
                self.settled = False
        state.logged_on, state.logged_out_cleanly, state.highest_in = True, False, number
        state.low_logon = state.last_error = None
        self._actions += self._gap.release(number)
        if not logon.flag(Tag.ResetSeqNumFlag) and (wanted := logon.number(Tag.NextExpectedMsgSeqNum)):
            self._venue_expects(wanted)
            if wanted <= self.opening.next_out:
                self._actions.append(LoadResend(wanted, None))
            if self.spec.fix.send_next_expected:  # the venue resends without being asked
                self._requested_through = number
        self._place(logon)

    def _venue_expects(self, number: int) -> None:
        """Learn from the number that the venue expects whether it has had messages that this database lacks."""
        state, newly_leading, self._gap.checked = self.state, not self._gap.checked, True
        if newly_leading:
            self._actions.append(CheckExpected(min(number, self.opening.next_out)))
        first, raised_from = state.unanswered_logon, state.raised_from
        state.unanswered_logon = state.raised_from = None
        if raised_from and number > raised_from:
            self._actions.append(Command.NOTE_PROOF)
        # A Logon that the venue took has an answer, which leaves a gap in the venue's numbers.
        if first and min(number, self.opening.next_out) - first > self._lost_answers:
            detail = (
                f"The venue took our Logon only once MsgSeqNum(34) had risen from {first} to {self.opening.next_out}, "
                "so it may have had messages under our CompIDs that this database lacks. Check that no other gateway "
                f"uses them. {advice.COMPARE}"
            )
            if newly_leading or self._lost_answers:  # otherwise it has only counted Logons that it did not answer
                self._actions.append(Command.NOTE_PROOF)
            self._actions.append(self._sequence_break(detail, f"{self._name}:{state.epoch}:{first}"))

    def _on_logout(self, message: Incoming) -> None:
        state, text = self.state, printable(peek(message.raw, Tag.Text) or "")
        self._journal(message)
        state.last_logout_text, self._logout_text = text or None, text
        self._end(("the venue logged out" if self.logon else "the venue refused the Logon") + (text and f": {text}"))
        if advice.says_too_low(text, refusal=not self.logon):
            self._ours_is_too_low(f"the venue says that our MsgSeqNum(34) is too low: {text}", advice.expected_in(text))
        if self.logon:  # the number of a refusal may not be from this sequence
            self._feed(message)
            state.highest_in = max(state.highest_in, message.seq_num)
            if message.seq_num == state.next_in:
                state.next_in += 1
                self._clean_logout = state.highest_in < state.next_in

    def _after_logout(self, message: Incoming) -> None:
        """Keep a report that comes just behind the venue's Logout, which a reset at the next Logon would lose."""
        state = self.state
        if not self.logon or self._logout_text is None or message.seq_num < state.next_in:
            return
        state.highest_in = max(state.highest_in, message.seq_num)
        if message.seq_num == state.next_in:
            self._journal(message)
            state.next_in += 1
        else:
            self._actions += self._gap.hold(message)

    def _on_admin(self, message: Incoming) -> None:
        if message.msg_type == MsgType.HEARTBEAT and peek(message.raw, Tag.TestReqID):
            self.liveness.read_at, self.settled, self._gap.failed_resets = self._now, True, 0
            self._venue_expects(self.opening.next_out)
        self._journal(message)
        self._place(message)

    def _on_resend_request(self, message: Incoming) -> None:
        self._journal(message)
        if message.seq_num >= self.state.next_in:
            first, last = message.number(Tag.BeginSeqNo) or 1, message.number(Tag.EndSeqNo) or 0
            self._venue_expects(first)
            self._actions.append(LoadResend(first, last if last >= first else None))
            if not self.settled:  # the resend fills over the last one
                self._test_request = "SETTLE"
        self._place(message)

    def _on_sequence_reset(self, message: Incoming) -> None:
        state, new = self.state, message.number(Tag.NewSeqNo) or 0
        self._journal(message)
        self._feed(message)
        last = new - 1
        if last > state.next_in or last == state.next_in != message.seq_num:  # its own number is no loss
            self._actions.append(Command.PASS_OVER)
        elif new > state.next_in:
            self._actions.append(Command.ASK_STATUS)
            self._skip_to(new)

    def _on_passed_over(self, message: Incoming) -> None:
        self.state.next_in = message.number(Tag.NewSeqNo) or 0
        self._actions += self._gap.release_damaged(self.state.next_in)

    def _on_unreadable(self, message: Incoming) -> None:
        """Ask again for an unreadable message. If it comes back no better, it takes its number and opens a break."""
        expected, number = self.state.next_in, message.seq_num
        if 0 < number < expected and message.poss_dup:
            return
        if number or message.msg_type != "?":  # otherwise it may be noise between messages
            number = max(number, expected)  # the damage may be in the number itself
            message = message._replace(seq_num=number)
            if number in self._gap.damaged and (message.poss_dup or number in self._requested_damaged):
                self._place(message)
                return
            self._gap.hold_damaged(message)
        self._test_request = "GARBLED"

    def _refuse(self, message: Incoming) -> None:
        """End the connection over a message that is for another session, or that came before the Logon."""
        self._end(message.fault or f"MsgType(35) {message.msg_type} came before the Logon")
        # A wrong Logon is one break, however many attempts meet it.
        again = message.msg_type in (MsgType.LOGON, MsgType.LOGOUT) and self.reason == self.state.last_error
        self._journal(message._replace(fault=None if again else self.reason))
        if self.logon and message.msg_type not in SESSION_TYPES:
            self._feed(message)  # the engine sends a Reject and a Logout
        if self.logon and message.seq_num == self.state.next_in:
            self.state.next_in += 1

    def _on_wrong_time(self, message: Incoming) -> None:
        """Reject a message for its SendingTime(52) and log out, as FIX asks. It is kept, since it may be a trade."""
        reason = f"SendingTime(52) is more than {self.spec.fix.max_latency_seconds} seconds from our clock"
        self._actions += [rejection(message, Tag.SendingTime, _TIME_IS_WRONG, reason), Command.LOG_OUT]
        self._end(f"the venue's {reason}")

    def _on_out_of_sequence(self, message: Incoming) -> None:
        reason = "the venue changed the sequence numbers" if message.msg_type in RESETS else self._unexpected(message)
        self._end(f"message {self.state.next_in} was garbled" if message.fault == GARBLED else reason)
        self._actions.append(Command.LOG_OUT)

    def _on_subscription_refused(self, message: Incoming) -> None:
        TABLE[self.phase][message.event](self, message)
        if not self.reason:
            self._end(printable(self._recovery.refusal(message.msg_type, message.raw) or ""))
            self._actions.append(Command.LOG_OUT)

    def _on_end_of_batch(self, _: Incoming) -> None:
        state, now, liveness = self.state, self._now, self.liveness
        if not self._subscribed:
            self._subscribed = True
            self._actions.append(Command.SUBSCRIBE)
        if self._test_request:  # the number of the answer shows whether we lack a message
            self._actions.append(Send(MsgType.TEST_REQUEST, join([(Tag.TestReqID, self._test_request)])))
            if self._test_request != "SETTLE":
                self._requested_through = 0
            self._test_request = None
        if state.highest_in >= state.next_in:
            self._recover()
        else:
            self._waiting_for = 0
            if state.alarmed and self.settled:
                state.alarmed = False
                self._actions.append(self._sequence_break(None))
        if self.phase is not Phase.LOGGED_ON:
            return
        if failure := liveness.failure(now):
            self._end(failure)
        elif liveness.take_test_request(now, urgent=not self.settled):
            self._actions.append(Send(MsgType.TEST_REQUEST, join([(Tag.TestReqID, "TEST")])))
        elif liveness.take_heartbeat(now):
            self._actions.append(Send(MsgType.HEARTBEAT, ""))

    def _recover(self) -> None:
        """Request what is missing, and give up on a gap that does not shrink."""
        state, chunk = self.state, self.spec.fix.resend_chunk
        if self._waiting_for != state.next_in:
            self._waiting_for, self._waiting_since = state.next_in, self._now
        waited = self._now - self._waiting_since
        stalled = state.next_in > self._requested_from and waited > min(STALLED_SECONDS, self._timeout / 2)
        if waited > self._timeout:
            self._end(f"the venue did not resend MsgSeqNum(34) {state.next_in}")
        elif stalled or state.next_in > self._requested_through:
            last = min(state.next_in + chunk - 1, state.highest_in) if chunk else 0
            self._actions.append(Send(MsgType.RESEND_REQUEST, resend_request(state.next_in, last)))
            self._requested_from, self._requested_through = state.next_in, last or state.highest_in
            self._requested_damaged = set(self._gap.damaged)

    def _on_stop(self, _: Incoming) -> None:
        self.phase, self._stopping, self._deadline = Phase.LOGGING_OUT, True, self._now + LOGOUT_SECONDS
        self._actions.append(Command.LOG_OUT)

    def _place(self, message: Incoming) -> None:
        """Consume a message whose turn it is, hold an early one, and deal with one whose number is already used."""
        state, number = self.state, message.seq_num
        if number == state.next_in:
            self._consume(message)
        elif number > state.next_in:
            state.highest_in = max(state.highest_in, number)
            self._actions += self._gap.hold(message)
        else:
            wanted = number in self._gap.given_up or any(number in asked for asked in self.asked_again)
            if message.msg_type not in SESSION_TYPES and (wanted or not message.poss_dup):
                self._gap.given_up.discard(number)
                self._journal(message)
            if message.msg_type != MsgType.RESEND_REQUEST:  # the engine would answer it, whatever its number
                self._feed(message)
            if not message.poss_dup:
                self._too_low(self._unexpected(message), advice.theirs_too_low())
            elif (message.number(Tag.NewSeqNo) or 0) > state.next_in != self._stale_fill_at:
                # A stale gap fill says nothing of the numbers that we still lack, so we ask for those.
                self._stale_fill_at, self._test_request = state.next_in, "STALE"

    def _consume(self, message: Incoming) -> None:
        number, gap = message.seq_num, self._gap
        if message.fault:
            self._journal(message)
            gap.given_up.add(number)
        elif message.msg_type not in SESSION_TYPES:
            self._journal(message)
            self._feed(message)
        elif message.msg_type not in _DONE_ON_ARRIVAL:
            self._feed(message)
            if message.msg_type == MsgType.SEQUENCE_RESET:
                new = max(message.number(Tag.NewSeqNo) or 0, number + 1)
                if self.spec.fix.resend_chunk and number <= self._requested_through < self.state.highest_in:
                    new = min(new, self._requested_through + 1)  # it cannot speak for numbers that we did not ask for
                self._skip_to(new)
                return
        gap.held.pop(number, None)
        gap.damaged.pop(number, None)
        self.state.next_in = number + 1

    def _skip_to(self, number: int) -> None:
        if number > self.state.next_in:
            self._actions += self._gap.release(self.state.next_in, number)
            self.state.next_in = number

    def _unexpected(self, message: Incoming) -> str:
        return f"the venue sent MsgSeqNum(34) {message.seq_num}, but {self.state.next_in} was expected"

    def _ours_is_too_low(self, problem: str, expected: int | None) -> None:
        self._ours_too_low = True
        self._actions.append(Command.NOTE_PROOF)
        self._too_low(problem, f"{advice.HALTED} {advice.ours_too_low(expected)}")

    def _too_low(self, problem: str, remedy: str) -> None:
        self._end(problem)
        self._alarm(f"The session cannot go on: {problem}. {remedy}")

    def _alarm(self, detail: str, *, again: bool = False) -> None:
        """Open the `sequence_number` break. `again` replaces an open one, because its cause is now better known."""
        state = self.state
        if state.alarmed and again:
            self._actions.append(self._sequence_break(None))
        if again or not state.alarmed:
            self._actions.append(self._sequence_break(detail))
        state.alarmed = True

    def _sequence_break(self, detail: str | None, subject: str | None = None) -> Draft:
        """Return the note that opens a `sequence_number` break, or that closes it if there is no detail."""
        return noted(self._name, self.state.epoch, Alarm("sequence_number", subject or self._name, detail))

    def _end(self, reason: str) -> None:
        self.phase, self.reason = Phase.ENDED, reason

    def _feed(self, message: Incoming) -> None:
        self._actions.append(Feed(message.msg_type, self._recovery.engine_text(message), self.state.next_in))

    def _journal(self, message: Incoming) -> None:
        number, msg_type, raw, _, fault = message
        self._actions.append(Draft(self._name, self.state.epoch, IN, number, msg_type, raw, fault))


def resend_request(first: int, last: int) -> str:
    return join([(Tag.BeginSeqNo, str(first)), (Tag.EndSeqNo, str(last))])


def rejection(message: Incoming, tag: int, reason: str, text: str) -> Send:
    about = [(Tag.RefSeqNum, str(message.seq_num)), (Tag.RefTagID, f"{tag}"), (Tag.RefMsgType, message.msg_type)]
    return Send(MsgType.REJECT, join([*about, (Tag.SessionRejectReason, reason), (Tag.Text, text)]))


Handlers = dict[Event, Callable[[Session, Incoming], None]]
_ANY_PHASE: Handlers = {
    Event.LOGON: Session._on_logon,
    Event.EPOCH_STARTED: Session._on_epoch_started,
    Event.LOGON_VALID: Session._on_valid_logon,
    Event.LOGON_INVALID: lambda session, _: session._end("the venue's Logon was not valid"),
    Event.LOGOUT: Session._on_logout,
    Event.WRONG_SESSION: Session._refuse,
}
_BEFORE_LOGON: Handlers = {
    **dict.fromkeys((Event.APPLICATION, Event.ADMIN, Event.RESEND_REQUEST, Event.SEQUENCE_RESET), Session._refuse),
    Event.UNREADABLE: lambda session, message: session._end(f"the answer to the Logon cannot be read: {message.fault}"),
    Event.STOP: lambda session, _: session._end("stopped before the Logon"),
}
_AFTER_LOGON: Handlers = {
    Event.APPLICATION: Session._place,
    Event.ADMIN: Session._on_admin,
    Event.RESEND_REQUEST: Session._on_resend_request,
    Event.SEQUENCE_RESET: Session._on_sequence_reset,
    Event.PASSED_OVER: Session._on_passed_over,
    Event.UNREADABLE: Session._on_unreadable,
    Event.UNPARSEABLE: lambda session, message: session._consume(message._replace(seq_num=session.state.next_in)),
    Event.OUT_OF_SEQUENCE: Session._on_out_of_sequence,
    Event.SUBSCRIPTION_REFUSED: Session._on_subscription_refused,
    Event.END_OF_BATCH: Session._on_end_of_batch,
}
TABLE: dict[Phase, Handlers] = {
    Phase.AWAITING_LOGON: _ANY_PHASE | _BEFORE_LOGON,
    Phase.LOGGED_ON: _ANY_PHASE
    | _AFTER_LOGON
    | {Event.STOP: Session._on_stop, Event.WRONG_TIME: Session._on_wrong_time},
    Phase.LOGGING_OUT: _ANY_PHASE | _AFTER_LOGON,
    # Other messages keep their numbers, and are requested on the next connection.
    Phase.ENDED: {Event.APPLICATION: Session._after_logout},
}

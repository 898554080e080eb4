"""What the gateway answers by itself: acknowledgements (35=AT and 35=AR), and a BusinessMessageReject (35=j)."""

from collections.abc import Sequence

from gateway.cme.profile import SESSION as CME
from gateway.domain.allocations import is_whole
from gateway.domain.facts import REPORT_ID, AllocationReport, ExecutionReport, Fact, TradeCapture, venue_key
from gateway.domain.notes import IN
from gateway.fix.tags import MsgType
from gateway.service.booking.unit_of_work import UnitOfWork
from gateway.store import journal
from gateway.tradeweb.inbound import SUPPORTED
from gateway.tradeweb.outbound import Message


def replies(work: UnitOfWork, entries: Sequence[journal.Entry], facts: Sequence[Fact]) -> list[Message]:
    """Return the messages that these entries call for. Their facts must have been added to the unit of work."""
    gateway, messages = work.gateway, []
    for report in facts if gateway.profile.acknowledge_allocation_reports else ():
        if isinstance(report, AllocationReport):
            filed = work.filed_under(venue_key(REPORT_ID, report.report_id, report.trade_date))
            whole = is_whole(report, [fact for fact in filed if isinstance(fact, AllocationReport)])
            messages.append(gateway.builder.acknowledgement(report, work.now, whole=whole))
    if gateway.profile.acknowledge_trade_capture_reports:
        read = (fact.capture if isinstance(fact, ExecutionReport) else fact for fact in facts)
        captures = {it.journal_id: it for it in read if isinstance(it, TradeCapture) and it.report_id}
        messages += [gateway.builder.capture_acknowledgement(capture, work.now) for capture in captures.values()]
    for entry in entries:
        unsupported = entry.msg_type not in SUPPORTED and entry.direction == IN and entry.session != CME
        # A type that the dictionary lacks has had a Reject (35=3) from the session.
        owed = unsupported and not entry.fault and gateway.dictionary.layout(entry.msg_type)
        if owed and entry.seq_num and gateway.builder.can_send(MsgType.BUSINESS_MESSAGE_REJECT):
            messages.append(gateway.builder.unsupported(entry.msg_type, entry.seq_num, work.now))
    return messages

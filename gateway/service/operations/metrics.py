"""Every metric, by name. All come from SQL, so each instance reports the same figures but for its own leadership."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from gateway.domain.order import OrderStatus
from gateway.errors import UnavailableError
from gateway.runtime import stats
from gateway.service.blotters.waits import wait_totals
from gateway.service.gateway import Gateway
from gateway.service.operations.health import Health, prove_writable, read_health

Samples = Mapping[str, float]  # by the values of the labels. Several labels, or their values, are joined by "|".
_Family = type[GaugeMetricFamily | CounterMetricFamily]


class GatewayCollector(Collector):
    def __init__(self, gateway: Gateway, instance: str | None) -> None:
        self._gateway, self._instance = gateway, instance

    def exposition(self) -> bytes:
        return generate_latest(self)

    def collect(self) -> Iterator[Metric]:
        about = "1 if this instance can commit to the database, which each scrape tries. If not, it reports no more."
        try:
            prove_writable(self._gateway)
            health, totals = read_health(self._gateway)
            waits = wait_totals(self._gateway)
        except UnavailableError:
            yield GaugeMetricFamily("gateway_database_up", about, 0)
            return
        yield GaugeMetricFamily("gateway_database_up", about, 1)
        yield from _session(health, totals)
        yield from _work(health, totals)
        for name, about, figure in (
            ("gateway_waits", "Exchanges and orders that wait, by whose move it is.", "waiting"),
            ("gateway_waits_overdue", "Waits that are longer than the chase settings allow.", "overdue"),
            ("gateway_waits_near_settlement", "Waits whose settlement date is near or past.", "near_settlement"),
            ("gateway_wait_age_seconds", "How long the longest wait has lasted.", "longest_seconds"),
        ):
            yield _family(name, about, "next_move", {move: getattr(n, figure) for move, n in waits.items()})
        yield from _leaders(health, self._instance)


def _leaders(health: Health, instance: str | None) -> Iterator[Metric]:
    alive = {x.role: x.alive for x in health.leaders}
    here = {x.role: x.alive and instance is not None and x.instance == instance for x in health.leaders}
    fences = {x.role: x.fence for x in health.leaders}
    yield _family(
        "gateway_leader_alive",
        "1 if some process leads this role, with a heartbeat under 5 seconds old.",
        "role",
        alive,
    )
    yield _family("gateway_leader", "1 if this instance leads the role: session, worker or cme.", "role", here)
    yield _counter("gateway_leader_changes", "How many times a process has become the leader.", "role", fences)


def _session(health: Health, totals: Mapping[str, int]) -> Iterator[Metric]:
    sessions = health.sessions
    up, due = {s.name: s.logged_on for s in sessions}, {s.name: s.in_schedule for s in sessions}
    expected = {s.name: s.in_schedule and s.wanted for s in sessions}
    for name, about, samples in (
        ("fix_session_logged_on", "1 while logged on.", up),
        ("fix_session_in_schedule", "1 while the schedule is open, or if there is none.", due),
        ("fix_session_expected", "1 while the schedule is open and no operator has logged the session out.", expected),
    ):
        yield _family(name, about, "session", samples)
    numbers = {f"{s.name}|{way}": n for s in sessions for way, n in (("in", s.next_in), ("out", s.next_out))}
    yield _family("fix_next_sequence_number", "The next MsgSeqNum(34), in or out.", "session|direction", numbers)
    logons = {s.name: totals.get(stats.key(stats.LOGONS, s.name), 0) for s in sessions}
    yield _counter("fix_logons", "Logons that the venue accepted.", "session", logons)
    prefix = stats.key(stats.MESSAGES, "")
    # Prometheus sees no increase in a series that begins at 1, so the first reject would raise no alert.
    rejects = (stats.key(stats.MESSAGES, s.name, way, kind) for s in sessions for way in ("in", "out") for kind in "3j")
    totals = dict.fromkeys(rejects, 0) | dict(totals)
    messages = {key.removeprefix(prefix): n for key, n in sorted(totals.items()) if key.startswith(prefix)}
    yield _counter("fix_messages", "Messages in the journal.", "session|direction|msg_type", messages)


def _work(health: Health, totals: Mapping[str, int]) -> Iterator[Metric]:
    yield _family("gateway_exchanges", "Exchanges in the database.", "status", health.exchanges)
    orders = {status.value: totals.get(stats.key(stats.ORDERS, status), 0) for status in OrderStatus}
    yield _family("gateway_orders", "Ordinary orders in the database.", "status", orders)
    yield _family("gateway_breaks_open", "Open breaks.", "kind", health.open_breaks)
    for name, about, value in (
        ("gateway_halted", "1 while an operator's halt stops new orders.", bool(health.halted)),
        ("gateway_outbox_messages", "Messages that wait to be sent.", health.queued_messages),
        ("gateway_outbox_age_seconds", "How long the oldest queued message has waited.", health.queue_age_seconds),
        ("gateway_approvals_waiting", "Requests that wait for a second person.", health.awaiting_approval),
        ("gateway_approval_age_seconds", "How long the oldest approval has waited.", health.approval_age_seconds),
        ("gateway_journal_backlog", "Journal entries that the correlator has yet to apply.", health.unapplied_messages),
        ("gateway_stp_backlog_bytes", "Committed STP bytes not yet recorded as written.", health.stp_backlog_bytes),
        ("gateway_stp_lag_seconds", "How long the oldest unwritten STP row has waited.", health.stp_lag_seconds),
    ):
        yield GaugeMetricFamily(name, about, value)
    outcomes = ("approved", "declined", "withdrawn", "expired")
    ended = {outcome: totals.get(stats.key(stats.APPROVALS, outcome), 0) for outcome in outcomes}
    yield _counter(
        "gateway_approvals", "Requests that were approved, declined, withdrawn or expired.", "outcome", ended
    )
    yield CounterMetricFamily("gateway_stp_rows", "STP rows committed.", totals.get(stats.key(stats.STP_ROWS), 0))
    for name, about, source in (
        (
            "gateway_send_latency_seconds",
            "From committing a request to committing its FIX message, including any wait for the session.",
            stats.SEND_LATENCY,
        ),
        (
            "gateway_apply_latency_seconds",
            "From committing an inbound message until the correlator reads it.",
            stats.APPLY_LATENCY,
        ),
        (
            "gateway_stp_latency_seconds",
            "From committing the first STP row of a batch until it is in the file.",
            stats.STP_LATENCY,
        ),
    ):
        bounds = [*map(str, stats.BUCKETS), "+Inf"]
        counts = accumulate(totals.get(stats.key(source, str(index)), 0) for index in range(len(bounds)))
        seconds = totals.get(stats.key(source, "microseconds"), 0) / 1e6
        yield HistogramMetricFamily(name, about, list(zip(bounds, counts, strict=True)), seconds)


def _family(name: str, about: str, labels: str, samples: Samples, kind: _Family = GaugeMetricFamily) -> Metric:
    family = kind(name, about, labels=labels.split("|"))
    for values, value in samples.items():
        family.add_metric(values.split("|"), value)
    return family


_counter = partial(_family, kind=CounterMetricFamily)

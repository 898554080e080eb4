"""Shows what the gateway would make of a venue's FIX log, and which profile would make that agree with its STP file."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomli_w

from gateway.errors import ConfigurationError
from gateway.fix.dictionary import Dictionary
from gateway.service.closing.venue_files import read_file, with_stored_rows
from gateway.service.gateway import Gateway
from gateway.service.onboarding.codes import CodeLearner
from gateway.service.onboarding.evidence import EvidenceReader
from gateway.service.onboarding.findings import Finding
from gateway.service.onboarding.logs import Progress, VenueLog, read_logs
from gateway.service.onboarding.matching import FileTrade, match
from gateway.service.onboarding.places import PlaceLearner
from gateway.service.onboarding.trial import Trial, book, throwaway_gateway
from gateway.service.onboarding.unread import UnreadField, unread_fields
from gateway.settings import Settings, read_toml
from gateway.sheets.cells import DateOrder
from gateway.stp.comparison import rows_by_trade
from gateway.stp.reader import Row
from gateway.tradeweb.profile import Profile, load_profile


@dataclass
class Proposal:
    in_file: int  # trades
    matched: int  # of them, those that have messages in the log
    text: str  # the whole profile: one's own, with the findings
    findings: list[Finding] = field(default_factory=list)
    trial: Trial | None = None  # under it, if there are findings
    notes: list[str] = field(default_factory=list)


@dataclass
class Replay:
    log: VenueLog
    trial: Trial  # under the settings' profile
    unread: list[UnreadField]
    proposal: Proposal | None


@contextmanager
def replay(
    settings: Settings,
    profile: Profile,
    logs: Sequence[Path],
    files: Sequence[Path] = (),
    date_order: DateOrder | None = None,
    progress: Progress = lambda *_: None,
) -> Iterator[Replay]:
    """Replay logs against the venue's STP files, if any. The throwaway databases last until the block ends."""
    with tempfile.TemporaryDirectory(prefix="replay-") as name, ExitStack() as stack:
        scratch = Path(name)

        def gateway_with(tried: Profile, name: str) -> Gateway:
            return stack.enter_context(closing(throwaway_gateway(settings, tried, scratch / name)))

        gateway = gateway_with(profile, "today")
        dictionary = gateway.dictionary
        with gateway.database.read() as tx:
            theirs = (
                with_stored_rows(tx, [read_file(path, date_order) for path in files], date_order) if files else None
            )
        log = read_logs(logs, scratch / "messages", settings.fix.target_comp_id, progress)
        trial, proposal = book(gateway, log, theirs, progress), None
        if theirs:
            own = read_toml(settings.venue.profile) if settings.venue.profile else {}
            proposal = _propose(own, profile, dictionary, log, theirs.live, scratch / "profile.toml", progress)
            if proposal.findings:
                proposal.trial = book(
                    gateway_with(load_profile(scratch / "profile.toml"), "proposed"), log, theirs, progress
                )
                if _is_worse(proposal.trial, trial):
                    tried = ", ".join(".".join(finding.path) for finding in proposal.findings)
                    note = f"Entries for {tried} fitted the file, but made the booking worse when they were tried."
                    proposal = Proposal(proposal.in_file, proposal.matched, _text(own, []), notes=[note])
        yield Replay(log, trial, unread_fields(log.read("Listing fields", progress), profile, dictionary), proposal)


def _is_worse(after: Trial, before: Trial) -> bool:
    """A trade that is read at last may bring more differences than it had, and a mended break may uncover some."""
    assert after.comparison and before.comparison
    if after.comparison.matched != before.comparison.matched:
        return after.comparison.matched < before.comparison.matched
    changes = after.break_count - before.break_count, after.difference_count - before.difference_count
    return min(changes) >= 0 and max(changes) > 0


def _propose(
    own: dict[str, Any],
    profile: Profile,
    dictionary: Dictionary,
    log: VenueLog,
    rows: Sequence[Row],
    path: Path,
    progress: Progress,
) -> Proposal:
    """Write the proposed profile to `path`. A finding that would stop it from loading is left out, with a note."""
    places = profile.places()
    reader = EvidenceReader(dictionary, places["AS"][0]["AllocAccount"].groups)

    def learn(order_id_tag: int) -> tuple[Proposal, list[Finding]]:
        trades = [FileTrade([row.filled for row in its]) for its in rows_by_trade(rows)]
        matched = match(trades, lambda: log.read("Matching", progress), order_id_tag)
        evidence, today = [reader.read(trade) for trade in matched], profile.model_dump()
        learner = PlaceLearner(profile, dictionary, [*evidence, *reader.captures(evidence)])
        found = learner.findings()
        found += CodeLearner(profile, dictionary, evidence, learner.read["8"]).findings()
        changes = [it for it in found if it.path[1:] or today.get(it.path[0]) != it.value]
        return Proposal(len(trades), len(matched), ""), changes

    proposal, findings = learn(places["8"][0]["OrderID"].tag)
    moved = next((it.value for it in findings if it.path == ("read_layouts", "8", "OrderID")), None)
    if isinstance(moved, int):  # it leads to more of each trade's reports
        proposal, findings = learn(moved)
    for finding in findings:
        path.write_text(_text(own, [*proposal.findings, finding]), "utf-8")
        try:
            load_profile(path)
            proposal.findings.append(finding)
        except ConfigurationError as error:
            proposal.notes.append(f"{finding.reason} That is not proposed, since {error}.")
    if proposal.in_file and not proposal.matched:
        proposal.notes.append(
            "No message has the CUSIP and the ExecID or Exchange ID of a trade in the file. Are they of the same day?"
        )
    proposal.text = _text(own, proposal.findings)
    path.write_text(proposal.text, "utf-8")
    return proposal


def _text(own: dict[str, Any], findings: Sequence[Finding]) -> str:
    """Return one's own profile with the findings in it, each under a comment that gives its reason."""
    entries, comments = json.loads(json.dumps(own)), dict[str, dict[str, None]]()
    for finding in findings:
        name, *keys = finding.path
        table = entries.setdefault(name, {})
        *outer, last = "value", *keys
        for key in outer:
            table = table.setdefault(key, {})
        table[last], entries[name]["status"] = finding.value, "assumed"
        comments.setdefault(name, {})[f"# {ascii(explained(finding))[1:-1]}\n".replace("\\'", "'")] = None
    return "\n".join("".join(comments.get(name, ())) + tomli_w.dumps({name: entry}) for name, entry in entries.items())


def explained(finding: Finding) -> str:
    ties = f" This fits equally: {'; '.join(finding.alternatives)}." if finding.alternatives else ""
    return f"{finding.reason} It holds for {counted(finding.trades, 'trade')}.{ties}"


def counted(count: int, noun: str) -> str:
    return f"{f'{count:,}' if count else 'no'} {noun}{'s' * (count != 1)}"

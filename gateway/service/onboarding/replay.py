"""Shows what the gateway would make of a venue's FIX log, and which profile would make that agree with its STP file."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import tomli_w

from gateway.errors import ConfigurationError, GatewayError
from gateway.fix.dictionary import Dictionary
from gateway.service.onboarding.evidence import EvidenceReader
from gateway.service.onboarding.logs import Progress, VenueLog, read_logs
from gateway.service.onboarding.matching import FileTrade, match
from gateway.service.onboarding.proposal import Finding, Learner
from gateway.service.onboarding.trial import Trial, book, throwaway_gateway
from gateway.service.onboarding.unread import UnreadField, unread_fields
from gateway.settings import Settings, read_toml
from gateway.sheets.cells import DateOrder
from gateway.stp import reader
from gateway.stp.comparison import _trades as rows_by_trade
from gateway.stp.netting import net
from gateway.stp.rows import parse_file_name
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
    theirs: Sequence[Path] = (),
    date_order: DateOrder | None = None,
    progress: Progress = lambda *_: None,
) -> Iterator[Replay]:
    """Replay logs. The throwaway databases last until the block ends, and nothing else is read or written."""
    trades = _file_trades(theirs, date_order)
    with tempfile.TemporaryDirectory(prefix="replay-") as name, ExitStack() as stack:
        scratch = Path(name)
        log = read_logs(logs, scratch / "messages", settings.fix.target_comp_id, progress)

        def trial_of(tried: Profile, name: str) -> Trial:
            gateway = stack.enter_context(closing(throwaway_gateway(settings, tried, scratch / name)))
            return book(gateway, log, theirs, date_order, progress)

        trial, proposal = trial_of(profile, "today"), None
        dictionary = trial.gateway.dictionary
        if theirs:
            own = read_toml(settings.venue.profile) if settings.venue.profile else {}
            proposal = _propose(own, profile, dictionary, log, trades, scratch / "profile.toml", progress)
            if proposal.findings:
                proposal.trial = trial_of(load_profile(scratch / "profile.toml"), "proposed")
                if _shortfall(proposal.trial) > _shortfall(trial):
                    tried = ", ".join(".".join(finding.path) for finding in proposal.findings)
                    note = f"Entries for {tried} fitted the file, but made the booking worse when they were tried."
                    proposal = Proposal(proposal.in_file, proposal.matched, _text(own, []), notes=[note])
        yield Replay(log, trial, unread_fields(log.read("Listing fields", progress), profile, dictionary), proposal)


def _file_trades(paths: Sequence[Path], date_order: DateOrder | None) -> list[FileTrade]:
    """Return the live trades of the venue's files. The reconciliation reports any rows that cannot be read."""
    rows: list[reader.Row] = []
    for path in sorted(paths, key=lambda path: (parse_file_name(path.name) or (date.min,))[0]):
        bad: list[reader.BadRow] = []
        if not (its := list(reader.read_rows(path, on_error=bad.append, date_order=date_order))) and bad:
            raise GatewayError(
                f"{path} is not an STP file, since no row can be read (line {bad[0].line}: {bad[0].detail})"
            )
        rows += its
    return [FileTrade([row.filled for row in its]) for its in rows_by_trade(net(rows).live)]


def _shortfall(trial: Trial) -> tuple[int, int]:
    return -(trial.comparison.matched if trial.comparison else 0), trial.difference_count + trial.break_count


def _propose(
    own: dict[str, Any],
    profile: Profile,
    dictionary: Dictionary,
    log: VenueLog,
    trades: list[FileTrade],
    path: Path,
    progress: Progress,
) -> Proposal:
    """Write the proposed profile to `path`. A finding that would stop it from loading is left out, with a note."""
    places = profile.places()
    matched = match(trades, lambda: log.read("Matching", progress), places["8"][0]["OrderID"].tag)
    evidence = EvidenceReader(dictionary, places["AS"][0]["AllocAccount"].groups)
    proposal = Proposal(len(trades), len(matched), "")
    for finding in Learner(profile, dictionary, [evidence.read(trade) for trade in matched]).findings():
        path.write_text(_text(own, [*proposal.findings, finding]), "utf-8")
        try:
            load_profile(path)
            proposal.findings.append(finding)
        except ConfigurationError as error:
            proposal.notes.append(f"{finding.reason} That is not proposed, since {error}.")
    if trades and not matched:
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
    return f"{count:,} {noun}{'s' * (count != 1)}"

"""`certify` runs the self-test: numbered cases between a sandbox gateway and the simulator."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any

import tomli_w
import typer
from rich.text import Text
from typer import Option

from gateway.bootstrap import assemble
from gateway.cli.common import safe, terminal
from gateway.cli.sandbox import Sandbox
from gateway.domain.calendar import new_york_date, next_market_day
from gateway.errors import ConfigurationError, GatewayError
from gateway.fix.dictionary import Dictionary, DictionaryError
from gateway.resources import DEFAULT_DICTIONARY
from gateway.settings import Settings, VenueSettings, load_settings
from gateway.stp.reader import BadRow, Row, read_rows
from gateway.tradeweb.profile import read_entries
from gateway.tradeweb.profile_fixes import HEADER_SETTINGS
from simulator.certify.bench import Profile, Setup
from simulator.certify.matching import CaseFailedError, StuckError
from simulator.certify.report import Assumption, Report, write_html, write_junit
from simulator.certify.runner import Result, run
from simulator.certify.script import ScriptError, chosen, load_cases

LOG = "gateway.log"


class SandboxGateway:
    """A sandbox gateway, with the methods that the self-test's runner calls."""

    def __init__(self, sandbox: Sandbox) -> None:
        self._sandbox, self.http = sandbox, sandbox.http
        self.http.timeout = Setup.patience
        self._read: dict[Path, tuple[bytes, list[Row]]] = {}

    def start(self) -> None:
        try:
            self._sandbox.start()
        except GatewayError as error:
            raise StuckError(f"The gateway did not start: {error}") from None

    def kill(self) -> None:
        self._sandbox.stop(kill=True)

    def stp_rows(self, skip: int) -> list[dict[str, Any]]:
        try:
            rows = [row for path in sorted(self._sandbox.directory.glob("stp/TWTRD*")) for row in self._rows(path)]
        except BadRow as error:
            raise CaseFailedError(f"The STP file cannot be read: {error}") from None
        return [row.values for row in rows[skip:]]

    def _rows(self, path: Path) -> list[Row]:
        """Return an STP file's rows. Only the appended ones are parsed, if the rest is unchanged and they are sound."""
        content, (before, rows) = path.read_bytes(), self._read.get(path, (b"", []))
        if content.startswith(before) and content.endswith(b"\n"):
            (appended := self._sandbox.directory / "appended").write_bytes(content[len(before) :])
            with suppress(BadRow):
                self._read[path] = content, [*rows, *read_rows(appended)]
                return self._read[path][1]
        return list(read_rows(path))


@contextmanager
def launch(dictionary: Path, log: Path, fix_port: int, profile: Profile) -> Iterator[SandboxGateway]:
    """Start a temporary gateway that takes nothing from the user but the profile's values and the dictionary."""
    with tempfile.TemporaryDirectory(prefix="freddie-selftest-", ignore_cleanup_errors=True) as directory:
        path = Path(directory, "profile.toml")
        path.write_text(tomli_w.dumps({name: {"value": value} for name, value in profile.items()}), "utf-8")
        settings = {"VENUE__PROFILE": path, "VENUE__DICTIONARY": dictionary, "BREAK_GRACE_SECONDS": 1}
        settings |= _required_header(dictionary)
        sandbox = Sandbox(Path(directory), fix_port, settings | {"ORDERS__ENABLED": True})
        gateway = SandboxGateway(sandbox)
        try:
            gateway.start()
            yield gateway
        finally:
            gateway.kill()
            gateway.http.close()
            with sandbox.log.open("rb") as own, log.open("ab") as kept:
                shutil.copyfileobj(own, kept)


def _required_header(path: Path) -> dict[str, str]:
    """Return settings with made-up values for the sub-IDs that the dictionary requires."""
    dictionary = Dictionary.load(path)
    return {
        name.upper().replace(".", "__"): next(iter(dictionary.fields[tag].values), "SELFTEST")
        for tag, name in HEADER_SETTINGS.items()
        if dictionary.envelope.tags.get(tag)
    }


def make_setup(venue: VenueSettings, log: Path) -> Setup:
    # Checks the profile as `serve` would, and spells its values one way. It opens no database.
    profile = assemble(Settings.only(venue=venue)).profile.model_dump(mode="json")
    dictionary = venue.dictionary.absolute()
    try:
        Dictionary.load(dictionary)
    except DictionaryError as error:
        raise ConfigurationError(str(error)) from None
    settlement_date = next_market_day(new_york_date(datetime.now(UTC)))
    return Setup(partial(launch, dictionary, log), profile, dictionary, settlement_date)


def certify(
    directory: Annotated[
        Path, Option("--report", metavar="DIRECTORY", help="Where to write report.html and junit.xml.")
    ],
    paths: Annotated[
        list[Path] | None, Option("--cases", metavar="FILE_OR_DIR", help="Cases of your own to add. Repeatable.")
    ] = None,
    only: Annotated[
        list[str] | None, Option(metavar="ID", help="Run only this case, or a pattern such as 'W*'. Repeatable.")
    ] = None,
) -> None:
    """Run the self-test under your venue profile and dictionary. It never touches your session, database or files."""
    try:
        known = load_cases(paths or [])
        cases = chosen(known, only or [])
    except ScriptError as error:
        raise GatewayError(safe(error)) from None
    venue = load_settings().venue
    setup = make_setup(venue, directory / LOG)
    assumptions = [Assumption(e.name, setup.profile[e.name], e.status, e.about) for e in read_entries(venue.profile)]
    directory.mkdir(parents=True, exist_ok=True)
    html, junit = directory / "report.html", directory / "junit.xml"
    for earlier in (html, junit):  # a run that is cut short must not leave an old verdict behind
        earlier.unlink(missing_ok=True)
    (directory / LOG).write_bytes(b"")

    console, started, began = terminal(), datetime.now(UTC), time.monotonic()
    console.print("Self-test against the simulator, on loopback. It is no certification by Tradeweb.")
    results: dict[str, Result] = {}
    with closing(run(cases, setup)) as playing, console.status("Running"):
        for result in playing:
            results[result.case.id] = result
            console.print(_progress(result, len(results), len(cases)))
    facts = {
        "Version": version("freddie-gateway"),
        "Venue profile": str(venue.profile or "As shipped"),
        "Dictionary": "As shipped" if venue.dictionary == DEFAULT_DICTIONARY else str(venue.dictionary),
    }
    ordered = [results[case.id] for case in cases]
    report = Report(ordered, assumptions, facts, started, time.monotonic() - began, len(known) - len(cases))
    write_html(report, html)
    write_junit(report, junit)
    passed = report.verdicts["passed"]
    console.print(f"\n{passed} of {len(cases)} cases passed in {report.seconds:.0f} s. Report: {safe(html)}")
    if passed < len(cases):
        raise typer.Exit(1)


def _progress(result: Result, done: int, total: int) -> Text:
    verdict = (f"{result.verdict:8}", "green" if result.verdict == "passed" else "bold red")
    line = Text.assemble((f"{done:3}/{total}  ", "dim"), verdict, f"{result.case.id}  {safe(result.case.title)}")
    for reason in [result.failure, *result.clues] if result.verdict == "failed" else []:
        line.append(f"\n{'':16}{safe(reason)}")
    return line

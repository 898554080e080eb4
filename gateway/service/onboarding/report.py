"""A replay in words, and as one HTML page that needs no other file."""

import json
from collections.abc import Iterator
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from gateway.fix.view import message_name
from gateway.service.onboarding.replay import Replay, counted
from gateway.service.onboarding.trial import Trial
from gateway.stp.comparison import StpDifference

PAGE = "replay.html"


def outcome(trial: Trial) -> str:
    """Return a clause that sums a trial up."""
    text = f"{counted(trial.trade_count, 'trade')} would be booked, with {counted(trial.break_count, 'break')}"
    return (
        f"{text} and {counted(trial.difference_count, 'difference')} from the file." if trial.comparison else f"{text}."
    )


def about_the_log(result: Replay) -> Iterator[str]:
    log = result.log
    venue = log.venue or "the venue"
    yield f"Read {counted(log.messages, 'message')}, with {counted(len(log), 'application message')} from {venue}."
    yield from log.notes


def notes(trial: Trial) -> Iterator[str]:
    if trial.not_booked:
        yield f"Not booked: {counted(trial.not_booked, 'trade')}, busted, unfinished or held back by a break."
    yield from trial.comparison.notes if trial.comparison else ()


def grouped_differences(trial: Trial) -> list[tuple[int, StpDifference]]:
    """Return the count and the first of each kind of difference in each column."""
    found: dict[tuple[str, str | None], tuple[int, StpDifference]] = {}
    for difference in trial.comparison.differences if trial.comparison else ():
        count, first = found.get(key := (difference.kind, difference.column), (0, difference))
        found[key] = count + 1, first
    return sorted(found.values(), key=lambda each: -each[0])


def write_page(result: Replay, directory: Path) -> Path:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"literal": json.dumps, "figure": "{:,}".format}
    helpers = {it.__name__: it for it in (outcome, about_the_log, notes, grouped_differences, counted)}
    dictionary = result.trial.gateway.dictionary
    page = environment.get_template(f"{PAGE}.j2").render(
        helpers, result=result, message_name=lambda msg_type: message_name(dictionary, msg_type)
    )
    (path := directory / PAGE).write_text(page, "utf-8", "replace")
    return path

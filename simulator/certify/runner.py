"""Plays cases one after another. Those with the same profiles share a gateway for as long as it stays sound."""

import json
import time
from collections.abc import Generator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from typing import Literal

import httpx

from simulator.book import NotFoundError, today
from simulator.certify import checks
from simulator.certify.bench import Bench, Profile, Setup, open_bench
from simulator.certify.matching import CaseFailedError, StuckError
from simulator.certify.scene import Event, Message, Scene
from simulator.certify.script import Case, Step
from simulator.certify.vocabulary import STEPS

# A wrong answer fails at once, but a gateway that hangs or will not start costs a whole wait each time.
MOST_STALLS = 2


@dataclass
class Result:
    case: Case
    verdict: Literal["passed", "failed", "not run"] = "passed"
    seconds: float = 0
    events: list[Event] = field(default_factory=list)
    checked: list[str] = field(default_factory=list)
    failure: CaseFailedError | None = None
    step: Step | None = None  # the one that failed
    clues: list[str] = field(default_factory=list)

    @property
    def messages(self) -> list[Message]:
        return [event for event in self.events if isinstance(event, Message)]


def run(cases: Sequence[Case], setup: Setup) -> Generator[Result, None, None]:
    stalls, cause = 0, ""
    for venue_profile, gateway_profile, group in _grouped(cases, setup.profile):
        with ExitStack() as stack:
            bench = None
            for case in group:
                if stalls >= MOST_STALLS:
                    why = f"The run was given up, since the gateway had stalled. {cause}"
                    yield Result(case, "not run", failure=CaseFailedError(why))
                    continue
                try:
                    bench = bench or stack.enter_context(open_bench(setup, venue_profile, gateway_profile))
                except (CaseFailedError, httpx.HTTPError, ValueError) as error:
                    result = Result(case, "failed", failure=StuckError(f"The case could not start. {error}"))
                    stalls += MOST_STALLS  # trying again would only cost the longest wait of all
                else:
                    result = _play(case, bench)
                    if isinstance(result.failure, StuckError) or not _tidy(bench):
                        stack.close()
                        bench = None
                if isinstance(result.failure, StuckError):
                    stalls, cause = stalls + 1, str(result.failure)
                yield result


def _grouped(cases: Sequence[Case], profile: Profile) -> list[tuple[Profile, Profile, list[Case]]]:
    groups: dict[str, tuple[Profile, Profile, list[Case]]] = {}
    for case in cases:
        both = {**profile, **case.venue_profile}, {**profile, **case.gateway_profile}
        groups.setdefault(json.dumps(both, default=str), (*both, []))[2].append(case)
    return list(groups.values())


def _play(case: Case, bench: Bench) -> Result:
    scene, began = Scene(bench, case.id), time.monotonic()
    result = Result(case, events=scene.events)
    try:
        scene.earlier_exchanges = scene.exchange_count()
        for step in case.steps:
            result.step = step
            if seen := _take(step, scene):
                result.checked.append(seen)
        result.step = None
        bench.settle()
        scene.listen()
        checks.nothing_amiss(scene)
        result.checked.append("No other reject or open break, and no order or instruction sent twice.")
    except CaseFailedError as error:
        result.failure = error
    except NotFoundError:
        result.failure = CaseFailedError("The order should be on the trader's screen, but it is not.")
    except httpx.HTTPError as error:
        result.failure = (StuckError if bench.running else CaseFailedError)(f"The gateway did not answer: {error}.")
    except (ValueError, TypeError, AttributeError, ArithmeticError) as error:  # from a value that a case gave
        result.failure = CaseFailedError(f"The step cannot be carried out: {error}")
    scene.listen()
    with suppress(CaseFailedError, httpx.HTTPError):
        if not isinstance(result.failure, StuckError):
            scene.mark_losses()
    if result.failure:
        result.verdict = "failed"
        refusals = (checks.refusal(scene, message) for message in scene.messages if _refuses(message))
        result.clues = [clue for clue in dict.fromkeys(refusals) if clue != str(result.failure)]
    result.seconds = time.monotonic() - began
    return result


def _take(step: Step, scene: Scene) -> str | None:
    scene.on = step.on
    if (step.when and not scene.holds(step.when)) or (step.unless and scene.holds(step.unless)):
        return None
    seen = STEPS[step.actor][step.verb](scene, **scene.resolve(step.arguments))
    if step.actor != "expect" and step.wait:
        scene.bench.settle()
    scene.listen()
    return seen


def _refuses(message: Message) -> bool:
    tags = message.tags
    return message.msg_type in ("3", "j", "9") or tags.get(150) == "8" or tags.get(87) == "1" or tags.get(431) == "7"


def _tidy(bench: Bench) -> bool:
    """Leave nothing of one case for the next. False if the bench is not fit for another."""
    status = bench.simulator.venue.status()
    if not (bench.running and bench.linked) or status["faults"]["pending"] or status["duplicates"]:
        return False
    try:
        for found in bench.get("/v1/breaks")["items"]:
            body = {"reason": "The case is over.", "accept_figures": True}
            bench.gateway.http.post(f"/v1/breaks/{found['id']}/resolve", json=body)
        bench.settle()  # a resolution releases the rows and bookings that its break held back
        if bench.get("/v1/breaks")["items"]:  # figures that cannot be true are never accepted
            return False
        bench.last_row += len(bench.gateway.stp_rows(bench.last_row))
        bench.last_event = max([bench.last_event, *(event["id"] for event in bench.events())])
        bench.simulator.venue.set_behaviours({})
        bench.simulator.venue.set_trade_date(today())
    except (CaseFailedError, httpx.HTTPError):
        return False
    return True

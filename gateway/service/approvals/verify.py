"""The part of `verify` that checks each approval against the record of actions, which cannot be changed."""

from collections import defaultdict

from gateway.domain.facts import AWAITING, ApprovalStep, decode_fact
from gateway.domain.ids import number_in
from gateway.domain.views.approval import ApprovalView
from gateway.errors import DifferenceError
from gateway.service.access.people import same_person
from gateway.service.approvals.holding import ACTIONS, SUBMIT, requests_of, version_of
from gateway.store import actions, approvals, outbox
from gateway.store.actions import Action
from gateway.store.database import Tx


def replay(tx: Tx, after: int = 0) -> int:
    """Check every approval, or those with an action after this one, and return how many. Raises DifferenceError."""
    taken: dict[str, list[Action]] = defaultdict(list)
    steps: dict[str, dict[str, ApprovalStep]] = defaultdict(dict)  # the last of each member
    history, stored = actions.everything(tx, after), approvals.everything(tx)
    if after:
        names = {action.subject for action in history if action.kind in ACTIONS.values()}
        found = list(approvals.everything(tx, {number_in(name, "A") for name in names}))
        names.update(name for view, _, _ in found for name in approvals.members(tx, view))
        history, stored = iter(actions.about(tx, list(names))), iter(found)
    for action in history:
        if action.kind not in ACTIONS.values():
            continue
        if action.fact and isinstance(step := decode_fact(action.fact), ApprovalStep):
            steps[step.approval][action.subject] = step
        elif action.subject.startswith("A"):
            taken[action.subject].append(action)
    count = 0
    for view, status, expires_at in stored:
        count += 1
        if (status, expires_at) != (view.status, view.expires_at):
            raise DifferenceError(f"approval {view.id} has columns that differ from its body")
        if difference := _unrecorded(tx, view, taken.pop(view.id, [])) or _members_differ(tx, view, steps[view.id]):
            raise DifferenceError(f"approval {view.id} {difference}")
    if taken:
        raise DifferenceError(f"approval {min(taken)} was asked for, but is not stored")
    return count


def _unrecorded(tx: Tx, view: ApprovalView, taken: list[Action]) -> str | None:
    asked = [action for action in taken if action.kind == ACTIONS[AWAITING]]
    version = version_of(view)
    if not (asked and view.version == version and (asked[-1].reason or "").endswith(f" Version {version}.")):
        return "is not what was asked for"
    decided = [(action.kind, action.actor, action.reason) for action in taken[len(asked) :]]
    if decided != [(ACTIONS[view.status], view.decided_by, view.reason)] * (view.status != AWAITING):
        return f"is {view.status}, which is not what the record of actions says"
    if view.status == "approved" and any(same_person(tx, taken[-1].actor, one.actor, taken[-1].at) for one in asked):
        return "was approved by a person who asked for it"
    return None


def _members_differ(tx: Tx, view: ApprovalView, steps: dict[str, ApprovalStep]) -> str | None:
    if view.action != SUBMIT:
        return None
    requests = requests_of(tx, view)
    if {name: step.status for name, step in steps.items()} != {request.id: view.status for request in requests}:
        return "does not cover the requests that waited for it"
    if (len(requests), sum(request.face for request in requests)) != (view.count, view.original_face):
        return "has totals that differ from its requests"
    if view.status != "approved" and outbox.has_any(tx, [*view.lists, *(step.ref for step in steps.values())]):
        return f"is {view.status}, but its orders were queued"
    return None

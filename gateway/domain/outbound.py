"""What we have sent for one exchange or order, and what became of each message."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gateway.domain.facts import (
    AWAITING,
    Allocation,
    AllocationReport,
    Amendment,
    ApprovalStep,
    CancelRequest,
    Fact,
    Instruction,
    Metadata,
    Sent,
    UndeliveredMessage,
    VenueResponse,
    Withdrawn,
)
from gateway.domain.ids import Purpose, Ref, Side, parse_ref
from gateway.domain.legs import Leg
from gateway.domain.lifecycle import Stage

_UNAPPROVED = {"declined": Stage.REJECTED, "withdrawn": Stage.CANCELLED, "expired": Stage.EXPIRED}


def parsed(text: str) -> Ref:
    ref = parse_ref(text)
    assert ref, text
    return ref


@dataclass(slots=True)
class Outbound:
    sent: set[str] = field(default_factory=set)
    withdrawn: set[str] = field(default_factory=set)
    undelivered: dict[str, set[str]] = field(default_factory=dict)
    answers: list[VenueResponse] = field(default_factory=list)
    cancels: list[CancelRequest] = field(default_factory=list)
    instructions: list[Instruction] = field(default_factory=list)  # without those that were withdrawn
    approval: ApprovalStep | None = None  # the decision, once there is one
    amendments: list[Amendment] = field(default_factory=list)
    voided: bool = False  # a person has found that the venue never had the orders that are in doubt

    def add(self, fact: Fact) -> None:
        match fact:
            case Sent():
                self.sent.add(fact.ref)
            case ApprovalStep():
                self.approval = (self.approval or fact) if fact.status == AWAITING else fact
            case Withdrawn():
                self.withdrawn.add(fact.ref)
                self.instructions = [each for each in self.instructions if each.ref != fact.ref]
            case UndeliveredMessage():
                self.undelivered.setdefault(fact.ref, set()).add(fact.why)
                if fact.why == "in_doubt":  # even if it never left this database, a lost one may have sent it
                    self.sent.add(fact.ref)
            case VenueResponse():
                self.answers.append(fact)
            case CancelRequest():
                self.cancels.append(fact)
            case Instruction() if fact.ref not in self.withdrawn:
                self.instructions.append(fact)
            case Amendment():
                self.amendments.append(fact)

    def awaits_approval(self) -> bool:
        return self.approval is not None and self.approval.status == AWAITING

    def why_unapproved(self) -> str | None:
        if not (step := self.approval) or step.status not in _UNAPPROVED:
            return None
        if step.status == "expired":
            return step.reason
        return f"{step.status.capitalize()} by {step.actor}" + (f": {step.reason}" if step.reason else ".")

    def answered(self, ref: str) -> bool:
        return any(answer.ref == ref and answer.about != "other" for answer in self.answers)

    def refused(self, ref: str, about: Purpose) -> bool:
        return any(answer.ref == ref and answer.about == about and answer.refused for answer in self.answers)

    def lost(self, ref: str) -> bool:
        """It may never have arrived, and the venue has not answered it."""
        return ref in self.undelivered and not self.answered(ref)

    def end(self, leg: Leg, order: Ref) -> None:
        """End an order that never reached the venue's book. Once the venue has reported on it, its reports decide."""
        ref = str(order)
        if leg.stage is not Stage.ORDERED:
            return
        why = self.undelivered.get(ref, set())
        if self.approval and self.approval.status in _UNAPPROVED and "in_doubt" not in why:
            leg.stage = _UNAPPROVED[self.approval.status]
        elif self.refused(ref, "order"):
            leg.stage = Stage.REJECTED
        elif ref in self.withdrawn or (self.voided and why):
            leg.stage = Stage.CANCELLED
        elif "stale" in why or why == {"expired"}:
            leg.stage = Stage.EXPIRED

    def refuse_allocation(self, report: AllocationReport, order: Ref) -> None:
        """An allocation report that refuses answers its AllocID(70), or else what we had last asked for that side."""
        earlier = [i.ref for i in self.instructions if parsed(i.ref).side == order.side and i.after < report.journal_id]
        named = parse_ref(report.alloc_id)
        ref = str(named) if named else max(earlier, key=lambda ref: parsed(ref).attempt, default=str(order))
        level = report.account_level
        self.answers.append(
            VenueResponse(report.journal_id, report.time, "instruction", True, ref, report.text, account_level=level)
        )

    def refused_without_instruction(self, legs: list[Leg]) -> bool:
        """The venue refused the accounts on the order, and nothing has taken their place."""
        settled = min(leg.breakdown.journal_id for leg in legs)
        return not self.open_instructions(legs) and any(
            answer.about == "instruction" and answer.refused and answer.journal_id > settled for answer in self.answers
        )

    def latest_cancel(self, order: Ref) -> CancelRequest | None:
        ours = [cancel for cancel in self.cancels if parsed(cancel.ref).side == order.side]
        return max(ours, key=lambda cancel: parsed(cancel.ref).attempt, default=None)

    def cancelling(self, order: Ref) -> bool:
        """Whether our latest cancel of this order still awaits its answer."""
        if (latest := self.latest_cancel(order)) is None:
            return False
        names = {str(order), *(amendment.ref for amendment in self.amendments)}
        return not self.lost(latest.ref) and not any(
            answer.about == "cancel"
            and answer.refused
            and (answer.ref == latest.ref or (answer.ref in names and answer.journal_id > latest.after))
            for answer in self.answers
        )

    def cancel_refusal(self) -> str | None:
        """Why the venue refused to cancel, until we ask again."""
        if not self.cancels:
            return None
        last = max(cancel.after for cancel in self.cancels)
        earlier = {cancel.ref for cancel in self.cancels if cancel.after < last}
        refusals = (a for a in self.answers if a.about == "cancel" and a.refused and a.journal_id > last)
        return min((a.text or "It gave no reason." for a in refusals if a.ref not in earlier), default=None)

    def attempts(self, purpose: Purpose) -> set[int]:
        """Return the numbers that our cancels, amendments or allocation instructions have had."""
        refs = self.withdrawn.union(fact.ref for fact in (*self.cancels, *self.amendments, *self.instructions))
        return {ref.attempt for ref in map(parsed, refs) if ref.purpose == purpose}

    def open_instructions(self, legs: list[Leg]) -> list[Instruction]:
        """Those that allocation reports on every leg have not overtaken, oldest first."""
        settled = min(leg.breakdown.journal_id for leg in legs)
        found = [
            instruction
            for instruction in self.instructions
            if instruction.after >= settled and instruction.is_for(legs[0].trade_date)
        ]
        return sorted(found, key=lambda instruction: (parsed(instruction.ref).attempt, instruction.ref))

    def last_allocations(self, legs: Sequence[Leg] = ()) -> tuple[Allocation, ...]:
        """A reallocation that these legs do not show yet is left out: the accounts before it still stand."""
        settled = min((leg.breakdown.journal_id for leg in legs), default=None)
        asked = [i for i in self.instructions if not (i.reallocates and settled is not None and i.after >= settled)]
        asked = [i for i in asked if not legs or i.is_for(legs[0].trade_date)]
        return max(asked, key=lambda instruction: parsed(instruction.ref).attempt).allocations if asked else ()

    def metadata(self, of_the_request: Metadata) -> dict[str, str]:
        """The request's, with that of each allocation laid over it."""
        later = sorted(self.instructions, key=lambda instruction: parsed(instruction.ref).attempt)
        return dict([*of_the_request, *(pair for instruction in later for pair in instruction.metadata)])

    def failed(self, instruction: Instruction) -> bool:
        return self.refused(instruction.ref, "instruction") or self.lost(instruction.ref)

    def last_attempt(self, legs: list[Leg]) -> list[Instruction]:
        return self.open_instructions(legs)[-len(legs) :]

    def to_replace(self, legs: list[Leg], side: Side) -> str | None:
        """The AllocID that the venue still holds for this side, which a new instruction must replace."""
        kept = {answer.ref for answer in self.answers if answer.account_level}
        ours = (i for i in self.open_instructions(legs) if parsed(i.ref).side == side)
        held = [i.ref for i in ours if i.ref in kept or not self.failed(i)]
        return held[-1] if held else None

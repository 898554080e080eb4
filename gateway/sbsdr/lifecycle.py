"""Which event goes with which action, and which action may follow which."""

from gateway.sbsdr.rulebook import Edition, Sequence

_FIRST_SEEN = "already reported"


def pair_fault(edition: Edition, action: str, event: str, public: bool) -> str | None:
    allowed = edition.pairs[action]
    if event not in allowed:
        return f"{event} cannot go with {action}, which takes {', '.join(allowed) or 'no event type'}"
    if public and event in edition.rpt_only_pairs.get(action, ()):
        return f"{action} with {event} is not disseminated, so it cannot be an RT message"
    return None


class ActionHistory:
    """A file may start anywhere in a trade's life. So a first row is never wrong: only what contradicts one is."""

    def __init__(self, sequence: Sequence) -> None:
        self._sequence = sequence
        self._trades: dict[str, tuple[int, str]] = {}  # by identifier: the row that set the state, and the state

    def add(self, row: int, identifiers: list[str], action: str, event: str) -> str | None:
        """A refused action changes nothing, as at the repository."""
        rules = self._sequence
        earlier = max((self._trades[key] for key in identifiers if key in self._trades), default=None)
        if earlier:
            since, state = earlier
            if action in rules.refuses[state] and rules.except_for.get(state) != (action, event):
                return f"{action} cannot follow row {since}, after which the trade is {state}"
        now = (row, rules.leads_to[action]) if action in rules.leads_to else earlier or (row, _FIRST_SEEN)
        self._trades.update(dict.fromkeys(identifiers, now))
        return None

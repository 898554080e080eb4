"""An approval as users see it: the REST API's resource."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any

from gateway.domain.facts import ApprovalStatus
from gateway.domain.views.pending import SplitView


@dataclass(slots=True)
class ApprovalView:
    """What a second person is asked to approve. `action` is `submit`, or a change to something that exists."""

    id: str
    status: ApprovalStatus
    action: str
    kind: str  # of the subject: exchange, order, list, import, trade or break
    subject: str
    summary: str
    asked_by: list[str]  # more than one only if someone else finished an interrupted upload
    asked_at: datetime
    expires_at: datetime
    original_face: Decimal | None = None
    count: int = 0  # of the new exchanges or orders
    lists: list[str] = field(default_factory=list)
    accounts: list[SplitView] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    request: dict[str, Any] | None = None  # the change that is asked for
    version: str = ""  # of all the above but the status, so that a decision can say what it was made on
    decided_by: str | None = None
    decided_at: datetime | None = None
    reason: str | None = None

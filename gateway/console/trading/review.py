"""What the forms with a box of accounts share. Each shows a review of its request, and sends only what it showed.

`review` is the template's value of that name. It is filled as the form is read, so that a refusal shows it too.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from gateway.console.inputs import Form, PageContext
from gateway.console.trading.allocations import TypedAllocations, read_lines
from gateway.domain.facts import to_json
from gateway.domain.trade_groups.changes import digest_of
from gateway.errors import Fault, InvalidError
from gateway.service.blotters.details import unused_accounts

EDITED = "You changed it after checking it, so nothing was sent. Check it again."


def read_box(form: Form, review: dict[str, Any], total: Decimal | None, *, percent: bool = False) -> TypedAllocations:
    """Read a form's box of accounts. Any choice of the account's column that the page must offer goes in `review`."""
    chosen, offered = form["account_column"], dict[str, str]()
    review.update(account_columns=offered, account_column=chosen)
    return read_lines(form["split"], total, percent=percent, chosen=chosen, offered=offered)


@contextmanager
def reviewing(
    context: PageContext, review: dict[str, Any], body: dict[str, Any], reading: TypedAllocations
) -> Iterator[str]:
    """Add the accounts to `review`, and yield the digest of `body`, which a form must return in order to send it.

    A fault that is raised within is named by its account or reference, instead of its place in a JSON array.
    """
    review.update(reading=reading, unused=unused_accounts(context.gateway, list(dict.fromkeys(reading.accounts))))
    names = [exchange["reference"] for exchange in body.get("exchanges", ())] or reading.accounts

    def name(field: str) -> str:
        found = re.match(r"\w+\[([0-9]+)\]", field)
        return f"“{names[int(found[1])]}”" if found else field.replace("body", "the allocation")

    try:
        yield digest_of(to_json(body))
    except InvalidError as error:
        raise InvalidError([Fault(name(fault.field), fault.detail) for fault in error.faults]) from None

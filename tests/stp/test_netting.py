from decimal import Decimal

import pytest

from gateway.stp.netting import net
from tests.stp.samples import read, text_of


def row(state, account=None, quantity=25000, breakdown=None, price="100.5625", **changes):
    cells = {"trade_state": state, "account": account, "quantity": quantity, "breakdown_number": breakdown}
    return {"trade_type": "USGOV", "price": Decimal(price)} | cells | changes


GROWTH, INCOME, GOVT = ("Growth", 10000, 1), ("Income", 10000, 2), ("Govt", 5000, 3)
ALLOCATED = [row("Accepted"), row("Cancel-brk"), *(row("Accepted", *share) for share in (GROWTH, INCOME, GOVT))]
UNPRICED = [row("Acc-Sprd", price=0), row("Cancel-brk", price=0), row("Accepted", *GROWTH, price=0)]
SELL, BUY = ({"trade_type": "USTSWAP", "buy_sell": side, "cusip": side * 2} for side in ("SELL", "BUY"))

# The rows, the lines that stay live, and the problems by line.
CASES = {
    "4.2 cancelled outright": ([row("Accepted"), row("Cancel")], [], {}),
    "4.3 modified": (
        [row("Accepted"), row("Cancel-mod", price="100.5626"), row("Accepted", price="100.5703125")],
        [3],
        {},
    ),
    "4.4 allocated": (ALLOCATED, [3, 4, 5], {}),
    "4.4 pre-allocated": ([row("Accepted", "Govt"), row("Cancel-brk", "Govt"), row("Accepted", *GOVT)], [3], {}),
    "4.5 allocations modified": (
        [*ALLOCATED, row("Cancel", *GOVT), row("Accepted", "Govt", 2000, 4), row("Accepted", "MMKT", 3000, 5)],
        [3, 4, 7, 8],
        {},
    ),
    "4.6 cancelled once allocated": ([*ALLOCATED, *(row("Cancel", *s) for s in (GROWTH, INCOME, GOVT))], [], {}),
    "4.6 priced once allocated": ([*UNPRICED, row("Cancel", *GROWTH, price=0), row("Accepted", *GROWTH)], [5], {}),
    "accepted on spread": ([row("Acc-Sprd")], [1], {}),
    "accepted on spread, then priced": ([row("Acc-Sprd", price=0), row("Accepted")], [2], {}),
    "blank and zero are one block": ([row("Accepted", breakdown=0), row("Cancel")], [], {}),
    "numbers are per product and dealer": (
        [row("Accepted"), row("Accepted", product_group="TRSY"), row("Accepted", dealer="MER"), row("Cancel")],
        [2, 3],
        {},
    ),
    "legs share a number": ([row("Accepted", **SELL), row("Accepted", **BUY), row("Cancel", **BUY)], [1], {}),
    "a cancel of nothing": ([row("Accepted"), row("Cancel", *GOVT)], [1], {2: "cancels nothing"}),
    "a doubled row": ([row("Accepted"), row("Accepted")], [1], {2: "doubled"}),
    "a lost Cancel-brk": ([row("Accepted"), row("Accepted", *GOVT)], [1, 2], {1: "counts twice"}),
}


@pytest.mark.parametrize("style", ["comma", "fixed"])
@pytest.mark.parametrize("case", CASES)
def test_netting(tmp_path, style, case):
    written, live_lines, expected = CASES[case]
    rows, errors = read(tmp_path, "".join(text_of(style, **cells) for cells in written))
    assert errors == []
    assert all(cells.items() <= row.values.items() for cells, row in zip(written, rows, strict=True))
    live, problems = net(rows)
    assert [row.line for row in live] == live_lines
    assert [problem.line for problem in problems] == list(expected)
    assert all(expected[problem.line] in problem.detail for problem in problems)

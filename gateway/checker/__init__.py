"""Checks the stored trades, the booking events and the STP rows against the journal's raw bytes.

A check that shared code with the correlator would share its faults, so this package imports no other part of the
gateway, and takes plain values. It builds no trade. It takes each published one as a claim, and tests these balances:

- Each execution that survives is in exactly one stored trade, and the venue's CumQty(14) agrees with their sum.
- Each price and amount is the venue's own, or follows from its figures.
- The OMS and the STP file hold that trade once. While a break holds them back, they hold what was true before.
"""

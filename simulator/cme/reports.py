"""Made-up BrokerTec trades, as the reports that tell of them."""

from datetime import datetime

from gateway.fix.codec import Field, utc_timestamp
from simulator.faults import Outgoing

_VENUES = (("BTAM", "JWU9TKEA3F"), ("BTEE", "JUGT74QZAD"))


def reports_of(name: str, number: int, at: datetime) -> list[Outgoing]:
    """The venues alternate. Two trades in three are cleared, one of them by LCH, and every fourth has collateral."""
    venue, source = _VENUES[number % 2]
    cleared, time = number % 3 > 0, utc_timestamp(at)
    identifiers = [(f"TVTIC{name}", source, "5"), (f"{'RTN' if cleared else 'UTI'}{name}", source, "0")]
    if number % 3 == 1:
        identifiers.append((f"LCH{name}", "LCH", "0"))
    common = [(1040, name), (30, venue), (60, time), (779, time)]
    capture = [(571, f"R{name}"), (487, "0"), *common, (75, time[:8]), (1832, str(int(cleared))), (552, "1"), (54, "1")]
    reports = [("AE", capture + _group(identifiers, 10034, 10027, 10028, 10029, 10030))]
    if number % 4 == 0:
        collateral = [(908, f"C{name}"), (20048, f"A{name}"), (910, "3"), *common]
        reports.append(("BA", collateral + _group(identifiers, 1907, 1903, 1905, 1904, 1906)))
    return reports


def _group(identifiers: list[tuple[str, str, str]], count: int, *tags: int) -> list[Field]:
    entries = (zip(tags, (value, source, "0", kind), strict=True) for value, source, kind in identifiers)
    return [(count, str(len(identifiers))), *(field for entry in entries for field in entry)]

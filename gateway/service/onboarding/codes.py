"""Finds a venue's codes: those by which it reports a trade, and those of the dealer and the product in its file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from gateway.fix.codec import peek, split
from gateway.fix.dictionary import Dictionary
from gateway.fix.places import Place
from gateway.fix.tags import ExecType, Tag
from gateway.service.onboarding.evidence import Evidence, codes_of
from gateway.service.onboarding.findings import Finding, label, only, title
from gateway.service.onboarding.fitting import Fit, Sample, holds
from gateway.stp.layout import BY_NAME, Cell
from gateway.stp.tickets import SOURCES
from gateway.tradeweb.profile import Profile

_OF_EXCHANGES = {"trade_type": "stp_exchange_trade_type", "dealer": "stp_dealer"}
_OF_EXCHANGES |= {"product_group": "stp_product_group", "security_type": "stp_security_type"}
# The ExecTypes whose meaning a profile need not give.
_KNOWN = (ExecType.TRADE, ExecType.FILL, ExecType.PARTIAL_FILL, ExecType.CALCULATED, ExecType.ORDER_STATUS)


class CodeLearner:
    def __init__(self, profile: Profile, dictionary: Dictionary, evidence: Sequence[Evidence], read: set[int]) -> None:
        """`read` has the tags of an execution report that are explained already, and gains each that is proposed."""
        self._profile, self._dictionary, self._evidence, self._read = profile, dictionary, evidence, read
        self._places = profile.places()["8"][0]
        self._exchanges = [it for it in evidence if it.trade.is_exchange]
        self._ordinary = [it for it in evidence if not it.trade.is_exchange]

    def findings(self) -> list[Finding]:
        reports = [*self._report_codes(), *self._exchange_flag(), *self._ways_of_reporting()]
        return [*reports, *self._file_codes(), *self._dealer_role(), *self._columns()]

    def _exchange_flag(self) -> Iterator[Finding]:
        """Find the field that has one value on every exchange's legs, and never has it on another trade."""
        legs, others = ([it.report for it in each if it.msg_type] for each in (self._exchanges, self._ordinary))
        place, text = self._places["TradeEvent"], self._profile.trade_event_exchange
        if not legs or any(report.get(place) == text for report in legs):
            return
        marks = [
            (it, value)
            for it, value in legs[0].items()
            if (it == place or self._is_unread_and_custom(it))
            and all(report.get(it) == value for report in legs)
            and not any(report.get(it) == value for report in others)
        ]
        if marks := [it for it in marks if it[0] == place] or [it for it in marks if it[1] == text] or marks:
            (place, text), *rest = marks
            self._read.add(place.tag)
            name = label(self._dictionary, place)
            reason = f"Each trade with an Exchange ID is reported with {name} = {text}, and no other is."
            alternatives = [f"{label(self._dictionary, it)} = {value}" for it, value in rest]
            yield Finding(("trade_event_tag",), place.tag, reason, len(legs) + len(others), alternatives)
            yield Finding(("trade_event_exchange",), text, reason, len(legs) + len(others), alternatives)

    def _report_codes(self) -> Iterator[Finding]:
        simple = [it for it in self._evidence if it.msg_type == "8" and it.one_execution]
        codes, terms = only(codes_of(it.report) for it in simple), self._profile.accepted_on_terms
        # A log that ends early may have terms alone, which must not be taken for trades.
        if codes and all(codes) and codes[0] not in (terms.exec_type, self._profile.accepted.exec_type, *_KNOWN):
            yield Finding(("accepted",), _codes(codes), "Each trade's report has these codes.", len(simple))
        before = [report for it in simple if it.trade.is_exchange for report in it.earlier]
        earlier = only(map(codes_of, before))
        if not earlier or not all(earlier) or earlier[0] == terms.exec_type:
            return
        reason = "Exchanges have such a report, with a LastQty(32), before they trade."
        if earlier[0] not in _KNOWN and earlier != codes:
            yield Finding(("accepted_on_terms",), _codes(earlier), reason, len(before))
        elif codes and codes[0] not in (
            ExecType.CALCULATED,
            ExecType.ORDER_STATUS,
        ):  # a tag of the venue's own may tell them apart
            marks = [
                (place, text)
                for place, text in before[0].items()
                if self._is_unread_and_custom(place)
                and all(report.get(place) == text for report in before)
                and not any(it.final.get(place) == text for it in simple)
            ]
            if marks:
                (place, text), *rest = marks
                self._read.add(place.tag)
                value = _codes(earlier) | {"where": {str(place.tag): text}}
                yield Finding(
                    ("accepted_on_terms",), value, reason, len(before), [label(self._dictionary, it) for it, _ in rest]
                )

    def _is_unread_and_custom(self, place: Place) -> bool:
        return not (place.groups or place.tag in self._read or place.tag in self._dictionary.fields)

    def _ways_of_reporting(self) -> Iterator[Finding]:
        if captured := sum(it.msg_type == "AE" for it in self._evidence):
            yield Finding(("trade_capture",), "book", "Trades in the file came as 35=AE and not as 35=8.", captured)
        shared = [it for it in self._evidence if len(it.accounts) > 1]
        reports = [message.raw for it in shared for message in it.trade.messages if message.msg_type == "AS"]
        if reports and all(peek(raw, Tag.NoAllocs) == "1" for raw in reports):
            reason = "Each account of a trade came in an allocation report of its own."
            yield Finding(("allocation_report_per_account",), True, reason, len(shared))

    def _file_codes(self) -> Iterator[Finding]:
        codes = [(self._exchanges, column, entry, "exchange legs") for column, entry in _OF_EXCHANGES.items()]
        for trades, column, entry, what in (
            *codes,
            (self._ordinary, "trade_type", "stp_outright_trade_type", "other trades"),
        ):
            if code := only(it.trade.cell(column) for it in trades):
                yield Finding((entry,), code, f"It is the {BY_NAME[column].title} of the file's {what}.", len(trades))
        by_type: dict[tuple[str, str], list[Evidence]] = defaultdict(list)
        for it in self._ordinary:
            of = (it.report.get(self._places[name], "") for name in ("SecurityType", "Product"))
            by_type[next(of), next(of)].append(it)
        for (security_type, product), trades in by_type.items():
            yield from self._products(security_type, product, trades)

    def _products(self, security_type: str, product: str, trades: list[Evidence]) -> Iterator[Finding]:
        """Give a SecurityType(167) its codes, by the CUSIP's first characters if its trades do not all agree."""

        def codes(it: Evidence) -> tuple[Cell, Cell]:
            return it.trade.cell("product_group"), it.trade.cell("security_type") or ""

        known, whole = self._profile.stp_products, f"{security_type}/{product}" if product else security_type
        agree, by_key = only(map(codes, trades)), defaultdict(list)
        for it in trades:
            by_issuer = f"{security_type}:{str(it.trade.cell('cusip'))[:3]}"
            by_key[whole if agree and by_issuer not in known else by_issuer].append(it)
        for key, its in by_key.items():
            now, found = known.get(key) or known.get(whole) or known.get(security_type), only(map(codes, its))
            if whole and found and found[0] and not (now and (now.group, now.type) == found):
                reason = "They are the Product Group and Security Type of such trades in the file."
                yield Finding(("stp_products", key), {"group": found[0], "type": found[1]}, reason, len(its))

    def _dealer_role(self) -> Iterator[Finding]:
        named = [it for it in self._ordinary if it.trade.cell("dealer") and it.msg_type]
        roles = [{role for name, role in _parties(it) if name == it.trade.cell("dealer")} for it in named]
        if roles and (shared := sorted(set.intersection(*roles))) and self._profile.dealer_role not in shared:
            reason = "The party with this PartyRole(452) is the file's Dealer."
            yield Finding(("dealer_role",), shared[0], reason, len(named), [f"role {role}" for role in shared[1:]])

    def _columns(self) -> Iterator[Finding]:
        """Find the venue's own tags that fill further columns of the file."""
        reported = [it for it in self._evidence if it.msg_type == "8"]
        filled = {column for it in reported for column in it.trade.rows[0]} - {*SOURCES, *self._profile.stp_column_tags}
        for column in sorted(filled):
            samples = [Sample(0, it.report, cell) for it in reported if (cell := it.trade.cell(column)) is not None]
            fits = [it for it in samples[0].fields if self._is_unread_and_custom(it) and holds(Fit(it), samples)]
            if fits and any(sample.wanted for sample in samples):
                self._read.add(fits[0].tag)
                reason = f"On 35=8, {label(self._dictionary, fits[0])} gives {title(column)}."
                yield Finding(
                    ("stp_column_tags", column),
                    fits[0].tag,
                    reason,
                    len(samples),
                    [label(self._dictionary, it) for it in fits[1:]],
                )


def _parties(evidence: Evidence) -> Iterator[tuple[str | None, str]]:
    """Yield each PartyID(448) of a trade's reports with its PartyRole(452), however deep its group is."""
    for message in evidence.trade.messages:
        name = None
        for tag, value in split(message.raw) if message.msg_type == evidence.msg_type else ():
            if tag == Tag.PartyID:
                name = value
            elif tag == Tag.PartyRole:
                yield name, value


def _codes(codes: tuple[str, str]) -> dict[str, Any]:
    return {"exec_type": codes[0], "ord_status": codes[1]}

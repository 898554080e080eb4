"""Finds the tag, the unit and the spelling of each value that the venue's STP file shows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from gateway.fix.conversions import AS_IT_IS, PRICES, Conversion
from gateway.fix.dictionary import Dictionary
from gateway.fix.places import Place
from gateway.fix.tags import PriceType, Side, Tag
from gateway.fix.values import decimal
from gateway.service.onboarding.evidence import FIRST_CUSTOM_TAG, Evidence
from gateway.service.onboarding.findings import Finding, label, only, title
from gateway.service.onboarding.fitting import Fit, Sample, fits_at, holds, number_in, power_of_ten
from gateway.service.onboarding.matching import FileTrade
from gateway.service.onboarding.unread import tags_read
from gateway.stp.layout import Cell
from gateway.tradeweb.profile import Profile, load_profile

# The column of the file that shows each value of `read_layouts`.
_OF_THE_TRADE = {
    "ExecID": "exec_id",
    "SecurityID": "cusip",
    "Side": "buy_sell",
    "SettlDate": "settlement_date",
    "MaturityDate": "maturity_date",
    "CouponRate": "coupon",
    "CumQty": "quantity",
    "ExchangeID": "exchangeid",
    "FloatCompensation": "floatcomp",
}
_CASH = {"GrossTradeAmt": "principal_amount", "AccruedInterestAmt": "accrued_interest_amount"}
_CASH |= {"NetMoney": "total_payment"}
_OF_AN_EXECUTION = {"LastQty": "quantity", "LastPx": "price", "LastParPx": "price", "AvgPx": "price", **_CASH}
_OF_AN_EXECUTION |= {"TradeDate": "trade_date"}  # a correction may bear the day on which it was made
_OF_AN_ACCOUNT = {
    "AllocAccount": "account",
    "AllocQty": "quantity",
    "AllocNetMoney": "total_payment",
    "AllocAccruedInterestAmt": "accrued_interest_amount",
    "ExchangeID": "exchangeid",
    "FloatCompensation": "floatcomp",
}
_TOTALLED = ("quantity", "floatcomp", *_CASH.values())
_TAG_ENTRIES = {"ExchangeID": "exchange_id_tag", "FloatCompensation": "float_compensation_tag"}
_ODD_CENTS = Decimal("0.03")  # for each further account, since each share may be rounded alone
_NEAR = Decimal("0.0001")
_SIDES: dict[Cell, str] = {"BUY": Side.BUY.value, "SELL": Side.SELL.value}


class _Value(NamedTuple):
    """A value of `read_layouts`, and what the file says that it should be."""

    msg_type: str
    name: str
    shown_by: str
    samples: list[Sample]
    may_move: bool = True


class PlaceLearner:
    def __init__(self, profile: Profile, dictionary: Dictionary, evidence: Sequence[Evidence]) -> None:
        self._profile, self._dictionary, self._evidence = profile, dictionary, evidence
        self._places = {msg_type: places for msg_type, (places, _) in profile.places().items()}
        self._shipped = load_profile().places()
        self.read = tags_read(profile)  # it gains each tag that is proposed
        self._file_unit, self._wire_unit = profile.stp_quantity_unit, profile.quantity_unit
        self._rate_unit = profile.rate_unit

    def findings(self) -> list[Finding]:
        return [*self._units(), *self._rates(), *self._moves()]  # the places are fitted under the units

    def _now(self, msg_type: str, name: str) -> Fit:
        """Return where and how today's profile reads a value, apart from `quantity_unit`."""
        conversions, home = self._profile.conversions().get(msg_type), self._shipped[msg_type][0][name]
        if name in _TAG_ENTRIES:
            home = home._replace(tag=getattr(self._profile, _TAG_ENTRIES[name]))
        return Fit(self._places[msg_type][name], conversions.own.get(home, AS_IT_IS) if conversions else AS_IT_IS)

    def _ratios(self, name: str, column: str, msg_type: str = "8") -> list[Decimal]:
        """Return, for each trade that has both, a column's value over that which today's profile reads."""
        (place, conversion), ratios = self._now(msg_type, name), []
        for it in self._evidence:
            ours, theirs = number_in(it.report.get(place, ""), conversion), _cell(it.trade, column)
            if it.msg_type == msg_type and ours and isinstance(theirs, Decimal) and theirs:
                ratios += [theirs / ours] * (it.one_execution or name in _OF_THE_TRADE)
        return ratios

    def _units(self) -> Iterator[Finding]:
        """The two quantities give only the ratio of their units. Principal, where the file has it, gives the face."""
        ratios = self._ratios("CumQty", "quantity") or self._ratios("LastQty", "quantity")
        ratios = ratios or self._ratios("LastQty", "quantity", "AE")
        if not (ratio := only(ratios)) or ratio != power_of_ten(abs(ratio)):
            return
        units = [unit for it in self._evidence if (unit := _unit_by_principal(it, self._places["8"]["Factor"]))]
        proven = only(units)
        file_unit = proven or (self._file_unit if self._file_unit * ratio >= 1 else self._wire_unit / ratio)
        if min(file_unit, file_unit * ratio) < 1:
            return
        self._file_unit, self._wire_unit = int(file_unit), int(file_unit * ratio)
        times = "equals" if ratio == 1 else f"is {ratio.normalize():,f} times"
        reason = f"The file's Quantity {times} the quantity on the wire"
        reason += ", and its principal gives the face." if proven else "."
        doubt = [] if proven else ["other units in the same ratio, since no principal gives the face"]
        yield Finding(("quantity_unit",), self._wire_unit, reason, len(ratios), doubt)
        yield Finding(("stp_quantity_unit",), self._file_unit, reason, len(ratios), doubt)

    def _rates(self) -> Iterator[Finding]:
        ratios = self._ratios("CouponRate", "coupon") or self._ratios("CouponRate", "coupon", "AE")
        if (ratio := only(ratios)) in (1, 100):
            self._rate_unit = "percent" if ratio == 1 else "fraction"
            reason = f"The file's Coupon is {'equal to' if ratio == 1 else '100 times'} CouponRate(223)."
            yield Finding(("rate_unit",), self._rate_unit, reason, len(ratios))

    def _wanted(self, column: str, cell: Cell) -> Cell:
        """Return a cell of the file as FIX would have it."""
        if isinstance(cell, Decimal) and column in ("quantity", "coupon"):
            rate = Decimal(1 if self._rate_unit == "percent" else "0.01")
            return cell * (rate if column == "coupon" else Decimal(self._file_unit) / self._wire_unit)
        return _SIDES.get(cell) if column == "buy_sell" else cell

    def _values(self) -> Iterator[_Value]:
        def samples(column: str, of: Iterable[tuple[Evidence, Any, Cell]]) -> list[Sample]:
            cents = _ODD_CENTS if column in (*_CASH.values(), "floatcomp") else Decimal(0)
            found = (
                Sample(id(it), fields, self._wanted(column, cell), cents * (len(it.trade.rows) - 1))
                for it, fields, cell in of
                if fields
            )
            return [sample for sample in found if sample.wanted is not None]

        for msg_type in ("8", "AE"):
            reported = [it for it in self._evidence if it.msg_type == msg_type]
            for name, column in (_OF_THE_TRADE | _OF_AN_EXECUTION).items():
                showing = [it for it in reported if _shows(it, name)]
                if name == "FloatCompensation":  # a venue may leave an allocated trade's to its allocation report
                    showing = [it for it in showing if not it.trade.allocated and _cell(it.trade, column)] or showing
                if name in self._places[msg_type]:
                    found = samples(column, ((it, it.report, _cell(it.trade, column)) for it in showing))
                    yield _Value(msg_type, name, title(column), found, name not in ("AvgPx", "LastParPx"))
        reported = [it for it in self._evidence if it.msg_type == "8"]
        for name in ("OrderID", "SecondaryOrderID"):  # the file lacks these, but allocation reports repeat them
            named = ((it, it.report, it.allocation.get(self._places["AS"][name])) for it in reported)
            yield _Value("8", name, f"the {name} of the trade's allocation report", samples(name, named))
        ratios = ((it, ratio / self._file_unit) for it in reported if (ratio := _principal_ratio(it)))
        factors = ((it, it.report, factor) for it, factor in ratios if abs(factor - 1) > _NEAR)
        yield _Value("8", "Factor", "the factor in the file's principal", samples("Factor", factors))
        for name, column in _OF_AN_ACCOUNT.items():
            cells = ((it, fields, row.get(column)) for it in self._evidence for row, fields in it.accounts)
            yield _Value("AS", name, title(column), samples(column, cells))
        for name, column in {"AvgPx": "price", **_CASH}.items():
            cells = ((it, it.allocation, _cell(it.allocated, column)) for it in self._evidence if _shows(it, name))
            yield _Value("AS", name, title(column), samples(column, cells), may_move=False)

    def _fits(self, value: _Value) -> list[Fit]:
        """Return the best ways to read a value: today's if it holds, then its own tag, then any unread one."""
        msg_type, name, _, samples, may_move = value
        now, home = self._now(msg_type, name), self._shipped[msg_type][0][name]
        if holds(now, samples, may_be_absent=True):
            return [now]
        price, optional = home.tag in PRICES, name == "ExchangeID"  # one leg may lack that
        if own := next(fits_at(now.place, samples, price=price, own=True, may_be_absent=True), None):
            return [own]
        # Many a field is always 1 or always 2.
        may_move &= name != "Side" or len({sample.wanted for sample in samples}) > 1
        unread = {
            place
            for sample in samples[:100]
            for place in sample.fields
            if may_move
            and (place.where or place.account or place.tag not in self.read[msg_type])
            and (place.groups in ((), now.place.groups) or place.account or not home.groups)
        }
        fitting = (next(fits_at(it, samples, price=price, own=False, may_be_absent=optional), None) for it in unread)
        fits = sorted(fit for fit in fitting if fit)
        return [fit for fit in fits if fit.conversion == AS_IT_IS] or fits

    def _moves(self) -> Iterator[Finding]:
        custom: dict[str, list[tuple[Fit, Finding | None]]] = defaultdict(list)
        unexplained: dict[str, set[int]] = defaultdict(set)  # the tags of messages in which nothing gave that value
        for value in self._values():
            if not (fits := self._fits(value)):
                if value.name in _TAG_ENTRIES:
                    unexplained[value.name].update(place.tag for sample in value.samples for place in sample.fields)
                continue
            (fit, *others), finding = fits, None
            if fit != self._now(value.msg_type, value.name):
                self.read[value.msg_type].add(fit.place.tag)
                trades = len({sample.trade for sample in value.samples})
                source = label(self._dictionary, fit.place) + _how(fit.conversion)
                reason = f"On 35={value.msg_type}, {source} gives {value.shown_by}."
                path = "read_layouts", value.msg_type, value.name
                finding = Finding(
                    path, _written(fit), reason, trades, [label(self._dictionary, it.place) for it in others]
                )
            if value.name in _TAG_ENTRIES:
                custom[value.name].append((fit, finding))
            elif finding:
                yield finding
        for name, found in custom.items():
            yield from self._custom_tag(name, found, unexplained[name])

    def _custom_tag(
        self, name: str, found: list[tuple[Fit, Finding | None]], unexplained: set[int]
    ) -> Iterator[Finding]:
        """Renumber one of Tradeweb's own tags in every message if none contradicts it, and otherwise one by one."""
        findings, entry = [finding for _, finding in found if finding], _TAG_ENTRIES[name]
        tag = only(fit.place.tag for fit, _ in found)
        plain = all(fit.conversion == AS_IT_IS and fit.place.groups in ((), (Tag.NoAllocs,)) for fit, _ in found)
        follow = all(
            places[name].tag == getattr(self._profile, entry) for places in map(self._places.get, ("8", "AS")) if places
        )
        if findings and tag and tag not in unexplained and plain and follow:
            reason, others = (
                " ".join(it.reason for it in findings),
                {each for it in findings for each in it.alternatives},
            )
            yield Finding((entry,), tag, reason, max(it.trades for it in findings), sorted(others))
        else:
            yield from findings


def _cell(trade: FileTrade, column: str) -> Cell:
    return trade.total(column) if column in _TOTALLED else trade.cell(column)


def _shows(evidence: Evidence, name: str) -> bool:
    """Whether a trade's report should have this value as the file has it."""
    if name in ("LastPx", "AvgPx") and evidence.report.get(Place(Tag.PriceType)) not in (None, PriceType.PERCENTAGE):
        return False
    return (
        not evidence.trade.allocated
        if name == "ExchangeID"
        else name in (*_OF_THE_TRADE, "AvgPx") or evidence.one_execution
    )


def _principal_ratio(evidence: Evidence) -> Decimal | None:
    """Return the file's principal over what its Quantity would cost: the unit of that Quantity, times the factor."""
    principal, quantity, price = (_cell(evidence.trade, column) for column in ("principal_amount", "quantity", "price"))
    if isinstance(principal, Decimal) and isinstance(quantity, Decimal) and isinstance(price, Decimal):
        return principal * 100 / (quantity * price) if quantity and price else None
    return None


def _unit_by_principal(evidence: Evidence, factor_place: Place) -> Decimal | None:
    """Return the face in one unit of the file's Quantity, if the trade's factor makes it a power of ten.

    Where the factor is not in its place, it may be 1 or any fraction in a tag of the venue's own.
    """
    ratio, stated = _principal_ratio(evidence), decimal(evidence.report.get(factor_place))
    own = (decimal(text) for place, text in evidence.report.items() if place.tag >= FIRST_CUSTOM_TAG)
    factors = [stated] if stated else [Decimal(1), *(number for number in own if number and 0 < number < 1)]
    units = (ratio / factor for factor in factors if ratio)
    return only(power for unit in units if (power := power_of_ten(unit)) and abs(unit / power - 1) < _NEAR)


def _how(conversion: Conversion) -> str:
    return " in 32nds" if conversion.in_32nds else f" times {conversion.scale:f}" * (conversion.scale != 1)


def _written(fit: Fit) -> Any:
    """Return a place as a profile would write it."""
    (tag, groups, where, account), (scale, in_32nds) = fit
    spec: dict[str, Any] = {"group": groups[0] if len(groups) == 1 else list(groups), "tag": tag, "account": account}
    spec |= {"where": {str(key): text for key, text in where}, "scale": scale != 1 and f"{scale:f}"}
    spec = {key: value for key, value in (spec | {"format": in_32nds and "32nds"}).items() if value}
    return tag if len(spec) == 1 else spec

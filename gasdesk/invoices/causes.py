"""The usual reasons why an invoice's total differs from our bill, each as the bill that it would give."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.words import Msg, Text
from gasdesk.billing import charges, pricing, tax
from gasdesk.billing.bill import Bill
from gasdesk.billing.conversion import factor_range
from gasdesk.billing.energy import Consumption, to_kwh
from gasdesk.billing.engine import work_out
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.network import operator_of
from gasdesk.billing.rate_periods import RatePeriod
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.rates import Rate

_FACTOR_STEP = Decimal("0.001")
_MONTHLY = ("subscription", "fixed")
MOST_TIMES_THE_VOLUME = 12


class Cause(NamedTuple):
    """One mistake, and our bill with that mistake made."""

    code: str
    text: Text
    bill: Bill


def _period_of(line: Line) -> RatePeriod:
    return RatePeriod(line.kind, line.start, line.end, line.rates, line.vat_rate)


def _monthly_lines(bill: Bill) -> list[Line]:
    return [line for line in bill.lines if line.component in _MONTHLY]


class Suspects:
    """Each cause's bill can be given to another `Suspects`, to try a second cause on top of it."""

    def __init__(self, bill: Bill, catalog: Catalog) -> None:
        self.bill, self.catalog = bill, catalog
        self.request = bill.request.but(factor=bill.factor.value, rebates=())
        if not bill.whole:
            self.request = self.request.but(distribution=None)

    def _with(self, lines: list[Line]) -> Bill:
        return self.bill._replace(lines=lines, totals=tax.totals(lines, per_line=self.request.vat_per_line))

    def _billed(self, **changes: object) -> Bill | None:
        draft = work_out(self.request.but(**changes), self.catalog)
        return None if draft.problems else draft.bill

    def _priced(self, periods: list[RatePeriod], consumption: Consumption | None = None) -> list[Line]:
        return charges.price(periods, consumption or self.bill.consumption, self.request.capacity_kwh_h)

    def _lines_of(self, kind: str) -> list[Line]:
        return [line for line in self.bill.lines if line.kind == kind]

    def other_vat(self) -> Cause:
        """Suppose that VAT is rounded in the other lawful way."""
        per_line = not self.request.vat_per_line
        text = Msg("VAT is taken on the net sum.")
        if per_line:
            text = Msg("VAT is rounded on each line, which the law allows.")
        totals = tax.totals(self.bill.lines, per_line=per_line)
        bill = self.bill._replace(request=self.request.but(vat_per_line=per_line), totals=totals)
        return Cause("vat_per_line", text, bill)

    def excise(self) -> Iterator[Cause]:
        """Suppose that the price has excise where ours has none, or the reverse."""
        if other := self._billed(excise=not self.request.excise):
            charged = Msg("The price includes excise. A household is exempt from it, whatever the gas is used for.")
            yield Cause("excise", Msg("The price has no excise.") if self.request.excise else charged, other)

    def months(self) -> Iterator[Cause]:
        """Suppose that one monthly charge, or each of them, counts a month more or less."""
        last_lines = list({line.kind: line for line in _monthly_lines(self.bill)}.values())
        choices = [[line] for line in last_lines]
        if len(last_lines) > 1:
            choices.append(last_lines)
        for lines in choices:
            names = [KIND_NAMES[line.kind] for line in lines]
            yield Cause("months", Msg("One month more is charged: {what}.", what=names), self._with_months(lines, 1))
            yield Cause("months", Msg("One month less is charged: {what}.", what=names), self._with_months(lines, -1))
        if not last_lines and (first_bill := self._billed(contract_start=True)):
            text = Msg("The month that the period starts in is charged.")
            yield Cause("months", text, self._with(self.bill.lines + _monthly_lines(first_bill)))

    def _with_months(self, changed: list[Line], added: int) -> Bill:
        def recounted(line: Line) -> Line:
            return charges.priced(_period_of(line), line.quantity + added) if line in changed else line

        return self._with(list(map(recounted, self.bill.lines)))

    def other_groups(self) -> Iterator[Cause]:
        """Suppose that the rates are those of another group or tariff area."""
        yield from self._sellers_groups()
        yield from self._operators_groups()
        yield from self._areas()

    def _sellers_groups(self) -> Iterator[Cause]:
        span = self.bill.spans[-1]
        network = [line for line in self.bill.lines if line.kind in DISTRIBUTION_KINDS]
        for group in span.tariff.groups:
            if group.gas != span.placement.connection.gas or group == span.placement.group:
                continue
            stated = {"group": group.name, "group_changes": (), "operator_group": None, "prepaid": False}
            if sale := self._billed(**stated, distribution=None):
                text = Msg("The seller's rates are those of group {group}.", group=group.name)
                yield Cause("group", text, self._with(sale.lines + network))
            if network and (bill := self._billed(**stated)):
                yield Cause("group", Msg("All the rates are those of group {group}.", group=group.name), bill)

    def _operators_groups(self) -> Iterator[Cause]:
        span = self.bill.spans[-1]
        operator, _ = operator_of(self.request.distribution, self.catalog, any_area=True)
        if not (operator or span.tariff.by_operator_group):
            return
        for group in self.catalog.law.operator_groups:
            if group.gas == span.placement.connection.gas and (bill := self._billed(operator_group=group.name)):
                yield Cause("group", Msg("The distribution group is taken as {group}.", group=group.name), bill)

    def _areas(self) -> Iterator[Cause]:
        distribution = self.request.distribution
        operator, own_area = operator_of(distribution, self.catalog, any_area=True)
        if not (operator and distribution):
            return
        for code, name in operator.areas.items():
            if code != own_area and (bill := self._billed(distribution=distribution.but(area=code))):
                yield Cause("area", Msg("Distribution is at the rates of the {area} area.", area=name), bill)

    def _earlier_rate(self, line: Line) -> Rate | None:
        """Return the rate that this line's replaced."""
        span = self.bill.spans[0]._replace(start=date.min, end=line.start)
        pieces: list[pricing.Piece] = []
        if line.kind in DISTRIBUTION_KINDS:
            pieces = pricing.operator_pieces(self.request, self.catalog, [span], line.component)
        elif seller := self.catalog.sellers.get(span.tariff.file.company):
            names = span.placement.group.name, span.placement.operator_group
            pieces = seller.rates(line.component, *names).over(span.start, span.end)
        return next((rate for _, _, rate in reversed(pieces) if rate and rate.value != line.rate), None)

    def _at_rate(self, lines: list[Line], kind: str, rate: Rate, *, merged: bool) -> list[Line]:
        """Return the lines with one rate for all of that kind: still split at the change, or merged into one."""
        of_kind = [line for line in lines if line.kind == kind]
        periods = [_period_of(line)._replace(rates=(rate,)) for line in of_kind]
        if merged and len({period.vat for period in periods}) == 1:
            changed = self._priced([periods[0]._replace(end=periods[-1].end)])
        else:
            pairs = zip(periods, of_kind, strict=True)
            changed = [charges.priced(period, line.quantity, line.m3) for period, line in pairs]
        return [line for line in lines if line.kind != kind] + changed

    def stale_rates(self) -> Iterator[Cause]:
        """Suppose that a rate is used after it changed, or before it began."""
        kinds = [kind for kind in ("fuel", "subscription", *DISTRIBUTION_KINDS) if self._lines_of(kind)]
        for merged in (True, False):
            for kind in kinds:
                yield from self._one_stale_rate(kind, merged=merged)
            yield from self._all_old_rates(kinds, merged=merged)

    def _one_stale_rate(self, kind: str, *, merged: bool) -> Iterator[Cause]:
        def cause(code: str, text: Msg, rate: Rate) -> Cause:
            lines = self._at_rate(self.bill.lines, kind, rate, merged=merged)
            return Cause(code, text(what=KIND_NAMES[kind], rate=rate.value), self._with(lines))

        lines = self._lines_of(kind)
        old_rates = [line.rates[0] for line in lines[:-1]]
        if earlier := self._earlier_rate(lines[0]):
            old_rates.append(earlier)
        for rate in old_rates:
            yield cause("old_price", Msg("{what}: the old rate, {rate}, is still used after it changed."), rate)
        if len(lines) > 1:
            yield cause("new_price", Msg("{what}: the new rate, {rate}, is used before it began."), lines[-1].rates[0])

    def _all_old_rates(self, kinds: list[str], *, merged: bool) -> Iterator[Cause]:
        old_rates = {kind: rate for kind in kinds if (rate := self._rate_replaced_in_the_period(kind))}
        if len(old_rates) < 2:
            return
        lines = self.bill.lines
        for kind, rate in old_rates.items():
            lines = self._at_rate(lines, kind, rate, merged=merged)
        yield Cause("old_price", Msg("Every rate that changed in the period is still the old one."), self._with(lines))

    def _rate_replaced_in_the_period(self, kind: str) -> Rate | None:
        lines = self._lines_of(kind)
        if len(lines) > 1:
            return lines[0].rates[0]
        earlier = self._earlier_rate(lines[0])
        return earlier if earlier and earlier.end > self.bill.usage.start else None

    def _using(self, m3: Decimal, factor: Decimal) -> Bill:
        usage, old = self.bill.usage, self.bill.consumption
        metered = {day: min(used, m3) for day, used in old.metered.items()} | {usage.end: m3}
        by_volume = [_period_of(line) for line in self.bill.lines if line.m3 is not None]
        lines = self._priced(by_volume, Consumption(metered, m3, factor, to_kwh(m3, factor)))
        return self._with(lines + [line for line in self.bill.lines if line.m3 is None])

    def volume(self, gross: Decimal) -> Iterator[Cause]:
        """Look for the m³ that would give that total."""
        read, factor = self.bill.usage.m3, self.bill.factor.value

        def at(m3: int) -> Bill:
            return self._using(Decimal(m3), factor)

        for m3 in _giving(gross, range(int(read + 100) * MOST_TIMES_THE_VOLUME), at)[:1]:
            if m3 != read:
                text = Msg("{m3} m³ is billed, where the readings give {read} m³.", m3=m3, read=read)
                yield Cause("volume", text, at(m3))

    def factor(self, gross: Decimal) -> Iterator[Cause]:
        """Look for the factor that would give that total. One that the user typed is the invoice's own."""
        if self.bill.factor.method == "given" or not self.bill.usage.m3:
            return
        low, high = factor_range(self.catalog.law, self.bill.spans[-1].placement.connection.gas)

        def at(step: int) -> Bill:
            return self._using(self.bill.usage.m3, low + step * _FACTOR_STEP)

        if steps := _giving(gross, range(int((high - low) / _FACTOR_STEP) + 1), at):
            text = (
                Msg("The conversion factor is {low}, not {ours}.")
                if len(steps) == 1
                else Msg("The conversion factor is between {low} and {high}, not {ours}.")
            )
            text = text(
                low=low + steps[0] * _FACTOR_STEP, high=low + steps[-1] * _FACTOR_STEP, ours=self.bill.factor.value
            )
            yield Cause("factor", text, at(steps[0]))


def _giving(gross: Decimal, steps: range, at: Callable[[int], Bill]) -> range:
    """The total rises with the step, so those that give `gross` are found by halving."""

    def total(step: int) -> Decimal:
        return at(step).totals.gross

    first = bisect_left(steps, gross, key=total)
    if first == len(steps) or total(first) != gross:
        return range(0)
    return steps[first : bisect_right(steps, gross, first, key=total)]

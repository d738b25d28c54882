"""The usual reasons why an invoice's total differs from our bill, each as the bill that it would give."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import product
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

_STEP = Decimal("0.001")
MOST_TIMES_THE_VOLUME = 12


class Cause(NamedTuple):
    code: str
    text: Text
    bill: Bill


def _period_of(line: Line) -> RatePeriod:
    return RatePeriod(line.kind, line.start, line.end, line.rates, line.vat_rate)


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

    def other_vat(self) -> Cause:
        per_line = not self.request.vat_per_line
        text = (
            Msg("VAT is rounded on each line, which the law allows.")
            if per_line
            else Msg("VAT is taken on the net sum.")
        )
        totals = tax.totals(self.bill.lines, per_line=per_line)
        return Cause(
            "vat_per_line", text, self.bill._replace(request=self.request.but(vat_per_line=per_line), totals=totals)
        )

    def excise(self) -> Iterator[Cause]:
        if other := self._billed(excise=not self.request.excise):
            charged = Msg("The price includes excise. A household is exempt from it, whatever the gas is used for.")
            yield Cause("excise", Msg("The price has no excise.") if self.request.excise else charged, other)

    def months(self) -> Iterator[Cause]:
        monthly = {line.kind: line for line in self.bill.lines if line.component in ("subscription", "fixed")}
        choices = [[kind] for kind in monthly] + [list(monthly)] * (len(monthly) > 1)
        for kinds, step in product(choices, (1, -1)):
            last = [monthly[kind] for kind in kinds]
            lines = [charges.priced(_period_of(x), x.quantity + step) if x in last else x for x in self.bill.lines]
            text = Msg("One month more is charged: {what}.") if step > 0 else Msg("One month less is charged: {what}.")
            yield Cause("months", text(what=[KIND_NAMES[kind] for kind in kinds]), self._with(lines))
        if not monthly and (first := self._billed(contract_start=True)):
            extra = [line for line in first.lines if line.component in ("subscription", "fixed")]
            text = Msg("The month that the period starts in is charged.")
            yield Cause("months", text, self._with(self.bill.lines + extra))

    def other_groups(self) -> Iterator[Cause]:
        span = self.bill.spans[-1]
        network = [line for line in self.bill.lines if line.kind in DISTRIBUTION_KINDS]
        for group in span.tariff.groups:
            if group.gas == span.placement.connection.gas and group != span.placement.group:
                stated = {"group": group.name, "group_changes": (), "operator_group": None, "prepaid": False}
                if sale := self._billed(**stated, distribution=None):
                    text = Msg("The seller's rates are those of group {group}.", group=group.name)
                    yield Cause("group", text, self._with(sale.lines + network))
                if network and (bill := self._billed(**stated)):
                    yield Cause("group", Msg("All the rates are those of group {group}.", group=group.name), bill)
        given = self.request.distribution
        operator, area = operator_of(given, self.catalog, any_area=True)
        for group in self.catalog.law.operator_groups if operator or span.tariff.by_operator_group else ():
            if group.gas == span.placement.connection.gas and (bill := self._billed(operator_group=group.name)):
                yield Cause("group", Msg("The distribution group is taken as {group}.", group=group.name), bill)
        for code, name in operator.areas.items() if operator else ():
            if given and code != area and (bill := self._billed(distribution=given.but(area=code))):
                yield Cause("area", Msg("Distribution is at the rates of the {area} area.", area=name), bill)

    def _earlier_rate(self, line: Line) -> Rate | None:
        """The rate that this line's replaced."""
        span = self.bill.spans[0]._replace(start=date.min, end=line.start)
        pieces: list[pricing.Piece] = []
        if line.kind in DISTRIBUTION_KINDS:
            pieces = pricing.operator_pieces(self.request, self.catalog, [span], line.component)
        elif seller := self.catalog.sellers.get(span.tariff.file.company):
            names = span.placement.group.name, span.placement.operator_group
            pieces = seller.rates(line.component, *names).over(span.start, span.end)
        return next((rate for _, _, rate in reversed(pieces) if rate and rate.value != line.rate), None)

    def _at_rate(self, lines: list[Line], kind: str, rate: Rate, *, merged: bool) -> list[Line]:
        """With one rate for a kind of line: still split at the change, or as one line."""
        ours = [line for line in lines if line.kind == kind]
        periods = [_period_of(line)._replace(rates=(rate,)) for line in ours]
        if merged and len({period.vat for period in periods}) == 1:
            changed = self._priced([periods[0]._replace(end=periods[-1].end)])
        else:
            changed = [charges.priced(period, x.quantity, x.m3) for period, x in zip(periods, ours, strict=True)]
        return [line for line in lines if line.kind != kind] + changed

    def stale_rates(self) -> Iterator[Cause]:
        old_text = Msg("{what}: the old rate, {rate}, is still used after it changed.")
        new_text = Msg("{what}: the new rate, {rate}, is used before it began.")
        for merged in (True, False):
            all_old, changed = self.bill.lines, 0
            for kind in ("fuel", "subscription", *DISTRIBUTION_KINDS):
                ours = [line for line in self.bill.lines if line.kind == kind]
                if not ours:
                    continue
                options = [("old_price", old_text, line.rates[0]) for line in ours[:-1]]
                if earlier := self._earlier_rate(ours[0]):
                    options.append(("old_price", old_text, earlier))
                if options and (len(ours) > 1 or (earlier and earlier.end > self.bill.usage.start)):
                    all_old, changed = self._at_rate(all_old, kind, options[0][2], merged=merged), changed + 1
                options += [("new_price", new_text, ours[-1].rates[0])] * (len(ours) > 1)
                for code, text, rate in options:
                    lines = self._at_rate(self.bill.lines, kind, rate, merged=merged)
                    yield Cause(code, text(what=KIND_NAMES[kind], rate=rate.value), self._with(lines))
            if changed > 1:
                text = Msg("Every rate that changed in the period is still the old one.")
                yield Cause("old_price", text, self._with(all_old))

    def _using(self, m3: Decimal, factor: Decimal) -> Bill:
        usage, old = self.bill.usage, self.bill.consumption
        metered = {day: min(used, m3) for day, used in old.metered.items()} | {usage.end: m3}
        by_volume = [_period_of(line) for line in self.bill.lines if line.m3 is not None]
        lines = self._priced(by_volume, Consumption(metered, m3, factor, to_kwh(m3, factor)))
        return self._with(lines + [line for line in self.bill.lines if line.m3 is None])

    def volume(self, gross: Decimal) -> Iterator[Cause]:
        read, factor = self.bill.usage.m3, self.bill.factor.value

        def at(m3: int) -> Bill:
            return self._using(Decimal(m3), factor)

        for m3 in _giving(gross, range(int(read + 100) * MOST_TIMES_THE_VOLUME), at)[:1]:
            if m3 != read:
                text = Msg("{m3} m³ is billed, where the readings give {read} m³.", m3=m3, read=read)
                yield Cause("volume", text, at(m3))

    def factor(self, gross: Decimal) -> Iterator[Cause]:
        """Never one that the user typed, since that came from the invoice."""
        if self.bill.factor.method == "given" or not self.bill.usage.m3:
            return
        low, high = factor_range(self.catalog.law, self.bill.spans[-1].placement.connection.gas)

        def at(step: int) -> Bill:
            return self._using(self.bill.usage.m3, low + step * _STEP)

        if steps := _giving(gross, range(int((high - low) / _STEP) + 1), at):
            text = (
                Msg("The conversion factor is {low}, not {ours}.")
                if len(steps) == 1
                else Msg("The conversion factor is between {low} and {high}, not {ours}.")
            )
            text = text(low=low + steps[0] * _STEP, high=low + steps[-1] * _STEP, ours=self.bill.factor.value)
            yield Cause("factor", text, at(steps[0]))


def _giving(gross: Decimal, steps: range, at: Callable[[int], Bill]) -> range:
    """The total rises with the step, so those that give `gross` are found by halving."""

    def total(step: int) -> Decimal:
        return at(step).totals.gross

    first = bisect_left(steps, gross, key=total)
    if first == len(steps) or total(first) != gross:
        return range(0)
    return steps[first : bisect_right(steps, gross, first, key=total)]

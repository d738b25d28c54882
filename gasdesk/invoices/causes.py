"""The usual reasons why an invoice differs from our bill, each as the bill that it would give."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from itertools import product
from typing import NamedTuple

from gasdesk.base.words import Msg, Text
from gasdesk.billing import charges, pricing, tax
from gasdesk.billing.bill import DISTRIBUTION_KINDS, Bill, Line, Totals
from gasdesk.billing.conversion import factor_range
from gasdesk.billing.engine import work_out
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.rate_periods import RatePeriod
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.rates import Rate

_STEP = Decimal("0.001")


class Cause(NamedTuple):
    code: str
    text: Text
    lines: list[Line]
    totals: Totals


def _period_of(line: Line) -> RatePeriod:
    return RatePeriod(line.kind, line.start, line.end, line.rates, line.vat_rate)


class Suspects:
    def __init__(self, bill: Bill, catalog: Catalog) -> None:
        self.bill, self.catalog = bill, catalog
        self.request = bill.request.but(factor=bill.factor.value, rebates=())
        if not bill.whole:
            self.request = self.request.but(distribution=None)
        self.network = [line for line in bill.lines if line.kind in DISTRIBUTION_KINDS]
        self.sale = [line for line in bill.lines if line.kind not in DISTRIBUTION_KINDS]

    def _cause(self, code: str, text: Text, lines: list[Line]) -> Cause:
        return Cause(code, text, lines, tax.totals(lines, per_line=self.request.vat_per_line))

    def _lines(self, **changes: object) -> list[Line]:
        draft = work_out(self.request.but(**changes), self.catalog)
        return draft.bill.lines if draft.bill and not draft.problems else []

    def _repriced(self, period: RatePeriod, factor: Decimal | None = None) -> Line:
        consumption = self.bill.consumption._replace(factor=factor or self.bill.factor.value)
        return charges.charge(period, consumption, self.request.capacity_kwh_h)

    def likely(self) -> Iterator[Cause]:
        """Every cause but the factor, which can mimic most of them and so is tried last."""
        lines, per_line = self.bill.lines, self.request.vat_per_line
        text = (
            Msg("VAT is taken on the net sum.")
            if per_line
            else Msg("VAT is rounded on each line, which the law allows.")
        )
        yield Cause("vat_per_line", text, lines, tax.totals(lines, per_line=not per_line))
        if other := self._lines(excise=not self.request.excise):
            charged = Msg("The price includes excise. A household is exempt from it, whatever the gas is used for.")
            yield self._cause("excise", Msg("The price has no excise.") if self.request.excise else charged, other)
        yield from self._months()
        yield from self._other_groups()
        yield from self._stale_rates()

    def _months(self) -> Iterator[Cause]:
        monthly = {line.kind: line for line in self.bill.lines if line.component in ("subscription", "fixed")}
        choices = [[kind] for kind in monthly] + [list(monthly)] * (len(monthly) > 1)
        for kinds, step in product(choices, (1, -1)):
            last = [monthly[kind] for kind in kinds]
            lines = [charges.priced(_period_of(x), x.quantity + step) if x in last else x for x in self.bill.lines]
            text = Msg("One month more is charged: {what}.") if step > 0 else Msg("One month less is charged: {what}.")
            yield self._cause("months", text(what=[KIND_NAMES[kind] for kind in kinds]), lines)
        if not monthly and (first := self._lines(contract_start=True)):
            yield self._cause("months", Msg("The month that the period starts in is charged."), first)

    def _other_groups(self) -> Iterator[Cause]:
        span = self.bill.spans[-1]
        for group in span.tariff.groups:
            if group.gas == span.placement.connection.gas and group != span.placement.group:
                stated = {"group": group.name, "group_changes": (), "operator_group": None, "prepaid": False}
                if sale := self._lines(**stated, distribution=None):
                    text = Msg("The seller's rates are those of group {group}.", group=group.name)
                    yield self._cause("group", text, sale + self.network)
                if self.network and (lines := self._lines(**stated)):
                    yield self._cause(
                        "group", Msg("All the rates are those of group {group}.", group=group.name), lines
                    )
        given = self.request.distribution
        operator, area = pricing.network(given, self.catalog) if given else (None, None)
        for group in self.catalog.law.operator_groups if operator or span.tariff.by_operator_group else ():
            if group.gas == span.placement.connection.gas and (lines := self._lines(operator_group=group.name)):
                yield self._cause("group", Msg("The distribution group is taken as {group}.", group=group.name), lines)
        for code, name in operator.areas.items() if operator else ():
            if given and code != area and (lines := self._lines(distribution=given.but(area=code))):
                yield self._cause("area", Msg("Distribution is at the rates of the {area} area.", area=name), lines)

    def _earlier_rate(self, line: Line) -> Rate | None:
        """The rate that this line's replaced."""
        span, given = self.bill.spans[0], self.request.distribution
        pieces: list[pricing.Piece] = []
        if line.kind in DISTRIBUTION_KINDS and given:
            pieces = pricing.operator_pieces(
                given, self.catalog, [span._replace(start=date.min, end=line.start)], line.component
            )
        elif seller := self.catalog.sellers.get(span.tariff.file.company):
            names = span.placement.group.name, span.placement.operator_group
            for start, end, tariff in seller.timeline.over(date.min, line.start):
                pieces += tariff.timeline(line.component, *names).over(start, end) if tariff else []
        return next((rate for _, _, rate in reversed(pieces) if rate and rate.value != line.rate), None)

    def _at_rate(self, lines: list[Line], kind: str, rate: Rate, *, merged: bool) -> list[Line]:
        """With one rate for a kind of line: still split at the change, or as one line."""
        periods = [_period_of(line)._replace(rates=(rate,)) for line in lines if line.kind == kind]
        if merged and len({period.vat for period in periods}) == 1:
            periods = [periods[0]._replace(end=periods[-1].end)]
        return [line for line in lines if line.kind != kind] + [self._repriced(period) for period in periods]

    def _stale_rates(self) -> Iterator[Cause]:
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
                if options and (len(ours) > 1 or self._changed_inside(earlier)):
                    all_old, changed = self._at_rate(all_old, kind, options[0][2], merged=merged), changed + 1
                options += [("new_price", new_text, ours[-1].rates[0])] * (len(ours) > 1)
                for code, text, rate in options:
                    lines = self._at_rate(self.bill.lines, kind, rate, merged=merged)
                    yield self._cause(code, text(what=KIND_NAMES[kind], rate=rate.value), lines)
            if changed > 1:
                yield self._cause(
                    "old_price", Msg("Every rate that changed in the period is still the old one."), all_old
                )

    def _changed_inside(self, earlier: Rate | None) -> bool:
        return earlier is not None and earlier.end > self.bill.usage.start

    def factor(self, gross: Decimal, fits: Callable[[Cause], bool]) -> Cause | None:
        """The total rises with the factor, so those that give `gross` are found by halving."""
        low, high = factor_range(self.catalog.law, self.bill.spans[-1].placement.connection.gas)
        steps = range(int((high - low) / _STEP) + 1)

        def at(step: int) -> Cause:
            lines = [x if x.m3 is None else self._repriced(_period_of(x), low + step * _STEP) for x in self.bill.lines]
            return self._cause("factor", "", lines)

        first, stop = (
            find(steps, gross, key=lambda step: at(step).totals.gross) for find in (bisect_left, bisect_right)
        )
        if first == stop or not self.bill.usage.m3 or not fits(found := at(first)):
            return None
        text = (
            Msg("The conversion factor is {low}, not {ours}.")
            if stop - first == 1
            else Msg("The conversion factor is between {low} and {high}, not {ours}.")
        )
        return found._replace(
            text=text(low=low + first * _STEP, high=low + (stop - 1) * _STEP, ours=self.bill.factor.value)
        )

"""Rates and volumes made into lines."""

from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, gas_hours, months_between
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg
from gasdesk.billing import pricing
from gasdesk.billing.bill import Line
from gasdesk.billing.conversion import energy
from gasdesk.billing.metering import Usage
from gasdesk.billing.periods import Span, charged_days, charged_months
from gasdesk.billing.pricing import Piece
from gasdesk.billing.request import Request
from gasdesk.billing.terms import Distribution
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import Catalog
from gasdesk.catalog.rates import Rate

ONE = Decimal(1)


class Run(NamedTuple):
    """Consecutive days with one rate and one VAT: a line, before it has a quantity."""

    kind: str
    start: date
    end: date
    rates: tuple[Rate, ...]
    vat: Decimal


def vat_periods(law: Law, start: date, end: date, field: str = "readings") -> list[tuple[date, date, Decimal]]:
    parts = law.vat_timeline.over(start, end)
    known = [(first, stop, vat.percent) for first, stop, vat in parts if vat]
    if len(known) < len(parts):
        raise refusal(field, Msg("VAT is known from {day} on. Check the dates.", day=law.vat[0].start))
    return known


class Charges:
    """The runs of one bill. What is unknown goes to `problems`, and the rest is still worked out."""

    def __init__(self, request: Request, catalog: Catalog, spans: list[Span]) -> None:
        self.request, self.catalog, self.spans = request, catalog, spans
        self.start, self.end = spans[0].start, spans[-1].end
        self.vat = vat_periods(catalog.law, self.start, self.end)
        self.monthly = [span for span in spans if not span.placement.connection.prepaid]
        self.problems: list[Problem] = []

    def _runs(
        self,
        kind: str,
        pieces: list[Piece],
        gap: Callable[[Span, date, date], Problem],
        charged: tuple[date, date] | None = None,
    ) -> list[Run]:
        """With `charged`, days outside the period take the rates of the nearest day inside it."""
        runs: list[Run] = []
        for first, stop, rate in pieces:
            for vat_first, vat_stop, vat in self.vat:
                start, end = max(first, vat_first), min(stop, vat_stop)
                if charged and start < end:
                    start = charged[0] if start == self.start else max(start, charged[0])
                    end = charged[1] if end == self.end else end
                if start >= end:
                    continue
                if rate is None:
                    self.problems.append(gap(next(span for span in self.spans if first < span.end), start, end))
                elif runs and (last := runs[-1]).end == start and last.vat == vat and last.rates[0].value == rate.value:
                    runs[-1] = Run(kind, last.start, end, (*last.rates, rate), vat)
                else:
                    runs.append(Run(kind, start, end, (rate,), vat))
        return runs

    def _sellers(
        self, kind: str, component: str, spans: Sequence[Span], charged: tuple[date, date] | None = None
    ) -> list[Run]:
        pieces = pricing.seller_pieces(self.request, spans, component)
        if kind == "trade_fee":
            pieces = [piece for piece in pieces if piece[2]]
        return self._runs(kind, pieces, lambda span, *days: pricing.seller_gap(span, component, *days), charged)

    def sale(self) -> list[Run]:
        request = self.request
        months = charged_months(request, self.start, self.end)
        runs = self._sellers("fuel", "heating_price" if request.excise else "price", self.spans)
        runs += self._sellers("subscription", "subscription", self.monthly, months)
        if traded := [span for span in self.monthly if "trade_fee" in span.tariff.components]:
            runs += self._sellers("trade_fee", "trade_fee", traded, months)
        return runs

    def distribution(self, given: Distribution) -> list[Run]:
        def runs(kind: str, component: str, spans: list[Span], charged: tuple[date, date] | None = None) -> list[Run]:
            pieces = pricing.operator_pieces(given, self.catalog, spans, component)
            gap = partial(pricing.operator_gap, given, self.catalog)
            return self._runs(kind, pieces, lambda span, start, end: gap(span, component, start, end), charged)

        found = runs("distribution_variable", "variable", self.spans)
        if small := [span for span in self.monthly if not span.placement.connection.large]:
            found += runs("distribution_fixed", "fixed", small, charged_days(self.request, self.start, self.end))
        if large := [span for span in self.monthly if span.placement.connection.large]:
            if (self.request.capacity_kwh_h or 0) <= self.catalog.law.small_capacity:
                text = Msg("Above {most} kWh/h, distribution is charged by the contracted capacity. Give it.")
                raise Refused(Problem("capacity_kwh_h", text(most=self.catalog.law.small_capacity), missing=True))
            found += runs("distribution_fixed", "capacity_rate", large)
        return found

    def single(self) -> list[Run]:
        """What is charged once: an offer's opening fee, an extra settlement and the operator's fees."""
        request, runs = self.request, []
        if request.contract_start and (rate := pricing.tariff_pieces(self.spans[0], "one_off")[0][2]):
            runs.append(Run("one_off", self.start, self.start + DAY, (rate,), self.vat[0][2]))
        closing = []
        if request.extra_settlement and (rate := pricing.tariff_pieces(self.spans[-1], "extra_settlement")[-1][2]):
            closing.append(rate)
        closing += [Rate(fee.kind, fee.net) for fee in request.fees]
        return runs + [Run(rate.component, self.end - DAY, self.end, (rate,), self.vat[-1][2]) for rate in closing]


BY_VOLUME = frozenset(("price", "heating_price", "variable"))
BY_MONTH = frozenset(("subscription", "trade_fee", "fixed"))


def anchors(request: Request, usage: Usage, runs: Sequence[Run]) -> dict[date, Decimal]:
    """The period's ends, and each change of rate or group on whose day the meter was read."""
    known = {usage.start: Decimal(0)}
    if len(request.readings) > 2:
        changes = {run.start for run in runs if run.rates[0].component in BY_VOLUME}
        for day in sorted(changes | {change.start for change in request.group_changes}):
            if usage.start < day < usage.end and (used := usage.used_by(day)) is not None:
                known[day] = used
    known[usage.end] = usage.m3
    return known


def neighbours(known: dict[date, Decimal], day: date) -> tuple[date, date]:
    return max(known_day for known_day in known if known_day < day), min(d for d in known if d > day)


def used_by(known: dict[date, Decimal], day: date) -> Decimal:
    """m³ up to a day: as read, or in proportion to days between the readings around it."""
    if day in known:
        return known[day]
    before, after = neighbours(known, day)
    return known[before] + rounding.share(known[after] - known[before], (day - before).days, (after - before).days)


def priced(run: Run, quantity: Decimal, m3: Decimal | None = None) -> Line:
    rate = run.rates[0]
    in_grosze = rate.component in BY_VOLUME or rate.component == "capacity_rate"
    net = rounding.grosz(quantity * rate.value / 100 if in_grosze else quantity * rate.value)
    return Line(run.kind, run.start, run.end, quantity, run.rates, run.vat, net, m3)


def line(run: Run, known: dict[date, Decimal], factor: Decimal, capacity: Decimal | None) -> Line:
    component = run.rates[0].component
    if component in BY_VOLUME:
        m3 = used_by(known, run.end) - used_by(known, run.start)
        return priced(run, energy(m3, factor), m3)
    if component in BY_MONTH:
        return priced(run, rounding.months(months_between(run.start, run.end)))
    if component == "capacity_rate" and capacity:
        return priced(run, capacity * gas_hours(run.start, run.end))
    return priced(run, ONE)

"""Works a bill out as far as the request allows, and gathers every problem on the way."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem, Refused
from gasdesk.billing import annual, charges, groups, periods, pricing, rebates, tax
from gasdesk.billing.annual import Annual
from gasdesk.billing.bill import Bill
from gasdesk.billing.conversion import CalorificValues, Factor, checked, find_factor, no_values
from gasdesk.billing.metering import Usage, measure
from gasdesk.billing.periods import Span
from gasdesk.billing.request import Request
from gasdesk.billing.seasons import profile_named
from gasdesk.catalog.model import Catalog, Seller, Tariff

P = ParamSpec("P")
T = TypeVar("T")


class Draft:
    """All that can be said so far. With unknown distribution rates it has both problems and a bill of the sale."""

    def __init__(self, request: Request, catalog: Catalog, values: CalorificValues = no_values) -> None:
        self.request, self.catalog = request, catalog
        self.problems: list[Problem] = []
        self.factor: Factor | None = None
        self.annual: Annual | None = None
        self.spans: list[Span] = []
        self.bill: Bill | None = None
        source = self._try(periods.chosen, request, catalog)
        self.usage = usage = self._try(measure, request.readings, request.dial_digits)
        if request.distribution:
            self._try(pricing.network, request.distribution, catalog)
        tariff = periods.tariff_near(source, usage.end - DAY) if source and usage else periods.NO_TARIFF
        self.factor = self._factor(tariff, values)
        if source and usage:
            self.spans = self._try(self._spans, source, usage) or []
            if self.spans:
                self._price(source, usage)

    def _try(self, step: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        try:
            return step(*args, **kwargs)
        except Refused as refused:
            self._note(*refused.problems)
            return None

    def _note(self, *problems: Problem) -> None:
        for problem in problems:
            if not any((problem.field, str(problem.text)) == (old.field, str(old.text)) for old in self.problems):
                self.problems.append(problem)

    def _factor(self, tariff: Tariff, values: CalorificValues) -> Factor | None:
        request, usage, law = self.request, self.usage, self.catalog.law
        if usage and tariff is not periods.NO_TARIFF:
            link = self._try(
                groups.connection, request, self.catalog, tariff, periods.group_on(request, usage.end - DAY)
            )
        else:
            link = _likely_connection(request, self.catalog)
        if link and usage:
            months = 0 if request.factor else periods.month_count(request, usage.start, usage.end)
            return self._try(find_factor, request, law, values, link, usage.start, usage.end, months)
        if request.factor is not None:
            self._try(checked, request.factor, law, link.gas if link else request.gas, "factor")
        return None

    def _spans(self, source: Seller | Tariff, usage: Usage) -> list[Span]:
        request, catalog = self.request, self.catalog
        factor = self.factor.value if self.factor else None
        parts = periods.covers(source, usage.start, usage.end)
        if request.group_changes:
            parts = periods.cut_at_group_changes(request, parts)
        profile = profile_named(request.seasonal_profile, catalog.law)
        self.annual = annual.declared(request, catalog.law, request.gas or "E", factor)
        if self.annual is None:
            self.annual = annual.from_readings(usage, parts[-1][2].rules, profile)
        volume = self.annual.m3 if self.annual else None
        return [
            Span(
                start,
                end,
                tariff,
                groups.place(request, catalog, tariff, periods.group_on(request, start), volume, factor),
            )
            for start, end, tariff in parts
        ]

    def _price(self, source: Seller | Tariff, usage: Usage) -> None:
        request = self.request
        work = self._try(charges.Charges, request, self.catalog, self.spans)
        if work is None:
            return
        runs = self._try(work.sale)
        sale_gaps = len(work.problems)
        network = self._try(work.distribution, request.distribution) if request.distribution else None
        self._note(*work.problems)
        credits = self._try(rebates.credits, request, source, self.spans[-1].tariff) if request.rebates else None
        if runs is None or sale_gaps or self.factor is None:
            return
        whole = network is not None and not work.problems
        if network and whole:
            runs += network
        runs += work.single()
        known = charges.anchors(request, usage, runs)
        lines = [charges.line(run, known, self.factor.value, request.capacity_kwh_h) for run in runs]
        totals = tax.totals(lines, per_line=request.vat_per_line)
        self.bill = Bill(
            request,
            self.catalog.law,
            usage,
            self.annual,
            self.spans,
            self.factor,
            known,
            lines,
            totals,
            credits or [],
            whole,
        )

    def finished(self) -> Bill:
        if self.problems or self.bill is None:
            raise Refused(*self.problems)
        return self.bill


def _likely_connection(request: Request, catalog: Catalog) -> groups.Connection | None:
    try:
        return groups.connection(request, catalog, periods.NO_TARIFF, request.group)
    except Refused:
        return None  # without a tariff, the stated group cannot be looked up


def calculate(request: Request, catalog: Catalog, values: CalorificValues = no_values) -> Bill:
    return Draft(request, catalog, values).finished()


work_out = Draft

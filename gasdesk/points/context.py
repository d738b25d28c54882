"""A delivery point with the tariffs and calorific values that its questions are answered from."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from gasdesk.base.days import DAY, Month, add_months, months_between
from gasdesk.base.words import Msg, Text
from gasdesk.billing import annual, groups, periods
from gasdesk.billing.conversion import CalorificValues, Factor, find_factor
from gasdesk.billing.explain import cited
from gasdesk.billing.periods import Span
from gasdesk.billing.seasons import Profile, profile_named
from gasdesk.billing.terms import Terms
from gasdesk.catalog.model import Catalog, Tariff
from gasdesk.catalog.schema import Rules
from gasdesk.points.point import Point
from gasdesk.points.use import measured


@dataclass
class PointContext:
    point: Point
    catalog: Catalog
    values: CalorificValues

    def company(self, terms: Terms) -> str:
        """The seller's id, whether the terms name it or one of its tariffs."""
        pinned = self.catalog.tariffs.get(terms.tariff or "")
        return pinned.file.company if pinned else terms.seller or terms.tariff or ""

    @cached_property
    def beginnings(self) -> dict[date, bool]:
        """The days on which a contract begins, each with whether its seller has charged that month already."""
        point, found = self.point, {}
        for before, after in pairwise(point.tenancies):
            found[after.start] = before.end > after.start.replace(day=1)
        if point.terms_rows and (first := point.terms_rows[0].start):
            found[first] = False
        for old, new in pairwise(point.terms_rows):
            if new.start and (old.terms.tariff or old.terms.seller) != (new.terms.tariff or new.terms.seller):
                found[new.start] = self.company(old.terms) == self.company(new.terms) and found.get(new.start, True)
        return found

    def tariff(self, day: date) -> Tariff:
        return periods.tariff_near(periods.chosen(self.point.terms_on(day), self.catalog), day)

    def cite(self, text: Text, topic: str, day: date) -> Text:
        return cited(text, self.tariff(day).clause(topic))

    @property
    def profile(self) -> Profile:
        return profile_named(self.point.details.seasonal_profile, self.catalog.law)

    @property
    def season_note(self) -> Text:
        if self.profile:
            shares = "; ".join(map(str, self.profile))
            return Msg("The seasonal profile is assumed: from January, {shares} per cent of a year.", shares=shares)
        return Msg("The point has no seasonal profile, so all days weigh alike.")

    def connection(self, day: date) -> groups.Connection:
        terms = self.point.terms_on(day)
        return groups.connection(terms, self.catalog, self.tariff(day), terms.group)

    def factor(self, day: date) -> Factor:
        """For looking ahead: the contract's, or the last published, or else the labelled estimate."""
        terms = self.point.terms_on(day).but(estimated_factor=True)
        link = self.connection(day)._replace(large=False)
        return find_factor(terms, self.catalog.law, self.values, link, day, day, 1)

    def span(self, day: date) -> Span:
        """The tariff and group on a day."""
        terms, tariff = self.point.terms_on(day), self.tariff(day)
        factor = self.factor(day).value if tariff.in_kwh or terms.gas_use else None
        use = annual.declared(terms, self.catalog.law, self.connection(day).gas, factor)
        m3 = use.m3 if use else self.yearly_use(day)
        return Span(day, day + DAY, tariff, groups.place(terms, self.catalog, tariff, terms.group, m3, factor))

    @cached_property
    def _days_read(self) -> list[list[date]]:
        """For each customer."""
        point = self.point
        opened = {read: point.day_opened(read) for read in point.meters.read_days}
        return [[read for read, day in opened.items() if t.start <= day <= t.end] for t in point.tenancies]

    def _days_read_for(self, day: date) -> list[date]:
        return self._days_read[self.point.tenancy_on(day).number]

    def year_start(self, day: date) -> date | None:
        """Of the contract year that holds the day, for a point whose group comes from its readings.

        The first reading that gives a yearly use sets the years, and the days before it go with the first year.
        """
        days, needed = self._days_read_for(day), self.tariff(day).rules.annual_supply_days
        if (qualifying := next((read for read in days if (read - days[0]).days > needed), None)) is None:
            return None
        first = Month.of(qualifying).plus(1).start
        return add_months(first, 12 * max(int(months_between(first, day.replace(day=1))) // 12, 0))

    def yearly_use(self, day: date) -> Decimal | None:
        """By the last reading before the day's contract year, so that the group holds for all of that year (3.3.3)."""
        if (start := self.year_start(day)) is None:
            return None
        days, rules = self._days_read_for(day), self.tariff(day).rules
        key = days[0], days[bisect_left(days, start) - 1], rules
        if key not in self._yearly:
            usage = measured(self.point.meters.during(*key[:2]), self.point.details.dial_digits)
            use = annual.from_readings(usage, rules, self.profile) if usage else None
            self._yearly[key] = use.m3 if use else None
        return self._yearly[key]

    @cached_property
    def _yearly(self) -> dict[tuple[date, date, Rules], Decimal | None]:
        return {}

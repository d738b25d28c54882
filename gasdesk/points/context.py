"""A delivery point with the tariffs and calorific values that its questions are answered from."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from gasdesk.base.days import DAY, Month, add_months, months_between
from gasdesk.base.words import Msg, Text
from gasdesk.billing import annual, groups, periods
from gasdesk.billing.conversion import CalorificValues, Factor, find_factor
from gasdesk.billing.explain import cited
from gasdesk.billing.periods import Span
from gasdesk.billing.seasons import Profile, profile_named
from gasdesk.catalog.model import Catalog, Tariff
from gasdesk.catalog.schema import Rules
from gasdesk.points.point import Point


@dataclass
class PointContext:
    """It tells which tariff, group and factor a point has on any day."""

    point: Point
    catalog: Catalog
    values: CalorificValues
    planning: bool = False
    """Costs ahead are wanted, by all that is known. Otherwise use is forecast by the tariff's own methods alone."""
    _yearly_uses: dict[tuple[date, date, Rules], Decimal | None] = field(default_factory=dict, init=False, repr=False)

    def tariff(self, day: date) -> Tariff:
        """Return the seller's tariff of that day, or its nearest."""
        return periods.tariff_near(periods.chosen(self.point.terms_on(day), self.catalog), day)

    def cite(self, text: Text, topic: str, day: date) -> Text:
        """Add to a text the clause of that day's tariff which it rests on."""
        return cited(text, self.tariff(day).clause(topic))

    @property
    def profile(self) -> Profile:
        """How the point's use is spread over the year, or None if evenly."""
        return profile_named(self.point.details.seasonal_profile, self.catalog.law)

    @property
    def season_note(self) -> Text:
        """A sentence on the profile, for the working of an answer."""
        if self.profile:
            shares = "; ".join(map(str, self.profile))
            return Msg("The seasonal profile is assumed: from January, {shares} per cent of a year.", shares=shares)
        return Msg("The use is taken to be even, so all days weigh alike.")

    def connection(self, day: date) -> groups.Connection:
        """Return the point's gas, and whether it is large or prepaid, on that day."""
        terms = self.point.terms_on(day)
        return groups.connection(terms, self.catalog, self.tariff(day), terms.group)

    def factor(self, day: date) -> Factor:
        """Return a factor for looking ahead: the contract's, or the last published, or else the labelled estimate."""
        terms = self.point.terms_on(day).but(estimated_factor=True)
        connection = self.connection(day)._replace(large=False)
        return find_factor(terms, self.catalog.law, self.values, connection, day, day, 1)

    def span(self, day: date) -> Span:
        """Return the tariff and the group of that one day."""
        terms, tariff = self.point.terms_on(day), self.tariff(day)
        factor = self.factor(day).value if tariff.in_kwh or terms.gas_use else None
        declared = annual.declared(terms, self.catalog.law, self.connection(day).gas, factor)
        yearly_m3 = declared.m3 if declared else self.yearly_use(day)
        placement = groups.place(terms, self.catalog, tariff, terms.group, yearly_m3, factor)
        return Span(day, day + DAY, tariff, placement)

    def _customers_read_days(self, day: date) -> list[date]:
        """The dates on which the point was read while that day's customer had it."""
        readings = self.point.history(day).readings
        if not readings:
            return []
        return [read for read in self.point.meters.read_days if readings[0].date <= read <= readings[-1].date]

    def first_year_start(self, day: date) -> date | None:
        """Return the start of the first contract year of that day's customer, where her readings set the years.

        It is the 1st after the first reading that gives a yearly use. The days before it go with that year.
        """
        read_days = self._customers_read_days(day)
        days_needed = self.tariff(day).rules.annual_supply_days
        for read_on in read_days:
            if (read_on - read_days[0]).days > days_needed:
                return Month.of(read_on).end
        return None

    def year_start(self, day: date) -> date | None:
        """Return the start of the contract year that holds that day, where the readings set the years."""
        first_start = self.first_year_start(day)
        if first_start is None:
            return None
        whole_years = int(months_between(first_start, day.replace(day=1))) // 12
        return add_months(first_start, 12 * max(whole_years, 0))

    def yearly_use(self, day: date) -> Decimal | None:
        """Return the use by the last reading before that day's contract year, so a group holds all year (3.3.3)."""
        year_start = self.year_start(day)
        if year_start is None:
            return None
        read_days = [read_on for read_on in self._customers_read_days(day) if read_on < year_start]
        rules = self.tariff(day).rules
        key = read_days[0], read_days[-1], rules
        if key not in self._yearly_uses:
            usage = self.point.history(day).usage_between(read_days[0], read_days[-1])
            use = annual.from_readings(usage, rules, self.profile) if usage else None
            self._yearly_uses[key] = use.m3 if use else None
        return self._yearly_uses[key]

"""A delivery point with the tariffs and calorific values that its questions are answered from."""

from datetime import date
from typing import NamedTuple

from gasdesk.accounts.point import Point
from gasdesk.base.days import DAY
from gasdesk.base.words import Msg, Text
from gasdesk.billing import annual, groups, periods
from gasdesk.billing.conversion import CalorificValues, Factor, find_factor
from gasdesk.billing.explain import cited
from gasdesk.billing.periods import Span
from gasdesk.billing.seasons import Profile, profile_named
from gasdesk.catalog.model import Catalog, Tariff


class PointContext(NamedTuple):
    point: Point
    catalog: Catalog
    values: CalorificValues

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
        terms, tariff, usage = self.point.terms_on(day), self.tariff(day), self.point.usage
        factor = self.factor(day).value if tariff.in_kwh or terms.gas_use else None
        use = annual.declared(terms, self.catalog.law, self.connection(day).gas, factor)
        use = use or (usage and annual.from_readings(usage, tariff.rules, self.profile))
        return Span(
            day, day + DAY, tariff, groups.place(terms, self.catalog, tariff, terms.group, use and use.m3, factor)
        )

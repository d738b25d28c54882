"""What a point's gas costs: a model of its meters, terms and customers, written from the rules of billing alone.

It imports nothing from gasdesk. A period runs from the morning of its `start` to the morning of its `end`.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import floor
from typing import NamedTuple

DAY, ZERO = timedelta(1), Decimal("0.00")
VAT, VARIABLE_RATE, FIXED_RATE = Decimal("0.23"), Decimal("5.217"), Decimal("31.07")
SUBSCRIPTIONS = {"north": Decimal("6.40"), "south": Decimal("9.15")}
PRICES_CHANGE_ON = (date(2025, 1, 1), date(2026, 2, 15), date(2026, 4, 1), date(2026, 6, 10))


class Forbidden(Exception):
    """The rules do not allow the step."""


def rounded(value, places=0):
    """Round half up, which is away from zero."""
    size = floor(abs(Fraction(value)) * 10**places + Fraction(1, 2))
    return Decimal(size if value >= 0 else -size).scaleb(-places)


def month_of(day, later=0):
    """Return the first day of that day's month, or of a later one."""
    year, month = divmod(day.year * 12 + day.month - 1 + later, 12)
    return date(year, month + 1, 1)


def each_day(start, end):
    return [start + at * DAY for at in range((end - start).days)]


def months_between(start, end):
    """Count each day as a share of its own month. The count is below zero if the end comes first."""
    if end < start:
        return -months_between(end, start)
    return sum(Fraction(1, (month_of(day, 1) - month_of(day)).days) for day in each_day(start, end))


def shared_by_days(day, known):
    """Find the m³ used up to a day, in proportion between the nearest days for which they are `known`."""
    if day in known:
        return known[day]
    before, after = max(on for on in known if on < day), min(on for on in known if on > day)
    share = Fraction((day - before).days, (after - before).days)
    return known[before] + int(rounded((known[after] - known[before]) * share))


class Reading(NamedTuple):
    m3: int
    is_estimate: bool = False


class Terms(NamedTuple):
    """Without a factor the calorific values give one, and without a price the seller's tariff does."""

    seller: str
    factor: Decimal | None
    price: Decimal | None


class Line(NamedTuple):
    kind: str
    quantity: Decimal
    net: Decimal


class Figures(NamedTuple):
    m3: int = 0
    kwh: int = 0
    lines: tuple[Line, ...] = ()
    gross: Decimal = ZERO


@dataclass
class Supply:
    first_day: date
    terms: dict[date, Terms]
    prices: dict[tuple[str, date], Decimal]
    calorific_values: dict[date, Decimal]
    readings: dict[str, dict[date, Reading]] = field(default_factory=dict)
    replaced_on: dict[str, date] = field(default_factory=dict)
    handovers: list[date] = field(default_factory=list)
    ended: date | None = None

    # Meters

    @property
    def read_days(self):
        return sorted({day for readings in self.readings.values() for day in readings})

    def meters_on(self, day):
        """List the meters that measure that day."""
        return [
            meter
            for meter, readings in self.readings.items()
            if min(readings) <= day < self.replaced_on.get(meter, date.max)
        ]

    def is_estimated(self, day):
        return any(readings[day].is_estimate for readings in self.readings.values() if day in readings)

    def dials(self):
        """Give each reading as it is billed. An estimate gives way to the real readings on both sides of it."""
        dials = {}
        for meter, readings in self.readings.items():
            dial = 0
            for day, reading in sorted(readings.items()):
                later_real = [real.m3 for on, real in readings.items() if on >= day and not real.is_estimate]
                dial = dials[meter, day] = min([max(dial, reading.m3), *later_real])
        return dials

    def put_reading(self, meter, day, reading):
        readings = self.readings.setdefault(meter, {})
        readings[day] = reading
        real = [reading.m3 for _, reading in sorted(readings.items()) if not reading.is_estimate]
        if reading.m3 < 0 or real != sorted(real):
            raise Forbidden("A reading is below zero, or below the one before it.")

    def used(self, start, end, dials):
        """Add up what the meters moved between two days on which they were read."""
        total = 0
        for meter, readings in self.readings.items():
            days = [day for day in readings if start <= day <= end]
            total += dials[meter, max(days)] - dials[meter, min(days)] if days else 0
        return total

    def used_by_unread_day(self, day, dividing_days, dials):
        """Share each meter's own gas by days, at a change of terms that has no reading."""
        total = 0
        for meter, readings in self.readings.items():
            days = sorted(on for on in readings if min(dividing_days) <= on <= max(dividing_days))
            if days and days[0] < day:
                own = {on: dials[meter, on] for on in days if on in (days[0], days[-1], day, *dividing_days)}
                total += shared_by_days(min(day, days[-1]), own) - own[days[0]]
        return total

    # Contracts

    def terms_on(self, day):
        return self.terms[max(start for start in self.terms if start <= day)]

    def price_on(self, day):
        terms = self.terms_on(day)
        return terms.price or self.prices[terms.seller, max(start for start in PRICES_CHANGE_ON if start <= day)]

    def customer_on(self, day):
        """Customers are numbered from zero. There is none after the last contract has ended."""
        return None if self.ended and day >= self.ended else sum(since <= day for since in self.handovers)

    def contract_changes_on(self, day):
        """Tell whether a contract begins or ends that morning."""
        if day == min(self.terms) or day == self.ended or day in self.handovers:
            return True
        return self.terms_on(day).seller != self.terms_on(day - DAY).seller

    def changes_inside(self, start, end):
        """List the days on which the seller or the factor changes."""
        days = sorted(day for day in self.terms if start < day < end)
        return [day for day in days if self.terms_on(day)[:2] != self.terms_on(day - DAY)[:2]]

    # Charges

    def factor(self, start, end, months):
        """Take the contract's, or the mean of the last values published by the closing day."""
        if typed := self.terms_on(start).factor:
            return typed
        last = month_of(end, -1 if end.day >= 3 else -2)
        values = [self.calorific_values.get(month_of(last, -back)) for back in range(max(months, 1))]
        if None in values:
            raise Forbidden("A calorific value is missing.")
        return rounded(Fraction(sum(values)) / len(values), 3)

    def fixed_fee_paid_to(self, day):
        """A bill that closes on that day pays for the whole of its last month, unless its contract ends.

        The last bill of the old books always did. If its contract ended with it, nobody here can be given those days
        back, so that month stays paid.
        """
        ended_elsewhere = min(self.terms) < self.first_day and self.contract_changes_on(self.first_day)
        stays_paid = ended_elsewhere and day < month_of(self.first_day, 1) and self.first_day.day > 1
        by_days = self.contract_changes_on(day) and not stays_paid
        return day if day.day == 1 or by_days else month_of(day, 1)

    def price_changes_inside(self, start, end):
        days = sorted(day for day in {*PRICES_CHANGE_ON, *self.terms} if start < day < end)
        return [day for day in days if self.price_on(day) != self.price_on(day - DAY)]

    def fuel_lines(self, start, end, factor, known):
        bounds = [start, *self.price_changes_inside(start, end), end]
        volumes = [shared_by_days(to, known) - shared_by_days(since, known) for since, to in pairwise(bounds)]
        energies = [rounded(volume * factor) for volume in volumes]
        last_with_gas = max((at for at, volume in enumerate(volumes) if volume), default=0)
        energies[last_with_gas] += rounded(sum(volumes) * factor) - sum(energies)
        return [
            Line("fuel", kwh, rounded(kwh * self.price_on(day) / 100, 2))
            for day, kwh in zip(bounds[:-1], energies, strict=True)
        ]

    def months_charged(self, start, end):
        pays_its_first_month = start.day > 1 and self.contract_changes_on(start)
        return sum(day.day == 1 for day in each_day(start, end)) + pays_its_first_month

    def part(self, start, end, fees, known):
        """Work out a bill for days that have one seller and one factor."""
        m3 = known[end] - known[start]
        months = self.months_charged(start, end)
        factor = self.factor(start, end, months)
        kwh = rounded(m3 * factor)
        fixed_months = rounded(months_between(self.fixed_fee_paid_to(start), self.fixed_fee_paid_to(end)), 4)
        lines = (
            *self.fuel_lines(start, end, factor, known),
            Line("subscription", months, months * SUBSCRIPTIONS[self.terms_on(start).seller]),
            Line("distribution_variable", kwh, rounded(kwh * VARIABLE_RATE / 100, 2)),
            Line("distribution_fixed", fixed_months, rounded(fixed_months * FIXED_RATE, 2)),
        )
        return with_vat(m3, kwh, lines + fee_lines(fees))

    def figures(self, start, end, fees=(), dials=None):
        """Work out the sum of separate bills for the parts between changes. A bill of no days has only its fees."""
        if start == end:
            return with_vat(0, 0, fee_lines(fees))
        dials = dials or self.dials()
        bounds = [start, *self.changes_inside(start, end), end]
        read = {*bounds, *self.price_changes_inside(start, end)} & set(self.read_days)
        known = {day: self.used(start, day, dials) for day in read}
        known |= {day: self.used_by_unread_day(day, read, dials) for day in bounds if day not in read}
        parts = [self.part(since, to, fees if to == end else (), known) for since, to in pairwise(bounds)]
        m3, kwh, lines, gross = zip(*parts, strict=True)
        return Figures(sum(m3), sum(kwh), sum(lines, ()), sum(gross))


def fee_lines(fees):
    return tuple(Line("suspension", 1, net) for net in fees)


def with_vat(m3, kwh, lines):
    net = sum((line.net for line in lines), ZERO)
    return Figures(m3, int(kwh), tuple(line for line in lines if line.net), net + rounded(net * VAT, 2))

"""A made-up heated house: myORLEN, W-3.6_PO, 1945 m³ a year. Its invoices have their own arithmetic."""

from datetime import date, timedelta
from decimal import Decimal

import gasdesk
from tests.invoices import papers
from tests.invoices.papers import half_up, line

TODAY = "2027-01-20"
NAME = "ul. Wymyślona 12/3, 00-950 Niegdzie"
FACTOR = Decimal("11.400")
LAST_DIAL = 14505
YEAR = (600, 290, 90, 80, 235, 650)
"""The m³ of its six invoices, which end on 12 March, May, July, September, November and January."""
YEAR_BEFORE = (640, 270, 95, 75, 220, 560)

# Each rate by the day from which it holds, in net zł. Those of 2027 are made up: gas is 7% dearer.
PRICE = {date.min: "0.23965", date(2025, 7, 1): "0.20426", date(2026, 2, 25): "0.19729", date(2027, 1, 1): "0.21110"}
VARIABLE = {date.min: "0.05502", date(2026, 1, 1): "0.05388", date(2027, 1, 1): "0.05600"}
FIXED = {date.min: "50.83", date(2026, 1, 1): "49.78", date(2027, 1, 1): "52.00"}
SUBSCRIPTION = {date.min: "6.40", date(2027, 1, 1): "6.80"}


def _on(rates, day):
    return rates[max(since for since in rates if since <= day)]


def _by_kwh(kind, rates, first, last, m3):
    """A change of rate divides the m³ by days."""
    changes = [day for day in rates if first < day <= last]
    if not changes:
        return [line(kind, half_up(m3 * FACTOR, "1"), _on(rates, first), (first, last), m3)]
    (change,) = changes
    before = half_up(Decimal(m3) * (change - first).days / ((last - first).days + 1), "1")
    kwh, kwh_before = half_up(m3 * FACTOR, "1"), half_up(before * FACTOR, "1")
    return [
        line(kind, kwh_before, _on(rates, first), (first, change - timedelta(1)), before),
        line(kind, kwh - kwh_before, rates[change], (change, last), m3 - before),
    ]


def _monthly(kind, rates, first, last):
    days = (first + timedelta(count) for count in range((last - first).days + 1))
    months = [(day, (day + timedelta(32)).replace(day=1) - timedelta(1)) for day in days if day.day == 1]
    return [line(kind, 1, _on(rates, month[0]), month) for month in months]


def invoice(first, last, opening, m3, price=PRICE, **more):
    first, last = date.fromisoformat(str(first)), date.fromisoformat(str(last))
    lines = [
        *_by_kwh("fuel", price, first, last, m3),
        *_monthly("subscription", SUBSCRIPTION, first, last),
        *_by_kwh("distribution_variable", VARIABLE, first, last, m3),
        *_monthly("distribution_fixed", FIXED, first, last),
    ]
    heading = {"seller": "myORLEN sp. z o.o.", "group": "W-3.6", "network": "W-3.6_PO", "number": f"FV/{last:%y/%m}"}
    return papers.paper(lines, days=(first, last), readings=(opening, opening + m3), factor=FACTOR, **heading | more)


def invoices(years=1):
    """The last ends on 12 January 2027."""
    volumes = [*YEAR_BEFORE * (years - 1), *YEAR]
    ends = [date(2027 - years + months // 12, months % 12 + 1, 12) for months in range(0, 12 * years + 1, 2)]
    dial, made = LAST_DIAL - sum(volumes), []
    for place, m3 in enumerate(volumes):
        made.append(invoice(ends[place] + timedelta(1), ends[place + 1], dial, m3))
        dial += m3
    return made


def keep(paper, **options):
    return gasdesk.read_invoice(text=papers.as_text(paper), keep=True, **options)


def house(years=1):
    for paper in invoices(years):
        keep(paper)
    return gasdesk.DeliveryPoint(NAME)

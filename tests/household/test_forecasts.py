"""Forecasts against two real heated houses. Run it with `-s` for the figures of docs/performance.md."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import accumulate
from statistics import mean

import pytest

from gasdesk.base.days import add_months
from gasdesk.billing.request import Reading
from gasdesk.billing.terms import OwnRates, Terms
from gasdesk.services.household.homes import Homes

# The m³ of each month from the first. They are from the sample files of ssenart/PyGazpar (France) and of
# patrickvorgers/Home-Assistant-Import-Energy-Data (the Netherlands), both MIT. The years are moved to the 2020s.
HOUSES = {
    date(2023, 6, 1): """
        78 58 60 71 105 284 309 336 214 291 102 76 56 20 25 44 146 239 344 417 318 261
    """,
    date(2023, 5, 1): """
        62 36 14 43 33 83 179 225 217 191 131 50 40 32 23 24 16 52 140 246 299 262 191 75 35 40 26 11 39 112
        126 135 210 202 187 97 31 25 22 13 18 73 168 195 236 171 122 100 45
    """,
}
FLAT_RATES = Terms(seller="pgnig", group="W-3.6", factor=Decimal(10), own_rates=OwnRates(price=20, subscription=0))
PRICE_OF_M3 = Decimal("2.46")


def forecasts(workspace, months_read, part):
    """From every month that allows it: the forecast's m³, its range in m³, and what was then used."""
    for first_day, volumes in HOUSES.items():
        dials = [Decimal(dial) for dial in accumulate(map(int, volumes.split()), initial=0)]
        months_ahead = 12 if part == "year" else 2
        for first in range(len(dials) - months_read - months_ahead):
            last = first + months_read
            readings = [
                Reading(date=add_months(first_day, month), m3=dials[month]) for month in range(first, last + 1, 2)
            ]
            outlook = replace(Homes(workspace).unstored(FLAT_RATES, tuple(readings)), today=readings[-1].date).outlook
            low, high = getattr(outlook, f"{part}_range")
            yield (
                getattr(outlook, part).m3,
                low / PRICE_OF_M3,
                high / PRICE_OF_M3,
                dials[last + months_ahead] - dials[last],
            )


@pytest.mark.parametrize(
    ("months_read", "part", "most_error"),
    [(2, "year", 0.20), (12, "year", 0.15), (2, "next_bill", 0.35), (12, "next_bill", 0.35)],
)
def test_a_forecast_is_near_and_its_range_holds_in_four_cases_of_five(months_read, part, most_error, workspace):
    cases = list(forecasts(workspace, months_read, part))
    error = mean(abs(m3 - used) / used for m3, _, _, used in cases)
    held = mean(low <= used <= high for _, low, high, used in cases)
    width = mean((high - low) / 2 / m3 for m3, low, high, _ in cases)
    print(f"{part} from {months_read} months, {len(cases)} cases: off by {error:.0%}; ±{width:.0%} holds in {held:.0%}")
    assert error < most_error and 0.8 <= held <= 0.92

"""A comparison, a forecast and instalments each give what the bill for the same use gives."""

from datetime import date, timedelta
from itertools import count

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import gasdesk
from gasdesk.base.days import add_months
from tests.comparison.offers import dearer_nida, promo
from tests.support import readings

NAMES = count()
FIRSTS = st.builds(date, st.integers(2022, 2026), st.integers(1, 12), st.just(1))
CUSTOMERS = st.fixed_dictionaries(
    {
        "seller": st.sampled_from(["pgnig", "nida-media", "tauron", "own-promo"]),
        "annual_m3": st.integers(0, 9000),
        "factor": st.sampled_from(["11.2", "11.457"]),
        "vat_per_line": st.booleans(),
        "distribution": st.sampled_from([None, {"area": "PO"}, {"variable": "4.5", "fixed": "33.33"}]),
        "operator_group": st.sampled_from([None, "W-2.2", "W-3.9"]),
    }
)
shared_home = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=40, deadline=None)


@pytest.fixture(autouse=True)
def _offers(workspace):
    promo(workspace, months=7)
    dearer_nida(workspace)


def year_of(customer, start):
    return readings((start, 0), (add_months(start, 12), customer["annual_m3"]))


@shared_home
@given(customer=CUSTOMERS, today=st.dates(date(2026, 2, 1), date(2026, 12, 31)), age=st.integers(1, 400))
def test_a_year_ahead_at_every_seller(customer, today, age, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", today.isoformat())
    customer |= {"contract_from": today - timedelta(age), "estimated_rates": True}
    offers = gasdesk.compare(customer)["offers"]
    assert len(offers) >= 3
    for offer in offers:
        new = offer["seller"] != customer["seller"]
        request = customer | {"seller": offer["seller"], "readings": year_of(customer, today)}
        bill = gasdesk.bill(request | {"contract_from": today} if new else request)
        assert offer["net"] == bill["net"] - 100 * (new and offer["seller"] == "own-promo")


@shared_home
@given(customer=CUSTOMERS)
def test_a_year_at_one_days_rates_where_none_changes(customer):
    start = date(2026, 1, 1)
    customer |= {"seller": None, "estimated_rates": True}
    for offer in gasdesk.compare(customer | {"on": start})["offers"]:
        if offer["seller"] != "pgnig":  # its price changed that year
            first = {"seller": offer["seller"], "readings": year_of(customer, start), "contract_start": True}
            assert offer["gross"] == gasdesk.bill(customer | first)["gross"]


@shared_home
@given(customer=CUSTOMERS, start=FIRSTS, late=st.integers(0, 27), new=st.booleans())
def test_instalments_and_a_forecast(customer, start, late, new):
    start += timedelta(late)
    end, estimates = add_months(start, 12), {"estimated_rates": True}
    terms = {key: value for key, value in customer.items() if value is not None} | {"self_readings": False}
    point = gasdesk.DeliveryPoint(f"P{next(NAMES)}").create(
        terms | {"from": start if new else date(2021, 1, 1)}, seasonal_profile="even"
    )
    forecast = point.ask("forecast", {"from": start, "to": end} | estimates)
    plan = point.ask("instalments", {"from": start} | estimates) if customer["annual_m3"] <= 8000 else forecast
    for reading in readings((start, 0), (end, forecast["m3"])):
        point.add_reading(reading)
    bill = gasdesk.bill(point.request(start, end) | estimates)
    assert plan["expected"] == forecast["expected"] == bill["gross"]

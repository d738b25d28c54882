"""After a hand-over, estimates, forecasts and doubts go by the new customer's readings alone. The factor is 11.2."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

import gasdesk
from gasdesk.base.days import add_months
from tests.support import readings, refused

PGNIG = {"seller": "pgnig", "group": "W-3.6", "factor": "11.2"}
BAKERYS_LAST_DIAL = 12 * 330


def taken_over(*months_m3, contract=PGNIG):
    """A bakery used 330 m³ in each month of 2025. From 1 January 2026 a new customer used those m³, month by month."""
    read_early = timedelta(1 if contract.get("dates_are") == "day_ends" else 0)

    def read_on(months_passed):
        return add_months(date(2025, 1, 1), months_passed) - read_early

    point = gasdesk.DeliveryPoint("A").create(contract, customer="Piekarnia")
    for month in range(13):
        point.add_reading({"date": read_on(month), "m3": 330 * month, "source": "operator"})
    point.hand_over({"date": read_on(12), "customer": "Anna Nowak"})
    dial = BAKERYS_LAST_DIAL
    for month, m3 in enumerate(months_m3, 13):
        dial += m3
        point.add_reading({"date": read_on(month), "m3": dial, "source": "customer"})
    return point


def row_of_run(month, **options):
    rows = gasdesk.run(month, **options)["rows"]
    (row,) = (row for row in rows if row["customer"] == "Anna Nowak")
    return row


def test_the_run_estimates_from_all_of_a_new_customers_first_months():
    taken_over(25, 25, 25).change(billed_to="2026-04-01")
    row = row_of_run("2026-04", estimate=True)
    # 75 m³ × 30 ÷ 90 days = 25 m³, or 280 kWh: (280 × 0.19729 + 6.40) × 1.23.
    assert (row["status"], row["m3"], row["gross"]) == ("ready", 25, Decimal("75.82"))


def test_after_92_days_the_last_period_is_the_comparable_one():
    point = taken_over(25, 25, 25, 60)
    # April alone: 60 m³ × 31 ÷ 30 days.
    assert point.ask("estimate", {"from": "2026-05-01", "to": "2026-06-01"})["m3"] == 62


def test_a_points_first_customer_has_no_time_of_settling_in():
    point = gasdesk.DeliveryPoint("A").create(PGNIG)
    for reading in readings(("2026-01-01", 0), ("2026-03-01", 50), ("2026-04-01", 112)):
        point.add_reading(reading)
    # March alone: 62 m³ × 30 ÷ 31 days.
    assert point.ask("estimate", {"from": "2026-04-01", "to": "2026-05-01"})["m3"] == 60


def test_a_new_customer_without_readings_is_not_estimated_from_the_former():
    point = taken_over()
    assert "none is known" in str(refused(point.ask, "estimate", {"from": "2026-01-01", "to": "2026-02-01"}))


def test_the_next_period_is_never_the_next_customers():
    point = taken_over(25, 25, contract={"seller": "tauron", "factor": "11.2", "capacity_kwh_h": 10})
    december = point.ask("estimate", {"from": "2025-12-01", "to": "2026-01-01", "faulty": True})
    # The bakery has no year before and no later period: 744 h × 10 kWh/h ÷ 11.2 = 664.3.
    assert (december["method"], december["m3"]) == ("capacity", 664)


def test_a_forecast_ignores_the_former_customer():
    april = taken_over(25, 25, 25).ask("forecast", {"from": "2026-04-01", "to": "2026-05-01"})
    # 75 m³ × 30 ÷ 90 days.
    assert (april["method"], april["m3"]) == ("daily_mean", 25)


@pytest.mark.parametrize(
    ("dates_are", "start", "end"), [("readings", "2026-01-01", "2026-01-31"), ("day_ends", "2025-12-31", "2026-01-30")]
)
def test_a_forecast_from_the_hand_overs_reading_is_the_new_customers(dates_are, start, end):
    point = taken_over(contract=PGNIG | {"dates_are": dates_are, "annual_m3": 1460})
    forecast = point.ask("forecast", {"from": start, "to": end})
    # 1460 m³ × 30 ÷ 365 days.
    assert (forecast["method"], forecast["m3"]) == ("declared", 120)


def test_instalments_ignore_the_former_customer():
    plan = taken_over(25, 25, 25).ask("instalments", {"from": "2026-04-01", "estimated_rates": True})
    # 75 m³ × 365 ÷ 90 days = 304.2.
    assert plan["m3"] == 304


def test_the_outlook_ignores_the_former_customer(monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2026-04-10")
    outlook = taken_over(25, 25, 25).outlook({"estimated_rates": True})
    # 75 m³ × 365 ÷ 90 days = 304.2. The bakery's March is nothing to compare hers with.
    assert (outlook["year"]["m3"], outlook["difference"]) == (304, None)


def test_the_usual_use_ignores_the_former_customer():
    taken_over(25, 25, 25, 330).change(billed_to="2026-04-01")
    row = row_of_run("2026-04")
    # 75 m³ × 30 ÷ 90 days. For the bakery, 330 m³ would have been usual.
    assert (row["status"], row["usual_m3"]) == ("suspect", 25)
    assert "330 m³ is far more than the usual 25 m³" in row["text"]


def test_the_usual_use_of_a_year_before_may_lie_between_two_readings():
    point = gasdesk.DeliveryPoint("A").create(PGNIG, customer="Anna Nowak")
    for reading in readings(("2025-01-01", 0), ("2026-01-01", 730), ("2026-04-01", 1000), ("2026-05-01", 1070)):
        point.add_reading(reading)
    point.change(billed_to="2026-04-01")
    # April 2025 is 30 of the 365 days that took 730 m³.
    assert row_of_run("2026-04")["usual_m3"] == 60


def test_the_former_customers_reading_does_not_qualify_the_new_one():
    taken_over(25, 25, 25)
    (row,) = gasdesk.requalify_points("2025-12-15")
    assert row["text"] == "The readings are too few to give a yearly use."

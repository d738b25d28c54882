"""What the dates of readings mean."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gasdesk
from tests.support import NIDA, as_csv, nets, readings, refused

MARCH = NIDA | {"readings": readings(("2026-03-01", 0), ("2026-03-31", 100))}


@pytest.mark.parametrize(("meaning", "first", "last"), [("readings", 1, 30), ("period", 1, 31), ("day_ends", 2, 31)])
def test_the_days_billed(meaning, first, last):
    result = gasdesk.bill(MARCH | {"dates_are": meaning})
    assert (result["from"], result["to"]) == (date(2026, 3, first), date(2026, 3, last))


@given(days=st.sets(st.dates(date(2025, 1, 2), date(2026, 12, 30)), min_size=2, max_size=4), m3=st.integers(0, 999))
def test_the_three_meanings_give_one_bill_for_the_same_days_and_its_kwh_add_up(days, m3):
    def bill(meaning, opening, later):
        pairs = [(day - timedelta(later if at else opening), at * m3) for at, day in enumerate(sorted(days))]
        terms = {"seller": "pgnig", "group": "W-3.6", "factor": "11.312", "distribution": {"area": "WA"}}
        result = gasdesk.bill(terms | {"readings": readings(*pairs), "dates_are": meaning})
        return result["kwh"], [(x["kind"], x["from"], x["to"], x["quantity"], x["net"]) for x in result["lines"]]

    kwh, lines = bill("readings", 0, 0)
    assert bill("day_ends", 1, 1) == (kwh, lines)
    if len(days) == 2 or min(days) + timedelta(1) not in days:
        assert bill("period", 0, 1) == (kwh, lines)
    assert abs(kwh - m3 * (len(days) - 1) * Decimal("11.312")) <= Decimal("0.5")
    for kind in ("fuel", "distribution_variable"):
        assert sum(line[3] for line in lines if line[0] == kind) == kwh


def test_a_period_of_one_day():
    result = gasdesk.bill(NIDA | {"dates_are": "period", "readings": readings(("2026-03-01", 5), ("2026-03-01", 7))})
    assert (result["m3"], result["to"], nets(result, "subscription")) == (2, date(2026, 3, 1), ["15.00"])


def test_the_billing_day_is_the_closing_readings_own():
    gasdesk.set_calorific_value("A", "2026-02", 11)
    request = NIDA | {"factor": None, "calorific_area": "A", "dates_are": "period"}
    assert gasdesk.bill(request | {"readings": readings(("2026-03-03", 0), ("2026-04-02", 9))})["factor_months"] == [
        "2026-02"
    ]


def test_a_point_read_on_each_months_last_day_pays_each_month_once_and_can_be_corrected():
    terms = {"seller": "nida-media", "factor": 10}
    point = gasdesk.DeliveryPoint("A").create(terms | {"dates_are": "day_ends", "from": "2026-01-01"})
    for reading in readings(("2025-12-31", 0), ("2026-01-31", 100), ("2026-02-28", 200), ("2026-04-01", 300)):
        point.add_reading(reading)
    bills = [
        point.save_bill(point.request(*days)) for days in (("2025-12-31", "2026-01-31"), ("2026-01-31", "2026-02-28"))
    ]
    assert [(str(bill["from"]), str(bill["to"])) for bill in bills] == [
        ("2026-01-01", "2026-01-31"),
        ("2026-02-01", "2026-02-28"),
    ]
    assert [str(bill["due"]) for bill in bills] == ["252.15", "504.30"]  # (190 + 15) × 1.23 each
    point.add_reading({"date": "2026-02-28", "m3": 190}, replace=True)
    assert point.correct(2)["difference"] == Decimal("-23.37")
    assert "other meaning" in refused(point.change_contract, terms | {"from": "2026-01-01"})["dates_are"]
    point.change_contract(terms | {"from": "2026-03-15"})
    march = point.save_bill(point.request("2026-02-28", "2026-04-01"))
    assert (str(march["from"]), str(march["to"]), nets(march, "subscription")) == (
        "2026-03-01",
        "2026-03-31",
        ["15.00"],
    )
    assert "dates_are" in refused(point.change_contract, terms | {"dates_are": "period"})


def test_a_batch_of_calendar_months_is_told_of_the_option(run, tmp_path):
    rows = [
        ["seller", "from", "to", "start_m3", "end_m3", "factor"],
        ["nida-media", "2026-03-01", "2026-03-31", "0", "9", "11"],
    ]
    (tmp_path / "in.csv").write_text(as_csv(rows))
    command = "batch", tmp_path / "in.csv", "--out", tmp_path / "out.csv"
    assert "--dates-are period" in run(*command, "--json").err
    assert "last day" not in run(*command, "--dates-are", "period").out
    (tmp_path / "in.csv").write_text(as_csv([[*rows[0], "dates_are"], [*rows[1], "day_ends"]]))
    assert run(*command, "--dates-are", "period", "--json").json["gross"] == "23.14"  # no 1st: 99 kWh × 0.19 × 1.23

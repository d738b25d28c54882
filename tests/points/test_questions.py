"""Qualification, forecasts, estimates and prepaid meters, through the library."""

from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from tests.support import readings, refused


def point(seller, *pairs, details=None, **terms):
    made = gasdesk.DeliveryPoint("P").create({"seller": seller, "factor": 10} | terms, **details or {})
    for reading in readings(*pairs):
        made.add_reading(reading)
    return made


@pytest.mark.parametrize(
    ("group", "m3", "next_group"),
    [("W-3.9", 300, "W-1.1"), ("W-2.2", 300, "W-1.2"), ("W-1.2", 1200, "W-2.2"), ("W-2.2", 1201, "W-3.6"),
     ("W-1.12T", 5000, "W-3.12T"), ("W-4", 900, "W-2.1"), ("W-3.9", 2000, "W-3.9")],
)  # fmt: skip
def test_next_years_group_keeps_the_billing_choice_where_it_can(group, m3, next_group):
    found = point("pgnig", ("2023-06-10", 0), ("2024-06-10", m3), group=group).ask(
        "next_group", {"qualifying": "2024-06-10"}
    )
    assert (found["group"], found["from"], found["to"]) == (next_group, date(2024, 7, 1), date(2025, 6, 30))


def test_the_shortest_gap_is_each_tariffs_own():
    series = readings(("2020-01-01", 0), ("2020-06-23", 100), ("2021-06-10", 452))
    # 352 days back is enough for PGNiG: 352 × 365 ÷ 352. ONE goes 526 days back: 452 × 365 ÷ 526.
    assert [gasdesk.classify({"seller": s, "readings": series})["annual_m3"] for s in ("pgnig", "one")] == [365, 314]


def test_a_seasonal_profile_weighs_a_short_supply():
    request = {
        "seller": "pgnig",
        "seasonal_profile": "heating",
        "readings": readings(("2023-01-01", 0), ("2023-10-01", 660)),
    }
    assert gasdesk.classify(request)["annual_m3"] == 1000  # January to September is 66%


def test_the_operators_reading_is_preferred_for_qualifying():
    series = readings(("2023-06-01", 0), ("2024-06-10", 375)) + readings(("2023-06-10", 200), source="customer")
    assert gasdesk.classify({"seller": "pgnig", "readings": series})["annual_m3"] == 365


@pytest.mark.parametrize(("filed", "start"), [("2026-03-20", date(2026, 4, 1)), ("2026-03-21", date(2026, 5, 1))])
def test_a_billing_choice_follows_the_20th(filed, start):
    choice = {"group": "W-3.9", "filed": filed, "qualifying": "2025-09-10"}
    assert point("pgnig", group="W-3.6").ask("billing_choice", choice)["from"] == start


def test_a_billing_choice_is_once_a_contract_year_and_within_the_tier():
    house, choice = point("pgnig", group="W-3.6"), {"filed": "2026-03-02", "qualifying": "2025-09-10"}
    house.ask("billing_choice", choice | {"group": "W-3.9"}, apply=True)
    assert house.ask("billing_choice", choice | {"group": "W-3.12T", "filed": "2026-05-02"})["from"] == date(
        2026, 10, 1
    )
    assert "W-3.9, W-3.12T" in refused(house.ask, "billing_choice", choice | {"group": "W-2.1"})["group"]


def test_two_months_over_the_limit_move_a_point_to_group_5():
    shop, peaks = (
        point("pgnig", group="W-4"),
        {"month": "2026-01", "first_peak": 120, "second_peak": 111, "declared": 100},
    )
    moved = shop.ask("overrun", peaks)
    assert [moved[key] for key in ("group", "from", "until", "capacity_kwh_h")] == [
        "W-5",
        date(2026, 3, 1),
        date(2027, 2, 28),
        111,
    ]
    assert not shop.ask("overrun", peaks | {"second_peak": 110})["moved"]


def test_a_declaration_counts_for_30_days_and_only_where_the_tariff_has_it():
    house = point("one", group="W-2.1")
    declared = {"annual_m3": 2000, "qualifying": "2020-10-10", "informed": "2020-10-15", "filed": "2020-11-14"}
    assert house.ask("declaration", declared)["group"] == "W-3.6"
    assert not house.ask("declaration", declared | {"filed": "2020-11-15"})["accepted"]
    house.change_contract({"seller": "polkomtel"})
    assert "no such rule" in refused(house.ask, "declaration", declared)["annual_m3"]


@pytest.mark.parametrize(("used", "charge"), [(1000, "25.83"), (200, "0.00")])
def test_a_wrong_declaration_is_charged_the_difference(used, charge):
    house = point("one", ("2020-11-01", 0), ("2021-11-01", used), group="W-1.1")
    found = house.ask("wrong_declaration", {"from": "2020-11-01", "to": "2021-11-01", "otherwise": "W-2.1"})
    # The price is the same, so 12 × (5.75 − 4.00) × 1.23.
    assert found["charge"] == Decimal(charge)


TWO_YEARS = [("2024-01-01", 0), ("2024-02-01", 300), ("2025-01-01", 1000), ("2025-02-01", 1200), ("2026-01-01", 2000)]
JANUARY = {"from": "2026-01-01", "to": "2026-02-01"}


@pytest.mark.parametrize(
    ("seller", "pairs", "details", "m3", "method"),
    [
        ("pgnig", TWO_YEARS, {}, 250, "history"),  # up to three years: (300 + 200) ÷ 2
        ("nida-media", TWO_YEARS, {}, 200, "history"),
        ("pgnig", [("2025-12-01", 0), ("2026-01-01", 150)], {}, 150, "daily_mean"),
        ("pgnig", [("2025-12-01", 0), ("2026-01-01", 150)], {"seasonal_profile": "heating"}, 170, "daily_mean"),
        ("pgnig", [], {}, 62, "declared"),  # 730 × 31 ÷ 365
        ("pgnig", [], {"seasonal_profile": "heating"}, 124, "declared"),  # 17% of 730
    ],
)
def test_the_three_forecast_methods(seller, pairs, details, m3, method):
    found = point(seller, *pairs, details=details, annual_m3=730).ask("forecast", JANUARY)
    assert (found["m3"], found["kwh"], found["method"]) == (m3, m3 * 10, method)
    assert ("assumed" in found["explanation"]) == bool(details)


@pytest.mark.parametrize("by_use", [False, True])
def test_instalments_add_up_to_the_expected_cost(by_use):
    house = point("nida-media", annual_m3=1000, details={"seasonal_profile": "heating"})
    plan = house.ask("instalments", {"from": "2026-01-01", "count": 4, "by_use": by_use, "proposed": 600})
    # (1900 + 180) × 1.23. By use, the first quarter has 45% of 2337.00, and a quarter of 221.40.
    assert (plan["expected"], plan["difference"]) == (Decimal("2558.40"), Decimal("-158.40"))
    assert sum(part["amount"] for part in plan["instalments"]) == plan["expected"]
    assert plan["instalments"][0]["amount"] == Decimal("1107.00" if by_use else "639.60")


def test_a_plan_past_the_known_rates_says_whose_it_takes():
    plan = point("nida-media", annual_m3=1000).ask("instalments", {"from": "2027-01-01"})
    assert plan["expected"] == Decimal("2558.40") and "2026-12-31" in plan["warnings"][0]


@pytest.mark.parametrize(
    ("group", "count", "allowed"), [("W-3.6", 52, False), ("W-3.12T", 12, False), ("W-5", 52, True)]
)
def test_instalments_are_no_more_frequent_than_the_tariff_allows(group, count, allowed):
    shop, plan = point("pgnig", group=group, annual_m3=5000), {"from": "2023-01-01", "count": count}
    if allowed:
        assert len(shop.ask("instalments", plan)["instalments"]) == count
    else:
        assert "4.3" in refused(shop.ask, "instalments", plan)["count"]


RECENT = [("2025-12-22", 0), ("2026-01-01", 20)]
AFTER = [("2026-01-01", 0), ("2026-02-01", 1), ("2026-02-11", 31)]


@pytest.mark.parametrize(
    ("seller", "pairs", "faulty", "m3", "method"),
    [
        ("pgnig", TWO_YEARS, False, 200, "comparable"),
        ("pgnig", RECENT, False, 62, "comparable"),
        ("nida-media", RECENT, False, 62, "forecast"),
        ("one", TWO_YEARS, True, 200, "last_year"),
        ("one", RECENT, True, 62, "seasonal"),
        ("one", AFTER, True, 744, "capacity"),  # 744 h × 10 kWh/h ÷ 10
        ("tauron", RECENT, False, 62, "seasonal"),
        ("tauron", AFTER, True, 93, "next_period"),
        ("polkomtel", AFTER, True, 93, "next_period"),
        ("polkomtel", RECENT, True, 744, "capacity"),
    ],
)
def test_each_seller_has_its_own_ladder_of_estimates(seller, pairs, faulty, m3, method):
    found = point(seller, *pairs, annual_m3=900, capacity_kwh_h=10).ask("estimate", JANUARY | {"faulty": faulty})
    assert (found["m3"], found["method"]) == (m3, method)


def test_a_stored_estimate_marks_the_bill():
    house = point("nida-media", *RECENT)
    house.ask("estimate", JANUARY, apply=True)
    result = gasdesk.bill(house.request("2026-01-01", "2026-02-01"))
    assert (result["m3"], result["use"]) == (62, "estimated")


def test_with_nothing_to_go_by_no_estimate_is_made_up():
    assert "none is known" in refused(point("pgnig", ("2026-01-01", 0), group="W-1.1").ask, "estimate", JANUARY)["from"]


@pytest.mark.parametrize(("checked", "reading"), [(990, 990), (1048, 1000), (1100, 1052)])
def test_a_check_reading(checked, reading):
    house = point("pgnig", group="W-3.12T")
    house.add_reading({"date": "2026-01-31", "m3": 1000, "source": "customer"})
    check = {"day": "2026-01-31", "checked_on": "2026-02-02", "checked_m3": checked, "most_m3_h": 1}
    assert house.ask("check_reading", check, apply=True)["reading"] == reading
    assert house.account()["readings"][0]["m3"] == reading


def test_a_top_up_and_what_is_left_of_it():
    flat = point("nida-media", ("2026-03-01", 0), ("2026-04-01", 20), prepaid=True, distribution={"variable": "8.100"})
    # 100 ÷ (0.27707 × 1.23) = 293.4 kWh.
    bought = flat.ask("top_up", {"day": "2026-03-01", "amount": 100})
    assert (bought["kwh"], bought["m3"]) == (293, Decimal("29.30"))
    flat.add_payment({"date": "2026-03-01", "amount": 100})
    left = flat.ask("remainder")
    assert (left["m3"], left["kwh"], left["amount"]) == (Decimal("9.30"), 93, Decimal("31.69"))

"""Instalments, estimates and the outlook follow the contract and the season. The factor is 11.2."""

from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gasdesk
from gasdesk.accounts.figures import Charge
from gasdesk.billing import tax
from gasdesk.points.difference import PastBill, difference
from tests.comparison.offers import dearer_nida, promo
from tests.support import readings, refused

EVEN = {"seasonal_profile": "even"}


def point(seller, *pairs, details=(), **terms):
    made = gasdesk.DeliveryPoint("A").create({"seller": seller, "factor": "11.2"} | terms, **dict(details))
    for reading in readings(*pairs):
        made.add_reading(reading)
    return made


def expected(house, start):
    return str(house.ask("instalments", {"from": start})["expected"])


def test_instalments_count_the_promotion_and_the_bonus(workspace):
    promo(workspace)
    house = point("own-promo", annual_m3=2000, **{"from": "2026-12-01"})
    # (3808 + 120 − 100) × 1.23, then (5600 + 120) × 1.23.
    assert (expected(house, "2026-12-01"), expected(house, "2027-12-01")) == ("4708.44", "7035.60")


def test_instalments_follow_a_known_change_of_price(workspace):
    dearer_nida(workspace)
    # 184 of 365 days are 1008 m³: (11,290 × 0.19 + 11,110 × 0.21 + 180) × 1.23.
    assert expected(point("nida-media", annual_m3=2000, details=EVEN), "2026-07-01") == "5729.59"


def test_instalments_follow_the_seasons_unless_the_use_is_said_to_be_even(workspace):
    dearer_nida(workspace)
    # July to December are 41% of a heated year, 820 m³: (9184 × 0.19 + 13,216 × 0.21 + 180) × 1.23.
    assert expected(point("nida-media", annual_m3=2000), "2026-07-01") == "5781.39"


def test_instalments_follow_a_stored_change_of_contract():
    house = point("nida-media", annual_m3=2000, details=EVEN)
    own = {"seller": "nida-media", "factor": "11.2", "annual_m3": 2000, "own_rates": {"price": 15}}
    house.change_contract(own | {"from": "2026-07-01"})
    # (11,110 × 0.19 + 90) × 1.23 and (11,290 × 0.15 + 90) × 1.23.
    assert expected(house, "2026-01-01") == str(Decimal("2707.11") + Decimal("2193.71"))


def test_seasons_hold_between_yearly_readings():
    house = point("tauron", ("2022-01-01", 0), ("2023-01-01", 1200), details={"seasonal_profile": "heating"})
    winter = {"from": "2023-01-01", "to": "2023-03-01"}
    # January and February are 32% of the year.
    assert house.ask("estimate", winter)["m3"] == house.ask("forecast", winter)["m3"] == 384
    plan = [part["amount"] for part in house.ask("instalments", {"from": "2023-01-01", "by_use": True})["instalments"]]
    # 17% and 2% of 13,440 × 0.20017 × 1.23, each with 5.40 × 1.23.
    assert (plan[0], plan[6]) == (Decimal("569.18"), Decimal("72.82"))


@pytest.mark.parametrize("seller", ["pgnig", "tauron"])
def test_a_comparable_period_is_never_one_day(seller):
    days = [date(2023, 3, 1) + timedelta(count) for count in range(90)]
    house = point(seller, *((day, Decimal("0.6") * count) for count, day in enumerate(days)), annual_m3=220)
    assert house.ask("estimate", {"from": days[-1], "to": days[-1] + timedelta(61)})["m3"] in (36, 37)


def test_one_measured_day_is_no_ground_for_a_forecast():
    house = point("pgnig", ("2026-03-01", 0), ("2026-03-02", 0), annual_m3=365)
    period = {"from": "2026-03-02", "to": "2026-04-01"}
    assert house.ask("forecast", period)["m3"] == 30
    assert "earlier measured period" in refused(house.ask, "estimate", period)["from"]


def test_the_outlook_from_saved_bills(workspace):
    dearer_nida(workspace, first=date(2026, 7, 1))
    pairs = [("2025-09-01", 0), ("2025-11-01", 200), ("2026-09-01", 1000), ("2026-11-01", 1250)]
    house = point(
        "nida-media", *pairs, annual_m3=1000, own_rates={"price": 20, "subscription": 10}, tariff="nida-media-2"
    )
    house.change_contract({"from": "2026-09-01", "seller": "nida-media", "factor": "11.2", "annual_m3": 1000})
    for (start, _), (end, _) in pairwise(pairs):
        house.save_bill(house.request(start, end))
    found = house.outlook({"instalment": 250})
    # 800 m³ in 304 days give 161 in 61: (1803 × 0.21 + 30) × 1.23. A year is 1050 m³: (2469.60 + 180) × 1.23.
    assert (found["next_bill"]["to"], str(found["next_bill"]["gross"])) == (date(2026, 12, 31), "502.61")
    assert (str(found["year"]["gross"]), str(found["left"]), str(found["one_more_m3"])) == (
        "3259.01",
        "-259.01",
        "2.89",
    )
    # 560 kWh more at 0.20, and 2800 kWh dearer by 0.01 with 10 zł more in fees, each × 1.23.
    parts = [str(found["difference"][key]) for key in ("use", "price", "distribution", "vat", "total")]
    assert parts == ["137.76", "46.74", "0.00", "0.00", "184.50"]


def test_the_outlook_from_readings_alone_sees_vat_return():
    pairs = [("2022-03-01", 0), ("2022-05-01", 300), ("2023-03-01", 1500), ("2023-05-01", 1800)]
    found = point("pgnig", *pairs, group="W-3.6").outlook()
    # 685.17 net in both years, at 0% and at 23%.
    assert [str(found["difference"][key]) for key in ("use", "price", "vat", "total")] == [
        "0.00",
        "0.00",
        "157.59",
        "157.59",
    ]
    # Today is 20 December 2026, and the group is billed every two months.
    assert found["next_bill"]["from"] == date(2026, 11, 1) and any("left out" in text for text in found["warnings"])


KINDS = ["fuel", "subscription", "distribution_variable", "distribution_fixed", "one_off"]
CHARGES = st.tuples(
    st.sampled_from(KINDS), st.integers(0, 9000), st.integers(-9000, 900_000), st.sampled_from([0, 8, 23])
)


@given(bills=st.lists(st.lists(CHARGES, min_size=1, max_size=6), min_size=2, max_size=2))
def test_the_parts_of_a_difference_add_up_to_the_grosz(bills):
    def past(charges):
        day = date(2026, 1, 1)
        lines = [
            Charge(k, "", day, day, Decimal(n), Decimal(1), Decimal(vat), Decimal(net) / 100)
            for k, n, net, vat in charges
        ]
        return PastBill(day, day, lines, tax.totals(lines).gross)

    now, before = map(past, bills)
    assert sum(difference(now, before).parts.values()) == now.gross - before.gross
    assert not any(difference(now, now).parts.values())


def test_the_outlook_of_a_point_read_as_months_end():
    pairs = [("2025-08-31", 0), ("2025-10-31", 200), ("2025-12-31", 900), ("2026-08-31", 2000), ("2026-10-31", 2250)]
    found = point("pgnig", *pairs, group="W-3.6", dates_are="day_ends").outlook()["next_bill"]
    assert (found["from"], found["m3"]) == (date(2026, 11, 1), 700)


def test_the_outlook_begins_where_billing_ended_and_knows_how_often_instalments_come():
    pairs = [("2025-11-01", 200), ("2026-11-01", 2250), ("2026-12-10", 2650)]
    house = point("pgnig", *pairs, group="W-3.6", details={"billed_to": "2026-11-01", "ended": "2027-03-01"})
    for day in ("2026-09-10", "2026-11-10"):
        house.add_payment({"date": day, "amount": 600, "kind": "instalment"})
    found = house.outlook()
    assert (found["next_bill"]["from"], found["instalment"]) == (date(2026, 11, 1), 300)
    assert found["next_bill"]["m3"] > 400 and any("ends on 2027-03-01" in text for text in found["warnings"])

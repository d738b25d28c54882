from decimal import Decimal

import pytest

import gasdesk
from gasdesk.base.validation import validated
from gasdesk.comparison import curves
from gasdesk.comparison.advertised_offer import TypedOffer, offer_file
from gasdesk.services.comparing import compare_sellers
from tests.support import NIDA, codes, nets, readings, refused

YEAR = {"on": "2026-12-20", "annual_m3": 1000, "factor": 10}
OFFER = {"name": "Promo", "from": "2026-01-01", "to": "2028-12-31", "price": 18, "subscription": 10}


def add(workspace, **typed):
    return workspace.own.save(offer_file(validated(TypedOffer, OFFER | typed), workspace.catalog))


def by_seller(request):
    return {offer["seller"]: offer for offer in gasdesk.compare(request)["offers"]}


def test_figures_of_an_offer_and_its_saving():
    offer = by_seller(YEAR | {"seller": "nida-media"})["pgnig"]
    # (1972.90 + 65.88) × 1.23, against (1900 + 180) × 1.23 = 2558.40.
    figures = [str(offer[key]) for key in ("gross", "per_month", "per_kwh", "per_m3", "saving")]
    assert figures == ["2507.70", "208.98", "0.2508", "2.51", "50.70"]


def test_a_year_in_kwh_is_taken_as_typed():
    assert gasdesk.compare(YEAR | {"annual_m3": None, "annual_kwh": 10005})["kwh"] == 10005


def test_unknown_distribution_does_not_stop_the_ranking():
    result = gasdesk.compare(YEAR | {"distribution": {"operator": "psg", "area": "WA"}})
    assert result["offers"][0]["gross"] == Decimal("2507.70") and {"sale_only", "availability"} <= codes(result)


def test_sellers_left_out_have_a_reason():
    reasons = {entry["seller"]: entry["reason"] for entry in gasdesk.compare(YEAR | {"on": "2025-01-01"})["left_out"]}
    assert "2021-10-31" in reasons["one"] and "2026-01-01" in reasons["nida-media"]


def test_an_expired_tariff_is_marked_and_never_recommended():
    result = gasdesk.compare(YEAR | {"include_expired": True})
    assert (result["offers"][0]["seller"], result["offers"][0]["expired"], result["recommended"]) == (
        "one",
        True,
        "pgnig",
    )


def test_the_billing_choice_carries_over_to_other_sellers():
    found = by_seller(YEAR | {"seller": "pgnig", "group": "W-2.2", "include_expired": True})
    assert (found["pgnig"]["group"], found["one"]["group"]) == ("W-2.2", "W-2.2")


def test_a_real_period_at_every_seller():
    found = by_seller(NIDA | {"annual_m3": 1800})
    # (3394 × 0.19729 + 12.80) × 1.23
    assert {key: str(offer["gross"]) for key, offer in found.items()} == {"nida-media": "830.08", "pgnig": "839.35"}


def test_a_promotion_shows_both_years(workspace):
    add(workspace, promotion_months=6, later_price=22, trade_fee=5, one_off=-100)
    offer = by_seller(YEAR)["own-promo"]
    # 182 of 365 days are 499 m³: (898.20 + 1102.20 + 120 + 60 − 100) × 1.23, then (2200 + 120 + 60) × 1.23.
    assert (str(offer["gross"]), str(offer["second_year"])) == ("2558.89", "2927.40")


def test_an_offer_bills_like_any_tariff(workspace):
    add(workspace, promotion_months=1, later_price=22, trade_fee=5, one_off=-100)
    period = readings(("2026-07-01", 0), ("2026-09-01", 200))
    result = gasdesk.bill({"seller": "Promo", "factor": 10, "contract_start": True, "readings": period})
    assert [nets(result, kind) for kind in ("fuel", "trade_fee", "one_off")] == [
        ["180.00", "220.00"],
        ["10.00"],
        ["-100.00"],
    ]


@pytest.mark.parametrize(
    "typed",
    [
        {"price": "0,2460", "unit": "zł/kWh", "gross": True},
        {"price": "200", "unit": "zł/MWh"},
        {"price": "24,6", "gross": True},
    ],
)
def test_a_price_in_any_unit(typed, workspace):
    assert add(workspace, **typed).rates[0].value == 20


@pytest.mark.parametrize("slip", ["1,97", "197", "0,197", "1970"])
def test_a_slip_of_ten_or_a_hundred_is_caught(slip, workspace):
    assert "Did you mean 19.7 gr/kWh" in refused(add, workspace, price=slip)["price"]


def test_the_break_even_point_and_the_thresholds(workspace):
    comparison = compare_sellers(workspace, YEAR)
    found = curves.curves(comparison, comparison.year)
    # In W-3.6: (180 − 76.80) ÷ (0.00729 × 10) = 1415.6 m³.
    assert [(even.m3, even.below.seller.id) for even in found.break_evens] == [(1416, "pgnig")]
    assert found.thresholds == [300, 1200]


def test_billing_choices_and_a_near_threshold(workspace):
    comparison = compare_sellers(workspace, YEAR | {"annual_m3": 1150})
    pgnig = next(offer for offer in comparison.offers if offer.seller.id == "pgnig")
    choices, whole = curves.billing_choices(pgnig, pgnig.year)
    # 2268.84 for the gas, and 12 × 5.49, 6.30 and 8.81, all × 1.23.
    assert {choice.group: str(choice.gross) for choice in choices} == {
        "W-2.1": "2871.71",
        "W-2.2": "2883.66",
        "W-2.12T": "2920.71",
    }
    assert not whole and curves.near_threshold(pgnig, pgnig.year) == (1200, "W-2.1", "W-3.6")

"""A comparison that can be acted on. The factor is 11.2, so 2000 m³ are 22,400 kWh."""

from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from tests.comparison.offers import dearer_nida, own, promo
from tests.support import codes, readings, refused

YEAR = {"on": "2026-12-20", "annual_m3": 2000, "factor": "11.2"}


def figures(request, *keys):
    return {o["seller"]: tuple(str(o[key]) for key in keys) for o in gasdesk.compare(request)["offers"]}


def test_a_promotion_that_has_run_out_is_not_counted_again(workspace):
    promo(workspace)
    request = YEAR | {"seller": "own-promo", "contract_from": "2025-01-01"}
    found = figures(request, "gross", "saving")
    # (5600 + 120) × 1.23, against (4256 + 180) × 1.23.
    assert (found["own-promo"], found["nida-media"]) == (("7035.60", "0.00"), ("5456.28", "1579.32"))
    assert "assumed_promotion" not in codes(gasdesk.compare(request))
    assert "assumed_promotion" in codes(gasdesk.compare(request | {"contract_from": None}))


def test_a_rivals_promotion_runs_from_the_periods_first_day(workspace):
    promo(workspace, months=1)
    period = {"seller": "nida-media", "factor": "11.2", "readings": readings(("2026-07-01", 0), ("2026-09-01", 200))}
    for began in (None, "2020-01-01", "2026-06-20"):
        # (1120 × 0.17 + 1120 × 0.25 + 20) × 1.23
        assert figures(period | {"contract_from": began}, "gross")["own-promo"] == ("603.19",)


def test_rivals_have_the_distribution_group_of_each_day():
    request = {
        "seller": "pgnig",
        "group": "W-3.9",
        "group_changes": [{"from": "2026-09-01", "group": "W-3.6"}],
        "distribution": {"operator": "psg", "area": "TA"},
        "factor": "11.2",
        "readings": readings(("2026-03-01", 0), ("2026-10-01", 700)),
    }
    assert figures(request, "saving")["nida-media"] == ("8.20",)


def test_a_year_keeps_the_stated_distribution_group():
    request = YEAR | {"seller": "nida-media", "operator_group": "W-3.9", "distribution": {"area": "TA"}}
    assert figures(request, "gross")["nida-media"] == ("7572.89",)


def test_a_stated_group_wins_with_a_hint():
    result = gasdesk.compare(YEAR | {"seller": "pgnig", "group": "W-3.6", "annual_m3": 1100})
    offer = next(offer for offer in result["offers"] if offer["seller"] == "pgnig")
    # (12,320 × 0.19729 + 12 × 6.40) × 1.23
    assert (offer["group"], str(offer["gross"])) == ("W-3.6", "3084.11")
    assert any(n["code"] == "group_mismatch" and "W-2.1" in n["text"] for n in result["notices"])


def test_a_pinned_tariff_prices_the_present_sellers_year():
    # (22,400 × 0.20017 + 12 × 6.30) × 1.23
    assert figures(YEAR | {"tariff": "pgnig-12"}, "tariff", "gross")["pgnig"] == ("pgnig-12", "5608.07")


def test_a_statutory_ceiling_holds_over_an_own_tariff(workspace):
    rates = [("price", Decimal("35.142")), ("subscription", Decimal("9.20"))]
    names = {"kind": "tariff", "company": "tauron", "based_on": "tauron-9"}
    own(workspace, "tauron-10", rates, first=date(2023, 1, 1), last=date(2024, 12, 31), **names)
    request = {"seller": "tauron", "operator_group": "W-3.6", "factor": "11.2"}
    capped = gasdesk.bill(request | {"readings": readings(("2023-03-01", 0), ("2023-05-01", 300))})
    # (3360 × 0.20017 + 2 × 6.30) × 1.23. After June 2024, (3360 × 0.35142 + 2 × 9.20) × 1.23.
    assert str(capped["gross"]) == "842.76" and "cap" in codes(capped)
    assert (
        str(gasdesk.bill(request | {"readings": readings(("2024-07-01", 0), ("2024-09-01", 300))})["gross"])
        == "1474.98"
    )


def test_a_year_from_today_has_each_days_known_rates_and_a_chosen_day_has_its_own(workspace):
    dearer_nida(workspace)
    assert figures(YEAR, "gross")["nida-media"] == ("5456.28",)
    ahead = gasdesk.compare(YEAR | {"on": None})
    found = {offer["seller"]: offer for offer in ahead["offers"]}
    # 12 of 365 days are 66 m³: (739 × 0.19 + 21,661 × 0.21 + 180) × 1.23.
    assert (str(found["nida-media"]["gross"]), found["nida-media"]["estimated"]) == ("5989.14", False)
    assert found["pgnig"]["estimated"] and "estimated_rates" in codes(ahead)


def test_a_tariff_that_is_about_to_begin_is_ranked(workspace):
    own(workspace, "new", [("price", 18), ("subscription", 5)], first=date(2027, 1, 1))
    # (4032 + 60) × 1.23
    assert figures(YEAR | {"on": None}, "gross", "estimated")["own-new"] == ("5033.16", "True")
    assert "2027-01-01" in next(e["reason"] for e in gasdesk.compare(YEAR)["left_out"] if e["seller"] == "own-new")


def test_a_winter_promotion_gets_the_winters_gas(workspace):
    promo(workspace, months=3)
    request = YEAR | {"on": "2026-01-01", "seasonal_profile": "heating"}
    # 45% by the end of March: (10,080 × 0.17 + 12,320 × 0.25 + 120 − 100) × 1.23.
    assert figures(request, "gross", "second_year")["own-promo"] == ("5920.73", "7035.60")


@pytest.mark.parametrize(
    ("contract", "saving", "payback", "advised"),
    [
        ({"exit_fee": 300}, "1205.40", "2026-05", "pgnig"),
        ({"exit_fee": 300, "contract_until": "2026-03-02"}, "1205.40", "2026-05", "pgnig"),
        ({"exit_fee": 300, "contract_until": "2026-03-01"}, "1505.40", "None", "pgnig"),
        ({"exit_fee": 1600}, "-94.60", "2027-03", "own-promo"),
        ({"exit_fee": 4000}, "-2494.60", "None", "own-promo"),
    ],
)
def test_the_saving_is_after_the_exit_fee(contract, saving, payback, advised, workspace):
    promo(workspace)
    request = YEAR | {"on": "2026-03-01", "seller": "own-promo", "contract_from": "2025-01-01"} | contract
    # 7035.60 against (4419.30 + 76.80) × 1.23 = 5530.20: some 125 zł a month.
    assert figures(request, "saving", "payback")["pgnig"] == (saving, payback)
    assert gasdesk.compare(request)["advised"] == advised


def test_a_contract_that_makes_no_sense_is_refused():
    assert list(refused(gasdesk.compare, YEAR | {"exit_fee": 100})) == ["seller"]
    dates = {"seller": "pgnig", "contract_from": "2026-01-01", "contract_until": "2025-01-01"}
    assert list(refused(gasdesk.compare, YEAR | dates)) == ["contract_until"]
    assert list(refused(gasdesk.compare, YEAR | {"served_by": ["nobody"]})) == ["served_by"]


def test_a_local_seller_is_advised_only_where_it_serves():
    def advised(**more):
        return gasdesk.compare(YEAR | more)["advised"]

    assert figures(YEAR, "local") == {"nida-media": ("True",), "pgnig": ("False",)}
    assert [advised(), advised(served_by=["Nida Media"]), advised(seller="nida-media")] == [
        "pgnig",
        *["nida-media"] * 2,
    ]


@pytest.mark.parametrize(("fee", "prices"), [(None, ("0.2468", "0.2415")), (224, ("0.2368", "0.2315"))])
def test_an_offer_below_the_price_to_beat_is_cheaper_and_one_above_is_not(fee, prices, workspace):
    request = YEAR | {"seller": "pgnig", "exit_fee": fee, "distribution": {"area": "WA"}}
    beat = gasdesk.compare(request)["price_to_beat"]
    # 5530.20 ÷ 22,400, and (5530.20 − 120) ÷ 22,400.
    assert (str(beat["no_fee"]), str(beat["with_fee"])) == prices
    for price, monthly in ((beat["no_fee"], 0), (beat["with_fee"], Decimal("8.13"))):
        for step, advised in ((0, "own-rival"), (Decimal("0.0002"), "pgnig")):
            net = round((price + step) * 100 / Decimal("1.23"), 3)
            own(workspace, "rival", [("price", net), ("subscription", monthly)])
            assert gasdesk.compare(request)["advised"] == advised


def test_one_more_cubic_metre_has_no_monthly_fees():
    request = YEAR | {"annual_m3": 100, "distribution": {"variable": 5, "fixed": 10}}
    # (19 + 5) × 11.2 × 1.23 ÷ 100, beside (268.80 + 180 + 120) × 1.23 ÷ 100.
    assert figures(request, "one_more_m3", "per_m3")["nida-media"] == ("3.31", "7.00")


def test_a_chosen_days_rates_hold_over_dated_ones_of_other_days():
    dated = [{"component": "price", "value": 15, "from": "2026-06-01", "to": "2026-12-31"}]
    request = YEAR | {"seller": "pgnig", "dated_rates": dated}
    # (3360 + 76.80) × 1.23
    assert [figures(request | {"on": on}, "gross")["pgnig"] for on in ("2026-03-01", "2026-06-01")] == [
        ("5530.20",),
        ("4227.26",),
    ]


def test_a_second_year_is_marked_as_an_estimate(workspace):
    promo(workspace)
    today = YEAR | {"on": None, "distribution": {"operator": "psg"}, "estimated_rates": True}
    assert {"estimated_second_year", "rates_end"} <= codes(gasdesk.compare(today))

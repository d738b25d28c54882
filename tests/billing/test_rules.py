"""Rules that the cases do not reach. Each expected figure is worked out in its comment."""

from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from gasdesk import bill
from tests.support import INVOICE, NIDA, codes, nets, plain, readings, refused

TYPED = {"variable": "5.000", "fixed": "30.00"}


def test_each_line_explains_itself_with_its_numbers_and_source():
    line = bill(INVOICE)["lines"][2]
    assert "805 m³ × 1 ÷ 56 = 14 m³" in plain(line["explanation"])
    assert "160 kWh × 4.411 gr/kWh ÷ 100 = 7.06 zł" in plain(line["explanation"])
    assert "PSG tariff no. 12" in line["source"] and line["evidence"] == ["reported"]


def test_vat_per_line():
    # 508.04 + 2.94 + 1.62 + 114.61 + 23.38
    assert bill(INVOICE | {"vat_per_line": True})["vat"] == Decimal("650.59")


def test_parallel_meters_pay_one_subscription():
    both = readings(("2026-03-01", 0), ("2026-05-01", 100), meter="A") + readings(
        ("2026-05-01", 250), ("2026-03-01", 50), meter="B"
    )
    assert bill(NIDA | {"readings": both})["gross"] == Decimal("830.08")


def test_a_gap_between_meters_is_pointed_out():
    two = readings(("2026-03-01", 0), ("2026-03-20", 100), meter="A") + readings(
        ("2026-04-01", 0), ("2026-05-01", 9), meter="B"
    )
    assert "unmetered_days" in codes(bill(NIDA | {"readings": two}))


def test_a_change_of_group_splits_the_month_by_days():
    request = NIDA | {"seller": "pgnig", "group": "W-2.1", "group_changes": [{"from": "2026-04-11", "group": "W-3.6"}]}
    result = bill(request)
    # 1.3333 × 5.49 and 0.6667 × 6.40. The price is the same in both groups.
    assert nets(result, "subscription") == ["7.32", "4.27"]
    assert (result["group"], len(nets(result, "fuel"))) == ("W-3.6", 1)


def test_a_last_bill_pays_the_fixed_fee_by_days_and_the_subscription_whole():
    request = NIDA | {
        "readings": readings(("2026-03-01", 0), ("2026-04-16", 9)),
        "contract_end": True,
        "distribution": TYPED,
    }
    assert (nets(bill(request), "distribution_fixed"), nets(bill(request), "subscription")) == (["45.00"], ["30.00"])


def test_other_changes_are_in_proportion_between_readings_on_days_of_change():
    # Distribution changes on 1 January, which was not read, and the price on 25 February, which was.
    period = readings(("2025-12-02", 0), ("2026-02-25", 850), ("2026-03-02", 860))
    result = bill(INVOICE | {"factor": "10", "readings": period})
    # 850 × 30 ÷ 85 = 300 m³ at 5.502, and 560 m³ at 5.388.
    assert nets(result, "distribution_variable") == ["165.06", "301.73"]


def test_a_reading_on_another_day_splits_nothing():
    more = [*INVOICE["readings"], {"date": "2025-01-15", "m3": 10214}]
    assert bill(INVOICE | {"readings": more})["gross"] == Decimal("3479.29")


def test_three_rates_of_vat():
    request = {"own_rates": {"price": 10, "subscription": 10}, "factor": 10}
    result = bill(request | {"readings": readings(("2021-12-01", 0), ("2022-03-01", 90))})
    # 31, 31 and 28 m³, each with a month: 41 zł at 23%, 41 zł at 8% and 38 zł at 0%.
    assert [str(row["vat"]) for row in result["vat_by_rate"]] == ["9.43", "3.28", "0.00"]


def test_a_pinned_tariff_prices_other_days_and_says_so():
    result = bill(
        NIDA | {"seller": None, "tariff": "nida-media-2", "readings": readings(("2027-03-01", 0), ("2027-05-01", 300))}
    )
    assert result["gross"] == Decimal("830.08") and "pinned_tariff" in codes(result)


def test_a_pinned_tariff_takes_its_nearest_rate_on_each_side():
    request = {"tariff": "pgnig-16", "group": "W-3.6", "factor": 11}
    before = bill(request | {"readings": readings(("2020-01-01", 0), ("2020-02-01", 1))})
    after = bill(request | {"readings": readings(("2028-01-01", 0), ("2028-02-01", 1))})
    assert [str(result["lines"][0]["rate"]) for result in (before, after)] == ["20.426", "19.729"]


def test_own_rates_are_billed_as_typed_with_a_notice_if_higher():
    result = bill(NIDA | {"own_rates": {"price": "20"}})
    assert nets(result, "fuel") == ["678.80"] and "above_tariff" in codes(result)
    assert "above_tariff" not in codes(bill(NIDA | {"own_rates": {"price": "18"}}))


def test_a_cap_says_what_it_replaced():
    result = bill(
        NIDA | {"seller": "tauron", "annual_m3": 900, "readings": readings(("2022-10-01", 0), ("2022-11-01", 9))}
    )
    assert any("20.017 instead of 35.142" in notice["text"] for notice in result["notices"])
    assert "assumed_dates" in codes(result)


def test_a_stated_group_wins_with_a_notice():
    result = bill(INVOICE | {"annual_m3": 900})
    assert result["group"] == "W-3.6" and "group_mismatch" in codes(result)


@pytest.mark.parametrize(
    ("terms", "group", "operators"),
    [
        ({"annual_m3": 0}, "W-1.1", "W-1.1"),
        ({"annual_m3": 301, "readings_per_year": 2}, "W-2.2", "W-2.2"),
        ({"annual_m3": 1201, "readings_per_year": 2}, "W-3.6", "W-3.6"),
        ({"annual_m3": 1200, "readings_per_year": 9}, "W-2.1", "W-2.1"),
        ({"annual_m3": 8000, "self_readings": True}, "W-3.12T", "W-3.6"),
        ({"annual_m3": 8001, "self_readings": True}, "W-4", "W-4"),
        ({"annual_m3": 9, "capacity_kwh_h": 110}, "W-1.1", "W-1.1"),
        ({"prepaid": True, "gas": "Ls", "factor": 8}, "Z-0", "Z-0"),
        ({"annual_m3": 10650, "gas": "Lw", "factor": 9}, "S-3.6", "S-3.6"),
        ({"group": "s-2.12t", "factor": 9}, "S-2.12T", "S-2.1"),
        ({"gas_use": "hot_water"}, "W-2.1", "W-2.1"),
    ],
)
def test_groups(terms, group, operators):
    result = bill({"seller": "PGNiG", "factor": 11, "readings": readings(("2023-03-01", 0), ("2023-04-01", 5))} | terms)
    assert (result["group"], result["operator_group"]) == (group, operators)


def test_estimates_are_labelled():
    result = bill(NIDA | {"seller": "pgnig", "factor": None, "estimated_factor": True, "gas_use": "heating"})
    assert result["factor"] == Decimal("11.450") and {"estimated_factor", "estimated_group"} <= codes(result)


def test_the_kind_of_use_is_stated():
    guessed = [NIDA["readings"][0], NIDA["readings"][1] | {"source": "estimate"}]
    kinds = [bill(NIDA | more)["use"] for more in ({}, {"readings": guessed}, {"forecast": True})]
    assert kinds == ["actual", "estimated", "forecast"]


def test_odd_periods_and_volumes_are_billed_with_a_notice():
    long = bill(
        {"seller": "pgnig", "factor": 11, "annual_m3": 90, "readings": readings(("2023-01-01", 0), ("2024-02-01", 900))}
    )
    assert {"long_period", "unusual_use"} <= codes(long)


def test_a_calorimeter_is_weighted_by_volume():
    values = [{"m3": 100, "kwh_m3": "11.0"}, {"m3": 200, "kwh_m3": "11.5"}]
    assert bill(NIDA | {"factor": None, "calorimeter": values})["factor"] == Decimal("11.333")


@pytest.mark.parametrize(("paid_on", "factor"), [("2026-03-03", "11.100"), ("2026-03-04", "11.200")])
def test_prepaid_takes_the_last_value_published_before_the_payment(paid_on, factor):
    gasdesk.set_calorific_value("A", "2026-01", "11.1")
    gasdesk.set_calorific_value("A", "2026-02", "11.2")
    result = bill(NIDA | {"factor": None, "prepaid": True, "calorific_area": "A", "billed_on": paid_on})
    assert result["factor"] == Decimal(factor)


def test_a_late_answer_counts_from_the_inspection_and_is_due_in_30_days():
    late = {"kind": "late_answer", "filed": "2026-03-02", "inspected": "2026-03-10", "answered": "2026-03-26"}
    result = bill(NIDA | {"rebates": [late, {"kind": "quality", "amount": "10"}], "carried": "-5"})
    # Due on 24 March: 2 × 32.73.
    assert [(str(r["amount"]), r["due_by"]) for r in result["rebates"]] == [
        ("65.46", date(2026, 4, 25)),
        ("10.00", None),
    ]
    assert (result["gross"], result["due"]) == (Decimal("830.08"), Decimal("749.62"))


def test_an_operators_fee_is_a_line_with_vat():
    # 774.86 × 1.23
    assert bill(NIDA | {"fees": [{"kind": "resumption", "net": "100"}]})["gross"] == Decimal("953.08")


@pytest.mark.parametrize(
    ("change", "field", "words"),
    [
        ({"readings": readings(("2026-03-01", 1), ("2026-03-01", 1))}, "readings[1].date", "its own day"),
        ({"readings": readings(("2026-03-01", -1), ("2026-04-01", 1))}, "readings[0].m3", "negative"),
        ({"readings": readings(("2026-03-01", 1), ("2026-04-01", 10**11))}, "readings[1].m3", "cannot be right"),
        ({"dial_digits": 3}, "readings[0].m3", "does not fit"),
        ({"factor": float("nan")}, "factor", "not a number"),
        ({"factor": "8.1"}, "factor", "E gas"),
        ({"annual_m3": "1.200"}, "annual_m3", "two ways"),
        ({"own_rates": {"price": "0.19"}}, "own_rates.price", "100 gr/kWh"),
        ({"own_rates": {"prise": 19}}, "own_rates.prise", "“price”"),
        ({"seller": "nida-medja"}, "seller", "“nida-media”"),
        ({"group": "W-3.6"}, "group", "WS, WR, WP"),
        ({"gas": "Lw", "factor": 9}, "gas", "Lw"),
        ({"distribution": {"variable": 5}}, "distribution.fixed", "from an invoice"),
        ({"distribution": {"operator": "psg", "area": "XX"}}, "distribution.area", "WA (Warszawa)"),
        ({"group": "WR", "distribution": {"variable": 5, "capacity_rate": 1}}, "capacity_kwh_h", "Give it"),
        ({"rebates": [{"kind": "late_answer"}]}, "rebates[0]", "filed"),
    ],
)
def test_bad_input_names_its_field_and_the_mend(change, field, words):
    assert words in refused(bill, NIDA | change)[field]


def test_every_problem_comes_at_once():
    wrong = NIDA | {"factor": "40.7", "exise": True, "readings": readings(("2026-03-01", 5), ("2026-04-01", 1))}
    assert set(refused(bill, wrong)) == {"factor", "exise", "readings[1].m3"}

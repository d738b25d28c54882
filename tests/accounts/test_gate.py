"""A doubtful bill or correction waits for a person. Saving a single one is her acceptance."""

from typing import NamedTuple

import pytest

import gasdesk
from tests.accounts.helpers import NIDA, balance, fault_codes, mend, point, read, rows, save
from tests.accounts.scenes import MARCH, TEN, bill_months, columns, set_today

DISTRIBUTED = TEN | {"distribution": {"variable": 5, "fixed": 30}}
"""A month of 100 m³ is (190 + 15 + 50 + 30) × 1.23 = 350.55."""
LARGE = TEN | {"capacity_kwh_h": 200}
"""Group WR, at 18.845 gr/kWh and 120 zł a month."""


class Doubtful(NamedTuple):
    words: str
    """Of the warning."""
    balance: str
    """Once it is saved."""
    days: tuple[str, str] = ("04-01", "05-01")
    month: str = "04"


def march_billed(terms=TEN):
    house = point(*MARCH, terms=terms)
    bill_months("03")
    return house


# New bills


def impossible_use(_):
    point(("04-01", 0), ("05-01", 50_000), terms=TEN)
    return Doubtful("more gas than", "116868.45")  # (95 000 + 15) × 1.23


def far_more(_):
    read(march_billed(), ("05-01", 1100))
    return Doubtful("far more than the usual", "2607.60")  # 252.15 + (1900 + 15) × 1.23


def far_less(_):
    read(march_billed(), ("05-01", 100))
    return Doubtful("far less than the usual", "270.60")  # 252.15 + 15 × 1.23


def rate_above_the_maximum(_):
    point(("04-01", 0), ("05-01", 100), terms=TEN | {"own_rates": {"price": 25}})
    return Doubtful("which is a maximum", "325.95")  # (250 + 15) × 1.23


def over_12_months(_):
    terms = {"seller": "pgnig", "group": "W-2.1", "factor": 10, "own_rates": {"price": 15, "subscription": 5}}
    point(("2025-04-01", 0), ("05-01", 1000), terms=terms)
    return Doubtful("longer than 12 months", "1924.95", ("2025-04-01", "05-01"))  # (1500 + 13 × 5) × 1.23


def over_a_month_above_110_kwh_h(_):
    point(("03-01", 0), ("05-01", 1000), terms=LARGE)
    return Doubtful("one month at most", "2613.14", ("03-01", "05-01"))  # (1884.50 + 240) × 1.23


def closing_after_the_day_of_issue(monkeypatch):
    set_today(monkeypatch, "03-10")
    point(("03-01", 0), ("04-03", 100), terms=TEN)
    return Doubtful("in the future", "270.60", ("03-01", "04-03"), "03")  # (190 + 2 × 15) × 1.23


def issued_before_the_last_document(monkeypatch):
    read(march_billed(), ("05-01", 200))
    set_today(monkeypatch, "12-19")
    return Doubtful("the last document is of 2026-12-20", "504.30")


def distribution_left_out(_):
    house = march_billed(DISTRIBUTED)
    house.change_contract(TEN | {"from": "2026-04-01"})
    read(house, ("05-01", 200))
    return Doubtful("had distribution", "602.70")  # 350.55 + 252.15


@pytest.fixture(
    params=[
        impossible_use,
        far_more,
        far_less,
        rate_above_the_maximum,
        over_12_months,
        over_a_month_above_110_kwh_h,
        closing_after_the_day_of_issue,
        issued_before_the_last_document,
        distribution_left_out,
    ]
)
def bill(request, monkeypatch):
    return request.param(monkeypatch)


def documents():
    return len(gasdesk.DeliveryPoint("A").account()["bills"])


def balance_at_the_years_end():
    return str(gasdesk.balances("2026-12-31")[0]["balance"])


def test_a_doubtful_bill_waits_in_the_run_until_it_is_accepted(bill):
    before = documents()
    ((status, text),) = rows(bill.month, "status", "text", save=True)
    assert (status, documents()) == ("suspect", before) and bill.words in text
    assert rows(bill.month, "status", save=True, accept=["A"]) == [("saved",)]
    assert balance_at_the_years_end() == bill.balance


def test_a_doubtful_bill_saved_singly_goes_through_with_its_warning(bill):
    saved = save(gasdesk.DeliveryPoint("A"), *bill.days)
    assert bill.words in " ".join(saved["warnings"])
    assert balance_at_the_years_end() == bill.balance


@pytest.mark.parametrize(("closing", "status"), [("04-16", "ready"), ("04-17", "suspect")])
def test_a_period_has_15_days_allowance(closing, status):
    house = point(("03-01", 0), (closing, 1000), terms=LARGE, ended=f"2026-{closing}")
    assert rows("04", "status") == [(status,)]
    assert bool(save(house, "03-01", closing)["warnings"]) == (status == "suspect")


def test_a_row_of_terms_that_leaves_out_the_firms_distribution_waits():
    gasdesk.firm({"operator": "psg", "area": "TA"})
    terms = NIDA | {"operator_group": "W-3.6"}
    house = point(*MARCH, ("05-01", 200), terms=terms)
    # 1131 kWh: (214.89 + 15 + 50.96 + 55.20) × 1.23
    assert rows("03", "status", "gross", save=True) == [("saved", "413.34")]
    house.change_contract(terms | {"from": "2026-04-01", "own_rates": {"price": 18}})
    assert rows("04", "status", save=True) == [("suspect",)] and balance(house) == "413.34"


# Corrections, each of bill no. 1


def mended_to_an_impossible_use(_):
    mend(march_billed(), "04-01", 50_000)
    return Doubtful("more gas than", "116868.45")


def after_an_ordinary_february():
    house = point(("02-01", 0), ("03-01", 100), ("04-01", 200), terms=TEN, billed_to="2026-03-01")
    bill_months("03")
    return house


def mended_to_far_more(_):
    mend(after_an_ordinary_february(), "04-01", 1100)
    return Doubtful("far more than the usual", "2355.45")  # (1900 + 15) × 1.23


def mended_to_far_less(_):
    mend(after_an_ordinary_february(), "04-01", 100)
    return Doubtful("far less than the usual", "18.45")


def mended_to_a_rate_above_the_maximum(_):
    march_billed().change_contract(TEN | {"own_rates": {"price": 25}})
    return Doubtful("which is a maximum", "325.95")


def mended_to_over_a_month_above_110_kwh_h(_):
    house = point(("03-01", 0), ("05-01", 1000), terms=TEN)
    bill_months("04")
    house.change_contract(LARGE)
    return Doubtful("one month at most", "2613.14")


def mended_in_a_period_over_12_months(monkeypatch):
    over_12_months(monkeypatch)
    bill_months("04", accept=["A"])
    mend(gasdesk.DeliveryPoint("A"), "05-01", 990)
    return Doubtful("longer than 12 months", "1906.50")  # (1485 + 13 × 5) × 1.23


def mended_while_its_closing_day_is_yet_to_come(monkeypatch):
    closing_after_the_day_of_issue(monkeypatch)
    bill_months("03", accept=["A"])
    mend(gasdesk.DeliveryPoint("A"), "04-03", 90)
    return Doubtful("in the future", "247.23")  # (171 + 2 × 15) × 1.23


def corrected_before_the_last_document(monkeypatch):
    mend(march_billed(), "04-01", 90)
    set_today(monkeypatch, "12-19")
    return Doubtful("the last document is of 2026-12-20", "228.78")  # 252.15 − 23.37


def mended_to_no_distribution(_):
    march_billed(DISTRIBUTED).change_contract(TEN)
    return Doubtful("had distribution", "252.15")


@pytest.fixture(
    params=[
        mended_to_an_impossible_use,
        mended_to_far_more,
        mended_to_far_less,
        mended_to_a_rate_above_the_maximum,
        mended_to_over_a_month_above_110_kwh_h,
        mended_in_a_period_over_12_months,
        mended_while_its_closing_day_is_yet_to_come,
        corrected_before_the_last_document,
        mended_to_no_distribution,
    ]
)
def correction(request, monkeypatch):
    return request.param(monkeypatch)


def test_a_doubtful_correction_waits_until_it_is_accepted(correction):
    found = gasdesk.correct_points(save=True)
    assert (found["corrections"], documents(), fault_codes()) == ([], 1, ["stale"])
    (waiting,) = found["suspect"]
    assert waiting["point"] == "A" and correction.words in waiting["text"]
    found = gasdesk.correct_points(save=True, accept=["A"])
    assert (found["suspect"], columns(found["corrections"], "corrects", "number")) == ([], [("1", "2")])
    assert balance_at_the_years_end() == correction.balance


def test_a_doubtful_correction_saved_singly_goes_through_with_its_warning(correction):
    saved = gasdesk.DeliveryPoint("A").correct(1)
    assert correction.words in " ".join(saved["warnings"])
    assert balance_at_the_years_end() == correction.balance


def test_a_slip_in_a_mended_reading_waits_while_the_other_corrections_are_saved(run):
    slipped, mended = (point(("03-01", 1100), ("04-01", 1300), name=name) for name in "AB")
    bill_months("03")
    mend(slipped, "04-01", 13010)
    mend(mended, "04-01", 1200)
    done = run("points", "correct", "--save", "--json")
    assert (done.status, [waiting["point"] for waiting in done.json["suspect"]]) == (1, ["A"])
    # 2262 kWh: (429.78 + 15) × 1.23 = 547.08.
    assert (balance(slipped), balance(mended)) == ("547.08", "282.76")
    assert run("points", "correct", "--save", "--accept", "B").status == 1 and balance(slipped) == "547.08"

    # 134 726 kWh: (25 597.94 + 15) × 1.23 = 31 503.92.
    done = run("points", "correct", "--save", "--accept", "A", "--json")
    assert (done.status, columns(done.json["corrections"], "charge")) == (0, [("30956.84",)])


def test_an_ordinary_bill_and_its_correction_have_no_warnings():
    house = point(*MARCH, terms=DISTRIBUTED)
    assert save(house, "03-01", "04-01")["warnings"] == []
    mend(house, "04-01", 90)
    assert house.correct(1)["warnings"] == []


def test_a_gap_is_filled_from_either_end_but_not_from_its_middle():
    house = point(*((f"{month:02}-01", 100 * month) for month in range(1, 6)), terms=TEN)
    save(house, "04-01", "05-01")
    with pytest.raises(gasdesk.Refused, match="Start from the reading of 2026-01-01"):
        save(house, "02-01", "03-01")
    for start, end in (("03-01", "04-01"), ("01-01", "02-01"), ("02-01", "03-01")):
        save(house, start, end)
    assert (balance(house), fault_codes()) == ("1008.60", [])


def test_a_rate_accepted_above_the_maximum_is_doubted_again_when_it_rises():
    house = point(*MARCH, terms=TEN | {"own_rates": {"price": 25}})
    save(house, "03-01", "04-01")
    house.change_contract(TEN | {"own_rates": {"price": 26}})
    found = gasdesk.correct_points(save=True)
    assert (found["corrections"], len(found["suspect"])) == ([], 1)

from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from gasdesk.base.days import Month
from gasdesk.points.use import by_month
from gasdesk.services.accounts.books import summaries
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.store.summaries import Choice
from tests.support import nets, pdf_pages, readings, refused

FIRST, SECOND = ("2026-01-01", "2026-03-01"), ("2026-03-01", "2026-05-01")


@pytest.fixture
def house():
    """Each period is 100 m³: (190 + 30) × 1.23 = 270.60."""
    made = gasdesk.DeliveryPoint("Dom").create({"seller": "nida-media", "factor": 10}, customer="Łucja Żak")
    for reading in readings(("2026-01-01", 0), ("2026-03-01", 100), ("2026-05-01", 200)):
        made.add_reading(reading)
    return made


def save(point, period):
    return point.save_bill(point.request(*period))


def test_an_overpayment_is_carried_forward(house):
    house.add_payment({"date": "2026-02-10", "amount": 300})
    assert save(house, FIRST)["due"] == Decimal("-29.40")
    second = save(house, SECOND)
    assert [str(second[key]) for key in ("gross", "carried", "due")] == ["270.60", "-29.40", "241.20"]
    assert house.account()["balance"] == second["due"]


def test_a_refunded_overpayment_is_not(house):
    house.add_payment({"date": "2026-02-10", "amount": 300})
    save(house, FIRST)
    house.add_payment({"date": "2026-03-10", "amount": "29.40", "kind": "refund"})
    assert save(house, SECOND)["due"] == Decimal("270.60")


def test_days_are_billed_once(house):
    save(house, FIRST)
    assert "already covers" in refused(save, house, ("2026-01-01", "2026-05-01"))["readings"]


def test_a_saved_bill_reprints_the_same_after_its_rates_and_factor_change(house, workspace):
    house.change_contract({"seller": "pgnig", "group": "W-2.1", "calorific_area": "A"})
    for month in ("2026-02", "2026-03"):
        gasdesk.set_calorific_value("A", month, 11)
    saved = save(house, SECOND)
    before = pdf_pages(house.saved_pdf(saved["number"]))
    gasdesk.set_calorific_value("A", "2026-03", 12)
    tariff = workspace.catalog.tariff("pgnig-16")
    workspace.own.amend(tariff, next(rate for rate in tariff.rates if rate.value == Decimal("19.729")), Decimal(30))
    assert gasdesk.bill(house.request(*SECOND))["gross"] != saved["gross"]
    # (1100 kWh × 0.19729 + 10.98) × 1.23
    assert pdf_pages(house.saved_pdf(saved["number"])) == before and "280.44 zł" in before[0]
    assert "280,44 zł" in pdf_pages(gasdesk.DeliveryPoint("Dom", lang="pl").saved_pdf(saved["number"]))[0]


def test_an_overcharge_is_corrected_in_any_period_and_an_undercharge_in_the_last(house):
    first, second = save(house, FIRST)["number"], save(house, SECOND)["number"]
    assert "4.13" in refused(house.correct, first, factor=11)["readings"]
    house.add_reading({"date": "2026-03-01", "m3": 90}, replace=True)
    # 100 kWh × 0.19 × 1.23
    assert [house.correct(number)["difference"] for number in (first, second)] == [Decimal("-23.37"), Decimal("23.37")]
    assert house.account()["balance"] == Decimal("541.20")


def test_a_second_correction_starts_from_the_first(house):
    number = save(house, FIRST)["number"]
    house.correct(number, factor=11)
    assert "nothing to correct" in refused(house.correct, number)["readings"]
    again = house.correct(number, factor="10.5")
    assert again["changes"][1] == {"what": "kwh", "before": 1100, "after": 1050, "difference": -50}
    assert "Before" in pdf_pages(house.saved_pdf(again["number"]))[0]


def test_a_large_customers_undercharge_reaches_any_period(house):
    house.change_contract({"seller": "nida-media", "factor": 10, "capacity_kwh_h": 200})
    first = save(house, FIRST)["number"]
    save(house, SECOND)
    assert house.correct(first, factor=11)["difference"] > 0


def test_a_change_of_group_and_of_seller_come_from_the_contract(house):
    house.change_contract({"from": "2026-03-01", "seller": "pgnig", "group": "W-2.1", "factor": 10})
    house.change_contract({"from": "2026-04-01", "seller": "pgnig", "group": "W-2.2", "factor": 10})
    assert nets(gasdesk.bill(house.request(*SECOND)), "subscription") == ["5.49", "6.30"]
    assert house.request(*FIRST)["contract_end"] and house.request(*SECOND)["contract_start"]
    assert "seller changes on 2026-03-01" in refused(house.request, "2026-01-01", "2026-05-01")["to"]


def test_a_change_of_yearly_use_in_the_contract_changes_the_group_from_its_day(house):
    house.change_contract({"seller": "pgnig", "annual_m3": 200, "factor": 10})
    house.change_contract({"from": "2026-04-01", "seller": "pgnig", "annual_m3": 900, "factor": 10})
    assert nets(gasdesk.bill(house.request(*SECOND)), "subscription") == ["3.35", "5.49"]


def test_other_changes_inside_a_period_are_not_passed_over(house):
    house.change_contract({"from": "2026-04-01", "seller": "nida-media", "factor": 10, "own_rates": {"price": 15}})
    assert "2026-04-01" in refused(house.request, *SECOND)["to"]


def test_the_printout_compares_with_the_year_before(house):
    for reading in readings(("2027-01-01", 900), ("2027-03-01", 1020)):
        house.add_reading(reading)
    request = house.request("2027-01-01", "2027-03-01") | {"tariff": "nida-media-2"}
    assert "100 m³ (now +20%)" in pdf_pages(gasdesk.bill_pdf(request))[0]


def test_a_reading_that_runs_backwards_is_not_stored(house):
    assert "below" in refused(house.add_reading, {"date": "2026-04-01", "m3": 50})["m3"]
    assert len(house.account()["readings"]) == 3


def test_use_is_spread_over_its_days(house, workspace):
    usage = Ledger(workspace).points.get(1).meters.usage
    # 100 × 31 ÷ 59 in January.
    assert by_month(usage, [Month(2025, 12), Month(2026, 1), Month(2026, 2)]) == [None, 53, 47]


def test_deleting_a_point_can_be_undone_whole(house, workspace):
    house.add_payment({"date": date(2026, 2, 1), "amount": 5})
    before, points = house.account(), DeliveryPoints(workspace)
    removed = points.delete_point(1)
    assert points.store.listed() == [] and workspace.database.rows("SELECT * FROM readings") == []
    workspace.database.put_back(removed)
    assert house.account() == before


@pytest.mark.parametrize(
    ("text", "found"), [("lucja zak", 1), ("ŻAK dom", 1), ("%", 0), ("'; DROP TABLE points --", 0)]
)
def test_search_ignores_accents_and_takes_text_as_text(text, found, house, workspace):
    assert len(summaries(workspace).ids(Choice(text), date(2026, 12, 20))) == found

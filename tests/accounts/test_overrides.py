"""What a person sets for one bill outlasts changes of the contract, and a backdated change divides the bill."""

from decimal import Decimal

import pytest

import gasdesk
from tests.accounts.helpers import balance, fault_codes, mend, point, save
from tests.accounts.scenes import MARCH, TEN, marked


def at_price(price, **more):
    return TEN | {"own_rates": {"price": price}} | more


def correct_all():
    found = gasdesk.correct_points(save=True, accept=["A"])
    assert found["refused"] == []


def test_a_bills_own_price_holds_for_all_its_days_when_a_new_price_is_dated_back_into_them():
    house = point(*MARCH, terms=at_price(18))
    save(house, "03-01", "04-01", own_rates={"price": 15})
    assert marked(house.change_contract(at_price(17, **{"from": "2026-03-16"}))) == (0, "0.00")
    assert balance(house) == "202.95"  # (150 + 15) × 1.23


def test_a_price_typed_on_a_correction_replaces_the_contracts_two():
    house = point(*MARCH, terms=at_price(18))
    save(house, "03-01", "04-01")
    house.change_contract(at_price(17, **{"from": "2026-03-16"}))
    house.correct(1, own_rates={"price": 15})
    assert balance(house) == "202.95"


def test_a_bills_own_group_holds_when_another_is_dated_back_into_its_days():
    terms = {"seller": "pgnig", "group": "W-3.6", "factor": 10}
    house = point(*MARCH, terms=terms)
    save(house, "03-01", "04-01", group="W-2.1")
    assert marked(house.change_contract(terms | {"group": "W-4", "from": "2026-03-16"})) == (0, "0.00")


def test_a_price_set_on_a_bill_without_gas_holds_when_the_reading_is_mended():
    house = point(("03-01", 0), ("04-01", 0), terms=TEN)
    save(house, "03-01", "04-01", own_rates={"price": 15})
    mend(house, "04-01", 100)
    correct_all()
    assert balance(house) == "202.95"


def test_a_bills_own_factor_outlasts_a_contract_that_agreed_with_it_for_a_while():
    house = point(*MARCH, terms=TEN)
    save(house, "03-01", "04-01", factor=11)
    house.change_contract(TEN | {"factor": 11})
    house.correct(1, other_lines=[{"name": "Plomba", "net": 20}])
    assert marked(house.change_contract(TEN)) == (0, "0.00")


def test_a_reading_on_the_day_of_a_new_price_divides_the_gas_of_a_divided_bill():
    house = point(("01-01", 0), ("02-01", 500), ("03-01", 600), terms=at_price(10))
    save(house, "01-01", "03-01")
    house.change_contract(at_price(15, **{"from": "2026-02-01"}))
    house.change_contract(at_price(15, factor=11, **{"from": "2026-02-15"}))
    correct_all()
    # 5000 kWh at 10 gr, then 500 and 550 kWh at 15 gr, and two months: (500 + 75 + 30) × 1.23 + 82.50 × 1.23.
    assert balance(house) == "845.63"


def test_a_divided_bill_charges_its_fee_once():
    house = point(("03-01", 0), ("03-16", 50), ("04-01", 100), terms=TEN)
    save(house, "03-01", "04-01", other_lines=[{"name": "Plomba", "net": 20}])
    house.change_contract(TEN | {"factor": 12, "from": "2026-03-16"})
    correct_all()
    assert balance(house) == "300.12"  # (95 + 114 + 15 + 20) × 1.23


def test_a_bill_is_divided_on_a_day_without_a_reading_after_the_dial_has_rolled_over():
    house = point(("04-01", 9990), ("05-01", 290), terms=TEN, dial_digits=4)
    save(house, "04-01", "05-01")
    house.change_contract(TEN | {"factor": 12, "from": "2026-04-16"})
    correct_all()
    assert balance(house) == "789.66"  # 1500 and 1800 kWh: (285 + 342 + 15) × 1.23


def test_correcting_one_rate_leaves_the_days_of_another_and_a_later_mend_marks_it():
    house = point(("04-01", 0), ("05-01", 100), terms=at_price(10))
    save(house, "04-01", "05-01")
    house.change_contract(at_price(18, **{"from": "2026-04-16"}))
    house.correct(1, own_rates={"price": 18, "subscription": 5})
    assert balance(house) == "178.35"  # (50 + 90 + 5) × 1.23
    assert marked(house.change_contract(at_price(16, **{"from": "2026-04-16"}))) == (1, "-12.30")


def test_a_bills_own_group_leaves_the_operators_group_as_the_contract_gives_it():
    terms = {"seller": "pgnig", "group": "W-3.6", "operator_group": "W-3.6", "factor": 10}
    terms["distribution"] = {"area": "warszawa"}
    house = point(*MARCH, terms=terms)
    save(house, "03-01", "04-01", group="W-2.1")
    assert marked(house.change_contract(terms | {"group": "W-3.9", "from": "2026-03-16"})) == (0, "0.00")


def test_a_group_named_in_a_correction_holds_for_all_its_days_though_the_first_of_them_had_it():
    terms = {"seller": "pgnig", "group": "W-3.6", "factor": 11}
    house = point(("04-01", 1000), ("05-01", 1100), terms=terms)
    save(house, "04-01", "05-01")
    house.change_contract(terms | {"group": "W-2.1", "from": "2026-04-16"})
    assert house.correct(1, group="W-3.6")["difference"] == 0
    assert fault_codes() == []


@pytest.mark.parametrize(
    ("first", "later", "key"),
    [
        ({"excise": True}, {"excise": False}, "excise"),
        ({"own_rates": {"price": 10}}, {"own_rates": {"price": 19}}, "own_rates"),
        ({"operator_group": "W-3.9"}, {"operator_group": "W-3.6"}, "operator_group"),
    ],
)
def test_a_key_named_in_a_correction_holds_for_all_its_days_though_the_last_of_them_had_it(first, later, key):
    terms = {"seller": "pgnig", "group": "W-3.6", "factor": 11, "distribution": {"area": "PO"}}
    all_along = point(("03-01", 1000), ("05-01", 1610), terms=terms | later, name="B")
    house = point(("03-01", 1000), ("05-01", 1610), terms=terms | first)
    save(house, "03-01", "05-01")
    house.change_contract(terms | later | {"from": "2026-04-01"})
    correct_all()
    house.correct(1, **{key: later[key]})
    assert abs(house.account()["balance"] - save(all_along, "03-01", "05-01")["gross"]) <= Decimal("0.02")


def bill_at_two_own_prices(first, later):
    house = point(("03-01", 1000), ("05-01", 1610), terms=at_price(first))
    save(house, "03-01", "05-01")
    house.change_contract(at_price(later) | {"from": "2026-04-01"})
    correct_all()
    return house


def test_a_bills_own_price_outlasts_a_correction_of_its_subscription():
    house = bill_at_two_own_prices(10, 19)
    house.correct(1, own_rates={"price": 19})
    house.correct(1, own_rates={"price": 19, "subscription": 7})
    assert marked(house.change_contract(at_price(12) | {"from": "2026-04-01"})) == (0, "0.00")
    assert balance(house) == "1442.79"  # (1159.00 + 14.00) × 1.23


def test_taking_the_own_rates_away_takes_those_of_all_the_days():
    house = bill_at_two_own_prices(10, 15)
    house.correct(1, own_rates=None)
    assert balance(house) == "1462.47"  # (1159.00 + 30.00) × 1.23

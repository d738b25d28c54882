"""Whose gas, months and money they are, when a customer, a contract or a meter changes."""

from decimal import Decimal

import pytest

import gasdesk
from gasdesk.services.points.keeping import DeliveryPoints
from tests.accounts.helpers import NIDA, balance, fault_codes, mend, point, read, rows, save
from tests.accounts.scenes import MARCH, TEN, balance_of, bill_months, columns, import_transfers, marked, texts
from tests.comparison.offers import own, promo
from tests.support import nets, pdf_pages, refused

OLD, NEW = "Jan Stary", "Anna Nowak"


# A hand-over that is recorded late


@pytest.fixture
def billed_to_the_old_customer():
    """January to March, at 282.76 each. He has paid January, and she moved in on 1 February."""
    house = point(("01-01", 0), ("02-01", 100), ("03-01", 200), ("04-01", 300), name="Polna 7", customer=OLD)
    bill_months("01", "02", "03")
    house.add_payment({"date": "2026-01-31", "amount": "282.76"})
    return house


def hand_over_and_bill_again(house):
    result = house.hand_over({"date": "2026-02-01", "customer": NEW})
    gasdesk.correct_points(save=True)
    rows("02", save=True)
    rows("03", save=True)
    return result


def test_a_late_hand_over_takes_along_what_the_new_customer_sent(billed_to_the_old_customer, tmp_path):
    house = billed_to_the_old_customer
    import_transfers(tmp_path, *((when, "282.76", "gaz Polna 7", "NOWAK ANNA") for when in ("03-10", "04-10")))
    assert balance(house) == "0.00"
    result = hand_over_and_bill_again(house)
    assert columns(result["moved"], "date", "amount") == [("2026-03-10", "282.76"), ("2026-04-10", "282.76")]
    assert (result["to_check"], marked(result)) == ([], (2, "-565.52"))
    assert (balance_of(house, OLD), balance_of(house, NEW), fault_codes()) == ("0.00", "0.00", [])


def test_a_late_hand_over_lists_the_other_later_payments_for_a_person_to_move(billed_to_the_old_customer, tmp_path):
    house = billed_to_the_old_customer
    house.add_payment({"date": "2026-03-10", "amount": "282.76"})
    import_transfers(tmp_path, ("04-10", "10.00", "gaz Polna 7", "STARY JAN"))
    result = hand_over_and_bill_again(house)
    assert result["moved"] == []
    assert columns(result["to_check"], "date", "amount") == [("2026-03-10", "282.76"), ("2026-04-10", "10.00")]
    assert (balance_of(house, OLD), balance_of(house, NEW), fault_codes()) == ("-292.76", "565.52", [])

    house.move_payment(result["to_check"][0]["id"], NEW)
    assert columns(gasdesk.balances(), "customer", "balance") == [(OLD, "-10.00"), (NEW, "282.76")]


def test_a_payment_is_moved_only_within_its_point_and_to_one_of_its_customers(billed_to_the_old_customer):
    house, other = billed_to_the_old_customer, point(name="B", customer=NEW)
    (payment,) = (entry["id"] for entry in house.statement()["entries"] if entry["kind"] == "payment")
    assert list(refused(house.move_payment, payment, NEW)) == ["customer"]
    assert list(refused(other.move_payment, payment, NEW)) == ["id"]
    assert (balance(house), balance(other)) == ("565.52", "0.00")


def test_a_late_hand_over_leaves_a_transfer_made_before_the_move(billed_to_the_old_customer, tmp_path):
    house = billed_to_the_old_customer
    import_transfers(tmp_path, ("01-20", "10.00", "gaz Polna 7", "NOWAK ANNA"))
    result = hand_over_and_bill_again(house)
    assert (result["moved"], result["to_check"]) == ([], [])
    assert (balance_of(house, OLD), balance_of(house, NEW)) == ("-10.00", "565.52")


@pytest.mark.parametrize("sender", ["STARY JAN", ""])
def test_a_transfer_made_before_a_move_and_imported_after_it_is_the_old_customers(sender, tmp_path):
    house = point(*MARCH, name="Polna 7", customer=OLD)
    house.hand_over({"date": "2026-04-01", "customer": NEW})
    import_transfers(tmp_path, ("03-20", "100.00", "gaz Polna 7", sender))
    assert (balance_of(house, OLD), balance_of(house, NEW)) == ("-100.00", "0.00")


@pytest.mark.parametrize(
    ("extra", "left"),
    [
        ({"fees": [{"kind": "resumption", "net": 200}]}, "246.00"),
        ({"rebates": [{"kind": "no_access"}]}, "-163.63"),
    ],
    ids=["fee", "rebate"],
)
def test_a_fee_or_a_rebate_outlives_the_cancelling_of_its_bill(extra, left):
    house = point(*MARCH, ("05-01", 200), customer=OLD)
    save(house, "03-01", "04-01")
    house.add_payment({"date": "2026-03-31", "amount": "282.76"})
    save(house, "04-01", "05-01", **extra)
    house.hand_over({"date": "2026-04-01", "customer": NEW})
    assert columns(gasdesk.correct_points(save=True)["corrections"], "charge") == [("-282.76",)]
    rows("04", save=True)
    assert (balance_of(house, OLD), balance_of(house, NEW), fault_codes()) == (left, "282.76", [])


def test_a_corrections_balance_is_its_own_customers_alone():
    house = point(*MARCH, ("05-01", 200), terms=TEN, customer=OLD, opening_balance=1000)
    house.hand_over({"date": "2026-04-01", "customer": NEW})
    save(house, "03-01", "04-01")
    save(house, "04-01", "05-01")
    mend(house, "04-01", 90)
    # He owes 1000 + 252.15 − 23.37, and she 252.15 + 23.37.
    found = gasdesk.correct_points(save=True)["corrections"]
    assert columns(found, "number", "balance") == [("3", "1228.78"), ("4", "275.52")]
    assert "1 228.78 zł" in pdf_pages(house.saved_pdf(3))[0]
    assert "1 504.30" not in pdf_pages(house.saved_pdf(4))[0]  # The two together.


# Months


def test_a_customer_who_moves_in_mid_month_pays_that_months_subscription():
    house = point(("10-01", 0), ("11-01", 100), terms=TEN, customer=OLD)
    house.hand_over({"date": "2026-10-15", "m3": 100, "customer": NEW})
    assert rows("10", "customer", "m3", "gross", save=True, accept=["A"]) == [
        (OLD, "100", "252.15"),
        (NEW, "0", "18.45"),
    ]


@pytest.mark.parametrize("handed_over", [True, False])
def test_a_fixed_fee_billed_elsewhere_is_not_charged_again_after_a_hand_over_on_that_day(handed_over):
    terms = {"seller": "pgnig", "group": "W-3.6", "factor": "11.2", "distribution": {"operator": "psg", "area": "PO"}}
    house = point(("03-10", 0), ("04-01", 100), ("05-01", 200), terms=terms, customer=OLD, billed_to="2026-03-10")
    if handed_over:
        house.hand_over({"date": "2026-03-10", "customer": NEW})
    bills = save(house, "03-10", "04-01"), save(house, "04-01", "05-01")
    # The bill that held 1 March charged all of March. Again, 22 of its 31 days would be 35.33 net and 43.46 gross.
    assert [sum(map(Decimal, nets(bill, "distribution_fixed"))) for bill in bills] == [0, Decimal("49.78")]
    assert not fault_codes()


# Contracts

PROMO = {"seller": "own-promo", "factor": 10}
QUARTER = ("01-01", 0), ("02-01", 100), ("03-01", 200), ("04-01", 300)
FIRST_MONTH, LATER_MONTH = "98.40", "319.80"
"""(170 + 10 − 100) × 1.23 with the promotion and its bonus, and (250 + 10) × 1.23 without."""


def quarters_bills():
    return [rows(month, "gross", save=True)[0][0] for month in ("01", "02", "03")]


@pytest.mark.parametrize(("first", "then"), [("seller", "tariff"), ("tariff", "seller")])
def test_an_offer_named_by_its_seller_and_by_its_tariff_is_one_contract(first, then, workspace):
    rates = [("price", 25), ("subscription", 10), ("one_off", -100)]
    own(workspace, "spring", rates, company="dolina", promotion={"months": 1, "price": 17})
    names = {"seller": "dolina", "tariff": "own-spring"}
    house = point(*QUARTER, terms={first: names[first], "factor": 10, "from": "2026-01-01"})
    house.change_contract({then: names[then], "factor": 10, "from": "2026-03-01"})
    assert quarters_bills() == [FIRST_MONTH, LATER_MONTH, LATER_MONTH]


def test_contract_from_makes_a_new_contract_with_the_same_seller(workspace):
    promo(workspace, months=1)
    house = point(*QUARTER, terms=PROMO | {"from": "2026-01-01"})
    house.change_contract(PROMO | {"from": "2026-03-01", "contract_from": "2026-03-01"})
    assert quarters_bills() == [FIRST_MONTH, LATER_MONTH, FIRST_MONTH]


def test_contract_from_counts_a_promotion_from_before_the_stored_terms(workspace):
    promo(workspace, months=3)
    point(*QUARTER, terms=PROMO | {"from": "2026-01-01", "contract_from": "2025-11-01"})
    # January is the promotion's last month, and the bonus is spent: (170 + 10) × 1.23.
    assert quarters_bills() == ["221.40", LATER_MONTH, LATER_MONTH]


@pytest.mark.parametrize("first_day", ["2026-02-01", "2026-03-02"])
def test_contract_from_must_fit_the_days_of_the_terms(first_day):
    house = point(terms=NIDA | {"from": "2026-01-01"})
    terms = NIDA | {"from": "2026-03-01", "contract_from": first_day}
    assert list(refused(house.change_contract, terms)) == ["contract_from"]


# Meters


@pytest.mark.parametrize("names", ["ABC", "CBA", ["", "Z", "B"]])
@pytest.mark.parametrize("spare_opens_at", [0, 4000])
def test_a_meter_swapped_twice_between_two_readings_bills_what_each_moved(names, spare_opens_at):
    first, spare, last = names
    house = point(terms=TEN)
    read(house, ("03-01", 1000), meter=first)
    house.replace_meter({"date": "2026-03-20", "last_m3": 1100, "meter": spare, "first_m3": spare_opens_at})
    house.replace_meter({"date": "2026-03-23", "last_m3": spare_opens_at + 10, "meter": last, "first_m3": 0})
    read(house, ("04-01", 50), meter=last)
    # 100 + 10 + 50 m³: (304 + 15) × 1.23
    (row,) = gasdesk.run("2026-03", save=True)["rows"]
    assert (texts(row, "status", "m3", "gross"), fault_codes()) == (("saved", "160", "392.37"), [])


@pytest.mark.parametrize("moved_in", ["2026-04-01", "2026-05-01"])
def test_taking_a_hand_over_back_restores_the_end_and_the_address(moved_in, workspace):
    house = point(*MARCH, ("05-01", 200), ended="2026-05-01", customer=OLD, postal_address="Stara 1")
    house.hand_over({"date": moved_in, "customer": NEW, "leaving_address": "Nowa 9"})
    points = DeliveryPoints(workspace)
    assert points.store.get(1).tenancies[0].who.postal_address == "Nowa 9"
    points.take_back_handover(1)
    details = points.store.get(1).details
    assert (details.customer, str(details.ended), details.postal_address) == (OLD, "2026-05-01", "Stara 1")


def test_a_hand_over_takes_along_a_transfer_of_its_own_day_but_not_one_that_both_customers_sent(tmp_path):
    house = point(*MARCH, name="Polna 5", terms=TEN, customer=OLD)
    import_transfers(tmp_path, ("04-01", "70.00", "Polna 5", NEW), ("04-02", "30.00", "Polna 5", f"{OLD} i {NEW}"))
    house.hand_over({"date": "2026-04-01", "customer": NEW})
    assert (balance_of(house, OLD), balance_of(house, NEW)) == ("-30.00", "-70.00")


def test_a_new_customers_first_bill_states_all_her_payments_whatever_the_last_one_paid():
    house = point(*MARCH, ("05-01", 200), terms=TEN, customer=OLD)
    house.hand_over({"date": "2026-04-01", "customer": NEW})
    house.add_payment({"date": "2026-03-10", "amount": 200})
    house.add_payment({"date": "2026-04-10", "amount": 50})
    save(house, "03-01", "04-01")
    assert house.request("2026-04-01", "2026-05-01")["paid"] == 50

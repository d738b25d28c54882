"""An upgrade changes nothing that was saved, and names what an earlier release let pass.

Both databases were written by their own releases on 2026-05-05, at Nida Media: 19 gr/kWh and 15 zł a month.
"""

import json
import shutil

import pytest

import gasdesk
from tests.accounts.helpers import NIDA, balance, fault_codes, read, rows
from tests.accounts.scenes import TEN, columns, marked, texts
from tests.support import DATA, pdf_pages, plain

FORMATS = DATA / "formats"


def faults_of(name):
    return [fault for fault in gasdesk.verify_points()["faults"] if fault["point"] == name]


@pytest.fixture
def typed(home):
    """Two points of release 25cb805, each with a bill of 300 m³.

    `paid` has 830.08 typed as paid on its bill, and no payment. `factor` was billed at 12.312, and its contract was
    then mended to 11.312.
    """
    home.mkdir()
    shutil.copy(FORMATS / "database-2-typed.sqlite", home / "gasdesk.sqlite")


def test_verify_names_an_old_bill_with_a_typed_payment_that_the_books_lack(typed, run):
    house = gasdesk.DeliveryPoint("paid")
    (fault,) = faults_of("paid")
    assert fault["code"] == "balance" and "asks for 0.00 zł" in plain(fault["text"]) and "830.08" in fault["text"]
    assert (balance(house), run("points", "verify").status) == ("830.08", 1)


def test_adding_the_missing_payment_settles_an_old_bill(typed):
    house = gasdesk.DeliveryPoint("paid")
    assert faults_of("paid")
    house.add_payment({"date": "2026-05-01", "amount": "830.08"})
    assert (faults_of("paid"), balance(house)) == ([], "0.00")


@pytest.mark.parametrize("later_row", [False, True])
def test_an_old_bill_whose_contract_was_mended_before_the_upgrade_is_stale(later_row, typed):
    house = gasdesk.DeliveryPoint("factor")
    if later_row:
        house.change_contract(NIDA | {"from": "2026-09-01", "own_rates": {"price": 18}})
    assert columns(faults_of("factor"), "code") == [("stale",)]
    # 3694 kWh was (701.86 + 15) × 1.23 = 881.74, and 3394 kWh is 811.63.
    assert str(house.correct(2)["difference"]) == "-70.11"
    assert (faults_of("factor"), balance(house)) == ([], "811.63")


@pytest.fixture
def old_rules(home):
    """Seven points of release b82ddaa, each named for what happened to it. 100 m³ is (190 + 15) × 1.23 = 252.15."""
    home.mkdir()
    shutil.copy(FORMATS / "database-4-old-rules.sqlite", home / "gasdesk.sqlite")


def test_an_upgrade_changes_no_balance(old_rules):
    assert columns(gasdesk.balances(), "point", "customer", "balance") == [
        ("hand-over", "Dawny", "111.93"),  # 40 m³: (76 + 15) × 1.23
        ("hand-over", "Nowy", "140.22"),  # 60 m³ from 15 March, and no subscription: 114 × 1.23
        ("own rate", "", "202.95"),  # (150 + 15) × 1.23
        ("rebate", "", "38.52"),  # 252.15 − 163.63, and 50 paid
        ("stale", "", "252.15"),
        ("swap", "", "252.15"),  # 60 + 40 m³
        ("withdrawn", "", "252.15"),  # April's bill no. 9 was withdrawn.
        ("write-off", "", "504.30"),  # 10 m³ more in the first of two months
    ]


def test_an_upgrade_changes_nothing_in_the_register(old_rules):
    found = gasdesk.register("2026-05-05", "2026-05-05")
    assert columns(found["documents"], "number", "gross", "rebates", "written_off") == [
        ("1", "111.93", "0.00", "0.00"),
        ("2", "140.22", "0.00", "0.00"),
        ("3", "252.15", "0.00", "0.00"),
        ("4", "252.15", "0.00", "0.00"),
        ("5", "0.00", "0.00", "23.37"),
        ("6", "252.15", "163.63", "0.00"),
        ("7", "202.95", "0.00", "0.00"),
        ("8", "252.15", "0.00", "0.00"),
        ("10", "252.15", "0.00", "0.00"),
        ("11", "252.15", "0.00", "0.00"),
    ]
    # 91 + 114 + 165 + 6 × 205
    assert texts(found, "net", "vat", "gross") == ("1600.00", "368.00", "1968.00")


def test_an_upgrade_changes_no_printout(old_rules):
    """The stored texts are those of the PDFs that release b82ddaa made."""
    printed = json.loads((FORMATS / "database-4-old-rules-printouts.json").read_text("utf-8"))
    assert sum(map(len, printed.values())) == 10
    for name, documents in printed.items():
        house = gasdesk.DeliveryPoint(name)
        assert {number: " ".join(pdf_pages(house.saved_pdf(int(number)))) for number in documents} == documents


def test_an_upgrade_marks_only_the_bill_that_was_stale_already(old_rules):
    assert columns(gasdesk.verify_points()["faults"], "point", "code") == [("stale", "stale")]
    found = gasdesk.correct_points(save=True)["corrections"]
    assert (columns(found, "corrects", "number", "charge"), fault_codes()) == ([("11", "12", "-23.37")], [])


@pytest.mark.parametrize("name", ["hand-over", "own rate", "rebate", "swap", "withdrawn", "write-off"])
def test_looking_an_old_bill_over_again_does_not_mark_it_for_a_changed_rule(name, old_rules):
    house = gasdesk.DeliveryPoint(name)
    house.change_contract(TEN | {"factor": 11})
    assert faults_of(name)
    assert marked(house.change_contract(TEN)) == (0, "0.00") and not faults_of(name)


def test_a_month_that_the_old_rule_left_free_is_not_charged_later(old_rules):
    house = gasdesk.DeliveryPoint("hand-over")
    read(house, ("05-01", 200))
    assert ("Nowy", "saved", "252.15", "392.37") in rows("04", "customer", "status", "gross", "due", save=True)


def test_an_old_bills_typed_rate_survives_its_correction(old_rules):
    house = gasdesk.DeliveryPoint("own rate")
    house.add_reading({"date": "2026-04-01", "m3": 90}, replace=True)
    assert str(house.correct(7)["difference"]) == "-18.45"  # 100 kWh at 15 gr, with VAT


def test_an_old_write_off_is_not_given_back_as_a_credit(old_rules):
    house = gasdesk.DeliveryPoint("write-off")
    house.add_reading({"date": "2026-01-01", "m3": 100}, replace=True)
    assert texts(house.correct(3), "difference", "charge", "balance") == ("-23.37", "0.00", "504.30")


def test_the_number_of_a_bill_withdrawn_before_the_upgrade_is_not_given_again(old_rules):
    assert ("withdrawn", "saved", "12") in rows("04", "point", "status", "number", save=True)

"""A customer's statement, and the balances of a past day."""

import pytest

import gasdesk
from tests.accounts.helpers import mend, point, save
from tests.accounts.scenes import MARCH, TEN, columns, csv_rows, set_today, texts
from tests.support import pdf_pages, plain, refused

KEYS = "date", "kind", "number", "amount", "balance"
OLD_CUSTOMERS = [
    ("2026-03-01", "opening_balance", "None", "50.00", "50.00"),
    ("2026-04-02", "bill", "1", "252.15", "302.15"),
    ("2026-04-10", "payment", "None", "-200.00", "102.15"),
]
NEW_CUSTOMERS = [
    ("2026-05-04", "bill", "2", "252.15", "252.15"),
    ("2026-05-10", "payment", "None", "-252.15", "0.00"),
    ("2026-06-01", "correction", "3", "-23.37", "-23.37"),
    ("2026-06-05", "refund", "None", "20.00", "-3.37"),
]


@pytest.fixture
def house(monkeypatch):
    """Dawny had March, and Nowy has had the point since. Her payment is typed in last, long after its day."""
    set_today(monkeypatch, "04-02")
    made = point(*MARCH, ("05-01", 200), terms=TEN, customer="Dawny", opening_balance=50, billed_to="2026-03-01")
    made.hand_over({"date": "2026-04-01", "customer": "Nowy"})
    save(made, "03-01", "04-01")
    set_today(monkeypatch, "05-04")
    made.add_payment({"date": "2026-04-10", "amount": 200, "customer": "Dawny"})
    save(made, "04-01", "05-01")
    set_today(monkeypatch, "06-01")
    mend(made, "05-01", 190)
    made.correct(2)
    set_today(monkeypatch, "06-20")
    made.add_payment({"date": "2026-06-05", "amount": 20, "kind": "refund"})
    made.add_payment({"date": "2026-05-10", "amount": "252.15"})
    return made


def test_a_statement_lists_the_present_customers_entries_by_date_with_a_running_balance(house, run):
    for found in (house.statement(), run("statement", "A", "--json").json):
        assert columns(found["entries"], *KEYS) == NEW_CUSTOMERS
        assert texts(found, "customer", "balance") == ("Nowy", "-3.37")


def test_a_former_customer_has_a_statement_of_his_own(house, run):
    for found in (house.statement("Dawny"), run("statement", "A", "--customer", "Dawny", "--json").json):
        assert columns(found["entries"], *KEYS) == OLD_CUSTOMERS
        assert texts(found, "customer", "balance", "overdue") == ("Dawny", "102.15", "102.15")


def test_a_statement_is_printed_and_written_as_a_pdf_and_as_a_table(house, run, tmp_path):
    done = run("statement", "A", "--customer", "Dawny", "--pdf", tmp_path / "s.pdf", "--out", tmp_path / "s.csv")
    (page,) = pdf_pages((tmp_path / "s.pdf").read_bytes())
    assert done.status == 0
    for shown in (plain(done.out), page):
        assert "R/2026/000001 252.15 302.15" in shown and "102.15 zł" in shown
        assert "Dawny" in shown and "Nowy" not in shown
    table = csv_rows(tmp_path / "s.csv")
    assert columns(table, *KEYS) == [tuple(cell.replace("None", "") for cell in line) for line in OLD_CUSTOMERS]


def test_a_statement_of_an_unknown_point_or_customer_is_refused(house, run):
    assert list(refused(house.statement, "Obcy")) == ["customer"]
    assert list(refused(gasdesk.DeliveryPoint("B").statement)) == ["point"]
    done = run("statement", "A", "--customer", "Obcy")
    assert done.status == 2 and "Dawny" in done.err


def test_a_payment_of_a_later_day_is_not_yet_in_the_statements_balance(house):
    house.add_payment({"date": "2027-05-10", "amount": 100})
    found = house.statement()
    assert (columns(found["entries"], *KEYS), str(found["balance"])) == (NEW_CUSTOMERS, "-3.37")
    assert columns(found["later"], "date", "amount") == [("2027-05-10", "-100.00")]


def test_a_fee_a_rebate_and_a_write_off_are_lines_of_their_own():
    house = point(("01-01", 100), ("02-01", 200), ("03-01", 300), terms=TEN)
    save(house, "01-01", "02-01", fees=[{"kind": "extra_reading", "net": 20}])
    save(house, "02-01", "03-01", rebates=[{"kind": "no_access"}])
    mend(house, "01-01", 90)
    house.correct(1)
    assert columns(house.statement()["entries"], "kind", "number", "amount", "balance") == [
        ("bill", "1", "252.15", "252.15"),
        ("fee", "1", "24.60", "276.75"),
        ("bill", "2", "252.15", "528.90"),
        ("rebate", "2", "-163.63", "365.27"),
        ("correction", "3", "23.37", "388.64"),
        ("write_off", "3", "-23.37", "365.27"),
    ]


@pytest.mark.parametrize(
    ("on", "expected"),
    [
        ("2026-04-01", {"Dawny": ("50.00", "50.00"), "Nowy": ("0.00", "0.00")}),
        ("2026-04-02", {"Dawny": ("302.15", "50.00"), "Nowy": ("0.00", "0.00")}),
        ("2026-04-16", {"Dawny": ("102.15", "0.00"), "Nowy": ("0.00", "0.00")}),
        ("2026-05-09", {"Dawny": ("102.15", "102.15"), "Nowy": ("252.15", "0.00")}),
        ("2026-05-10", {"Dawny": ("102.15", "102.15"), "Nowy": ("0.00", "0.00")}),
        ("2026-06-01", {"Dawny": ("102.15", "102.15"), "Nowy": ("-23.37", "0.00")}),
    ],
)
def test_balances_are_given_as_they_stood_at_the_end_of_a_day(on, expected, house, run):
    for lines in (gasdesk.balances(on), run("balances", "--on", on, "--json").json):
        assert {line["customer"]: texts(line, "balance", "overdue") for line in lines} == expected
    assert columns(gasdesk.balances(), "balance") == [("102.15",), ("-3.37",)]


def test_a_past_days_balances_are_written_with_that_day(house, run, tmp_path):
    run("balances", "--on", "2026-05-09", "--pdf", tmp_path / "b.pdf", "--out", tmp_path / "b.csv")
    (page,) = pdf_pages((tmp_path / "b.pdf").read_bytes())
    assert "On 2026-05-09" in page and "354.30" in page  # 102.15 + 252.15
    assert columns(csv_rows(tmp_path / "b.csv"), "balance") == [("102.15",), ("252.15",)]


def test_balances_on_what_is_no_day_are_refused(house):
    assert list(refused(gasdesk.balances, "2026-02-30")) == ["on"]

"""Days to pay, which debt a payment settles, and what is overdue."""

import pytest

import gasdesk
from tests.accounts.helpers import balance, mend, point, save
from tests.accounts.scenes import MARCH, TEN, import_transfers, set_today, texts
from tests.support import pdf_pages


@pytest.fixture
def owed_on(monkeypatch):
    """Moves today there, and gives the balance and what is overdue of it."""

    def owed(when):
        set_today(monkeypatch, when)
        (line,) = gasdesk.balances()
        return texts(line, "balance", "overdue")

    return owed


@pytest.fixture
def march_overdue(monkeypatch):
    """March's 252.15 was to be paid by 16 April. It is 4 May, and April can be billed."""
    house = point(*MARCH, ("05-01", 200), terms=TEN)
    set_today(monkeypatch, "04-02")
    save(house, "03-01", "04-01")
    set_today(monkeypatch, "05-04")
    return house


@pytest.mark.parametrize(
    ("issued", "pay_by"),
    [
        ("12-09", "2026-12-23"),  # A Wednesday.
        ("12-10", "2026-12-28"),  # Christmas Eve is a holiday.
        ("12-11", "2026-12-28"),  # Christmas Day is a Friday.
        ("05-21", "2026-06-05"),  # Corpus Christi is on 4 June.
        ("05-02", "2026-05-18"),  # A Saturday.
    ],
)
def test_a_day_to_pay_moves_to_the_next_working_day(issued, pay_by, monkeypatch):
    set_today(monkeypatch, issued)
    house = point(*MARCH)
    assert str(save(house, "03-01", "04-01")["pay_by"]) == pay_by
    assert f"To pay by {pay_by}" in pdf_pages(house.saved_pdf(1))[0]


def test_a_bill_due_at_christmas_is_overdue_only_after_the_28th(monkeypatch, owed_on):
    set_today(monkeypatch, "12-11")
    save(point(*MARCH), "03-01", "04-01")
    assert [owed_on(when)[1] for when in ("12-26", "12-28", "12-29")] == ["0.00", "0.00", "282.76"]


def test_a_payment_dated_next_year_counts_from_its_day(march_overdue, owed_on):
    march_overdue.add_payment({"date": "2027-04-20", "amount": "252.15"})
    assert balance(march_overdue) == "252.15"
    assert owed_on("05-04") == owed_on("2027-04-19") == ("252.15", "252.15")
    assert owed_on("2027-04-20") == ("0.00", "0.00")


def test_a_bill_counts_the_payments_up_to_its_day_of_issue_and_none_after(march_overdue):
    march_overdue.add_payment({"date": "2026-05-04", "amount": 100})
    march_overdue.add_payment({"date": "2026-05-05", "amount": 30})
    # 2 × 252.15 − 100
    assert str(save(march_overdue, "04-01", "05-01")["due"]) == "404.30"
    assert "404.30 zł" in pdf_pages(march_overdue.saved_pdf(2))[0]
    assert str(gasdesk.run("2026-04")["rows"][0]["due"]) == "404.30"


@pytest.fixture
def two_unpaid(monkeypatch):
    """(188.77 + 15) × 1.23 = 250.64, due on 16 April, and (169.26 + 15) × 1.23 = 226.64, due on 18 May."""
    house = point(*MARCH, ("05-01", 200), name="Polna 7", terms=TEN)
    set_today(monkeypatch, "04-02")
    save(house, "03-01", "04-01", own_rates={"price": "18.877"})
    set_today(monkeypatch, "05-04")
    save(house, "04-01", "05-01", own_rates={"price": "16.926"})
    return house


@pytest.mark.parametrize("route", ["typed", "bank"])
@pytest.mark.parametrize(("title", "overdue"), [("R/2026/000002, punkt Polna 7", "250.64"), ("gaz Polna 7", "24.00")])
def test_a_payment_goes_to_the_bill_that_it_names_or_else_to_the_oldest(
    route, title, overdue, two_unpaid, owed_on, tmp_path
):
    if route == "typed":
        two_unpaid.add_payment({"date": "2026-05-06", "amount": "226.64", "note": title})
    else:
        import_transfers(tmp_path, ("05-06", "226.64", title, ""))
    assert owed_on("05-07") == ("250.64", overdue)


def test_a_correction_downwards_leaves_an_overdue_bills_day_to_pay(march_overdue):
    mend(march_overdue, "04-01", 90)
    assert str(march_overdue.correct(1)["pay_by"]) == "2026-04-16"
    page = pdf_pages(march_overdue.saved_pdf(2))[0]
    assert "Pay by 2026-04-16" in page and "2026-05-18" not in page
    assert texts(gasdesk.balances()[0], "overdue", "overdue_since") == ("228.78", "2026-04-16")  # 252.15 − 23.37


def test_a_correction_upwards_gives_time_only_for_what_it_adds(march_overdue, owed_on):
    mend(march_overdue, "04-01", 110)
    assert str(march_overdue.correct(1)["pay_by"]) == "2026-05-18"
    assert [owed_on(when) for when in ("05-18", "05-19")] == [("275.52", "252.15"), ("275.52", "275.52")]


def test_a_corrections_credit_goes_to_its_own_bill_and_not_to_the_oldest_debt(march_overdue, owed_on):
    save(march_overdue, "04-01", "05-01")
    mend(march_overdue, "05-01", 190)
    march_overdue.correct(2)
    # April falls to 228.78, and March stays overdue in full.
    assert owed_on("05-05") == ("480.93", "252.15")


def test_an_opening_balance_has_its_days_to_pay_after_the_last_bill_made_elsewhere(owed_on):
    point(("04-01", 0), billed_to="2026-04-01", opening_balance=100)
    assert [owed_on(when) for when in ("04-02", "04-15", "04-16")] == [
        ("100.00", "0.00"),
        ("100.00", "0.00"),
        ("100.00", "100.00"),
    ]


def test_a_credit_does_not_become_overdue_again_when_its_bill_is_raised(monkeypatch):
    set_today(monkeypatch, "04-02")
    house = point(*MARCH, terms=TEN)
    save(house, "03-01", "04-01")
    mend(house, "04-01", 90)
    house.correct(1)
    set_today(monkeypatch, "05-04")
    mend(house, "04-01", 100)
    house.correct(1)
    # 252.15 less 23.37 is overdue, and the 23.37 that has come back has its own day.
    assert texts(gasdesk.balances()[0], "balance", "overdue") == ("252.15", "228.78")


def test_money_goes_to_an_overdue_bill_before_a_new_correction_of_an_older_one(monkeypatch):
    set_today(monkeypatch, "05-04")
    house = point(*MARCH, ("05-01", 200), terms=TEN)
    save(house, "03-01", "04-01")
    save(house, "04-01", "05-01")
    set_today(monkeypatch, "06-01")
    house.add_payment({"date": "2026-06-01", "amount": 400})
    mend(house, "04-01", 110)
    house.correct(1)
    # Of 2 × 252.15 − 400, only the 23.37 that moved to the first bill is not yet due.
    assert texts(gasdesk.balances()[0], "balance", "overdue") == ("104.30", "80.93")


def test_a_statement_calls_nothing_overdue_on_the_day_to_pay(monkeypatch):
    set_today(monkeypatch, "04-02")
    house = point(*MARCH, terms=TEN)
    save(house, "03-01", "04-01")
    for today, overdue in (("04-16", "0.00"), ("04-17", "252.15")):
        set_today(monkeypatch, today)
        assert str(house.statement()["overdue"]) == overdue


def test_a_credit_takes_back_a_bills_latest_rise_first(monkeypatch):
    set_today(monkeypatch, "04-02")
    house = point(*MARCH, terms=TEN)
    save(house, "03-01", "04-01")
    set_today(monkeypatch, "05-04")
    for dial in (110, 100):
        mend(house, "04-01", dial)
        house.correct(1)
    assert texts(gasdesk.balances()[0], "balance", "overdue") == ("252.15", "252.15")


def test_a_refund_that_was_not_owed_is_overdue_from_its_own_day(monkeypatch):
    house = point(*MARCH, terms=TEN)
    house.add_payment({"date": "2026-04-10", "amount": 50, "kind": "refund"})
    for today, overdue in (("04-10", "0.00"), ("04-11", "50.00")):
        set_today(monkeypatch, today)
        assert str(house.statement()["overdue"]) == overdue


def test_a_correction_that_charges_nothing_gives_no_more_time(monkeypatch):
    set_today(monkeypatch, "04-02")
    house = point(("03-01", 10), ("04-01", 110), terms=TEN)
    save(house, "03-01", "04-01")
    set_today(monkeypatch, "05-04")
    mend(house, "03-01", 0)
    mend(house, "04-01", 100)
    house.correct(1)
    assert days_to_pay() == ["2026-04-16", "2026-04-16"]


def test_a_credit_prints_its_own_bills_day_and_not_that_of_an_older_debt(monkeypatch):
    house = point(*MARCH, ("05-01", 200), terms=TEN)
    for today, start, end in (("04-02", "03-01", "04-01"), ("05-04", "04-01", "05-01")):
        set_today(monkeypatch, today)
        save(house, start, end)
    set_today(monkeypatch, "05-11")
    mend(house, "05-01", 190)
    house.correct(2)
    assert days_to_pay() == ["2026-04-16", "2026-05-18", "2026-05-18"]


def days_to_pay():
    return [str(sale["pay_by"]) for sale in gasdesk.register("2026-04-01", "2026-05-31")["documents"]]


def test_corrections_saved_together_say_what_is_overdue_and_that_the_balance_is_paid_once(monkeypatch):
    house = point(*MARCH, ("05-01", 200), terms=TEN)
    for today, start, end in (("04-02", "03-01", "04-01"), ("05-04", "04-01", "05-01")):
        set_today(monkeypatch, today)
        save(house, start, end)
    mend(house, "04-01", 90)
    house.correct(1)
    text = " ".join(pdf_pages(house.saved_pdf(3))[0].split())
    assert "228.78 zł at once, as it was due on 2026-04-16; 275.52 zł by 2026-05-18" in text
    assert "Pay it once." in text and "To pay by" not in text

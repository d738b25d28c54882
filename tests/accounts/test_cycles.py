"""Who is due in a month, the sheet of their meters, and the table that brings their cycles."""

import pytest
from python_calamine import CalamineWorkbook

import gasdesk
from tests.accounts.helpers import mend, point, read, rows
from tests.accounts.scenes import TEN, columns, set_today
from tests.readers.workbooks import written
from tests.support import pdf_pages, refused


def customer(name, months, since, **details):
    return point((since, 1000), name=name, terms=TEN | {"annual_m3": 1200}, billing_months=months, **details)


def test_only_those_that_are_due_lack_a_reading_or_are_estimated(run):
    customer("monthly", None, "09-01")
    customer("odd", "1,3,5,7,9,11", "08-01")
    even, yearly = customer("even", [2, 4, 6, 8, 10, 12], "09-01"), customer("yearly", "III", "04-01")
    point(("09-01", 0), name="prepaid", terms=TEN | {"prepaid": True})
    not_due = [("even", "not_due"), ("prepaid", "not_due"), ("yearly", "not_due")]
    assert sorted(rows("09", "point", "status")) == sorted([("monthly", "no_reading"), ("odd", "no_reading"), *not_due])
    saved = rows("09", "point", "status", estimate=True, save=True)
    assert sorted(saved) == sorted([("monthly", "saved"), ("odd", "saved"), *not_due])
    assert [len(each.account()["readings"]) for each in (even, yearly)] == [1, 1] and run("run", "2026-09").status == 0


def test_a_contracts_end_is_billed_whatever_the_cycle():
    customer("moved", [3], "04-01", customer="Stary").hand_over({"date": "2026-09-16", "m3": 1550, "customer": "Nowy"})
    read(customer("ended", [3], "04-01", ended="2026-10-01"), ("10-01", 1600))
    assert rows("08", "status") == [("not_due",)] * 2
    # (6000 kWh × 0.19 + 6 × 15) × 1.23, and the same for 5500 kWh.
    assert rows("09", "customer", "to", "gross") == [("", "2026-09-30", "1512.90"), ("Stary", "2026-09-15", "1396.05")]


def test_a_stale_bill_of_a_point_that_is_not_due_needs_nobody_in_that_month(run):
    house = customer("A", [9], "09-01")
    read(house, ("10-01", 1100))
    rows("09", save=True)
    mend(house, "10-01", 1090)
    assert rows("10", "status", "stale") == [("not_due", "True")] and run("run", "2026-10").status == 0


def test_a_yearly_reading_a_few_days_late_is_ordinary(monkeypatch):
    set_today(monkeypatch, "10-06")
    house = customer("A", [9], "2025-10-01")
    house.change_contract(TEN | {"own_rates": {"price": 19, "subscription": 15}, "seller": None})
    read(house, ("10-05", 2200))
    assert rows("09", "status", "m3", save=True) == [("saved", "1200")]
    assert "longer than" not in " ".join(pdf_pages(house.saved_pdf(1)))


@pytest.mark.parametrize(
    ("typed", "said"), [("13", "no list"), ("0,3", "no list"), ("co rok", "no list"), (4.1, "lost a zero")]
)
def test_months_that_cannot_be_are_refused(typed, said):
    assert said in refused(point, billing_months=typed)["billing_months"]


@pytest.fixture
def round_of_meters():
    for name, address in (
        ("A", "ul. Polna 10, 00-001 Łąka"),
        ("B", "Polna 2, 00-001 Łąka"),
        ("C", "Żytnia 1, 00-002 Las"),
    ):
        customer(
            name,
            None,
            "09-01",
            address=address,
            meter=f"00{ord(name)}",
            customer=f"Bardzo Długie Imię i Nazwisko {name}",
        )
    customer("later", [10], "09-01")
    customer("gone", None, "08-01", ended="2026-08-01")


def test_the_sheet_lists_those_due_by_address(round_of_meters, run, tmp_path):
    listed = columns(gasdesk.reading_sheet("2026-09")["rows"], "point", "meter", "last_m3")
    assert listed == [("C", "0067", "1000"), ("B", "0066", "1000"), ("A", "0065", "1000")]
    run("readings", "sheet", "2026-09", "--pdf", tmp_path / "s.pdf")
    (page,) = pdf_pages((tmp_path / "s.pdf").read_bytes())
    assert "Bardzo Długie Imię i Nazwisko A A 0065 1 000" in page


@pytest.mark.parametrize("lang", ["pl", "en"])
def test_the_sheet_imports_back(lang, round_of_meters, run, tmp_path):
    run("readings", "sheet", "2026-09", "--out", tmp_path / "s.xlsx", "--lang", lang)
    head, *meters = CalamineWorkbook.from_path(tmp_path / "s.xlsx").get_sheet_by_index(0).to_python()
    filled = [[*cells[:-1], dial] for cells, dial in zip(meters, (1100, None, 1090), strict=True)]
    (tmp_path / "s.xlsx").write_bytes(written("xlsx", [head, *filled]))
    done = run("readings", "import", tmp_path / "s.xlsx")
    assert done.status == 0 and "not used" not in done.err
    assert rows("09", "point", "m3")[:3] == [("A", "90"), ("B", None), ("C", "100")]


def imported(run, tmp_path, kind, text):
    (tmp_path / "t.csv").write_text(text, "utf-8")
    return run(kind, "import", tmp_path / "t.csv")


def test_a_clerks_table_of_customers_brings_names_cycles_and_opening_readings(run, tmp_path):
    gasdesk.firm(TEN)
    head = "Punkt poboru;Nazwisko i imię / Nazwa;Rozliczono do;Stan licznika;Miesiące rozliczeń;Liczba rat;Saldo\n"
    assert "Saldo" in imported(run, tmp_path, "points", head + "A;Żak Jan;01.08.2026;500;3,9;2;n/a\n").err
    for _ in range(2):
        assert imported(run, tmp_path, "points", head + "A;Żak Jan;01.08.2026;500;3,9;2;-\n").status == 0
    imported(run, tmp_path, "readings", "Punkt;Data;Stan poprzedni;Stan bieżący\nA;01.10.2026;500;700\n")
    assert (rows("08", "status"), rows("09", "customer", "m3")) == ([("not_due",)], [("Żak Jan", "200")])


def test_a_reading_without_a_day_and_a_table_without_names_are_remarked(run, tmp_path):
    said = imported(run, tmp_path, "points", "Punkt poboru;Kto;Stan licznika\nA;Żak;500\n").err
    assert "has no day" in said and "No column gives the customer" in said


def test_the_sheet_and_the_run_agree_on_a_contracts_two_ends():
    point(("10-10", 0), name="new", terms=TEN | {"from": "2026-10-10"}, billing_months=[3])
    customer("ended unread", [3], "04-01", ended="2026-09-20")
    assert sorted(rows("10", "point", "status")) == [("ended unread", "no_reading"), ("new", "not_due")]
    assert columns(gasdesk.reading_sheet("2026-10")["rows"], "point") == [("ended unread",)]

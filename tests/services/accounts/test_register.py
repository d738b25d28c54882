"""The register: nothing vanishes from it, no number is given twice, and its tables keep their columns."""

import pytest
from python_calamine import CalamineWorkbook

import gasdesk
from tests.accounts.helpers import balance, fault_codes, mend, point, rows, save
from tests.accounts.scenes import MARCH, TEN, bill_months, columns, csv_rows, set_today, texts
from tests.support import pdf_pages, refused

YEAR = "2026-01-01", "2026-12-31"

# Scripts read these by position, so they stay as they were released.
RUN_COLUMNS = ["point", "customer", "status", "from", "to", "m3", "usual_m3", "gross", "due", "number", "text"]
_HEAD = ["number", "corrects", "issued", "pay_by", "point", "customer", "tax_id", "from", "to"]
SALE_COLUMNS = [*_HEAD, "m3", "kwh", "net", "vat", "gross", "rebates", "written_off", "vat_rates", "text"]
LINE_COLUMNS = [*_HEAD, "name", "quantity", "unit", "price", "vat_rate", "net", "text"]


# Withdrawing


@pytest.fixture
def withdrawn(monkeypatch):
    """Three bills of 252.15 are issued in January, and B's is withdrawn in February."""
    set_today(monkeypatch, "01-30")
    houses = [point(("01-01", 0), ("01-29", 100), name=name, terms=TEN) for name in "ABC"]
    bill_months("01")
    set_today(monkeypatch, "02-10")
    assert houses[1].withdraw(2)["withdrawn"] == [2]
    return houses[1]


def test_a_withdrawn_bill_stays_in_its_months_register_marked_and_counting_for_nothing(withdrawn):
    january = gasdesk.register("2026-01-01", "2026-01-31")
    assert columns(january["documents"], "number", "withdrawn", "gross") == [
        ("1", "False", "252.15"),
        ("2", "True", "0.00"),
        ("3", "False", "252.15"),
    ]
    assert texts(january, "net", "vat", "gross") == ("410.00", "94.30", "504.30")
    assert gasdesk.register("2026-02-01", "2026-02-28")["documents"] == []
    assert balance(withdrawn) == "0.00"


def test_a_withdrawn_bills_printout_and_the_printed_register_say_so(withdrawn, run):
    assert "withdrawn" in pdf_pages(withdrawn.saved_pdf(2))[0].lower()
    printed = run("register", *YEAR).out
    assert "R/2026/000002" in printed and "Withdrawn on 2026-02-10" in printed


def test_a_withdrawn_bills_number_is_not_given_again(withdrawn):
    gasdesk.DeliveryPoint("C").withdraw(3)
    assert rows("01", "point", "number", save=True) == [("A", "1"), ("B", "4"), ("C", "5")]


def test_another_points_bill_cannot_be_withdrawn(withdrawn):
    assert list(refused(withdrawn.withdraw, 3)) == ["number"]
    assert balance(gasdesk.DeliveryPoint("C")) == "252.15"


def test_corrections_saved_together_are_withdrawn_together_and_their_bills_are_marked_again():
    house = point(*MARCH, ("05-01", 200), terms=TEN)
    bill_months("03", "04")
    house.change_contract(TEN | {"own_rates": {"price": 18}})
    house.correct(1)
    result = house.withdraw(4)
    # Twice 1000 kWh at a grosz less, with VAT.
    assert (result["withdrawn"], result["marked"], str(result["difference"])) == ([3, 4], 2, "-24.60")
    assert (balance(house), fault_codes()) == ("504.30", ["stale", "stale"])


# Restoring


@pytest.fixture
def backup_before_a_run(run, tmp_path):
    """It has A's bill no. 1. Then B and C get no. 2 and 3."""
    save(point(*MARCH, terms=TEN), "03-01", "04-01")
    for name in "BC":
        point(*MARCH, name=name, terms=TEN)
    assert run("backup", tmp_path / "before.zip").status == 0
    bill_months("03")
    return tmp_path / "before.zip"


def test_a_restore_names_the_documents_that_it_drops(backup_before_a_run, run):
    dropped = run("restore", backup_before_a_run, "--json").json["dropped"]
    assert columns(dropped, "number", "point", "issued") == [("2", "B", "2026-12-20"), ("3", "C", "2026-12-20")]


def test_a_restore_names_them_in_words_too(backup_before_a_run, run):
    said = run("restore", backup_before_a_run).out
    assert [f"R/2026/00000{number}" in said for number in (1, 2, 3)] == [False, True, True]


@pytest.mark.parametrize("restores", [1, 2])
def test_no_number_is_given_twice_after_a_restore(restores, backup_before_a_run, run):
    for _ in range(restores):
        assert run("restore", backup_before_a_run).status == 0
    assert rows("03", "point", "number", save=True) == [("A", "1"), ("B", "4"), ("C", "5")]


def test_no_number_is_given_twice_after_a_damaged_database_is_restored(backup_before_a_run, run, home):
    (home / "gasdesk.sqlite").write_bytes(b"not a database" * 100)
    assert run("restore", backup_before_a_run, "--json").json["lost_numbers"] == [2, 3]
    assert rows("03", "number", save=True) == [("1",), ("4",), ("5",)]


# Corrections


@pytest.fixture
def corrected_upwards(monkeypatch):
    house = point(*MARCH, terms=TEN)
    set_today(monkeypatch, "04-02")
    bill_months("03")
    set_today(monkeypatch, "06-10")
    mend(house, "04-01", 110)
    house.correct(1)


def test_a_corrections_export_gives_the_number_and_the_date_of_its_bill(corrected_upwards, run, tmp_path):
    outputs = "--out", tmp_path / "r.csv", "--lines", tmp_path / "l.csv"
    done = run("register", "2026-06-01", "2026-06-30", *outputs, "--full", "--json")
    keys = "issued", "corrects", "corrects_printed_number", "corrects_issued"
    for records in (done.json["documents"], csv_rows(tmp_path / "r.csv"), csv_rows(tmp_path / "l.csv")):
        assert set(columns(records, *keys)) == {("2026-06-10", "1", "R/2026/000001", "2026-04-02")}
    assert done.json["gross"] == "23.37"


def test_a_partial_write_off_takes_its_vat_out_of_the_register():
    house = point(("01-01", 100), ("02-01", 200), ("03-01", 300), terms=TEN)
    bill_months("01", "02")
    mend(house, "01-01", 80)
    mend(house, "02-01", 210)
    house.correct(1)
    # January gains 30 m³, or 57.00 + 13.11. The 20 m³ that were missed are written off: 38.00 + 8.74.
    found = gasdesk.register(*YEAR)
    assert columns(found["documents"][2:], "net", "vat", "gross", "written_off") == [
        ("19.00", "4.37", "23.37", "46.74"),
        ("-19.00", "-4.37", "-23.37", "0.00"),
    ]
    assert texts(found, "net", "vat", "gross") == ("410.00", "94.30", balance(house))


# Tables


def test_the_registers_tables_have_their_released_columns(withdrawn, run, tmp_path):
    run("register", *YEAR, "--out", tmp_path / "r.xlsx", "--lines", tmp_path / "l.csv")
    book = CalamineWorkbook.from_path(tmp_path / "r.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert {name: sheet[0] for name, sheet in sheets.items()} == {
        "Documents": SALE_COLUMNS,
        "Lines": LINE_COLUMNS,
        "VAT": ["vat_rate", "net", "vat", "gross"],
    }
    assert [line[0] for line in sheets["Documents"][1:]] == ["1", "3"]
    assert list(csv_rows(tmp_path / "l.csv")[0]) == LINE_COLUMNS


def test_a_full_register_adds_columns_at_the_end_and_the_withdrawn_documents(withdrawn, run, tmp_path):
    run("register", *YEAR, "--out", tmp_path / "r.csv", "--lines", tmp_path / "l.csv", "--full")
    sales, lines = csv_rows(tmp_path / "r.csv"), csv_rows(tmp_path / "l.csv")
    assert list(sales[0])[: len(SALE_COLUMNS)] == SALE_COLUMNS and list(lines[0])[: len(LINE_COLUMNS)] == LINE_COLUMNS
    assert columns(sales, "printed_number", "gross", "withdrawn_on") == [
        ("R/2026/000001", "252.15", ""),
        ("R/2026/000002", "0.00", "2026-02-10"),
        ("R/2026/000003", "252.15", ""),
    ]
    assert {line["printed_number"] for line in lines} == {"R/2026/000001", "R/2026/000003"}


def test_a_runs_table_has_its_released_columns_and_a_full_one_the_printed_number(run, tmp_path):
    point(*MARCH)
    run("run", "2026-03", "--save", "--out", tmp_path / "plain.csv")
    run("run", "2026-03", "--full", "--out", tmp_path / "full.csv")
    (plain,), (full,) = csv_rows(tmp_path / "plain.csv"), csv_rows(tmp_path / "full.csv")
    assert list(plain) == RUN_COLUMNS and list(full) == [*RUN_COLUMNS, "printed_number"]
    assert full == plain | {"number": "1", "gross": "282.76", "printed_number": "R/2026/000001"}

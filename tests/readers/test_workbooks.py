"""A workbook means what a spreadsheet shows, in every format, and limits hold before memory is spent."""

import io
import json
import zipfile
from datetime import date

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import gasdesk
from gasdesk.readers.tables.columns import KINDS
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_file
from tests.readers.workbooks import BOOKS, Error, Shown, ods_of, written

HEAD = [
    "Punkt poboru",
    "Sprzedawca",
    "Data od",
    "Data do",
    "Odczyt początkowy",
    "Odczyt końcowy",
    "Grupa",
    "Współczynnik",
]
ROW = ["A", "PGNiG", date(2026, 3, 1), date(2026, 5, 1), 1000, 1100, "W-3.6", 11.4]
GAS = [["Data", "Stan licznika"], [date(2026, 1, 1), 1000], [date(2026, 2, 1), 1175]]
every_book = pytest.mark.parametrize("form", BOOKS)


@pytest.mark.parametrize("form", [*BOOKS, "csv-pl"])
@pytest.mark.parametrize("column", ["Cena", "Zapłacono", "Odbiorca"])
def test_an_error_is_not_an_empty_cell(form, column, bills):
    done = bills(written(form, [[*HEAD, column, "Inne"], [*ROW, Error(), ""], [*ROW, "", Error()]]))
    assert "#N/A" in done.rows[0]["error"] and done.gross == ["", "292.38"]


def test_a_formula_that_was_never_worked_out_is_not_zero(bills):
    assert "no stored result" in bills(written("xlsx", [[*HEAD, "Zapłacono"], [*ROW, "=100+200"]])).rows[0]["error"]


@every_book
def test_a_merged_cell_holds_for_each_row(form, bills):
    # (1140 kWh × 15 gr + 2 × 6.40 zł) × 1.23
    rows = [[*HEAD, "Cena"], [*ROW, 15], [*ROW, ""]]
    assert bills(written(form, rows, merges=[(1, 8, 2, 8)])).gross == ["226.07", "226.07"]
    rows[0][-1] = "Zapłacono"
    assert "count twice" in bills(written(form, rows, merges=[(1, 8, 2, 8)])).rows[1]["error"]


@every_book
def test_a_header_of_two_rows(form, bills):
    upper = ["Punkt", "Sprzedawca", "Data", "", "Odczyt", "", "Grupa", "Współczynnik"]
    lower = ["", "", "od", "do", "początkowy", "końcowy", "", ""]
    merges = [(0, 2, 0, 3), (0, 4, 0, 5), *((0, at, 1, at) for at in (0, 1, 6, 7))]
    assert bills(written(form, [upper, lower, ROW], merges=merges)).gross == ["292.38"]


@every_book
@pytest.mark.parametrize(
    ("cell", "owed"),
    [(100.1 + 200.2, "300.30"), (10000.3 - 10000.1, "0.20"), (Shown(100 / 3, "0.00", "33,33"), "33.33")],
)
def test_an_amount_is_what_its_cell_shows(form, cell, owed, imported):
    imported("points", written(form, [["Punkt", "Saldo"], ["A", cell]]))
    assert str(gasdesk.balances()[0]["balance"]) == owed


def test_a_sum_with_noise_is_paid_in_a_batch(bills):
    assert bills(written("xlsx", [[*HEAD, "Zapłacono"], [*ROW, 100.1 + 200.2]])).gross == ["292.38"]


@every_book
@pytest.mark.parametrize("place", ["3", "C", "c", "Gaz"])
def test_columns_count_from_a(form, place, imported):
    rows = [[], ["", "Dzień odczytu", "Gaz", "Woda"], ["", GAS[1][0], 1000, 200], ["", GAS[2][0], 1175, 208]]
    done = imported("readings", written(form, rows), "--column", "date=Dzień odczytu", "--column", f"m3={place}")
    assert done.stored == [1000, 1175]


@every_book
def test_the_active_sheet_is_read(form, imported):
    sheets = {"Prąd": [GAS[0], [date(2026, 1, 1), 5000]], "Gaz": GAS}
    done = imported("readings", written(form, sheets, active="Gaz"))
    assert done.stored == [1000, 1175] and "not: Prąd" in done.said


@every_book
def test_an_active_sheet_with_unknown_headers_is_not_swapped_for_another(form, imported):
    sheets = {"Prąd": GAS, "Gaz": [["Data", "Ile"], *GAS[1:]]}
    assert "No column gives “Reading”" in imported("readings", written(form, sheets, active="Gaz")).said


@pytest.mark.parametrize("form", ["xlsx", "xls"])
def test_dates_that_count_from_1904(form, imported):
    done = imported("readings", written(form, [GAS[0], [44561, 1000], [44592, 1175]], in_1904=True))
    assert [row["date"] for row in done.listed] == ["2026-01-01", "2026-02-01"]


@every_book
def test_hidden_rows_are_read_and_named(form, imported):
    done = imported("readings", written(form, GAS, hidden=[1]))
    assert done.stored == [1000, 1175] and "Hidden rows are read too: 2" in done.said


@every_book
def test_an_identifier_keeps_the_zeros_that_it_shows(form, imported):
    rows = [
        ["Punkt", "Kod pocztowy", "Miasto"],
        [Shown(123, "000000", "000123"), Shown(950, r"00\-000", "00-950"), "X"],
    ]
    assert imported("points", written(form, rows)).stored == ["000123"]
    assert gasdesk.balances()[0]["address"] == "00-950 X"


@pytest.mark.parametrize("form", [*BOOKS, "csv"])
def test_a_number_without_its_zeros_finds_its_point(form, imported):
    gasdesk.DeliveryPoint("000123").create({"seller": "pgnig"})
    done = imported("readings", written(form, [["Punkt", *GAS[0]], [123, *GAS[1]]]))
    assert done.listed[0]["point"] == "000123" and "leading zeros" in done.said
    imported("payments", written(form, [["Punkt", "Data", "Kwota"], [123, date(2026, 2, 1), 50]]))
    imported("points", written(form, [["Punkt", "Odbiorca"], [123, "Kłos"]]))
    assert [(row["point"], row["customer"], row["balance"]) for row in gasdesk.balances()] == [("000123", "Kłos", -50)]


@pytest.mark.parametrize(
    ("form", "cell"),
    [("csv-pl", "8,01859E+21"), ("csv", "8018590365500010000000"), *((form, 8.01859e21) for form in BOOKS)],
)
def test_an_identifier_that_was_cut_is_refused(form, cell, imported):
    done = imported("readings", written(form, [["PPG", *GAS[0]], [cell, *GAS[1]], [cell, *GAS[2]]]))
    assert done.stored == [] and "has 22" in done.said and "as Text" in done.said


def test_an_identifier_that_became_a_date_is_refused(imported):
    assert "into a date" in imported("points", written("xlsx", [["Punkt", "Odbiorca"], [date(2026, 2, 4), "X"]])).said


@pytest.mark.parametrize("form", [*BOOKS, "csv-pl"])
def test_thousands_that_became_fractions_are_asked_about(form, imported):
    content = written(form, [GAS[0], ["01.01.2026", 10.245], ["26.01.2026", 10.34], ["06.02.2026", 10.375]])
    assert "“10.34” is probably 10 340" in imported("readings", content).said
    assert imported("readings", content, "--decimal", "comma").stored == [10245, 10340, 10375]


def test_one_low_meter_does_not_vouch_for_the_others_fractions(bills):
    rows = [HEAD, [*ROW[:4], 10.245, 10.42, *ROW[6:]], [*ROW[:4], 850, 950, *ROW[6:]]]
    assert bills(written("xlsx", rows)).gross == ["", "292.38"]
    assert bills(written("xlsx", rows), "--decimal", "comma").rows[0]["m3"] == "175"


def test_a_merged_reading_is_refused(bills):
    assert "merged" in bills(written("xlsx", [HEAD, [*ROW[:5], "", *ROW[6:]]], merges=[(1, 4, 1, 5)])).rows[0]["error"]


def test_a_new_meters_fractions_are_not(imported):
    assert imported("readings", "Data;Stan\n01.01.2026;10,245\n01.02.2026;140,34\n").stored == [10.245, 140.34]


@pytest.mark.parametrize(
    "filled", ["<table:table-cell/>", '<table:table-cell office:value-type="float" office:value="1"/>']
)
def test_a_small_ods_cannot_fill_the_memory(filled, imported):
    row = f'<table:table-row table:number-rows-repeated="900000">{filled}</table:table-row>'
    far = (
        '<table:table-cell table:number-columns-repeated="40"/><table:table-cell><text:p>x</text:p></table:table-cell>'
    )
    book = ods_of(f'<table:table table:name="S">{row}<table:table-row>{far}</table:table-row></table:table>')
    assert "reaches to AO900001" in imported("readings", book).said


def test_a_far_cell_is_named_with_the_number_of_cells(imported):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        book.add_worksheet().write(900_000, 40, "x")
    assert "AO900001, which makes 36 900 041 cells" in imported("readings", data.getvalue()).said


def test_a_far_cell_in_an_xls_is_too(imported):
    rows = [*GAS, *[[]] * 60_000, [*[""] * 200, "x"]]
    assert "nearly all empty" in imported("readings", written("xls", rows)).said


def test_many_records_with_many_keys_are_refused(imported):
    text = json.dumps([{str(at % 992): 1} for at in range(40_000)])
    assert "30 000 000 cells" in imported("readings", text).said


def test_an_endless_row_is_refused(imported):
    assert "1 000 columns" in imported("readings", "Data;Stan\n" + '"\n";' * 400_000).said


@pytest.mark.parametrize("lang", ["pl", "en"])
@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"numbers"}))
def test_a_template_is_empty_and_its_example_is_read(kind, lang, tmp_path):
    gasdesk.write_template(kind, tmp_path / "t.xlsx", lang=lang)
    table = Table(from_file(tmp_path / "t.xlsx"), KINDS[kind])
    assert None not in table.layout.keys and list(table.records()) == []
    headers, _, examples, _ = zip(
        *CalamineWorkbook.from_path(tmp_path / "t.xlsx").get_sheet_by_index(1).to_python()[1:], strict=True
    )
    (tmp_path / "filled.xlsx").write_bytes(written("xlsx", [headers, examples]))
    (record,) = Table(from_file(tmp_path / "filled.xlsx"), KINDS[kind]).records()
    assert record.values and not record.problems


def test_the_template_of_readings_lists_the_points_as_text(run, tmp_path):
    gasdesk.DeliveryPoint("0042").create({"seller": "pgnig"})
    run("template", "readings", tmp_path / "t.xlsx")
    assert CalamineWorkbook.from_path(tmp_path / "t.xlsx").get_sheet_by_index(0).to_python()[1][0] == "0042"
    assert b'<col min="1" max="1" width="26.7109375" style=' in zipfile.ZipFile(tmp_path / "t.xlsx").read(
        "xl/worksheets/sheet1.xml"
    )


@pytest.mark.parametrize("form", BOOKS)
def test_a_format_that_shows_thousands_holds_the_whole(form, imported):
    imported("points", written(form, [["Punkt", "Saldo"], ["A", Shown(1500, '#,##0.0," tys. zł"', "1,5 tys. zł")]]))
    assert gasdesk.balances()[0]["balance"] == 1500


def _ods_row(*cells, times=1):
    return f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'


def _ods_text(text):
    return f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'


def test_a_comment_does_not_hide_a_cells_unit(imported):
    note = "<office:annotation><text:p>sprawdzić</text:p></office:annotation>"
    cell = (
        f'<table:table-cell office:value-type="float" office:value="9">{note}<text:p>9 kWh</text:p></table:table-cell>'
    )
    rows = _ods_row(*map(_ods_text, GAS[0])) + _ods_row(_ods_text("01.01.2026"), cell)
    assert "in kWh" in imported("readings", ods_of(f'<table:table table:name="S">{rows}</table:table>')).said


def test_one_long_text_in_many_cells_is_refused(imported, monkeypatch):
    rows = _ods_row(_ods_text("x" * 3000), times=900_000)
    assert (
        "larger than the limit"
        in imported("readings", ods_of(f'<table:table table:name="S">{rows}</table:table>')).said
    )
    monkeypatch.setattr("gasdesk.readers.tables.workbooks.survey.MOST_LETTERS", 100_000)
    assert "larger than the limit" in imported("readings", written("xlsx", [["x" * 3000]] * 50)).said

"""One batch, saved in the ways that people save it."""

import csv
import os
import sys
import zipfile
from datetime import date

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import gasdesk
from tests.support import BATCH, BATCH_GROSS, DATA, as_csv, pdf_pages, readings

HEAD = ["Punkt poboru", "Sprzedawca", "Data od", "Data do", "Odczyt początkowy [m³]", "ODCZYT KOŃCOWY"]
HEAD += ["Zuzycie roczne (m3)", "Współczynnik  konwersji", "Obszar taryfowy"]


def polish(day="{0.day:02}.{0.month:02}.{0.year}", thousands="\u00a0", unit=""):
    def row(cells):
        seller = {"pgnig": "myORLEN", "nida-media": "Nida Media"}[cells[1]]
        days = [day.format(date.fromisoformat(cell)) for cell in cells[2:4]]
        numbers = [f"{int(cell):,}".replace(",", thousands) + unit for cell in cells[4:7]]
        return [cells[0], seller, *days, *numbers, cells[7].replace(".", ","), cells[8]]

    return [HEAD, *map(row, BATCH[1:])]


EXCEL = as_csv([["Rozliczenie za I półrocze", *[""] * 8], [""] * 9, *polish()], ";", "\r\n")
WAYS = {
    "plain": as_csv(BATCH).encode(),
    **{
        code: EXCEL.encode(code, "replace")
        for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1250", "iso-8859-2")
    },
    "tabs": as_csv(polish(), "\t").encode(),
    "commas with quoted decimals": as_csv(polish()).encode(),
    "a sep line": f"sep=;\n{EXCEL}".encode(),
    "old Mac line ends": as_csv(BATCH, ending="\r").encode(),
    "columns reversed and one more": as_csv([["uwagi", *row[::-1]] for row in BATCH]).encode(),
    "empty rows, totals and a footer": as_csv(
        [*polish()[:3], [], HEAD, *polish()[3:], ["Razem", *[""] * 4, "42 000"], ["Wygenerowano 1.07"]], ";"
    ).encode(),
    "totals under every number": as_csv(
        [*BATCH, ["Total", "", "", "", "41019", "43014", "10620", "45.357", ""]]
    ).encode(),
    "a row of units": as_csv([BATCH[0], ["", "", "", "", "m³", "[m3]", "-", "kWh/m³", ""], *BATCH[1:]]).encode(),
    "short dates": as_csv(polish("{0.day}.{0.month}.{0.year} r."), ";").encode(),
    "two-digit years": as_csv(polish("{0:%d.%m.%y}"), ";").encode(),
    "American dates": as_csv(polish("{0.month}/{0.day}/{0.year}"), ";").encode(),
    "narrow spaces and units": as_csv(polish(thousands="\u202f", unit=" m³"), ";").encode(),
    "points for thousands": as_csv(polish(thousands="."), ";").encode(),
    "padded cells": as_csv([[f" {cell} " for cell in row] for row in polish()], ";").encode(),
}


@pytest.fixture
def batch(run, tmp_path):
    def bill(content, *options, out="out.csv"):
        (tmp_path / "in.csv").write_bytes(content if isinstance(content, bytes) else as_csv(content).encode())
        done = run("batch", tmp_path / "in.csv", "--out", tmp_path / out, *options)
        if (tmp_path / "out.csv").exists():
            done.rows = list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8").splitlines()))
        return done

    return bill


def assert_right(done):
    assert done.status == 1
    assert [row["gross"] for row in done.rows] == BATCH_GROSS
    assert [row["point"] for row in done.rows] == ["Źródlana 4/2", "Słoneczna 18", '\'=Piekarnia "Kłos"', "Żwirowa 1"]
    assert "is below" in done.rows[3]["error"]


@pytest.mark.parametrize("way", WAYS)
def test_text_files(way, batch):
    assert_right(batch(WAYS[way]))


@pytest.mark.parametrize("name", ["batch.xlsx", "batch.xls", "batch.ods"])
def test_workbooks_with_date_cells_and_a_cover_sheet(name, batch):
    assert_right(batch((DATA / "samples" / name).read_bytes()))


def test_a_refused_row_has_the_number_that_a_spreadsheet_shows(batch):
    done = batch(WAYS["cp1250"])
    assert done.rows[3]["error"].startswith("Row 7: ODCZYT KOŃCOWY:") and "Row 7" in done.err


def one_row(**cells):
    values = dict(zip(BATCH[0], BATCH[2], strict=True)) | cells
    return [list(values), list(values.values())]


def test_an_ambiguous_number_is_refused_until_the_user_says(batch):
    rows = one_row(start_m3="10.412", end_m3="10.431")
    assert "two ways" in batch(rows).rows[0]["error"]
    assert [batch(rows, "--decimal", mark).rows[0]["m3"] for mark in ("comma", "point")] == ["19", "0"]


def test_one_clear_number_settles_its_column(batch):
    assert batch(one_row(start_m3="412.100", end_m3="431.25")).rows[0]["m3"] == "19"


def test_an_ambiguous_date_is_refused_until_the_user_says(batch):
    rows = one_row(**{"from": "01/03/2026", "to": "01/05/2026"})
    assert "day first or the month first" in batch(rows).rows[0]["error"]
    assert batch(rows, "--dates", "dmy").rows[0]["gross"] == "87.15"


def test_an_unquoted_decimal_comma_is_not_misread(batch):
    text = as_csv(BATCH[:2]).replace("11.312", "11,312")
    assert "more cells than the header" in batch(text.encode()).rows[0]["error"]


def test_an_unclosed_quote_is_named(batch):
    text = as_csv([BATCH[0], BATCH[1], BATCH[2]]).replace("Źródlana", '"Źródlana')
    assert "never closed" in batch(text.encode()).rows[0]["error"]


def test_two_stray_quotes_do_not_merge_rows_in_silence(batch):
    text = as_csv(BATCH[:3]).replace("Źródlana", '"Źródlana').replace("Słoneczna 18", 'Słoneczna 18"')
    assert "never closed" in batch(text.encode()).rows[0]["error"]


def test_a_stray_byte_does_not_turn_utf8_into_nonsense(batch):
    assert "Save it again as UTF-8" in batch(WAYS["plain"].replace(b"4/2", b"4\xe92")).err


def test_windows_1250_that_is_also_valid_utf8(batch):
    done = batch(as_csv(one_row(point="SPÓŁKA")).encode("cp1250"))
    assert done.rows[0]["point"] == "SPÓŁKA" and "Windows-1250" in done.err


def test_a_point_named_like_a_total_is_still_billed(batch):
    assert batch(one_row(point="Suma sp. z o.o.")).rows[0]["gross"] == "87.15"


def test_unknown_headers_are_reported_and_can_be_assigned(batch):
    rows = [[header.replace("end_m3", "na koniec") for header in BATCH[0]], BATCH[2]]
    assert "No column gives “Closing reading”" in batch(rows).err
    assert batch(rows, "--column", "end_m3=na koniec").rows[0]["gross"] == "87.15"
    assert "Columns not used: exise" in batch(one_row(exise="true")).err


def test_other_keys_of_a_request_are_columns_too(batch):
    # (215 kWh × 0.1939 + 30) × 1.23
    assert batch(one_row(excise="TAK", paid="50")).rows[0]["gross"] == "88.18"


def test_polish_output_is_for_polish_excel(batch, tmp_path):
    batch(BATCH, "--lang", "pl", out="pl.csv")
    data = (tmp_path / "pl.csv").read_bytes()
    assert data.startswith("\ufeffPunkt poboru;".encode()) and b";2627,37;" in data and b"\r\n" in data


@pytest.mark.parametrize("name", ["=1+1", "+48 600", "-x", "@sum", "000123", "<r>&</r>"])
def test_xlsx_has_real_cells_and_names_stay_text(name, batch, tmp_path):
    batch(one_row(point=name), out="out.xlsx")
    row = CalamineWorkbook.from_path(tmp_path / "out.xlsx").get_sheet_by_index(0).to_python()[1]
    assert (row[0].strip(), row[7], row[9]) == (name, 87.15, date(2026, 3, 1))
    assert b"<f>" not in zipfile.ZipFile(tmp_path / "out.xlsx").read("xl/worksheets/sheet1.xml")


def test_pdfs_stay_in_their_folder_and_never_share_a_name(batch, tmp_path):
    rows = [*one_row(point="../../<b>x"), one_row(point="../../<b>x")[1]]
    batch(rows, "--pdf-dir", tmp_path / "pdf", "--pdf", tmp_path / "all.pdf")
    assert sorted(os.listdir(tmp_path / "pdf")) == ["0002-b-x-2026-05-01.pdf", "0003-b-x-2026-05-01.pdf"]
    assert ["../../<b>x" in page for page in pdf_pages((tmp_path / "all.pdf").read_bytes())] == [True, True]


def test_the_output_never_replaces_the_input(batch, tmp_path):
    assert "is the input file" in batch(BATCH, out="in.csv").err
    assert (tmp_path / "in.csv").read_bytes() == WAYS["plain"]


def test_a_locked_target_is_left_whole(batch, tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "in use")  # as Windows answers while Excel has the file

    (tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(os, "replace", locked)
    done = batch(BATCH)
    assert done.status == 2 and "open in Excel" in done.err
    assert (tmp_path / "out.csv").read_text() == "old" and sorted(os.listdir(tmp_path)) == ["in.csv", "out.csv"]


def test_a_terminal_gets_a_progress_bar(batch, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "[#" in batch(BATCH).err


def test_too_many_rows_are_refused_before_any_is_billed(batch):
    assert "1 000 000 rows" in batch(as_csv(BATCH).encode() + b"x\n" * 1_000_100).err


def test_a_workbook_with_a_far_stray_cell_is_refused(batch, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "a")
        sheet.write(900_000, 900, "b")
    assert "stray cells" in batch((tmp_path / "far.xlsx").read_bytes()).err


def test_a_workbook_that_unpacks_too_large_is_refused(batch, monkeypatch):
    monkeypatch.setattr("gasdesk.readers.tables.workbooks.opening.LARGEST_UNPACKED", 1000)
    assert "larger than the limit" in batch((DATA / "samples" / "batch.xlsx").read_bytes()).err


def test_stored_points_are_billed_for_a_period(run, tmp_path):
    for name, pairs in (
        ("A", [("2026-02-27", 0), ("2026-05-01", 300), ("2026-07-01", 400)]),
        ("B", [("2026-01-01", 0)]),
    ):
        point = gasdesk.DeliveryPoint(name).create({"seller": "nida-media", "factor": "11.312"})
        for reading in readings(*pairs):
            point.add_reading(reading)
    done = run("batch", "--points", "2026-03-01", "2026-05-31", "--out", tmp_path / "o.csv", "--json")
    assert (done.status, done.json) == (1, {"billed": 1, "refused": 1, "gross": "830.08"})


@pytest.mark.parametrize(
    ("lang", "last"), [("en", ["", "", "", "", "16407600"]), ("pl", ["Z", *BATCH[2][1:7], "40.644 MJ/m3", ""])]
)
def test_several_processes_give_the_same_file_and_totals_as_one(last, lang, batch, monkeypatch, tmp_path):
    rows = [BATCH[0], *BATCH[1:] * 400, last]
    alone = batch(rows, "--lang", lang, out="one.csv")
    monkeypatch.setattr("gasdesk.services.batch.parallel.processes_for", lambda *_: 3)
    shared = batch(rows, "--lang", lang, out="many.csv")
    assert (tmp_path / "many.csv").read_bytes() == (tmp_path / "one.csv").read_bytes()
    # 400 × (2627.12 + 87.15 + 4733.04), and 87.15 for Z
    assert (shared.status, shared.out, shared.err) == (1, alone.out, alone.err)
    assert ("2 979 111" if "Z" in last else "2 979 024") in shared.out and ("1602" in shared.err) == (len(last) == 5)

"""A household with its invoices."""

import random
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import gasdesk
from tests.invoices import papers, real
from tests.invoices.papers import line, nida
from tests.support import pdf_pages

JANUARY = nida(
    days=("2027-01-01", "2027-01-31"),
    network="W-2.1_TA",
    fuel=line("fuel", 3394, "0.21000", m3=300),
    subscription=line("subscription", 1, "16.00"),
    variable=line("distribution_variable", 3394, "0.06000", m3=300),
    fixed=line("distribution_fixed", 1, "14.00"),
)
"""712.74 + 16.00 + 203.64 + 14.00 net, and 1164.05 gross."""


@pytest.fixture
def saved(tmp_path):
    def save(invoice, **options):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.pdf"
        path.write_bytes(papers.as_pdf(invoice, random.Random(1), **options))
        return path

    return save


def drop(user, *paths):
    user.drop(*paths)
    user.wait_for(user.window.page("check").progress)
    return user.window.current


def test_a_dropped_invoice_prices_its_home_after_a_restart_and_nobody_else(start, saved):
    user = start()
    drop(user, saved(JANUARY))
    assert "The sums are right" in user.sees and "1 164.05 zł" in user.sees
    user.window.close()

    user = start()
    assert user.window.shown == "home"
    user.go("bill")
    user.fill({"Opening date": "1.02.2027", "Opening reading, m³": "1300"})
    user.fill({"Closing date": "28.02.2027", "Closing reading, m³": "1400"})
    # 1131 kWh at the invoice's rates: 237.51 + 16.00 + 67.86 + 14.00 net.
    assert "add up to 412.51 zł" in user.sees and not user.window.workspace.catalog.own_files
    user.click("It is not for that home")
    # 1145 kWh at December's 19.000 and 15.00, and the typical 5.680 and 15.17: 217.55 + 15.00 + 65.04 + 15.17.
    assert "add up to 384.69 zł" in user.sees


def test_two_readings_in_january_2027_give_a_whole_estimate_with_its_lines_in_sight(start, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2027-01-20")
    user = start("pl")
    user.click("Zacznij własny rachunek")
    user.fill(
        {
            "Data od": "20.11.2026",
            "Odczyt początkowy, m³": "1000",
            "Data do": "18.01.2027",
            "Odczyt końcowy, m³": "1600",
        }
    )
    # 6870 kWh: 1355.38 + 12.80 + 353.74 + 104.40 net.
    assert (
        user.total == "około 2 246 zł"
        and "2 246,37 zł" in user.sees
        and "zapewne od" in user.sees
        and "Dane szacunkowe: cena gazu" in user.sees
    )
    assert not user.window.bill.result.lines.shown[-1].visibleRegion().isEmpty()


def test_a_finding_its_marks_a_mended_figure_and_the_complaint(user, saved):
    page = drop(user, saved(nida(readings=(1000, 1270))))
    assert "Probably charged too much" in user.sees and "the readings give 270 m³" in user.sees
    assert [mark.colour for mark in page.lines.original.marks].count("orange") == 2
    user.click("Write a complaint…")
    assert user.field("Your name").value() == "Zenobia Przykładowa"
    user.fill({"Your name": "Zenobia <b>", "The seller's address": "Gazowa 1"})
    user.click("Show the letter")
    letter = pdf_pages(user.dialog.pdf)[0]
    for words in ("270 m³", "Zenobia <b>", "To: Nida Media", "Wymyślona 12/3", "Gazowa 1", "§ 41", "rebate"):
        assert words in letter
    user.click("Close")
    page.lines.tabs.setCurrentIndex(1)
    user.type_into(page.lines.form.meters, 0, 2, "1300")
    assert "No mistake found" in user.sees and sum(mark.strong for mark in page.lines.original.marks) == 1
    user.type_into(page.lines.form.lines, 1, 9, "3o,00")
    assert "Row 2: Amount, zł: “3o,00” is not a number" in user.sees


def test_a_password_is_asked_for_until_it_is_right(user, saved, home):
    page = drop(user, saved(nida(), encrypt="sekret"))
    for password, words in (("zle", "needs its password"), ("sekret", "does not open")):
        assert words in user.sees
        user.type("Password", password)
        user.click("Open")
        user.wait_for(page.progress)
    assert "1 153.97 zł" in user.sees and user.dialog is None
    user.window.close()
    assert not any(b"sekret" in path.read_bytes() for path in home.rglob("*") if path.is_file())


def test_pasted_text_and_a_document_that_is_no_invoice(user):
    page = user.go("check")
    user.copy("Faktura za gaz\nNabywca: Jan Tajny\nDo zapłaty 5,00 zł")
    user.click("Paste its text")
    user.wait_for(page.progress)
    assert "No table of charges" in user.sees
    user.click("Copy without personal details")
    assert QApplication.clipboard().text() == "Faktura za gaz\nNabywca: xxx xxxxx\nDo zapłaty 5,00 zł"
    user.copy(papers.as_text(nida()))
    user.click("Paste its text")
    user.wait_for(page.progress)
    assert "1 153.97 zł" in user.sees


def test_several_invoices_become_a_home_once(user, saved):
    def invoice(days, first, m3, kwh):
        lines = {
            "fuel": line("fuel", kwh, "0.19000", m3=m3),
            "variable": line("distribution_variable", kwh, "0.04506", m3=m3),
        }
        return saved(nida(days=days, readings=(first, first + m3), **lines))

    paths = [
        invoice(("2026-11-01", "2026-12-31"), 2000, 500, 5656),
        invoice(("2026-01-01", "2026-02-28"), 1000, 300, 3394),
        invoice(("2026-03-01", "2026-04-30"), 1300, 100, 1131),
    ]
    page = drop(user, *paths)
    assert user.window.shown == "home"
    account = gasdesk.DeliveryPoint("ul. Wymyślona 12/3, 00-950 Niegdzie").account()
    assert [(str(r["date"]), r["m3"]) for r in account["readings"]] == [
        ("2025-12-31", 1000), ("2026-02-28", 1300), ("2026-04-30", 1400), ("2026-10-31", 2000), ("2026-12-31", 2500),
    ]  # fmt: skip
    assert "3 invoices are added" in user.sees
    before = page.workspace.database.generation()
    drop(user, *paths)
    assert "0 invoices are added. Already there: 3" in user.sees and page.workspace.database.generation() == before
    drop(user, paths[0], invoice(("2026-05-01", "2026-06-30"), 1410, 100, 1131))
    assert "The home has 1 400 m³ on 2026-04-30, and this invoice 1 410 m³" in user.sees


def test_undo_takes_back_an_edit_and_leaves_the_invoice_open(start, saved):
    user = start()
    page = drop(user, saved(nida()))
    page.lines.tabs.setCurrentIndex(1)
    user.type_into(page.lines.form.lines, 0, 7, "0,25")
    assert page.lines.checked.audit.findings
    user.window.undo_anything()
    assert not page.lines.checked.audit.findings and page.lines.original.source is not None


def test_tab_goes_through_the_cells_and_out_of_the_table(start, saved):
    user = start()
    page = drop(user, saved(nida()))
    page.lines.tabs.setCurrentIndex(1)
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    table = page.lines.form.meters.table
    table.setFocus(Qt.TabFocusReason)
    for text in ("A1", "1000", "1300"):
        for letter in text:
            user.qtbot.keyClick(QApplication.focusWidget(), letter)
        user.qtbot.keyClick(QApplication.focusWidget(), Qt.Key_Tab)
        QApplication.processEvents()
    assert page.lines.form.values()["meters"] == [{"meter": "A1", "first_m3": "1000", "last_m3": "1300"}]
    assert not table.isAncestorOf(QApplication.focusWidget())


def test_invoices_in_any_order_give_each_period_its_own_contract_and_another_meter_is_asked_about(start, saved):
    user = start()
    later = nida(days=("2026-05-01", "2026-06-30"), readings=(1300, 1600), network="W-3.9_TA", number="FV/8")
    for invoice in (later, nida(), nida(meter="555", readings=(7000, 7300))):
        drop(user, saved(invoice))
    user.choose("Which home", "a new home")
    user.click("Save")
    first, second = (home.point for home in user.window.home.load_all())
    groups = [first.row_on(date(2026, month, 10)).terms.operator_group for month in (3, 5)]
    assert (groups, first.meters.usage.m3, second.meters.usage.m3) == (["W-3.6", "W-3.9"], 600, 300)


def test_a_neighbours_invoice_is_only_checked(user, saved):
    drop(user, saved(JANUARY))
    drop(user, saved(nida(meter="555", readings=(7000, 7300))))
    user.click("Only check it")
    assert "1 153.97 zł" in user.sees and user.button("Save").isEnabled()
    assert [len(home.kept) for home in user.window.home.load_all()] == [1]


def test_the_example_invoice_is_never_kept(user):
    user.go("check")
    user.click("Show the example")
    assert "What you pay for" in user.sees and not user.window.home.listed()


def test_an_invoices_file_outlasts_a_restart_and_a_backup(start, saved, run, tmp_path, monkeypatch):
    path = saved(nida())
    user = start()
    drop(user, path)
    user.window.close()
    run("backup", tmp_path / "all.zip")
    monkeypatch.setenv("GASDESK_HOME", str(tmp_path / "other"))
    run("restore", tmp_path / "all.zip")
    user = start(home=tmp_path / "other")
    user.click("Open")
    user.wait()
    assert user.window.current.lines.original.source.data == path.read_bytes()


def test_a_kept_invoice_is_mended_in_place_and_that_is_undone(user, saved):
    page = drop(user, saved(nida(readings=(1000, 1270))))
    page.lines.tabs.setCurrentIndex(1)
    user.type_into(page.lines.form.meters, 0, 2, "1300")
    user.click("Save")
    assert user.window.home.current.point.readings[-1].m3 == 1300 and len(user.window.home.current.kept) == 1
    user.click("Undo")
    assert user.window.home.current.point.readings[-1].m3 == 1270


def test_a_slip_in_the_years_number_marks_the_date(user):
    user.fill({"Opening date": "1.02.2027", "Closing date": "20.01.2026", "Closing reading, m³": "1"})
    assert user.field("Closing date").wrong and user.window.bill.bill is None
    assert not user.field("Opening reading, m³").wrong


def test_a_letter_on_a_line_in_doubt_waits_for_the_users_word(user, tmp_path):
    # The gas is 100 zł too dear, and the totals include that.
    text = real.SETTLEMENT.replace("2 208,85", "2 308,85").replace(
        "2 828,69 650,60 3 479,29", "2 928,69 673,60 3 602,29"
    )
    (tmp_path / "a.txt").write_text(text, "utf-8")
    drop(user, tmp_path / "a.txt")
    assert "123.00 zł" in user.sees and "Write a complaint…" not in user.sees
    user.click("The figures in doubt are as the invoice prints them")
    assert user.button("Write a complaint…").isEnabled()


def test_a_forecast_becomes_the_homes_instalment(start, tmp_path, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2025-03-05")
    user = start()
    for name, text in (("settlement.txt", real.SETTLEMENT), ("forecast.txt", real.forecast())):
        (tmp_path / name).write_text(text, "utf-8")
        drop(user, tmp_path / name)
    user.go("home")
    assert "3 479.29 zł" in user.sees and "970.79 zł" in user.sees

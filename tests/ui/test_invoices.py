"""A household with its invoices."""

import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

import gasdesk
from gasdesk.services.accounts.ledger import Ledger
from tests.invoices import papers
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


def type_into(user, grid, row, column, text):
    grid.table.setCurrentCell(row, column)
    grid.table.edit(grid.table.currentIndex())
    editor = grid.table.indexWidget(grid.table.currentIndex())
    editor.selectAll()
    user.qtbot.keyClicks(editor, text)
    user.qtbot.keyClick(editor, Qt.Key_Return)
    QApplication.processEvents()


def test_a_dropped_invoices_rates_are_kept_and_bill_the_next_period_after_a_restart(start, saved):
    user = start()
    drop(user, saved(JANUARY))
    assert "The sums are right" in user.sees and "1 164.05 zł" in user.sees and "gasdesk lacks: 4" in user.sees
    user.click("Keep the rates")
    assert "gasdesk lacks" not in user.sees
    user.window.close()

    user = start()
    assert user.total == "1 164.05 zł"
    user.go("check")
    user.click("The next bill")
    user.fill({"Closing date": "28.02.2027", "Closing reading, m³": "1400"})
    # 1145 kWh: 240.45 + 16.00 + 68.70 + 14.00 net.
    assert user.total == "about 417.15 zł" and "2027-02-01 – 2027-02-28" in user.sees

    page = user.go("tariffs")
    for key in list(page.workspace.catalog.own_files):
        page.select(key)
        assert "your invoice no. FV/7/2026" in user.sees
        user.click("Delete")
    # At December's 19.000 and 15.00, and the typical 5.680 and 15.17: 217.55 + 15.00 + 65.04 + 15.17.
    assert user.total == "about 384.69 zł"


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
    assert user.total == "około 2 246,37 zł" and "zapewne od" in user.sees and "Dane szacunkowe: cena gazu" in user.sees
    assert not user.window.bill.result.lines.shown[-1].visibleRegion().isEmpty()


def test_a_finding_its_marks_a_mended_figure_and_the_complaint(user, saved):
    page = drop(user, saved(nida(readings=(1000, 1270))))
    assert "Probably charged too much" in user.sees and "the readings give 270 m³" in user.sees
    assert [mark.colour for mark in page.lines.original.marks].count("orange") == 2
    user.click("Write a complaint…")
    user.fill({"Your name": "Zenobia <b>"})
    user.click("Show the letter")
    assert all(words in pdf_pages(user.dialog.pdf)[0] for words in ("270 m³", "Zenobia <b>", "To: Nida Media"))
    user.click("Close")
    page.lines.tabs.setCurrentIndex(1)
    type_into(user, page.lines.form.meters, 0, 2, "1300")
    assert "No mistake found" in user.sees and sum(mark.strong for mark in page.lines.original.marks) == 1
    type_into(user, page.lines.form.lines, 1, 9, "3o,00")
    assert "Row 2: Net, zł: “3o,00” is not a number" in user.sees


def test_a_paper_invoice_is_typed_line_by_line(user):
    page = user.go("check")
    user.click("Type it in from paper")
    user.fill({"Seller": "nida", "Period from": "1.3.2026", "Period to": "30.4.2026", "Total gross, zł": "848,53"})
    for row, figures in enumerate([("3394", "19,000", "644,86"), ("3", "15", "45")]):
        for column, text in zip((6, 7, 9), figures, strict=True):
            type_into(user, page.lines.form.lines, row, column, text)
    assert "Charged too much: 18.45 zł" in user.sees


def test_a_password_is_asked_for_until_it_is_right(user, saved, home):
    page = drop(user, saved(nida(), encrypt="sekret"))
    for password, words in (("zle", "needs its password"), ("sekret", "does not open")):
        assert words in user.sees
        user.type("Password", password)
        user.click("Open")
        user.wait_for(page.progress)
    assert "1 153.97 zł" in user.sees and user.dialog is None
    user.window.close()
    assert "sekret" not in (home / "settings.json").read_text("utf-8")


def test_pasted_text_and_a_document_that_is_no_invoice(user):
    page = user.go("check")
    user.copy("Faktura za gaz\nNabywca: Jan Tajny\nDo zapłaty 5,00 zł")
    user.click("Paste its text")
    user.wait_for(page.progress)
    assert "No table of charges" in user.sees
    user.click("Copy the text without personal details")
    assert QApplication.clipboard().text() == "Faktura za gaz\nNabywca: xxx xxxxx\nDo zapłaty 5,00 zł"
    user.copy(papers.as_text(nida()))
    user.click("Paste its text")
    user.wait_for(page.progress)
    assert "1 153.97 zł" in user.sees


def test_several_invoices_become_a_point_once_and_start_the_comparison(user, saved):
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
    account = gasdesk.DeliveryPoint("ul. Wymyślona 12/3, 00-950 Niegdzie").account()
    assert [(str(r["date"]), r["m3"]) for r in account["readings"]] == [
        ("2025-12-31", 1000), ("2026-02-28", 1300), ("2026-04-30", 1400), ("2026-10-31", 2000), ("2026-12-31", 2500),
    ]  # fmt: skip
    assert (
        list(page.detail.invoices.charts[0].chart.series[0][2]) == [300, 100, 500]
        and "Invoices added: 3. Already there: 0" in user.sees
    )
    before = page.workspace.database.generation()
    drop(user, *paths)
    assert "Invoices added: 0. Already there: 3" in user.sees and page.workspace.database.generation() == before
    drop(user, paths[0], invoice(("2026-05-01", "2026-06-30"), 1410, 100, 1131))
    assert "The point has 1 400 m³ on 2026-04-30, and this invoice 1 410 m³" in user.sees
    user.click("OK")
    user.click("Compare sellers")
    assert (
        user.field("Yearly use").control.text() == "1500"
        and user.field("Your present seller").summary() == "Nida Media"
    )


def test_undo_takes_back_an_edit_and_leaves_the_invoice_open(start, saved):
    user = start()
    page = drop(user, saved(nida()))
    page.lines.tabs.setCurrentIndex(1)
    type_into(user, page.lines.form.lines, 0, 7, "0,25")
    assert page.lines.checked.audit.findings
    user.window.undo_anything()
    assert not page.lines.checked.audit.findings and page.lines.original.source is not None


def test_tab_goes_through_the_cells_and_out_of_the_table(start):
    user = start()
    page = user.go("check")
    user.click("Type it in from paper")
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


def test_invoices_in_any_order_give_each_period_its_own_contract_and_each_meter_its_point(start, saved):
    user = start()
    later = nida(days=("2026-05-01", "2026-06-30"), readings=(1300, 1600), network="W-3.9_TA", number="FV/8")
    for invoice in (later, nida(), nida(meter="555", readings=(7000, 7300))):
        drop(user, saved(invoice))
        user.click("Keep in a point")
    ledger = Ledger(user.window.workspace)
    first, second = (ledger.points.get(key) for key in (1, 2))
    assert [(str(c.start), c.terms.operator_group) for c in first.terms_rows] == [
        ("None", "W-3.6"),
        ("2026-05-01", "W-3.9"),
    ]
    assert (first.meters.usage.m3, second.meters.usage.m3, first.details.seasonal_profile) == (600, 300, "heating")


def test_a_neighbours_invoice_does_not_replace_the_comparison(user, saved):
    drop(user, saved(JANUARY))
    mine = user.go("compare").seller.value()
    drop(user, saved(nida(seller="myORLEN sp. z o.o.", days=("2027-02-01", "2027-02-28"))))
    assert user.go("compare").seller.value() == mine == "nida-media"


def test_a_slip_in_the_years_number_marks_the_date(user, saved):
    drop(user, saved(JANUARY))
    user.click("The next bill")
    user.fill({"Closing date": "20.01.2026", "Closing reading, m³": "1"})
    assert user.field("Closing date").wrong and user.window.bill.bill is None
    assert not user.field("Opening reading, m³").wrong

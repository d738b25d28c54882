import json

import pytest
from pypdf import PdfReader
from PySide6.QtPrintSupport import QPrinter

import gasdesk
from gasdesk.base.validation import given
from gasdesk.services.calculation import parse_request
from tests.support import INVOICE, NIDA, pdf_pages, readings

SPRING = {
    "Opening date": "2026-03-01",
    "Opening reading, m³": "1000",
    "Closing date": "30.4.2026",
    "Closing reading, m³": "1300",
}


def test_a_new_user_types_the_real_invoice_understands_it_and_prints_it(start, tmp_path):
    user = start("pl")
    assert "To przykład" in user.sees
    user.click("Zacznij własny rachunek")
    assert user.total == "– zł"
    user.fill(
        {
            "Data od": "31.12.2024",
            "Odczyt początkowy, m³": "10 213",
            "Data do": "2025-02-25",
            "Odczyt końcowy, m³": "11018",
        }
    )
    user.click("Ogrzewanie")
    assert (
        "(szacunek)" in user.sees and "Dane szacunkowe: stawki dystrybucji, współczynnik konwersji, grupa" in user.sees
    )
    assert user.total.startswith("około") and "31.12.2024 – 25.02.2025 (57 dni)" in user.sees
    user.click("Więcej…")
    user.click("Wpisz współczynnik")
    user.type("Współczynnik, kWh/m³", "11,45")
    user.click("Wybierz grupę")
    user.choose("Grupa taryfowa", "W-3.6")
    user.click("Wybierz obszar dystrybucji")
    user.choose("Obszar dystrybucji", "Poznań")
    assert user.total == "3 479,29 zł" and "(szacunek)" not in user.sees

    assert "÷ 100" not in user.sees
    user.click("Paliwo gazowe 2 208,85 zł")
    assert "9 217 kWh × 23,965 gr/kWh ÷ 100 = 2 208,85 zł" in user.sees and "pkt 5.3" in user.sees

    user.click("Drukuj lub PDF…")
    printer = QPrinter()
    printer.setOutputFileName(str(tmp_path / "printed.pdf"))
    user.dialog.print_on(printer)
    user.wait()
    user.click("Drukuj lub PDF…")
    assert [bool(page.images) for page in PdfReader(tmp_path / "printed.pdf").pages] == [True]
    user.picks(tmp_path / "bill.pdf")
    user.click("Zapisz jako PDF…")
    assert "3 479,29 zł" in pdf_pages((tmp_path / "bill.pdf").read_bytes())[0]


def test_the_examples_hidden_terms_go_with_the_first_own_figure(user):
    user.type("Closing reading, m³", "11019")
    request = user.window.bill.form.request()
    assert "example" not in user.sees and not request.keys() & {"factor", "group"}
    assert request["distribution"] == {"operator": "psg"}


def test_a_cooker_typed_over_the_example_costs_what_it_does_on_a_blank_page(user):
    cooker = {"Opening date": "13.11.26", "Opening reading, m³": "412", "Closing date": "12.12.26"}
    user.fill(cooker | {"Closing reading, m³": "432"})
    user.click("Cooker")
    # 229 kWh in W-1.1, with the typical distribution: (45.18 + 3.35 + 16.88 + 6.57) × 1.23.
    assert user.total == "about 89 zł" and "The lines add up to 88.54 zł" in user.sees


@pytest.mark.parametrize(
    ("label", "text", "words"),
    [
        ("Closing reading, m³", "9", "is below"),
        ("Closing reading, m³", "NaN", "not a number"),
        ("Closing date", "2024-02-30", "not a date"),
    ],
)
def test_a_mistake_shows_by_its_field_and_keeps_what_was_typed(label, text, words, user):
    user.type(label, text)
    field = user.field(label)
    assert words in field.note.text() and field.control.text() == text
    assert user.dialog is None and user.total == "– zł" and not user.button("Print or PDF…").isEnabled()


def test_a_tariff_of_other_dates_offers_to_move_them(user):
    user.choose("Seller and tariff", "Nida Media")
    assert "not these dates" in user.sees and user.total == "– zł"
    user.click("Move the dates")
    assert "(57 days)" in user.sees and "Nida Media, Tariff no. 2" in user.sees and user.total != "– zł"


def test_a_tariff_of_other_dates_can_be_pinned(user):
    user.choose("Seller and tariff", "Nida Media")
    user.click("Pin it as a what-if")
    # 1751.23 + 30.00 + 7.06 + 498.32 + 101.66
    assert user.total == "2 937.57 zł" and "A what-if" in user.sees


def test_unknown_distribution_rates_are_asked_for_and_remembered(start):
    request = NIDA | {"annual_m3": 200, "distribution": {"operator": "psg", "area": "WA"}}
    user = start(request=request)
    # At the typical rates: (674.86 + 3394 × 0.0737 + 2 × 6.57) × 1.23.
    assert (
        user.total == "about 1 154 zł"
        and "add up to 1 153.91 zł" in user.sees
        and "Estimated: distribution rates." in user.sees
    )
    user.click("More…")
    user.fill({"Variable rate, net": "6", "Fixed rate, net zł": "5"})
    user.click("Use and remember")
    assert "Check the unit" in user.sees
    user.type("Variable rate, net", "0,06")
    user.click("Use and remember")
    # (674.86 + 203.64 + 10) × 1.23
    assert user.total == start(request=request).total == "1 092.86 zł"


def test_missing_calorific_values_lead_to_their_page_and_back(start):
    user = start(request=NIDA | {"factor": None, "calorific_area": "303"})
    user.click("Add the values…")
    assert "needs area 303 for 2026-02, 2026-03" in user.sees
    user.type("Calorific value", "11,3")
    user.click("Save")
    user.choose("Unit", "MJ")
    user.type("Calorific value", "40,766")
    user.click("Save")
    user.click("Go to the bill")
    assert user.total == "830.08 zł" and "2026-02: 11.300; 2026-03: 11.324" in user.sees


FULL = INVOICE | {
    "readings": [
        *readings(("2024-12-31", 1), ("2025-01-20", 50), meter="A"),
        *readings(("2025-01-20", 0), ("2025-02-25", 9), meter="B", source="customer"),
    ],
    "group_changes": [{"from": "2025-02-01", "group": "W-3.9"}],
    "distribution": {"operator": "psg", "area": "PO", "variable": "5", "fixed": "40"},
    "own_rates": {"price": "20.5"},
    "rebates": [{"kind": "late_answer", "filed": "2025-01-02", "answered": "2025-02-02"}],
    "fees": [{"kind": "resumption", "net": "10"}],
    "invoice": {"gross": "100", "lines": [{"kind": "fuel", "net": "1"}]},
    "paid": "12.50",
    "excise": True,
    "dial_digits": 5,
    "customer": "<b>&",
    "seasonal_profile": "heating",
}


@pytest.mark.parametrize("lang", ["pl", "en"])
def test_a_calculation_opens_and_saves_without_loss(lang, start, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(FULL))
    user = start(lang)
    user.drop(tmp_path / "in.json")
    user.picks(tmp_path / "out.json")
    user.window.bill.save()
    saved = json.loads((tmp_path / "out.json").read_text("utf-8"))
    assert gasdesk.bill(saved) == gasdesk.bill(FULL)
    assert given(parse_request(saved).but(readings=())) == given(parse_request(FULL).but(readings=()))


def test_a_broken_file_is_refused_and_the_calculation_stays(user, tmp_path):
    (tmp_path / "bad.json").write_text("{")
    user.picks(tmp_path / "bad.json")
    user.click("Open…")
    assert "not valid JSON" in user.sees and user.total == "3 479.29 zł"


def test_an_unknown_key_is_named_and_can_be_left_out(start):
    user = start(request=NIDA | {"exise": True})
    assert "Did you mean “excise”" in user.sees
    user.click("Leave it out")
    assert user.total == "830.08 zł"


def test_the_last_calculation_comes_back_even_half_typed(start):
    first = start()
    first.click("New")
    first.type("Closing reading, m³", "12x")
    first.window.close()
    again = start()
    assert [again.field(label).control.text() for label in ("Opening reading, m³", "Closing reading, m³")] == [
        "",
        "12x",
    ]


def test_a_pdf_that_cannot_be_written_keeps_the_preview_open(user, tmp_path):
    user.click("Print or PDF…")
    user.picks(tmp_path / "none" / "b.pdf")
    user.click("Save as PDF…")
    assert "does not exist" in user.sees
    user.click("OK")
    assert user.button("Save as PDF…")

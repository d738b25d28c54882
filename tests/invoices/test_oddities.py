"""Invoices with something unusual on them. The usual one is `papers.nida`: 938.19 net, and 1153.97 gross."""

import re
from decimal import Decimal
from io import BytesIO

import pytest
from reportlab.pdfgen.canvas import Canvas

import gasdesk
from gasdesk.report.fonts import REGULAR
from gasdesk.report.pdf_canvas import register_fonts
from tests.invoices import papers
from tests.invoices.papers import line, nida
from tests.invoices.test_findings import RIGHT, check, found

TEXT = papers.as_text(nida()).partition("\nOdsetki")[0]
TOTAL = "Razem 938,19 215,78 1 153,97"
READINGS = "Odczyt poprzedni: 1000\nOdczyt bieżący: 1300"


def read(old, new, **options):
    assert old in TEXT
    return gasdesk.read_invoice(text=TEXT.replace(old, new), **options)


@pytest.mark.parametrize(
    ("old", "new", "gross"),
    [
        (TOTAL, "Abonament Pakiet Dom 2 mc 5,00 23 10,00\nRazem 948,19 218,08 1 166,27", "1166.27"),
        (TOTAL, "Przegląd instalacji gazu ziemnego 1 szt 10,00 10,00\nRazem 948,19 218,08 1 166,27", "1166.27"),
        (TOTAL, "Wezwanie do zapłaty 1 szt 10,00 23 10,00\nRazem 948,19 218,08 1 166,27", "1166.27"),
        (TOTAL, "Rabat 1 szt 10,00- 23 10,00-\nRazem 928,19 213,48 1 141,67", "1141.67"),
        (TOTAL, "Rabat - 10,00\nRazem 928,19 213,48 1 141,67", "1141.67"),
        ("2 mc 55,20", "61 dni 1,80984", RIGHT),
        ("3 394 kWh 0,19000", "11,312 kWh 3 394 0,19000", RIGHT),
        (TOTAL, f"{TOTAL}\nSuma faktur prognozowych 1 500,00 345,00 1 845,00", RIGHT),
        (TOTAL, f"{TOTAL}\nW analogicznym okresie\nPaliwo gazowe 4000 kWh 0,20000 800,00", RIGHT),
        ("Okres rozl", "Następny okres rozliczeniowy: 01.05.2026 - 30.06.2026\nOkres rozl", RIGHT),
        (READINGS, "Odczyt poprzedni: 1000\nOdczyt bieżący: 1100\nOdczyt poprzedni: 0\nOdczyt bieżący: 200", RIGHT),
    ],
    ids=range(11),
)
def test_a_right_one_has_no_finding(old, new, gross):
    result = read(old, new)
    assert (result["findings"], result["doubts"], str(result["from"])) == ([], [], "2026-03-01")
    assert result["gross"] == gasdesk.bill(result["request"])["gross"] == Decimal(gross)


@pytest.mark.parametrize(
    "table",
    [
        "Wskazanie poprzednie, bieżące, zużycie\n1000 1270 300 11,312 3394",
        "Data odczytu Wskazanie\n28.02.2026 1000\n30.04.2026 1270",
    ],
)
def test_readings_in_a_table_that_do_not_give_the_volume(table):
    # 3054 kWh: 580.26 + 137.61 for 644.86 + 152.93 net.
    assert [(f["code"], str(f["amount"])) for f in read(READINGS, table)["findings"]] == [("volume", "98.30")]


def test_the_same_gas_billed_twice_is_not_a_second_meter():
    text = papers.as_text(nida(extra=line("fuel", 3394, "0.19000", m3=300))).replace("300 m³", "1000 R 1300 R 300 m³")
    (finding,) = gasdesk.read_invoice(text=text.replace(READINGS, ""))["findings"]
    assert (finding["code"], finding["amount"]) == ("volume", Decimal("793.18"))  # 644.86 net


def test_one_rate_of_vat_across_its_change():
    # 31 days at 0% and 31 at 23% halve the VAT on 1000 zł.
    lines = [line("fuel", 5000, "0.20000", m3=442)]
    invoice = papers.paper(lines, seller="Dolina S.A.", days=("2022-12-01", "2023-01-31"), readings=(0, 442))
    assert found(invoice) == [("vat", "115.00", "likely")]


def test_an_old_price_with_excise_is_two_findings():
    lines = [line("fuel", 8292, "0.20816", m3=733), line("subscription", 2, "6.40")]
    invoice = papers.paper(
        lines, seller="myORLEN sp. z o.o.", group="W-3.6", days=("2026-01-20", "2026-03-19"), readings=(0, 733)
    )
    assert found(invoice) == [("excise", "39.78", "likely"), ("rate", "27.71", "likely")]  # 1726.06 for 1693.72


@pytest.mark.parametrize(
    ("invoice", "field"),
    [(nida(readings=(9500, 950)), "meters[0].last_m3"), (nida(fuel=line("fuel", 3394, "0.19000", m3=330)), "factor")],
)
def test_a_misprint_that_costs_nothing_is_doubted(invoice, field):
    result = check(invoice)
    assert field in [doubt["field"] for doubt in result["doubts"]] and not any(f["amount"] for f in result["findings"])


def test_nothing_is_kept_and_no_letter_written_where_the_lines_miss_the_total(run, tmp_path):
    text = papers.as_text(
        nida(network="W-1.1_TA", net=Decimal("1000.00"), vat=Decimal("230.00"), gross=Decimal("1230.00"))
    )
    done = run("invoice", "-", "--learn", "--json", "--letter", tmp_path / "letter.pdf", stdin=text)
    assert done.json["learned"] == 0 and not (tmp_path / "letter.pdf").exists()


def test_a_trade_fee_joins_a_known_tariff_only_as_the_contracts():
    invoice = nida(extra=line("trade_fee", 2, "9.90"))
    assert [check(invoice, learn=True, contract=contract)["learned"] for contract in (False, True)] == [0, 1]


def test_prices_by_the_m3_are_refused():
    with pytest.raises(gasdesk.Refused, match="by the m³"):
        read("3 394 kWh 0,19000", "2,14953")


def test_a_font_that_states_no_height(tmp_path):
    register_fonts()
    canvas = Canvas(target := BytesIO())
    canvas.setFont(REGULAR, 8)
    for index, text in enumerate(TEXT.splitlines()):
        canvas.drawString(20, 800 - 11 * index, text)
    canvas.save()
    flat = re.sub(rb"(/Ascent|/Descent) [-\d.]+", lambda m: (m[1] + b" 0").ljust(len(m[0])), target.getvalue())
    (tmp_path / "a.pdf").write_bytes(flat)
    assert flat != target.getvalue() and gasdesk.read_invoice(tmp_path / "a.pdf") == gasdesk.read_invoice(text=TEXT)


def test_personal_figures_do_not_pass_for_an_invoices(run):
    extra = "ur. 12.03.1961, tel. 601.234.567, GPS 52.40637\nDługa 15 m 3, 61-001 Poznań\nGazomierz 654321 300 m3\n"
    text = run("invoice", "-", "--anonymous", "--json", stdin=extra + TEXT.replace("gazowe", "gazowe Nowak")).json
    assert not [word for word in ("1961", "234", "40637", "61-001", "654321", "Nowak") if word in text["text"]]

"""Whatever the layout, the figures read are the figures printed."""

import os
import random
from decimal import Decimal
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader, PdfWriter, Transformation
from pypdf.generic import RectangleObject
from reportlab.pdfgen.canvas import Canvas

import gasdesk
from gasdesk.readers.invoice.reader import read_invoice, source_of_file
from tests.invoices import papers
from tests.support import DATA, ROOT, refused

LAYOUTS = int(os.environ.get("GASDESK_EXAMPLES", "40"))
NIDA_TEXT = papers.as_text(papers.nida())


def read(tmp_path, data, **options):
    (tmp_path / "invoice.pdf").write_bytes(data)
    return gasdesk.read_invoice(tmp_path / "invoice.pdf", **options)


def turned(data, degrees, *, upright):
    """The content is turned on its page. With `upright`, the page's own rotation turns it back."""
    writer = PdfWriter(clone_from=PdfReader(BytesIO(data)))
    for page in writer.pages:
        turn = Transformation().rotate(degrees)
        corners = [turn.apply_on(corner) for corner in ((0, 0), page.mediabox.upper_right)]
        page.add_transformation(turn)
        page.mediabox = RectangleObject([*map(min, *corners), *map(max, *corners)])
        page.rotate(degrees * upright)
    writer.write(target := BytesIO())
    return target.getvalue()


def assert_read_whole(result, invoice):
    printed = [(each.kind, each.quantity, each.net, *map(str, each.days or invoice.days)) for each in invoice.lines]
    assert [(x["kind"], x["quantity"], x["net"], str(x["from"]), str(x["to"])) for x in result["lines"]] == printed
    assert (result["net"], result["vat"], result["gross"]) == (invoice.net, invoice.vat, invoice.gross)
    assert [(meter["first_m3"], meter["last_m3"]) for meter in result["meters"]] == [invoice.readings]
    assert (result["seller"], result["number"], result["factor"]) == (invoice.seller, invoice.number, invoice.factor)
    assert result["findings"] == result["doubts"] == [] and result["due"] == invoice.gross + Decimal("1.17")


@pytest.mark.parametrize("seed", range(LAYOUTS))
def test_any_layout_is_read_and_billed_again(seed, tmp_path):
    dice = random.Random(seed)
    invoice = papers.random_paper(dice)
    data = turned(papers.as_pdf(invoice, dice), dice.choice((0, 0, 90, 180, 270)), upright=dice.random() < 0.5)
    before = read(tmp_path, data)
    assert_read_whole(before, invoice)
    assert gasdesk.bill(before["request"])["gross"] == invoice.gross
    after = read(tmp_path, data, learn=True)
    assert after["learned"] and gasdesk.bill(after["request"])["gross"] == invoice.gross
    assert sum(abs(x["net"]) for x in after["request"].get("other_lines", []) if "rounding" in x["name"]) < Decimal(
        "0.6"
    )


@pytest.mark.parametrize("way", ["plain", "layout"])
@pytest.mark.parametrize("seed", range(LAYOUTS // 4))
def test_text_copied_from_a_pdf_is_read_or_doubted(seed, way):
    dice = random.Random(seed)
    invoice = papers.random_paper(dice)
    pages = PdfReader(BytesIO(papers.as_pdf(invoice, dice))).pages
    result = gasdesk.read_invoice(text="\n".join(page.extract_text(extraction_mode=way) for page in pages))
    assert [(x["kind"], x["net"]) for x in result["lines"]] == [(each.kind, each.net) for each in invoice.lines]
    assert result["gross"] == invoice.gross and result["findings"] == []


# Each figure stands in the .html file of the same name.
PRODUCED = {
    "table": ("W-2.1", "WR", 120, 1361, ["268.51", "21.96", "60.40", "77.30", "-10.00"], "514.35"),
    "columns": ("W-3.6", None, 1250, 14250, ["3276.08", "24.38", "1032.56", "96.00"], "5447.69"),
}


@pytest.mark.parametrize("producer", ["chromium", "libreoffice"])
@pytest.mark.parametrize("name", PRODUCED)
def test_other_programs_pdfs(name, producer):
    result = gasdesk.read_invoice(DATA / "invoices" / f"{name}-{producer}.pdf", learn=True)
    nets = [str(line["net"]) for line in result["lines"]]
    assert (result["group"], result["area"], result["m3"], result["kwh"], nets, str(result["gross"])) == PRODUCED[name]
    assert result["findings"] == result["doubts"] == [] and len(result["meters"]) == 1 and result["number"]
    assert gasdesk.bill(result["request"])["gross"] == result["gross"]


@pytest.mark.parametrize(("degrees", "upright"), [(0, False), (90, True), (90, False), (180, False), (270, True)])
def test_a_figure_is_marked_where_it_is_drawn(degrees, upright, tmp_path):
    (tmp_path / "a.pdf").write_bytes(turned(papers.as_pdf(papers.nida(), random.Random(1)), degrees, upright=upright))
    source = source_of_file(tmp_path / "a.pdf")
    for field, boxes in read_invoice(source).places.items():
        for page, left, top, right, bottom in boxes:
            picture = source.pdf.picture(page, 2, source.pages[page].turn)
            rows = range(int(top * 2), int(bottom * 2))
            darkest = min(
                min(picture.rgb[y * picture.stride + int(left * 2) * 3 : y * picture.stride + int(right * 2) * 3])
                for y in rows
            )
            assert darkest < 140, field


def test_the_real_invoice():
    result = gasdesk.read_invoice(ROOT / "resources" / "examples" / "invoice.txt")
    assert (result["m3"], result["kwh"], str(result["gross"]), result["findings"]) == (805, 9217, "3479.29", [])
    assert "dated_rates" not in result["request"] and gasdesk.bill(result["request"])["gross"] == result["gross"]


def test_readings_in_the_rows_with_dates_run_together_and_a_replaced_meter():
    text = """myORLEN sp. z o.o.
    Paliwo gazowe1 G1 W-3.6 02.03.202620.03.2026 9 950 R 10 050 R 100 m³ 11,312 1131 kWh 0,19729 23 223,13
    Paliwo gazowe G2 W-3.6 21.03.202629.04.2026 0 R 200 O 200 m³ 11,312 2263 kWh 0,19729 23 446,47
    Opłata abonamentowa W-3.6 01.04.202630.04.2026 1,0000 szt 6,40000 23 6,40
    Sprzedaż ogółem 676,00 155,48 831,48"""
    result = gasdesk.read_invoice(text=text)
    assert [(m["first_m3"], m["last_m3"]) for m in result["meters"]] == [(9950, 10050), (0, 200)]
    assert (str(result["from"]), str(result["to"]), result["findings"]) == ("2026-03-02", "2026-04-29", [])
    assert str(gasdesk.bill(result["request"])["gross"]) == "831.48"


def test_a_copy_and_a_forecast_after_the_invoice_add_no_lines():
    forecast = "Prognoza na następny okres\nPaliwo gazowe 9000 kWh 0,19000 23 1 710,00\nRazem 1 710,00 393,30 2 103,30"
    for text in (f"{NIDA_TEXT}\n{NIDA_TEXT}", f"{NIDA_TEXT}\n{forecast}"):
        result = gasdesk.read_invoice(text=text)
        assert len(result["lines"]) == 4 and str(result["gross"]) == "1153.97" and "left out" in result["remarks"][-1]


def test_a_lost_row_is_never_passed_in_silence():
    result = gasdesk.read_invoice(text="\n".join(row for row in NIDA_TEXT.splitlines() if "stała" not in row))
    assert [(f["code"], f["sure"]) for f in result["findings"]] == [("arithmetic", "doubtful")]
    assert result["doubts"][0]["field"] == "net"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (NIDA_TEXT.replace("Faktura VAT", "Faktura VAT korygująca"), "a correction"),
        ("Faktura\nEnergia czynna G11 400 kWh 0,50000 23 200,00\nOpłata abonamentowa 2 mc 2,00 23 4,00", "electricity"),
        ("Faktura VAT nr 5\nAbonament telefoniczny 1 szt 50,00 23 50,00", "not an invoice for gas"),
        ("Faktura za gaz\nDo zapłaty 100,00 zł", "No table of charges"),
        (NIDA_TEXT + "\nAdres punktu poboru: ul. Inna 5", "several delivery points"),
        (
            "\n".join(row for row in NIDA_TEXT.splitlines() if "Okres" not in row).replace("01.03.2026 30.04.2026", ""),
            "only in part",
        ),
        ("gaz " * 30_000, "more than 100 000 letters"),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_says_what_it_is(text, words):
    assert words in refused(gasdesk.read_invoice, text=text)["file"]


def test_files_that_cannot_be_read(tmp_path):
    def pages(count):
        canvas = Canvas(target := BytesIO())
        for _ in range(count):
            canvas.rect(50, 50, 200, 200, fill=1)
            canvas.showPage()
        canvas.save()
        return target.getvalue()

    sound = papers.as_pdf(papers.nida(), random.Random(1))
    for data, words in [
        (pages(1), "a scan"),
        (b"\xff\xd8\xff\xe0 a photo", "a scan"),
        (pages(21), "more than 20 pages"),
        (sound[:300], "damaged"),
        (b"", "damaged"),
        (sound + bytes(21 * 2**20), "20 MB"),
    ]:
        assert words in refused(read, tmp_path, data)["file"]


def test_a_password_is_asked_for_and_never_stored(tmp_path, home):
    data = papers.as_pdf(papers.random_paper(random.Random(2)), random.Random(1), encrypt="tajne123")
    assert "needs its password" in refused(read, tmp_path, data)["password"]
    assert "does not open" in refused(read, tmp_path, data, password="żle")["password"]
    assert read(tmp_path, data, password="tajne123", learn=True)["learned"]
    assert not any(b"tajne123" in path.read_bytes() for path in home.rglob("*") if path.is_file())


def test_the_text_without_personal_details_can_still_be_read(run):
    text = run("invoice", "-", "--anonymous", "--json", stdin=NIDA_TEXT).json["text"]
    assert not [
        word for word in ("Zenobia", "Przykładowa", "44051401359", "Wymyślona", "950", "777001", "FV/7") if word in text
    ]
    assert str(gasdesk.read_invoice(text=text)["gross"]) == "1153.97"


WORDS = st.sampled_from(
    [*NIDA_TEXT.split(), "0", "0,00", "-5,00", "999999999999,99", "\n", "\t", "31.12.1990", "W-5", "W-0", "szt"]
)


@given(st.lists(st.tuples(st.integers(0, 200), WORDS), max_size=5))
def test_any_garbled_invoice_is_read_or_refused(changes):
    words = NIDA_TEXT.replace("\n", " \n ").split(" ")
    for at, word in changes:
        words[at % len(words)] = word
    try:
        result = gasdesk.read_invoice(text=" ".join(words))
    except gasdesk.Refused as error:
        assert error.errors[0]["field"] == "file"
    else:
        assert sum(line["net"] for line in result["lines"]) == result["net"] or result["doubts"]

from PIL import Image

import gasdesk
from gasdesk.services.firm import set_firm
from tests.support import INVOICE, NIDA, pdf_pages, readings, refused

LETTERS = "ąćęłńóśźż ĄĆĘŁŃÓŚŹŻ"


def test_the_real_invoice_is_one_page_with_what_a_bill_must_say():
    (page,) = pdf_pages(gasdesk.bill_pdf(INVOICE | {"customer": LETTERS, "point": "Źródlana 4/2"}, lang="pl"))
    wanted = [
        *("10 213", "11 018", "805 m³", "11,450 kWh/m³", "9 217 kWh", "Zużycie rzeczywiste", "W-3.6"),
        *(
            "23,965 gr/kWh",
            "6,40 zł/mies.",
            "5,502 gr/kWh",
            "50,83 zł/mies.",
            "2 828,69 zł",
            "650,60 zł",
            "3 479,29 zł",
        ),
        *(
            "805 m³ × 1 ÷ 56 = 14 m³",
            "Taryfa PSG nr 13",
            "z drugiej ręki",
            "To nie jest faktura VAT",
            "Źródlana 4/2",
            LETTERS,
        ),
    ]
    assert [text for text in wanted if text not in page] == []


def test_a_suppliers_settled_bill_is_one_page_too(workspace, tmp_path):
    Image.new("RGBA", (900, 300), "navy").save(tmp_path / "logo.png")
    set_firm(workspace, {"name": "Gaz & <Syn>", "address": "Polna 1, Pińczów"}, tmp_path / "logo.png", keep_logo=False)
    request = INVOICE | {"customer": "A", "point": "B", "paid": 3000, "carried": 20, "previous_m3": 700}
    pdf = gasdesk.bill_pdf(request, lang="pl")
    (page,) = pdf_pages(pdf)
    assert "Gaz & <Syn>" in page and "499,29 zł" in page and b"/Image" in pdf


def test_a_file_that_is_no_picture_is_refused_as_a_logo(workspace, tmp_path):
    (tmp_path / "logo.png").write_text("no")
    assert "PNG or JPEG" in refused(set_firm, workspace, {}, tmp_path / "logo.png", keep_logo=False)["logo"]


def test_users_text_stays_text():
    name = "<b>Kłos</b> & {x} (a\\b) </para>"
    assert name in pdf_pages(gasdesk.bill_pdf(NIDA | {"customer": name}))[0]


def test_a_partial_or_estimated_bill_says_so():
    page = pdf_pages(gasdesk.bill_pdf(NIDA | {"factor": None, "estimated_factor": True}))[0]
    assert "Total for the sale alone (an estimate)" in page and "not the whole bill" in page


def test_a_long_bill_runs_onto_more_pages_and_loses_nothing():
    meters = [r for at in range(60) for r in readings(("2026-03-01", 0), ("2026-05-01", 5), meter=f"M{at}x")]
    pages = pdf_pages(gasdesk.bill_pdf(NIDA | {"readings": meters, "customer": "W" * 300}))
    assert len(pages) > 1 and all(f"M{at}x" in " ".join(pages) for at in range(60)) and "830.08 zł" in " ".join(pages)

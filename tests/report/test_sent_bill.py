"""A saved bill as its customer gets it."""

import pypdfium2
import pytest
import zxingcpp

import gasdesk
from gasdesk.catalog import drafts
from tests.accounts.helpers import NIDA, mend, point, save
from tests.support import pdf_pages

FIRM = {"name": "Gaz | Źródło i Synowie sp. z o.o.", "tax_id": "1234563218", "account": "61109010140000071219812874"}
MM = 72 / 25.4


@pytest.fixture
def house():
    gasdesk.firm(FIRM | {"days_to_pay": 21, "formulas": True})
    terms = NIDA | {"group": "WS", "own_rates": {"price": 19}}
    series = ("2025-03-01", 0), ("2025-05-01", 250), ("03-01", 1000), ("05-01", 1300), ("07-01", 1400)
    return point(
        *series, terms=terms, customer="Łucja <b>Żak", address="Polna 1, 28-400 Pińczów", billed_to="2026-03-01"
    )


def text_of(number, lang="en"):
    return " ".join(pdf_pages(gasdesk.DeliveryPoint("A", lang=lang).saved_pdf(number)))


def test_it_says_what_to_pay_where_and_by_when(house):
    save(house, "03-01", "05-01")
    gasdesk.firm({"name": "Another", "days_to_pay": 1})
    wanted = [
        *(
            "Gas bill no. R/2026/000001",
            "Date of issue 2026-12-20",
            "To pay by 2027-01-11",
            "830.08 zł",
            "NIP 1234563218",
        ),
        *("61 1090 1014 0000 0712 1981 2874", "R/2026/000001, punkt A", "250 m³ (now +20%)", "Łucja <b>Żak"),
        *("The balance of the account on 2026-12-20", "This is not a VAT invoice", FIRM["name"]),
    ]
    assert [text for text in wanted if text not in text_of(1)] == []


@pytest.mark.parametrize("own_account", ["", "04000000000000000000000000"])
def test_its_qr_code_is_the_banks(own_account, house):
    house.change(account=own_account)
    save(house, "03-01", "05-01")
    (code,) = zxingcpp.read_barcodes(pypdfium2.PdfDocument(house.saved_pdf(1))[0].render(scale=3).to_pil())
    account = own_account or FIRM["account"]
    assert code.bytes.decode() == f"1234563218|PL|{account}|083008|Gaz Źródło i Synowie|R/2026/000001, punkt A|||"
    assert code.ec_level == "L"


def test_its_address_is_in_the_envelopes_window(house):
    """A DL envelope's right-hand window shows about 110 to 200 mm across the page, and 45 to 90 mm down."""
    house.change(postal_address="Aleja Bardzo Długa i Kręta im. Wszystkich Świętych 123 m. 45 99-999 Daleko")
    save(house, "03-01", "05-01", other_lines=[{"net": 1}] * 4)
    page = pypdfium2.PdfDocument(house.saved_pdf(1))[0]
    top = page.get_height()
    shown = page.get_textpage().get_text_bounded(110 * MM, top - 90 * MM, 200 * MM, top - 45 * MM)
    assert shown.splitlines()[0] == "Łucja <b>Żak" and shown.splitlines()[-1] == "99-999 Daleko"


def test_it_speaks_for_the_seller_and_calls_nothing_overdue_too_soon(house):
    save(house, "03-01", "05-01")
    save(house, "05-01", "07-01")
    polish = text_of(2, "pl")
    assert "Stawka: umowa" in polish and "Poprzednie saldo 830,08 zł" in polish and polish.count("Do zapłaty") == 1
    assert not [word for word in ("Ciebie", "Twoj", "podan", "Zaległość", "po terminie") if word in polish]


def test_it_cites_the_tariff_that_it_is_billed_by(house, workspace):
    data = drafts.successor(workspace.catalog.tariff("nida-media-2"), workspace.catalog)
    workspace.own.save(data | {"name": "Tariff no. 3", "rates": [row for row in data["rates"] if "value" in row]})
    made = point(("2027-01-01", 0), ("2027-02-01", 100), name="B")
    (page,) = pdf_pages(made.saved_pdf(save(made, "2027-01-01", "2027-02-01")["number"]))
    assert "Rate: Nida Media, Tariff no. 3" in page and "no. 2" not in page


@pytest.mark.parametrize(("paid", "said"), [(0, "To pay by 2027-01-11"), ("830.08", "Overpayment")])
def test_a_correction_gives_its_reason_and_an_overpayment_only_if_there_is_one(paid, said, house):
    save(house, "03-01", "05-01")
    house.add_payment({"date": "2026-06-01", "amount": paid})
    mend(house, "05-01", 1200)
    page = text_of(house.correct(1)["number"])
    assert said in page and ("Overpayment" in page) == bool(paid) and "This correction −264.55 zł" in page
    assert "Reason: The reading of 2026-05-01 is 1 200 m³, not 1 300." in page


def test_an_ordinary_bill_across_a_change_of_price_fits_one_page_with_the_footer(monkeypatch):
    footer = "Średnie zużycie i sposoby oszczędzania: example.com. " * 5
    gasdesk.firm(FIRM | {"footer": footer, "phone": "00 000", "email": "biuro@example.com", "address": "Polna 2"})
    terms = {"seller": "pgnig", "group": "W-3.6", "factor": 11, "distribution": {"variable": 4, "fixed": 40}}
    house = point(("2024-10-01", 0), ("2025-02-01", 1400), terms=terms, opening_balance=100, address="Polna 1")
    house.add_reading({"date": "2024-12-01", "m3": 500, "source": "estimate"})
    house.add_payment({"date": "2025-01-10", "amount": 50})
    save(house, "2024-10-01", "2024-12-01")
    number = save(house, "2024-12-01", "2025-02-01")["number"]
    gasdesk.firm({"footer": "Another.", "formulas": True})
    (page,) = pdf_pages(house.saved_pdf(number))
    assert footer.strip() in page and "tel. 00 000, biuro@example.com" in page and "Rate:" not in page
    assert "Actual use" in page and "Estimated use" in text_of(1)


def test_its_sources_are_the_tariffs_name_and_the_vat_act(house, workspace):
    data = drafts.successor(workspace.catalog.tariff("nida-media-2"), workspace.catalog)
    rates = [row | {"source": "WS 21,40 – 5,310"} for row in data["rates"] if "value" in row]
    workspace.own.save(data | {"name": "Taryfa 3", "rates": rates})
    made = point(("2027-01-01", 0), ("2027-02-01", 100), name="B")
    (page,) = pdf_pages(made.saved_pdf(save(made, "2027-01-01", "2027-02-01")["number"]))
    assert "Rate: Nida Media, Taryfa 3" in page and "5,310" not in page and "art. 146ef" in page and "1578" not in page

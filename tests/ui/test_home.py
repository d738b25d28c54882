"""A household in the window: its two sides, its page, a paper invoice and an offer."""

import re
from decimal import Decimal
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PySide6.QtWidgets import QScrollArea

import gasdesk
from gasdesk.report.bill import about
from gasdesk.report.text import as_text
from tests.accounts.helpers import point
from tests.household.house import NAME, TODAY, house, invoice, invoices, keep
from tests.invoices.papers import half_up
from tests.support import INVOICE, plain

WINTER = {
    "Period from": "13.11.26",
    "Period to": "12.01.27",
    "Opening reading, m³": "13855",
    "Closing reading, m³": "14505",
}
OFFER = {"Price, zł/kWh": "0,245", "Monthly fee, zł": "19,99", "For how many months": "12"}


@pytest.fixture(autouse=True)
def january_2027(home, monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", TODAY)


def listed_pages(user):
    pages = user.window.side_bar.list
    return [pages.item(row).text() for row in range(pages.count())]


def type_paper(user, values, gross):
    user.go("check").type_in()
    user.fill(values | {"Total with VAT, zł": gross})
    return user.window.current.paper


# Two sides


def test_with_no_data_a_household_starts_on_the_calculator_and_the_side_is_remembered(start):
    user = start()
    assert (user.window.shown, listed_pages(user)) == (
        "bill",
        ["My home", "Invoices", "Offers", "Calculator", "Tariffs"],
    )
    user.click("Firm")
    assert not {"My home", "Invoices", "Offers"} & set(listed_pages(user))
    user.window.close()
    assert start().window.side == "firm"


@pytest.mark.parametrize(("data", "side", "page"), [(house, "home", "home"), (point, "firm", "bill")])
def test_existing_data_decides_the_first_side(data, side, page, start):
    data()
    window = start().window
    assert (window.side, window.shown) == (side, page)


def test_a_clerk_makes_a_point_a_home_and_takes_that_back(start):
    point(("03-01", 0), ("04-01", 100))
    user = start()
    user.go("points")
    user.pick("Move, end, delete…", "Make it my own home")
    assert (user.window.shown, gasdesk.balances()) == ("home", [])
    user.click("Undo")
    assert len(gasdesk.balances()) == 1 and "I have a paper invoice" in user.button("I have a paper invoice").text()


def test_several_flats_are_picked_at_the_top(start):
    house()
    keep(invoice("2026-11-13", "2027-01-12", 400, 20, meter="555"), point="Kawalerka")
    user = start()
    assert "20 m³ in 61 days" in user.sees
    user.window.side_bar.homes.choose(1)
    user.window.close()
    assert "2 459.24 zł" in start().sees


# My home


@pytest.mark.parametrize("lang", ["pl", "en"])
def test_the_whole_page_shows_without_scrolling(lang, start):
    house(2).add_reading({"date": TODAY, "m3": 14590})
    user = start(lang)
    user.window.current.next_bill.instalment.edit.setText("500")
    assert "2 459" in user.sees and user.window.current.findChild(QScrollArea).verticalScrollBar().maximum() == 0


def test_an_invoice_is_marked_as_paid_and_unmarked(start):
    home = gasdesk.DeliveryPoint(keep(invoices()[-1])["point"])
    user = start()
    assert "Not marked as paid" in user.sees
    user.click("Mark as paid")
    assert "Paid." in user.sees and home.overview()["balance"] == 0
    user.click("It is not paid")
    assert home.overview()["balance"] == Decimal("2459.24")


def test_todays_reading_is_priced_as_it_is_typed_and_its_red_digits_are_asked_about(start):
    home = house()
    user = start()
    user.type("The meter today, m³", "14590")
    # 969 kWh: (204.56 + 54.26) × 1.23. January's fees are on the invoice.
    assert "about 318 zł 85 m³" in user.sees
    user.type("The meter today, m³", "14590123")
    user.click("Save")
    user.click("Save 14\u00a0590")
    assert home.account()["readings"][-1]["m3"] == 14590 and "about 318 zł 85 m³" in user.sees
    user.click("Undo")
    assert home.account()["readings"][-1]["m3"] == 14505


def test_a_reading_that_is_only_high_may_be_confirmed_and_a_low_one_is_refused(start):
    home = house()
    user = start()
    user.type("The meter today, m³", "14400")
    user.click("Save")
    assert "stood higher on 2027-01-12" in user.sees
    user.type("The meter today, m³", "15400")
    user.click("Save")
    user.click("It is right")
    assert home.account()["readings"][-1]["m3"] == 15400


def test_the_instalment_being_paid_is_set_against_the_year_and_kept(start):
    house()
    user = start()
    user.type("You pay a month, zł", "600")
    user.window.close()
    assert "leaves about 952 zł to pay after a year. Pay about 679 zł instead" in start().sees


def test_a_home_of_readings_alone(user):
    user.go("home")
    user.click("I have only readings…")
    user.click("Save")
    assert "It needs an invoice, or two readings" in user.sees
    user.click("Readings…")
    for day, m3 in (("12.11.26", "13855"), ("12.01.27", "14505")):
        user.click("Add a reading…")
        user.fill({"Date": day, "Reading, m³": m3})
        user.click("Save")
    user.click("Close")
    assert "for some 2 270 m³" in user.sees


def test_a_kept_invoices_days_give_its_total_in_the_calculator(start):
    house()
    user = start()
    user.go("bill")
    user.fill({"Opening date": "13.11.26", "Closing date": "12.01.27"})
    user.fill({"Opening reading, m³": "13855", "Closing reading, m³": "14505"})
    assert user.total == "2 459.24 zł" and "Estimated" not in user.sees


# A paper invoice


def test_the_first_run_asks_for_the_users_own_figures(user):
    user.go("check")
    user.click("Type from paper")
    assert "Copy two dates" in user.sees and list(user.window.current.paper.form.values()) == ["seller"]


@pytest.mark.parametrize(("gross", "words"), [("2474,17", "looks right"), ("4474,17", "looks too high")])
def test_five_values_get_a_verdict_and_an_estimate_offers_no_letter(gross, words, user):
    paper = type_paper(user, WINTER, gross)
    assert words in user.sees and paper.complain_button.isHidden()


def test_the_form_starts_from_the_calculator_and_names_a_cause(start):
    user = start(request=INVOICE)
    paper = type_paper(user, {}, "3479,29")
    assert "The invoice agrees" in user.sees and paper.form["group"].value() == "W-3.6 PO"
    user.type("Total with VAT, zł", "3523,51")
    assert "The price includes excise" in user.sees and not paper.complain_button.isHidden()


def test_changing_the_lines_that_differ_proves_the_invoice_and_teaches_its_rates(user):
    paper = type_paper(user, WINTER, "2459,24")
    user.click("More, to check it to the grosz")
    user.fill({"Tariff group": "W-3.6 PO", "Factor, kWh/m³": "11,4"})
    quantity, price, net = 3, 4, 5
    for row, column, text in [
        *((0, quantity, "5951"), (1, quantity, "1459"), (1, price, "21,110"), (3, net, "6,80")),
        *((4, net, "320,64"), (5, quantity, "1459"), (5, price, "0,056"), (7, price, "52")),
    ]:
        user.type_into(paper.grid, row, column, text)
    assert "No mistake found" in user.sees
    user.click("Save")
    assert "Gas is 7% dearer since 2027-01-01" in user.sees


def test_two_flats_paper_invoices_are_both_kept(user):
    type_paper(user, WINTER, "2474,17")
    user.click("Save")
    type_paper(user, WINTER | {"Opening reading, m³": "400", "Closing reading, m³": "420"}, "97,07")
    user.click("Save")
    assert "fit none of your homes" in user.sees and user.field("Which home").value() == "new"
    user.choose("Which home", "My home")
    user.click("Save")
    assert "has another invoice" in user.sees
    user.choose("Which home", "a new home")
    user.click("Save")
    assert [home.invoices[0].m3 for home in user.window.home.load_all()] == [20, 650]
    user.click("Undo")
    assert [home.invoices[0].m3 for home in user.window.home.load_all()] == [650]


def test_a_paper_invoice_cannot_end_in_the_future(user):
    form = type_paper(user, WINTER | {"Period to": "12.03.27"}, "2474,17")
    assert "still to come" in user.sees and not form.save_button.isEnabled()


def test_an_old_invoice_dates_no_change_of_price_and_asks_for_newer_ones(start):
    keep(invoices(2)[0])
    user = start()
    assert "invoices since 2025-03-13 are missing" in user.sees and "cheaper since" not in user.sees
    assert "any day now" in user.sees


def test_the_offer_and_the_price_to_beat_both_wait_for_the_exit_fee_to_lapse(start):
    house()
    user = start()
    user.go("compare")
    user.fill({"Price, zł/kWh": "0,255", "Monthly fee, zł": "0", "For how many months": "12"})
    user.fill({"Fee for leaving yours, zł": "300", "No fee from": "1.03.2027"})
    printed = plain(as_text(user.window.current.document()))
    # 5857.65 ÷ 22,173 kWh, and the same less the 300 zł.
    assert "Wait until 2027-03-01" in printed and "The offer, if you wait until 2027-03-01" in printed
    assert "below 0.2641 zł/kWh gross if you wait" in printed and "below 0.2506 if you leave today" in printed


def test_the_list_of_invoices_has_a_total_and_splits_one(start):
    house()
    user = start()
    user.go("check")
    assert "In all: 1 945 m³" in user.sees
    user.click("Split between two…")
    user.fill({"The second person's first day": "15.12.26", "The meter that morning, m³": "14200"})
    user.click("Show the shares")
    assert user.dialog.pdf.startswith(b"%PDF")


# Offers


def test_an_offer_is_saved_changed_and_deleted_in_its_own_figures(start):
    house()
    user = start()
    user.go("compare")
    user.fill(OFFER | {"Name of the offer": "<b>Ulotka"})
    assert "over 12 months you save about 185 zł" in user.sees and "art. 4j" in user.sees
    user.click("Save")
    user.window.close()

    user = start()
    user.go("compare")
    user.choose("Saved offers", "a new offer")
    user.choose("Saved offers", "<b>Ulotka")
    assert user.field("Price, zł/kWh").value() == "0.245"
    user.type("Fee for leaving it, zł", "400")
    assert "you save about 185 zł" in user.sees
    user.click("Save")
    assert user.field("Saved offers").combo.count() == 2
    user.click("Delete")
    assert user.field("Price, zł/kWh").value() is None
    user.click("Undo")
    assert user.field("Fee for leaving it, zł").value() == "400.00"


# One figure for one question

FOLDERS = count()


def rounded(amount):
    return plain(f"about {half_up(amount, '1'):,} zł".replace(",", " "))


@settings(max_examples=12)
@given(
    first=st.integers(0, 11),
    how_many=st.integers(1, 12),
    used_since=st.none() | st.integers(0, 120),
    today=st.sampled_from([TODAY, "2027-03-20", "2027-09-05"]),
)
def test_every_page_printout_and_command_gives_one_figure(
    start, monkeypatch, tmp_path, first, how_many, used_since, today
):
    folder = tmp_path / str(next(FOLDERS))
    monkeypatch.setenv("GASDESK_HOME", str(folder))
    monkeypatch.setenv("GASDESK_TODAY", today)
    papers = invoices(2)[first : first + how_many]
    for paper in papers:
        keep(paper)
    home = gasdesk.DeliveryPoint(NAME)
    if used_since is not None:
        home.add_reading({"date": today, "m3": papers[-1].readings[1] + used_since})

    overview, outlook, compared = home.overview(), home.outlook(), gasdesk.compare({}, point=NAME)
    year, offer = overview["year"], home.offer({"price": "0.245", "fee": "19.99", "months": 12})
    present = next(each for each in compared["offers"] if each["seller"] == "pgnig")
    assert (outlook["year"], outlook["next_bill"]) == (year, overview["next_bill"])
    assert (compared["m3"], compared["kwh"], offer["kwh"]) == (year["m3"], year["kwh"], year["kwh"])
    assert (present["gross"], present["per_month"]) == (year["gross"], overview["instalment"])
    assert home.ask("instalments", {"from": year["from"], "estimated_rates": True})["m3"] == year["m3"]

    user = start(home=folder)
    for shown in (user.sees, plain(as_text(user.window.current.document()))):
        for amount in (year["gross"], overview["instalment"], overview["next_bill"]["gross"]):
            assert rounded(amount) in shown
    page = user.go("compare")
    user.fill(OFFER)
    for shown in (user.sees, plain(as_text(page.document()))):
        assert rounded(year["gross"]) in shown and rounded(overview["instalment"]) in shown
        assert re.search(r"(cheaper|dearer) by\W+" + plain(about(abs(offer["saving"]))), shown)
    user.window.close()


def test_a_corrections_five_values_replace_the_invoice(start):
    keep(invoices()[-1])
    user = start()
    user.go("check")
    user.click("Type from paper")
    user.fill(WINTER | {"Closing reading, m³": "14455", "Total with VAT, zł": "2280,90"})
    user.click("Save")
    assert "another total: 2 459.24 zł" in user.sees
    user.click("Replace it")
    assert [(each.m3, str(each.audit.gross)) for each in user.window.home.load_all()[0].invoices] == [(600, "2280.90")]

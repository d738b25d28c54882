"""A household's questions: its year, an offer, an invoice's total, and two tenants' shares."""

from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from gasdesk.comparison import curves
from gasdesk.services.comparing import compare_sellers
from gasdesk.services.household.questions import home_named
from tests.accounts.scenes import csv_rows
from tests.comparison.offers import promo
from tests.household.house import NAME, house, invoice, invoices, keep
from tests.invoices import papers
from tests.support import NIDA, pdf_pages, plain, readings, refused

OFFER = {"price": "0.245", "fee": "19.99", "months": 12}


def test_the_overview_of_six_invoices():
    found = house().overview()
    assert [each["m3"] for each in found["invoices"]] == [600, 290, 90, 80, 235, 650]
    # 22,173 kWh at the last invoice's rates: (4680.72 + 81.60 + 1241.69 + 624.00) × 1.23.
    assert (found["year"]["m3"], found["year"]["gross"], found["instalment"]) == (
        1945,
        Decimal("8152.45"),
        Decimal("679.37"),
    )
    # 6840 kWh, at its factor of 11.4: (1443.92 + 13.60 + 383.04 + 104.00) × 1.23.
    assert [found["next_bill"][key] for key in ("to", "m3", "gross")] == [date(2027, 3, 12), 600, Decimal("2391.81")]
    assert found["change"] == "Gas is 7% dearer since 2027-01-01."
    assert not any("end on" in text for text in found["warnings"])


def test_what_changed_is_one_sentence():
    last, year_before = invoices(2)[-1], invoices(2)[-7]
    more = round(last.gross - year_before.gross)
    assert plain(house(2).overview()["change"]) == (
        f"The last invoice is {more} zł more than a year ago, because you used 16% more. "
        "Gas is 7% dearer since 2027-01-01."
    )


def test_the_next_bills_range_holds_the_figure_after_one_more_reading():
    home = house()
    before = home.overview()["next_bill"]
    home.add_reading({"date": "2027-01-20", "m3": 14650})
    after = home.overview()["next_bill"]
    assert before["low"] < before["gross"] < after["gross"] < before["high"]
    assert after["high"] - after["low"] < before["high"] - before["low"] + after["gross"] - before["gross"]


def test_two_winter_readings_do_not_double_the_year():
    point = gasdesk.DeliveryPoint("A").create({"seller": "pgnig", "estimated_factor": True})
    for reading in readings(("2026-11-12", 13855), ("2027-01-12", 14505)):
        point.add_reading(reading)
    # They cover 12 × 19/30 + 15 + 17 × 11/31 = 28.63% of a heated year.
    year = point.overview()["year"]
    assert year["m3"] == point.outlook()["year"]["m3"] == 2270 and year["low"] < year["gross"] < year["high"]
    assert point.ask("instalments", {"from": "2027-01-12"})["m3"] == 2270


def test_under_a_year_of_readings_a_declared_use_counts_too():
    point = gasdesk.DeliveryPoint("A").create({"seller": "pgnig", "factor": 11, "annual_m3": 2000})
    for reading in readings(("2026-07-01", 0), ("2026-09-01", 40)):
        point.add_reading(reading)
    # July and August are 4% of a heated year. They give 1000 m³, and count for the square root of that share.
    assert point.ask("instalments", {"from": "2026-09-01"})["m3"] == 1800


def test_readings_that_are_even_outweigh_the_group():
    point = gasdesk.DeliveryPoint("A").create({"seller": "pgnig", "factor": 11, "group": "W-3.6"})
    for reading in readings(("2026-07-01", 0), ("2026-10-01", 920), ("2027-01-01", 1840)):
        point.add_reading(reading)
    assert point.overview()["year"]["m3"] == 3650


def test_the_months_add_up_to_the_invoices_and_a_part_month_is_marked(run, tmp_path):
    house()
    run("overview", NAME, "--out", tmp_path / "year.csv", "--pdf", tmp_path / "year.pdf")
    months = csv_rows(tmp_path / "year.csv")
    assert sum(Decimal(month["Gross, zł"]) for month in months) == sum(paper.gross for paper in invoices())
    assert [(month["Month"], month["Days"]) for month in months if month["Notices"]] == [
        ("2026-01", "19"),
        ("2027-01", "12"),
    ]
    (sheet,) = pdf_pages((tmp_path / "year.pdf").read_bytes())
    assert "about 679 zł a month" in sheet and "Only some of its days are known" in sheet


def test_an_offer_is_weighed_on_the_invoices_own_rates():
    found = house().offer(OFFER)
    # (4680.72 + 81.60) × 1.23, against 22,173 × 0.245 + 12 × 19.99.
    assert [str(found[key]) for key in ("kwh", "stay", "take", "saving")] == ["22173", "5857.65", "5672.27", "185.38"]
    assert "falls by more than 3.2%" in found["text"]  # 185.38 of 4680.72 × 1.23.


def test_each_exit_fee_is_its_own():
    home = house()
    of_the_offer, of_the_contract = home.offer(OFFER | {"offer_exit_fee": 300}), home.offer(OFFER | {"exit_fee": 300})
    assert (str(of_the_offer["saving"]), str(of_the_contract["saving"])) == ("185.38", "-114.62")
    assert "Leaving this offer early would cost 300.00" in of_the_offer["text"]


def test_an_offers_whole_term_is_weighed():
    found = house().offer(OFFER | {"months": 36})
    assert (found["kwh"], found["take"]) == (3 * 22173, Decimal("17016.80"))  # 16,297.16 + 719.64


def test_an_offer_may_be_worth_waiting_for():
    found = house().offer(OFFER | {"exit_fee": 1000, "free_from": "2027-01-27"})
    assert found["switch_on"] == date(2027, 1, 27) and found["saving"] < 0 < found["saving_then"] < Decimal("185.38")


def test_a_price_in_grosze_is_a_slip():
    assert "Did you mean 0.245" in refused(house().offer, OFFER | {"price": "24.5"})["price"]


def test_a_rival_is_best_taken_once_the_exit_fee_has_lapsed():
    present = {"seller": "pgnig", "own_rates": {"price": 25, "subscription": 15}, "annual_m3": 2000, "factor": 10}
    leaving = {"on": "2026-03-05", "exit_fee": 1000, "contract_until": "2026-03-19"}
    nida = next(offer for offer in gasdesk.compare(present | leaving)["offers"] if offer["seller"] == "nida-media")
    # 20,000 kWh × 0.06 × 1.23 is 1476.00 a year. Fourteen days are 77 m³, which would have saved 56.83.
    assert [str(nida[key]) for key in ("saving", "switch_on", "saving_then")] == ["476.00", "2026-03-19", "1419.17"]


def test_what_is_typed_replaces_the_homes_own(workspace):
    house()
    promo(workspace)
    cooker = gasdesk.compare({"annual_m3": 100}, point=NAME)
    assert (cooker["m3"], {offer["group"] for offer in cooker["offers"]} >= {"W-1.1"}) == (100, True)


def test_new_rates_of_one_group_do_not_make_its_neighbour_look_cheaper(workspace):
    house()
    comparison = compare_sellers(workspace, {}, home_named(workspace, NAME))
    costs = dict(curves.billing_choices(comparison.current, comparison.year)[0])
    # W-3.9's 8.02 and 50.58 a month rise as W-3.6's did, to 8.52 and 52.84 for 6.80 and 52.00: 12 × 2.56 × 1.23.
    assert (costs["W-3.6"], costs["W-3.9"] - costs["W-3.6"]) == (Decimal("8152.45"), Decimal("37.79"))
    assert present(gasdesk.compare({"group": "W-3.9"}, point=NAME))["gross"] == costs["W-3.9"]


def present(comparison):
    return next(offer for offer in comparison["offers"] if offer["seller"] == "pgnig")


@pytest.mark.parametrize("change", [{"seller": "pgnig"}, {"factor": "11.4"}])
def test_the_ranking_follows_a_contract_that_changes_within_the_year(change):
    home, network = house(), {"operator": "psg", "area": "PO"}
    terms = {"own_rates": {"price": 30, "subscription": 10}, "group": "W-3.6", "distribution": network}
    home.change_contract({"from": "2027-03-01", "factor": "11.4"} | terms | change)
    year = home.overview()["year"]["gross"]
    assert year > 10_000 and abs(present(gasdesk.compare({}, point=NAME))["gross"] - year) < 13  # One subscription.


def test_a_market_offers_price_is_an_estimate_after_its_invoice():
    keep(invoice("2026-03-13", "2026-05-12", 1000, 290, price={date.min: "0.17000"}))
    found = gasdesk.DeliveryPoint(NAME).offer(OFFER)
    assert found["estimated"] and any("estimated: price of gas" in warning for warning in found["warnings"])


def test_a_missing_invoice_with_a_new_meter_stops_no_forecast(monkeypatch):
    monkeypatch.setenv("GASDESK_TODAY", "2027-05-20")
    home = house()
    keep(invoice("2027-03-13", "2027-05-12", 300, 290, meter="999"), point=NAME)
    assert 1800 < home.overview()["year"]["m3"] < 2100


@pytest.mark.parametrize(("gross", "verdict"), [("1120", "plausible"), ("3053.90", "too_high"), ("900", "too_low")])
def test_a_total_gets_a_verdict_on_estimated_rates(gross, verdict):
    # At the typical distribution the bill is 1153.91, of which 323.83 is estimated to within 15%.
    request = NIDA | {"annual_m3": 200, "distribution": {"area": "WA"}, "estimated_rates": True}
    assert gasdesk.check_invoice(request | {"invoice": {"gross": gross}})["verdict"] == verdict


@pytest.mark.parametrize(("gross", "verdict"), [("830.08", "agrees"), ("830.09", "agrees"), ("831", "too_high")])
def test_a_total_gets_a_verdict_on_known_rates(gross, verdict):
    assert gasdesk.check_invoice(NIDA | {"invoice": {"gross": gross}})["verdict"] == verdict


def test_two_shares_add_up_to_the_invoice(run, tmp_path):
    shares = house().split("2026-12-15", 14200)["shares"]
    # 1884.40 × 1.23 × 345/650 for the gas, and the other 141.43 × 32/61.
    assert [(share["from"], share["to"], share["m3"], str(share["gross"])) for share in shares] == [
        (date(2026, 11, 13), date(2026, 12, 14), 345, "1304.42"),
        (date(2026, 12, 15), date(2027, 1, 12), 305, "1154.82"),
    ]
    run("split", NAME, "15.12.2026", "14200", "--pdf", tmp_path / "shares.pdf")
    (sheet,) = pdf_pages((tmp_path / "shares.pdf").read_bytes())
    assert "1 304.42 zł 1 154.82 zł 2 459.24 zł" in sheet


@pytest.mark.parametrize(
    ("day", "m3", "field"), [("2027-01-13", 14505, "day"), ("2026-11-13", 13855, "day"), ("2026-12-15", 14506, "m3")]
)
def test_a_split_outside_the_invoice_is_refused(day, m3, field):
    assert list(refused(house().split, day, m3)) == [field]


def test_an_invoice_with_no_gas_is_split_by_days():
    keep(invoice("2026-07-01", "2026-07-31", 500, 0))
    # (6.40 + 49.78) × 1.23 = 69.10, by 10 and 21 days.
    assert [str(share["gross"]) for share in gasdesk.DeliveryPoint(NAME).split("2026-07-11", 500)["shares"]] == [
        "22.29",
        "46.81",
    ]


def test_the_commands_keep_an_invoice_and_answer_from_its_home(run, tmp_path):
    for paper in invoices():
        file = tmp_path / "invoice.txt"
        file.write_text(papers.as_text(paper), "utf-8")
        assert run("invoice", file, "--keep", "--json").json["point"] == NAME
    offer = run("offer", NAME, "--price", "0,245", "--fee", "19.99", "--months", "12", "--exit-fee", "300", "--json")
    assert (offer.json["stay"], offer.json["take"]) == ("5857.65", "5972.27")  # As worked out above, and the fee.
    compared = run("compare", "-", "--point", NAME, "--json", stdin={}).json
    assert (compared["m3"], compared["factor"]) == (1945, "11.400")

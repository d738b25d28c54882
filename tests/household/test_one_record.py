"""Every invoice, reading and payment goes into a home, and prices it with no further step."""

from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from gasdesk.base.validation import validated
from gasdesk.household.kept import KeptInvoice
from gasdesk.household.paper import Paper, as_invoice
from gasdesk.services.household.invoices import Invoices
from gasdesk.services.household.merging import merge
from tests.household.house import NAME, PRICE, house, invoice, invoices, keep
from tests.invoices import papers
from tests.support import refused

WINTER = invoices()[-1]
"""1174.07 + 307.99 + 6.40 + 6.80 + 320.64 + 81.70 + 49.78 + 52.00 net, and 2459.24 gross."""


def paper(first, last, opening, closing, gross=100, **more):
    values = {"from": first, "to": last, "first_m3": opening, "last_m3": closing, "gross": gross}
    return KeptInvoice(as_invoice(validated(Paper, values | {"seller": "myORLEN"} | more)))


@pytest.fixture
def kept(workspace):
    return Invoices(workspace)


def dials(name):
    return [int(reading["m3"]) for reading in gasdesk.DeliveryPoint(name).account()["readings"]]


def test_paying_an_invoice_leaves_a_balance_of_zero_by_every_route():
    home = gasdesk.DeliveryPoint(keep(WINTER)["point"])
    assert home.overview()["balance"] == Decimal("2459.24")  # The 1.17 of interest that it prints is not counted.
    assert home.statement()["overdue"] == 0
    home.add_payment({"date": "2027-01-20", "amount": "2459.24"})
    assert (home.overview()["balance"], home.account()["balance"], home.statement()["balance"]) == (0, 0, 0)


def test_marking_as_paid_pays_only_what_the_recorded_payments_leave(kept):
    home = gasdesk.DeliveryPoint(keep(WINTER)["point"])
    home.add_payment({"date": "2026-12-15", "amount": 1000, "kind": "instalment"})
    (stored,) = kept.homes.load_all()
    assert not stored.newest_is_paid
    kept.mark_paid(stored.key, stored.kept[0], date(2027, 1, 20))
    assert home.overview()["balance"] == 0


def test_only_the_newest_invoices_own_payment_marks_it(kept):
    home = house()
    home.add_payment({"date": "2026-11-20", "amount": 5000})
    assert not kept.homes.load_all()[0].newest_is_paid
    home.add_payment({"date": "2027-01-19", "amount": "2459.24"})
    assert kept.homes.load_all()[0].newest_is_paid


AUTUMN = invoices()[-2]
"""965.85 gross, for 13 September to 12 November."""


@pytest.mark.parametrize(
    "payments",
    [
        [("2026-12-12", 700, "instalment"), ("2027-01-12", 700, "instalment"), ("2026-11-20", "965.85", "payment")],
        [(day, 700, "instalment") for day in ("2026-09-20", "2026-10-20", "2026-11-20", "2026-12-20")],
        [("2026-11-30", 700, "payment"), ("2026-12-30", 700, "payment")],
        [("2026-10-01", 1500, "instalment"), ("2027-01-15", "534.15", "refund")],
        [("2027-01-13", "965.85", "payment")],
        [("2027-01-13", 3000, "payment"), ("2027-01-14", "425.09", "payment")],
    ],
    ids=range(6),
)
def test_marking_as_paid_never_makes_an_overpayment(payments, kept):
    keep(AUTUMN)
    home = gasdesk.DeliveryPoint(keep(WINTER)["point"])
    for day, amount, kind in payments:
        home.add_payment({"date": day, "amount": amount, "kind": kind})
    (stored,) = kept.homes.load_all()
    for each in stored.kept:
        kept.mark_paid(stored.key, each, date(2027, 1, 20))
    assert home.overview()["balance"] == 0


def test_a_late_payment_goes_to_the_invoice_that_it_names(kept):
    keep(invoices()[0])
    home = gasdesk.DeliveryPoint(keep(invoices()[1])["point"])
    home.add_payment({"date": "2026-05-13", "amount": 2000, "note": "za FV/26/03"})
    assert not kept.homes.load_all()[0].newest_is_paid


def test_a_second_copy_keeps_the_better_figures_and_a_mark_that_still_holds(kept):
    home = gasdesk.DeliveryPoint(keep(WINTER)["point"])
    (stored,) = kept.homes.load_all()
    kept.mark_paid(stored.key, stored.kept[0], date(2027, 1, 20))
    gasdesk.read_invoice(text="\n".join(papers.as_text(WINTER).splitlines()[:15]), keep=True)
    assert (home.overview()["invoices"][0]["gross"], home.overview()["balance"]) == (WINTER.gross, 0)
    reissued = invoice("2026-11-13", "2027-01-12", 13855, 700)
    keep(reissued)
    assert home.overview()["balance"] == reissued.gross


def test_an_empty_flats_invoices_are_not_one_and_nor_are_two_with_one_number(kept):
    key = kept.keep("Flat", paper("2026-07-12", "2026-09-12", 500, 500, number="1/2026")).key
    kept.keep(key, paper("2026-09-12", "2026-11-12", 500, 500))
    assert len(kept.homes.load(key).kept) == 2
    assert kept.place_for(paper("2026-07-12", "2026-09-12", 40, 60, number="1/2026").printed) is None


def test_a_typed_reading_that_is_a_little_off_makes_no_second_meter(kept):
    kept.homes.begin("House")
    for day, m3 in (("2026-11-12", 13856), ("2026-12-15", 14170)):
        gasdesk.DeliveryPoint("House").add_reading({"date": day, "m3": m3})
    keep(WINTER, point="House")
    assert dials("House") == [13855, 14170, 14505]


def test_a_factor_that_the_lines_contradict_prices_nothing(kept):
    keep(AUTUMN)
    gasdesk.read_invoice(text=papers.as_text(WINTER).replace("konwersji: 11,400", "konwersji: 12,400"), keep=True)
    assert str(gasdesk.compare({}, point=NAME)["factor"]) == "11.400"


def test_nothing_is_kept_unless_that_is_asked(run):
    assert gasdesk.read_invoice(text=papers.as_text(WINTER))["point"] is None
    assert run("points", "list", "--json").json == []


def test_the_supplier_leaves_homes_alone():
    home = house()
    assert (gasdesk.run("2026-12")["rows"], gasdesk.balances(), gasdesk.verify_points()["faults"]) == ([], [], [])
    assert "is a home" in refused(home.save_bill, home.request("2026-09-12", "2026-11-12"))["point"]


def test_an_invoice_on_a_suppliers_point_is_an_attachment_until_the_point_is_converted(kept):
    point = gasdesk.DeliveryPoint("P").create({"seller": "pgnig", "group": "W-3.6", "factor": 11})
    assert keep(WINTER, point="P")["point"] == "P"
    assert (point.overview()["balance"], len(point.overview()["invoices"]), dials("P")) == (0, 1, [])
    undo = kept.homes.convert(1)
    assert (point.overview()["balance"], dials("P"), gasdesk.balances()) == (Decimal("2459.24"), [13855, 14505], [])
    undo()
    assert [line["point"] for line in gasdesk.balances()] == ["P"]


def test_another_meters_invoice_must_be_placed_by_a_person():
    keep(WINTER)
    flat = invoice("2026-11-13", "2027-01-12", 400, 20, meter="555", number="FV/2")
    assert NAME in refused(keep, flat)["point"]
    assert "has another invoice" in refused(keep, flat, point=NAME)["from"]
    assert keep(flat, point="Kawalerka")["point"] == keep(flat)["point"] == "Kawalerka"


@pytest.mark.parametrize("days", [("2026-11-13", "2027-01-12"), ("2026-09-01", "2026-10-31")])
def test_a_second_flats_paper_invoice_is_asked_about(days, kept):
    first = paper("2026-11-13", "2027-01-12", 13855, 14505)
    kept.keep(kept.place_for(first.printed), first)
    assert kept.place_for(paper(*days, 400, 420).printed) is None


def test_a_paper_invoice_and_the_next_as_a_file_are_one_home(kept):
    kept.keep("Dom", paper("2026-09-13", "2026-11-12", 13620, 13855))
    assert keep(WINTER)["point"] == "Dom" and dials("Dom") == [13620, 13855, 14505]
    assert keep(invoices()[0])["point"] == "Dom"  # It has the meter that the home has learned.


def test_the_same_invoice_replaces_its_typed_self_and_that_is_undone(kept):
    key = kept.keep("Dom", paper("2026-11-13", "2027-01-12", 13855, 14505, "2459.42")).key
    keep(WINTER)
    (read,) = kept.homes.load(key).kept
    assert read.printed.gross == Decimal("2459.24")
    assert kept.keep(key, paper("2026-11-13", "2027-01-12", 13855, 14505, 2459)).undo is None
    with pytest.raises(gasdesk.Refused, match="kept already, with another total"):
        kept.keep(key, paper("2026-11-13", "2027-01-12", 13855, 14505, "2280.90"))

    kept.keep(key, KeptInvoice(read.printed.but(due=Decimal(1)))).undo()
    assert kept.homes.load(key).kept == [read] and kept.store.file(key, read.key)


def test_typing_the_opening_readings_day_counts_no_day_twice(kept):
    key = kept.keep("Dom", paper("2026-09-13", "2026-11-12", 13620, 13855)).key
    typed = paper("2026-11-12", "2027-01-12", 13855, 14505)
    assert kept.keep(kept.place_for(typed.printed), typed).invoice.start == date(2026, 11, 13)
    assert len(kept.homes.load(key).kept) == 2


def test_a_removed_invoice_takes_its_readings_and_its_rates_along(kept):
    home = house()
    with_it = home.overview()
    undo = kept.remove(1, kept.homes.load(1).kept[-1])
    assert dials(NAME)[-1] == 13855
    assert home.offer({"price": "0.245", "fee": 0, "months": 12})["stay"] < Decimal("0.25") * with_it["year"]["kwh"]
    undo()
    assert home.overview() == with_it


def test_an_invoice_is_moved_with_its_file_and_moved_back(kept):
    house()
    last = kept.homes.load(1).kept[-1]
    moved = kept.move(1, last, "Inny")
    assert dials("Inny") == [13855, 14505] and kept.store.file(moved.key, last.key)
    moved.undo()
    assert [len(home.kept) for home in kept.homes.load_all()] == [6]


def test_two_homes_are_merged_whole_and_parted_again(kept, workspace):
    key = kept.keep("Stary", paper("2026-09-13", "2026-11-12", 13620, 13855, 900)).key
    old = gasdesk.DeliveryPoint("Stary")
    old.add_reading({"date": "2026-12-01", "m3": 14000})
    old.add_payment({"date": "2026-11-20", "amount": 900})
    keep(WINTER, point="Nowy")
    undo = merge(workspace, key, into=key + 1)
    assert dials("Nowy") == [13620, 13855, 14000, 14505]
    assert (len(kept.homes.load_all()), gasdesk.DeliveryPoint("Nowy").overview()["balance"]) == (1, Decimal("2459.24"))
    undo()
    assert (dials("Stary"), dials("Nowy"), old.overview()["balance"]) == ([13620, 13855, 14000], [13855, 14505], 0)


def test_homes_that_cannot_be_one_house_are_not_merged_at_all(kept, workspace):
    kept.keep("A", paper("2026-07-13", "2026-09-12", 100, 120))
    kept.keep(1, paper("2026-11-13", "2027-01-12", 140, 160))
    keep(WINTER, point="B")
    assert "from" in refused(merge, workspace, 1, 2)
    assert [len(home.kept) for home in kept.homes.load_all()] == [2, 1]


def test_a_reading_with_the_red_digits_is_refused_with_what_was_meant():
    home = house()
    assert "Is it 14 590?" in refused(home.add_reading, {"date": "2027-01-20", "m3": 14590123})["m3"]


def test_an_invoices_reading_is_mended_only_on_the_invoice():
    home = house()
    assert "on an invoice" in refused(home.add_reading, {"date": "2027-01-12", "m3": 14506}, replace=True)["date"]
    assert "on an invoice" in refused(home.delete_reading, "2027-01-12")["date"]


def year_of_gas(home):
    """The gross price of a kWh that the home's next year is priced at, to the tenth of a grosz."""
    found = home.offer({"price": "0.245", "fee": 0, "months": 12})
    return round((found["stay"] - 12 * Decimal("6.80") * Decimal("1.23")) / found["kwh"] / Decimal("1.23"), 3)


def test_later_days_are_priced_from_the_newest_invoice():
    assert year_of_gas(house()) == Decimal("0.211")


def test_a_rate_with_a_finding_is_not_used_until_it_is_said_to_be_the_contracts():
    dear = invoice("2026-09-13", "2026-11-12", 13620, 235, price={date.min: "0.25000"})
    home = gasdesk.DeliveryPoint(keep(dear)["point"])
    assert year_of_gas(home) == Decimal("0.197")
    keep(dear, contract=True)
    assert year_of_gas(home) == Decimal("0.250")


def test_a_seller_that_only_the_invoices_name_is_the_homes_present_one():
    keep(invoice("2026-11-13", "2027-01-12", 13855, 650, price=PRICE, seller="Gaz z Doliny S.A."))
    offers = {offer["name"]: offer for offer in gasdesk.compare({}, point=NAME)["offers"]}
    assert offers["Gaz z Doliny S.A."]["gross"] == gasdesk.DeliveryPoint(NAME).overview()["year"]["gross"]
    assert "Gaz z Doliny S.A." not in str(gasdesk.tariffs())


def test_the_day_to_pay_is_read_on_either_side_of_its_label():
    for words in ("Termin płatności: 04.02.2027", "04.02.2027 Termin płatności:1"):
        assert gasdesk.read_invoice(text=f"{papers.as_text(WINTER)}\n{words}")["pay_by"] == date(2027, 2, 4)


def test_a_meters_number_is_the_same_without_its_leading_zeros():
    keep(invoices()[-2])
    assert keep(invoice("2026-11-13", "2027-01-12", 13855, 650, meter="777001"))["point"] == NAME
    assert {reading["meter"] for reading in gasdesk.DeliveryPoint(NAME).account()["readings"]} == {"00777001"}


def test_a_payment_in_both_homes_is_one_after_merging(workspace, kept):
    for name in "AB":
        gasdesk.DeliveryPoint(keep(WINTER, point=name)["point"]).add_payment({"date": "2027-01-15", "amount": 1000})
    merge(workspace, *(home.key for home in kept.homes.load_all()))
    assert gasdesk.DeliveryPoint("B").overview()["balance"] == Decimal("1459.24")


def test_recorded_forecasts_do_not_pay_the_rest_and_a_cut_copy_does_not_lose_them(kept):
    cut = papers.as_text(WINTER).rsplit("\n", 2)[0]
    for text in (f"{cut}\nRozliczone prognozy: -2 000,00 zł\nDo zapłaty: 459,24 zł", cut):
        home = gasdesk.DeliveryPoint(gasdesk.read_invoice(text=text, keep=True)["point"])
    home.add_payment({"date": "2026-12-30", "amount": 1000, "kind": "instalment"})
    assert (home.overview()["balance"], kept.homes.load_all()[0].newest_is_paid) == (Decimal("459.24"), False)

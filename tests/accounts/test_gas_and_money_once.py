"""Stories in which gas or money could be lost, or billed twice.

At Nida Media m³ × 11.312 is kWh, at 19 gr each, with 15 zł a month and 23% VAT.
"""

import csv
from datetime import date, timedelta
from decimal import Decimal

import pytest

import gasdesk
from tests.accounts.helpers import NIDA, balance, billed_m3, fault_codes, mend, point, read, request, rows, save
from tests.support import nets, pdf_pages, refused

POZNAN = {"group": "W-3.6", "factor": "11.312", "distribution": {"operator": "psg", "area": "PO"}}


@pytest.fixture
def batch(run, tmp_path):
    def of_points(start, end, *more):
        run("batch", "--points", f"2026-{start}", f"2026-{end}", "--out", tmp_path / "o.csv", *more)
        return list(csv.DictReader((tmp_path / "o.csv").read_text("utf-8").splitlines()))

    return of_points


def test_a_bill_goes_on_from_the_last_whatever_was_read_between(batch):
    house = point(("01-01", 1000), ("03-01", 1300))
    save(house, "01-01", "03-01")
    read(house, ("03-28", 1450), ("05-01", 1550))
    # 2828 kWh: (537.32 + 30) × 1.23
    assert [(row["m3"], row["gross"]) for row in batch("04-01", "05-01")] == [("250", "697.80")]
    assert "2026-03-01 – 2026-03-27 has not been billed" in refused(save, house, "03-28", "05-01")["readings"]
    assert rows("04", "status", "m3", "gross", save=True) == [("saved", "250", "697.80")]


@pytest.mark.parametrize(("dates_are", "first"), [("readings", date(2026, 1, 1)), ("day_ends", date(2025, 12, 31))])
def test_no_day_is_lost_between_months_of_daily_readings(dates_are, first, batch):
    point(*((str(first + timedelta(at)), 2 * at) for at in range(100)), terms=NIDA | {"dates_are": dates_are})
    months = ("01-01", "01-31"), ("02-01", "02-28"), ("03-01", "03-31")
    assert [batch(*days)[0]["m3"] for days in months] == ["62", "56", "62"]
    assert [rows(month, "m3", "to", save=True)[0] for month in ("01", "02", "03")] == [
        ("62", "2026-01-31"),
        ("56", "2026-02-28"),
        ("62", "2026-03-31"),
    ]


def test_a_point_refused_in_one_month_is_billed_for_it_in_the_next(batch):
    house = point(("01-01", 1000), ("02-01", 1100), ("03-01", 1200), terms={"seller": "nida-media"})
    assert rows("01", "status", save=True) == [("refused",)]
    house.change_contract(NIDA)
    assert "2026-01-01 – 2026-01-31 has not been billed" in batch("02-01", "02-28")[0]["notes"]
    assert rows("02", "status", "from", "m3", save=True) == [("saved", "2026-01-01", "200")]


def test_time_before_a_first_bill_shows_until_it_is_billed():
    house = point(("01-01", 1000), ("02-01", 1100), ("03-01", 1200))
    save(house, "02-01", "03-01")
    assert fault_codes() == ["gap"]
    assert rows("02", "status", "from", save=True) == [("suspect", "2026-01-01"), ("saved", "2026-02-01")]
    rows("02", save=True, accept=["A"])
    assert (billed_m3(house), fault_codes()) == (200, [])


def test_a_mended_reading_is_corrected_before_the_next_bill():
    house = point(("01-01", 1000), ("03-01", 1300), ("05-01", 1400))
    first = save(house, "01-01", "03-01")["number"]
    mend(house, "03-01", 1200)
    assert "Bill no. R/2026/000001 needs a correction" in refused(save, house, "03-01", "05-01")["number"]
    assert rows("04", "status", "stale", save=True) == [("refused", "True")]
    house.correct(first)
    save(house, "03-01", "05-01")
    # Twice 2262 kWh: (429.78 + 30) × 1.23 = 565.53.
    assert (billed_m3(house), balance(house)) == (400, "1131.06")


@pytest.fixture
def two_bills():
    """830.08 and 301.21."""
    house = point(("01-01", 1000), ("03-01", 1300), ("05-01", 1400))
    save(house, "01-01", "03-01")
    save(house, "03-01", "05-01")
    return house


def test_the_bills_on_both_sides_of_a_mended_reading_are_corrected_together(two_bills):
    mend(two_bills, "03-01", 1200)
    assert [other["corrects"] for other in two_bills.correct(1)["together"]] == [2]
    assert (balance(two_bills), fault_codes()) == ("1131.06", [])


def test_gas_moved_into_an_earlier_bill_is_judged_on_the_net_sum(two_bills):
    mend(two_bills, "03-01", 1354)
    two_bills.correct(2)
    # 4004 kWh is 972.63, and 520 kWh is 158.42.
    assert (billed_m3(two_bills), balance(two_bills)) == (400, "1131.05")


def test_what_the_limit_bars_is_written_off_in_the_open_and_never_credited(two_bills):
    mend(two_bills, "01-01", 900)
    found = two_bills.correct(1)
    # 4525 kWh is 1094.39, which is 264.31 more.
    assert [str(found[key]) for key in ("difference", "written_off", "charge")] == ["264.31", "264.31", "0.00"]
    assert "Written off −264.31 zł" in " ".join(pdf_pages(two_bills.saved_pdf(found["number"])))
    assert (billed_m3(two_bills), balance(two_bills)) == (500, "1131.29")
    mend(two_bills, "01-01", 1000)
    two_bills.correct(1)
    assert balance(two_bills) == str(gasdesk.register("2026-01-01", "2026-12-31")["gross"]) == "1131.29"


def test_for_12t_the_last_period_runs_from_the_operators_reading():
    house = point(terms={"seller": "pgnig", "group": "W-2.12T", "factor": "11.2"})
    read(house, ("03-01", 1000), ("04-01", 1050), ("05-01", 1150), source="customer")
    save(house, "03-01", "04-01")
    save(house, "04-01", "05-01")
    mend(house, "04-01", 1090, source="customer")
    house.correct(1)
    # 1008 kWh and 672 kWh at 19.729 gr, with 8.81 a month. Gas that only moves is never barred, nor is its grosz.
    assert balance(house) == "429.36"
    mend(house, "03-01", 990, source="customer")
    house.correct(1)
    assert [bill["written_off"] for bill in house.account()["standing"]] == [0, 0]


def test_a_payment_cannot_be_typed_on_a_bill_alone():
    house = point(("03-01", 1000), ("05-01", 1300), ("07-01", 1400))
    assert "Add the payment" in refused(save, house, "03-01", "05-01", paid="830.08")["paid"]
    assert "brings forward 0.00" in refused(save, house, "03-01", "05-01", carried="10")["carried"]
    house.add_payment({"date": "2026-06-01", "amount": "830.08"})
    assert [str(save(house, *days)["due"]) for days in (("03-01", "05-01"), ("05-01", "07-01"))] == ["0.00", "301.21"]


def test_a_bill_asks_for_the_balance_of_its_day_whatever_its_request_said(two_bills):
    read(two_bills, ("07-01", 1500))
    old = request(two_bills, "05-01", "07-01")
    two_bills.add_payment({"date": "2026-12-01", "amount": 1000})
    assert str(two_bills.save_bill(old)["due"]) == balance(two_bills) == "432.50"


def test_a_rebate_added_to_a_correction_is_credited_once(two_bills):
    two_bills.correct(2, rebates=[{"kind": "no_access"}])
    assert balance(two_bills) == "967.66"  # less 163.63
    mend(two_bills, "05-01", 1500)
    two_bills.correct(2)
    assert balance(two_bills) == "1231.98"  # 565.53 in place of 301.21


def test_a_mended_price_gives_its_difference(two_bills):
    two_bills.change_contract(NIDA | {"own_rates": {"price": 18}})
    assert fault_codes() == ["stale", "stale"]
    # 3394 kWh: (610.92 + 30) × 1.23 = 788.33
    assert str(two_bills.correct(1)["difference"]) == "-41.75" and not fault_codes()


def test_what_was_typed_on_a_bill_survives_its_correction():
    house = point(("03-01", 1000), ("05-01", 1300))
    save(house, "03-01", "05-01", factor=10, fees=[{"kind": "extra_reading", "net": 20}], estimated_rates=True)
    house.change_contract(NIDA | {"own_rates": {"price": 18}})
    house.correct(1)
    assert balance(house) == "725.70"  # (540 + 30 + 20) × 1.23


def test_a_mended_end_gives_its_difference():
    house = point(("03-01", 1000), ("04-11", 1100), terms={"seller": "pgnig"} | POZNAN)
    save(house, "03-01", "04-11")
    house.change(ended="2026-04-11")
    changes = {change["what"]: str(change["difference"]) for change in house.correct(1)["changes"]}
    # 49.78 × (1.3333 − 2)
    assert changes["distribution_fixed"] == "-33.19"


def test_an_end_learned_late_shortens_one_bill_and_cancels_the_next(two_bills):
    read(two_bills, ("02-01", 1100))
    two_bills.change(ended="2026-02-01")
    two_bills.correct(1)
    assert (billed_m3(two_bills), balance(two_bills), fault_codes()) == (100, "282.76", [])
    two_bills.change(ended=None)
    assert rows("04", "from", "m3") == [("2026-02-01", "300")]


@pytest.fixture
def parallel():
    house = point()
    read(house, ("01-01", 0), ("03-01", 100), meter="A")
    read(house, ("01-01", 500), ("03-01", 700), meter="B")
    save(house, "01-01", "03-01")
    return house


def test_a_parallel_meter_does_not_leave_a_bill_by_not_being_read(parallel):
    read(parallel, ("05-01", 150), meter="A")
    assert "Meter B was not read" in refused(request, parallel, "03-01", "05-01")["to"]
    assert rows("04", "status", save=True) == [("no_reading",)]
    assert "which meter" in refused(read, parallel, ("05-01", 800))["meter"]
    parallel.remove_meter("B")
    assert rows("04", "status", "m3") == [("ready", "50")]


def test_each_parallel_meter_is_estimated_by_its_own_use(parallel):
    found = parallel.ask("estimate", {"from": "2026-03-01", "to": "2026-04-29"}, apply=True)
    assert (found["m3"], found["readings"]) == (300, {"A": 200, "B": 900})


@pytest.mark.parametrize("known_before", [False, True])
def test_a_months_fixed_fee_is_shared_by_two_sellers(known_before):
    house = point(("04-01", 0), ("05-05", 100), ("05-11", 110), ("06-01", 150), terms={"seller": "pgnig"} | POZNAN)
    change = {"from": "2026-05-11", "operator_group": "W-3.6", "distribution": POZNAN["distribution"]} | NIDA
    if known_before:
        house.change_contract(change)
    bills = [save(house, "04-01", "05-05")]
    house.change_contract(change)
    bills += [save(house, "05-05", "05-11"), save(house, "05-11", "06-01")]
    # April and May, at 49.78 each.
    assert sum(Decimal(net) for bill in bills for net in nets(bill, "distribution_fixed")) == Decimal("99.56")


def test_pinning_the_sellers_own_tariff_does_not_charge_its_month_again():
    terms = {"group": "W-2.1", "factor": "11.312"}
    house = point(("05-01", 0), ("05-15", 10), ("07-01", 50), terms={"seller": "pgnig"} | terms)
    house.change_contract({"from": "2026-05-15", "tariff": "pgnig-16"} | terms)
    bills = save(house, "05-01", "05-15"), save(house, "05-15", "07-01")
    assert [nets(bill, "subscription") for bill in bills] == [["5.49"], ["5.49"]]


def test_a_month_cannot_be_charged_again_by_hand():
    house = point(("03-01", 0), ("04-10", 10), ("05-01", 20))
    save(house, "03-01", "04-10")
    assert "month twice" in refused(save, house, "04-10", "05-01", contract_start=True)["contract_start"]


def test_a_factor_that_changes_inside_a_period_makes_two_bills():
    house = point(("03-01", 1000), ("05-01", 1305))
    house.change_contract({"from": "2026-04-01", "seller": "nida-media", "factor": "11.5"})
    assert "terms change on 2026-04-01" in refused(request, house, "03-01", "05-01")["to"]
    assert rows("04", "status") == [("no_reading",)]
    assert rows("04", "m3", estimate=True) == [("155",), ("150",)]  # 31 and 30 of 61 days


def test_the_month_that_a_contract_starts_in_is_charged_though_the_meter_is_read_later():
    house = point(("03-12", 0), ("04-01", 10), terms=NIDA | {"from": "2026-03-10"})
    assert nets(save(house, "03-12", "04-01"), "subscription") == ["15.00"]


def test_nothing_is_billed_after_a_contracts_end(batch):
    house = point(("03-01", 0), ("04-10", 40), ("06-01", 90), ended="2026-04-10")
    assert "contract ends on 2026-04-10" in refused(request, house, "03-01", "06-01")["to"]
    assert "contract ended" in refused(request, house, "04-10", "06-01")["from"]
    assert batch("03-01", "06-01")[0]["m3"] == "40"
    assert rows("05", "status", "m3", "to", save=True) == [("saved", "40", "2026-04-09")]
    ((status, text),) = rows("06", "status", "text")
    assert status == "ended" and "50 m³ has been used since" in text
    assert "Final gas bill no. R/2026/000001" in pdf_pages(house.saved_pdf(1))[0]


def test_a_prepaid_remainder_counts_from_the_day_the_meter_became_prepaid():
    house = point(("01-01", 0), ("03-01", 300), ("04-01", 320))
    house.change_contract(NIDA | {"from": "2026-03-01", "prepaid": True})
    for when in ("2026-02-01", "2026-03-01"):
        house.add_payment({"date": when, "amount": 200})
    # 829 kWh is 73.29 m³; 53.29 m³ is 603 kWh, at 0.19607 × 1.23.
    assert house.ask("remainder")["amount"] == Decimal("145.42")


def test_a_bill_of_readings_that_the_point_lacks_brings_them_with_it():
    house = point()
    typed = [{"date": "2026-03-01", "m3": 1000}, {"date": "2026-04-30", "m3": 1300}]
    house.save_bill(NIDA | {"readings": typed, "dates_are": "period"})
    assert [str(reading["date"]) for reading in house.account()["readings"]] == ["2026-03-01", "2026-05-01"]
    other = [{"date": "2026-05-01", "m3": 1200}, {"date": "2026-07-01", "m3": 1400}]
    assert "has 1 300 m³" in refused(house.save_bill, NIDA | {"readings": other})["readings"]


def test_a_billed_reading_can_be_mended_but_not_deleted(two_bills):
    assert "opens or closes" in refused(two_bills.delete_reading, "2026-03-01")["date"]


def test_a_batch_of_saved_months_gives_the_saved_bills(two_bills, batch, tmp_path):
    two_bills.change_contract(NIDA | {"factor": 12})
    found = batch("01-01", "05-01", "--pdf", tmp_path / "all.pdf")
    assert [row["gross"] for row in found] == ["830.08", "301.21"] and "needs a correction" in found[0]["notes"]
    assert "Gas bill no. R/2026/000002" in pdf_pages((tmp_path / "all.pdf").read_bytes())[1]


def test_a_hand_over_leaves_each_customer_their_own_days_and_debt():
    terms = NIDA | {"distribution": {"variable": 5, "fixed": 31}}
    house = point(("03-01", 1000), ("04-01", 1100), terms=terms, customer="Old", opening_balance=50)
    assert "hand the point over" in refused(house.change, customer="New")["customer"]
    house.hand_over({"date": "2026-03-11", "m3": 1040, "customer": "New"})
    # 452 kWh: 85.88 + 15 + 22.60 + 10.00. 679 kWh: 129.01 + 15 + 33.95 + 21.00, as each pays March (5.5).
    assert rows("03", "customer", "gross", "due", save=True) == [
        ("Old", "164.18", "214.18"),
        ("New", "244.72", "244.72"),
    ]
    house.add_payment({"date": "2026-04-20", "amount": "214.18", "customer": "Old"})
    assert [(line["customer"], str(line["balance"])) for line in gasdesk.balances()] == [("New", "244.72")]


def test_a_move_learned_late_takes_the_bills_back_from_the_old_customer(two_bills):
    two_bills.hand_over({"date": "2026-03-01", "customer": "New"})
    assert gasdesk.correct_points(save=True)["corrections"][0]["charge"] == Decimal("-301.21")
    rows("04", save=True)
    assert [str(line["balance"]) for line in gasdesk.balances()] == ["830.08", "301.21"]


ROUND = {"seller": "nida-media", "factor": 10, "own_rates": {"price": 15}}
MONTHS = ("01-01", 0), ("02-01", 100), ("03-01", 200), ("04-01", 300)
"""At those terms each is (150 + 15) × 1.23 = 202.95, and 10 m³ more is 18.45."""


def test_a_backdated_rise_is_collected_for_the_last_period_alone():
    house = point(*MONTHS, terms=ROUND)
    for month in ("01", "02", "03"):
        rows(month, save=True)
    house.change_contract(ROUND | {"from": "2026-01-02", "own_rates": {"price": 18}})
    found = gasdesk.correct_points(save=True)["corrections"]
    # 97 of January's 100 m³, and then all 100, at 3 gr more a kWh.
    assert [(str(c["written_off"]), str(c["charge"])) for c in found] == [
        ("35.79", "0.00"),
        ("36.90", "0.00"),
        ("0.00", "36.90"),
    ]
    assert not fault_codes()


def test_gas_moved_out_of_a_period_that_is_yet_to_be_billed_is_not_written_off():
    house = point(*MONTHS, terms=ROUND)
    save(house, "02-01", "03-01")
    save(house, "03-01", "04-01")
    mend(house, "02-01", 90)
    assert str(house.correct(1)["charge"]) == "18.45"
    rows("03", save=True, accept=["A"])
    assert balance(house) == "608.85"


def test_gas_moved_between_two_customers_is_not_written_off():
    house = point(*MONTHS, terms=ROUND, customer="Old")
    house.hand_over({"date": "2026-02-01", "customer": "New"})
    rows("02", save=True)
    rows("03", save=True)
    mend(house, "02-01", 90)
    assert [str(c["charge"]) for c in gasdesk.correct_points()["corrections"]] == ["-18.45", "18.45"]


def test_requests_made_together_can_be_saved_in_turn():
    house = point(*MONTHS, terms=ROUND)
    house.add_payment({"date": "2026-01-20", "amount": 100})
    made = request(house, "01-01", "02-01"), request(house, "02-01", "03-01")
    assert [str(house.save_bill(one)["due"]) for one in made] == ["102.95", "305.90"]


def test_a_correction_after_a_withdrawn_one_is_set_against_the_bill():
    house = point(("03-01", 0), ("04-01", 100), terms={"seller": "nida-media", "factor": 10})
    save(house, "03-01", "04-01")
    mend(house, "04-01", 50)
    house.withdraw(house.correct(1)["number"])
    mend(house, "04-01", 90)
    assert str(house.correct(1)["difference"]) == "-23.37"
    assert str(gasdesk.register("2026-01-01", "2026-12-31")["gross"]) == "228.78"

"""An undercharge is collected for the last period only, and gas that only moves is never barred."""

from decimal import Decimal

import pytest

import gasdesk
from tests.accounts.helpers import NIDA, balance, billed_m3, fault_codes, mend, point, read
from tests.accounts.scenes import TEN, bill_months, columns

FIRST_DAYS = "01-01", "02-01", "03-01", "04-01"


def written_off(house):
    return sum(bill["written_off"] for bill in house.account()["standing"])


def charged_by_corrections():
    found = gasdesk.correct_points(save=True)
    assert (found["suspect"], found["refused"]) == ([], [])
    return str(sum(correction["charge"] for correction in found["corrections"]))


@pytest.mark.parametrize("april_is_read", [True, False])
def test_a_real_reading_above_two_estimates_writes_nothing_off(april_is_read):
    house = point(("01-01", 1000), ("02-01", 1100), ("03-01", 1200))
    bill_months("01", "02")
    bill_months("03", "04", estimate=True)
    if april_is_read:
        mend(house, "04-01", 1500)
    read(house, ("06-01", 1700))
    gasdesk.correct_points(save=True, accept=["A"])
    bill_months("05", accept=["A"])
    assert (billed_m3(house), written_off(house), fault_codes()) == (700, 0, [])
    # 7918 kWh: (1504.42 + 5 × 15) × 1.23. Each of five bills may round by half a kWh, which is 0.12.
    assert abs(Decimal(balance(house)) - Decimal("1942.69")) <= Decimal("0.60")


@pytest.mark.parametrize("since", ["2026-01-01", "2026-01-02"])
def test_a_backdated_factor_is_charged_for_the_last_period_wherever_it_cuts_the_first(since):
    house = point(*zip(FIRST_DAYS, (0, 300, 600, 900), strict=True))
    bill_months("01", "02", "03")
    house.change_contract(NIDA | {"from": since, "factor": "11.9"})
    # 3570 kWh: (678.30 + 15) × 1.23 = 852.76, in place of 811.63.
    assert charged_by_corrections() == "41.13"
    assert (balance(house), fault_codes()) == ("2476.02", [])  # 2 × 811.63 + 852.76


def test_a_forgotten_parallel_meter_is_charged_for_the_last_period_only():
    house = point()
    read(house, *zip(FIRST_DAYS, (0, 100, 200, 300), strict=True), meter="A")
    bill_months("01", "02", "03")
    read(house, *zip(FIRST_DAYS, (500, 600, 700, 800), strict=True), meter="B")
    # Each month is 2262 kWh and 547.08, in place of 282.76.
    assert columns(gasdesk.correct_points()["corrections"], "difference", "written_off") == [
        ("264.32", "264.32"),
        ("264.32", "264.32"),
        ("264.32", "0.00"),
    ]
    assert charged_by_corrections() == "264.32"
    assert (billed_m3(house), balance(house), fault_codes()) == (600, "1112.60", [])


# At a factor of 11.9, a month of 300 m³ is 3570 kWh and not 3394. That is 176 × 0.19 × 1.23 = 41.13 more.


@pytest.fixture
def three_months_at_too_low_a_factor():
    house = point(*zip(FIRST_DAYS, (1000, 1300, 1600, 1900), strict=True))
    bill_months("01", "02", "03")
    house.change_contract(NIDA | {"factor": "11.9"})
    return house


@pytest.mark.parametrize("dial", [1550, 1650])
def test_gas_that_moves_either_way_leaves_the_limit_on_a_higher_factor_as_it_is(dial, three_months_at_too_low_a_factor):
    mend(three_months_at_too_low_a_factor, "03-01", dial)
    assert charged_by_corrections() == "41.13"


def test_a_reading_mended_and_mended_back_takes_no_write_off_back(three_months_at_too_low_a_factor):
    house = three_months_at_too_low_a_factor
    assert charged_by_corrections() == "41.13"
    for dial in (1650, 1600):
        mend(house, "03-01", dial)
        assert charged_by_corrections() == "0.00"
    assert str(written_off(house)) == "82.26"


@pytest.mark.parametrize(("meter", "dial"), [("old", 1150), ("new", 0)])
def test_gas_missed_at_a_change_of_meter_between_two_old_bills_has_not_moved(meter, dial):
    house = point()
    read(house, ("01-01", 1000), meter="old")
    house.replace_meter({"date": "2026-02-01", "last_m3": 1100, "meter": "new", "first_m3": 50})
    read(house, ("03-01", 150), ("04-01", 250))
    bill_months("01", "02", "03")
    mend(house, "02-01", dial, meter=meter)
    assert charged_by_corrections() == "0.00"
    assert str(written_off(house)) == "132.28"  # 150 m³ is 1697 kWh: 322.43 net, and 415.04 against 282.76.


def test_a_fee_added_to_an_old_bill_is_no_undercharge():
    house = point(*zip(FIRST_DAYS, (0, 100, 200, 300), strict=True))
    bill_months("01", "02", "03")
    house.correct(1, other_lines=[{"name": "Plomba", "net": 200}])
    assert (written_off(house), balance(house)) == (0, "1094.28")  # 3 × 282.76 + 246.00.


@pytest.mark.parametrize(
    "shifts", [(0, 0, -30, -30), (30, 30, 30, 30), (-30, -30, -30, -30)], ids=["passed on", "all up", "all down"]
)
def test_dials_mended_alike_leave_the_limit_on_a_higher_factor_as_it_is(shifts, three_months_at_too_low_a_factor):
    house = three_months_at_too_low_a_factor
    for first_day, dial, shift in zip(FIRST_DAYS, (1000, 1300, 1600, 1900), shifts, strict=True):
        mend(house, first_day, dial + shift)
    gasdesk.correct_points(save=True)
    assert str(written_off(house)) == "82.26"


def test_gas_that_leaves_the_earlier_bills_makes_up_for_gas_that_they_missed():
    house = point(*zip(FIRST_DAYS, (100, 200, 300, 400), strict=True), terms=TEN)
    bill_months("01", "02", "03")
    mend(house, "01-01", 70)
    mend(house, "03-01", 290)
    # January and February are 20 m³ short together, and March has 10 m³ more.
    assert (charged_by_corrections(), str(written_off(house))) == ("23.37", "46.74")


def test_one_customers_write_off_does_not_count_in_the_next_ones_limit():
    house = point(*((f"{month:02}-01", 100 * month) for month in range(1, 6)), terms=TEN, customer="Jan")
    house.hand_over({"date": "2026-03-01", "customer": "Anna"})
    bill_months("01", "02", "03", "04")
    mend(house, "01-01", 90)
    assert charged_by_corrections() == "0.00"
    house.correct(3, factor="9.5")
    assert balance(house) == "492.62"  # (180.50 + 15) × 1.23 + 252.15


def test_a_write_off_is_taken_back_when_its_bill_is_cancelled():
    house = point(*zip(FIRST_DAYS, (100, 200, 300, 400), strict=True), terms=TEN)
    bill_months("01", "02", "03")
    house.change_contract(TEN | {"factor": 11})
    assert charged_by_corrections() == "23.37"
    house.change(ended="2026-02-01")
    # February was charged 252.15, and March 275.52.
    assert charged_by_corrections() == "-527.67"


def test_gas_moved_between_two_prices_is_not_barred_for_a_little_that_was_missed():
    house = point(*zip(FIRST_DAYS, (100, 200, 300, 400), strict=True), terms=TEN | {"own_rates": {"price": 18}})
    house.change_contract(TEN | {"own_rates": {"price": 8}, "from": "2026-02-01"})
    bill_months("01", "02", "03")
    for first_day, dial in (("01-01", 98), ("02-01", 250), ("03-01", 299)):
        mend(house, first_day, dial)
    gasdesk.correct_points(save=True, accept=["A"])
    # Together the two months have gained 1 m³. January missed it, at 1.80 × 1.23.
    assert str(written_off(house)) == "2.21"


def three_months_at(january_price, later_price):
    dials = zip(FIRST_DAYS, (1000, 1100, 1200, 1300), strict=True)
    house = point(*dials, terms=TEN | {"own_rates": {"price": january_price}})
    house.change_contract(TEN | {"own_rates": {"price": later_price}, "from": "2026-02-01"})
    bill_months("01", "02", "03")
    return house


def test_dials_that_were_all_too_high_write_nothing_off_when_one_m3_also_moves():
    house = three_months_at(18, 8)
    for first_day, dial in zip(FIRST_DAYS, (500, 601, 700, 800), strict=True):
        mend(house, first_day, dial)
    # One m³ goes from 0.80 to 1.80.
    assert (charged_by_corrections(), written_off(house)) == ("1.23", 0)


@pytest.mark.parametrize("one_at_a_time", [True, False])
def test_two_mends_at_two_prices_come_to_the_same_together_as_in_turn(one_at_a_time):
    house = three_months_at(8, 18)
    before = Decimal(balance(house))
    mend(house, "01-01", 1030)
    if one_at_a_time:
        charged_by_corrections()
    mend(house, "03-01", 1230)
    charged_by_corrections()
    # January loses 30 m³ at 0.80, and 30 m³ go from March to February at one price.
    assert (str(Decimal(balance(house)) - before), written_off(house)) == ("-29.52", 0)


def bills_across_a_fall_in_price(*dials):
    """Gas costs 1.80 a m³ until 16 February and then 0.80. The bills are of January, February and March."""
    days = ("01-01", "02-01", "02-16", "03-01", "04-01")
    house = point(*zip(days, dials, strict=True), terms=TEN | {"own_rates": {"price": 18}})
    bill_months("01", "02", "03")
    house.change_contract(TEN | {"own_rates": {"price": 8}, "from": "2026-02-16"})
    charged_by_corrections()
    return house


def test_gas_that_moves_through_a_bill_with_two_prices_is_not_barred():
    house = bills_across_a_fall_in_price(1000, 1100, 1150, 1200, 1300)
    mend(house, "02-01", 1080)
    mend(house, "03-01", 1180)
    # 20 m³ go from January to February's first half, and 20 m³ from its second half to March. No price changes.
    assert (charged_by_corrections(), written_off(house)) == ("0.00", 0)


def test_missed_gas_has_the_price_of_its_own_days_though_other_gas_moves():
    house = point(("02-01", 1100), ("02-16", 1150), ("03-01", 1200), ("04-01", 1300), terms=TEN)
    bill_months("02", "03")
    house.change_contract(TEN | {"own_rates": {"price": 10}, "from": "2026-02-16"})
    charged_by_corrections()
    mend(house, "02-01", 1000)
    mend(house, "03-01", 1201)
    assert (charged_by_corrections(), str(written_off(house))) == ("0.00", "233.70")  # 100 m³ × 1.90 × 1.23.


@pytest.mark.parametrize("closing", [1170, 1199, 1201, 1230])
def test_a_move_at_a_bills_end_does_not_lift_the_limit_on_a_mend_inside_it(closing):
    house = point(("02-01", 1000), ("02-16", 1100), ("03-01", 1200), ("04-01", 1300), terms=TEN)
    cheap_days = {"component": "price", "value": 10, "from": "2026-02-01", "to": "2026-02-15"}
    house.save_bill(house.request("2026-02-01", "2026-03-01") | {"dated_rates": [cheap_days]})
    bill_months("03")
    mend(house, "02-16", 1040)
    mend(house, "03-01", closing)
    assert (charged_by_corrections(), str(written_off(house))) == ("0.00", "66.42")  # 60 m³ × 0.90 × 1.23.

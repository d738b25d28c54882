"""An undercharge is collected for the last period only, and gas that only moves is never barred."""

from decimal import Decimal

import pytest

import gasdesk
from tests.accounts.helpers import NIDA, balance, billed_m3, fault_codes, mend, point, read
from tests.accounts.scenes import bill_months, columns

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

import random
from datetime import date
from decimal import Decimal

import pytest

import gasdesk
from tests.invoices import papers
from tests.support import NIDA, codes, nets, readings, refused

WINTER = {
    "seller": "pgnig",
    "factor": 10,
    "readings": readings(("2026-12-01", 0), ("2027-02-01", 620)),
    "estimated_rates": True,
}
GROUPS = ("W-1.1", "W-1.2", "W-1.12T", "W-2.1", "W-2.2", "W-2.12T", "W-3.6", "W-3.9", "W-3.12T", "W-4")


def test_54_of_the_60_households_get_a_whole_bill_across_the_new_year():
    lacking = []
    for group in GROUPS:
        for area in ("GD", "PO", "TA", "WA", "WR", "ZA"):
            try:
                result = gasdesk.bill(WINTER | {"group": group, "distribution": {"area": area}})
                assert len({line["kind"] for line in result["lines"]}) == 4 and "estimated_rates" in codes(result)
            except gasdesk.Refused:
                lacking.append(group)
    assert lacking == ["W-4"] * 6


def test_nothing_is_estimated_unless_asked():
    assert "seller" in refused(gasdesk.bill, WINTER | {"group": "W-3.6", "estimated_rates": None})
    assert gasdesk.bill(NIDA | {"estimated_rates": True}) == gasdesk.bill(NIDA)


@pytest.mark.parametrize(
    ("group", "area", "variable", "fixed"),
    [
        ("W-3.9", "WA", "3.919", "67.25"),  # its own, of 31 December
        ("W-3.9", "ZA", "6.087", "37.82"),  # W-3.6's there
        ("W-2.2", "WA", "5.680", "15.17"),  # typical
        ("W-3.6", None, "5.149", "52.20"),
    ],
)
def test_the_order_of_grounds(group, area, variable, fixed):
    lines = gasdesk.bill(WINTER | {"group": group, "distribution": {"operator": "psg", "area": area}})["lines"]
    assert [str(line["rate"]) for line in lines] == ["19.729", str(lines[1]["rate"]), variable, fixed]
    assert all("estimated" in line["evidence"] for line in lines)


def test_the_range_covers_the_estimated_days_only():
    # Half of the days: (1223.20 + 12.80) ÷ 2 × 15% × 1.23.
    assert gasdesk.bill(WINTER | {"group": "W-3.6"})["margin"] == Decimal("114.02")


def test_two_readings_are_enough():
    result = gasdesk.bill(WINTER | {"factor": None, "estimated_factor": True, "distribution": {"operator": "psg"}})
    assert result["group"] == "W-3.6" and {"estimated_group", "estimated_factor", "estimated_rates"} <= codes(result)


def test_only_recent_sellers_are_carried_into_a_comparison():
    year = {"annual_m3": 1000, "factor": 10, "on": "2027-01-20"}
    assert gasdesk.compare(year)["offers"] == []
    result = gasdesk.compare(year | {"estimated_rates": True, "include_expired": True})
    carried = [(offer["seller"], str(offer["gross"])) for offer in result["offers"] if offer["estimated"]]
    # (1972.90 + 65.88) and (1900 + 180), × 1.23.
    assert carried == [("pgnig", "2507.70"), ("nida-media", "2558.40")] and result["recommended"] == "pgnig"
    assert "estimated_rates" in codes(result)


def test_an_estimate_is_never_saved_in_an_account():
    point = gasdesk.DeliveryPoint("A").create({"seller": "pgnig", "group": "W-3.6", "factor": 10})
    for reading in WINTER["readings"]:
        point.add_reading(reading)
    request = point.request("2026-12-01", "2027-02-01") | {"estimated_rates": True}
    assert "cannot be saved" in refused(point.save_bill, request)["estimated_rates"]
    answer = point.ask("instalments", {"from": date(2027, 2, 1), "estimated_rates": True})
    assert any("estimated" in warning for warning in answer["warnings"])


def test_dated_rates_hold_on_their_days_alone():
    april = {"component": "price", "value": 20, "from": "2026-04-01", "to": "2026-04-30"}
    # 31 of 61 days: 152 m³ or 1719 kWh at 19, and the other 1675 at 20.
    result = gasdesk.bill(NIDA | {"dated_rates": [april]})
    assert nets(result, "fuel") == ["326.61", "335.00"] and "above_tariff" in codes(result)
    assert list(refused(gasdesk.bill, NIDA | {"dated_rates": [april, april | {"value": "0.2"}]})) == [
        "dated_rates[1].value",
        "dated_rates[1].from",
    ]


def test_a_later_price_of_one_group_is_the_estimate_for_those_that_shared_its_last(run, tmp_path):
    lines = [papers.line("fuel", 113, "0.18512", m3=10), papers.line("subscription", 1, "6.80")]
    days = "2027-01-01", "2027-01-31"
    invoice = papers.paper(lines, seller="myORLEN sp. z o.o.", days=days, readings=(0, 10), group="W-1.1")
    (tmp_path / "a.pdf").write_bytes(papers.as_pdf(invoice, random.Random(1)))
    run("invoice", tmp_path / "a.pdf", "--learn")
    result = gasdesk.bill(WINTER | {"group": "W-3.6", "readings": readings(("2027-03-01", 0), ("2027-04-01", 100))})
    assert [str(line["rate"]) for line in result["lines"]] == ["18.512", "6.40"]

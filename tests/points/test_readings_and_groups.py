"""Estimates, rollovers and swaps in a stored series; doubtful bills; and groups from year to year."""

import csv
from datetime import date

import pytest

import gasdesk
from gasdesk.base.days import Month
from tests.accounts.helpers import NIDA, billed_m3, fault_codes, point, read, request, rows, save
from tests.support import as_csv, codes, nets, pdf_pages, readings, refused

WARSAW = {"distribution": {"operator": "psg", "area": "WA"}}


def test_an_estimate_gives_way_to_a_lower_real_reading():
    house = point(("01-01", 1000), dial_digits=5)
    read(house, ("03-01", 1610), source="estimate")
    save(house, "01-01", "03-01")
    read(house, ("05-01", 1550))
    (found,) = gasdesk.correct_points(save=True)["corrections"]
    assert "60 m³ too high" in found["reason"]
    assert (save(house, "03-01", "05-01")["m3"], billed_m3(house)) == (0, 550)


@pytest.mark.parametrize(("estimate", "real", "m3"), [(1610, 1550, 0), (99990, 40, 50)])
def test_a_single_bill_takes_no_estimate_for_a_rollover(estimate, real, m3):
    series = readings(("2026-03-01", estimate), source="estimate") + readings(("2026-05-01", real))
    result = gasdesk.bill(NIDA | {"readings": series, "dial_digits": 5})
    assert (result["m3"], "estimate_too_high" in codes(result)) == (m3, not m3)


def test_a_late_reading_replaces_an_estimate_or_lifts_it():
    house = point(("01-01", 1000))
    read(house, ("02-01", 1100), ("03-01", 1200), source="estimate")
    read(house, ("02-01", 1150), ("02-26", 1230))
    assert gasdesk.bill(request(house, "02-01", "03-01"))["m3"] == 80
    assert "below that of 2026-02-26" in refused(read, house, ("04-01", 1100))["m3"]


@pytest.mark.parametrize(("first", "last", "why"), [(5120, 4980, "gone round"), (90000, 20000, "kWh/h can deliver")])
def test_a_rollover_must_be_under_half_the_dial_and_possible(first, last, why):
    series = readings(("2026-04-02", first), ("2026-06-03", last))
    assert why in str(refused(gasdesk.bill, NIDA | {"readings": series, "dial_digits": 5}))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"end_m3": "10605"}, "above the 8 000 m³ a year"),
        ({"end_m3": "41300"}, "more gas than 110 kWh/h"),
        ({"from": "2024-03-01"}, "longer than 12 months"),
        ({"price": "40"}, "which is a maximum"),
    ],
)
def test_every_output_of_a_batch_shows_a_doubt(changes, said, run, tmp_path):
    row = {"seller": "pgnig", "from": "2026-03-01", "to": "2026-05-01", "start_m3": "1000", "end_m3": "1300"}
    row |= {"factor": "11.4", "group": "W-3.6"} | changes
    (tmp_path / "in.csv").write_text(as_csv([list(row), list(row.values())]))
    outputs = "--out", tmp_path / "o.csv", "--pdf", tmp_path / "o.pdf"
    done = run("batch", tmp_path / "in.csv", *outputs)
    assert said in done.err and "Doubtful bills, counted in the totals: 1" in done.out
    assert said in next(csv.DictReader((tmp_path / "o.csv").read_text("utf-8").splitlines()))["notes"]
    assert said in pdf_pages((tmp_path / "o.pdf").read_bytes())[0]
    assert run("batch", tmp_path / "in.csv", *outputs, "--json").json["doubtful"] == 1


def test_an_estimate_replaces_a_real_reading_only_of_a_faulty_meter():
    house, days = point(("01-01", 0), ("01-31", 30), ("03-02", 31)), {"from": "2026-01-31", "to": "2026-03-02"}
    assert "faulty" in refused(house.ask, "estimate", days, apply=True)["to"]
    house.ask("estimate", days | {"faulty": True}, apply=True)
    assert house.account()["readings"][-1]["m3"] == 60


def test_a_check_reading_past_zero_leaves_the_customers_standing():
    house = point(terms={"seller": "pgnig", "group": "W-3.12T", "factor": 11}, dial_digits=5)
    read(house, ("03-01", 99990), source="customer")
    check = {"day": "2026-03-01", "checked_on": "2026-03-08", "checked_m3": 40, "most_m3_h": "2.5"}
    assert house.ask("check_reading", check)["corrected"] is False


def test_a_swap_may_be_recorded_after_the_new_meters_readings():
    house = point()
    read(house, ("03-01", 1000), meter="OLD")
    read(house, ("04-01", 30), ("05-01", 90), meter="NEW")
    assert all("Record the swap" in rows(month, "text", save=True, estimate=True)[0][0] for month in ("03", "04"))
    house.replace_meter({"date": "2026-03-15", "last_m3": 1040, "meter": "NEW", "first_m3": 0})
    assert rows("04", "status", "m3") == [("ready", "130")]


def test_an_estimate_billed_before_a_swap_was_known_passes_to_the_new_meter():
    house = point(("02-01", 900), ("03-01", 1000))
    read(house, ("04-01", 1100), source="estimate")
    rows("03", save=True)
    house.replace_meter({"date": "2026-03-15", "last_m3": 1040, "meter": "NEW", "first_m3": 5})
    read(house, ("05-01", 165))
    assert (fault_codes(), rows("04", "m3")) == ([], [("100",)])


HISTORY = ("01-01", 1000), ("02-01", 1200), ("03-01", 1400)


@pytest.mark.parametrize(
    ("closing", "terms", "status"),
    [
        (1600, {}, "ready"),
        (41_600, {}, "suspect"),
        (2600, {}, "suspect"),
        (1400, {}, "suspect"),
        (1600, {"own_rates": {"price": 20}}, "suspect"),
    ],
)
def test_a_doubtful_bill_waits_for_a_person(closing, terms, status, run):
    house = point(*HISTORY, ("04-01", closing), terms=NIDA | terms, billed_to="2026-03-01")
    done = run("run", "2026-03", "--save", "--json")
    assert (done.status, done.json["rows"][0]["status"]) == ((0, "saved") if status == "ready" else (1, "suspect"))
    assert run("run", "2026-03", "--save", "--accept", "A").status == 0 and billed_m3(house) == closing - 1400


def test_a_period_over_12_months_waits_too():
    point(("2025-01-01", 0), ("03-01", 900), terms={"seller": "pgnig", "group": "W-2.1", "factor": 11})
    assert rows("02", "status", save=True) == [("suspect",)]


def test_a_heated_home_is_not_doubted_for_its_seasons():
    shares, dial = [17, 15, 13, 8, 4, 2, 2, 2, 3, 7, 12, 15], 0
    house = point(("01-01", 0))
    for number, share in enumerate(shares[:11], 1):
        read(house, (str(Month(2026, number).end), dial := dial + 30 * share))
        assert rows(f"{number:02}", "status", save=True) == [("saved",)]


A_YEAR = ("2025-03-10", 0), ("03-10", 2000)
QUALIFYING = {"qualifying": "2026-03-10"}


@pytest.mark.parametrize(("old", "new"), [("W-2.1", "W-3.6"), ("W-3.9", "W-3.9")])
def test_the_distribution_group_follows_the_use_and_keeps_its_choice(old, new):
    house = point(*A_YEAR, ("04-01", 2100), ("05-01", 2200), terms=NIDA | WARSAW | {"operator_group": old})
    assert house.ask("next_group", QUALIFYING, apply=True)["operator_group"] == new
    assert gasdesk.bill(request(house, "04-01", "05-01"))["operator_group"] == new


def test_a_new_distribution_group_splits_the_bill_that_it_starts_in():
    house = point(("03-01", 0), ("05-01", 100), terms=NIDA | WARSAW | {"operator_group": "W-3.6"})
    house.change_contract(NIDA | WARSAW | {"from": "2026-04-01", "operator_group": "W-3.9"})
    lines = gasdesk.bill(request(house, "03-01", "05-01"))["lines"]
    assert [line["from"].month for line in lines if line["kind"] == "distribution_fixed"] == [3, 4]


def test_a_new_group_holds_through_later_rows_of_the_contract():
    terms = {"seller": "pgnig", "group": "W-2.1", "factor": 11}
    house = point(*A_YEAR, ("07-01", 2100), ("08-01", 2200), terms=terms)
    house.change_contract(terms | {"from": "2026-07-01", "factor": "11.2"})
    house.ask("next_group", QUALIFYING, apply=True)
    assert gasdesk.bill(request(house, "07-01", "08-01"))["group"] == "W-3.6"


def test_typed_distribution_rates_of_the_old_group_are_asked_for():
    terms = {"seller": "pgnig", "group": "W-2.1", "factor": 11, "distribution": {"variable": 6, "fixed": 15}}
    house = point(*A_YEAR, ("04-01", 2100), ("05-01", 2200), terms=terms)
    assert "old group" in house.ask("next_group", QUALIFYING, apply=True)["warnings"][0]
    assert set(refused(gasdesk.bill, request(house, "04-01", "05-01"))) == {
        "distribution.variable",
        "distribution.fixed",
    }


def test_a_group_that_is_not_stated_changes_once_a_contract_year():
    """By each bill's own last twelve months it would go to and fro across 1200 m³."""
    uses = [100] * 9 + [200, 10, 10, 200, 100] * 5
    days = [Month(2024, 1).plus(at).start for at in range(len(uses) + 1)]
    house = point(*((str(day), sum(uses[:at])) for at, day in enumerate(days)), terms={"seller": "pgnig", "factor": 11})
    found = [gasdesk.bill(house.request(*days[at : at + 2]))["group"] for at in range(len(uses))]
    changes = [days[at] for at in range(1, len(found)) if found[at] != found[at - 1]]
    # 800 m³ in the 244 days to 1 September 2024 is 1197 a year. The next two years took 1340 and 1060.
    assert (found[0], changes) == ("W-2.1", [date(2025, 10, 1), date(2026, 10, 1)])


def test_requalifying_again_waits_for_the_years_end():
    house = point(*A_YEAR, terms={"seller": "pgnig", "group": "W-2.1", "factor": 11})
    (found,) = gasdesk.requalify_points(save=True)
    assert (found["old"], found["new"], found["from"]) == ("W-2.1", "W-3.6", date(2026, 4, 1))
    assert not gasdesk.requalify_points(save=True)[0]["moves"]
    read(house, ("06-10", 9000 + 2000))
    assert house.ask("next_group", {"qualifying": "2026-06-10"})["from"] == date(2027, 4, 1)


def test_group_5s_contract_year_starts_on_1_october():
    found = point(*A_YEAR, terms={"seller": "pgnig", "group": "W-5", "factor": 11}).ask("next_group", QUALIFYING)
    assert (found["from"], found["to"]) == (date(2026, 10, 1), date(2027, 9, 30))


OPERATOR = """
format = 1
id = "own-network"
kind = "operator"
company = "own-network"
company_name = "Sieć"
name = "Taryfa"
from = 2026-01-01
to = 2026-12-31
groups = [{ name = "WS" }, { name = "WR", capacity = "large" }, { name = "WP", prepaid = true }]
rates = [
    { component = "variable", groups = "WS", value = 5, unit = "gr/kWh" },
    { component = "variable", groups = "WR, WP", value = 4, unit = "gr/kWh" },
    { component = "fixed", groups = "WS", value = 20, unit = "zł/month" },
]
"""


@pytest.mark.parametrize(("more", "group", "net"), [({}, "WS", "169.70"), ({"prepaid": True}, "WP", "135.76")])
def test_an_operator_may_have_its_own_groups(more, group, net, run, tmp_path):
    (tmp_path / "o.toml").write_text(OPERATOR, "utf-8")
    assert run("tariffs", "import", tmp_path / "o.toml").status == 0
    terms = NIDA | {"distribution": {"operator": "own-network"}} | more
    for stated in ({}, {"operator_group": group}):
        result = gasdesk.bill(terms | stated | {"readings": readings(("2026-03-01", 1000), ("2026-05-01", 1300))})
        assert (result["operator_group"], nets(result, "distribution_variable")) == (group, [net])


def test_a_swap_that_lost_one_of_its_readings_is_not_billed():
    house = point(("02-01", 900), ("03-01", 1000))
    house.replace_meter({"date": "2026-03-15", "last_m3": 1040, "meter": "NEW", "first_m3": 0})
    read(house, ("04-01", 30))
    house.delete_reading("2026-03-15", "")
    assert rows("03", "status", save=True) == [("refused",)]


def test_days_without_a_meter_wait_for_a_person():
    house = point(("02-01", 900), ("03-01", 1000))
    house.remove_meter("")
    read(house, ("04-01", 90), meter="NEW")
    assert "No meter covers 2026-03-01 – 2026-03-31" in rows("03", "text")[0][0]
    assert rows("03", "status", "m3", save=True) == [("suspect", "100")]


def test_mending_the_qualifying_reading_marks_the_bills_of_its_group():
    house = point(
        ("2025-03-01", 0),
        ("03-01", 1190),
        ("04-01", 1300),
        ("05-01", 1400),
        terms={"seller": "pgnig", "factor": 11},
        billed_to="2026-04-01",
    )
    rows("04", save=True)
    house.add_reading({"date": "2026-03-01", "m3": 1210}, replace=True)
    assert gasdesk.correct_points()["corrections"][0]["reason"] == "The group is W-3.6, not W-2.1."


def test_a_slip_in_a_year_does_not_hide_a_point_or_bill_the_future():
    point(("03-01", 0), ("04-01", 10), billed_to="2062-03-01")
    point(("11-01", 0), ("12-01", 10), name="B")
    found = gasdesk.run("2027-03", estimate=True, save=True)["rows"]
    assert [row["status"] for row in found] == ["refused", "no_reading"]

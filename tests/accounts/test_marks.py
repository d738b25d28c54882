"""Mending anything that a bill was worked out from marks it, and says so."""

import pytest

import gasdesk
from tests.accounts.helpers import NIDA, balance, fault_codes, mend, point, read, request, rows, save
from tests.accounts.scenes import (
    DOLINA,
    MARCH,
    TEN,
    bill_months,
    columns,
    dolina_tariff,
    import_dolina,
    marked,
    texts,
)
from tests.support import plain

NONE = 0, "0.00"


def stale_points():
    return [fault["point"] for fault in gasdesk.verify_points()["faults"] if fault["code"] == "stale"]


def differences():
    return columns(gasdesk.correct_points()["corrections"], "point", "difference")


# Calorific values


@pytest.fixture
def billed_at_12_300():
    """March goes by February's value, the last that was published by 1 April.

    3690 kWh: (701.10 + 15) × 1.23 = 880.80. At 11.300 it is 3390 kWh and 810.69, which is 70.11 less.
    """
    for name, area in (("A", "X"), ("B", "X"), ("C", "Y")):
        gasdesk.set_calorific_value(area, "2026-02", "12.300")
        point(("03-01", 1000), ("04-01", 1300), name=name, terms={"seller": "nida-media", "calorific_area": area})
    assert rows("03", "status", "gross", save=True) == [("saved", "880.80")] * 3


@pytest.fixture(params=["library", "set", "import"])
def store_value(request, run, tmp_path):
    def store(month, value):
        if request.param == "library":
            return gasdesk.set_calorific_value("X", month, value)
        if request.param == "set":
            return run("calorific", "set", "X", month, value, "--json").json
        (tmp_path / "values.csv").write_text(f"area,month,kwh_m3\nX,{month},{value}\n")
        return run("calorific", "import", tmp_path / "values.csv", "--conflicts", "replace", "--json").json

    return store


def test_a_mended_calorific_value_marks_every_bill_of_its_area(billed_at_12_300, store_value):
    assert marked(store_value("2026-02", "11.300")) == (2, "-140.22")
    assert stale_points() == ["A", "B"]
    assert differences() == [("A", "-70.11"), ("B", "-70.11")]


def test_a_calorific_value_mended_back_clears_the_marks(billed_at_12_300, store_value):
    store_value("2026-02", "11.300")
    assert marked(store_value("2026-02", "12.300")) == NONE
    assert (fault_codes(), differences()) == ([], [])


@pytest.mark.parametrize("month", ["2026-01", "2026-03"])
def test_another_months_calorific_value_marks_nothing(month, billed_at_12_300, store_value):
    assert marked(store_value(month, "11.300")) == NONE and not fault_codes()


def test_the_command_says_in_words_how_many_bills_it_marked(billed_at_12_300, run):
    said = plain(run("calorific", "set", "X", "2026-02", "11.300").out)
    assert "need a correction: 2, by −140.22 zł in all" in said


# Tariffs


@pytest.fixture
def billed_at_20(run, tmp_path):
    """Two points of the firm's own tariff, of which B was also read in mid-month, and one of another seller."""
    assert import_dolina(run, tmp_path, 20).status == 0
    point(*MARCH, terms=DOLINA)
    point(*MARCH, ("03-15", 50), name="B", terms=DOLINA)
    point(*MARCH, name="C", terms=TEN)
    assert rows("03", "gross", save=True) == [("258.30",), ("258.30",), ("252.15",)]


def test_a_mended_tariff_says_how_many_bills_it_marked_and_their_sum(billed_at_20, run, tmp_path):
    assert marked(import_dolina(run, tmp_path, 18, "--json").json) == (2, "-49.20")
    assert stale_points() == ["A", "B"]
    assert differences() == [("A", "-24.60"), ("B", "-24.60")]


def test_importing_a_tariff_says_it_in_words_too(billed_at_20, run, tmp_path):
    assert "need a correction: 2, by −49.20 zł in all" in plain(import_dolina(run, tmp_path, 18).out)


def test_a_tariff_mended_back_clears_the_marks(billed_at_20, run, tmp_path):
    import_dolina(run, tmp_path, 18)
    assert marked(import_dolina(run, tmp_path, 20, "--json").json) == NONE
    assert (fault_codes(), differences()) == ([], [])


def test_next_years_tariff_marks_nothing(billed_at_20, run, tmp_path):
    assert marked(import_dolina(run, tmp_path, 25, "--json", year=2027).json) == NONE
    assert not fault_codes()


def test_a_tariff_file_edited_on_disk_marks_its_bills_until_it_is_edited_back(billed_at_20, home):
    (file,) = (home / "tariffs").glob("*.toml")
    file.write_text(dolina_tariff(18), "utf-8")
    assert rows("03", "stale") == [("True",), ("True",), ("False",)]
    assert differences() == [("A", "-24.60"), ("B", "-24.60")]
    file.write_text(dolina_tariff(20), "utf-8")
    assert not fault_codes()


def test_a_tariff_file_edited_on_disk_stops_the_next_bill(billed_at_20, home):
    read(gasdesk.DeliveryPoint("A"), ("05-01", 200))
    (file,) = (home / "tariffs").glob("*.toml")
    file.write_text(dolina_tariff(18), "utf-8")
    assert rows("04", "point", "status", "stale", save=True)[0] == ("A", "refused", "True")


def test_a_change_does_not_count_the_bills_that_an_edited_file_marked(billed_at_20, home):
    (file,) = (home / "tariffs").glob("*.toml")
    file.write_text(dolina_tariff(18), "utf-8")
    mended = gasdesk.DeliveryPoint("C").add_reading({"date": "2026-04-01", "m3": 90}, replace=True)
    assert marked(mended) == (1, "-23.37") and stale_points() == ["A", "B", "C"]


def test_a_mended_tariff_is_the_reason_given_everywhere_even_with_a_reading_in_mid_month(billed_at_20, run, tmp_path):
    import_dolina(run, tmp_path, 18)
    said = {
        "verify": gasdesk.verify_points()["faults"][1]["text"],
        "run": gasdesk.run("2026-03")["rows"][1]["text"],
        "correct": gasdesk.correct_points("B", save=True)["corrections"][0]["reason"],
    }
    assert [where for where, text in said.items() if "The tariff has changed." not in text] == []
    assert [where for where, text in said.items() if "contract" in text] == []


def test_the_balances_flag_the_points_that_verify_names(billed_at_20, run, tmp_path):
    def flagged():
        return [line["point"] for line in gasdesk.balances() if line["text"]]

    assert flagged() == []
    import_dolina(run, tmp_path, 18)
    assert flagged() == stale_points() == ["A", "B"]
    import_dolina(run, tmp_path, 20)
    assert flagged() == stale_points() == []


# Readings and contracts


@pytest.fixture
def house():
    made = point(*MARCH, ("05-01", 200), terms=TEN)
    bill_months("03", "04")
    return made


def test_a_mended_reading_says_how_many_bills_it_marked(house):
    assert marked(house.add_reading({"date": "2026-05-01", "m3": 190}, replace=True)) == (1, "-23.37")
    assert [bill["stale"] for bill in house.account()["standing"]] == [False, True]


def test_a_reading_between_two_bills_marks_both_until_it_is_mended_back(house):
    assert marked(house.add_reading({"date": "2026-04-01", "m3": 90}, replace=True)) == (2, "0.00")
    mend(house, "04-01", 100)
    assert not fault_codes()


def test_imported_readings_say_how_many_bills_they_marked(house, run, tmp_path):
    (tmp_path / "r.csv").write_text("point,date,m3\nA,2026-05-01,190\n")
    done = run("readings", "import", tmp_path / "r.csv", "--conflicts", "replace", "--json")
    assert marked(done.json) == (1, "-23.37")


@pytest.mark.parametrize(("when", "m3"), [("2026-03-15", 30), ("2026-06-01", 300)])
def test_a_reading_that_changes_no_bill_marks_nothing(when, m3, house):
    assert marked(house.add_reading({"date": when, "m3": m3})) == NONE and not fault_codes()


def test_a_mended_contract_marks_its_bills_until_it_is_mended_back(house):
    # Twice 1000 kWh at a grosz less, with VAT.
    assert marked(house.change_contract(TEN | {"own_rates": {"price": 18}})) == (2, "-24.60")
    assert marked(house.change_contract(TEN)) == NONE and not fault_codes()


@pytest.mark.parametrize(("since", "expected"), [("2026-04-01", (1, "-12.30")), ("2026-05-01", NONE)])
def test_new_terms_mark_only_the_bills_of_their_days(since, expected, house):
    assert marked(house.change_contract(TEN | {"from": since, "own_rates": {"price": 18}})) == expected


def test_a_backdated_end_says_how_many_bills_it_marked(house):
    assert marked(house.change(ended="2026-04-01")) == (1, "-252.15")


def test_a_request_made_before_its_contract_was_mended_is_not_saved_at_the_old_price():
    house = point(("03-01", 1000), ("04-01", 1300), terms=NIDA | {"own_rates": {"price": 15}})
    old = request(house, "03-01", "04-01")
    house.change_contract(NIDA | {"own_rates": {"price": 18}})
    with pytest.raises(gasdesk.Refused, match="contract has changed"):
        house.save_bill(old)
    assert balance(house) == "0.00"
    # 3394 kWh: (610.92 + 15) × 1.23, and not (509.10 + 15) × 1.23 = 644.64.
    assert texts(save(house, "03-01", "04-01"), "number", "gross") == ("1", "769.88")


def test_a_monthly_rate_that_changes_on_another_day_marks_its_bill(home):
    def write_tariff(last_day, next_day):
        one_rate = '{ component = "subscription", value = 10, unit = "zł/month", source = "table" },'
        old_rate = one_rate.replace("source", f"to = {last_day}, source")
        new_rate = one_rate.replace("10", "40").replace("source", f"from = {next_day}, source")
        (home / "tariffs").mkdir(parents=True, exist_ok=True)
        (home / "tariffs" / "dolina-2026.toml").write_text(
            dolina_tariff(20).replace(one_rate, old_rate + new_rate), "utf-8"
        )

    write_tariff("2026-01-31", "2026-02-01")
    save(point(("01-01", 0), ("07-01", 600), terms=DOLINA), "01-01", "07-01")
    write_tariff("2026-05-31", "2026-06-01")
    assert columns(gasdesk.correct_points()["corrections"], "charge") == [("-147.60",)]  # 4 × 30 × 1.23.


def test_a_request_made_before_an_end_was_taken_back_is_not_saved_as_a_final_bill():
    house = point(("03-01", 0), ("03-10", 30), ended="2026-03-10")
    final = request(house, "03-01", "03-10")
    house.change(ended=None)
    with pytest.raises(gasdesk.Refused, match="The contract has changed"):
        house.save_bill(final)


def test_a_bill_that_a_change_of_seller_divides_is_corrected_by_its_number():
    house = point(*MARCH, terms={"seller": "pgnig", "annual_m3": 2000, "factor": 10})
    save(house, "03-01", "04-01")
    house.change_contract(TEN | {"from": "2026-03-20"})
    (together,) = gasdesk.correct_points()["corrections"]
    assert house.correct(1)["difference"] == together["difference"] != 0
    assert fault_codes() == []


def test_a_reading_that_changes_the_group_of_earlier_bills_marks_them_all():
    # 110 m³ a month is over 1200 a year. The later reading brings the year's use under that.
    house = point(*((f"{month:02}-01", 110 * month) for month in range(1, 9)), terms={"seller": "pgnig", "factor": 11})
    read(house, ("09-01", 990), source="estimate")
    bills = [save(house, f"{month:02}-01", f"{month + 1:02}-01") for month in range(1, 8)]
    assert {bill["group"] for bill in bills} == {"W-3.6"}
    assert house.add_reading({"date": "2026-10-05", "m3": 890})["marked"] == 7


def test_a_reading_added_on_the_day_of_a_new_price_marks_its_bill():
    house = point(("01-01", 0), ("03-01", 590), terms=TEN | {"own_rates": {"price": 10}})
    save(house, "01-01", "03-01")
    house.change_contract(TEN | {"own_rates": {"price": 15}, "from": "2026-02-01"})
    house.correct(1)
    # By days January had 310 m³. The 100 m³ more that it really had cost 5 gr/kWh less: 50.00 net.
    assert marked(house.add_reading({"date": "2026-02-01", "m3": 410})) == (1, "-61.50")

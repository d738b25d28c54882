"""Readings are judged together, and with those stored."""

import json
from datetime import date, timedelta

import pytest

import gasdesk
from tests.support import refused

POINT = "Punkt poboru;Sprzedawca;Grupa;Współczynnik;Liczba cyfr\nA;PGNiG;W-3.6;11,4;5\n"
HA = "entity_id,state,last_changed\n"


def series(*states, days=30, first=date(2026, 1, 1)):
    rows = (f"{first + timedelta(days * at)};{m3}\n" for at, m3 in enumerate(states))
    return "Data;Stan licznika\n" + "".join(rows)


@pytest.mark.parametrize("digits", [False, True])
@pytest.mark.parametrize(
    ("states", "days", "wrong"),
    [
        ((2301, 92307, 2312), 1, [92307]),
        ((2301, 97307, 2312), 30, [97307]),
        ((2301, 92307, 92310, 2312), 1, [92307, 92310]),
        ((100, 1750, 310), 30, [1750]),
        ((1000, 117, 1310), 30, [117]),
        ((1000, 1175, 1031), 30, [1031]),
        ((1000, 1750, 1310, 1400, 1500), 30, [1750]),
        ((9000, 9100, 9200, 9900, 9400), 30, [9900]),
        ((1000, 1010, 0, 3, 1040, 1050), 1, [0, 3]),
        ((92307, 2312, 2320), 1, [92307]),
    ],
)
def test_the_one_that_does_not_fit_is_refused(states, days, wrong, digits, imported):
    if digits:
        imported("points", POINT)
    done = imported("readings", series(*states, days=days), "--skip-refused")
    assert done.stored == [m3 for m3 in states if m3 not in wrong]
    assert done.refused == [f"row[{states.index(m3) + 2}]" for m3 in wrong]


def test_stored_readings_are_never_blamed(imported):
    imported("readings", series(1000, 1300, days=60))
    done = imported("readings", series(1400, 1500, days=60, first=date(2026, 1, 31)), "--skip-refused")
    assert done.stored == [1000, 1300, 1500] and "is stored" in done.said


def test_a_last_reading_that_is_only_high_is_stored_with_a_warning(imported):
    done = imported("readings", series(1000, 1175, 91310))
    assert len(done.stored) == 3 and "more than the connection can deliver" in done.said


EBOK = json.dumps(
    {
        "MeterReadings": [
            {"ReadingDateUtc": f"2026-{day}T00:00:00.000000Z", "Value": m3, "Type": "Real", "MeterNumber": "801"}
            for day, m3 in (("06-01", 95.0), ("05-01", 60.0), ("03-01", 3200.0))
        ]
    }
)


def test_a_swap_is_asked_about_and_no_gas_is_made_up(imported):
    imported("points", POINT)
    asked = imported("readings", EBOK)
    assert asked.stored == [] and "Was the meter replaced? If so, add --replaced 2." in asked.said
    assert [row["meter"] for row in imported("readings", EBOK, "--replaced", "2").listed] == ["801", *["801 (2)"] * 2]
    assert imported("readings", EBOK).json["unchanged"] == 3
    point = gasdesk.DeliveryPoint("A")
    assert refused(point.request, "2026-03-01", "2026-06-01")
    point.replace_meter({"date": "2026-04-01", "last_m3": 3290, "meter": "801 (2)", "first_m3": 0})
    assert gasdesk.bill(point.request("2026-03-01", "2026-06-01"))["m3"] == 90 + 95


def test_a_removal_and_a_fitting_are_a_swap(imported):
    imported("points", POINT)
    rows = "01.03.2026;3200;R\n01.04.2026;0;Montaż\n01.04.2026;3290;Demontaż\n01.06.2026;95;R\n"
    assert [imported("readings", f"Data;Stan;Rodzaj odczytu\n{rows}").json["stored"] for _ in range(2)] == [4, 0]
    assert gasdesk.bill(gasdesk.DeliveryPoint("A").request("2026-03-01", "2026-06-01"))["m3"] == 185


def test_a_rollover_needs_the_digits_and_is_said(imported):
    assert "number of digits" in imported("readings", series(99800, 99950, 60)).said
    imported("points", POINT)
    done = imported("readings", series(99800, 99950, 60))
    assert len(done.stored) == 3 and "passed zero, which makes 110 m³" in done.said


def test_a_rollover_far_above_the_usual_pace_is_asked_about(imported):
    imported("points", POINT)
    assert "--replaced 4 or --rolled-over 4" in imported("readings", series(95000, 95100, 60)).said
    assert len(imported("readings", series(95000, 95100, 60), "--rolled-over", "4").stored) == 3


@pytest.mark.parametrize(
    "text",
    [
        "Data;Stan licznika\n01.02.2026 20:00;1181\n01.02.2026 06:00;1175\n01.01.2026 06:00;1000\n",
        "Data;Godzina;Stan\n01.02.2026;20:00;1181\n01.02.2026;6:00;1175\n01.01.2026;6:00;1000\n",
        "time,value\n2026-02-01 8:00 PM,1181\n2026-02-01 12:10 AM,1175\n2026-01-01 9:00 AM,1000\n",
        HA + "sensor.gas,1000.1,2026-01-01T05:00Z\n"
        "sensor.gas,400.2,2026-01-01T12:00Z\nsensor.gas,1175.4,2026-02-01T05:00Z\n",
        HA + "sensor.gas,1000.1,2026-01-01T05:00Z\n"
        "sensor.gas,400.2,2026-02-01T04:00Z\nsensor.gas,1175.4,2026-02-01T05:00Z\n",
        HA
        + "sensor.magazyn,7,2026-01-01T05:00Z\nsensor.gaz,1000,2026-01-01T05:00Z\nsensor.gaz,1175,2026-02-01T05:00Z\n",
        "statistic_id\tunit\tstart\tstate\tsum\nsensor.gaz\tm³\t01.01.2026 00:00\t1000,1\t0\n"
        "sensor.gaz\tm³\t01.01.2026 01:00\t1000,4\t0,3\nsensor.gaz\tm³\t01.02.2026 00:00\t1175,2\t175,1\n",
        "Data;Stan\n01.01.2026 5:00;0\n01.01.2026 5:05;1000\n01.02.2026 5:00;9175\n01.02.2026 6:00;1175\n",
        "Data;Stan;Status\n01.01.2026;1000;\n09.01.2026;1050;Odczyt anulowany\n01.02.2026;1175;\n",
        "Data;Stan;Woda;Jednostka\n01.01.2026;1000;5;l\n01.02.2026;1175;9;l\n",
        '{"prad":[{"date":"2026-01-01","m3":5}],"gaz":[{"date":"2026-01-01","m3":1000},{"date":"2026-02-01","m3":1175}]}',
        "Data;Licznik\n01.01.2026;1000\n01.02.2026;1175\n",
        "Data;Odczyt licznika\n01.01.2026;1000\n01.02.2026;1175\n",
        "Data;Stan licznika;Typ\n01.01.2026;1000;gaz\n01.02.2026;1175;gaz\n",
        "Data;Stan licznika;Zużycie\n01.01.2026;1000;\n01.02.2026;1175;175\n01.01.2027;;-1175\n",
        "Data;Stan;Typ\n01.01.2026;1000;R\n20.01.2026;1200;Szacunkowy\n01.02.2026;1175;R\n",
        '[{"ReadingDateUtc":"2025-12-31T23:00:00","Value":1000},{"ReadingDateUtc":"2026-01-31T23:00:00","Value":1175}]',
        '[{"ReadingDateUtc":"2025-12-30T00:00:00Z","ReadingDateLocal":"2026-01-01T00:00:00","Value":1000},'
        '{"ReadingDateUtc":"2026-01-30T00:00:00Z","ReadingDateLocal":"2026-02-01T23:30:00","Value":1175}]',
    ],
)
def test_ordinary_files(text, imported):
    found = [(row["date"], row["m3"]) for row in imported("readings", text).listed]
    assert found == [("2026-01-01", "1000"), ("2026-02-01", "1175")]


def test_any_column_can_be_ignored(imported):
    text = "Data;Stan licznika;Rodzaj odczytu\n01.01.2026;1000;gaz\n"
    assert imported("readings", text).stored == [] and imported("readings", text, "--ignore", "C").stored == [1000]


def test_a_sensor_is_not_gas_by_part_of_a_word(imported):
    text = HA + "sensor.magazyn,7,2026-01-01T05:00Z\nsensor.licznik,1000,2026-01-01T05:00Z\n"
    assert imported("readings", text).refused == ["sensor"]


DAILY = [(0, "01 00"), (0.1, "01 04"), (6.1, "01 22"), (0, "02 00"), (0.2, "02 04"), (7.3, "02 22")]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (HA + "".join(f"sensor.gas_daily,{m3},2026-01-{at}:00+01:00\n" for m3, at in DAILY), "start anew"),
        ("Data,Stan\n" + "".join(f"2026-01-{at}:00,{m3}\n" for m3, at in DAILY), "start anew"),
        (series(175, 134, 120, 60, 30, 80, 150), "like use"),
        ("entity_id,type,unit,2025-12-31T23:00:00.000Z\nsensor.gas,gas_consumption,m3,175.3\n", "export History"),
        ("Data;Zużycie\n01.01.2026;175\n", "holds use"),
    ],
)
def test_what_is_no_meters_state_is_refused(text, reason, imported):
    done = imported("readings", text, "--skip-refused")
    assert done.status == 2 and reason in done.said


KINDS = {
    "operator": "R Fizyczny Kontrolny Początkowy Montaż Demontaż Rozliczeniowy Real",
    "estimate": "S Oszacowany Estimated",
    "customer": "O Samoodczyt ręczny Client Podany_przez_klienta",
}


def test_the_usual_words_for_kinds_of_reading(imported):
    pairs = [(word, source) for source, words in KINDS.items() for word in words.split()]
    rows = "".join(f"2026-01-{at:02};{at};{word}\n" for at, (word, _) in enumerate([*pairs, ("unknown", "")], 1))
    done = imported("readings", f"Data;Stan;Rodzaj odczytu\n{rows}", "--skip-refused", "--lang", "pl")
    assert [row["source"] for row in done.listed] == [source for _, source in pairs]
    assert "Do wyboru: rzeczywisty, odbiorcy, szacunkowy" in done.said


def test_a_row_that_fits_only_a_replaced_value_waits_with_it(imported):
    imported("readings", series(1000, 1900))
    assert imported("readings", series(1000, 1175, 1310), "--conflicts", "keep").stored == [1000, 1900]
    assert imported("readings", series(1000, 1175, 1310), "--conflicts", "replace").stored == [1000, 1175, 1310]


@pytest.mark.parametrize(
    "states", [(97500, 12), (98500, 98900, 99200, 0), (100, 200, 300, 5, 150, 310), (0, 150, 300, 0, 20)]
)
def test_what_may_be_a_swap_is_asked_about(states, imported):
    imported("points", POINT)
    assert "Was the meter replaced" in imported("readings", series(*states)).said


def test_an_estimate_is_not_taken_for_a_rollover(imported):
    imported("points", POINT)
    text = "Data;Stan;Rodzaj odczytu\n01.01.2026;99000;R\n01.02.2026;99175;R\n01.03.2026;131;S\n"
    assert imported("readings", text).refused == ["row[4]"]


def test_a_meter_spelt_two_ways_is_one_and_a_second_is_pointed_out(imported):
    def load(meter):
        return imported("readings", f"Data;Stan;Gazomierz\n01.01.2026;1000;{meter}\n01.02.2026;1175;{meter}\n")

    assert [load(meter).json["stored"] for meter in ("xm123", "XM 123")] == [2, 0]
    assert "side by side, and all are billed: xm123, xm124" in load("xm124").said


def _swap(day="2026-03-15", last=550, meter="N2"):
    gasdesk.DeliveryPoint("A").replace_meter({"date": day, "last_m3": last, "meter": meter, "first_m3": 0})


def _used(last):
    return gasdesk.bill(gasdesk.DeliveryPoint("A").request("2026-01-01", last))["m3"]


@pytest.mark.parametrize("meter", ["", "801"])
@pytest.mark.parametrize("answer", [(), ("--replaced", "5")])
def test_the_same_file_again_changes_nothing_before_or_after_the_swap_is_recorded(meter, answer, imported):
    rows = (f"2026-0{month}-01;{m3};{meter}\n" for month, m3 in enumerate((100, 300, 480, 60, 230, 400, 560), 1))
    text = "Data;Stan;Gazomierz\n" + "".join(rows)
    imported("points", POINT)
    imported("readings", text, "--replaced", "5")
    assert imported("readings", text, *answer).json["unchanged"] == 7
    _swap()
    assert imported("readings", text, *answer).json["unchanged"] == 7 and _used("2026-07-01") == 450 + 560


def test_a_later_list_that_names_the_new_meter_goes_on_with_it(imported):
    imported("points", POINT)
    imported("readings", "Data;Stan\n01.01.2026;300\n01.03.2026;480\n01.04.2026;60\n", "--replaced", "4")
    imported("readings", "Data;Stan;Gazomierz\n01.04.2026;60;N2\n01.06.2026;170;N2\n")
    _swap()
    assert _used("2026-06-01") == 250 + 170


def test_stand_ins_take_their_numbers_in_any_order(imported):
    imported("points", POINT)
    rows = "01.01.2026;300;R\n15.02.2026;400;Demontaż\n15.02.2026;0;Montaż\n01.04.2026;200;R\n01.06.2026;9;R\n"
    imported("readings", f"Data;Stan;Rodzaj odczytu\n{rows}", "--replaced", "6")
    _swap("2026-05-20", 250, "N3")
    _swap("2026-02-15", 400, "N2")
    assert _used("2026-06-01") == 100 + 250 + 9
    assert {row["meter"] for row in imported("readings", "Data;Stan\n01.07.2026;20\n").listed} == {"", "N2", "N3"}

import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gasdesk
from gasdesk.base.problems import Refused
from gasdesk.readers.tables.columns import BATCH as BATCH_KIND
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_file, from_text
from gasdesk.services.batch.outcomes import from_table
from gasdesk.services.imports.kinds import PLANS
from gasdesk.services.imports.plan import Answers
from tests.support import BATCH, DATA, as_csv

VALUES = [
    ("TEST1", "2026-01", "11.402"),
    ("TEST1", "2026-02", "11.457"),
    ("TEST2", "2026-01", "11.250"),
    ("TEST2", "2026-02", "11.300"),
]
CALORIFIC = {
    "long": as_csv([("area", "month", "kwh_m3"), *VALUES]),
    "no header": as_csv(VALUES, "\t"),
    "megajoules": "ORCS;Miesiąc;Ciepło spalania [MJ/m3]\nTEST1;styczeń 2026;41,047\nTEST1;luty 2026;41,245\n"
    "TEST2;styczeń 2026;40,5\nTEST2;luty 2026;40,68\n",
    "wide": "Ciepło spalania [kWh/m³];;\nORCS;01.2026;02.2026\nTEST1;11,402;11,457\n"
    "TEST2;11,25;11,3\nŚrednia;11,3;11,4\n",
    "wide in megajoules": "Obszar\tsty-26\tlut-26\nTEST1\t41,047\t41,245\nTEST2\t40,5\t40,68\n",
    "a year column": "Rok;Miesiąc;ORCS;Wartość\n2026;1;TEST1;11,402\n2026;luty;TEST1;11,457\n"
    "2026;01;TEST2;11,25\n2026;2;TEST2;11,3\n",
}
EBOK = [
    ("03-01", 1310, "Receiver", "ROZL"),
    ("02-20", 1900, "Receiver", "ANUL_KLIENT"),
    ("02-01", 1175, "Real", "ROZL"),
    ("01-01", 1000, "Real", "ROZL"),
]
READINGS = {
    "plain": "Data odczytu;Stan licznika;Rodzaj odczytu\n01.03.2026;1 310;Odbiorcy\n"
    "01.02.2026;1 175;Rzeczywisty\n01.01.2026;1 000;Rzeczywisty\n",
    "no header": "01.01.2026\t1000\n01.02.2026\t1175\n01.03.2026\t1310\n",
    "Home Assistant": "entity_id,state,last_changed\nsensor.gas,1000.12,2025-12-31T23:10:00.000Z\n"
    "sensor.gas,1004.000,2026-01-01T12:00:00.000Z\nsensor.water,7,2026-01-05T12:00:00.000Z\n"
    "sensor.gas,unavailable,2026-01-14T08:00:00.000Z\nsensor.gas,1175.4,2026-02-01T05:00:00.000Z\n"
    "sensor.gas,1309.8,2026-03-01T05:00:00.000Z\n",
    "eBOK": json.dumps(
        {
            "MeterReadings": [
                {
                    "ReadingDateUtc": f"2026-{day}T00:00:00Z",
                    "Value": m3,
                    "Type": kind,
                    "Status": status,
                    "MeterNumber": "000001",
                }
                for day, m3, kind, status in EBOK
            ]
        }
    ),
}


@pytest.fixture
def load(run, tmp_path):
    def command(kind, text, *options):
        (tmp_path / "in.txt").write_text(text, "utf-8")
        return run(kind, "import", tmp_path / "in.txt", "--json", *options)

    return command


def stored_values(run):
    return [tuple(value.values()) for value in run("calorific", "list", "--json").json]


@pytest.mark.parametrize("layout", CALORIFIC)
def test_calorific_layouts(layout, load, run):
    assert load("calorific", CALORIFIC[layout]).json["stored"] == 4
    assert stored_values(run) == VALUES
    assert (
        load("calorific", CALORIFIC[layout]).json.items()
        >= {
            "new": 0,
            "unchanged": 4,
            "conflict": 0,
            "refused": 0,
            "stored": 0,
        }.items()
    )


def test_megajoules_under_a_header_of_kwh_are_refused(load):
    assert "looks like MJ" in load("calorific", "area,month,kwh_m3\nA,2026-01,41.047\n").json["errors"][0]["text"]


def test_an_import_is_all_or_nothing(load, run):
    text = CALORIFIC["long"] + "TEST2,2026-13,11.3\n"
    done = load("calorific", text)
    assert (done.status, done.json["errors"][0]["field"], stored_values(run)) == (2, "row[6]", [])
    assert load("calorific", text, "--skip-refused").json["stored"] == 4


def test_a_conflict_changes_nothing_unless_asked(load, run):
    load("calorific", CALORIFIC["long"])
    changed = CALORIFIC["long"].replace("11.402", "11.500")
    assert "Stored now: 11.402" in load("calorific", changed).json["errors"][0]["text"]
    assert load("calorific", changed, "--conflicts", "keep").status == 0 and stored_values(run) == VALUES
    assert load("calorific", changed, "--conflicts", "replace").json["stored"] == 1


def test_a_value_stored_after_the_preview_is_not_overwritten(workspace):
    plan = PLANS["calorific"](workspace, Table(from_text(CALORIFIC["long"]), PLANS["calorific"].kind))
    gasdesk.set_calorific_value("TEST1", "2026-01", 12)
    assert plan.commit("keep") == 3 and workspace.calorific.all()[0].kwh_m3 == 12


def test_two_rows_that_disagree_are_refused(load):
    assert (
        "Row 2 gives another" in load("calorific", CALORIFIC["long"] + "TEST1,2026-01,11.5\n").json["errors"][0]["text"]
    )


@pytest.mark.parametrize("layout", READINGS)
def test_reading_layouts(layout, load, run):
    assert load("readings", READINGS[layout], "--point", "Dom").status == 0
    found = run("readings", "list", "--json").json
    assert [(r["date"], r["m3"]) for r in found] == [
        ("2026-01-01", "1000"),
        ("2026-02-01", "1175"),
        ("2026-03-01", "1310"),
    ]
    if layout == "eBOK":
        assert [(r["meter"], r["source"]) for r in found[1:]] == [("000001", "operator"), ("000001", "customer")]


@pytest.mark.parametrize("order", [("plain", "eBOK"), ("eBOK", "plain")])
def test_one_meter_from_two_sources_is_not_counted_twice(order, load):
    assert [load("readings", READINGS[layout], "--point", "Dom").json["stored"] for layout in order] == [3, 0]


def test_with_two_gas_sensors_the_user_chooses(load):
    text = READINGS["Home Assistant"].replace("sensor.water", "sensor.gas_cost")
    assert load("readings", text, "--point", "Dom").json["errors"][0]["field"] == "sensor"
    assert load("readings", text, "--point", "Dom", "--sensor", "sensor.gas").json["stored"] == 3


def test_a_reading_that_runs_backwards_is_refused_by_its_row(load):
    done = load("readings", READINGS["plain"].replace("1 310", "1 031"), "--point", "Dom")
    assert done.json["errors"][0]["field"] == "row[2]"


def test_points_import_with_their_contracts(load):
    text = "Punkt poboru;Odbiorca;Sprzedawca;Współczynnik konwersji\n000123;Kłos;Nida Media;11,312\n"
    assert [load("points", text).json["stored"] for _ in range(2)] == [1, 0]
    load("readings", "point,date,m3\n000123,2026-03-01,0\n000123,2026-05-01,300\n")
    assert gasdesk.bill(gasdesk.DeliveryPoint("000123").request("2026-03-01", "2026-05-01"))["gross"] == Decimal(
        "830.08"
    )
    assert "Stored now: Kłos" in load("points", text.replace("Kłos", "Inny")).json["errors"][0]["text"]


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
@pytest.mark.parametrize("lang", ["pl", "en"])
@pytest.mark.parametrize("kind", ["calorific", "readings"])
def test_exports_import_again(kind, lang, name, run, tmp_path, monkeypatch):
    gasdesk.set_calorific_value("007", "2026-01", "11.4")
    for point in ("=A1", "-x", "0042"):
        made = gasdesk.DeliveryPoint(point).create({"seller": "pgnig"})
        made.add_reading({"date": "2026-01-02", "m3": "10.213", "meter": "001", "source": "estimate"})

    def listed():
        return sorted(
            str(row | {"m3": Decimal(row.get("m3", 0)).normalize()}) for row in run(kind, "list", "--json").json
        )

    before = listed()
    run(kind, "export", tmp_path / name, "--lang", lang)
    monkeypatch.setenv("GASDESK_HOME", str(tmp_path / "other"))
    assert run(kind, "import", tmp_path / name).status == 0 and listed() == before


SEEDS = [text.encode() for text in (*CALORIFIC.values(), *READINGS.values(), as_csv(BATCH))]
SEEDS += [path.read_bytes() for path in sorted((DATA / "samples").glob("batch.*"))]
SPLICES = st.one_of(st.binary(max_size=4), st.text('\n\r\t;,."/-0123456789 ²', max_size=6).map(str.encode))


@given(seed=st.sampled_from(SEEDS), edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), SPLICES), max_size=4))
def test_any_file_is_read_or_refused(seed, edits, workspace, tmp_path):
    for place, cut, splice in edits:
        at = int(place * len(seed))
        seed = seed[:at] + splice + seed[at + cut :]
    (tmp_path / "any").write_bytes(seed)
    for planner in (*PLANS.values(), None):
        try:
            table = Table(from_file(tmp_path / "any"), planner.kind if planner else BATCH_KIND)
            if planner:
                assert all(str(step.what) or str(step.remark) for step in planner(workspace, table, Answers("X")).steps)
            else:
                assert all(
                    outcome.bill or str(outcome.error)
                    for outcome in from_table(workspace.catalog, workspace.values, table)
                )
        except Refused as refusal:
            assert refusal.text

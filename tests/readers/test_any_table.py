"""A known table, in random units, layouts and formats, gives its values back or is refused."""

import shutil
from contextlib import closing
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from gasdesk.base.problems import Refused
from gasdesk.readers.tables.columns import BATCH, READINGS
from gasdesk.readers.tables.measures import Gross
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_file, from_text
from gasdesk.services.imports.plan import Answers
from gasdesk.services.imports.readings import ReadingsPlan
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.workspace import Workspace
from tests.readers.workbooks import BOOKS, written

D = Decimal
# Each column's header, its figures, and its units: how many of them make one of the column's own.
# None marks one that cannot be converted.
DIALS = {"m³": 1, "m3": 1, "Nm3": 1, "dm³": 1000, "tys. m3": D("0.001"), "kWh": None, "GJ": None}
PRICES = {"gr/kWh": 1, "zł/kWh": D("0.01"), "PLN/MWh": 10, "gr/kWh netto": 1, "gr/kWh brutto": D("1.23"), "zł/m³": None}
COLUMNS = {
    "start_m3": ("Odczyt początkowy", st.integers(0, 50_000).map(D), DIALS),
    "end_m3": ("Odczyt końcowy", st.integers(50_000, 99_999).map(D), DIALS),
    "factor": (
        "Współczynnik",
        st.integers(10_500, 11_900).map(lambda n: D(n) / 1000),
        {"kWh/m³": 1, "MJ/m3": D("3.6")},
    ),
    "price": ("Cena", st.integers(9000, 60_000).map(lambda n: D(n) / 1000), PRICES),
    "subscription": (
        "Abonament",
        st.integers(0, 3000).map(lambda n: D(n) / 100),
        {"zł/m-c": 1, "zł/rok": 12, "zł/dzień": None},
    ),
    "paid": ("Zapłacono", st.integers(0, 10**6).map(lambda n: D(n) / 100), {"zł": 1, "PLN": 1, "gr": 100, "EUR": None}),
    "capacity_kwh_h": (
        "Moc umowna",
        st.integers(111, 5000).map(D),
        {"kWh/h": 1, "kW": 1, "MWh/h": D("0.001"), "m³/h": None},
    ),
}
PLACES = ("[header]", "(header)", "header", "row", "column", "cell")


@st.composite
def batches(draw):
    """The rows as written, and for each row of data its values, with None for one that must be refused."""
    count, form = draw(st.integers(1, 4)), draw(st.sampled_from(["csv-pl", "csv", "tsv", "json", *BOOKS]))
    keys = ["start_m3", "end_m3", *draw(st.lists(st.sampled_from(list(COLUMNS)[2:]), unique=True))]
    names = draw(
        st.lists(st.sampled_from(["A", "007", "Średnia 12", "Suma", "Razem sp. j."]), min_size=count, max_size=count)
    )
    wanted = [{"point": name, "seller": "PGNiG", "from": date(2026, 3, 1), "to": date(2026, 5, 1)} for name in names]
    heads = {"point": "Punkt", "seller": "Sprzedawca", "from": "Data od", "to": "Data do"}
    groups = [[[header, "", *(row[key] for row in wanted)]] for key, header in heads.items()]
    for key in keys:
        header, figures, units = COLUMNS[key]
        unit, place = draw(st.sampled_from(list(units))), draw(st.sampled_from(PLACES))
        values = [draw(figures) for _ in wanted]
        cells = [(value * (units[unit] or 1)).normalize() for value in values]
        for row, value in zip(wanted, values, strict=True):
            row[key] = value if units[unit] else None
        if place == "cell":
            cells = [
                f"{cell:f} {unit}".replace(".", "," if form == "csv-pl" else ".", "." in f"{cell:f}") for cell in cells
            ]
        header += f" {place.replace('header', unit)}" * ("header" in place)
        groups.append([[header, unit * (place == "row"), *cells]])
        groups[-1] += [[f"Jednostka{' ' * len(groups)}", "", *[unit] * count]] * (place == "column")
    rows = [
        list(row) for row in zip(*(column for group in draw(st.permutations(groups)) for column in group), strict=True)
    ]
    above = [] if form == "json" else draw(st.sampled_from([[], [["Rozliczenie"], []]]))
    below = draw(st.sampled_from([[], [["Sporządziła: Anna"]]]))
    margin = [""] * draw(st.integers(0, 2)) * (form in BOOKS)
    return form, [[*margin, *row] for row in (*above, *rows, *below)], wanted


@given(batches())
def test_a_batch_gives_its_values_back_or_refuses_them(tmp_path, drawn):
    form, rows, wanted = drawn
    (tmp_path / "table").write_bytes(written(form, rows))
    table = Table(from_file(tmp_path / "table"), BATCH)
    records = list(table.records())
    assert len(records) + table.passed.count == sum(any(cell != "" for cell in row) for row in rows) - 1
    for record, values in zip(records, wanted, strict=True):
        refused = {problem.field: str(problem.text) for problem in record.problems}
        for key, value in values.items():
            found = record.values.get(key)
            found = found.value / D("1.23") if isinstance(found, Gross) else found
            asked = "decimal mark" in refused.get(key, "")
            assert (key in refused and (value is None or asked)) or (value is not None and found == value), key


STATES = st.tuples(
    st.integers(0, 40),
    st.integers(0, 3),
    st.integers(0, 99_999),
    st.sampled_from("RRRSO"),
    st.sampled_from(["", "", "7"]),
)


def _text(states):
    rows = (
        f"{date(2026, 1, 1) + timedelta(day)} {hour}:00;{m3};{kind};{meter}\n" for day, hour, m3, kind, meter in states
    )
    return "Data;Stan;Rodzaj odczytu;Gazomierz\n" + "".join(rows)


@given(
    files=st.lists(st.lists(STATES, min_size=1, max_size=7), min_size=1, max_size=3),
    digits=st.sampled_from([None, 5]),
    conflicts=st.sampled_from(["keep", "replace"]),
    replaced=st.sets(st.integers(2, 8), max_size=1),
)
def test_what_the_preview_accepts_the_import_stores(tmp_path, files, digits, conflicts, replaced):
    shutil.rmtree(tmp_path / "own", ignore_errors=True)
    with closing(Workspace(tmp_path / "own")) as workspace:
        key = DeliveryPoints(workspace).add_point({"name": "A", "dial_digits": digits})
        for states in files:
            try:
                plan = ReadingsPlan(workspace, Table(from_text(_text(states)), READINGS), Answers("A", "", replaced))
            except Refused:
                continue
            assert plan.counts["read"] == len(states)
            taken = [
                s.value[1] for s in plan.steps if s.status == "new" or (s.status, conflicts) == ("conflict", "replace")
            ]
            assert plan.commit(conflicts, skip_refused=True) == len(taken)
            assert all(reading in DeliveryPoints(workspace).store.get(key).readings for reading in taken)


@given(
    uses=st.lists(st.integers(20, 400), min_size=4, max_size=12),
    place=st.integers(1, 100),
    slip=st.sampled_from([lambda m3: m3 * 10, lambda m3: m3 // 10, lambda m3: m3 + 90_000, lambda m3: 0]),
    order=st.randoms(use_true_random=False),
)
def test_one_slip_among_sound_readings_is_the_one_refused(workspace, uses, place, slip, order):
    states = [3000 + sum(uses[:at]) for at in range(len(uses))]
    wrong = 1 + place % (len(states) - 2)
    states[wrong] = slip(states[wrong])
    rows = [f"{date(2025, 1, 1) + timedelta(30 * at)};{m3}\n" for at, m3 in enumerate(states)]
    order.shuffle(rows)
    plan = ReadingsPlan(workspace, Table(from_text("Data;Stan\n" + "".join(rows)), READINGS), Answers("A"))
    assert [step.value[1].m3 for step in plan.steps if step.status != "new"] == [states[wrong]]

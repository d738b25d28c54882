"""No row vanishes or appears."""

import pytest

import gasdesk
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_text
from gasdesk.services.imports.points import PointsPlan
from tests.support import BATCH, as_csv, refused


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Punkt poboru;Odbiorca\nŚrednia 12;Piekarnia\nPolna 1;Kwiaciarnia\n", ["Polna 1", "Średnia 12"]),
        ("Punkt;Saldo\nA;100\nB;100\nŚrednia 12;100\nC;300\n", ["A", "B", "C", "Średnia 12"]),
        ("Punkt;Odbiorca;Saldo\nA;X;100\nSuma;Kowalski;100\nRazem Raźniej;;7\n", ["A", "Razem Raźniej", "Suma"]),
        ("Punkt;Odbiorca;Saldo\n1;Jan;0\n2;Ola;0\n3;Suma Adam;0\n", ["1", "2", "3"]),
        ("Punkt;Odbiorca;Saldo\n1;Jan;20\n2;Ola;30\n3;;50\n", ["1", "2", "3"]),
        ("Punkt;Odbiorca;Saldo\n1;2;3\nA;Jan;20\n", ["A"]),
        ("Punkt;Sprzedawca\nA;PGNiG\nŹródło 5;\nStrona 3;\n#12;\n", ["#12", "A", "Strona 3", "Źródło 5"]),
    ],
)
def test_a_name_is_not_a_total_or_a_remark(text, names, imported):
    assert imported("points", text).stored == names


@pytest.mark.parametrize(
    "footer",
    [
        "Sporządziła: księgowość;;",
        "Sporządził:;J. Nowak;",
        "Strona 1 z 1;;",
        ";;\nAnna Nowak;;",
        "Razem;;350,50",
        "Razem;2 odbiorców;350,50",
        "Ogółem punktów;;",
        "Średnia;;175,25",
        "Wszyscy;;350,50",
        ";;350,50",
    ],
)
def test_a_footer_is_named_and_is_no_point(footer, imported):
    done = imported("points", f"Punkt poboru;Odbiorca;Saldo\nA;X;100\nB;Y;250,50\n{footer}\n")
    assert done.stored == ["A", "B"] and done.json["passed_over"] == 1
    assert f"Row {done.json['unused'][0]['row']} is passed over" in done.said


def test_a_total_that_does_not_add_up_is_refused(imported):
    assert "do not add up" in imported("points", "Punkt;Saldo\nA;100\nB;250\nRazem;400\n").said


def test_a_dated_total_is_no_payment_but_a_payment_may_equal_the_sum(imported):
    gasdesk.DeliveryPoint("A").create({"seller": "pgnig"})
    rows = "01.03.2026;100;A\n02.03.2026;100;A\n03.03.2026;200;A\n31.03.2026;400;Razem\n31.03.2026;900;Saldo końcowe\n"
    done = imported("payments", f"Data;Kwota;Tytuł\n{rows}")
    assert (done.json["stored"], done.json["passed_over"], gasdesk.balances()[0]["balance"]) == (3, 2, -400)


def test_a_row_sorted_above_the_header_is_not_lost(imported):
    done = imported("readings", "01.01.2026;1000\nData;Stan licznika\n01.02.2026;1175\n")
    assert done.refused == ["row[1]"] and "above the header" in done.said


def test_a_second_table_is_not_read_by_the_first_ones_header(imported):
    first = "Data;Stan licznika\n01.01.2026;1000\n"
    assert imported("readings", f"{first}Data;Stan licznika [kWh]\n01.02.2026;13395\n").refused == ["row[4]"]
    assert "other columns" in imported("readings", f"{first}Stan licznika;Data\n1175;01.02.2026\n").said


def test_a_batch_names_what_it_passes_over(bills):
    done = bills(as_csv([["Marzec"], *BATCH[:3], ["", "", "", "", "10892", "11644"]]), "--json")
    assert done.json == {"billed": 2, "refused": 0, "gross": "2714.52", "passed_over": 2}
    assert "Row 1 is passed over" in done.err and "Row 5 is passed over. It is a total." in done.err


def test_many_rows_with_one_reason_are_named_together(imported):
    rows = "".join(f"01.01.2026 10:{minute:02};{1000 + minute}\n" for minute in range(60))
    done = imported("readings", f"Data;Stan\n{rows}")
    assert done.stored == [1000] and "59 in all: 3–61" in done.said


def test_a_wide_row_with_no_value_is_named(imported):
    assert imported("calorific", "ORCS;01.2026;02.2026\nA;11,4;11,5\nB;;\n").json["unused"][0]["row"] == 3


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("readings", "Data;Stan licznika\n01.10.2026;1000\n01.11.2062;1175\n"),
        ("payments", "Data;Kwota;Tytuł\n01.10.2026;10;A\n01.11.2062;10;A\n"),
        ("points", "Punkt;Rozliczono do\nA;01.10.2026\nB;01.11.2062\n"),
        ("calorific", "ORCS;Miesiąc;Wartość\nA;10.2026;11,4\nA;11.2062;11,4\n"),
    ],
)
def test_a_date_far_ahead_is_refused(kind, text, imported):
    done = imported(kind, text)
    assert done.refused == ["row[3]"] and "in the future" in done.said


@pytest.mark.parametrize(
    ("text", "paid"),
    [
        ("Data;Punkt;Kwota;Typ\n01.03.2026;A;100;wpłata\n02.03.2026;A;40;wypłata\n02.03.2026;;-5;opłata\n", 100),
        ("Data;Punkt;Kwota;Typ\n01.03.2026;A;100;karta debetowa\n02.03.2026;A;40;zwrot\n03.03.2026;A;7;KW\n", 100),
        ("Data;Punkt;Kwota;Status\n01.03.2026;A;100;zrealizowana\n02.03.2026;A;40;odrzucona\n", 100),
        ("Data;Kwota;Tytuł\n01.03.2026;100;punkt A\n02.03.2026;-100;STORNO punkt A\n", 0),
        ("Data;Punkt;Kwota;Nr transakcji\n01.03.2026;A;100;KP/1\n01.03.2026;A;100;KP/1\n", 100),
        ("Data;Punkt;Tytuł;Kwota\n01.03.2026;A;gaz;100\n02.03.2026;A;gaz;50\n31.03.2026;A;Razem;150\n", 150),
        ("Data;Punkt;Tytuł;Kwota\n01.03.2026;A;gaz;100\n02.03.2026;A;Saldo końcowe;77\n", 177),
        ("Data;Tytuł;Kwota\n01.03.2026;A;100\n02.03.2026;A;100\n31.03.2026;Suma za gaz punkt A;100\n", 300),
    ],
)
def test_only_money_that_surely_came_in_is_booked(text, paid, imported):
    gasdesk.DeliveryPoint("A").create({"seller": "pgnig"})
    for _ in range(2):
        assert imported("payments", text).status == 0 and gasdesk.balances()[0]["balance"] == -paid


def test_a_mended_payment_waits_beside_the_stored_one(imported):
    gasdesk.DeliveryPoint("A").create({"seller": "pgnig"})
    for amount in (1000, 100):
        done = imported("payments", f"Data;Punkt;Kwota;Nr transakcji\n01.03.2026;A;{amount};KP/1\n")
    assert "has the same number" in done.said and gasdesk.balances()[0]["balance"] == -1000


@pytest.mark.parametrize("text", ["Punkt;Saldo (nadpłata)\nA;100\n", "Punkt;Saldo;Wn/Ma\nA;100;Ma\n"])
def test_an_overpayment_without_a_minus_is_no_debt(text, imported):
    imported("points", text)
    assert gasdesk.balances()[0]["balance"] == -100


def test_a_row_number_is_no_area(imported, run):
    imported("calorific", "Lp.;ORCS nr;01.2026;02.2026\n1;301;11,3;11,4\n")
    assert {row["area"] for row in run("calorific", "list", "--json").json} == {"301"}


def test_a_transfers_number_is_the_same_without_its_zeros(imported):
    texts = (f"Data;Kwota;Punkt;Nr transakcji\n05.01.2026;100,00;A;{number}\n" for number in ("000123", "123"))
    assert [imported("payments", text).json["new"] for text in texts] == [1, 0]


def test_cells_of_two_lines_do_not_hide_the_separator(imported):
    rows = "".join(f'0{day}.01.2026;100,00;"Jan Kowalski\nDługa 1, Poznań"\n' for day in (5, 6))
    assert imported("payments", f"Data;Kwota;Tytuł\n{rows}").json["new"] == 2


@pytest.mark.parametrize(("start", "named"), [("%PDF-1.4\n", "is a PDF"), ("<html><table>", "is a web page")])
def test_another_kind_of_file_is_named(start, named, imported):
    assert named in imported("payments", start).said


def test_an_import_that_was_changed_since_is_not_undone(workspace, imported):
    plan = PointsPlan(workspace, Table(from_text("Punkt;Odbiorca\nA;Jan\n"), PointsPlan.kind))
    plan.commit()
    imported("points", "Punkt;Saldo\nA;250\n")
    assert "has changed since" in refused(plan.undo)["database"] and gasdesk.balances()[0]["balance"] == 250

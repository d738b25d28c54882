"""A unit is part of the value."""

from decimal import Decimal

import pytest

import gasdesk
from gasdesk.readers.tables.columns import KINDS
from tests.readers.workbooks import BOOKS, Shown, written
from tests.support import NIDA, readings, refused

HEAD = "Sprzedawca;Data od;Data do;Odczyt początkowy;Odczyt końcowy;Współczynnik konwersji"
ROW = "PGNiG;01.03.2026;01.05.2026;1000;1060;11,4"
# 684 kWh × 19.729 gr + 2 × 5.49 zł in W-2.1, or 2 × 3.35 zł in W-1.1, with 23% VAT.
IN_W2, IN_W1 = "179.49", "174.23"


def with_columns(headers, cells, group="W-2.1"):
    return f"{HEAD};Grupa;{headers}\n{ROW};{group};{cells}\n"


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Zużycie roczne [kWh]", "3000"),
        ("annual_kwh", "3000"),
        ("Zużycie roczne w MWh", "3"),
        ("Zużycie roczne", "3 000 kWh"),
        ("Zużycie roczne;j.m.", "3000;kWh/rok"),
        ("Zużycie roczne [tys. m3]", "0,26"),
    ],
)
def test_a_yearly_use_in_another_unit(header, cell, bills):
    (row,) = bills(with_columns(header, cell, "")).rows
    assert (row["group"], row["gross"]) == ("W-1.1", IN_W1)


@pytest.mark.parametrize(
    "text",
    [
        with_columns("Cena (brutto)", "24,267"),
        with_columns("Cena z VAT [zł/MWh]", "242,67"),
        with_columns("Cena netto za kWh", "19,729"),
        with_columns("Cena", "0,24267 zł/kWh brutto"),
        with_columns("Cena;Jednostka", "0,19729;zł/kWh"),
        with_columns("Cena;Abonament;Rodzaj ceny", "24,267;6,75;brutto"),
        with_columns("Cena;cokolwiek", "197,29;PLN/MWh"),
        with_columns("Cena brutto;Cena netto", "99;19,729"),
        with_columns("Abonament [zł/rok]", "65,88"),
        with_columns("Cena", "24,267").replace("\n", "\n;;;m³;m³;kWh/m³;;gr/kWh brutto\n", 1),
        with_columns("Cena;", "24,267;19,729").replace("\n", "\n;;;;;;;brutto;netto\n", 1),
        with_columns("Cena (z podatkiem);Abonament (roczny)", "24,267;65,88"),
        with_columns("Cena;Rodzaj", "24,267;brutto"),
        with_columns("Cena", "24,267") + "\n* Ceny brutto\n",
        ";;;;;;;Brutto;\n" + with_columns("Cena;Abonament", "24,267;6,75"),
        "Zestawienie faktur brutto, Gross sp. z o.o.\n" + with_columns("Cena", "19,729"),
        with_columns("Cena;Waluta;Jednostka", "19,729;PLN;Szkoła nr 1"),
        with_columns("Zużycie;J.m.", "684;kWh"),
        "Wszystkie ceny brutto\n" + with_columns("Cena", "24,267"),
        with_columns("", "").replace("konwersji", "konwersji [MJ/m3]").replace("11,4", "41,04"),
        with_columns("", "").replace(";1000;1060", ";1 000 000 l;1 060 000 dm³"),
    ],
)
def test_what_converts_exactly_gives_the_same_bill(text, bills):
    assert bills(text).gross == [IN_W2]


def test_a_conversion_is_said(bills):
    said = bills(with_columns("Cena brutto [zł/MWh]", "242,67")).err
    assert "242.67 zł/MWh is read as 24.267 gr/kWh" in said and "24.267 gross is read as 19.729 net, at 23%" in said


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (with_columns("Cena [zł/m³]", "3,20"), "zł/m³"),
        (with_columns("Cena za m3", "3,20"), "/m³"),
        (with_columns("Cena;j.m.", "3,20;m3"), "/m³"),
        (with_columns("Cena [zł]", "3,20"), "zł,"),
        (with_columns("Cena;Waluta", "45;EUR"), "EUR"),
        ("Odczyty w kWh\n" + with_columns("", ""), "kWh"),
        (with_columns("", "").replace("końcowy", "końcowy (x10 m3)"), "x10"),
        (with_columns("Abonament (zł za 2 m-ce)", "10,98"), "2 m-ce"),
        (with_columns("Cena [furlong]", "20"), "furlong"),
        (with_columns("Cena;Jednostka", "20;zł/worek"), "worek"),
        (with_columns("Abonament [zł/dzień]", "0,20"), "zł/day"),
        (with_columns("Abonament [zł/rok]", "100"), "100 zł/year"),
        (with_columns("Zapłacono netto", "100"), "net"),
        (with_columns("Moc umowna [m³/h]", "10"), "m³/h"),
        (with_columns("Zużycie roczne [m3/mies.]", "100"), "m³/month"),
        (with_columns("", "").replace(";1060", ";1060 kWh"), "kWh"),
        (with_columns("Cena brutto", "24").replace("01.03.2026;01.05.2026", "01.12.2022;01.02.2023"), "VAT changed"),
    ],
)
def test_what_does_not_is_refused_by_its_unit(text, named, bills):
    (row,) = bills(text).rows
    assert not row["gross"] and named in row["error"]


def test_a_gross_price_loses_the_vat_of_its_own_days(bills):
    text = with_columns("Cena brutto;Abonament", "21,6;0").replace("01.03.2026;01.05.2026", "01.01.2022;01.02.2022")
    assert bills(text).rows[0]["net"] == "136.80"  # 684 kWh × 21.6 ÷ 1.08 gr


@pytest.mark.parametrize("form", BOOKS)
def test_a_unit_in_a_numbers_format(form, imported):
    rows = [["Data", "Stan licznika"], ["01.01.2026", Shown(11400, '0" kWh"', "11400 kWh")]]
    assert "in kWh" in imported("readings", written(form, rows)).said


@pytest.mark.parametrize(
    "text",
    [
        "Data;Stan licznika [kWh]\n01.01.2026;11400\n01.02.2026;13395\n",
        "Data;Stan licznika\n;kWh\n01.01.2026;11400\n",
        "Odczyty [kWh]\nData;Stan licznika\n01.01.2026;11400\n",
        "statistic_id\tunit\tstart\tstate\nsensor.gaz\tkWh\t01.01.2026 00:00\t11400\n",
        '{"unit": "kWh", "data": [{"date": "2026-01-01", "value": 11400}]}',
        "01.01.2026\t11400\tkWh\n01.02.2026\t13395\tkWh\n",
    ],
)
def test_readings_in_kwh_are_refused(text, imported):
    done = imported("readings", text)
    assert "is in kWh" in done.said and done.stored == []


def test_a_contract_takes_units_too(imported):
    text = "Punkt;Sprzedawca;Współczynnik;Zużycie roczne [kWh];Cena brutto;Saldo [gr]\nA;PGNiG;11,4;3000;24,267;1250\n"
    imported("points", text)
    imported("readings", "Data;Stan\n01.03.2026;1000\n01.05.2026;1060\n")
    bill = gasdesk.bill(gasdesk.DeliveryPoint("A").request("2026-03-01", "2026-05-01"))
    assert (bill["group"], bill["gross"], gasdesk.balances()[0]["balance"]) == (
        "W-1.1",
        Decimal(IN_W1),
        Decimal("12.5"),
    )
    assert "needs the conversion factor" in imported("points", "Punkt;Sprzedawca;annual_kwh\nB;PGNiG;3000\n").said


@pytest.mark.parametrize(
    "text",
    [
        "Data;Kwota [EUR];Punkt\n01.03.2026;10;A\n",
        "Waluta rachunku: EUR\nData;Kwota;Punkt\n01.03.2026;10;A\n",
        "Data;Saldo;Waluta;Kwota;Waluta;Punkt\n01.03.2026;5;PLN;10;EUR;A\n",
        "Data;Kwota;Punkt\n01.03.2026;€10;A\n",
    ],
)
def test_a_payment_in_euro_is_refused(text, imported):
    assert "EUR" in imported("payments", text).said


def test_a_request_refuses_another_unit_too():
    errors = refused(
        gasdesk.bill, NIDA | {"readings": readings(("2026-03-01", "11400 kWh"), ("2026-05-01", "1300 m³"))}
    )
    assert errors == {"readings[0].m3": "This is in kWh. Give it in m³."}


def test_every_column_of_figures_says_what_it_measures():
    words = {"text", "id", "flag", "date", "time", "month", "unit", "spread"}
    assert all(column.measure or column.type in words for kind in KINDS.values() for column in kind.columns)


def test_a_number_with_an_exponent(bills):
    assert bills(with_columns("", "").replace("11,4", "1.1312E+01")).rows[0]["factor"] == "11.312"
    assert "shortened" in bills(with_columns("", "").replace("1060", "1,06E+03")).rows[0]["error"]

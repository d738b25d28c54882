"""Money in: statements read, matched, and never counted twice."""

from decimal import Decimal

import pytest

import gasdesk
from gasdesk.store.transfers import TransferStore
from tests.accounts.helpers import NIDA, balance, point, rows
from tests.support import as_csv, refused

ACCOUNT = "61 1090 1014 0000 0712 1981 2874"
"""The example that describes Polish account numbers."""


@pytest.fixture
def customers(monkeypatch):
    """Bills no. 1 to 4, of 282.76 each, issued on 1 April."""
    people = {"12": "Ewa Lis", "A": "Jan Żak", "Polna 1": "Piekarnia Kłos", "Polna 1/2": "Ola Nowak"}
    for name, customer in people.items():
        point(("03-01", 0), ("04-01", 100), name=name, customer=customer, account=ACCOUNT * (name == "A"))
    with monkeypatch.context() as then:
        then.setenv("GASDESK_TODAY", "2026-04-01")
        rows("03", save=True)


@pytest.fixture
def take(run, tmp_path):
    def imported(content, encoding="utf-8"):
        text = content if isinstance(content, str) else as_csv(content, ";")
        (tmp_path / "bank").write_bytes(text.encode(encoding))
        return run("payments", "import", tmp_path / "bank", "--json").json

    return imported


def paid():
    found = {line["point"]: Decimal("282.76") - line["balance"] for line in gasdesk.balances()}
    return {name: str(amount) for name, amount in found.items() if amount}


HEAD = ["Data operacji", "Kwota", "Tytuł", "Nadawca", "Rachunek indywidualny"]


@pytest.mark.parametrize(
    ("title", "payer", "account", "whose"),
    [
        ("Rachunek 3, punkt Polna 1", "", "", "Polna 1"),
        ("FAKTURA NR 2 ZA GAZ", "", "", None),
        ("FAKTURA NR 2 ZA GAZ", "ŻAK JAN", "", "A"),
        ("gaz polna 1/2", "", "", "Polna 1/2"),
        ("punkt 12", "", "", "12"),
        ("za gaz", "", f"PL{ACCOUNT}", "A"),
        ("rachunek 3", "", ACCOUNT, None),
        ("za gaz", "NOWAK OLA UL. DŁUGA 3", "", None),
        ("rachunek 3/2026", "", "", None),
        ("gaz za 12 miesięcy, a nie rok", "", "", None),
        ("Polna 1/3", "", "", None),
        ("rachunek 1, Polna 1", "", "", None),
        ("rachunki nr 1 i 2", "", "", None),
        ("rachunek 3", "JAN ŻAK", "", None),
        ("Rachunek za gaz 3 2026", "", "", None),
        ("Rachunek za gaz 3 2026", "PIEKARNIA KŁOS", "", "Polna 1"),
        ("Rachunek za gaz - 2 rata", "", "", None),
        ("FV 2 / 04 / 2026", "", "", None),
        ("Faktura nr 2_04_2026", "", "", None),
        ("Nr 3 ul. Leśna", "", "", None),
        ("Rachunek 2 za prąd", "ROMAN OBCY", "", None),
        ("Faktura nr 2", "ROMAN OBCY", "", None),
        ("rach. 1+2", "", "", None),
        ("gaz Polna 1 m. 2", "", "", None),
        ("gaz Polna 1 03/2026", "", "", "Polna 1"),
        ("gaz Polna 1", "OLA NOWAK", "", None),
    ],
)
def test_a_payment_goes_only_where_it_surely_belongs(title, payer, account, whose, customers, take):
    counts = take([HEAD, ["10.04.2026", "100,00", title, payer, account]])
    assert (paid(), counts["unmatched"]) == (({whose: "100.00"}, 0) if whose else ({}, 1))


def test_overlapping_statements_add_nothing_twice_yet_two_equal_payments_are_two(customers, take):
    one, other = ["10.04.2026", "50,00", "punkt A", "", ""], ["11.04.2026", "7,00", "?", "", ""]
    take([HEAD, one, other])
    counts = take([HEAD, one, one, other, ["12.04.2026", "-9,00", "punkt A", "", ""]])
    assert [counts[key] for key in ("new", "unchanged", "outgoing")] == [1, 2, 1]
    assert take([HEAD, one, one])["stored"] == 0 and paid() == {"A": "100.00"}


@pytest.mark.parametrize(
    "table",
    [
        [
            ["Data", "Uznania", "Obciążenia", "Tytuł"],
            ["1.4.2026", "5,00", "", "punkt A"],
            ["1.4.2026", "", "9,00", "punkt A"],
        ],
        [
            ["Data", "Kwota", "Strona", "Opis"],
            ["1.4.2026", "5,00", "Ma", "punkt A"],
            ["1.4.2026", "9,00", "Wn", "punkt A"],
        ],
        [["date", "amount", "point"], ["2026-04-01", "5", "A"]],
        [
            ["Data", "Kwota", "Typ", "Tytuł"],
            ["1.4.2026", "5", "", "punkt A"],
            ["1.4.2026", "9", "Przelew z rachunku", "punkt A"],
        ],
        [
            ["Data operacji", "Kwota", "Opis transakcji", "", ""],
            ["2026-04-01", "+5.00", "Rachunek nadawcy: 3", "Nazwa nadawcy: JAN", "Tytuł: PUNKT A"],
        ],
        [
            ["Data transakcji", "Tytuł", "Kwota transakcji (waluta rachunku)", "Waluta", "Kwota blokady", "Waluta"],
            ["2026-04-01", "punkt A", "5,00", "PLN", "", ""],
            ["Dokument ma charakter informacyjny, nie stanowi dowodu"],
        ],
        [
            ["#Data księgowania", "#Data operacji", "#Opis operacji", "#Tytuł", "#Kwota", "#Saldo po operacji"],
            ["2026-04-02", "2026-04-01", "PRZELEW PRZYCHODZĄCY", "PUNKT A", "5,00 PLN", "1 005,00"],
            ["", "", "", "", "#Saldo końcowe", "1 005,00 PLN"],
        ],
    ],
)
def test_banks_tables_differ(table, customers, take):
    assert take(table)["stored"] == 1 and paid() == {"A": "5.00"}


def test_another_currency_is_refused(customers, take):
    found = take([["Data", "Kwota", "Waluta", "Tytuł"], ["1.4.2026", "5,00", "EUR", "Rachunek 2"]])
    assert "not złoty" in found["errors"][0]["text"] and not paid()


def statement(*transfers, closing):
    lines = [":20:ST1", ":25:PL04000000000000000000000000", ":28C:1/1", ":60F:C260410PLN0,00"]
    for amount, reference, details in transfers:
        lines += [f":61:2604100410{amount}NTRFNONREF//{reference}", f":86:{details}"]
    return "\r\n".join([*lines, f":62F:C260410PLN{closing}", "-", ""])


LABELLED = "911 TRANSAKCJA COLLECT; ID IPH: XX071219812874; Z RACH.: \r\n0; OD: JAN; TYT.: GAZ; TNR: 1"
NUMBERED = "020\r\n:86:020~00TRF\r\n~20RACHU\r\n~21NEK 3\r\n~32PIEKARNIA KŁOS"


@pytest.mark.parametrize("encoding", ["utf-8", "cp1250", "cp852"])
def test_mt940_is_read_in_either_way_of_giving_details(encoding, customers, take, workspace):
    transfers = [("C0,01", "R1", LABELLED), ("C0,01", "R2", LABELLED), ("C30,00", "R3", NUMBERED)]
    text = statement(*transfers, ("D4,00", "R4", "Rachunek 1"), ("RC1,00", "R5", "Rachunek 1"), closing="25,02")
    assert take(text + text, encoding)["stored"] == 3 and paid() == {"A": "0.02", "Polna 1": "30.00"}
    assert TransferStore(workspace.database).latest_booked(1)[0].transfer.payer == "PIEKARNIA KŁOS"
    assert take([HEAD, ["10.04.2026", "30,00", "Rachunek 3", "Piekarnia Kłos, Polna 1", ""]])["stored"] == 0
    assert take(statement(("C0,01", "R9", LABELLED), closing="0,01"))["stored"] == 1


@pytest.mark.parametrize("cut", [lambda text: text[:-30], lambda text: text.replace("C30,00", "C3O,00")])
def test_a_damaged_statement_is_refused_whole(cut, customers, take):
    found = take(cut(statement(("C30,00", "R3", NUMBERED), closing="30,00")))
    assert "cut short or damaged" in found["errors"][0]["text"] and not paid()


def test_a_statement_that_does_not_add_up_gets_a_remark(customers, run, tmp_path):
    (tmp_path / "bank").write_text(statement(("C30,00", "R3", NUMBERED), closing="45,00"), "utf-8", newline="")
    assert "miss its closing balance by 15.00 zł" in run("payments", "import", tmp_path / "bank").err


def test_a_payment_typed_by_hand_is_not_added_again_by_its_statement(customers, take):
    for name, day in (("A", 10), ("Polna 1", 8)):
        gasdesk.DeliveryPoint(name).add_payment({"date": f"2026-04-{day:02}", "amount": 50})
    counts = take([HEAD, *(["10.04.2026", "50,00", f"punkt {name}", "", ""] for name in ("A", "A", "Polna 1"))])
    assert (paid(), counts["unmatched"]) == ({"A": "100.00", "Polna 1": "50.00"}, 1)


def test_after_a_hand_over_the_point_alone_does_not_say_who_paid(customers, take):
    house = gasdesk.DeliveryPoint("Polna 1")
    house.hand_over({"date": "2026-04-01", "customer": "Adam Wilk"})
    lines = [("1,00", "Polna 1", ""), ("2,00", "Polna 1", "WILK ADAM"), ("4,00", "Rachunek 3, Polna 1", "")]
    assert take([HEAD, *(["20.04.2026", *line, ""] for line in lines)])["unmatched"] == 1
    assert [str(line["balance"]) for line in gasdesk.balances() if line["point"] == "Polna 1"] == ["278.76", "-2.00"]


def test_opening_balances_come_with_the_points_and_the_firm_gives_the_terms(run, tmp_path):
    gasdesk.firm({"seller": "Nida Media", "calorific_area": "A", "dates_are": "day_ends"})
    gasdesk.set_calorific_value("A", "2026-02", "11.312")
    table = [
        ["Punkt poboru", "Odbiorca", "Saldo", "Rozliczono do", "Nr gazomierza"],
        ["A", "Jan", "-20,50", "28.02.2026", "G1"],
    ]
    (tmp_path / "p.csv").write_text(as_csv(table, ";"), "utf-8")
    (tmp_path / "r.csv").write_text("Gazomierz;Data;Stan\nG1;31.01.2026;0\nG1;28.02.2026;90\nG1;31.03.2026;190\n")
    assert [run(kind, "import", tmp_path / f"{kind[0]}.csv").status for kind in ("points", "readings")] == [0, 0]
    assert rows("03", "from", "gross", "due", save=True) == [("2026-03-01", "282.76", "262.26")]
    assert run("points", "import", tmp_path / "p.csv", "--json").json["unchanged"] == 1
    (tmp_path / "p.csv").write_text(as_csv(table, ";").replace("Jan", "Ola"), "utf-8")
    assert "hand the point over" in run("points", "import", tmp_path / "p.csv", "--conflicts", "replace").err
    assert balance(gasdesk.DeliveryPoint("A")) == "262.26"


@pytest.mark.parametrize(
    ("key", "good", "bad"), [("tax_id", "PL 123-456-32-18", "1234563219"), ("account", ACCOUNT, ACCOUNT[:-1] + "5")]
)
def test_check_digits_are_checked(key, good, bad):
    assert gasdesk.firm({key: good})[key].isdigit()
    assert "look for a slip" in refused(gasdesk.firm, {key: bad})[key]
    assert "look for a slip" in refused(point, **{key: bad})[key]


def test_one_transfer_in_two_formats_is_not_booked_twice(customers, take):
    take(statement(("C30,00", "R3", NUMBERED), closing="30,00"))
    counts = take(
        [["Data operacji", "Kwota", "Opis"], ["09.04.2026", "30,00", "PRZELEW PRZYCHODZĄCY Rachunek nr 3 KŁOS"]]
    )
    assert (counts["unmatched"], paid()) == (1, {"Polna 1": "30.00"})


def test_a_payment_from_before_the_opening_balance_waits(take):
    house = point(name="P-1", billed_to="2026-04-01", opening_balance=120)
    assert (take([HEAD, ["12.03.2026", "300", "P-1", "", ""]])["unmatched"], balance(house)) == (1, "120.00")


@pytest.fixture
def import_points(run, tmp_path):
    def imported(**cells):
        (tmp_path / "p.csv").write_text(as_csv([["point", *cells], ["A", *cells.values()]]), "utf-8")
        return run("points", "import", tmp_path / "p.csv", "--json").json

    return imported


def test_an_old_table_of_points_gives_a_new_customer_nothing_of_the_last_ones(import_points):
    house = point(("03-01", 0), ("04-01", 100), ("05-01", 200), customer="Old", tax_id="1234563218")
    house.hand_over({"date": "2026-04-01", "customer": "New"})
    assert import_points(ended="2026-04-01", tax_id="1234563218")["unchanged"] == 1
    assert "changed hands" in import_points(ended="2026-05-01")["errors"][0]["text"]
    assert import_points(customer="New", ended="2026-05-01")["stored"] == 1


def test_a_row_of_points_drops_no_terms_in_silence(import_points):
    house = point(
        ("03-01", 0), ("04-01", 100), ("05-01", 200), terms=NIDA | {"from": "2026-03-01", "own_rates": {"price": 15}}
    )
    assert import_points(seller="nida-media", factor="11.312", price="15")["unchanged"] == 1
    assert (
        "own_rates" in import_points(contract_from="2026-04-01", seller="nida-media", factor="10")["errors"][0]["text"]
    )
    assert import_points(contract_from="2026-04-01", factor="10")["stored"] == 1
    assert str(gasdesk.bill(house.request("2026-04-01", "2026-05-01"))["gross"]) == "202.95"  # (150 + 15) × 1.23


def test_todays_balance_in_a_table_does_not_become_an_opening_balance(customers, import_points):
    assert "has saved bills" in import_points(opening_balance="282.76")["errors"][0]["text"]


def test_a_clerks_own_headers_are_understood_and_the_firms_area_reaches_points_without_a_factor(run, tmp_path):
    gasdesk.firm({"seller": "nida-media"})
    table = "Nr odbiorcy;Imię i nazwisko;Ulica;Kod;Miejscowość\nA;Jan Żak;Polna 1;28-400;Pińczów\n"
    (tmp_path / "p.csv").write_text(table, "utf-8")
    run("points", "import", tmp_path / "p.csv")
    assert [gasdesk.balances()[0][key] for key in ("customer", "address")] == ["Jan Żak", "Polna 1, 28-400 Pińczów"]
    for day, m3 in (("2026-03-01", 0), ("2026-04-01", 100)):
        gasdesk.DeliveryPoint("A").add_reading({"date": day, "m3": m3})
    gasdesk.set_calorific_value("X", "2026-02", "11.312")
    gasdesk.firm({"calorific_area": "X"})
    assert rows("03", "gross") == [("282.76",)]

"""The rule of clues, and what a person does with the transfers that wait."""

import pytest

import gasdesk
from gasdesk.services.accounts.transfers import Transfers
from tests.accounts.firm import ACCOUNTS, BILLS, bill_september, booked, import_rows, waiting
from tests.accounts.helpers import balance, point
from tests.accounts.scenes import balance_of, csv_rows

STRANGER, A_SENDERS = "ZENON OBCY", "27000000000000000000000001"


@pytest.fixture(autouse=True)
def firm(monkeypatch):
    bill_september(monkeypatch)


def the_id(run):
    (transfer,) = run("payments", "waiting", "--json").json
    return transfer["id"]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (("10-05", "100", "Rachunek 2", STRANGER), {}),
        (("10-05", "100", "R/2026/000002", STRANGER), {}),
        (("10-05", "100", "Rachunek 2", "WZOR JAN"), {2: "100.00"}),
        (("10-05", BILLS[2], "Rachunek 2", STRANGER), {2: BILLS[2]}),
        (("10-01", BILLS[2], "Rachunek 2", STRANGER), {}),  # It was issued a day later.
        (("10-01", "100", "Rachunek 2, punkt P-001", STRANGER), {1: "100.00"}),
        (("10-05", BILLS[2], "punkt P-001", STRANGER), {1: BILLS[2]}),  # An amount speaks against nobody.
        (("10-05", BILLS[2], "Rachunek 2", "Jan Wzór", ACCOUNTS[5]), {}),
        (("10-05", "100", "za gaz", "Jan Wzór", ACCOUNTS[5]), {}),
        (("10-05", "100", "9", STRANGER, ACCOUNTS[5]), {5: "100.00"}),
        (("10-05", BILLS[2], "za gaz", "Jan Wzór"), {}),
        (("10-05", "100", "Rachunek 4", "PIEKARNIA ŻÓŁĆ SPÓŁKA Z OGRANICZONĄ"), {4: "100.00"}),
        (("10-05", "684.48", "Rachunek 6, Rachunek 7", "Marek Model"), {6: BILLS[6], 7: BILLS[7]}),
        (("10-05", "684.48", "R/2026/000006 R/2026/000007", STRANGER, ACCOUNTS[6]), {6: BILLS[6], 7: BILLS[7]}),
        (("10-05", "684.48", "Rachunek 6, Rachunek 7", "Jan Wzór"), {}),
        (("10-05", "684.00", "Rachunek 6, Rachunek 7", "Marek Model"), {}),
        (("10-05", "684.48", "R/2026/000006 i 7", "Marek Model"), {6: BILLS[6], 7: BILLS[7]}),
        (("10-05", "684.48", "P-006 i 007", "Marek Model"), {}),
        (("10-05", "684.48", "P-006/P-007", "Marek Model"), {}),
        (("10-05", "684.48", "P-006/007", "Marek Model"), {}),
        (("10-05", "684.48", "gaz/P-006 gaz/P-007", "Marek Model"), {}),
        (("10-05", "684.48", "gaz/P-006 oraz P-007", STRANGER), {}),
        (("10-05", "500", "R/2026/000006,000007", "Marek Model"), {}),
        (("10-05", "100", "gaz/P-006/10/2026", "Marek Model"), {6: "100.00"}),
        (("10-05", "100", "gaz/P-006/10/2026", STRANGER), {}),
        (("10-05", "100", "Rachunek nr 000006", "Marek Model"), {6: "100.00"}),
        (("10-05", BILLS[2], "R/2019/000002", STRANGER), {}),
        (("10-05", BILLS[2], "Rachunek 2 za wrzesień", STRANGER, ACCOUNTS[5]), {}),
    ],
)
def test_a_transfer_is_booked_only_by_the_rule(row, expected, tmp_path):
    assert (import_rows(tmp_path, row)["unmatched"], booked()) == (not expected, expected)


@pytest.mark.parametrize("title", ["NM 0253", "nm0253", "za gaz NM-0253 10", "NM/0253"])
def test_a_points_name_is_known_however_it_is_spaced(title, tmp_path):
    house = point(name="NM/0253")
    import_rows(tmp_path, ("10-05", "50", title))
    assert balance(house) == "-50.00"


def test_a_flats_number_is_not_taken_for_a_point_with_a_short_name(tmp_path):
    point(name="M3")
    assert import_rows(tmp_path, ("10-05", "50", "gaz Leśna 5 m. 3"))["unmatched"] == 1


@pytest.mark.parametrize("title", ["Rachunek 1", "za gaz"])
@pytest.mark.parametrize("typed_first", [False, True])
def test_a_transfer_and_a_typed_payment_are_one_in_either_order(typed_first, title, tmp_path, run):
    steps = [
        lambda: import_rows(tmp_path, ("10-05", BILLS[1], title)),
        lambda: gasdesk.DeliveryPoint("P-001").add_payment({"date": "2026-10-05", "amount": BILLS[1]}),
    ]
    for step in [*(reversed(steps) if typed_first else steps), steps[0]]:
        step()
    assert (booked(), waiting(run)) == ({1: BILLS[1]}, [])


def test_they_are_two_if_a_person_or_a_clue_says_so(tmp_path, run):
    import_rows(tmp_path, ("10-05", "50", "P-001"), ("10-06", "60", "za gaz", "Jan Wzór"))
    house = gasdesk.DeliveryPoint("P-001")
    house.add_payment({"date": "2026-10-05", "amount": 50, "separate": True})
    house.add_payment({"date": "2026-10-06", "amount": 60})
    assert (booked(), waiting(run)) == ({1: "160.00"}, ["60.00"])


def test_a_waiting_transfer_typed_in_for_a_former_customer_is_not_booked_again(tmp_path, run):
    house, row = gasdesk.DeliveryPoint("P-001"), ("10-20", BILLS[1], "punkt P-001")
    house.hand_over({"date": "2026-10-01", "customer": "Nowy Lokator"})
    assert import_rows(tmp_path, row)["unmatched"] == 1
    house.add_payment({"date": "2026-10-20", "amount": BILLS[1], "customer": "Anna Przykład"})
    import_rows(tmp_path, row)
    assert (balance_of(house, "Anna Przykład"), balance(house), waiting(run)) == ("0.00", "0.00", [])


def test_what_has_waited_is_booked_only_by_a_person(tmp_path, run):
    row = "10-05", "50", "punkt P-100"
    import_rows(tmp_path, row)
    point(name="P-100")
    assert (import_rows(tmp_path, row)["unmatched"], booked()) == (1, {})
    run("payments", "aside", the_id(run))
    assert (import_rows(tmp_path, row)["unmatched"], waiting(run)) == (0, [])


def test_a_senders_account_is_learnt_from_a_person_for_one_customer_only(tmp_path, run):
    def pay(day, title="za gaz"):
        return import_rows(tmp_path, (day, "10", title, STRANGER, "", A_SENDERS))["unmatched"]

    assert (pay("10-05", "P-003"), pay("10-15")) == (0, 1)
    run("payments", "assign", the_id(run), "P-003")
    assert (pay("10-25"), pay("11-05", "P-002")) == (0, 1)
    run("payments", "assign", the_id(run), "P-002")
    assert (pay("11-15"), booked()) == (1, {2: "10.00", 3: "30.00"})


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (["P-001=30,50", "P-002"], {1: "30.50", 2: "69.50"}),
        (["P-001=30", "P-002=70"], {1: "30.00", 2: "70.00"}),
        *((parts, {}) for parts in (["P-001=30"], ["P-001", "P-002"], ["P-001=130", "P-002"], ["P-999"], ["P-001=x"])),
    ],
)
def test_a_transfer_is_divided_whole_or_not_at_all(parts, expected, tmp_path, run):
    import_rows(tmp_path, ("10-05", "100", "za gaz"))
    assert (run("payments", "assign", the_id(run), *parts).status, booked()) == (0 if expected else 2, expected)
    assert [run("payments", "aside", wrong).status for wrong in ("999", "x", "9" * 30)] == [2, 2, 2]


def test_a_move_from_the_firms_own_account_is_no_payment(tmp_path, run):
    gasdesk.firm({"name": "Gaz z Doliny"})
    import_rows(tmp_path, ("10-05", BILLS[1], "Rachunek 1", "GAZ Z DOLINY SP. Z O.O. UL. POLNA 1"))
    assert (booked(), waiting(run)) == ({}, [])


def test_the_exported_lines_come_back_with_invoice_numbers_that_payers_may_quote(tmp_path, run):
    lines = tmp_path / "lines.csv"
    run("register", "2026-10-01", "2026-10-31", "--lines", lines, "--full")
    head, *rows = lines.read_text("utf-8").splitlines()
    lines.write_text(
        "\n".join([head, *(f"{row}FV {10 - int(row[0])}/10/2026" for row in rows[:4]), *rows[4:]]), "utf-8"
    )
    assert run("numbers", "import", lines, "--json").json["stored"] == 2
    import_rows(tmp_path, ("10-09", BILLS[1], "fv 9-10-2026"), ("10-09", "5", "Faktura nr FV 8/10/2026", "Jan Wzór"))
    assert booked() == {1: BILLS[1], 2: "5.00"}
    run("register", "2026-10-01", "2026-10-31", "--lines", lines, "--full")
    assert csv_rows(lines)[0]["invoice_number"] == "FV 9/10/2026"
    lines.write_text("number,invoice_number\n3,FV 9/10/2026\n77,X 1\n", "utf-8")
    said = run("numbers", "import", lines).err
    assert "Bill no. 1 has this" in said and "no saved bill no. 77" in said


def test_the_whole_of_a_divided_transfer_typed_in_counts_once(tmp_path):
    import_rows(tmp_path, ("10-05", "684.48", "Rachunek 6, Rachunek 7", "Marek Model"))
    gasdesk.DeliveryPoint("P-006").add_payment({"date": "2026-10-05", "amount": "684.48"})
    assert booked() == {6: BILLS[6], 7: BILLS[7]}


def test_a_payment_that_was_called_separate_stays_so_when_the_transfer_comes(tmp_path):
    gasdesk.DeliveryPoint("P-001").add_payment({"date": "2026-10-05", "amount": 100, "separate": True})
    import_rows(tmp_path, ("10-05", "100", "P-001"))
    assert booked() == {1: "200.00"}


def test_a_transfer_assigned_to_its_typed_payment_is_that_payment_and_undoing_keeps_it(tmp_path, run, workspace):
    gasdesk.DeliveryPoint("P-001").add_payment({"date": "2026-10-05", "amount": 100})
    import_rows(tmp_path, ("10-05", "100", "za gaz", "Jan Wzór"))
    transfers = Transfers(workspace)
    before = transfers.with_id(the_id(run))
    hers = transfers.share_for(before.transfer, transfers.payer_at(before.transfer, "P-001"))
    typed = transfers.assign([(before, [hers])])
    assert (booked(), waiting(run)) == ({1: "100.00"}, [])
    transfers.restore([before], typed)
    assert (booked(), waiting(run)) == ({1: "100.00"}, ["100.00"])


def test_a_typed_payment_taken_for_a_strangers_transfer_holds_the_customers_own_back(tmp_path, run):
    gasdesk.DeliveryPoint("P-001").add_payment({"date": "2026-10-05", "amount": 100})
    import_rows(tmp_path, ("10-05", "100", "za gaz", STRANGER))
    import_rows(tmp_path, ("10-05", "100", "P-001", "Anna Przykład"))
    assert (booked(), waiting(run)) == ({1: "100.00"}, ["100.00"])


def test_a_former_customers_overdue_instalment_makes_a_transfer_wait(tmp_path):
    house = gasdesk.DeliveryPoint("P-001")
    house.add_payment({"date": "2026-10-03", "amount": BILLS[1]})
    house.plan_instalments([{"pay_by": "2026-11-16", "amount": 200}])
    house.hand_over({"date": "2026-12-01", "m3": 1300, "customer": "Nowy Lokator"})
    assert import_rows(tmp_path, ("12-05", "200", "P-001 rata", STRANGER))["unmatched"] == 1


def test_a_sender_with_the_firms_words_in_its_address_is_not_the_firm(tmp_path):
    gasdesk.firm({"name": "Gaz Przykładowo sp. z o.o."})
    import_rows(tmp_path, ("10-05", "500", "P-005", "AUTO-GAZ SZKIC PRZYKŁADOWO 5"))
    assert booked() == {5: "500.00"}


@pytest.mark.parametrize(
    ("typed", "title", "parts"),
    [({1: "100.00"}, "P-002", ["P-001"]), ({1: "60.00", 2: "40.00"}, "P-001, P-002", ["P-001=60", "P-002"])],
)
def test_each_part_that_a_person_assigns_is_one_with_its_typed_payment(typed, title, parts, tmp_path, run):
    for number, amount in typed.items():
        gasdesk.DeliveryPoint(f"P-00{number}").add_payment({"date": "2026-10-05", "amount": amount})
    import_rows(tmp_path, ("10-05", "100", title))
    assert run("payments", "assign", "1", *parts).status == 0 and booked() == typed


def test_a_divided_transfer_waits_if_its_whole_was_typed_in(tmp_path, run):
    gasdesk.DeliveryPoint("P-006").add_payment({"date": "2026-10-05", "amount": "684.48"})
    import_rows(tmp_path, ("10-05", "684.48", "Rachunek 6, Rachunek 7", "Marek Model"))
    assert (booked(), waiting(run)) == ({6: "684.48"}, ["684.48"])


def test_a_payer_who_is_named_like_the_firm_waits(tmp_path, run):
    gasdesk.firm({"name": "Gaz Przykładowo sp. z o.o."})
    import_rows(tmp_path, ("10-05", "500", "P-005", "GAZ PRZYKŁADOWO SERWIS"))
    assert waiting(run) == ["500.00"]


def test_a_table_of_invoice_numbers_may_have_a_column_that_looks_like_units(tmp_path, run):
    (tmp_path / "n.csv").write_text("Nr rachunku;Nr faktury;x\n1;FV1;brutto\n", "utf-8")
    assert run("numbers", "import", tmp_path / "n.csv", "--json").json["stored"] == 1

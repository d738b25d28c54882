"""The bills that a transfer's title names, the names of its sender, and the payer that they lead to."""

from datetime import date
from decimal import Decimal

import pytest

from gasdesk.accounts import matching
from gasdesk.accounts.clues import Directory, KnownBill, Payer
from gasdesk.accounts.titles import bills_named, is_named
from gasdesk.accounts.transfers import Transfer


@pytest.mark.parametrize(
    "title",
    [
        "R/2026/000123",
        "R/2026/000123, punkt P-001",
        "r/2026/000123",
        "R 2026 000123",
        "R / 2026 / 000123",
        "R-2026-000123",
        "R2026000123",
        "R2026/000123",
        "R/2026/123",
        "r-2026-123.",
        "R/2026/0123",
        "Rachunek R/2026/000123 za marzec",
        "RACHUNEK NR R 2026 000123",
        "RachunekR2026000123punktP001",
        "R/2026/000123 75,82 zł",
        "Rachunek R/2026/000123 5",
        "R/2026/000123 (rachunek nr 123)",
    ],
)
def test_a_printed_number_names_its_bill_however_it_is_mangled(title):
    assert bills_named(title) == [123]


@pytest.mark.parametrize(
    ("title", "numbers"),
    [
        ("Rachunek 5", [5]),
        ("Rachunek nr 5 za marzec", [5]),
        ("Faktury nr 5, 6 i 7", [5, 6, 7]),
        ("R/2025/000099, R/2026/000123", [99, 123]),
        ("R/2026/000123 i rachunek nr 5", [123, 5]),
        ("R/2026/1234567", [1234567]),
    ],
)
def test_a_title_names_bills_in_either_style(title, numbers):
    assert bills_named(title) == numbers


@pytest.mark.parametrize(
    "title",
    [
        "",
        "5",
        "Rachunek 5 rata",
        "Rachunek 3/2026",
        "R 2026 123",
        "R2026123",
        "R/2026/000000",
        "R/2026/0001 23",
        "R-2026-03-15",
        "FVR/2026/000123",
        "gaz za 2025 r. 2026-01-05",
    ],
)
def test_other_figures_name_no_bill(title):
    assert bills_named(title) == []


@pytest.mark.parametrize(
    ("customer", "sender", "named"),
    [
        ("Anna Żółć", "ZOLC ANNA MARIA, UL. POLNA 5", True),
        ("Anna Nowak", "Jan Nowak", False),
        ("Anna Nowak", "Joanna Nowakowska", False),
        ("Anna Nowak", "", False),
        ("", "Anna Nowak", False),
        ("A. 12", "A. 12", False),
    ],
)
def test_a_sender_is_named_by_all_the_words_of_a_name(customer, sender, named):
    assert is_named(customer, sender) is named


class Books:
    def bill(self, number):
        return KnownBill(number, (int(number != 123), 0), date(2026, 5, 1), (Decimal("75.82"),))

    def invoiced(self, _name_key):
        return None


def match(title, sender="", amount="75.82"):
    """Bill 123 is of point P-001. Every other bill, and each point named like its digits, is somebody else's."""
    names = ["P-001", "2026", "000123", "123", "R2026000123"]
    payers = [
        Payer(key, 0, name, "Jan Kowalski" if key else "Anna Nowak", "", "", None, None, Decimal(0), Decimal(0))
        for key, name in enumerate(names)
    ]
    return matching.match(Transfer(date(2026, 5, 10), Decimal(amount), title, sender), Directory(payers, Books()))


@pytest.mark.parametrize(
    "title",
    ["R/2026/000123, punkt P-001", "R 2026 000123", "klient R 2026 000123", "R2026000123", "Rachunek R - 2026 - 123"],
)
def test_a_printed_numbers_digits_are_no_other_bill_or_point(title):
    matched = match(title)
    assert (matched.shares[0].payer.point, matched.certain) == ("P-001", True)


@pytest.mark.parametrize("title", ["Faktura R/2026/000123", "Faktura nr 123"])
def test_a_bills_number_needs_the_amount_or_the_sender_to_agree(title):
    assert match(title, "Piotr Zielony").certain and match(title, "Anna Nowak", amount="10").certain
    assert not match(title, "Piotr Zielony", amount="10").certain


def test_a_printed_number_waits_if_the_point_or_the_sender_is_another_customers():
    assert not match("R/2026/000124, punkt P-001").certain
    assert not match("R/2026/000123", "Jan Kowalski").certain

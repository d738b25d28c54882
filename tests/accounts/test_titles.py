"""The bills that a transfer's title names, the names of its sender, and the payer that they lead to."""

from datetime import date
from decimal import Decimal

import pytest

from gasdesk.accounts.matching import Matcher, Payer, Transfer
from gasdesk.accounts.titles import bills_named, is_named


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


def match(title, sender=""):
    """Bill 123 is of point P-001. Every other bill, and each point named like its digits, is somebody else's."""
    names = ["P-001", "2026", "000123", "123", "R2026000123"]
    payers = [
        Payer(key, 0, name, "Jan Kowalski" if key else "Anna Nowak", "", "", None, None, Decimal(0))
        for key, name in enumerate(names)
    ]
    matcher = Matcher(payers, lambda number: (0, 0) if number == 123 else (1, 0))
    return matcher.match(Transfer(date(2026, 5, 10), Decimal("75.82"), title, sender))


@pytest.mark.parametrize(
    "title",
    ["R/2026/000123, punkt P-001", "R 2026 000123", "klient R 2026 000123", "R2026000123", "Rachunek R - 2026 - 123"],
)
def test_a_printed_numbers_digits_are_no_other_bill_or_point(title):
    matched = match(title)
    assert (matched.payer.point, matched.certain) == ("P-001", True)


def test_a_printed_number_is_ours_even_if_a_stranger_calls_it_an_invoice():
    assert match("Faktura R/2026/000123", "Piotr Zielony").certain
    assert not match("Faktura nr 123", "Piotr Zielony").certain


def test_a_printed_number_waits_if_the_point_or_the_sender_is_another_customers():
    assert not match("R/2026/000124, punkt P-001").certain
    assert not match("R/2026/000123", "Jan Kowalski").certain

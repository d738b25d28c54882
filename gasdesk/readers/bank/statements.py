"""A statement, whatever its format, and its rows as a table of payments."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from gasdesk.base.encodings import encoding_of
from gasdesk.base.field_types import LONGEST_NAME
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text

MOST_TRANSFERS = 100_000
REVERSAL = "storno"
"""The `direction` of a row that undoes an earlier one."""
_POLISH_LETTERS = frozenset("ąćęłńóśźżĄĆĘŁŃÓŚŹŻ")


class Movement(NamedTuple):
    """One row. The fields are named as the columns of a table of payments are."""

    date: date
    amount: Decimal
    """Below zero if it went out."""
    title: str = ""
    payer: str = ""
    account: str = ""
    sender_account: str = ""
    reference: str = ""
    currency: str = "PLN"
    direction: str = ""
    status: str = ""
    """It is `pending` if the bank has not booked it yet."""


class Balance(NamedTuple):
    """What an account held at one end of a statement."""

    day: date
    amount: Decimal


class Statement(NamedTuple):
    """One account's movements over some days. Not every format gives the balances."""

    format: str
    label: str
    account: str
    movements: list[Movement]
    opening: Balance | None = None
    closing: Balance | None = None


HEADERS = [*Movement._fields, "statement"]


def without_copies(statements: Iterable[Statement]) -> list[Statement]:
    """Drop a statement that the file has twice. Only its balances can prove that."""
    distinct: dict[object, Statement] = {}
    for place, statement in enumerate(statements):
        whole = statement.account, statement.opening, statement.closing, *statement.movements
        distinct.setdefault(whole if statement.opening and statement.closing else place, statement)
    return list(distinct.values())


def rows_of(statements: Sequence[Statement]) -> Iterator[list[object]]:
    """Give the cells under `HEADERS`."""
    for number, statement in enumerate(statements, 1):
        for day, amount, *texts in statement.movements:
            tidied = (" ".join(str(text).split())[:LONGEST_NAME] for text in texts)
            yield [day.isoformat(), amount, *tidied, str(number)]


def remarks_on(statements: Sequence[Statement]) -> list[Text]:
    """Say where money is missing: inside a statement, or between two of one account."""
    remarks: list[Text] = []
    by_account: dict[str, dict[tuple[Balance, Balance], str]] = {}
    for _, label, account, movements, opening, closing in statements:
        if opening is None or closing is None:
            continue
        by_account.setdefault(account, {})[opening, closing] = label
        if missing := closing.amount - opening.amount - sum(row.amount for row in movements if not row.status):
            text = Msg("The transfers of statement {number} miss its closing balance by {off:zl}. Is it complete?")
            remarks.append(text(number=label, off=missing))
    for labels in by_account.values():
        remarks += _gaps(labels)
    return remarks


def _gaps(labels: dict[tuple[Balance, Balance], str]) -> Iterator[Text]:
    """Statements that overlap cannot be set end to end, so they are left alone."""
    closings = {closing.amount for opening, closing in labels if closing.amount != opening.amount}
    for earlier, later in pairwise(sorted(labels, key=lambda ends: (ends[0].day, ends[1].day))):
        (_, closing), (opening, _) = earlier, later
        if opening.day >= closing.day and opening.amount not in (*closings, earlier[0].amount, closing.amount):
            text = Msg("{amount:zl} is missing between statements {first} and {second}. Download the days between.")
            yield text(amount=opening.amount - closing.amount, first=labels[earlier], second=labels[later])


def decoded(data: bytes) -> str:
    """Decode a statement, with plain line ends. Polish banks also write the DOS code page."""
    usual = encoding_of([data])
    texts = [data.decode(name, "replace") for name in ([usual] if usual.startswith("utf") else [usual, "cp852"])]
    return max(texts, key=_how_polish).replace("\r\n", "\n").replace("\r", "\n")


def _how_polish(text: str) -> int:
    return sum(
        text.count(letter) * (1 if letter in _POLISH_LETTERS else -1) for letter in set(text) if not letter.isascii()
    )


def damaged(label: str, name: str) -> Refused:
    """Refuse a whole file for one of its statements."""
    text = Msg("Statement {number} in {path} is cut short or damaged. Download it again.")
    return refusal("file", text(number=label, path=name))


def too_many_transfers(name: str) -> Refused:
    """Refuse a file that is over the limit."""
    text = Msg("{path} has more than {most} transfers. Download a shorter period.")
    return refusal("file", text(path=name, most=MOST_TRANSFERS))

"""MT940. The library reads its amounts and days, and field 86 is taken from the text."""

import logging
import re
from decimal import Decimal

from mt940 import Options
from mt940.models import Transaction, Transactions

from gasdesk.readers.bank.details import of_field_86
from gasdesk.readers.bank.statements import (
    MOST_TRANSFERS,
    REVERSAL,
    Balance,
    Movement,
    Statement,
    damaged,
    decoded,
    too_many_transfers,
)

_START = re.compile(r"(?:^|\{(?:4:)?)(?=:20:)", re.M)
"""Alior opens a statement with a brace, and others with SWIFT's blocks."""
_FIELD_86 = re.compile(r"^:86:(.*?)(?=^:\d\d[A-Z]?:|\Z)", re.M | re.S)
_DAY_AND_AMOUNT = r"^:61:[\d ]{6,10}R?[CD][A-Z]?\d+"
_WITHOUT_A_CODE = re.compile(rf"({_DAY_AND_AMOUNT},\d*) *$", re.M)
"""Bank Pocztowy ends the line after the amount."""
_SOUND_TRANSFER = re.compile(rf"{_DAY_AND_AMOUNT}(?:,\d*)?[A-Z][A-Z\d ]{{3}}", re.M | re.I)
"""The library alone would read 3O,00 as 3."""
_NO_REFERENCE = re.compile(r"(?:NO\w*)?\W*0*")


def read(data: bytes, name: str) -> list[Statement]:
    """Read all of a file's statements. One that is cut short refuses the file."""
    text = decoded(data)
    if max(text.count("\n:61:"), text.count(":20:")) > MOST_TRANSFERS:
        raise too_many_transfers(name)
    return [_statement(_WITHOUT_A_CODE.sub(r"\1NMSCNONREF", part), name) for part in _START.split(text)[1:]]


def _statement(text: str, name: str) -> Statement:
    label = (_field(text, "28C?") or _field(text, "20"))[:20]
    parsed, details = _parsed(text), _details_of_each(text)
    if parsed is None or not len(parsed) == len(details) == len(_SOUND_TRANSFER.findall(text)):
        raise damaged(label, name)
    opening, closing = _balance(parsed, "opening"), _balance(parsed, "closing")
    if opening is None or closing is None:
        raise damaged(label, name)
    movements = [_movement(transfer, about) for transfer, about in zip(parsed, details, strict=True)]
    return Statement("MT940", label, _field(text, "25"), movements, opening, closing)


def _field(text: str, tag: str) -> str:
    found = re.search(rf"^:{tag}:(.*)", text, re.M)
    return found[1].strip() if found else ""


def _parsed(text: str) -> Transactions | None:
    logging.getLogger("mt940").setLevel(logging.CRITICAL)
    statement = Transactions(options=Options.all())
    try:
        statement.parse(_FIELD_86.sub("", text))
    except (RuntimeError, ValueError, LookupError, TypeError, ArithmeticError):
        return None
    return statement


def _details_of_each(text: str) -> list[str]:
    """The library trims the lines of field 86, which joins or splits words."""
    before_closing = re.split(r"^:62[FM]:", text, flags=re.M)[0]
    transfers = re.split(r"^:61:", before_closing, flags=re.M)[1:]
    return ["".join(_FIELD_86.findall(transfer)).replace("\n", "") for transfer in transfers]


def _balance(statement: Transactions, which: str) -> Balance | None:
    for key, balance in statement.data.items():
        if key.endswith(f"{which}_balance"):
            return Balance(balance.date, Decimal(balance.amount.amount))
    return None


def _movement(transfer: Transaction, details: str) -> Movement:
    found = transfer.data
    reference = found.get("bank_reference") or ""
    return Movement(
        date=found["date"],
        amount=found["amount"].amount,
        reference="" if _NO_REFERENCE.fullmatch(reference) else reference,
        currency=found["currency"],
        direction=REVERSAL if found["status"].upper().startswith("R") else "",
        **of_field_86(details),
    )

"""Tax and bank account numbers, with their check digits."""

import re
from typing import Annotated

from gasdesk.base.field_types import Read, parse_name
from gasdesk.base.problems import Invalid, excerpt
from gasdesk.base.words import Msg


def parse_tax_id(value: object) -> str:
    """A NIP as its 10 digits."""
    from stdnum.pl import nip

    text = parse_name(value)
    if text and not nip.is_valid(text):
        message = Msg("“{text}” is not a valid NIP. It has 10 digits, and the last checks the others: look for a slip.")
        raise Invalid(message(text=excerpt(text)))
    return nip.compact(text)


def parse_account(value: object) -> str:
    """A Polish bank account as its 26 digits."""
    from stdnum import iban

    text = parse_name(value)
    digits = iban.compact(text).removeprefix("PL")
    if text and not (re.fullmatch("[0-9]{26}", digits) and iban.is_valid(f"PL{digits}")):
        message = Msg(
            "“{text}” is not a valid account number. It has 26 digits, and the first two check the others: look for "
            "a slip. If it comes from a spreadsheet, keep it in a text cell there."
        )
        raise Invalid(message(text=excerpt(text)))
    return digits


def spaced(account: str) -> str:
    return " ".join([account[:2], *re.findall(".{1,4}", account[2:])]).strip()


TaxId = Annotated[str, Read(parse_tax_id)]
BankAccount = Annotated[str, Read(parse_account)]

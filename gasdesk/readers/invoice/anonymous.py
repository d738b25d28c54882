"""An invoice's text without personal details, for reporting one that was misread."""

import re

from gasdesk.readers.invoice import labels
from gasdesk.readers.invoice.charges import charge_in
from gasdesk.readers.invoice.row import Row, Token
from gasdesk.readers.invoice.wrapping import row_of
from gasdesk.readers.page_text import Cell, lines_of

LONGEST_READING = 6
_PERSONAL = ("buyer", "point", "not_point", "meter", "number")


def _stays(token: Token, row: Row, *, charge: bool, readings: bool) -> bool:
    if token.kind == "word":
        return bool(labels.find("harmless", token.text)) or (charge and not re.search(r"\d{3}", token.text))
    if token.kind != "number":
        return True
    if re.fullmatch(r"-?\d+(\.\d{3})*[.,]\d{2,5}", token.text):
        return True
    part_of_amount = any(row.tokens[f.first] == token and f.last == f.first + 1 for f in row.amounts)
    part_of_amount |= row.text[token.end : token.end + 1] == "%"
    return part_of_amount or ((charge or readings) and len(token.text) <= LONGEST_READING)


def _masked(row: Row) -> str:
    personal = any(map(row.has, _PERSONAL))
    found = charge_in(row)
    charge = bool(found and found.proved and not personal)
    measured = (
        len(row.dates()) > 1
        or any(row.of_kind(unit) for unit in ("m3", "kwh"))
        or row.has("closing")
        or row.has("opening")
    )
    letters = [re.sub(r"\d", "0", re.sub(r"[^\W\d]", "x", letter)) for letter in row.text]
    for token in row.tokens:
        if _stays(token, row, charge=charge, readings=bool(measured) and not personal):
            letters[token.start : token.end] = row.text[token.start : token.end]
    return "".join(letters)


def without_personal_details(cells: list[Cell]) -> str:
    """Only labels, charges, dates and amounts stay. Any other letter becomes x, and any other digit 0."""
    return "\n".join(_masked(row_of(line)) for line in lines_of(cells))

"""What a table's words say of VAT, and of units that a tariff file does not have."""

import re
from decimal import Decimal

from gasdesk.base.units import tax_in

MONTHLY = r"(?:zl|pln) ?(?:/|za|na) ?(?:m-?c|mies|month)"
_VAT_IS_ADDED = r"(?:dolicz|powieksz).{0,60}vat|vat.{0,30}dolicz"
_VAT_WAS_ADDED = r"(?<!nie )doliczono.{0,30}vat"
_OTHER_FEE = r"(?:zl|pln) ?(?:/|za|na) ?(?:rok|dzien|dob|kwarta|okres|year|day)|\bgr ?/ ?(?:m-?c|mies)"
_OTHER_ENERGY = r"(?:gr|zl|pln) ?(?:/|za) ?n?(?:m\^?[3³]|gj)|\beur\b|€"


def tax_in_note(text: str) -> str:
    """Say whether a note calls the figures `net` or `gross`. It may name gross prices only to say that VAT is added."""
    if re.search(_VAT_WAS_ADDED, text):
        return "gross"
    return "net" if re.search(_VAT_IS_ADDED, text) and not re.search("doliczon", text) else tax_in(text)


def in_other_unit(text: str, *, monthly: bool) -> bool:
    """Is a fee given by the year or the day, or a price by the m³ or in euro, with no usual unit beside it?"""
    other, usual = (_OTHER_FEE, MONTHLY) if monthly else (_OTHER_ENERGY, r"(?:gr|zl|pln) ?(?:/|za) ?[km]wh")
    return bool(re.search(other, text)) and not re.search(usual, text)


def capacity_scale(text: str) -> Decimal:
    """Return what turns a capacity rate in the unit that the text names into gr/(kWh/h)/h."""
    found = re.search(r"(?:zl|pln) ?/ ?\(? ?([km])wh ?/ ?h", text)
    if found is None:
        return Decimal(1)
    return Decimal(100) if found[1] == "k" else Decimal("0.1")

"""Amounts that SQL must add up are stored as whole grosze, since its other numbers are not exact."""

from decimal import Decimal


def in_grosze(amount: Decimal) -> int:
    return int(amount.scaleb(2))


def in_zloty(grosze: int) -> Decimal:
    return Decimal(grosze).scaleb(-2)

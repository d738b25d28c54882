"""Every rounding in the product. All are half up, but for those that say otherwise."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from fractions import Fraction

_WHOLE, _GROSZ, _THOUSANDTH, _MONTHS = Decimal(1), Decimal("0.01"), Decimal("0.001"), Decimal("0.0001")
ZERO = Decimal("0.00")


def whole(value: Decimal) -> Decimal:
    """m³, kWh and kWh/h."""
    return value.quantize(_WHOLE, ROUND_HALF_UP)


def whole_down(value: Decimal) -> Decimal:
    """What a prepayment buys, since a part of a unit is not delivered; and the bottom of a range."""
    return value.quantize(_WHOLE, ROUND_FLOOR)


def whole_up(value: Decimal) -> Decimal:
    """The top of a range."""
    return value.quantize(_WHOLE, ROUND_CEILING)


def grosz(value: Decimal) -> Decimal:
    return value.quantize(_GROSZ, ROUND_HALF_UP) + ZERO  # adding zero turns -0.00 into 0.00


def thousandths(value: Decimal) -> Decimal:
    """Conversion factors, and prices in gr/kWh."""
    return value.quantize(_THOUSANDTH, ROUND_HALF_UP)


def places(value: Decimal, count: int) -> Decimal:
    return value.quantize(_WHOLE.scaleb(-count), ROUND_HALF_UP)


def places_down(value: Decimal, count: int) -> Decimal:
    """A price to beat, so that any below it does."""
    return value.quantize(_WHOLE.scaleb(-count), ROUND_FLOOR)


def months(value: Fraction | int) -> Decimal:
    """An exact count of months, cut to the 4 decimals that invoices print."""
    if value.denominator == 1:
        return Decimal(value.numerator)
    return (Decimal(value.numerator) / value.denominator).quantize(_MONTHS, ROUND_HALF_UP)


def share(total: Decimal, part: int | Decimal, of: int | Decimal) -> Decimal:
    """`total` × `part` ÷ `of`, to a whole unit. It multiplies first, so an exact half stays exact."""
    return whole(total * part / of)


def trimmed(value: Decimal) -> Decimal:
    """The same number without the zeros that end its fraction."""
    return Decimal(f"{value.normalize():f}")

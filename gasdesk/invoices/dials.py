"""The gas that an invoice's readings give."""

from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.invoices.printed import PrintedInvoice, PrintedMeter

FEWEST_KWH_OF_A_M3 = 5


def dial_digits(invoice: PrintedInvoice) -> int | None:
    """Return the digits of a dial that has passed zero, or None if none has.

    It stood in the top tenth of its range and now stands low, and the gas billed fits what it would have moved.
    """
    kwh = sum(line.quantity or 0 for line in invoice.lines if line.kind == "fuel")
    for meter in invoice.meters:
        digits = len(str(int(meter.first_m3)))
        a_tenth = 10 ** (digits - 1)
        if 3 <= digits <= 9 and meter.first_m3 >= 9 * a_tenth and meter.last_m3 < 4 * a_tenth:
            fits_the_gas = not kwh or FEWEST_KWH_OF_A_M3 * _moved(meter, digits) <= kwh
            return digits if fits_the_gas else None
    return None


def _moved(meter: PrintedMeter, digits: int | None) -> Decimal:
    moved = rounding.whole(meter.last_m3) - rounding.whole(meter.first_m3)
    return moved + 10**digits if moved < 0 and digits else moved


def metered(invoice: PrintedInvoice) -> Decimal | None:
    """Return the m³ of all its meters, or None if it has no readings or one runs backwards."""
    digits = dial_digits(invoice)
    moved = [_moved(meter, digits) for meter in invoice.meters]
    return sum(moved, Decimal(0)) if moved and min(moved) >= 0 else None

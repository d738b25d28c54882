"""The days that each line of an invoice is for, where it prints none."""

from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month, next_month_start
from gasdesk.base.problems import DAYS_REVERSED, Problem, Refused
from gasdesk.base.words import Msg
from gasdesk.billing.lines import BY_KWH, BY_MONTH
from gasdesk.invoices.printed import PrintedInvoice

LONGEST_DAYS = 3 * 366
MOST_MONTHS = 36
"""A larger quantity of a monthly fee is one of hours."""


def check_dates(invoice: PrintedInvoice) -> None:
    """Refuse a period or a line that ends before it begins, and a period that is far too long."""
    problems = []
    if invoice.last < invoice.start:
        problems.append(Problem("to", DAYS_REVERSED))
    if (invoice.last - invoice.start).days > LONGEST_DAYS:
        problems.append(Problem("to", Msg("The period is longer than three years. Check the dates.")))
    for place, line in enumerate(invoice.lines):
        if (line.last or invoice.last) < (line.start or invoice.start):
            problems.append(Problem(f"lines[{place}].to", DAYS_REVERSED))
    if problems:
        raise Refused(*problems)


def days_of_line(invoice: PrintedInvoice, place: int) -> tuple[date, date]:
    """Return a line's first day and the day after its last.

    Undated lines of one kind at several prices follow each other through the period, by their quantities.
    """
    line, start, end = invoice.lines[place], invoice.start, invoice.last + DAY
    if line.start or line.last:
        return line.start or start, (line.last or invoice.last) + DAY
    if line.kind in BY_KWH:
        start, end = _days_left_by_dated_lines(invoice, line.kind)
    quantities = _undated_quantities(invoice, line.kind)
    prices = {invoice.lines[each].price for each in quantities}
    if line.kind not in (*BY_KWH, *BY_MONTH) or place not in quantities or len(prices) < 2:
        return start, end

    whole = sum(quantities.values(), Decimal(0))
    before = sum((quantity for each, quantity in quantities.items() if each < place), Decimal(0))
    in_months = line.kind in BY_MONTH and whole <= MOST_MONTHS

    def day_reached(quantity: Decimal) -> date:
        if quantity in (0, whole):
            return end if quantity else start
        if in_months:
            return min(_months_later(next_month_start(start), quantity), end)
        return start + int(rounding.share(quantity, (end - start).days, whole)) * DAY

    first = min(day_reached(before), invoice.last)
    return first, max(day_reached(before + quantities[place]), first + DAY)


def _days_left_by_dated_lines(invoice: PrintedInvoice, kind: str) -> tuple[date, date]:
    """Return the period without the days at either end that have a line of their own, unless that leaves none."""
    start, last = invoice.start, invoice.last
    dated = sorted((line.start, line.last) for line in invoice.lines if line.kind == kind and line.start and line.last)
    for first_day, last_day in dated:
        if first_day <= start <= last_day < last:
            start = last_day + DAY
    for first_day, last_day in reversed(dated):
        if start < first_day <= last <= last_day:
            last = first_day - DAY
    return start, last + DAY


def _undated_quantities(invoice: PrintedInvoice, kind: str) -> dict[int, Decimal]:
    return {
        place: line.quantity
        for place, line in enumerate(invoice.lines)
        if line.kind == kind and line.quantity and line.quantity > 0 and not (line.start or line.last)
    }


def _months_later(start: date, months: Decimal) -> date:
    month = Month.of(start).plus(int(months))
    return month.start + int(rounding.whole(months % 1 * month.days)) * DAY

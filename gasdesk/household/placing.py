"""Which home an invoice belongs to, and whether that home has room for it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Msg, squash
from gasdesk.household.home import Home
from gasdesk.household.invoice import HomeInvoice
from gasdesk.household.kept import KeptInvoice
from gasdesk.household.payments import ROUNDED
from gasdesk.household.readings import as_the_homes, bare_number
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.points.readings import check_readings


def _meter_numbers(invoice: PrintedInvoice) -> set[str]:
    return {bare_number(meter.meter) for meter in invoice.meters if meter.meter}


def _dials(invoice: PrintedInvoice) -> list[object]:
    return [(meter.first_m3, meter.last_m3) for meter in invoice.meters]


def _share_days(one: PrintedInvoice, other: PrintedInvoice) -> bool:
    return one.start <= other.last and other.start <= one.last


def _overlap(one: PrintedInvoice, other: PrintedInvoice) -> bool:
    """They have more in common than the day between them, which people type into both."""
    return (one.start < other.last and other.start < one.last) or (one.start, one.last) == (other.start, other.last)


def _share_a_dial(one: PrintedInvoice, other: PrintedInvoice) -> bool:
    """Any two new meters open on zero, so that is no sign."""
    pairs = product(one.meters, other.meters)
    return any(a.first_m3 == b.first_m3 != 0 or a.last_m3 == b.last_m3 for a, b in pairs)


def is_same_invoice(one: PrintedInvoice, other: PrintedInvoice) -> bool:
    """Tell whether the two are one invoice, though one may be typed and the other read, or a figure mended."""
    if one.kind != other.kind:
        return False
    if not _overlap(one, other) or (one.meters and other.meters and not _share_a_dial(one, other)):
        return False
    meters, other_meters = _meter_numbers(one), _meter_numbers(other)
    if meters and other_meters and meters.isdisjoint(other_meters):
        return False
    if one.number and other.number:
        return squash(one.number) == squash(other.number)
    if one.meters and other.meters:
        return _dials(one) == _dials(other) or (one.start, one.last) == (other.start, other.last)
    return (one.start, one.last, one.gross) == (other.start, other.last, other.gross)


def belongs_to(invoice: PrintedInvoice, home: Home) -> bool:
    """Tell whether the home has this very invoice, or its meter, or readings that it continues.

    A forecast has no readings, so it goes by its address or its customer's number.
    """
    if any(is_same_invoice(invoice, kept.printed) for kept in home.documents):
        return True
    if invoice.is_forecast or (home.documents and not home.point.readings):
        return any(_are_for_one_customer(invoice, kept.printed) for kept in home.documents)
    if _numbers_of(home) and _meter_numbers(invoice):
        return not has_another_meter(invoice, home)
    return _continues_readings(invoice, home)


def _are_for_one_customer(one: PrintedInvoice, other: PrintedInvoice) -> bool:
    if one.point and other.point:
        return squash(one.point) == squash(other.point)
    return bool(one.customer_number) and one.customer_number == other.customer_number


def _numbers_of(home: Home) -> set[str]:
    on_invoices = {number for kept in home.kept for number in _meter_numbers(kept.printed)}
    return on_invoices | {bare_number(reading.meter) for reading in home.point.readings if reading.meter}


def has_another_meter(invoice: PrintedInvoice, home: Home) -> bool:
    """Tell whether both have numbers for their meters, and share none."""
    homes, invoices = _numbers_of(home), _meter_numbers(invoice)
    return bool(homes and invoices) and homes.isdisjoint(invoices)


def may_belong_to(invoice: PrintedInvoice, home: Home) -> bool:
    """Tell whether nothing speaks against that home: neither its meter, nor its invoices' days, nor its readings."""
    try:
        check_room(home, KeptInvoice(without_shared_day(invoice, home.kept)))
    except Refused:
        return False
    return not has_another_meter(invoice, home)


def _continues_readings(invoice: PrintedInvoice, home: Home) -> bool:
    """It opens or closes on a reading that the home has. People date one reading by either of two days."""
    if any(_overlap(invoice, kept.printed) for kept in home.kept):
        return False
    ends = [(invoice.start, meter.first_m3) for meter in invoice.meters]
    ends += [(invoice.last, meter.last_m3) for meter in invoice.meters]
    return any(abs(known.date - day) <= DAY and known.m3 == m3 for known in home.point.readings for day, m3 in ends)


def home_of(invoice: PrintedInvoice, homes: Sequence[Home]) -> Home | None:
    """Return the one home that the invoice belongs to, or None if a person must say."""
    fitting = [home for home in homes if belongs_to(invoice, home)]
    return fitting[0] if len(fitting) == 1 else None


def merged(old: HomeInvoice, new: KeptInvoice, new_audit: Audit) -> KeptInvoice:
    """Return what to keep of an invoice that comes a second time.

    The new copy wins, unless it says less, as five typed values or a part of the text do. Such a copy with another
    total is a correction or a slip, and only a person can tell which.
    """
    if _fullness(new_audit) >= _fullness(old.audit):
        printed, gross = new.printed, new_audit.gross
    elif new.printed.gross is not None and abs(new.printed.gross - old.audit.gross) >= ROUNDED:
        text = Msg("This invoice is kept already, with another total: {gross:zl}. Keep only the right one.")
        raise refusal("gross", text(gross=old.audit.gross), detail=old.kept)
    else:
        printed, gross = old.kept.printed, old.audit.gross
    is_paid_for = gross < old.audit.gross + ROUNDED
    paid_on = new.paid_on or (old.kept.paid_on if is_paid_for else None)
    return KeptInvoice(printed, old.kept.own_contract or new.own_contract, paid_on)


def _fullness(audit: Audit) -> tuple[int, ...]:
    """How much a copy says, the weightiest first."""
    invoice = audit.invoice
    has_total = invoice.gross is not None or invoice.net is not None
    lines_without_total = 0 if has_total else len(invoice.lines)
    about_paying = (invoice.deducted is not None) + (invoice.due is not None) + bool(invoice.instalments)
    return audit.total_is_proved, has_total, bool(invoice.lines), lines_without_total, about_paying


def without_shared_day(invoice: PrintedInvoice, others: Sequence[KeptInvoice]) -> PrintedInvoice:
    """Some people type the day of the opening reading, which is the last day of the invoice before."""
    if not invoice.lines and any(kept.printed.last == invoice.start < invoice.last for kept in others):
        invoice = invoice.but(start=invoice.start + DAY)
    if not invoice.lines and any(kept.start == invoice.last > invoice.start for kept in others):
        invoice = invoice.but(last=invoice.last - DAY)
    return invoice


def check_room(before: Home, new: KeptInvoice) -> None:
    """Refuse an invoice whose days the home has another for, or whose readings do not fit the home's."""
    invoice = new.printed
    for kept in before.documents:
        if kept.printed.kind == invoice.kind and _share_days(invoice, kept.printed):
            text = Msg("{home} has another invoice for {first} – {last}. Choose another home, or delete that one.")
            raise refusal("from", text(home=before.name, first=kept.start, last=kept.printed.last))
    if invoice.is_forecast or not before.point.is_home:
        return
    after = replace(before, documents=sorted([*before.documents, new], key=lambda kept: kept.start))
    try:
        _check_shared_readings(before, invoice)
        check_readings(before.point, after.point, "meters")
    except Refused as refused:
        text = Msg("The invoice's readings do not fit those of {home}. Check them, or choose another home.")
        raise Refused(Problem("meters", text(home=before.name)), *refused.problems) from None


def _check_shared_readings(home: Home, invoice: PrintedInvoice) -> None:
    """Two invoices in a row must agree on the reading between them, unless the first one's was an estimate."""
    for new in as_the_homes(home.point, invoice, home.point.readings):
        old = home.invoiced_readings.get((new.date, new.meter))
        if old and old.m3 != new.m3 and "estimate" not in (old.source, new.source):
            text = Msg("The home has {old} m³ on {day}, and this invoice {new} m³.")
            raise refusal("meters", text(old=old.m3, day=old.date, new=new.m3))

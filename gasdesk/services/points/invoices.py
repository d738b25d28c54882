"""Invoices made into a delivery point, with its readings and its contract."""

from decimal import Decimal
from itertools import count

from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, tr
from gasdesk.billing.annual import heats
from gasdesk.billing.request import Reading
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.parties import bare_name
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.quantities import dial_digits
from gasdesk.invoices.rebilling import readings_of
from gasdesk.points.contracts import TermsRow
from gasdesk.points.point import Point
from gasdesk.services.invoice_checks import Checked, check_printed
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.workspace import Workspace
from gasdesk.store.invoices import InvoiceStore

_WHOSE_RATES = ("seller", "group", "operator_group", "own_rates", "distribution")


def _overlap(one: PrintedInvoice, other: PrintedInvoice) -> bool:
    return one.start <= other.last and other.start <= one.last


def _other_supply(one: PrintedInvoice, other: PrintedInvoice) -> bool:
    meters = [{meter.meter for meter in invoice.meters if meter.meter} for invoice in (one, other)]
    sellers = [bare_name(invoice.seller)[:1] for invoice in (one, other)]
    return (all(meters) and meters[0].isdisjoint(meters[1])) or (all(sellers) and sellers[0] != sellers[1])


class InvoiceHistory:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self._points, self.store = (
            workspace,
            DeliveryPoints(workspace),
            InvoiceStore(workspace.database),
        )

    def _name(self, invoice: PrintedInvoice) -> str:
        """Its place. A second supply at one place, billed for the same days, is named by its meter or seller too."""
        meter = next((meter.meter for meter in invoice.meters if meter.meter), "")
        name, points = invoice.point or meter or tr("My gas"), self._points.store
        second = f"{name[:150]} ({(meter or invoice.seller)[:40]})"
        stored = self.store.of_point(key) if (key := points.id_of(name)) else []
        taken = any(_overlap(old, invoice) and _other_supply(old, invoice) for old in stored)
        return second if taken or points.id_of(second) else name

    def point_of(self, invoice: PrintedInvoice) -> int | None:
        """By a meter's number, or else by the place."""
        points = self._points.store
        by_meter = (points.with_meter(meter.meter) for meter in invoice.meters if meter.meter)
        return next(filter(None, by_meter), None) or points.id_of(self._name(invoice))

    def checked(self, point: int) -> list[Checked]:
        return [check_printed(self.workspace, given(invoice)) for invoice in self.store.of_point(point)]

    def add(self, checked: Checked) -> tuple[int, bool]:
        """Gives the point, and whether anything changed. One for the same days takes the earlier one's place."""
        invoice, points = checked.audit.invoice, self._points
        key = self.point_of(invoice)
        stored = self.store.of_point(key) if key else []
        if key and invoice in stored:
            return key, False
        clashing = [old for old in stored if _overlap(old, invoice)]
        for old in clashing:
            if (old.start, old.last) != (invoice.start, invoice.last) or _other_supply(old, invoice):
                text = Msg("The invoice for {first} – {last} covers some of these days. Delete one of the two.")
                raise refusal("from", text(first=old.start, last=old.last))
        with self.workspace.database.transaction():
            key = key or points.add_point({"name": self._name(invoice), "seasonal_profile": _profile(checked.audit)})
            self._follow_contract(points.store.get(key), checked, stored)
            point = points.store.get(key)
            if (digits := dial_digits(invoice)) and not point.details.dial_digits:
                points.change_point(key, {"dial_digits": digits})
            readings = _readings(point, checked.audit, replacing=bool(clashing))
            try:
                points.put_readings(key, readings)
            except Refused as refused:
                mend = Msg("The invoice's readings do not fit those of {point}. Check its meter among its figures.")
                raise Refused(Problem("meters", mend(point=point.details.name)), *refused.problems) from None
            self.store.put(key, invoice)
        return key, True

    def _follow_contract(self, point: Point, checked: Checked, stored: list[PrintedInvoice]) -> None:
        """The first invoice gives the contract, and one with another seller or group changes it for its own days."""
        start, terms = checked.audit.invoice.start, checked.terms.but(estimated_factor=True)
        if not point.terms_rows:
            meaning = "readings" if point.readings else "day_ends"
            self._points.put_terms(point.id, TermsRow(terms=terms.but(dates_are=meaning)))
            return
        old = point.row_on(max(start, point.terms_rows[0].start or start))
        same = all(getattr(old.terms, key) == getattr(terms, key) for key in _WHOSE_RATES)
        settled = not stored or start in (old.start, *(invoice.start for invoice in stored))  # by the user, or before
        if same or settled:
            return
        following = next((invoice.start for invoice in stored if invoice.start > start), None)
        if following and (old.start or start) <= start and point.row_on(following) == old:
            self._points.put_terms(point.id, old.but(start=following))
        earliest = old.start is None and start < stored[0].start
        new = TermsRow(start=None if earliest else start, terms=terms.but(dates_are=old.terms.dates_are))
        self._points.put_terms(point.id, new)


def _profile(audit: Audit) -> str | None:
    """By the group, as the comparison guesses it, so that a forecast and a comparison agree on the year."""
    sizes = (g.up_to or g.above for g in audit.law.operator_groups if g.name == audit.parties.operator_group)
    return "heating" if heats(next(sizes, None) or Decimal(0), audit.law) else None


def _meter_names(point: Point, readings: list[Reading]) -> dict[str, str]:
    """A meter with no number is the point's that showed the same on the same day, or else the one then in place."""
    shown = {(reading.date, reading.m3): reading.meter for reading in point.readings}
    names = {new.meter: shown[new.date, new.m3] for new in readings if (new.date, new.m3) in shown}
    if len(readings) == 2 and not names:
        return {readings[0].meter: point.meters.latest_on(readings[0].date)}
    taken = point.meters.series
    fresh = (name for number in count(1) if (name := f"G{number}") not in taken)
    others = dict.fromkeys(new.meter for new in readings if new.meter not in names)
    return names | {meter: next(fresh) if meter in taken else meter for meter in others}


def _readings(point: Point, audit: Audit, *, replacing: bool) -> list[Reading]:
    """The invoice's that the point lacks."""
    readings = readings_of(audit, *map(point.read_on, audit.days))
    both_numbered = any(point.meters.series) and any(meter.meter for meter in audit.invoice.meters)
    if point.readings and not both_numbered:
        names = _meter_names(point, readings)
        readings = [new.but(meter=names[new.meter]) for new in readings]
    stored = {(reading.date, reading.meter): reading for reading in point.readings}
    for new in readings:
        old = stored.get((new.date, new.meter))
        if old and old.m3 != new.m3 and not replacing and old.source != "estimate":
            text = Msg("The point has {old} m³ on {day}, and this invoice {new} m³. Mend one of the two.")
            raise refusal("meters", text(old=old.m3, day=old.date, new=new.m3))
    return [new for new in readings if (old := stored.get((new.date, new.meter))) is None or old.m3 != new.m3]

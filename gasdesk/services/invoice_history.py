"""Invoices made into a delivery point, with its readings and its contract."""

from gasdesk.accounts.point import Contract, Point
from gasdesk.base.problems import refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, tr
from gasdesk.billing.request import Reading
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.quantities import dial_digits
from gasdesk.invoices.rebilling import readings_of
from gasdesk.services.invoice_checks import Checked, check_printed
from gasdesk.services.ledger import Ledger
from gasdesk.services.workspace import Workspace
from gasdesk.store.invoices import InvoiceStore

_WHOSE_RATES = ("seller", "group", "operator_group", "own_rates", "distribution")


class InvoiceHistory:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self._ledger, self.store = workspace, Ledger(workspace), InvoiceStore(workspace.database)

    @staticmethod
    def _name(invoice: PrintedInvoice) -> str:
        return invoice.point or next((meter.meter for meter in invoice.meters if meter.meter), tr("My gas"))

    def point_of(self, invoice: PrintedInvoice) -> int | None:
        """By a meter's number, or else by the place."""
        points = self._ledger.points
        by_meter = (points.with_meter(meter.meter) for meter in invoice.meters if meter.meter)
        return next(filter(None, by_meter), None) or points.id_of(self._name(invoice))

    def checked(self, point: int) -> list[Checked]:
        return [check_printed(self.workspace, given(invoice)) for invoice in self.store.of_point(point)]

    def add(self, checked: Checked) -> tuple[int, bool]:
        """Gives the point, and whether anything changed. One for the same days takes the earlier one's place."""
        invoice, ledger = checked.audit.invoice, self._ledger
        key = self.point_of(invoice)
        stored = self.store.of_point(key) if key else []
        if key and invoice in stored:
            return key, False
        clashing = [old for old in stored if old.start <= invoice.last and invoice.start <= old.last]
        for old in clashing:
            if (old.start, old.last) != (invoice.start, invoice.last):
                text = Msg("The invoice for {first} – {last} covers some of these days. Delete one of the two.")
                raise refusal("from", text(first=old.start, last=old.last))
        with self.workspace.database.transaction():
            key = key or ledger.add_point({"name": self._name(invoice)})
            self._follow_contract(ledger.points.get(key), checked, stored)
            point = ledger.points.get(key)
            if (digits := dial_digits(invoice)) and not point.details.dial_digits:
                ledger.change_point(key, given(point.details) | {"dial_digits": digits})
            ledger.put_readings(key, _readings(point, checked.audit, replacing=bool(clashing)))
            self.store.put(key, invoice)
        return key, True

    def _follow_contract(self, point: Point, checked: Checked, stored: list[PrintedInvoice]) -> None:
        """The first invoice gives the contract, and a later one with another seller or group changes it."""
        start, terms = checked.audit.invoice.start, checked.terms.but(estimated_factor=True)
        if not point.contracts:
            meaning = "readings" if point.readings else "day_ends"
            self._ledger.put_contract(point.id, Contract(terms=terms.but(dates_are=meaning)))
            return
        last = point.contracts[-1]
        newest = bool(stored) and stored[-1].last < start and (last.start is None or last.start < start)
        if newest and any(getattr(last.terms, key) != getattr(terms, key) for key in _WHOSE_RATES):
            self._ledger.put_contract(point.id, Contract(start=start, terms=terms.but(dates_are=last.terms.dates_are)))


def _readings(point: Point, audit: Audit, *, replacing: bool) -> list[Reading]:
    readings = readings_of(audit, *map(point.read_on, audit.days))
    names = {reading.meter for reading in point.readings}
    if len(readings) == 2 and names and (not readings[0].meter or names == {""}):
        readings = [reading.but(meter=point.meter_on(readings[0].date)) for reading in readings]
    stored = {(reading.date, reading.meter): reading for reading in point.readings}
    for new in readings:
        old = stored.get((new.date, new.meter))
        if old and old.m3 != new.m3 and not replacing and old.source != "estimate":
            text = Msg("The point has {old} m³ on {day}, and this invoice {new} m³. Mend one of the two.")
            raise refusal("meters", text(old=old.m3, day=old.date, new=new.m3))
    return [new for new in readings if (old := stored.get((new.date, new.meter))) is None or old.m3 != new.m3]

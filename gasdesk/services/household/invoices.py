"""Keeping a home's invoices. Each change is one transaction, and returns the way to undo it."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.household.forecasts import OwnUse
from gasdesk.household.home import Home
from gasdesk.household.kept import InvoiceKey, KeptInvoice
from gasdesk.household.placing import check_room, home_of, is_same_invoice, merged, without_shared_day
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.line_check import check_lines, with_area_apart
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.services.household.homes import Homes, Undo
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Removed
from gasdesk.store.invoices import InvoiceFile, InvoiceStore

Place = int | str
"""A home's key, or the name for a new one."""


class Keeping(NamedTuple):
    """What became of an invoice."""

    key: int
    """Its home's."""
    invoice: KeptInvoice
    undo: Undo | None
    """None if the home had it already, so that nothing has changed."""


class Invoices:
    """A kept invoice is named by its home's key and its own."""

    def __init__(self, workspace: Workspace) -> None:
        self.homes = Homes(workspace)
        self.store = InvoiceStore(workspace.database)
        self._database = workspace.database

    def place_for(self, invoice: PrintedInvoice) -> Place | None:
        """Return the home that the invoice belongs to, or a name for the first home. None if a person must say."""
        homes = self.homes.load_all()
        if not homes:
            return self.homes.free_name(invoice.point)
        home = home_of(invoice, homes)
        return home.key if home else None

    def keep(
        self, place: Place, invoice: KeptInvoice, file: InvoiceFile | None = None, instead_of: InvoiceKey | None = None
    ) -> Keeping:
        """Keep an invoice. It replaces another only if that is the same invoice, or the one that is being mended."""
        with self._database.transaction():
            key = self.homes.begin(place) if isinstance(place, str) else place
            home = self.homes.load(key)
            invoice = invoice._replace(printed=with_area_apart(invoice.printed))
            old = _replaced_by(invoice, home, instead_of)
            if old and instead_of:
                invoice = invoice._replace(paid_on=old.paid_on)
            elif old:
                invoice, file = self._merged_with(home, old, invoice, file)
                if invoice == old and file is None:
                    return Keeping(key, old, undo=None)

            removed: Removed = []
            if old:
                file = file or self.store.file(key, old.key)
                removed = self.store.delete(key, old.key)
            invoice = self._add(
                replace(home, documents=[kept for kept in home.documents if kept is not old]), invoice, file
            )

        def undo() -> None:
            with self._database.transaction():
                self.store.delete(key, invoice.key)
                if old:
                    self._put_back(key, old, removed)
                if isinstance(place, str):
                    self._delete_if_empty(key)

        return Keeping(key, invoice, undo)

    def _merged_with(
        self, home: Home, old: KeptInvoice, new: KeptInvoice, file: InvoiceFile | None
    ) -> tuple[KeptInvoice, InvoiceFile | None]:
        """Return what to keep of two copies of one invoice, with the new file if that is to be stored."""
        audit = check_lines(new.printed, home.stored.context.catalog)
        invoice = merged(home.checked[home.documents.index(old)], new, audit)
        has_its_file = invoice.printed == old.printed and self.store.file(home.key, old.key) is not None
        return invoice, file if invoice.printed == new.printed and not has_its_file else None

    def _add(self, home: Home, invoice: KeptInvoice, file: InvoiceFile | None) -> KeptInvoice:
        invoice = invoice._replace(printed=without_shared_day(invoice.printed, home.kept))
        check_room(home, invoice)
        self.store.put(home.key, invoice, file)
        return invoice

    def _put_back(self, key: int, invoice: KeptInvoice, removed: Removed) -> None:
        with self._database.transaction():
            check_room(self.homes.load(key), invoice)
            self._database.put_back(removed)

    def _delete_if_empty(self, key: int) -> None:
        if key in dict(self.homes.store.listed()):
            home = self.homes.load(key)
            if not (home.documents or home.stored.point.readings or home.stored.entries):
                self.homes.delete(key)

    def remove(self, key: int, invoice: KeptInvoice) -> Undo:
        """Remove an invoice, and with it its file, its readings and its rates."""
        removed = self.store.delete(key, invoice.key)
        return lambda: self._put_back(key, invoice, removed)

    def move(self, key: int, invoice: KeptInvoice, place: Place) -> Keeping:
        """Move an invoice to another home."""
        with self._database.transaction():
            file = self.store.file(key, invoice.key)
            undo_removal = self.remove(key, invoice)
            keeping = self.keep(place, invoice, file)

        def undo() -> None:
            with self._database.transaction():
                if keeping.undo:
                    keeping.undo()
                undo_removal()

        return keeping._replace(undo=undo)

    def mark_paid(self, key: int, invoice: KeptInvoice, day: date | None) -> None:
        """Mark an invoice as paid on that day, or with None as not paid."""
        self.store.put(key, invoice._replace(paid_on=day))


def _replaced_by(invoice: KeptInvoice, home: Home, instead_of: InvoiceKey | None) -> KeptInvoice | None:
    if instead_of:
        return next((kept for kept in home.documents if kept.key == instead_of), None)
    return next((kept for kept in home.documents if is_same_invoice(invoice.printed, kept.printed)), None)


def own_use_for(audit: Audit, homes: Sequence[Home], named: Home | None = None) -> OwnUse | None:
    """Return the m³ that a forecast's days take by the readings of its home, or of the one that it is kept with."""
    home = home_of(audit.invoice, homes) or named
    return home.own_use(*audit.days) if home and audit.invoice.is_forecast else None


def keep_where_told(workspace: Workspace, invoice: KeptInvoice, file: InvoiceFile, point: str | None) -> str:
    """Keep an invoice with the point of that name, or in a new home of that name. Return the name.

    Without a name it goes where it belongs, and is refused if a person must say where that is.
    """
    invoices = Invoices(workspace)
    points = invoices.homes.points.store
    with workspace.database.transaction():
        place = (points.id_of(point) or point) if point else invoices.place_for(invoice.printed)
        if place is None:
            text = Msg("Say whose invoice this is: one of {homes}, or a name for a new home.")
            raise refusal("point", text(homes=[name for _, name in invoices.homes.store.listed()]), missing=True)
        return points.get(invoices.keep(place, invoice, file).key).details.name

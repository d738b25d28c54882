"""Billing a delivery point: saving its bills and corrections."""

from datetime import date

from gasdesk.accounts import saved_bills
from gasdesk.accounts.period_bill import request_for
from gasdesk.accounts.point import Contract, Point
from gasdesk.accounts.point_context import PointContext
from gasdesk.accounts.saved_bills import Correction, Entry, Figures
from gasdesk.base import clock
from gasdesk.base.problems import refusal
from gasdesk.base.validation import given
from gasdesk.base.words import LANGUAGES, Msg, language, speaking, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.request import Request
from gasdesk.report import document
from gasdesk.report.account import correction_document
from gasdesk.report.bill import bill_data, bill_document
from gasdesk.report.document import Document
from gasdesk.services.calculation import parse_request
from gasdesk.services.delivery_points import DeliveryPoints
from gasdesk.services.workspace import Workspace
from gasdesk.store.bills import BillStore


class Ledger(DeliveryPoints):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.bills = BillStore(workspace.database)

    def put_contract(self, key: int, contract: Contract, replacing: Contract | None = None) -> None:
        with self.workspace.database.transaction():
            before = self.points.get(key)
            super().put_contract(key, contract, replacing)
            saved_bills.check_dates_kept(before, self.points.get(key), self.bills.of_point(key))

    def request(self, point: Point, start: date, end: date) -> Request:
        """The bill between two of the point's readings, with its payments and balance."""
        request = request_for(PointContext(point, self.workspace.catalog, self.workspace.values), start, end)
        return saved_bills.with_account(request, point, self.bills.of_point(point.id), start, end)

    def _freeze(self, point: int, entry: Entry, bill: Bill, correction: Correction | None) -> int:
        saved_bills.check_exact(bill)
        number = self.bills.add(point, entry, given(bill.request), bill_data(bill))
        printouts = {}
        for code in LANGUAGES:
            with speaking(code):
                page = correction_document(correction) if correction else bill_document(bill)
                saved = tr("No. {number}, saved on {day}.", number=str(number), day=entry.issued)
                page.subtitle = f"{saved} {page.subtitle}"
                printouts[code] = document.to_data(page)
        self.bills.freeze(number, printouts)
        return number

    def save_bill(self, key: int, bill: Bill) -> int:
        with self.workspace.database.transaction():
            self.points.get(key)
            saved_bills.check_new(bill, self.bills.of_point(key))
            charge = bill.totals.gross - bill.rebates
            entry = Entry(0, None, clock.today(), bill.usage.start, bill.usage.end, charge, Figures.of(bill))
            return self._freeze(key, entry, bill, None)

    def entry(self, key: int, number: int) -> Entry:
        for entry in self.bills.of_point(key):
            if entry.id == number:
                return entry
        raise refusal("number", Msg("There is no saved bill no. {number}.", number=str(number)))

    def _original(self, key: int, number: int) -> Entry:
        entry = self.entry(key, number)
        return self.entry(key, entry.corrects) if entry.corrects else entry

    def request_to_correct(self, key: int, number: int) -> Request:
        """The saved bill's request with the readings as they now stand. Payments and rebates stay with the bill."""
        original = self._original(key, number)
        saved = parse_request(self.bills.request(saved_bills.standing(original, self.bills.of_point(key)).id))
        point = self.points.get(key)
        request = point.with_readings(saved, point.read_on(original.start), point.read_on(original.end))
        return request.but(paid=None, carried=None, rebates=())

    def correction(self, key: int, number: int, bill: Bill) -> Correction:
        return saved_bills.correct(self._original(key, number), bill, self.bills.of_point(key))

    def save_correction(self, key: int, number: int, bill: Bill) -> tuple[int, Correction]:
        with self.workspace.database.transaction():
            found = self.correction(key, number, bill)
            old = found.original
            entry = Entry(0, old.id, clock.today(), old.start, old.end, found.difference, Figures.of(bill))
            return self._freeze(key, entry, bill, found), found

    def printout(self, number: int) -> Document:
        return document.from_data(self.bills.printout(number, language()))

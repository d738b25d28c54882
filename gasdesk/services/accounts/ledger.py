"""Saving a delivery point's bills and corrections, through the rules of `accounts.chain`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from gasdesk.accounts import chain, corrections, staleness
from gasdesk.accounts.account import Account
from gasdesk.accounts.chain import Admitted, Issue
from gasdesk.accounts.corrections import NOTHING_DIFFERS, Asked, Correction
from gasdesk.accounts.entries import Entry
from gasdesk.base import clock, rounding
from gasdesk.base.problems import refusal
from gasdesk.base.words import LANGUAGES, Msg, language, speaking
from gasdesk.billing.bill import Bill
from gasdesk.billing.request import Reading, Request
from gasdesk.points.requests import request_for
from gasdesk.report import document
from gasdesk.report.document import Document
from gasdesk.report.sent_bill import sent_bill, sent_correction
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.store.database import Removed


class Corrected(NamedTuple):
    entry: Entry
    before: Entry


class Ledger(DeliveryPoints):
    today: date | None = None
    """The day of issue, if it is not the calendar's."""

    @property
    def issue(self) -> Issue:
        return Issue(self.today or clock.today(), self.firm.days_to_pay)

    def request(self, account: Account, opening: date, closing: date) -> Request:
        """The bill between two of the point's readings, with its payments and balance."""
        request, opened = request_for(account.context, opening, closing), account.point.day_opened
        return account.with_balance(request, opened(opening), opened(closing), self.today or clock.today())

    def _store(self, key: int, entry: Entry, page: Callable[[], Document]) -> None:
        printouts = {}
        for code in LANGUAGES:
            with speaking(code):
                printouts[code] = document.to_data(page())
        self.bills.add(key, entry, printouts)

    def store(self, account: Account, admitted: Admitted) -> Entry:
        """Inside a transaction, with the account that admitted it."""
        entry = replace(admitted.entry, id=self.bills.next_number())
        self._store(account.point.id, entry, partial(sent_bill, self.firm, account, entry, admitted.bill))
        return entry

    def _with_readings_of(self, key: int, bill: Bill, *, mending: bool) -> tuple[Account, list[Reading]]:
        """The account with the bill's end readings: those that it lacks, or for a correction those that differ."""
        account = self.account(key)
        point, stored = account.point, {(r.date, r.meter): rounding.whole(r.m3) for r in account.point.meters.readings}
        new = {
            (reading.date, reading.meter): reading
            for reading in chain.end_readings(point, bill)
            if (dial := stored.get((reading.date, reading.meter))) is None
            or (mending and dial != rounding.whole(reading.m3))
        }
        if not new:
            return account, []
        merged = {(reading.date, reading.meter): reading for reading in point.readings} | new
        details = point.details.but(dial_digits=point.details.dial_digits or bill.request.dial_digits)
        point = replace(point, details=details, readings=[merged[place] for place in sorted(merged)])
        return account.with_point(point), [*new.values()]

    def _keep_readings(self, account: Account, readings: Sequence[Reading]) -> None:
        if readings:
            self.points.put(account.point.details, account.point.id)
            self.put_readings(account.point.id, readings)

    def check_bill(self, key: int, bill: Bill) -> Admitted:
        return chain.admit(self._with_readings_of(key, bill, mending=False)[0], bill, self.issue)

    def save_bill(self, key: int, bill: Bill) -> Admitted:
        with self.transaction():
            account, readings = self._with_readings_of(key, bill, mending=False)
            admitted = chain.admit(account, bill, self.issue)
            self._keep_readings(account, readings)
            return admitted._replace(entry=self.store(account, admitted))

    def request_to_correct(self, key: int, number: int, *, by_contract: bool = True) -> Request | None:
        """The saved bill's request as the point now gives it, without its payments and rebates. None cancels it."""
        account = self.account(key)
        entry = account.latest[account.entry(number).bill]
        return staleness.request_now(account, entry, by_contract=by_contract) if entry.start < entry.end else None

    def _corrections(self, key: int, asked: Asked | None) -> tuple[Account, list[Reading], list[Correction]]:
        account, readings = (
            self._with_readings_of(key, asked.bill, mending=True) if asked and asked.bill else (self.account(key), [])
        )
        return account, readings, corrections.plan(account, asked)

    def corrections(self, key: int, asked: Asked | None = None) -> list[Correction]:
        """What `save_corrections` would save."""
        return self._corrections(key, asked)[2]

    def save_corrections(self, key: int, asked: Asked | None = None, reason: str = "") -> list[Corrected]:
        """Of every stale bill of the point, and of the one that is asked for."""
        with self.transaction():
            account, readings, found = self._corrections(key, asked)
            if not found:
                raise refusal("readings", NOTHING_DIFFERS)
            self._keep_readings(account, readings)
            found = [one._replace(reason=reason or one.reason) for one in found]
            lead, first = asked and account.entry(asked.number).bill, self.bills.next_number()
            entries = corrections.entries_for(account, found, self.issue, lead)
            entries = [replace(entry, id=first + at) for at, entry in enumerate(entries)]
            for entry, one in zip(entries, found, strict=True):
                self._store(key, entry, partial(sent_correction, self.firm, account, entry, one, entries))
            return [Corrected(entry, one.before) for entry, one in zip(entries, found, strict=True)]

    def withdrawable(self, account: Account) -> list[Entry]:
        """The last document, with the corrections that were saved together with it."""
        found = list(account.entries[-1:])
        for entry in reversed(account.entries[:-1]):
            lead = found[0].led_by or found[0].bill
            together = entry.corrects and found[0].corrects and (entry.led_by or entry.bill) == lead
            if not together or entry.id != found[-1].id - 1 or entry.bill in [other.bill for other in found]:
                break
            found.append(entry)
        return found[::-1]

    def withdraw(self, key: int, number: int) -> Removed:
        """For a document that was never sent. Later ones were worked out from it, so only the last can go."""
        with self.transaction():
            last = [entry.id for entry in self.withdrawable(self.account(key))]
            if number not in last:
                raise refusal("number", Msg("Only the point's last document can be withdrawn. Correct this one."))
            return self.bills.delete(last)

    def printout(self, number: int) -> Document:
        return document.from_data(self.bills.printout(number, language()))

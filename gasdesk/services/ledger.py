"""Delivery points and their accounts: every change is checked against what is stored, in one transaction."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from gasdesk.accounts import saved_bills
from gasdesk.accounts.period_bill import request_for
from gasdesk.accounts.point import TERMS, Contract, Details, Payment, Point, Replacement, check_series
from gasdesk.accounts.point_context import PointContext
from gasdesk.accounts.saved_bills import Correction, Entry
from gasdesk.base import clock
from gasdesk.base.problems import Problem, Refused, excerpt, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import LANGUAGES, Msg, language, speaking, tr
from gasdesk.billing import groups, periods, pricing
from gasdesk.billing.bill import Bill
from gasdesk.billing.conversion import checked
from gasdesk.billing.request import Reading, Request, parse_request
from gasdesk.billing.seasons import profile_named
from gasdesk.report import document
from gasdesk.report.account import correction_document
from gasdesk.report.bill import bill_data, bill_document
from gasdesk.report.document import Document
from gasdesk.services.workspace import Desk
from gasdesk.store.bills import BillStore
from gasdesk.store.points import PointStore

Data = Mapping[str, Any]


class Ledger:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.points, self.bills = PointStore(desk.database), BillStore(desk.database)

    def named(self, name: str) -> int:
        if (key := self.points.id_of(name)) is None:
            raise refusal("point", Msg("There is no delivery point “{name}”.", name=excerpt(name)))
        return key

    def context(self, key: int) -> PointContext:
        return PointContext(self.points.get(key), self.desk.catalog, self.desk.values)

    def details(self, data: Data) -> Details:
        details = validated(Details, data)
        profile_named(details.seasonal_profile, self.desk.catalog.law)
        return details

    def contract(self, data: Data) -> Contract:
        """From the keys of a request that describe a contract, with `from` and `chosen`."""
        keys = {key: value for key, value in data.items() if key not in ("from", "chosen")}
        terms, catalog = parse_request(keys), self.desk.catalog
        if foreign := [key for key in given(terms) if key not in TERMS]:
            raise Refused(*(Problem(key, Msg("This belongs to one bill, not to a contract.")) for key in foreign))
        contract = validated(Contract, {"from": data.get("from"), "chosen": data.get("chosen", False), "terms": {}})
        tariff = periods.tariff_near(periods.chosen(terms, catalog), contract.start or clock.today())
        gas = groups.connection(terms, catalog, tariff, terms.group).gas
        if terms.factor is not None:
            checked(terms.factor, catalog.law, gas, "factor")
        if terms.distribution:
            pricing.network(terms.distribution, catalog)
        return contract.but(terms=terms.but(seller=terms.seller and tariff.file.company))

    def add_point(self, details: Data, contract: Data | None = None) -> int:
        parsed, terms = self.details(details), self.contract(contract) if contract else None
        with self.desk.database.transaction():
            key = self.points.put(parsed)
            if terms:
                self.points.put_contract(key, terms)
            return key

    def change_point(self, key: int, data: Data) -> None:
        details = self.details(data)
        with self.desk.database.transaction():
            _check(self.points.get(key).readings, details.dial_digits, "dial_digits")
            self.points.put(details, key)

    def put_contract(self, key: int, contract: Contract, replacing: Contract | None = None) -> None:
        with self.desk.database.transaction():
            self.points.get(key)
            if replacing:
                self.points.delete_contract(key, replacing)
            self.points.put_contract(key, contract)

    def put_readings(self, key: int, readings: Sequence[Reading], replacing: Reading | None = None) -> None:
        """A reading takes the place of one of the same meter and day."""
        with self.desk.database.transaction():
            if replacing:
                self.points.delete_reading(key, replacing)
            point = self.points.get(key)
            merged = {(reading.date, reading.meter): reading for reading in (*point.readings, *readings)}
            _check(list(merged.values()), point.details.dial_digits, "m3")
            self.points.put_readings(key, readings)

    def add_reading(self, key: int, data: Data, replacing: Reading | None = None, *, overwrite: bool = False) -> None:
        """Without a meter, it is of the one in place that day."""
        reading, point = validated(Reading, data), self.points.get(key)
        if not reading.meter and replacing is None:
            reading = reading.but(meter=point.meter_on(reading.date))
        for old in () if overwrite else point.readings:
            if (old.date, old.meter) == (reading.date, reading.meter) and old not in (replacing, reading):
                text = Msg("This meter already has {m3} m³ on {day}. Change that reading instead.")
                raise refusal("date", text(m3=old.m3, day=old.date))
        self.put_readings(key, [reading], replacing)

    def replace_meter(self, key: int, data: Data) -> None:
        swap, point = validated(Replacement, data), self.points.get(key)
        if any(reading.meter == swap.meter for reading in point.readings) or not swap.meter:
            raise refusal("meter", Msg("Give the new meter's number, which must differ from the old ones."))
        old = Reading(date=swap.date, m3=swap.last_m3, meter=point.meter_on(swap.date))
        try:
            self.put_readings(key, [old, Reading(date=swap.date, m3=swap.first_m3, meter=swap.meter)])
        except Refused as refused:
            raise refusal("last_m3", refused.problems[0].text) from None

    def add_payment(self, key: int, data: Data) -> None:
        payment = validated(Payment, data)
        with self.desk.database.transaction():
            self.points.get(key)
            self.points.add_payment(key, payment)

    def act_on(self, key: int, proposal: Reading | Contract) -> None:
        if isinstance(proposal, Contract):
            self.put_contract(key, proposal)
        else:
            self.put_readings(key, [proposal])

    def request(self, point: Point, start: date, end: date) -> Request:
        """The bill between two of the point's readings, with its payments and balance."""
        request = request_for(PointContext(point, self.desk.catalog, self.desk.values), start, end)
        return saved_bills.with_account(request, point, self.bills.of_point(point.id), start, end)

    def _freeze(self, point: int, entry: Entry, bill: Bill, correction: Correction | None) -> int:
        number = self.bills.add(point, entry, given(bill.request))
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
        with self.desk.database.transaction():
            self.points.get(key)
            saved_bills.check_new(bill, self.bills.of_point(key))
            charge = bill.totals.gross - bill.rebates
            entry = Entry(0, None, clock.today(), bill.usage.start, bill.usage.end, charge, bill_data(bill))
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
        readings = self.points.get(key).readings_between(original.start, original.end)
        return saved.but(readings=readings, paid=None, carried=None, rebates=())

    def correction(self, key: int, number: int, bill: Bill) -> Correction:
        return saved_bills.correct(self._original(key, number), bill, self.bills.of_point(key))

    def save_correction(self, key: int, number: int, bill: Bill) -> tuple[int, Correction]:
        with self.desk.database.transaction():
            found = self.correction(key, number, bill)
            old = found.original
            entry = Entry(0, old.id, clock.today(), old.start, old.end, found.difference, bill_data(bill))
            return self._freeze(key, entry, bill, found), found

    def printout(self, number: int) -> Document:
        return document.from_data(self.bills.printout(number, language()))


def _check(readings: Sequence[Reading], dial_digits: int | None, field: str) -> None:
    try:
        check_series(readings, dial_digits)
    except Refused as refused:
        raise refusal(field, refused.problems[0].text) from None

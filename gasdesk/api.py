"""The library. Requests and results have the keys of the command line's JSON, with Decimals and dates as such.

Every call takes `lang`, "en" or "pl", for its texts, and `home`, a data folder other than the user's.
"""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path

from gasdesk.accounts import saved_bills
from gasdesk.accounts.qualification import classification_answer
from gasdesk.base.field_types import OneOf
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Refused, parsed
from gasdesk.base.validation import given, validated
from gasdesk.base.words import LANGUAGES, speaking
from gasdesk.readers.invoice.reader import source_of_file, source_of_text
from gasdesk.report.account import answer_data, correction_data
from gasdesk.report.bill import bill_data, bill_document
from gasdesk.report.comparison import comparison_data
from gasdesk.report.invoice import invoice_data
from gasdesk.report.tariff import listed, tariff_data
from gasdesk.report.total_check import check_data
from gasdesk.services.bills import find_group, make_bill
from gasdesk.services.calorific import calorific_value
from gasdesk.services.comparing import compare_sellers
from gasdesk.services.invoice_checks import check_total
from gasdesk.services.invoice_files import take_invoice
from gasdesk.services.ledger import Ledger
from gasdesk.services.point_questions import QUESTIONS, Period, ask
from gasdesk.services.printing import pdf_of
from gasdesk.services.schemas import json_schema
from gasdesk.services.workspace import Workspace

__all__ = ["Refused"]

Home = str | os.PathLike[str] | None


@contextmanager
def _workspace(home: Home, lang: str) -> Iterator[Workspace]:
    with (
        speaking(parsed("lang", OneOf(*LANGUAGES).read, lang)),
        closing(Workspace(Path(home) if home else None)) as workspace,
    ):
        try:
            yield workspace
        except Refused as refused:
            raise refused.in_words() from None


def bill(request: JsonMapping, *, lang: str = "en", home: Home = None) -> JsonObject:
    """One bill."""
    with _workspace(home, lang) as workspace:
        return bill_data(make_bill(workspace, request))


def bill_pdf(request: JsonMapping, *, lang: str = "en", home: Home = None) -> bytes:
    """One bill as an A4 PDF."""
    with _workspace(home, lang) as workspace:
        return pdf_of(workspace, bill_document(make_bill(workspace, request)))


def classify(request: JsonMapping, *, lang: str = "en", home: Home = None) -> JsonObject:
    """The group and the yearly use, the last reading being the qualifying one."""
    with _workspace(home, lang) as workspace:
        return answer_data(classification_answer(find_group(workspace, request), workspace.catalog.law))


def compare(request: JsonMapping, *, lang: str = "en", home: Home = None) -> JsonObject:
    """A year at every seller, or with readings their period."""
    with _workspace(home, lang) as workspace:
        return comparison_data(compare_sellers(workspace, request))


def check_invoice(request: JsonMapping, *, lang: str = "en", home: Home = None) -> JsonObject:
    """The request's `invoice` beside our bill, with the causes that reproduce it."""
    with _workspace(home, lang) as workspace:
        return check_data(check_total(workspace, request))


def read_invoice(
    file: str | os.PathLike[str] | None = None,
    *,
    text: str | None = None,
    password: str | None = None,
    learn: bool = False,
    contract: bool = False,
    lang: str = "en",
    home: Home = None,
) -> JsonObject:
    """An invoice, from a PDF or a text `file` or from its `text`, checked line by line."""
    with _workspace(home, lang) as workspace:
        source = source_of_text(text or "") if file is None else source_of_file(Path(file), password)
        checked, learned = take_invoice(workspace, source, learn=learn, own_contract=contract)
        return invoice_data(checked.audit, checked.request) | {"learned": learned}


def tariffs(*, lang: str = "en", home: Home = None) -> list[JsonObject]:
    """Every tariff, with its groups and rates."""
    with _workspace(home, lang) as workspace:
        return [tariff_data(tariff, full=True) for tariff in listed(workspace.catalog)]


def schema(kind: str) -> JsonObject:
    """The JSON Schema of a "request" or of a "tariff" file."""
    return json_schema(kind)


def set_calorific_value(area: str, month: str, kwh_m3: Decimal | str, *, lang: str = "en", home: Home = None) -> None:
    """Store one month's value, `month` being like "2026-01"."""
    with _workspace(home, lang) as workspace:
        workspace.calorific.put([calorific_value(workspace, area, month, kwh_m3)])


class DeliveryPoint:
    """A stored delivery point, by its name. It holds no open file between calls."""

    def __init__(self, name: str, *, lang: str = "en", home: Home = None) -> None:
        self.name, self._lang, self._home = name, lang, home

    @contextmanager
    def _open(self) -> Iterator[tuple[Ledger, int]]:
        with _workspace(self._home, self._lang) as workspace:
            ledger = Ledger(workspace)
            yield ledger, ledger.named(self.name.strip())

    def create(self, contract: JsonMapping, **details: object) -> "DeliveryPoint":
        """Store the point. `details` are `customer`, `address`, `dial_digits`, `seasonal_profile` and `ended`."""
        with _workspace(self._home, self._lang) as workspace:
            Ledger(workspace).add_point({**details, "name": self.name}, contract)
        return self

    def change_contract(self, contract: JsonMapping) -> None:
        """The whole terms from the day in `from`."""
        with self._open() as (ledger, key):
            ledger.put_contract(key, ledger.contract(contract))

    def add_reading(self, reading: JsonMapping, *, replace: bool = False) -> None:
        """With `replace`, it may take the place of that meter's reading of the same day."""
        with self._open() as (ledger, key):
            ledger.add_reading(key, reading, overwrite=replace)

    def replace_meter(self, replacement: JsonMapping) -> None:
        """`date`, the old meter's `last_m3`, and the new `meter` with its `first_m3`."""
        with self._open() as (ledger, key):
            ledger.replace_meter(key, replacement)

    def add_payment(self, payment: JsonMapping) -> None:
        """`date`, `amount`, and optionally `kind` (`payment`, `instalment` or `refund`) and `note`."""
        with self._open() as (ledger, key):
            ledger.add_payment(key, payment)

    def request(self, start: date | str, end: date | str) -> JsonObject:
        """The request for the bill between two readings, with its payments and balance."""
        with self._open() as (ledger, key):
            period = validated(Period, {"from": start, "to": end})
            return given(ledger.request(ledger.points.get(key), period.start, period.end))

    def save_bill(self, request: JsonMapping) -> JsonObject:
        """Freeze a bill in the account. The result is the bill's, with its `number`."""
        with self._open() as (ledger, key):
            made = make_bill(ledger.workspace, request)
            return bill_data(made) | {"number": ledger.save_bill(key, made)}

    def correct(self, number: int, **changes: object) -> JsonObject:
        """Save a correction of a bill, from the readings as they now stand and any changed keys of its request."""
        with self._open() as (ledger, key):
            corrected = make_bill(ledger.workspace, given(ledger.request_to_correct(key, number)) | changes)
            saved, correction = ledger.save_correction(key, number, corrected)
            return correction_data(correction) | {"number": saved}

    def saved_pdf(self, number: int) -> bytes:
        """A saved bill or correction, as it was saved."""
        with self._open() as (ledger, key):
            return pdf_of(ledger.workspace, ledger.printout(ledger.entry(key, number).id))

    def account(self) -> JsonObject:
        """`readings`, `payments`, `bills` and the `balance`, which is above zero when the customer owes it."""
        with self._open() as (ledger, key):
            point, entries = ledger.points.get(key), ledger.bills.of_point(key)
            return {
                "readings": [reading.model_dump() for reading in point.readings],
                "payments": [payment.model_dump() for payment in point.payments.values()],
                "bills": [{"number": e.id, "corrects": e.corrects, "charge": e.charge} for e in entries],
                "balance": saved_bills.balance(point, entries),
            }

    def ask(self, question: str, figures: JsonMapping | None = None, *, apply: bool = False) -> JsonObject:
        """A forecast, an estimate or a question of groups. `apply` stores the reading or contract that it gives."""
        with self._open() as (ledger, key):
            answer = ask(ledger.context(key), parsed("question", OneOf(*QUESTIONS).read, question), figures or {})
            if apply and answer.proposal:
                ledger.act_on(key, answer.proposal)
            return answer_data(answer)

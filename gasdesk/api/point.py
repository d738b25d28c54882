"""One stored delivery point."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from gasdesk.accounts.corrections import Asked
from gasdesk.api.opening import Home, opened
from gasdesk.base.days import DAY
from gasdesk.base.field_types import OneOf, parse_name
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import parsed
from gasdesk.base.validation import given, validated
from gasdesk.report.account import answer_data, correction_data
from gasdesk.report.bill import bill_data
from gasdesk.report.outlook import outlook_data
from gasdesk.services.accounts.clerk import day_of
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.bills import make_bill
from gasdesk.services.points.outlook import look_ahead, past_bills
from gasdesk.services.points.questions import QUESTIONS, Period, ask
from gasdesk.services.printing import pdf_of


class DeliveryPoint:
    """A stored delivery point, by its name. It holds no open file between calls."""

    def __init__(self, name: str, *, lang: str = "en", home: Home = None) -> None:
        self.name, self._lang, self._home = name, lang, home

    @contextmanager
    def _open(self) -> Iterator[tuple[Ledger, int]]:
        with opened(self._home, self._lang) as workspace:
            ledger = Ledger(workspace)
            yield ledger, ledger.named(self.name.strip())

    def create(self, contract: JsonMapping, **details: object) -> "DeliveryPoint":
        """Store the point. docs/library.md lists the `details`. The firm's defaults complete the contract."""
        with opened(self._home, self._lang) as workspace:
            ledger = Ledger(workspace)
            ledger.add_point({**details, "name": self.name}, ledger.firm.completed(contract or {}))
        return self

    def change(self, *, same_customer: bool = False, **details: object) -> None:
        """Some of the details of `create`. `same_customer` lets a name be mended while the customer has a balance."""
        with self._open() as (ledger, key):
            ledger.change_point(key, given(ledger.points.get(key).details) | details, same_customer=same_customer)

    def hand_over(self, move: JsonMapping) -> None:
        """To the new `customer`, on the reading of `date`, which `m3` gives if it is not stored."""
        with self._open() as (ledger, key):
            ledger.hand_over(key, move)

    def change_contract(self, contract: JsonMapping) -> None:
        """The whole terms from the day in `from`."""
        with self._open() as (ledger, key):
            ledger.put_contract(key, ledger.contract(contract))

    def add_reading(self, reading: JsonMapping, *, replace: bool = False) -> None:
        """With `replace`, it may take the place of that meter's reading of the same day."""
        with self._open() as (ledger, key):
            ledger.add_reading(key, reading, overwrite=replace)

    def delete_reading(self, day: date | str, meter: str | None = None) -> None:
        """That day's, of every meter or of one."""
        with self._open() as (ledger, key), ledger.transaction():
            read_on = day_of("date", day)
            for reading in ledger.points.get(key).readings:
                if reading.date == read_on and meter in (None, reading.meter):
                    ledger.delete_readings(key, [reading])

    def remove_meter(self, meter: str) -> None:
        """Say that it was taken out at its last reading."""
        with self._open() as (ledger, key):
            ledger.remove_meter(key, meter)

    def replace_meter(self, replacement: JsonMapping) -> None:
        """`date`, the old meter's `last_m3`, and the new `meter` with its `first_m3`."""
        with self._open() as (ledger, key):
            ledger.replace_meter(key, replacement)

    def add_payment(self, payment: JsonMapping) -> None:
        """`date`, `amount`, and optionally `kind` (`payment`, `instalment` or `refund`), `note` and `customer`."""
        with self._open() as (ledger, key):
            ledger.add_payment(key, payment)

    def request(self, start: date | str, end: date | str) -> JsonObject:
        """The request for the bill between two readings, with its payments and balance."""
        with self._open() as (ledger, key):
            period = validated(Period, {"from": start, "to": end})
            return given(ledger.request(ledger.account(key), period.start, period.end))

    def save_bill(self, request: JsonMapping) -> JsonObject:
        """Freeze a bill in the account. The result is the bill's, with its `number`."""
        with self._open() as (ledger, key):
            entry, saved = ledger.save_bill(key, make_bill(ledger.workspace, request))
            return bill_data(saved) | {"number": entry.id}

    def correct(self, number: int, *, reason: str = "", **changes: object) -> JsonObject:
        """Save a correction of a bill, from the point as it now stands and any changed keys of its request.

        The point's other stale bills are corrected with it, and listed in `together`.
        """
        with self._open() as (ledger, key):
            request, account = ledger.request_to_correct(key, number, by_contract=not changes), ledger.account(key)
            asked = Asked(number, make_bill(ledger.workspace, given(request) | changes) if request else None)
            latest = account.latest[account.entry(number).bill]
            if latest.led_by and not ledger.corrections(key, asked) and (before := ledger.bills.before(latest)):
                return correction_data(latest, before) | {"together": []}  # another's correction brought it along
            saved = [
                correction_data(*one)
                for one in ledger.save_corrections(key, asked, parsed("reason", parse_name, reason))
            ]
            own = next((one for one in saved if one["corrects"] == latest.bill), saved[0])
            return own | {"together": [one for one in saved if one is not own]}

    def saved_pdf(self, number: int) -> bytes:
        """A saved bill or correction, as it was saved."""
        with self._open() as (ledger, key):
            return pdf_of(ledger.workspace, ledger.printout(ledger.account(key).entry(number).id))

    def account(self) -> JsonObject:
        """`readings`, `payments`, `bills` and the present customer's `balance`, which is above zero when owed."""
        with self._open() as (ledger, key):
            account = ledger.account(key)
            entries = sorted(account.entries, key=lambda entry: entry.start)
            return {
                "readings": [reading.model_dump() for reading in account.point.readings],
                "payments": [paid.payment.model_dump() for paid in account.point.payments],
                "bills": [{"number": e.id, "corrects": e.corrects, "charge": e.charge} for e in entries],
                "standing": [
                    {
                        "number": e.bill,
                        "from": e.start,
                        "to": e.end - DAY,
                        "m3": int(e.figures.m3),
                        "gross": e.figures.gross,
                        "written_off": e.written_off,
                    }
                    for e in account.standing
                ],
                "balance": account.balance(),
            }

    def outlook(self, figures: JsonMapping | None = None) -> JsonObject:
        """The next bill, twelve months and the year before. docs/library.md lists the `figures`."""
        with self._open() as (ledger, key):
            account = ledger.account(key)
            return outlook_data(look_ahead(account, past_bills(ledger.workspace, account), figures or {}))

    def ask(self, question: str, figures: JsonMapping | None = None, *, apply: bool = False) -> JsonObject:
        """A forecast, an estimate or a question of groups. `apply` stores the reading or contract that it gives."""
        with self._open() as (ledger, key):
            answer = ask(ledger.context(key), parsed("question", OneOf(*QUESTIONS).read, question), figures or {})
            if apply:
                ledger.act_on(key, answer)
            return answer_data(answer)

"""One stored delivery point."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from gasdesk.accounts.account import Account
from gasdesk.accounts.by_hand import Typed
from gasdesk.accounts.corrections import Asked
from gasdesk.api.opening import Home, opened
from gasdesk.base import clock
from gasdesk.base.field_types import OneOf, parse_name
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import parsed
from gasdesk.base.validation import given, validated
from gasdesk.household import home as household
from gasdesk.report.account import account_data, answer_data, correction_data, payment_data
from gasdesk.report.bill import bill_data
from gasdesk.report.home import overview_data
from gasdesk.report.offer import offer_data
from gasdesk.report.outlook import outlook_data
from gasdesk.report.shares import split_data
from gasdesk.report.statement import statement_data
from gasdesk.services import clerk
from gasdesk.services.accounts import books, marking
from gasdesk.services.accounts.changed_requests import typed_with
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.accounts.payments import Payments
from gasdesk.services.accounts.transfers import Transfers
from gasdesk.services.bills import make_bill
from gasdesk.services.household import questions
from gasdesk.services.points.forms import terms_row_from
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.points.questions import QUESTIONS, Period, ask
from gasdesk.services.printing import pdf_of


class DeliveryPoint:
    """A stored delivery point, by its name. It holds no open file between calls.

    A method that changes the point returns how many saved bills that has `marked` as stale, and their `difference`.
    """

    def __init__(self, name: str, *, lang: str = "en", home: Home = None) -> None:
        self.name, self._lang, self._home = name, lang, home

    @contextmanager
    def _open(self) -> Iterator[tuple[Ledger, int]]:
        with opened(self._home, self._lang) as workspace:
            ledger = Ledger(workspace)
            yield ledger, ledger.named(self.name.strip())

    @contextmanager
    def _reading(self) -> Iterator[tuple[Ledger, Account]]:
        with opened(self._home, self._lang) as workspace:
            ledger = Ledger(books.with_marks(workspace))
            yield ledger, ledger.account(ledger.named(self.name.strip()))

    @contextmanager
    def _as_home(self) -> Iterator[household.Home]:
        with opened(self._home, self._lang) as workspace:
            yield questions.home_named(workspace, self.name)

    @contextmanager
    def _changing(self) -> Iterator[tuple[DeliveryPoints, int, JsonObject]]:
        """The dict is filled in when the block ends."""
        with opened(self._home, self._lang) as workspace, marking.counting_marks(workspace) as marked:
            points = DeliveryPoints(workspace)
            yield points, points.ledger.named(self.name.strip()), marked

    def create(self, contract: JsonMapping, **details: object) -> "DeliveryPoint":
        """Store the point. docs/library.md lists the `details`. The firm's defaults complete the contract."""
        with opened(self._home, self._lang) as workspace:
            points = DeliveryPoints(workspace)
            points.add_point({**details, "name": self.name}, points.ledger.firm.completed(contract or {}))
        return self

    def change(self, *, same_customer: bool = False, **details: object) -> JsonObject:
        """Some of the details of `create`. `same_customer` lets a name be mended while the customer has a balance."""
        with self._changing() as (points, key, marked):
            points.change_point(key, details, same_customer=same_customer)
        return marked

    def hand_over(self, move: JsonMapping) -> JsonObject:
        """To the new `customer`, on the reading of `date`, which `m3` gives if it is not stored.

        Of the payments since that day, the result lists those `moved` to her, and those left `to_check`.
        """
        with self._changing() as (points, key, marked):
            later = points.hand_over(key, move)
        return marked | {
            "moved": list(map(payment_data, later.taken_along)),
            "to_check": list(map(payment_data, later.to_check)),
        }

    def change_contract(self, contract: JsonMapping) -> JsonObject:
        """The whole terms from the day in `from`."""
        with self._changing() as (points, key, marked):
            points.put_terms(key, terms_row_from(contract, points.workspace.catalog))
        return marked

    def add_reading(self, reading: JsonMapping, *, replace: bool = False) -> JsonObject:
        """With `replace`, it may take the place of that meter's reading of the same day."""
        with self._changing() as (points, key, marked):
            points.add_reading(key, reading, overwrite=replace)
        return marked

    def delete_reading(self, day: date | str, meter: str | None = None) -> JsonObject:
        """That day's, of every meter or of one."""
        with self._changing() as (points, key, marked), points.transaction():
            read_on = clerk.day_of("date", day)
            of_that_day = [reading for reading in points.ledger.context(key).point.readings if reading.date == read_on]
            points.delete_readings(key, [reading for reading in of_that_day if meter in (None, reading.meter)])
        return marked

    def remove_meter(self, meter: str) -> JsonObject:
        """Say that it was taken out at its last reading."""
        with self._changing() as (points, key, marked):
            points.remove_meter(key, meter)
        return marked

    def replace_meter(self, replacement: JsonMapping) -> JsonObject:
        """`date`, the old meter's `last_m3`, and the new `meter` with its `first_m3`."""
        with self._changing() as (points, key, marked):
            points.replace_meter(key, replacement)
        return marked

    def add_payment(self, payment: JsonMapping) -> None:
        """`date`, `amount`, and optionally `kind` (`payment`, `instalment` or `refund`), `note` and `customer`.

        An imported transfer of that day and amount is the same payment, unless `separate` is true.
        """
        with self._open() as (ledger, key):
            Transfers(ledger.workspace).add_typed(key, payment)

    def move_payment(self, payment_id: int, customer: str) -> None:
        """Give a payment, by the `id` that a statement or a hand-over shows, to another of the point's customers."""
        with self._open() as (ledger, key):
            Payments(ledger.workspace).move(key, payment_id, customer)

    def plan_instalments(self, instalments: Sequence[JsonMapping]) -> None:
        """Put these, each with `pay_by` and `amount`, in place of the present customer's that are not yet due."""
        with self._open() as (ledger, key):
            ledger.plan_instalments(key, instalments)

    def request(self, start: date | str, end: date | str) -> JsonObject:
        """The request for the bill between two readings, with its payments and balance."""
        with self._reading() as (ledger, account):
            period = validated(Period, {"from": start, "to": end})
            return given(ledger.request(account, period.start, period.end))

    def save_bill(self, request: JsonMapping) -> JsonObject:
        """Freeze a bill in the account. The result is the bill's, with its `number` and any `warnings`."""
        with self._open() as (ledger, key):
            admitted = ledger.save_bill(key, Typed.of_bill(make_bill(ledger.workspace, request)))
            (posting,) = admitted.postings
            return bill_data(posting.bill) | {
                "number": posting.document.number,
                "printed_number": posting.document.label,
                "pay_by": posting.document.pay_by,
                "warnings": list(map(str, admitted.doubts)),
            }

    def correct(self, number: int, *, reason: str = "", **changes: object) -> JsonObject:
        """Save a correction of a bill, from the point as it now stands and any changed keys of its request.

        The point's other stale bills are corrected with it, and listed in `together`.
        """
        with self._open() as (ledger, key), ledger.saving():
            account = marking.review_and_load(ledger, key)
            request = ledger.request_to_correct(account, number, by_contract=not changes)
            asked = Asked(number, typed_with(request, changes) if request else None)
            latest = account.latest(number)
            if latest.led_by and ledger.check_corrections(account, asked) is None:
                # Another bill's correction has brought this one along already.
                return correction_data(account, latest) | {"together": [], "warnings": []}

            admitted = ledger.save_corrections(key, asked, parsed("reason", parse_name, reason))
            saved = [correction_data(admitted.after, posting.document) for posting in admitted.postings]
            own = next((correction for correction in saved if correction["corrects"] == latest.bill_number), saved[0])
            others = [correction for correction in saved if correction is not own]
            return own | {"together": others, "warnings": list(map(str, admitted.doubts))}

    def withdraw(self, number: int) -> JsonObject:
        """Withdraw the point's last document, which was never sent. The result lists the numbers `withdrawn`."""
        with self._changing() as (points, key, marked):
            numbers = points.ledger.withdraw(key, number)
        return marked | {"withdrawn": numbers}

    def saved_pdf(self, number: int) -> bytes:
        """A saved bill or correction, as it was saved."""
        with self._open() as (ledger, key):
            return pdf_of(ledger.workspace, ledger.printout(ledger.account(key), number))

    def account(self) -> JsonObject:
        """`readings`, `payments`, `bills` and the present customer's `balance`, which is above zero when owed."""
        with self._reading() as (_, account):
            return account_data(account, clock.today())

    def statement(self, customer: str | None = None) -> JsonObject:
        """The `entries` of the present customer's journal, or of a former one's, with a running `balance`."""
        with opened(self._home, self._lang) as workspace:
            return statement_data(clerk.statement_of(workspace, self.name, customer))

    def outlook(self, figures: JsonMapping | None = None) -> JsonObject:
        """The next bill, twelve months and the year before. docs/library.md lists the `figures`."""
        with self._as_home() as home:
            return outlook_data(questions.look_ahead(home, figures or {}))

    def overview(self) -> JsonObject:
        """The `invoices`, the `next_bill` and the `year` with their ranges, the `instalment` and the `balance`."""
        with self._as_home() as home:
            return overview_data(questions.whole_overview(home))

    def offer(self, offer: JsonMapping) -> JsonObject:
        """Weigh an offer's gross `price` and monthly `fee` against the present contract, over its `months`."""
        with self._as_home() as home:
            return offer_data(questions.weigh_offer(home, offer), home.outlook)

    def split(self, day: date | str, m3: Decimal | int | str) -> JsonObject:
        """The two `shares` of the invoice that holds the second person's first day. `m3` is the dial that morning."""
        with self._as_home() as home:
            return split_data(questions.split_invoice(home, day, m3))

    def ask(self, question: str, figures: JsonMapping | None = None, *, apply: bool = False) -> JsonObject:
        """A forecast, an estimate or a question of groups. `apply` stores the reading or contract that it gives."""
        with self._reading() as (_, account):
            answer = ask(account, parsed("question", OneOf(*QUESTIONS).read, question), figures or {})
            result = answer_data(answer)
        if not apply:
            return result
        with self._changing() as (points, key, marked):
            points.act_on(key, answer)
        return result | {"marked": marked["marked"]}

"""Writing to a point's account: bills, corrections, withdrawals and instalments. Documents pass `accounts.gate`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import date

from gasdesk.accounts import by_hand, changes, corrections, gate, marks, old_bills
from gasdesk.accounts.account import Account, Days
from gasdesk.accounts.by_hand import Typed
from gasdesk.accounts.corrections import NOTHING_DIFFERS, Asked
from gasdesk.accounts.due import days_now, request_for_days
from gasdesk.accounts.gate import Admitted, Issuing
from gasdesk.accounts.instalments import TypedPlan, with_typed
from gasdesk.accounts.journal import Entry
from gasdesk.accounts.overrides import seal_of
from gasdesk.accounts.settlement import with_balance
from gasdesk.base import clock
from gasdesk.base.problems import refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.validation import validated
from gasdesk.base.words import Msg, language
from gasdesk.billing.request import Request
from gasdesk.points.months import Edges
from gasdesk.points.requests import request_for, whole_request
from gasdesk.report import document, letter
from gasdesk.report.document import Document
from gasdesk.report.sent_bill import marked_as_withdrawn, sent_document
from gasdesk.services.accounts import marking
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.workspace import Workspace
from gasdesk.store.numbers import note_number


class Ledger(Accounts):
    """Each method that writes does so in one transaction, on the account as it stands inside it."""

    def __init__(self, workspace: Workspace, *, in_bulk: bool = False, today: date | None = None) -> None:
        """`today` is the day of issue, if it is not the calendar's."""
        super().__init__(workspace, in_bulk=in_bulk)
        self.today = today
        self._letter_writer = letter.LetterWriter()

    @property
    def day(self) -> date:
        """The day on which documents are issued."""
        return self.today or clock.today()

    def issuing(self) -> Issuing:
        """Return the state of the books for the next document."""
        return Issuing(self.day, self.firm.days_to_pay, self.documents.next_number(), self.documents.last_issued())

    @contextmanager
    def saving(self, *, long: bool = False) -> Iterator[None]:
        """A transaction in which documents are saved. Any changed rates are noted first, so no stale bill is missed."""
        with self.workspace.database.transaction(long=long):
            marking.note_changed_rates(self)
            yield
        if not self.workspace.database.in_transaction:
            note_number(self.workspace.home, self.documents.next_number() - 1)

    @contextmanager
    def changing(self, key: int, field: str) -> Iterator[Account]:
        """Give the account as it is. The block's changes to the point then mark its bills, or are taken back."""
        with self.workspace.database.transaction():
            before = marking.review_and_load(self, key)
            yield before
            changes.check(before, self.account(key), field)
            if before.documents:
                marking.review_and_load(self, key)

    # Storing what the gate has admitted

    def store(self, admitted: Admitted) -> None:
        """Store the documents with their letters and entries. Call it inside `saving`."""
        key = admitted.after.point.id
        for posting in admitted.postings:
            written = self._letter_writer.letter_for(self.firm, admitted, posting)
            self.documents.add(key, posting.document, letter.to_json(written))
            for entry in posting.entries:
                self.journal.put(key, entry)
        self.instalments.add(key, admitted.plan.instalments)
        if admitted.before.marked:
            self.marks.put(key, {})
        self.summarise(admitted.after, self.day)
        if self._adjoins_a_typed_edge(admitted):
            self.marks.note_change(key, admitted.postings[0].document.start)
            marking.review_and_load(self, key)

    @staticmethod
    def _adjoins_a_typed_edge(admitted: Admitted) -> bool:
        """Tell whether a neighbour was called a contract's first or last bill by a person, which it no longer is."""
        new = admitted.postings[0].document
        neighbours = [bill for bill in admitted.before.standing if bill.end == new.start or bill.start == new.end]
        return any(key in (bill.contents.overrides or {}) for bill in neighbours for key in Edges._fields)

    def _with_readings_of(self, account: Account, typed: Typed, *, mending: bool) -> Account:
        """The account as it will be once the typed bill's readings are the point's."""
        readings = by_hand.new_readings(account.point, typed, mending=mending)
        if not readings:
            return account
        details = account.point.details
        details = details.but(dial_digits=details.dial_digits or typed.request.dial_digits)
        after = account.with_point(replace(account.point.with_readings(readings), details=details))
        changes.check(account, after, "readings")
        touched = marks.touched_bills(after, min(reading.date for reading in readings))
        return replace(after, marked=after.marked | {bill.bill_number for bill in touched})

    def _store_with_readings(self, stored: Account, admitted: Admitted) -> None:
        point = admitted.after.point
        if point is not stored.point:
            self.points.put(point.details, point.id)
            self.points.put_readings(point.id, [new for new in point.readings if new not in stored.point.readings])
        self.store(admitted)
        marking.review_and_load(self, point.id)

    # Bills

    def request(self, account: Account, opening: date, closing: date) -> Request:
        """Return the request for the bill between two of the point's readings, with its payments and balance."""
        request = request_for(account.context, opening, closing)
        days = Days(account.point.day_opened(opening), account.point.day_opened(closing))
        return with_balance(account, request, days, self.day).but(contract_seal=seal_of(request))

    def check_bill(self, account: Account, typed: Typed) -> Admitted:
        """Return what `save_bill` would save."""
        if account.point.is_home:
            text = Msg("{name} is a home, whose bills come from its seller. Save this bill with a point of the firm.")
            raise refusal("point", text(name=account.point.details.name))
        account = self._with_readings_of(account, typed, mending=False)
        return gate.admit(account, [by_hand.proposal_for(account, typed, self.day)], self.issuing())

    def save_bill(self, key: int, typed: Typed) -> Admitted:
        """Save one bill. That a person asks for it is her acceptance of any doubt."""
        with self.saving():
            account = marking.review_and_load(self, key)
            admitted = self.check_bill(account, typed)
            self._store_with_readings(account, admitted)
        return admitted

    # Corrections

    def request_to_correct(self, account: Account, number: int, *, by_contract: bool = True) -> Request | None:
        """Return a saved bill's request as the point now gives it, or None if the bill has no days left.

        `by_contract` settles an unconfirmed old bill's disagreement in favour of its contract.
        """
        bill = account.latest(number)
        days = days_now(account, bill)
        if days is None:
            return None
        overrides = bill.contents.overrides or {}
        if by_contract and bill.unconfirmed:
            overrides = old_bills.by_its_contract(account, bill, overrides)
        seal = seal_of(whole_request(account.context, *days))
        return request_for_days(account, days, overrides).but(contract_seal=seal)

    def check_corrections(self, account: Account, asked: Asked | None = None, reason: str = "") -> Admitted | None:
        """Return what `save_corrections` would save, or None if there is nothing to correct."""
        if asked and asked.typed:
            account = self._with_readings_of(account, asked.typed, mending=True)
        proposals = corrections.plan(account, asked)
        if not proposals:
            return None
        proposals = [proposal._replace(reason=reason or proposal.reason) for proposal in proposals]
        return gate.admit(
            account, proposals, self.issuing(), account.document(asked.number).bill_number if asked else None
        )

    def save_corrections(self, key: int, asked: Asked | None = None, reason: str = "") -> Admitted:
        """Correct every stale bill of the point, and the one that is asked for. This too accepts any doubt."""
        with self.saving():
            account = marking.review_and_load(self, key)
            admitted = self.check_corrections(account, asked, reason)
            if admitted is None:
                raise refusal("readings", NOTHING_DIFFERS)
            self._store_with_readings(account, admitted)
        return admitted

    def confirm_old_bills(self, key: int) -> None:
        """Record a person's word that the point's bills of database 2 or 3 are right as they were saved."""
        with self.changing(key, "number") as account:
            for old in account.documents:
                if old.unconfirmed:
                    self.documents.set_overrides(old.number, old_bills.as_it_was_saved(account, old))
                    self.documents.confirm(old.number)
                    self.marks.note_change(key, old.start)

    # Withdrawing

    def withdraw(self, key: int, number: int) -> list[int]:
        """Withdraw a document that was never sent, with any saved together with it. Return their numbers."""
        with self.changing(key, "number") as account:
            documents = changes.to_withdraw(account, number)
            for withdrawn in documents:
                day = max(self.day, withdrawn.issued)
                self.journal.put(key, Entry(withdrawn.tenant, day, "withdrawal", ZERO, document=withdrawn.number))
                self.marks.note_change(key, withdrawn.start)
        return [withdrawn.number for withdrawn in documents]

    # Instalments

    def plan_instalments(self, key: int, instalments: object, *, whole_plan: bool = False) -> None:
        """Put those that a person gives in place of the present customer's: those not yet due, or all of them."""
        typed = validated(TypedPlan, {"instalments": instalments})
        with self.workspace.database.transaction():
            account = self.account(key)
            if account.point.is_home:
                raise refusal("point", Msg("A home's instalments come from its seller's forecasts."))
            tenant, plan = account.present_tenant, with_typed(account, typed, date.min if whole_plan else self.day)
            self.instalments.delete_plan(key, tenant, account.last_bill_number(tenant, date.max))
            self.instalments.add(key, plan)

    # Printing

    def printout(self, account: Account, number: int) -> Document:
        """Return a document as it was saved. A withdrawn one says that it is."""
        saved = account.document(number)
        written = self.documents.letter(saved.number)
        if written:
            page = sent_document(account, saved, letter.from_json(written))
        else:
            page = document.from_data(self.documents.printout(saved.number, language()))
        return marked_as_withdrawn(page, account.withdrawn[number]) if number in account.withdrawn else page

    def printouts(self, account: Account, bill: int) -> list[Document]:
        """Return a bill as it was saved, followed by its corrections."""
        return [
            self.printout(account, version.number) for version in account.not_withdrawn if version.bill_number == bill
        ]

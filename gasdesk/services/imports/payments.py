"""Payments from a bank's statement or a table. A transfer that names no customer is stored, and waits."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.matching import Payer, Transfer
from gasdesk.accounts.point import Payment
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, excerpt, refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, Msg, Text, fold
from gasdesk.readers.tables.columns import PAYMENTS
from gasdesk.services.imports.plan import Plan, Step
from gasdesk.services.payments import Payments
from gasdesk.store.transfers import Stored

_OUTGOING = re.compile(r"wychodz|obciaz|wyplat|rozchod|wydat|outgoing|debit|withdraw|^(?:wn|d|dr|dbit|-)$")


class Booking(NamedTuple):
    transfer: Transfer
    payer: Payer | None
    """None leaves it waiting."""
    stored: int | None = None
    """Of a transfer that has been waiting."""
    typed: int | None = None
    """The payment typed by hand that it is."""


def _transfer(values: JsonObject) -> Transfer | None:
    """None for money that went out."""
    amount: Decimal | None = values.get("amount")
    went_out = _OUTGOING.search(fold(values.get("direction", "")))
    if went_out or (amount or 0) < 0 or (not amount and (values.get("debit") or amount is not None)):
        return None
    if fold(currency := values.get("currency", "PLN")) not in ("pln", "zl"):
        raise refusal("currency", Msg("“{text}” is not złoty. Only złoty are taken.", text=excerpt(currency)))
    figures = {"date": values.get("date") or values.get("booked"), "amount": amount}
    payment = validated(Payment, {key: value for key, value in figures.items() if value is not None})
    account = re.sub(r"\D", "", values.get("account", ""))
    title, reference = values.get("title") or values.get("description", ""), values.get("reference", "")
    return Transfer(
        payment.date, payment.amount, title, values.get("payer", ""), account, values.get("point", ""), reference
    )


class PaymentsPlan(Plan[Booking]):
    kind, stored_text = PAYMENTS, Msg("Payments imported: {count}.")

    def _prepare(self) -> None:
        self._payments = Payments(self.workspace)
        self._payments.payers  # noqa: B018

    def _earlier(self, transfer: Transfer) -> Stored | None:
        """Each stored transfer stands for one row only, so that two equal payments stay two."""
        if transfer.day not in self._stored:
            self._stored[transfer.day] = by_amount = dict[Decimal, list[Stored]]()
            for stored in self._payments.transfers.of_day(transfer.day):
                by_amount.setdefault(stored.transfer.amount, []).append(stored)
        alike = self._stored[transfer.day].get(transfer.amount, [])
        exact = next((stored for stored in alike if stored.transfer == transfer), None)
        if found := exact or next((stored for stored in alike if stored.transfer.is_same(transfer)), None):
            alike.remove(found)
        return found

    def _step(self, row: int, transfer: Transfer, typed_taken: set[int]) -> Step[Booking]:
        about = Joined(transfer.payer, transfer.title and f"“{transfer.title}”", transfer.point, by=", ")
        what = Joined(Msg("{day}: {amount:zl}.", day=transfer.day, amount=transfer.amount), about)
        earlier = self._earlier(transfer)
        if earlier and not earlier.waiting:
            return Step(row, "unchanged", what, Msg("Imported before."))
        match, typed = self._payments.match(transfer, typed_taken)
        payer = match.payer if match.certain else None
        booking = Booking(transfer, payer, earlier and earlier.id, typed and typed.id)
        if payer:
            typed_taken |= {typed.id} if typed else set()
            how: Text = Msg("It was typed in already, and is not added again.") if typed else match.text
            return Step(row, "new", what, Joined(f"→ {payer.name}.", how), booking)
        self.unsure.add(row)
        suggestion = Msg("Perhaps {name}.", name=match.payer.name) if match.payer else ""
        remark = Joined(Msg("It will wait."), match.text, suggestion)
        return (
            Step(row, "unchanged", what, Joined(Msg("Imported before."), remark))
            if earlier
            else Step(row, "new", what, remark, booking)
        )

    def _plan(self) -> Iterator[Step[Booking]]:
        self.table.check()
        self._stored: dict[date, dict[Decimal, list[Stored]]] = {}
        typed_taken, statements, self.outgoing = set[int](), dict[Transfer, str](), 0
        for row, values, problems in self.table.records():
            try:
                if problems:
                    raise Refused(*problems)
                transfer = _transfer(values)
            except Refused as refused:
                yield self._refused(row, refused.problems)
                continue
            statement = values.get("statement", "")
            if transfer is None:
                self.outgoing += 1
            elif transfer.reference and statements.setdefault(transfer, statement) != statement:
                yield Step(row, "unchanged", transfer.title, Msg("An earlier statement in this file has it."))
            else:
                yield self._step(row, transfer, typed_taken)
        if self.outgoing:
            self.remarks.append(Msg("Outgoing transfers left out: {count}.", count=self.outgoing))

    @property
    def _may_be_empty(self) -> bool:
        return self.outgoing > 0

    @property
    def counts(self) -> dict[str, int]:
        return super().counts | {"unmatched": len(self.unsure), "outgoing": self.outgoing}

    @property
    def summary(self) -> Text:
        text = Msg("New: {new}. Imported before: {unchanged}. Refused: {refused}. Not matched: {unmatched}.")
        return text(**self.counts)

    def _store(self, values: list[Booking]) -> None:
        payments = self._payments
        for transfer, payer, stored, typed in values:
            key = stored or payments.transfers.add(transfer)
            if typed:
                payments.transfers.link(key, typed)
            elif payer:
                payments.book(key, transfer, payer)

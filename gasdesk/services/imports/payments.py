"""Payments from a bank's statement or a table. A transfer that names no customer is stored, and waits."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cache
from operator import eq
from typing import NamedTuple

from gasdesk.accounts.matching import Match, Payer, Transfer
from gasdesk.accounts.payments import Payment
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, excerpt, refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, Msg, Text, fold
from gasdesk.readers.tables.columns import PAYMENTS
from gasdesk.services.accounts.payments import Payments
from gasdesk.services.imports import directions
from gasdesk.services.imports.plan import MOST_REPORTED, Plan, Step, Undo, check_past
from gasdesk.services.imports.zeros import Zeros
from gasdesk.store.points import PointStore
from gasdesk.store.transfers import Stored

_LABEL = re.compile(r"(?:^|\| )(Tytu[łl]|Nazwa nadawcy)\s*:([^|]*)")
"""In a description that is spread over several cells."""


class Booking(NamedTuple):
    transfer: Transfer
    payer: Payer | None
    """None leaves it waiting."""
    stored: int | None = None
    """Of a transfer that has been waiting."""
    typed: int | None = None
    """The payment typed by hand that it is."""


def _transfer(values: JsonObject, layout: str) -> Transfer:
    if fold(currency := values.get("currency", "PLN")) not in ("pln", "zl"):
        raise refusal("currency", Msg("“{text}” is not złoty. Only złoty are taken.", text=excerpt(currency)))
    figures = {"date": values.get("date") or values.get("booked"), "amount": values.get("amount")}
    payment = validated(Payment, {key: value for key, value in figures.items() if value is not None})
    check_past("date", payment.date)
    description: str = values.get("description", "")
    labelled = {fold(label): text.strip() for label, text in _LABEL.findall(description)}
    return Transfer(
        day=payment.date,
        amount=payment.amount,
        title=values.get("title") or labelled.get("tytul", description),
        payer=values.get("payer") or labelled.get("nazwa nadawcy", ""),
        account=re.sub(r"\D", "", values.get("account", "")),
        point=values.get("point", ""),
        reference=values.get("reference", ""),
        layout=layout,
    )


class PaymentsPlan(Plan[Booking]):
    kind, stored_text = PAYMENTS, Msg("Payments imported: {count}.")

    def _prepare(self) -> None:
        self._payments = Payments(self.workspace)
        self._payments.payers  # noqa: B018

    def _stored_as(self, transfers: dict[int, Transfer]) -> dict[int, Stored]:
        """By row. Each stored transfer stands for one row only, so that two equal payments stay two."""
        of_day, found = cache(self._payments.transfers.of_day), dict[int, Stored]()
        for same in (eq, Transfer.is_same):
            for row, transfer in transfers.items():
                left = [] if row in found else of_day(transfer.day, transfer.amount)
                if (at := next((at for at, old in enumerate(left) if same(old.transfer, transfer)), None)) is not None:
                    found[row] = left.pop(at)
        return found

    def _steps(self, transfers: dict[int, Transfer]) -> Iterator[Step[Booking]]:
        stored, taken = self._stored_as(transfers), set[int]()
        seen = {earlier.id for earlier in stored.values()}
        for row, transfer in transfers.items():
            about = Joined(transfer.payer, transfer.title, transfer.point, by=" · ")
            what = Joined(Msg("{day}: {amount:zl}.", day=transfer.day, amount=transfer.amount), about)
            before, earlier = Msg("Imported before."), stored.get(row)
            if earlier and not earlier.waiting:
                yield Step(row, "unchanged", what, Joined("→", before))
                continue
            match, typed = self._payments.match(transfer, taken, seen)
            if row in self._doubts:
                match, typed = Match(match.payer, self._doubts[row]), None
            payer = match.payer if match.certain else None
            booking = Booking(transfer, payer, earlier.id if earlier else None, typed.id if typed else None)
            if payer:
                taken |= {typed.id} if typed else set()
                how: Text = Msg("It was typed in already, and is not added again.") if typed else match.text
                yield Step(row, "new", what, Joined(f"→ {payer.name}.", how), booking)
                continue
            self.unsure.add(row)
            suggestion = Msg("Perhaps {name}.", name=match.payer.name) if match.payer else ""
            remark = Joined("→", before if earlier else "", Msg("It will wait."), match.text, suggestion)
            yield Step(row, "unchanged" if earlier else "new", what, remark, booking)

    def _doubt_repeats(self, transfers: dict[int, Transfer]) -> None:
        """A payment whose day and number are those of another. MT940 may give many transfers one number."""
        first: dict[tuple[date, str], int] = {}
        on_day = cache(self._payments.transfers.numbered)
        for row, one in (
            (row, one) for row, one in transfers.items() if one.reference and "statement" not in one.layout
        ):
            if (other := first.setdefault((one.day, one.reference), row)) != row:
                self._doubts[row] = Msg("Row {row} has the same number.", row=str(other))
            for amount in on_day(one.day, one.layout).get(one.reference, set()) - {one.amount}:
                self._doubts[row] = Msg("A transfer of this day and number is stored with {amount:zl}.", amount=amount)

    def _doubt_reversed(self, transfers: dict[int, Transfer], sent_out: dict[int, Transfer]) -> None:
        """Money sent to a customer is not booked, and their payment of that amount waits."""
        owners = {row: payer for row, one in sent_out.items() if (payer := self._payments.named_in(one))}
        undone = {(payer, sent_out[row].amount): row for row, payer in owners.items()}
        amounts = {amount for _, amount in undone}
        for row, one in transfers.items():
            if one.amount in amounts and (payer := self._payments.named_in(one)) and (payer, one.amount) in undone:
                self._doubts[row] = Msg(
                    "Row {row} sends the same amount back.", row=str(undone.pop((payer, one.amount)))
                )
        if owners:
            text = Msg("Outgoing rows that name a customer: {rows}. Record any refund or reversal in that point.")
            self.remarks.append(text(rows=list(map(str, owners))[:MOST_REPORTED]))

    def _plan(self) -> Iterator[Step[Booking]]:
        records = list(self.table.records())
        layout = ",".join(sorted(key for key in self.table.layout.keys if key and key not in ("status", "unit")))
        signed = any(record.values.get("amount", 0) < 0 for record in records)
        transfers, sent_out, statements = dict[int, Transfer](), dict[int, Transfer](), dict[Transfer, str]()
        self.outgoing, self._doubts = 0, dict[int, Msg]()
        zeros = Zeros(PointStore(self.workspace.database).names, self.remarks)
        for row, values, problems in records:
            values["point"] = zeros.restored(values.get("point", ""))
            if reason := None if problems else directions.left_out(values, signed=signed):
                self.table.passed.add(row, reason, values.get("title", ""))
                if reason is directions.OUTGOING:
                    self.outgoing += 1
                    with suppress(Refused):
                        sent_out[row] = _transfer(
                            values | {"amount": abs(values.get("amount") or values.get("debit", 0))}, layout
                        )
                continue
            try:
                if problems:
                    raise Refused(*problems)
                transfer, statement = _transfer(values, layout), values.get("statement", "")
            except Refused as refused:
                yield self._refused(row, refused.problems)
                continue
            if transfer.reference and statements.setdefault(transfer, statement) != statement:
                yield Step(row, "unchanged", transfer.title, Msg("An earlier statement in this file has it."))
                continue
            transfers[row] = transfer
            if doubt := directions.doubt_about(values):
                self._doubts[row] = doubt
        self._doubt_repeats(transfers)
        self._doubt_reversed(transfers, sent_out)
        yield from self._steps(transfers)

    @property
    def _may_be_empty(self) -> bool:
        return self.outgoing > 0

    @property
    def counts(self) -> dict[str, int]:
        return super().counts | {"unmatched": len(self.unsure), "outgoing": self.outgoing}

    @property
    def summary(self) -> Text:
        text = Msg(
            "Read: {read}. New: {new}. Imported before: {unchanged}. Refused: {refused}. Passed over: {passed_over}. "
            "Not matched: {unmatched}."
        )
        return text(**self.counts)

    def _store(self, values: list[Booking]) -> Undo | None:
        payments, keys = self._payments, list[int]()
        for transfer, payer, stored, typed in values:
            keys.append(key := stored or payments.transfers.add(transfer))
            if typed:
                payments.transfers.link(key, typed)
            elif payer:
                payments.book(key, transfer, payer)

        def undo() -> None:
            for key, booking in zip(keys, values, strict=True):
                if booking.typed:
                    payments.transfers.link(None, booking.typed)
                payments.transfers.release(key, set_aside=False)
                if not booking.stored:
                    payments.transfers.delete(key)

        return undo

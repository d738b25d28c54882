"""Payments from a bank's statement or a table. A transfer that names no customer is stored, and waits."""

import re
from collections.abc import Iterator
from functools import cache
from operator import eq
from typing import NamedTuple

from gasdesk.accounts.matching import Payer, Transfer
from gasdesk.accounts.point import Payment
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, excerpt, refusal
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, Msg, Text, fold
from gasdesk.readers.tables.columns import PAYMENTS
from gasdesk.services.imports.plan import Plan, Step, check_past
from gasdesk.services.imports.zeros import Zeros
from gasdesk.services.payments import Payments
from gasdesk.store.points import PointStore
from gasdesk.store.transfers import Stored

_OUTGOING = re.compile(
    r"wychodz|obciaz|wyplat|rozchod|wydat|z rachunku|winien|outgoing|debe?i?t|withdraw|^(?:wn|o|d|dr|dbit|-)$"
)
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


def _went_out(values: JsonObject, *, signed: bool) -> bool:
    """Words count only in a table that has no minus signs."""
    amount = values.get("amount")
    if (amount or 0) <= 0:
        return amount is not None or bool(values.get("debit"))
    said = _OUTGOING.search(fold(values.get("direction", ""))) or "wychodzac" in fold(values.get("description", ""))
    return bool(said) and not signed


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

    def _plan(self) -> Iterator[Step[Booking]]:
        records, layout = list(self.table.records()), ",".join(sorted(filter(None, self.table.layout.keys)))
        signed = any(record.values.get("amount", 0) < 0 for record in records)
        transfers, statements, self.outgoing = dict[int, Transfer](), dict[Transfer, str](), 0
        zeros = Zeros(PointStore(self.workspace.database).names, self.remarks)
        for row, values, problems in records:
            values["point"] = zeros.restored(values.get("point", ""))
            if not problems and _went_out(values, signed=signed):
                self.outgoing += 1
                self.table.passed.add(row, Msg("It is an outgoing transfer."), values.get("title", ""))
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
            else:
                transfers[row] = transfer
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

    def _store(self, values: list[Booking]) -> None:
        payments = self._payments
        for transfer, payer, stored, typed in values:
            key = stored or payments.transfers.add(transfer)
            if typed:
                payments.transfers.link(key, typed)
            elif payer:
                payments.book(key, transfer, payer)

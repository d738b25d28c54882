"""Payments from a bank's statement or a table. A transfer that is not surely one customer's is stored, and waits."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from gasdesk.accounts.clues import Owner
from gasdesk.accounts.journal import Entry
from gasdesk.accounts.matching import Match
from gasdesk.accounts.transfers import DOUBTS, NEAR_DAYS, Transfer, stored_as
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.readers.tables.columns import PAYMENTS
from gasdesk.services.accounts.payments import Payments
from gasdesk.services.accounts.transfers import Transfers
from gasdesk.services.imports import bank_rows, held_back
from gasdesk.services.imports.bank_rows import BankRow
from gasdesk.services.imports.counted_already import CountedAlready
from gasdesk.services.imports.plan import MOST_REPORTED, Plan, Step, Undo, check_unchanged
from gasdesk.services.imports.zeros import Zeros
from gasdesk.store.points import PointStore
from gasdesk.store.transfers import Booked, Stored


class Booking(NamedTuple):
    """What storing one row does. With no parts and no typed payment, it waits."""

    transfer: Transfer
    parts: Sequence[Booked] = ()
    typed: tuple[Owner, Entry] | None = None
    """The payment typed by hand that it is."""
    doubt: str = ""


class PaymentsPlan(Plan[Booking]):
    """Rows are sorted into incoming and outgoing, set against what is stored, and then matched."""

    kind, stored_text = PAYMENTS, Msg("Payments imported: {count}.")

    def _prepare(self) -> None:
        self._transfers = Transfers(self.workspace)
        self._transfers.payers  # noqa: B018

    def _plan(self) -> Iterator[Step[Booking]]:
        self._incoming: dict[int, BankRow] = {}
        self._outgoing: dict[int, BankRow] = {}
        self._outgoing_count = self._waiting_count = 0
        yield from self._sort_rows()
        self._remark_on_money_sent_out()
        if not self._incoming:
            return

        days = [row.transfer.day for row in self._incoming.values()]
        first, last = min(days) - NEAR_DAYS, max(days) + NEAR_DAYS
        stored = {old.id: old for old in self._transfers.store.between(first, last)}
        rows = {number: row.transfer for number, row in self._incoming.items()}
        for number, key in stored_as(rows, ((old.id, old.transfer) for old in stored.values())).items():
            yield self._imported_before(number, self._incoming.pop(number).transfer, stored.pop(key))

        others = list(stored.values())
        doubts = held_back.doubts_by_row(self._incoming, self._outgoing, others, self._transfers)
        typed = Payments(self.workspace).journal.typed_between(first, last)
        counted = CountedAlready(typed, others, self._transfers.match)
        matches = {number: self._transfers.match(row.transfer) for number, row in self._incoming.items()}
        # The rows that say most of whose they are get the first pick of the typed payments.
        for number in sorted(matches, key=lambda number: (not matches[number].certain, not matches[number].possible)):
            yield self._new_step(number, matches[number], doubts.get(number, ""), counted)

    # Reading the rows

    def _sort_rows(self) -> Iterator[Step[Booking]]:
        """Fill in the incoming and the outgoing rows, and give the steps of those that go no further."""
        records = list(self.table.records())
        columns = sorted(key for key in self.table.layout.keys if key and key not in ("status", "unit"))
        layout = self.table.sheet.bank_format or ",".join(columns)
        has_signs = any(record.values.get("amount", 0) < 0 for record in records)
        zeros = Zeros(PointStore(self.workspace.database).names, self.remarks)
        first_statement: dict[Transfer, str] = {}
        for number, values, problems in records:
            values["point"] = zeros.restored(values.get("point", ""))
            reason = None if problems else bank_rows.why_left_out(values, table_has_signs=has_signs)
            if reason:
                self.table.passed.add(number, reason, values.get("title", ""))
                if reason is bank_rows.OUTGOING:
                    self._outgoing_count += 1
                    with suppress(Refused):
                        self._outgoing[number] = bank_rows.bank_row(values, layout)
                continue
            try:
                if problems:
                    raise Refused(*problems)
                row = bank_rows.bank_row(values, layout)
            except Refused as refused:
                yield self._refused(number, refused.problems)
                continue
            is_numbered = row.transfer.reference and not row.transfer.has_a_rows_number
            if is_numbered and first_statement.setdefault(row.transfer, row.statement) != row.statement:
                yield Step(number, "unchanged", row.transfer.title, Msg("An earlier statement in this file has it."))
            else:
                self._incoming[number] = row

    def _remark_on_money_sent_out(self) -> None:
        """It is never booked, since only a person knows whether it is a refund."""

        def concerns_a_customer(row: BankRow) -> bool:
            is_own_move = held_back.own_move(row.transfer._replace(payer=""), self._transfers)
            return not is_own_move and (row.is_reversal or bool(self._transfers.match(row.transfer).possible))

        numbers = [str(number) for number, row in self._outgoing.items() if concerns_a_customer(row)]
        if numbers:
            text = Msg(
                "Outgoing rows that may concern a customer: {rows}. Record any refund or reversal in that point."
            )
            self.remarks.append(text(rows=numbers[:MOST_REPORTED]))

    # What becomes of each

    def _imported_before(self, number: int, transfer: Transfer, stored: Stored) -> Step[Booking]:
        """What has waited once is booked only by a person."""
        if not stored.waiting:
            return Step(number, "unchanged", _about(transfer), Joined("→", Msg("Imported before.")))
        self._note_waiting(number)
        return Step(number, "unchanged", _about(transfer), Joined("→", Msg("Imported before."), Msg("It will wait.")))

    def _new_step(self, number: int, match: Match, doubt: str, counted: CountedAlready) -> Step[Booking]:
        transfer = self._incoming[number].transfer

        def step(booking: Booking, *remarks: Text) -> Step[Booking]:
            return Step(number, "new", _about(transfer), Joined("→", *remarks), booking)

        if doubt == "own":
            self.unsure.add(number)
            return step(Booking(transfer, doubt=doubt), DOUBTS[doubt], Msg("It is put aside."))
        # A transfer and a typed payment of one day and amount are one, unless the clues say that it is another's.
        typed = None
        if not doubt and len(match.shares) < 2:
            typed = counted.take_typed(transfer.day, transfer.amount, sorted(match.possible) or None)
        if typed:
            if not match.certain:
                self.unsure.add(number)
            name = self._transfers.payers[typed[0]].name
            return step(
                Booking(transfer, typed=typed),
                _as_sentence(name),
                Msg("It was typed in already, and is not added again."),
            )
        doubt = doubt or counted.doubt_about(transfer, match)
        if match.certain and not doubt:
            return step(Booking(transfer, _parts(match)), _as_sentence(match.names), match.text)
        self._note_waiting(number)
        return step(Booking(transfer, doubt=doubt), Msg("It will wait."), DOUBTS.get(doubt, match.text), match.perhaps)

    def _note_waiting(self, number: int) -> None:
        self.unsure.add(number)
        self._waiting_count += 1

    @property
    def _may_be_empty(self) -> bool:
        return self._outgoing_count > 0 or bool(self.table.sheet.bank_format)

    @property
    def counts(self) -> dict[str, int]:
        """`unmatched` are the rows that wait."""
        return super().counts | {"unmatched": self._waiting_count, "outgoing": self._outgoing_count}

    @property
    def summary(self) -> Text:
        """The counts in words."""
        text = Msg(
            "Read: {read}. New: {new}. Imported before: {unchanged}. Refused: {refused}. Passed over: {passed_over}. "
            "Not matched: {unmatched}."
        )
        return text(**self.counts)

    # Storing

    def _store(self, values: list[Booking]) -> Undo:
        payments = Payments(self.workspace, in_bulk=True)
        keys = []
        for transfer, parts, typed, doubt in values:
            key = payments.transfers.add(transfer, doubt, set_aside=doubt == "own")
            payments.book(key, transfer, parts)
            if typed:
                (point, _), entry = typed
                payments.journal.put(point, entry._replace(transfer=key))
                payments.transfers.note(key, typed=True)
            keys.append(key)
        as_stored = {key: payments.journal.of_transfer(key) for key in keys}

        def undo() -> None:
            now = Payments(self.workspace, in_bulk=True)
            for key, booking in zip(keys, values, strict=True):
                entries = now.journal.of_transfer(key)
                check_unchanged(entries == as_stored[key])
                for _, entry in entries:
                    now.closed.check_open(entry.day, "database")
                now.take_out(key)
                if booking.typed:
                    (point, _), entry = booking.typed
                    now.journal.put(point, entry)
                now.transfers.delete(key)

        return undo


def _about(transfer: Transfer) -> Text:
    texts = Joined(transfer.payer, transfer.title, transfer.point, by=" · ")
    return Joined(Msg("{day}: {amount:zl}.", day=transfer.day, amount=transfer.amount), texts)


def _as_sentence(name: str) -> str:
    return f"{name.removesuffix('.')}."


def _parts(match: Match) -> list[Booked]:
    return [Booked(share.payer.owner, share.amount, share.bill) for share in match.shares]

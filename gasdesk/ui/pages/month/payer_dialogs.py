"""Saying whose a transfer is: all of it one customer's, or in parts."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCompleter, QWidget

from gasdesk.accounts.clues import Payer
from gasdesk.accounts.matching import Share
from gasdesk.accounts.titles import name_words
from gasdesk.accounts.transfers import Transfer
from gasdesk.base.field_types import parse_money
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, Refused, parsed, refusal
from gasdesk.base.words import Joined, Msg, Text, fold, tr
from gasdesk.services.accounts.transfers import Transfers, with_the_rest
from gasdesk.store.transfers import Stored
from gasdesk.ui.kit.dialog import Dialog, FormDialog
from gasdesk.ui.kit.fields import Field, NumberField, TextField
from gasdesk.ui.kit.filters import search_box
from gasdesk.ui.kit.forms import RowsField
from gasdesk.ui.kit.layouts import column, scrolling
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, guarded

Book = Callable[[Sequence[tuple[Stored, Sequence[Share]]]], object]


def _about(transfer: Transfer) -> Text:
    amount = Msg("{day}: {amount:zl}.", day=transfer.day, amount=transfer.amount)
    return Joined(amount, Joined(transfer.payer, transfer.title, by=" · "))


def _payer_cells(payer: Payer) -> list[object]:
    former = Msg("Moved out on {day}.", day=payer.until) if payer.until else ""
    return [payer.point, payer.customer, payer.balance, Joined(payer.address, former, by=" · ")]


class PayerDialog(Dialog):
    """All the customers, the likeliest first."""

    def __init__(
        self, parent: QWidget, transfers: Transfers, chosen: list[Stored], suggested: Payer | None, book: Book
    ) -> None:
        super().__init__(parent, tr("Whose payment is it?"))
        self._transfers, self._chosen, self._suggested, self._book = transfers, chosen, suggested, book
        self.search = search_box()
        headers = [tr("Delivery point"), tr("Customer"), tr("Balance, zł"), tr("Address")]
        self.table = RecordTable[Payer](self.windowTitle(), headers, "llrl", _payer_cells, wrap=True, widest=260)
        about = _about(chosen[0].transfer) if len(chosen) == 1 else tr("Payments: {count}.", count=len(chosen))
        self.lay_out(Label(about, "strong"), self.search, self.table, action=tr("Book it"))
        self.search.textChanged.connect(self._list)
        self.table.chosen.connect(lambda: self.ok.setEnabled(self.table.current() is not None))
        self.table.doubleClicked.connect(guarded(self, self.submit))
        self.resize(820, 480)
        self._list()

    def _list(self) -> None:
        """The suggested customer comes first, then those with the sender's name, then those who owe just this much."""
        words, transfer = fold(self.search.text()).split(), self._chosen[0].transfer
        sender = name_words(transfer.payer)

        def unlikeliness(payer: Payer) -> tuple[bool, int, bool]:
            return payer != self._suggested, -len(sender & name_words(payer.customer)), payer.balance != transfer.amount

        payers = self._transfers.payers.values()
        found = [payer for payer in payers if all(word in fold(f"{payer.name} {payer.address}") for word in words)]
        self.table.show_records(sorted(found, key=unlikeliness))
        self.table.select(lambda payer: len(found) == 1 or payer == self._suggested)

    def submit(self) -> None:
        """Book the transfers to the chosen customer."""
        if payer := self.table.current():
            self._book([(stored, [self._transfers.share_for(stored.transfer, payer)]) for stored in self._chosen])
            self.accept()


class DivisionDialog(FormDialog):
    """A row for each part."""

    def __init__(
        self, parent: QWidget, transfers: Transfers, stored: Stored, shares: Sequence[Share], book: Book
    ) -> None:
        super().__init__(parent, tr("Divide the transfer"), self._divide)
        self._transfers, self._stored, self._book = transfers, stored, book
        self._by_name = {payer.name: payer for payer in transfers.payers.values()}
        self._completer = QCompleter(list(self._by_name), self)
        self._completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self._completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        parts = self.form.add(
            RowsField("parts", "", tr("Add a part"), self._row, tr("One amount may be left blank, to take the rest."))
        )
        self.lay_out(Label(_about(stored.transfer), "strong"), scrolling(column(parts, None)), action=tr("Book it"))
        rows = [{"point": share.payer.name, "amount": share.amount if len(shares) > 1 else None} for share in shares]
        self.form.load({"parts": [*rows, {}, {}][: max(len(rows), 2)]})
        self.resize(700, 380)

    def _row(self) -> Sequence[Sequence[Field]]:
        point = TextField("point", tr("Point or customer"))
        point.edit.setCompleter(self._completer)
        return [[point, NumberField("amount", tr("Amount, zł"))]]

    def _divide(self, values: JsonObject) -> None:
        transfer, parts = self._stored.transfer, values.get("parts", [])
        payers = [self._payer(f"parts[{place}].point", part.get("point")) for place, part in enumerate(parts)]
        typed = [
            parsed(f"parts[{place}].amount", parse_money, part["amount"]) if "amount" in part else None
            for place, part in enumerate(parts)
        ]
        amounts = with_the_rest(transfer.amount, typed)
        shares = [
            self._transfers.share_for(transfer, payer, amount) for payer, amount in zip(payers, amounts, strict=True)
        ]
        self._book([(self._stored, shares)])

    def _payer(self, field: str, name: str | None) -> Payer:
        """By her line in the list of suggestions, by a part of it that fits no other, or by the point alone."""
        if name is None:
            raise refusal(field, NEEDED)
        fitting = [payer for line, payer in self._by_name.items() if f" {fold(name)} " in f" {fold(line)} "]
        if len(fitting) == 1:
            return fitting[0]
        try:
            return self._by_name.get(name) or self._transfers.payer_at(self._stored.transfer, name)
        except Refused as refused:
            raise refusal(field, refused.text) from None

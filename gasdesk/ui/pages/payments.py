"""Bank payments: statements come in here, and the transfers that name no customer wait."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QStackedWidget

from gasdesk.accounts.matching import Payer
from gasdesk.accounts.titles import name_words
from gasdesk.base.words import Joined, Msg, Text, fold, show, tr
from gasdesk.services.accounts.payments import Payments
from gasdesk.services.example_firm import STATEMENT
from gasdesk.store.transfers import Stored
from gasdesk.ui import imports
from gasdesk.ui.background import with_summaries
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.filters import Chips, search_box
from gasdesk.ui.kit.layouts import Item, boxed, column, line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded
from gasdesk.ui.page import Page, empty_page
from gasdesk.ui.shell import Shell

MOST_BOOKED = 5000
_FILTERS: dict[str, Text] = {"waiting": Msg("Waiting"), "booked": Msg("Booked"), "aside": Msg("Set aside")}


class Line(NamedTuple):
    stored: Stored
    payer: Payer | None
    """Whose it is, or may be."""
    text: Text


def _cells(found: Line) -> list[object]:
    transfer = found.stored.transfer
    return [transfer.day, transfer.amount, transfer.payer, Joined(transfer.title, transfer.point, by=", "), found.text]


class PayerDialog(Dialog):
    def __init__(self, page: "PaymentsPage", chosen: list[Line]) -> None:
        super().__init__(page, tr("Whose payment is it?"))
        self._page, self._chosen, self.search = page, chosen, search_box()
        transfer = chosen[0].stored.transfer
        about = Joined(
            Msg("{day}: {amount:zl}.", day=transfer.day, amount=transfer.amount), transfer.payer, transfer.title
        )
        headers = [tr("Delivery point"), tr("Customer"), tr("Balance, zł"), tr("Address")]

        def cells(payer: Payer) -> list[object]:
            former = Msg("Moved out on {day}.", day=payer.until) if payer.until else ""
            return [payer.point, payer.customer, payer.balance, Joined(payer.address, former, by=" · ")]

        self.table = RecordTable[Payer](self.windowTitle(), headers, "llrl", cells, wrap=True, widest=260)
        count = tr("Payments: {count}.", count=len(chosen))
        self.lay_out(
            Label(about if len(chosen) == 1 else count, "strong"), self.search, self.table, action=tr("Book it")
        )
        self.search.textChanged.connect(self._list)
        self.table.chosen.connect(lambda: self.ok.setEnabled(self.table.current() is not None))
        self.table.doubleClicked.connect(guarded(self, self.submit))
        self.resize(820, 480)
        self._list()

    def _list(self) -> None:
        """The suggested customer comes first, then those with the sender's name, then those who owe just this much."""
        words, first = fold(self.search.text()).split(), self._chosen[0]
        found = [
            p
            for p in self._page.payments.payers.values()
            if all(word in fold(f"{p.name} {p.address}") for word in words)
        ]
        sender, amount = name_words(first.stored.transfer.payer), first.stored.transfer.amount
        found.sort(key=lambda p: (p != first.payer, -len(sender & name_words(p.customer)), p.balance != amount))
        self.table.show_records(found)
        self.table.select(lambda payer: len(found) == 1 or payer == first.payer)

    def submit(self) -> None:
        if payer := self.table.current():
            self._page.book([(line.stored, payer) for line in self._chosen])
            self.accept()


class PaymentsPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.payments = Payments(self.workspace)
        self._lines: dict[str, list[Line]] = {key: [] for key in _FILTERS}
        self.filter, self.search = Chips(_FILTERS, counted=True), search_box(200)
        self.filter.changed.connect(self._list)
        self.search.textChanged.connect(self._list)
        headers = [tr("Date"), tr("Amount, zł"), tr("Sender"), tr("Transfer title"), tr("Whose")]
        self.table = RecordTable[Line](tr("Bank payments"), headers, "lrlll", _cells, many=True, wrap=True, widest=250)
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self.assign))
        self.summary = Label(role="strong", wrap=False)
        self._buttons = {
            "suggested": button(tr("Book as suggested"), self.take_suggestions),
            "assign": button(tr("Choose the customer…"), self.assign),
            "aside": button(tr("Put aside"), lambda: self.release(set_aside=True)),
            "back": button(tr("Back to waiting"), lambda: self.release(set_aside=False)),
        }
        self._views = QStackedWidget()
        body = column(
            line(self.filter, None, self.search), self.table, self.summary, line(*self._buttons.values(), None)
        )
        self._views.addWidget(boxed(body))
        about = tr(
            "Import the bank's statement, as MT940 or as a table. A payment goes to its customer by the individual "
            "account, the bill's number or the point. The rest wait here."
        )
        steps = [(tr("Import a statement…"), lambda: imports.choose_file(shell, "payments"))]
        top: list[Item] = [button(tr("Paste"), lambda: imports.paste(shell, "payments")), button(*steps[0], "primary")]
        if shell.in_example:
            steps.insert(
                0, (tr("Import the example statement"), lambda: self.take_file(self.workspace.home / STATEMENT))
            )
        self._views.addWidget(empty_page(about, *steps, imports.template_step(shell, "payments")))
        self.lay_out(tr("Bank payments"), top, self._views)

    def take_file(self, path: Path) -> None:
        imports.take_dropped(self.shell, path, "payments")

    def refresh(self) -> None:
        with_summaries(self.shell, self._read)

    def _read(self) -> None:
        self.payments = payments = Payments(self.workspace)

        def waiting(stored: Stored) -> Line:
            match = payments.match(stored.transfer)[0]
            return Line(
                stored,
                match.payer,
                Joined(Msg("Perhaps {name}.", name=match.payer.name) if match.payer else "", match.text),
            )

        def booked(stored: Stored) -> Line:
            payer = payments.payers[stored.owner] if stored.owner else None
            return Line(stored, payer, payer.name if payer else "")

        self._lines = {
            "waiting": list(map(waiting, payments.transfers.unassigned())),
            "booked": list(map(booked, payments.transfers.assigned(MOST_BOOKED))),
            "aside": list(map(booked, payments.transfers.unassigned(set_aside=True))),
        }
        self._views.setCurrentIndex(0 if any(self._lines.values()) else 1)
        self._list()

    def _list(self) -> None:
        words, lines = fold(self.search.text()).split(), self._lines[self.filter.chosen]
        shown = [found for found in lines if all(w in fold(" ".join(map(show, _cells(found)))) for w in words)]
        self.filter.count({key: len(found) for key, found in self._lines.items()})
        waiting = [found.stored.transfer.amount for found in self._lines["waiting"]]
        text = (
            tr("Waiting, and in no customer's balance yet: {amount:zl}.", amount=sum(waiting))
            if waiting
            else tr("No payment is waiting.")
        )
        more = tr("The latest {most} are shown.", most=MOST_BOOKED) if len(lines) == MOST_BOOKED else ""
        self.summary.setText(f"{text} {more}")
        self.table.show_records(shown)

    def _enable(self) -> None:
        chosen, view = self.table.selected(), self.filter.chosen
        possible = {
            "suggested": view == "waiting" and any(found.payer for found in chosen),
            "assign": True,
            "aside": view != "aside",
            "back": view != "waiting",
        }
        for key, made in self._buttons.items():
            made.setEnabled(bool(chosen) and possible[key])

    def _done(self, text: str, before: list[Stored]) -> None:
        self.shell.data_changed(text, lambda: Payments(self.workspace).restore(before))
        self.table.setFocus()

    def book(self, pairs: list[tuple[Stored, Payer]]) -> None:
        self.payments.assign(pairs)
        self._done(tr("Payments booked: {count}.", count=len(pairs)), [stored for stored, _ in pairs])

    def take_suggestions(self) -> None:
        self.book([(found.stored, found.payer) for found in self.table.selected() if found.payer])

    def assign(self) -> None:
        if chosen := self.table.selected():
            PayerDialog(self, chosen).open()

    def release(self, *, set_aside: bool) -> None:
        chosen = [found.stored for found in self.table.selected()]
        self.payments.release(chosen, set_aside=set_aside)
        text = Msg("Payments set aside: {count}.") if set_aside else Msg("Payments back in the waiting list: {count}.")
        self._done(str(text(count=len(chosen))), chosen)

"""The second step: statements come in here, and the transfers that are not surely one customer's wait."""

from collections.abc import Sequence
from typing import NamedTuple

from gasdesk.accounts.matching import Match, Share
from gasdesk.accounts.transfers import DOUBTS
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.services.accounts.transfers import Transfers
from gasdesk.services.example_firm import STATEMENT
from gasdesk.store.closed_months import ClosedMonthStore
from gasdesk.store.transfers import Stored, TransferStore
from gasdesk.ui import errands, imports
from gasdesk.ui.kit.filters import Chips
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded
from gasdesk.ui.pages.month.payer_dialogs import DivisionDialog, PayerDialog
from gasdesk.ui.pages.month.step import Left, Step
from gasdesk.ui.pages.month.worked_month import WorkedMonth
from gasdesk.ui.shell import Shell

MOST_BOOKED = 5000
_FILTERS: dict[str, Text] = {"waiting": Msg("Waiting"), "booked": Msg("Booked"), "aside": Msg("Set aside")}


class Line(NamedTuple):
    """A transfer, with whose it is or may be."""

    stored: Stored
    shares: Sequence[Share]
    text: Text


def _cells(shown: Line) -> list[object]:
    transfer = shown.stored.transfer
    return [transfer.day, transfer.amount, transfer.payer, Joined(transfer.title, transfer.point, by=", "), shown.text]


class BankStep(Step):
    """It lists the transfers of all months, since one that waits is left whatever its day."""

    def __init__(self, shell: Shell, month: WorkedMonth) -> None:
        super().__init__(shell, month, tr("Bank"))
        self._transfers = Transfers(self.workspace)
        self._lines: dict[str, list[Line]] = {key: [] for key in _FILTERS}
        self.filter = Chips(_FILTERS, counted=True)
        self.filter.changed.connect(self.list_again)
        headers = [tr("Date"), tr("Amount, zł"), tr("Sender"), tr("Transfer title"), tr("Whose")]
        self.table = RecordTable[Line](tr("Bank payments"), headers, "lrlll", _cells, many=True, wrap=True, widest=250)
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self.choose_customer))
        self.summary = Label(role="strong")
        self._buttons = {
            "suggested": button(tr("Book as suggested"), self.take_suggestions),
            "assign": button(tr("Choose the customer…"), self.choose_customer),
            "divide": button(tr("Divide…"), self.divide),
            "aside": button(tr("Put aside"), lambda: self.release(set_aside=True)),
            "back": button(tr("Back to waiting"), lambda: self.release(set_aside=False)),
        }
        if shell.in_example:
            importer = button(tr("Import the example statement"), self._import_example, "primary")
        else:
            importer = button(tr("Import a statement…"), lambda: imports.choose_file(shell, "payments"), "primary")
        self.lay_out(
            line(self.filter, None, importer), self.table, self.summary, line(*self._buttons.values(), None, gap=6)
        )

    def _import_example(self) -> None:
        self.shell.ask(
            errands.ImportTable("payments", imports.file_sheets(self.workspace.home / STATEMENT), "", STATEMENT)
        )

    def left(self) -> Left:
        """How many wait, or else how far the statements reach."""
        store = TransferStore(self.workspace.database)
        waiting, last_day = store.count_waiting(), store.last_day()
        if waiting:
            return Left(Msg("waiting: {count}", count=waiting), is_work=True)
        if last_day is None:
            return Left(Msg("no statement yet"), is_work=True)
        return Left(Msg("up to {day}", day=last_day), is_work=last_day < self.month.month.start)

    def refresh(self) -> None:
        """Read the transfers again."""
        self._transfers = transfers = Transfers(self.workspace)
        self._lines = {
            "waiting": [_suggested(stored, transfers.suggestion(stored)) for stored in transfers.store.unbooked()],
            "booked": [self._booked(stored) for stored in reversed(transfers.store.latest_booked(MOST_BOOKED))],
            "aside": [
                Line(stored, (), DOUBTS.get(stored.doubt, "")) for stored in transfers.store.unbooked(set_aside=True)
            ],
        }
        self.list_again()

    def _booked(self, stored: Stored) -> Line:
        shares = [Share(self._transfers.payers[owner], amount, bill) for owner, amount, bill in stored.booked]
        if len(shares) == 1:
            also_typed = Msg("It is also the payment that was typed in, which moves with it.") if stored.typed else ""
            return Line(stored, shares, Joined(shares[0].payer.name, also_typed, by="\n"))
        parts = (Msg("{name}: {amount:zl}", name=share.payer.name, amount=share.amount) for share in shares)
        return Line(stored, shares, Joined(*parts, by="\n"))

    def list_again(self) -> None:
        """Show the transfers that the filter and the search leave."""
        self.filter.count({key: len(lines) for key, lines in self._lines.items()})
        self.summary.setText(str(self._summary()))
        self.table.show_records([shown for shown in self._lines[self.filter.chosen] if self.is_found(*_cells(shown))])

    def _summary(self) -> Text:
        if not any(self._lines.values()):
            return Msg("Import the bank's statement, as MT940, camt or a table, before you save the bills.")
        if self.filter.chosen == "booked" and sum(map(len, self._lines.values())) >= MOST_BOOKED:
            return Msg("The latest {most} are shown.", most=MOST_BOOKED)
        waiting = sum((shown.stored.transfer.amount for shown in self._lines["waiting"]), ZERO)
        if waiting:
            return Msg("Waiting, and in no customer's balance yet: {amount:zl}.", amount=waiting)
        return Msg("No payment is waiting.")

    def _enable(self) -> None:
        chosen, view = self.table.selected(), self.filter.chosen
        possible = {
            "suggested": view == "waiting" and any(shown.shares for shown in chosen),
            "assign": True,
            "divide": len(chosen) == 1,
            "aside": view != "aside",
            "back": view != "waiting",
        }
        for key, made in self._buttons.items():
            made.setEnabled(bool(chosen) and possible[key])

    def _done(self, text: Text, before: list[Stored], typed: Sequence[int] = ()) -> None:
        closed = ClosedMonthStore(self.workspace.database).all()
        if any(closed.hold(stored.transfer.day) for stored in before):
            text = Joined(text, Msg("A closed month stays as it is: the change enters the first open one."))
        self.shell.data_changed(str(text), lambda: Transfers(self.workspace).restore(before, typed))
        self.table.setFocus()

    def _book(self, choices: Sequence[tuple[Stored, Sequence[Share]]]) -> None:
        typed = self._transfers.assign(choices)
        text: Text = Msg("Payments booked: {count}.", count=len(choices))
        if len(choices) == 1:
            booked = Msg("{amount:zl} is booked to {name}.")
            text = Joined(*(booked(amount=share.amount, name=share.payer.name) for share in choices[0][1]))
        self._done(text, [stored for stored, _ in choices], typed)

    def take_suggestions(self) -> None:
        """Book each chosen transfer to the customer whom its clues suggest."""
        self._book([(shown.stored, shown.shares) for shown in self.table.selected() if shown.shares])

    def choose_customer(self) -> None:
        """Ask whose the chosen transfers are."""
        chosen = self.table.selected()
        if chosen:
            suggested = chosen[0].shares[0].payer if chosen[0].shares else None
            PayerDialog(self, self._transfers, [shown.stored for shown in chosen], suggested, self._book).open()

    def divide(self) -> None:
        """Ask how much of the chosen transfer is whose."""
        if shown := self.table.current():
            DivisionDialog(self, self._transfers, shown.stored, shown.shares, self._book).open()

    def release(self, *, set_aside: bool) -> None:
        """Take the chosen transfers out of any account."""
        chosen = [shown.stored for shown in self.table.selected()]
        self._transfers.release(chosen, set_aside=set_aside)
        text = Msg("Payments set aside: {count}.") if set_aside else Msg("Payments back in the waiting list: {count}.")
        self._done(text(count=len(chosen)), chosen)


def _suggested(stored: Stored, match: Match) -> Line:
    return Line(stored, match.shares, Joined(match.perhaps, match.text))

"""The fifth step: the debtors, with their debts by age, and their reminders."""

from functools import partial

from gasdesk.accounts.debtors import Debtor
from gasdesk.base import clock
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.readers.tables.writer import write_table
from gasdesk.report.document import Document
from gasdesk.report.reminder import age_names, debtors_document, debtors_sheet
from gasdesk.services.accounts import reminders
from gasdesk.store.transfers import TransferStore
from gasdesk.ui import errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded, tell
from gasdesk.ui.pages.month.step import Left, Step
from gasdesk.ui.pages.month.worked_month import WorkedMonth
from gasdesk.ui.printing_many import print_many
from gasdesk.ui.shell import Shell

MOST_NAMED = 5


def _cells(debtor: Debtor) -> list[object]:
    shown = debtor.line
    return [
        shown.point,
        shown.customer,
        shown.overdue,
        *(amount or None for amount in debtor.by_age),
        shown.reminded_on,
    ]


class RemindersStep(Step):
    """It shows today's debts, whichever month is chosen."""

    def __init__(self, shell: Shell, month: WorkedMonth) -> None:
        super().__init__(shell, month, tr("Reminders"))
        self._debtors: list[Debtor] = []
        headers = [tr("Point"), tr("Customer"), tr("Overdue, zł"), *age_names(), tr("Last reminder")]
        self.table = RecordTable[Debtor](tr("Debtors"), headers, "llrrrrrl", _cells, many=True, wrap=True, widest=220)
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self.open_account))
        self.summary = Label(role="strong")
        self._open = button(tr("Open the account"), self.open_account)
        self._for_all = [
            button(tr("Export…"), self.export),
            button(tr("Print the list…"), shell.preview_page),
            button(tr("Print the reminders…"), self.choose_letters, "primary"),
        ]
        self.lay_out(self.summary, self.table, line(self._open, None, *self._for_all, gap=6))

    def left(self) -> Left:
        """How many debtors have had no reminder lately."""
        debtors, to_remind = reminders.count_debtors(self.workspace)
        if to_remind:
            return Left(Msg("to send: {count}", count=to_remind), is_work=True)
        return Left(Msg("all are sent") if debtors else Msg("no debtors"))

    def refresh(self) -> None:
        """Read the debtors again."""
        self._debtors = reminders.debtors(self.workspace)
        self.list_again()

    def list_again(self) -> None:
        """Show the debtors that the search leaves."""
        self.table.show_records([each for each in self._debtors if self.is_found(each.line.point, each.line.customer)])
        overdue = sum((debtor.line.overdue for debtor in self._debtors), ZERO)
        text = Msg("Debtors today: {count}, for {amount:zl}.", count=len(self._debtors), amount=overdue)
        self.summary.setText(str(text if self._debtors else tr("Nobody is overdue.")))

    def document(self) -> Document | None:
        """The list."""
        return debtors_document(self.table.records, clock.today())

    def _enable(self) -> None:
        self._open.setEnabled(len(self.table.selected()) == 1)
        for made in self._for_all:
            made.setEnabled(bool(self._debtors))

    def open_account(self) -> None:
        """Go to the chosen debtor's statement."""
        if debtor := self.table.current():
            self.shell.ask(errands.ShowAccount(debtor.line.key, debtor.line.tenant))

    def choose_letters(self) -> None:
        """Ask who is to get one, and say what could make a reminder wrong."""
        not_lately = [debtor for debtor in self._debtors if debtor.awaits_a_reminder(clock.today())]
        may_have_paid = reminders.with_a_waiting_transfer(self.workspace, self._debtors)
        their_lines = {debtor.line for debtor in may_have_paid}
        others = [debtor for debtor in self._debtors if debtor.line not in their_lines]
        choices = {
            Msg("Those with no payment waiting ({count})"): others,
            Msg("Only the chosen ({count})"): self.table.selected(),
            Msg("Those not reminded lately ({count})"): not_lately,
        }
        choices = {name: some for name, some in choices.items() if 0 < len(some) < len(self._debtors)}
        choices[Msg("Everyone ({count})")] = self._debtors
        actions = [(str(name(count=len(some))), partial(self._print, some)) for name, some in choices.items()]
        tell(self, Joined(tr("Who is to get a reminder?"), *self._about_the_bank(may_have_paid), by="\n"), *actions)

    def _about_the_bank(self, may_have_paid: list[Debtor]) -> list[Text]:
        store = TransferStore(self.workspace.database)
        last_day, waiting = store.last_day(), store.count_waiting()
        names = "; ".join(debtor.line.customer or debtor.line.point for debtor in may_have_paid[:MOST_NAMED])
        return [
            Msg("The last imported transfer is of {day}.", day=last_day) if last_day else "",
            Msg("Payments that still wait, and may be these debtors': {count}.", count=waiting) if waiting else "",
            Msg("Their clues lead to: {names}.", names=names) if names else "",
        ]

    def _print(self, debtors: list[Debtor]) -> None:
        def printed(places: list[int]) -> None:
            reminders.note_sent(self.workspace, [debtors[place] for place in places])
            self.shell.data_changed(tr("Reminders noted in the accounts: {count}.", count=len(places)))

        print_many(self.shell, tr("Reminders"), lambda own, watch: reminders.letters(own, debtors, watch), printed)

    def export(self) -> None:
        """Write the list as a table."""
        if path := files.to_save(self, "export", f"{tr('debtors')}-{clock.today()}"):
            write_table(path, *debtors_sheet(self.table.records))
            self.shell.saved(path)

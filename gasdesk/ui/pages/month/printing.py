"""The fourth step: the bills and corrections that have not been printed yet."""

from functools import lru_cache

from gasdesk.base.words import Msg, tr
from gasdesk.store.documents import DocumentKey, DocumentStore
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded
from gasdesk.ui.pages.month.step import Left, Step
from gasdesk.ui.pages.month.worked_month import WorkedMonth
from gasdesk.ui.printing_many import print_documents
from gasdesk.ui.shell import Shell


class PrintingStep(Step):
    """A document leaves the list once it is printed, or saved in a PDF."""

    def __init__(self, shell: Shell, month: WorkedMonth) -> None:
        super().__init__(shell, month, tr("Printing"))
        self._store = DocumentStore(self.workspace.database)
        self._cells = lru_cache(maxsize=None)(lambda document: self._store.heading(document[1]))
        headers = [tr("No."), tr("Date of issue"), tr("Amount due"), tr("Point"), tr("Customer")]
        self.table = RecordTable[DocumentKey](self.title, headers, "llrll", self._cells, many=True)
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, lambda: self._print(self.table.selected())))
        self.summary = Label(role="strong")
        self._chosen = button(tr("Print the chosen…"), lambda: self._print(self.table.selected()))
        self._by_other_means = button(tr("Mark as sent"), self.mark_as_sent)
        self._again = button(tr("Print the whole month again…"), self.print_month)
        self._new = button(tr("Print the new ones…"), lambda: self._print(self._store.unprinted()), "primary")
        self.lay_out(
            self.summary, self.table, line(self._chosen, self._by_other_means, None, self._again, self._new, gap=6)
        )

    def left(self) -> Left:
        """How many are unprinted, of any month."""
        count = len(self._store.unprinted())
        return Left(Msg("to print: {count}", count=count), is_work=True) if count else Left(Msg("nothing new"))

    def list_again(self) -> None:
        """Show the unprinted documents."""
        self._cells.cache_clear()
        unprinted = self._store.unprinted()
        self.table.show_records([key for key in unprinted if not self.is_searched or self.is_found(*self._cells(key))])
        self._new.setEnabled(bool(unprinted))
        self._again.setEnabled(bool(self.month.with_status("saved")))
        if unprinted:
            self.summary.setText(tr("Bills and corrections that are not printed yet: {count}.", count=len(unprinted)))
        else:
            self.summary.setText(tr("Every saved bill has been printed."))

    def _enable(self) -> None:
        for made in (self._chosen, self._by_other_means):
            made.setEnabled(bool(self.table.selected()))

    def _print(self, documents: list[DocumentKey]) -> None:
        print_documents(self.shell, tr("Bills and corrections"), documents)

    def print_month(self) -> None:
        """Print all the month's bills with their corrections, printed before or not."""
        documents = self.month.maker(self.workspace).saved_documents(
            sorted(self.month.rows, key=lambda row: row.number or 0)
        )
        print_documents(self.shell, tr("Bills of {month}", month=self.month.month), documents)

    def mark_as_sent(self) -> None:
        """Take the chosen documents off the list, as they have gone out some other way."""
        chosen = self.table.selected()
        self._store.note_printed(chosen)
        self.shell.data_changed(
            tr("Marked as sent: {count}.", count=len(chosen)), lambda: self._store.note_unprinted(chosen)
        )

"""The last step: the accountant's sheet, and locking the month."""

from gasdesk.accounts.closing import Closing
from gasdesk.base import clock
from gasdesk.base.words import Joined, Msg, tr
from gasdesk.readers.tables.writer import write_sheets
from gasdesk.report import closing as report
from gasdesk.report.document import Document
from gasdesk.services.accounts import closing
from gasdesk.store.closed_months import ClosedMonthStore
from gasdesk.ui.background import Waiting, on_own_workspace
from gasdesk.ui.kit import files
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.widgets import Label, button, tell
from gasdesk.ui.pages.month.step import Left, Step
from gasdesk.ui.pages.month.worked_month import WorkedMonth
from gasdesk.ui.printing_many import print_many
from gasdesk.ui.shell import Shell


class ClosingStep(Step):
    """A month's own bills are mostly issued in the next, so they are in the next month's books."""

    def __init__(self, shell: Shell, month: WorkedMonth) -> None:
        super().__init__(shell, month, tr("Closing"))
        self._closing: Closing | None = None
        self.summary, self.view, self.progress = Label(role="strong"), DocumentView(self.title), Progress()
        self._outputs = [button(tr("Export…"), self.export), button(tr("Print or PDF…"), self.print_sheet)]
        self._reopen = button(tr("Reopen the month…"), self.confirm_reopening)
        self._close = button(tr("Close the month…"), self.confirm_closing, "primary")
        self.lay_out(
            self.summary, self.view, line(self.progress, None, *self._outputs, self._reopen, self._close, gap=6)
        )

    def left(self) -> Left:
        """Whether the month is closed."""
        month = self.month.month
        if ClosedMonthStore(self.workspace.database).closed_on(month):
            return Left(Msg("closed"))
        if clock.today() < month.end:
            return Left(Msg("from {day}", day=month.end))
        return Left(Msg("to close"), is_work=True)

    def refresh(self) -> None:
        """Draw the month up again."""
        month = self.month.month
        self._show(None)
        work = on_own_workspace(self.shell, lambda job, own: closing.closing_of(own, month, job.watch))
        self.progress.start(tr("Reading…"), work, self._show)

    def _show(self, drawn_up: Closing | None) -> None:
        self._closing = drawn_up
        self.summary.setText(str(report.about(drawn_up)) if drawn_up else " ")
        self.view.show_document(Document("", "", report.summary_blocks(drawn_up)) if drawn_up else None)
        is_closed = bool(ClosedMonthStore(self.workspace.database).closed_on(self.month.month))
        self._reopen.setVisible(is_closed)
        self._close.setVisible(not is_closed)
        self._close.setEnabled(drawn_up is not None and clock.today() >= self.month.month.end)
        for made in self._outputs:
            made.setEnabled(drawn_up is not None)

    def document(self) -> Document | None:
        """The whole sheet."""
        return report.closing_document(self._closing) if self._closing else None

    def print_sheet(self) -> None:
        """Lay it out in the background, since it lists every document and payment."""
        if drawn_up := self._closing:
            print_many(self.shell, report.title(drawn_up), lambda _own, _watch: [report.closing_document(drawn_up)])

    def export(self) -> None:
        """Write it as a workbook."""
        drawn_up = self._closing
        if drawn_up and (path := files.to_save(self, "template", f"{tr('closing')}-{drawn_up.month.iso()}")):
            Waiting(
                self.shell,
                tr("Writing…"),
                lambda *_: write_sheets(path, report.closing_sheets(drawn_up)),
                lambda _: self.shell.saved(path),
            )

    def confirm_closing(self) -> None:
        """Say what closing does, and what it would leave out."""
        month, waiting = self.month.month, self._closing and self._closing.waiting
        question = Msg(
            "Close {month}? Its documents and payments then cannot be changed. You can reopen it.", month=month
        )
        left_out = Msg(
            "Its transfers of {amount:zl} still wait. If they are booked later, they enter the next open month."
        )

        def close() -> None:
            closing.close(self.workspace, month)
            self.shell.data_changed(
                tr("{month} is closed.", month=month), lambda: closing.reopen(self.workspace, month)
            )

        open_months = report.about_open_months(self._closing) if self._closing else ""
        text = Joined(question, left_out(amount=waiting) if waiting else "", open_months, by="\n")
        tell(self, text, (tr("Close the month"), close))

    def confirm_reopening(self) -> None:
        """The accountant may have the sheet already."""
        month = self.month.month

        def reopen() -> None:
            closing.reopen(self.workspace, month)
            self.shell.data_changed(tr("{month} is open again.", month=month))

        question = tr("Reopen {month}? If you change anything in it, give the accountant its sheet again.", month=month)
        tell(self, question, (tr("Reopen"), reopen))

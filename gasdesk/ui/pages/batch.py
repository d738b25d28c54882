"""Many bills at once: from a table, or from the stored delivery points."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QApplication

from gasdesk.base.files import keep_input
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Msg, tr
from gasdesk.readers.tables.cells import HEAD_ROWS, Sheet
from gasdesk.readers.tables.columns import BATCH
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_file, from_text
from gasdesk.report.document import Document
from gasdesk.services.batch import output
from gasdesk.services.batch.outcomes import Outcome, from_points, from_table, save_all
from gasdesk.services.batch.tally import Tally, tally_document
from gasdesk.services.ledger import Ledger
from gasdesk.services.point_questions import Period
from gasdesk.services.printing import stored_letterhead
from gasdesk.services.workspace import Workspace
from gasdesk.ui import errands
from gasdesk.ui.contract_fields import DatesField
from gasdesk.ui.errands import Link
from gasdesk.ui.kit import files
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.fields import DateField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.jobs import Job, Progress
from gasdesk.ui.kit.layouts import boxed, column, line, side_by_side, tab, tab_widget
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded, tell
from gasdesk.ui.page import Page
from gasdesk.ui.shell import Shell

MOST_ROWS = 100_000
"""The window keeps every bill, at some 7 kB each. The command line keeps none."""
T = TypeVar("T")
Source = Callable[[Workspace], tuple[Iterator[Outcome], int]]


def _cells(outcome: Outcome) -> list[object]:
    found = output.cells(outcome)
    return [outcome.row, *found[:8], outcome.error or found[-1]]


class BatchPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.outcomes: list[Outcome] = []
        self.tally: Tally | None = None
        self._input: Path | None = None
        self._sheets: Callable[[], Sequence[Sheet]] | None = None
        self.form, self.progress, self.status = Form(), Progress(), Label(role="strong")
        self.columns_button = button(tr("Columns…"), self.ask_columns)
        self.dates_are = DatesField(None, "period", "day_ends")
        self.dates_are.changed.connect(self._run_again)
        self._table: Table | None = None
        self.starters = [
            button(tr("Choose a file…"), self.choose_file),
            button(tr("Paste"), self.paste),
            button(tr("Work out the bills"), self.bill_points),
        ]
        intro = tr(
            "CSV, XLSX, XLS or ODS. A row gives the seller, two dates, two readings, the yearly use and the factor."
        )
        from_table = column(
            Label(tr("From a table"), "heading"),
            Label(intro, "muted"),
            None,
            line(self.dates_are),
            line(*self.starters[:2], self.columns_button, None),
            gap=4,
            margin=12,
        )
        dates = self.form.laid_out([DateField("from", tr("From")), DateField("to", tr("To"))])
        from_points = column(
            Label(tr("From the stored delivery points"), "heading"),
            None,
            *dates,
            line(self.starters[2], None),
            gap=4,
            margin=12,
        )
        headers = [tr("Row"), *output.headers()[:8], tr("Notices")]
        self.table = RecordTable[Outcome](tr("Bills"), headers, "rllrrrrrrl", _cells)
        self.table.activated.connect(guarded(self, self.open_row))
        self.table.chosen.connect(self._enable)
        self.totals, self.detail = DocumentView(tr("Batch totals")), Label(role="error")
        tabs = tab_widget()
        tabs.addTab(tab(column(self.table, self.detail)), tr("Bills"))
        tabs.addTab(tab(column(self.totals)), tr("Totals"))
        self.open_button = button(tr("Open as a bill"), self.open_row)
        self.save_button = button(tr("Save in the accounts…"), self._confirm_saving)
        self.outputs = [
            button(tr("Export…"), lambda: self.write(table=files.to_save(self, "export", tr("bills")))),
            button(tr("One PDF each…"), lambda: self.write(folder=files.to_open(self, "folder"))),
            button(tr("All in one PDF…"), lambda: self.write(pdf=files.to_save(self, "pdf", tr("bills"))), "primary"),
        ]
        self.lay_out(
            tr("Batch billing"),
            [button(tr("Letterhead…"), lambda: shell.ask(errands.EditLetterhead()))],
            side_by_side(boxed(from_table, "card"), boxed(from_points, "card")),
            self.progress,
            self.status,
            column(tabs, line(self.open_button, self.save_button, None, *self.outputs)),
        )
        self.progress.ended.connect(self._enable)
        self.status.hide()
        self._enable()

    def state(self) -> JsonObject:
        return self.form.values()

    def restore(self, state: JsonObject) -> None:
        self.form.load(state)

    def stop(self) -> None:
        self.progress.stop()

    def document(self) -> Document | None:
        return tally_document(self.tally) if self.tally else None

    def _enable(self) -> None:
        idle, chosen = not self.progress.busy, self.table.current()
        for starter in (*self.starters, self.dates_are):
            starter.setEnabled(idle)
        billed = bool(self.tally and self.tally.billed)
        for writer in self.outputs:
            writer.setEnabled(idle and (billed or (writer is self.outputs[0] and bool(self.outcomes))))
        self.columns_button.setEnabled(idle and self._sheets is not None)
        self.open_button.setEnabled(bool(chosen and (chosen.bill or chosen.request)))
        self.save_button.setVisible(billed and self.outcomes[0].key is not None)
        self.save_button.setEnabled(idle)
        self.detail.say(chosen.error if chosen else "")

    def _start(
        self,
        text: str,
        work: Callable[[Job, Workspace], T],
        done: Callable[[T], object],
        refused: Callable[[Refused], object] | None = None,
    ) -> None:
        def on_own_workspace(job: Job) -> T:
            with closing(
                Workspace(self.workspace.home)
            ) as workspace:  # its own connection, as the window goes on using this one
                return work(job, workspace)

        self.progress.start(text, on_own_workspace, done, refused)
        self._enable()

    def _run(self, source: Source, remarks: Callable[[], str] = str) -> None:
        def work(job: Job, workspace: Workspace) -> tuple[list[Outcome], Tally]:
            outcomes, total = source(workspace)
            if total > MOST_ROWS + HEAD_ROWS:
                raise refusal(
                    "file", Msg("The window takes {most} rows. For more, use “gasdesk batch”.", most=MOST_ROWS)
                )
            found, tally = [], Tally()
            for outcome in job.watch(outcomes, total):
                found.append(outcome)
                tally.add(outcome.bill)
            return found, tally

        def done(result: tuple[list[Outcome], Tally]) -> None:
            self.outcomes, self.tally = result
            self.table.show_records(self.outcomes)
            self.totals.show_document(self.document())
            counts = tr("Billed: {billed}. Refused: {refused}.", billed=self.tally.billed, refused=self.tally.refused)
            self.status.say(
                f"{counts} {tr('Gross: {total:zl}.', total=self.tally.gross)} {remarks()} {self.tally.dates_remark}"
            )

        def refused(error: Refused) -> None:
            if error.problems[0].key == "columns":
                self.ask_columns()
            elif self.form.show_problems(error.problems):
                tell(self.shell.window(), error.text)

        self._start(tr("Working out the bills…"), work, done, refused)

    def _run_table(self, opener: Callable[[], Table]) -> None:
        remarks: list[str] = []
        meaning = self.dates_are.value()

        def source(workspace: Workspace) -> tuple[Iterator[Outcome], int]:
            self._table = table = opener()
            table.options.defaults = {"dates_are": meaning} if meaning else {}
            table.check()
            remarks.extend(map(str, table.remarks()))
            return from_table(workspace, table), table.sheet.size()

        self._run(source, lambda: " ".join(remarks))

    def _run_again(self) -> None:
        if (table := self._table) and not self.progress.busy:
            self._run_table(lambda: table)

    def _take(self, sheets: Callable[[], Sequence[Sheet]], path: Path | None) -> None:
        self._sheets, self._input = sheets, path
        self._run_table(lambda: Table(sheets(), BATCH))

    def ask_columns(self) -> None:
        if self._sheets:
            self.shell.ask(errands.ChooseBatchColumns(self._sheets, lambda table: self._run_table(lambda: table)))

    def choose_file(self) -> None:
        if path := files.to_open(self, "table"):
            self.take_file(path)

    def take_file(self, path: Path) -> None:
        self._take(lambda: from_file(path), path)

    def paste(self) -> None:
        text = QApplication.clipboard().text()
        self._take(lambda: from_text(text), None)

    def bill_points(self) -> None:
        try:
            period = validated(Period, self.form.values())
        except Refused as refused:
            self.form.show_problems(refused.problems)
            return
        self.form.show_problems([])
        self._table = None
        self._run(
            lambda workspace: (from_points(workspace, period.start, period.end), Ledger(workspace).points.count())
        )

    def open_row(self) -> None:
        if outcome := self.table.current():
            link = Link(outcome.key, outcome.point) if outcome.key else None
            if request := given(outcome.bill.request) if outcome.bill else outcome.request:
                self.shell.ask(errands.OpenBill(request, link))

    def write(self, **targets: Path | None) -> None:
        (target,) = targets.values()
        if target is None:
            return
        if self._input:
            keep_input(self._input, target)
        outcomes = self.outcomes

        def work(job: Job, workspace: Workspace) -> object:
            return output.write_batch(job.watch(outcomes, len(outcomes)), stored_letterhead(workspace), **targets)

        self._start(tr("Writing…"), work, lambda _: self.shell.saved(target))

    def _confirm_saving(self) -> None:
        text = tr("Each bill will be frozen in its point's account, and added to its balance.")
        tell(self.shell.window(), text, (tr("Save"), self.save_in_accounts))

    def save_in_accounts(self) -> None:
        outcomes = self.outcomes

        def work(job: Job, workspace: Workspace) -> int:
            return save_all(workspace, job.watch(outcomes, len(outcomes)))

        self._start(tr("Storing…"), work, lambda count: self.shell.data_changed(tr("Stored: {count}.", count=count)))

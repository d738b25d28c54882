"""Many bills at once: from a table. Nothing is saved."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QApplication

from gasdesk.base.files import keep_input
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, tr
from gasdesk.readers.tables.cells import HEAD_ROWS, Sheet
from gasdesk.readers.tables.columns import BATCH
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_file, from_text
from gasdesk.report.document import Document
from gasdesk.services.batch import output
from gasdesk.services.batch.outcomes import Outcome, from_table
from gasdesk.services.batch.tally import Tally, tally_document
from gasdesk.services.printing import stored_letterhead
from gasdesk.services.workspace import Workspace
from gasdesk.ui import errands
from gasdesk.ui.background import on_own_workspace
from gasdesk.ui.contract_fields import DatesField
from gasdesk.ui.kit import files
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.jobs import Job, Progress
from gasdesk.ui.kit.layouts import boxed, column, line, tab, tab_widget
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
        self.progress, self.status = Progress(), Label(role="strong")
        self.columns_button = button(tr("Columns…"), self.ask_columns)
        self.dates_are = DatesField(None, "period", "day_ends")
        self.dates_are.changed.connect(self._run_again)
        self._table: Table | None = None
        self.starters = [
            button(tr("Choose a file…"), self.choose_file),
            button(tr("Paste"), self.paste),
        ]
        intro = tr(
            "CSV, XLSX, XLS or ODS. A row gives the seller, two dates, two readings, the yearly use and the factor."
        )
        from_table = column(
            Label(f"{intro} {tr('Nothing is saved: stored customers are billed in the monthly run.')}", "muted"),
            line(self.dates_are),
            line(*self.starters, self.columns_button, None),
            gap=4,
            margin=12,
        )
        headers = [tr("Row"), *output.headers()[:8], tr("Notices")]
        self.table = RecordTable[Outcome](
            tr("Bills"), headers, "rllrrrrrrl", _cells, wrap=True, widest=180, warns=lambda o: bool(o.error or o.doubts)
        )
        self.table.activated.connect(guarded(self, self.open_row))
        self.table.chosen.connect(self._enable)
        self.totals = DocumentView(tr("Batch totals"))
        tabs = tab_widget()
        tabs.addTab(tab(column(self.table)), tr("Bills"))
        tabs.addTab(tab(column(self.totals)), tr("Totals"))
        self.open_button = button(tr("Open as a bill"), self.open_row)
        self.outputs = [
            button(tr("Export…"), lambda: self.write(table=files.to_save(self, "export", tr("bills")))),
            button(tr("One PDF each…"), lambda: self.write(folder=files.to_open(self, "folder"))),
            button(tr("All in one PDF…"), lambda: self.write(pdf=files.to_save(self, "pdf", tr("bills"))), "primary"),
        ]
        self.lay_out(
            tr("Batch billing"),
            [button(tr("The firm…"), lambda: shell.ask(errands.EditFirm()))],
            boxed(from_table, "card"),
            self.progress,
            self.status,
            column(tabs, line(self.open_button, None, *self.outputs)),
        )
        self.progress.ended.connect(self._enable)
        self.status.hide()
        self._enable()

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

    def _start(
        self,
        text: str,
        work: Callable[[Job, Workspace], T],
        done: Callable[[T], object],
        refused: Callable[[Refused], object] | None = None,
    ) -> None:
        self.progress.start(text, on_own_workspace(self.shell, work), done, refused)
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
                tally.add(outcome)
            return found, tally

        def done(result: tuple[list[Outcome], Tally]) -> None:
            self.outcomes, self.tally = result
            self.table.show_records(self.outcomes)
            self.totals.show_document(self.document())
            counts = tr("Billed: {billed}. Refused: {refused}.", billed=self.tally.billed, refused=self.tally.refused)
            gross = tr("Gross: {total:zl}.", total=self.tally.gross)
            self.status.say(Joined(counts, gross, self.tally.doubts_remark, remarks(), self.tally.dates_remark))

        def refused(error: Refused) -> None:
            if error.problems[0].key == "columns":
                self.ask_columns()
            else:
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

    def open_row(self) -> None:
        if outcome := self.table.current():
            self.shell.ask(errands.OpenBill(given(outcome.bill.request) if outcome.bill else outcome.request or {}))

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

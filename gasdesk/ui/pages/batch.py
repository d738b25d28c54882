"""Many bills at once: from a table. Nothing is saved."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QStackedWidget

from gasdesk.base.files import keep_input
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.readers.tables.cells import HEAD_ROWS
from gasdesk.readers.tables.columns import BATCH
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.values import Options
from gasdesk.report.document import Document
from gasdesk.services.batch import output
from gasdesk.services.batch.kept import Kept, KeptBatch
from gasdesk.services.batch.tally import tally_document
from gasdesk.services.firm import firm_for_previews
from gasdesk.services.imports.layouts import table_as_before
from gasdesk.services.printing import stored_letterhead
from gasdesk.services.workspace import Workspace
from gasdesk.ui import errands, imports
from gasdesk.ui.background import on_own_workspace
from gasdesk.ui.contract_fields import DatesField
from gasdesk.ui.kit import files
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.filters import Chips
from gasdesk.ui.kit.jobs import Job, Progress
from gasdesk.ui.kit.layouts import boxed, column, line, tab, tab_widget
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Banner, Label, button, guarded, tell
from gasdesk.ui.page import Page, empty_page
from gasdesk.ui.shell import Shell

MOST_ROWS = 100_000
T = TypeVar("T")
_FILTERS: dict[str, Text] = {
    "": Msg("All"),
    "billed": Msg("With no doubts"),
    "doubtful": Msg("To look at"),
    "refused": Msg("Refused"),
    "passed_over": Msg("Passed over"),
}


def _cells(kept: Kept) -> list[object]:
    return [kept.row, *kept.cells[:8], kept.notes]


class BatchPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.batch: KeptBatch | None = None
        self._input: Path | None = None
        self._last_file: Path | None = None
        self._statuses: set[str] = set()
        self.last = Banner(beside=True)
        self._sheets: errands.Sheets | None = None
        self._table: Table | None = None
        self.progress, self.status, self.remarks = Progress(), Label(role="strong"), Label(role="muted")
        self.dates_are = DatesField(None, "period", "day_ends")
        self.dates_are.setMinimumWidth(330)
        self.dates_are.set_value("day_ends" if firm_for_previews(self.workspace).dates_are == "day_ends" else None)
        self.dates_are.changed.connect(self._run_again)
        self.columns_button = button(tr("Columns…"), self.ask_columns)
        self.starters = [button(tr("Paste"), self.paste), button(tr("Choose a file…"), self.choose_file)]
        self.filter = Chips(_FILTERS, counted=True)
        self.filter.changed.connect(self._list)
        self.table = RecordTable[Kept](
            tr("Bills"),
            [tr("Row"), *output.headers()[:8], tr("Notices")],
            "rllrrrrrrl",
            _cells,
            wrap=True,
            widest=180,
            warns=lambda kept: kept.status in ("doubtful", "refused"),
        )
        self.table.activated.connect(guarded(self, self.open_row))
        self.table.chosen.connect(self._enable)
        self.totals = DocumentView(tr("Batch totals"))
        tabs = tab_widget()
        tabs.addTab(tab(column(line(self.filter, None), self.table)), tr("Bills"))
        tabs.addTab(tab(column(self.totals)), tr("Totals"))
        self.open_button = button(tr("Open as a bill"), self.open_row)
        self.outputs = [
            button(tr("Export…"), self.export),
            button(tr("One PDF each…"), lambda: self.print(folder=files.to_open(self, "folder"))),
            button(tr("All in one PDF…"), lambda: self.print(pdf=files.to_save(self, "pdf", tr("bills"))), "primary"),
        ]
        about = Joined(
            Msg(
                "CSV, XLSX, XLS or ODS. A row gives the seller, two dates, two readings, the yearly use and the factor."
            ),
            Msg("Nothing is saved: stored customers are billed in the monthly run."),
        )
        top = line(column(self.status, self.remarks, None, gap=2), column(self.dates_are, None), gap=16)
        top.setStretch(0, 1)
        results = column(top, tabs, line(self.open_button, None, *self.outputs))
        results.setStretch(1, 1)
        self._views = QStackedWidget()
        self._views.addWidget(
            empty_page(about, (tr("Choose a file…"), self.choose_file), imports.template_step(shell, "batch"))
        )
        self._views.addWidget(boxed(results))
        buttons = [button(tr("The firm…"), lambda: shell.ask(errands.EditFirm())), self.columns_button, *self.starters]
        self.lay_out(tr("Batch billing"), buttons, self.last, self.progress, self._views)
        self.progress.ended.connect(self._enable)
        self._enable()

    def stop(self) -> None:
        self.progress.stop()

    def state(self) -> JsonObject:
        return {"file": str(self._input or self._last_file or "")}

    def restore(self, state: JsonObject) -> None:
        if isinstance(name := state.get("file"), str) and name:
            path = self._last_file = Path(name)
            self.last.say(tr("Last time: {name}.", name=path.name), (tr("Open it again"), lambda: self.take_file(path)))

    def document(self) -> Document | None:
        return tally_document(self.batch.tally) if self.batch else None

    def _enable(self) -> None:
        idle, chosen = not self.progress.busy, self.table.current()
        for starter in (*self.starters, self.dates_are, self._views.widget(0)):
            if starter:
                starter.setEnabled(idle)
        for writer in self.outputs:
            wanted = {"billed", "doubtful", *["refused"] * (writer is self.outputs[0])}
            writer.setEnabled(idle and bool(wanted & self._statuses))
        self.columns_button.setEnabled(idle and self._sheets is not None)
        self.open_button.setEnabled(bool(chosen and chosen.request))

    def _start(
        self,
        text: str,
        work: Callable[[Job, Workspace], T],
        done: Callable[[T], object],
        refused: Callable[[Refused], object] | None = None,
    ) -> None:
        self.progress.start(text, on_own_workspace(self.shell, work), done, refused)
        self._enable()

    def _list(self) -> None:
        rows = [*self.batch.rows, *self.batch.passed] if self.batch else []
        wanted = [kept for kept in rows if self.filter.chosen in ("", kept.status)]
        self._statuses = {kept.status for kept in wanted}
        self.table.show_records(sorted(wanted, key=lambda kept: kept.row))

    def _show(self, batch: KeptBatch | None) -> None:
        self.batch = batch
        self._list()
        self._views.setCurrentIndex(batch is not None)
        if batch:
            tally, counts = batch.tally, Counter(kept.status for kept in batch.rows)
            counts["passed_over"] = batch.passed_count
            self.filter.count({key: counts[key] if key else counts.total() for key in _FILTERS})
            self.totals.show_document(self.document())
            billed = Msg("Billed: {billed}. Refused: {refused}.", billed=tally.billed, refused=tally.refused)
            self.status.say(Joined(billed, Msg("Gross: {total:zl}.", total=tally.gross), tally.doubts_remark))
            self.remarks.say(Joined(*batch.remarks, tally.dates_remark))

    def _run(self, opener: Callable[[], Table]) -> None:
        meaning = self.dates_are.value()

        def work(job: Job, workspace: Workspace) -> KeptBatch:
            self._table = table = opener()
            table.options.defaults = {"dates_are": meaning} if meaning else {}
            table.check()
            if table.sheet.size() > MOST_ROWS + HEAD_ROWS:
                text = Msg("The window takes {most} rows. For more, use “gasdesk batch”.", most=MOST_ROWS)
                raise refusal("file", text)
            return KeptBatch(workspace, table, job.watch)

        def refused(error: Refused) -> None:
            if error.problems[0].key == "columns":
                self.ask_columns()
            else:
                tell(self.shell.window(), error.text)

        self.last.hide()
        self._show(None)  # or two batches would be in memory at once
        self._start(tr("Working out the bills…"), work, self._show, refused)

    def _run_again(self) -> None:
        if (table := self._table) and not self.progress.busy:
            self._run(lambda: table)

    def _take(self, sheets: errands.Sheets, path: Path | None) -> None:
        self._sheets, self._input, self._table, settings = sheets, path, None, self.workspace.settings
        self._run(lambda: table_as_before(settings, sheets(), BATCH, Options()))

    def ask_columns(self) -> None:
        if self._sheets:
            self.shell.ask(errands.ChooseBatchColumns(self._sheets, lambda table: self._run(lambda: table)))

    def choose_file(self) -> None:
        if path := files.to_open(self, "table"):
            self.take_file(path)

    def take_file(self, path: Path) -> None:
        self._take(imports.file_sheets(path), path)

    def paste(self) -> None:
        self._take(imports.clipboard_sheets(), None)

    def open_row(self) -> None:
        if (kept := self.table.current()) and kept.request:
            self.shell.ask(errands.OpenBill(kept.request))

    def _listed(self) -> list[Kept]:
        """What the filter leaves, in the file's order."""
        return sorted((kept for kept in self.table.records if kept.status != "passed_over"), key=lambda kept: kept.row)

    def _write(self, target: Path, work: Callable[[Job, Workspace], object]) -> None:
        if self._input:
            keep_input(self._input, target)
        self._start(tr("Writing…"), work, lambda _: self.shell.saved(target))

    def export(self) -> None:
        if self.batch and (path := files.to_save(self, "export", tr("bills"))):
            rows = self._listed()
            self._write(path, lambda job, _: output.write_cells(path, (k.cells for k in job.watch(rows, len(rows)))))

    def print(self, **targets: Path | None) -> None:
        (target,), rows = targets.values(), self._listed()
        if (batch := self.batch) and target:

            def work(job: Job, workspace: Workspace) -> object:
                outcomes = batch.outcomes(job.watch(rows, len(rows)))
                return output.write_batch(outcomes, stored_letterhead(workspace), **targets)

            self._write(target, work)

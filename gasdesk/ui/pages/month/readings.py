"""The first step: the readings of the points that are due."""

from collections.abc import Callable, Sequence
from functools import partial

from gasdesk.accounts.month_rows import RunRow
from gasdesk.base.words import Joined, Msg, Text, number, tr
from gasdesk.points.rounds import Stop
from gasdesk.report.reading_sheet import reading_sheet_document, title
from gasdesk.services.accounts.monthly_run import Estimate
from gasdesk.services.exports import export_reading_sheet
from gasdesk.services.points.cycles import reading_sheet
from gasdesk.ui import errands, imports
from gasdesk.ui.background import Waiting
from gasdesk.ui.kit import files
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Action, Label, button, guarded, menu_button, tell
from gasdesk.ui.pages.month.step import Left, Step
from gasdesk.ui.pages.month.worked_month import WorkedMonth
from gasdesk.ui.printing_many import print_many
from gasdesk.ui.shell import Shell


def _cells(row: RunRow) -> list[object]:
    return [row.point, row.customer, row.start, row.text]


class ReadingsStep(Step):
    """It lists only the rows that lack a reading."""

    def __init__(self, shell: Shell, month: WorkedMonth) -> None:
        super().__init__(shell, month, tr("Readings"))
        headers = [tr("Point"), tr("Customer"), tr("Unbilled since"), tr("Notices")]
        self.table = RecordTable[RunRow](self.title, headers, "llll", _cells, many=True, wrap=True, widest=240)
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self.type_reading))
        self.summary = Label(role="strong")
        self._type = button(tr("Type a reading…"), self.type_reading)
        self._estimate = button(tr("Estimate…"), self.estimate)
        buttons = line(
            self._type,
            self._estimate,
            None,
            button(tr("Billing cycles…"), lambda: shell.ask(errands.SetCycles())),
            menu_button(tr("Reading sheet…"), self._sheets),
            button(tr("Import the readings…"), lambda: imports.choose_file(shell, "readings"), "primary"),
            gap=6,
        )
        self.lay_out(self.summary, self.table, buttons)

    def left(self) -> Left:
        """How many rows lack one."""
        if not self.month.is_known:
            return Left("…")
        unread = len(self.month.with_status("no_reading"))
        return Left(Msg("missing: {count}", count=unread), is_work=True) if unread else Left(Msg("all are in"))

    def list_again(self) -> None:
        """Show the rows that lack a reading."""
        unread = self.month.with_status("no_reading")
        self.table.show_records([row for row in unread if self.is_found(row.point, row.customer)], in_place=True)
        self.summary.setText(str(self._counts(len(unread))) if self.month.is_known else "")

    def _counts(self, unread: int) -> Text:
        due = {row.key for row in self.month.rows if row.status not in ("not_due", "ended")}
        text = Msg("Points due for {month}: {due}. Without a reading: {unread}.")
        not_due = len(self.month.with_status("not_due"))
        others = Msg("Not due: {count}.", count=not_due) if not_due else ""
        return Joined(text(month=self.month.month, due=len(due), unread=unread), others)

    def _enable(self) -> None:
        self._type.setEnabled(len(self.table.selected()) == 1)
        self._estimate.setEnabled(bool(self.table.records))

    def type_reading(self) -> None:
        """Ask for the chosen row's reading, and then go on to the next row."""
        row, place = self.table.current(), self.table.currentIndex().row()

        def choose_next() -> None:
            self.table.selectRow(min(place, len(self.table.records) - 1))
            self.table.setFocus()

        if row:
            self.month.edit_reading(row, choose_next)

    def estimate(self) -> None:
        """Show the estimates of all the listed rows. Those that are chosen here stay chosen there."""
        rows, make = list(self.table.records), self.month.maker
        chosen = {row.key for row in self.table.selected()}

        def show(estimates: list[Estimate]) -> None:
            EstimatesDialog(self.shell, self.month, estimates, chosen).open()

        Waiting(self.shell, tr("Estimating…"), lambda job, own: make(own).estimates(rows, job.watch), show)

    # The sheet

    def _sheets(self) -> list[Action]:
        return [
            (tr("To print, and fill in by hand…"), partial(self._with_stops, self._print_sheet)),
            (tr("For Excel, to import back…"), partial(self._with_stops, self._export_sheet)),
        ]

    def _with_stops(self, use: Callable[[list[Stop]], None]) -> None:
        """A second round needs only the meters that the first has missed."""
        month, unread = self.month.month, {row.point for row in self.month.with_status("no_reading")}

        def ask(stops: list[Stop]) -> None:
            missed = [stop for stop in stops if stop.point in unread]
            if not stops:
                tell(self, tr("No point is due in this month."))
            elif 0 < len(missed) < len(stops):
                only_missed = tr("Without a reading ({count})", count=len(missed)), partial(use, missed)
                tell(
                    self, tr("Which meters?"), only_missed, (tr("All ({count})", count=len(stops)), partial(use, stops))
                )
            else:
                use(stops)

        Waiting(self.shell, tr("Reading…"), lambda job, own: reading_sheet(own, month, job.watch), ask)

    def _print_sheet(self, stops: list[Stop]) -> None:
        month = self.month.month
        print_many(self.shell, title(month), lambda _own, _watch: [reading_sheet_document(month, stops)])

    def _export_sheet(self, stops: list[Stop]) -> None:
        if path := files.to_save(self, "export", f"{tr('readings')}-{self.month.month.iso()}"):
            export_reading_sheet(self.month.month, stops, path)
            self.shell.saved(path)


def _estimate_cells(estimate: Estimate) -> list[object]:
    before = (Msg("{m3} on {day}", m3=reading.m3, day=reading.date) for reading in estimate.before)
    after = (Msg("{m3} on {day}", m3=reading.m3, day=reading.date) for reading in estimate.readings)
    row = estimate.row
    return [row.point, row.customer, Joined(*before, by="\n"), Joined(*after, by="\n"), estimate.m3, estimate.obstacle]


class EstimatesDialog(Dialog):
    """The figures of the estimates, before any is stored."""

    def __init__(self, shell: Shell, month: WorkedMonth, estimates: Sequence[Estimate], chosen: set[int]) -> None:
        super().__init__(shell.window(), tr("Estimated readings"))
        self._shell, self._make = shell, month.maker
        headers = [tr("Point"), tr("Customer"), tr("Previous reading"), tr("Estimate"), tr("Use, m³"), tr("Notices")]
        self.table = RecordTable[Estimate](
            self.windowTitle(), headers, "llrrrl", _estimate_cells, many=True, wrap=True, widest=200
        )
        about = tr("An estimate is stored as a reading, and marked on the bill. The next real reading evens it out.")
        self.lay_out(Label(about, "muted"), self.table, action=tr("Save"))
        self.table.chosen.connect(self._count)
        self.resize(940, 460)
        self.table.show_records(estimates)
        self.table.select_all(lambda estimate: estimate.row.key in chosen or not chosen)

    def _to_store(self) -> list[Estimate]:
        return [estimate for estimate in self.table.selected() if estimate.readings]

    def _count(self) -> None:
        self.ok.setText(tr("Save the chosen ({count})", count=number(len(self._to_store()))))
        self.ok.setEnabled(bool(self._to_store()))

    def submit(self) -> None:
        """Store the chosen ones."""
        shell, make, estimates = self._shell, self._make, self._to_store()
        self.accept()

        def done(count: int) -> None:
            shell.data_changed(tr("Readings estimated: {count}.", count=count))

        Waiting(shell, tr("Storing…"), lambda job, own: make(own).store_estimates(estimates, job.watch), done)

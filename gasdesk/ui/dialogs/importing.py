"""A table before it is used: which column is which, and for an import what each row would do."""

from collections.abc import Callable, Sequence
from functools import cache

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem, QWidget

from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Text, show, tr
from gasdesk.readers.tables.columns import BATCH, Kind
from gasdesk.readers.tables.headers import cell_text
from gasdesk.readers.tables.reader import Options, Table
from gasdesk.services.imports.kinds import PLANS, AnyPlan
from gasdesk.services.imports.plan import STATUS_NAMES, Step
from gasdesk.ui.errands import Sheets
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.fields import ChoiceField, Combo, FlagField, TextField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.jobs import Job, Progress
from gasdesk.ui.kit.layouts import line, side_by_side
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label
from gasdesk.ui.shell import Shell

MOST_SHOWN_COLUMNS = 60
SAMPLE_ROWS = 3


class TableDialog(Dialog):
    """Reads the table again, off the window's thread, whenever the user says something about it."""

    def __init__(self, parent: QWidget, title: str, kind: Kind, sheets: Sheets) -> None:
        super().__init__(parent, title)
        self.kind, self._sheets = kind, cache(sheets)
        self.table: Table | None = None
        self._columns: dict[int, str | None] = {}
        self.combos: list[Combo] = []
        self.sheet = ChoiceField("sheet", tr("Sheet"))
        from_table = None, tr("as the table shows")
        self.form = Form(
            self.sheet,
            ChoiceField("decimal", tr("Decimal mark"), [from_table, (",", tr("comma")), (".", tr("point"))]),
            ChoiceField(
                "dates", tr("Dates like 01/02/2026"), [from_table, ("dmy", tr("day first")), ("mdy", tr("month first"))]
            ),
        )
        self.grid = QTableWidget()
        self.grid.setAccessibleName(tr("Columns"))
        self.grid.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.grid.setTabKeyNavigation(False)
        self.grid.verticalHeader().hide()
        self.grid.horizontalHeader().setDefaultSectionSize(222)
        self.grid.setFixedHeight(176)
        self.progress, self.remarks = Progress(cancellable=False), Label(role="muted")
        self._later = QTimer(self, singleShot=True, interval=250)
        self._later.timeout.connect(self.read)
        self.form.changed.connect(self._said)
        self.sheet.changed.connect(self._columns.clear)
        self.finished.connect(self.progress.stop)
        self.finished.connect(self._later.stop)

    @property
    def busy(self) -> bool:
        return self.progress.busy or self._later.isActive()

    def _said(self) -> None:
        self.ok.setEnabled(False)
        self._later.start()

    def _examine(self, table: Table, said: dict[str, str]) -> object:
        """On the job's thread."""
        table.check()
        return None

    def _show(self, found: object) -> None:
        self.ok.setEnabled(not isinstance(found, Refused))

    def read(self) -> None:
        said = self.form.values()
        options = Options(said.get("sheet"), dict(self._columns), said.get("decimal"), said.get("dates"))

        def work(_job: Job) -> tuple[Table, object]:
            table = Table(self._sheets(), self.kind, options)
            try:
                return table, self._examine(table, said)
            except Refused as refused:
                return table, refused

        self.ok.setEnabled(False)
        self.progress.start(tr("Reading…"), work, self._have_read, lambda refused: self.error.say(refused.text))

    def _have_read(self, result: tuple[Table, object]) -> None:
        table, found = result
        if self.table is None or self.table.sheet.name != table.sheet.name:
            self._fill_grid(table)
        self.table = table
        self.sheet.set_options((sheet.name, sheet.name) for sheet in table.sheets if len(table.sheets) > 1)
        self.sheet.set_value(table.sheet.name if len(table.sheets) > 1 else None)
        self.sheet.setVisible(len(table.sheets) > 1)
        self.remarks.say(Joined(*table.remarks()))
        self.error.say(found.text if isinstance(found, Refused) else "")
        self._show(found)

    def _fill_grid(self, table: Table) -> None:
        layout, sample = table.layout, table.layout.sample[:SAMPLE_ROWS]
        count = min(len(layout.keys), MOST_SHOWN_COLUMNS)
        self.grid.clear()
        self.grid.setColumnCount(count)
        self.grid.setRowCount(1 + len(sample))
        self.grid.setHorizontalHeaderLabels(
            [header[:40] or str(at + 1) for at, header in enumerate(layout.headers[:count])]
        )
        self.grid.setRowHeight(0, 34)
        keys = [None, *(column.key for column in self.kind.columns)]
        self.combos = []
        for at in range(count):
            combo = Combo()
            combo.setAccessibleName(tr("Column {number}", number=at + 1))
            if at in layout.months:
                combo.addItem(show(layout.months[at]))
            else:
                combo.addItems([tr("not used"), *(str(column.label) for column in self.kind.columns)])
                combo.setCurrentIndex(keys.index(layout.keys[at]))
                combo.currentIndexChanged.connect(lambda index, at=at: self._assign(at, keys[index]))
            self.combos.append(combo)
            self.grid.setCellWidget(0, at, combo)
            for row, cells in enumerate(sample, 1):
                self.grid.setItem(row, at, QTableWidgetItem(cell_text(cells[at])[:60] if at < len(cells) else ""))

    def _assign(self, at: int, key: str | None) -> None:
        self._columns[at] = key
        self._said()


class ColumnsDialog(TableDialog):
    """For a batch, which stores nothing."""

    def __init__(self, parent: QWidget, sheets: Sheets, take: Callable[[Table], object]) -> None:
        super().__init__(parent, tr("Columns"), BATCH, sheets)
        self._take = take
        intro = Label(tr("Say which column is which, where the headers do not."), "muted")
        self.lay_out(
            intro,
            side_by_side(*self.form.fields.values()),
            self.grid,
            self.remarks,
            self.progress,
            None,
            action=tr("Work out the bills"),
        )
        self.resize(980, 420)
        self.read()

    def submit(self) -> None:
        if self.table:
            self._take(self.table)
            self.accept()


class ImportDialog(TableDialog):
    def __init__(self, shell: Shell, kind: str, sheets: Sheets, target: str = "") -> None:
        super().__init__(shell.window(), tr("Import"), PLANS[kind].kind, sheets)
        self._shell, self._planner = shell, PLANS[kind]
        self.plan: AnyPlan | None = None
        self._storing = False
        names = {"calorific": tr("Billing area (ORCS)"), "readings": tr("Delivery point")}
        self.target = self.form.add(TextField("target", names.get(kind, "")))
        self.target.set_value(target)
        self.sensor = self.form.add(ChoiceField("sensor", tr("Sensor")))
        self.summary = Label(role="strong")
        headers = [tr("Row"), tr("Status"), tr("Understood as")]
        self.steps = RecordTable[Step[object]](
            tr("Import"), headers, "rll", lambda s: (s.row, STATUS_NAMES[s.status], Joined(s.what, s.remark)), wrap=True
        )
        self.replace = FlagField("replace", tr("Replace the stored values that differ"))
        self.skip = FlagField("skip", tr("Skip the refused rows"))
        for flag in (self.replace, self.skip):
            flag.changed.connect(self._enable)
        self.lay_out(
            side_by_side(*self.form.fields.values()),
            self.grid,
            line(self.summary),
            self.steps,
            self.remarks,
            self.progress,
            action=tr("Import"),
            extra=[self.replace, self.skip],
        )
        for widget in (self.sensor, self.target, self.replace, self.skip):
            widget.hide()
        self.resize(980, 640)
        self.read()

    def _examine(self, table: Table, said: dict[str, str]) -> object:
        return self._planner(self._shell.workspace, table, said.get("target", ""), said.get("sensor", ""))

    def _show(self, found: object) -> None:
        self.plan = plan = found if isinstance(found, AnyPlan) else None
        keys = self.table.layout.keys if self.table else []
        self.target.setVisible(bool(self.target.name) and not {"area", "point"} & set(keys))
        sensors = found.problems[0].detail if isinstance(found, Refused) else getattr(found, "sensors", None)
        if isinstance(sensors, list) and len(sensors) > 1:
            options: list[tuple[str | None, Text]] = [(None, tr("as the table shows")), *((s, s) for s in sensors)]
            self.sensor.set_options(options)
            self.sensor.show()
        order, unsure = {"refused": 0, "conflict": 1}, plan.unsure if plan else ()
        steps: Sequence[Step[object]] = plan.steps if plan else []
        self.steps.show_records(sorted(steps, key=lambda step: order.get(step.status, 3 - (step.row in unsure))))
        self.summary.say(plan.summary if plan else "")
        if plan:
            self.remarks.say(Joined(*plan.remarks))
        self.replace.setVisible(bool(plan and plan.counts["conflict"]))
        self.skip.setVisible(bool(plan and plan.counts["refused"]))
        self._enable()

    def _enable(self) -> None:
        counts = self.plan.counts if self.plan and not self.busy else {}
        something = counts.get("new") or (counts.get("conflict") and self.replace.value())
        self.ok.setEnabled(bool(something and (self.skip.value() or not counts["refused"])))

    def submit(self) -> None:
        if (plan := self.plan) is None:
            return
        conflicts, skip = "replace" if self.replace.value() else "keep", bool(self.skip.value())

        def stored(count: int) -> None:
            self._storing = False
            self.accept()
            self._shell.data_changed(str(plan.stored_text(count=count)))

        def failed(refused: Refused) -> None:
            self.error.say(refused.problems[-1].text)

        self._storing = True
        self.setEnabled(False)
        self.progress.ended.connect(self._stored)
        self.progress.start(tr("Storing…"), lambda _job: plan.commit(conflicts, skip_refused=skip), stored, failed)

    def _stored(self) -> None:
        self._storing = False
        self.setEnabled(True)

    def reject(self) -> None:
        if not self._storing:
            super().reject()

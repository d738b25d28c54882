"""Which column of a table is which."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import cache

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, show, tr
from gasdesk.readers.tables.cells import cell_text, letters
from gasdesk.readers.tables.columns import BATCH, Kind
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.values import Options
from gasdesk.services.imports.layouts import remember, table_as_before
from gasdesk.ui.errands import Sheets
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.fields import ChoiceField, Combo
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.jobs import Job, Progress
from gasdesk.ui.kit.layouts import chain_tabs, side_by_side
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.shell import Shell

MOST_UNUSED_SHOWN = 60
SAMPLE_ROWS, SIZE = 2, (1180, 670)


def _as_shown(cell: object) -> str:
    if isinstance(cell, float) and not cell.is_integer():
        return show(Decimal(repr(cell)))
    return show(cell) if type(cell) is date else cell_text(cell)[:60]


class TableDialog(Dialog):
    """Reads the table again, off the window's thread, whenever the user says something about it."""

    def __init__(self, shell: Shell, title: str, kind: Kind, sheets: Sheets) -> None:
        super().__init__(shell.window(), title)
        self.shell, self.kind, self._sheets = shell, kind, cache(sheets)
        self.table: Table | None = None
        self._columns: dict[int, str | None] = {}
        self.combos: list[Combo] = []
        self.sheet = ChoiceField("sheet", tr("Sheet"))
        from_table = None, tr("as the table shows")
        self.form = Form(
            self.sheet,
            ChoiceField(
                "decimal",
                tr("Decimal mark"),
                [from_table, (",", tr("comma: 10.245 is 10 245")), (".", tr("point: 10,245 is 10 245"))],
            ),
            ChoiceField(
                "dates", tr("Dates like 01/02/2026"), [from_table, ("dmy", tr("day first")), ("mdy", tr("month first"))]
            ),
        )
        self.grid = QTableWidget()
        self.grid.setAccessibleName(tr("Columns"))
        self.grid.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.grid.setTabKeyNavigation(False)
        self.grid.verticalHeader().hide()
        self.grid.verticalHeader().setDefaultSectionSize(26)
        self.grid.setWordWrap(False)
        self.grid.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.grid.horizontalHeader().setDefaultSectionSize(190)
        self.grid.setFixedHeight(134)
        self.progress, self.remarks = Progress(cancellable=False), Label(role="muted")
        self._later = QTimer(self, singleShot=True, interval=250)
        self._later.timeout.connect(self.read)
        self.form.changed.connect(self._said)
        self.sheet.changed.connect(self._columns.clear)
        self.finished.connect(self.progress.stop)
        self.finished.connect(self._later.stop)
        self.again = button(tr("Read the file again"), self._read_anew)

    @property
    def busy(self) -> bool:
        return self.progress.busy or self._later.isActive()

    def _said(self) -> None:
        self.ok.setEnabled(False)
        self._later.start()

    def _read_anew(self) -> None:
        """The file may have been mended since, and its columns moved."""
        self.progress.stop()
        self._sheets.cache_clear()
        self._columns.clear()
        self.table = None
        self.read()

    def _examine(self, table: Table, said: dict[str, str]) -> object:
        """On the job's thread."""
        table.check()
        return None

    def _show(self, found: object) -> None:
        self.ok.setEnabled(not isinstance(found, Refused))

    def read(self) -> None:
        said = self.form.values()
        options = Options(said.get("sheet"), dict(self._columns), said.get("decimal"), said.get("dates"))

        settings = self.shell.workspace.settings

        def work(_job: Job) -> tuple[Table, object]:
            table = table_as_before(settings, self._sheets(), self.kind, options)
            try:
                return table, self._examine(table, said)
            except Refused as refused:
                return table, refused

        self.ok.setEnabled(False)
        self.sheet.setVisible(bool(self.table and len(self.table.sheets) > 1))
        self.progress.start(tr("Reading…"), work, self._have_read, lambda refused: self.error.say(refused.text))

    def _have_read(self, result: tuple[Table, object]) -> None:
        table, found = result
        if self.table is None or self.table.sheet.name != table.sheet.name:
            self._columns.update(table.options.columns)
            self._fill_grid(table)
        self.table = table
        if not table.layout.lacking(self.kind):
            remember(self.shell.workspace.settings, table)
        self.sheet.set_options((sheet.name, sheet.name) for sheet in table.sheets if len(table.sheets) > 1)
        self.sheet.set_value(table.sheet.name if len(table.sheets) > 1 else None)
        self.sheet.setVisible(len(table.sheets) > 1)
        self.remarks.say(Joined(*table.remarks()))
        self.error.say(found.text if isinstance(found, Refused) else "")
        self._show(found)

    def _fill_grid(self, table: Table) -> None:
        layout, sample = table.layout, table.layout.sample[:SAMPLE_ROWS]
        filled = [at for at, header in enumerate(layout.headers) if header or layout.texts(at)]
        places = [at for count, at in enumerate(filled) if layout.keys[at] or count < MOST_UNUSED_SHOWN]
        self.grid.clear()
        self.grid.setColumnCount(len(places))
        self.grid.setRowCount(1 + len(sample))
        self.grid.setHorizontalHeaderLabels([f"{letters(at)}  {layout.headers[at][:40]}" for at in places])
        self.grid.setRowHeight(0, 34)
        keys = [None, *(column.key for column in self.kind.columns)]
        self.combos = []
        for shown, at in enumerate(places):
            combo = Combo()
            combo.setAccessibleName(tr("Column {number}", number=letters(at)))
            if at in layout.months:
                combo.addItem(show(layout.months[at]))
            else:
                combo.addItem(tr("not used"))
                for column in self.kind.columns:
                    combo.addItem(str(column.label), column.key)
                combo.setProperty("place", at)
                combo.setCurrentIndex(keys.index(layout.keys[at]))
                combo.currentIndexChanged.connect(lambda index, at=at: self._assign(at, keys[index]))
            self.combos.append(combo)
            self.grid.setCellWidget(0, shown, combo)
            for row, cells in enumerate(sample, 1):
                self.grid.setItem(row, shown, QTableWidgetItem(_as_shown(cells[at]) if at < len(cells) else ""))
        chain_tabs(self)

    def _assign(self, at: int, key: str | None) -> None:
        """A column that gave the same gives way."""
        self._columns[at] = key
        for combo in self.combos if key not in (None, "unit") else ():
            if combo.property("place") != at and combo.currentData() == key:
                combo.setCurrentIndex(0)
        self._said()


class ColumnsDialog(TableDialog):
    """For a batch, which stores nothing."""

    def __init__(self, shell: Shell, sheets: Sheets, take: Callable[[Table], object]) -> None:
        super().__init__(shell, tr("Columns"), BATCH, sheets)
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
            extra=[self.again],
        )
        self.resize(min(SIZE[0], shell.window().width()), 380)
        self.read()

    def submit(self) -> None:
        if self.table:
            self._take(self.table)
            self.accept()

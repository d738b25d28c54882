"""Records typed into a table, for where a row of fields each would be too wide."""

import re
from collections.abc import Callable, Mapping, Sequence
from html import escape
from typing import NamedTuple

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QFocusEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Problem
from gasdesk.base.words import Joined, Text, tr
from gasdesk.ui.kit.fields import Field, number_as_typed
from gasdesk.ui.kit.layouts import boxed, column, line
from gasdesk.ui.kit.table import Index
from gasdesk.ui.kit.theme import colour
from gasdesk.ui.kit.widgets import button

ROW_HEIGHT = 26
MOST_PROBLEMS = 3
USUAL_WIDTH = 620
"""The columns' widths are for a table this wide, and grow with a wider one."""
_CHOICE = Qt.ItemDataRole.UserRole + 1
_LOADED_AS = Qt.ItemDataRole.UserRole + 2


class GridColumn(NamedTuple):
    key: str
    label: str
    width: int = 0
    """Without one, it takes the spare room."""
    shown: Callable[[object], str] = number_as_typed
    choices: Mapping[str, Text] | None = None
    optional: bool = False
    """It shows only where some record has it."""
    note: Callable[[JsonObject], str] | None = None
    """The column is not typed in, and shows this of each record as it now stands."""


class _Choices(QStyledItemDelegate):
    def __init__(self, parent: QWidget, choices: Mapping[str, Text]) -> None:
        super().__init__(parent)
        self._choices = choices

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        combo = QComboBox(parent)
        for key, text in self._choices.items():
            combo.addItem(str(text), key)
        combo.view().setMinimumWidth(260)
        combo.activated.connect(lambda: self.commitData.emit(combo))
        return combo

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QComboBox)
        editor.setCurrentIndex(max(editor.findData(index.data(_CHOICE)), 0))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QComboBox)
        if editor.currentData() != index.data(_CHOICE):
            text, key = editor.currentText(), editor.currentData()
            model.setData(index, key, _CHOICE)
            model.setData(index, text)


class _Table(QTableWidget):
    """Tab goes from cell to cell and, where Qt's would wrap round, on to the next field."""

    def moveCursor(self, action: QAbstractItemView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        old, new = self.currentIndex(), super().moveCursor(action, modifiers)
        step = {action.MoveNext: 1, action.MovePrevious: -1}.get(action, 0)
        moved = (new.row() - old.row()) or (new.column() - old.column())
        return QModelIndex() if step and old.isValid() and moved * step <= 0 else new

    def closeEditor(self, editor: QWidget, hint: QStyledItemDelegate.EndEditHint) -> None:
        before = self.currentIndex()
        super().closeEditor(editor, hint)
        if hint in (hint.EditNextItem, hint.EditPreviousItem) and self.currentIndex() == before:
            self.focusNextPrevChild(hint == hint.EditNextItem)

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() == Qt.FocusReason.TabFocusReason:
            self.setCurrentCell(0, 0)
        super().focusInEvent(event)


class GridField(Field):
    """A row with nothing but a choice is passed over. A record's `name` stands in for its choice's text."""

    entered = Signal(str)
    """The cell now current, as `lines[2].net`, counting the records as they were loaded."""

    def __init__(
        self,
        key: str,
        label: Text,
        add: str,
        columns: Sequence[GridColumn],
        hint: Text = "",
        *,
        needed: str = "",
        scrolls: bool = False,
    ) -> None:
        """A record without its `needed` key is passed over. One that `scrolls` fills its room, and does not grow."""
        self.table, self._columns = _Table(0, len(columns)), columns
        self._needed, self._scrolls = needed, scrolls
        self._kept: list[JsonObject] = []
        """The records as they were loaded, for their keys that have no column."""
        self.remover = button(tr("Remove the row"), self._remove, "link")
        buttons = line(button(add, self._add_and_edit, "link"), self.remover, None)
        super().__init__(key, label, hint, boxed(column(self.table, buttons, gap=0)))
        table, header = self.table, self.table.horizontalHeader()
        table.setAccessibleName(self.name)
        table.setProperty("role", "grid")
        table.setHorizontalHeaderLabels([each.label for each in columns])
        table.setWordWrap(False)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.setEditTriggers(table.editTriggers() | QAbstractItemView.EditTrigger.SelectedClicked)
        if not scrolls:
            table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        elif layout := self.layout():
            layout.setAlignment(Qt.AlignmentFlag(0))
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        header.setMinimumSectionSize(30)
        header.setHighlightSections(False)
        header.setFixedHeight(ROW_HEIGHT)
        for at, each in enumerate(columns):
            header.resizeSection(at, each.width)
            if not each.width:
                header.setSectionResizeMode(at, QHeaderView.ResizeMode.Stretch)
            if each.choices:
                table.setItemDelegateForColumn(at, _Choices(table, each.choices))
        table.itemChanged.connect(lambda cell: self._show_notes(cell.row()))
        table.itemChanged.connect(self.changed)
        table.currentCellChanged.connect(self._entered)
        self.set_value(None)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for at, each in enumerate(self._columns):
            if each.width and not self.table.isColumnHidden(at):
                self.table.setColumnWidth(at, int(each.width * max(self.width() / USUAL_WIDTH, 1)))

    def _cell(self, row: int, at: int) -> QTableWidgetItem:
        cell = self.table.item(row, at)
        assert cell is not None
        return cell

    def _entered(self, row: int, at: int) -> None:
        self.remover.setEnabled(row >= 0)
        if row >= 0 and at >= 0 and (cell := self.table.item(row, 0)):
            self.entered.emit(f"{self.key}[{cell.data(_LOADED_AS)}].{self._columns[at].key}")

    def _append(self, record: JsonObject) -> None:
        row = self.table.rowCount()
        with QSignalBlocker(self.table):
            self.table.insertRow(row)
            for at, each in enumerate(self._columns):
                value = record.get(each.key)
                cell = QTableWidgetItem("" if value is None else each.shown(value))
                if each.choices:
                    value = value if isinstance(value, str) and value in each.choices else [*each.choices][-1]
                    cell.setData(_CHOICE, value)
                    cell.setText(str(record.get("name") or each.choices[value]))
                elif each.width:
                    cell.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                if each.note:
                    cell.setFlags(cell.flags() & ~Qt.ItemFlag.ItemIsEditable)
                self.table.setItem(row, at, cell)
            self._cell(row, 0).setData(_LOADED_AS, len(self._kept))
        self._kept.append(record)
        self._show_notes(row)
        self._fit()

    def _show_notes(self, row: int) -> None:
        if notes := [(at, each.note) for at, each in enumerate(self._columns) if each.note]:
            record = self._record(row)
            with QSignalBlocker(self.table):
                for at, note in notes:
                    self._cell(row, at).setText(text := note(record))
                    self._cell(row, at).setToolTip(text and f"<p>{escape(text)}</p>")

    def renew_notes(self) -> None:
        for row in range(self.table.rowCount()):
            self._show_notes(row)

    def _fit(self) -> None:
        if not self._scrolls:
            self.table.setFixedHeight((self.table.rowCount() + 1) * ROW_HEIGHT + 4)

    def _add_and_edit(self) -> None:
        self._append({})
        self.table.setFocus()
        self.table.setCurrentCell(self.table.rowCount() - 1, 0)
        self.table.edit(self.table.currentIndex())

    def _remove(self) -> None:
        self.table.removeRow(self.table.currentRow())
        self._fit()
        self.changed.emit()

    def _typed(self, row: int) -> JsonObject:
        cells = ((each, self._cell(row, at).text().strip()) for at, each in enumerate(self._columns))
        return {each.key: text for each, text in cells if text and not each.choices and not each.note}

    def _record(self, row: int) -> JsonObject:
        chosen = {each.key: self._cell(row, at).data(_CHOICE) for at, each in enumerate(self._columns) if each.choices}
        kept = dict(self._kept[self._cell(row, 0).data(_LOADED_AS)])
        if any(kept.get(key) != value for key, value in chosen.items()):
            kept.pop("name", None)
        for each in self._columns:
            if not each.note:
                kept.pop(each.key, None)
        return kept | chosen | self._typed(row)

    def _given(self) -> list[tuple[int, JsonObject]]:
        rows = ((row, self._typed(row)) for row in range(self.table.rowCount()))
        return [(row, self._record(row)) for row, typed in rows if (self._needed in typed if self._needed else typed)]

    def value(self) -> list[JsonObject] | None:
        return [record for _, record in self._given()] or None

    def set_value(self, value: object) -> None:
        records = [record for record in value if isinstance(record, dict)] if isinstance(value, list | tuple) else []
        with QSignalBlocker(self.table):
            self.table.setRowCount(0)
        self._kept = []
        for record in records or [{}]:
            self._append(record)
        for at, each in enumerate(self._columns):
            self.table.setColumnHidden(at, each.optional and not any(each.key in record for record in records))
        self.remover.setEnabled(False)

    def show_figures(self, records: Sequence[JsonObject]) -> None:
        """Put other figures into the rows of the present value, leaving the cursor where it is."""
        with QSignalBlocker(self.table):
            for (row, _), record in zip(self._given(), records, strict=True):
                for at, each in enumerate(self._columns):
                    if each.key in record and not each.choices:
                        self._cell(row, at).setText(each.shown(record[each.key]))
        self.table.viewport().update()

    def as_loaded(self, field: str) -> str:
        """A field of the present value, under the name that it had when it was loaded."""
        rows = [self._cell(row, 0).data(_LOADED_AS) for row, _ in self._given()]
        return re.sub(r"\[(\d+)\]", lambda found: f"[{rows[int(found[1])]}]", field)

    def show_problems(self, problems: Sequence[Problem]) -> None:
        """One that is only missing, or only a doubt, has a yellow cell and no message."""
        rows, keys = [row for row, _ in self._given()], [each.key for each in self._columns]
        texts: list[Text] = []
        with QSignalBlocker(self.table):
            for row in range(self.table.rowCount()):
                for at in range(len(keys)):
                    self._cell(row, at).setBackground(QBrush())
                    self._cell(row, at).setForeground(QBrush())
            for problem in problems:
                found = re.fullmatch(r"\w+\[(\d+)\]\.(\w+)", problem.field)
                where = ""
                if found and found[2] in keys and int(found[1]) < len(rows):
                    row, at = rows[int(found[1])], keys.index(found[2])
                    self._cell(row, at).setBackground(QColor(colour("warning_tint")))
                    self._cell(row, at).setForeground(QColor(colour("warning" if problem.missing else "error")))
                    if self._scrolls and not texts:
                        self.table.scrollToItem(self._cell(row, at))
                    where = f"{tr('Row {row}:', row=str(row + 1))} {self._columns[at].label}:"
                if not problem.missing:
                    texts.append(Joined(where, problem.text))
        self.table.viewport().update()
        shown = texts[:MOST_PROBLEMS] if self._scrolls else texts
        self.complain(Joined(*shown, "…" * (len(shown) < len(texts))))

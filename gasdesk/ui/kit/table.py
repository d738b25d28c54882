"""A sortable table of records. Cells are made only for the rows in view."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Any, Generic, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from gasdesk.base.words import Joined, Msg, polish_order, show
from gasdesk.ui.kit.theme import colour

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
ROW, CELL_PADDING, SORT_MARK, NARROWEST, LAST_COLUMN = 28, 20, 8, 120, 230
SAMPLE = 30


def _sort_key(value: object) -> tuple[int, Any]:
    if isinstance(value, str | Msg | Joined):
        return 1, polish_order(str(value))
    return (2, 0) if value is None else (0, value)


class _Model(QAbstractTableModel, Generic[T]):
    def __init__(self, headers: Sequence[str], aligns: str, cells: Callable[[T], Sequence[object]]) -> None:
        super().__init__()
        self.headers, self.aligns, self.cells = headers, aligns, cells
        self.records: list[T] = []
        self.sample: list[Sequence[object]] = []
        """The cells that the columns' widths go by."""
        self.sorter: Callable[[int, bool], list[T]] | None = None
        self.warns: Callable[[T], bool] | None = None
        self._last: tuple[object, Sequence[object]] = (_TOP, ())

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.records)

    def columnCount(self, parent: Index = _TOP) -> int:
        return len(self.headers)

    def _align(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self.aligns[column] == "r" else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if role == Qt.ItemDataRole.DisplayRole:
            if (record := self.records[index.row()]) is not self._last[0]:
                self._last = record, self.cells(record)
            return show(self._last[1][index.column()])
        if role == Qt.ItemDataRole.ForegroundRole and self.warns and self.warns(self.records[index.row()]):
            return QColor(colour("warning"))
        return self._align(index.column()) if role == Qt.ItemDataRole.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._align(section)
        return self.headers[section] if role == Qt.ItemDataRole.DisplayRole else None

    def replace(self, records: list[T]) -> None:
        self.beginResetModel()
        self.records, self._last = records, (_TOP, ())
        self.sample = list(map(self.cells, records[:SAMPLE] + records[SAMPLE :: len(records) // SAMPLE + 1]))
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if column >= 0:
            backwards = order == Qt.SortOrder.DescendingOrder
            if self.sorter:
                self.replace(self.sorter(column, backwards))
                return
            self.replace(sorted(self.records, key=lambda r: _sort_key(self.cells(r)[column]), reverse=backwards))


class RecordTable(QTableView, Generic[T]):
    chosen = Signal()
    """The selection changed."""

    def __init__(
        self,
        name: str,
        headers: Sequence[str],
        aligns: str,
        cells: Callable[[T], Sequence[object]],
        *,
        many: bool = False,
        wrap: bool = False,
        widest: int = 320,
        sorter: Callable[[int, bool], list[T]] | None = None,
        warns: Callable[[T], bool] | None = None,
        scrolls: bool = False,
    ) -> None:
        """With `wrap` no text is clipped. A `sorter` gives the records in the order of a column, perhaps backwards.

        One that `scrolls` does so sideways, instead of narrowing its columns.
        """
        super().__init__()
        self._model, self._widest, self._scrolls = _Model(headers, aligns, cells), widest, scrolls
        self._model.sorter, self._model.warns = sorter, warns
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setProperty("role", "records")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        modes = QAbstractItemView.SelectionMode
        self.setSelectionMode(modes.ExtendedSelection if many else modes.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(wrap)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(ROW)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setHighlightSections(False)
        header.setMaximumSectionSize(900)
        if aligns.endswith("l"):
            header.setStretchLastSection(True)
        else:
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setSortingEnabled(True)
        self.selectionModel().selectionChanged.connect(self.chosen)
        self._model.modelReset.connect(self.chosen)
        self._wanted = [0] * (len(headers) - 1)
        self._fitter = QTimer(self, singleShot=True, interval=0)  # once the last column has stretched
        self._fitter.timeout.connect(self._fit_rows)
        if wrap:
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
            self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
            self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
            self.setTextElideMode(Qt.TextElideMode.ElideNone)
            self.verticalScrollBar().valueChanged.connect(self._fit_rows)
            self.verticalScrollBar().rangeChanged.connect(lambda _, top: self.verticalScrollBar().setEnabled(top > 0))
            self.verticalScrollBar().setEnabled(False)
            for signal in (header.sectionResized, self._model.modelReset):
                signal.connect(lambda *_: self._fitter.start())

    def _fit_rows(self) -> None:
        """Only those in view, so that the table's length costs nothing."""
        row, room = max(self.rowAt(0), 0), self.height() + ROW
        while self.wordWrap() and row < len(self.records) and room > 0:
            self.setRowHeight(row, max(self._height_of(row) + 8, ROW))
            room, row = room - self.rowHeight(row), row + 1

    def _height_of(self, row: int) -> int:
        metrics, cells = self.fontMetrics(), self._model.cells(self.records[row])
        texts = ((show(cell), self.columnWidth(at) - CELL_PADDING) for at, cell in enumerate(cells))
        long = [(text, width) for text, width in texts if "\n" in text or metrics.horizontalAdvance(text) > width]
        flags = Qt.TextFlag.TextWordWrap
        return max((metrics.boundingRect(0, 0, width, 9999, flags, text).height() for text, width in long), default=0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    @property
    def records(self) -> list[T]:
        return self._model.records

    @property
    def order(self) -> tuple[int, bool]:
        """The column that it is sorted by, or -1, and whether backwards."""
        header = self.horizontalHeader()
        return header.sortIndicatorSection(), header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder

    def set_columns(self, headers: Sequence[str], aligns: str) -> None:
        if list(headers) != list(self._model.headers):
            self._model.replace([])
            self._model.headers, self._model.aligns, self._wanted = headers, aligns, [0] * (len(headers) - 1)
            self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            self._model.replace([])

    def show_records(self, records: Sequence[T], *, in_place: bool = False) -> None:
        """`in_place` keeps the scrolling and the widths, for a change to the same list."""
        header, position = self.horizontalHeader(), self.verticalScrollBar().value()
        self._model.replace(list(records))
        if not self._model.sorter:
            self._model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        widths = [max(self._width_of(at), old * in_place) for at, old in enumerate(self._wanted)]
        self._wanted = [min(width, self._widest) for width in widths]
        self._fit_columns()
        if in_place:
            self.updateGeometries()
            self.verticalScrollBar().setValue(position)
        self.chosen.emit()

    def _width_of(self, column: int) -> int:
        advance = self.fontMetrics().horizontalAdvance
        lines = (advance(text) for cells in self._model.sample for text in show(cells[column]).splitlines())
        return max([advance(self._model.headers[column]) + SORT_MARK, *lines]) + CELL_PADDING + 2

    def _fit_columns(self) -> None:
        """Where text wraps, the widest columns give way, so that the last keeps room for a sentence."""
        header, widths = self.horizontalHeader(), list(self._wanted)
        if not header.stretchLastSection():
            return
        room = header.width() - (last := min(self._width_of(len(widths)), LAST_COLUMN))
        while self.wordWrap() and not self._scrolls and sum(widths) > room and max(widths) > NARROWEST:
            widths[widths.index(max(widths))] -= 4
        for at, width in enumerate([*widths, last if self._scrolls else NARROWEST // 2]):
            header.resizeSection(at, width)
        self._fitter.start()

    def select(self, wanted: Callable[[T], bool]) -> None:
        if (row := next((at for at, record in enumerate(self.records) if wanted(record)), None)) is not None:
            self.selectRow(row)

    def select_all(self, wanted: Callable[[T], bool]) -> None:
        """Choose all the records that are wanted, and no others."""
        selection, last_column = QItemSelection(), self._model.columnCount() - 1
        for is_wanted, neighbours in groupby(range(len(self.records)), lambda row: wanted(self.records[row])):
            rows = list(neighbours)
            if is_wanted:
                selection.select(self._model.index(rows[0], 0), self._model.index(rows[-1], last_column))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def selected(self) -> list[T]:
        selection = self.selectionModel().selection()
        parts = map(selection.at, range(selection.count()))
        rows = {row for part in parts for row in range(part.top(), part.bottom() + 1)}
        return [self.records[row] for row in sorted(rows)]

    def current(self) -> T | None:
        return next(iter(self.selected()), None)

"""A sortable table of records. Cells are made only for the rows in view."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from gasdesk.base.words import Joined, Msg, polish_order, show

T = TypeVar("T")
Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()


def _sort_key(value: object) -> tuple[int, Any]:
    if isinstance(value, str | Msg | Joined):
        return 1, polish_order(str(value))
    return (2, 0) if value is None else (0, value)


class _Model(QAbstractTableModel, Generic[T]):
    def __init__(self, headers: Sequence[str], aligns: str, cells: Callable[[T], Sequence[object]]) -> None:
        super().__init__()
        self.headers, self.aligns, self.cells = headers, aligns, cells
        self.records: list[T] = []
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
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        if column >= 0:
            backwards = order == Qt.SortOrder.DescendingOrder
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
    ) -> None:
        super().__init__()
        self._model = _Model(headers, aligns, cells)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setProperty("role", "records")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        modes = QAbstractItemView.SelectionMode
        self.setSelectionMode(modes.ExtendedSelection if many else modes.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(28)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(20)
        header.setMaximumSectionSize(900)
        if aligns.endswith("l"):
            header.setStretchLastSection(True)
        else:
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.setSortingEnabled(True)
        self.selectionModel().selectionChanged.connect(self.chosen)

    @property
    def records(self) -> list[T]:
        return self._model.records

    def show_records(self, records: Sequence[T]) -> None:
        header = self.horizontalHeader()
        self._model.replace(list(records))
        self._model.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        if header.stretchLastSection():
            for at in range(header.count() - 1):
                header.resizeSection(at, min(max(self.sizeHintForColumn(at) + 14, header.sectionSizeHint(at)), 320))
        self.chosen.emit()

    def selected(self) -> list[T]:
        rows = {index.row() for index in self.selectionModel().selectedRows()}
        return [self.records[row] for row in sorted(rows)]

    def current(self) -> T | None:
        return next(iter(self.selected()), None)

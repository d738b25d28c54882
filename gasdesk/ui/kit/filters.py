"""What narrows a table: a row of choices, and a search box."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from gasdesk.base.words import Text, number, tr
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.widgets import button


class Chips(QWidget):
    """One of them is always chosen. Each keeps room for its count, so that none moves as the counts change."""

    changed = Signal()

    def __init__(self, names: Mapping[str, Text], *, counted: bool = False) -> None:
        super().__init__()
        self._names, self.chosen = names, next(iter(names))
        self._chips = {key: button(name, partial(self.choose, key), "chip") for key, name in names.items()}
        for key, chip in self._chips.items():
            chip.setCheckable(True)
            chip.setChecked(key == self.chosen)
            chip.setAccessibleName(str(names[key]))
            if counted:
                chip.setMinimumWidth(chip.fontMetrics().horizontalAdvance(f"{names[key]} 0 000") + 12)
        self.setLayout(line(*self._chips.values(), gap=5))

    def choose(self, key: str) -> None:
        self.chosen = key
        for other, chip in self._chips.items():
            chip.setChecked(other == key)
        self.changed.emit()

    def count(self, counts: Mapping[str, int]) -> None:
        for key, chip in self._chips.items():
            chip.setText(f"{self._names[key]} {number(counts[key])}" if key in counts else str(self._names[key]))


def search_box(width: int = 0) -> QLineEdit:
    box = QLineEdit(placeholderText=tr("Search"))
    box.setAccessibleName(tr("Search"))
    box.setObjectName("search")
    box.setClearButtonEnabled(True)
    box.setAcceptDrops(False)
    if width:
        box.setMaximumWidth(width)
    return box

"""Arranging widgets, and the order in which Tab visits them."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLayout,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QTableWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

Item = QWidget | QLayout | None
"""None is a stretch."""
W = TypeVar("W", bound=QWidget)
L = TypeVar("L", bound=QBoxLayout)


def _filled(layout: L, items: Sequence[Item], gap: int, margin: int | tuple[int, int, int, int]) -> L:
    layout.setSpacing(gap)
    layout.setContentsMargins(*(margin if isinstance(margin, tuple) else (margin,) * 4))
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


def column(*items: Item, gap: int = 8, margin: int | tuple[int, int, int, int] = 0) -> QVBoxLayout:
    return _filled(QVBoxLayout(), items, gap, margin)


def line(*items: Item, gap: int = 8, margin: int | tuple[int, int, int, int] = 0) -> QHBoxLayout:
    return _filled(QHBoxLayout(), items, gap, margin)


def side_by_side(*widgets: QWidget, gap: int = 10) -> QHBoxLayout:
    """In equal widths, with their tops level."""
    layout = line(gap=gap)
    for widget in widgets:
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, widget.sizePolicy().verticalPolicy())
        layout.addWidget(widget, 1)
    return layout


def boxed(layout: QLayout, role: str = "") -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def tab_widget() -> QTabWidget:
    """Its bar alone takes the focus. Standing in for the bar, the widget would lead Tab round in a circle."""
    tabs = QTabWidget()
    tabs.setFocusProxy(None)  # type: ignore[arg-type]
    tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return tabs


def tab(layout: QLayout) -> QFrame:
    """A page of a tab widget."""
    layout.setContentsMargins(0, 10, 0, 0)
    return boxed(layout)


def scrolling(layout: QLayout, width: int = 0) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(boxed(layout))
    if width:
        area.setFixedWidth(width)
    return area


def chain_tabs(root: QWidget) -> None:
    """Make Tab follow the layout, wherever and whenever its widgets were made."""
    found: list[QWidget] = []

    def visit(item: QWidget | QLayout) -> None:
        if isinstance(item, QLayout):
            for child in filter(None, map(item.itemAt, range(item.count()))):
                if inner := child.widget() or child.layout():
                    visit(inner)
        elif isinstance(item, QScrollArea) and (content := item.widget()) and content.layout():
            visit(content)
        elif isinstance(item, QSplitter):
            for pane in filter(None, map(item.widget, range(item.count()))):
                visit(pane)
        elif isinstance(item, QTabWidget):
            for part in filter(None, (item.tabBar(), *map(item.widget, range(item.count())))):
                visit(part)
        elif isinstance(item, QTableWidget) and item.focusPolicy() == Qt.FocusPolicy.NoFocus:
            found.extend(filter(None, (item.cellWidget(0, at) for at in range(item.columnCount()))))
        elif item.focusPolicy().value & Qt.FocusPolicy.TabFocus.value:
            found.append(item)
        elif layout := item.layout():
            visit(layout)

    visit(root)
    for before, after in pairwise(found):
        QWidget.setTabOrder(before, after)


class Pool(QWidget, Generic[W]):
    """A column of like widgets that are kept and filled again, since making them at each keystroke is slow."""

    def __init__(self, make: Callable[[], W], gap: int = 0) -> None:
        super().__init__()
        self._make, self._layout = make, column(gap=gap)
        self._all: list[W] = []
        self.shown: list[W] = []
        self.setLayout(self._layout)

    def take(self, count: int) -> list[W]:
        grew = len(self._all) < count
        while len(self._all) < count:
            self._all.append(self._make())
            self._layout.addWidget(self._all[-1])
        for index, widget in enumerate(self._all):
            widget.setVisible(index < count)
        self.setVisible(count > 0)
        if grew and self.window().isVisible():
            chain_tabs(self.window())
        self.shown = self._all[:count]
        return self.shown

"""Labels, buttons and boxes. Every label is plain text, so nothing that a user types is read as markup."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from gasdesk.base.problems import Refused
from gasdesk.base.words import Text
from gasdesk.ui.kit.theme import icon

Action = tuple[str, Callable[[], object]]
Item = QWidget | QLayout | None
"""None is a stretch."""
W = TypeVar("W", bound=QWidget)
MOST_SHOWN = 12


def restyle(widget: QWidget, name: str, value: object) -> None:
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


class Label(QLabel):
    def __init__(self, text: Text = "", role: str = "", *, wrap: bool = True) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setText(str(text))
        self.setWordWrap(wrap)
        if wrap:
            self.setMinimumWidth(1)  # or one long word would widen the window
        if role:
            self.setProperty("role", role)

    def say(self, text: Text) -> None:
        """Show the text, or hide when there is none."""
        shown = str(text)
        self.setText(shown)
        self.setVisible(bool(shown))


def tell(parent: QWidget | None, text: Text, *actions: Action) -> None:
    """A message, with buttons for what can be done about it."""
    from PySide6.QtWidgets import QMessageBox

    lines = str(text).splitlines()
    box = QMessageBox(QMessageBox.Icon.NoIcon, "gasdesk", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n\n".join(lines[:MOST_SHOWN] + ["…"] * (len(lines) > MOST_SHOWN)))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for name, act in actions:
        box.addButton(name, QMessageBox.ButtonRole.AcceptRole).clicked.connect(guarded(parent, act))
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel if actions else QMessageBox.StandardButton.Ok))
    box.open()


def guarded(parent: QWidget | None, act: Callable[[], object]) -> Callable[[], None]:
    """A slot that shows a refusal as a message."""

    def run() -> None:
        try:
            act()
        except Refused as refused:
            tell(parent and parent.window(), refused.text)

    return run


def button(text: Text, act: Callable[[], object], role: str = "") -> QPushButton:
    made = QPushButton(str(text).replace("&", "&&"))
    made.setAutoDefault(False)
    made.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    made.setProperty("role", role)
    made.clicked.connect(guarded(made, act))
    return made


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
        elif isinstance(item, QScrollArea) and (content := item.widget()):
            visit(content)
        elif isinstance(item, QTabWidget):
            for part in filter(None, (item.tabBar(), *map(item.widget, range(item.count())))):
                visit(part)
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


class Banner(QFrame):
    """A sentence, with buttons for what can be done about it: below it, or for a short one beside it."""

    def __init__(self, role: str = "info", *, beside: bool = False) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.label = Label()
        self._actions: Sequence[Action] = ()
        self.buttons = [button("", partial(self._act, at), "link" if beside else "") for at in range(3)]
        if beside:
            layout: QBoxLayout = line(self.label, *self.buttons, gap=4, margin=(12, 5, 6, 5))
            layout.setStretch(0, 1)
        else:
            self._row = boxed(line(*self.buttons, None))
            layout = column(self.label, self._row, margin=(12, 9, 12, 9))
        self._beside = beside
        self.setLayout(layout)
        self.hide()

    def _act(self, index: int) -> None:
        self._actions[index][1]()

    def say(self, text: Text, *actions: Action, role: str = "") -> None:
        self._actions = actions
        self.label.setText(str(text))
        for index, shown in enumerate(self.buttons):
            shown.setText(actions[index][0].replace("&", "&&") if index < len(actions) else "")
            shown.setVisible(index < len(actions))
        if not self._beside:
            self._row.setVisible(bool(actions))
        if role and role != self.property("role"):
            restyle(self, "role", role)
            self.label.style().polish(self.label)
        self.setVisible(bool(self.label.text()))


class FoldBody(QFrame):
    def __init__(self, fold: "Fold", layout: QLayout) -> None:
        super().__init__()
        self.fold = fold
        self.setLayout(layout)


class Fold(QWidget):
    """A row that opens. Its labels lie on the button that opens it.

    The body joins the window when it is first opened, since styling what is hidden would slow the launch.
    """

    def __init__(self, labels: Sequence[Item], body: QLayout, role: str = "row") -> None:
        super().__init__()
        self._arrow = QLabel()
        self._arrow.setFixedWidth(14)
        self.header = button("", lambda: self.set_open(not self.is_open), role)
        self.header.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.header.setLayout(line(self._arrow, *labels, gap=6, margin=(2, 0, 6, 0)))
        self.body, self._layout = FoldBody(self, body), column(self.header, gap=0)
        self.setLayout(self._layout)
        self.destroyed.connect(self.body.deleteLater)
        self.is_open = False
        self._arrow.setPixmap(icon("right").pixmap(14, 14))

    def set_open(self, shown: bool) -> None:
        if shown == self.is_open:
            return
        self.is_open = shown
        if self.body.parent() is None:
            self._layout.addWidget(self.body)
            chain_tabs(self.window())
        self.body.setVisible(shown)
        self._arrow.setPixmap(icon("down" if shown else "right").pixmap(14, 14))


class Section(Fold):
    """Folded fields, with a summary of what they hold so that nothing hidden goes unseen."""

    def __init__(self, title: str, *items: Item) -> None:
        self.summary = Label(role="muted", wrap=False)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.summary.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        super().__init__(
            [Label(title, "strong", wrap=False), self.summary], column(*items, margin=(22, 2, 0, 10)), "section"
        )
        self.header.setAccessibleName(title)
        layout = self.header.layout()
        assert isinstance(layout, QBoxLayout)
        layout.setStretch(2, 1)

    def summarise(self, text: str) -> None:
        self.summary.setText(text if len(text) <= 30 else f"{text[:29]}…")

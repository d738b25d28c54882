"""Labels, buttons and messages. Every label is plain text, so nothing that a user types is read as markup."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QLabel,
    QMenu,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from gasdesk.base.problems import Refused
from gasdesk.base.words import Text
from gasdesk.ui.kit.layouts import boxed, column, line

Action = tuple[str, Callable[[], object]]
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


class _Button(QPushButton):
    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """A double click is one press, so that it cannot also answer a question that its first click raised."""
        event.accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter presses the button that has the focus, not a dialog's default."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def button(text: Text, act: Callable[[], object], role: str = "") -> QPushButton:
    made = _Button(str(text).replace("&", "&&"))
    made.setAutoDefault(False)
    made.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    made.setProperty("role", role)
    made.clicked.connect(guarded(made, act))
    return made


def menu_button(text: Text, actions: Callable[[], Sequence[Action]]) -> QPushButton:
    """Its menu is made as it opens."""

    def open_menu() -> None:
        menu = QMenu(opener)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, act in actions():
            menu.addAction(name.replace("&", "&&"), guarded(opener, act))
        menu.popup(opener.mapToGlobal(opener.rect().bottomLeft()))

    opener = button(text, open_menu)
    return opener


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

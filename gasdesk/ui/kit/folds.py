"""Rows that open to show more."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QLabel,
    QLayout,
    QSizePolicy,
    QWidget,
)

from gasdesk.ui.kit.layouts import Item, chain_tabs, column, line
from gasdesk.ui.kit.theme import icon
from gasdesk.ui.kit.widgets import Label, button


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

"""The side bar: the pages under their headings, and below them what was last done."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QListWidget, QListWidgetItem

from gasdesk.base.words import tr
from gasdesk.ui.kit.layouts import column, line
from gasdesk.ui.kit.theme import icon
from gasdesk.ui.kit.widgets import Banner, Label
from gasdesk.ui.shell import PAGES, SECTIONS, PageName


class SideBar(QFrame):
    """Its messages take the spare room under the list, so that nothing moves as they come and go."""

    def __init__(self, chosen: Callable[[PageName], object]) -> None:
        super().__init__()
        self.setObjectName("side")
        self.setFixedWidth(204)
        self.list, self._rows = QListWidget(), list[PageName | None]()
        self.list.setObjectName("pages")
        self.list.setAccessibleName(tr("Pages"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        small = self.font()
        small.setPixelSize(11)
        small.setBold(True)
        for name, title in PAGES.items():
            if name in SECTIONS:
                heading = QListWidgetItem(str(SECTIONS[name]).upper(), self.list)
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setFont(small)
                self._rows.append(None)
            self.list.addItem(str(title))
            self._rows.append(name)
        self.choose("bill")
        self.list.currentRowChanged.connect(lambda _: chosen(self.shown))
        logo = QLabel()
        logo.setPixmap(icon("gasdesk").pixmap(26, 26))
        brand = line(logo, Label("gasdesk", "title", wrap=False), None, margin=(14, 6, 0, 0))
        self.toast, self.example = Banner(), Banner("warning")
        layout = column(brand, self.list, self.toast, self.example, gap=4, margin=6)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @property
    def shown(self) -> PageName:
        return self._rows[self.list.currentRow()] or "bill"

    def choose(self, name: PageName) -> None:
        self.list.setCurrentRow(self._rows.index(name))

"""The side bar: the choice of Home or Firm, that side's pages, and below them what was last done."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QListWidget, QSizePolicy

from gasdesk.base.words import tr
from gasdesk.ui.kit.fields import ChoiceField
from gasdesk.ui.kit.layouts import column, line
from gasdesk.ui.kit.theme import icon
from gasdesk.ui.kit.widgets import Banner, Label, button
from gasdesk.ui.shell import LISTED_UNDER, PAGES, SIDES, PageName, Side


class SideBar(QFrame):
    """Its messages take the spare room under the list, so that nothing moves as they come and go."""

    side_chosen = Signal(str)
    page_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("side")
        self.setFixedWidth(204)
        self._pages: tuple[PageName, ...] = ()
        self._switch = {
            side: button(name, partial(self.side_chosen.emit, side), "switch")
            for side, name in (("home", tr("Home")), ("firm", tr("Firm")))
        }
        for half in self._switch.values():
            half.setCheckable(True)
            half.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.homes = ChoiceField("home", "")
        self.homes.control.setAccessibleName(tr("Which home"))
        self.list = QListWidget()
        self.list.setObjectName("pages")
        self.list.setAccessibleName(tr("Pages"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(lambda row: self.page_chosen.emit(self._pages[row]))
        self.toast, self.example = Banner(), Banner("warning")

        logo = QLabel()
        logo.setPixmap(icon("gasdesk").pixmap(26, 26))
        brand = line(logo, Label("gasdesk", "title", wrap=False), None, margin=(14, 6, 0, 0))
        choices = column(line(*self._switch.values(), gap=4), self.homes, gap=6, margin=(6, 6, 6, 0))
        layout = column(brand, choices, self.list, self.toast, self.example, gap=4, margin=6)
        layout.setStretch(2, 1)
        self.setLayout(layout)
        self.homes.hide()

    def show_place(self, side: Side, page: PageName) -> None:
        """Show where the user is, without signalling a choice."""
        for name, half in self._switch.items():
            half.setChecked(name == side)
        listed = LISTED_UNDER.get(page, page)
        pages = SIDES[side] if listed in SIDES[side] else (*SIDES[side], listed)  # A menu's page is listed while open.
        with QSignalBlocker(self.list):
            while self._pages != pages[: len(self._pages)]:
                self._pages = self._pages[:-1]
                self.list.takeItem(len(self._pages))
            self.list.addItems([str(PAGES[name]) for name in pages[len(self._pages) :]])
            self._pages = pages
            self.list.setCurrentRow(pages.index(listed))

    def show_homes(self, names: Mapping[int, str], chosen: int | None) -> None:
        """Someone with one home has nothing to choose."""
        self.homes.clear_options()
        metrics, room = self.homes.control.fontMetrics(), self.width() - 56
        shortened = [(key, metrics.elidedText(name, Qt.TextElideMode.ElideRight, room)) for key, name in names.items()]
        self.homes.set_options(shortened)
        self.homes.set_value(chosen)
        self.homes.setVisible(len(names) > 1)

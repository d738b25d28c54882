"""The menu bar."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from gasdesk import __version__
from gasdesk.base.problems import Refused
from gasdesk.base.words import language, tr
from gasdesk.ui import appearance
from gasdesk.ui.kit.widgets import guarded, tell

if TYPE_CHECKING:
    from gasdesk.ui.window import Window


def _data_dialog(window: "Window", name: str) -> None:
    from gasdesk.ui.dialogs import data

    getattr(data, name)(window)


def _remember(window: "Window", **settings: str) -> None:
    with suppress(Refused):
        window.workspace.settings.update(**settings)


def choose_language(window: "Window", code: str) -> None:
    _remember(window, language=code)
    appearance.use_language(code)
    window.rebuild()


def choose_theme(window: "Window", name: str) -> None:
    _remember(window, theme=name)
    appearance.use_theme(name)


def _about(window: "Window") -> None:
    lines = [
        f"gasdesk {__version__}",
        tr("An offline calculator of Polish natural-gas bills. Its results are previews, not invoices."),
        tr("Your data is in {path}.", path=str(window.workspace.home)),
        tr("Built with Qt and PySide6 (LGPL 3), ReportLab and the Source Sans Pro typeface."),
    ]
    tell(window, "\n".join(lines))


def build(window: "Window") -> None:
    from gasdesk.ui.window import PAGES

    bar = QMenuBar()

    def add(menu: QMenu, text: str, act: Callable[[], object], keys: str = "") -> QAction:
        action = QAction(text, menu)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(guarded(window, act))
        menu.addAction(action)
        return action

    def choices(menu: QMenu, names: dict[str, str], present: str, choose: Callable[["Window", str], None]) -> None:
        group = QActionGroup(menu)
        for key, text in names.items():
            action = add(menu, text, partial(choose, window, key))
            action.setCheckable(True)
            action.setChecked(key == present)
            group.addAction(action)

    file = bar.addMenu(tr("&File"))
    add(file, tr("New calculation"), lambda: window.show_page("bill").start_blank(), "Ctrl+N")
    add(file, tr("Open a calculation…"), lambda: window.show_page("bill").open(), "Ctrl+O")
    add(file, tr("Save the calculation…"), lambda: window.bill.save(), "Ctrl+S")
    add(file, tr("Print or PDF…"), window.preview_page, "Ctrl+P")
    file.addSeparator()
    add(file, tr("Letterhead…"), partial(_data_dialog, window, "letterhead"))
    add(file, tr("Back up all data…"), partial(_data_dialog, window, "back_up"))
    add(file, tr("Restore a backup…"), partial(_data_dialog, window, "restore"))
    file.addSeparator()
    add(file, tr("Quit"), window.close, "Ctrl+Q")
    add(bar.addMenu(tr("&Edit")), tr("Undo the last deletion"), window.undo, "Ctrl+Z")
    view = bar.addMenu(tr("&View"))
    for number, (name, (title, _)) in enumerate(PAGES.items(), 1):
        add(view, str(title), partial(window.show_page, name), f"Ctrl+{number}")
    view.addSeparator()
    themes = {"system": tr("The system's colours"), "light": tr("Light"), "dark": tr("Dark")}
    choices(view, themes, appearance.theme_name(), choose_theme)
    choices(bar.addMenu("&Język / Language"), {"pl": "Polski", "en": "English"}, language(), choose_language)
    about = bar.addMenu(tr("&Help"))
    add(about, tr("Show the example"), lambda: window.show_page("bill").show_example())
    add(about, tr("About gasdesk"), partial(_about, window))
    window.setMenuBar(bar)

"""The menu bar."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from gasdesk import __version__
from gasdesk.base.problems import Refused
from gasdesk.base.words import language, tr
from gasdesk.ui import appearance, errands
from gasdesk.ui.kit.widgets import guarded, tell
from gasdesk.ui.shell import PAGES, SIDES, Frame, OpenCalculation


def _remember(window: Frame, **settings: object) -> None:
    with suppress(Refused):
        window.workspace.settings.update(**settings)


def choose_language(window: Frame, code: str) -> None:
    _remember(window, language=code)
    appearance.use_language(code)
    window.rebuild()


def choose_theme(window: Frame, name: str) -> None:
    _remember(window, theme=name)
    appearance.use_theme(name)


def _is_enlarged(window: Frame) -> bool:
    return window.workspace.settings.get("scale", 100) > 100


def _switch_size(window: Frame, item: QAction) -> None:
    scale = 100 if _is_enlarged(window) else appearance.enlargement_for(window.window().screen().availableSize())
    if scale == 100 and not _is_enlarged(window):
        tell(window.window(), tr("With larger text, the window would not fit this screen."))
    else:
        _remember(window, scale=scale)
        tell(window.window(), tr("The size changes the next time that you start gasdesk."))
    item.setChecked(_is_enlarged(window))


def _about(window: Frame) -> None:
    from gasdesk.services.safekeeping import warning_about_place

    lines = [
        f"gasdesk {__version__}",
        tr("An offline calculator of Polish natural-gas bills. Its results are previews, not invoices."),
        tr("Your data is in {path}.", path=str(window.workspace.home)),
        str(warning_about_place(window.workspace.home)),
        tr("Built with Qt and PySide6 (LGPL 3), ReportLab and the Source Sans Pro typeface."),
    ]
    tell(window.window(), "\n".join(filter(None, lines)))


def menu_bar(window: Frame) -> QMenuBar:
    bar = QMenuBar()

    def calculation() -> OpenCalculation:
        window.show_page("bill")
        return window.calculation

    def add(menu: QMenu, text: str, act: Callable[[], object], keys: str = "") -> QAction:
        action = QAction(text, menu)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(guarded(window.window(), act))
        menu.addAction(action)
        return action

    def choices(menu: QMenu, names: dict[str, str], present: str, choose: Callable[[Frame, str], None]) -> None:
        group = QActionGroup(menu)
        for key, text in names.items():
            action = add(menu, text, partial(choose, window, key))
            action.setCheckable(True)
            action.setChecked(key == present)
            group.addAction(action)

    file = bar.addMenu(tr("&File"))
    add(file, tr("New calculation"), lambda: calculation().start_blank(), "Ctrl+N")
    if window.side == "home":
        add(file, tr("Read invoices…"), partial(window.ask, errands.ReadInvoices()), "Ctrl+I")
    add(file, tr("Import a table…"), window.import_table, "Ctrl+T")
    add(file, tr("Open a calculation…"), lambda: calculation().open(), "Ctrl+O")
    add(file, tr("Save the calculation…"), lambda: window.calculation.save(), "Ctrl+S")
    add(file, tr("Print or PDF…"), window.preview_page, "Ctrl+P")
    file.addSeparator()
    if window.side == "firm":
        add(file, tr("Batch billing…"), partial(window.show_page, "batch"))
        add(file, tr("The firm…"), partial(window.ask, errands.EditFirm()))
    add(file, tr("Back up all data…"), partial(window.ask, errands.BackUp()))
    add(file, tr("Restore a backup…"), partial(window.ask, errands.Restore()))
    file.addSeparator()
    add(file, tr("Quit"), window.window().close, "Ctrl+Q")
    edit = bar.addMenu(tr("&Edit"))
    add(edit, tr("Undo"), window.undo_anything, "Ctrl+Z")
    add(edit, tr("Search"), window.find_in_page, "Ctrl+F")
    view = bar.addMenu(tr("&View"))
    for number, name in enumerate(SIDES[window.side], 1):
        add(view, str(PAGES[name]), partial(window.show_page, name), f"Ctrl+{number}")
    view.addSeparator()
    themes = {"system": tr("The system's colours"), "light": tr("Light"), "dark": tr("Dark")}
    choices(view, themes, appearance.theme_name(), choose_theme)
    view.addSeparator()
    larger: QAction = add(view, tr("Larger text"), lambda: _switch_size(window, larger))
    larger.setCheckable(True)
    view.aboutToShow.connect(lambda: larger.setChecked(_is_enlarged(window)))
    choices(bar.addMenu("&Język / Language"), {"pl": "Polski", "en": "English"}, language(), choose_language)
    about = bar.addMenu(tr("&Help"))
    add(about, tr("Guide"), partial(window.ask, errands.ShowGuide()), "F1")
    add(about, tr("Show the example"), lambda: calculation().show_example())
    if window.side == "firm":
        add(about, tr("Open the example firm"), window.show_example_firm)
    add(about, tr("About gasdesk"), partial(_about, window))
    return bar

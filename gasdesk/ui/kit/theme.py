"""Light and dark colours, following the system unless the user chooses."""

from functools import cache
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from gasdesk.base.paths import shipped
from gasdesk.report.charts import COLOURS
from gasdesk.report.fonts import BOLD, FAMILY, REGULAR, font_file

_LIGHT_AND_DARK = {
    "window": ("#f5f7fa", "#1b2027"),
    "side": ("#e9eef4", "#151a20"),
    "base": ("#ffffff", "#242b34"),
    "text": ("#17212b", "#e7ecf2"),
    "muted": ("#55616e", "#a5b0bd"),
    "faint": ("#8793a0", "#717d8b"),
    "rule": ("#dde3ea", "#343d49"),
    "edge": ("#b9c3ce", "#505c6b"),
    "accent": ("#1560b3", "#7db7f5"),
    "primary": ("#1560b3", "#2b6fc0"),
    "tint": ("#e8f1fb", "#253447"),
    "selected": ("#cfe2f8", "#2c4666"),
    "warning": ("#6e4400", "#f2d395"),
    "warning_tint": ("#fdf1d6", "#3a301b"),
    "error": ("#b3261e", "#ff9d94"),
}
_ROLES = {
    "window": ("Window",),
    "base": ("Base", "Button", "ToolTipBase", "AlternateBase"),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText", "HighlightedText"),
    "faint": ("PlaceholderText",),
    "selected": ("Highlight",),
    "accent": ("Link", "Accent"),
    "edge": ("Mid", "Dark"),
}
_colours: dict[str, str] = {}


def colour(name: str) -> str:
    return _colours.get(name) or COLOURS[name]


@cache
def icon(name: str) -> QIcon:
    return QIcon(str(shipped("resources", "icons", f"{name}.svg")))


@cache
def _prepare() -> None:
    for name in (REGULAR, BOLD):
        QFontDatabase.addApplicationFont(font_file(name))
    font = QFont(FAMILY)
    font.setPixelSize(14)
    QApplication.setStyle("Fusion")
    QApplication.setFont(font)


def apply(choice: str) -> None:
    """`light`, `dark`, or anything else for the system's."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    _prepare()
    dark = choice == "dark" or (choice != "light" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    wanted = {name: pair[dark] for name, pair in _LIGHT_AND_DARK.items()}
    if wanted == _colours:
        return
    _colours.update(wanted)
    palette = QPalette(QColor(wanted["base"]), QColor(wanted["window"]))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(QPalette.ColorRole[role], QColor(wanted[name]))
    for role in ("WindowText", "Text", "ButtonText"):
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], QColor(wanted["faint"]))
    app.setPalette(palette)
    for window in app.topLevelWidgets():
        if window.styleSheet():
            dress(window)


def dress(window: QWidget) -> None:
    """Style a window and its dialogs. Do it once the window is built: moving styled widgets about is slow."""
    sheet = Template(shipped("resources", "window.qss").read_text(encoding="utf-8"))
    window.setStyleSheet(sheet.safe_substitute(_colours, icons=shipped("resources", "icons").as_posix()))

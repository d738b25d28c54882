"""The language, the theme and the size of the running application."""

import os
import sys

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QSize, QTranslator

from gasdesk.base.words import language, locale_in_environment, set_language
from gasdesk.ui.kit import theme

SMALLEST_WINDOW = (1090, 530)
"""It fits a screen of 1366×768 at 125%."""
TITLE_BAR = 40
LARGER, LEAST_ENLARGEMENT = 125, 110
"""In per cent."""
_translators: list[QTranslator] = []
_theme = ["system"]


def use_language(code: str) -> None:
    """Also for Qt's own dialogs and buttons."""
    set_language(code)
    QLocale.setDefault(QLocale("pl_PL" if code == "pl" else "en_GB"))
    while _translators:
        QCoreApplication.removeTranslator(_translators.pop())
    translator = QTranslator()
    if code != "en" and translator.load(f"qtbase_{code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        QCoreApplication.installTranslator(translator)
        _translators.append(translator)


def theme_name() -> str:
    return _theme[0]


def use_theme(name: str) -> None:
    _theme[0] = name
    theme.apply(name)


def language_of_desktop() -> str:
    """A program that Finder starts is told no language, so on a Mac Qt is asked for it."""
    if sys.platform == "darwin" and not locale_in_environment():
        return "pl" if "".join(QLocale.system().uiLanguages()[:1]).startswith("pl") else "en"
    return language()


def use_scale(per_cent: int) -> None:
    """Enlarge the text, and all else with it. Qt takes this only before the application is made."""
    if LEAST_ENLARGEMENT <= per_cent <= LARGER:
        os.environ.setdefault("QT_SCALE_FACTOR", str(per_cent / 100))


def enlargement_for(room: QSize) -> int:
    """Return the per cent at which the window would still fit a screen of that size, or 100 if none is worth it."""
    width, height = SMALLEST_WINDOW
    fitting = min(LARGER, 100 * room.width() // width, 100 * room.height() // (height + TITLE_BAR))
    return fitting if fitting >= LEAST_ENLARGEMENT else 100

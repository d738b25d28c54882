"""The language and the theme of the running application."""

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

from gasdesk.base.words import set_language
from gasdesk.ui.kit import theme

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

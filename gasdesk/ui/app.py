"""Starts the window, and catches what nothing else did."""

import gc
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QDeadlineTimer, QEventLoop, QSize, QTimer
from PySide6.QtWidgets import QApplication

from gasdesk.base.files import write_bytes
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import Refused
from gasdesk.base.words import LANGUAGES
from gasdesk.services.workspace import Workspace
from gasdesk.ui import appearance
from gasdesk.ui.kit.widgets import tell
from gasdesk.ui.one_window import OneWindow
from gasdesk.ui.window import Window

SIZE = QSize(1280, 720)
FRAME_WAIT_MS = 100


def on_failure(window: Window, _kind: type[BaseException], error: BaseException, _trace: TracebackType | None) -> None:
    """The window stays open, with what was typed. A fault that repeats shows one dialog, not a pile."""
    from PySide6.QtWidgets import QMessageBox

    from gasdesk.store.log import log_failure

    text = error.text if isinstance(error, Refused) else log_failure(window.workspace.home, error)
    with suppress(Exception):
        window.keep_typing()
    if not any(box.isVisible() for box in window.findChildren(QMessageBox)):
        tell(QApplication.activeModalWidget() or window, text)


def check_data(window: Window) -> None:
    from gasdesk.ui.dialogs.backups import check_database

    check_database(window)


def _save_picture(window: Window, path: Path) -> None:
    from PySide6.QtCore import QBuffer

    buffer = QBuffer()
    window.grab().save(buffer, "PNG")
    write_bytes(path, bytes(buffer.data().data()))


def _until_drawn(window: Window) -> None:
    """So that the frame is on the screen while the first page loads."""
    patience = QDeadlineTimer(FRAME_WAIT_MS)
    while not window.windowHandle().isExposed() and not patience.hasExpired():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)


def start(window: Window, request: JsonMapping | None = None) -> None:
    """What loads here lasts as long as the program. Searching it for garbage would stop the window for some 50 ms."""
    gc.disable()
    try:
        window.start(request)
    finally:
        gc.freeze()
        gc.enable()


def _application(workspace: Workspace) -> QApplication:
    appearance.use_scale(workspace.settings.get("scale", 100))
    app = QApplication.instance() or QApplication(["gasdesk"])
    assert isinstance(app, QApplication)
    app.setDesktopFileName("gasdesk")
    return app


def _shown_window(app: QApplication, workspace: Workspace, lang: str | None, *, for_a_picture: bool) -> Window:
    """The window's frame, with no page in it yet."""
    stored = workspace.settings.get("language", "")
    appearance.use_language(lang or (stored if stored in LANGUAGES else appearance.language_of_desktop()))
    appearance.use_theme(workspace.settings.get("theme", "system"))
    app.styleHints().colorSchemeChanged.connect(lambda: appearance.use_theme(appearance.theme_name()))
    window = Window(workspace, remember=not for_a_picture)
    room = window.screen().availableSize()
    window.resize(SIZE if for_a_picture else SIZE.boundedTo(room))
    if for_a_picture or (room.width() > SIZE.width() and room.height() > SIZE.height() + appearance.TITLE_BAR):
        window.show()
    else:
        window.showMaximized()
    _until_drawn(window)
    return window


def take_picture(workspace: Workspace, request: JsonMapping | None, lang: str | None, path: Path) -> None:
    """Save a picture of the window as it starts."""
    app = _application(workspace)
    window = _shown_window(app, workspace, lang, for_a_picture=True)
    start(window, request)
    app.processEvents()
    _save_picture(window, path)


def launch(workspace: Workspace, request: JsonMapping | None, lang: str | None, files: Sequence[Path] = ()) -> int:
    """Run the window until it is closed. A request or a language asks for a window of its own."""
    app = _application(workspace)
    one_window = OneWindow(workspace.home)
    if request is None and lang is None and one_window.hand_over(files):
        return 0
    window = _shown_window(app, workspace, lang, for_a_picture=False)
    start(window, request)
    sys.excepthook = partial(on_failure, window)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if files:
        QTimer.singleShot(0, partial(window.come_forward, list(files)))
    QTimer.singleShot(0, partial(one_window.listen, window.come_forward))
    QTimer.singleShot(200, partial(check_data, window))
    try:
        return app.exec()
    finally:
        one_window.release()

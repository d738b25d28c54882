import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from gasdesk.services.workspace import Workspace
from gasdesk.ui import appearance
from gasdesk.ui.window import Window
from tests.ui.user import User


@pytest.fixture
def start(qtbot, home, monkeypatch):
    """Starts the program, as often as a test likes, and gives its user."""
    windows = []

    def launch(lang="en", request=None, home=home):
        appearance.use_language(lang)
        appearance.use_theme("light")
        window = Window(Workspace(home))
        window.resize(1280, 720)
        window.show()
        window.start(request)
        windows.append(window)
        return User(window, qtbot, monkeypatch)

    yield launch
    for window in windows:
        window.close()
        window.workspace.close()
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.DeferredDelete)
    appearance.use_language("en")


@pytest.fixture
def user(start):
    return start()

"""Work that waits until the user has stopped typing."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

PAUSE_MS = 350


class Pause(QTimer):
    """Each `start` puts the work off again."""

    def __init__(self, parent: QObject, work: Callable[[], object]) -> None:
        super().__init__(parent, singleShot=True, interval=PAUSE_MS)
        self._work = work
        self.timeout.connect(work)

    def finish(self) -> None:
        """Do any waiting work at once."""
        if self.isActive():
            self.stop()
            self._work()

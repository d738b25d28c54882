"""A second start hands its files to the window that is open, and brings that forward.

The two talk through files in the data folder, so that the program needs no socket.
"""

import os
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QLockFile, QObject

from gasdesk.base import jsontext
from gasdesk.base.files import private_folder, read_text, write_bytes
from gasdesk.base.problems import Refused
from gasdesk.store.file_names import WINDOW_FOLDER

PATIENCE_SECONDS, POLL_SECONDS = 5, 0.02
_ANY_PROCESS = -1


class OneWindow(QObject):
    """Where the folder cannot be written, or the open window does not answer, a second window opens."""

    def __init__(self, home: Path) -> None:
        super().__init__()
        self._folder = home / WINDOW_FOLDER
        with suppress(Refused):
            private_folder(self._folder)
        self._lock = QLockFile(str(self._folder / "lock"))
        self._lock.setStaleLockTime(0)  # It is stale only once its process is gone.
        self._is_first = self._lock.tryLock(0)

    def hand_over(self, files: Sequence[Path]) -> bool:
        """Ask the open window to come forward with these files. Tell whether there is one, and it has answered."""
        if self._is_first:
            return False
        if sys.platform == "win32":
            import ctypes

            ctypes.windll.user32.AllowSetForegroundWindow(_ANY_PROCESS)
        note = self._folder / f"{os.getpid()}.json"
        try:
            write_bytes(note, jsontext.dumps([str(path.absolute()) for path in files]).encode(), durable=False)
        except (Refused, UnicodeError):
            return False
        given_up_at = time.monotonic() + PATIENCE_SECONDS
        while note.exists() and time.monotonic() < given_up_at:
            time.sleep(POLL_SECONDS)
        return not _taken_away(note)

    def listen(self, come_forward: Callable[[list[Path]], object]) -> None:
        """Answer each later start."""

        def answer() -> None:
            for note in sorted(self._folder.glob("*.json")):
                names = _names_in(note)
                if _taken_away(note):
                    come_forward(list(map(Path, names)))

        if self._is_first:
            QFileSystemWatcher([str(self._folder)], self).directoryChanged.connect(answer)
            answer()

    def release(self) -> None:
        """Let the next start be the first."""
        self._lock.unlock()


def _names_in(note: Path) -> list[str]:
    try:
        names = jsontext.loads(read_text(note), note.name)
    except Refused:
        return []
    return list(map(str, names)) if isinstance(names, list) else []


def _taken_away(note: Path) -> bool:
    """Delete a note. Only one of the two programs can, so it is either answered or withdrawn."""
    try:
        note.unlink()
    except OSError:
        return False
    return True

"""Small things to remember, such as the language, the theme and what was last typed. They are not in the database."""

import time
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from gasdesk.base import jsontext
from gasdesk.base.files import LARGEST_DOCUMENT, decode, file_refusal, private_folder, write_bytes
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.store.file_names import SETTINGS

T = TypeVar("T")
PAUSES = (0.02, 0.1, 0.4)
"""The seconds to wait between attempts to read, since a virus scanner may hold the file for a moment."""


class Settings:
    """A file that is damaged counts as empty. One that cannot be opened does not, and is never written over."""

    def __init__(self, home: Path) -> None:
        self.path = home / SETTINGS

    def _content(self) -> bytes:
        pauses = iter(PAUSES)
        while True:
            try:
                with self.path.open("rb") as file:
                    return file.read(LARGEST_DOCUMENT)
            except (FileNotFoundError, NotADirectoryError, IsADirectoryError):
                return b""
            except OSError as error:
                pause = next(pauses, None)
                if pause is None:
                    raise file_refusal(self.path, error, writing=False) from None
                time.sleep(pause)

    def _read(self) -> JsonObject | None:
        """Return None if the file is lacking or damaged, and refuse if it cannot be opened."""
        content = self._content()
        try:
            data = jsontext.loads(decode(content, SETTINGS), SETTINGS)
        except Refused:
            return None
        return data if isinstance(data, dict) else None

    def needed(self, key: str, default: T) -> T:
        """Return the stored value if it is of the default's type. Refuse if the file cannot be opened."""
        value = (self._read() or {}).get(key)
        return value if isinstance(value, type(default)) else default

    def get(self, key: str, default: T) -> T:
        """The same, for a preference that the program can do without."""
        try:
            return self.needed(key, default)
        except Refused:
            return default

    def update(self, **values: object) -> None:
        """Keys that this version does not know are kept, and a damaged file is set aside."""
        data = self._read()
        if data is None:
            with suppress(OSError):
                self.path.replace(self.path.with_suffix(".damaged.json"))
        private_folder(self.path.parent)
        write_bytes(self.path, jsontext.dumps((data or {}) | values).encode(errors="replace"), private=True)

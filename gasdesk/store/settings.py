"""Small things to remember: language, theme, letterhead and the last calculation. Kept apart from the database."""

from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from gasdesk.base import jsontext
from gasdesk.base.files import private_folder, read_text, write_bytes
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.store.file_names import SETTINGS

T = TypeVar("T")


class Settings:
    def __init__(self, home: Path) -> None:
        self.path = home / SETTINGS

    def _read(self) -> JsonObject | None:
        try:
            data = jsontext.loads(read_text(self.path), SETTINGS)
        except Refused:
            return None
        return data if isinstance(data, dict) else None

    def get(self, key: str, default: T) -> T:
        """The stored value if it is of the default's type."""
        value = (self._read() or {}).get(key)
        return value if isinstance(value, type(default)) else default

    def names_a_firm(self) -> bool:
        """Tell whether any of a supplier's settings has been given."""
        return bool(self.get("supplier_name", "") or self.get("supplier_address", "") or self.get("firm", {}))

    def update(self, **values: object) -> None:
        """Keys that this version does not know are kept, and an unreadable file is set aside."""
        data = self._read()
        if data is None:
            with suppress(OSError):
                self.path.replace(self.path.with_suffix(".damaged.json"))
        private_folder(self.path.parent)
        write_bytes(self.path, jsontext.dumps((data or {}) | values).encode(errors="replace"), private=True)

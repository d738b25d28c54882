"""The highest number that a document has had. It is kept beside the database, so that it outlives a restore."""

from contextlib import suppress
from pathlib import Path

from gasdesk.base.files import read_text, write_bytes
from gasdesk.base.problems import Refused
from gasdesk.store.file_names import LAST_NUMBER

_LARGEST = 10**9


def highest_number_noted(home: Path) -> int:
    """Return the number in the file, or zero if the file is lacking or spoiled."""
    try:
        number = int(read_text(home / LAST_NUMBER))
    except (Refused, ValueError):
        return 0
    return number if 0 < number < _LARGEST else 0


def note_number(home: Path, number: int) -> None:
    """Write the number down if it is the highest yet. The database has it too, so a failure here loses nothing."""
    if number > highest_number_noted(home):
        with suppress(Refused):
            write_bytes(home / LAST_NUMBER, f"{number}\n".encode(), private=True)

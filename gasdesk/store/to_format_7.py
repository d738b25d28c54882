"""The step from database 6 to 7 that SQL cannot do: taking the firm over from the files where it was kept before."""

import sqlite3
from pathlib import Path

from gasdesk.base import jsontext
from gasdesk.base.files import read_bytes
from gasdesk.base.jsontext import JsonObject
from gasdesk.store.file_names import LOGO
from gasdesk.store.settings import Settings


def firm_in_settings(folder: Path) -> JsonObject:
    """Return what the settings say of a firm. It is empty if they name none."""
    settings = Settings(folder)
    details = settings.needed("firm", JsonObject())
    details |= {"name": settings.needed("supplier_name", ""), "address": settings.needed("supplier_address", "")}
    return {key: value for key, value in details.items() if value != ""}


def logo_in_folder(folder: Path) -> bytes:
    """Return the picture that lies beside the settings, or nothing."""
    return read_bytes(folder / LOGO) if (folder / LOGO).is_file() else b""


def take_over_firm(connection: sqlite3.Connection, folder: Path) -> None:
    """The files stay as they are, since a restored backup of an earlier format needs them again."""
    row = [jsontext.dumps(firm_in_settings(folder), None), logo_in_folder(folder)]
    connection.execute("INSERT INTO firm VALUES (1, ?, ?)", row)

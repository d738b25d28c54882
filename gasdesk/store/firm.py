"""The firm's details and its logo. They are in the database, so that every copy of the books has them."""

from gasdesk.base import jsontext
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.store import to_format_7
from gasdesk.store.database import Database


class FirmStore:
    """An earlier release may have stored a firm and made no database. Until there is one, its files are read."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def details(self) -> JsonObject:
        """Return those that have been given."""
        if not self._database.exists():
            return to_format_7.firm_in_settings(self._database.path.parent)
        details: JsonObject = jsontext.loads(self._database.value("SELECT details FROM firm"), "firm")
        return details

    def logo(self) -> bytes:
        """Return the picture, or nothing."""
        if not self._database.exists():
            return to_format_7.logo_in_folder(self._database.path.parent)
        return bytes(self._database.value("SELECT logo FROM firm"))

    def put(self, details: JsonMapping, logo: bytes | None = None) -> None:
        """Replace the details, and the logo too unless it is None."""
        query = "UPDATE firm SET details = ?, logo = coalesce(?, logo)"
        self._database.change(query, [jsontext.dumps(details, None), logo])

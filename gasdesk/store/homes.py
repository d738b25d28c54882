"""Which points are homes, and what a household has said about each beyond its readings and its contract."""

from gasdesk.base import jsontext
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.store.database import Database, Removed


class HomeStore:
    """It loads no rules, since the window asks it before any page is built."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def listed(self) -> list[tuple[int, str]]:
        """List each home's key and name, in Polish order."""
        return self._database.rows("SELECT id, name FROM homes JOIN points ON id = point ORDER BY sort_key")

    def has_other_points(self) -> bool:
        """Tell whether any point is a supplier's."""
        return bool(self._database.rows("SELECT 1 FROM points WHERE id NOT IN (SELECT point FROM homes) LIMIT 1"))

    def facts(self, key: int) -> JsonObject:
        """Return a home's facts. A supplier's point has none."""
        stored = self._database.value("SELECT facts FROM homes WHERE point = ?", [key])
        facts: JsonObject = jsontext.loads(stored, "home") if stored else {}
        return facts

    def put(self, key: int, facts: JsonMapping) -> None:
        """Store a point's facts, which makes it a home."""
        self._database.insert("homes", {"point": key, "facts": jsontext.dumps(facts, None)}, replace=True)

    def delete(self, key: int) -> Removed:
        """Make a home a supplier's point again."""
        return self._database.remove([("homes", "point = ?", [key])])

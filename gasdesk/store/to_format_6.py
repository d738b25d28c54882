"""The step from database 5 to 6 that SQL cannot do, since it needs the settings: finding the households' points."""

import sqlite3
from pathlib import Path

from gasdesk.base import jsontext
from gasdesk.base.jsontext import JsonObject
from gasdesk.store.settings import Settings
from gasdesk.store.to_format_7 import firm_in_settings

_LIKELY_HOMES = """SELECT id, name FROM points
    WHERE id IN (SELECT point FROM invoices) AND id NOT IN (SELECT point FROM documents)
    AND json_extract(more, '$.billed_to') IS NULL AND NOT coalesce(json_extract(more, '$.opening_balance') + 0, 0)"""


def find_homes(connection: sqlite3.Connection, folder: Path) -> None:
    """A point is a home if it has kept invoices and nothing of a supplier's books, and no firm is set."""
    settings = Settings(folder)
    if firm_in_settings(folder):
        return
    homes = connection.execute(_LIKELY_HOMES).fetchall()
    for key, name in homes:
        facts = _typed_under(settings.get("outlooks", {}), name, {"instalment": "instalment"})
        if len(homes) == 1:  # The comparison did not say which point it was for.
            renamed = {"exit_fee": "exit_fee", "contract_until": "free_from", "served_by": "served_by"}
            facts |= _typed_under(settings.get("pages", {}), "compare", renamed)
        connection.execute("INSERT INTO homes VALUES (?, ?)", [key, jsontext.dumps(facts, None)])


def _typed_under(forms: JsonObject, form: str, renamed: dict[str, str]) -> JsonObject:
    """Some of what was left typed in a form of the window, under the keys that a home has for it."""
    typed = forms.get(form)
    if not isinstance(typed, dict):
        return {}
    return {new_key: typed[old_key] for old_key, new_key in renamed.items() if typed.get(old_key)}

"""The columns that the user chose for a layout, kept in the settings for the next file like it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.words import squash
from gasdesk.readers.tables.cells import Sheet
from gasdesk.readers.tables.columns import KINDS, Kind
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.recognition import kind_of
from gasdesk.readers.tables.values import Options
from gasdesk.store.settings import Settings

MOST_KEPT = 50


def _name(table: Table) -> str:
    """From the headers, or from the number of columns where there are none."""
    return f"{table.kind.name}-{sha256('|'.join(map(squash, table.layout.headers)).encode()).hexdigest()[:16]}"


def table_as_before(settings: Settings, sheets: Sequence[Sheet], kind: Kind, options: Options) -> Table:
    """With the choices that were kept, unless `options` has any."""
    table = Table(sheets, kind, options)
    kept, keys = settings.get("layouts", JsonObject()).get(_name(table)), [None, *(c.key for c in kind.columns)]
    if options.columns or not isinstance(kept, dict):
        return table
    columns = {int(at) - 1: key for at, key in kept.items() if at.isdecimal() and key in keys}
    return Table(sheets, kind, replace(options, columns=columns, remembered=True))


def kind_as_before(settings: Settings, sheets: Sequence[Sheet], among: Sequence[str]) -> str | None:
    """The kind that such a table was last imported as, or else the one that its headers give."""
    kept = [name for name in reversed(settings.get("layouts", JsonObject())) if name.partition("-")[0] in among]
    names = {_name(Table(sheets, KINDS[kind])) for kind in {name.partition("-")[0] for name in kept}}
    return next((name.partition("-")[0] for name in kept if name in names), None) or kind_of(sheets, among)


def remember(settings: Settings, table: Table) -> None:
    if table.options.columns:
        kept = {name: found for name, found in settings.get("layouts", JsonObject()).items() if name != _name(table)}
        kept[_name(table)] = {str(at + 1): key for at, key in table.options.columns.items()}
        with suppress(Refused):  # a folder that cannot be written only forgets
            settings.update(layouts=dict(list(kept.items())[-MOST_KEPT:]))

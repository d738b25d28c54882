"""Stored values as tables that import again."""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from gasdesk.base.days import Month
from gasdesk.base.words import language
from gasdesk.points.rounds import Stop
from gasdesk.readers.tables.columns import CALORIFIC, READINGS, Kind
from gasdesk.readers.tables.reading_words import SOURCE_WORDS
from gasdesk.readers.tables.writer import write_form, write_table
from gasdesk.report import reading_sheet
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.workspace import Workspace


def _headers(kind: Kind, *keys: str) -> list[str]:
    return [str(kind.column(key).label) if language() == "pl" else key for key in keys]


def export_calorific(workspace: Workspace, path: Path) -> None:
    rows = ((value.area, value.month.iso(), value.kwh_m3) for value in workspace.calorific.all())
    write_table(path, _headers(CALORIFIC, "area", "month", "kwh_m3"), rows)


def _unmistakable(m3: Decimal) -> Decimal:
    """`10.213` could be read back as ten thousand, and `10.2130` cannot."""
    return m3 + Decimal("0.0000") if m3.as_tuple().exponent == -3 else m3


def export_readings(workspace: Workspace, path: Path, point: int | None = None) -> None:
    polish = {source: str(word) for source, word in SOURCE_WORDS.items() if language() == "pl"}
    rows = (
        (name, reading.date, _unmistakable(reading.m3), reading.meter, polish.get(reading.source, reading.source))
        for name, reading in Accounts(workspace).all_readings(point)
    )
    write_table(path, _headers(READINGS, "point", "date", "m3", "meter", "source"), rows)


def export_reading_sheet(month: Month, stops: Sequence[Stop], path: Path) -> None:
    """Once its last column is filled in, it imports as readings."""
    widths = {
        "address": 40,
        "customer": 28,
        "point": 24,
        "meter": 16,
        "last_date": 12,
        "last_m3": 11,
        "date": 12,
        "m3": 16,
    }
    headers = {str(READINGS.column(key).label): width for key, width in widths.items()}
    rows = (
        (stop.address, stop.customer, stop.point, stop.meter, stop.last_date, stop.last_m3, stop.wanted_on, None)
        for stop in stops
    )
    write_form(path, reading_sheet.title(month), headers, rows)

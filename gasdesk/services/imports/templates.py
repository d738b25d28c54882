"""Empty tables to fill in, each with a second sheet that explains its columns."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from pathlib import Path

from gasdesk.base.problems import NOT_AMONG, excerpt, refusal
from gasdesk.base.words import Msg, Text, tr
from gasdesk.readers.tables.columns import KINDS
from gasdesk.readers.tables.writer import write_sheets
from gasdesk.services.workspace import Workspace
from gasdesk.store.points import PointStore

_DAY = date(2026, 3, 1)
_POINT = "point", "000123", Msg("Its number or a short name, the same in every table.")
_SELLER = "seller", "PGNiG", Msg("As on the page Tariffs.")
_YEARLY = "annual_m3", 1800, Msg("It decides the tariff group, unless you give that.")
_GROUP = "group", "W-3.6", Msg("As on the invoice.")
_FACTOR = "factor", Decimal("11.312"), Msg("As on the invoice.")
_AREA = "area", "WA", Msg("PSG's, for distribution: GD, PO, TA, WA, WR or ZA.")
_METER = "meter", "00456789", Msg("The meter's number.")
_COLUMNS: dict[str, Sequence[tuple[str, object, Text]]] = {
    "points": (
        _POINT,
        ("customer", "Jan Kowalski", ""),
        ("address", "Polna 1, 00-950 Warszawa", ""),
        _METER,
        ("tax_id", "", ""),
        ("account", "", Msg("The account that this customer alone pays into.")),
        ("opening_balance", Decimal("120.50"), Msg("Above zero if the customer owes it.")),
        ("billed_to", _DAY, Msg("The day of the last reading that was billed elsewhere.")),
        ("seller", "PGNiG", Msg("Blank for the firm's default.")),
        *(_YEARLY, _GROUP, _FACTOR, _AREA),
        ("price", "", Msg("Only if it is not the tariff's. For another unit, or a gross price, change the header.")),
    ),
    "readings": (
        _POINT,
        ("customer", "", Msg("Only to find the meter by.")),
        ("address", "", Msg("Only to find the meter by.")),
        ("date", _DAY, ""),
        ("m3", 10480, Msg("What the meter shows, not the use. A row without it is passed over.")),
        ("meter", "", Msg("Blank for the one in place.")),
        ("source", Msg("actual"), Msg("Or “customer's”, or “estimated”. Blank is actual.")),
    ),
    "payments": (
        ("date", _DAY, ""),
        ("amount", Decimal("250.00"), ""),
        ("point", "000123", Msg("Or a title that names the point or the bill.")),
        ("title", "", ""),
        ("payer", "Jan Kowalski", ""),
    ),
    "calorific": (
        ("area", "", Msg("As the operator names it.")),
        ("month", "2026-03", ""),
        ("kwh_m3", "", Msg("As the operator published it.")),
    ),
    "batch": (
        *(_POINT, _SELLER),
        ("from", _DAY, Msg("The day of the first reading.")),
        ("to", date(2026, 5, 1), Msg("The day of the second reading.")),
        ("start_m3", 10480, ""),
        ("end_m3", 10780, ""),
        *(_YEARLY, _GROUP, _FACTOR, _AREA),
    ),
}


def write_template(workspace: Workspace, kind: str, path: Path) -> None:
    """That of readings lists the stored points."""
    if kind not in _COLUMNS:
        raise refusal("kind", NOT_AMONG(text=excerpt(kind), known=list(_COLUMNS)))
    columns = [KINDS[kind].column(key) for key, _, _ in _COLUMNS[kind]]
    needed = {keys[0] for keys in KINDS[kind].needed}
    help_rows = [
        (column.header, tr("yes") if key in needed else "", example, str(about))
        for column, (key, example, about) in zip(columns, _COLUMNS[kind], strict=True)
    ]
    rows: Iterable[Sequence[object]] = PointStore(workspace.database).to_visit() if kind == "readings" else []
    sheets = {
        tr("Table"): ([column.header for column in columns], rows),
        tr("How to fill it in"): ([tr("Column"), tr("Needed"), tr("Example"), tr("What to write")], help_rows),
    }
    write_sheets(path, sheets, as_text={column.header for column in columns if column.type in ("id", "month")})

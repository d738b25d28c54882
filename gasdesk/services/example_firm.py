"""A made-up firm to try the clerk's work on: its tariff, prices, people and numbers are all invented."""

import random
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from gasdesk.accounts.month_rows import RunRow, month_to_bill
from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import speaking
from gasdesk.billing.request import Reading
from gasdesk.catalog.drafts import new_file, rate_row
from gasdesk.points.cycles import months_for
from gasdesk.readers.tables.writer import write_table
from gasdesk.report.paying import bills_title, instalments_title
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.accounts.transfers import Transfers
from gasdesk.services.firm import set_firm
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.workspace import Workspace
from gasdesk.store.calorific import CalorificValue

NAME, AREA, POINTS, MONTHS_READ = "Gaz Przykładowy sp. z o.o.", "PRZYKŁAD", 60, 27
STATEMENT = "wyciag.csv"
MONTHS_BILLED = 3
# These are places in the list of customers.
TYPO, UNREAD, PREPAID, NEVER_PAY = 7, (12, 31), (58, 59), (5, 19)
_FIRST_NAMES = ("Anna", "Jan", "Maria", "Piotr", "Ewa", "Marek")
_SURNAMES = ("Przykład", "Wzór", "Próba", "Szkic", "Model", "Makieta", "Test", "Pokaz", "Okaz", "Szablon")
_STREETS = ("Zmyślona", "Bajkowa", "Umowna", "Próbna", "Niebyła")
_FIRM = {
    "name": NAME,
    "address": "ul. Zmyślona 1, 00-000 Przykładowo",
    "tax_id": "0" * 10,
    "account": "04" + "0" * 24,
    "phone": "00 000 00 00",
    "email": "biuro@example.com",
    "footer": "Średnie zużycie w Twojej grupie taryfowej i sposoby oszczędzania gazu: www.example.com/gaz.",
    "calorific_area": AREA,
}


class _Kind(NamedTuple):
    """A kind of customer."""

    readings: int
    instalments: int
    yearly_m3: tuple[int, int]
    profile: str | None


_MONTHLY, _TWO_MONTHLY, _YEARLY = (
    _Kind(12, 0, (1300, 2600), "heating"),
    _Kind(6, 0, (1300, 2600), "heating"),
    _Kind(1, 5, (150, 900), None),
)
_KINDS = (_MONTHLY, _MONTHLY, _MONTHLY, _TWO_MONTHLY, _TWO_MONTHLY, _YEARLY)


def fill(workspace: Workspace, today: date) -> None:
    """Three months are billed, and the next waits with a typo and two missing readings. The folder must be empty."""
    month, dice = month_to_bill(today), random.Random(11)
    set_firm(workspace, _FIRM | _add_tariffs(workspace, month))
    points = DeliveryPoints(workspace, in_bulk=True)
    with points.transaction():
        values = (Decimal(dice.randint(11_250, 11_480)).scaleb(-3) for _ in range(MONTHS_READ))
        workspace.calorific.put(CalorificValue(AREA, month.plus(2 - at), value) for at, value in enumerate(values))
        for place in range(POINTS):
            _add_point(points, place, month, today, dice)
        for back in range(MONTHS_BILLED, 1, -1):
            billed = month.plus(-back)
            for row in _paying(_bill(workspace, billed)):
                Transfers(workspace).add_typed(row.key, {"date": billed.end + 9 * DAY, "amount": row.gross})
        _write_statement(workspace.home / STATEMENT, points, _bill(workspace, month.plus(-1)), month)
        points.ledger.documents.note_printed(points.ledger.documents.unprinted())


def _add_tariffs(workspace: Workspace, month: Month) -> JsonObject:
    days = date(month.year - 3, 1, 1), date(month.year + 2, 12, 31)
    groups = [
        {"name": "G-1", "up_to": 1200, "readings": 1},
        {"name": "G-2", "above": 1200, "readings": 6},
        {"name": "G-0", "prepaid": True, "instalments": "none"},
    ]
    rates = {
        "tariff": [("price", "*", "19.500"), ("subscription", "G-1", "6.00"), ("subscription", "G-2", "9.00")],
        "operator": [("variable", "*", "5.200"), ("fixed", "G-1", "14.00"), ("fixed", "G-2", "42.00")],
    }
    ids = {}
    for kind, rows in rates.items():
        data = new_file(workspace.catalog, kind, NAME, "Taryfa zmyślona", *days)
        rows_data = [rate_row(component, Decimal(value), groups=names) for component, names, value in rows]
        workspace.own.save(data | {"groups": groups, "rates": rows_data})
        ids[kind] = data["company"]
    return {"seller": ids["tariff"], "operator": ids["operator"]}


def _add_point(points: DeliveryPoints, place: int, month: Month, today: date, dice: random.Random) -> None:
    kind = _KINDS[place % len(_KINDS)]
    apart = 12 // kind.readings
    first_billed = month.plus(-MONTHS_BILLED + place // len(_KINDS) % min(apart, MONTHS_BILLED + 2))
    yearly_m3 = dice.randint(*kind.yearly_m3)
    details: JsonObject = {
        "name": f"P-{place + 1:03}",
        "customer": f"{_FIRST_NAMES[place % 6]} {_SURNAMES[place // 6]}",
        "address": f"ul. {_STREETS[place % 5]} {place // 5 + 1}, 00-000 Przykładowo",
        "meter": f"GZ{41000 + place}",
        "seasonal_profile": kind.profile,
    }
    terms: JsonObject = {"annual_m3": 1000 if place % 20 == 1 else yearly_m3}  # A few have outgrown their group.
    if place in PREPAID:
        terms["prepaid"] = True
    else:
        details |= {
            "billed_to": first_billed.plus(-apart).end,
            "billing_months": months_for(kind.readings, first_billed.number),
            "instalments": kind.instalments,
        }
    key = points.add_point(details, points.ledger.firm.completed(terms))

    dials = dict(_dials(points, kind, yearly_m3, month, dice))
    if place == TYPO:
        dials[month] += 3000
    if place in UNREAD:
        del dials[month]
    read = [closed for closed in dials if (closed.number - first_billed.number) % apart == 0]
    points.store.put_readings(key, [Reading(date=min(closed.end, today), m3=dials[closed]) for closed in read])


def _dials(
    points: DeliveryPoints, kind: _Kind, yearly_m3: int, last: Month, dice: random.Random
) -> Iterator[tuple[Month, Decimal]]:
    """The dial at the end of each month."""
    season = points.workspace.catalog.law.seasonal_profiles["heating"]
    dial = Decimal(dice.randint(1000, 6000))
    for month in map(last.plus, range(1 - MONTHS_READ, 1)):
        share = season[month.number - 1] if kind.profile else Decimal(100) / 12
        dial += rounding.whole(yearly_m3 * share * dice.randint(88, 112) / 10_000)
        yield month, dial


def _bill(workspace: Workspace, month: Month) -> list[RunRow]:
    return MonthlyRun(workspace, month, lambda _: True, today=month.end + DAY).save().saved_now


def _paying(rows: list[RunRow]) -> list[RunRow]:
    return [row for row in rows if row.key - 1 not in NEVER_PAY]


def _write_statement(path: Path, points: DeliveryPoints, rows: list[RunRow], month: Month) -> None:
    """Most name their bill. Some give only their name, one pays two bills, a few have not paid, and one goes out."""
    first, second, *others = _paying(rows)
    lines: list[list[object]] = [
        [month.start + 4 * DAY, Decimal("-1200.00"), "Czynsz za biuro", "Wynajem"],
        [
            month.start + 6 * DAY,
            (first.gross or 0) + (second.gross or 0),
            f"{first.label}, {second.label}",
            first.customer.upper(),
        ],
    ]
    for at, row in enumerate(others):
        title = "za gaz" if at % 25 == 4 else bills_title(row.label, row.point)
        if at % 17 != 9:
            lines.append([month.start + (4 + at % 11) * DAY, row.gross, title, row.customer.upper()])
    for key, point, customer in points.store.listed():
        for instalment in points.ledger.instalments.of_point(key):
            if instalment.pay_by < month.end and key - 1 not in NEVER_PAY:
                lines.append([instalment.pay_by, instalment.amount, instalments_title(point, ""), customer.upper()])
    with speaking("pl"):
        write_table(path, ["Data operacji", "Kwota", "Tytuł", "Nadawca"], lines)

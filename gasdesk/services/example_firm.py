"""A made-up firm to try the clerk's work on: its tariff, prices, people and numbers are all invented."""

import random
from datetime import date
from decimal import Decimal
from pathlib import Path

from gasdesk.accounts.month_rows import RunRow, month_to_bill
from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import speaking
from gasdesk.billing.request import Reading
from gasdesk.catalog.drafts import new_file, rate_row
from gasdesk.readers.tables.writer import write_table
from gasdesk.report.sent_bill import transfer_title
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.firm import set_firm
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.workspace import Workspace
from gasdesk.store.calorific import CalorificValue

NAME, AREA, POINTS, MONTHS_READ = "Gaz Przykładowy sp. z o.o.", "PRZYKŁAD", 60, 15
STATEMENT = "wyciag.csv"
TYPO, UNREAD = 7, (12, 31)
_FIRST_NAMES = ("Anna", "Jan", "Maria", "Piotr", "Ewa", "Marek")
_SURNAMES = ("Przykład", "Wzór", "Próba", "Szkic", "Model", "Makieta", "Test", "Pokaz", "Okaz", "Szablon")
_STREETS = ("Zmyślona", "Bajkowa", "Umowna", "Próbna", "Niebyła")


def _add_tariffs(workspace: Workspace, month: Month) -> JsonObject:
    days = date(month.year - 2, 1, 1), date(month.year + 1, 12, 31)
    groups = [{"name": "G-1", "up_to": 1200}, {"name": "G-2", "above": 1200}]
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


def _add_points(points: DeliveryPoints, month: Month, today: date, dice: random.Random) -> None:
    season = points.workspace.catalog.law.seasonal_profiles["heating"]
    for at in range(POINTS):
        yearly, heated = (dice.randint(1300, 2600), True) if at % 3 else (dice.randint(150, 900), False)
        details = {
            "name": f"P-{at + 1:03}",
            "customer": f"{_FIRST_NAMES[at % 6]} {_SURNAMES[at // 6]}",
            "address": f"ul. {_STREETS[at % 5]} {at // 5 + 1}, 00-000 Przykładowo",
            "meter": f"GZ{41000 + at}",
            "seasonal_profile": "heating" if heated else None,
            "billed_to": month.plus(-2).start,
        }
        declared = yearly if at % 20 != 1 else 1000  # a few have outgrown their group
        key = points.add_point(details, points.ledger.firm.completed({"annual_m3": declared}))
        dial, readings = Decimal(dice.randint(1000, 6000)), []
        for read in (month.plus(back) for back in range(2 - MONTHS_READ, 2)):
            share = season[read.plus(-1).number - 1] if heated else Decimal(100) / 12
            dial += rounding.whole(yearly * share * dice.randint(88, 112) / 10_000)
            readings.append(Reading(date=min(read.start, today), m3=dial))
        if at == TYPO:
            readings[-1] = readings[-1].but(m3=dial + 3000)
        points.store.put_readings(key, readings[:-1] if at in UNREAD else readings)


def _bill(workspace: Workspace, month: Month) -> list[RunRow]:
    return MonthlyRun(workspace, month, lambda _: True, today=month.end + DAY).save().saved_now


def _write_statement(path: Path, rows: list[RunRow], month: Month) -> None:
    """Most name their bill. Some give only their name, a few have not paid, and one transfer goes out."""
    lines: list[list[object]] = [[month.start + 4 * DAY, Decimal("-1200.00"), "Czynsz za biuro", "Wynajem"]]
    for at, row in enumerate(rows):
        title = "za gaz" if at % 25 == 4 else transfer_title(row.label, row.point)
        if at % 17 != 9:
            lines.append([month.start + (4 + at % 11) * DAY, row.gross, title, row.customer.upper()])
    with speaking("pl"):
        write_table(path, ["Data operacji", "Kwota", "Tytuł", "Nadawca"], lines)


def fill(workspace: Workspace, today: date) -> None:
    """Two months are billed, and the next waits with a typo and two missing readings. The folder must be empty."""
    month, dice = month_to_bill(today), random.Random(11)
    firm = {"name": NAME, "address": "ul. Zmyślona 1, 00-000 Przykładowo", "tax_id": "0" * 10, "calorific_area": AREA}
    set_firm(workspace, firm | {"account": "04" + "0" * 24} | _add_tariffs(workspace, month))
    points = DeliveryPoints(workspace, in_bulk=True)
    with points.transaction():
        values = (Decimal(dice.randint(11_250, 11_480)).scaleb(-3) for _ in range(MONTHS_READ))
        workspace.calorific.put(CalorificValue(AREA, month.plus(2 - at), value) for at, value in enumerate(values))
        _add_points(points, month, today, dice)
        for row in _bill(workspace, month.plus(-2)):
            points.ledger.add_payment(row.key, {"date": month.plus(-1).start + 9 * DAY, "amount": row.gross})
        _write_statement(workspace.home / STATEMENT, _bill(workspace, month.plus(-1)), month)

"""All the stored points at once: the clerk's commands."""

import os
from collections.abc import Sequence
from datetime import date
from pathlib import Path

from gasdesk.api.opening import Home, opened
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.validation import given
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_file
from gasdesk.report import books as tables
from gasdesk.report.closing import closing_data
from gasdesk.report.reading_sheet import stop_data
from gasdesk.report.register import register_data
from gasdesk.report.reminder import debtor_data
from gasdesk.services import clerk
from gasdesk.services.accounts.books import register_of
from gasdesk.services.firm import set_firm, stored_firm
from gasdesk.services.imports import templates
from gasdesk.services.imports.payments import PaymentsPlan
from gasdesk.services.points import cycles

File = str | os.PathLike[str]


def run(
    month: str,
    *,
    save: bool = False,
    accept: Sequence[str] = (),
    estimate: bool = False,
    pdf: File | None = None,
    lang: str = "en",
    home: Home = None,
) -> JsonObject:
    """The `rows` of a month like "2026-03". `pdf` is a file for its saved bills."""
    with opened(home, lang) as workspace:
        found, rows = clerk.run_month(workspace, month, accept, save=save, estimate=estimate)
        if pdf:
            clerk.write_bills(found, rows, Path(pdf))
        return {"rows": list(map(tables.run_data, rows))}


def import_payments(file: File, *, skip_refused: bool = False, lang: str = "en", home: Home = None) -> JsonObject:
    """From a bank's table or statement. Gives the counts."""
    with opened(home, lang) as workspace:
        plan = PaymentsPlan(workspace, Table(from_file(Path(file)), PaymentsPlan.kind))
        return plan.report(plan.commit(skip_refused=skip_refused))


def write_template(kind: str, file: File, *, lang: str = "en", home: Home = None) -> None:
    """An empty table to fill in: of `points`, `readings`, `payments`, `calorific` values, or a `batch`."""
    with opened(home, lang) as workspace:
        templates.write_template(workspace, kind, Path(file))


def balances(on: date | str | None = None, *, lang: str = "en", home: Home = None) -> list[JsonObject]:
    """Of each point's customer, and of its former ones until they are settled; today, or as the day `on` ended."""
    with opened(home, lang) as workspace:
        return clerk.balances(workspace, on)


def register(first: date | str, last: date | str, *, lang: str = "en", home: Home = None) -> JsonObject:
    """Sales and VAT, of the bills and corrections issued on those days."""
    with opened(home, lang) as workspace:
        return register_data(register_of(workspace, clerk.day_of("from", first), clerk.day_of("to", last)))


def reading_sheet(month: str, *, lang: str = "en", home: Home = None) -> JsonObject:
    """The `rows` of the meters that are to be read for a month, in the order of their addresses."""
    with opened(home, lang) as workspace:
        return {"rows": list(map(stop_data, cycles.reading_sheet(workspace, clerk.month_of(month))))}


def reminders(*, pdf: File | None = None, lang: str = "en", home: Home = None) -> JsonObject:
    """The `letters` to those who are overdue. Writing them to a `pdf` also notes each in its account."""
    with opened(home, lang) as workspace:
        return {"letters": list(map(debtor_data, clerk.remind(workspace, Path(pdf) if pdf else None)))}


def close_month(month: str, reopen: bool = False, *, lang: str = "en", home: Home = None) -> JsonObject:
    """Lock a month of the books, or unlock it. Its `opening` + `billed` − `paid` = `closing`."""
    with opened(home, lang) as workspace:
        return closing_data(clerk.close_month(workspace, month, reopen=reopen))


def verify_points(*, accept: Sequence[str] = (), lang: str = "en", home: Home = None) -> JsonObject:
    """The `faults` of all the accounts. `accept` names points whose bills of an earlier version are right as saved."""
    with opened(home, lang) as workspace:
        return {"faults": clerk.faults(workspace, accept)}


def correct_points(
    *points: str, save: bool = False, reason: str = "", accept: Sequence[str] = (), lang: str = "en", home: Home = None
) -> JsonObject:
    """The `corrections` that the stale bills of those points, or of all, need. `suspect` ones wait unless accepted."""
    with opened(home, lang) as workspace:
        return clerk.correct(workspace, points, reason, accept, save=save)


def requalify_points(
    by: date | str | None = None, *, save: bool = False, lang: str = "en", home: Home = None
) -> list[JsonObject]:
    """Each point's group for its next contract year, by the readings up to that day."""
    with opened(home, lang) as workspace:
        return clerk.requalify(workspace, by, save=save)


def firm(changes: JsonMapping | None = None, *, lang: str = "en", home: Home = None) -> JsonObject:
    """The firm's settings, after any changes to them."""
    with opened(home, lang) as workspace:
        found = stored_firm(workspace)
        return (set_firm(workspace, given(found) | dict(changes)) if changes else found).model_dump()

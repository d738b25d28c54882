"""The clerk's commands, with the JSON that the command line and the library both give."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path

from gasdesk.accounts.month_run import RunRow
from gasdesk.base import clock
from gasdesk.base.field_types import parse_name
from gasdesk.base.files import replacing
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_date, parse_month
from gasdesk.base.problems import Refused, parsed
from gasdesk.base.words import tr
from gasdesk.report import books as tables
from gasdesk.report.account import correction_data
from gasdesk.services.accounts import books
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.printing import write_pdf
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.summaries import Choice


def day_of(field: str, value: object) -> date:
    return parsed(field, parse_date, value)


def keys_of(workspace: Workspace, names: Iterable[str], field: str) -> list[int]:
    try:
        return [Ledger(workspace).named(parsed(field, parse_name, name)) for name in names]
    except Refused as refused:
        raise Refused(*(problem._replace(field=field) for problem in refused.problems)) from None


def run_month(
    workspace: Workspace, month: object, accept: Iterable[str], *, save: bool, estimate: bool, watch: Watch = unwatched
) -> tuple[MonthlyRun, list[RunRow]]:
    accepted = set(keys_of(workspace, accept, "accept"))
    run = MonthlyRun(workspace, parsed("month", parse_month, month), lambda row: row.key in accepted)
    if estimate and (unread := [row for row in run.work_out(watch) if row.status == "no_reading"]):
        run.estimate(unread, watch)
    return run, run.save(watch)[0] if save else run.work_out(watch)


def write_bills(run: MonthlyRun, rows: Sequence[RunRow], path: Path, watch: Watch = unwatched) -> None:
    documents = run.documents(rows, watch)
    with replacing(path) as scratch, scratch.open("wb") as file:
        write_pdf(run.ledger.workspace, file, tr("Bills of {month}", month=run.month), documents)


def balances(workspace: Workspace, watch: Watch = unwatched) -> list[JsonObject]:
    return list(map(tables.balance_data, books.summaries(workspace, watch).lines(Choice(), clock.today())))


def faults(workspace: Workspace, watch: Watch = unwatched) -> list[JsonObject]:
    return [{"point": name, "code": code, "text": str(text)} for name, (code, text) in books.verify(workspace, watch)]


def correct(
    workspace: Workspace, names: Sequence[str], reason: str, *, save: bool, watch: Watch = unwatched
) -> JsonObject:
    """The stale bills of the named points, or of all."""
    keys = keys_of(workspace, names, "point") or Ledger(workspace).points.keys()
    planned, reason = books.planned_corrections(workspace, keys, watch), parsed("reason", parse_name, reason)
    ready = [one.key for one in planned if one.corrections]
    saved = books.save_corrections(workspace, ready, reason) if save and ready else []
    numbers = {corrected.entry.corrects: correction_data(*corrected) for _, corrected in saved}
    found = [
        {
            "point": point.point,
            "corrects": one.before.bill,
            "reason": reason or str(one.reason),
            "difference": one.difference,
            "written_off": one.written_off - one.before.written_off,
            "charge": one.charge,
            "number": None,
        }
        | numbers.get(one.before.bill, {})
        for point in planned
        for one in point.corrections
    ]
    return {
        "corrections": found,
        "refused": [{"point": p.point, "text": str(p.obstacle)} for p in planned if p.obstacle],
    }


def requalify(workspace: Workspace, by: object, *, save: bool, watch: Watch = unwatched) -> list[JsonObject]:
    day = day_of("by", by or clock.today())
    found = books.regroupings(workspace, day, watch)
    if save and (moving := [one.key for one in found if one.terms]):
        books.requalify(workspace, moving, day, watch)
    return list(map(tables.regrouping_data, found))

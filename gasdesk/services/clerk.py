"""The clerk's commands, with the JSON that the command line and the library both give."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

from gasdesk.accounts.closing import Closing
from gasdesk.accounts.debtors import Debtor
from gasdesk.accounts.month_rows import RunRow
from gasdesk.accounts.statement import Statement, statement
from gasdesk.base import clock
from gasdesk.base.days import Month
from gasdesk.base.field_types import parse_name
from gasdesk.base.files import replacing
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_date, parse_month
from gasdesk.base.problems import Refused, parsed, refusal
from gasdesk.base.words import Joined, Msg, tr
from gasdesk.points.handovers import tenant_named
from gasdesk.report import books as tables
from gasdesk.report.account import changes_data
from gasdesk.report.document import Document
from gasdesk.services.accounts import books, closing, correcting, reminders
from gasdesk.services.accounts.correcting import PointCorrections
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.points import requalifying
from gasdesk.services.printing import write_pdf
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.summaries import Choice


def day_of(field: str, value: object) -> date:
    """Read a day, or refuse it under the field's name."""
    return parsed(field, parse_date, value)


def keys_of(workspace: Workspace, names: Iterable[str], field: str) -> list[int]:
    """Find the points with those names. A lone name may be given as it is."""
    accounts = Accounts(workspace)
    try:
        return [
            accounts.named(parsed(field, parse_name, name)) for name in ([names] if isinstance(names, str) else names)
        ]
    except Refused as refused:
        raise Refused(*(problem._replace(field=field) for problem in refused.problems)) from None


def run_month(
    workspace: Workspace, month: object, accept: Iterable[str], *, save: bool, estimate: bool, watch: Watch = unwatched
) -> tuple[MonthlyRun, list[RunRow]]:
    """Work a month out, or save it. `accept` names the points whose doubtful bills are saved too."""
    accepted = set(keys_of(workspace, accept, "accept"))
    run = MonthlyRun(workspace, month_of(month), lambda row: row.key in accepted)
    if estimate:
        unread = [row for row in run.work_out(watch) if row.status == "no_reading"]
        if unread:
            run.store_estimates(run.estimates(unread, watch), watch)
    return run, run.save(watch).rows if save else run.work_out(watch)


def _write_together(workspace: Workspace, path: Path, title: str, documents: Iterable[Document]) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        write_pdf(workspace, file, title, documents)


def write_bills(
    run: MonthlyRun, rows: Sequence[RunRow], path: Path, watch: Watch = unwatched, *, only_unprinted: bool = False
) -> None:
    """Write the saved bills of those rows as one PDF. They then count as printed."""
    workspace, store = run.ledger.workspace, run.ledger.documents
    documents = run.saved_documents(rows)
    if not documents:
        raise refusal("month", Msg("No bill of {month} is saved yet.", month=run.month))
    unprinted = set(store.unprinted()).intersection(documents)
    if only_unprinted and not unprinted:
        raise refusal("month", Msg("Every bill of {month} has been printed.", month=run.month))
    chosen = [document for document in documents if document in unprinted or not only_unprinted]
    _write_together(
        workspace, path, tr("Bills of {month}", month=run.month), books.printouts_of(workspace, chosen, watch)
    )
    with suppress(Refused):  # Bills can be printed from a database that cannot be written.
        if unprinted:
            store.note_printed(unprinted)


def remind(workspace: Workspace, pdf: Path | None, watch: Watch = unwatched) -> list[Debtor]:
    """List the debtors. With `pdf`, also write their letters, and note each in its account."""
    debtors = reminders.debtors(workspace, watch)
    if pdf and debtors:
        _write_together(workspace, pdf, tr("Reminders"), reminders.letters(workspace, debtors, watch))
        reminders.note_sent(workspace, debtors)
    return debtors


def month_of(value: object) -> Month:
    """Read a month like 2026-03, or refuse it."""
    return parsed("month", parse_month, value)


def close_month(workspace: Workspace, month: object, *, reopen: bool, watch: Watch = unwatched) -> Closing:
    """Close a month or reopen it, and draw it up."""
    (closing.reopen if reopen else closing.close)(workspace, month_of(month))
    return closing.closing_of(workspace, month_of(month), watch)


def balances(workspace: Workspace, on: object = None, watch: Watch = unwatched) -> list[JsonObject]:
    """List the balances as they stood at the end of a day, which is today unless it is given."""
    day = clock.today() if on is None else day_of("on", on)
    return list(map(tables.balance_data, books.summaries_on(workspace, day, watch).lines(Choice(), day)))


def statement_of(workspace: Workspace, point: str, customer: object) -> Statement:
    """Draw up the statement of a point's present customer, or of the one that is named."""
    (key,) = keys_of(workspace, [point], "point")
    account = Accounts(workspace).account(key)
    tenant = account.present_tenant if customer is None else tenant_named(account.point, customer)
    return statement(account, tenant, clock.today())


def faults(workspace: Workspace, accept: Iterable[str] = (), watch: Watch = unwatched) -> list[JsonObject]:
    """List every account's faults. `accept` first confirms those points' bills of database 2 or 3."""
    for key in keys_of(workspace, accept, "accept"):
        Ledger(workspace).confirm_old_bills(key)
    return [{"point": name, "code": code, "text": str(text)} for name, (code, text) in books.verify(workspace, watch)]


def _corrections_data(point: PointCorrections) -> list[JsonObject]:
    is_saved = point.status == "saved"
    return [
        {
            "point": point.point,
            "corrects": row.bill_number,
            "reason": str(row.reason),
            **changes_data(row.changes),
            "written_off": row.written_off,
            "charge": row.charge,
            "balance": row.balance,
            "number": row.number if is_saved else None,
            "printed_number": row.label if is_saved else None,
            "corrects_printed_number": row.bill_label,
        }
        for row in point.rows
    ]


def correct(
    workspace: Workspace,
    names: Sequence[str],
    reason: str,
    accept: Iterable[str],
    *,
    save: bool,
    watch: Watch = unwatched,
) -> JsonObject:
    """Work out or save the corrections of the named points, or of all. Doubtful ones wait unless they are accepted."""
    keys = keys_of(workspace, names, "point") or None
    accepted = set(keys_of(workspace, accept, "accept"))
    act = correcting.save if save else correcting.plan
    points = act(workspace, keys, lambda point: point.key in accepted, parsed("reason", parse_name, reason), watch)

    result: JsonObject = {"corrections": [], "suspect": [], "refused": []}
    for point in points:
        held_back = {"point": point.point, "text": str(Joined(*point.texts))}
        if point.status == "refused":
            result["refused"].append(held_back)
        elif point.status == "suspect":
            result["suspect"].append(held_back | {"corrections": _corrections_data(point)})
        else:
            result["corrections"] += _corrections_data(point)
    return result


def requalify(workspace: Workspace, by: object, *, save: bool, watch: Watch = unwatched) -> list[JsonObject]:
    """List each point's group for its next contract year, and with `save` move those whose group changes."""
    day = day_of("by", by or clock.today())
    regroupings = requalifying.regroupings(workspace, day, watch)
    moving = [regrouping.key for regrouping in regroupings if regrouping.terms]
    if save and moving:
        requalifying.requalify(workspace, moving, day, watch)
    return list(map(tables.regrouping_data, regroupings))

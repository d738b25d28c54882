"""The corrections that some points' stale bills need, shown before they are saved."""

from collections.abc import Sequence

from gasdesk.accounts.corrections import Correction
from gasdesk.base.days import DAY
from gasdesk.base.field_types import parse_name
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import parsed
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, days, number, tr
from gasdesk.report.account import signed
from gasdesk.services.accounts import books
from gasdesk.services.accounts.books import Planned
from gasdesk.services.workspace import Workspace
from gasdesk.ui.background import Waiting
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import TextField
from gasdesk.ui.kit.jobs import Job
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, tell
from gasdesk.ui.shell import Shell


def _cells(pair: tuple[Planned, Correction | None]) -> list[object]:
    planned, one = pair
    if one is None:
        return [planned.point, None, None, None, None, planned.obstacle]
    before, off = one.before, one.written_off - one.before.written_off
    barred = Msg("Written off: {amount:zl}, as an undercharge is collected for the last period only.", amount=off)
    m3 = f"{number(before.figures.m3)} → {number(one.figures.m3)}"
    remark = Joined(one.reason, barred if off > 0 else "")
    return [planned.point, str(before.bill), days(before.start, before.end - DAY), m3, signed(one.charge), remark]


def review(shell: Shell, keys: Sequence[int]) -> None:
    def plan(job: Job, workspace: Workspace) -> list[Planned]:
        return books.planned_corrections(workspace, keys, job.watch)

    Waiting(shell, tr("Working out the bills…"), plan, lambda planned: _show(shell, planned))


def _show(shell: Shell, planned: list[Planned]) -> None:
    if not planned:
        tell(shell.window(), tr("No bill needs a correction."))
        return

    def save(values: JsonObject) -> None:
        reason, keys = parsed("reason", parse_name, values.get("reason", "")), [point.key for point in planned]
        Waiting(
            shell,
            tr("Storing…"),
            lambda job, workspace: len(books.save_corrections(workspace, keys, reason, job.watch)),
            lambda count: shell.data_changed(tr("Corrections saved: {count}.", count=count)),
        )

    found = [one for point in planned for one in point.corrections]
    headers = [tr("Delivery point"), tr("No."), tr("Period"), "m³", tr("Charged"), tr("Reason")]
    table = RecordTable[tuple[Planned, Correction | None]](
        tr("Corrections"), headers, "lrlrrl", _cells, wrap=True, warns=lambda pair: pair[1] is None
    )
    total = signed(sum((one.charge for one in found), ZERO))
    dialog = FormDialog(shell.window(), tr("Corrections"), save)
    dialog.lay_out(
        Label(
            tr("Corrections: {count}. Together they change the balances by {total}.", count=len(found), total=total),
            "strong",
        ),
        table,
        *dialog.form.laid_out(TextField("reason", tr("Reason to print"), tr("Blank for the one in the table."))),
        action=tr("Save the corrections"),
    )
    dialog.ok.setEnabled(bool(found))
    dialog.resize(960, 420)
    dialog.open()
    table.show_records(
        [(point, one) for point in planned for one in [*point.corrections, None][: len(point.corrections) or 1]]
    )

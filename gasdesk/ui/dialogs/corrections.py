"""The corrections that stale bills need, reviewed before they are saved together. Doubtful ones wait to be accepted."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QPushButton

from gasdesk.base.days import DAY
from gasdesk.base.field_types import parse_name
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import parsed
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text, days, number, tr
from gasdesk.report.account import signed
from gasdesk.services.accounts import correcting
from gasdesk.services.accounts.correcting import CorrectionRow, PointCorrections
from gasdesk.services.workspace import Workspace
from gasdesk.ui import errands
from gasdesk.ui.background import Waiting
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import TextField
from gasdesk.ui.kit.jobs import Job
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, tell
from gasdesk.ui.shell import Shell


class _Line(NamedTuple):
    point: PointCorrections
    correction: CorrectionRow | None
    """None where the point's bills cannot be worked out."""

    @property
    def is_doubtful(self) -> bool:
        """A point's corrections wait together, but are accepted on the line that shows the doubt."""
        return self.correction is not None and bool(self.correction.doubts)


def _period(correction: CorrectionRow) -> Text:
    """The bill's days, and below them those that it is left with if they are fewer."""
    before, after = correction.days, correction.days_after
    billed = days(before.start, before.end - DAY)
    if after == before:
        return billed
    left = days(after.start, after.end - DAY) if after.start < after.end else tr("cancelled")
    return f"{billed}\n→ {left}"


def review(shell: Shell, keys: Sequence[int] | None) -> None:
    """Of those points, or of all."""

    def plan(job: Job, workspace: Workspace) -> list[PointCorrections]:
        return correcting.plan(workspace, keys, lambda _: False, watch=job.watch)

    def show(points: list[PointCorrections]) -> None:
        if points:
            _Review(shell, points).open()
        else:
            tell(shell.window(), tr("No bill needs a correction."))

    Waiting(shell, tr("Working out the bills…"), plan, show)


class _Review(FormDialog):
    def __init__(self, shell: Shell, points: list[PointCorrections]) -> None:
        super().__init__(shell.window(), tr("Corrections"), self._save)
        self._shell, self._points = shell, points
        self._accepted: set[tuple[object, ...]] = set()
        headers = [tr("Point"), tr("Bill"), tr("Period"), "m³", tr("Charged"), tr("Status"), tr("Reason")]
        self.table = RecordTable[_Line](
            tr("Corrections"), headers, "lllrrll", self._cells, many=True, wrap=True, widest=180, warns=self._waits
        )
        self.table.chosen.connect(self._enable)
        self.summary = Label(role="strong")
        self._accept = button(tr("Accept"), self._toggle_acceptance)
        self._open = button(tr("Open the point"), self._open_point)
        reason = TextField("reason", tr("Reason to print"), tr("Blank for the one in the table."))
        self.lay_out(
            self.summary,
            self.table,
            *self.form.laid_out(reason),
            action=tr("Save the corrections"),
            extra=[self._accept, self._open],
        )
        self.ok.setDefault(False)  # Enter in the field of the reason must not save a whole firm's corrections.
        for made in self.findChildren(QPushButton):
            made.setAutoDefault(False)
        self.resize(1060, 500)
        self._lines: list[_Line] = []
        for point in sorted(points, key=lambda point: point.status == "ready"):  # Those that wait come first.
            self._lines += [_Line(point, correction) for correction in point.rows] or [_Line(point, None)]
        self._list()
        self.table.selectRow(0)
        self.table.select(lambda line: line.is_doubtful)

    def _will_be_saved(self, point: PointCorrections) -> bool:
        return point.status == "ready" or point.identity in self._accepted

    def _waits(self, line: _Line) -> bool:
        return not self._will_be_saved(line.point)

    def _cells(self, line: _Line) -> list[object]:
        point, correction = line
        if correction is None:
            return [point.point, None, None, None, None, tr("refused"), Joined(*point.texts)]
        remarks: list[Text] = [*correction.doubts, correction.reason]
        if correction.written_off > 0:
            barred = Msg("Written off: {amount:zl}, as an undercharge is collected for the last period only.")
            remarks.append(barred(amount=correction.written_off))
        m3 = correction.changes[0]
        volume = f"{number(m3.before)} → {number(m3.after)}" if m3.difference else number(m3.after)
        status = tr("in doubt") if correction.doubts else tr("held back")
        if self._will_be_saved(point):
            status = tr("ready")
        whose = Joined(point.point, correction.customer, by="\n")
        charge = signed(correction.charge)
        return [whose, correction.bill_label, _period(correction), volume, charge, status, Joined(*remarks)]

    def _list(self) -> None:
        charges = [row.charge for point in self._points if self._will_be_saved(point) for row in point.rows]
        held_back = sum(not self._will_be_saved(point) for point in self._points)
        to_save = Msg("Corrections: {count}. Together they change the balances by {total}.")
        waiting = Msg("Points held back: {count}. Mend each, or accept it if it is right.", count=held_back)
        total = signed(sum(charges, ZERO))
        self.summary.say(
            Joined(to_save(count=len(charges), total=total) if charges else "", waiting if held_back else "")
        )
        self.ok.setEnabled(bool(charges))
        self.table.show_records(self._lines, in_place=True)

    def _chosen_doubtful(self) -> set[tuple[object, ...]]:
        return {line.point.identity for line in self.table.selected() if line.is_doubtful}

    def _enable(self) -> None:
        doubtful = self._chosen_doubtful()
        self._accept.setEnabled(bool(doubtful))
        self._accept.setText(tr("Take back") if doubtful and doubtful <= self._accepted else tr("Accept"))
        self._open.setEnabled(self.table.current() is not None)

    def _toggle_acceptance(self) -> None:
        doubtful, chosen_line = self._chosen_doubtful(), self.table.current()
        if doubtful <= self._accepted:
            self._accepted -= doubtful
        else:
            self._accepted |= doubtful
        self._list()
        self.table.select(lambda line: line is chosen_line)

    def _open_point(self) -> None:
        if line := self.table.current():
            self.reject()
            self._shell.ask(errands.ShowPoint(line.point.key))

    def _save(self, values: JsonObject) -> None:
        """The job holds nothing of the dialog, which closes at once."""
        shell, accepted = self._shell, set(self._accepted)
        reason = parsed("reason", parse_name, values.get("reason", ""))
        keys = [point.key for point in self._points if self._will_be_saved(point)]

        def save(job: Job, workspace: Workspace) -> int:
            points = correcting.save(workspace, keys, lambda point: point.identity in accepted, reason, job.watch)
            return sum(len(point.rows) for point in points if point.status == "saved")

        text = Msg("Corrections saved: {count}. Print them under Month, in the step Printing.")
        Waiting(shell, tr("Storing…"), save, lambda count: shell.data_changed(str(text(count=count))))

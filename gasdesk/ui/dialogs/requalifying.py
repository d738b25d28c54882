"""Every point's group for its next contract year, shown beside the present one before it is applied."""

from gasdesk.base import clock
from gasdesk.base.words import tr
from gasdesk.points.requalification import Regrouping
from gasdesk.report.books import LABELS
from gasdesk.services.points import requalifying
from gasdesk.ui.background import Waiting, on_own_workspace
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.fields import DateField
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label
from gasdesk.ui.shell import Shell


def _cells(one: Regrouping) -> list[object]:
    return [one.point, one.customer, one.annual_m3, one.old, one.new if one.terms else "", one.start, one.text]


class Requalifying(Dialog):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.window(), tr("Groups for the next contract year"))
        self._shell, self._by = shell, clock.today()
        self.day = DateField("by", tr("By the readings up to"))
        self.day.set_value(self._by)
        self.day.setFixedWidth(190)
        self.day.changed.connect(self._work_out)
        headers = [str(LABELS[key]) for key in ("point", "customer", "annual_m3", "old", "new", "from", "text")]
        self.table = RecordTable[Regrouping](self.windowTitle(), headers, "llrllll", _cells, wrap=True, widest=220)
        self.summary, self.progress = Label(role="strong"), Progress(cancellable=False)
        about = tr("The yearly use up to each point's last reading gives its group. That then holds for twelve months.")
        self.lay_out(
            line(self.day, Label(about, "muted"), gap=16),
            self.table,
            self.summary,
            self.progress,
            action=tr("Change the groups"),
        )
        self.finished.connect(self.progress.stop)
        self.resize(1000, 560)
        self._work_out()

    @property
    def busy(self) -> bool:
        return self.progress.busy

    def _work_out(self) -> None:
        self.ok.setEnabled(False)
        self.progress.stop()
        if by := self.day.date():
            self._by = by
            work = on_own_workspace(
                self._shell, lambda job, workspace: requalifying.regroupings(workspace, by, job.watch)
            )
            self.progress.start(tr("Reading…"), work, self._show)

    def _show(self, found: list[Regrouping]) -> None:
        self.table.show_records(sorted(found, key=lambda one: (not one.terms, not str(one.text))))
        moving, known = sum(one.terms is not None for one in found), sum(bool(one.new) for one in found)
        text = tr(
            "Changing group: {moving}. Staying: {staying}. Not known: {unknown}.",
            moving=moving,
            staying=known - moving,
            unknown=len(found) - known,
        )
        self.summary.setText(text)
        self.ok.setEnabled(moving > 0)

    def submit(self) -> None:
        shell, by, keys = self._shell, self._by, [one.key for one in self.table.records if one.terms]
        self.accept()
        Waiting(
            shell,
            tr("Storing…"),
            lambda job, workspace: requalifying.requalify(workspace, keys, by, job.watch),
            lambda count: shell.data_changed(tr("Points moved to another group: {count}.", count=count)),
        )

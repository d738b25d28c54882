"""The chosen month's run, worked out in the background. The steps of readings and of bills both show its rows."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from gasdesk.accounts.month_rows import RunRow, month_to_bill
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import tr
from gasdesk.points.point import Point
from gasdesk.services.accounts.books import summaries
from gasdesk.services.accounts.monthly_run import MonthlyRun
from gasdesk.services.workspace import Workspace
from gasdesk.store.points import PointStore
from gasdesk.ui import errands
from gasdesk.ui.background import on_own_workspace
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.shell import Shell


class WorkedMonth(QObject):
    """Its rows are empty while they are being worked out."""

    changed = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace = shell, shell.workspace
        self.month = month_to_bill(clock.today())
        self.rows: list[RunRow] = []
        self.accepted: set[tuple[object, ...]] = set()
        """The identities of the doubtful rows that a person has accepted."""
        self.progress = Progress()
        self.progress.ended.connect(self.changed)
        self._worked_from: object = None

    @property
    def is_known(self) -> bool:
        """The rows have been worked out."""
        return self._worked_from is not None

    def with_status(self, status: str) -> list[RunRow]:
        """List the rows that have it."""
        return [row for row in self.rows if row.status == status]

    @property
    def maker(self) -> Callable[[Workspace], MonthlyRun]:
        """It holds nothing of the page, so a job may call it."""
        month, accepted = self.month, set(self.accepted)
        return lambda workspace: MonthlyRun(workspace, month, lambda row: row.identity in accepted)

    def _grounds(self) -> object:
        """The lines of the balances are renewed first, since storing those would look like another change."""
        summaries(self._workspace)
        return self.month, self._workspace.database.generation(), self._workspace.catalog, clock.today()

    def refresh(self, then: Callable[[], object] = lambda: None) -> None:
        """Work the month out again, if anything that it rests on has changed."""
        grounds, make = self._grounds(), self.maker
        if grounds == self._worked_from:
            self.progress.stop()
            then()
            return

        def done(rows: list[RunRow]) -> None:
            self.take(rows, grounds)
            then()

        self.rows, self._worked_from = [], None
        work = on_own_workspace(self._shell, lambda job, workspace: make(workspace).work_out(job.watch))
        self.progress.start(tr("Working out the bills…"), work, done)
        self.changed.emit()

    def take(self, rows: list[RunRow], grounds: object = None) -> None:
        """Take rows that were worked out from those grounds, or just now. Those that need a person come first."""
        self.rows = sorted(rows, key=lambda row: not row.needs_a_person)
        self._worked_from = grounds or self._grounds()
        self.changed.emit()

    def rework(self, keys: set[int]) -> None:
        """Renew the rows of the only points that have changed. They stay where they are."""
        run = self.maker(self._workspace)
        fresh = {key: run.work_out(keys=[key]) for key in keys}
        rows: list[RunRow] = []
        for row in self.rows:
            rows += fresh.pop(row.key, []) if row.key in keys else [row]
        self.rows, self._worked_from = rows, self._grounds()
        self.changed.emit()

    def edit_reading(self, row: RunRow, then: Callable[[], object]) -> None:
        """Ask for the reading that closes a row, or that it lacks."""
        point = PointStore(self._workspace.database).get(row.key)
        of_its_day = [reading for reading in point.readings if reading.date == row.read_on]
        reading = of_its_day[0] if of_its_day and row.status != "no_reading" else None
        values: JsonObject = {} if reading else self._lacking(point, row)
        if reading and reading.source == "estimate":
            values["source"] = None  # What is typed over an estimate is a real reading.

        def done() -> None:
            self.rework({row.key})
            self._shell.data_changed(tr("{point}: the reading is saved.", point=row.point))
            then()

        self._shell.ask(errands.EditReading(row.key, reading, values, done))

    def _lacking(self, point: Point, row: RunRow) -> JsonObject:
        day = row.read_on or self.month.end
        read = {reading.meter for reading in point.readings if reading.date == day}
        unread = [meter for meter in point.meters.at(day) if meter not in read]
        return {"date": day, "meter": unread[0]} if read and unread else {"date": day}

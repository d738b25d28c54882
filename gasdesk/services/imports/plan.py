"""What an import would do, row by row."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable
from typing import ClassVar, Generic, NamedTuple, TypeVar

from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.readers.tables.columns import Kind
from gasdesk.readers.tables.reader import Table
from gasdesk.services.workspace import Workspace

STATUS_NAMES = {
    "new": Msg("new"),
    "unchanged": Msg("unchanged"),
    "conflict": Msg("in conflict"),
    "refused": Msg("refused"),
}
MOST_REPORTED = 50


T = TypeVar("T")
"""What one row stores."""
T_co = TypeVar("T_co", covariant=True)


class Step(NamedTuple, Generic[T_co]):
    row: int
    status: str
    what: Text
    remark: Text = ""
    value: T_co | None = None


class Plan(ABC, Generic[T]):
    kind: ClassVar[Kind]
    stored_text: ClassVar[Msg]
    """With `{count}`."""

    def __init__(self, workspace: Workspace, table: Table, target: str = "", sensor: str = "") -> None:
        """`target` is the area or the point of rows that name none; `sensor` picks one of Home Assistant's."""
        self.workspace, self.table, self.target, self.sensor = workspace, table, target.strip(), sensor
        self.remarks: list[Text] = []
        self.steps: list[Step[T]] = []
        self._refresh()

    def _refresh(self) -> None:
        self._prepare()
        self._generation = self.workspace.database.generation()
        self.remarks = self.table.remarks()
        self.unsure: set[int] = set()
        """Rows that can be stored, but that a person should look at."""
        self.steps = sorted(self._plan(), key=lambda step: step.row)
        if not self.steps and not self._may_be_empty:
            raise refusal("file", Msg("The table has no rows to import."))

    def _prepare(self) -> None:
        """Whatever must be written before the plan can be made."""

    @property
    def _may_be_empty(self) -> bool:
        return False

    @abstractmethod
    def _plan(self) -> Iterable[Step[T]]: ...

    @abstractmethod
    def _store(self, values: list[T]) -> None: ...

    def _refused(self, row: int, problems: Iterable[Problem], what: Text = "") -> Step[T]:
        return Step(row, "refused", what, Joined(*map(self.table.describe, problems)))

    @staticmethod
    def _judged(row: int, what: Text, value: T, figure: object, stored: object, earlier: Step[T] | None) -> Step[T]:
        """`figure` is set against the stored one, and against an earlier row about the same thing."""
        if earlier:
            if earlier.value == value:
                return Step(row, "unchanged", what, Msg("Repeats row {row}.", row=str(earlier.row)))
            return Step(
                row, "refused", what, Msg("Row {row} gives another value for this. Keep one.", row=str(earlier.row))
            )
        if stored is None or stored == figure:
            return Step(row, "new" if stored is None else "unchanged", what, value=value)
        return Step(row, "conflict", what, Msg("Stored now: {value}.", value=stored), value)

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(step.status for step in self.steps)
        return {status: found[status] for status in STATUS_NAMES}

    @property
    def summary(self) -> Text:
        return Msg("New: {new}. Unchanged: {unchanged}. In conflict: {conflict}. Refused: {refused}.", **self.counts)

    def commit(self, conflicts: str = "stop", *, skip_refused: bool = False) -> int:
        """`conflicts` is `stop`, `keep` or `replace`. Gives the number of rows stored."""
        self._stop_at_obstacles(conflicts, skip_refused)
        taken = ("new", "conflict") if conflicts == "replace" else ("new",)
        if not any(step.status in taken for step in self.steps):
            return 0
        with self.workspace.database.transaction():
            if self.workspace.database.generation() != self._generation:
                self._refresh()  # something was stored since the preview
                self._stop_at_obstacles(conflicts, skip_refused)
            values = [step.value for step in self.steps if step.value and step.status in taken]
            self._store(values)
        return len(values)

    def _stop_at_obstacles(self, conflicts: str, skip_refused: bool) -> None:
        stopping = ["refused"] * (not skip_refused) + ["conflict"] * (conflicts == "stop")
        steps = [step for step in self.steps if step.status in stopping]
        if steps:
            rows = [
                Problem(f"row[{s.row}]", Joined(Msg("Row {row}:", row=str(s.row)), s.what, s.remark))
                for s in steps[:MOST_REPORTED]
            ]
            mend = Msg(
                "Nothing was imported. Mend these rows ({count}), or choose to skip, keep or replace them.",
                count=len(steps),
            )
            raise Refused(*rows, Problem("file", mend))

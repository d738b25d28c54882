"""What an import would do, row by row."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date
from operator import itemgetter
from typing import ClassVar, Generic, NamedTuple, TypeVar

from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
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
    "passed_over": Msg("passed over"),
}
MOST_DAYS_AHEAD = 31
"""A date further in the future is a slip. A nearer one may be a month's closing reading, entered early."""
MANY_ROWS = 500
"""Storing more than these takes long enough to keep other readers waiting."""
MOST_REPORTED, MOST_REASONS, MOST_UNDONE = 50, 3, 5000
Undo = Callable[[], object]


T = TypeVar("T")
"""What one row stores."""
T_co = TypeVar("T_co", covariant=True)


class Step(NamedTuple, Generic[T_co]):
    row: int
    status: str
    what: Text
    remark: Text = ""
    value: T_co | None = None
    question: str = ""
    """Of a reading: `replaced` asks whether the meter was, and `either` whether that or a rollover is the cause.
    A `misfit` is most likely a slip, but can be answered as `replaced` is."""

    @property
    def text(self) -> Text:
        return Joined(Msg("Row {row}:", row=str(self.row)), self.what, self.remark)


class Answers(NamedTuple):
    """What the user has said, beyond the table's layout."""

    target: str = ""
    """The area or the point of rows that name none."""
    sensor: str = ""
    replaced: Collection[int] = ()
    """Rows that hold a new meter's first reading."""
    rolled_over: Collection[int] = ()
    """Rows before which the dial passed zero."""
    source: str = ""
    """Of readings that give no kind."""
    hints: Mapping[str, Msg] | None = None
    """By a step's status, or its question about `{row}`: how to go on, where there is no button for it."""


def judged(row: int, what: Text, value: T, figure: object, stored: object, earlier: Step[T] | None) -> Step[T]:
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


def check_unchanged(same: bool) -> None:
    """Before an import is undone."""
    if not same:
        raise refusal("database", Msg("This cannot be undone, as what was imported has changed since."))


def check_past(field: str, day: date | None, most_days: int = MOST_DAYS_AHEAD) -> None:
    if day and (day - clock.today()).days > most_days:
        raise refusal(field, Msg("{day} is in the future. Check the year.", day=day))


class Plan(ABC, Generic[T]):
    kind: ClassVar[Kind]
    stored_text: ClassVar[Msg]
    """With `{count}`."""

    def __init__(self, workspace: Workspace, table: Table, answers: Answers | None = None) -> None:
        self.workspace, self.table, self.answers = workspace, table, answers or Answers()
        self.target = self.answers.target.strip()
        self.remarks: list[Text] = []
        self.steps: list[Step[T]] = []
        self._undo: Undo | None = None
        self._refresh()

    def _refresh(self) -> None:
        self._prepare()
        self._generation = self.workspace.database.generation()
        self.remarks = self.table.remarks()
        self.unsure: set[int] = set()
        """Rows that can be stored, but that a person should look at."""
        self.steps = sorted(self._plan(), key=lambda step: step.row)
        self.remarks += self.table.conversions.values()
        self.passed = self.table.passed
        if not self.steps and not self._may_be_empty:
            reasons = self.passed.remarks()[:MOST_REASONS]
            raise refusal("file", Joined(Msg("The table has no rows to import."), *reasons))

    def _prepare(self) -> None:
        """Whatever must be written before the plan can be made."""

    @property
    def _may_be_empty(self) -> bool:
        return False

    @abstractmethod
    def _plan(self) -> Iterable[Step[T]]: ...

    @abstractmethod
    def _store(self, values: list[T]) -> Undo | None:
        """Gives the way to take it back, if there is one."""

    def _refused(self, row: int, problems: Iterable[Problem], what: Text = "") -> Step[T]:
        return Step(row, "refused", what, Joined(*map(self.table.describe, problems)))

    @property
    def counts(self) -> dict[str, int]:
        """`read` is the sum of the others. A calorific table laid out wide counts its values, not its rows."""
        found = Counter(step.status for step in self.steps) + Counter(passed_over=self.passed.count)
        return {status: found[status] for status in STATUS_NAMES} | {"read": found.total()}

    @property
    def summary(self) -> Text:
        text = Msg(
            "Read: {read}. New: {new}. Unchanged: {unchanged}. In conflict: {conflict}. Refused: {refused}. "
            "Passed over: {passed_over}."
        )
        return text(**self.counts)

    def report(self, stored: int) -> JsonObject:
        """The counts after `commit`, with the rows that were not used."""
        unused = [(s.row, s.status, s.remark) for s in self.steps if s.status == "refused"]
        unused += [(row, "passed_over", reason) for row, reason, _ in self.passed.named()]
        rows = [
            {"row": row, "status": status, "text": str(text)} for row, status, text in sorted(unused, key=itemgetter(0))
        ]
        return self.counts | {"stored": stored} | ({"unused": rows} if rows else {})

    def commit(self, conflicts: str = "stop", *, skip_refused: bool = False) -> int:
        """`conflicts` is `stop`, `keep` or `replace`. Gives the number of rows stored."""
        self._stop_at_obstacles(conflicts, skip_refused)
        taken = ("new", "conflict") if conflicts == "replace" else ("new",)
        if not any(step.status in taken for step in self.steps):
            return 0
        with self.workspace.database.transaction(long=len(self.steps) > MANY_ROWS):
            if self.workspace.database.generation() != self._generation:
                self._refresh()  # something was stored since the preview
                self._stop_at_obstacles(conflicts, skip_refused)
            values = [step.value for step in self.steps if step.value and step.status in taken]
            self._undo = self._store(values)
        return len(values)

    @property
    def undo(self) -> Undo | None:
        """Of what `commit` stored, all or nothing. A large import has none, as it would hold up the window."""

        def undo() -> None:
            with self.workspace.database.transaction():
                if self._undo:
                    self._undo()

        return undo if self._undo and len(self.steps) <= MOST_UNDONE else None

    def _stop_at_obstacles(self, conflicts: str, skip_refused: bool) -> None:
        stopping = ["refused"] * (not skip_refused) + ["conflict"] * (conflicts == "stop")
        steps = [step for step in self.steps if step.status in stopping]
        if steps:
            rows = [Problem(f"row[{step.row}]", step.text) for step in steps[:MOST_REPORTED]]
            mend = Msg(
                "Nothing was imported. Mend these rows ({count}), or choose to skip, keep or replace them.",
                count=len(steps),
            )
            how = [(self.answers.hints or {}).get(status, "") for status in stopping if self.counts[status]]
            raise Refused(*rows, Problem("file", Joined(mend, *how)))

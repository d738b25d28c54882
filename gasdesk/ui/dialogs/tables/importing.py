"""An import before it is stored: what each row would do."""

from functools import partial
from typing import NamedTuple

from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.readers.tables.columns import Column
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.recognition import kind_of
from gasdesk.services.firm import stored_firm
from gasdesk.services.imports.kinds import PLANS, AnyPlan
from gasdesk.services.imports.plan import STATUS_NAMES, Answers
from gasdesk.services.imports.preview import Line, preview
from gasdesk.ui.dialogs.tables.columns import SIZE, TableDialog
from gasdesk.ui.errands import ImportTable
from gasdesk.ui.imports import KIND_NAMES
from gasdesk.ui.kit.fields import ChoiceField, FlagField, TextField
from gasdesk.ui.kit.filters import Chips
from gasdesk.ui.kit.layouts import line, side_by_side
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Action, Banner
from gasdesk.ui.shell import Shell

_FILTERS: dict[str, Text] = {
    "read": Msg("All"),
    "new": Msg("New rows"),
    "unchanged": Msg("Unchanged"),
    "conflict": Msg("In conflict"),
    "refused": Msg("Refused"),
    "passed_over": Msg("Passed over"),
    "unsure": Msg("To look at"),
}


class Examined(NamedTuple):
    plan: AnyPlan
    columns: list[Column]
    lines: list[Line]


def _cells(found: Line) -> list[object]:
    return [found.step.row, STATUS_NAMES[found.step.status], found.step.remark, *found.cells]


class ImportDialog(TableDialog):
    def __init__(self, shell: Shell, errand: ImportTable) -> None:
        kind, sheets, target, name = self._errand = errand
        super().__init__(shell, ": ".join(filter(None, [tr("Import"), name])), PLANS[kind].kind, sheets)
        self._source = "" if stored_firm(shell.workspace).name else "customer"
        """With no firm, the user reads their own meter."""
        self._planner = PLANS[kind]
        self.plan: AnyPlan | None = None
        self._lines: list[Line] = []
        self._answers: dict[int, str] = {}
        """By row: `replaced` or `rolled_over`."""
        self._storing = False
        self._looks_like: Text = ""
        names = {"calorific": tr("Billing area (ORCS)"), "readings": tr("Delivery point")}
        self.target = self.form.add(TextField("target", names.get(kind, "")))
        self.target.set_value(target)
        self.sensor = self.form.add(ChoiceField("sensor", tr("Sensor")))
        self.holds = ChoiceField("holds", tr("The table holds"), KIND_NAMES.items())
        self.holds.set_value(kind)
        self.holds.changed.connect(self._open_as)
        self.filter, self.question = Chips(_FILTERS, counted=True), Banner("warning", beside=True)
        self.filter.changed.connect(self._list)
        self._headers = [tr("Row"), tr("Status"), tr("Notices")]
        self.steps = RecordTable[Line](
            tr("Import"),
            self._headers,
            "rll",
            _cells,
            wrap=True,
            widest=360,
            warns=lambda found: found.unsure or found.step.status in ("refused", "conflict"),
            scrolls=True,
        )
        self.steps.chosen.connect(self._ask)
        self.replace = FlagField("replace", tr("Replace the stored values that differ"))
        self.skip = FlagField("skip", tr("Skip the refused rows"))
        for flag in (self.replace, self.skip):
            flag.changed.connect(self._enable)
        self.lay_out(
            side_by_side(self.holds, *self.form.fields.values()),
            self.grid,
            line(self.filter, None),
            self.steps,
            self.question,
            self.remarks,
            self.progress,
            action=tr("Import"),
            extra=[self.again, self.replace, self.skip],
        )
        for widget in (self.sensor, self.target, self.replace, self.skip):
            widget.hide()
        self.holds.setVisible(kind in KIND_NAMES)
        self.again.setVisible(bool(name))
        self._list()
        self.resize(min(SIZE[0], shell.window().width()), min(SIZE[1], shell.window().height()))
        self.read()

    def _read_anew(self) -> None:
        self._answers.clear()  # they go by rows' numbers
        super()._read_anew()

    def _open_as(self) -> None:
        self.reject()
        self.shell.ask(self._errand._replace(kind=self.holds.value(), target=self.target.value() or ""))

    def _examine(self, table: Table, said: dict[str, str]) -> object:
        replaced, rolled = (
            [row for row, a in self._answers.items() if a == one] for one in ("replaced", "rolled_over")
        )
        answers = Answers(said.get("target", ""), said.get("sensor", ""), replaced, rolled, self._source)
        other = kind_of([table.sheet], list(KIND_NAMES)) if self.kind.name in KIND_NAMES else None
        self._looks_like = KIND_NAMES[other] if other and other not in (self.kind.name, "points") else ""
        plan = self._planner(self.shell.workspace, table, answers)
        return Examined(plan, *preview(plan))

    def _show(self, found: object) -> None:
        plan, columns, self._lines = found if isinstance(found, Examined) else (None, [], [])
        self.plan, keys = plan, self.table.layout.keys if self.table else []
        self.target.setVisible(bool(self.target.name) and not {"area", "point"} & set(keys))
        sensors = found.problems[0].detail if isinstance(found, Refused) else getattr(plan, "sensors", None)
        if isinstance(sensors, list) and len(sensors) > (plan is not None):
            options: list[tuple[str | None, Text]] = [(None, tr("as the table shows")), *((s, s) for s in sensors)]
            self.sensor.set_options(options)
            self.sensor.show()
        aligns = "".join("r" if column.measure and column is not columns[-1] else "l" for column in columns)
        self.steps.set_columns([*self._headers, *(column.header for column in columns)], f"rll{aligns}")
        self.filter.count(plan.counts | {"unsure": len(plan.unsure)} if plan else {})
        if plan:
            mend = Msg("To import, mend the refused rows in the file or skip them.") if plan.counts["refused"] else ""
            self.remarks.say(Joined(*plan.remarks, mend))
        if self._looks_like:
            other = Msg(
                "The headers are those of another table: {kind}. Choose it at the top left.", kind=self._looks_like
            )
            self.error.say(Joined(self.error.text(), other))
        self.replace.setVisible(bool(plan and plan.counts["conflict"]))
        self.skip.setVisible(bool(plan and plan.counts["refused"]))
        self._list()
        self._enable()

    def _list(self) -> None:
        only = self.filter.chosen
        self.steps.show_records([s for s in self._lines if only in ("read", s.step.status, "unsure" * s.unsure)])

    def _ask(self) -> None:
        """Of the chosen row, or else of the first that has a question or an answer."""
        chosen = [
            found.step for found in self.steps.selected() if found.step.question or found.step.row in self._answers
        ]
        asked = (s for s, *_ in self._lines if s.question not in ("", "misfit") or s.row in self._answers)
        if (step := next(iter(chosen), None) or next(asked, None)) is None:
            self.question.hide()
            return
        actions: list[Action] = [(tr("Yes, the meter was replaced"), partial(self._answer, step.row, "replaced"))]
        if step.question == "either":
            actions.append((tr("The dial passed zero"), partial(self._answer, step.row, "rolled_over")))
        if step.row in self._answers:
            actions = [(tr("Take the answer back"), partial(self._answer, step.row, ""))]
        self.question.say(step.text, *actions)

    def _answer(self, row: int, answer: str) -> None:
        self._answers = {other: said for other, said in (self._answers | {row: answer}).items() if said}
        self.read()

    def _enable(self) -> None:
        counts = self.plan.counts if self.plan and not self.busy else {}
        something = counts.get("new") or (counts.get("conflict") and self.replace.value())
        self.ok.setEnabled(bool(something and (self.skip.value() or not counts["refused"])))

    def submit(self) -> None:
        if (plan := self.plan) is None:
            return
        conflicts, skip = "replace" if self.replace.value() else "keep", bool(self.skip.value())

        def stored(count: int) -> None:
            self._storing = False
            self.accept()
            self.shell.data_changed(str(plan.stored_text(count=count)), plan.undo)

        def failed(refused: Refused) -> None:
            self.error.say(refused.problems[-1].text)

        self._storing = True
        self.setEnabled(False)
        self.progress.ended.connect(self._stored)
        self.progress.start(tr("Storing…"), lambda _job: plan.commit(conflicts, skip_refused=skip), stored, failed)

    def _stored(self) -> None:
        self._storing = False
        self.setEnabled(True)

    def reject(self) -> None:
        if not self._storing:
            super().reject()

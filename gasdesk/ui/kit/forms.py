"""Fields gathered into nested data, and problems sent back to the fields that they name."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from copy import deepcopy
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QScrollArea, QWidget

from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Problem
from gasdesk.base.words import Joined, Text, tr
from gasdesk.ui.kit.fields import Field
from gasdesk.ui.kit.folds import FoldBody, Section
from gasdesk.ui.kit.layouts import Item, boxed, chain_tabs, column, line, side_by_side
from gasdesk.ui.kit.widgets import button

F = TypeVar("F", bound=Field)


def _take(data: object, path: Sequence[str]) -> object:
    """Remove a nested value and give it."""
    if not isinstance(data, dict) or path[0] not in data:
        return None
    if len(path) == 1:
        return data.pop(path[0])
    value = _take(data[path[0]], path[1:])
    if data[path[0]] == {}:
        del data[path[0]]
    return value


def reveal(field: Field, *, focus: bool = True) -> None:
    """Open whatever hides a field."""
    parent = field.parentWidget()
    while parent:
        if isinstance(parent, FoldBody):
            parent.fold.set_open(True)
        if isinstance(parent, QScrollArea) and focus:
            if (content := parent.widget()) and (layout := content.layout()):
                layout.activate()
                content.adjustSize()
            parent.ensureWidgetVisible(field)
        parent = parent.parentWidget()
    if focus:
        field.control.setFocus()


class Form(QObject):
    """A field's key may be dotted, like `own_rates.price`. Loaded data that has no field is kept as it came."""

    changed = Signal()

    def __init__(self, *fields: Field) -> None:
        super().__init__()
        self.fields: dict[str, Field] = {}
        self.rest: JsonObject = {}
        self._sections: list[tuple[Section, list[Field]]] = []
        for field in fields:
            self.add(field)

    def __getitem__(self, key: str) -> Field:
        return self.fields[key]

    def add(self, field: F) -> F:
        self.fields[field.key] = field
        field.changed.connect(self.changed)
        return field

    def laid_out(self, *rows: Field | Sequence[Field]) -> list[Item]:
        """Add fields, those in one sequence side by side."""
        return [self.add(row) if isinstance(row, Field) else side_by_side(*map(self.add, row)) for row in rows]

    def section(self, title: str, *rows: Field | Sequence[Field]) -> Section:
        section = Section(title, *self.laid_out(*rows))
        self._sections.append((section, [f for row in rows for f in ([row] if isinstance(row, Field) else row)]))
        return section

    def summarise(self, leaving_out: Collection[str] = ()) -> None:
        """Say beside each folded section what its fields hold, but for those with the given keys."""
        for section, fields in self._sections:
            summaries = dict.fromkeys(field.summary() for field in fields if field.key not in leaving_out)
            section.summarise(", ".join(filter(None, summaries)))

    def values(self) -> JsonObject:
        data = deepcopy(self.rest)
        for key, field in self.fields.items():
            if (value := field.value()) is not None:
                *parents, last = key.split(".")
                inner = data
                for parent in parents:
                    if not isinstance(inner.get(parent), dict):
                        inner[parent] = {}
                    inner = inner[parent]
                inner[last] = value
        return data

    def load(self, data: JsonMapping) -> None:
        self.rest = deepcopy(dict(data))
        for key, field in self.fields.items():
            field.set_value(_take(self.rest, key.split(".")))
        self.summarise()

    def show_problems(self, problems: Iterable[Problem]) -> list[Problem]:
        """Gives those that no field is for."""
        placed: dict[str, list[Problem]] = {}
        unplaced: list[Problem] = []
        for problem in problems:
            key = next((key for key in (problem.field, problem.key) if key in self.fields), None)
            (unplaced if key is None else placed.setdefault(key, [])).append(problem)
        for key, field in self.fields.items():
            found = placed.get(key, [])
            field.show_problems(found)
            if found:
                reveal(field, focus=False)
        return unplaced


class RowsField(Field):
    """A list of records, each a row of fields that can be added and removed."""

    def __init__(
        self,
        key: str,
        label: Text,
        add: str,
        make: Callable[[], Sequence[Sequence[Field]]],
        hint: Text = "",
        needed: str = "",
    ) -> None:
        """`make` gives a record's fields, line by line. A record without its `needed` key is passed over."""
        self._list = column(gap=6)
        self.adder = button(add, self._add_and_focus, "link")
        super().__init__(key, label, hint, boxed(column(self._list, self.adder, gap=2)))
        self._make, self._needed = make, needed
        self.rows: list[tuple[QWidget, Form]] = []

    def add_row(self, data: object = None) -> Form:
        form, lines = Form(), self._make()
        remove = button("×", lambda: self._remove(form), "remove")
        remove.setAccessibleName(tr("Remove"))
        body = line(column(*form.laid_out(*lines), gap=2), remove, gap=2, margin=6 if len(lines) > 1 else 0)
        body.setStretch(0, 1)
        body.setAlignment(remove, Qt.AlignmentFlag.AlignTop if len(lines) > 1 else Qt.AlignmentFlag.AlignBottom)
        widget = boxed(body, "card" if len(lines) > 1 else "")
        form.load(data if isinstance(data, Mapping) else {})
        form.changed.connect(self.changed)
        self._list.addWidget(widget)
        self.rows.append((widget, form))
        self._caption_first_row()
        return form

    def _caption_first_row(self) -> None:
        """Rows of one line read as a table, with the captions once."""
        for index, (widget, form) in enumerate(self.rows):
            if not widget.property("role"):
                for field in form.fields.values():
                    field.caption.setVisible(index == 0)

    def _add_and_focus(self) -> None:
        form = self.add_row()
        chain_tabs(self.window())
        next(iter(form.fields.values())).control.setFocus()
        self.changed.emit()

    def _drop(self, form: Form | None) -> None:
        for widget, _ in [row for row in self.rows if form in (None, row[1])]:
            self._list.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        self.rows = [row for row in self.rows if form not in (None, row[1])]

    def _remove(self, form: Form) -> None:
        self.adder.setFocus()
        self._drop(form)
        self._caption_first_row()
        self.changed.emit()

    def _given(self) -> list[tuple[Form, JsonObject]]:
        records = ((form, form.values()) for _, form in self.rows)
        return [(form, data) for form, data in records if (self._needed in data if self._needed else data)]

    def value(self) -> list[JsonObject] | None:
        return [data for _, data in self._given()] or None

    def set_value(self, value: object) -> None:
        self._drop(None)
        for record in value if isinstance(value, list | tuple) else ():
            self.add_row(record)

    def summary(self) -> str:
        return f"{self.name}: {count}" if (count := len(self._given())) else ""

    def show_problems(self, problems: Sequence[Problem]) -> None:
        given = [form for form, _ in self._given()]
        by_row: dict[Form, list[Problem]] = {}
        general = []
        for problem in problems:
            found = re.fullmatch(r"\w+\[(\d+)\]\.?(.*)", problem.field)
            if found and int(found[1]) < len(given):
                by_row.setdefault(given[int(found[1])], []).append(problem._replace(field=found[2]))
            else:
                general.append(problem)
        for _, form in self.rows:
            general += form.show_problems(by_row.get(form, []))
        self.complain(Joined(*(problem.text for problem in general)))

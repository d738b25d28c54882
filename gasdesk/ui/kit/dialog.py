"""A dialog around a form. It closes only when what was typed has been taken."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QDialog, QWidget

from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Text, tr
from gasdesk.ui.kit.fields import Field
from gasdesk.ui.kit.forms import Form, reveal
from gasdesk.ui.kit.layouts import Item, chain_tabs, column, line
from gasdesk.ui.kit.widgets import Label, button, tell

FRAME = QSize(8, 36)
"""The room that the system takes around a dialog."""


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.error = Label(role="error")

    def lay_out(self, *items: Item, action: str = "", extra: Sequence[Item] = ()) -> None:
        """With the buttons below: `action` calls `submit`."""
        self.ok = button(action, self.submit, "primary")
        self.ok.setDefault(True)
        self.cancel = button(tr("Cancel") if action else tr("Close"), self.reject)
        buttons = line(*extra, None, self.cancel, self.ok)
        self.setLayout(column(*items, self.error, buttons, gap=10, margin=16))
        self.ok.setVisible(bool(action))
        self.error.hide()

    def submit(self) -> None:
        self.accept()

    def has_changes(self) -> bool:
        """Tell whether closing would discard anything."""
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Escape is also pressed to close a list or a calendar, so it asks before it discards anything."""
        if event.key() == Qt.Key.Key_Escape and self.has_changes():
            tell(self, tr("Close without saving what you typed?"), (tr("Close"), self.reject))
        else:
            super().keyPressEvent(event)

    def _fit(self) -> None:
        """Give labels that wrap the height that Qt leaves them short of, and stay within the screen."""
        wanted = QSize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        self.resize(wanted.boundedTo(self.screen().availableSize() - FRAME))

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._fit()
        return handled

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        chain_tabs(self)
        self._fit()
        if first := next((field for field in self.findChildren(Field) if field.control.isVisible()), None):
            first.control.setFocus()


class FormDialog(Dialog):
    checks_as_typed = False
    """It marks and clears its fields itself, at each change."""

    def __init__(
        self, parent: QWidget, title: str, take: Callable[[JsonObject], object], form: Form | None = None
    ) -> None:
        super().__init__(parent, title)
        self.form, self._take = form or Form(), take
        self._as_shown: JsonObject = {}

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self.checks_as_typed:
            for field in self.form.fields.values():
                field.changed.connect(field.complain)  # A complaint goes once its text has changed.
        self._as_shown = self.form.values()

    def has_changes(self) -> bool:
        return self.form.values() != self._as_shown

    def submit(self) -> None:
        try:
            self._take(self.form.values())
        except Refused as refused:
            self.error.say(Joined(*(problem.text for problem in self.form.show_problems(refused.problems))))
            if wrong := next((field for field in self.findChildren(Field) if field.wrong), None):
                reveal(wrong)
        else:
            self.accept()


def ask(
    parent: QWidget,
    title: str,
    rows: Sequence[Field | Sequence[Field]],
    take: Callable[[JsonObject], object],
    values: JsonMapping | None = None,
    intro: Text = "",
    action: str = "",
) -> FormDialog:
    dialog = FormDialog(parent, title, take)
    dialog.lay_out(
        *[Label(intro, "muted")] * bool(intro), *dialog.form.laid_out(*rows), None, action=action or tr("Save")
    )
    dialog.form.load(values or {})
    dialog.setMinimumWidth(460)
    dialog.open()
    return dialog

"""One input with its label, and under it a hint or what is wrong. A field gives what was typed, unparsed."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QDate, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from gasdesk.base.parsing import parse_date, parse_flag
from gasdesk.base.problems import Invalid, Problem
from gasdesk.base.words import Text, day, language, tr
from gasdesk.ui.kit.layouts import column
from gasdesk.ui.kit.theme import icon
from gasdesk.ui.kit.widgets import Label, restyle

Options = Iterable[tuple[object, Text]]


class Field(QWidget):
    changed = Signal()

    def __init__(self, key: str, label: Text, hint: Text, control: QWidget, *, labelled: bool = True) -> None:
        super().__init__()
        self.key, self.name, self.control, self._hint = key, str(label), control, str(hint)
        self.caption, self.note = Label(label), Label(hint, "hint")
        self.wrong = False
        control.setAccessibleName(self.name)
        control.setAccessibleDescription(self._hint)
        layout = column(self.caption, control, self.note, gap=2)
        layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(layout)
        self.caption.setVisible(labelled and bool(self.name))
        self.note.setVisible(bool(self._hint))

    def value(self) -> Any:
        """None when it is blank."""
        raise NotImplementedError

    def set_value(self, value: object) -> None:
        """Without signalling a change."""
        raise NotImplementedError

    def summary(self) -> str:
        return str(self.value() or "")

    def set_hint(self, hint: Text) -> None:
        self._hint = str(hint)
        if not self.wrong:
            self.note.say(hint)

    def show_problems(self, problems: Sequence[Problem]) -> None:
        self.complain(problems[0].text if problems else "")

    def complain(self, text: Text = "") -> None:
        shown = str(text)
        if shown or self.wrong:
            self.wrong = bool(shown)
            restyle(self.control, "wrong", self.wrong)
            restyle(self.note, "role", "error" if shown else "hint")
            self.note.say(shown or self._hint)
            # A layout that is aligned to the top gives a wrapping label no more height than its first guess.
            self.note.setMinimumHeight(0)
            if shown and self.isVisible():
                self.note.setMinimumHeight(self.note.heightForWidth(self.width()))
            self.control.setAccessibleDescription(shown or self._hint)


class TextField(Field):
    def __init__(self, key: str, label: Text, hint: Text = "", placeholder: str = "") -> None:
        self.edit = QLineEdit(placeholderText=placeholder)
        super().__init__(key, label, hint, self.edit)
        self.edit.setAcceptDrops(False)  # a dropped file is the window's
        self.edit.textChanged.connect(self.changed)

    def _shown(self, value: object) -> str:
        return str(value)

    def value(self) -> str | None:
        return self.edit.text().strip() or None

    def set_value(self, value: object) -> None:
        with QSignalBlocker(self):
            self.edit.setText("" if value is None else self._shown(value))
        self.edit.setCursorPosition(0)


def number_as_typed(value: object) -> str:
    text = f"{value:f}" if isinstance(value, Decimal) and abs(value.adjusted()) < 30 else str(value)
    return text.replace(".", ",") if language() == "pl" and re.fullmatch(r"-?\d+\.\d+", text) else text


def date_as_typed(value: object) -> str:
    with suppress(Invalid):
        return day(parse_date(value))
    return str(value)


class NumberField(TextField):
    def _shown(self, value: object) -> str:
        return number_as_typed(value)


class DateField(TextField):
    def __init__(self, key: str, label: Text, hint: Text = "") -> None:
        super().__init__(key, label, hint, tr("yyyy-mm-dd"))
        action = self.edit.addAction(icon("calendar"), QLineEdit.ActionPosition.TrailingPosition)
        action.setText(tr("Calendar"))
        action.triggered.connect(self._calendar)

    def value(self) -> str | None:
        """People write 12.11.26 for a day of 2026. In a file, that could as well begin with the year."""
        text = super().value()
        return text and re.sub(r"^(\d\d?[./]\d\d?[./])(\d\d)$", r"\g<1>20\2", text)

    def date(self) -> date | None:
        with suppress(Invalid):
            return parse_date(self.value() or "")
        return None

    def _shown(self, value: object) -> str:
        return date_as_typed(value)

    def _calendar(self) -> None:
        from PySide6.QtWidgets import QCalendarWidget

        popup = QCalendarWidget(self)
        popup.setWindowFlag(Qt.WindowType.Popup)
        popup.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        popup.setVerticalHeaderFormat(QCalendarWidget.VerticalHeaderFormat.NoVerticalHeader)
        if typed := self.date():
            popup.setSelectedDate(QDate(typed.year, typed.month, typed.day))

        def pick(chosen: QDate) -> None:
            self.edit.setText(day(date(chosen.year(), chosen.month(), chosen.day())))
            popup.close()

        popup.clicked.connect(pick)
        popup.activated.connect(pick)
        popup.move(self.edit.mapToGlobal(self.edit.rect().bottomLeft()))
        popup.show()


class Combo(QComboBox):
    """It does not take the wheel from the page that is being scrolled."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(5)
        self.setMaxVisibleItems(22)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 700))
        super().showPopup()


class ChoiceField(Field):
    """A value that is not among the options is added to them, so that it is reported and not lost."""

    def __init__(self, key: str, label: Text, options: Options = (), hint: Text = "") -> None:
        self.combo = Combo()
        super().__init__(key, label, hint, self.combo)
        self._values: list[object] = []
        self.set_options(options)
        self.combo.currentIndexChanged.connect(self.changed)

    def set_options(self, options: Options) -> None:
        listed, present = [(value, str(text)) for value, text in options], self.value()
        if listed != [(value, self.combo.itemText(at)) for at, value in enumerate(self._values)]:
            with QSignalBlocker(self):
                self.combo.clear()
                self._values = [value for value, _ in listed]
                self.combo.addItems([text for _, text in listed])
            self.set_value(present)

    def clear_options(self) -> None:
        """With the choice too, which `set_options` would keep."""
        with QSignalBlocker(self):
            self._values = []
            self.combo.clear()

    def value(self) -> Any:
        return self._values[self.combo.currentIndex()] if self._values else None

    def set_value(self, value: object) -> None:
        known = [str(option).lower() for option in self._values]
        with QSignalBlocker(self):
            if value is not None and str(value).lower() not in known:
                self._values.append(value)
                known.append(str(value).lower())
                self.combo.addItem(str(value))
            self.combo.setCurrentIndex(known.index(str(value).lower()) if str(value).lower() in known else 0)

    def choose(self, value: object) -> None:
        """As the user would."""
        self.set_value(value)
        self.changed.emit()

    def summary(self) -> str:
        return "" if self.value() is None else self.combo.currentText()


class FlagField(Field):
    def __init__(self, key: str, label: Text, hint: Text = "") -> None:
        self.box = QCheckBox(str(label))
        super().__init__(key, label, hint, self.box, labelled=False)
        self.box.toggled.connect(self.changed)

    def value(self) -> bool | None:
        return self.box.isChecked() or None

    def set_value(self, value: object) -> None:
        with QSignalBlocker(self):
            self.box.setChecked(False)
            with suppress(Invalid):
                self.box.setChecked(value is not None and parse_flag(value))

    def summary(self) -> str:
        return self.name if self.value() else ""

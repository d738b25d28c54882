"""Drives the window by what is written on it."""

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QLabel, QMenu, QTextBrowser

from gasdesk.ui.kit.fields import Field
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.pause import Pause
from tests.support import plain


class User:
    def __init__(self, window, qtbot, monkeypatch):
        self.window, self.qtbot, self._monkeypatch = window, qtbot, monkeypatch

    @property
    def dialog(self):
        return next((d for d in reversed(self.window.findChildren(QDialog)) if d.isVisible()), None)

    def _visible(self, kind):
        QApplication.processEvents()
        return [widget for widget in (self.dialog or self.window).findChildren(kind) if widget.isVisible()]

    def field(self, label, index=0):
        return [field for field in self._visible(Field) if field.name == label][index]

    def type(self, label, text, index=0):
        edit = self.field(label, index).control
        edit.clear()
        if text.isascii():
            self.qtbot.keyClicks(edit, text)
        else:
            edit.insert(text)

    def type_keys(self, edit, text):
        edit.clear()
        self.qtbot.keyClicks(edit, text)

    def type_into(self, grid, row, column, text):
        grid.table.setCurrentCell(row, column)
        grid.table.edit(grid.table.currentIndex())
        editor = grid.table.indexWidget(grid.table.currentIndex())
        editor.selectAll()
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key_Return)
        QApplication.processEvents()

    def type_rate(self, text, row=0):
        """In the tariff editor."""
        grid = self.dialog.form["rates"]
        headers = [grid.table.horizontalHeaderItem(at).text() for at in range(grid.table.columnCount())]
        self.type_into(grid, row, headers.index("Net"), text)

    def step(self, title):
        """Of the month's page."""
        page = self.go("run")
        self.wait()
        self.click(title)
        self.wait()
        return page.step

    def select(self, table, text):
        """The row that has that text in a cell."""
        model = table.model()
        cells = (
            (row, model.index(row, at).data()) for row in range(model.rowCount()) for at in range(model.columnCount())
        )
        table.selectRow(next(row for row, shown in cells if shown == text))

    def fill(self, texts):
        for label, text in texts.items():
            self.type(label, text)

    def choose(self, label, option):
        combo = self.field(label).control
        index = next(at for at in range(combo.count()) if option in combo.itemText(at))
        combo.setCurrentIndex(index)
        combo.activated.emit(index)

    def button(self, text):
        return next(b for b in self._visible(QAbstractButton) if text in (b.text(), plain(b.accessibleName())))

    def click(self, text):
        assert self.button(text).isEnabled(), text
        self.button(text).click()

    def pick(self, opener, text):
        """From the menu that a button opens."""
        self.click(opener)
        menu = next(menu for menu in self.window.findChildren(QMenu) if menu.isVisible())
        action = next(action for action in menu.actions() if action.text() == text)
        menu.hide()
        action.trigger()

    def menu(self, text):
        next(action for action in self.window.menuBar().findChildren(QAction) if action.text() == text).trigger()

    def go(self, page):
        self.window.show_page(page)
        return self.window.current

    def describe_home(self, yearly_m3):
        """From the empty page of offers: myORLEN, and the sale alone."""
        self.click("Say what you use…")
        self.choose("Distribution area", "the sale alone")
        self.click("More, if you know it")
        self.type("Yearly use, m³", yearly_m3)
        self.click("Save")

    def picks(self, *paths):
        """The answer to the next file dialogs."""
        self._monkeypatch.setattr("gasdesk.ui.kit.files._choose", lambda *_: list(paths))

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        self.window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))

    def copy(self, text):
        QApplication.clipboard().setText(text)

    def wait_for(self, worker):
        self.qtbot.waitUntil(lambda: not worker.busy, timeout=60_000)

    def wait(self):
        """Until nothing in the window is at work."""

        def idle():
            if any(pause.isActive() for pause in self.window.findChildren(Pause)):
                return False
            return not any(
                getattr(part, "busy", False) for kind in (Progress, QDialog) for part in self.window.findChildren(kind)
            )

        self.qtbot.waitUntil(idle, timeout=60_000)

    @property
    def sees(self):
        texts = [label.text() for label in self._visible(QLabel)]
        return plain(" ".join(texts + [view.toPlainText() for view in self._visible(QTextBrowser)]))

    @property
    def total(self):
        return plain(self.window.bill.result.total.text())

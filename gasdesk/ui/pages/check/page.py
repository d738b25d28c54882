"""The page that takes an invoice, by any way that it comes."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.paths import shipped
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.readers.invoice.reader import Reading, read_invoice, source_of_file, source_of_text
from gasdesk.readers.source import Source
from gasdesk.report.document import Document
from gasdesk.services.comparing import start_from_invoice
from gasdesk.services.invoice_checks import Checked, check_reading, seller_names
from gasdesk.services.points.invoices import InvoiceHistory
from gasdesk.ui import errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.layouts import boxed, chain_tabs, column, line
from gasdesk.ui.kit.widgets import Action, Label, button, guarded, tell
from gasdesk.ui.page import Page
from gasdesk.ui.pages.check.figures import FROM_PAPER
from gasdesk.ui.pages.check.lines import LineCheck
from gasdesk.ui.pages.check.original import copy_anonymously
from gasdesk.ui.pages.check.reading import Attempt, FileReading, attempt
from gasdesk.ui.pages.check.total import TotalCheck
from gasdesk.ui.shell import Shell


class CheckPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.progress, self.lines, self.total = Progress(), LineCheck(shell), TotalCheck(shell)
        self.start, self.stack = self._start_view(), QStackedWidget()
        for view in (self.start, self.lines, self.total):
            self.stack.addWidget(view)
        self.print_button = button(tr("Print or PDF…"), shell.preview_page)
        self.another = button(tr("Another invoice"), partial(self._show, self.start))
        self.lay_out(tr("Check my invoice"), [self.progress, self.another, self.print_button], self.stack)
        shortcut = QShortcut(QKeySequence.StandardKey.Paste, self)
        shortcut.activated.connect(guarded(self, self.paste))
        for view in (self.lines, self.total):
            view.changed.connect(self._changed)

    def _start_view(self) -> QWidget:
        title = Label(tr("Drop your gas invoice here"), "title")
        about = Label(
            tr(
                "gasdesk reads the PDF, explains each charge and checks it. Nothing leaves your computer. "
                "Drop several, and they become a history of your use and cost."
            ),
            "muted",
        )
        for label in (title, about):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.back = button(tr("Back to the last invoice"), partial(self._show, self.lines), "link")
        ways = line(
            None, button(tr("Open…"), self.choose_files, "primary"), button(tr("Paste its text"), self.paste), None
        )
        others = line(
            None,
            button(tr("Type it in from paper"), self.type_in, "link"),
            button(tr("Check only its total"), partial(self._show, self.total), "link"),
            button(tr("Show the example"), self.show_example, "link"),
            None,
        )
        return boxed(
            column(None, title, about, ways, others, line(None, self.back, None), None, gap=14, margin=120), "drop"
        )

    def _show(self, view: QWidget) -> None:
        self.stack.setCurrentWidget(view)
        self.refresh()
        chain_tabs(self.window())

    def _changed(self) -> None:
        self.print_button.setEnabled(
            bool(self.lines.checked if self.stack.currentWidget() is self.lines else self.total.check)
        )
        self.typed.emit()

    def refresh(self) -> None:
        view = self.stack.currentWidget()
        for tool in (self.another, self.print_button):
            tool.setVisible(view is not self.start)
        self.back.setVisible(bool(self.lines.form.values()))
        if view is self.lines:
            self.lines.recheck()
        elif view is self.total:
            self.total.refresh()

    def state(self) -> JsonObject:
        return self.lines.state() | {"view": self.stack.currentIndex()}

    def restore(self, state: JsonObject) -> None:
        if isinstance(figures := state.get("figures"), dict) and figures:
            self.lines.load(figures)
            self.lines.contract.set_value(state.get("contract"))
            self.lines.file_gone.setVisible(bool(state.get("from_file")))
        view = state.get("view", 2 if self.shell.calculation.invoice else 0)
        self.stack.setCurrentIndex(view if view == 2 or (view == 1 and figures) else 0)

    def undo(self) -> bool:
        return self.stack.currentWidget() is self.lines and self.lines.undo()

    def stop(self) -> None:
        self.progress.stop()

    def document(self) -> Document | None:
        view = self.stack.currentWidget()
        return view.document() if isinstance(view, LineCheck | TotalCheck) else None

    def take(self, errand: errands.PageErrand) -> None:
        if isinstance(errand, errands.OpenInvoice):
            self._open(errand.figures)
        elif isinstance(errand, errands.ReadInvoices):
            self.read_files(errand.paths) if errand.paths else self.choose_files()

    def _open(self, figures: JsonMapping, source: Source | None = None, reading: Reading | None = None) -> None:
        """With a way back to figures that were typed."""
        typed = self.lines.form.values() if self.lines.typed_in else {}
        self.lines.load(figures, source, reading)
        self._show(self.lines)
        if typed and typed != self.lines.form.values():
            self.shell.done(tr("The earlier invoice was replaced."), partial(self._open, typed))

    def choose_files(self) -> None:
        if paths := files.invoices_to_open(self):
            self.read_files(paths)

    def read_files(self, paths: Sequence[Path]) -> None:
        FileReading(self.progress, paths, seller_names(self.workspace), self._have_read).start()

    def paste(self) -> None:
        clipboard = QApplication.clipboard()
        if paths := [Path(url.toLocalFile()) for url in clipboard.mimeData().urls() if url.isLocalFile()]:
            self.read_files(paths)
            return
        text, sellers = clipboard.text(), seller_names(self.workspace)
        if not text.strip():
            raise refusal(
                "file", Msg("There is no text on the clipboard. Select all of the invoice and copy it first.")
            )
        self.progress.start(
            tr("Reading…"), lambda _job: [attempt(partial(source_of_text, text), sellers)], self._have_read
        )

    def type_in(self) -> None:
        self._open(FROM_PAPER)
        self.lines.form["seller"].control.setFocus()

    def show_example(self) -> None:
        source = source_of_file(shipped("resources", "examples", "invoice.txt"))
        reading = read_invoice(source)
        self._open(reading.figures, source, reading)

    def _have_read(self, attempts: list[Attempt]) -> None:
        if len(attempts) > 1:
            guarded(self, partial(self._make_history, attempts))()
            return
        source, reading, refused = attempts[0]
        if source and reading:
            self._open(reading.figures, source, reading)
            self.lines.share()
        elif refused and not attempts[0].locked:
            ways: list[Action] = [(tr("Type it in from paper"), self.type_in)]
            if source:
                ways.append(
                    (tr("Copy the text without personal details"), partial(copy_anonymously, source, self.shell.done))
                )
            tell(self.window(), refused.text, *ways)

    def _make_history(self, attempts: list[Attempt]) -> None:
        """Nobody looks at each of these, so one with a figure that is not proved is left for opening alone."""
        left_out: list[Text] = [tried.refused.text for tried in attempts if tried.refused]
        sound: list[tuple[str, Checked]] = []
        for source, reading, _ in attempts:
            if source and reading:
                try:
                    sound.append((source.name, check_reading(self.workspace, source.name, reading)))
                except Refused as refused:
                    left_out.append(refused.text)
        history, added, taken, last = InvoiceHistory(self.workspace), 0, 0, None
        for name, checked in sorted(sound, key=lambda pair: pair[1].audit.invoice.start):
            try:
                if not checked.audit.adds_up or "gross" in checked.audit.doubts:
                    raise refusal("file", Msg("Its total is not proved. Open it alone to see why."))
                point, new = history.add(checked)
                added, taken, last = added + new, taken + 1, (checked, point)
            except Refused as refused:
                left_out.append(Joined(f"{name}:", refused.text))
        if last:
            start_from_invoice(self.workspace, *last, asked=True)
            self.shell.ask(errands.ShowInvoices(last[1]))
            self.shell.done(tr("Invoices added: {count}. Already there: {known}.", count=added, known=taken - added))
        if left_out:
            tell(self.window(), Joined(tr("These are left out:"), *left_out, by="\n"))

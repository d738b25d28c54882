"""The page of invoices. It takes one by any way that it comes, checks it, and keeps it with its home."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QStackedWidget, QWidget

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.paths import shipped
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.household.invoice import HomeInvoice
from gasdesk.household.kept import InvoiceKey, KeptInvoice
from gasdesk.household.paper import as_typed, known_values
from gasdesk.readers.invoice.reader import read_invoice, source_of_bytes, source_of_file, source_of_text
from gasdesk.readers.source import Source
from gasdesk.report.document import Document
from gasdesk.services.household.homes import Homes
from gasdesk.services.household.invoices import Invoices, Keeping
from gasdesk.services.invoice_checks import Said, check_reading, seller_names
from gasdesk.store.invoices import InvoiceFile
from gasdesk.ui import errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.layouts import boxed, chain_tabs, column, line
from gasdesk.ui.kit.widgets import Action, Label, button, guarded, tell
from gasdesk.ui.page import Page
from gasdesk.ui.pages.check.keeping import Incoming, Keeper
from gasdesk.ui.pages.check.lines import LineCheck
from gasdesk.ui.pages.check.listing import Listing
from gasdesk.ui.pages.check.original import copy_anonymously
from gasdesk.ui.pages.check.paper import PaperForm
from gasdesk.ui.pages.check.reading import Attempt, FileReading, Opener
from gasdesk.ui.shell import Shell


class _Opened(NamedTuple):
    """The kept invoice that is in view."""

    key: int
    """Its home's."""
    invoice: InvoiceKey


def _file_of(source: Source | None) -> InvoiceFile | None:
    return InvoiceFile(source.name, source.data) if source else None


class CheckPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._opened: _Opened | None = None
        self._is_example = False
        self.progress, self.stack = Progress(), QStackedWidget()
        self.start, self.listing = self._start_view(), Listing(shell, self._open_kept)
        self.lines, self.paper = LineCheck(shell), PaperForm(shell)
        for view in (self.start, self.listing, self.lines, self.paper):
            self.stack.addWidget(view)
        for form in (self.lines, self.paper):
            form.changed.connect(self._changed)
            form.save_asked.connect(guarded(self, self._save))
        self.lines.contract.changed.connect(guarded(self, self._save_if_kept))

        self._back = button(tr("‹ All invoices"), self._show_all)
        self._ways_in = [
            button(tr("Type from paper"), self.type_in),
            button(tr("Add a PDF…"), self.choose_files, "primary"),
        ]
        self._print = button(tr("Print or PDF…"), shell.preview_page)
        self.lay_out(tr("Invoices"), [self.progress, self._back, self._print, *self._ways_in], self.stack)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(guarded(self, self.paste))

    def _start_view(self) -> QWidget:
        title = Label(tr("Drop your gas invoices here"), "title")
        about = Label(
            tr("gasdesk reads each PDF, explains its charges and checks them. Nothing leaves your computer."), "muted"
        )
        for label in (title, about):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
        ways = button(tr("Add a PDF…"), self.choose_files, "primary"), button(tr("Type from paper"), self.type_in)
        others = (
            button(tr("Paste its text"), self.paste, "link"),
            button(tr("Show the example"), self.show_example, "link"),
        )
        layout = column(
            None, title, about, line(None, *ways, None), line(None, *others, None), None, gap=14, margin=120
        )
        return boxed(layout, "drop")

    # What is in view

    def _show(self, view: QWidget) -> None:
        self.stack.setCurrentWidget(view)
        self.refresh()
        chain_tabs(self.window())

    def _show_all(self) -> None:
        self._opened = None
        self._show(self.listing)

    def refresh(self) -> None:
        view = self.stack.currentWidget()
        if self._opened and self._opened.key != self.shell.home.key and self._kept():
            self._opened, view = None, self.listing  # Another home has been chosen.
        if view is self.lines or view is self.paper:
            (self.lines if view is self.lines else self.paper).recheck()
        else:
            home = self.shell.home.current
            view = self.listing if home and home.documents else self.start
            self.stack.setCurrentWidget(view)
            if home and home.documents:
                self.listing.show_home(home)
        self._back.setVisible(view is self.lines or view is self.paper)
        self._print.setVisible(view is not self.start)
        for way in self._ways_in:
            way.setVisible(view is self.listing)

    def _kept(self) -> KeptInvoice | None:
        """The invoice in view as it is stored, or None if it is not kept."""
        if self._opened is None or self._opened.key not in self.shell.home.listed():
            return None
        home = self.shell.home.load(self._opened.key)
        return next((kept for kept in home.documents if kept.key == self._opened.invoice), None)

    def _as_typed(self) -> KeptInvoice | None:
        if self.stack.currentWidget() is self.paper:
            return KeptInvoice(self.paper.invoice) if self.paper.invoice else None
        return self.lines.invoice

    def _changed(self) -> None:
        typed, kept = self._as_typed(), self._kept()
        is_saved = typed is not None and kept is not None and typed == kept._replace(paid_on=None)
        for form in (self.lines, self.paper):
            form.save_button.setVisible(not (is_saved or self._is_example))
        self.typed.emit()

    def state(self) -> JsonObject:
        """Only an invoice that is not kept would be lost."""
        if self._kept() is None and not self._is_example:
            if self.stack.currentWidget() is self.paper:
                return {"paper": self.paper.state()}
            if self.stack.currentWidget() is self.lines:
                return {"figures": self.lines.form.values(), "contract": self.lines.contract.value()}
        return {"figures": None}

    def restore(self, state: JsonObject) -> None:
        paper, figures = state.get("paper"), state.get("figures")
        if isinstance(paper, dict) and isinstance(paper.get("values"), dict):
            self.stack.setCurrentWidget(self.paper)
            self.paper.load(paper["values"], paper.get("lines"))
        elif isinstance(figures, dict) and figures:
            self.stack.setCurrentWidget(self.lines)
            self.lines.load(figures, own_contract=bool(state.get("contract")))

    def undo(self) -> bool:
        return self.stack.currentWidget() is self.lines and self.lines.undo()

    def stop(self) -> None:
        self.progress.stop()

    def document(self) -> Document | None:
        view = self.stack.currentWidget()
        return view.document() if isinstance(view, Listing | LineCheck | PaperForm) else None

    # Ways in

    def take(self, errand: errands.PageErrand) -> None:
        home = self.shell.home.current
        if isinstance(errand, errands.OpenInvoice) and home:
            self._open_kept(next(invoice for invoice in home.invoices if invoice.kept.start == errand.start))
        elif isinstance(errand, errands.TypeInvoice):
            self.type_in()
        elif isinstance(errand, errands.ReadInvoices):
            self.read_files(errand.paths) if errand.paths else self.choose_files()

    def choose_files(self) -> None:
        if paths := files.invoices_to_open(self):
            self.read_files(paths)

    def read_files(self, paths: Sequence[Path]) -> None:
        self._read([partial(source_of_file, path) for path in paths])

    def _read(self, openers: Sequence[Opener]) -> None:
        FileReading(self.progress, openers, seller_names(self.workspace), self._have_read).start()

    def paste(self) -> None:
        clipboard = QApplication.clipboard()
        paths = [Path(url.toLocalFile()) for url in clipboard.mimeData().urls() if url.isLocalFile()]
        text = clipboard.text()
        if paths:
            self.read_files(paths)
        elif text.strip():
            self._read([lambda _password: source_of_text(text)])
        else:
            raise refusal(
                "file", Msg("There is no text on the clipboard. Select all of the invoice and copy it first.")
            )

    def type_in(self) -> None:
        """The form starts from the calculator's readings if they are the user's own, or else after the last invoice."""
        calculation = self.shell.calculation
        self._begin(self.paper)
        home = self.shell.home.current or Homes(self.workspace).unstored()
        self.paper.load(known_values(home, calculation.own_bill, calculation.invoice))
        self._show(self.paper)
        blank = [field for field in self.paper.form.fields.values() if field.value() is None]
        blank[0].control.setFocus()

    def show_example(self) -> None:
        source = source_of_file(shipped("resources", "examples", "invoice.txt"))
        reading = read_invoice(source)
        self._begin(self.lines, is_example=True)
        self.lines.load(reading.figures, source, reading)
        self._show(self.lines)

    def _begin(self, view: QWidget, opened: _Opened | None = None, *, is_example: bool = False) -> None:
        """Make way for another invoice, with a way back to any figures that were typed and not saved."""
        unsaved = self.state()
        was_typed = "paper" in unsaved or (unsaved.get("figures") and self.lines.typed_in)
        if was_typed and self._as_typed():
            self.shell.done(tr("The earlier invoice was replaced."), partial(self._go_back_to, unsaved))
        self._opened, self._is_example = opened, is_example
        self.stack.setCurrentWidget(view)

    def _go_back_to(self, state: JsonObject) -> None:
        self._opened, self._is_example = None, False
        self.restore(state)

    def _open_kept(self, invoice: HomeInvoice) -> None:
        """Its figures show at once, and its file joins them when that has been read."""
        key, kept = self.shell.home.key, invoice.kept
        assert key is not None
        opened = _Opened(key, kept.key)
        if not kept.printed.lines:
            self._begin(self.paper, opened)
            self.paper.load(as_typed(kept.printed))
            self._show(self.paper)
            return
        self._begin(self.lines, opened)
        self.lines.load(given(kept.printed), own_contract=kept.own_contract)
        self._show(self.lines)

        def show_file(attempts: list[Attempt]) -> None:
            if self._opened == opened:
                self.lines.show_original(attempts[0].source, attempts[0].reading)

        if file := Invoices(self.workspace).store.file(*opened):
            opener = partial(source_of_bytes, file.data, file.name)
            FileReading(self.progress, [opener], seller_names(self.workspace), show_file).start()

    # Keeping

    def _have_read(self, attempts: list[Attempt]) -> None:
        guarded(self, partial(self._take_several if len(attempts) > 1 else self._take_one, attempts))()

    def _take_one(self, attempts: list[Attempt]) -> None:
        source, reading, refused = attempts[0]
        if source and reading:
            self._begin(self.lines)
            self.lines.load(reading.figures, source, reading)
            self._show(self.lines)
            if self.lines.checked and self.lines.checked.audit.total_is_proved:
                self._save()
        elif refused and not attempts[0].locked:
            ways: list[Action] = [(tr("Type from paper"), self.type_in)]
            if source:
                copy = partial(copy_anonymously, source, self.shell.done)
                ways.append((tr("Copy without personal details"), copy))
            tell(self.window(), refused.text, *ways)

    def _take_several(self, attempts: list[Attempt]) -> None:
        """Nobody looks at each of these, so one whose total is not proved is left for opening alone."""
        left_out: list[Text] = [tried.refused.text for tried in attempts if tried.refused]
        incoming = []
        for source, reading, _ in attempts:
            if not (source and reading):
                continue
            try:
                audit = check_reading(self.workspace, source.name, reading, Said()).audit
            except Refused as refused:
                left_out.append(refused.text)
                continue
            if audit.total_is_proved:
                incoming.append(Incoming(KeptInvoice(audit.invoice), _file_of(source)))
            else:
                left_out.append(Joined(f"{source.name}:", Msg("Its total is not proved. Open it alone to see why.")))

        def done(kept: list[Keeping], refusals: list[Text]) -> None:
            if kept:
                self._show_all()
                self.shell.show_page("home")
            if left_out or refusals:
                tell(self.window(), Joined(tr("These are left out:"), *left_out, *refusals, by="\n"))

        Keeper(self.shell, incoming, done).go_on()

    def _save_if_kept(self) -> None:
        if self._kept():
            self._save()

    def _save(self) -> None:
        """A kept invoice is mended where it is. Any other goes to its home."""
        invoice = self._as_typed()
        if invoice is None:
            return
        if self._opened and self._kept():
            keeping = Invoices(self.workspace).keep(self._opened.key, invoice, instead_of=self._opened.invoice)
            self._saved([keeping], [])
            self.shell.data_changed(tr("The changes are saved."), keeping.undo)
            return
        file = _file_of(self.lines.original.source) if self.stack.currentWidget() is self.lines else None
        Keeper(self.shell, [Incoming(invoice, file)], self._saved).go_on()

    def _saved(self, kept: list[Keeping], refusals: list[Text]) -> None:
        if refusals:
            tell(self.window(), Joined(tr("The invoice is checked, but not saved."), *refusals, by="\n"))
        if not kept:
            return
        key, invoice, _ = kept[0]
        self._opened = _Opened(key, invoice.key)
        if self.stack.currentWidget() is self.paper:
            self._show_all()
            self.shell.show_page("home")
        else:
            self.lines.contract.set_value(invoice.own_contract)

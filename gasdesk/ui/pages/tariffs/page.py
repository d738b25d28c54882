"""The list of tariffs, and the chosen one in full."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QListWidget

from gasdesk.base.problems import Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, days, tr
from gasdesk.catalog.model import Tariff
from gasdesk.readers.tariff.opening import Opened, open_file, open_text
from gasdesk.report.document import Document
from gasdesk.report.tariff import listed, tariff_document
from gasdesk.ui import errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.jobs import Progress
from gasdesk.ui.kit.layouts import column, line
from gasdesk.ui.kit.widgets import Banner, Label, button, guarded, tell
from gasdesk.ui.page import Page, page_tabs
from gasdesk.ui.pages.tariffs.figures import FiguresDialog, changeable
from gasdesk.ui.shell import Shell
from gasdesk.ui.tariff_endings import warn_of_endings, warn_of_own_tariffs

MOST_PROBLEMS = 4


class TariffsPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._tariffs: list[Tariff] = []
        self.list, self.view, self.name = QListWidget(), DocumentView(tr("Tariff")), Label(role="heading")
        self.list.setAccessibleName(tr("Tariffs"))
        self.list.setFixedWidth(290)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._show)
        self.broken, self.expiry = Banner("warning"), Banner("warning", beside=True)
        self.figures_button = button(
            tr("Fill or correct a figure…"), lambda: FiguresDialog(shell, self.tariff.id).open()
        )
        self.own_buttons = [
            button(tr("Edit…"), lambda: shell.ask(errands.EditTariff(self.tariff))),
            button(tr("Delete"), self.delete),
        ]
        self.copy_button = button(tr("Copy as the next tariff…"), lambda: shell.ask(errands.CopyTariff(self.tariff)))
        actions = line(
            self.copy_button, self.figures_button, *self.own_buttons, None, button(tr("Export…"), self.export)
        )
        buttons = [
            button(tr("Paste a price table"), self.paste),
            button(tr("Import…"), self.choose_file),
            button(tr("New tariff…"), lambda: shell.ask(errands.EditTariff())),
            button(tr("A market price list…"), lambda: shell.ask(errands.AddOffer())),
        ]
        self.progress = Progress(cancellable=False)
        QShortcut(QKeySequence.StandardKey.Paste, self).activated.connect(guarded(self, self.paste))
        self.lay_out(
            page_tabs(shell, "tariffs"),
            buttons,
            self.progress,
            self.broken,
            self.expiry,
            line(self.list, column(self.name, self.view, actions), gap=12),
        )

    @property
    def tariff(self) -> Tariff:
        return self._tariffs[self.list.currentRow()]

    def refresh(self) -> None:
        self.workspace.own.reload()  # the files may have been edited by hand
        known = {tariff.id for tariff in self._tariffs}
        chosen = self.tariff.id if self._tariffs else None
        self._tariffs = sorted(listed(self.workspace.catalog), key=lambda tariff: not tariff.file.from_invoices)
        ids = [tariff.id for tariff in self._tariffs]
        chosen = next((key for key in ids if known and key not in known), chosen)
        with QSignalBlocker(self.list):
            self.list.clear()
            for tariff in self._tariffs:
                own = f" · {tr('your own')}" * tariff.own
                self.list.addItem(f"{tariff.title}\n{days(tariff.start, tariff.file.last)}{own}")
            self.list.setCurrentRow(ids.index(chosen) if chosen in ids else 0)
        problems = [str(problem) for problem in self.workspace.catalog.problems]
        intro = tr("These files in {path} are left out until they are mended:", path=str(self.workspace.own.folder))
        more = ["…"] * (len(problems) > MOST_PROBLEMS)
        self.broken.say("\n".join([intro, *problems[:MOST_PROBLEMS], *more]) if problems else "")
        self._show_expiry()
        self._show()

    def _show_expiry(self) -> None:
        if self.shell.side == "firm":
            with suppress(Refused):  # A damaged database does not hide the tariffs.
                warn_of_own_tariffs(self.shell, self.expiry)
        else:
            warn_of_endings(self.shell, self.expiry, filter(None, [self.shell.calculation.seller]))

    def select(self, key: str) -> None:
        self.list.setCurrentRow([tariff.id for tariff in self._tariffs].index(key))

    def _show(self) -> None:
        tariff = self.tariff
        self.name.setText(str(tariff.title))
        self.view.show_document(self.document(), from_top=True)
        self.copy_button.setVisible(not tariff.file.from_invoices)
        self.figures_button.setVisible(
            (tariff.file.from_invoices or not tariff.own) and bool(changeable(tariff, self.workspace.catalog))
        )
        for own in self.own_buttons:
            own.setVisible(tariff.own)

    def document(self) -> Document:
        return tariff_document(self.tariff, self.workspace.catalog)

    def delete(self) -> None:
        text, file = tr("Deleted: {name}.", name=self.tariff.title), self.workspace.own.delete(self.tariff.id)
        self.shell.data_changed(text, lambda: self.workspace.own.save(given(file)))

    def choose_file(self) -> None:
        if path := files.to_open(self, "prices"):
            self.take_file(path)

    def paste(self) -> None:
        clipboard = QApplication.clipboard()
        if paths := [Path(url.toLocalFile()) for url in clipboard.mimeData().urls() if url.isLocalFile()]:
            self.take_file(paths[0])
        elif clipboard.text().strip():
            self._read(partial(open_text, clipboard.text()))
        else:
            raise refusal(
                "file", Msg("There is no text on the clipboard. Copy the price table with its headers first.")
            )

    def take_file(self, path: Path) -> None:
        if path.suffix.lower() == ".toml":
            self._import(path)
        else:
            self._read(partial(open_file, path))

    def _read(self, opener: Callable[[], Opened]) -> None:
        def review(opened: Opened) -> None:
            guarded(self, lambda: self.shell.ask(errands.ReadTariff(opened)))()

        self.progress.start(tr("Reading…"), lambda _job: opener(), review)

    def stop(self) -> None:
        self.progress.stop()

    def _import(self, path: Path, *, replace: bool = False) -> None:
        try:
            file = self.workspace.own.import_file(path, replace=replace)
        except Refused as refused:
            clash = refused.problems[0].detail is not None
            tell(
                self.shell.window(),
                str(refused),
                *[(tr("Replace"), lambda: self._import(path, replace=True))] * clash,
            )
        else:
            self.shell.data_changed(tr("Saved: {path}", path=str(file.name)))

    def export(self) -> None:
        if path := files.to_save(self, "tariff", self.tariff.id):
            self.workspace.own.export(self.tariff, path)
            self.shell.saved(path)

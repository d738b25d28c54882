"""A home's invoices, with their total, and what can be done with one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import parsed, refusal
from gasdesk.base.words import Msg, tr
from gasdesk.household.home import Home
from gasdesk.household.invoice import HomeInvoice
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.report import home as report
from gasdesk.report.document import Document
from gasdesk.report.shares import split_document
from gasdesk.services.household.invoices import Invoices, Place
from gasdesk.services.household.questions import split_invoice
from gasdesk.services.printing import plain_pdf
from gasdesk.ui import errands
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import DateField, Field, NumberField, TextField
from gasdesk.ui.kit.layouts import column, line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button, guarded
from gasdesk.ui.pages.check.keeping import ask_which_home
from gasdesk.ui.shell import Shell


class Listing(QWidget):
    """The newest comes first."""

    _home: Home

    def __init__(self, shell: Shell, open_invoice: Callable[[HomeInvoice], object]) -> None:
        super().__init__()
        self._shell = shell
        self._typed_for_split: dict[PrintedInvoice, JsonObject] = {}
        self.table = RecordTable[HomeInvoice](
            tr("Invoices"), report.invoice_headers(), "llrrl", report.invoice_cells, warns=self._warns
        )
        self.total = Label(role="strong")
        self._split_button = self._button(tr("Split between two…"), self._split)
        self._buttons = [
            self._button(tr("Open"), open_invoice),
            self._split_button,
            self._button(tr("Move…"), self._move),
            self._button(tr("Delete"), self._remove),
        ]
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, partial(self._with_chosen, open_invoice)))
        foot = line(self.total, *self._buttons)
        foot.setStretch(0, 1)
        self.setLayout(column(self.table, foot))

    def _button(self, text: str, act: Callable[[HomeInvoice], object]) -> QPushButton:
        return button(text, partial(self._with_chosen, act))

    @staticmethod
    def _warns(invoice: HomeInvoice) -> bool:
        return report.verdict_on(invoice).warning

    def show_home(self, home: Home) -> None:
        """List the home's invoices."""
        self._home = home
        self.table.show_records(home.checked[::-1])
        self.table.selectRow(0)
        self.total.setText(str(report.invoices_total(home)))

    def document(self) -> Document:
        """Return the list, for printing."""
        return report.invoices_document(self._home)

    def _enable(self) -> None:
        chosen = self.table.current()
        for each in self._buttons:
            each.setEnabled(chosen is not None)
        self._split_button.setEnabled(chosen is not None and not chosen.kept.printed.is_forecast)

    def _with_chosen(self, act: Callable[[HomeInvoice], object]) -> None:
        if invoice := self.table.current():
            act(invoice)

    def _remove(self, invoice: HomeInvoice) -> None:
        printed = invoice.kept.printed
        undo = Invoices(self._shell.workspace).remove(self._home.key, invoice.kept)
        done = tr("The invoice for {first} – {last} is deleted.", first=printed.start, last=printed.last)
        self._shell.data_changed(done, undo)

    def _move(self, invoice: HomeInvoice) -> None:
        def take(place: Place) -> None:
            keeping = Invoices(self._shell.workspace).move(self._home.key, invoice.kept, place)
            home = self._shell.home.listed()[keeping.key]
            self._shell.data_changed(tr("The invoice is saved with {home}.", home=home), keeping.undo)

        ask_which_home(self._shell, invoice.kept, take, but=self._home.key)

    def _split(self, invoice: HomeInvoice) -> None:
        printed = invoice.kept.printed

        def take(values: JsonObject) -> None:
            self._typed_for_split[printed] = values
            if "day" in values and not printed.start < parsed("day", parse_date, values["day"]) <= printed.last:
                text = Msg("Give a day from {first} to {last}.", first=printed.start + DAY, last=printed.last)
                raise refusal("day", text)
            shares = split_invoice(self._home, values.get("day"), values.get("m3"))
            sheet = split_document(shares, self._home.name, [values.get("first", ""), values.get("second", "")])
            self._shell.ask(errands.ShowPdf(sheet.title, plain_pdf(sheet)))

        day = DateField("day", tr("The second person's first day"))
        rows: list[list[Field]] = [
            [day, NumberField("m3", tr("The meter that morning, m³"))],
            [TextField("first", tr("The first person")), TextField("second", tr("The second person"))],
        ]
        intro = Msg("The invoice for {first} – {last}. The names may stay blank.")
        intro = intro(first=printed.start, last=printed.last)
        typed = self._typed_for_split.get(printed)
        dialog = ask(self, tr("An invoice split in two"), rows, take, typed, intro, tr("Show the shares"))
        dialog.setMinimumWidth(520)

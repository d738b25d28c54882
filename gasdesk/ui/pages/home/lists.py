"""A home's readings and its recorded payments, each as a list to mend."""

from functools import partial

from gasdesk.accounts.journal import KIND_NAMES, Entry
from gasdesk.base.words import tr
from gasdesk.billing.request import Reading
from gasdesk.household.home import Home
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.ui import errands, imports
from gasdesk.ui.kit.dialog import Dialog
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import button, guarded
from gasdesk.ui.shell import Shell


class ReadingsDialog(Dialog):
    """An invoice's readings are listed too, and are mended on that invoice."""

    def __init__(self, shell: Shell, key: int) -> None:
        super().__init__(shell.window(), tr("Readings"))
        self._shell, self._key = shell, key
        headers = [tr("Date"), tr("Reading, m³"), tr("Meter"), tr("Where from")]
        self.table = RecordTable[Reading](tr("Readings"), headers, "lrll", self._cells)
        self._for_typed = [button(tr("Edit…"), self._edit), button(tr("Delete"), self._delete)]
        self.table.chosen.connect(self._enable)
        self.table.activated.connect(guarded(self, self._edit))
        buttons = line(
            button(tr("Add a reading…"), self._add), *self._for_typed, None, button(tr("Import…"), self._import)
        )
        self.lay_out(self.table, buttons)
        self.resize(600, 460)
        self._list()

    @property
    def _home(self) -> Home:
        return self._shell.home.load(self._key)

    def _cells(self, reading: Reading) -> list[object]:
        is_invoiced = (reading.date, reading.meter) in self._invoiced
        return [reading.date, reading.m3, reading.meter, tr("an invoice") if is_invoiced else tr("your own")]

    def _list(self) -> None:
        self._invoiced = self._home.invoiced_readings
        self.table.show_records(self._home.point.readings[::-1])

    def _changed(self) -> None:
        self._shell.data_changed()
        self._list()

    def _chosen(self) -> Reading | None:
        reading = self.table.current()
        return reading if reading and (reading.date, reading.meter) not in self._invoiced else None

    def _enable(self) -> None:
        for each in self._for_typed:
            each.setEnabled(self._chosen() is not None)

    def _add(self) -> None:
        self._shell.ask(errands.EditReading(self._key, None, {"source": "customer"}, self._changed))

    def _edit(self) -> None:
        if reading := self._chosen():
            self._shell.ask(errands.EditReading(self._key, reading, {}, self._changed))

    def _delete(self) -> None:
        if reading := self._chosen():
            points = DeliveryPoints(self._shell.workspace)
            removed = points.delete_readings(self._key, [reading])
            self._shell.data_changed(tr("Deleted."), partial(points.put_back, self._key, removed))
            self._list()

    def _import(self) -> None:
        name = self._home.name
        self.accept()
        imports.choose_file(self._shell, "readings", name)


class PaymentsDialog(Dialog):
    """Payments that were recorded one by one, by the library or by an earlier version."""

    def __init__(self, shell: Shell, key: int) -> None:
        super().__init__(shell.window(), tr("Payments"))
        self._shell, self._key = shell, key
        headers = [tr("Date"), tr("Amount, zł"), tr("Kind"), tr("Note")]
        self.table = RecordTable[Entry](tr("Payments"), headers, "lrll", self._cells)
        self.lay_out(self.table, extra=[button(tr("Delete"), self._delete)])
        self.resize(600, 400)
        self._list()

    @staticmethod
    def _cells(payment: Entry) -> list[object]:
        return [payment.day, abs(payment.amount), KIND_NAMES[payment.kind], payment.note]

    def _list(self) -> None:
        self.table.show_records(self._shell.home.load(self._key).stored.payments[::-1])

    def _delete(self) -> None:
        if payment := self.table.current():
            self._shell.deleted(DeliveryPoints(self._shell.workspace).ledger.journal.delete_payment(payment.id))
            self._list()

"""A point's readings: the chart of use, the list, and the way to a bill."""

from contextlib import suppress
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from gasdesk.accounts.account import Account
from gasdesk.base import clock
from gasdesk.base.problems import Refused
from gasdesk.base.words import Joined, Msg, day, tr
from gasdesk.billing.metering import Usage
from gasdesk.billing.names import SOURCE_NAMES
from gasdesk.billing.request import Reading
from gasdesk.points.requests import cuts
from gasdesk.report.account import use_chart
from gasdesk.report.document import Block, Document, Figure, Table, row
from gasdesk.ui import errands, imports
from gasdesk.ui.kit.charts import ChartView
from gasdesk.ui.kit.fields import ChoiceField
from gasdesk.ui.kit.layouts import boxed, column, line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Banner, Label, button
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


def _next_bill(account: Account) -> tuple[date, date]:
    """From where the bills end, to the next change of terms or the last reading. Before any, the last two readings."""
    point, days = account.point, account.point.meters.read_days
    in_use = account.standing or point.details.billed_to or point.handovers
    for start, end in account.unbilled if in_use else ():
        stop = point.read_on(
            next((day for day, _ in cuts(account.context, start, end)), min(end, point.day_opened(days[-1])))
        )
        later = [day for day in days if point.read_on(start) < day <= stop]
        if later and point.read_on(start) in days:
            return point.read_on(start), later[-1]
    return days[-2], days[-1]


class ReadingsTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Readings"))
        self.chart = ChartView(tr("Use by month"))
        self.chart_card = boxed(column(self.chart, margin=(12, 8, 12, 4)), "card")
        self._headers = headers = [tr("Date"), tr("Reading, m³"), tr("Meter"), tr("Kind of reading")]
        self.table = RecordTable[Reading](self.title, headers, "lrll", self._cells, many=True)
        self.table.chosen.connect(self._offer_removal)
        self.removal = button(tr("Mark the meter as removed"), self.toggle_removal)
        self.table.chosen.connect(self._take_selection)
        self.start, self.end = ChoiceField("from", tr("From")), ChoiceField("to", tr("To"))
        self.bill_button = button(tr("Work out the bill"), self.open_bill, "primary")
        self.billing = boxed(
            column(
                Label(tr("A bill between two readings"), "strong"),
                self.start,
                self.end,
                self.bill_button,
                None,
                gap=6,
                margin=12,
            ),
            "card",
        )
        self.billing.setFixedWidth(220)
        buttons = [
            button(tr("Add a reading…"), lambda: self.edit(None)),
            button(tr("Replace the meter…"), self.replace_meter),
            self.on_row(self.table, tr("Edit…"), self.edit, default=True),
            self.on_row(self.table, tr("Delete"), lambda _: self.delete()),
        ]
        shortcut = QShortcut(QKeySequence.StandardKey.Delete, self.table)
        shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        shortcut.activated.connect(buttons[-1].click)
        self.hint = Banner(beside=True)
        self.lay_out(self.hint, self.chart_card, line(self.table, self.billing), line(*buttons, self.removal, None))

    def show_account(self, account: Account) -> None:
        point = account.point
        super().show_account(account)
        usage: Usage | None = None
        with suppress(Refused):  # readings that no longer fit together are still listed, to be mended
            usage = point.meters.usage
        self.chart.show_chart(use_chart(usage, account.context.profile) if usage else None)
        self.chart_card.setVisible(usage is not None)
        self.table.show_records(point.readings[::-1])
        self.hint.say(
            ""
            if point.readings
            else tr("Add readings one by one, or import a table, Home Assistant's history or eBOK's list."),
            (tr("Import…"), lambda: imports.choose_file(self.shell, "readings", point.details.name)),
            imports.template_step(self.shell, "readings"),
        )
        days = point.meters.read_days
        self.billing.setEnabled(len(days) > 1)
        for field in (self.start, self.end):
            field.clear_options()
            field.set_options((known, day(known)) for known in reversed(days))
        if len(days) > 1:
            opening, closing = _next_bill(account)
            self.start.set_value(opening)
            self.end.set_value(closing)

    def _cells(self, reading: Reading) -> list[object]:
        meters, details = self.point.meters, self.point.details
        billed = next((r.m3 for r in meters.during(reading.date, reading.date) if r.meter == reading.meter), reading.m3)
        removed = reading.meter in self.point.meters.removed and reading == meters.series[reading.meter][-1]
        remarks = [
            SOURCE_NAMES[reading.source],
            Msg("billed as {m3}, to fit a real reading", m3=billed) if billed != reading.m3 else "",
            Msg("the meter's last") if removed else "",
        ]
        return [reading.date, reading.m3, reading.meter or details.meter, Joined(*remarks, by=", ")]

    def delete(self) -> None:
        chosen = self.table.selected()
        self.deleted(
            self.points.delete_readings(self.point.id, chosen), tr("Readings deleted: {count}.", count=len(chosen))
        )

    def document(self) -> Document | None:
        rows = [row(*self._cells(reading)) for reading in self.table.records]
        blocks: list[Block] = [*map(Figure, filter(None, [self.chart.chart])), Table(self._headers, "lrll", rows)]
        return Document(self.title, self.point.details.name, blocks) if rows else None

    def _offer_removal(self) -> None:
        """Only a point with several meters needs it."""
        reading = self.table.current()
        self.removal.setVisible(hasattr(self, "account") and len(self.point.meters.series) > 1)
        self.removal.setEnabled(reading is not None)
        removed = reading and reading.meter in self.point.meters.removed
        self.removal.setText(tr("Mark the meter as in place") if removed else tr("Mark the meter as removed"))

    def toggle_removal(self) -> None:
        if reading := self.table.current():
            self.points.remove_meter(
                self.point.id, reading.meter, removed=reading.meter not in self.point.meters.removed
            )
            self.shell.data_changed()

    def _take_selection(self) -> None:
        if len(days := sorted({reading.date for reading in self.table.selected()})) > 1:
            self.start.set_value(days[0])
            self.end.set_value(days[-1])

    def open_bill(self) -> None:
        start: date = self.start.value()
        request = self.ledger.request(self.account, start, self.end.value())
        self.shell.ask(errands.EditBill(self.point.id, request))

    def edit(self, reading: Reading | None) -> None:
        values = {} if reading else {"date": clock.today(), "source": None if self.ledger.firm.name else "customer"}
        self.shell.ask(errands.EditReading(self.point.id, reading, values, self.shell.data_changed))

    def replace_meter(self) -> None:
        self.shell.ask(errands.ReplaceMeter(self.point.id, self.shell.data_changed))

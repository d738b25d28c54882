"""A point's readings: the chart of use, the list, and the way to a bill."""

from contextlib import suppress
from datetime import date

from gasdesk.accounts.point import Point
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given
from gasdesk.base.words import day, tr
from gasdesk.billing.metering import Usage
from gasdesk.billing.names import SOURCE_NAMES
from gasdesk.billing.request import Reading
from gasdesk.report.account import use_chart
from gasdesk.ui import errands
from gasdesk.ui.contract_fields import Rows, source_field
from gasdesk.ui.errands import Link
from gasdesk.ui.kit.charts import ChartView
from gasdesk.ui.kit.dialog import ask
from gasdesk.ui.kit.fields import ChoiceField, DateField, NumberField, TextField
from gasdesk.ui.kit.layouts import boxed, column, line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


class ReadingsTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Readings"))
        self.chart = ChartView(tr("Use by month"))
        self.chart_card = boxed(column(self.chart, margin=(12, 8, 12, 4)), "card")
        headers = [tr("Date"), tr("Reading, m³"), tr("Meter"), tr("Kind of reading")]
        self.table = RecordTable[Reading](
            self.title, headers, "lrll", lambda r: (r.date, r.m3, r.meter, SOURCE_NAMES[r.source]), many=True
        )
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
            self.on_row(
                self.table,
                tr("Delete"),
                lambda reading: self.shell.deleted(self.ledger.points.delete_reading(self.point.id, reading)),
            ),
        ]
        self.lay_out(self.chart_card, line(self.table, self.billing), line(*buttons, None))

    def show_point(self, point: Point) -> None:
        super().show_point(point)
        usage: Usage | None = None
        with suppress(Refused):  # readings that no longer fit together are still listed, to be mended
            usage = point.usage
        self.chart.show_chart(use_chart(usage) if usage else None)
        self.chart_card.setVisible(usage is not None)
        self.table.show_records(point.readings[::-1])
        days = list(usage.known()) if usage else []
        billed_to = max((point.read_on(entry.end) for entry in self.ledger.bills.of_point(point.id)), default=None)
        self.billing.setEnabled(len(days) > 1)
        for field in (self.start, self.end):
            field.set_options(())
            field.set_options((known, day(known)) for known in reversed(days))
        if len(days) > 1:
            self.start.set_value(billed_to if billed_to in days[:-1] else days[-2])
            self.end.set_value(days[-1])

    def _take_selection(self) -> None:
        if len(days := sorted({reading.date for reading in self.table.selected()})) > 1:
            self.start.set_value(days[0])
            self.end.set_value(days[-1])

    def open_bill(self) -> None:
        start: date = self.start.value()
        request = self.ledger.request(self.point, start, self.end.value())
        self.shell.ask(errands.OpenBill(given(request), Link(self.point.id, self.point.details.name)))

    def edit(self, reading: Reading | None) -> None:
        def take(data: JsonObject) -> None:
            self.ledger.add_reading(self.point.id, data, reading)
            self.shell.data_changed()

        meter = TextField("meter", tr("Meter"), "" if reading else tr("Blank for the one in place."))
        rows: Rows = [
            [NumberField("m3", tr("Reading, m³")), DateField("date", tr("Date"))],
            [meter, source_field("source")],
        ]
        ask(
            self,
            tr("Reading"),
            rows,
            take,
            given(reading) if reading else {"date": clock.today(), "source": "customer"},
        )

    def replace_meter(self) -> None:
        def take(data: JsonObject) -> None:
            self.ledger.replace_meter(self.point.id, data)
            self.shell.data_changed()

        rows: Rows = [
            [DateField("date", tr("Date")), NumberField("last_m3", tr("The old meter's last reading"))],
            [TextField("meter", tr("The new meter's number")), NumberField("first_m3", tr("Its first reading"))],
        ]
        ask(self, tr("Meter replacement"), rows, take, {"date": clock.today()})

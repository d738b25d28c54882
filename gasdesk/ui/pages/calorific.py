"""The stored calorific values: add, change, delete, paste, import and export them."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from gasdesk.base.days import Month
from gasdesk.base.problems import Refused
from gasdesk.base.words import show, tr
from gasdesk.billing.conversion import MissingMonths, in_mj
from gasdesk.report.calorific import values_chart
from gasdesk.services.calorific import calorific_value
from gasdesk.services.exports import export_calorific
from gasdesk.store.calorific import CalorificValue, area_key
from gasdesk.ui import errands, imports
from gasdesk.ui.kit import files
from gasdesk.ui.kit.charts import ChartView
from gasdesk.ui.kit.fields import ChoiceField, NumberField, TextField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import boxed, column, line, scrolling
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Banner, Label, button, guarded
from gasdesk.ui.page import Page, page_tabs
from gasdesk.ui.shell import Shell


class CalorificPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._missing: MissingMonths | None = None
        self._values: list[CalorificValue] = []
        self.form, self.wanted = Form(), Banner("warning", beside=True)
        self.value = NumberField("kwh_m3", tr("Calorific value"))
        fields = self.form.laid_out(
            [
                TextField("area", tr("Billing area (ORCS)")),
                TextField("month", tr("Month"), placeholder=show(Month(2026, 1))),
            ],
            [self.value, ChoiceField("unit", tr("Unit"), [(None, "kWh/m³"), ("MJ", "MJ/m³")])],
        )
        self.store_button = button(tr("Save"), self.store, "primary")
        self.value.edit.returnPressed.connect(self.store_button.click)
        self.table = RecordTable[CalorificValue](
            tr("Calorific values"),
            ["ORCS", tr("Month"), "kWh/m³", "MJ/m³"],
            "llrr",
            lambda v: (*v, in_mj(v.kwh_m3)),
            many=True,
        )
        self.table.chosen.connect(self._edit_chosen)
        self.delete_button = button(tr("Delete"), self.delete)
        for keys, act in ((QKeySequence.StandardKey.Delete, self.delete), (QKeySequence.StandardKey.Paste, self.paste)):
            shortcut = QShortcut(keys, self)
            shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            shortcut.activated.connect(guarded(self, act))
        self.chart, self.chart_title = ChartView(tr("Calorific values")), Label(role="heading")
        self.chart_card = boxed(column(self.chart_title, self.chart, margin=14), "card")
        editor = boxed(column(*fields, line(self.store_button, self.delete_button, None), margin=14), "card")
        body = line(scrolling(column(editor, self.chart_card, None)), self.table, gap=12)
        body.setStretch(0, 1)
        body.setStretch(1, 1)
        intro = tr(
            "Your operator publishes how much energy a cubic metre held each month in each billing area; "
            "for PSG, see mapa.psgaz.pl. You need these only when no invoice gives the conversion factor."
        )
        buttons = [
            button(*imports.template_step(shell, "calorific")),
            button(tr("Paste"), self.paste),
            button(tr("Import…"), lambda: imports.choose_file(shell, "calorific", self._area())),
            button(tr("Export…"), self.export),
        ]
        self.lay_out(page_tabs(shell, "calorific"), buttons, Label(intro, "muted"), self.wanted, body)

    def refresh(self) -> None:
        self._values = self.workspace.calorific.all()
        self.table.show_records(self._values)
        self._show_chart()
        self.delete_button.setEnabled(False)
        if missing := self._missing:
            stored = self.workspace.calorific.of_area(missing.area)
            back = tr("Go to the bill"), lambda: self.shell.show_page("bill")
            if months := [month for month in missing.months if month not in stored]:
                self.wanted.say(
                    tr("The bill needs area {area} for {months}.", area=missing.area, months=months),
                    back,
                    role="warning",
                )
                self.form.load(self.form.values() | {"area": missing.area, "month": show(months[0])})
            else:
                self.wanted.say(tr("The bill has all the months that it needs."), back, role="info")
                self._missing = None
        else:
            self.wanted.hide()

    def take(self, errand: errands.PageErrand) -> None:
        if isinstance(errand, errands.AddCalorificValues):
            self._missing = errand.missing
            self.refresh()
            self.value.edit.setFocus()

    def _show_chart(self) -> None:
        areas = {value.area for value in self._values}
        area = area_key(self._area())
        area = area if area in areas else min(areas, default="")
        values = [value for value in self._values if value.area == area]
        self.chart_title.setText(area)
        self.chart.show_chart(values_chart({value.month: value.kwh_m3 for value in values}) if values else None)
        self.chart_card.setVisible(bool(values))

    def _edit_chosen(self) -> None:
        self.delete_button.setEnabled(bool(self.table.selected()))
        if value := self.table.current():
            self.form.load({"area": value.area, "month": show(value.month), "kwh_m3": value.kwh_m3})
            self.form.show_problems([])
            self._show_chart()

    def store(self) -> None:
        typed = self.form.values()
        try:
            value = calorific_value(
                self.workspace, typed.get("area"), typed.get("month"), typed.get("kwh_m3"), in_mj="unit" in typed
            )
        except Refused as refused:
            self.form.show_problems(refused.problems)
            return
        old = [known for known in self._values if known[:2] == value[:2]]
        self.workspace.calorific.put([value])
        self.form.show_problems([])
        self.form.load(typed | {"month": show(value.month if old else value.month.plus(1)), "kwh_m3": None})
        saved = tr("{area}, {month}: {kwh_m3} kWh/m³.", **value._asdict())
        if old and old[0].kwh_m3 != value.kwh_m3:
            saved += " " + tr("It replaces {kwh_m3}.", kwh_m3=old[0].kwh_m3)
        self.shell.data_changed(saved, (lambda: self.workspace.calorific.put(old)) if old else None)

    def delete(self) -> None:
        if chosen := self.table.selected():
            self.shell.deleted(self.workspace.calorific.delete(chosen))

    def _area(self) -> str:
        return str(self.form["area"].value() or "")

    def paste(self) -> None:
        imports.paste(self.shell, "calorific", self._area())

    def take_file(self, path: Path) -> None:
        self.shell.ask(errands.ImportTable("calorific", imports.file_sheets(path), self._area(), path.name))

    def export(self) -> None:
        if path := files.to_save(self, "export", tr("calorific-values")):
            export_calorific(self.workspace, path)
            self.shell.saved(path)

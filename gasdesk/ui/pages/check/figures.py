"""An invoice's figures, as they were read, for mending."""

from collections.abc import Iterable, Mapping

from PySide6.QtCore import QEvent, QObject, Signal

from gasdesk.base.problems import Problem
from gasdesk.base.words import Text, tr
from gasdesk.billing.names import KIND_NAMES
from gasdesk.catalog.model import Catalog
from gasdesk.ui.kit.fields import ChoiceField, DateField, NumberField, TextField, date_as_typed
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.grid import GridColumn, GridField
from gasdesk.ui.kit.layouts import Item
from gasdesk.ui.kit.widgets import restyle


class FiguresForm(Form):
    entered = Signal(str)
    """The figure that the user has come to."""

    def __init__(self, catalog: Catalog) -> None:
        super().__init__()
        areas = [
            (code, f"{code} {name}") for operator in catalog.operators.values() for code, name in operator.areas.items()
        ]
        lines = [
            GridColumn("kind", tr("Charge"), choices=KIND_NAMES),
            GridColumn("from", tr("From"), 76, date_as_typed),
            GridColumn("to", tr("To"), 76, date_as_typed),
            GridColumn("group", tr("Group"), 56, str, optional=True),
            GridColumn("m3", "m³", 46),
            GridColumn("factor", "kWh/m³", 52, optional=True),
            GridColumn("quantity", tr("Quantity"), 56),
            GridColumn("price", tr("Price, zł"), 66),
            GridColumn("vat_rate", "VAT %", 42),
            GridColumn("net", tr("Amount, zł"), 70),
        ]
        meters = [
            GridColumn("meter", tr("Meter"), shown=str),
            GridColumn("first_m3", tr("Opening reading"), 150),
            GridColumn("last_m3", tr("Closing reading"), 150),
        ]
        hint = tr("Prices are for a kWh or a month. Blank dates are the period's, and a blank VAT is the law's.")
        self.lines = GridField("lines", tr("The invoice's lines"), tr("Add a line"), lines, hint)
        self.meters = GridField("meters", tr("Readings"), tr("Add a meter"), meters)
        self.items: list[Item] = self.laid_out(
            [
                TextField("seller", tr("Seller")),
                TextField("number", tr("Invoice number")),
                ChoiceField("kind", tr("Kind"), [(None, tr("a settlement")), ("forecast", tr("a forecast"))]),
                ChoiceField("prices_are", tr("The prices are"), [(None, tr("net")), ("gross", tr("gross"))]),
            ],
            [
                DateField("from", tr("Period from")),
                DateField("to", tr("Period to")),
                TextField("group", tr("Tariff group"), placeholder="W-3.6"),
                TextField("operator_group", tr("Network group"), placeholder="W-3.6_PO"),
                ChoiceField("area", tr("Tariff area"), [(None, tr("not given")), *areas]),
            ],
            self.lines,
            [
                NumberField("net", tr("Total net, zł")),
                NumberField("vat", tr("VAT, zł")),
                NumberField("gross", tr("Total gross, zł")),
                NumberField("factor", tr("Factor, kWh/m³")),
            ],
            self.meters,
            [
                NumberField("m3", tr("Use, m³")),
                NumberField("kwh", tr("Use, kWh")),
                NumberField("deducted", tr("Forecasts deducted")),
                NumberField("due", tr("Amount due")),
            ],
            [
                TextField("point", tr("Address")),
                DateField("issued", tr("Issued on")),
                DateField("pay_by", tr("Pay by")),
            ],
        )
        for field in self.fields.values():
            if isinstance(field, GridField):
                field.entered.connect(self.entered)
            else:
                field.control.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.entered.emit(next((key for key, field in self.fields.items() if field.control is watched), ""))
        return False

    def as_loaded(self, field: str) -> str:
        grid = self.fields.get(field.partition("[")[0])
        return grid.as_loaded(field) if isinstance(grid, GridField) else field

    def show_faults(self, problems: Iterable[Problem], doubts: Mapping[str, Text]) -> list[Problem]:
        """What is missing or doubtful turns yellow, and what cannot be read red. Gives those that have no field."""
        faults = [*problems, *(Problem(field, text, missing=True) for field, text in doubts.items())]
        for key, field in self.fields.items():
            restyle(field.control, "doubtful", any(fault.missing and fault.field == key for fault in faults))
        return self.show_problems(fault for fault in faults if not fault.missing or "[" in fault.field)

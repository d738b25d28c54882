"""The operator's rates that are not known, typed in place."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QFrame

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.words import tr
from gasdesk.billing.pricing import Gap
from gasdesk.ui.kit.fields import ChoiceField, NumberField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import column, line, side_by_side
from gasdesk.ui.kit.widgets import Label, button


class RatesAsk(QFrame):
    """The operator's rates, as the invoice prints them."""

    def __init__(self, remember: Callable[[list[Gap], JsonObject], object]) -> None:
        super().__init__()
        self._remember, self._gaps = remember, list[Gap]()
        self.label = Label()
        self.form = Form(
            NumberField("variable", tr("Variable rate, net"), tr("“Dystrybucyjna zmienna”")),
            ChoiceField("unit", tr("Its unit"), [("zł/kWh", "zł/kWh"), ("gr/kWh", "gr/kWh")]),
            NumberField("fixed", tr("Fixed rate, net zł"), tr("“Dystrybucyjna stała”")),
            NumberField("capacity_rate", tr("Capacity rate, gr/(kWh/h)/h")),
        )
        self.button = button(tr("Use and remember"), self._submit)
        for field in self.form.fields.values():
            if isinstance(field, NumberField):
                field.edit.returnPressed.connect(self.button.click)
        fields = side_by_side(*self.form.fields.values())
        self.setLayout(column(self.label, fields, line(self.button, None), gap=6, margin=(12, 9, 12, 9)))

    def ask(self, gaps: Sequence[Gap]) -> None:
        self._gaps = list(gaps)
        self.setVisible(bool(self._gaps))
        if self._gaps and (operator := (gap := self._gaps[0]).operator):
            text = tr(
                "The rates of {operator} for group {group} are not known for {first} – {last}. "
                "Type them as any invoice of that year prints them.",
                operator=operator.name_in(gap.area),
                group=gap.group,
                first=gap.start,
                last=gap.last,
            )
            self.label.setText(text)
            self._gaps = [other for other in self._gaps if other.goes_with(gap)]
            wanted = {gap.component for gap in self._gaps}
            for key, field in self.form.fields.items():
                field.setVisible(key.replace("unit", "variable") in wanted)

    def _submit(self) -> None:
        try:
            gaps, values = self._gaps, self.form.values()
            self._remember(gaps, values)
        except Refused as refused:
            if rest := self.form.show_problems(refused.problems):
                raise Refused(*rest) from None
        else:
            self.form.load({"unit": values["unit"]})
            self.form.show_problems([])

"""What is missing, asked for in place, with the ways to give it."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

from PySide6.QtWidgets import QFrame

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Problem, Refused
from gasdesk.base.words import Joined, Text, tr
from gasdesk.billing.conversion import MissingMonths
from gasdesk.billing.engine import Draft
from gasdesk.billing.names import GAS_USE_NAMES
from gasdesk.billing.notices import SALE_ONLY
from gasdesk.billing.periods import Uncovered, moved_into
from gasdesk.billing.pricing import Gap
from gasdesk.catalog.model import Tariff
from gasdesk.ui import errands
from gasdesk.ui.kit.fields import ChoiceField, NumberField
from gasdesk.ui.kit.forms import Form, reveal
from gasdesk.ui.kit.layouts import column, line, side_by_side
from gasdesk.ui.kit.widgets import Action, Label, button
from gasdesk.ui.pages.bill.form import BillForm
from gasdesk.ui.pages.bill.picker import OWN_RATES
from gasdesk.ui.shell import Shell

Ask = tuple[Text, list[Action]]


def operator_gaps(problems: Sequence[Problem]) -> list[Problem]:
    """Those that two figures from an invoice can fill for good."""
    return [p for p in problems if isinstance(p.detail, Gap) and p.detail.operator and p.detail.group]


class Asks:
    def __init__(self, shell: Shell, form: BillForm) -> None:
        self._shell, self._form = shell, form

    def _go(self, text: str, key: str) -> Action:
        return text, partial(reveal, self._form[key])

    @property
    def mends(self) -> dict[str, Action]:
        """For the notices about estimates, by their codes."""
        return {
            "estimated_factor": self._go(tr("Type the factor"), "factor"),
            "estimated_group": self._go(tr("Choose the group"), "group"),
        }

    def _set(self, key: str) -> None:
        self._form[key].set_value(True)
        self._form.changed.emit()

    def _move(self, tariff: Tariff, period: tuple[date, date]) -> None:
        start, end = moved_into(tariff, *period)
        self._form.opening.set_value(start)
        self._form.closing.set_value(end)
        self._form.changed.emit()

    def about_dates(self, text: Text, tariff: Tariff, period: tuple[date, date]) -> Ask:
        actions: list[Action] = [
            (tr("Move the dates"), partial(self._move, tariff, period)),
            (tr("Pin it as a what-if"), partial(self._form.picker.pin_tariff, tariff)),
        ]
        seller = self._shell.workspace.catalog.sellers[tariff.file.company]
        if tariff.file.last == seller.last and period[1] > tariff.end:
            actions.append((tr("Add the next tariff…"), partial(self._shell.ask, errands.CopyTariff(tariff))))
        return text, actions

    def _about(self, problem: Problem, draft: Draft) -> Ask:
        form, detail, actions = self._form, problem.detail, list[Action]()
        if isinstance(detail, Uncovered) and draft.usage:
            tariff = form.picker.tariff or detail.seller.nearest(detail.start)
            return self.about_dates(problem.text, tariff, (draft.usage.start, draft.usage.end))
        if isinstance(detail, MissingMonths):
            actions = [
                (tr("Add the values…"), partial(self._shell.ask, errands.AddCalorificValues(detail))),
                self._go(tr("Type the factor"), "factor"),
            ]
        elif problem.field == "factor":
            actions = [self._go(tr("Type the factor"), "factor")]
            if draft.catalog.law.gases[draft.spans[-1].placement.connection.gas if draft.spans else "E"].typical_factor:
                actions.append((tr("Use an estimate"), partial(self._set, "estimated_factor")))
        elif problem.field == "annual_m3":
            actions = [(str(name), partial(form.use.choose, use)) for use, name in GAS_USE_NAMES.items()]
        elif problem.field == "seller" and form.picker.value() == OWN_RATES:
            return tr("Give your price and subscription."), [self._go(tr("Type it"), "own_rates.price")]
        elif problem.key == "readings":
            return tr("Give two meter readings, each with its date."), []
        elif problem.key != "seller" and (
            key := next((k for k in (problem.field, problem.key) if k in form.fields), None)
        ):
            actions = [self._go(tr("Type it"), key)]
        return problem.text, actions

    def of(self, draft: Draft, problems: Sequence[Problem]) -> Iterator[Ask]:
        seen = set()
        for problem in problems:
            text, actions = self._about(problem, draft)
            if str(text) not in seen:
                seen.add(str(text))
                yield text, actions
        if draft.bill and not draft.bill.whole and not operator_gaps(draft.problems):
            choose = [] if draft.request.distribution else [self._go(tr("Choose the distribution area"), "network")]
            yield SALE_ONLY.text, choose


class RatesAsk(QFrame):
    """The operator's rates, as the invoice prints them."""

    def __init__(self, remember: Callable[[list[Gap], JsonObject], object]) -> None:
        super().__init__()
        self.setProperty("role", "warning")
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

    def ask(self, problems: Sequence[Problem], *, sale_shown: bool) -> None:
        self._gaps = [problem.detail for problem in problems if isinstance(problem.detail, Gap)]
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
            self.label.setText(str(Joined(SALE_ONLY.text if sale_shown else "", text)))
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

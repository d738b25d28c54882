"""What is missing, asked for in place, with the ways to give it."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem
from gasdesk.base.words import Text, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.conversion import MissingMonths
from gasdesk.billing.engine import Draft
from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.billing.names import GAS_USE_NAMES
from gasdesk.billing.notices import SALE_ONLY, Notice
from gasdesk.billing.periods import Uncovered, moved_into
from gasdesk.billing.pricing import Gap
from gasdesk.catalog.model import Tariff
from gasdesk.ui import errands
from gasdesk.ui.kit.forms import reveal
from gasdesk.ui.kit.widgets import Action
from gasdesk.ui.pages.bill.form import BillForm
from gasdesk.ui.pages.bill.picker import OWN_RATES
from gasdesk.ui.shell import Shell

Ask = tuple[Text, list[Action]]


def operator_gaps(problems: Sequence[Problem]) -> list[Gap]:
    """Those that two figures from an invoice can fill for good."""
    return [p.detail for p in problems if isinstance(p.detail, Gap) and p.detail.operator and p.detail.group]


class Asks:
    def __init__(self, shell: Shell, form: BillForm) -> None:
        self._shell, self._form = shell, form

    def _go(self, text: str, key: str) -> Action:
        return text, partial(reveal, self._form[key])

    def about_notice(self, notice: Notice, bill: Bill) -> Ask:
        actions: list[Action] = []
        if notice.code == "estimated_factor":
            actions = [self._go(tr("Type the factor"), "factor")]
        elif notice.code == "estimated_group":
            actions = [self._go(tr("Choose the group"), "group")]
        elif notice.code == "estimated_rates":
            if self._shell.side == "home":
                actions.append((tr("Read an invoice…"), partial(self._shell.ask, errands.ReadInvoices())))
            kinds, network = {line.kind for line in bill.lines if line.estimated}, bill.request.distribution
            seller = self._form.picker.seller
            if network and not network.area and kinds & set(DISTRIBUTION_KINDS):
                actions.append(self._go(tr("Choose the distribution area"), "network"))
            if seller and seller.published and seller.last < bill.usage.end - DAY:
                copy = errands.CopyTariff(seller.published[-1])
                actions.append((tr("Add the next tariff…"), partial(self._shell.ask, copy)))
        return notice.text, actions

    def _set(self, key: str) -> None:
        self._form[key].set_value(True)
        self._form.changed.emit()

    def _move(self, tariff: Tariff, period: tuple[date, date]) -> None:
        self._form.set_period(*moved_into(tariff, *period))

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
        elif problem.field == "distribution.area":
            actions = [self._go(tr("Choose the distribution area"), "network")]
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
        if draft.bill and not draft.bill.whole:
            choose = [] if draft.request.distribution else [self._go(tr("Choose the distribution area"), "network")]
            yield SALE_ONLY.text, choose

"""The tariffs' special cases: a short form for each, answered as it is typed."""

from collections.abc import Callable
from datetime import date
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from gasdesk.accounts.account import Account
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.words import Msg, tr
from gasdesk.points.contracts import TermsRow
from gasdesk.points.point import Point
from gasdesk.points.worked_answer import Answer
from gasdesk.report.account import answer_document
from gasdesk.report.document import Document, notes
from gasdesk.services.points.questions import ask
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.fields import ChoiceField, DateField, Field, NumberField, TextField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import boxed, chain_tabs, column, line, scrolling
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


class Prompt(NamedTuple):
    title: Msg
    about: Msg
    fields: Callable[[], list[Field]]


def _period() -> list[Field]:
    return [DateField("from", tr("From")), DateField("to", tr("To"))]


def _qualifying() -> Field:
    return DateField("qualifying", tr("Day of the qualifying reading"), tr("The contract year starts the month after."))


PROMPTS = {
    "estimate": Prompt(
        Msg("A faulty meter"),
        Msg("The use since the last good reading, by the seller's own methods."),
        _period,
    ),
    "check_reading": Prompt(
        Msg("Check a customer's reading"),
        Msg("A later reading by the seller or the operator may correct the customer's own."),
        lambda: [
            DateField("day", tr("Day of the customer's reading")),
            DateField("checked_on", tr("Day of the check")),
            NumberField("checked_m3", tr("Reading, m³")),
            NumberField("most_m3_h", tr("Most that can be drawn, m³/h"), tr("The meter's plate gives it as Qmax.")),
        ],
    ),
    "next_group": Prompt(
        Msg("Next year's group"),
        Msg("The yearly use up to the qualifying reading decides it."),
        lambda: [_qualifying()],
    ),
    "billing_choice": Prompt(
        Msg("Change the billing system"),
        Msg("When a choice such as W-3.9 or W-3.12T would start."),
        lambda: [TextField("group", tr("Chosen group")), DateField("filed", tr("Filed on")), _qualifying()],
    ),
    "overrun": Prompt(
        Msg("Two months over 110 kWh/h"),
        Msg("For a point with a recorder of hourly use."),
        lambda: [
            TextField("month", tr("The first month")),
            NumberField("first_peak", tr("Its highest draw, kWh/h")),
            NumberField("second_peak", tr("The next month's, kWh/h")),
            NumberField("declared", tr("Declared capacity, kWh/h")),
        ],
    ),
    "declaration": Prompt(
        Msg("Declare a change of use"),
        Msg("Some tariffs put the next year in the group of a declared use."),
        lambda: [
            NumberField("annual_m3", tr("Yearly use, m³")),
            _qualifying(),
            DateField("informed", tr("Told of the group on")),
            DateField("filed", tr("Filed on")),
        ],
    ),
    "wrong_declaration": Prompt(
        Msg("Settle a declared year"),
        Msg("The charge if the year's use did not bear the declaration out."),
        lambda: [*_period(), TextField("otherwise", tr("The group without the declaration"))],
    ),
    "top_up": Prompt(
        Msg("Prepaid: what a top-up buys"),
        Msg("At the rates and the factor of the day of payment."),
        lambda: [NumberField("amount", tr("Amount, zł")), DateField("day", tr("Date"))],
    ),
    "remainder": Prompt(
        Msg("Prepaid: what is left"), Msg("The stored top-ups, less the use between the readings."), list
    ),
}


def _defaults(question: str, point: Point) -> JsonObject:
    today = clock.today()

    def last(source: str | None = None) -> date | None:
        return next((r.date for r in reversed(point.readings) if source in (None, r.source)), None)

    defaults: dict[str, JsonObject] = {
        "estimate": {"from": last(), "to": today, "faulty": True},
        "check_reading": {"day": last("customer"), "checked_on": today},
        "next_group": {"qualifying": last("operator") or last()},
        "billing_choice": {"filed": today, "qualifying": last("operator")},
        "declaration": {"filed": today, "qualifying": last("operator")},
        "top_up": {"day": today},
    }
    return defaults.get(question, {})


class SpecialCasesTab(Tab):
    contract_changed = Signal()
    reading_added = Signal()

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Special cases"))
        self.question = ChoiceField(
            "question", tr("Work out"), [(key, prompt.title) for key, prompt in PROMPTS.items()]
        )
        self.question.changed.connect(self._build_form)
        self.form, self.view = Form(), DocumentView(self.title)
        self.answer: Answer | None = None
        self._fields: QWidget = boxed(column())
        self._holder = column(self._fields)
        self.apply_button = button("", self.apply, "primary")
        self.print_button = button(tr("Print or PDF…"), self.shell.preview_page)
        inputs = scrolling(column(self.question, self._holder, None, margin=(0, 0, 6, 0)), 264)
        self.lay_out(line(inputs, column(self.view, line(None, self.print_button, self.apply_button))))

    def show_account(self, account: Account) -> None:
        point = account.point
        same = hasattr(self, "account") and self.point.id == point.id
        super().show_account(account)
        if same:
            self._answer()
        else:
            self._build_form()

    def _build_form(self) -> None:
        prompt = PROMPTS[self.question.value()]
        self.form = Form()
        fields = boxed(column(Label(prompt.about, "muted"), *self.form.laid_out(*prompt.fields())))
        self._holder.replaceWidget(self._fields, fields)
        self._fields.hide()
        self._fields.deleteLater()
        self._fields = fields
        self.form.load(_defaults(self.question.value(), self.point))
        self.form.changed.connect(self._answer)
        chain_tabs(self.window())
        self._answer()

    def _answer(self) -> None:
        self.answer, problems = None, []
        try:
            self.answer = ask(self.account, self.question.value(), self.form.values())
        except Refused as refused:
            problems = list(refused.problems)
        blank = [
            p for p in problems if p.missing and p.field in self.form.fields and self.form[p.field].value() is None
        ]
        rest = self.form.show_problems(problem for problem in problems if problem not in blank)
        texts = [problem.text for problem in rest] or [tr("Fill in the fields on the left.")]
        self.view.show_document(self.document() or Document("", "", notes(texts)))
        proposal = self.answer.proposal if self.answer and not self.answer.obstacle else None
        self.apply_button.setText(
            tr("Add it to the contract") if isinstance(proposal, TermsRow) else tr("Store the reading")
        )
        self.apply_button.setVisible(proposal is not None)
        self.print_button.setEnabled(self.answer is not None)

    def document(self) -> Document | None:
        return answer_document(self.answer, self.question.summary(), self.point.details.name) if self.answer else None

    def apply(self) -> None:
        if self.answer and (proposal := self.answer.proposal):
            self.points.act_on(self.point.id, self.answer)
            (self.contract_changed if isinstance(proposal, TermsRow) else self.reading_added).emit()
            self.shell.data_changed(
                tr("The contract is changed.") if isinstance(proposal, TermsRow) else tr("The reading is saved.")
            )

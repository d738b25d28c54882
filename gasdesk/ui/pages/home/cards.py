"""The three cards at the top of a home's page."""

from contextlib import suppress
from functools import partial

from gasdesk.base.problems import Refused
from gasdesk.base.validation import validated
from gasdesk.base.words import Joined, money, tr
from gasdesk.billing.explain import period
from gasdesk.household.home import Home
from gasdesk.household.kept import HomeFacts
from gasdesk.household.overview import Overview
from gasdesk.points.outlook import Outlook
from gasdesk.report import home as report
from gasdesk.report.bill import about
from gasdesk.services.household.homes import Homes
from gasdesk.services.household.invoices import Invoices
from gasdesk.ui import errands
from gasdesk.ui.kit.answer import AnswerCard
from gasdesk.ui.kit.fields import NumberField
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.pause import Pause
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.shell import Shell


class LastInvoice(AnswerCard):
    """Its amount, its verdict, and whether it is paid."""

    _home: Home

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._mark = button("", self._toggle_paid, "link")
        self._open = button(tr("Open"), self._open_invoice, "link")
        self._add = button(tr("Add an invoice"), partial(shell.show_page, "check"), "link")
        super().__init__(line(self._mark, self._open, self._add, None, gap=0))

    def show_overview(self, overview: Overview) -> None:
        """Show the newest invoice, or the way to a first one."""
        self._home = home = overview.home
        self._add.setVisible(not home.invoices)
        self._open.setVisible(bool(home.invoices))
        if not home.invoices:
            self._mark.hide()
            advice = tr("With an invoice, the figures here become more exact.")
            self.say(tr("The last invoice"), "", advice, report.next_instalment_text(home))
            return
        newest = home.invoices[-1]
        remark = Joined(
            period(*newest.audit.days), report.payment_state(home), report.next_instalment_text(home), by="\n"
        )
        warning = report.verdict_on(newest).warning
        self.say(
            tr("The last invoice"), money(newest.audit.gross), report.short_verdict(newest), remark, warning=warning
        )
        self._mark.setText(tr("It is not paid") if newest.kept.paid_on else tr("Mark as paid"))
        self._mark.setVisible(bool(newest.kept.paid_on) or not home.newest_is_paid)

    def _toggle_paid(self) -> None:
        home, newest = self._home, self._home.kept[-1]
        Invoices(self._shell.workspace).mark_paid(home.key, newest, None if newest.paid_on else home.today)
        self._shell.data_changed()

    def _open_invoice(self) -> None:
        self._shell.ask(errands.OpenInvoice(self._home.kept[-1].start))


class NextBill(AnswerCard):
    """Its amount and its day, and the instalment to set against the one being paid."""

    _home: Home

    def __init__(self, shell: Shell) -> None:
        self._shell = shell
        self._outlook: Outlook | None = None
        self.instalment = NumberField("instalment", tr("You pay a month, zł"))
        self._advice = Label()
        self._describe = button(tr("About the home…"), self._ask_about_home, "link")
        self.instalment.caption.hide()
        self.instalment.setFixedWidth(110)
        self._label = Label(self.instalment.name, "muted")
        super().__init__(self._advice, line(self._label, self.instalment), self._describe)
        self.saving = Pause(self, self._save_instalment)
        self.instalment.changed.connect(self._advise)
        self.instalment.changed.connect(self.saving.start)

    def show_overview(self, overview: Overview) -> None:
        """Show the next bill, or what is lacking for it."""
        self._home, self._outlook = overview.home, overview.outlook
        for widget in (self._advice, self._label, self.instalment):
            widget.setVisible(overview.outlook is not None)
        self._describe.setVisible(overview.outlook is None)
        if overview.outlook is None:
            self.say(tr("The next invoice"), "", report.obstacle_text(overview), warning=True)
            return
        self.say(
            tr("The next invoice"), about(overview.outlook.next_bill.gross), "", report.next_bill_text(overview.home)
        )
        self.instalment.set_value(overview.home.instalment)
        self._advise()

    def _advise(self) -> None:
        if self._outlook is None:
            return
        try:
            typed = validated(HomeFacts, {"instalment": self.instalment.value()}).instalment
        except Refused as refused:
            self._advice.setText(refused.text)
            return
        self._advice.setText(str(report.instalment_text(self._outlook._replace(instalment=typed))))

    def _save_instalment(self) -> None:
        with suppress(Refused):  # What is wrong with it is shown already.
            Homes(self._shell.workspace).set_facts(self._home.key, {"instalment": self.instalment.value()})

    def _ask_about_home(self) -> None:
        self._shell.ask(errands.DescribeHome(self._home.key))

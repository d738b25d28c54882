"""One delivery point: its balance, what needs attention, and its tabs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from gasdesk.accounts.account import Account
from gasdesk.accounts.faults import TO_CONFIRM, TO_CORRECT, faults
from gasdesk.base import clock
from gasdesk.base.month_lists import months_text
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.points.handovers import used_after_end
from gasdesk.report.document import Document
from gasdesk.services.household.homes import Homes
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.ui import errands
from gasdesk.ui.kit.layouts import chain_tabs, column, line, tab_widget
from gasdesk.ui.kit.widgets import Action, Banner, Label, button, guarded, menu_button, tell
from gasdesk.ui.pages.points import dialogs
from gasdesk.ui.pages.points.contracts import ContractTab
from gasdesk.ui.pages.points.invoices import AttachmentsTab
from gasdesk.ui.pages.points.readings import ReadingsTab
from gasdesk.ui.pages.points.special_cases import SpecialCasesTab
from gasdesk.ui.pages.points.statement import StatementTab
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell

MOST_FAULTS = 2


def _balance(account: Account) -> Text:
    position = account.position(account.present_tenant, clock.today())
    if not (account.journal(account.present_tenant) or account.entries or position.instalments):
        return ""
    owed = Msg("Balance: {amount:zl}") if position.instalments else Msg("Owed: {amount:zl}")
    overdue = (
        Msg("overdue with the instalments: {amount:zl}") if position.instalments_due else Msg("overdue: {amount:zl}")
    )
    amounts = Joined(
        owed(amount=position.balance) if position.balance >= 0 else "",
        Msg("Paid in advance: {amount:zl}", amount=position.in_advance) if position.in_advance else "",
        Msg("Overpaid: {amount:zl}", amount=position.overpaid) if position.overpaid else "",
        overdue(amount=position.overdue) if position.overdue else "",
        by="\n" if position.instalments else ", ",
    )
    whose = account.point.details.customer if account.point.handovers else ""
    return Joined(whose, amounts, by="\n")


def _about(account: Account) -> Text:
    details = account.point.details
    former = [
        Msg(
            "before: {name}, balance {balance:zl}",
            name=who.customer or "–",
            balance=account.balance(tenant, clock.today()),
        )
        for tenant, who, _, _ in account.point.tenancies[-3:-1]
    ]
    ended = Msg("Ended on {day}.", day=details.ended) if details.ended else ""
    cycle = (
        Msg("billing months: {months}", months=months_text(details.billing_months)) if details.billing_months else ""
    )
    return Joined(details.customer, details.address, cycle, *former, ended, used_after_end(account.point), by=" · ")


class Detail(QWidget):
    account: Account

    def __init__(self, shell: Shell, leave: Callable[[], object]) -> None:
        super().__init__()
        self._shell, self._points = shell, DeliveryPoints(shell.workspace)
        self.name, self.about, self.balance = (
            Label(role="heading"),
            Label(role="muted"),
            Label(role="strong", wrap=False),
        )
        self.readings, self.contract, self.statement = ReadingsTab(shell), ContractTab(shell), StatementTab(shell)
        self.questions, self.attachments = SpecialCasesTab(shell), AttachmentsTab(shell)
        self.tabs = tab_widget()
        for tab in (self.readings, self.contract, self.statement, self.questions, self.attachments):
            self.tabs.addTab(tab, tab.title)
        self.questions.contract_changed.connect(lambda: self.tabs.setCurrentWidget(self.contract))
        self.questions.reading_added.connect(lambda: self.tabs.setCurrentWidget(self.readings))
        self.tabs.currentChanged.connect(guarded(self, self._show_tab))
        head = line(
            button(tr("‹ All points"), leave),
            column(self.name, self.about, gap=0),
            self.balance,
            button(tr("Edit…"), lambda: dialogs.edit_point(shell, self.account)),
            menu_button(tr("Move, end, delete…"), self._endings),
            gap=10,
        )
        head.setStretch(1, 1)
        self.notice = Banner("warning", beside=True)
        self.setLayout(column(head, self.notice, self.tabs, gap=6))

    def show_point(self, key: int) -> None:
        self.account = account = self._points.ledger.account(key)
        self.name.setText(account.point.details.name)
        self.about.say(_about(account))
        self.balance.say(_balance(account))
        self.tabs.setTabVisible(self.tabs.indexOf(self.attachments), bool(self.attachments.store.of_point(key)))
        self._show_faults()
        self._show_tab()

    def _show_faults(self) -> None:
        found = faults(self.account)
        mends: list[Action] = []
        if any(fault.code in TO_CORRECT for fault in found):
            mends.append((tr("Review the corrections…"), partial(self._shell.ask, errands.CorrectBills([self._key]))))
        if any(fault.code in TO_CONFIRM for fault in found) or self._has_marked_old_bill():
            mends.append((tr("Keep as saved…"), self._confirm_old_bills))
        texts = [fault.text for fault in found[:MOST_FAULTS]]
        if len(found) > MOST_FAULTS:
            texts.append(Msg("And more: {count}.", count=len(found) - MOST_FAULTS))
        self.notice.say(Joined(*texts), *mends)

    @property
    def _key(self) -> int:
        return self.account.point.id

    def _has_marked_old_bill(self) -> bool:
        return any(bill.unconfirmed and bill.bill_number in self.account.marked for bill in self.account.standing)

    def _confirm_old_bills(self) -> None:
        def confirm() -> None:
            self._points.ledger.confirm_old_bills(self._key)
            self._shell.data_changed(tr("The bills are kept as they were saved."))

        question = tr(
            "An earlier version saved these bills without checking them against the contract and the balance. "
            "Keep their rates, factor and amounts as they were saved?"
        )
        tell(self._shell.window(), question, (tr("Keep"), confirm))

    def _show_tab(self) -> None:
        if hasattr(self, "account") and isinstance(tab := self.tabs.currentWidget(), Tab):
            tab.show_account(self.account)
            if self.isVisible():
                chain_tabs(self.window())

    def document(self) -> Document | None:
        return tab.document() if isinstance(tab := self.tabs.currentWidget(), Tab) else None

    def _endings(self) -> list[Action]:
        point, shell = self.account.point, self._shell
        actions: list[Action] = [(tr("Hand over to a new customer…"), lambda: dialogs.hand_over(shell, point))]
        if point.handovers:
            actions.append((tr("Take back the hand-over"), self._take_back))
        actions.append((tr("End the contract…"), lambda: dialogs.end_contract(shell, point)))
        if not self.account.documents:
            actions.append((tr("Make it my own home"), self._convert))
        return [*actions, (tr("Delete the point…"), self.confirm_deleting)]

    def _convert(self) -> None:
        key = self._key
        undo = Homes(self._shell.workspace).convert(key)
        self._shell.choose_home(key)
        self._shell.show_page("home")
        self._shell.data_changed(tr("The point is now a home."), undo)

    def _take_back(self) -> None:
        self._points.take_back_handover(self.account.point.id)
        self._shell.data_changed(tr("Undone."))

    def confirm_deleting(self) -> None:
        point, shell = self.account.point, self._shell
        if self.account.documents:
            text = tr("A point with saved bills is kept. End its contract instead.")
            tell(shell.window(), text, (tr("End the contract…"), lambda: dialogs.end_contract(shell, point)))
            return
        lines = tr("Delete {name}, with its readings and payments?", name=point.details.name), _balance(self.account)
        delete = tr("Delete"), lambda: shell.deleted(self._points.delete_point(point.id))
        tell(shell.window(), Joined(*lines, by="\n"), delete)

"""One delivery point: its balance, what needs attention, and its tabs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from gasdesk.accounts import chain
from gasdesk.accounts.account import Account
from gasdesk.accounts.month_run import used_after_end
from gasdesk.base import clock
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.report.document import Document
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.ui import errands
from gasdesk.ui.kit.layouts import chain_tabs, column, line, tab_widget
from gasdesk.ui.kit.widgets import Action, Banner, Label, button, guarded, menu_button, tell
from gasdesk.ui.pages.points import dialogs
from gasdesk.ui.pages.points.bills import BillsTab
from gasdesk.ui.pages.points.contracts import ContractTab
from gasdesk.ui.pages.points.forecasts_tab import ForecastsTab
from gasdesk.ui.pages.points.invoices import InvoicesTab
from gasdesk.ui.pages.points.outlook import OutlookTab
from gasdesk.ui.pages.points.payments import PaymentsTab
from gasdesk.ui.pages.points.readings import ReadingsTab
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell

MOST_FAULTS = 3


def _balance(account: Account) -> Text:
    tenant, owed = len(account.point.handovers), account.balance()
    if not (owed or account.tenants_in_use):
        return ""
    overdue = account.overdue(tenant, clock.today())
    text = Msg("Overpaid: {amount:zl}", amount=-owed) if owed < 0 else Msg("Owed: {amount:zl}", amount=owed)
    return Joined(text, Msg("overdue: {amount:zl}", amount=overdue) if overdue else "", by=", ")


def _about(account: Account) -> Text:
    details = account.point.details
    former = [
        Msg("before: {name}, balance {balance:zl}", name=tenancy.who.customer, balance=account.balance(tenancy.number))
        for tenancy in account.point.tenancies[-3:-1]
    ]
    ended = Msg("Ended on {day}.", day=details.ended) if details.ended else ""
    return Joined(details.customer, details.address, *former, ended, used_after_end(account.point), by=" · ")


class Detail(QWidget):
    account: Account

    def __init__(self, shell: Shell, leave: Callable[[], object]) -> None:
        super().__init__()
        self._shell, self._ledger = shell, Ledger(shell.workspace)
        self.name, self.about, self.balance = (
            Label(role="heading"),
            Label(role="muted"),
            Label(role="strong", wrap=False),
        )
        self.readings, self.contract, self.payments = ReadingsTab(shell), ContractTab(shell), PaymentsTab(shell)
        self.bills, self.questions = BillsTab(shell), ForecastsTab(shell)
        self.invoices, self.outlook, self.tabs = InvoicesTab(shell), OutlookTab(shell), tab_widget()
        for tab in (
            self.readings,
            self.invoices,
            self.outlook,
            self.contract,
            self.payments,
            self.bills,
            self.questions,
        ):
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
        self.account = account = self._ledger.account(key)
        self.name.setText(account.point.details.name)
        self.about.say(_about(account))
        self.balance.say(_balance(account))
        faults = chain.faults(account)
        mends: list[Action] = []
        if any(fault.code in ("stale", "months") for fault in faults):
            mends.append((tr("Save corrections…"), partial(self._shell.ask, errands.CorrectBills([key]))))
        self.notice.say(
            Joined(*(fault.text for fault in faults[:MOST_FAULTS]), "…" * (len(faults) > MOST_FAULTS)), *mends
        )
        self._show_tab()

    def _show_tab(self) -> None:
        if hasattr(self, "account") and isinstance(tab := self.tabs.currentWidget(), Tab):
            tab.show_account(self.account)
            if self.isVisible():
                chain_tabs(self.window())

    def document(self) -> Document | None:
        return tab.document() if isinstance(tab := self.tabs.currentWidget(), Tab) else None

    def _endings(self) -> list[Action]:
        point, shell = self.account.point, self._shell
        return [
            (tr("Hand over to a new customer…"), lambda: dialogs.hand_over(shell, point)),
            *[(tr("Take back the hand-over"), self._take_back)] * bool(point.handovers),
            (tr("End the contract…"), lambda: dialogs.end_contract(shell, point)),
            (tr("Delete the point…"), self.confirm_deleting),
        ]

    def _take_back(self) -> None:
        self._ledger.take_back_handover(self.account.point.id)
        self._shell.data_changed(tr("Undone."))

    def confirm_deleting(self) -> None:
        point, shell = self.account.point, self._shell
        if self.account.entries:
            text = tr("A point with saved bills is kept. End its contract instead.")
            tell(shell.window(), text, (tr("End the contract…"), lambda: dialogs.end_contract(shell, point)))
            return
        lines = tr("Delete {name}, with its readings and payments?", name=point.details.name), _balance(self.account)
        delete = tr("Delete"), lambda: shell.deleted(self._ledger.delete_point(point.id))
        tell(shell.window(), Joined(*lines, by="\n"), delete)

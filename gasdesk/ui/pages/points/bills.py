"""A point's saved bills and corrections."""

from gasdesk.accounts.account import Account
from gasdesk.accounts.entries import Entry
from gasdesk.accounts.staleness import stale_bills
from gasdesk.base.days import DAY
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, days, tr
from gasdesk.report.document import Document
from gasdesk.ui import errands
from gasdesk.ui.errands import Link
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, tell
from gasdesk.ui.pages.points.tabs import Tab
from gasdesk.ui.shell import Shell


class BillsTab(Tab):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, tr("Saved bills"))
        self.wanted: int | None = None
        self._stale: set[int] = set()
        headers = [tr("No."), tr("Date of issue"), tr("Customer"), tr("Period"), "m³", tr("Charge, zł"), tr("Notices")]
        self.table = RecordTable[Entry](
            self.title, headers, "rlllrrl", self._cells, wrap=True, warns=lambda entry: entry.id in self._stale
        )
        buttons = [
            self.on_row(self.table, tr("Print or PDF…"), lambda _: self.shell.preview_page(), default=True),
            self.on_row(self.table, tr("Correct…"), self.correct),
            self.on_row(self.table, tr("Withdraw…"), self.withdraw),
        ]
        note = tr("A saved bill never changes. To mend one, first mend its readings, then correct it here.")
        self.lay_out(Label(note, "muted"), self.table, line(*buttons, None))

    def _cells(self, entry: Entry) -> list[object]:
        latest, original = self.account.latest[entry.bill], self.account.entry(entry.bill)
        remark = Joined(
            Msg("Corrects no. {number}.", number=str(entry.corrects)) if entry.corrects else "",
            Msg("Corrected by no. {number}.", number=str(latest.id)) if latest.id != entry.id else "",
            Msg("Written off: {amount:zl}.", amount=entry.written_off) if entry.written_off else "",
            Msg("It needs a correction.") if entry.id in self._stale else "",
        )
        period = days(entry.start, (entry.end if entry.start < entry.end else original.end) - DAY)
        return [entry.id, entry.issued, entry.frozen.customer, period, entry.figures.m3, entry.charge, remark]

    def show_account(self, account: Account) -> None:
        super().show_account(account)
        self._stale = {stale.entry.id for stale in stale_bills(account)}
        self.table.show_records(account.entries[::-1])
        self.table.selectRow(next((at for at, entry in enumerate(self.table.records) if entry.id == self.wanted), 0))
        self.wanted = None

    def document(self) -> Document | None:
        return self.ledger.printout(entry.id) if (entry := self.table.current()) else None

    def correct(self, entry: Entry) -> None:
        """The stale ones need only be confirmed. Any other opens as a bill, to be changed."""
        if self._stale:
            self.shell.ask(errands.CorrectBills([self.point.id]))
        elif request := self.ledger.request_to_correct(self.point.id, entry.id):
            self.shell.ask(errands.OpenBill(given(request), Link(self.point.id, self.point.details.name, entry.bill)))
        else:
            tell(self.shell.window(), tr("Bill no. {number} has no days left to bill.", number=str(entry.bill)))

    def withdraw(self, entry: Entry) -> None:
        def withdraw() -> None:
            self.deleted(
                self.ledger.withdraw(self.point.id, entry.id), tr("Withdrawn: no. {numbers}.", numbers=numbers)
            )

        numbers = [str(last.id) for last in self.ledger.withdrawable(self.account)]
        if str(entry.id) not in numbers:
            tell(self.shell.window(), tr("Only the point's last document can be withdrawn. Correct this one."))
            return
        text = tr(
            "Withdraw no. {numbers}? It leaves the account and the register, and its number is not used again. "
            "If the customer has it already, correct it instead.",
            numbers=numbers,
        )
        tell(self.shell.window(), text, (tr("Withdraw"), withdraw))

"""The list of debtors, and the reminders that are sent to them."""

from collections.abc import Iterable, Iterator, Sequence

from gasdesk.accounts.debtors import REMINDED_FOR, Debtor, by_age
from gasdesk.accounts.journal import Entry
from gasdesk.base import clock
from gasdesk.base.rounding import ZERO
from gasdesk.report.document import Document
from gasdesk.report.reminder import reminder_document
from gasdesk.services.accounts.books import summaries
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.accounts.transfers import Transfers
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.invoice_numbers import InvoiceNumberStore
from gasdesk.store.summaries import Choice, SummaryStore


def debtors(workspace: Workspace, watch: Watch = unwatched) -> list[Debtor]:
    """List each customer, present or former, who has an overdue amount today."""
    store, today = summaries(workspace, watch), clock.today()
    debts = store.overdue_debts(today)
    lines = store.lines(Choice(only="overdue"), today)
    return [Debtor(line, by_age(debts.get((line.key, line.tenant), ()), today)) for line in lines]


def count_debtors(workspace: Workspace) -> tuple[int, int]:
    """Count them by the stored lines of the balances, and those of them who have had no reminder lately."""
    return SummaryStore(workspace.database).count_debtors(clock.today(), clock.today() - REMINDED_FOR)


def with_a_waiting_transfer(workspace: Workspace, debtors: Sequence[Debtor]) -> list[Debtor]:
    """List those who may have paid, since a clue in a transfer that waits leads to them."""
    transfers = Transfers(workspace)
    owners = {owner for stored in transfers.store.unbooked() for owner in transfers.match(stored.transfer).possible}
    return [debtor for debtor in debtors if (debtor.line.key, debtor.line.tenant) in owners]


def letters(workspace: Workspace, chosen: Sequence[Debtor], watch: Watch = unwatched) -> Iterator[Document]:
    """Give one for each, from her account as it now is."""
    accounts, invoices = Accounts(workspace, in_bulk=True), InvoiceNumberStore(workspace.database)
    for debtor in watch(chosen, len(chosen)):
        account, tenant = accounts.account(debtor.line.key), debtor.line.tenant
        yield reminder_document(account, tenant, clock.today(), accounts.firm, invoices.of_document)


def note_sent(workspace: Workspace, chosen: Iterable[Debtor]) -> None:
    """Note today's reminder in each account, once."""
    journal, today = Accounts(workspace).journal, clock.today()
    with workspace.database.transaction():
        for debtor in chosen:
            note = Entry(debtor.line.tenant, today, "reminder", ZERO)
            if note not in (entry._replace(id=0) for entry in journal.of_point(debtor.line.key)):
                journal.put(debtor.line.key, note)

"""Reading all the accounts at once: balances, faults and the register. None of this waits for another program."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date

from gasdesk.accounts.account import Account
from gasdesk.accounts.faults import Fault, faults
from gasdesk.accounts.register import Register, Sale, sales_of
from gasdesk.accounts.summarising import summarise, summarise_as_on
from gasdesk.base import clock
from gasdesk.base.problems import DAYS_REVERSED, Refused, refusal
from gasdesk.base.words import language
from gasdesk.report import letter
from gasdesk.report.document import Document
from gasdesk.services.accounts import marking
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Damaged
from gasdesk.store.documents import DocumentKey
from gasdesk.store.invoice_numbers import InvoiceNumberStore
from gasdesk.store.summaries import SummaryStore

MANY_POINTS = 200
"""Catching up with more than these takes long enough to keep other readers waiting."""


def _after(catching_up: Callable[[Workspace], None], workspace: Workspace) -> Workspace:
    """Do derived work that a reader needs. If the database is read-only or busy, it is done in a copy in memory."""
    try:
        with workspace.database.transaction(long=Accounts(workspace).points.count() > MANY_POINTS, wait=False):
            catching_up(workspace)
    except Damaged:
        raise
    except Refused:
        workspace = workspace.in_memory()
        catching_up(workspace)
    return workspace


def with_marks(workspace: Workspace, watch: Watch = unwatched) -> Workspace:
    """Return a workspace to read from, in which every change has marked its bills."""
    if not marking.is_pending(workspace):
        return workspace
    return _after(lambda writable: marking.review_all(writable, watch), workspace)


def summaries(workspace: Workspace, watch: Watch = unwatched) -> SummaryStore:
    """Return the stored lines of the balances, brought up to date."""
    today = clock.today()

    def settle(writable: Workspace) -> None:
        accounts, store = Accounts(writable, in_bulk=True), SummaryStore(writable.database)
        keys = store.unsettled(today)
        for key in watch(keys, len(keys)):
            store.put(key, summarise(accounts.account(key), today) if accounts.points.has(key) else ())

    workspace = with_marks(workspace, watch)
    if SummaryStore(workspace.database).unsettled(today):
        workspace = _after(settle, workspace)
    return SummaryStore(workspace.database)


def summaries_on(workspace: Workspace, day: date, watch: Watch = unwatched) -> SummaryStore:
    """Return the lines of the balances as they stood at the end of that day. Those of another day are not stored."""
    if day == clock.today():
        return summaries(workspace, watch)
    accounts, store = Accounts(workspace, in_bulk=True), SummaryStore(workspace.database.blank_in_memory())
    keys = accounts.points.keys()
    for key in watch(keys, len(keys)):
        store.put(key, summarise_as_on(accounts.account(key), day))
    return store


def verify(workspace: Workspace, watch: Watch = unwatched) -> Iterator[tuple[str, Fault]]:
    """Give every account's faults, each with the name of its point."""
    accounts = Accounts(with_marks(workspace, watch), in_bulk=True)
    keys = accounts.points.keys()
    for key in watch(keys, len(keys)):
        account = accounts.account(key)
        for fault in faults(account):
            yield account.point.details.name, fault


def register_of(workspace: Workspace, first: date, last: date, watch: Watch = unwatched) -> Register:
    """Draw up the register of the documents issued on those days, both included."""
    if last < first:
        raise refusal("to", DAYS_REVERSED)
    accounts = Accounts(workspace, in_bulk=True)
    keys = accounts.documents.points_with_documents(first, last)
    sales = [
        sale
        for key in watch(keys, len(keys))
        for sale in sales_with_details(accounts, accounts.account(key), first, last)
    ]
    return Register(first, last, in_order(sales))


def in_order(sales: Iterable[Sale]) -> list[Sale]:
    """Sort sales as the register lists them."""
    return sorted(sales, key=lambda sale: (sale.issued, sale.number))


def sales_with_details(accounts: Accounts, account: Account, first: date, last: date) -> Iterator[Sale]:
    """Give one account's sales of those days, with the buyer's address and the number of the real invoice."""
    invoices = InvoiceNumberStore(accounts.workspace.database)
    for sale in sales_of(account, first, last):
        yield sale._replace(
            address=_address_on(accounts, account, sale.number), invoice_number=invoices.of_document(sale.number)
        )


def _address_on(accounts: Accounts, account: Account, number: int) -> str:
    """The oldest documents printed none, so theirs is the customer's present one."""
    written = accounts.documents.letter(number)
    if written:
        return letter.from_json(written).address
    envelope = accounts.documents.printout(number, language()).get("envelope")
    if envelope:
        return ", ".join(line for line in envelope["recipient"] if line != account.document(number).contents.customer)
    customer = account.point.tenancies[account.document(number).tenant].who
    return customer.postal_address or account.point.details.address


def printouts_of(
    workspace: Workspace, documents: Sequence[DocumentKey], watch: Watch = unwatched
) -> Iterator[Document]:
    """Give documents as their customers get them."""
    ledger = Ledger(workspace, in_bulk=True)
    for key, number in watch(documents, len(documents)):
        yield ledger.printout(ledger.account(key), number)

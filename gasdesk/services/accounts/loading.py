"""Loading a point's account from the stores."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache, cached_property

from gasdesk.accounts import journal
from gasdesk.accounts.account import Account
from gasdesk.accounts.closed_months import ClosedMonths
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.firm import Firm
from gasdesk.accounts.summarising import summarise
from gasdesk.base import clock
from gasdesk.base.days import Month
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.validation import salvaged
from gasdesk.base.words import Msg
from gasdesk.billing.request import Reading
from gasdesk.household.home import Home
from gasdesk.household.kept import HomeFacts
from gasdesk.points.context import PointContext
from gasdesk.services.firm import stored_firm
from gasdesk.services.workspace import Workspace
from gasdesk.store.closed_months import ClosedMonthStore
from gasdesk.store.documents import DocumentStore
from gasdesk.store.homes import HomeStore
from gasdesk.store.instalments import InstalmentStore
from gasdesk.store.invoices import InvoiceStore
from gasdesk.store.journal import JournalStore
from gasdesk.store.marks import MarkStore
from gasdesk.store.points import PointStore
from gasdesk.store.summaries import SummaryStore

RECENT_MONTHS = 3


class Accounts:
    """The stores that an account is made of."""

    def __init__(self, workspace: Workspace, *, in_bulk: bool = False) -> None:
        """`in_bulk` is for one pass over many points, which reads what they all share only once."""
        database = workspace.database
        self.workspace = workspace
        self.points = PointStore(database)
        self.documents = DocumentStore(database)
        self.journal = JournalStore(database)
        self.instalments = InstalmentStore(database)
        self.marks = MarkStore(database)
        self.summaries = SummaryStore(database)
        self._in_bulk = in_bulk
        self._values = cache(workspace.values) if in_bulk else workspace.values

    @property
    def firm(self) -> Firm:
        """The firm's settings."""
        return self._firm_read_once if self._in_bulk else stored_firm(self.workspace)

    @cached_property
    def _firm_read_once(self) -> Firm:
        return stored_firm(self.workspace)

    @property
    def closed(self) -> ClosedMonths:
        """The closed months."""
        return self._closed_read_once if self._in_bulk else ClosedMonthStore(self.workspace.database).all()

    @cached_property
    def _closed_read_once(self) -> ClosedMonths:
        return ClosedMonthStore(self.workspace.database).all()

    def named(self, name: str) -> int:
        """Return the key of the point with that name, or refuse if there is none."""
        key = self.points.id_of(name)
        if key is None:
            raise refusal("point", Msg("There is no delivery point “{name}”.", name=excerpt(name)))
        return key

    def context(self, key: int) -> PointContext:
        """Load a point, without its money. A home has the readings, the terms and the rates of its invoices too."""
        context = self._stored_context(key)
        return self.home(key).context if context.point.is_home else context

    def _stored_context(self, key: int) -> PointContext:
        return PointContext(self.points.get(key), self.workspace.catalog, self._values)

    def account(self, key: int) -> Account:
        """Load a point's account. A home's has its invoices as charges."""
        with self.workspace.database.as_of_one_moment():
            stored = self._stored_account(key)
            return self._as_home(stored).account if stored.point.is_home else stored

    def _stored_account(self, key: int) -> Account:
        return Account(
            context=self._stored_context(key),
            documents=self.documents.of_point(key),
            entries=self.journal.of_point(key),
            marked=frozenset(self.marks.of_point(key)),
            planned=self.instalments.of_point(key),
            closed=self.closed,
        )

    def home(self, key: int) -> Home:
        """Load a point as a household sees it, whether or not it is a home."""
        with self.workspace.database.as_of_one_moment():
            return self._as_home(self._stored_account(key))

    def _as_home(self, stored: Account) -> Home:
        database, key = self.workspace.database, stored.point.id
        facts = salvaged(HomeFacts, HomeStore(database).facts(key))
        return Home(stored, InvoiceStore(database).of_point(key), facts, clock.today())

    def all_readings(self, key: int | None = None) -> Iterator[tuple[str, Reading]]:
        """Give the readings of one point or of all, each with its point's name."""
        if key is None:
            yield from self.points.suppliers_readings()
        for each in [key] if key else dict(HomeStore(self.workspace.database).listed()):
            point = self.context(each).point
            yield from ((point.details.name, reading) for reading in point.readings)

    def account_for_run(self, key: int, month: Month, today: date) -> Account:
        """Load as little of an account as a month's run needs, so that its years of bills cost nothing."""
        if not self.marks.of_point(key) and self.summaries.is_sound(key):
            with self.workspace.database.as_of_one_moment():
                recent = self._recent_account(key, month, today)
            if recent:
                return recent
        return self.account(key)

    def _recent_account(self, key: int, month: Month, today: date) -> Account | None:
        """The account from the months before that one on, or None if anything older still matters."""
        since = min(month.plus(-RECENT_MONTHS).start, today)
        tenant = self.points.present_tenant(key)
        documents = self.documents.recent(key, tenant, since)
        own_numbers = [document.number for document in documents if document.tenant == tenant]
        if not own_numbers:
            return None
        entries = self.journal.recent(key, tenant, since, own_numbers[0])
        account = Account(
            self.context(key), documents, entries, planned=self.instalments.of_point(key), closed=self.closed
        )
        own_bills = [bill for bill in account.standing if bill.tenant == tenant and bill.start >= since]
        if not own_bills or _needs_older_bills(account, own_bills[0], month, today):
            return None
        return replace(account, loaded_from=own_bills[0].start)

    def summarise(self, account: Account, today: date) -> None:
        """Renew the account's lines in the balances. They also tell the next run whether it has a fault."""
        self.summaries.put(account.point.id, summarise(account, today))


def _needs_older_bills(recent: Account, first_bill: SavedDocument, month: Month, today: date) -> bool:
    """Tell whether a bill that was left out may be of the run's month, was corrected lately, or is still unpaid."""
    loaded = {document.number for document in recent.documents}
    if first_bill.month >= month or any(document.bill_number not in loaded for document in recent.documents):
        return True
    debts = journal.debts(recent.journal(recent.present_tenant), today)
    return any(debt.bill_number is None for debt in debts)

"""Closing a month of the books, and the accountant's sheet of it."""

from gasdesk.accounts.closing import Closing, Received, Turnover, received_by, turnover_of
from gasdesk.accounts.register import Register, Sale
from gasdesk.base import clock
from gasdesk.base.days import DAY, Month
from gasdesk.base.problems import refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Msg
from gasdesk.services.accounts.books import in_order, sales_with_details
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.closed_months import ClosedMonthStore
from gasdesk.store.transfers import TransferStore


def closing_of(workspace: Workspace, month: Month, watch: Watch = unwatched) -> Closing:
    """Draw the month up as it now stands, closed or not."""
    accounts, last_day = Accounts(workspace, in_bulk=True), month.end - DAY
    turnover = Turnover()
    sales: list[Sale] = []
    payments: list[Received] = []
    with workspace.database.as_of_one_moment():
        keys = accounts.points.keys()
        for key in watch(keys, len(keys)):
            account = accounts.account(key)
            turnover = turnover.plus(turnover_of(account, month))
            sales += sales_with_details(accounts, account, month.start, last_day)
            payments += received_by(account, month)
        transfers = TransferStore(workspace.database).between(month.start, last_day)
        in_paid = {payment.entry.transfer for payment in payments}
        left_out = [stored for stored in transfers if stored.id not in in_paid]
        earlier_months = accounts.journal.months_before(month)
        return Closing(
            month=month,
            turnover=turnover,
            register=Register(month.start, last_day, in_order(sales)),
            payments=sorted(payments, key=lambda payment: (payment.entry.day, payment.entry.id)),
            waiting=sum((stored.transfer.amount for stored in left_out if stored.waiting), ZERO),
            entered_later=sum((stored.transfer.amount for stored in left_out if stored.booked), ZERO),
            open_before=max(set(earlier_months) - accounts.closed.months, default=None),
            closed_on=ClosedMonthStore(workspace.database).closed_on(month),
        )


def close(workspace: Workspace, month: Month) -> None:
    """Lock the month's documents and payments."""
    if clock.today() < month.end:
        raise refusal("month", Msg("{month} is not over. It can be closed from {day}.", month=month, day=month.end))
    ClosedMonthStore(workspace.database).close(month, clock.today())


def reopen(workspace: Workspace, month: Month) -> None:
    """Unlock them. Transfers that entered a later month meanwhile stay in that one."""
    ClosedMonthStore(workspace.database).reopen(month)

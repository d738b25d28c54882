"""The register of sales, from the saved documents alone."""

from datetime import date

from gasdesk.accounts.register import Register, sale_of
from gasdesk.base.problems import DAYS_REVERSED, refusal
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.bills import BillStore


def register_of(workspace: Workspace, first: date, last: date, watch: Watch = unwatched) -> Register:
    """Of the documents issued on those days, both included."""
    if last < first:
        raise refusal("to", DAYS_REVERSED)
    bills = BillStore(workspace.database)
    issued = watch(bills.issued(first, last), bills.count_issued(first, last))
    return Register(first, last, [sale_of(point, entry, bills.before(entry)) for point, entry in issued])

"""Next year's tariff groups, for all the points at once."""

from collections.abc import Sequence
from datetime import date

from gasdesk.accounts.account import Account
from gasdesk.points.requalification import Regrouping, regrouping
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace


def _regrouping(account: Account, by: date) -> Regrouping:
    return regrouping(account.context, by, account.billed_until)


def regroupings(workspace: Workspace, by: date, watch: Watch = unwatched) -> list[Regrouping]:
    """List the present and the next group of each point whose contract goes on, by the readings up to that day."""
    accounts = Accounts(workspace, in_bulk=True)
    keys = accounts.points.keys()
    every_account = map(accounts.account, watch(keys, len(keys)))
    return [_regrouping(account, by) for account in every_account if not account.point.details.ended]


def requalify(workspace: Workspace, keys: Sequence[int], by: date, watch: Watch = unwatched) -> int:
    """Move those points to their new groups, as they are found now, all or none. Return how many moved."""
    points = DeliveryPoints(workspace, in_bulk=True)
    moved = 0
    with points.transaction(long=True):
        for key in watch(keys, len(keys)):
            row = _regrouping(points.ledger.account(key), by).terms
            if row:
                points.move_to_group(key, row)
                moved += 1
    return moved

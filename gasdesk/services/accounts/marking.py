"""Keeping the marks on stale bills up to date.

Each change is first noted against the points that it may touch, and then those points are reviewed. A change to a point
or to a calorific value is noted by the triggers in `store/migrations.py`. Tariffs are files, shipped or the user's own,
so their changes are found by their fingerprints.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal

from gasdesk.accounts import marks, old_bills
from gasdesk.accounts.account import Account
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.rounding import ZERO
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.marks import MarkStore


def rates_have_changed(accounts: Accounts) -> bool:
    """Tell whether any tariff or calorific value has changed since it was last noted."""
    accounts.workspace.own.reload_if_changed()
    tariffs_changed = accounts.marks.fingerprints() != accounts.workspace.own.fingerprints
    return tariffs_changed or accounts.marks.first_changed_month() is not None


def note_changed_rates(accounts: Accounts) -> None:
    """Note the points whose bills may have used a tariff or a calorific value that has changed."""
    if not rates_have_changed(accounts):
        return
    store, present = accounts.marks, accounts.workspace.own.fingerprints
    with accounts.workspace.database.transaction():
        first_day_by_name: dict[str, date] = {}
        for changed in store.fingerprints() ^ present:
            first_day_by_name[changed.named] = min(changed.since, first_day_by_name.get(changed.named, date.max))
        for name, first_day in first_day_by_name.items():
            store.note_points_using(name, first_day)
        first_changed_month = store.first_changed_month()
        if first_changed_month:  # Only terms with this key take their factor from calorific values.
            store.note_points_using("calorific_area", first_changed_month)
        store.put_fingerprints(present)
        store.forget_changed_values()


def review_and_load(accounts: Accounts, key: int) -> Account:
    """Store the marks that a point's noted changes call for, and return its account with them."""
    changed_on = accounts.marks.unreviewed_since(key)
    if changed_on is None:
        return accounts.account(key)
    with accounts.workspace.database.transaction():
        account = _with_old_bills_looked_over(accounts, accounts.account(key))
        touched = {bill.bill_number for bill in marks.touched_bills(account, changed_on)}
        differences: dict[int, Decimal] = {}
        for stale in marks.stale_bills(replace(account, marked=account.marked | touched)):
            differences[stale.bill.bill_number] = stale.difference
        accounts.marks.put(key, differences)
        accounts.marks.note_reviewed(key)
        account = replace(account, marked=frozenset(differences))
        accounts.summarise(account, clock.today())
    return account


def _with_old_bills_looked_over(accounts: Accounts, account: Account) -> Account:
    """Write down, once, the facts that databases 2 and 3 did not keep of their bills."""
    key = account.point.id
    numbers = [old.number for old in account.documents if old.unconfirmed and old.contents.overrides is None]
    if not numbers:
        return account
    accounts.points.put_readings(key, old_bills.lacking_readings(account))

    account = accounts.account(key)
    for document in map(account.document, numbers):
        accounts.documents.set_overrides(document.number, old_bills.first_overrides(account, document))

    account = accounts.account(key)
    for document in map(account.document, numbers):
        if old_bills.agrees_with_the_books(account, document):
            accounts.documents.confirm(document.number)
    return accounts.account(key)


def is_pending(workspace: Workspace) -> bool:
    """Tell whether any change has yet to mark its bills."""
    accounts = Accounts(workspace)
    return accounts.documents.exist() and (bool(accounts.marks.unreviewed_points()) or rates_have_changed(accounts))


def review_all(workspace: Workspace, watch: Watch = unwatched) -> None:
    """Mark the bills of every change that has not done so yet."""
    if not is_pending(workspace):
        return
    accounts = Accounts(workspace, in_bulk=True)
    with workspace.database.transaction():
        note_changed_rates(accounts)
        keys = accounts.marks.unreviewed_points()
        for key in watch(keys, len(keys)):
            review_and_load(accounts, key)


@contextmanager
def counting_marks(workspace: Workspace, watch: Watch = unwatched) -> Iterator[JsonObject]:
    """Mark the bills that the block's changes touch. The dict then has how many are `marked`, and their `difference`.

    A database that cannot be used does not stop a tariff from being saved. Its bills are marked when it next can be.
    """
    store = MarkStore(workspace.database)
    result: JsonObject = {"marked": 0, "difference": ZERO}
    bookmark = None
    with suppress(Refused):
        review_all(workspace, watch)  # Earlier changes are not this one's doing.
        bookmark = store.latest()
    yield result
    if bookmark is not None:
        with suppress(Refused):
            review_all(workspace, watch)
            result["marked"], result["difference"] = store.made_since(bookmark)

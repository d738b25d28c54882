"""All the accounts at once: balances, faults, corrections and next year's groups."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gasdesk.accounts import chain, corrections
from gasdesk.accounts.account import Account
from gasdesk.accounts.chain import Fault
from gasdesk.accounts.corrections import Correction
from gasdesk.accounts.summarising import summarise
from gasdesk.base import clock
from gasdesk.base.problems import Refused
from gasdesk.base.words import Text
from gasdesk.points.requalification import Regrouping, regrouping
from gasdesk.services.accounts.ledger import Corrected, Ledger
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Damaged
from gasdesk.store.summaries import SummaryStore


def _settle(ledger: Ledger, store: SummaryStore, watch: Watch) -> None:
    if store.unsettled():
        with store.transaction():
            keys = store.unsettled()
            for key in watch(keys, len(keys)):
                store.put(key, summarise(ledger.account(key), clock.today()) if ledger.points.has(key) else ())


def summaries(workspace: Workspace, watch: Watch = unwatched) -> SummaryStore:
    """Up to date. Where the database cannot be written, they are made in a copy."""
    store, ledger = SummaryStore(workspace.database), Ledger(workspace, in_bulk=True)
    try:
        _settle(ledger, store, watch)
    except Damaged:
        raise
    except Refused:
        _settle(ledger, store := SummaryStore(workspace.database.in_memory()), watch)
    return store


def verify(workspace: Workspace, watch: Watch = unwatched) -> Iterator[tuple[str, Fault]]:
    """From the stored readings and bills themselves, not from their summaries."""
    ledger = Ledger(workspace, in_bulk=True)
    keys = ledger.points.keys()
    for key in watch(keys, len(keys)):
        account = ledger.account(key)
        yield from ((account.point.details.name, fault) for fault in chain.faults(account))


class Planned(NamedTuple):
    """A point's corrections, or what stands in their way."""

    key: int
    point: str
    corrections: list[Correction]
    obstacle: Text = ""


def planned_corrections(workspace: Workspace, keys: Sequence[int], watch: Watch = unwatched) -> list[Planned]:
    ledger, found = Ledger(workspace, in_bulk=True), []
    for key in watch(keys, len(keys)):
        account = ledger.account(key)
        try:
            found.append(Planned(key, account.point.details.name, corrections.plan(account)))
        except Refused as refused:
            found.append(Planned(key, account.point.details.name, [], refused.text))
    return [planned for planned in found if planned.corrections or planned.obstacle]


def save_corrections(
    workspace: Workspace, keys: Sequence[int], reason: str = "", watch: Watch = unwatched
) -> list[tuple[str, Corrected]]:
    """Of those points' stale bills, all or none. A point whose bills cannot be worked out is passed over."""
    ledger, saved = Ledger(workspace, in_bulk=True), []
    with ledger.transaction():
        for planned in planned_corrections(workspace, keys, watch):
            if planned.corrections:
                saved += [(planned.point, one) for one in ledger.save_corrections(planned.key, reason=reason)]
    return saved


def _regrouping(account: Account, by: date) -> Regrouping:
    billed_until = account.standing[-1].end if account.standing else None
    return regrouping(account.context, by, billed_until)


def regroupings(workspace: Workspace, by: date, watch: Watch = unwatched) -> list[Regrouping]:
    """Of the points whose contract goes on."""
    ledger = Ledger(workspace, in_bulk=True)
    keys = ledger.points.keys()
    accounts = map(ledger.account, watch(keys, len(keys)))
    return [_regrouping(account, by) for account in accounts if not account.point.details.ended]


def requalify(workspace: Workspace, keys: Iterable[int], by: date, watch: Watch = unwatched) -> int:
    """Move those points to their new groups, as they are found now, all or none. Gives how many moved."""
    ledger, chosen, moved = Ledger(workspace, in_bulk=True), list(keys), 0
    with ledger.transaction():
        for key in watch(chosen, len(chosen)):
            if terms := _regrouping(ledger.account(key), by).terms:
                ledger.move_to_group(key, terms)
                moved += 1
    return moved

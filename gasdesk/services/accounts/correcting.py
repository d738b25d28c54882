"""Correcting the marked bills of many points together. The doubtful ones are held back until a person accepts them."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account, Days
from gasdesk.accounts.figures import Change, changes
from gasdesk.accounts.gate import Admitted, Posting
from gasdesk.base.problems import Refused
from gasdesk.base.words import Text
from gasdesk.services.accounts import books, marking
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.watching import Watch, unwatched
from gasdesk.services.workspace import Workspace


class CorrectionRow(NamedTuple):
    """One correction, with no more than a table shows of it."""

    bill_number: int
    bill_label: str
    days: Days
    """Those of the bill before the correction."""
    days_after: Days
    """They are fewer after a hand-over or an ending that was recorded late, and none if the bill is cancelled."""
    customer: str
    reason: Text
    doubts: list[Text]
    changes: list[Change]
    written_off: Decimal
    charge: Decimal
    balance: Decimal
    number: int
    label: str
    """The number that it has, or would have if it were saved next."""


class PointCorrections(NamedTuple):
    """A point's corrections, which are saved together or not at all."""

    key: int
    point: str
    status: str
    """`ready`, `saved`, `suspect` or `refused`."""
    rows: Sequence[CorrectionRow] = ()
    texts: Sequence[Text] = ()
    """The doubts, or why the corrections cannot be worked out."""

    @property
    def identity(self) -> tuple[object, ...]:
        """An acceptance holds only for the very figures that were seen."""
        return self.key, *((row.bill_number, row.charge) for row in self.rows)


Accepted = Callable[[PointCorrections], bool]


def _row(account: Account, posting: Posting) -> CorrectionRow:
    proposal, before = posting.proposal, posting.proposal.corrected
    return CorrectionRow(
        bill_number=before.bill_number,
        bill_label=account.label(before.bill_number),
        days=Days(before.start, before.end),
        days_after=proposal.due.days,
        customer=posting.document.contents.customer,
        reason=proposal.reason,
        doubts=[doubt.text for doubt in posting.doubts],
        changes=changes(before.figures, proposal.due.figures),
        written_off=proposal.written_off,
        charge=proposal.charge,
        balance=posting.document.contents.balance,
        number=posting.document.number,
        label=posting.document.label,
    )


def _planned(
    ledger: Ledger, account: Account, reason: str, accepted: Accepted
) -> tuple[PointCorrections, Admitted | None]:
    """A point's corrections, with what is to be stored if they are ready."""
    planned = PointCorrections(account.point.id, account.point.details.name, "ready")
    try:
        admitted = ledger.check_corrections(account, reason=reason)
    except Refused as refused:
        return planned._replace(status="refused", texts=[problem.text for problem in refused.problems]), None
    if admitted is None:
        return planned, None
    planned = planned._replace(rows=[_row(account, posting) for posting in admitted.postings], texts=admitted.doubts)
    if admitted.doubts and not accepted(planned):
        return planned._replace(status="suspect"), None
    return planned, admitted


def _marked_among(ledger: Ledger, keys: Sequence[int] | None) -> list[int]:
    marked = ledger.marks.points()
    return marked if keys is None else list(filter(set(keys).__contains__, marked))


def plan(
    workspace: Workspace, keys: Sequence[int] | None, accepted: Accepted, reason: str = "", watch: Watch = unwatched
) -> list[PointCorrections]:
    """List what `save` would do for those points, or for all."""
    ledger = Ledger(books.with_marks(workspace, watch), in_bulk=True)
    marked = _marked_among(ledger, keys)
    planned = [_planned(ledger, ledger.account(key), reason, accepted)[0] for key in watch(marked, len(marked))]
    return [point for point in planned if point.rows or point.texts]


def save(
    workspace: Workspace, keys: Sequence[int] | None, accepted: Accepted, reason: str = "", watch: Watch = unwatched
) -> list[PointCorrections]:
    """Work the corrections out again, and save all that are ready, or none."""
    ledger = Ledger(workspace, in_bulk=True)
    if not ledger.documents.exist():
        return []
    outcomes = []
    with ledger.saving(long=True):
        marking.review_all(workspace, watch)
        marked = _marked_among(ledger, keys)
        for key in watch(marked, len(marked)):
            planned, admitted = _planned(ledger, ledger.account(key), reason, accepted)
            if admitted:
                ledger.store(admitted)
                planned = planned._replace(status="saved")
            outcomes.append(planned)
    return [point for point in outcomes if point.rows or point.texts]

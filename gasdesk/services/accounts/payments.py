"""Bank transfers: whose each is, and the list of those that wait for a person."""

from collections.abc import Container, Iterable
from functools import cached_property

from gasdesk.accounts.matching import Match, Matcher, Payer, Transfer
from gasdesk.accounts.payments import Payment
from gasdesk.accounts.summary import Summary
from gasdesk.base import clock
from gasdesk.base.days import DAY
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.points.handovers import NOT_HANDED_OVER
from gasdesk.services.accounts.books import summaries
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.workspace import Workspace
from gasdesk.store.transfers import Stored, TransferStore, Typed

TYPED_WITHIN = 5 * DAY
"""A payment with a date this near a transfer's may be that transfer."""


def _payer(line: Summary) -> Payer:
    return Payer(
        key=line.key,
        tenant=line.tenant,
        point=line.point,
        customer=line.customer,
        address=line.address,
        account=line.account,
        since=line.opened,
        until=line.ended if line.former else None,
        balance=line.balance,
    )


class Payments:
    """It books transfers into journals, and takes them out again."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.transfers = workspace, TransferStore(workspace.database)
        self._ledger = Ledger(workspace)

    @cached_property
    def payers(self) -> dict[tuple[int, int], Payer]:
        """Every customer that any point has had, by the point's key and her number there."""
        lines = summaries(self.workspace).everyone(clock.today())
        return {(line.key, line.tenant): _payer(line) for line in lines}

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher(self.payers.values(), self._ledger.documents.owner)

    def named_in(self, transfer: Transfer) -> Payer | None:
        """Return the customer whom the transfer surely concerns, if there is one."""
        found = self._matcher.match(transfer)
        return found.payer if found.certain else None

    def typed_as(self, transfer: Transfer, payer: Payer, taken: Container[int] = ()) -> Typed | None:
        """Find the customer's typed payment that may be this transfer: of its amount, and nearest to its day."""
        typed = self.transfers.typed_like((payer.key, payer.tenant), transfer.amount)
        near = [payment for payment in typed if abs(payment.day - transfer.day) <= TYPED_WITHIN]
        free = [payment for payment in near if payment.id not in taken]
        return min(free, key=lambda payment: abs(payment.day - transfer.day), default=None)

    def match(
        self, transfer: Transfer, taken: Container[int] = (), seen: Container[int] = ()
    ) -> tuple[Match, Typed | None]:
        """Say whose a transfer is, and which typed payment it is, if a person has typed it in already.

        If it may be in the account under another day, it is left to a person. Other rows of its file have been found to
        be the typed payments in `taken`, and the stored transfers in `seen`.
        """
        match = self._matcher.match(transfer)
        payer = match.payer
        if payer is None:
            return match, None
        typed = self.typed_as(transfer, payer, taken)
        if typed and (typed.day != transfer.day or not match.certain):
            text = Msg("The same amount was typed in for {day}. If it is this one, put this aside.", day=typed.day)
            return Match(payer, text), None
        for twin in self.transfers.twins(transfer, TYPED_WITHIN):
            if twin.owner == (payer.key, payer.tenant) and twin.id not in seen:
                text = Msg("Another file gave the same amount for {day}. If it is this one, put this aside.")
                return Match(payer, text(day=twin.transfer.day)), None
        return match, typed

    def book(self, transfer_id: int, transfer: Transfer, payer: Payer) -> None:
        """Enter a stored transfer in the customer's journal."""
        payment = Payment(date=transfer.day, amount=transfer.amount, note=transfer.title)
        entry = payment.as_entry(payer.tenant, self._ledger.bill_named_in(payer.key, transfer.title))
        self._ledger.journal.put(payer.key, entry._replace(transfer=transfer_id))

    def assign(self, pairs: Iterable[tuple[Stored, Payer]]) -> None:
        """Make each transfer that customer's payment, and take it out of any other account."""
        with self.workspace.database.transaction():
            for stored, payer in pairs:
                if payer.tenant > self._ledger.points.present_tenant(payer.key):
                    raise refusal("customer", NOT_HANDED_OVER)
                self.transfers.release(stored.id, set_aside=False)
                self.book(stored.id, stored.transfer, payer)

    def release(self, chosen: Iterable[Stored], *, set_aside: bool) -> None:
        """Take transfers out of their accounts. They then wait, or are set aside as no customer's payment."""
        with self.workspace.database.transaction():
            for stored in chosen:
                self.transfers.release(stored.id, set_aside=set_aside)

    def restore(self, before: Iterable[Stored]) -> None:
        """Put transfers back where they were."""
        with self.workspace.database.transaction():
            for stored in before:
                if stored.owner in self.payers:
                    self.assign([(stored, self.payers[stored.owner])])
                else:
                    self.transfers.release(stored.id, set_aside=stored.set_aside)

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
        """The payment typed by hand that may be this transfer."""
        typed = self.transfers.typed_like((payer.key, payer.tenant), transfer.amount)
        near = [one for one in typed if abs(one.day - transfer.day) <= TYPED_WITHIN and one.id not in taken]
        return min(near, key=lambda one: abs(one.day - transfer.day), default=None)

    def match(
        self, transfer: Transfer, taken: Container[int] = (), seen: Container[int] = ()
    ) -> tuple[Match, Typed | None]:
        """With the typed payment of the same day that it is. One of another day leaves it to a person.

        `taken` are the typed payments, and `seen` the stored transfers, that other rows of its file are.
        """
        found = self._matcher.match(transfer)
        typed = self.typed_as(transfer, found.payer, taken) if found.payer else None
        if typed and (typed.day != transfer.day or not found.certain):
            text = Msg("The same amount was typed in for {day}. If it is this one, put this aside.", day=typed.day)
            return Match(found.payer, text), None
        owner = found.payer and (found.payer.key, found.payer.tenant)
        for twin in self.transfers.twins(transfer, TYPED_WITHIN) if owner else ():
            if twin.owner == owner and twin.id not in seen:
                text = Msg("Another file gave the same amount for {day}. If it is this one, put this aside.")
                return Match(found.payer, text(day=twin.transfer.day)), None
        return found, typed

    def book(self, key: int, transfer: Transfer, payer: Payer) -> None:
        """Enter the stored transfer with that id in the customer's journal."""
        payment = Payment(date=transfer.day, amount=transfer.amount, note=transfer.title)
        entry = payment.as_entry(payer.tenant, self._ledger.bill_named_in(payer.key, transfer.title))
        self._ledger.journal.put(payer.key, entry._replace(transfer=key))

    def assign(self, pairs: Iterable[tuple[Stored, Payer]]) -> None:
        """Each transfer becomes that customer's payment, and leaves any other account."""
        with self.workspace.database.transaction():
            for stored, payer in pairs:
                if len(self._ledger.points.get(payer.key).tenancies) <= payer.tenant:
                    raise refusal("customer", Msg("The point has not changed hands."))
                self.transfers.release(stored.id, set_aside=False)
                self.book(stored.id, stored.transfer, payer)

    def release(self, chosen: Iterable[Stored], *, set_aside: bool) -> None:
        """Back to the waiting list, or aside as no customer's payment."""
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

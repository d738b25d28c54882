"""Bank transfers: whose each is, and what a person does with those that wait."""

from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from functools import cache, cached_property, lru_cache

from gasdesk.accounts import journal, matching
from gasdesk.accounts.clues import Directory, KnownBill, Owner, Payer
from gasdesk.accounts.firm import Firm
from gasdesk.accounts.matching import Match, Share
from gasdesk.accounts.summary import Summary
from gasdesk.accounts.transfers import DOUBTS, Transfer
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Msg
from gasdesk.points.handovers import NOT_HANDED_OVER, tenant_named
from gasdesk.services.accounts.books import summaries
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.accounts.payments import Payments, Typed
from gasdesk.services.workspace import Workspace
from gasdesk.store.invoice_numbers import InvoiceNumberStore
from gasdesk.store.transfers import Booked, Stored, TransferStore

LARGEST_ID = 2**63 - 1


def _payer(line: Summary, firms_account: str) -> Payer:
    return Payer(
        key=line.key,
        tenant=line.tenant,
        point=line.point,
        customer=line.customer,
        address=line.address,
        account="" if line.account == firms_account else line.account,
        since=line.opened,
        until=line.ended if line.former else None,
        balance=line.balance,
        overdue=line.overdue,
    )


class _StoredBooks:
    """The books that clues are looked up in, as they stood when each thing was first asked."""

    def __init__(self, workspace: Workspace) -> None:
        self._accounts = Accounts(workspace, in_bulk=True)
        self._account = lru_cache(maxsize=256)(self._accounts.account)
        self._invoices = InvoiceNumberStore(workspace.database)
        self._has_invoices = self._invoices.exist()
        self._bill = cache(self._loaded_bill)
        self._assigned_from = cache(TransferStore(workspace.database).assigned_from)

    def bill(self, number: int) -> KnownBill | None:
        return self._bill(number)

    def invoiced(self, name_key: str) -> int | None:
        return self._invoices.document_of(name_key) if self._has_invoices else None

    def assigned_from(self, sender_account: str) -> Owner | None:
        return self._assigned_from(sender_account)

    def _loaded_bill(self, number: int) -> KnownBill | None:
        owner = self._accounts.documents.owner(number)
        if owner is None:
            return None
        account = self._account(owner[0])
        document = account.document(number)
        position = account.position(document.tenant, clock.today())
        left = journal.total(debt for debt in position.debts if debt.bill_number == document.bill_number)
        sums = account.charge_of(number), document.contents.balance, left
        instalments = frozenset(each.amount for each in account.planned if each.follows == number)
        return KnownBill(document.bill_number, owner, document.issued, sums, instalments)


class Transfers:
    """One view of the customers, for matching many transfers. Make another once the books have changed."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.store = workspace, TransferStore(workspace.database)
        self._payments = Payments(workspace)

    @cached_property
    def firm(self) -> Firm:
        """The firm's settings."""
        return self._payments.firm

    @cached_property
    def payers(self) -> dict[Owner, Payer]:
        """Every customer that any point has had."""
        lines = summaries(self.workspace).everyone(clock.today())
        return {(line.key, line.tenant): _payer(line, self.firm.account) for line in lines}

    @cached_property
    def directory(self) -> Directory:
        """The same, by all that a transfer may say of them."""
        return Directory(self.payers.values(), _StoredBooks(self.workspace))

    def match(self, transfer: Transfer) -> Match:
        """Say whose a transfer is."""
        return matching.match(transfer, self.directory)

    def suggestion(self, stored: Stored) -> Match:
        """Say whose a waiting transfer may be, and why it waits."""
        match = self.match(stored.transfer)
        return match._replace(text=DOUBTS.get(stored.doubt, match.text), certain=False)

    def same_as(self, typed: Typed) -> Stored | None:
        """Find the transfer that a typed payment is: of its day and amount, and booked to its point or waiting."""
        key, entry = typed.key, typed.entry
        if entry.separate or entry.amount >= 0 or not self._payments.points.has(key):
            return None
        amount = -entry.amount
        untyped = [stored for stored in self.store.between(entry.day, entry.day) if not stored.typed]
        for stored in untyped:
            parts_here = [part.amount for part in stored.booked if part.owner[0] == key]
            if parts_here and amount in (*parts_here, stored.transfer.amount):
                return stored
        waiting = [stored for stored in untyped if stored.waiting and stored.transfer.amount == amount]
        return self._likeliest_from((key, entry.tenant), waiting)

    def _likeliest_from(self, owner: Owner, waiting: Iterable[Stored]) -> Stored | None:
        """Choose the first transfer whose clues lead to that customer, or else the first that names nobody."""
        naming_nobody = None
        for stored in waiting:
            possible = self.match(stored.transfer).possible
            if owner in possible:
                return stored
            if not possible and naming_nobody is None:
                naming_nobody = stored
        return naming_nobody

    def add_typed(self, key: int, data: JsonMapping) -> Stored | None:
        """Store a payment that a person gives. If it is a stored transfer, the two count once, and that is returned."""
        with self.workspace.database.transaction():
            typed = self._payments.typed(key, data)
            same = self.same_as(typed)
            self._payments.add(typed, same)
        return same

    def with_id(self, key: object) -> Stored:
        """Return a transfer by the id that a person gives, or refuse it."""
        is_number = str(key).isdecimal() and len(str(key)) < len(str(LARGEST_ID))
        stored = self.store.get(int(str(key))) if is_number else None
        if stored is None:
            raise refusal("id", Msg("There is no transfer with the id {id}.", id=excerpt(key)))
        return stored

    def share_for(self, transfer: Transfer, payer: Payer, amount: Decimal | None = None) -> Share:
        """Give a customer all of a transfer, or that much of it, for the bill of hers that it names."""
        share = matching.whole_share(transfer, payer, self.directory.clues(transfer))
        return share if amount is None else share._replace(amount=amount)

    def payer_at(self, transfer: Transfer, point: str, customer: str | None = None) -> Payer:
        """Return the point's customer who is named, or else the one that the transfer means."""
        key = self._payments.named(point)
        if not self._payments.points.has(key):
            raise refusal("point", Msg("There is no delivery point “{name}”.", name=excerpt(point)))
        if customer is not None:
            return self.payers[key, tenant_named(self._payments.points.get(key), customer)]
        customers = frozenset(
            self.payers[key, tenant] for tenant in range(self._payments.points.present_tenant(key) + 1)
        )
        return matching.customer_meant(transfer, customers, self.directory.clues(transfer))

    def assign(self, choices: Iterable[tuple[Stored, Sequence[Share]]]) -> list[int]:
        """Make each transfer those customers' payment, and take it out of any other account.

        Return the ids of the typed payments that they turned out to be, which `restore` needs.
        """
        typed: list[int] = []
        with self.workspace.database.transaction():
            for stored, shares in choices:
                _check_shares(stored.transfer, shares)
                parts = [Booked(share.payer.owner, share.amount, share.bill) for share in shares]
                self._make_room(stored, parts)
                twins = [self._payments.join_to_typed(stored, part) for part in parts]
                new_parts = [part for part, twin in zip(parts, twins, strict=True) if twin is None]
                self._payments.book(stored.id, stored.transfer, new_parts)
                self.store.note(stored.id, assigned=True, typed=stored.typed or not new_parts)
                typed += [twin.id for twin in twins if twin]
        return typed

    def release(self, chosen: Iterable[Stored], *, set_aside: bool) -> None:
        """Take transfers out of their accounts. They then wait, or are set aside as no customer's payment."""
        with self.workspace.database.transaction():
            for stored in chosen:
                self._place(stored, [])
                self.store.note(stored.id, set_aside=set_aside)

    def restore(self, before: Iterable[Stored], typed: Collection[int] = ()) -> None:
        """Put transfers back where they were. The typed payments with those ids stay in their accounts."""
        with self.workspace.database.transaction():
            for stored in before:
                self._payments.part_from_typed(stored.id, typed)
                self._place(stored, stored.booked)
                self.store.note(stored.id, set_aside=stored.set_aside, assigned=stored.assigned, typed=stored.typed)

    def _place(self, stored: Stored, parts: Sequence[Booked]) -> None:
        self._make_room(stored, parts)
        self._payments.book(stored.id, stored.transfer, parts)

    def _make_room(self, stored: Stored, parts: Sequence[Booked]) -> None:
        """Check that the parts' customers are still there, and take the transfer out of where it is."""
        self.with_id(stored.id)  # Its import may have been undone.
        for (key, tenant), _, _ in parts:
            self._payments.points.get(key)  # This refuses a point that has been deleted.
            if tenant > self._payments.points.present_tenant(key):
                raise refusal("customer", NOT_HANDED_OVER)
        self._payments.take_out(stored.id)


def with_the_rest(whole: Decimal, parts: Sequence[Decimal | None]) -> list[Decimal]:
    """Give the one part that has no amount what the others leave."""
    if list(parts).count(None) > 1:
        raise refusal("amount", Msg("Give the amount of each part. One may be left blank, to take the rest."))
    rest = whole - sum(part for part in parts if part is not None)
    return [rest if part is None else part for part in parts]


def _check_shares(transfer: Transfer, shares: Sequence[Share]) -> None:
    total = sum((share.amount for share in shares), ZERO)
    if any(share.amount <= 0 for share in shares):
        raise refusal(
            "amount",
            Msg("Each part must be above zero, and within the transfer's {amount:zl}.", amount=transfer.amount),
        )
    if total != transfer.amount:
        text = Msg("The parts add up to {total:zl}, and the transfer is for {amount:zl}.")
        raise refusal("amount", text(total=total, amount=transfer.amount))

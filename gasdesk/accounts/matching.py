"""Whose a bank transfer is, by the rule of clues.

It is booked if an individual account or a point's name says whose it is, or a bill's number does and one more clue
agrees; and if no clue says that it is another customer's. An amount can only agree.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.clues import Clue, Directory, KnownBill, Owner, Payer
from gasdesk.accounts.transfers import Transfer
from gasdesk.base.words import Msg, Text

MOST_NAMED = 4
_BY_NAME_ALONE = Msg("The name fits, but no bill or point is given.")
_BOOKED_BY = {
    "account": Msg("By the individual account."),
    "sender_account": Msg("By the sender's account, which was assigned to this customer before."),
    "point": Msg("By the point."),
    "bill": Msg("By the bill's number."),
}


class Share(NamedTuple):
    """The part of a transfer that is one customer's. Mostly it is the whole."""

    payer: Payer
    amount: Decimal
    bill: int | None = None
    """The bill that it pays, if it names just one."""


class Match(NamedTuple):
    """Whose a transfer seems to be, and why. Unless that is `certain`, it waits for a person."""

    text: Text
    shares: tuple[Share, ...] = ()
    certain: bool = False
    possible: frozenset[Owner] = frozenset()
    """The customers whose it could be. It is empty if nothing speaks of anyone."""

    @property
    def names(self) -> str:
        """The customers of its shares."""
        return "; ".join(dict.fromkeys(share.payer.name for share in self.shares))

    @property
    def perhaps(self) -> Text:
        """The same, as a suggestion."""
        return Msg("Perhaps {name}.", name=self.names) if self.shares else ""


def match(transfer: Transfer, directory: Directory) -> Match:
    """Say whose the transfer is. One from before that customer's opening balance is never certain."""
    if transfer.point and not directory.customers_of(transfer.point):
        return Match(Msg("There is no delivery point “{name}”.", name=transfer.point))
    clues = directory.clues(transfer)
    found = _divided(transfer, clues) or _undivided(transfer, clues, directory)
    for share in found.shares:
        if share.payer.since and transfer.day < share.payer.since:
            text = Msg("It came before {day}, so the opening balance may count it already.", day=share.payer.since)
            return found._replace(text=text, certain=False)
    return found


def whole_share(transfer: Transfer, payer: Payer, clues: Sequence[Clue]) -> Share:
    """Give all the transfer to one customer, for the bill of hers that it names."""
    bills = {clue.bill.number for clue in clues if clue.bill and clue.plain and payer in clue.payers}
    return Share(payer, transfer.amount, bills.pop() if len(bills) == 1 else None)


def customer_meant(transfer: Transfer, customers: frozenset[Payer], clues: Sequence[Clue]) -> Payer:
    """Choose among one point's customers: by the clues, or else the one who had it on the transfer's day."""
    return _holder_on(transfer.day, _narrowed(customers, clues))


# Several bills


def _divided(transfer: Transfer, clues: Sequence[Clue]) -> Match | None:
    """A transfer that names several bills and equals their sum is divided, unless a clue leads to someone else."""
    by_bill = {clue.bill.number: (clue.bill, min(clue.payers)) for clue in clues if clue.bill}
    payers = {payer for _, payer in by_bill.values()}
    if len(by_bill) < 2 or any(clue.plain and payers.isdisjoint(clue.payers) for clue in clues):
        return None
    for amounts in zip(*(bill.sums for bill, _ in by_bill.values()), strict=True):
        if sum(amounts) == transfer.amount and min(amounts) > 0:
            pairs = zip(by_bill.values(), amounts, strict=True)
            shares = tuple(Share(payer, amount, bill.number) for (bill, payer), amount in pairs)
            return Match(Msg("Divided among the bills that it names."), shares, True, _owners(payers))
    return None


# One customer


def _undivided(transfer: Transfer, clues: Sequence[Clue], directory: Directory) -> Match:
    """Only the plain clues can contradict one another, unless there are no others."""
    if not clues:
        return _by_a_name_in_the_title(transfer, directory)
    led_to = [clue.payers for clue in clues if clue.plain] or [clue.payers for clue in clues]
    candidates = frozenset.intersection(*led_to)
    if not candidates:
        return _contradicted(transfer, frozenset.union(*led_to), clues)
    candidates = _narrowed(candidates, clues)
    if len({payer.key for payer in candidates}) > 1:
        return Match(Msg("It fits several delivery points."), possible=_owners(candidates))
    return _at_one_point(transfer, candidates, clues)


def _contradicted(transfer: Transfer, candidates: frozenset[Payer], clues: Sequence[Clue]) -> Match:
    names = "; ".join(payer.name for payer in sorted(candidates)[:MOST_NAMED])
    share = whole_share(transfer, _likeliest(transfer, candidates, clues), clues)
    return Match(Msg("It points to several: {names}.", names=names), (share,), possible=_owners(candidates))


def _at_one_point(transfer: Transfer, customers: frozenset[Payer], clues: Sequence[Clue]) -> Match:
    """The clues agree on a point, and leave these of its customers."""

    def suggesting(payer: Payer, text: Text, *, certain: bool = False) -> Match:
        return Match(text, (whole_share(transfer, payer, clues),), certain, _owners(customers))

    payer = _holder_on(transfer.day, customers)
    former_debtors = [other for other in sorted(customers) if other.tenant < payer.tenant and other.owes]
    if former_debtors:
        return suggesting(former_debtors[-1], Msg("The point has changed hands, and its former customer still owes."))
    agreeing = [clue for clue in clues if payer in clue.payers]
    deciding = _deciding_clue(transfer, payer, agreeing)
    if deciding:
        return suggesting(payer, _BOOKED_BY[deciding.kind], certain=True)
    if all(clue.kind == "sender" for clue in agreeing):
        return suggesting(payer, _BY_NAME_ALONE)
    return suggesting(payer, Msg("The title may mean this customer, but neither the sender nor the amount fits."))


def _deciding_clue(transfer: Transfer, payer: Payer, agreeing: Sequence[Clue]) -> Clue | None:
    """One that says whose it is, or else something in the title that a clue of another kind or the amount bears out."""
    for clue in agreeing:
        if clue.says_whose:
            return clue
    has_two_kinds = len({clue.kind for clue in agreeing}) > 1
    for clue in agreeing:
        if clue.kind != "sender" and (has_two_kinds or _amount_agrees(transfer.amount, payer, clue.bill)):
            return clue
    return None


def _amount_agrees(amount: Decimal, payer: Payer, bill: KnownBill | None) -> bool:
    return amount == payer.balance or (bill is not None and (amount in bill.sums or amount in bill.instalments))


def _narrowed(candidates: frozenset[Payer], clues: Sequence[Clue]) -> frozenset[Payer]:
    """Each clue that fits some of them leaves only those."""
    for clue in clues:
        candidates = candidates & clue.payers or candidates
    return candidates


def _likeliest(transfer: Transfer, candidates: frozenset[Payer], clues: Sequence[Clue]) -> Payer:
    """Where the clues disagree: the customer with the most of them, and then the sender."""

    def support(payer: Payer) -> tuple[int, bool]:
        hers = [clue for clue in clues if payer in clue.payers]
        fits_amount = any(_amount_agrees(transfer.amount, payer, clue.bill) for clue in hers)
        return len(hers) + fits_amount, any(clue.kind == "sender" for clue in hers)

    return max(sorted(candidates), key=support)


def _by_a_name_in_the_title(transfer: Transfer, directory: Directory) -> Match:
    """Someone may pay for a relative, and say so. That is only a suggestion."""
    namesakes = directory.named_in(transfer.title)
    if len(namesakes) != 1:
        return Match(Msg("It names no bill or point."))
    return Match(_BY_NAME_ALONE, (Share(min(namesakes), transfer.amount),), possible=_owners(namesakes))


def _holder_on(day: date, customers: Iterable[Payer]) -> Payer:
    """The one of a point's customers who had it on that day."""
    in_order = sorted(customers)
    return next((payer for payer in in_order if payer.until and day < payer.until), in_order[-1])


def _owners(payers: Iterable[Payer]) -> frozenset[Owner]:
    return frozenset(payer.owner for payer in payers)

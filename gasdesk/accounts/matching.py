"""Whose a bank transfer is: by the individual account, a bill's number or the point. A name only suggests."""

from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts import titles
from gasdesk.base.words import Msg, Text, squash

_ACCOUNT_ENDING = 12
"""Some statements give only this many last digits of an individual account."""


class Transfer(NamedTuple):
    """A row of a bank statement."""

    day: date
    amount: Decimal
    title: str = ""
    payer: str = ""
    account: str = ""
    """The account that it was paid into, or the end of its number."""
    point: str = ""
    reference: str = ""
    layout: str = ""
    """The layout of its file. A bank words and dates one transfer differently in each of its formats."""

    def is_same(self, other: "Transfer") -> bool:
        """Is it surely the same transfer, from another statement? Both are of one day and amount."""
        if self.reference and other.reference:
            same_reference = squash(self.reference).lstrip("0") == squash(other.reference).lstrip("0")
            same_layout = self.layout == other.layout
            if same_reference and not same_layout:
                return True
            if same_layout and not same_reference:
                return False
        return self._names_the_same_point(other) and self._is_worded_like(other)

    def _names_the_same_point(self, other: "Transfer") -> bool:
        """Where only one of the two statements has a column for the point, a title has to stand in for it."""
        if self.point == other.point:
            return True
        if self.point and other.point:
            return False
        return self.title != ""

    def _is_worded_like(self, other: "Transfer") -> bool:
        return (
            squash(self.title) == squash(other.title)
            and _either_holds_the_other(self.payer, other.payer)
            and _either_holds_the_other(self.account, other.account)
        )


def _either_holds_the_other(first: str, second: str) -> bool:
    """One statement may cut a sender's name or an account's number shorter than another does."""
    return squash(first) in squash(second) or squash(second) in squash(first)


class Payer(NamedTuple):
    """One customer of one point."""

    key: int
    tenant: int
    point: str
    customer: str
    address: str
    account: str
    since: date | None
    """The day of their opening balance."""
    until: date | None
    """The day on which a former customer's contract ended."""
    balance: Decimal

    @property
    def name(self) -> str:
        """The point and the customer, as a list of payers shows them."""
        return ", ".join(filter(None, [self.point, self.customer]))


class Match(NamedTuple):
    """Whose a transfer seems to be, and why. Unless that is `certain`, it waits for a person."""

    payer: Payer | None
    text: Text
    certain: bool = False


class _Clue(NamedTuple):
    """The customers whom a title's bills or points lead to, and whether it names those plainly."""

    payers: list[Payer]
    plain: bool


class Matcher:
    """Finds the payer of each transfer among a supplier's customers, present and former."""

    def __init__(self, payers: Iterable[Payer], owner_of_bill: Callable[[int], tuple[int, int] | None]) -> None:
        """`owner_of_bill` gives the `key` and `tenant` of the payer of a bill's number, or None for no such bill."""
        self._owner_of_bill = owner_of_bill
        self._payers = {(payer.key, payer.tenant): payer for payer in payers}
        self._by_point_name: dict[titles.Words, list[Payer]] = {}
        self._by_account: dict[str, list[Payer]] = {}
        self._by_longest_word: dict[str, list[Payer]] = {}
        for payer in self._payers.values():
            self._index(payer)

    def _index(self, payer: Payer) -> None:
        self._by_point_name.setdefault(titles.words_of(payer.point), []).append(payer)
        if payer.account:
            for form in {payer.account, payer.account[-_ACCOUNT_ENDING:]}:
                self._by_account.setdefault(form, []).append(payer)
        name = titles.name_words(payer.customer)
        if name:
            longest_word = max(name, key=lambda word: (len(word), word))
            self._by_longest_word.setdefault(longest_word, []).append(payer)

    def match(self, transfer: Transfer) -> Match:
        """Say whose the transfer is. One from before that customer's opening balance is never certain."""
        match = self._by_strongest_clue(transfer)
        payer = match.payer
        if payer and payer.since and transfer.day < payer.since:
            text = Msg("It came before {day}, so the opening balance may count it already.", day=payer.since)
            return Match(payer, text)
        return match

    def _by_strongest_clue(self, transfer: Transfer) -> Match:
        if transfer.point:
            return self._by_stated_point(transfer)
        account_holders = self._by_account.get(transfer.account, [])
        if len(account_holders) == 1:
            return Match(account_holders[0], Msg("By the individual account."), certain=True)
        by_title = self._by_title(transfer)
        if by_title is not None:
            return by_title
        return self._by_name_alone(transfer)

    def _by_stated_point(self, transfer: Transfer) -> Match:
        """Go by the table's column for the point. A bill in the title may say which of its customers paid."""
        named_alike = self._by_point_name.get(titles.words_of(transfer.point), [])
        named_exactly = [payer for payer in named_alike if payer.point == transfer.point]
        customers = named_exactly or named_alike
        if len({payer.key for payer in customers}) != 1:
            return Match(None, Msg("There is no delivery point “{name}”.", name=transfer.point))
        billed = [payer for payer in self._bills_in(transfer.title).payers if payer in customers]
        return self._among_customers_of_a_point(billed or customers, transfer)

    def _by_title(self, transfer: Transfer) -> Match | None:
        """Go by the bills and points in the title, or give None if it names neither."""
        bills = self._bills_in(transfer.title)
        points = self._points_in(transfer.title)
        if len(bills.payers) == 1 and bills.payers[0] in points.payers:
            several = _if_several(bills, points)
            return several or Match(bills.payers[0], Msg("By the bill's number."), certain=True)
        if points.payers and not bills.plain:
            bills = _Clue([], plain=False)  # A number that only may be a bill's does not speak against a point.
        if not bills.payers and not points.payers:
            return None
        return _if_several(bills, points) or self._checked_against_sender(transfer, bills, points)

    def _checked_against_sender(self, transfer: Transfer, bills: _Clue, points: _Clue) -> Match:
        """The title leads to one point. The sender bears that out or speaks against it; failing that, the amount."""
        named = bills.payers + points.payers
        if bills.payers:
            match = Match(bills.payers[0], Msg("By the bill's number."), certain=True)
            plain = bills.plain and not _may_pay_another_seller(transfer, bills.payers[0])
        else:
            match = self._among_customers_of_a_point(points.payers, transfer)
            plain = points.plain

        senders = self._customers_named_in(transfer.payer)
        if any(sender in named for sender in senders):
            return match
        if senders:
            text = Msg("The title points to {owner}, but the sender is another customer.", owner=named[0].name)
            return Match(senders[0], text)
        if plain or transfer.amount == named[0].balance:
            return match
        return Match(match.payer, Msg("The title may mean this customer, but neither the sender nor the amount fits."))

    def _by_name_alone(self, transfer: Transfer) -> Match:
        namesakes = self._customers_named_in(f"{transfer.payer} {transfer.title}")
        if not namesakes:
            return Match(None, Msg("It names no bill or point."))
        if len(namesakes) > 1:
            return Match(None, Msg("Several customers have this name."))
        return Match(namesakes[0], Msg("Only the name fits."))

    def _among_customers_of_a_point(self, customers: list[Payer], transfer: Transfer) -> Match:
        """Choose the customer who sent it, or else the one of its day, provided that no former one still owes."""
        senders = [payer for payer in customers if titles.is_named(payer.customer, transfer.payer)]
        if len(senders) == 1:
            return Match(senders[0], Msg("By the point."), certain=True)
        holder = _holder_on(transfer.day, customers)
        former_debtors = [payer for payer in customers if payer.tenant < holder.tenant and payer.balance > 0]
        if former_debtors:
            return Match(former_debtors[-1], Msg("The point has changed hands, and its former customer still owes."))
        return Match(holder, Msg("By the point."), certain=True)

    def _bills_in(self, title: str) -> _Clue:
        """A title that is just a number names that bill plainly, unless a point has it for a name."""
        numbers = titles.bills_named(title)
        lone_number = titles.lone_number(title)
        if lone_number and titles.words_of(title) not in self._by_point_name:
            numbers = [lone_number]
        if numbers:
            return _Clue(self._owners_of(numbers), plain=True)
        return _Clue(self._owners_of(titles.bills_hinted(title)), plain=False)

    def _owners_of(self, bill_numbers: list[int]) -> list[Payer]:
        owners = dict.fromkeys(self._owner_of_bill(number) for number in bill_numbers)
        return [self._payers[owner] for owner in owners if owner]

    def _points_in(self, title: str) -> _Clue:
        mentions = titles.points_named(title, self._by_point_name)
        payers = [payer for mention in mentions for payer in self._by_point_name[mention.name]]
        return _Clue(list(dict.fromkeys(payers)), plain=all(mention.plain for mention in mentions))

    def _customers_named_in(self, text: str) -> list[Payer]:
        """The customers whose whole name is among the text's words."""
        words = titles.name_words(text)
        candidates = [payer for word in sorted(words) for payer in self._by_longest_word.get(word, ())]
        return [payer for payer in candidates if titles.name_words(payer.customer) <= words]


def _if_several(bills: _Clue, points: _Clue) -> Match | None:
    """The doubt about a title that leads to several points, or to several customers' bills. Otherwise it is None."""
    named = bills.payers + points.payers
    if len({payer.key for payer in named}) <= 1 and len(bills.payers) <= 1:
        return None
    names = list(dict.fromkeys(payer.name for payer in named))
    return Match(named[0], Msg("It names several: {names}.", names=names))


def _may_pay_another_seller(transfer: Transfer, owner: Payer) -> bool:
    """A sender who is not known to be the bill's owner, and writes of an invoice, may be paying somebody else's."""
    return bool(transfer.payer and owner.customer) and titles.may_be_another_sellers(transfer.title)


def _holder_on(day: date, customers: list[Payer]) -> Payer:
    """The customer who had the point on that day."""
    for payer in customers:
        if payer.until and day < payer.until:
            return payer
    return customers[-1]

"""All that a transfer says of whose it is: its accounts, its sender, and the bills and points in its title."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol

from gasdesk.accounts import titles
from gasdesk.accounts.transfers import Transfer

ACCOUNT_ENDING = 12
"""Some statements give only this many last digits of an individual account."""

Owner = tuple[int, int]
"""A point's key, and the number of one of its customers."""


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
    overdue: Decimal

    @property
    def owes(self) -> bool:
        """An overdue instalment is a debt, though it is no part of the balance."""
        return self.balance > 0 or self.overdue > 0

    @property
    def owner(self) -> Owner:
        """Who it is."""
        return self.key, self.tenant

    @property
    def name(self) -> str:
        """The point and the customer, as a list of payers shows them."""
        return ", ".join(filter(None, [self.point, self.customer]))


class KnownBill(NamedTuple):
    """A saved document that a title may name."""

    number: int
    """That of the bill which it is or corrects."""
    owner: Owner
    issued: date
    sums: tuple[Decimal, ...]
    """What may be paid for it: what it charged, what it asked for, and what is left of it."""
    instalments: frozenset[Decimal] = frozenset()


class Books(Protocol):
    """What the clues are looked up in."""

    def bill(self, number: int) -> KnownBill | None:
        """Return the document with that number, if there is one."""

    def invoiced(self, name_key: str) -> int | None:
        """Return the number of the document whose real invoice is called so, if there is one."""

    def assigned_from(self, sender_account: str) -> Owner | None:
        """Return the one customer to whom a person has assigned a transfer from that account, if there is one."""


class Clue(NamedTuple):
    """One thing that leads to some customers."""

    kind: str
    """`account`, `sender_account`, `point`, `bill` or `sender`."""
    payers: frozenset[Payer]
    plain: bool = True
    """It can hardly mean anything else, so it speaks against any other customer."""
    bill: KnownBill | None = None

    @property
    def says_whose(self) -> bool:
        """It is enough by itself."""
        return self.plain and self.kind in ("account", "sender_account", "point")


class Directory:
    """A supplier's customers, present and former, by all that a transfer may say of them."""

    def __init__(self, payers: Iterable[Payer], books: Books) -> None:
        self._books = books
        self._payers = {payer.owner: payer for payer in payers}
        self._by_point: dict[str, list[Payer]] = {}
        self._by_account_ending: dict[str, list[Payer]] = {}
        self._by_name: dict[frozenset[str], list[Payer]] = {}
        for payer in self._payers.values():
            self._by_point.setdefault(titles.name_key(payer.point), []).append(payer)
            self._by_account_ending.setdefault(payer.account[-ACCOUNT_ENDING:], []).append(payer)
            self._by_name.setdefault(titles.name_words(payer.customer), []).append(payer)
        self._names_by_longest_word: dict[str, list[frozenset[str]]] = {}
        for name in filter(None, self._by_name):
            self._names_by_longest_word.setdefault(max(sorted(name), key=len), []).append(name)

    def clues(self, transfer: Transfer) -> list[Clue]:
        """Gather them all."""
        clues = [
            Clue("account", self._holders_of(transfer.account)),
            Clue("sender_account", self._assigned_from(transfer.sender_account)),
            Clue("point", self.customers_of(transfer.point)),
            *self._in_title(transfer),
            Clue("sender", self.named_in(transfer.payer)),
        ]
        return [clue for clue in clues if clue.payers]

    def customers_of(self, point: str) -> frozenset[Payer]:
        """Find all that a point has had. Its name may be spaced otherwise, unless that is another point's."""
        alike = self._by_point.get(titles.name_key(point), []) if point else []
        named_exactly = [payer for payer in alike if payer.point == point]
        spelled_so = [payer for payer in alike if titles.is_spelled(payer.point, point)]
        return frozenset(named_exactly or spelled_so or alike)

    def named_in(self, text: str) -> frozenset[Payer]:
        """Find the customers whose whole name is among the text's words."""
        words = titles.name_words(text)
        names = [name for word in words for name in self._names_by_longest_word.get(word, ()) if name <= words]
        return frozenset(payer for name in names for payer in self._by_name[name])

    def _holders_of(self, digits: str) -> frozenset[Payer]:
        if len(digits) < ACCOUNT_ENDING:
            return frozenset()
        holders = self._by_account_ending.get(digits[-ACCOUNT_ENDING:], ())
        return frozenset(payer for payer in holders if payer.account.endswith(digits))

    def _assigned_from(self, sender_account: str) -> frozenset[Payer]:
        owner = self._books.assigned_from(sender_account) if sender_account else None
        return frozenset([self._payers[owner]] if owner in self._payers else [])

    def _in_title(self, transfer: Transfer) -> Iterator[Clue]:
        title = titles.readable(transfer.title)
        invoices = titles.invoices_named(title, self._books.invoiced)
        title = titles.without(title, invoices)
        points = titles.points_named(title, self._by_point)
        for mention in points:
            customers = self.customers_of(mention.text)
            spelled_so = any(titles.is_spelled(payer.point, mention.text) for payer in customers)
            yield Clue("point", customers, plain=mention.plain and (spelled_so or titles.is_telling(mention.text)))

        named = [self._books.invoiced(titles.name_key(mention.text)) or 0 for mention in invoices]
        named += titles.bills_named(title)
        hinted = titles.bills_continued(title) if named else titles.bills_hinted(titles.without(title, points))
        for number in dict.fromkeys(named + hinted):
            bill = self._books.bill(number)
            if not bill or bill.issued > transfer.day or bill.owner not in self._payers:
                continue
            if not titles.has_another_year(title, number, bill.issued.year):
                plain = number in named or transfer.amount in bill.sums
                yield Clue("bill", frozenset([self._payers[bill.owner]]), plain, bill)

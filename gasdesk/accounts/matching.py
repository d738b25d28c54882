"""Whose a bank transfer is: by the individual account, a bill's number or the point. A name only suggests."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.words import Msg, Text, fold, squash

_BILL = re.compile(
    r"(?:\b(?:rachun\w*|rach|faktur\w*|fakt|fv|fa|korekt\w*|bill|invoice)\W*(?:za gaz\W*)?(?:nr|numer|no|number)?"
    r"|^(?:nr|no))\W*([1-9]\d{0,8}(?:\s*(?:,|i|oraz|and)\s+[1-9]\d{0,8})*)(?!\d|[/.,-]\d|\s*(?:zl|pln)\b)"
)
_POINT_WORDS = frozenset(("punkt", "punktu", "pkt", "ppg", "poboru", "point", "klient", "klienta", "odbiorcy"))
_LONGEST_NAME = 8
"""Words."""


class Transfer(NamedTuple):
    """A row of a bank statement."""

    day: date
    amount: Decimal
    title: str = ""
    payer: str = ""
    account: str = ""
    """That it was paid into, or the end of its number."""
    point: str = ""
    reference: str = ""

    def is_same(self, other: "Transfer") -> bool:
        """Could two statements, perhaps in two formats, show one transfer so? Both are of one day and amount."""

        def alike(one: str, two: str) -> bool:
            one, two = squash(one), squash(two)
            return one in two or two in one

        if self.reference and other.reference and self.reference != other.reference:
            return False
        if self.point and other.point and self.point != other.point:
            return False
        if self.account and other.account and not alike(self.account, other.account):
            return False
        one_reference = bool(self.reference) and self.reference == other.reference
        return one_reference or (squash(self.title) == squash(other.title) and alike(self.payer, other.payer))


class Payer(NamedTuple):
    """One customer of one point."""

    key: int
    tenant: int
    point: str
    customer: str
    account: str
    until: date | None
    balance: Decimal

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.point, self.customer]))


class Match(NamedTuple):
    payer: Payer | None
    text: Text
    certain: bool = False


def _words(text: str) -> tuple[str, ...]:
    return tuple(filter(None, (word.strip(".-/#_'\"") for word in re.split(r"[\s,;:()]+", fold(text)))))


def _name_words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W\d]{2,}", fold(text)))


class Matcher:
    def __init__(self, payers: Iterable[Payer], owner_of_bill: Callable[[int], tuple[int, int] | None]) -> None:
        self._owner_of_bill = owner_of_bill
        self._payers = {(payer.key, payer.tenant): payer for payer in payers}
        self._points: dict[tuple[str, ...], list[Payer]] = {}
        self._accounts: dict[str, list[Payer]] = {}
        self._names: dict[str, list[Payer]] = {}
        for payer in self._payers.values():
            self._points.setdefault(_words(payer.point), []).append(payer)
            for form in {payer.account, payer.account[-12:]} if payer.account else ():
                self._accounts.setdefault(form, []).append(payer)
            if name := _name_words(payer.customer):
                self._names.setdefault(max(name, key=lambda word: (len(word), word)), []).append(payer)

    def _by_bill(self, title: str) -> list[Payer]:
        numbers = [int(n) for found in _BILL.findall(fold(title).strip()) for n in re.findall(r"\d+", found)]
        if re.fullmatch(r"[1-9][0-9]{0,8}", title) and _words(title) not in self._points:
            numbers = [int(title)]
        return [self._payers[owner] for owner in dict.fromkeys(map(self._owner_of_bill, numbers)) if owner]

    def _by_point(self, title: str) -> list[Payer]:
        """A short name could be any word or number, so it counts only alone or after a word for a point."""
        words, found, at = _words(title), [], 0
        while at < len(words):
            size = next((n for n in range(_LONGEST_NAME, 0, -1) if words[at : at + n] in self._points), 0)
            name = " ".join(words[at : at + size])
            distinct = len(name) >= 5 if name.isdigit() else len(name) >= 3 or not name.isalpha()
            announced = bool(_POINT_WORDS.intersection(words[max(at - 2, 0) : at])) or size >= len(words)
            if size and (announced or (distinct and not re.fullmatch(r"\d\d?[./-](?:\d\d?[./-])?20\d\d", name))):
                found += self._points[words[at : at + size]]
            at += size or 1
        return list(dict.fromkeys(found))

    def _by_name(self, text: str) -> list[Payer]:
        words = _name_words(text)
        return [p for word in sorted(words) for p in self._names.get(word, ()) if _name_words(p.customer) <= words]

    def _tenant(self, payers: list[Payer], transfer: Transfer, how: Text) -> Match:
        """Of one point's customers: the one who sent it, or the only one who can have."""
        named = [payer for payer in payers if payer in self._by_name(transfer.payer)]
        holder = next((payer for payer in payers if payer.until and transfer.day < payer.until), payers[-1])
        owing = [payer for payer in payers if payer.tenant < holder.tenant and payer.balance > 0]
        if len(named) == 1 or not owing:
            return Match(named[0] if len(named) == 1 else holder, how, certain=True)
        return Match(owing[-1], Msg("The point has changed hands, and its former customer still owes."))

    def match(self, transfer: Transfer) -> Match:
        by_bill = self._by_bill(transfer.title)
        by_account = self._accounts.get(transfer.account, [])
        by_point = self._points.get(_words(transfer.point), []) if transfer.point else self._by_point(transfer.title)
        if transfer.point:
            by_point = [payer for payer in by_point if payer.point == transfer.point] or by_point
            if not by_point:
                return Match(None, Msg("There is no delivery point “{name}”.", name=transfer.point))
        elif len(by_account) == 1:
            return Match(by_account[0], Msg("By the individual account."), certain=True)
        named = by_point if transfer.point else by_bill + by_point or by_account
        if len({payer.key for payer in named}) > 1 or len({p for p in by_bill if p in named}) > 1:
            return Match(named[0], Msg("It names several: {names}.", names=list(dict.fromkeys(p.name for p in named))))
        if by_bill and by_bill[0] in named:
            others = [payer for payer in self._by_name(transfer.payer) if payer.key != by_bill[0].key]
            if others and not by_point and by_bill[0] not in self._by_name(transfer.payer):
                text = Msg("The bill is that of {owner}, but the sender is another customer.", owner=by_bill[0].name)
                return Match(others[0], text)
            return Match(by_bill[0], Msg("By the bill's number."), certain=True)
        if named:
            return self._tenant(named, transfer, Msg("By the point."))
        if len(by_name := self._by_name(f"{transfer.payer} {transfer.title}")) == 1:
            return Match(by_name[0], Msg("Only the name fits."))
        return Match(None, Msg("Several customers have this name.") if by_name else Msg("It names no bill or point."))

"""Whose a bank transfer is: by the individual account, a bill's number or the point. A name only suggests."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.words import Msg, Text, fold, squash

_DOCUMENT = r"\b(?:rachun\w*|rach|faktur\w*|fakt|fv|fa|korekt\w*|bill|invoice)\W*"
_NUMBERED = r"(?:nr|numer|no|number)\W*"
_NUMBERS = r"([1-9]\d{0,8}(?:\s*(?:, |\+|i |oraz |and )\s*[1-9]\d{0,8})*)(?!\d|\s*[/_-]\s*\d|[.,]\d|\s*(?:zl|pln)\b)"
_PLAIN_BILL = re.compile(
    rf"{_DOCUMENT}{_NUMBERED}{_NUMBERS}|(?:{_DOCUMENT}|^{_NUMBERED}){_NUMBERS}(?=,| punkt|\W*(?:za gaz|gaz)?\W*$)"
)
_POSSIBLE_BILL = re.compile(rf"(?:{_DOCUMENT}(?:za gaz\W*)?(?:{_NUMBERED})?|^{_NUMBERED}){_NUMBERS}")
"""The number may as well be a month's, a house's or an instalment's."""
_INVOICE = re.compile(r"\b(?:fakt|fv|fa\b|invoice)")
_MORE_ADDRESS = re.compile(r"\d.*|[a-h]|m\W*\d*|lok.*|mieszk.*")
_DATE = re.compile(r"\d\d?[./-](?:\d\d?[./-])?20\d\d")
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
    layout: str = ""
    """Of its file. A bank words and dates one transfer differently in each of its formats."""

    def is_same(self, other: "Transfer") -> bool:
        """Is it surely the same transfer, from another statement? Both are of one day and amount."""

        def alike(one: str, two: str) -> bool:
            one, two = squash(one), squash(two)
            return one in two or two in one

        if self.reference and other.reference:
            one_reference = squash(self.reference).lstrip("0") == squash(other.reference).lstrip("0")
            if one_reference != (self.layout == other.layout):
                return one_reference
        named_alike = self.point == other.point or (self.title != "" and not (self.point and other.point))
        worded_alike = squash(self.title) == squash(other.title) and alike(self.payer, other.payer)
        return named_alike and worded_alike and alike(self.account, other.account)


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


def name_words(text: str) -> frozenset[str]:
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
            if name := name_words(payer.customer):
                self._names.setdefault(max(name, key=lambda word: (len(word), word)), []).append(payer)

    def _by_bill(self, title: str) -> tuple[list[Payer], bool]:
        """The bills' owners, and whether the title names those bills plainly."""
        text = fold(title).strip()
        plain = ["".join(groups) for groups in _PLAIN_BILL.findall(text)]
        if re.fullmatch(r"[1-9][0-9]{0,8}", text) and _words(text) not in self._points:
            plain = [text]
        numbers = [int(n) for found in plain or _POSSIBLE_BILL.findall(text) for n in re.findall(r"\d+", found)]
        return [self._payers[owner] for owner in dict.fromkeys(map(self._owner_of_bill, numbers)) if owner], bool(plain)

    def _by_point(self, title: str) -> tuple[list[Payer], bool]:
        """Likewise. A short name could be any word or number, so it counts only alone or after a word for a point."""
        words, found, at, plain = _words(title), list[Payer](), 0, True
        while at < len(words):
            size = next(
                (n for n in range(min(_LONGEST_NAME, len(words) - at), 0, -1) if words[at : at + n] in self._points), 0
            )
            name, after = " ".join(words[at : at + size]), "".join(words[at + size :][:1])
            distinct = len(name) >= 5 if name.isdigit() else len(name) >= 3 or not name.isalpha()
            announced = bool(_POINT_WORDS.intersection(words[max(at - 2, 0) : at])) or size == len(words)
            if size and (announced or (distinct and not _DATE.fullmatch(name))):
                found += self._points[words[at : at + size]]
                plain &= size == 1 or not _MORE_ADDRESS.fullmatch(after) or bool(_DATE.fullmatch(after))
            at += size or 1
        return list(dict.fromkeys(found)), plain

    def _by_name(self, text: str) -> list[Payer]:
        words = name_words(text)
        return [p for word in sorted(words) for p in self._names.get(word, ()) if name_words(p.customer) <= words]

    def _tenant(self, payers: list[Payer], transfer: Transfer) -> Match:
        """Of one point's customers: the one who sent it, or the only one who can have."""
        named = [payer for payer in payers if payer in self._by_name(transfer.payer)]
        holder = next((payer for payer in payers if payer.until and transfer.day < payer.until), payers[-1])
        owing = [payer for payer in payers if payer.tenant < holder.tenant and payer.balance > 0]
        if len(named) == 1 or not owing:
            return Match(named[0] if len(named) == 1 else holder, Msg("By the point."), certain=True)
        return Match(owing[-1], Msg("The point has changed hands, and its former customer still owes."))

    def _by_title(self, transfer: Transfer) -> Match | None:
        (by_bill, plain_bill), (by_point, plain_point) = self._by_bill(transfer.title), self._by_point(transfer.title)
        agree = len(by_bill) == 1 and by_bill[0] in by_point
        if by_point and not plain_bill and not agree:
            by_bill = []
        named = by_bill + by_point
        if len({payer.key for payer in named}) > 1 or len(by_bill) > 1:
            return Match(named[0], Msg("It names several: {names}.", names=list(dict.fromkeys(p.name for p in named))))
        if not named:
            return None
        found = Match(by_bill[0], Msg("By the bill's number."), True) if by_bill else self._tenant(by_point, transfer)
        senders = self._by_name(transfer.payer)
        if agree or any(sender in named for sender in senders):
            return found
        if senders:
            return Match(
                senders[0], Msg("The title points to {owner}, but the sender is another customer.", owner=named[0].name)
            )
        plain = plain_bill if by_bill else plain_point
        if by_bill and transfer.payer and named[0].customer and _INVOICE.search(fold(transfer.title)):
            plain = False  # our bills are not called so, and a stranger may be paying another seller's
        if plain or transfer.amount == named[0].balance:
            return found
        return Match(found.payer, Msg("The title may mean this customer, but neither the sender nor the amount fits."))

    def _find(self, transfer: Transfer) -> Match:
        if transfer.point:
            alike = self._points.get(_words(transfer.point), [])
            payers = [payer for payer in alike if payer.point == transfer.point] or alike
            if len({payer.key for payer in payers}) != 1:
                return Match(None, Msg("There is no delivery point “{name}”.", name=transfer.point))
            return self._tenant([p for p in self._by_bill(transfer.title)[0] if p in payers] or payers, transfer)
        if len(by_account := self._accounts.get(transfer.account, [])) == 1:
            return Match(by_account[0], Msg("By the individual account."), certain=True)
        if found := self._by_title(transfer):
            return found
        if len(by_name := self._by_name(f"{transfer.payer} {transfer.title}")) == 1:
            return Match(by_name[0], Msg("Only the name fits."))
        return Match(None, Msg("Several customers have this name.") if by_name else Msg("It names no bill or point."))

    def match(self, transfer: Transfer) -> Match:
        found = self._find(transfer)
        if found.payer and found.payer.since and transfer.day < found.payer.since:
            text = Msg("It came before {day}, so the opening balance may count it already.", day=found.payer.since)
            return Match(found.payer, text)
        return found

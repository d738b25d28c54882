"""A row of a bank statement, and whether an earlier statement has brought the same transfer."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.words import Msg, squash

NEAR_DAYS = 5 * DAY
"""One transfer may be dated so far apart: by its order and its booking, or by a person."""
TELLING_REFERENCE = 5
"""A shorter reference may be only a row's number in its statement."""
MOST_COMPARED = 20
"""Of the stored transfers that are alike, so that time grows in step with a file."""

DOUBTS = {
    "kind": Msg("Its kind or its title says that it may be no payment."),
    "reversed": Msg("The statement sends the same amount back."),
    "repeated": Msg("Another transfer has the same number."),
    "other_file": Msg("Another statement gave the same amount for a nearby day. If it is this one, put this aside."),
    "typed": Msg("The same amount was typed in for a nearby day. If it is this one, put this aside."),
    "guessed": Msg(
        "Her typed payment of this day and amount was taken for another transfer, which names nobody. "
        "If it is this one, book this, and move the other back to waiting."
    ),
    "only_vat": Msg("It is only the VAT of a split payment, which the bank may have moved by itself."),
    "own_name": Msg("Its sender is named like the firm, so it may be a move between the firm's own accounts."),
    "own": Msg("It is a move between the firm's own accounts."),
}
"""Why a transfer is not booked, whoever it names. The codes are stored."""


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
    """Its file's format, or a table's columns. A bank words and dates one transfer differently in each."""
    sender_account: str = ""

    @property
    def number(self) -> str:
        """The bank's reference, as any of its formats would give it."""
        return squash(self.reference).lstrip("0")

    @property
    def has_a_rows_number(self) -> bool:
        """Its reference may only count its statement's rows, and so proves nothing about another statement."""
        return self.number.isdecimal() and len(self.number) < TELLING_REFERENCE


class _Likeness(NamedTuple):
    """One way in which two rows are one transfer: they have the same key, and pass the test."""

    key: Callable[[Transfer], Hashable | None]
    test: Callable[[Transfer, Transfer], bool]


def _wording(transfer: Transfer) -> Hashable:
    return transfer.day, transfer.amount, squash(transfer.title)


def _whole_row(transfer: Transfer) -> Hashable:
    return _wording(transfer), transfer.reference, squash(transfer.payer), transfer.account, transfer.point


def _wording_and_sender(transfer: Transfer) -> Hashable:
    return _wording(transfer), squash(transfer.payer)[:10]


def _day_and_number(transfer: Transfer) -> Hashable | None:
    return (transfer.day, _telling_number(transfer)) if _telling_number(transfer) else None


def _telling_number(transfer: Transfer) -> Hashable | None:
    return (transfer.amount, transfer.number) if len(transfer.number) >= TELLING_REFERENCE else None


def _is_from_another_format(new: Transfer, stored: Transfer) -> bool:
    """Two formats may number different transfers alike, so the sender or the title has to agree too."""
    agrees = _overlap(new.payer, stored.payer) or _overlap(new.title, stored.title)
    return new.layout != stored.layout and agrees


def _has_only_moved(new: Transfer, stored: Transfer) -> bool:
    """A bank may list a transfer under the day of its order, and later under that of its booking."""
    return abs(new.day - stored.day) <= NEAR_DAYS and squash(new.title) == squash(stored.title)


def _nothing_tells_them_apart(new: Transfer, stored: Transfer) -> bool:
    if new.number and stored.number and new.layout == stored.layout and new.number != stored.number:
        return False
    # Where only one of the two statements has a column for the point, a title has to stand in for it.
    same_point = new.point == stored.point or (not (new.point and stored.point) and new.title != "")
    return same_point and _overlap(new.payer, stored.payer) and _overlap(new.account, stored.account)


def _overlap(first: str, second: str) -> bool:
    """One statement may cut a sender's name or an account's number shorter than another does."""
    return squash(first) in squash(second) or squash(second) in squash(first)


_SUREST_FIRST = (
    _Likeness(_whole_row, lambda _new, _stored: True),
    _Likeness(_day_and_number, _is_from_another_format),
    _Likeness(_wording_and_sender, _nothing_tells_them_apart),
    _Likeness(_wording, _nothing_tells_them_apart),
    _Likeness(_telling_number, _has_only_moved),
)


def stored_as(rows: Mapping[int, Transfer], stored: Iterable[tuple[int, Transfer]]) -> dict[int, int]:
    """Give the id of the stored transfer that each row is. One stands for one row only, so equal payments stay two."""
    left = dict(stored)
    found: dict[int, int] = {}
    for likeness in _SUREST_FIRST:
        alike: dict[Hashable, list[int]] = {}
        for key, transfer in reversed(left.items()):
            alike.setdefault(likeness.key(transfer), []).append(key)
        alike.pop(None, None)
        for row, transfer in rows.items():
            if row in found or not alike:
                continue
            candidates = alike.get(likeness.key(transfer), [])
            for back, key in enumerate(islice(reversed(candidates), MOST_COMPARED), 1):
                if likeness.test(transfer, left[key]):
                    found[row] = candidates.pop(-back)
                    del left[key]
                    break
    return found

"""The payments in the accounts that a statement's row may be: typed by hand, or brought by a file of another layout."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from decimal import Decimal

from gasdesk.accounts.clues import Owner
from gasdesk.accounts.journal import Entry
from gasdesk.accounts.matching import Match
from gasdesk.accounts.transfers import NEAR_DAYS, Transfer
from gasdesk.store.transfers import Stored

_NEAR = [timedelta(days) for days in range(-NEAR_DAYS.days, NEAR_DAYS.days + 1)]


class CountedAlready:
    """Each typed payment stands for one row only."""

    def __init__(
        self, typed: Iterable[tuple[int, Entry]], stored: Iterable[Stored], match: Callable[[Transfer], Match]
    ) -> None:
        """`typed` has each payment with its point. `stored` are the transfers that no row of this file is."""
        self._typed: dict[tuple[date, Decimal], dict[Owner, list[Entry]]] = {}
        for key, entry in typed:
            of_day = self._typed.setdefault((entry.day, -entry.amount), {})
            of_day.setdefault((key, entry.tenant), []).append(entry)
        self._layouts: dict[tuple[date, Decimal, Owner], set[str]] = {}
        self._guessed: set[tuple[date, Decimal, Owner]] = set()
        """The typed payments that were taken for a transfer by their day and amount alone."""
        for old in stored:
            for part in old.booked:
                place = old.transfer.day, old.transfer.amount, part.owner
                self._layouts.setdefault(place, set()).add(old.transfer.layout)
                if old.typed and not old.assigned and not match(old.transfer).possible:
                    self._guessed.add(place)

    def take_typed(self, day: date, amount: Decimal, owners: Iterable[Owner] | None) -> tuple[Owner, Entry] | None:
        """Take the typed payment of that day and amount, of one of those customers or, with None, of anyone."""
        of_day = self._typed.get((day, amount), {})
        owner = next((owner for owner in (of_day if owners is None else owners) if owner in of_day), None)
        if owner is None:
            return None
        entry = of_day[owner].pop(0)
        if not of_day[owner]:
            del of_day[owner]
        return owner, entry

    def doubt_about(self, transfer: Transfer, match: Match) -> str:
        """Give a key of `DOUBTS` if a customer has her share of it on a nearby day, or else nothing."""
        for share in match.shares:
            owner = share.payer.owner
            if (transfer.day, share.amount, owner) in self._guessed:
                return "guessed"
            if transfer.has_a_rows_number and (transfer.day, transfer.amount, owner) in self._layouts:
                return "other_file"
            for day in (transfer.day + shift for shift in _NEAR):
                if any(owner in self._typed.get((day, amount), ()) for amount in (share.amount, transfer.amount)):
                    return "typed"
                if self._layouts.get((day, transfer.amount, owner), set()) - {transfer.layout}:
                    return "other_file"
        return ""

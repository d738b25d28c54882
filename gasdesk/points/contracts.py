"""A point's contracts. A contract has a first day, and one or more rows of terms that follow each other."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

from pydantic import Field

from gasdesk.base.field_types import Day, Flag
from gasdesk.base.problems import refusal
from gasdesk.base.validation import Record
from gasdesk.base.words import Msg
from gasdesk.billing.terms import Terms
from gasdesk.catalog.model import Catalog


class TermsRow(Record):
    """The terms from a day on. A row without a day has held since before the first reading."""

    start: Day | None = Field(validation_alias="from", default=None)
    terms: Terms
    chosen: Flag = False
    """The customer chose this billing system, which she may do once a contract year."""
    qualified: Flag = False
    """A contract year begins here, in the group that the use gave."""
    given_first_day: Day | None = Field(validation_alias="contract_from", default=None)
    """The day on which a person said that the contract began."""
    first_day: Day | None = None
    """The first day of the contract that this row belongs to. It is written down whenever the rows change."""

    @property
    def since(self) -> date:
        """The day from which the row holds, in a form that can be compared and sorted."""
        return self.start or date.min


class Contract(NamedTuple):
    """One customer's agreement with one seller. It pays its own first month, and has its own promotion."""

    first_day: date | None
    """None if it began before anything that is stored."""
    end: date
    """The day after its last, or `date.max` while it goes on."""


def company_of(terms: Terms, catalog: Catalog) -> str:
    """Return the seller's id, whether the terms name the seller or one of its tariffs."""
    pinned = catalog.tariffs.get(terms.tariff or "")
    if pinned:
        return pinned.file.company
    return terms.seller or terms.tariff or ""


def with_first_days(rows: Sequence[TermsRow], company: Callable[[Terms], str]) -> list[TermsRow]:
    """Return the rows in date order, each with the first day of its contract.

    A row opens a new contract if it names another seller, or if a person said that one begins with it. Only the
    point's first contract can have begun before its first stored terms, as when a customer is taken from old books.
    """
    dated: list[TermsRow] = []
    for row in sorted(rows, key=lambda row: row.since):
        if not dated:
            first_day = row.given_first_day or row.start
        elif row.given_first_day == row.start or company(row.terms) != company(dated[-1].terms):
            first_day = row.start
        dated.append(row.but(first_day=first_day))
    return dated


def check_given_first_day(row: TermsRow, other_rows: Sequence[TermsRow]) -> None:
    """Refuse a first day that would leave some of the contract's days under another contract's terms."""
    if row.given_first_day is None:
        return
    if row.start and row.given_first_day > row.start:
        raise refusal("contract_from", Msg("A contract cannot begin after its terms. Check both dates."))
    earlier_rows = [other for other in other_rows if other.since < row.since]
    if earlier_rows and row.given_first_day not in (row.start, earlier_rows[-1].first_day):
        text = Msg("A new contract begins on the day of its first terms, {day}. Give that day, or none.", day=row.start)
        raise refusal("contract_from", text)

"""Which saved bills need a correction, and why.

A bill is stale when something that it was worked out from is no longer as it recorded it. Other amounts alone are not
enough, since a later version may round otherwise, and that is no reason to correct a bill.
"""

from collections.abc import Callable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.accounts.account import Account
from gasdesk.accounts.dials import billed_dials
from gasdesk.accounts.documents import SavedDocument
from gasdesk.accounts.due import Due, days_now, now_due
from gasdesk.accounts.figures import Figures
from gasdesk.accounts.overrides import CONTRACT_KEYS, differences
from gasdesk.base import rounding
from gasdesk.base.problems import Refused
from gasdesk.base.rounding import ZERO
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing.lines import BY_MONTH
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.request import Reading
from gasdesk.points.months import Edges
from gasdesk.points.readings import first_estimate_before
from gasdesk.points.requests import goes_by_readings

_READINGS_CHANGED = Msg("The readings of its period have changed.")
_TERMS_MENDED = Msg("The terms of the contract were mended.")
MONTHS_DIFFER = Msg("The months charged do not follow the contract's first and last day.")
_MONTHS_ROUNDING = Decimal("0.001")


class Stale(NamedTuple):
    """A bill that needs a correction."""

    bill: SavedDocument
    """As it was last saved."""
    reason: Text
    due: Due | None
    """As it should be. None if it cannot be worked out, and `obstacle` then says why."""
    obstacle: Text = ""

    @property
    def difference(self) -> Decimal:
        """The gross zł by which the bill is too low, where that is known."""
        return self.due.figures.gross - self.bill.figures.gross if self.due else ZERO


def stale_text(account: Account, stale: Stale) -> Text:
    """Say which bill needs a correction, and why."""
    text = Msg("Bill no. {number} needs a correction.", number=account.label(stale.bill.bill_number))
    return Joined(text, stale.reason, stale.obstacle)


def all_stale_text(account: Account, all_stale: list[Stale]) -> Text:
    """Say which bills need a correction, giving each reason once."""
    if len(all_stale) == 1:
        return stale_text(account, all_stale[0])
    labels = [account.label(stale.bill.bill_number) for stale in all_stale]
    reasons = {str(text): text for stale in all_stale for text in (stale.reason, stale.obstacle)}
    return Joined(Msg("Bills no. {numbers} need corrections.", numbers=labels), *reasons.values())


def stale_bills(account: Account) -> list[Stale]:
    """Work out the bills that are marked, in date order."""
    if not account.marked:
        return []
    examined = [examine(account, bill) for bill in account.standing if bill.bill_number in account.marked]
    return [stale for stale in examined if stale]


def touched_bills(account: Account, changed_on: date) -> list[SavedDocument]:
    """List the bills that can have been touched by a change to the facts of that day or later."""
    since = first_estimate_before(account.point, changed_on)
    if _before_first_contract_year(account, since):
        return account.standing
    return [bill for bill in account.standing if bill.end >= since]


def _before_first_contract_year(account: Account, day: date) -> bool:
    """Tell whether a reading of that day can change the tariff group of earlier bills.

    It can where the readings give the group and the day is before the customer's first contract year, since the last
    reading before that year gives the group of all her days until then.
    """
    if not any(goes_by_readings(row.terms) for row in account.point.terms_rows):
        return False
    try:
        first_year_start = account.context.first_year_start(day)
    except Refused:
        return True
    return first_year_start is None or day < first_year_start


def examine(account: Account, bill: SavedDocument) -> Stale | None:
    """Set one saved bill against the point as it now stands. Return None if it is still right."""
    plain_reason = _lost_days(account, bill) or _mended_dials(account, bill)
    try:
        due = now_due(account, bill)
    except Refused as refused:
        return Stale(bill, plain_reason or "", None, Joined(*(problem.text for problem in refused.problems)))
    if plain_reason:
        keeps_its_days = due.days.end == bill.end
        other_prices = [_other_factor(bill, due), _other_rates(bill, due)] if keeps_its_days else []
        return Stale(bill, Joined(plain_reason, *filter(None, other_prices)), due)
    if due.figures.charges_the_same(bill.figures):
        return None
    for reason_in in _OTHER_REASONS:
        reason = reason_in(bill, due)
        if reason:
            return Stale(bill, reason, due)
    return None


# The reasons that hold whatever the amounts


def _lost_days(account: Account, bill: SavedDocument) -> Text | None:
    days = days_now(account, bill)
    if days is None:
        return Msg("Its days lie after the end of the customer's contract.")
    if days.end < bill.end:
        return Msg("The contract ends on {day}.", day=account.point.read_on(days.end))
    return None


def _mended_dials(account: Account, bill: SavedDocument) -> Text | None:
    dials = billed_dials(account.point, bill)
    mended = [billed for billed in (*dials.opening, *dials.closing) if account.point.meters.above(billed)]
    return Joined(*(_mended_dial(account, billed) for billed in mended)) if mended else None


def _mended_dial(account: Account, billed: Reading) -> Text:
    for now in account.point.meters.during(billed.date, billed.date):
        if now.meter != billed.meter:
            continue
        if billed.source == now.source == "estimate" and now.m3 < billed.m3:
            text = Msg("The estimate of {day} was {by} m³ too high: the reading is {new} m³, not {old}.")
            return text(day=billed.date, by=billed.m3 - now.m3, new=now.m3, old=billed.m3)
        return Msg("The reading of {day} is {new} m³, not {old}.", day=billed.date, new=now.m3, old=billed.m3)
    return _READINGS_CHANGED


# The reasons for other amounts


def _other_volume(bill: SavedDocument, due: Due) -> Text | None:
    return _READINGS_CHANGED if due.figures.m3 != bill.figures.m3 else None


def _other_group(bill: SavedDocument, due: Due) -> Text | None:
    if due.figures.group == bill.figures.group:
        return None
    return Msg("The group is {new}, not {old}.", new=due.figures.group, old=bill.figures.group)


def _other_months(bill: SavedDocument, due: Due) -> Text | None:
    def months(figures: Figures) -> dict[str, Decimal]:
        return {kind: figures.quantity_of(kind) for kind in BY_MONTH if figures.quantity_of(kind)}

    old, new = months(bill.figures), months(due.figures)
    # A month that a change of rate divides is rounded in two parts, which need not add up to the last decimal.
    other_count = any(abs(new[kind] - old[kind]) > _MONTHS_ROUNDING for kind in old.keys() & new.keys())
    other_edges = Edges.of(due.request) != Edges.of(bill.contents.request)
    return MONTHS_DIFFER if other_count or other_edges else None


def _other_terms(bill: SavedDocument, due: Due) -> Text | None:
    changed_keys = differences(due.request, bill.contents.request)
    return _TERMS_MENDED if changed_keys.keys() & {*CONTRACT_KEYS, "dated_rates", "group_changes"} else None


def _other_factor(bill: SavedDocument, due: Due) -> Text | None:
    old, new = list(bill.figures.factors), list(due.figures.factors)
    if old == new:
        return None
    if due.request.factor is None:
        return Msg("The calorific values now give the factor {new}, not {old}.", new=new, old=old)
    return Msg("The conversion factor is {new}, not {old}.", new=new, old=old)


class _DatedRate(NamedTuple):
    value: Decimal
    vat_rate: Decimal
    since: date | None
    """The day on which it takes over from the rate before it, or None for a charge's first rate."""


def _rates(figures: Figures, kind: str) -> list[_DatedRate]:
    lines = [line for line in figures.lines if line.kind == kind]
    return [_DatedRate(line.rate, line.vat_rate, None if line is lines[0] else line.first) for line in lines]


def _rate_change(kind: str, old_rates: list[_DatedRate], new_rates: list[_DatedRate]) -> Text:
    old_values, new_values = [rate.value for rate in old_rates], [rate.value for rate in new_rates]
    if old_values and new_values and set(old_values) != set(new_values):
        text = Msg("{charge}: the rate is now {new}, and was {old}.")
        return text(charge=KIND_NAMES[kind], new=_with_slashes(new_values), old=_with_slashes(old_values))
    return Msg("{charge}: it now holds for other days.", charge=KIND_NAMES[kind])


def _with_slashes(values: list[Decimal]) -> Text:
    """Commas would not set Polish decimals apart."""
    return Joined(*(Msg("{rate}", rate=value) for value in values), by=" / ")


def _rate_changes(old: Figures, new: Figures) -> Iterator[Text]:
    for kind in dict.fromkeys(line.kind for line in (*old.lines, *new.lines)):
        old_rates, new_rates = _rates(old, kind), _rates(new, kind)
        if set(old_rates) != set(new_rates):
            yield _rate_change(kind, old_rates, new_rates)


def _other_rates(bill: SavedDocument, due: Due) -> Text | None:
    changes = list(_rate_changes(bill.figures, due.figures))
    if not changes:
        return None
    in_the_contract = _other_terms(bill, due) or len(due.parts) > 1
    return Joined(_TERMS_MENDED if in_the_contract else Msg("The tariff has changed."), *changes)


def _other_readings_between(bill: SavedDocument, due: Due) -> Text | None:
    """A reading on the day that a price changes divides the gas otherwise."""

    def between(readings: tuple[Reading, ...]) -> set[tuple[date, Decimal]]:
        ends = min(reading.date for reading in readings), max(reading.date for reading in readings)
        return {(reading.date, rounding.whole(reading.m3)) for reading in readings if reading.date not in ends}

    return _READINGS_CHANGED if between(due.request.readings) != between(bill.contents.request.readings) else None


_OTHER_REASONS: tuple[Callable[[SavedDocument, Due], Text | None], ...] = (
    _other_volume,
    _other_group,
    _other_months,
    _other_factor,
    _other_rates,
    _other_terms,
    _other_readings_between,
)
"""The first that applies is the one given."""

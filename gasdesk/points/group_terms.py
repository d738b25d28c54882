"""A contract's terms once the point moves to another group."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

from gasdesk.base.problems import Refused
from gasdesk.base.words import Msg, Text
from gasdesk.billing import groups
from gasdesk.billing.terms import Distribution, Terms
from gasdesk.points.context import PointContext
from gasdesk.points.contracts import TermsRow


class MovedTerms(NamedTuple):
    """The terms in the new group, and what the user has to know before storing them."""

    row: TermsRow
    warnings: list[Text]


def moved_terms(
    context: PointContext, start: date, changes: Mapping[str, object], operator_group: str | None = None
) -> MovedTerms:
    """The terms from `start` with those changes. Distribution rates typed for the old group are dropped.

    The `operator_group` is written down if the old terms stated one, or if the new terms alone would give another.
    """
    old = context.point.row_on(start).terms
    new = old.but(**changes, operator_group=None)
    if operator_group and (old.operator_group or operator_group != _operator_group(context, new, start)):
        new = new.but(operator_group=operator_group)

    warnings: list[Text] = []
    if old.distribution and _has_typed_rates(old.distribution):
        new_group = _operator_group(context, new, start)
        if new_group != _operator_group(context, old, start):
            new = new.but(distribution=old.distribution.but(variable=None, fixed=None, capacity_rate=None))
            text = Msg("The typed distribution rates are those of the old group. Give {group}'s in the contract.")
            warnings.append(text(group=new_group or ""))
    return MovedTerms(TermsRow(start=start, terms=new), warnings)


def _has_typed_rates(distribution: Distribution) -> bool:
    return any(rate is not None for rate in (distribution.variable, distribution.fixed, distribution.capacity_rate))


def _operator_group(context: PointContext, terms: Terms, day: date) -> str | None:
    """The operator's group that those terms give on that day, or None if they are not enough to tell."""
    request = context.point.request_on(day, terms)
    tariff = context.tariff(day)
    try:
        factor = context.factor(day).value if tariff.in_kwh else None
        return groups.place(request, context.catalog, tariff, terms.group, terms.annual_m3, factor).operator_group
    except Refused:
        return None


def carried_on(contracts: Sequence[TermsRow], new: TermsRow) -> list[TermsRow]:
    """The new terms, and the later rows that still repeat what they change, so that the old group does not return.

    The change is carried no further than the start of the next qualified contract year.
    """
    start = new.since
    begun = [row for row in contracts if row.since <= start]
    old_terms = begun[-1].terms
    changes = {key: value for key, value in new.terms if value != getattr(old_terms, key)}
    rows = [new]
    for later in contracts:
        if later.since <= start:
            continue
        if later.qualified:
            break
        changes = {key: value for key, value in changes.items() if _repeats(later.terms, old_terms, key)}
        rows.append(later.but(terms=later.terms.but(**changes)))
    return rows


def _repeats(later: Terms, old: Terms, key: str) -> bool:
    """Do the later terms only repeat that key of the old ones? Another seller's unstated group repeats nothing."""
    same_seller = later.seller == old.seller and later.tariff == old.tariff
    if key == "group" and not old.group and not same_seller:
        return False
    return bool(getattr(later, key) == getattr(old, key))

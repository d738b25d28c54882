"""Mistakes that span several rows of a tariff file."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations, pairwise
from typing import NamedTuple

from gasdesk.base.problems import DAYS_REVERSED, NEEDED, NOT_AMONG, Invalid, Problem, with_nearest
from gasdesk.base.validation import within
from gasdesk.base.words import Msg
from gasdesk.catalog.rates import covers
from gasdesk.catalog.schema import LIMITS, OPERATOR_UNITS, SELLER_UNITS, Group, RateRow, TariffFile

TOPICS = (
    *("fuel", "subscription", "volume", "factor", "statutory_factor", "groups", "annual_volume", "split"),
    *("extra_settlement", "maximum", "long_period", "choice", "next_group", "capacity_overrun", "declared_change"),
    *("forecast", "instalments", "missing_reading", "faulty_meter", "check_reading", "settlement", "correction"),
    *("rebate_due", "operator_fees", "quality_rebate", "prepaid"),
)
"""The rules for which `[clauses]` may give a clause."""
MOST_ROWS = 1000
_GIVEN_TWICE = Msg("“{name}” is given twice. Keep one.")
_OVERLAP = Msg("An earlier rate already covers {group} on {first} – {last}. Make the dates not overlap.")


def mistakes(file: TariffFile, groups: Sequence[Group]) -> Iterator[Problem]:
    """Find every mistake in a file. `groups` are those that the rates may name: the file's own or inherited ones."""
    if len(file.rates) + len(file.groups) > MOST_ROWS:
        yield Problem("rates", Msg("A file may hold {most} rates and groups. Split it.", most=MOST_ROWS))
        return
    yield from _missing_essentials(file)
    yield from _unknown_topics(file)
    yield from _repeated_rebates(file)
    yield from _group_mistakes(file.groups)
    yield from _ladder_mistakes(file.groups)
    group_names = [group.name for group in groups] + list(file.other_groups)
    for index, row in enumerate(file.rates):
        for mistake in _rate_mistakes(file, row, group_names):
            yield Problem(f"rates[{index}].{mistake.field}", mistake.text)
    yield from _overlaps(file, group_names)


def _missing_essentials(file: TariffFile) -> Iterator[Problem]:
    """Every file needs its days in order and its names. A seller's file also needs a price."""
    if file.last < file.start:
        yield Problem("to", DAYS_REVERSED)
    needs_price = file.kind in ("tariff", "offer") and not file.from_invoices
    if needs_price and not any(row.component == "price" for row in file.rates):
        yield Problem("rates", Msg("No rate gives the price of gas. Add one."))
    for key in ("company_name", "name"):
        if not str(getattr(file, key)):
            yield Problem(key, NEEDED)


def _unknown_topics(file: TariffFile) -> Iterator[Problem]:
    for topic in file.clauses:
        if topic not in TOPICS:
            text = with_nearest(Msg("“{key}” is not a known key.", key=topic), topic, TOPICS)
            yield Problem(f"clauses.{topic}", text)


def _repeated_rebates(file: TariffFile) -> Iterator[Problem]:
    for (_, earlier), (index, later) in combinations(enumerate(file.rebates), 2):
        if earlier.kind == later.kind:
            yield Problem(f"rebates[{index}].kind", _GIVEN_TWICE(name=earlier.kind))


def _group_mistakes(groups: Sequence[Group]) -> Iterator[Problem]:
    """Each group needs a name of its own, and its thresholds in order."""
    for index, group in enumerate(groups):
        if not group.name:
            yield Problem(f"groups[{index}].name", NEEDED)
        elif any((group.name, group.gas) == (earlier.name, earlier.gas) for earlier in groups[:index]):
            yield Problem(f"groups[{index}].name", _GIVEN_TWICE(name=group.name))
        if _has_reversed_thresholds(group):
            yield Problem(f"groups[{index}].up_to", Msg("The upper threshold must be above the lower one."))


def _has_reversed_thresholds(group: Group) -> bool:
    return group.above is not None and group.up_to is not None and group.up_to <= group.above


class _Tier(NamedTuple):
    """A band of yearly use. Groups like W-1.1 and W-1.2 share one."""

    bottom: Decimal
    top: Decimal | None


def _ladder_mistakes(groups: Sequence[Group]) -> Iterator[Problem]:
    """Among the groups for one kind of connection, each tier must start where the one below it ends."""
    for first_group_of in _ladders(groups):
        tiers = sorted(first_group_of, key=lambda tier: (tier.bottom, tier.top is None, tier.top))
        for lower, upper in pairwise(tiers):
            if lower.top is None or lower.top > upper.bottom:
                text = Msg("The thresholds of {lower} and {upper} overlap. Start one where the other ends.")
            elif lower.top < upper.bottom:
                text = Msg("No group takes a use between {top} and {bottom}. Start {upper} where {lower} ends.")
            else:
                continue
            lower_name = groups[first_group_of[lower]].name
            upper_name = groups[first_group_of[upper]].name
            text = text(lower=lower_name, upper=upper_name, top=lower.top, bottom=upper.bottom)
            yield Problem(f"groups[{first_group_of[upper]}].above", text)


def _ladders(groups: Sequence[Group]) -> list[dict[_Tier, int]]:
    """For each kind of connection, give its tiers, each with the index of its first group."""
    ladders: dict[tuple[str, str, bool], dict[_Tier, int]] = {}
    for index, group in enumerate(groups):
        if not _has_reversed_thresholds(group):
            ladder = ladders.setdefault((group.gas, group.capacity, group.prepaid), {})
            ladder.setdefault(_Tier(group.above or Decimal(0), group.up_to), index)
    return list(ladders.values())


def _rate_mistakes(file: TariffFile, row: RateRow, group_names: list[str]) -> Iterator[Problem]:
    """Find the mistakes in one rate, each under its key within that rate."""
    units = OPERATOR_UNITS if file.kind == "operator" else SELLER_UNITS
    if row.component not in units:
        yield Problem("component", Msg("This kind of file takes only: {known}.", known=list(units)))
        return
    yield from _value_mistakes(row, units[row.component])
    yield from _scope_mistakes(file, row, group_names)
    yield from _date_mistakes(file, row)


def _value_mistakes(row: RateRow, unit: str) -> Iterator[Problem]:
    if row.unit.replace("zl", "zł") != unit:
        yield Problem("unit", Msg("The unit must be {unit}. Convert the value to it.", unit=unit))
        return
    try:
        within(LIMITS[row.component], row.value)
    except Invalid as error:
        yield Problem("value", Msg("{cause} Check its unit.", cause=error.text))


def _scope_mistakes(file: TariffFile, row: RateRow, group_names: list[str]) -> Iterator[Problem]:
    """A rate is for known groups. An operator may narrow it to an area, and a seller to an operator's group."""
    if not any(covers(row.groups, name) for name in group_names):
        text = Msg("“{name}” matches no group. Groups: {known}.", name=row.groups, known=group_names)
        yield Problem("groups", text)
    if file.kind == "operator" and file.areas and row.area and row.area.upper() not in map(str.upper, file.areas):
        yield Problem("area", NOT_AMONG(text=row.area, known=list(file.areas)))
    forbidden_key = "operator_group" if file.kind == "operator" else "area"
    if getattr(row, forbidden_key):
        yield Problem(forbidden_key, Msg("“{text}” cannot be used here.", text=forbidden_key))


def _date_mistakes(file: TariffFile, row: RateRow) -> Iterator[Problem]:
    start = row.start or file.start
    last = row.last or file.last
    if last < start and (row.start or row.last):
        yield Problem("to", DAYS_REVERSED)
    elif start < file.start or last > file.last:
        text = Msg("These dates lie outside the tariff's own, {first} – {last}.", first=file.start, last=file.last)
        yield Problem("from" if start < file.start else "to", text)


def _overlaps(file: TariffFile, group_names: list[str]) -> Iterator[Problem]:
    """Find each rate that prices what an earlier one does, for the same group on the same day."""
    patterns = {row.groups for row in file.rates}
    groups_of = {pattern: {name for name in group_names if covers(pattern, name)} for pattern in patterns}
    for index, row in enumerate(file.rates):
        for earlier in file.rates[:index]:
            if (row.component, row.basis) != (earlier.component, earlier.basis):
                continue
            shared_groups = groups_of[row.groups] & groups_of[earlier.groups]
            if shared_groups and not _are_for_different_places(row, earlier):
                first = max(row.start or file.start, earlier.start or file.start)
                last = min(row.last or file.last, earlier.last or file.last)
                if first <= last:
                    yield Problem(f"rates[{index}].from", _OVERLAP(group=min(shared_groups), first=first, last=last))
                    break


def _are_for_different_places(row: RateRow, other: RateRow) -> bool:
    """A rate that names no area, or no operator's group, is for all of them."""
    if row.area and other.area and row.area.upper() != other.area.upper():
        return True
    return bool(row.operator_group and other.operator_group and row.operator_group != other.operator_group)

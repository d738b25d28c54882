"""Mistakes that span several rows of a tariff file."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations, pairwise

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


def mistakes(file: TariffFile, groups: Sequence[Group]) -> Iterator[Problem]:
    """`groups` are those that the rates may name: the file's own or inherited ones."""
    if len(file.rates) + len(file.groups) > MOST_ROWS:
        yield Problem("rates", Msg("A file may hold {most} rates and groups. Split it.", most=MOST_ROWS))
        return
    if file.last < file.start:
        yield Problem("to", DAYS_REVERSED)
    needs_price = file.kind in ("tariff", "offer") and not file.from_invoices
    if needs_price and not any(row.component == "price" for row in file.rates):
        yield Problem("rates", Msg("No rate gives the price of gas. Add one."))
    for key in ("company_name", "name"):
        if not str(getattr(file, key)):
            yield Problem(key, NEEDED)
    for topic in file.clauses:
        if topic not in TOPICS:
            text = with_nearest(Msg("“{key}” is not a known key.", key=topic), topic, TOPICS)
            yield Problem(f"clauses.{topic}", text)
    for (_, one), (index, other) in combinations(enumerate(file.rebates), 2):
        if one.kind == other.kind:
            yield Problem(f"rebates[{index}].kind", Msg("“{name}” is given twice. Keep one.", name=one.kind))
    yield from _group_mistakes(file.groups)
    names = [group.name for group in groups] + list(file.other_groups)
    for index, row in enumerate(file.rates):
        for key, message in _rate_mistakes(file, row, names):
            yield Problem(f"rates[{index}].{key}", message)
    yield from _overlaps(file, names)


def _group_mistakes(groups: Sequence[Group]) -> Iterator[Problem]:
    ladders: dict[tuple[str, str, bool], dict[tuple[Decimal, Decimal | None], int]] = {}
    for index, group in enumerate(groups):
        if not group.name:
            yield Problem(f"groups[{index}].name", NEEDED)
        elif any((group.name, group.gas) == (other.name, other.gas) for other in groups[:index]):
            yield Problem(f"groups[{index}].name", Msg("“{name}” is given twice. Keep one.", name=group.name))
        if group.above is not None and group.up_to is not None and group.up_to <= group.above:
            yield Problem(f"groups[{index}].up_to", Msg("The upper threshold must be above the lower one."))
        else:
            tiers = ladders.setdefault((group.gas, group.capacity, group.prepaid), {})
            tiers.setdefault((group.above or Decimal(0), group.up_to), index)
    for tiers in ladders.values():
        ladder = sorted(tiers.items(), key=lambda tier: (tier[0][0], tier[0][1] is None, tier[0][1]))
        for ((_, top), lower), ((bottom, _), upper) in pairwise(ladder):
            if top is None or top > bottom:
                text = Msg("The thresholds of {lower} and {upper} overlap. Start one where the other ends.")
            elif top < bottom:
                text = Msg("No group takes a use between {top} and {bottom}. Start {upper} where {lower} ends.")
            else:
                continue
            figures = {"lower": groups[lower].name, "upper": groups[upper].name, "top": top, "bottom": bottom}
            yield Problem(f"groups[{upper}].above", text(**figures))


def _rate_mistakes(file: TariffFile, row: RateRow, names: list[str]) -> Iterator[tuple[str, Msg]]:
    units = OPERATOR_UNITS if file.kind == "operator" else SELLER_UNITS
    if row.component not in units:
        yield "component", Msg("This kind of file takes only: {known}.", known=list(units))
        return
    if row.unit.replace("zl", "zł") != units[row.component]:
        yield "unit", Msg("The unit must be {unit}. Convert the value to it.", unit=units[row.component])
    else:
        try:
            within(LIMITS[row.component], row.value)
        except Invalid as error:
            yield "value", Msg("{cause} Check its unit.", cause=error.text)
    if not any(covers(row.groups, name) for name in names):
        yield "groups", Msg("“{name}” matches no group. Groups: {known}.", name=row.groups, known=names)
    if file.kind == "operator" and file.areas and row.area and row.area.upper() not in map(str.upper, file.areas):
        yield "area", NOT_AMONG(text=row.area, known=list(file.areas))
    misplaced = "operator_group" if file.kind == "operator" else "area"
    if getattr(row, misplaced):
        yield misplaced, Msg("“{text}” cannot be used here.", text=misplaced)
    start, last = row.start or file.start, row.last or file.last
    if last < start and (row.start or row.last):
        yield "to", DAYS_REVERSED
    elif start < file.start or last > file.last:
        text = Msg("These dates lie outside the tariff's own, {first} – {last}.", first=file.start, last=file.last)
        yield "from" if start < file.start else "to", text


def _overlaps(file: TariffFile, names: list[str]) -> Iterator[Problem]:
    covered = {pattern: {name for name in names if covers(pattern, name)} for pattern in {r.groups for r in file.rates}}
    for index, row in enumerate(file.rates):
        for other in file.rates[:index]:
            if (row.component, row.basis) != (other.component, other.basis):
                continue
            shared = covered[row.groups] & covered[other.groups]
            places = ((row.area, other.area), (row.operator_group, other.operator_group))
            if not shared or any(one and two and one != two for one, two in places):
                continue
            first = max(row.start or file.start, other.start or file.start)
            last = min(row.last or file.last, other.last or file.last)
            if first <= last:
                text = Msg("An earlier rate already covers {group} on {first} – {last}. Make the dates not overlap.")
                yield Problem(f"rates[{index}].from", text(group=min(shared), first=first, last=last))
                break

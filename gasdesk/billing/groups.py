"""Which group a customer is in, at the seller and at the operator."""

from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.problems import Problem, Refused, excerpt, refusal
from gasdesk.base.words import Joined, Msg, squash
from gasdesk.billing.network import operator_of
from gasdesk.billing.request import Request
from gasdesk.billing.terms import Terms
from gasdesk.catalog.model import ANY_GROUP, Catalog, Tariff
from gasdesk.catalog.schema import Group

ASK_USE = Msg("Give the yearly use or the tariff group from an invoice, or say what the gas is used for.")


class Connection(NamedTuple):
    gas: str
    large: bool
    prepaid: bool


class Placement(NamedTuple):
    group: Group
    connection: Connection
    operator_group: str | None
    stated: bool
    by_volume: Group | None = None
    """Where the volume would put a customer who states another group."""


def _named(groups: Sequence[Group], name: str, gas: str | None) -> Group | None:
    found = [group for group in groups if squash(group.name) == squash(name)]
    return next((group for group in found if group.gas == gas), found[0] if found else None)


@lru_cache(maxsize=1024)
def stated_group(catalog: Catalog, tariff: Tariff | None, name: str, gas: str | None, field: str) -> Group:
    """A tariff's group by name, or without a tariff one of the operators' usual ones."""
    groups = tariff.groups if tariff else catalog.law.operator_groups
    if (found := _named(groups, name, gas)) is None:
        known = list(dict.fromkeys(group.name for group in groups if group.gas == (gas or groups[0].gas)))
        text = Msg("There is no group “{name}” here. Choose one of: {known}.", name=excerpt(name), known=known)
        hint = Msg("It may be the distribution group, which is given separately.")
        theirs = _named(catalog.law.operator_groups, name, gas)
        raise refusal(field, Joined(text, hint) if theirs else text)
    return found


def operators_name(name: str) -> str:
    """The operator has no 12T groups."""
    return name.upper().replace("3.12T", "3.6").replace(".12T", ".1")


def _grouping(terms: Terms, catalog: Catalog) -> Tariff | None:
    """The operator's tariff, where that has groups of its own."""
    if not catalog.own_operator_groups:
        return None
    operator = operator_of(terms.distribution, catalog, any_area=True)[0]
    return operator.grouping if operator else None


def _stated(terms: Terms, catalog: Catalog, tariff: Tariff, name: str | None) -> tuple[Group | None, Group | None]:
    """The seller's and the operator's group, as far as the user names them."""
    ours = theirs = None
    if terms.operator_group:
        theirs = stated_group(catalog, _grouping(terms, catalog), terms.operator_group, terms.gas, "operator_group")
    if name and tariff.groups[0].name != ANY_GROUP:
        ours = stated_group(catalog, tariff, name, terms.gas, "group" if name == terms.group else "group_changes")
    elif name and name != ANY_GROUP and not theirs:
        # An offer has no groups, so the one on the customer's invoice can only be the operator's.
        theirs = stated_group(catalog, _grouping(terms, catalog), operators_name(name), None, "group")
    return ours, theirs


def connection(terms: Terms, catalog: Catalog, tariff: Tariff, name: str | None) -> Connection:
    return _connection(terms, catalog, *_stated(terms, catalog, tariff, name))


def _connection(terms: Terms, catalog: Catalog, ours: Group | None, theirs: Group | None) -> Connection:
    """A stated group says which gas and which kind of meter, so those need not be given twice."""
    large = terms.capacity_kwh_h is not None and terms.capacity_kwh_h > catalog.law.small_capacity
    gas, prepaid = terms.gas, terms.prepaid
    for group, field in ((theirs, "operator_group"), (ours, "group")):
        if group is None:
            continue
        if gas and gas != group.gas:
            text = Msg("{group} is a group for {its} gas, not {gas}. Change the group or the gas.")
            raise refusal(field, text(group=group.name, its=group.gas, gas=gas))
        if prepaid and not group.prepaid:
            raise refusal(field, Msg("{group} is not for prepaid meters. Change one of the two.", group=group.name))
        gas, prepaid = group.gas, group.prepaid
        large = large if group.capacity == "any" else group.capacity == "large"
    return Connection(gas or "E", large, prepaid)


def tiers(groups: Sequence[Group], link: Connection, readings: int | None, self_readings: bool) -> list[Group]:
    """One group of each tier: the one with the billing choice, or else the tier's first."""
    chosen: dict[tuple[Decimal | None, Decimal | None], Group] = {}
    size = "large" if link.large else "small"
    fitting = [g for g in groups if (g.gas, g.prepaid) == (link.gas, link.prepaid) and g.capacity in (size, "any")]
    for group in fitting:
        wanted = group.self_readings if self_readings else not group.self_readings and group.readings == readings
        if wanted or (group.above, group.up_to) not in chosen:
            chosen[group.above, group.up_to] = group
    return list(chosen.values())


@lru_cache(maxsize=1024)
def _tiers(catalog: Catalog, tariff: Tariff | None, link: Connection, choice: tuple[int | None, bool]) -> list[Group]:
    return tiers(tariff.groups if tariff else catalog.law.operator_groups, link, *choice)


def _holding(ladder: list[Group], volume: Decimal | None) -> Group | None:
    for group in ladder:
        above, up_to = group.above, group.up_to
        if volume is None:
            if above is None and up_to is None:
                return group
        elif (not above or volume > above) and (up_to is None or volume <= up_to):
            return group
    return None


def _in_its_band(tariff: Tariff, link: Connection, capacity: Decimal | None) -> Group | None:
    """The large group with the lowest top that the capacity does not pass."""
    large = [group for group in tariff.groups if (group.gas, group.capacity) == (link.gas, "large")]
    fitting = [group for group in large if capacity and capacity <= (group.capacity_up_to or capacity)]
    return min(fitting, key=lambda group: group.capacity_up_to or Decimal("Infinity"), default=None)


def _enclosing(ladder: list[Group], inner: Group) -> Group | None:
    """The tier that the whole of another tariff's tier lies in."""
    for group in ladder:
        fits_top = group.up_to is None or (inner.up_to is not None and inner.up_to <= group.up_to)
        if fits_top and (inner.above or 0) >= (group.above or 0):
            return group
    return None


def _choice(terms: Terms, ours: Group | None, theirs: Group | None) -> tuple[int | None, bool]:
    """Readings a year, and whether they are the customer's own."""
    if chooser := next((group for group in (ours, theirs) if group and group.readings), None):
        return chooser.readings, chooser.self_readings or (chooser is theirs and terms.self_readings)
    return terms.readings_per_year, terms.self_readings


def place(
    request: Request, catalog: Catalog, tariff: Tariff, name: str | None, annual: Decimal | None, factor: Decimal | None
) -> Placement:
    """`name` is the group that the user states for these days, and it wins."""
    ours, theirs = _stated(request, catalog, tariff, name)
    link = _connection(request, catalog, ours, theirs)
    choice = _choice(request, ours, theirs)
    ladder = _tiers(catalog, tariff, link, choice)
    grouping = _grouping(request, catalog)
    one_unit = tariff.in_kwh == bool(grouping and grouping.in_kwh)

    def volume_for(source: Tariff | None) -> Decimal | None:
        if source is None or not source.in_kwh:
            return annual
        return request.annual_kwh or (rounding.whole(annual * factor) if annual is not None and factor else None)

    volume = volume_for(tariff)
    by_volume = _holding(ladder, volume)
    if link.large and any(each.capacity_up_to for each in tariff.groups):
        ladder, by_volume = [], _in_its_band(tariff, link, request.capacity_kwh_h)
    group = ours or (theirs and one_unit and _enclosing(ladder, theirs)) or by_volume
    if not group:
        raise _no_group(tariff, link, ladder, volume)
    if theirs is None:
        theirs_ladder = _tiers(catalog, grouping, link, choice)
        enclosing = _enclosing(theirs_ladder, group) if one_unit else None
        theirs = enclosing or _holding(theirs_ladder, volume_for(grouping))
    differs = by_volume is not None and by_volume.tier != group.tier
    return Placement(group, link, theirs.name if theirs else None, ours is not None, by_volume if differs else None)


def unstated(request: Request, catalog: Catalog, tariff: Tariff) -> Request:
    """Without its stated groups, but with what they say of the gas, the meter and the billing choice."""
    ours, theirs = _stated(request, catalog, tariff, request.group)
    link, (readings, own) = _connection(request, catalog, ours, theirs), _choice(request, ours, theirs)
    return request.but(group=None, operator_group=None, gas=link.gas, readings_per_year=readings, self_readings=own)


def _no_group(tariff: Tariff, link: Connection, ladder: list[Group], volume: Decimal | None) -> Refused:
    if ladder and volume is None:
        return refusal("annual_m3", ASK_USE, missing=True)
    of_gas = [group for group in tariff.groups if group.gas == link.gas]
    if ladder:
        field, text = "annual_m3", Msg("{tariff} has no group for this yearly use.")
    elif not of_gas:
        field, text = "gas", Msg("{tariff} does not cover {gas} gas.")
    elif link.prepaid and not any(group.prepaid for group in of_gas):
        field, text = "prepaid", Msg("{tariff} has no group for prepaid meters.")
    else:
        field, text = "capacity_kwh_h", Msg("{tariff} has no group for this meter and capacity.")
    return Refused(Problem(field, text(tariff=tariff.title, gas=link.gas)))

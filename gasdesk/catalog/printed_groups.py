"""The groups of a tariff that was read: from its own table, from the tariff before it, or the usual ones."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, Text
from gasdesk.catalog.drafts import company_named
from gasdesk.catalog.model import Catalog, Tariff
from gasdesk.catalog.printed import PrintedTariff
from gasdesk.catalog.schema import Group

_USE = ("above", "up_to")
_LETTERS = {"Lw": "S", "Ls": "Z"}
_INHERITED = Msg("The text gives no thresholds for {groups}. They are taken from {tariff}.")
_USUAL = Msg("The text gives no thresholds for {groups}. They are those of the usual groups of these names.")
_UNKNOWN = Msg("Nothing says whom these groups are for: {groups}. Give their thresholds, or the first takes everyone.")


def usual_name(name: str) -> str:
    """Return our name for a group: an operator's Lw-1.1 and Ls-1.1 are the sellers' S-1.1 and Z-1.1."""
    return re.sub("^L[ws](?=-)", lambda found: _LETTERS[found[0]], name)


def seller_groups(
    names: Sequence[str], printed: PrintedTariff, previous: Tariff | None, catalog: Catalog, doubts: list[Text]
) -> JsonObject:
    """Return the keys `groups` and `threshold_unit`, and note where any thresholds that the text lacks are from."""
    has_thresholds = any(_printed(name, printed).keys() & {*_USE} for name in names)
    in_kwh = printed.in_kwh if has_thresholds else bool(previous and previous.in_kwh)
    groups = []
    names_by_doubt: dict[Msg, list[str]] = {_INHERITED: [], _USUAL: [], _UNKNOWN: []}
    for name in names:
        own, like = _printed(name, printed), _like(name, names, previous, catalog)
        data = given(like.group) if like else {}
        has_fitting_thresholds = like is not None and (like.in_kwh == in_kwh or not like.group.by_volume)
        if own or not has_fitting_thresholds:
            data = _without(data, *_USE, "capacity_up_to")
        if not own:
            names_by_doubt[like.doubt if like and has_fitting_thresholds else _UNKNOWN].append(name)
        groups.append(data | own | {"name": name})
    if len(names_by_doubt[_USUAL]) == len(names):
        groups += _skipped_tiers(groups, names, catalog)
    title = previous.title if previous else ""
    doubts += [doubt(groups=of_it, tariff=title) for doubt, of_it in names_by_doubt.items() if of_it]
    return {"groups": groups} | ({"threshold_unit": "kWh"} if in_kwh else {})


def _skipped_tiers(groups: Sequence[JsonObject], names: Sequence[str], catalog: Catalog) -> list[JsonObject]:
    """A table of W-1.1 and W-3.6 alone leaves a gap. The usual group fills it, and its rates are asked for."""
    tops, bottoms = ({group[key] for group in groups if group.get(key)} for key in ("up_to", "above"))
    skipped: dict[object, JsonObject] = {}
    for usual in _usual_groups(names[0], names, catalog) if tops and bottoms else ():
        is_between = usual.above and usual.up_to and min(tops) <= usual.above and usual.up_to <= max(bottoms)
        if is_between and usual.gas == "E" and usual.above not in bottoms:
            skipped.setdefault(usual.above, given(usual))
    return list(skipped.values())


def _without(data: JsonObject, *keys: str) -> JsonObject:
    return {key: value for key, value in data.items() if key not in keys}


def _printed(name: str, printed: PrintedTariff) -> JsonObject:
    """What the text says of a group, or of its tier. Its readings alone do not say whom it is for."""
    of_tier = printed.criteria.get(name.partition(".")[0], {})
    criteria = {key: of_tier[key] for key in _USE if key in of_tier} | printed.criteria.get(name, {})
    return criteria if criteria.keys() & {*_USE, "capacity"} else {}


class _Like(NamedTuple):
    """A known group to take after."""

    group: Group
    in_kwh: bool
    doubt: Msg


def _like(name: str, names: Sequence[str], previous: Tariff | None, catalog: Catalog) -> _Like | None:
    if previous and (earlier := {group.name: group for group in previous.groups}.get(name)):
        return _Like(earlier, previous.in_kwh, _INHERITED)
    usual = _usual(name, _usual_groups(name, names, catalog))
    return _Like(usual, False, _USUAL) if usual else None


def _has_groups(tariff: Tariff, names: Sequence[str]) -> bool:
    return {*names} <= {group.name for group in tariff.groups}


def _usual_groups(name: str, names: Sequence[str], catalog: Catalog) -> list[Group]:
    """A name without a number, like WS, means something only among the same companions."""
    shipped = sorted(
        (tariff for tariff in catalog.tariffs.values() if not tariff.own), key=lambda each: -len(each.groups)
    )
    tariffs = [tariff for tariff in shipped if _has_groups(tariff, names)]
    if re.search(r"\d", name):
        tariffs += shipped
    return [group for tariff in tariffs for group in tariff.groups]


def _usual(name: str, groups: Sequence[Group]) -> Group | None:
    """The group of that name; or else a large one, from W-5 up; or else the tier, as W-1 is that of W-1.1."""
    if same := next((group for group in groups if group.name == usual_name(name)), None):
        return same
    if re.fullmatch(r"W-(?:[5-9]|1\d).*", name):
        return Group(name=name, capacity="large")
    of_tier = next((group for group in groups if group.name.partition(".")[0] == usual_name(name)), None)
    return of_tier.but(readings=None) if of_tier else None


def operator_groups(
    names: Sequence[str], printed: PrintedTariff, previous: Tariff | None, catalog: Catalog, doubts: list[Text]
) -> JsonObject:
    """Return an operator's groups. It keeps the usual ones, unless its table is for a grouping of its own.

    That is so if the table has its own thresholds, or its last tariff had, or a seller has these very groups.
    """
    usual = {group.name for group in catalog.law.operator_groups}
    others = [name for name in names if usual_name(name) not in usual]
    if not any("." in name for name in names if name not in others):
        if any(_printed(name, printed).keys() & {*_USE} for name in others) or (previous and previous.own_groups):
            return seller_groups(names, printed, previous, catalog, doubts)
        if others and (sellers := _sellers_tariff_with(names, printed.company, catalog)):
            return seller_groups([group.name for group in sellers.groups], printed, sellers, catalog, doubts)
    if not others:
        return {}
    doubts.append(Msg("The rates of these groups are kept, but gasdesk does not bill them: {groups}.", groups=others))
    return {"other_groups": others}


def _sellers_tariff_with(names: Sequence[str], company: str | None, catalog: Catalog) -> Tariff | None:
    """The latest, and if it can be, that of a seller with the operator's own name."""
    sellers = [tariff for seller in catalog.sellers.values() for tariff in seller.published]
    fitting = [tariff for tariff in sellers if _has_groups(tariff, names) and len(tariff.groups) <= 2 * len(names) + 1]
    namesake = company_named(catalog, "tariff", company or "")
    return max(fitting, key=lambda tariff: (bool(namesake and tariff in namesake.published), tariff.end), default=None)

"""The groups of a tariff that was read: from its own table, from the tariff before it, or the usual ones."""

import re
from collections.abc import Sequence

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, Text
from gasdesk.catalog.model import Catalog, Tariff
from gasdesk.catalog.printed import PrintedTariff
from gasdesk.catalog.schema import Group

_USE = ("above", "up_to")
_LETTERS = {"Lw": "S", "Ls": "Z"}


def usual_name(name: str) -> str:
    """An operator's Lw-1.1 and Ls-1.1 are the sellers' S-1.1 and Z-1.1."""
    return re.sub("^L[ws](?=-)", lambda found: _LETTERS[found[0]], name)


def _usual(name: str, names: Sequence[str], catalog: Catalog) -> Group | None:
    """A name without a number, like WS, means something only among the same companions."""
    shipped = sorted((t for t in catalog.tariffs.values() if not t.own), key=lambda t: -len(t.groups))
    alike = [tariff for tariff in shipped if {*names} <= {group.name for group in tariff.groups}]
    groups = [group for tariff in (alike + shipped if re.search(r"\d", name) else alike) for group in tariff.groups]
    if same := next((group for group in groups if group.name == usual_name(name)), None):
        return same
    if re.fullmatch(r"W-(?:[5-9]|1\d).*", name):
        return Group(name=name, capacity="large")
    tier = next((group for group in groups if group.name.partition(".")[0] == usual_name(name)), None)
    return tier and Group.model_validate({key: value for key, value in given(tier).items() if key != "readings"})


def _printed(name: str, printed: PrintedTariff) -> JsonObject:
    tier = printed.criteria.get(name.partition(".")[0], {})
    found = {key: tier[key] for key in _USE if key in tier} | printed.criteria.get(name, {})
    return found if found.keys() & {*_USE, "capacity"} else {}


def seller_groups(
    names: Sequence[str], printed: PrintedTariff, previous: Tariff | None, catalog: Catalog, doubts: list[Text]
) -> JsonObject:
    """The keys `groups` and `threshold_unit`."""
    own = {name: _printed(name, printed) for name in names}
    has_table = any(found.keys() & {*_USE} for found in own.values())
    in_kwh = printed.in_kwh if has_table else bool(previous and previous.in_kwh)
    earlier = {group.name: group for group in previous.groups} if previous else {}
    groups, inherited, usual, unknown = [], list[str](), list[str](), list[str]()
    for name in names:
        like = earlier.get(name) or _usual(name, names, catalog)
        data = given(like) if like else {}
        other_unit = in_kwh != bool(previous and name in earlier and previous.in_kwh)
        if own[name] or (like and like.by_volume and other_unit):
            data, like = {key: value for key, value in data.items() if key not in _USE}, None
        if not own[name]:
            (unknown if like is None else inherited if name in earlier else usual).append(name)
        groups.append(data | own[name] | {"name": name})
    if inherited and previous:
        text = Msg("The text gives no thresholds for {groups}. They are taken from {tariff}.")
        doubts.append(text(groups=inherited, tariff=previous.title))
    if usual:
        text = Msg("The text gives no thresholds for {groups}. They are those of the usual groups of these names.")
        doubts.append(text(groups=usual))
    if unknown:
        text = Msg(
            "Nothing says whom these groups are for: {groups}. Give their thresholds, or the first takes everyone."
        )
        doubts.append(text(groups=unknown))
    return {"groups": groups} | ({"threshold_unit": "kWh"} if in_kwh else {})


def operator_groups(
    names: Sequence[str], printed: PrintedTariff, previous: Tariff | None, catalog: Catalog, doubts: list[Text]
) -> JsonObject:
    """An operator keeps the usual groups, unless its table is for a grouping of its own."""
    usual = {group.name: group for group in catalog.law.operator_groups}
    others = [name for name in names if usual_name(name) not in usual]
    has_usual = any("." in name for name in names if name not in others)
    own_ladder = any(_printed(name, printed).keys() & {*_USE} for name in others)
    if not has_usual and (own_ladder or (previous and previous.own_groups)):
        return seller_groups(names, printed, previous, catalog, doubts)
    if others:
        doubts.append(
            Msg("The rates of these groups are kept, but gasdesk does not bill them: {groups}.", groups=others)
        )
    return {"other_groups": others} if others else {}

"""A tariff that was read, as the data of a tariff file with all that is in doubt."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import Invalid
from gasdesk.base.validation import within
from gasdesk.base.words import Msg, Text, tr
from gasdesk.catalog import drafts
from gasdesk.catalog.earlier import previous_tariff
from gasdesk.catalog.model import ANY_GROUP, Catalog, Tariff
from gasdesk.catalog.printed import PrintedRate, PrintedTariff, Question
from gasdesk.catalog.printed_groups import operator_groups, seller_groups, usual_name
from gasdesk.catalog.schema import LIMITS, OPERATOR_UNITS

_INHERITED = ("areas", "note", "local", "rules", "based_on")


class Draft(NamedTuple):
    """A tariff that was read, and is not stored yet."""

    data: JsonObject
    """For the editor. It lacks what the text does not say."""
    rates: list[PrintedRate]
    doubts: list[Text]
    previous: Tariff | None
    question: Question


def _places(rates: Sequence[PrintedRate]) -> list[str]:
    return list(dict.fromkeys(" ".join(filter(None, (rate.group, rate.area))) for rate in rates))


def _plausible(rate: PrintedRate, doubts: list[Text]) -> PrintedRate:
    try:
        return rate if rate.value is None else rate._replace(value=within(LIMITS[rate.component], rate.value))
    except Invalid:
        doubts.append(Msg("{value} cannot be right, and is left out: {row}", value=rate.value, row=rate.quote))
        return rate._replace(value=None)


def _with_ceilings(rates: list[PrintedRate], doubts: list[Text]) -> list[PrintedRate]:
    ceilings = [rate for rate in rates if rate.ceiling and rate.value is not None]
    if all(rate.ceiling for rate in rates):
        doubts.append(Msg("The table calls its prices ceilings. It has no others, so they are taken as the rates."))
        return [rate._replace(ceiling=False, last=None) for rate in rates]
    if ceilings:
        text = Msg("Ceilings stand beside the approved rates of {groups}. The lower of the two is billed.")
        doubts.append(text(groups=_places(ceilings)))
    if any(rate.last is None for rate in ceilings):
        doubts.append(Msg("The text does not say when the ceilings end. They hold for the whole tariff."))
    return [rate for rate in rates if not rate.ceiling] + ceilings


def _areas(rates: Sequence[PrintedRate], previous: Tariff | None, catalog: Catalog, doubts: list[Text]) -> JsonObject:
    known = catalog.operators[previous.file.company].areas if previous else {}
    if known and not all(rate.area for rate in rates):
        text = Msg("Some rates name no tariff area, so they would hold in all of them. Give their area: {known}.")
        doubts.append(text(known=list(known)))
    areas = {rate.area: rate.area for rate in rates if rate.area} | known
    return {"areas": areas} if areas else {}


def _row(rate: PrintedRate, *, renamed: bool) -> JsonObject:
    return drafts.rate_row(
        rate.component,
        rate.value,
        groups=usual_name(rate.group) if renamed else rate.group,
        area=rate.area,
        operator_group=rate.operator_group,
        basis="cap" if rate.ceiling else None,
        to=rate.last,
        source=rate.quote,
    )


def draft_of(printed: PrintedTariff, catalog: Catalog) -> Draft:
    """Make a tariff file's data of what was read. What the text does not say is taken from the tariff before."""
    doubts = list(printed.doubts)
    rates = _with_ceilings([_plausible(rate, doubts) for rate in printed.rates], doubts)
    kind = "operator" if rates[0].component in OPERATOR_UNITS else "tariff"
    previous = previous_tariff(catalog, kind, printed.company or "", printed.start)
    data = _head(kind, printed, previous, catalog)

    names = list(dict.fromkeys(rate.group for rate in rates))
    if kind == "operator":
        data |= operator_groups(names, printed, previous, catalog, doubts)
        data |= _areas(rates, previous, catalog, doubts)
    else:
        data |= seller_groups(names, printed, previous, catalog, doubts)
        doubts += _lost_groups(names, previous)

    rates = _without_fees_of_prepaid(rates, data.get("groups", ()))
    usual = set() if "groups" in data else {group.name for group in catalog.law.operator_groups}
    data["rates"] = [_row(rate, renamed=usual_name(rate.group) in usual) for rate in rates]
    return Draft(data, rates, doubts, previous, printed.question)


def _head(kind: str, printed: PrintedTariff, previous: Tariff | None, catalog: Catalog) -> JsonObject:
    said = {"kind": kind, "company_name": printed.company, "from": printed.start, "to": printed.last}
    data: JsonObject = {key: value for key, value in said.items() if value}
    data["name"] = tr("Tariff no. {number}", number=printed.number) if printed.number else tr("Price list")
    if previous:
        data |= {key: value for key, value in drafts.successor(previous, catalog).items() if key in _INHERITED}
    return data


def _lost_groups(names: Sequence[str], previous: Tariff | None) -> list[Text]:
    lost = [group.name for group in previous.groups if group.name not in (*names, ANY_GROUP)] if previous else []
    text = Msg("The table lacks some groups of {tariff}, which cannot be billed on the new one's days: {groups}.")
    return [text(tariff=previous.title, groups=lost)] if previous and lost else []


def _without_fees_of_prepaid(rates: Sequence[PrintedRate], groups: Sequence[JsonObject]) -> list[PrintedRate]:
    """A prepaid group has no subscription, so its blank cell is no missing figure."""
    prepaid = {group["name"] for group in groups if group.get("prepaid")}
    return [rate for rate in rates if rate.value or rate.component != "subscription" or rate.group not in prepaid]


def finished(typed: JsonObject, catalog: Catalog) -> JsonObject:
    """Return a draft's data with its ids, ready to be checked and stored."""
    data = drafts.completed(typed | {"rates": [row for row in typed.get("rates", []) if "value" in row]}, catalog)
    with suppress(Invalid):
        start, last = parse_date(data.get("from")), parse_date(data.get("to"))
        data["id"] = _next_id(drafts.free_id(f"{str(data.get('company_name', ''))[:40]} {start}", ()), catalog)
        data["rates"] = list(_with_ceilings_cut(data["rates"], start, last))
    return data


def _next_id(stem: str, catalog: Catalog) -> str:
    """Of two tariffs for one day, the one with the higher number is billed."""
    numbers = [int(found[1] or 1) for key in catalog.tariffs if (found := re.fullmatch(rf"{stem}(?:-(\d+))?", key))]
    return f"{stem}-{max(numbers) + 1}" if numbers else stem


def _with_ceilings_cut(rows: Sequence[JsonObject], start: date, last: date) -> Iterator[JsonObject]:
    """A ceiling is cut to the tariff's days, and dropped if it ended before them."""
    for row in rows:
        if row.get("basis") != "cap" or "to" not in row:
            yield row
        elif parse_date(row["to"]) >= start:
            yield row | {"to": min(parse_date(row["to"]), last)}

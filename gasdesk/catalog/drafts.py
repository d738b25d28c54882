"""The data of new tariff files, ready for an editor or for saving."""

import re
from collections.abc import Container
from datetime import date
from decimal import Decimal
from itertools import count

from gasdesk.base.days import DAY, add_months
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given
from gasdesk.base.words import fold, squash, tr
from gasdesk.catalog.model import Catalog, Company, Tariff
from gasdesk.catalog.rates import Rate, billed
from gasdesk.catalog.schema import FORMAT, UNITS


def free_id(name: str, taken: Container[str]) -> str:
    """Ids that the program makes begin with `own-`, which no shipped file's does."""
    stem = "-".join(["own", *re.findall("[a-z0-9]+", fold(name))])[:60].rstrip("-")
    return next(key for index in count(1) if (key := stem if index == 1 else f"{stem}-{index}") not in taken)


def new_file(catalog: Catalog, kind: str, company_name: str, name: str, start: date, last: date) -> JsonObject:
    key = free_id(company_name, {*catalog.tariffs, *catalog.sellers, *catalog.operators})
    return {
        "format": FORMAT,
        "id": key,
        "kind": kind,
        "company": key,
        "company_name": company_name,
        "name": name,
        "from": start,
        "to": last,
    }


def rate_row(component: str, value: Decimal | None, **more: object) -> JsonObject:
    row = {"component": component, **more, "value": value, "unit": UNITS[component]}
    return {key: item for key, item in row.items() if item is not None}


def row_like(rate: Rate, value: Decimal | None) -> JsonObject:
    groups = None if rate.groups == "*" else rate.groups
    return rate_row(rate.component, value, area=rate.area, groups=groups, operator_group=rate.operator_group)


def company_named(catalog: Catalog, kind: object, name: str) -> Company | None:
    companies = catalog.operators.values() if kind == "operator" else catalog.sellers.values()
    return next((company for company in companies if squash(name) in map(squash, company.names)), None)


def completed(typed: JsonObject, catalog: Catalog) -> JsonObject:
    """An editor's values with what the user need not give: the format, the ids and the units.

    A new tariff under the name of a known seller or operator joins that one's.
    """
    name = str(typed.get("company_name", ""))
    known = company_named(catalog, typed.get("kind"), name)
    key = free_id(name, {*catalog.tariffs, *catalog.sellers, *catalog.operators})
    rates = [row | {"unit": UNITS.get(row.get("component"), "")} for row in typed.get("rates", [])]
    return {"format": FORMAT, "id": key, "company": known.id if known else key} | typed | {"rates": rates}


def standalone(tariff: Tariff) -> JsonObject:
    """The file's data, needing no other file of the user's."""
    data, base = given(tariff.file), tariff.base
    while base and base.own:
        inherited = given(base.file)
        keys = ("rules", "clauses") if "groups" in data else ("rules", "clauses", "groups", "threshold_unit")
        data.pop("based_on")
        data = {key: inherited[key] for key in (*keys, "based_on") if key in inherited} | data
        base = base.base
    return {"format": FORMAT} | data


def name_from(start: date) -> str:
    """Name a tariff after its first day, until a person gives it a name."""
    return tr("Tariff from {day}", day=start)


def successor(tariff: Tariff, catalog: Catalog) -> JsonObject:
    """The year after a tariff, starting from the rates billed on its last day."""
    file, old = tariff.file, standalone(tariff)
    start = tariff.end
    name = name_from(start)
    data = new_file(catalog, file.kind, file.company_name, name, start, add_months(start, 12) - DAY)
    data |= {"id": free_id(f"{file.company} {start}", catalog.tariffs), "company": file.company}
    kept = ["areas", "promotion", "note", "local", "other_groups"]
    kept += ["groups", "threshold_unit", "rules", "clauses", "based_on"] * tariff.own
    data |= {key: old[key] for key in kept if key in old}
    if not tariff.own and file.kind != "operator":
        data["based_on"] = tariff.id
    alike: dict[tuple[object, ...], list[Rate]] = {}
    for rate in tariff.rates:
        if rate.end == tariff.end:
            alike.setdefault((rate.component, rate.groups, rate.operator_group, rate.area), []).append(rate)
    last = list(filter(None, map(billed, alike.values())))
    finer = {(rate.component, rate.groups) for rate in last if rate.operator_group}
    data["rates"] = [
        row_like(rate, rate.value)
        for rate in sorted(last, key=lambda rate: rate.component == "heating_price")
        if rate.operator_group or (rate.component, rate.groups) not in finer
    ]
    data["rebates"] = [{"kind": rebate.kind, "amount": rebate.amount} for rebate in file.rebates]
    return data

"""Rates from the user's invoices, joined to the published ones. They fill gaps, and never replace a primary rate."""

from collections.abc import Sequence
from dataclasses import replace

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Words
from gasdesk.catalog.drafts import free_id
from gasdesk.catalog.model import Catalog, Company, Tariff
from gasdesk.catalog.schema import FORMAT

_NAMES = {
    "tariff": Words("Stawki z Twoich faktur", "Rates from your invoices"),
    "operator": Words("Stawki dystrybucji z Twoich faktur", "Distribution rates from your invoices"),
}


def blank_file(catalog: Catalog, company: Company | None, company_name: str, kind: str) -> JsonObject:
    """Return the head of the one file that collects a company's rates. A company that we lack goes by its name."""
    collecting = [tariff.id for tariff in company.tariffs if tariff.file.from_invoices] if company else []
    taken = {*catalog.tariffs, *catalog.own_files, *catalog.sellers, *catalog.operators}
    key = collecting[0] if collecting else free_id(f"{company.id if company else company_name[:40]} invoices", taken)
    return {
        "format": FORMAT,
        "id": key,
        "kind": kind,
        "from_invoices": True,
        "company": company.id if company else key,
        "company_name": company.name if company else company_name,
        "name": _NAMES[kind],
    }


def with_invoice_rates(catalog: Catalog, collections: Sequence[Tariff]) -> Catalog:
    """Return the catalog with those collections of rates. One with the id of an earlier collection adds to it."""
    if not collections:
        return catalog
    tariffs = dict(catalog.tariffs)
    for collection in collections:
        if collection.file.kind != "operator":  # An operator's files are one pool already.
            tariffs |= _amended_by(collection, list(tariffs.values()))
        earlier = catalog.tariffs.get(collection.id)
        tariffs[collection.id] = _joined(earlier, collection) if earlier else collection
    return Catalog(catalog.law, tariffs, catalog.problems, catalog.own_files, catalog.published)


def _amended_by(collection: Tariff, tariffs: Sequence[Tariff]) -> dict[str, Tariff]:
    """On days that one of the seller's tariffs holds, an invoice's rate counts as an amendment to that one."""
    amended = {}
    for tariff in tariffs:
        if tariff.file.company != collection.file.company or tariff.file.kind == "operator":
            continue
        rates = [rate for rate in collection.rates if rate.start < tariff.end and tariff.start < rate.end]
        if rates:
            amended[tariff.id] = replace(tariff, rates=[*tariff.rates, *rates])
    return amended


def _joined(earlier: Tariff, later: Tariff) -> Tariff:
    file = earlier.file.but(start=min(earlier.start, later.start), last=max(earlier.file.last, later.file.last))
    return replace(earlier, file=file, rates=[*earlier.rates, *later.rates])

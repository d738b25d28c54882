"""A home's own set of rates: the known ones, with the proved rates of its invoices. It is never stored."""

from collections.abc import Sequence
from decimal import Decimal

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import validated
from gasdesk.billing.terms import OwnRates
from gasdesk.catalog.invoice_rates import with_invoice_rates
from gasdesk.catalog.model import Catalog, Tariff
from gasdesk.catalog.rates import Rate
from gasdesk.catalog.schema import OPERATOR_UNITS, TariffFile
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.learning import new_rates, operators_file, proved_lines, sellers_file, source_of_rates


def homes_catalog(catalog: Catalog, audits: Sequence[Audit]) -> Catalog:
    """Return the catalog with the invoices' rates on their own days. Later days are then estimated from the newest."""
    heads: dict[str, JsonObject] = {}
    rates: dict[str, list[Rate]] = {}
    for audit in audits:
        source = source_of_rates(audit.invoice)
        for rate in new_rates(audit, catalog, own_contract=True):
            head = _file_for(catalog, audit, rate)
            if head:
                heads[head["id"]] = head
                rates.setdefault(head["id"], []).append(rate._replace(source=source, file=head["id"]))
    return with_invoice_rates(catalog, [_collection(catalog, heads[key], rates[key]) for key in heads])


def _file_for(catalog: Catalog, audit: Audit, rate: Rate) -> JsonObject | None:
    """The file that the rate belongs in, or None if the home's terms hold it instead."""
    if rate.component in OPERATOR_UNITS:
        return operators_file(catalog, audit) if audit.parties.operator else None
    return None if offers_rates(audit) else sellers_file(catalog, audit)


def _collection(catalog: Catalog, head: JsonObject, rates: list[Rate]) -> Tariff:
    days = {"from": min(rate.start for rate in rates), "to": max(rate.last for rate in rates)}
    file = validated(TariffFile, head | days | {"name": head["name"]._asdict()})
    return Tariff(file, own=True, rates=rates, base=catalog.tariffs.get(file.based_on or ""))


def offers_rates(audit: Audit) -> OwnRates | None:
    """Return the last rates of an invoice that shows a market offer of a seller whose tariff we know.

    Such an invoice has a trade fee, or a price that is not the tariff's. Later days are estimated from its rates,
    whatever the tariff does.
    """
    if not (audit.parties.seller and audit.parties.seller.published):
        return None
    last_lines = {item.kind: item for item in sorted(proved_lines(audit), key=lambda item: item.end)}
    fuel = last_lines.get("fuel")
    if fuel is None or (fuel.place not in audit.differing - audit.at_a_tariffs_rate and "trade_fee" not in last_lines):
        return None
    monthly = [last_lines[kind].rate for kind in ("subscription", "trade_fee") if kind in last_lines]
    subscription = sum(monthly, Decimal(0)) if monthly else None
    return OwnRates.model_construct(price=fuel.rate, subscription=subscription, until=audit.invoice.last)

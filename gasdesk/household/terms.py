"""A home's contract through time: what each invoice shows, laid over what a person has typed."""

from collections.abc import Sequence
from functools import partial

from gasdesk.billing.conversion import factor_range
from gasdesk.billing.terms import Distribution, Terms
from gasdesk.catalog.model import ANY_GROUP, Catalog
from gasdesk.household.rates import offers_rates
from gasdesk.household.usual import usual_terms
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.parties import company_named
from gasdesk.invoices.rebilling import factor_of, terms_of
from gasdesk.points.contracts import TermsRow, company_of, with_first_days

"""It sells to most households, so it is the one to start from."""


def terms_rows(typed_rows: Sequence[TermsRow], audits: Sequence[Audit], catalog: Catalog) -> list[TermsRow]:
    """List the typed rows, and one from the first day of each invoice.

    The first invoice's row holds for all earlier days too, unless a person has said who the seller was then.
    """
    rows = {row.since: row for row in typed_rows}
    for audit in audits:
        start = audit.invoice.start
        earlier = [since for since in rows if since <= start] or list(rows)[:1]
        before = rows[max(earlier)].terms if earlier else _before_any_invoice(audits, catalog)
        rows[start] = TermsRow.model_construct(start=start, terms=terms_after(before, audit, catalog))
    in_order = [rows[since] for since in sorted(rows)]
    if audits:
        first_invoiced = [row.start for row in in_order].index(audits[0].invoice.start)
        if not any(_names_a_seller(row.terms) for row in in_order[:first_invoiced]):
            in_order[: first_invoiced + 1] = [in_order[first_invoiced].but(start=None)]
    return with_first_days(in_order, partial(company_of, catalog=catalog))


def _before_any_invoice(audits: Sequence[Audit], catalog: Catalog) -> Terms:
    """An invoice of five values says little. The group and the factor of the first fuller one hold for it too."""
    terms = usual_terms(catalog)
    fuller = next((audit for audit in audits if audit.is_proved), None)
    if fuller is None or fuller is audits[0]:
        return terms
    return terms_after(terms, fuller, catalog).but(own_rates=None)


def _names_a_seller(terms: Terms) -> bool:
    return bool(terms.seller or terms.tariff or terms.own_rates)


def terms_after(before: Terms, audit: Audit, catalog: Catalog) -> Terms:
    """Return the terms with all that the invoice says of them. What it leaves unsaid stays as it was."""
    terms = _with_parties(before, audit, catalog)
    if audit.total_is_proved:
        terms = _with_charges(terms, audit)
    factor = factor_of(audit) if audit.is_proved else audit.invoice.factor
    lowest, highest = factor_range(catalog.law, terms.gas or "E")
    if factor and lowest <= factor <= highest and "factor" not in audit.doubts:
        terms = terms.but(factor=factor)
    return terms


def _with_parties(terms: Terms, audit: Audit, catalog: Catalog) -> Terms:
    """Take the seller, the groups and the tariff area. The seller may be known only from the home's own invoices."""
    parties = audit.parties
    seller = company_named(audit.invoice.seller, catalog.sellers.values())
    if seller and seller.id != company_of(terms, catalog):
        terms = terms.but(seller=seller.id, tariff=None, group=None, own_rates=None)
    if parties.operator_group:
        gas = None if parties.gas == "E" else parties.gas
        terms = terms.but(operator_group=parties.operator_group, group=None, gas=gas)
    if parties.group and not parties.group_assumed and parties.group.name != ANY_GROUP:
        terms = terms.but(group=parties.group.name)
    if parties.operator:
        terms = terms.but(distribution=Distribution(operator=parties.operator.id, area=parties.area))
    return terms


def _with_charges(terms: Terms, audit: Audit) -> Terms:
    """Take what only the lines show: an offer's own rates, the capacity, and how distribution is charged."""
    shown = terms_of(audit)
    own_rates = offers_rates(audit) if terms.seller else shown.own_rates
    return terms.but(
        own_rates=own_rates,
        distribution=shown.distribution,
        capacity_kwh_h=shown.capacity_kwh_h,
        vat_per_line=shown.vat_per_line,
    )

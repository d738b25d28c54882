"""From a checked invoice back to our own terms: the contract, and the request that bills it again."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import zip_longest

from gasdesk.base import rounding
from gasdesk.base.days import DAY, next_month_start
from gasdesk.base.words import Msg, tr
from gasdesk.billing.engine import work_out
from gasdesk.billing.lines import BY_KWH, DISTRIBUTION_KINDS
from gasdesk.billing.request import DatedRate, OtherLine, Reading, Request
from gasdesk.billing.terms import Distribution, OwnRates, Terms
from gasdesk.catalog.model import ANY_GROUP, Catalog
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.dials import dial_digits, metered
from gasdesk.invoices.items import COMPONENTS, Item, quantity_of
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.sizes import has_a_possible_rate
from gasdesk.invoices.volume_check import billed_m3

_MORE_THAN_ROUNDING = Decimal("0.5")


def _last_rates(audit: Audit) -> dict[str, Item]:
    return {
        str(item.component): item
        for item in sorted(filter(has_a_possible_rate, audit.printed), key=lambda item: item.end)
    }


def terms_of(audit: Audit) -> Terms:
    """Return what the invoice shows of the contract. A company that we do not know is given by its last rates."""
    parties = audit.parties
    rates = {component: item.rate for component, item in _last_rates(audit).items()}
    own_rates = None
    if parties.seller is None:
        own_rates = OwnRates(price=rates.get("price"), subscription=rates.get("subscription", Decimal(0)))
    if parties.operator:
        network = Distribution(operator=parties.operator.id, area=parties.area)
    else:
        network = Distribution(
            variable=rates.get("variable"), fixed=rates.get("fixed"), capacity_rate=rates.get("capacity_rate")
        )
    return Terms(
        seller=parties.seller.id if parties.seller else None,
        gas=None if parties.gas == "E" else parties.gas,
        group=parties.group.name if parties.group and parties.group.name != ANY_GROUP else None,
        operator_group=parties.operator_group,
        capacity_kwh_h=parties.capacity,
        own_rates=own_rates,
        distribution=network if any(item.kind in DISTRIBUTION_KINDS for item in audit.printed) else None,
        vat_per_line=audit.per_line,
    )


def readings_of(invoice: PrintedInvoice, opening: date, closing: date) -> list[Reading]:
    """List its readings. Nothing says when a meter was replaced, so each is taken as there for the whole period."""
    meters = invoice.meters if metered(invoice) is not None else ()
    names = [meter.meter for meter in meters]
    if len(set(names)) < len(names):
        names = [f"G{number}" for number in range(1, len(names) + 1)]
    readings = []
    for name, meter in zip(names, meters, strict=True):
        closing_source = "estimate" if meter.estimated else "operator"
        readings.append(Reading(date=opening, m3=meter.first_m3, meter=name))
        readings.append(Reading(date=closing, m3=meter.last_m3, meter=name, source=closing_source))
    return readings


def used_m3(audit: Audit) -> Decimal:
    """Return the m³ by the readings, or else by the lines, or else as it is stated, or else roughly by the kWh."""
    invoice, fuel = audit.invoice, [item for item in audit.printed if item.kind == "fuel" and item.component]
    for m3 in (metered(invoice), billed_m3(fuel), invoice.m3):
        if m3 is not None and m3 >= 0:
            return m3
    return rounding.whole(quantity_of(fuel) / (audit.law.gases["E"].typical_factor or 1))


def billed_or_read_m3(audit: Audit) -> Decimal:
    """Return the m³ that the invoice says it bills, or else those of its readings."""
    if audit.invoice.m3 is not None:
        return audit.invoice.m3
    on_lines = [item.m3 for item in audit.printed if item.kind == "fuel" and item.m3 is not None]
    is_on_all = on_lines and len(on_lines) == sum(item.kind == "fuel" and item.is_priced for item in audit.printed)
    return sum(on_lines, Decimal(0)) if is_on_all else used_m3(audit)


def factor_of(audit: Audit) -> Decimal | None:
    """Return the printed conversion factor, or else the one that the kWh and the m³ give."""
    fuel = [item for item in audit.right if item.kind == "fuel" and item.component]
    if len({item.factor for item in fuel}) < 2 and (printed := fuel[0].factor if fuel else audit.invoice.factor):
        return printed
    kwh, m3 = quantity_of(fuel), used_m3(audit)
    return rounding.thousandths(kwh / m3) if kwh and m3 else None


def request_of(audit: Audit, catalog: Catalog) -> Request:
    """Return the request that gives a right invoice's total, or else the bill as it should have been."""
    request = _plain_request(audit, catalog)
    missing = None if audit.findings else _short_by(request, audit, catalog)
    if not missing:
        return request

    if abs(missing) > _MORE_THAN_ROUNDING and not audit.doubts and _has_a_change_of_rate(audit):
        text = Msg(
            "How the seller divides the period between its rates. Divided by days, as when the meter is not read at "
            "the change, the total would be {ours:zl}."
        )
        audit.unverified.insert(0, text(ours=audit.gross - missing))
    for other in (_with_the_sellers_split(request, audit), request.but(month_paid=audit.edges.first_bill)):
        still_missing = _short_by(other, audit, catalog)
        if still_missing is not None and abs(still_missing) < abs(missing):
            request, missing = other, still_missing
    if not missing:
        return request
    rest = OtherLine(name=tr("The seller's own rounding and counting"), net=missing, vat_rate=Decimal(0))
    return request.but(other_lines=(*request.other_lines, rest))


def _plain_request(audit: Audit, catalog: Catalog) -> Request:
    invoice, terms, factor = audit.invoice, terms_of(audit), factor_of(audit)
    from_zero = Reading(date=invoice.start, m3=Decimal(0)), Reading(date=invoice.last, m3=used_m3(audit))
    others = [item for item in audit.right if item.net and not has_a_possible_rate(audit.printed[item.place])]
    return Request.model_construct(**dict(terms)).but(
        readings=tuple(readings_of(invoice, invoice.start, invoice.last)) or from_zero,
        dates_are="period",
        dial_digits=dial_digits(invoice),
        forecast=invoice.is_forecast,
        factor=factor,
        estimated_factor=factor is None,
        contract_start=audit.edges.first_bill,
        contract_end=audit.edges.last_bill,
        dated_rates=tuple(rate for kind in COMPONENTS for rate in _dated_rates(audit, catalog, terms, kind)),
        other_lines=tuple(OtherLine(name=str(item.name), net=item.net, vat_rate=item.vat_rate) for item in others),
        point=invoice.point,
    )


def _short_by(request: Request, audit: Audit, catalog: Catalog) -> Decimal | None:
    """By how much the request's bill is below the invoice, or None if it gives no bill."""
    draft = work_out(request, catalog)
    return audit.gross - draft.bill.totals.gross if draft.bill and not draft.problems else None


def _has_a_change_of_rate(audit: Audit) -> bool:
    return any(len({item.price for item in audit.charged(kind)}) > 1 for kind in COMPONENTS)


def _in_date_order(audit: Audit, kind: str) -> list[Item]:
    items = [item for item in audit.printed if item.kind == kind and has_a_possible_rate(item)]
    return sorted(items, key=lambda item: item.start)


def _dated_rates(audit: Audit, catalog: Catalog, terms: Terms, kind: str) -> Iterator[DatedRate]:
    """Give one kind's rates, on the days where a bill would take others. Each holds until the next line begins."""
    start, end = audit.days
    is_due_from_the_start = kind in BY_KWH or audit.edges.first_bill or terms.capacity_kwh_h
    first = start if is_due_from_the_start else next_month_start(start)
    items = _in_date_order(audit, kind)
    if not items and first < end and _would_be_charged(audit, terms, kind):
        yield DatedRate(component=COMPONENTS[kind], value=Decimal(0), start=first, last=end - DAY)
    for item, following in zip_longest(items, items[1:]):
        stop = min(following.start, end) if following else end
        if first < stop:
            if _needs_its_own_rate(audit, catalog, terms, item, (first, stop)):
                yield DatedRate(component=str(item.component), value=item.rate, start=first, last=stop - DAY)
            first = stop


def _in_terms(terms: Terms, component: str | None) -> Decimal | None:
    rates = dict(terms.own_rates or ()) | dict(terms.distribution or ())
    return rates.get(str(component))


def _would_be_charged(audit: Audit, terms: Terms, kind: str) -> bool:
    """Tell whether a bill on those terms would have a monthly fee of that kind from a tariff."""
    is_prepaid = audit.parties.group is not None and audit.parties.group.prepaid
    is_usual = kind == "subscription" or (kind == "distribution_fixed" and terms.distribution is not None)
    return is_usual and not is_prepaid and _in_terms(terms, COMPONENTS[kind]) is None


def _needs_its_own_rate(audit: Audit, catalog: Catalog, terms: Terms, item: Item, days: tuple[date, date]) -> bool:
    """A rate that is faulted gives way to ours, as far as we have one."""
    in_terms = _in_terms(terms, item.component)
    pieces = audit.parties.rates(catalog, item, str(item.component), *days)
    ours = {rate.value if rate else None for _, _, rate in pieces} if in_terms is None else {in_terms}
    if item.place in audit.faulted_rates and None not in ours:
        return False
    return bool(item.group) or ours != {item.rate}


def _with_the_sellers_split(request: Request, audit: Audit) -> Request:
    """A seller may divide the gas at a change of rate otherwise than by days. Readings on those days say how."""
    if len(request.readings) != 2 or request.dial_digits:
        return request
    opening, between = request.readings[0], {}
    for kind in BY_KWH:
        items = _in_date_order(audit, kind)
        for count, item in enumerate(items[:-1], 1):
            m3_so_far = billed_m3(items[:count])
            if m3_so_far is not None and audit.invoice.start < item.last < audit.invoice.last:
                between[item.last] = opening.but(date=item.last, m3=opening.m3 + m3_so_far, source="estimate")
    return request.but(readings=(*request.readings, *between.values()))

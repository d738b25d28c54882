"""From a checked invoice back to our own terms: the contract, and the request that bills it again."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import DAY, next_month_start
from gasdesk.base.problems import Invalid
from gasdesk.base.validation import within
from gasdesk.base.words import Msg, tr
from gasdesk.billing.engine import work_out
from gasdesk.billing.lines import BY_KWH, DISTRIBUTION_KINDS
from gasdesk.billing.request import DatedRate, OtherLine, Reading, Request
from gasdesk.billing.terms import Distribution, OwnRates, Terms
from gasdesk.catalog.model import ANY_GROUP, Catalog
from gasdesk.catalog.schema import LIMITS
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.items import COMPONENTS, Item
from gasdesk.invoices.printed import PrintedInvoice
from gasdesk.invoices.quantities import billed_m3, dial_digits, metered

_MORE_THAN_ROUNDING = Decimal("0.5")


def usable(item: Item) -> bool:
    """Has it a rate that a tariff could hold?"""
    try:
        return item.component is not None and within(LIMITS[item.component], item.rate) is not None
    except Invalid:
        return False


def _last_rates(audit: Audit) -> dict[str, Item]:
    return {str(item.component): item for item in sorted(filter(usable, audit.printed), key=lambda item: item.end)}


def terms_of(audit: Audit) -> Terms:
    """What the invoice shows of the contract. A company that we do not know is given by its last rates."""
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
    """Nothing says on which day a meter was replaced, so each is taken as there for the whole period."""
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
    invoice, fuel = audit.invoice, [item for item in audit.printed if item.kind == "fuel" and item.component]
    for m3 in (metered(invoice), billed_m3(fuel), invoice.m3):
        if m3 is not None and m3 >= 0:
            return m3
    kwh = sum((item.quantity or Decimal(0) for item in fuel), Decimal(0))
    return rounding.whole(kwh / (audit.law.gases["E"].typical_factor or 1))


def billed_or_read_m3(audit: Audit) -> Decimal:
    """Return the m³ that the invoice says it bills, or else those of its readings."""
    if audit.invoice.m3 is not None:
        return audit.invoice.m3
    on_lines = [item.m3 for item in audit.printed if item.kind == "fuel" and item.m3 is not None]
    return sum(on_lines, Decimal(0)) if on_lines else used_m3(audit)


def factor_of(audit: Audit) -> Decimal | None:
    """Return the printed conversion factor, or else the one that the kWh and the m³ give."""
    fuel = [item for item in audit.right if item.kind == "fuel" and item.component]
    if len({item.factor for item in fuel}) < 2 and (printed := fuel[0].factor if fuel else audit.invoice.factor):
        return printed
    kwh, m3 = sum((item.quantity or Decimal(0) for item in fuel), Decimal(0)), used_m3(audit)
    return rounding.thousandths(kwh / m3) if kwh and m3 else None


def _dated_rates(audit: Audit, catalog: Catalog, terms: Terms) -> Iterator[DatedRate]:
    """The invoice's rates, on the days where a bill would take others. A rate that is faulted gives way to ours."""
    faulted = audit.faulted_rates
    typed = dict(terms.own_rates or ()) | dict(terms.distribution or ())
    start, end = audit.days
    for kind, usual in COMPONENTS.items():
        first = start if kind in BY_KWH or audit.first_bill or terms.capacity_kwh_h else next_month_start(start)
        items = sorted(
            (item for item in audit.printed if item.kind == kind and usable(item)), key=lambda item: item.start
        )
        prepaid = audit.parties.group is not None and audit.parties.group.prepaid
        charged = kind == "subscription" or (kind == "distribution_fixed" and terms.distribution)
        if not items and charged and first < end and not prepaid and typed.get(usual) is None:
            yield DatedRate(component=usual, value=Decimal(0), start=first, last=end - DAY)
        for item, following in zip(items, [*items[1:], None], strict=False):
            stop, component = min(following.start, end) if following else end, str(item.component)
            if first >= stop:
                continue
            ours = [rate and rate.value for _, _, rate in audit.parties.rates(catalog, item, component, first, stop)]
            ours = ours if typed.get(component) is None else [typed[component]]
            if (None in ours or item.place not in faulted) and (item.group or set(ours) != {item.rate}):
                yield DatedRate(component=component, value=item.rate, start=first, last=stop - DAY)
            first = stop


def _with_the_sellers_split(request: Request, audit: Audit) -> Request:
    """A seller may divide the gas at a change of rate otherwise than by days. Readings on those days say how."""
    opening, between = request.readings[0], {}
    for kind in BY_KWH if len(request.readings) == 2 and not request.dial_digits else ():
        items = sorted(
            (item for item in audit.printed if item.kind == kind and item.component), key=lambda item: item.start
        )
        for count, item in enumerate(items[:-1], 1):
            if (m3 := billed_m3(items[:count])) is not None and audit.invoice.start < item.last < audit.invoice.last:
                between[item.last] = opening.but(date=item.last, m3=opening.m3 + m3, source="estimate")
    return request.but(readings=(*request.readings, *between.values()))


def request_of(audit: Audit, catalog: Catalog) -> Request:
    """It gives the total of an invoice with no findings, and otherwise the bill as it should have been."""
    invoice, terms, factor = audit.invoice, terms_of(audit), factor_of(audit)
    ends = (Reading(date=invoice.start, m3=Decimal(0)), Reading(date=invoice.last, m3=used_m3(audit)))
    others = [item for item in audit.right if not usable(audit.printed[item.place]) and item.net]
    request = Request.model_construct(**dict(terms)).but(
        readings=tuple(readings_of(invoice, invoice.start, invoice.last)) or ends,
        dates_are="period",
        dial_digits=dial_digits(invoice),
        factor=factor,
        estimated_factor=factor is None,
        contract_start=audit.first_bill,
        contract_end=audit.last_bill,
        dated_rates=tuple(_dated_rates(audit, catalog, terms)),
        other_lines=tuple(OtherLine(name=str(item.name), net=item.net, vat_rate=item.vat_rate) for item in others),
        point=invoice.point,
    )
    if audit.findings:
        return request

    def short_by(tried: Request) -> Decimal | None:
        draft = work_out(tried, catalog)
        return audit.gross - draft.bill.totals.gross if draft.bill and not draft.problems else None

    if not (left := short_by(request)):
        return request
    if abs(left) > _MORE_THAN_ROUNDING and not audit.doubts:
        text = Msg(
            "How the seller divides the period between its rates. Divided by days, as when the meter is not read at "
            "the change, the total would be {ours:zl}."
        )
        audit.unverified.insert(0, text(ours=audit.gross - left))
    split = _with_the_sellers_split(request, audit)
    if (after := short_by(split)) is not None and abs(after) < abs(left):
        request, left = split, after
    rest = OtherLine(name=tr("The seller's own rounding and counting"), net=left, vat_rate=Decimal(0))
    return request.but(other_lines=(*request.other_lines, rest)) if left else request

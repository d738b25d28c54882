"""All that was read of one invoice, put together under the keys of a `PrintedInvoice`."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.words import Msg
from gasdesk.billing.lines import BY_KWH, DISTRIBUTION_KINDS
from gasdesk.readers.invoice import heading, parties
from gasdesk.readers.invoice.add_ons import with_add_ons_apart
from gasdesk.readers.invoice.charges import Charge, units_of
from gasdesk.readers.invoice.documents import Document
from gasdesk.readers.invoice.found import Found, Marked
from gasdesk.readers.invoice.meters import meters_in, table_rows
from gasdesk.readers.invoice.products import may_be_factor
from gasdesk.readers.invoice.row import Days
from gasdesk.readers.invoice.table import Table


def figures_of(document: Document, table: Table, known_sellers: Sequence[str]) -> Found:
    """Gather the heading, the lines, the totals and the meters."""
    proof = table.proof
    of_forecasts = {line.row for part in table.forecasts if part.has_amounts for line in part.lines}
    found = Found(
        number=heading.number_of(document),
        issued=heading.day_of_issue(document),
        pay_by=heading.day_to_pay(document, leaving_out=of_forecasts),
        seller=parties.seller_of(document, known_sellers),
        customer=parties.customer_of(document),
        customer_number=parties.customer_number(document),
        point=parties.point_of(document),
        m3=heading.total_use(document, "m3"),
        kwh=heading.total_use(document, "kwh"),
        factor=_factor(document, proof.charges),
        kind=Marked("forecast") if document.is_forecast else None,
        prices_are=Marked("gross") if proof.prices_are == "gross" else None,
        due=proof.to_pay.due,
        deducted=proof.to_pay.deducted,
    )
    charges = proof.charges
    if period := heading.labelled_period(document) or _period_of_lines(charges) or _other_period(document, found):
        found.put("from", period[0])
        found.put("to", period[1])
        charges = with_add_ons_apart(charges, period)
    _put_groups(found, document, charges)
    for charge in charges:
        found.append("lines", _line(charge, found))
    if proof.total:
        for key, amount in zip(("net", "vat", "gross"), proof.total, strict=False):
            found.put(key, amount if isinstance(amount, Marked) else None)
    if not document.is_forecast:
        _put_meters(found, document, charges)
    return found


def _period_of_lines(charges: Sequence[Charge]) -> Days | None:
    """The lines by the kWh give it if all those of one kind are dated."""
    days: list[Marked[date]] = []
    for kind in BY_KWH:
        periods = [charge.details.days for charge in charges if charge.kind == kind and charge.amount >= 0]
        if all(periods):
            days += [day for period in periods if period for day in period]
    days.sort(key=lambda day: day.value)
    return (days[0], days[-1]) if days else None


def _other_period(document: Document, invoice: Found) -> Days | None:
    periods = heading.other_periods(document)
    if len({(first.value, last.value) for first, last in periods}) > 1:
        invoice.doubts["to"] = Msg("It names several periods. Check that this is the one that it bills.")
    return heading.first(periods)


def _factor(document: Document, charges: Sequence[Charge]) -> Marked[Decimal] | None:
    """Return the one factor of the lines, or else of the document. Where there are several, none is the invoice's."""
    on_lines = [charge.details.factor for charge in charges if charge.details.factor]
    rows = table_rows(document, charges)
    by_readings = [row.marked(figure) for row in rows for figure in row.figures if may_be_factor(figure)]
    factors = on_lines or heading.labelled_factors(document) or by_readings
    if len({factor.value for factor in factors}) != 1:
        return None
    return Marked(factors[0].value, [box for factor in factors for box in factor.boxes])


def _put_groups(found: Found, document: Document, charges: Sequence[Charge]) -> None:
    of_seller = [charge for charge in charges if charge.kind not in DISTRIBUTION_KINDS]
    of_operator = [charge for charge in charges if charge.kind in DISTRIBUTION_KINDS]
    found.put("area", heading.tariff_area(document))
    for key, group in (
        ("group", _group(heading.sellers_group(document), of_seller)),
        ("operator_group", _group(heading.operators_group(document), of_operator)),
    ):
        if group:
            name, _, area = group.value.partition("_")
            found.put(key, group._replace(value=name))
            found.put("area", group._replace(value=area) if area else None)


def _group(labelled: Marked[str] | None, charges: Sequence[Charge]) -> Marked[str] | None:
    """The group of the last line by the kWh, unless the heading names another tier and no line shows a change."""
    by_kwh = [charge.details.group for charge in charges if charge.details.group and charge.kind in BY_KWH]
    any_lines = [charge.details.group for charge in charges if charge.details.group]
    if labelled is None:
        return next(reversed(by_kwh or any_lines), None)
    is_same_tier = bool(by_kwh) and by_kwh[-1].value[:3] == labelled.value[:3]
    has_changed = len({group.value for group in by_kwh}) > 1
    return by_kwh[-1] if is_same_tier or has_changed else labelled


def _line(charge: Charge, invoice: Found) -> Found:
    """What the invoice says once is not repeated on its lines."""
    row, product, details = charge.row, charge.product, charge.details
    line = Found(
        kind=charge.name._replace(value=charge.kind),
        name=Marked(charge.name.value) if charge.kind == "other" else None,
        net=row.marked(charge.figure)._replace(value=charge.amount),
        vat_rate=details.vat_rate and details.vat_rate._replace(value=rounding.trimmed(details.vat_rate.value)),
        m3=details.m3,
        factor=None if "factor" in invoice.values else details.factor,
    )
    if product:
        is_negative = bool(row.has("discount")) and charge.amount < 0 < product.units * product.zloty
        line.put("quantity", row.marked(product.quantity)._replace(value=product.units))
        line.put("price", row.marked(product.price)._replace(value=-product.zloty if is_negative else product.zloty))
    if details.days:
        line.put("from", details.days[0])
        line.put("to", details.days[1])
    if details.group:
        name = details.group.value.partition("_")[0]
        if name != invoice.values.get("operator_group" if charge.kind in DISTRIBUTION_KINDS else "group"):
            line.put("group", details.group._replace(value=name))
    return line


def _put_meters(found: Found, document: Document, charges: Sequence[Charge]) -> None:
    start: date | None = found.values.get("from")
    own = [charge for charge in charges if not _takes_back_earlier_days(charge, start)]
    for meter in meters_in(document, own, start, _billed_m3(own, found), units_of(own, "fuel")):
        estimated = Marked(True) if meter.estimated else None
        opening, closing = _trimmed(meter.opening), _trimmed(meter.closing)
        found.append("meters", Found(meter=meter.number, estimated=estimated, first_m3=opening, last_m3=closing))


def _billed_m3(charges: Sequence[Charge], invoice: Found) -> Decimal | None:
    """Take it from the lines for gas, or else from the stated use, or else from the kWh and the factor."""
    on_lines = [charge.details.m3 for charge in charges if charge.kind == "fuel" and charge.product]
    if on_lines and all(on_lines):
        return sum((m3.value for m3 in on_lines if m3), Decimal(0))
    if "m3" not in invoice.values and "factor" in invoice.values:
        return rounding.whole(units_of(charges, "fuel") / invoice.values["factor"])
    return invoice.values.get("m3")


def _trimmed(dial: Marked[Decimal]) -> Marked[Decimal]:
    return dial._replace(value=rounding.trimmed(dial.value))


def _takes_back_earlier_days(charge: Charge, start: date | None) -> bool:
    days = charge.details.days
    return charge.amount < 0 and days is not None and start is not None and days[1].value < start

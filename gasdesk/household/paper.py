"""An invoice typed from paper. Five values are enough for a verdict: two dates, two readings and the total."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from pydantic import Field

from gasdesk.base import rounding
from gasdesk.base.days import DAY, months_between
from gasdesk.base.field_types import Day, Money, Name
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import DAYS_REVERSED, refusal
from gasdesk.base.validation import Record, given
from gasdesk.base.words import Msg
from gasdesk.billing.bill import Bill
from gasdesk.billing.lines import BY_KWH, Line
from gasdesk.billing.request import Dial, Reading
from gasdesk.household.home import Home
from gasdesk.household.requests import invoice_for
from gasdesk.household.usual import USUAL_SELLER
from gasdesk.invoices.dials import metered
from gasdesk.invoices.items import PRICE_PLACES
from gasdesk.invoices.printed import Factor, PrintedInvoice, PrintedLine, PrintedMeter, multiplies
from gasdesk.invoices.total_check import Check
from gasdesk.points.slips import slip_in


class Paper(Record):
    """The five values, and what else a person may copy to make the check exact."""

    start: Day = Field(validation_alias="from")
    last: Day = Field(validation_alias="to")
    first_m3: Dial
    last_m3: Dial
    gross: Money

    seller: Name = ""
    group: Name | None = None
    factor: Factor | None = None
    meter: Name = ""
    number: Name = ""
    pay_by: Day | None = None


def as_invoice(paper: Paper) -> PrintedInvoice:
    """Return the invoice, with no lines. Refuse dates or readings that cannot be right."""
    if paper.last < paper.start:
        raise refusal("to", DAYS_REVERSED)
    opening = Reading(date=paper.start, m3=paper.first_m3)
    for field, slip in (
        ("first_m3", slip_in(paper.first_m3, paper.start, before=None)),
        ("last_m3", slip_in(paper.last_m3, paper.last, before=opening)),
    ):
        if slip:
            raise refusal(field, slip.text)
    meter = PrintedMeter(meter=paper.meter, first_m3=paper.first_m3, last_m3=paper.last_m3)
    heading = {key: value for key, value in paper if key in PrintedInvoice.model_fields}
    invoice = PrintedInvoice(**heading, meters=(meter,), lines=())
    if metered(invoice) is None:
        raise refusal("last_m3", Msg("The closing reading is below the opening one. Check both."))
    return invoice


def as_typed(invoice: PrintedInvoice) -> JsonObject:
    """Return the form's values for an invoice that was typed before."""
    values = given(invoice) | (given(invoice.meters[0]) if invoice.meters else {})
    values["group"] = "_".join(filter(None, [invoice.group, invoice.area])) or None
    return {key: values.get(key) for key in ("from", "to", *Paper.model_fields) if values.get(key) is not None}


def our_lines(bill: Bill) -> list[PrintedLine]:
    """Write our bill's lines as an invoice prints them, for a person to change the ones that differ."""
    return [part for line in bill.lines for part in _cut_where_estimates_begin(line)]


def _cut_where_estimates_begin(line: Line) -> list[PrintedLine]:
    """A new tariff most likely begins where the known one ends, and the invoice then has two lines."""
    in_grosze = line.kind in BY_KWH or line.component == "capacity_rate"
    price = line.rate.scaleb(-2) if in_grosze else line.rate

    def part(start: date, end: date, quantity: Decimal) -> PrintedLine:
        net = line.net if quantity == line.quantity else rounding.grosz(quantity * price)
        return PrintedLine(
            kind=line.kind,
            start=start,
            last=end - DAY,
            quantity=rounding.trimmed(quantity),
            price=price,
            vat_rate=line.vat_rate,
            amount=net,
        )

    cut = min((rate.start for rate in line.rates if rate.evidence == "estimated"), default=line.start)
    if not line.start < cut < line.end or all(rate.evidence == "estimated" for rate in line.rates):
        return [part(line.start, line.end, line.quantity)]
    if in_grosze:
        before = rounding.share(line.quantity, (cut - line.start).days, (line.end - line.start).days)
    else:
        before = rounding.months(months_between(line.start, cut))
    return [part(line.start, cut, before), part(cut, line.end, line.quantity - before)]


def following_edits(before: Sequence[PrintedLine], edited: Sequence[PrintedLine]) -> list[PrintedLine]:
    """Keep the lines multiplying out, so that one changed figure is never taken for the seller's mistake."""
    if len(edited) < len(before):  # A line was removed, and no other has changed.
        return list(edited)
    earlier = [*before, *[PrintedLine(amount=rounding.ZERO)] * (len(edited) - len(before))]
    return [_following_edit(old, new) for old, new in zip(earlier, edited, strict=True)]


def _following_edit(before: PrintedLine, edited: PrintedLine) -> PrintedLine:
    """A changed quantity or price gives the amount.

    A changed amount gives the quantity if a whole one fits the price, since the factor differs oftener than a rate.
    """
    quantity, price = edited.quantity, edited.price
    if not quantity or price is None:
        return edited
    if edited.kind in BY_KWH and price > 1:  # No kWh costs a złoty, so it was typed in grosze.
        price = price.scaleb(-2)
    if edited.amount == before.amount:
        return edited.but(price=price, amount=rounding.grosz(quantity * price))
    if multiplies(quantity, price, edited.amount):
        return edited.but(price=price)
    if price and multiplies(rounding.whole(edited.amount / price), price, edited.amount):
        return edited.but(price=price, quantity=rounding.whole(edited.amount / price))
    return edited.but(price=_price_that_gives(edited.amount, quantity))


def _price_that_gives(net: Decimal, quantity: Decimal) -> Decimal:
    """With the five decimals that invoices print, or as many more as it takes."""
    prices = (rounding.places(net / quantity, places) for places in range(PRICE_PLACES, 13))
    return next((price for price in prices if multiplies(quantity, price, net)), net / quantity)


def with_lines(invoice: PrintedInvoice, check: Check, lines: Sequence[PrintedLine]) -> PrintedInvoice:
    """Return the invoice with lines, and with the seller, the groups and the area that our lines were priced for.

    One that was only assumed is left out, or a right rate of another would be faulted.
    """
    bill = check.bill
    span, network = bill.spans[-1], bill.request.distribution
    invoice = invoice.but(lines=tuple(lines), area=invoice.area or (network.area if network else None))
    if not invoice.seller and "seller" not in check.assumed:
        invoice = invoice.but(seller=span.tariff.file.company_name)
    if span.placement.stated or bill.request.operator_group:
        invoice = invoice.but(group=invoice.group or bill.group, operator_group=span.placement.operator_group)
    return invoice


def known_values(home: Home, calculated: Bill | None, of_calculation: JsonMapping) -> JsonObject:
    """Return what the form need not ask for: the calculator's figures, or else where the home's last invoice ended."""
    if calculated and not invoice_for(home, calculated.usage):
        return _of_calculation(calculated) | {key: of_calculation.get(key) for key in ("gross", "number")}
    values: JsonObject = {}
    if home.kept and len(home.kept[-1].printed.meters) == 1:
        values = {"from": home.kept[-1].end, "first_m3": home.kept[-1].printed.meters[0].last_m3}
    terms = home.terms_for(home.today)
    seller = (
        None if terms.own_rates and not terms.seller else home.context.catalog.sellers.get(terms.seller or USUAL_SELLER)
    )
    return values | {"seller": seller.name if seller else None}


def _of_calculation(bill: Bill) -> JsonObject:
    request, usage = bill.request, bill.usage
    area = request.distribution.area if request.distribution else None
    values = {
        "from": usage.start,
        "to": usage.end - DAY,
        "seller": bill.spans[-1].tariff.file.company_name,
        "group": " ".join(filter(None, [request.group, area])) if request.group else None,
        "factor": request.factor,
    }
    if len(usage.meters) == 1:
        values |= {"first_m3": usage.meters[0].readings[0].m3, "last_m3": usage.meters[0].readings[-1].m3}
    return values

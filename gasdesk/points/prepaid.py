"""A prepaid meter: what a top-up buys, and what is left."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.words import Msg, Text, money, number
from gasdesk.billing.ahead import Use, price_ahead
from gasdesk.billing.conversion import Factor
from gasdesk.billing.engine import Supposed
from gasdesk.billing.notices import SALE_ONLY, factor_notices
from gasdesk.points.context import PointContext
from gasdesk.points.requests import terms_between
from gasdesk.points.use import used_since
from gasdesk.points.worked_answer import Answer


class Price(NamedTuple):
    rates: list[Decimal]
    """Net gr/kWh: the gas, and distribution where it is known."""
    vat: Decimal
    factor: Factor

    @property
    def gross(self) -> Decimal:
        """zł/kWh, not rounded."""
        return sum(self.rates) * (100 + self.vat) / 10_000

    def buys(self, amount: Decimal) -> tuple[Decimal, Decimal]:
        kwh = rounding.whole_down(amount / self.gross)
        return kwh, rounding.places(kwh / self.factor.value, 2)

    @property
    def warnings(self) -> list[Text]:
        return ["" if len(self.rates) > 1 else SALE_ONLY.text, *(n.text for n in factor_notices(self.factor))]


def _price(context: PointContext, day: date) -> Price:
    if not context.connection(day).prepaid:
        raise refusal("prepaid", Msg("This point's contract is not for a prepaid meter."))
    factor = context.factor(day)
    request = terms_between(context, day, day + DAY).but(factor=factor.value)
    bill, gaps = price_ahead(request, context.catalog, Use(day, day + DAY, lambda _: Decimal(0)), Supposed(day))
    if gaps:
        raise Refused(*gaps)
    lines = [line for line in bill.lines if line.m3 is not None]
    return Price([line.rate for line in lines], lines[0].vat_rate, factor)


def top_up(context: PointContext, day: date, amount: Decimal) -> Answer:
    price = _price(context, day)
    kwh, m3 = price.buys(amount)
    text = Msg("{amount:zl} ÷ (({rates}) gr/kWh + {vat}% VAT) = {kwh} whole kWh; {kwh} ÷ {factor} = {m3} m³.")
    rates = " + ".join(map(number, price.rates))
    text = text(amount=amount, rates=rates, vat=price.vat, kwh=kwh, factor=price.factor.value, m3=m3)
    value, working = f"{number(kwh)} kWh, {number(m3)} m³", [context.cite(text, "prepaid", day)]
    return Answer(Msg("The top-up buys"), value, {"kwh": int(kwh), "m3": m3}, working, price.warnings)


def remainder(context: PointContext) -> Answer:
    """The m³ that the top-ups bought, less those used, since the present customer has had a prepaid meter."""
    point, tenancy = context.point, context.point.tenancies[-1]
    since = tenancy.start
    for following in point.terms_rows[1:]:
        if following.start and not context.connection(following.start - DAY).prepaid:
            since = max(since, following.start)
    payments = [paid.payment for paid in point.payments if paid.tenant == tenancy.number and paid.payment.date >= since]
    if not payments:
        raise refusal("payments", Msg("No top-up is stored. Add each as a payment."), missing=True)
    rows: list[list[object]] = []
    bought = Decimal(0)
    warnings: list[Text] = []
    for payment in payments:
        price = _price(context, payment.date)
        kwh, m3 = (size.copy_sign(payment.signed) for size in price.buys(payment.amount))
        rows.append([payment.date, money(payment.signed), f"{number(kwh)} kWh", f"{number(m3)} m³"])
        bought, warnings = bought + m3, warnings + price.warnings
    used = used_since(point.usage, point.read_on(since) if since > date.min else since) if point.usage else Decimal(0)
    left = bought - used
    kwh = rounding.whole(left * price.factor.value)
    worth = rounding.grosz(kwh * price.gross)
    text = Msg(
        "{bought} m³ bought − {used} m³ used = {left} m³: {kwh} kWh, worth {worth:zl} at the last top-up's rates."
    )
    working = [context.cite(text(bought=bought, used=used, left=left, kwh=kwh, worth=worth), "prepaid", payment.date)]
    headers: list[Text] = [Msg("Day"), Msg("Amount"), "kWh", "m³"]
    figures = {"m3": left, "kwh": int(kwh), "amount": worth}
    return Answer(Msg("Left to use"), f"{number(left)} m³", figures, working, warnings, headers, rows)

"""A prepaid meter: what a top-up buys, and what is left."""

from collections.abc import Sequence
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
from gasdesk.points.point import Point
from gasdesk.points.requests import terms_between
from gasdesk.points.use import used_since
from gasdesk.points.worked_answer import Answer


class TopUp(NamedTuple):
    """Money paid into a prepaid meter. The amount of a refund is below zero."""

    day: date
    amount: Decimal


class Gas(NamedTuple):
    """An amount of gas, as energy and as volume."""

    kwh: Decimal
    m3: Decimal


class Price(NamedTuple):
    """What prepaid gas costs on one day."""

    rates: list[Decimal]
    """Net gr/kWh: the gas, and distribution where it is known."""
    vat: Decimal
    factor: Factor

    @property
    def gross(self) -> Decimal:
        """The price in zł/kWh with VAT, not rounded."""
        return sum(self.rates) * (100 + self.vat) / 10_000

    def buys(self, amount: Decimal) -> Gas:
        """The whole kWh that the amount pays for. A refund takes back as much as it would have bought."""
        kwh = rounding.whole_down(abs(amount) / self.gross)
        m3 = rounding.places(kwh / self.factor.value, 2)
        return Gas(kwh.copy_sign(amount), m3.copy_sign(amount))

    @property
    def warnings(self) -> list[Text]:
        """Say if the price leaves distribution out, or if its conversion factor is in doubt."""
        warnings = [notice.text for notice in factor_notices(self.factor)]
        if len(self.rates) == 1:
            warnings.insert(0, SALE_ONLY.text)
        return warnings


def top_up(context: PointContext, day: date, amount: Decimal) -> Answer:
    """Answer how much gas that amount buys on that day."""
    price = _price_on(context, day)
    gas = price.buys(amount)
    rates = " + ".join(map(number, price.rates))
    text = Msg("{amount:zl} ÷ (({rates}) gr/kWh + {vat}% VAT) = {kwh} whole kWh; {kwh} ÷ {factor} = {m3} m³.")
    text = text(amount=amount, rates=rates, vat=price.vat, kwh=gas.kwh, factor=price.factor.value, m3=gas.m3)
    return Answer(
        label=Msg("The top-up buys"),
        value=f"{number(gas.kwh)} kWh, {number(gas.m3)} m³",
        figures={"kwh": int(gas.kwh), "m3": gas.m3},
        working=[context.cite(text, "prepaid", day)],
        warnings=price.warnings,
    )


def remainder(context: PointContext, top_ups: Sequence[TopUp]) -> Answer:
    """Answer what is left: the m³ bought less those used, since the present customer has had a prepaid meter.

    `top_ups` are her payments and refunds, in date order.
    """
    since = _prepaid_since(context)
    payments = [payment for payment in top_ups if payment.day >= since]
    if not payments:
        raise refusal("payments", Msg("No top-up is stored. Add each as a payment."), missing=True)

    prices = [_price_on(context, payment.day) for payment in payments]
    bought = Decimal(0)
    rows: list[list[object]] = []
    warnings: list[Text] = []
    for payment, price in zip(payments, prices, strict=True):
        gas = price.buys(payment.amount)
        bought += gas.m3
        rows.append([payment.day, money(payment.amount), f"{number(gas.kwh)} kWh", f"{number(gas.m3)} m³"])
        warnings.extend(price.warnings)

    used = _used_from(context.point, since)
    left = bought - used
    kwh = rounding.whole(left * prices[-1].factor.value)
    worth = rounding.grosz(kwh * prices[-1].gross)
    text = Msg(
        "{bought} m³ bought − {used} m³ used = {left} m³: {kwh} kWh, worth {worth:zl} at the last top-up's rates."
    )
    text = text(bought=bought, used=used, left=left, kwh=kwh, worth=worth)
    working = [context.cite(text, "prepaid", payments[-1].day)]
    headers: list[Text] = [Msg("Day"), Msg("Amount"), "kWh", "m³"]
    figures = {"m3": left, "kwh": int(kwh), "amount": worth}
    return Answer(Msg("Left to use"), f"{number(left)} m³", figures, working, warnings, headers, rows)


def _price_on(context: PointContext, day: date) -> Price:
    """Read the rates by the kWh off a bill for that one day, with no gas used."""
    if not context.connection(day).prepaid:
        raise refusal("prepaid", Msg("This point's contract is not for a prepaid meter."))
    factor = context.factor(day)
    request = terms_between(context, day, day + DAY).but(factor=factor.value)
    no_use = Use(day, day + DAY, dial=lambda _day: Decimal(0))
    priced = price_ahead(request, context.catalog, no_use, Supposed(day))
    if priced.gaps:
        raise Refused(*priced.gaps)
    lines_by_kwh = [line for line in priced.bill.lines if line.m3 is not None]
    return Price([line.rate for line in lines_by_kwh], lines_by_kwh[0].vat_rate, factor)


def _prepaid_since(context: PointContext) -> date:
    """The present customer's first day, or the later one on which the last terms that were not prepaid ended."""
    since = context.point.tenancies[-1].start
    for row in context.point.terms_rows[1:]:
        if row.start and not context.connection(row.start - DAY).prepaid:
            since = max(since, row.start)
    return since


def _used_from(point: Point, since: date) -> Decimal:
    """The m³ that the present customer has used from that day on. `date.min` stands for all her days."""
    usage = point.history(since).usage
    if usage is None:
        return Decimal(0)
    if since == date.min:
        return usage.m3
    return used_since(usage, point.read_on(since))

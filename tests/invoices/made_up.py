"""Seeded invoices that are right, with all that real ones have on them, and mistakes to plant in them.

The arithmetic is this file's own. `layouts.py` prints them.
"""

from datetime import date, timedelta
from decimal import Decimal
from types import SimpleNamespace

from tests.invoices.papers import half_up, line

DAY = timedelta(1)
MISTAKES = ("arithmetic", "volume", "months", "excise", "rate", "vat")
# Nida Media's WS and PSG's W-3.6 in Tarnów, in 2026. gasdesk knows these.
KNOWN = {"fuel": "0.19000", "subscription": "15.00", "distribution_variable": "0.04506", "distribution_fixed": "55.20"}
# The others are drawn from these, in their last digits.
RANGES = {
    "fuel": (15_000, 35_000, -5),
    "distribution_variable": (3000, 9000, -5),
    "subscription": (200, 2000, -2),
    "distribution_fixed": (500, 7000, -2),
    "trade_fee": (500, 2500, -2),
}


def _firsts_of_months(first, last):
    days = (first + DAY * count for count in range((last - first).days + 1))
    return [day for day in days if day.day == 1]


def _month_end(day):
    return (day.replace(day=1) + 32 * DAY).replace(day=1) - DAY


def _by_kwh(kind, prices, days, change, m3, factor):
    """A change of price divides the m³ by days, and the last line takes what is left of the kWh."""
    first, last = days
    kwh = half_up(m3 * factor, "1")
    if len(prices) == 1:
        return [line(kind, kwh, prices[0], days, m3)]
    before = half_up(Decimal(m3) * (change - first).days / ((last - first).days + 1), "1")
    kwh_before = half_up(before * factor, "1")
    return [
        line(kind, kwh_before, prices[0], (first, change - DAY), before),
        line(kind, kwh - kwh_before, prices[1], (change, last), m3 - before),
    ]


def _monthly(kind, price, months, month_by_month):
    if month_by_month:
        return [line(kind, 1, price, (month, _month_end(month))) for month in months]
    return [line(kind, len(months), price, (months[0], _month_end(months[-1])))]


def _lines(dice, invoice, is_known):
    def prices(kind, count=1):
        if is_known:
            return [KNOWN[kind]]
        low, high, exponent = RANGES[kind]
        return [Decimal(price).scaleb(exponent) for price in dice.sample(range(low, high), count)]

    months = _firsts_of_months(*invoice.days)
    change = next((month for month in months if month > invoice.days[0]), None)
    month_by_month = len(months) < 4 and dice.random() < 0.3
    groups = []
    for kind in ("fuel", "distribution_variable"):
        count = dice.choice((1, 2)) if change else 1
        groups.append(_by_kwh(kind, prices(kind, count), invoice.days, change, invoice.m3, invoice.factor))
    fees = ["subscription", "distribution_fixed"] + ["trade_fee"] * (not is_known and dice.random() < 0.2)
    groups += [_monthly(kind, prices(kind)[0], months, month_by_month) for kind in fees]
    dice.shuffle(groups)
    if dice.random() < 0.2:
        groups.append([line("other", len(months), "9.90", invoice.days, vat=dice.choice((8, 23)))])
    return [each for group in groups for each in group]


def _meters(dice, m3):
    first = dice.choice((0, 412, 1950, 10_213, 87_654)) + dice.randint(0, 99)
    if m3 > 20 and first > 400 and dice.random() < 0.12:
        before = dice.randint(1, m3 - 1)
        return [(first, first + before), (0, m3 - before)]
    return [(first, first + m3)]


def with_totals(invoice):
    rates = sorted({each.vat for each in invoice.lines}, reverse=True)
    nets = {rate: sum(each.net for each in invoice.lines if each.vat == rate) for rate in rates}
    invoice.by_rate = [(rate, net, half_up(net * rate / 100)) for rate, net in nets.items()]
    invoice.net, invoice.vat = (sum(row[place] for row in invoice.by_rate) for place in (1, 2))
    invoice.gross = invoice.net + invoice.vat
    invoice.due = invoice.gross - sum(invoice.deducted) + invoice.balance + invoice.interest
    return invoice


def right_invoice(dice, *, is_known=None, kind=None):
    is_known = dice.random() < 0.4 if is_known is None else is_known
    first = date(2026 if is_known else 2027, dice.randint(1, 5), dice.randint(1, 28))
    last = first + DAY * dice.choice((33, 58, 61, 64, 183))
    last += DAY * (last.day == 1)
    kind = kind or dice.choice(["settlement"] * 9 + ["forecast"])
    is_settlement = kind == "settlement"

    def sometimes(chance, low, high):
        return Decimal(dice.randint(low, high)).scaleb(-2) if is_settlement and dice.random() < chance else Decimal(0)

    invoice = SimpleNamespace(
        kind=kind,
        seller="Nida Media sp. z o.o."
        if is_known
        else dice.choice(("Gaz z Doliny S.A.", "Błękitny Płomień sp. z o.o.")),
        number=dice.choice(("FV/{}/27", "G/TM3/BN00{}/0002/27", "P/100{}/0001/27", "2700{}")).format(
            dice.randint(100, 999)
        ),
        group="WS" if is_known else "W-2.1",
        network="W-3.6_TA" if is_known else "W-2.1_GD",
        days=(first, last),
        issued=last + 3 * DAY if is_settlement else first,
        pay_by=last + 17 * DAY,
        factor=Decimal(dice.randint(11_000, 11_700)).scaleb(-3),
        m3=dice.choice((0, 5, 23, 140, 1200)) + dice.randint(0 if is_settlement else 1, 99) * (dice.random() < 0.9),
        balance=sometimes(0.3, -9000, 9000),
        interest=sometimes(0.2, 1, 900),
    )
    invoice.meters = _meters(dice, invoice.m3) if is_settlement else []
    invoice.lines = _lines(dice, invoice, is_known)
    forecast = sometimes(0.35, 5000, 90_000)
    invoice.deducted = [forecast] * dice.randint(1, 3) if forecast else []
    instalment = sometimes(0.3, 5000, 90_000)
    days_to_pay = [last + DAY * (40 + 31 * count) for count in range(dice.randint(1, 5) if instalment else 0)]
    invoice.instalments = [(instalment + 10 * count, day) for count, day in enumerate(days_to_pay)]
    return with_totals(invoice)


def with_a_mistake(dice, code):
    """Return an invoice at known rates with one mistake, and the gross by which that makes it too high."""
    invoice = right_invoice(dice, is_known=True, kind="settlement")
    while invoice.m3 < 20:
        invoice = right_invoice(dice, is_known=True, kind="settlement")
    right = invoice.gross

    def replace(kind, **changes):
        place = max(place for place, each in enumerate(invoice.lines) if each.kind == kind)
        figures = vars(invoice.lines[place]) | {"net": None}
        invoice.lines[place] = line(**figures | {key: change(figures[key]) for key, change in changes.items()})
        return invoice.lines[place]

    if code == "arithmetic":
        replace(dice.choice(list(KNOWN))).net += dice.choice((1, 10, 100))
    elif code == "volume":
        invoice.m3 += dice.choice((3, 10))
        for kind in ("fuel", "distribution_variable"):
            replace(kind, m3=lambda _: invoice.m3, quantity=lambda _: half_up(invoice.m3 * invoice.factor, "1"))
    elif code == "months":
        replace(dice.choice(("subscription", "distribution_fixed")), quantity=lambda months: months + 1)
    elif code == "excise":
        replace("fuel", price=lambda _: "0.19390")
    elif code == "rate":
        replace(dice.choice(list(KNOWN)), price=lambda price: half_up(price * Decimal("1.1"), str(price)))
    else:
        replace(dice.choice(list(KNOWN)), vat=lambda _: 8)
    return invoice, with_totals(invoice).gross - right

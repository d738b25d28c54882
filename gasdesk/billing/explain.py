"""Each figure of a bill in words, with the numbers in its formula and its source."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month, gas_hours, month_parts
from gasdesk.base.words import Joined, Msg, Plural, Text, number
from gasdesk.billing.annual import Annual
from gasdesk.billing.bill import Bill, Credit, Priced, group_name
from gasdesk.billing.conversion import Factor
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.lines import Line
from gasdesk.billing.metering import Meter
from gasdesk.billing.names import EVIDENCE_NAMES
from gasdesk.billing.periods import Span
from gasdesk.billing.request import Request
from gasdesk.catalog.law import Law
from gasdesk.catalog.model import ANY_GROUP
from gasdesk.catalog.rates import OWN_SOURCE, Rate
from gasdesk.catalog.schema import BY_MONTH, BY_VOLUME, Group

_MONTHS, _A_MONTH = Msg("mo."), Msg("zł/mo.")
_UNITS: dict[str, tuple[Text, Text]] = {
    **dict.fromkeys(BY_VOLUME, ("kWh", "gr/kWh")),
    **dict.fromkeys(BY_MONTH, (_MONTHS, _A_MONTH)),
    "capacity_rate": ("kWh/h × h", "gr/(kWh/h)/h"),
}
_TOPICS = {"fuel": "fuel", "subscription": "subscription", "extra_settlement": "extra_settlement"} | dict.fromkeys(
    ("extra_reading", "suspension", "resumption"), "operator_fees"
)


def units(component: str) -> tuple[Text, Text]:
    """Of the quantity, and of the rate."""
    return _UNITS.get(component, ("", "zł"))


def cited(text: Text, clause: Text) -> Text:
    return Joined(text, Msg("({clause})", clause=clause)) if clause else text


def volume(meters: Sequence[Meter], digits: int | None) -> Text:
    """`11 018 − 10 213 = 805 m³`"""
    parts = []
    for meter in meters:
        first, last = (number(rounding.whole(meter.readings[end].m3)) for end in (0, -1))
        turned = f" + {number(meter.rollovers * 10**digits)}" if meter.rollovers and digits else ""
        parts.append(f"{last}{turned} − {first}")
    terms = parts[0] if len(parts) == 1 else " + ".join(f"({part})" for part in parts)
    return f"{terms} = {number(sum(meter.m3 for meter in meters))} m³"


def annual_volume(annual: Annual) -> Text:
    texts = {
        "declared": Msg("The yearly use is given as {m3} m³."),
        "guess": Msg("The yearly use is estimated at {m3} m³."),
        "typical": Msg("The yearly use is estimated at {m3} m³ from what the gas is used for."),
        "year": Msg("The readings of {start} and {end}, 12 months apart, give {m3} m³ a year."),
        "seasonal": Msg(
            "The readings of {start} and {end} give {used} m³ × 365 ÷ {days} = {m3} m³ a year, "
            "the days being weighted by the assumed seasonal profile."
        ),
    }
    scaled = Msg("The readings of {start} and {end} give {used} m³ × 365 ÷ {days} days = {m3} m³ a year.")
    days = rounding.places(annual.days, 2) if annual.days and annual.method == "seasonal" else annual.days
    return texts.get(annual.method, scaled)(**{**annual._asdict(), "days": days})


def criteria(group: Group, law: Law, *, in_kwh: bool = False) -> Text:
    """Whom a group is for."""
    parts: list[Text] = []
    figures = {"above": group.above, "up_to": group.up_to, "unit": "kWh" if in_kwh else "m³"}
    if group.above and group.up_to:
        parts.append(Msg("over {above} and up to {up_to} {unit} a year", **figures))
    elif group.up_to:
        parts.append(Msg("up to {up_to} {unit} a year", **figures))
    elif group.above:
        parts.append(Msg("over {above} {unit} a year", **figures))
    if group.prepaid:
        parts.append(Msg("a prepaid meter"))
    elif group.capacity == "large" and group.capacity_up_to:
        parts.append(Msg("a capacity up to {most} kWh/h", most=group.capacity_up_to))
    elif group.capacity == "large":
        parts.append(Msg("a capacity above {most} kWh/h", most=law.small_capacity))
    elif group.capacity == "small" and not parts:
        parts.append(Msg("a capacity up to {most} kWh/h", most=law.small_capacity))
    if group.self_readings:
        parts.append(Msg("your own reading every month"))
    elif group.readings:
        parts.append(Plural("{n} reading a year", "{n} readings a year", n=group.readings))
    if group.gas != "E":
        parts.append(Msg("{gas} gas", gas=group.gas))
    return Joined(*parts, by=", ") if parts else Msg("every customer without a prepaid meter")


def group_reason(span: Span, annual: Annual | None, law: Law) -> Text:
    placement, tariff = span.placement, span.tariff
    group = placement.group
    if group.name == ANY_GROUP:
        if placement.operator_group:
            return Msg("These rates have no groups. {group} is the distribution group.", group=group_name(span))
        return Msg("These rates have no groups.")
    parts: list[Text] = []
    if placement.stated:
        parts.append(Msg("As you gave it."))
    elif annual and group.by_volume:
        parts.append(annual_volume(annual))
    rule = Msg("{group} is for: {criteria}.", group=group.name, criteria=criteria(group, law, in_kwh=tariff.in_kwh))
    parts.append(cited(rule, tariff.clause("groups")))
    if placement.operator_group not in (None, group.name):
        parts.append(Msg("The distribution group is {group}.", group=placement.operator_group))
    return Joined(*parts)


def groups_of(spans: Sequence[Span]) -> Text:
    """`W-2.1`, or with a change `W-2.1, from 01.03.2026 W-3.6`."""
    parts: list[Text] = [group_name(spans[0])]
    for before, span in pairwise(spans):
        if group_name(span) != group_name(before):
            parts.append(Msg("from {day} {group}", day=span.start, group=group_name(span)))
    return Joined(*parts, by=", ")


def factor_reason(factor: Factor, request: Request, law: Law, span: Span | None) -> Text:
    gas = span.placement.connection.gas if span else request.gas or "E"
    if factor.method == "given":
        return Msg("The factor is the invoice's, or as you typed it.")
    if factor.method == "estimate":
        return Msg("The factor is an estimate, typical of E gas. The invoice for these days will give the true one.")
    if factor.method == "statutory":
        text = Msg("The factor is the statutory minimum: {mj} MJ/m³ ÷ 3.6 = {value} kWh/m³ ({source}).")
        return text(mj=law.gases[gas].minimum_mj, value=factor.value, source=law.minimum_source)
    texts = {
        "mean": Msg("The factor is the mean of the values last published for area {area}: {values}."),
        "month": Msg("The factor is the value of the billed days in area {area}: {values}."),
        "prepaid": Msg("The factor is the last value published for area {area} before the payment: {values}."),
        "calorimeter": Msg("The factor is the calorimeter's mean, weighted by volume: {values}."),
    }
    by_days = factor.method == "month" and len(factor.months) > 1
    shown = Msg("{month}: {value} for {days} d") if by_days else Msg("{month}: {value}")
    values: list[Text] = [shown(month=month, value=value, days=days) for month, value, days in factor.months]
    values = values or [f"{number(row.m3)} m³ × {number(row.kwh_m3)}" for row in request.calorimeter]
    text = texts[factor.method](area=request.calorific_area, values=Joined(*values, by="; "))
    return cited(text, span.tariff.clause("factor") if span else "")


def conversion(m3: Decimal, factor: Decimal, kwh: Decimal) -> Text:
    """`805 m³ × 11,450 kWh/m³ = 9 217 kWh`."""
    return f"{number(m3)} m³ × {number(factor)} kWh/m³ = {number(kwh)} kWh"


def use_working(bill: Bill) -> Text:
    energy = conversion(bill.usage.m3, bill.factor.value, bill.kwh)
    reason = factor_reason(bill.factor, bill.request, bill.law, bill.spans[-1])
    return f"{volume(bill.usage.meters, bill.request.dial_digits)}; {energy}. {reason}"


def _volume_up_to(bill: Priced, day: date) -> Text:
    if day in bill.consumption.metered:
        return Msg(
            "By the reading of {day}, {m3} m³ was used.", day=bill.usage.read_on(day), m3=bill.consumption.metered[day]
        )
    before, after = bill.consumption.readings_around(day)
    earlier = bill.consumption.metered[before]
    return Msg(
        "Use before {day}, by days: {earlier}{m3} m³ × {days} ÷ {all} = {result} m³.",
        day=day,
        earlier=f"{number(earlier)} + " if earlier else "",
        m3=bill.consumption.metered[after] - earlier,
        days=(day - before).days,
        all=(after - before).days,
        result=bill.consumption.used_by(day),
    )


def _months(line: Line) -> Text:
    parts = list(month_parts(line.start, line.end))
    if len(parts) > 3 and all(days == month.days for month, days in parts):
        return Msg("Months charged: {first} – {last}.", first=parts[0][0], last=parts[-1][0])
    part = Msg("{month} ({days} of {all} days)")
    names: list[Month | Text] = [m if n == m.days else part(month=m, days=n, all=m.days) for m, n in parts]
    if line.quantity < 0:
        return Msg("Charged before, and given back as the contract has ended: {months}.", months=names)
    return Msg("Months charged: {months}.", months=names)


def formula(bill: Priced, line: Line) -> Text:
    figures = {"quantity": line.quantity, "rate": line.rate, "net": line.net, "unit": units(line.component)[1]}
    if line.m3 is not None:
        edges = [day for day in (line.start, line.end) if bill.usage.start < day < bill.usage.end]
        parts = [_volume_up_to(bill, day) for day in edges]
        if line.start > bill.usage.start:
            upto, since = (bill.consumption.used_by(day) for day in (line.end, line.start))
            parts.append(f"{number(upto)} − {number(since)} = {number(line.m3)} m³.")
        text = Msg("{m3} m³ × {factor} = {quantity} kWh; {quantity} kWh × {rate} gr/kWh ÷ 100 = {net:zl}.")
        if line.quantity != to_kwh(line.m3, bill.consumption.factor):
            text = Msg("What is left of the period's {kwh} kWh is {quantity}; × {rate} gr/kWh ÷ 100 = {net:zl}.")
        return Joined(*parts, text(kwh=bill.consumption.kwh, m3=line.m3, factor=bill.consumption.factor, **figures))
    if line.component == "capacity_rate":
        text = Msg("{capacity} kWh/h × {hours} h × {rate} gr ÷ 100 = {net:zl}.")
        return text(capacity=bill.request.capacity_kwh_h, hours=gas_hours(line.start, line.end), **figures)
    product = Msg("{quantity} × {rate} {unit} = {net:zl}.", **figures)
    return Joined(_months(line), product) if units(line.component)[0] else product


def rate_source(rate: Rate) -> Text:
    if rate.source is OWN_SOURCE:
        return OWN_SOURCE
    return Msg("{source} [{evidence}]", source=rate.source, evidence=EVIDENCE_NAMES[rate.evidence])


def sources(line: Line) -> Text:
    return "; ".join(dict.fromkeys(str(rate_source(rate)) for rate in line.rates))


def rule(bill: Bill, line: Line) -> Text:
    """The clause that says how this line is worked out."""
    tariff = next((span for span in bill.spans if line.start < span.end), bill.spans[-1]).tariff
    parts = [tariff.clause(_TOPICS.get(line.kind, ""))]
    if line.m3 is not None and (line.start, line.end) != (bill.usage.start, bill.usage.end):
        parts.append(tariff.clause("split"))
    return Joined(*parts, by="; ")


def line_source(bill: Bill, line: Line) -> Text:
    clause = str(rule(bill, line))
    rate = Msg("Rate: {source}.", source=sources(line))
    return Joined(rate, Msg("Rule: {clause}.", clause=clause)) if clause else rate


def vat_source(bill: Bill) -> Text:
    rates = [vat for _, _, vat in bill.law.vat_timeline.over(bill.usage.start, bill.usage.end) if vat]
    return Msg("Rate: {source}.", source=Joined(*(vat.source for vat in rates), by="; "))


def vat_sums(bill: Priced) -> Text:
    if bill.request.vat_per_line:
        return Msg("VAT is rounded on each line, then added up.")
    text = Msg("{net:zl} × {percent}% = {vat:zl}.")
    return Joined(*(text(**row._asdict()) for row in bill.totals.rows))


def vat_working(bill: Bill) -> Text:
    return Joined(vat_sums(bill), vat_source(bill))


def credit_working(bill: Bill, credit: Credit) -> Text:
    parts: list[Text] = []
    if credit.deadline:
        text = Msg("The answer was due by {deadline} and came on {answered}: {days} × {rate:zl} = {amount:zl}.")
        figures = {"days": credit.late_days, "rate": credit.rate, "amount": credit.amount}
        parts.append(text(deadline=credit.deadline, answered=credit.rebate.answered, **figures))
    source = rate_source(Rate("", credit.rate, credit.evidence, credit.source))
    parts.append(Msg("Rate: {source}.", source=source))
    tariff = bill.spans[-1].tariff
    if credit.rebate.kind == "quality":
        parts.append(cited(Msg("The operator's tariff sets it."), tariff.clause("quality_rebate")))
    elif credit.amount and credit.due_by:
        parts.append(cited(Msg("The seller must grant it by {day}.", day=credit.due_by), tariff.clause("rebate_due")))
    elif credit.amount:
        text = Msg("The seller must grant it within {days} days of the event.", days=tariff.rules.rebate_days)
        parts.append(cited(text, tariff.clause("rebate_due")))
    return Joined(*parts)


def period(start: date, end: date) -> Text:
    count = Plural("{n} day", "{n} days", n=(end - start).days)
    return Msg("{first} – {last} ({days})", first=start, last=end - DAY, days=count)

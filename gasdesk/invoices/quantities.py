"""Does an invoice bill the gas that its readings give, and the months that its period holds?"""

from collections.abc import Sequence
from decimal import Decimal
from itertools import product

from gasdesk.base import rounding
from gasdesk.base.days import DAY, months_between
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing import periods
from gasdesk.billing.energy import to_kwh
from gasdesk.billing.lines import BY_KWH, BY_MONTH
from gasdesk.billing.names import KIND_NAMES
from gasdesk.billing.request import Request
from gasdesk.invoices.audit import LOOK_AGAIN, Audit
from gasdesk.invoices.items import Item
from gasdesk.invoices.printed import PrintedInvoice, PrintedMeter

_A_DAY_OR_SO = Decimal("0.011")
"""In months: what printing a fraction to two decimals may lose."""


def dial_digits(invoice: PrintedInvoice) -> int | None:
    """Where a meter passed zero: it stood in the top tenth of its dial, and the gas billed fits what it has moved."""
    kwh = sum(line.quantity or 0 for line in invoice.lines if line.kind == "fuel")
    for meter in invoice.meters:
        digits = len(str(int(meter.first_m3)))
        if 3 <= digits <= 9 and meter.first_m3 >= 9 * 10 ** (digits - 1) and meter.last_m3 < 4 * 10 ** (digits - 1):
            return digits if not kwh or 5 * _moved(meter, digits) <= kwh else None
    return None


def _moved(meter: PrintedMeter, digits: int | None) -> Decimal:
    moved = rounding.whole(meter.last_m3) - rounding.whole(meter.first_m3)
    return moved + 10**digits if moved < 0 and digits else moved


def metered(invoice: PrintedInvoice) -> Decimal | None:
    moved = [_moved(meter, dial_digits(invoice)) for meter in invoice.meters]
    return sum(moved, Decimal(0)) if moved and min(moved) >= 0 else None


def _sum(items: Sequence[Item]) -> Decimal:
    return sum((item.quantity or Decimal(0) for item in items), Decimal(0))


def billed_m3(items: Sequence[Item]) -> Decimal | None:
    """As the lines print it, or as their kWh and factor give it."""
    volumes = [
        item.m3.copy_sign(item.net)
        if item.m3 is not None
        else item.factor and item.quantity and item.quantity / item.factor
        for item in items
    ]
    known = [volume for volume in volumes if volume is not None]
    return rounding.whole(sum(known, Decimal(0))) if known and len(known) == len(items) else None


def _priced(audit: Audit, kind: str, *, credits: bool) -> list[Item]:
    """A negative line may take back part of this period's quantity, or be about another period."""
    items = [item for item in audit.of_kind(kind) if item.quantity is not None and item.price is not None]
    return [item for item in items if item.component or (credits and (item.quantity or 0) < 0)]


def _scaled(items: Sequence[Item], m3: Decimal, factor: Decimal) -> list[Item]:
    kwh, whole = to_kwh(m3, factor), _sum(items)
    shares = [rounding.share(kwh, item.quantity or 0, whole) if whole else Decimal(0) for item in items]
    shares[-1] += kwh - sum(shares)
    return [item.counting(share) for item, share in zip(items, shares, strict=True)]


def check_volume(audit: Audit) -> None:
    invoice, read = audit.invoice, metered(audit.invoice)
    if invoice.meters and read is None:
        audit.doubts["meters[0].last_m3"] = Msg("A closing reading is below its opening one.")
    wanted = invoice.m3 if read is None else read
    mended: list[Item] = []
    wrong: dict[Decimal, None] = {}
    compared = False
    for kind in BY_KWH:
        items = _priced(audit, kind, credits=False)
        if wanted is None or not items or (billed := billed_m3(items)) is None:
            continue
        compared = True
        if wanted not in (billed, billed_m3(_priced(audit, kind, credits=True))):
            wrong[billed] = None
            mended += _scaled(
                items, wanted, _sum(items) / billed if billed and not invoice.factor else items[0].factor or Decimal(0)
            )
    if wrong and wanted is not None:
        if read is None:
            text = Msg("The lines bill {billed} m³, but the use is given as {read} m³.")
        else:
            text = Msg("{billed} m³ is billed, but the readings give {read} m³.")
            audit.doubts |= dict.fromkeys(("meters[0].first_m3", "meters[0].last_m3"), LOOK_AGAIN)
        audit.find(
            "volume", text(billed=list(wrong), read=wanted), mended, audit.clause("volume"), "likely", LOOK_AGAIN
        )
    elif read is not None and invoice.m3 not in (None, read):
        audit.doubts["m3"] = Msg(
            "The use is given as {m3} m³, but the readings give {read} m³.", m3=invoice.m3, read=read
        )
    if read is None or not (compared or read == 0):
        audit.unverified.append(Msg("The volume, since the readings, the m³ or the factor are not all there."))
    fuel, carried = (_priced(audit, kind, credits=False) for kind in BY_KWH)
    if fuel and carried and not wrong and abs(_sum(fuel) - _sum(carried)) > len(fuel) + len(carried):
        text = Msg("{fuel} kWh of gas are billed, but {carried} kWh of its distribution. Ask the seller why.")
        audit.doubts.setdefault("factor", text(fuel=_sum(fuel), carried=_sum(carried)))
    if not audit.of_kind("fuel") and wanted:
        audit.doubts["lines"] = Msg("No line is for the gas itself. If one is, choose its kind.")


def _months_due(audit: Audit, kind: str, first: bool, last: bool) -> Decimal:
    request = Request.model_construct(contract_start=first, contract_end=last)
    charged = periods.charged_days if kind == "distribution_fixed" else periods.charged_months
    return rounding.months(max(months_between(*charged(request, *audit.days)), 0))


def _less(items: list[Item], excess: Decimal, audit: Audit) -> list[Item]:
    """Months too many come off the lines that reach outside the period's months, and else off the last."""
    first, stop = periods.charged_months(Request.model_construct(), *audit.days)
    mended = []
    for item in sorted(items, key=lambda item: (first <= item.start and item.end <= stop, -item.place)):
        if taken := min(excess, item.quantity or Decimal(0)):
            mended.append(item.counting((item.quantity or 0) - taken))
            excess -= taken
    return mended


def check_months(audit: Audit) -> None:
    charges = {
        kind: [i for i in _priced(audit, kind, credits=False) if i.component != "capacity_rate"] for kind in BY_MONTH
    }
    billed = {kind: _sum(items) for kind, items in charges.items() if items}

    def fits(kind: str, months: Decimal) -> bool:
        net_of_credits = _sum(_priced(audit, kind, credits=True))
        return any(abs(count - months) <= _A_DAY_OR_SO for count in (billed[kind], net_of_credits))

    # Only a part of a month tells a contract's first or last bill from one with a month too many.
    partial = any(count % 1 for count in billed.values())
    for first, last in product((False, True), repeat=2) if partial else [(False, False)]:
        if all(fits(kind, _months_due(audit, kind, first, last)) for kind in billed):
            audit.first_bill, audit.last_bill = first, last
            if first or last:
                audit.remarks.append(Msg("Its months are those of a contract's first or last bill."))
            return
    by_days = rounding.months(months_between(*audit.days))
    texts: list[Text] = []
    mended: list[Item] = []
    for kind, count in billed.items():
        if fits(kind, due := _months_due(audit, kind, False, False)):
            continue
        if fits(kind, by_days) and not audit.clause("subscription"):
            audit.remarks.append(Msg("{name} is charged by days, not by whole months.", name=KIND_NAMES[kind]))
            continue
        text = Msg("{name}: months billed {billed}, months due {due}.")
        texts.append(text(name=KIND_NAMES[kind], billed=rounding.trimmed(count), due=due))
        mended += _less(charges[kind], count - due, audit)
    if texts:
        rule = Msg("A month is due on the invoice that holds its first day, and this one runs {first} – {last}.")
        texts.append(rule(first=audit.invoice.start, last=audit.days[1] - DAY))
        unless = Msg("A contract's first bill may also charge the month that it starts in.")
        may_be_first = audit.invoice.start.day > 1 and any(item.net < audit.right[item.place].net for item in mended)
        sure = "certain" if audit.clause("subscription") and not may_be_first else "likely"
        audit.find("months", Joined(*texts), mended, audit.clause("subscription"), sure, unless if may_be_first else "")

"""An invoice's own arithmetic. It proves that the figures were read right, or shows a mistake."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.problems import refusal
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing import tax
from gasdesk.billing.lines import BY_KWH
from gasdesk.invoices.audit import LOOK_AGAIN, Audit, Finding
from gasdesk.invoices.dials import metered
from gasdesk.invoices.items import Item, price_in_zloty
from gasdesk.invoices.printed import GROSZ, fits_a_rounded_price, half_of_last_digit, multiplies
from gasdesk.invoices.total_check import ROUNDING

FINE_ENOUGH = Decimal("0.00005")
"""A price by the kWh that was rounded by more than this proves too little of its line."""


def check_sums(audit: Audit) -> None:
    """Check each line, the kWh and the totals. All that is wrong makes one finding."""
    vat = _printed_vat(audit)
    _note_vat_by_line(audit, vat)
    faults = [fault for item in audit.printed if (fault := _fault_in_line(audit, item))]
    faults += [fault for kind in BY_KWH if (fault := _fault_in_kwh(audit, kind))]
    faults += _faults_in_totals(audit, vat)
    if not faults:
        return
    mended = [item for item, right in zip(audit.printed, audit.right, strict=True) if item != right]
    audit.findings.append(
        Finding(
            code="arithmetic",
            text=Joined(*faults),
            amount=audit.gross - audit.totals(audit.right).gross,
            clause=audit.clause("fuel") if any(item.kind == "fuel" for item in mended) else "",
            sure="likely" if audit.adds_up else "doubtful",
            unless=LOOK_AGAIN
            if audit.adds_up
            else Msg("A line may be missing here. Compare the lines with the invoice."),
            lines=tuple(item.place for item in mended),
        )
    )


def _fault_in_line(audit: Audit, item: Item) -> Text | None:
    """Multiply the figures as they are printed, net or gross, and put the line right if they give another amount."""
    line = audit.invoice.lines[item.place]
    quantity, price = line.quantity, price_in_zloty(line)
    if quantity is None or price is None:
        if item.kind != "other":
            audit.doubt_line(item, ["price"], Msg("{name}: its quantity or price is missing.", name=item.name))
        return None
    if multiplies(quantity, price, line.amount):
        return None

    product = rounding.grosz(quantity * price)
    is_gross = audit.invoice.prices_are == "gross"
    if abs(product - line.amount) <= GROSZ and not is_gross:
        audit.remarks.append(Msg("{name} is rounded the other way, by a grosz.", name=item.name))
        return None
    if fits_a_rounded_price(quantity, price, line.amount) and (is_gross or item.kind in BY_KWH):
        if item.kind in BY_KWH and half_of_last_digit(price) > FINE_ENOUGH:
            text = Msg("{name}: its price is printed with too few decimals to check its amount.", name=item.name)
            audit.doubt_line(item, ["price"], text)
        return None

    text = Msg("{name}: {quantity} × {price:zl} is {right:zl}, not {net:zl}.")
    text = text(name=item.name, quantity=quantity, price=price, right=product, net=line.amount)
    audit.doubt_line(item, ("quantity", "price", "net"), text)
    audit.put_right([item.counting(quantity)])
    return text


def _fault_in_kwh(audit: Audit, kind: str) -> Text | None:
    """Check m³ × factor on a charge's sum, since sellers split the kWh between its lines in different ways."""
    items = [item for item in audit.of_kind(kind) if item.is_priced]
    excesses = {}
    for item in items:
        if item.quantity is None or item.m3 is None or not item.factor:
            return None
        excesses[item] = item.quantity - item.m3.copy_sign(item.quantity) * item.factor
    excess = sum(excesses.values(), Decimal(0))
    if abs(excess) <= Decimal(len(items)) / 2:
        return None

    worst = max(items, key=lambda item: abs(excesses[item]))
    right_kwh = rounding.whole((worst.quantity or 0) - excess)
    text = Msg("{name}: {m3} m³ × {factor} is {right} kWh, not {quantity}.")
    text = text(name=worst.name, m3=worst.m3, factor=worst.factor, right=right_kwh, quantity=worst.quantity)
    audit.doubt_line(worst, ("m3", "quantity"), text)
    audit.doubts["factor"] = text

    m3_of_its_kwh = rounding.whole((worst.m3 or 0) + excess / (worst.factor or 1))
    others_m3 = sum(item.m3 or 0 for item in items if item is not worst)
    is_only_a_misprint = others_m3 + m3_of_its_kwh == metered(audit.invoice)
    audit.put_right([worst._replace(m3=m3_of_its_kwh) if is_only_a_misprint else worst.counting(right_kwh)])
    return text


def _printed_vat(audit: Audit) -> Decimal | None:
    invoice = audit.invoice
    if invoice.vat is not None or invoice.gross is None:
        return invoice.vat
    return invoice.gross - (tax.totals(audit.printed).net if invoice.net is None else invoice.net)


def _note_vat_by_line(audit: Audit, vat: Decimal | None) -> None:
    on_the_sum, by_line = tax.totals(audit.printed).vat, tax.totals(audit.printed, per_line=True).vat
    audit.per_line = vat == by_line and vat != on_the_sum
    if audit.per_line:
        audit.remarks.append(Msg("VAT is rounded on each line, which the law allows."))


def _faults_in_totals(audit: Audit, vat: Decimal | None) -> Iterator[Text]:
    invoice, ours = audit.invoice, audit.totals(audit.printed)
    if invoice.net is None and invoice.gross is None:
        audit.doubts["gross"] = Msg("There is no total to prove that no line is missing. Type it in.")
        return
    if ours.net == invoice.gross and invoice.vat:
        text = Msg("The lines add up to the total with VAT. If their prices are gross, say so.")
        raise refusal("prices_are", text)

    vat_is_off = vat is not None and abs(ours.vat - vat) > max(ROUNDING, GROSZ * len(audit.printed) / 2)
    misses = Msg("The lines add up to {ours:zl}, but the total is {theirs:zl}.")
    if invoice.net not in (None, ours.net):
        audit.adds_up = False
        yield audit.doubt("net", misses(ours=ours.net, theirs=invoice.net))
    elif vat_is_off and invoice.vat is None:
        audit.adds_up = False
        yield audit.doubt("gross", misses(ours=ours.gross, theirs=invoice.gross))
    elif vat_is_off:
        yield audit.doubt("vat", Msg("The lines give {ours:zl} of VAT, not {theirs:zl}.", ours=ours.vat, theirs=vat))
    elif vat not in (None, ours.vat):
        audit.remarks.append(Msg("VAT differs from ours by a grosz or two, which is rounding."))

    if invoice.net is not None and invoice.vat is not None and invoice.net + invoice.vat != audit.gross:
        text = Msg("{net:zl} + {vat:zl} of VAT is {right:zl}, not {gross:zl}.", net=invoice.net, vat=invoice.vat)
        yield audit.doubt("gross", text(right=invoice.net + invoice.vat, gross=invoice.gross))

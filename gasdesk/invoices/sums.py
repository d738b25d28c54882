"""An invoice's own arithmetic. It proves that the figures were read right, or shows a mistake."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.problems import refusal
from gasdesk.base.words import Joined, Msg, Text
from gasdesk.billing import tax
from gasdesk.billing.lines import BY_KWH
from gasdesk.invoices.audit import LOOK_AGAIN, Audit, Finding
from gasdesk.invoices.printed import multiplies
from gasdesk.invoices.quantities import metered
from gasdesk.invoices.total_check import ROUNDING

_GROSZ = Decimal("0.01")


def _products(audit: Audit) -> Iterator[Text]:
    for item in audit.printed:
        if item.quantity is None or item.price is None:
            if item.kind != "other":
                audit.doubts[f"lines[{item.place}].price"] = Msg(
                    "{name}: its quantity or price is missing.", name=item.name
                )
        elif not multiplies(item.quantity, item.price, item.net):
            right = item.counting(item.quantity)
            if abs(right.net - item.net) <= _GROSZ:
                audit.remarks.append(Msg("{name} is rounded the other way, by a grosz.", name=item.name))
                continue
            text = Msg("{name}: {quantity} × {price:zl} is {right:zl}, not {net:zl}.")
            text = text(name=item.name, quantity=item.quantity, price=item.price, right=right.net, net=item.net)
            audit.doubts |= {f"lines[{item.place}].{key}": text for key in ("quantity", "price", "net")}
            audit.put_right([right])
            yield text


def _energy(audit: Audit, kind: str) -> Iterator[Text]:
    """Judged on a charge's sum, since sellers split the kWh between its lines in different ways."""
    items = [item for item in audit.of_kind(kind) if item.quantity is not None and item.price is not None]
    gaps = {
        item: item.quantity - item.m3 * item.factor
        for item in items
        if item.quantity is not None and item.m3 is not None and item.factor
    }
    if gaps and len(gaps) == len(items) and abs(gap := sum(gaps.values(), Decimal(0))) > Decimal(len(gaps)) / 2:
        item = max(gaps, key=lambda item: abs(gaps[item]))
        right = rounding.whole((item.quantity or 0) - gap)
        text = Msg("{name}: {m3} m³ × {factor} is {right} kWh, not {quantity}.")
        text = text(name=item.name, m3=item.m3, factor=item.factor, right=right, quantity=item.quantity)
        audit.doubts |= dict.fromkeys((f"lines[{item.place}].m3", f"lines[{item.place}].quantity", "factor"), text)
        m3 = rounding.whole((item.m3 or 0) + gap / (item.factor or 1))
        only_the_m3 = sum(m3 if other == item else other.m3 or 0 for other in items) == metered(audit.invoice)
        audit.put_right([item._replace(m3=m3) if only_the_m3 else item.counting(right)])
        yield text


def _vat_method(audit: Audit) -> Decimal | None:
    """Notes whether VAT is taken by line, and gives the printed VAT."""
    invoice, items = audit.invoice, audit.printed
    on_sum, by_line = (tax.totals(items, per_line=way) for way in (False, True))
    vat = invoice.vat
    if vat is None and invoice.gross is not None:
        vat = invoice.gross - (on_sum.net if invoice.net is None else invoice.net)
    audit.per_line = vat == by_line.vat != on_sum.vat
    if audit.per_line:
        audit.remarks.append(Msg("VAT is rounded on each line, which the law allows."))
    return vat


def _totals(audit: Audit, vat: Decimal | None) -> Iterator[Text]:
    invoice, ours = audit.invoice, audit.totals(audit.printed)
    if invoice.net is None and invoice.gross is None:
        audit.doubts["gross"] = Msg("There is no total to prove that no line is missing. Type it in.")
        return
    if ours.net == invoice.gross and invoice.vat:
        text = Msg("The lines add up to the total with VAT, so their prices are gross. Type in the net ones.")
        raise refusal("lines", text)
    net_off = (invoice.net if invoice.net is not None else ours.net) - ours.net
    vat_off = ours.vat - vat if vat is not None else Decimal(0)
    if net_off or (invoice.vat is None and abs(vat_off) > ROUNDING):
        text = Msg("The lines add up to {ours:zl}, but the total is {theirs:zl}.")
        key, sums = ("net", (ours.net, invoice.net)) if net_off else ("gross", (ours.gross, invoice.gross))
        audit.doubts[key] = text = text(ours=sums[0], theirs=sums[1])
        audit.adds_up = False
        yield text
    elif abs(vat_off) > ROUNDING:
        audit.doubts["vat"] = text = Msg("The lines give {ours:zl} of VAT, not {theirs:zl}.", ours=ours.vat, theirs=vat)
        yield text
    elif vat_off:
        audit.remarks.append(Msg("VAT differs from ours by a grosz or two, which is rounding."))
    if invoice.net is not None and invoice.vat is not None and invoice.net + invoice.vat != audit.gross:
        text = Msg("{net:zl} + {vat:zl} of VAT is {right:zl}, not {gross:zl}.")
        text = text(net=invoice.net, vat=invoice.vat, right=invoice.net + invoice.vat, gross=invoice.gross)
        audit.doubts["gross"] = text
        yield text


def check_sums(audit: Audit) -> None:
    vat = _vat_method(audit)
    faults = [*_products(audit), *(text for kind in BY_KWH for text in _energy(audit, kind)), *_totals(audit, vat)]
    if faults:
        amount = audit.gross - audit.totals(audit.right).gross
        lines = tuple(item.place for item, right in zip(audit.printed, audit.right, strict=True) if item != right)
        unless = LOOK_AGAIN if audit.adds_up else Msg("A line may be missing here. Compare the lines with the invoice.")
        sure = "likely" if audit.adds_up else "doubtful"
        clause = audit.clause("fuel") if any(audit.printed[at].kind == "fuel" for at in lines) else ""
        audit.findings.append(Finding("arithmetic", Joined(*faults), amount, clause, sure, unless, lines))

"""An invoice checked line by line: as a document, and as the JSON result."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Plural, Text, days, money, number, tr
from gasdesk.billing import explain
from gasdesk.billing.names import KIND_MEANINGS
from gasdesk.billing.request import Request
from gasdesk.household.forecasts import OwnUse
from gasdesk.invoices.audit import Audit, Finding
from gasdesk.invoices.items import Item, quantity_of
from gasdesk.invoices.rebilling import billed_or_read_m3
from gasdesk.report.account import signed
from gasdesk.report.document import Block, Document, Table, Total, facts, notes, row

FINDING_NAMES = {
    "arithmetic": Msg("Arithmetic"),
    "volume": Msg("Volume of gas"),
    "months": Msg("Months charged"),
    "excise": Msg("Excise"),
    "rate": Msg("A rate too high"),
    "vat": Msg("Rate of VAT"),
}
FAR_FROM_OWN_USE = Decimal("0.25")
_SURE_NAMES = {"certain": Msg("certain"), "likely": Msg("likely"), "doubtful": Msg("doubtful")}


def _kwh(audit: Audit) -> Decimal:
    billed = rounding.trimmed(quantity_of(item for item in audit.printed if item.kind == "fuel"))
    return billed if audit.invoice.kwh is None else audit.invoice.kwh


def _units(item: Item) -> tuple[str, str]:
    """Of its quantity, and of its rate."""
    unit, rate_unit = explain.units(item.component or ("price" if item.in_grosze else ""))
    return str(unit), str(rate_unit)


def _rate(item: Item) -> str:
    return f"{number(item.rate)} {_units(item)[1]}"


def _product(item: Item) -> str:
    if item.quantity is None or item.price is None:
        return ""
    quantity = f"{number(rounding.trimmed(item.quantity))} {_units(item)[0]}".strip()
    return f"{quantity} × {_rate(item)}"


def _line_data(audit: Audit, item: Item) -> JsonObject:
    return {
        "kind": item.kind,
        "name": str(item.name),
        "from": item.start,
        "to": item.last,
        "quantity": item.quantity,
        "rate": None if item.price is None else item.rate,
        "vat_rate": item.vat_rate,
        "net": item.net,
        "evidence": ["reported"],
        "explanation": str(Joined(_product(item), money(item.net), by=" = ")),
        "source": str(audit.rate_notes.get(item.place, "")),
    }


def invoice_data(audit: Audit, request: Request, own_use: OwnUse | None = None) -> JsonObject:
    """Give the check as JSON. `own_use` is the home's own use in a forecast's days."""
    invoice, ours = audit.invoice, audit.totals(audit.printed)
    net = ours.net if invoice.net is None else invoice.net
    findings = [
        {
            "code": f.code,
            "text": str(Joined(f.text, f.unless)),
            "amount": f.amount,
            "clause": str(f.clause),
            "sure": f.sure,
        }
        for f in audit.findings
    ]
    return {
        "kind": invoice.kind,
        "number": invoice.number or None,
        "seller": invoice.seller or None,
        "from": invoice.start,
        "to": invoice.last,
        "group": invoice.group,
        "operator_group": invoice.operator_group,
        "area": invoice.area,
        "meters": [meter.model_dump() for meter in invoice.meters],
        "m3": int(billed_or_read_m3(audit)),
        "factor": invoice.factor,
        "kwh": int(rounding.whole(_kwh(audit))),
        "prices_are": invoice.prices_are,
        "lines": [_line_data(audit, item) for item in audit.printed],
        "net": net,
        "vat": audit.gross - net if invoice.vat is None else invoice.vat,
        "gross": audit.gross,
        "deducted": invoice.deducted,
        "due": invoice.due,
        "pay_by": invoice.pay_by,
        "instalments": [instalment.model_dump() for instalment in invoice.instalments],
        "own_m3": int(own_use.m3) if own_use else None,
        "findings": findings,
        "remarks": list(map(str, [*_against_own_use(audit, own_use), *audit.remarks])),
        "unverified": list(map(str, audit.unverified)),
        "doubts": [{"field": field, "text": str(text)} for field, text in audit.doubts.items()],
        "request": given(request),
    }


def verdict(audit: Audit) -> Total:
    """Give the answer as one phrase and one figure."""
    return _with_findings(audit) if audit.findings else _without_findings(audit)


def _without_findings(audit: Audit) -> Total:
    is_all_verified = len(audit.unverified) <= 1 and not audit.doubts
    if audit.misread_kinds:
        label = tr("Some of its figures are in doubt")
    elif not audit.rates_known:
        label = tr("The sums are right, but we do not know its rates")
    elif is_all_verified and not audit.invoice.is_forecast:
        label = tr("The invoice is right")
    else:
        label = tr("No mistake found")
    total = Msg("A forecast's total, with VAT.") if audit.invoice.is_forecast else Msg("Its total, with VAT.")
    note = Joined(total, "" if is_all_verified else Msg("Not all of it could be verified."))
    return Total(label, money(audit.gross), str(note), warning=bool(audit.misread_kinds))


def _with_findings(audit: Audit) -> Total:
    count = Plural("{n} finding.", "{n} findings.", n=len(audit.findings))
    if not audit.adds_up:
        return Total(tr("The lines and the total do not agree"), money(audit.gross), str(count), warning=True)
    if not audit.overcharge:
        return Total(tr("The total is right, but its working is not"), money(audit.gross), str(count))
    is_sure = all(finding.sure == "certain" for finding in audit.findings) and not audit.awaits_confirming
    if audit.overcharge > 0:
        label = tr("Charged too much") if is_sure else tr("Probably charged too much")
    else:
        label = tr("Charged too little") if is_sure else tr("Probably charged too little")
    ours = Msg("Its total is {gross:zl}, and ours {right:zl}.", gross=audit.gross, right=audit.gross - audit.overcharge)
    return Total(label, money(abs(audit.overcharge)), str(Joined(count, ours)), warning=True)


def _against_own_use(audit: Audit, own_use: OwnUse | None) -> list[Text]:
    """Set a forecast's use against the home's own."""
    if own_use is None:
        return []
    forecast_m3, own_m3 = billed_or_read_m3(audit), own_use.m3
    if own_use.is_even_by_default:
        text = Msg(
            "It forecasts {m3} m³. Spread evenly over the year, your own use gives {own} m³ for these days. "
            "If you heat with gas, winter takes more and summer less."
        )
        return [text(m3=forecast_m3, own=own_m3)]
    text = Msg("It forecasts {m3} m³. By your own readings, these days take some {own} m³.", m3=forecast_m3, own=own_m3)
    if forecast_m3 > own_m3 * (1 + FAR_FROM_OWN_USE):
        return [Joined(text, Msg("You are paying ahead more than you need, and can ask the seller to lower it."))]
    if forecast_m3 < own_m3 * (1 - FAR_FROM_OWN_USE):
        return [Joined(text, Msg("Expect to pay the rest with the next settlement."))]
    return [text]


def _paying(audit: Audit) -> list[Block]:
    """Show what is deducted and what is left to pay, and the instalments that are asked for next."""
    invoice = audit.invoice
    rows = []
    if invoice.deducted and invoice.due is not None:
        rows.append(row(tr("Forecasts deducted"), "", money(-invoice.deducted)))
        rows.append(
            row(tr("Overpaid") if invoice.due < 0 else tr("Amount due"), invoice.pay_by, money(abs(invoice.due)))
        )
    rows += [row(tr("Instalment"), each.pay_by, money(each.amount)) for each in invoice.instalments]
    return [Table(["", tr("Pay by"), tr("Gross")], "llr", rows, tr("Payments"))] if rows else []


def _grounds(finding: Finding) -> Text:
    return Joined(explain.cited(finding.text, finding.clause), finding.unless)


def _findings(audit: Audit) -> Iterator[Block]:
    if audit.findings:
        rows = [
            row(FINDING_NAMES[f.code], _SURE_NAMES[f.sure], signed(f.amount), note=_grounds(f), strong=True)
            for f in audit.findings
        ]
        yield Table([tr("Finding"), tr("How sure"), tr("Gross")], "llr", rows)
    told = {str(finding.unless) for finding in audit.findings}
    said = " ".join(str(finding.text) for finding in audit.findings)
    yield from notes(
        (text for text in map(str, audit.doubts.values()) if text not in told and text not in said), tone="warning"
    )


def _lines(audit: Audit) -> Table:
    rows, explained = [], set()
    for item in audit.printed:
        meaning = "" if item.kind in explained else KIND_MEANINGS.get(item.kind, "")
        explained.add(item.kind)
        when = "" if (item.start, item.end) == audit.days else f"{days(item.start, item.last)}."
        rows.append(
            row(
                item.name,
                _product(item),
                money(item.net),
                note=Joined(when, meaning),
            )
        )
    totals = audit.totals(audit.printed)
    rows += [row("VAT", f"{number(r.percent)}% × {money(r.net)}", money(r.vat)) for r in totals.rows]
    return Table([tr("Charge"), tr("Quantity × rate"), tr("Net")], "lrr", rows, tr("What you pay for"))


def _about_rates(audit: Audit) -> list[Text]:
    text = Msg("{name} ({rate}): {note}")
    noted = [item for item in audit.printed if item.place in audit.rate_notes]
    return [text(name=item.name, rate=_rate(item), note=audit.rate_notes[item.place]) for item in noted]


def identity(audit: Audit) -> list[tuple[str, Text]]:
    """List what tells this invoice from others."""
    invoice = audit.invoice
    readings = [Msg("from {first} to {last} m³", first=meter.first_m3, last=meter.last_m3) for meter in invoice.meters]
    network = "_".join(filter(None, [invoice.operator_group, invoice.area]))
    use = f"{number(billed_or_read_m3(audit))} m³ × {number(invoice.factor)} = " if invoice.factor else ""
    return [
        (tr("Seller"), invoice.seller),
        (tr("Invoice number"), invoice.number),
        (tr("Billing period"), explain.period(*audit.days)),
        (tr("Tariff group"), Joined(invoice.group or "", network, by=", ")),
        (tr("Readings"), Joined(*readings, by="; ")),
        (tr("Use"), f"{use}{number(_kwh(audit))} kWh"),
    ]


def invoice_document(audit: Audit, own_use: OwnUse | None = None) -> Document:
    """Lay the check out, with the answer first."""
    leading = tr("Tariff group"), tr("Use")
    blocks: list[Block] = [
        verdict(audit),
        *_findings(audit),
        *notes([*_against_own_use(audit, own_use), *audit.remarks]),
        facts(*(pair for pair in identity(audit) if pair[0] in leading)),
        _lines(audit),
        *_paying(audit),
        *notes(audit.unverified, tr("What could not be verified"), "small"),
        facts(*(pair for pair in identity(audit) if pair[0] not in leading)),
        *notes(_about_rates(audit), tr("Sources and caveats"), "small"),
    ]
    return Document(tr("Invoice check"), tr("Line by line"), blocks)

"""The one breakdown of a bill: as a document, and as the JSON result."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Text, days, money, number, tr
from gasdesk.billing import estimated_rates, explain
from gasdesk.billing.bill import Bill, Priced
from gasdesk.billing.lines import DISTRIBUTION_KINDS, Line, VatRow
from gasdesk.billing.names import KIND_NAMES, REBATE_NAMES, SOURCE_NAMES, USE_NAMES
from gasdesk.billing.notices import Notice, notices
from gasdesk.billing.periods import NO_TARIFF
from gasdesk.report.charts import Bar, StackedBars
from gasdesk.report.document import Block, Document, Table, Total, facts, notes, row

NOT_AN_INVOICE = Msg("A preview. This is not a VAT invoice.")


def bill_data(bill: Bill) -> JsonObject:
    lines = [
        {
            "kind": line.kind,
            **({"name": line.name} if line.name else {}),
            "from": line.start,
            "to": line.last,
            "quantity": line.quantity,
            "rate": line.rate,
            "vat_rate": line.vat_rate,
            "net": line.net,
            "evidence": sorted({rate.evidence for rate in line.rates}),
            "explanation": str(explain.formula(bill, line)),
            "source": str(explain.line_source(bill, line)),
        }
        for line in bill.lines
    ]
    rebates = [
        {
            "kind": credit.rebate.kind,
            "amount": credit.amount,
            "due_by": credit.due_by,
            "explanation": str(explain.credit_working(bill, credit)),
        }
        for credit in bill.credits
    ]
    return {
        "group": bill.group,
        "group_reason": str(explain.group_reason(bill.spans[-1], bill.annual, bill.law)),
        "operator_group": bill.spans[-1].placement.operator_group,
        "from": bill.usage.start,
        "to": bill.usage.end - DAY,
        "use": bill.use,
        "m3": int(bill.usage.m3),
        "factor": bill.factor.value,
        "factor_months": [month.iso() for month, _, _ in bill.factor.months],
        "kwh": int(bill.kwh),
        "lines": lines,
        "vat_by_rate": [{"vat_rate": r.percent, "net": r.net, "vat": r.vat} for r in bill.totals.rows],
        "net": bill.totals.net,
        "vat": bill.totals.vat,
        "gross": bill.totals.gross,
        **({"margin": margin(bill)} if bill.rates_estimated else {}),
        "paid": bill.request.paid or rounding.ZERO,
        "carried": bill.request.carried or rounding.ZERO,
        "rebates": rebates,
        "due": bill.due,
        "notices": notice_data(notices(bill)),
    }


def notice_data(found: list[Notice]) -> list[dict[str, str]]:
    return [{"code": notice.code, "text": str(notice.text)} for notice in found]


def quantity(line: Line) -> str:
    return f"{number(line.quantity)} {explain.units(line.component)[0]}".strip()


def rate(line: Line) -> str:
    written = f"{number(line.rate)} {explain.units(line.component)[1]}"
    return tr("c. {rate}", rate=written) if line.estimated else written


def total_label(bill: Bill) -> Text:
    label = Msg("Bill total") if bill.whole else Msg("Total for the sale alone")
    return Msg("{total} (an estimate)", total=label) if bill.estimated else label


def about(amount: Decimal, estimated: bool = True) -> str:
    return str(estimated_rates.about(amount, estimated))


def margin(bill: Bill) -> Decimal:
    return estimated_rates.margin(bill.lines, (bill.usage.start, bill.usage.end))


def total(bill: Bill) -> Total:
    gross = bill.totals.gross
    if not bill.rates_estimated:
        return Total(str(total_label(bill)), money(gross))
    note = Joined(estimated_rates.range_text(gross, margin(bill)), Msg("The lines add up to {gross:zl}.", gross=gross))
    return Total(str(total_label(bill)), about(gross), str(note))


def settlement(bill: Bill) -> Iterator[tuple[Text, Decimal, Text]]:
    """What stands between the total and the amount due, each with its working."""
    request = bill.request
    if request.carried:
        name = Msg("Arrears brought forward") if request.carried > 0 else Msg("Overpayment brought forward")
        yield name, request.carried, ""
    if request.paid:
        yield Msg("Already paid"), -request.paid, ""
    for credit in bill.credits:
        yield REBATE_NAMES[credit.rebate.kind], 0 - credit.amount, explain.credit_working(bill, credit)


def due(bill: Bill) -> Total:
    if bill.due >= 0:
        return Total(tr("Amount due"), about(bill.due, bill.rates_estimated))
    if bill.spans[-1].placement.connection.prepaid:
        return Total(tr("Left of the prepayment"), about(-bill.due, bill.rates_estimated))
    note = Msg("It is carried forward, unless you ask for a refund.")
    return Total(
        tr("Overpayment"),
        about(-bill.due, bill.rates_estimated),
        str(explain.cited(note, bill.spans[-1].tariff.clause("settlement"))),
    )


def year_before(bill: Priced) -> Text:
    before = bill.request.previous_m3
    if not before:
        return "" if before is None else "0 m³"
    change = rounding.share(bill.usage.m3 - before, 100, before) + 0
    return Msg("{m3} m³ (now {sign}{change}%)", m3=before, sign="+" if change > 0 else "", change=change)


def money_chart(bill: Bill) -> StackedBars:
    """Where the money goes."""

    def net(*kinds: str) -> Decimal:
        return sum((line.net for line in bill.lines if line.kind in kinds), rounding.ZERO)

    gas, network = net("fuel"), net(*DISTRIBUTION_KINDS)
    parts = [
        (tr("Gas"), "blue", gas),
        (tr("Seller's fees"), "sky", bill.totals.net - gas - network),
        (tr("Distribution"), "slate", network),
        ("VAT", "sand", bill.totals.vat),
    ]
    parts = [part for part in parts if part[2] > 0]
    whole = sum(amount for _, _, amount in parts)

    def label(name: str, amount: Decimal) -> str:
        percent = f"{rounding.share(amount, 100, whole) or '<1'}%"
        if name == "VAT":  # a bare "VAT 19%" would read as the rate
            return str(Msg("VAT ({percent} of the total)", percent=percent))
        return f"{name} {percent}"

    legend = [(label(name, amount), colour) for name, colour, amount in parts]
    return StackedBars(legend, [Bar("", [amount for _, _, amount in parts], "")])


def tariff_titles(bill: Bill) -> Text:
    tariffs = dict.fromkeys(span.tariff for span in bill.spans if span.tariff is not NO_TARIFF)
    used = {rate.file for line in bill.lines for rate in line.rates}
    titles = [tariff.title for tariff in tariffs if not tariff.file.from_invoices or tariff.id in used]
    return Joined(*titles or [tariff.file.company_name for tariff in tariffs], by="; ")


def readings_table(bill: Priced, unnamed: str = "") -> Table:
    """`unnamed` is the number of a meter whose readings give none."""
    rows = []
    for meter in bill.usage.meters:
        ends = [meter.readings[0], meter.readings[-1]]
        cells = [cell for r in ends for cell in (r.date, rounding.whole(r.m3), SOURCE_NAMES[r.source])]
        rows.append(row(meter.name or unnamed or "–", *cells, f"{number(meter.m3)} m³"))
    headers = [tr("Meter"), tr("From"), tr("Reading"), tr("Kind"), tr("To"), tr("Reading"), tr("Kind"), tr("Use")]
    return Table(headers, "llrllrlr", rows, tr("Readings and conversion"))


def line_sources(bill: Bill) -> list[str]:
    """Of each line. Lines with the same one share a mark."""
    return [str(explain.line_source(bill, line)) for line in bill.lines]


def _charges(bill: Priced, title: str, sources: list[str]) -> Table:
    """Without sources, the lines have no marks and no formulas."""
    rows = []
    marked = list(dict.fromkeys(sources))
    for place, line in enumerate(bill.lines):
        name = line.name or str(KIND_NAMES[line.kind])
        cells = days(line.start, line.last), quantity(line), rate(line), f"{number(line.vat_rate)}%", money(line.net)
        if sources:
            rows.append(row(f"{name} [{marked.index(sources[place]) + 1}]", *cells, note=explain.formula(bill, line)))
        else:
            rows.append(row(name, *cells))
    headers = [tr("Charge"), tr("Period"), tr("Quantity"), tr("Net rate"), "VAT", tr("Net")]
    return Table(headers, "llrrrr", rows, title)


def vat_table(rates: Iterable[VatRow]) -> Table:
    rows = [row(f"{number(r.percent)}%", money(r.net), money(r.vat), money(r.net + r.vat)) for r in rates]
    return Table([tr("VAT rate"), tr("Net"), "VAT", tr("Gross")], "lrrr", rows)


def _vat(bill: Priced) -> Table:
    totals, table = bill.totals, vat_table(bill.totals.rows)
    if len(totals.rows) > 1:
        table.rows.append(row(tr("Total"), money(totals.net), money(totals.vat), money(totals.gross), strong=True))
    return table


def identity(bill: Bill) -> list[tuple[str, Text]]:
    return [
        (tr("Customer"), bill.request.customer),
        (tr("Delivery point"), bill.request.point),
        (tr("Seller and tariff"), tariff_titles(bill)),
        (tr("Billing period"), explain.period(bill.usage.start, bill.usage.end)),
        (tr("Tariff group"), explain.groups_of(bill.spans)),
        (str(USE_NAMES[bill.use]).capitalize(), f"{number(bill.usage.m3)} m³, {number(bill.kwh)} kWh"),
        (tr("Conversion factor"), f"{number(bill.factor.value)} kWh/m³"),
    ]


def charge_blocks(bill: Priced, title: str, sources: list[str]) -> list[Block]:
    return [_charges(bill, title, sources), _vat(bill)]


def marked_sources(bill: Priced, sources: list[str], vat_source: Text) -> list[str]:
    marked = [f"[{mark}] {text}" for mark, text in enumerate(dict.fromkeys(sources), 1)]
    return [*marked, f"VAT: {explain.vat_sums(bill)} {vat_source}"]


def source_blocks(bill: Bill, shown: Sequence[Notice] | None = None) -> list[Block]:
    """The notices, all of them unless some are named, and the sources that the lines' marks refer to."""
    remarks = notes((notice.text for notice in (notices(bill) if shown is None else shown)), tr("Notices"), "small")
    return [
        *remarks,
        *notes(marked_sources(bill, line_sources(bill), explain.vat_source(bill)), tr("Sources"), "small"),
    ]


def bill_document(bill: Bill) -> Document:
    span, found = bill.spans[-1], notices(bill)
    working = [
        explain.use_working(bill),
        f"{tr('Tariff group')}: {explain.group_reason(span, bill.annual, bill.law)}",
    ]
    blocks: list[Block] = [
        facts(*identity(bill), (tr("A year before"), year_before(bill))),
        *notes((notice.text for notice in found if notice.grave), tone="warning"),
        readings_table(bill),
        *notes(working, tone="small"),
        *charge_blocks(bill, tr("Charges"), line_sources(bill)),
        total(bill),
    ]
    if bill.settled:
        rows = [row(name, money(amount), note=why) for name, amount, why in settlement(bill)]
        blocks += [Table([tr("Settlement"), tr("Amount")], "lr", rows), due(bill)]
    blocks += source_blocks(bill, [notice for notice in found if not notice.grave])
    return Document(tr("Natural gas bill"), str(NOT_AN_INVOICE), blocks)

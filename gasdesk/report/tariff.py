"""Tariffs for reading: the list, and one in full."""

from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Text, days, money, number, tr
from gasdesk.billing import explain
from gasdesk.billing.names import EVIDENCE_NAMES, REBATE_NAMES
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.billing.tax import with_vat
from gasdesk.catalog.model import ANY_GROUP, Catalog, Tariff
from gasdesk.catalog.rates import Rate
from gasdesk.report.charts import SERIES_COLOURS, Lines, Series, joined
from gasdesk.report.document import Block, Document, Figure, Table, facts, notes, row


def listed(catalog: Catalog) -> list[Tariff]:
    """Sellers first, each one's newest tariff at its top."""
    companies = [*catalog.sellers.values(), *catalog.operators.values()]
    return [tariff for company in companies for tariff in reversed(company.tariffs)]


def tariff_data(tariff: Tariff, *, full: bool = False) -> JsonObject:
    file = tariff.file
    data = {
        "id": file.id,
        "kind": file.kind,
        "company": file.company,
        "company_name": file.company_name,
        "name": str(file.name),
        "from": file.start,
        "to": file.last,
        "own": tariff.own,
    }
    if not full:
        return data
    keys = ("component", "groups", "operator_group", "area", "value", "basis", "evidence")
    rates = [
        {key: getattr(rate, key) for key in keys} | {"from": rate.start, "to": rate.last, "source": str(rate.source)}
        for rate in tariff.rates
    ]
    return data | {"groups": [] if file.kind == "operator" else [g.name for g in tariff.groups], "rates": rates}


def list_document(catalog: Catalog) -> Document:
    rows = [row(t.id, t.title, days(t.start, t.file.last), tr("your own") if t.own else "") for t in listed(catalog)]
    return Document(tr("Tariffs"), "", [Table(["id", tr("Tariff"), tr("Valid"), ""], "llll", rows)])


def gross(rate: Rate, percent: Decimal) -> Decimal:
    return with_vat(rate.value, percent, 3 if "gr" in str(explain.units(rate.component)[1]) else 2)


def rate_groups(rate: Rate, tariff: Tariff, catalog: Catalog) -> str:
    """The groups that a rate is for, by name: a pattern like `?-[1-4]*` means nothing to a reader."""
    groups = tariff.own_groups or (catalog.law.operator_groups if tariff.file.kind == "operator" else tariff.groups)
    runs: list[list[str]] = [[]]
    for before, group in zip((None, *groups), groups, strict=False):
        if before and before.gas != group.gas:
            runs.append([])
        if rate.covers(group.name):
            runs[-1].append(group.name)
        else:
            runs.append([])
    if sum(map(len, runs)) == len(groups):
        names = tr("all")
    else:
        names = ", ".join(f"{run[0]} … {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs if run)
    return " · ".join(filter(None, [rate.area, names or rate.groups, rate.operator_group]))


def rate_name(rate: Rate) -> Text:
    name = str(COMPONENT_NAMES[rate.component])
    name = name[0].upper() + name[1:]
    return tr("{what} (ceiling)", what=name) if rate.basis == "cap" else name


def rates_table(tariff: Tariff, catalog: Catalog) -> Table:
    rows = []
    for rate in sorted(catalog.rates_of(tariff), key=lambda rate: rate.component == "heating_price"):
        percent, unit = catalog.law.vat_percent(rate.last), explain.units(rate.component)[1]
        amounts = number(rate.value), number(gross(rate, percent))
        note = f"{days(rate.start, rate.last)} · {explain.rate_source(rate)} · VAT {number(percent)}%"
        rows.append(row(rate_name(rate), rate_groups(rate, tariff, catalog), *amounts, unit, note=note))
    return Table([tr("Rate"), tr("Groups"), tr("Net"), tr("Gross"), tr("Unit")], "llrrl", rows, tr("Rates"))


def price_chart(tariff: Tariff, catalog: Catalog) -> Lines:
    """The net price that the seller billed over all its tariffs, for an ordinary meter and E gas if it sells it."""
    seller = catalog.sellers[tariff.file.company]
    stretches = joined(
        [(day.toordinal(), float(rate.value)) for day in (first, stop)]
        for start, end, held in seller.timeline.over(seller.tariffs[0].start, date.max)
        if held
        for first, stop, rate in held.timeline("price", held.groups[0].name).over(start, end)
        if rate
    )
    years = range(seller.tariffs[0].start.year, seller.last.year + 2)
    months = (1,) if len(years) > 3 else (1, 4, 7, 10)
    labels = [(date(y, m, 1).toordinal(), str(y) if len(months) == 1 else f"{m:02}.{y}") for y in years for m in months]
    return Lines([Series("", SERIES_COLOURS[0], stretches)], labels, tr("gr/kWh, net"), height=170)


def summary_blocks(tariff: Tariff) -> list[Block]:
    file = tariff.file
    evidence = "own" if tariff.own else file.dates_evidence
    blocks: list[Block] = [
        facts(
            (tr("Valid"), days(file.start, file.last)),
            (tr("Source of the dates"), EVIDENCE_NAMES[evidence]),
            (tr("Groups and rules from"), tariff.base.title if tariff.base and not file.groups else ""),
        ),
        *notes([file.note]),
    ]
    if promotion := file.promotion:
        pairs = [
            (tr("Months of promotion"), promotion.months),
            (tr("Price in the promotion"), promotion.price and f"{number(promotion.price)} gr/kWh"),
            (tr("Trade fee in the promotion"), None if promotion.trade_fee is None else money(promotion.trade_fee)),
        ]
        blocks.append(facts(*pairs))
    return blocks


def detail_blocks(tariff: Tariff, catalog: Catalog) -> list[Block]:
    """The groups and the rebates."""
    file = tariff.file
    blocks: list[Block] = []
    if file.kind != "operator" and tariff.groups[0].name != ANY_GROUP:
        rows = [row(group.name, explain.criteria(group, catalog.law, in_kwh=tariff.in_kwh)) for group in tariff.groups]
        evidence = EVIDENCE_NAMES["own" if tariff.own else file.groups_evidence]
        blocks.append(Table([tr("Group"), tr("For whom")], "ll", rows, f"{tr('Groups')} [{evidence}]"))
    if file.rebates:
        rows = []
        for rebate in file.rebates:
            amount = money(rounding.grosz(rebate.amount))
            source = f"{file.sources.get(rebate.source, rebate.source)} [{EVIDENCE_NAMES[rebate.evidence]}]"
            shown = tr("{amount} a day", amount=amount) if rebate.kind == "late_answer" else amount
            rows.append(row(REBATE_NAMES[rebate.kind], shown, note=source.strip()))
        blocks.append(Table([tr("Rebate"), tr("Amount")], "lr", rows, tr("Rebates")))
    return blocks


def tariff_document(tariff: Tariff, catalog: Catalog) -> Document:
    blocks = summary_blocks(tariff)
    if tariff.file.kind != "operator" and not tariff.file.from_invoices:
        blocks.append(Figure(price_chart(tariff, catalog), tr("The seller's price over time")))
    blocks += [rates_table(tariff, catalog), *([] if tariff.file.from_invoices else detail_blocks(tariff, catalog))]
    return Document(str(tariff.title), tariff.id, blocks)

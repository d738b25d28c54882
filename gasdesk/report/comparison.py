"""A comparison of sellers: as a document, a table to export, and the JSON result."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, money, number, show, tr
from gasdesk.billing import explain
from gasdesk.billing.ahead import one_more_m3
from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.billing.notices import (
    Notice,
    contract_notices,
    factor_notices,
    rate_notices,
    stated_group_notices,
    tariff_notices,
)
from gasdesk.comparison.offers import Comparison, Offer
from gasdesk.comparison.switching import payback, price_to_beat
from gasdesk.report import bill
from gasdesk.report.advice import verdict
from gasdesk.report.comparison_charts import against_use, bars, billing_choices, seller_name
from gasdesk.report.document import Document, Facts, Table, facts, notes, row


def _about_the_contract(comparison: Comparison) -> Iterator[Notice]:
    current, year = comparison.current, comparison.year
    if mine := current or comparison.advised:
        yield from stated_group_notices(mine.bill)
    if current and not current.expired:
        yield from (notice for notice in contract_notices(current.bill) if notice.grave)
    ends = [offer.seller.last for offer in comparison.offers if not (offer.expired or offer.sale_estimated)]
    if year and not comparison.request.on and ends and min(ends) < year.end - DAY:
        text = Msg("The year is priced at today's rates, some of which end on {day}.", day=min(ends))
        yield Notice("rates_end", Joined(text, Msg("New tariffs may change the order.")), grave=True)
    if year and not comparison.request.on and any(offer.second_year for offer in comparison.offers):
        text = Msg("The second year is an estimate: it takes the last known rates.")
        yield Notice("estimated_second_year", text, grave=True)


def _notices(comparison: Comparison) -> Iterator[Notice]:
    if comparison.offers and not comparison.whole:
        text = Msg("Distribution is left out. It is the same at every seller, so the order and the savings hold.")
        yield Notice("sale_only", text, grave=True)
    if comparison.annual and comparison.annual.estimated and comparison.year:
        yield Notice("estimated_use", explain.annual_volume(comparison.annual), grave=True)
    yield from factor_notices(comparison.factor)
    yield from _about_the_contract(comparison)
    guessed = [line for offer in comparison.offers for line in offer.lines if line.estimated]
    for notice in rate_notices([rate for line in guessed for rate in line.rates if rate.evidence == "estimated"]):
        same_for_all = all(line.kind in DISTRIBUTION_KINDS for line in guessed)
        order = (
            Msg("Distribution is the same at every seller.")
            if same_for_all
            else Msg("New tariffs may change the order.")
        )
        yield notice._replace(text=Joined(notice.text, order))
    if any(offer.expired for offer in comparison.offers):
        text = Msg("Expired tariffs are shown at their last rates. Nobody sells at them now.")
        yield Notice("expired", text, grave=True)
    if any(offer.seller not in (comparison.present, *comparison.serving) for offer in comparison.offers):
        yield Notice("availability", Msg("A seller may not serve your address. Ask before you switch."))
    for offer in comparison.offers:
        if note := offer.span.tariff.file.note:
            yield Notice("seller_note", Joined(f"{offer.name}:", note))
        rates = [rate for line in offer.bill.sale for rate in line.rates]
        for notice in rate_notices([rate for rate in rates if rate.evidence != "estimated"]):
            yield notice._replace(text=Joined(f"{offer.name}:", notice.text))
        yield from tariff_notices(offer.span)
    if comparison.offers:
        network = [line.rates[0] for line in comparison.offers[0].lines if line.kind in DISTRIBUTION_KINDS]
        yield from rate_notices([rate for rate in network if rate.evidence != "estimated"])
        yield from (Notice("unknown_distribution", gap.text) for gap in comparison.offers[0].gaps)


def _offer_data(comparison: Comparison, offer: Offer) -> JsonObject:
    return {
        "seller": offer.seller.id,
        "name": offer.name,
        "tariff": offer.span.tariff.id,
        "group": offer.group,
        "net": offer.totals.net,
        "gross": offer.totals.gross,
        "per_month": comparison.per_month(offer),
        "per_kwh": comparison.per_kwh(offer),
        "per_m3": comparison.per_m3(offer),
        "second_year": offer.later if comparison.year else None,
        "saving": comparison.saving(offer),
        "expired": offer.expired,
        "estimated": offer.estimated,
        "local": offer.seller.local,
        "one_more_m3": one_more_m3(offer.lines, comparison.factor.value),
    }


def _payback_data(comparison: Comparison, offer: Offer) -> JsonObject:
    paid = payback(comparison, offer)
    return {"payback_months": paid and paid.months, "payback": paid and paid.month.iso()}


def comparison_data(comparison: Comparison) -> JsonObject:
    beat = price_to_beat(comparison)
    return {
        "m3": int(comparison.m3),
        "factor": comparison.factor.value,
        "kwh": int(comparison.kwh),
        "offers": [_offer_data(comparison, offer) | _payback_data(comparison, offer) for offer in comparison.offers],
        "recommended": comparison.best.seller.id if comparison.best else None,
        "advised": comparison.advised.seller.id if comparison.advised else None,
        "exit_fee": comparison.exit_fee,
        "price_to_beat": beat
        and {"seller": beat.offer.seller.id, "no_fee": beat.without_fee, "with_fee": beat.with_fee},
        "left_out": [{"seller": seller.id, "reason": str(reason)} for seller, reason in comparison.left_out],
        "notices": bill.notice_data(list(_notices(comparison))),
    }


def comparison_table(comparison: Comparison) -> tuple[list[str], list[list[object]]]:
    """For a spreadsheet."""
    columns = {
        "name": tr("Seller"),
        "group": tr("Group"),
        "net": tr("Net"),
        "gross": tr("Gross"),
        "per_month": tr("A month"),
        "per_kwh": "zł/kWh",
        "per_m3": "zł/m³",
        "second_year": tr("Second year"),
        "saving": tr("Saving"),
    }
    grave = " ".join(str(notice.text) for notice in _notices(comparison) if notice.grave and notice.code != "expired")
    fee = tr("Savings are after an exit fee of {fee:zl}.", fee=comparison.exit_fee) if comparison.exit_fee else ""
    rows: list[list[object]] = []
    for offer in comparison.offers:
        data = _offer_data(comparison, offer)
        marked = seller_name(offer) if offer.expired or offer.seller.local else ""
        rows.append([*(data[key] for key in columns), " ".join(filter(None, [marked, fee, grave]))])
    return [*columns.values(), tr("Notices")], rows


def _working(offer: Offer) -> str:
    parts = [f"{bill.quantity(line)} × {bill.rate(line)}" for line in offer.lines]
    return tr("{sum} = {net:zl} net", sum=" + ".join(parts), net=offer.totals.net)


def _ranking(comparison: Comparison) -> Table:
    def amount(value: Decimal | None) -> str:
        return "" if value is None else money(value)

    later = any(offer.second_year for offer in comparison.offers)
    headers = [
        tr("Seller"),
        tr("Group"),
        tr("First year") if later else tr("A year") if comparison.year else tr("Gross"),
    ]
    headers += [
        tr("Second year"),
        tr("A month"),
        tr("zł/kWh in all"),
        "zł/m³",
        tr("Saving after the fee") if comparison.exit_fee else tr("Saving"),
    ]
    shown = [
        True,
        True,
        True,
        later,
        bool(comparison.year) and not later,
        not later,
        not later,
        bool(comparison.current),
    ]
    rows = []
    for offer in comparison.offers:
        cells = [
            seller_name(offer),
            offer.group,
            bill.about(offer.totals.gross, offer.estimated),
            bill.about(offer.later, offer.estimated or not comparison.request.on),
            amount(comparison.per_month(offer)),
            show(comparison.per_kwh(offer)),
            show(comparison.per_m3(offer)),
            tr("yours now") if offer is comparison.current else amount(comparison.saving(offer)),
        ]
        kept = (cell for cell, keep in zip(cells, shown, strict=True) if keep)
        rows.append(row(*kept, note=_working(offer), strong=offer is comparison.advised))
    headers = [header for header, keep in zip(headers, shown, strict=True) if keep]
    return Table(headers, "ll".ljust(len(headers), "r"), rows)


def _cubic_metre(comparison: Comparison) -> Facts:
    offer = comparison.current or comparison.advised or comparison.offers[0]
    all_in, more = comparison.per_m3(offer), one_more_m3(offer.lines, comparison.factor.value)
    return facts(
        (tr("One more m³"), bill.about(more, offer.estimated)),
        (tr("A m³ with the monthly fees"), all_in and bill.about(all_in, offer.estimated)),
        title=tr("A cubic metre at {seller}", seller=offer.name),
    )


def comparison_document(comparison: Comparison) -> Document:
    year, usage = comparison.year, comparison.usage
    found = list(_notices(comparison))
    warnings = notes((notice.text for notice in found if notice.grave), tone="warning")
    about_sellers = ("availability", "seller_note")
    caution = notes([Joined(*(notice.text for notice in found if notice.code in about_sellers))])
    rest = (notice.text for notice in found if not notice.grave and notice.code not in about_sellers)
    remarks = notes(rest, tr("Notices"), "small")
    blocks = verdict(comparison)
    if comparison.offers:
        blocks += [*warnings, _ranking(comparison), *caution, _cubic_metre(comparison), bars(comparison)]
        if year:
            blocks += [*against_use(comparison, year), *billing_choices(comparison, year)]
    blocks += notes((f"{seller.name}: {reason}" for seller, reason in comparison.left_out), tr("Left out"), "small")
    basis = facts(
        (tr("Use"), f"{number(comparison.m3)} m³, {number(comparison.kwh)} kWh"),
        (tr("Conversion factor"), f"{number(comparison.factor.value)} kWh/m³"),
        (
            tr("Rates of"),
            year
            and (
                year.start
                if year.one_days_rates
                else tr("each day of {days}", days=explain.period(year.start, year.end))
            ),
        ),
        (tr("Use through the year"), year and (tr("by the heating season") if year.profile else tr("even"))),
        (tr("Billing period"), usage and explain.period(usage.start, usage.end)),
        title=tr("Worked out for"),
    )
    return Document(tr("Sellers compared"), "", [*blocks, basis, *remarks])

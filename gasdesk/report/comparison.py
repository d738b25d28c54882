"""A comparison of sellers: as a document, a table to export, and the JSON result."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, number, tr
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
from gasdesk.comparison.switching import best_switch, payback, price_to_beat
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


def _switching_data(comparison: Comparison, offer: Offer) -> JsonObject:
    paid, switch = payback(comparison, offer), best_switch(comparison, offer)
    return {
        "payback_months": paid and paid.months,
        "payback": paid and paid.month.iso(),
        "switch_on": switch and switch.day,
        "saving_then": switch and switch.saving,
    }


def comparison_data(comparison: Comparison) -> JsonObject:
    beat = price_to_beat(comparison)
    return {
        "m3": int(comparison.m3),
        "factor": comparison.factor.value,
        "kwh": int(comparison.kwh),
        "offers": [_offer_data(comparison, offer) | _switching_data(comparison, offer) for offer in comparison.offers],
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


def _ranking(comparison: Comparison, *, with_working: bool) -> Table:
    """A column that says nothing for this comparison is left out."""
    has_second_year = any(offer.second_year for offer in comparison.offers)

    def saving(offer: Offer) -> str:
        amount = comparison.saving(offer)
        return tr("yours now") if offer is comparison.current or amount is None else bill.about(amount, offer.estimated)

    def per_month(offer: Offer) -> str:
        return bill.about(comparison.per_month(offer) or Decimal(0), offer.estimated)

    total = tr("First year") if has_second_year else tr("A year") if comparison.year else tr("Gross")
    columns: dict[str, Callable[[Offer], object]] = {
        tr("Seller"): seller_name,
        tr("Group"): lambda offer: offer.group,
        total: lambda offer: bill.about(offer.totals.gross, offer.estimated),
    }
    if has_second_year:
        columns[tr("Second year")] = lambda offer: bill.about(offer.later, offer.estimated or not comparison.request.on)
    elif comparison.year:
        columns[tr("A month")] = per_month
    if with_working and not has_second_year:
        columns |= {tr("zł/kWh in all"): comparison.per_kwh, "zł/m³": comparison.per_m3}
    if comparison.current:
        columns[tr("Saving after the fee") if comparison.exit_fee else tr("Saving")] = saving
    rows = [
        row(
            *(cell_of(offer) for cell_of in columns.values()),
            note=_working(offer) if with_working else "",
            strong=offer is comparison.advised,
        )
        for offer in comparison.offers
    ]
    return Table(list(columns), "ll".ljust(len(columns), "r"), rows)


def _cubic_metre(comparison: Comparison) -> Facts:
    offer = comparison.current or comparison.advised or comparison.offers[0]
    all_in, more = comparison.per_m3(offer), one_more_m3(offer.lines, comparison.factor.value)
    return facts(
        (tr("One more m³"), bill.about(more, offer.estimated)),
        (tr("A m³ with the monthly fees"), all_in and bill.about(all_in, offer.estimated)),
        title=tr("A cubic metre at {seller}", seller=offer.name),
    )


def brief_document(comparison: Comparison) -> Document:
    """Give only the advice and the ranking. A line says what is estimated, and the whole document says why."""
    blocks = verdict(comparison)
    if comparison.offers:
        estimated = any(offer.estimated for offer in comparison.offers)
        basis = Msg("For {m3} m³ a year, with distribution.")
        if not comparison.whole:
            basis = Msg("For {m3} m³ a year, without distribution.")
        marks = Joined(
            basis(m3=comparison.m3),
            Msg("Some rates are estimates, so new tariffs may change the order.") if estimated else "",
        )
        blocks += [_ranking(comparison, with_working=False), *notes([marks], tone="small")]
    return Document(tr("Sellers compared"), "", blocks)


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
        blocks += [
            *warnings,
            _ranking(comparison, with_working=True),
            *caution,
            _cubic_metre(comparison),
            bars(comparison),
        ]
        if year:
            blocks += [*against_use(comparison, year), *billing_choices(comparison, year)]
    blocks += notes((f"{seller.name}: {reason}" for seller, reason in comparison.left_out), tr("Not compared"), "small")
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

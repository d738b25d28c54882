"""A comparison of sellers: as a document, a table to export, and the JSON result."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, number, tr
from gasdesk.billing import explain
from gasdesk.billing.ahead import one_more_m3
from gasdesk.comparison.offers import Comparison, Offer
from gasdesk.comparison.switching import best_switch, payback, price_to_beat
from gasdesk.report import bill
from gasdesk.report.advice import verdict
from gasdesk.report.comparison_charts import against_use, bars, billing_choices, seller_name
from gasdesk.report.comparison_notices import comparison_notices
from gasdesk.report.document import Document, Facts, Table, facts, notes, row

_ABOUT_SELLERS = ("availability", "seller_note")
"""The codes of the notices that stand right under the ranking."""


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
        "notices": bill.notice_data(comparison_notices(comparison)),
    }


def comparison_table(comparison: Comparison) -> tuple[list[str], list[list[object]]]:
    """Give the headers and the rows for a spreadsheet. Each row repeats the grave notices."""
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
    notices = comparison_notices(comparison)
    grave = " ".join(str(notice.text) for notice in notices if notice.grave and notice.code != "expired")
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


def _worked_out_for(comparison: Comparison) -> Facts:
    """List the use, the factor and the days that the comparison rests on."""
    year, usage = comparison.year, comparison.usage
    rates_of: date | str | None = None
    spread = None
    if year:
        days = explain.period(year.start, year.end)
        rates_of = year.start if year.one_days_rates else tr("each day of {days}", days=days)
        spread = tr("by the heating season") if year.profile else tr("even")
    return facts(
        (tr("Use"), f"{number(comparison.m3)} m³, {number(comparison.kwh)} kWh"),
        (tr("Conversion factor"), f"{number(comparison.factor.value)} kWh/m³"),
        (tr("Rates of"), rates_of),
        (tr("Use through the year"), spread),
        (tr("Billing period"), usage and explain.period(usage.start, usage.end)),
        title=tr("Worked out for"),
    )


def comparison_document(comparison: Comparison) -> Document:
    """Give the advice, the ranking between its warnings and cautions, the charts, and last the small print."""
    notices = comparison_notices(comparison)
    warnings = [notice.text for notice in notices if notice.grave]
    cautions = [notice.text for notice in notices if notice.code in _ABOUT_SELLERS]
    small_print = [notice.text for notice in notices if not notice.grave and notice.code not in _ABOUT_SELLERS]
    left_out = [f"{seller.name}: {reason}" for seller, reason in comparison.left_out]

    blocks = verdict(comparison)
    if comparison.offers:
        blocks += [
            *notes(warnings, tone="warning"),
            _ranking(comparison, with_working=True),
            *notes([Joined(*cautions)]),
            _cubic_metre(comparison),
            bars(comparison),
        ]
        if year := comparison.year:
            blocks += [*against_use(comparison, year), *billing_choices(comparison, year)]
    blocks += notes(left_out, tr("Not compared"), "small")
    blocks.append(_worked_out_for(comparison))
    blocks += notes(small_print, tr("Notices"), "small")
    return Document(tr("Sellers compared"), "", blocks)

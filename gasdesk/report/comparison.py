"""A comparison of sellers: as a document, a table to export, and the JSON result."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Joined, Msg, Text, money, number, show, tr
from gasdesk.billing import estimated_rates, explain
from gasdesk.billing.lines import DISTRIBUTION_KINDS
from gasdesk.billing.notices import Notice, factor_notices, rate_notices, tariff_notices
from gasdesk.billing.yearly_cost import Year
from gasdesk.comparison import curves
from gasdesk.comparison.ranking import Comparison, Offer
from gasdesk.report import bill
from gasdesk.report.charts import SERIES_COLOURS, Bar, Lines, Series, StackedBars, joined, round_marks
from gasdesk.report.document import Block, Document, Figure, Table, Total, facts, notes, row


def _notices(comparison: Comparison) -> Iterator[Notice]:
    if comparison.offers and not comparison.whole:
        text = Msg("Distribution is left out. It is the same at every seller, so the order and the savings hold.")
        yield Notice("sale_only", text, grave=True)
    if comparison.annual and comparison.annual.estimated and comparison.year:
        yield Notice("estimated_use", explain.annual_volume(comparison.annual), grave=True)
    yield from factor_notices(comparison.factor)
    guessed = [line for offer in comparison.offers for line in offer.lines if line.estimated]
    for notice in rate_notices([rate for line in guessed for rate in line.rates if rate.evidence == "estimated"]):
        same_for_all = all(line.kind in DISTRIBUTION_KINDS for line in guessed)
        order = Msg("The order and the savings hold.") if same_for_all else Msg("New tariffs may change the order.")
        yield notice._replace(text=Joined(notice.text, order))
    if any(offer.expired for offer in comparison.offers):
        text = Msg("Expired tariffs are shown at their last rates. Nobody sells at them now.")
        yield Notice("expired", text, grave=True)
    yield Notice("availability", Msg("A seller may not serve your address. Ask before you switch."))
    for offer in comparison.offers:
        if note := offer.span.tariff.file.note:
            yield Notice("seller_note", Joined(f"{offer.name}:", note))
        rates = [rate for line in offer.lines for rate in line.rates if line.kind not in DISTRIBUTION_KINDS]
        for notice in rate_notices([rate for rate in rates if rate.evidence != "estimated"]):
            yield notice._replace(text=Joined(f"{offer.name}:", notice.text))
        yield from tariff_notices(offer.span)
    if comparison.offers:
        network = [line.rates[0] for line in comparison.offers[0].lines if line.kind in DISTRIBUTION_KINDS]
        yield from rate_notices([rate for rate in network if rate.evidence != "estimated"])
    yield from (Notice("unknown_distribution", gap.text) for gap in comparison.gaps)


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
        "second_year": (offer.second_year or offer.totals).gross if comparison.year else None,
        "saving": comparison.saving(offer),
        "expired": offer.expired,
        "estimated": offer.estimated,
    }


def comparison_data(comparison: Comparison) -> JsonObject:
    return {
        "m3": int(comparison.m3),
        "factor": comparison.factor.value,
        "kwh": int(comparison.kwh),
        "offers": [_offer_data(comparison, offer) for offer in comparison.offers],
        "recommended": comparison.best.seller.id if comparison.best else None,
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
    rows: list[list[object]] = []
    for offer in comparison.offers:
        data = _offer_data(comparison, offer)
        rows.append([*(data[key] for key in columns), f"{_name(offer) if offer.expired else ''} {grave}".strip()])
    return [*columns.values(), tr("Notices")], rows


def _name(offer: Offer) -> str:
    if offer.expired:
        return tr("{seller} (expired {day})", seller=offer.name, day=offer.span.tariff.file.last)
    return offer.name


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
    headers += [tr("Second year"), tr("A month"), "zł/kWh", "zł/m³", tr("Saving")]
    shown = [True, True, True, later, bool(comparison.year), True, True, bool(comparison.current)]
    rows = []
    for offer in comparison.offers:
        cells = [
            _name(offer),
            offer.group,
            bill.about(offer.totals.gross, offer.estimated),
            money((offer.second_year or offer.totals).gross),
            amount(comparison.per_month(offer)),
            show(comparison.per_kwh(offer)),
            show(comparison.per_m3(offer)),
            tr("yours now") if offer is comparison.current else amount(comparison.saving(offer)),
        ]
        kept = (cell for cell, keep in zip(cells, shown, strict=True) if keep)
        rows.append(row(*kept, note=_working(offer), strong=offer is comparison.best))
    headers = [header for header, keep in zip(headers, shown, strict=True) if keep]
    return Table(headers, "ll".ljust(len(headers), "r"), rows)


def _verdict(comparison: Comparison) -> list[Block]:
    best = comparison.best
    if best is None:
        return notes([tr("No seller has known rates for this. Add an offer, or choose another day.")], tone="warning")
    note: Text = Msg("Gross, for a year.") if comparison.year else Msg("Gross, for the period.")
    if best is comparison.current:
        note = Joined(note, Msg("This is your present seller."))
    elif (saving := comparison.saving(best)) and saving > 0 and comparison.current:
        note = Joined(
            note, Msg("That is {saving:zl} less than at {seller}.", saving=saving, seller=comparison.current.name)
        )
    gross, usage = best.totals.gross, comparison.usage
    if best.estimated:
        off = estimated_rates.margin(best.lines, usage and (usage.start, usage.end))
        note = Joined(note, estimated_rates.range_text(gross, off))
        sale = [line for line in best.lines if line.kind not in DISTRIBUTION_KINDS]
        doubt = estimated_rates.margin(sale, usage and (usage.start, usage.end))
        if close := [offer.name for offer in comparison.offers[1:] if 0 <= offer.totals.gross - gross < doubt]:
            note = Joined(note, Msg("Too close to call: {sellers}.", sellers=close))
    return [Total(tr("Cheapest: {seller}", seller=best.name), bill.about(gross, best.estimated), str(note))]


def _bars(comparison: Comparison) -> Figure:
    legend = [(tr("Gas"), "blue"), (tr("Seller's fees"), "sky"), (tr("Distribution: the same everywhere"), "slate")]
    count = 3 if comparison.whole else 2
    bars = [Bar(_name(offer), offer.parts[:count], money(offer.totals.gross)) for offer in comparison.offers]
    return Figure(StackedBars(legend[:count], bars), tr("What switching changes"))


def _curves_chart(found: curves.Curves, unit: str) -> Lines:
    series = []
    for (offer, segments), colour in zip(found.curves, SERIES_COLOURS, strict=False):
        steps = ([(float(m3), float(segment.at(m3))) for m3 in (segment.low, segment.high)] for segment in segments)
        series.append(Series(_name(offer), colour, joined(steps)))
    top = max((float(segments[-1].high) for _, segments in found.curves if segments), default=1)
    labels = [(at, f"{label} m³") for at, label in round_marks(0, top, 7)]
    dots = [(float(even.m3), float(even.cost)) for even in found.break_evens]
    return Lines(series, labels, unit, list(map(float, found.thresholds)), dots, height=190)


def _against_use(comparison: Comparison, year: Year) -> list[Block]:
    found = curves.curves(comparison, year)
    blocks: list[Block] = [
        Figure(_curves_chart(found, tr("zł a year, gross, without distribution")), tr("Cost against yearly use"))
    ]
    if len(found.curves) > 1:
        # Offers lie within a few per cent of each other, so their steps and crossings show only in the difference.
        unit = tr("zł a year more than at {seller}", seller=_name(found.curves[0][0]))
        blocks.append(Figure(_curves_chart(curves.above_first(found), unit), tr("The difference, enlarged")))
    text = Msg("At about {m3} m³ a year the order changes: {below} is cheaper below that, and {above} above.")
    remarks: list[Text] = [text(m3=even.m3, below=even.below.name, above=even.above.name) for even in found.break_evens]
    if found.thresholds:
        remarks.append(
            Msg(
                "The dashed lines are the groups' thresholds: {steps} m³.",
                steps=" / ".join(map(number, found.thresholds)),
            )
        )
    return [*blocks, *notes(remarks)]


def _choices(comparison: Comparison, year: Year) -> list[Block]:
    blocks: list[Block] = []
    focus = [offer for offer in (comparison.current, *comparison.offers) if offer and not offer.expired]
    for offer in focus:
        choices, whole = curves.billing_choices(offer, comparison.year_of(offer, year))
        if len(choices) > 1:
            groups = {group.name: group for group in offer.span.tariff.groups}
            law, in_kwh = year.catalog.law, offer.span.tariff.in_kwh
            rows = [
                row(
                    name,
                    explain.criteria(groups[name], law, in_kwh=in_kwh),
                    money(totals.gross),
                    strong=name == offer.group,
                )
                for name, totals in choices
            ]
            headers = [tr("Group"), tr("For whom"), tr("A year") if whole else tr("A year, without distribution")]
            blocks.append(Table(headers, "llr", rows, tr("Billing choices at {seller}", seller=offer.name)))
            break
    if focus and (near := curves.near_threshold(focus[0], year)):
        text = Msg("Your use is near a threshold: up to {m3} m³ a year is {below}, and more is {above}.")
        blocks += notes([Joined(text(**near._asdict()), Msg("The fixed fees differ between them."))], tone="warning")
    return blocks


def comparison_document(comparison: Comparison) -> Document:
    year, usage = comparison.year, comparison.usage
    found = list(_notices(comparison))
    warnings = notes((notice.text for notice in found if notice.grave), tone="warning")
    about_sellers = ("availability", "seller_note")
    caution = notes([Joined(*(notice.text for notice in found if notice.code in about_sellers))])
    rest = (notice.text for notice in found if not notice.grave and notice.code not in about_sellers)
    remarks = notes(rest, tr("Notices"), "small")
    blocks = _verdict(comparison)
    if comparison.offers:
        blocks += [*warnings, _ranking(comparison), *caution, _bars(comparison)]
        if year:
            blocks += [*_against_use(comparison, year), *_choices(comparison, year)]
    blocks += notes((f"{seller.name}: {reason}" for seller, reason in comparison.left_out), tr("Left out"), "small")
    basis = facts(
        (tr("Use"), f"{number(comparison.m3)} m³, {number(comparison.kwh)} kWh"),
        (tr("Conversion factor"), f"{number(comparison.factor.value)} kWh/m³"),
        (tr("Rates of"), year and year.day),
        (tr("Billing period"), usage and explain.period(usage.start, usage.end)),
        title=tr("Worked out for"),
    )
    return Document(tr("Sellers compared"), "", [*blocks, basis, *remarks])

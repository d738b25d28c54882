"""What lies behind a ranking: the parts of each price, cost against use, and the billing choices."""

from gasdesk.base.words import Joined, Msg, Text, number, tr
from gasdesk.billing import explain
from gasdesk.comparison import curves
from gasdesk.comparison.offers import Comparison, Offer
from gasdesk.comparison.year import Year
from gasdesk.report.bill import about
from gasdesk.report.charts import SERIES_COLOURS, Bar, Lines, Series, StackedBars, joined, round_marks
from gasdesk.report.document import Block, Figure, Table, notes, row


def seller_name(offer: Offer) -> str:
    if offer.expired:
        return tr("{seller} (expired {day})", seller=offer.name, day=offer.span.tariff.file.last)
    return tr("{seller} (local)", seller=offer.name) if offer.seller.local else offer.name


def bars(comparison: Comparison) -> Figure:
    legend = [(tr("Gas"), "blue"), (tr("Seller's fees"), "sky"), (tr("Distribution: the same everywhere"), "slate")]
    count = 3 if comparison.whole else 2
    stacks = [
        Bar(seller_name(offer), offer.parts[:count], about(offer.totals.gross, offer.estimated))
        for offer in comparison.offers
    ]
    return Figure(StackedBars(legend[:count], stacks), tr("What switching changes"))


def _curves_chart(found: curves.Curves, unit: str) -> Lines:
    series = []
    for (offer, segments), colour in zip(found.curves, SERIES_COLOURS, strict=False):
        steps = ([(float(m3), float(segment.at(m3))) for m3 in (segment.low, segment.high)] for segment in segments)
        series.append(Series(seller_name(offer), colour, joined(steps)))
    top = max((float(segments[-1].high) for _, segments in found.curves if segments), default=1)
    labels = [(at, f"{label} m³") for at, label in round_marks(0, top, 7)]
    dots = [(float(even.m3), float(even.cost)) for even in found.break_evens]
    return Lines(series, labels, unit, list(map(float, found.thresholds)), dots, height=190)


def against_use(comparison: Comparison, year: Year) -> list[Block]:
    found = curves.curves(comparison, year)
    blocks: list[Block] = [
        Figure(_curves_chart(found, tr("zł a year, gross, without distribution")), tr("Cost against yearly use"))
    ]
    if len(found.curves) > 1:
        # Offers lie within a few per cent of each other, so their steps and crossings show only in the difference.
        unit = tr("zł a year more than at {seller}", seller=seller_name(found.curves[0][0]))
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


def billing_choices(comparison: Comparison, year: Year) -> list[Block]:
    blocks: list[Block] = []
    focus = [
        offer for offer in (comparison.current, comparison.advised, *comparison.offers) if offer and not offer.expired
    ]
    for offer in focus:
        choices, whole = curves.billing_choices(offer, offer.year or year)
        if len(choices) > 1:
            groups = {group.name: group for group in offer.span.tariff.groups}
            law, in_kwh = year.catalog.law, offer.span.tariff.in_kwh
            rows = [
                row(
                    name,
                    explain.criteria(groups[name], law, in_kwh=in_kwh),
                    about(gross, offer.estimated),
                    strong=name == offer.group,
                )
                for name, gross in choices
            ]
            headers = [tr("Group"), tr("For whom"), tr("A year") if whole else tr("A year, without distribution")]
            blocks.append(Table(headers, "llr", rows, tr("Billing choices at {seller}", seller=offer.name)))
            break
    if focus and (near := curves.near_threshold(focus[0], focus[0].year or year)):
        text = Msg("Your use is near a threshold: up to {m3} m³ a year is {below}, and more is {above}.")
        blocks += notes([Joined(text(**near._asdict()), Msg("The fixed fees differ between them."))], tone="warning")
    return blocks

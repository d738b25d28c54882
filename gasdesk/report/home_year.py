"""A home's twelve months beside the year before: as charts, as a printed table, and for a spreadsheet."""

from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.days import Month
from gasdesk.base.words import Joined, Msg, Text, number, show, tr
from gasdesk.household.months import Spent, Year
from gasdesk.report.bill import about
from gasdesk.report.charts import Columns, ColumnSeries, month_name
from gasdesk.report.document import Block, Table, notes, row

_IN_PART = Msg("Only some of its days are known.")
_ESTIMATED = Msg("The cost is an estimate, as these days have no invoice.")


def charts_of(before: Year, year: Year, height: float) -> tuple[Columns, Columns]:
    """Return the charts of use and of cost."""
    labels = [month_name(month) for month in year.months]
    shown = [("mist", before)] if before.total.days else []

    def chart(colour: str, unit: str, *, of_cost: bool) -> Columns:
        series = []
        for series_colour, each in (*shown, (colour, year)):
            label = f"{show(each.months[0])} – {show(each.months[-1])}"
            values = [_value(spent, of_cost=of_cost) for spent in each.spent]
            series.append(ColumnSeries(label, series_colour, values, each.in_part))
        return Columns(labels, series, unit, height)

    return chart("blue", "m³", of_cost=False), chart("orange", "zł", of_cost=True)


def _value(spent: Spent, *, of_cost: bool) -> Decimal | None:
    if not spent.days:
        return None
    return rounding.whole(spent.gross) if of_cost else spent.m3


def totals_text(before: Year, year: Year, *, of_cost: bool) -> Text:
    """Give the total of the twelve months, and that of the year before. One with days missing says how many it has."""

    def written(each: Year) -> Text:
        total = each.total
        amount = about(total.gross, total.estimated) if of_cost else f"{number(total.m3)} m³"
        return amount if each.is_whole else Msg("{amount} in {days} days", amount=amount, days=total.days)

    return Joined(
        written(year), Msg("a year before: {total}", total=written(before)) if before.total.days else "", by="; "
    )


def _cells(spent: Spent, *, in_part: bool) -> list[str]:
    if not spent.days:
        return ["–", "–"]
    mark = " *" if in_part else ""
    return [f"{number(spent.m3)}{mark}", f"{about(spent.gross, spent.estimated)}{mark}"]


def table_of(before: Year, year: Year) -> list[Block]:
    """Return the printed table, with its key."""
    rows = []
    for place, month in enumerate(year.months):
        cells = [cell for each in (year, before) for cell in _cells(each.spent[place], in_part=each.in_part[place])]
        rows.append(row(month, *cells))
    totals = [cell for each in (year, before) for cell in _cells(each.total, in_part=not each.is_whole)]
    rows.append(row(tr("Total"), *totals, strong=True))
    headers = [tr("Month"), "m³", tr("Cost"), tr("A year before, m³"), tr("A year before")]
    key = Joined("*", _IN_PART) if not (year.is_whole and before.is_whole) else ""
    sharing = Msg("An invoice is shared among its months by the readings and the season.")
    return [Table(headers, "lrrrr", rows), *notes([Joined(key, sharing)], tone="small")]


def sheet_of(before: Year, year: Year) -> tuple[list[str], list[list[object]]]:
    """Return the headers and the rows of the export: every known month of both years."""
    months: list[tuple[Month, Spent]] = [
        pair for each in (before, year) for pair in zip(each.months, each.spent, strict=True)
    ]
    rows: list[list[object]] = []
    for month, spent in months:
        if spent.days:
            remarks = Joined(_IN_PART if spent.days < month.days else "", _ESTIMATED if spent.estimated else "")
            rows.append([show(month), spent.days, spent.m3, spent.gross, str(remarks)])
    return [tr("Month"), tr("Days"), "m³", tr("Gross, zł"), tr("Notices")], rows

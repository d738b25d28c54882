"""An area's calorific values as a chart."""

from collections.abc import Mapping
from decimal import Decimal

from gasdesk.base.days import Month
from gasdesk.base.words import show
from gasdesk.report.charts import Lines, Point, Series


def values_chart(values: Mapping[Month, Decimal]) -> Lines:
    """The line breaks where a month is missing."""
    stretches: list[list[Point]] = []
    for month in sorted(values):
        if month.plus(-1) not in values:
            stretches.append([])
        stretches[-1].append((month.start.toordinal(), float(values[month])))
    labels = [(float(month.start.toordinal()), show(month)) for month in sorted(values)]
    dots = [point for stretch in stretches for point in stretch]
    return Lines(
        [Series("", "blue", stretches)], labels, "kWh/m³", dots=dots if len(dots) <= 36 else (), from_zero=False
    )

"""The meters to read for a month, in the order in which someone would walk to them."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base import rounding
from gasdesk.base.days import DAY, Month
from gasdesk.base.words import polish_order
from gasdesk.points import cycles
from gasdesk.points.context import PointContext
from gasdesk.points.point import Point

_KIND_OF_STREET = re.compile(r"^(?:ul|al|pl|os)(?:\.\s*|\s+)|^(?:ulica|aleja|plac|osiedle)\s+", re.IGNORECASE)
_POSTCODE_AND_TOWN = re.compile(r"\b\d\d-\d{3}\s+([^,\d]*)")


class Stop(NamedTuple):
    """One meter of a point that is due."""

    point: str
    customer: str
    address: str
    meter: str
    last_date: date | None
    last_m3: Decimal | None
    wanted_on: date
    """The date of the reading that would close its bill."""


def stops_at(context: PointContext, month: Month, read_by: date) -> Iterator[Stop]:
    """Give a point's meters if it is due in that month, each with its last reading up to `read_by`."""
    point = context.point
    end = _end_of_bill(point, month)
    if end is None or cycles.is_prepaid(context, month):
        return
    wanted_on = point.read_on(end)
    customer = point.tenancy_on(end - DAY).who.customer
    for meter in point.meters.at(wanted_on) or [""]:
        readings = [reading for reading in point.meters.series.get(meter, ()) if reading.date <= read_by]
        yield Stop(
            point=point.details.name,
            customer=customer,
            address=point.details.address,
            meter=meter or point.details.meter,
            last_date=readings[-1].date if readings else None,
            last_m3=rounding.whole(readings[-1].m3) if readings else None,
            wanted_on=wanted_on,
        )


def _end_of_bill(point: Point, month: Month) -> date | None:
    """The day after the last that the month's run would bill, or None if the point is not due."""
    began = point.terms_rows[0].since if point.terms_rows else date.min
    if point.details.billed_to:
        began = max(began, point.day_opened(point.details.billed_to))
    if began >= month.end:
        return None
    if cycles.is_billing_month(point, month) and point.tenancies[-1].end >= month.end:
        return month.end
    ends = [end for end in cycles.contract_ends(point) if began < end <= month.end]
    still_wanted = [end for end in ends if end > month.start or not point.meters.is_read(point.read_on(end))]
    return max(still_wanted, default=None)


def in_walking_order(stops: Iterable[Stop]) -> list[Stop]:
    """Sort by town, street and house, so that Polna 2 comes before Polna 10."""
    return sorted(
        stops, key=lambda stop: (not stop.address, *map(_naturally, (*_town_and_street(stop.address), stop.point)))
    )


def _town_and_street(address: str) -> tuple[str, str]:
    """A town follows its postcode. Without one, it is the part between commas that has no number."""
    town = _POSTCODE_AND_TOWN.search(address)
    if town:
        return town[1].strip(), _KIND_OF_STREET.sub("", address.replace(town[0], "").strip(" ,"))
    parts = [part.strip() for part in address.split(",")]
    numbered = [part for part in parts if re.search(r"\d", part)]
    return " ".join(part for part in parts if part not in numbered), _KIND_OF_STREET.sub("", " ".join(numbered))


def _naturally(text: str) -> str:
    return polish_order(re.sub(r"\d+", lambda number: number[0].zfill(8), text))

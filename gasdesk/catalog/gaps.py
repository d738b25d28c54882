"""The figures that a seller's tariff lacks, which the user may fill."""

from collections.abc import Iterator
from decimal import Decimal

from gasdesk.catalog.model import Tariff
from gasdesk.catalog.rates import Rate


def gaps(tariff: Tariff) -> Iterator[Rate]:
    """Each as a rate whose value means nothing."""
    for group in () if tariff.file.kind == "operator" else tariff.groups:
        for component in ("price",) if group.prepaid else ("price", "subscription"):
            if component not in tariff.by_operator_group:
                for start, end, rate in tariff.timeline(component, group.name).over(tariff.start, tariff.end):
                    if rate is None:
                        yield Rate(component, Decimal(0), start=start, end=end, groups=group.name)

"""A dated rate with its source, and the choice of the one that is billed on a day."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.words import Msg, Text
from gasdesk.catalog.schema import TariffFile
from gasdesk.catalog.timeline import Timeline

OWN_SOURCE = Msg("typed in by you")


class Rate(NamedTuple):
    component: str
    value: Decimal
    evidence: str = "own"
    source: Text = OWN_SOURCE
    start: date = date.min
    end: date = date.max
    groups: str = "*"
    operator_group: str | None = None
    area: str | None = None
    basis: str = "tariff"
    file: str = ""
    """The id of the file that it stands in."""
    approved: Decimal | None = None
    """The higher tariff rate that this cap replaces, where it is known."""

    @property
    def last(self) -> date:
        return self.end - DAY

    def covers(self, group: str) -> bool:
        return covers(self.groups, group)


@lru_cache(maxsize=8192)
def covers(patterns: str, group: str) -> bool:
    """`patterns` is one name or several with commas; `*`, `?` and `[12]` work as in file names."""
    return any(group == part or fnmatchcase(group, part) for part in map(str.strip, patterns.split(",")))


def rates_in(file: TariffFile, *, own: bool) -> list[Rate]:
    """Whatever evidence a user's file claims, its figures show as the user's own."""
    return [
        Rate(
            row.component,
            row.value,
            "own" if own else row.evidence,
            file.sources.get(row.source, row.source) or OWN_SOURCE,
            row.start or file.start,
            (row.last or file.last) + DAY,
            row.groups,
            row.operator_group,
            row.area and row.area.upper(),
            row.basis,
            file.id,
        )
        for row in file.rates
    ]


_STANDING = {"primary": 0, "own": 1}


def billed(rates: list[Rate]) -> Rate | None:
    """Of the rates that fit one day: the best attested of each basis, then the lower of tariff and cap.

    So the user's figure replaces a reported, derived or assumed one, but never a primary one.
    """
    best = {rate.basis: rate for rate in sorted(rates, key=lambda r: (_STANDING.get(r.evidence, 2), r.value))[::-1]}
    tariff, cap = best.get("tariff"), best.get("cap")
    if tariff and cap:
        return cap._replace(approved=tariff.value) if cap.value < tariff.value else tariff
    return tariff or cap


def timeline(rates: Iterable[Rate]) -> Timeline[Rate]:
    rows = list(rates)
    edges = sorted({date.min, *(rate.start for rate in rows), *(rate.end for rate in rows)})
    return Timeline((day, billed([rate for rate in rows if rate.start <= day < rate.end])) for day in edges)

"""A dated rate with its source, and the choice of the one that is billed on a day."""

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
    margin: Decimal = Decimal(0)
    """Of an estimate: how far off it may be, as a share of it."""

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


def recency(file_id: str) -> tuple[int, str]:
    """Orders the files made for one company and day, whose ids end in -2, -3 and so on."""
    return len(file_id), file_id


def _rank(rate: Rate) -> tuple[object, ...]:
    """The highest is billed."""
    latest = (rate.start, recency(rate.file)) if rate.evidence == "own" else ()
    return -_STANDING.get(rate.evidence, 2), latest, -rate.value


def billed(rates: list[Rate]) -> Rate | None:
    """Of the rates that fit one day: the best attested of each basis, then the lower of tariff and cap.

    So the user's figure replaces a reported, derived or assumed one, but never a primary one.
    Of the user's own, the one that begins later wins, and then the one added later.
    """
    best = {rate.basis: rate for rate in sorted(rates, key=_rank, reverse=True)[::-1]}
    tariff, cap = best.get("tariff"), best.get("cap")
    if tariff and cap:
        return cap._replace(approved=tariff.value) if cap.value < tariff.value else tariff
    return tariff or cap


class Timelines:
    """The billed rate through time, worked out once for each thing that is asked about."""

    def __init__(self, rates: list[Rate]) -> None:
        self._rates = rates
        self._known: dict[tuple[str, str, str | None], Timeline[Rate]] = {}

    def __call__(self, component: str, group: str, within: str | None = None) -> Timeline[Rate]:
        """`within` is a tariff area for an operator's rates, and the operator's group for a seller's."""
        key = component, group, within
        if key not in self._known:
            rows = [
                rate
                for rate in self._rates
                if rate.component == component
                and rate.covers(group)
                and (rate.area or rate.operator_group) in (None, within)
            ]
            edges = sorted({date.min, *(rate.start for rate in rows), *(rate.end for rate in rows)})
            self._known[key] = Timeline((day, billed([r for r in rows if r.start <= day < r.end])) for day in edges)
        return self._known[key]

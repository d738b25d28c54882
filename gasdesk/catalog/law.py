"""What holds for every seller: VAT, the kinds of gas, the operator's groups, and the stated assumptions."""

from datetime import date
from decimal import Decimal
from functools import cached_property

from pydantic import Field

from gasdesk.base.field_types import Day, Name, Number
from gasdesk.base.validation import Record
from gasdesk.catalog.schema import Both, Days, Evidence, Group
from gasdesk.catalog.timeline import Timeline


class Vat(Record):
    start: Day = Field(validation_alias="from")
    percent: Number
    evidence: Evidence
    source: Both


class GasKind(Record):
    minimum_mj: Number
    highest_factor: Number
    typical_factor: Number | None = None


class TypicalRates(Record):
    """The last resort for an estimate."""

    operator: Name
    groups: Name
    year: int
    fixed: Number
    variable: Number
    ground: Both


class Law(Record):
    small_capacity: Number
    published_day: Days
    minimum_source: Both
    vat: tuple[Vat, ...]
    gases: dict[Name, GasKind]
    operator_groups: tuple[Group, ...]
    estimate_margin: Number
    typical_rates: tuple[TypicalRates, ...]
    typical_kwh: dict[Name, Number]
    seasonal_profiles: dict[Name, tuple[Number, ...]]

    @cached_property
    def vat_timeline(self) -> Timeline[Vat]:
        return Timeline([(date.min, None), *((vat.start, vat) for vat in self.vat)])

    def vat_percent(self, day: date) -> Decimal:
        """For showing gross prices, where a day before the table may take its first rate."""
        return (self.vat_timeline.on(day) or self.vat[0]).percent

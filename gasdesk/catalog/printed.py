"""What a tariff's own text prints, before it is made a tariff file."""

from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Text


class PrintedRate(NamedTuple):
    """Net, and in the unit of a tariff file."""

    component: str
    group: str
    area: str | None
    value: Decimal | None
    """None where the table has a place for it, but no figure."""
    quote: str
    operator_group: str | None = None
    converted: bool = False
    """It is printed gross."""
    ceiling: bool = False
    last: date | None = None


class Question(NamedTuple):
    """A table whose columns the user may name, with what is known of them."""

    header: str
    row: str
    samples: list[list[Decimal]]
    """Some figures of each column."""
    columns: dict[str, int]
    unit: str | None
    gross: bool | None


class PrintedTariff(NamedTuple):
    rates: list[PrintedRate]
    doubts: list[Text]
    question: Question
    company: str | None
    number: str | None
    start: date | None
    last: date | None
    criteria: dict[str, JsonObject]
    """From its table of groups, by group or tier, with the keys of a tariff file."""
    in_kwh: bool

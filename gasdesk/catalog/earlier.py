"""The tariff before a new one, and how a rate has changed since."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from decimal import Decimal

from gasdesk.base import rounding
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.parsing import parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.words import Msg, Text, number
from gasdesk.catalog.drafts import company_named
from gasdesk.catalog.model import Catalog, Tariff

WILD = 2


def previous_tariff(catalog: Catalog, kind: str, company_name: str, start: date | None) -> Tariff | None:
    """The company's last to start before that day, or else its first."""
    company = company_named(catalog, kind, company_name)
    tariffs = company.published if company else []
    return next((t for t in reversed(tariffs) if t.start < (start or date.max)), tariffs[0] if tariffs else None)


def previous_value(previous: Tariff | None, row: JsonMapping) -> Decimal | None:
    """What that tariff last had for a row of the new one, on the same basis where it has both."""
    place = row.get("area") or row.get("operator_group")
    fitting = [
        rate
        for rate in (previous.rates if previous else ())
        if rate.component == row.get("component")
        and rate.covers(row.get("groups", "*"))
        and (rate.area or rate.operator_group) in (None, place)
    ]
    last = max(fitting, key=lambda rate: (rate.basis == row.get("basis", "tariff"), rate.end), default=None)
    return last.value if last else None


def wild_changes(previous: Tariff | None, rows: Sequence[JsonMapping]) -> list[Text]:
    """Name the rates, as they are typed, that have more than doubled or halved. That is more often a slip than not."""
    doubts: list[Text] = []
    for row in rows:
        with suppress(Invalid):
            old, new = previous_value(previous, row), parse_number(row.get("value"))
            if old and old > 0 and not old / WILD <= new <= old * WILD:
                text = Msg("{new} in place of {old} is a change of {change}. Check it.")
                doubts.append(text(new=new, old=old, change=change(old, new)))
    return doubts


def change(old: Decimal | None, new: Decimal | None) -> str:
    """In per cent, with its sign."""
    if not old or new is None:
        return ""
    percent = rounding.places((new - old) * 100 / old, 1) + 0
    return f"{'+' * (percent > 0)}{number(percent)}%"

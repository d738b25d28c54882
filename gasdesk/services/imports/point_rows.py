"""One row of a table of points, set against what is stored of that point. A blank cell leaves a value as it is."""

import re
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from gasdesk.accounts import changes
from gasdesk.accounts.account import Account
from gasdesk.accounts.firm import Firm
from gasdesk.base import rounding
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, Text, show, squash
from gasdesk.billing.request import Reading
from gasdesk.catalog.model import Catalog
from gasdesk.points.contracts import TermsRow
from gasdesk.points.customers import Customer
from gasdesk.points.point import Details, Point
from gasdesk.services.points.forms import terms_row_from
from gasdesk.services.row_requests import nested

_THE_CUSTOMERS = frozenset((*Customer.model_fields, "ended"))


class PointRow(NamedTuple):
    """What a row gives."""

    details: Details
    terms: TermsRow | None
    reading: Reading | None
    """The one that billing is to open on."""


class Differences(NamedTuple):
    """What storing a row would do to a stored point."""

    changed: list[Text]
    """The stored values that it would replace."""
    adds: bool


def with_whole_address(cells: JsonObject) -> JsonObject:
    """Join the street, the postcode and the town. A cell of numbers holds 00-950 as 950."""
    cells = dict(cells)
    postcode, town = cells.pop("postcode", ""), cells.pop("town", "")
    if re.fullmatch(r"\d{4,5}", postcode):
        postcode = f"{postcode.zfill(5)[:2]}-{postcode[-3:]}"
    if postcode or town:
        cells["address"] = ", ".join(filter(None, [cells.get("address"), f"{postcode} {town}".strip()]))
    return cells


def merged(point: Point, row: Details) -> Details:
    """Return the stored details with the row's. One about a former customer gives the present one nothing."""
    cells = {key: getattr(row, key) for key in row.model_fields_set}
    personal = {key: cells[key] for key in _THE_CUSTOMERS & cells.keys()}
    if point.handovers and personal and squash(row.customer) != squash(point.details.customer):
        former = (dict(handover.former_customer) | {"ended": handover.ended} for handover in point.handovers)
        if not any(personal.items() <= known.items() for known in former):
            raise refusal("customer", Msg("The point has changed hands. Name its present customer in this row."))
        cells = {key: value for key, value in cells.items() if key not in personal}
    return point.details.but(**cells)


def terms_in_force(point: Point, start: date | None) -> TermsRow | None:
    """Return the stored terms that a row of that day would mend or follow."""
    if start:
        return next((row for row in reversed(point.terms_rows) if row.since <= start), None)
    if not point.terms_rows:
        return None
    return point.terms_rows[-1] if point.terms_rows[0].start else point.terms_rows[0]


def with_yearly_use_in_m3(cells: JsonObject, stored: TermsRow | None) -> JsonObject:
    """A contract holds no kWh."""
    cells = dict(cells)
    kwh = cells.pop("annual_kwh", None)
    if kwh is None or "annual_m3" in cells:
        return cells
    factor = cells.get("factor") or (stored and stored.terms.factor)
    if not factor:
        text = Msg("A yearly use in kWh needs the conversion factor. Add a column with it, or give m³.")
        raise refusal("annual_m3", text)
    return cells | {"annual_m3": rounding.whole(kwh / factor)}


def terms_of(cells: JsonObject, start: date | None, point: Point, firm: Firm, catalog: Catalog) -> TermsRow | None:
    """Return the row's terms, if it gives any. One that names no seller changes only what it gives."""
    stored, typed = terms_in_force(point, start), nested(cells)
    if stored is None:
        takes_the_firms = bool(firm.seller) and not point.terms_rows
        return terms_row_from(firm.completed(typed) | {"from": start}, catalog) if typed or takes_the_firms else None
    if not typed:
        return None
    names_a_seller = bool({"seller", "tariff"} & typed.keys())
    terms = firm.completed(typed) if names_a_seller else _laid_over(given(stored.terms), typed)
    row = terms_row_from(terms | {"from": start or stored.start}, catalog)
    return stored.but(terms=row.terms) if row.start == stored.start else row


def _laid_over(old: JsonObject, new: JsonObject) -> JsonObject:
    return old | {key: old.get(key, {}) | value if isinstance(value, dict) else value for key, value in new.items()}


def check(account: Account, row: PointRow) -> None:
    """Refuse what storing the row would be refused for."""
    point, details = account.point, merged(account.point, row.details)
    changes.check_renaming(account, details)
    if account.not_withdrawn and details.opening_balance != point.details.opening_balance:
        text = Msg(
            "This is the opening balance, and the point has saved bills. Clear the cell, or mend it in the point."
        )
        raise refusal("opening_balance", text)
    terms_by_day = {terms.since: terms for terms in filter(None, [*point.terms_rows, row.terms])}
    after = replace(point, details=details, terms_rows=[terms_by_day[day] for day in sorted(terms_by_day)])
    if row.reading:
        after = after.with_readings([row.reading])
    changes.check(account, account.with_point(after), "m3" if row.reading else "dial_digits")


def differences(account: Account, row: PointRow) -> Differences:
    """Set a row against its stored point."""
    point = account.point
    old, new = given(point.details), given(merged(point, row.details))
    changed: list[Text] = [show(value) for key, value in old.items() if value != new.get(key)]
    if "opening_balance" in new.keys() - old.keys() and account.entries:
        changed.append(Msg("no opening balance, and the account is in use"))
    parts = [
        Differences(changed, adds=bool(new.keys() - old.keys())),
        *([_in_terms(point, row.terms)] if row.terms else []),
        *([_in_reading(point, row.reading)] if row.reading else []),
    ]
    return Differences([text for part in parts for text in part.changed], any(part.adds for part in parts))


def _in_terms(point: Point, new: TermsRow) -> Differences:
    stored = terms_in_force(point, new.start)
    if stored is None:
        return Differences([], adds=True)
    if stored.start == new.start:
        return Differences([Msg("other terms of the contract")] if stored.terms != new.terms else [], adds=False)
    dropped = [key for key in given(stored.terms) if key not in given(new.terms)]
    return Differences([Msg("terms that this row leaves out: {keys}", keys=dropped)] if dropped else [], adds=True)


def _in_reading(point: Point, new: Reading) -> Differences:
    for stored in point.meters.series.get(new.meter, ()):
        if stored.date == new.date:
            other_figure = Msg("{m3} m³ on {day}", m3=stored.m3, day=stored.date)
            return Differences([other_figure] if stored.m3 != new.m3 else [], adds=False)
    return Differences([], adds=True)

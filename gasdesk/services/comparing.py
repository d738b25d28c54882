"""Comparing sellers."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given, validated
from gasdesk.billing.annual import heats
from gasdesk.billing.engine import work_out
from gasdesk.billing.terms import Terms
from gasdesk.comparison.offers import Comparison
from gasdesk.comparison.ranking import compare, starting_from
from gasdesk.services.calculation import parse_request
from gasdesk.services.invoice_checks import Checked
from gasdesk.services.workspace import Workspace
from gasdesk.store.points import PointStore


def compare_sellers(workspace: Workspace, data: object) -> Comparison:
    return compare(parse_request(data), workspace.catalog, workspace.values, clock.today())


def start_from_invoice(
    workspace: Workspace, checked: Checked, point: int | None = None, *, asked: bool = False
) -> None:
    """Remember the household that the next comparison starts from. A point's readings give its yearly use.

    Unless `asked`, an older invoice or another seller's, which may be a neighbour's, does not replace it.
    """
    last, known = checked.audit.invoice.last.isoformat(), household(workspace)
    other = known and (known.get("seller") != checked.terms.seller or last < workspace.settings.get("household_to", ""))
    if (asked or not other) and (
        bill := work_out(checked.request.but(own_rates=checked.terms.own_rates), workspace.catalog).bill
    ):
        with suppress(Refused):
            history = PointStore(workspace.database).get(point).history(date.max).usage if point else None
            workspace.settings.update(household=given(starting_from(bill, history)), household_to=last)


def household(workspace: Workspace) -> JsonObject:
    return workspace.settings.get("household", {})


def seasonal(workspace: Workspace, yearly_use: object, *, in_kwh: bool) -> bool:
    """Is so much gas, as typed, that of a heated home? Twice the usual use for hot water is."""
    law = workspace.catalog.law
    try:
        typed = validated(Terms, {"annual_m3": yearly_use}).annual_m3 or Decimal(0)
    except Refused:
        return False
    return heats(2 * typed / ((in_kwh and law.gases["E"].typical_factor) or 1), law)

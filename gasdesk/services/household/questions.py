"""A household's questions about a stored point, with their input checked."""

from dataclasses import replace

from gasdesk.base.field_types import Flag, Money
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.validation import Record, validated
from gasdesk.billing.terms import Distribution
from gasdesk.household.home import Home
from gasdesk.household.offer import OfferToWeigh, Weighed, weigh
from gasdesk.household.overview import Overview, overview
from gasdesk.household.shares import MovingIn, Split, split
from gasdesk.points.outlook import Outlook, outlook
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.workspace import Workspace


class _OutlookFigures(Record):
    instalment: Money | None = None
    estimated_rates: Flag = False
    distribution: Distribution | None = None
    """For contracts that name none."""


def home_named(workspace: Workspace, name: str) -> Home:
    """Load the point with that name as a home, whether or not it is one."""
    accounts = Accounts(workspace)
    return accounts.home(accounts.named(name.strip()))


def whole_overview(home: Home) -> Overview:
    """Return the overview, or refuse if its costs ahead cannot be worked out."""
    found = overview(home)
    if found.obstacle:
        raise found.obstacle
    return found


def look_ahead(home: Home, data: JsonMapping) -> Outlook:
    """Return the outlook on the caller's own figures. A supplier's point gets estimated rates only on request."""
    figures = validated(_OutlookFigures, data)
    context = home.context
    if figures.distribution:
        rows = [
            row.but(terms=row.terms.but(distribution=row.terms.distribution or figures.distribution))
            for row in context.point.terms_rows
        ]
        context = replace(context, point=replace(context.point, terms_rows=rows))
    instalment = home.instalment if figures.instalment is None else figures.instalment
    estimate = figures.estimated_rates or home.point.is_home
    return outlook(context, home.recent_bills, home.today, instalment, estimate=estimate)


def weigh_offer(home: Home, data: JsonMapping) -> Weighed:
    """Weigh an offer. What leaving the present contract costs is the home's own, unless it is given."""
    of_home = {"exit_fee": home.facts.exit_fee, "free_from": home.facts.free_from}
    figures = {key: value for key, value in (*of_home.items(), *data.items()) if value is not None}
    offer = validated(OfferToWeigh, figures)
    return weigh(home.outlook, offer)


def split_invoice(home: Home, day: object, m3: object) -> Split:
    """Split the invoice that holds the day."""
    return split(home, validated(MovingIn, {"day": day, "m3": m3}))

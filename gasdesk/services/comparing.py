"""Comparing sellers."""

from gasdesk.base import clock
from gasdesk.base.validation import given
from gasdesk.comparison.offers import Comparison
from gasdesk.comparison.ranking import compare
from gasdesk.household.home import Home
from gasdesk.household.kept import HomeFacts
from gasdesk.household.requests import to_compare
from gasdesk.services.calculation import parse_request
from gasdesk.services.workspace import Workspace


def compare_sellers(
    workspace: Workspace, data: object, home: Home | None = None, facts: HomeFacts | None = None
) -> Comparison:
    """Compare for the request. A home gives its use, its seller and its rates, where the request gives none.

    `facts` stand in for those of the home, while they are being typed.
    """
    request = parse_request(data)
    if home is None:
        return compare(request, workspace.catalog, workspace.values, clock.today())
    typed = given(request)
    if request.seller:
        typed["seller"] = home.context.catalog.seller(request.seller).id
    completed = to_compare(home, facts or home.facts, typed)
    return compare(
        parse_request(completed.request), home.context.catalog, workspace.values, completed.day, completed.use
    )

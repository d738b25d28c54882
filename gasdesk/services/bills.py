"""Working out one bill, or its tariff group, from what the user typed."""

from gasdesk.base import clock
from gasdesk.billing.bill import Bill
from gasdesk.billing.classification import Classification, classify
from gasdesk.billing.conversion import CalorificValues, no_values
from gasdesk.billing.engine import Draft, work_out
from gasdesk.catalog.model import Catalog
from gasdesk.services.calculation import parse_request, salvage
from gasdesk.services.workspace import Workspace


def draft_from(data: object, catalog: Catalog, values: CalorificValues = no_values) -> Draft:
    """From unchecked input. Keys that cannot be read are reported together with the problems of the rest."""
    request, unread = salvage(data)
    draft = work_out(request, catalog, values)
    if unread:
        keys = {problem.key for problem in unread}
        draft.problems[:] = unread + [p for p in draft.problems if not p.missing and p.key not in keys]
        if keys != {"distribution"}:  # without those, the sale alone is still right
            draft.bill = None
    return draft


def draft_bill(workspace: Workspace, data: object) -> Draft:
    return draft_from(data, workspace.catalog, workspace.values)


def make_bill(workspace: Workspace, data: object) -> Bill:
    return draft_bill(workspace, data).finished()


def find_group(workspace: Workspace, data: object) -> Classification:
    request = parse_request(data)
    return classify(request, workspace.catalog, request.on or clock.today())

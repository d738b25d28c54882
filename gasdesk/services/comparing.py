"""Comparing sellers."""

from gasdesk.base import clock
from gasdesk.comparison.ranking import Comparison, compare
from gasdesk.services.calculation import parse_request
from gasdesk.services.workspace import Workspace


def compare_sellers(workspace: Workspace, data: object) -> Comparison:
    return compare(parse_request(data), workspace.catalog, workspace.values, clock.today())

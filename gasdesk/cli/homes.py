"""A household's commands about a stored point."""

from argparse import Namespace

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.cli.common import deliver, warn_of_broken_tariffs
from gasdesk.readers.tables.writer import write_table
from gasdesk.report.home import home_document, overview_data
from gasdesk.report.home_year import sheet_of
from gasdesk.report.offer import offer_data, offer_document
from gasdesk.report.shares import split_data, split_document
from gasdesk.services.household.questions import home_named, split_invoice, weigh_offer, whole_overview
from gasdesk.services.workspace import Workspace

_OFFER_KEYS = ("price", "fee", "months", "exit_fee", "free_from", "offer_exit_fee")


def overview(workspace: Workspace, options: Namespace) -> None:
    """Show the home's page."""
    warn_of_broken_tariffs(workspace)
    found = whole_overview(home_named(workspace, options.point))
    if options.out:
        if found.years is None:
            raise refusal("out", Msg("There are no months to export yet. Add an invoice or two readings."))
        write_table(options.out, *sheet_of(*found.years))
    deliver(workspace, options, overview_data(found), home_document(found))


def offer(workspace: Workspace, options: Namespace) -> None:
    """Say whether an offer is worth it."""
    warn_of_broken_tariffs(workspace)
    home = home_named(workspace, options.point)
    weighed = weigh_offer(home, {key: getattr(options, key) for key in _OFFER_KEYS})
    deliver(workspace, options, offer_data(weighed, home.outlook), offer_document(weighed, home.outlook))


def split(workspace: Workspace, options: Namespace) -> None:
    """Split an invoice between two people."""
    home = home_named(workspace, options.point)
    found = split_invoice(home, options.day, options.m3)
    deliver(workspace, options, split_data(found), split_document(found, home.name))

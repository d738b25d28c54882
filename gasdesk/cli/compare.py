from argparse import Namespace
from pathlib import Path

from gasdesk.base.files import keep_input
from gasdesk.cli.common import deliver, request_data, warn_of_broken_tariffs
from gasdesk.readers.tables.writer import write_table
from gasdesk.report.comparison import comparison_data, comparison_document, comparison_table
from gasdesk.services.comparing import compare_sellers
from gasdesk.services.household.questions import home_named
from gasdesk.services.workspace import Workspace


def run(workspace: Workspace, options: Namespace) -> None:
    warn_of_broken_tariffs(workspace)
    home = home_named(workspace, options.point) if options.point else None
    comparison = compare_sellers(workspace, request_data(options.request), home)
    if options.out:
        keep_input(Path(options.request), options.out)
        write_table(options.out, *comparison_table(comparison))
    deliver(workspace, options, comparison_data(comparison), comparison_document(comparison))

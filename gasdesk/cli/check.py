from argparse import Namespace

from gasdesk.cli.common import deliver, request_data, warn_of_broken_tariffs
from gasdesk.report.total_check import check_data, check_document
from gasdesk.services.invoice_checks import check_total
from gasdesk.services.workspace import Workspace


def run(workspace: Workspace, options: Namespace) -> None:
    warn_of_broken_tariffs(workspace)
    check = check_total(workspace, request_data(options.request))
    deliver(workspace, options, check_data(check), check_document(check))

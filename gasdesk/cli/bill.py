from argparse import Namespace

from gasdesk.cli.common import deliver, request_data, warn_of_broken_tariffs
from gasdesk.report.bill import bill_data, bill_document
from gasdesk.services.bills import make_bill
from gasdesk.services.workspace import Workspace


def run(workspace: Workspace, options: Namespace) -> None:
    warn_of_broken_tariffs(workspace)
    bill = make_bill(workspace, request_data(options.request))
    deliver(workspace, options, bill_data(bill), bill_document(bill))

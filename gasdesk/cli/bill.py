from argparse import Namespace

from gasdesk.cli.common import deliver, request_data, warn_of_broken_tariffs
from gasdesk.report.bill import bill_data, bill_document
from gasdesk.services.workspace import Desk


def run(desk: Desk, options: Namespace) -> None:
    warn_of_broken_tariffs(desk)
    bill = desk.bill(request_data(options.request))
    deliver(desk, options, bill_data(bill), bill_document(bill))

from argparse import Namespace

from gasdesk.cli.common import deliver, request_data, warn_of_broken_tariffs
from gasdesk.report.account import check_data, check_document
from gasdesk.services.workspace import Desk


def run(desk: Desk, options: Namespace) -> None:
    warn_of_broken_tariffs(desk)
    check = desk.check_invoice(desk.bill(request_data(options.request)))
    deliver(desk, options, check_data(check), check_document(check))

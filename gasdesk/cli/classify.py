from argparse import Namespace

from gasdesk.accounts.qualification import classification_answer
from gasdesk.base.words import tr
from gasdesk.cli.common import request_data, say, warn_of_broken_tariffs
from gasdesk.report.account import answer_data, answer_document
from gasdesk.services.workspace import Desk


def run(desk: Desk, options: Namespace) -> None:
    warn_of_broken_tariffs(desk)
    answer = classification_answer(desk.classify(request_data(options.request)), desk.catalog.law)
    say(options, answer_data(answer), answer_document(answer, tr("Next year's group")))

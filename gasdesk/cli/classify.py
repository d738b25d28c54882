from argparse import Namespace

from gasdesk.base.words import tr
from gasdesk.cli.common import request_data, say, warn_of_broken_tariffs
from gasdesk.points.qualification import classification_answer
from gasdesk.report.account import answer_data, answer_document
from gasdesk.services.bills import find_group
from gasdesk.services.workspace import Workspace


def run(workspace: Workspace, options: Namespace) -> None:
    warn_of_broken_tariffs(workspace)
    answer = classification_answer(find_group(workspace, request_data(options.request)), workspace.catalog.law)
    say(options, answer_data(answer), answer_document(answer, tr("Next year's group")))

from argparse import Namespace

from gasdesk.base.words import tr
from gasdesk.cli.common import say, say_with_marks, say_written
from gasdesk.cli.progress import watched
from gasdesk.report.document import Document, Table, row
from gasdesk.services.accounts.marking import counting_marks
from gasdesk.services.calorific import calorific_value
from gasdesk.services.workspace import Workspace


def store(workspace: Workspace, options: Namespace) -> None:
    value = calorific_value(workspace, options.area, options.month, options.value)
    with counting_marks(workspace, watched) as marked:
        workspace.calorific.put([value])
    say_with_marks(options, value._asdict(), tr("{area}, {month}: {kwh_m3} kWh/m³.", **value._asdict()), marked)


def show(workspace: Workspace, options: Namespace) -> None:
    values = workspace.calorific.all()
    table = Table([tr("Billing area (ORCS)"), tr("Month"), "kWh/m³"], "llr", [row(*value) for value in values])
    say(options, [value._asdict() for value in values], Document("", "", [table]))


def export(workspace: Workspace, options: Namespace) -> None:
    from gasdesk.services.exports import export_calorific

    export_calorific(workspace, options.file)
    say_written(options, options.file)

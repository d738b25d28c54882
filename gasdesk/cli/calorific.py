from argparse import Namespace

from gasdesk.base.words import tr
from gasdesk.cli.common import say, say_written
from gasdesk.report.document import Document, Table, row
from gasdesk.services.calorific import calorific_value
from gasdesk.services.workspace import Workspace


def store(workspace: Workspace, options: Namespace) -> None:
    value = calorific_value(workspace, options.area, options.month, options.value)
    workspace.calorific.put([value])
    say(options, value._asdict(), tr("{area}, {month}: {kwh_m3} kWh/m³.", **value._asdict()))


def show(workspace: Workspace, options: Namespace) -> None:
    values = workspace.calorific.all()
    table = Table([tr("Billing area (ORCS)"), tr("Month"), "kWh/m³"], "llr", [row(*value) for value in values])
    say(options, [value._asdict() for value in values], Document("", "", [table]))


def export(workspace: Workspace, options: Namespace) -> None:
    from gasdesk.services.exports import export_calorific

    export_calorific(workspace, options.file)
    say_written(options, options.file)

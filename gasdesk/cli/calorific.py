from argparse import Namespace

from gasdesk.base.words import tr
from gasdesk.cli.common import say, say_written
from gasdesk.report.document import Document, Table, row
from gasdesk.services.workspace import Desk


def store(desk: Desk, options: Namespace) -> None:
    value = desk.calorific_value(options.area, options.month, options.value)
    desk.calorific.put([value])
    say(options, value._asdict(), tr("{area}, {month}: {kwh_m3} kWh/m³.", **value._asdict()))


def show(desk: Desk, options: Namespace) -> None:
    values = desk.calorific.all()
    table = Table([tr("Billing area (ORCS)"), tr("Month"), "kWh/m³"], "llr", [row(*value) for value in values])
    say(options, [value._asdict() for value in values], Document("", "", [table]))


def export(desk: Desk, options: Namespace) -> None:
    from gasdesk.services.exports import export_calorific

    export_calorific(desk, options.file)
    say_written(options, options.file)

from argparse import Namespace

from gasdesk.base.words import tr
from gasdesk.billing.names import SOURCE_NAMES
from gasdesk.cli.common import say, say_written
from gasdesk.report.document import Document, Table, row
from gasdesk.services import exports
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.workspace import Workspace


def show(workspace: Workspace, options: Namespace) -> None:
    points = Accounts(workspace).points.listed()
    table = Table([tr("Delivery point"), tr("Customer")], "ll", [row(name, customer) for _, name, customer in points])
    say(options, [{"point": name, "customer": customer} for _, name, customer in points], Document("", "", [table]))


def _chosen(workspace: Workspace, options: Namespace) -> int | None:
    return Accounts(workspace).named(options.point) if options.point else None


def show_readings(workspace: Workspace, options: Namespace) -> None:
    found = list(Accounts(workspace).all_readings(_chosen(workspace, options)))
    rows = [row(name, r.date, r.m3, r.meter, SOURCE_NAMES[r.source]) for name, r in found]
    table = Table([tr("Delivery point"), tr("Date"), tr("Reading"), tr("Meter"), tr("Kind of reading")], "llrll", rows)
    say(options, [{"point": name, **reading.model_dump()} for name, reading in found], Document("", "", [table]))


def export_readings(workspace: Workspace, options: Namespace) -> None:
    exports.export_readings(workspace, options.file, _chosen(workspace, options))
    say_written(options, options.file)

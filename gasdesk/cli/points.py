from argparse import Namespace

from gasdesk.base.words import tr
from gasdesk.billing.names import SOURCE_NAMES
from gasdesk.cli.common import say, say_written
from gasdesk.report.document import Document, Table, row
from gasdesk.services import exports
from gasdesk.services.ledger import Ledger
from gasdesk.services.workspace import Desk


def show(desk: Desk, options: Namespace) -> None:
    points = Ledger(desk).points.search()
    table = Table([tr("Delivery point"), tr("Customer")], "ll", [row(name, customer) for _, name, customer in points])
    say(options, [{"point": name, "customer": customer} for _, name, customer in points], Document("", "", [table]))


def _chosen(desk: Desk, options: Namespace) -> int | None:
    return Ledger(desk).named(options.point) if options.point else None


def show_readings(desk: Desk, options: Namespace) -> None:
    found = list(Ledger(desk).points.all_readings(_chosen(desk, options)))
    rows = [row(name, r.date, r.m3, r.meter, SOURCE_NAMES[r.source]) for name, r in found]
    table = Table([tr("Delivery point"), tr("Date"), tr("Reading"), tr("Meter"), tr("Kind of reading")], "llrll", rows)
    say(options, [{"point": name, **reading.as_dict()} for name, reading in found], Document("", "", [table]))


def export_readings(desk: Desk, options: Namespace) -> None:
    exports.export_readings(desk, options.file, _chosen(desk, options))
    say_written(options, options.file)

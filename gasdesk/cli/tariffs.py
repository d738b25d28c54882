from argparse import Namespace

from gasdesk.base.words import tr
from gasdesk.cli.common import say, say_written, warn_of_broken_tariffs
from gasdesk.report.tariff import list_document, listed, tariff_data, tariff_document
from gasdesk.services.workspace import Desk


def show_all(desk: Desk, options: Namespace) -> None:
    warn_of_broken_tariffs(desk)
    say(options, [tariff_data(tariff) for tariff in listed(desk.catalog)], list_document(desk.catalog))


def show(desk: Desk, options: Namespace) -> None:
    tariff = desk.catalog.tariff(options.id)
    say(options, tariff_data(tariff, full=True), tariff_document(tariff, desk.catalog))


def check(desk: Desk, options: Namespace) -> None:
    file = desk.own.check_file(options.file)
    say(options, {"id": file.id}, tr("{path} has no mistakes.", path=str(options.file)))


def import_file(desk: Desk, options: Namespace) -> None:
    file = desk.own.import_file(options.file, replace=options.replace)
    say(options, {"id": file.id}, tr("Saved: {path}", path=file.id))


def export(desk: Desk, options: Namespace) -> None:
    desk.own.export(desk.catalog.tariff(options.id), options.file)
    say_written(options, options.file)

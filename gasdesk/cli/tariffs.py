from argparse import Namespace

from gasdesk.base.words import tr
from gasdesk.cli.common import say, say_written, warn_of_broken_tariffs
from gasdesk.report.tariff import list_document, listed, tariff_data, tariff_document
from gasdesk.services.workspace import Workspace


def show_all(workspace: Workspace, options: Namespace) -> None:
    warn_of_broken_tariffs(workspace)
    say(options, [tariff_data(tariff) for tariff in listed(workspace.catalog)], list_document(workspace.catalog))


def show(workspace: Workspace, options: Namespace) -> None:
    tariff = workspace.catalog.tariff(options.id)
    say(options, tariff_data(tariff, full=True), tariff_document(tariff, workspace.catalog))


def check(workspace: Workspace, options: Namespace) -> None:
    file = workspace.own.check_file(options.file)
    say(options, {"id": file.id}, tr("{path} has no mistakes.", path=str(options.file)))


def import_file(workspace: Workspace, options: Namespace) -> None:
    file = workspace.own.import_file(options.file, replace=options.replace)
    say(options, {"id": file.id}, tr("Saved: {path}", path=file.id))


def export(workspace: Workspace, options: Namespace) -> None:
    workspace.own.export(workspace.catalog.tariff(options.id), options.file)
    say_written(options, options.file)

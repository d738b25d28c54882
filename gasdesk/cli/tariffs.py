from argparse import Namespace
from pathlib import Path

from gasdesk.base.files import keep_input
from gasdesk.base.words import tr
from gasdesk.cli.common import say, say_with_marks, say_written, standard_input, warn_of_broken_tariffs
from gasdesk.cli.progress import watched
from gasdesk.report.tariff import list_document, listed, tariff_data, tariff_document
from gasdesk.services.accounts.marking import counting_marks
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
    with counting_marks(workspace, watched) as marked:
        file = workspace.own.import_file(options.file, replace=options.replace)
    say_with_marks(options, {"id": file.id}, tr("Saved: {path}", path=file.id), marked)


def export(workspace: Workspace, options: Namespace) -> None:
    workspace.own.export(workspace.catalog.tariff(options.id), options.file)
    say_written(options, options.file)


def read(workspace: Workspace, options: Namespace) -> None:
    from gasdesk.readers.tariff.opening import open_file, open_text
    from gasdesk.report.printed_tariff import draft_data, draft_document
    from gasdesk.services.tariff_reading import Told, read_draft, write_draft

    path = Path(options.file)
    opened = open_text(standard_input(), "stdin") if options.file == "-" else open_file(path, options.password)
    columns = {key.strip(): number for key, _, number in (pair.partition("=") for pair in options.column)}
    told = Told(options.seller, options.first, options.last, options.area, columns, options.unit, options.figures)
    draft = read_draft(opened, workspace.catalog, told)
    if options.out:
        keep_input(path, options.out)
        write_draft(draft, workspace.catalog, options.out, confirmed=options.confirm)
    say(options, draft_data(draft), draft_document(draft))
    if options.out and not options.json:
        say_written(options, options.out)

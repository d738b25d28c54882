from argparse import Namespace

from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.words import Msg, squash
from gasdesk.cli.common import say, warn
from gasdesk.readers.tables.columns import Kind
from gasdesk.readers.tables.reader import Options, Table
from gasdesk.readers.tables.sources import from_file
from gasdesk.services.workspace import Workspace


def open_table(options: Namespace, kind: Kind) -> Table:
    sheets = from_file(options.file)
    said = Options(options.sheet, {}, {"comma": ",", "point": "."}.get(options.decimal), options.dates)
    table = Table(sheets, kind, said)
    if not options.column:
        return table
    columns: dict[int, str | None] = {}
    places = {squash(header): at for at, header in enumerate(table.layout.headers)}
    places |= {str(at + 1): at for at in range(len(table.layout.headers))}
    keys = [column.key for column in kind.columns]
    for choice in options.column:
        key, _, place = choice.partition("=")
        if key not in keys or squash(place) not in places:
            text = Msg("“{text}” must be a key, “=”, and a column's number or header. Keys: {known}.")
            raise refusal("--column", text(text=excerpt(choice), known=keys))
        columns = {at: None for at, found in enumerate(table.layout.keys) if found == key} | columns
        columns[places[squash(place)]] = key
    said.columns = columns
    return Table(sheets, kind, said)


def import_table(workspace: Workspace, options: Namespace) -> None:
    from gasdesk.services.imports.kinds import PLANS

    planner = PLANS[options.kind]
    plan = planner(workspace, open_table(options, planner.kind), options.target, options.sensor)
    for remark in plan.remarks:
        warn(remark)
    stored = plan.commit(options.conflicts, skip_refused=options.skip_refused)
    say(options, plan.counts | {"stored": stored}, f"{plan.summary} {plan.stored_text(count=stored)}")

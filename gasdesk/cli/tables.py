from argparse import Namespace

from gasdesk.base.problems import NOT_AMONG, excerpt, refusal
from gasdesk.base.words import Msg, squash
from gasdesk.cli.common import say_with_marks, say_written, warn
from gasdesk.cli.progress import watched
from gasdesk.readers.tables.cells import letters
from gasdesk.readers.tables.columns import Kind
from gasdesk.readers.tables.reader import Table
from gasdesk.readers.tables.sources import from_file
from gasdesk.readers.tables.values import Options
from gasdesk.services.workspace import Workspace

_HOW_TO_ANSWER = {
    "replaced": Msg("If so, add --replaced {row}."),
    "either": Msg("Add --replaced {row} or --rolled-over {row}."),
    "refused": Msg("--skip-refused imports the others."),
    "conflict": Msg("--conflicts keep or --conflicts replace settles those that differ from the stored ones."),
}


def _place(table: Table, name: str) -> int | None:
    """By its number, its header or its letter."""
    headers = table.layout.headers
    places = {letters(at).lower(): at for at in range(len(headers))}
    places |= {squash(header): at for at, header in reversed(list(enumerate(headers))) if squash(header)}
    return (places | {str(at + 1): at for at in range(len(headers))}).get(squash(name))


def open_table(options: Namespace, kind: Kind) -> Table:
    sheets = from_file(options.file)
    said = Options(options.sheet, {}, {"comma": ",", "point": "."}.get(options.decimal), options.dates)
    table = Table(sheets, kind, said)
    if not options.column and not options.ignore:
        return table
    columns: dict[int, str | None] = {}
    keys = [column.key for column in kind.columns]
    for choice in options.column:
        key, _, name = choice.partition("=")
        if key not in keys or (place := _place(table, name)) is None:
            text = Msg("“{text}” must be a key, “=”, and a column's number, letter or header. Keys: {known}.")
            raise refusal("--column", text(text=excerpt(choice), known=keys))
        columns = {at: None for at, found in enumerate(table.layout.keys) if found == key} | columns | {place: key}
    for name in options.ignore:
        if (place := _place(table, name)) is None:
            raise refusal("--ignore", NOT_AMONG(text=excerpt(name), known=list(filter(None, table.layout.headers))))
        columns[place] = None
    said.columns = columns
    return Table(sheets, kind, said)


def import_table(workspace: Workspace, options: Namespace) -> None:
    from gasdesk.services.accounts.marking import counting_marks
    from gasdesk.services.imports.kinds import PLANS
    from gasdesk.services.imports.plan import MOST_REPORTED, Answers

    planner = PLANS[options.kind]
    answers = Answers(options.target, options.sensor, options.replaced, options.rolled_over, hints=_HOW_TO_ANSWER)
    plan = planner(workspace, open_table(options, planner.kind), answers)
    for remark in (*plan.remarks, *plan.passed.remarks()):
        warn(remark)
    with counting_marks(workspace, watched) as marked:
        stored = plan.commit(options.conflicts, skip_refused=options.skip_refused)
    noted = [step for step in plan.steps if step.status in ("refused", "conflict") or step.row in plan.unsure]
    for step in noted[:MOST_REPORTED]:
        warn(step.text)
    say_with_marks(options, plan.report(stored), f"{plan.summary} {plan.stored_text(count=stored)}", marked)


def template(workspace: Workspace, options: Namespace) -> None:
    from gasdesk.services.imports.templates import write_template

    write_template(workspace, options.kind, options.file)
    say_written(options, options.file)

from argparse import Namespace

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, tr
from gasdesk.cli.common import say, say_written
from gasdesk.services.workspace import Workspace
from gasdesk.store import backup


def back_up(workspace: Workspace, options: Namespace) -> None:
    backup.write_backup(workspace.database, options.file)
    say_written(options, options.file)


def restore(workspace: Workspace, options: Namespace) -> None:
    source = options.file or workspace.database.last_backup()
    if source is None:
        raise refusal("file", Msg("There is no automatic backup yet. Give a backup file."))
    kept = str(backup.restore(workspace.database, source))
    say(
        options,
        {"file": str(source), "kept": kept},
        tr("Restored. The data that was here is kept in {path}.", path=kept),
    )

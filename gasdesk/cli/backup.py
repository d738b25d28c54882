from argparse import Namespace

from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg, tr
from gasdesk.cli.common import say, say_written
from gasdesk.services.workspace import Desk
from gasdesk.store import backup


def back_up(desk: Desk, options: Namespace) -> None:
    backup.write_backup(desk.database, options.file)
    say_written(options, options.file)


def restore(desk: Desk, options: Namespace) -> None:
    source = options.file or desk.database.last_backup()
    if source is None:
        raise refusal("file", Msg("There is no automatic backup yet. Give a backup file."))
    kept = str(backup.restore(desk.database, source))
    say(
        options,
        {"file": str(source), "kept": kept},
        tr("Restored. The data that was here is kept in {path}.", path=kept),
    )

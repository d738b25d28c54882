from argparse import Namespace

from gasdesk.base.problems import refusal
from gasdesk.base.words import Joined, Msg
from gasdesk.cli.common import say, say_written
from gasdesk.services import safekeeping
from gasdesk.services.workspace import Workspace
from gasdesk.store import backup


def back_up(workspace: Workspace, options: Namespace) -> None:
    safekeeping.back_up(workspace, options.file)
    say_written(options, options.file)


def restore(workspace: Workspace, options: Namespace) -> None:
    source = options.file or workspace.database.last_backup()
    if source is None:
        raise refusal("file", Msg("There is no automatic backup yet. Give a backup file."))
    restored = backup.restore(workspace.database, source)
    result = {
        "file": str(source),
        "kept": str(restored.kept),
        "dropped": [
            {"number": number, "printed_number": label, "point": point, "issued": issued}
            for number, label, point, issued in restored.dropped
        ],
        "lost_numbers": list(restored.lost_numbers),
    }
    say(options, result, str(Joined(*restored.sentences(), by="\n")))

"""What could lose a user's data: a data folder in an unsafe place, and books with no recent backup elsewhere."""

import re
import sys
from contextlib import suppress
from datetime import date
from pathlib import Path

from gasdesk.base import clock
from gasdesk.base.days import add_months
from gasdesk.base.problems import Refused
from gasdesk.base.words import Msg, Text
from gasdesk.services.workspace import Workspace
from gasdesk.store import backup
from gasdesk.store.documents import DocumentStore

# The names that the programs give their folders: "OneDrive - Firma", "Mój dysk", and on a Mac "Mobile Documents".
_SYNCED = re.compile(
    r"(?:onedrive|dropbox|nextcloud|owncloud)(?:[ -].*)?"
    r"|google ?drive|my drive|mój dysk|icloud ?drive|mobile documents|cloudstorage",
    re.IGNORECASE,
)
_NETWORK_FILE_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "fuse.sshfs", "fuse.rclone", "fuse.gvfsd-fuse", "davfs")
_MOUNTS = Path("/proc/mounts")
_DRIVE_REMOTE = 4


def back_up(workspace: Workspace, target: Path) -> None:
    """Write all the data to one file. One outside the data folder is noted, for the reminder."""
    backup.write_backup(workspace.database, target)
    if not target.resolve().is_relative_to(workspace.home.resolve()):
        with suppress(Refused):
            workspace.settings.update(backed_up_on=clock.today())


def backup_reminder(workspace: Workspace) -> Text:
    """Remind a firm whose last backup outside the data folder, or else whose first bill, is over a month old."""
    first_issued = DocumentStore(workspace.database).first_issued()
    if first_issued is None:
        return ""
    last = _last_backup(workspace)
    if add_months(last or first_issued, 1) >= clock.today():
        return ""
    if last:
        return Msg("The last backup of the books is of {day}. Make a new one, on another disk.", day=last)
    return Msg("The books have no backup outside this computer's data folder. Make one, on another disk.")


def _last_backup(workspace: Workspace) -> date | None:
    try:
        return date.fromisoformat(workspace.settings.get("backed_up_on", ""))
    except ValueError:
        return None


def warning_about_place(home: Path) -> Text:
    """Say why the data folder is unsafe where it is, or nothing if no reason is known."""
    folder = home.resolve()
    if any(map(_SYNCED.fullmatch, folder.parts)):
        text = Msg(
            "The data folder, {path}, seems to be synced to a cloud. Syncing can damage a database that is open. "
            "Move the folder to this computer's own disk, and keep backups in the cloud instead."
        )
    elif _is_on_a_network(folder):
        text = Msg(
            "The data folder, {path}, is on a network. A dropped connection, or two computers at once, can damage "
            "the database. Move the folder to this computer's own disk, and keep backups on the network instead."
        )
    else:
        return ""
    return text(path=str(home))


def _is_on_a_network(folder: Path) -> bool:
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _DRIVE_REMOTE)
    return _file_system_of(folder) in _NETWORK_FILE_SYSTEMS


def _file_system_of(folder: Path) -> str:
    """Only Linux tells. A line of its table is "//server/share /mnt/my\\040share cifs rw 0 0"."""
    try:
        lines = [line.split() for line in _MOUNTS.read_text(encoding="utf-8", errors="replace").splitlines()]
    except OSError:
        return ""
    systems = {Path(fields[1].replace("\\040", " ")): fields[2] for fields in lines if len(fields) > 2}
    return next((systems[place] for place in (folder, *folder.parents) if place in systems), "")

"""The letterhead, backups, and what to do about a database that cannot be used."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from gasdesk.base import clock
from gasdesk.base.field_types import Name
from gasdesk.base.problems import Refused
from gasdesk.base.validation import Record, validated
from gasdesk.base.words import tr
from gasdesk.services.printing import set_letterhead, stored_letterhead
from gasdesk.store import backup
from gasdesk.store.database import Damaged
from gasdesk.ui.kit import files
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import TextField
from gasdesk.ui.kit.forms import Data
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.widgets import Action, Label, button, tell

if TYPE_CHECKING:
    from gasdesk.ui.window import Window


class _Supplier(Record):
    name: Name = ""
    address: Name = ""


def letterhead(window: "Window") -> None:
    present = stored_letterhead(window.workspace)
    logo: Path | None = None
    keep = bool(present.logo)
    status = Label(tr("A logo is set.") if keep else tr("No logo."), "muted")

    def choose(path: Path | None) -> None:
        nonlocal logo, keep
        logo, keep = path, False
        status.setText(path.name if path else tr("No logo."))

    def take(values: Data) -> None:
        supplier = validated(_Supplier, values)
        set_letterhead(window.workspace, supplier.name, supplier.address, logo, keep_logo=keep)

    dialog = FormDialog(window, tr("Letterhead"), take)
    pick = button(tr("Choose a logo…"), lambda: choose(path) if (path := files.to_open(dialog, "picture")) else None)
    dialog.lay_out(
        Label(tr("A supplier's own name, address and logo, at the top of every printout."), "muted"),
        *dialog.form.laid_out(TextField("name", tr("Name")), TextField("address", tr("Address"))),
        line(pick, button(tr("Remove"), partial(choose, None)), status),
        action=tr("Save"),
    )
    dialog.form.load({"name": present.name, "address": present.address})
    dialog.setMinimumWidth(480)
    dialog.open()


def back_up(window: "Window") -> None:
    if path := files.to_save(window, "backup", f"gasdesk-{clock.today()}"):
        window.keep_typing()
        backup.write_backup(window.workspace.database, path)
        window.saved(path)


def _restore(window: "Window", path: Path) -> None:
    for page in window.pages.values():
        page.stop()
    kept = backup.restore(window.workspace.database, path)
    window.workspace.own.reload()
    window.bill.link = None
    window.rebuild()
    window.done(tr("Restored. The data that was here is kept in {path}.", path=str(kept)))


def _choose_backup(window: "Window") -> None:
    if path := files.to_open(window, "backup"):
        _restore(window, path)


def _ways_to_restore(window: "Window") -> list[Action]:
    last = window.workspace.database.last_backup()
    automatic = [(tr("Restore the last backup"), partial(_restore, window, last))] if last else []
    return [*automatic, (tr("Choose a backup…"), partial(_choose_backup, window))]


def restore(window: "Window") -> None:
    text = tr("A backup takes the place of your present data, which is first copied into the backups folder.")
    last = window.workspace.database.last_backup()
    tell(
        window,
        f"{text}\n{tr('The last automatic backup: {name}', name=last.name)}" if last else text,
        *_ways_to_restore(window),
    )


def check_database(window: "Window") -> None:
    """After the first bill shows, so that it costs the launch nothing."""
    if count := len({problem.field.partition(":")[0] for problem in window.workspace.catalog.problems}):
        window.done(tr("Tariff files left out for their mistakes: {count}. The Tariffs page lists them.", count=count))
    try:
        window.workspace.database.check()
    except Refused as refused:
        tell(window, refused.text, *_ways_to_restore(window) * isinstance(refused, Damaged))

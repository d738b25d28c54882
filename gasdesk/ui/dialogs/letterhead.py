"""A supplier's name, address and logo."""

from functools import partial
from pathlib import Path

from gasdesk.base.field_types import Name
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import Record, validated
from gasdesk.base.words import tr
from gasdesk.services.printing import set_letterhead, stored_letterhead
from gasdesk.ui.kit import files
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import TextField
from gasdesk.ui.kit.layouts import line
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.shell import Shell


class _Supplier(Record):
    name: Name = ""
    address: Name = ""


def edit(shell: Shell) -> None:
    present = stored_letterhead(shell.workspace)
    logo: Path | None = None
    keep = bool(present.logo)
    status = Label(tr("A logo is set.") if keep else tr("No logo."), "muted")

    def choose(path: Path | None) -> None:
        nonlocal logo, keep
        logo, keep = path, False
        status.setText(path.name if path else tr("No logo."))

    def take(values: JsonObject) -> None:
        supplier = validated(_Supplier, values)
        set_letterhead(shell.workspace, supplier.name, supplier.address, logo, keep_logo=keep)

    dialog = FormDialog(shell.window(), tr("Letterhead"), take)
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

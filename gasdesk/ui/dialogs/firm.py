"""The firm: what its bills say of it, and what its customers' contracts start from."""

from functools import partial
from pathlib import Path

from gasdesk.base.identifiers import spaced
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.validation import given
from gasdesk.base.words import tr
from gasdesk.services.firm import set_firm, stored_firm
from gasdesk.services.printing import stored_letterhead
from gasdesk.ui import contract_fields
from gasdesk.ui.kit import files
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import ChoiceField, FlagField, NumberField, TextField
from gasdesk.ui.kit.layouts import column, line, scrolling
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.shell import Shell


def edit(shell: Shell) -> None:
    workspace, firm = shell.workspace, stored_firm(shell.workspace)
    logo: Path | None = None
    keep = bool(stored_letterhead(workspace).logo)
    status = Label(tr("A logo is set.") if keep else tr("No logo."), "muted")

    def choose(path: Path | None) -> None:
        nonlocal logo, keep
        logo, keep = path, False
        status.setText(path.name if path else tr("No logo."))

    def take(values: JsonObject) -> None:
        data = contract_fields.to_request(values)
        data.update(data.pop("distribution", {}))
        set_firm(workspace, data, logo, keep_logo=keep)
        shell.data_changed(tr("The firm's settings are saved."))

    dialog = FormDialog(shell.window(), tr("The firm"), take)
    pick = button(tr("Choose a logo…"), lambda: choose(path) if (path := files.to_open(dialog, "picture")) else None)
    network = contract_fields.NetworkField(lambda: workspace.catalog, any_area=False)
    network.set_hint("")
    sellers = contract_fields.seller_options(workspace.catalog, tr("none"))
    read = [(None, tr("on the 1st, in the morning")), ("day_ends", tr("on the month's last day"))]
    formulas = dialog.form.add(FlagField("formulas", tr("Print each line's formula and source")))
    fields = column(
        Label(tr("On the bills"), "heading"),
        *dialog.form.laid_out(
            [TextField("name", tr("Name")), TextField("tax_id", "NIP")],
            [TextField("address", tr("Address")), TextField("phone", tr("Phone")), TextField("email", tr("E-mail"))],
            [TextField("account", tr("Bank account")), NumberField("days_to_pay", tr("Days to pay"))],
            TextField(
                "footer", tr("Footer"), tr("The law asks a bill to say where to find average use and ways to save gas.")
            ),
        ),
        line(pick, button(tr("Remove"), partial(choose, None)), status, formulas),
        line(
            Label(tr("For new customers"), "heading", wrap=False),
            Label(
                tr("A table of customers then needs none of these. Stored contracts stay as they are."),
                "muted",
                wrap=False,
            ),
            None,
            gap=12,
        ),
        *dialog.form.laid_out(
            [ChoiceField("seller", tr("Seller and tariff"), sellers, tr("Add your own on the Tariffs page.")), network],
            [
                TextField(
                    "calorific_area",
                    tr("Billing area (ORCS)"),
                    tr("Its calorific values give the factor, also to stored points that have none."),
                ),
                NumberField("factor", tr("Conversion factor"), tr("Only if it is always the same.")),
                ChoiceField("dates_are", tr("Meters are read"), read),
            ],
        ),
        None,
        gap=10,
        margin=(0, 0, 6, 0),
    )
    dialog.lay_out(scrolling(fields), action=tr("Save"))
    values = given(firm.but(operator=None, area=None)) | {
        "account": spaced(firm.account),
        "days_to_pay": firm.days_to_pay,
    }
    dialog.form.load(values | ({"network": f"{firm.operator}/{firm.area or ''}"} if firm.operator else {}))
    dialog.resize(880, min(660, shell.window().height()))
    dialog.open()

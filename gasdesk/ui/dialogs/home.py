"""What a person says of a home: its name and, where no invoice tells them, its seller and its use."""

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, refusal
from gasdesk.base.words import tr
from gasdesk.billing.seasons import EVEN, HEATING
from gasdesk.household.usual import USUAL_SELLER
from gasdesk.services.household.homes import Homes
from gasdesk.ui import contract_fields
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import ChoiceField, TextField
from gasdesk.ui.kit.layouts import column
from gasdesk.ui.kit.widgets import Label
from gasdesk.ui.shell import Shell


def describe(shell: Shell, key: int | None) -> None:
    """Change a home or, without a key, begin one."""
    homes, catalog = Homes(shell.workspace), shell.workspace.catalog
    home = homes.unstored() if key is None else homes.load(key)
    described = homes.described(home)
    if key is None:
        described |= {"name": homes.free_name(), "seller": USUAL_SELLER}

    def take(values: JsonObject) -> None:
        if "name" not in values:
            raise refusal("name", NEEDED)
        with homes.transaction():
            stored_key = key or homes.begin(values["name"])
            homes.describe(stored_key, contract_fields.to_request(values))
        shell.choose_home(stored_key)
        shell.data_changed()

    dialog = FormDialog(shell.window(), tr("About the home") if key else tr("A new home"), take)
    form = dialog.form
    no_seller = tr("as on the invoices") if home.kept else tr("another seller: my own rates")
    seller = ChoiceField("seller", tr("Seller"), contract_fields.seller_options(catalog, no_seller))
    annual = contract_fields.annual_field()
    seasons = [(None, tr("as the readings show")), (HEATING, tr("mostly in winter")), (EVEN, tr("even all year"))]
    about_the_gas = form.laid_out(
        [seller, contract_fields.NetworkField(lambda: catalog)],
        contract_fields.UseField(annual, tr("What is the gas for?")),
    )
    more = form.section(
        tr("More, if you know it"),
        [annual, ChoiceField("seasonal_profile", tr("Use through the year"), seasons)],
        [contract_fields.group_fields()[0], contract_fields.factor_field()],
        contract_fields.own_rate_fields(),
    )

    def list_groups() -> None:
        chosen = catalog.sellers.get(seller.value() or USUAL_SELLER)
        contract_fields.offer_groups(form, chosen.nearest(home.today) if chosen else None, catalog)
        form.summarise()

    form.changed.connect(list_groups)
    name = form.add(TextField("name", tr("Name of the home")))
    invoices_win = Label(tr("Where an invoice says otherwise, the invoice counts."), "muted")
    dialog.lay_out(name, *about_the_gas, column(more, invoices_win), None, action=tr("Save"))
    invoices_win.setVisible(bool(home.kept))
    form.load(contract_fields.to_form(described, catalog))
    list_groups()
    dialog.setMinimumWidth(560)
    dialog.open()

"""The dialogs for a point and its contract."""

from collections.abc import Callable

from gasdesk.accounts.point import Contract, Details, Point
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Problem, Refused
from gasdesk.base.validation import given
from gasdesk.base.words import Msg, tr
from gasdesk.services.ledger import Ledger
from gasdesk.services.workspace import Workspace
from gasdesk.ui import contract_fields
from gasdesk.ui.kit.dialog import FormDialog, ask
from gasdesk.ui.kit.fields import ChoiceField, DateField, FlagField, NumberField, TextField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import Item, column, scrolling
from gasdesk.ui.shell import Shell


def _detail_rows() -> contract_fields.Rows:
    seasons = [(None, tr("even all year")), ("heating", tr("heating (an assumed profile)"))]
    return [
        TextField("name", tr("Name or number of the point"), tr("On the invoice: “Punkt poboru”.")),
        [TextField("customer", tr("Customer")), TextField("address", tr("Address"))],
        [
            ChoiceField("seasonal_profile", tr("Seasonal profile"), seasons),
            NumberField("dial_digits", tr("Digits on the dial")),
        ],
    ]


def _contract_items(form: Form, workspace: Workspace) -> list[Item]:
    seller = ChoiceField(
        "seller", tr("Seller"), contract_fields.seller_options(workspace.catalog, tr("Another seller: my own rates"))
    )
    start = DateField("from", tr("Contract from"), tr("Blank if it began before the first reading."))
    items = form.laid_out([seller, start], contract_fields.annual_field(), contract_fields.group_fields())
    sections = [
        form.section(tr("Distribution"), *contract_fields.distribution_rows(lambda: workspace.catalog, any_area=False)),
        form.section(tr("Conversion factor"), *contract_fields.factor_rows(workspace)),
        form.section(
            tr("Connection"),
            *contract_fields.connection_rows(),
            contract_fields.DatesField(None, "day_ends"),
            FlagField("chosen", tr("The customer chose this billing system")),
        ),
        form.section(tr("Own rates"), *contract_fields.own_rate_rows()),
    ]

    def list_groups() -> None:
        chosen = workspace.catalog.sellers.get(seller.value())
        contract_fields.offer_groups(
            form, chosen.nearest(start.date() or clock.today()) if chosen else None, workspace.catalog
        )
        form.summarise()

    form.changed.connect(list_groups)
    return [*items, column(*sections, gap=0)]


def _open(dialog: FormDialog, items: list[Item], values: JsonObject, workspace: Workspace) -> None:
    dialog.lay_out(scrolling(column(*items, None, margin=(0, 0, 6, 0))), action=tr("Save"))
    dialog.form.load(contract_fields.to_form(values, workspace.catalog))
    dialog.form.changed.emit()
    dialog.resize(600, 650)
    dialog.open()


def new_point(shell: Shell, added: Callable[[int], None]) -> None:
    def take(values: JsonObject) -> None:
        details = {key: values.pop(key) for key in Details.model_fields if key in values}
        added(Ledger(shell.workspace).add_point(details, contract_fields.to_request(values)))

    dialog = FormDialog(shell.window(), tr("New delivery point"), take)
    items = [*dialog.form.laid_out(*_detail_rows()), *_contract_items(dialog.form, shell.workspace)]
    seller = shell.calculation.seller
    _open(dialog, items, {"seller": seller and seller.id}, shell.workspace)


def edit_point(shell: Shell, point: Point) -> None:
    def take(values: JsonObject) -> None:
        Ledger(shell.workspace).change_point(point.id, values)
        shell.data_changed()

    ended = DateField("ended", tr("Contract ended on"), tr("The day of the closing reading, if it has ended."))
    ask(shell.window(), tr("Delivery point"), [*_detail_rows(), ended], take, given(point.details))


def edit_contract(shell: Shell, point: Point, contract: Contract | None) -> None:
    """Without a contract: a change from some day, starting from the present terms."""

    def take(values: JsonObject) -> None:
        new = Ledger(shell.workspace).contract(contract_fields.to_request(values))
        if any(old.start == new.start and old is not contract for old in point.contracts):
            raise Refused(Problem("from", Msg("Other terms already start then. Give the day that these hold from.")))
        Ledger(shell.workspace).put_contract(point.id, new, contract)
        shell.data_changed()

    dialog = FormDialog(shell.window(), tr("Contract"), take)
    shown = contract or (point.contracts[-1] if point.contracts else None)
    values = given(shown.terms) if shown else {}
    values |= {"from": contract.start, "chosen": contract.chosen} if contract else {}
    _open(dialog, _contract_items(dialog.form, shell.workspace), values, shell.workspace)

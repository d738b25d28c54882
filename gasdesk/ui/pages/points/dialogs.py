"""The dialogs for a point and its contract."""

from collections.abc import Callable

from gasdesk.accounts.account import Account
from gasdesk.accounts.changes import is_renaming
from gasdesk.accounts.journal import Entry
from gasdesk.accounts.payments import LaterPayments
from gasdesk.base import clock
from gasdesk.base.identifiers import spaced
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.month_lists import months_text
from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import Problem, Refused, parsed, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.points.contracts import TermsRow
from gasdesk.points.point import Details, Point
from gasdesk.services.firm import stored_firm
from gasdesk.services.points.cycles import cycle_of
from gasdesk.services.points.forms import terms_row_from
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.workspace import Workspace
from gasdesk.ui import contract_fields
from gasdesk.ui.kit.dialog import FormDialog, ask
from gasdesk.ui.kit.fields import ChoiceField, DateField, Field, FlagField, NumberField, TextField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import Item, column, scrolling
from gasdesk.ui.kit.widgets import tell
from gasdesk.ui.shell import Shell


def _detail_rows() -> contract_fields.Rows:
    seasons = [(None, tr("not given")), ("even", tr("even all year")), ("heating", tr("heating (an assumed profile)"))]
    return [
        TextField("name", tr("Name or number of the point"), tr("On the invoice: “Punkt poboru”.")),
        [TextField("customer", tr("Customer")), TextField("address", tr("Address"))],
        [
            ChoiceField("seasonal_profile", tr("Seasonal profile"), seasons),
            NumberField("dial_digits", tr("Digits on the dial")),
            TextField("meter", tr("Meter")),
        ],
    ]


def _customer_rows() -> contract_fields.Rows:
    return [
        [
            TextField("postal_address", tr("Postal address"), tr("If it is not the point's.")),
            TextField("tax_id", "NIP"),
        ],
        TextField("account", tr("Individual account"), tr("If this customer alone pays into it.")),
    ]


def _account_rows() -> contract_fields.Rows:
    return [
        *_customer_rows(),
        contract_fields.cycle_fields(),
        [
            DateField("billed_to", tr("Billed to"), tr("The day of the last reading billed elsewhere.")),
            NumberField("opening_balance", tr("Opening balance, zł"), tr("An overpayment has a minus.")),
        ],
    ]


def _contract_items(form: Form, workspace: Workspace, *account: Field | list[Field]) -> list[Item]:
    seller = ChoiceField(
        "seller", tr("Seller"), contract_fields.seller_options(workspace.catalog, tr("Another seller: my own rates"))
    )
    start = DateField("from", tr("Terms from"), tr("Blank if it began before the first reading."))
    first_day = DateField(
        "contract_from",
        tr("The contract's first day"),
        tr("Only for a contract older than these terms, or a new one with the same seller."),
    )
    items = form.laid_out([seller, start], contract_fields.annual_field(), contract_fields.group_fields())
    sections = [
        form.section(tr("Distribution"), *contract_fields.distribution_rows(lambda: workspace.catalog, any_area=False)),
        form.section(tr("Conversion factor"), *contract_fields.factor_rows(workspace)),
        form.section(
            tr("Connection"),
            *contract_fields.connection_rows(),
            contract_fields.DatesField(None, "day_ends"),
            FlagField("chosen", tr("The customer chose this billing system")),
            first_day,
        ),
        form.section(tr("Own rates"), *contract_fields.own_rate_rows()),
        *([form.section(tr("The customer's account"), *account)] if account else []),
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
        added(DeliveryPoints(shell.workspace).add_point(details, contract_fields.to_request(values)))

    dialog = FormDialog(shell.window(), tr("New delivery point"), take)
    items = [*dialog.form.laid_out(*_detail_rows()), *_contract_items(dialog.form, shell.workspace, *_account_rows())]
    firm = stored_firm(shell.workspace)
    seller = None if firm.seller else shell.calculation.seller
    _open(dialog, items, firm.completed({"seller": seller and seller.id}), shell.workspace)


def edit_point(shell: Shell, account: Account) -> None:
    point, details = account.point, account.point.details

    def take(values: JsonObject) -> None:
        same = bool(values.pop("same_customer", False))
        if is_renaming(point, values.get("customer", "")) and not same:
            same_customer.show()
            text = Msg(
                "Is it the same person? Then tick the box. If it is a new customer, cancel and hand the point over, "
                "so that each keeps their own balance and history of use."
            )
            raise refusal("customer", text)
        cleared = dict.fromkeys(dialog.form.fields.keys() - {"same_customer"})
        DeliveryPoints(shell.workspace).change_point(point.id, cleared | values, same_customer=same)
        shell.data_changed()

    same_customer = FlagField("same_customer", tr("It is the same customer, and only the name is mended"))
    ended = DateField("ended", tr("Contract ended on"), tr("The day of the closing reading, if it has ended."))
    name, who, meter = _detail_rows()
    rows = [name, who, same_customer, meter, *_account_rows(), ended]
    dialog = ask(
        shell.window(), tr("Delivery point"), rows, take, given(details) | {"account": spaced(details.account)}
    )
    dialog.setMinimumWidth(620)
    if offered := cycle_of(account).offered:
        dialog.form["billing_months"].set_hint(
            tr("Its group gives: {months}. Blank for every month.", months=months_text(offered))
        )
    same_customer.hide()


def end_contract(shell: Shell, point: Point) -> None:
    points, before = DeliveryPoints(shell.workspace), point.details.ended

    def take(values: JsonObject) -> None:
        day = parsed("date", parse_date, values["date"]) if "date" in values else None
        with points.transaction():
            if "m3" in values:
                points.add_reading(point.id, values)
            points.end_contract(point.id, day)
        text = (
            tr("The contract is ended. Its last bill comes in the monthly run.") if day else tr("The contract goes on.")
        )
        shell.data_changed(f"{point.details.name}: {text}", lambda: points.end_contract(point.id, before))

    day = DateField("date", tr("Contract ended on"), tr("Blank if it goes on."))
    rows = [[day, NumberField("m3", tr("Reading, m³"), tr("Blank if that day's is stored."))]]
    ask(shell.window(), tr("End of the contract"), rows, take, {"date": before}, point.details.name)


def _about_later_payments(later: LaterPayments, leaving: str) -> Text:
    def described(payment: Entry) -> Text:
        amount = Msg("{amount:zl} of {day}", amount=abs(payment.amount), day=payment.day)
        return Joined(amount, f"({payment.note})" if payment.note else "")

    def listed(payments: list[Entry]) -> Text:
        return Joined(*map(described, payments), by="; ")

    lines = []
    if later.taken_along:
        lines.append(
            Msg(
                "The new customer sent these transfers, so they have moved to that account: {payments}.",
                payments=listed(later.taken_along),
            )
        )
    if later.to_check:
        text = Msg(
            "These later payments stay with {name}: {payments}. "
            "If one is the new customer's, open it on the tab Account and change its customer. "
            "Do that before you save the corrections, since they state the balance."
        )
        lines.append(text(name=leaving, payments=listed(later.to_check)))
    return Joined(*lines, by="\n")


def hand_over(shell: Shell, point: Point) -> None:
    points = DeliveryPoints(shell.workspace)

    def take(values: JsonObject) -> None:
        later_payments = points.hand_over(point.id, values)
        if points.ledger.account(point.id).marked:
            text = tr("Handed over. Save the corrections first. The monthly run then bills the new customer.")
        else:
            text = tr("Handed over. The last bill and the first come in the monthly run.")
        shell.data_changed(f"{point.details.name}: {text}", lambda: points.take_back_handover(point.id))
        if any(later_payments):
            tell(shell.window(), _about_later_payments(later_payments, point.details.customer))

    rows: contract_fields.Rows = [
        [
            DateField("date", tr("Day of the hand-over")),
            NumberField("m3", tr("Reading, m³"), tr("Blank if that day's is stored.")),
        ],
        TextField("customer", tr("New customer")),
        *_customer_rows(),
        TextField("leaving_address", tr("Where to send the leaving customer's last bill")),
    ]
    about = Msg("{name} is billed up to this reading and keeps their balance. The contract's terms go on as they are.")
    dialog = ask(
        shell.window(), tr("Hand-over"), rows, take, intro=about(name=point.details.customer or point.details.name)
    )
    dialog.setMinimumWidth(560)


def edit_contract(shell: Shell, point: Point, contract: TermsRow | None) -> None:
    """Without a contract: a change from some day, starting from the present terms."""

    def take(values: JsonObject) -> None:
        new = terms_row_from(contract_fields.to_request(values), shell.workspace.catalog)
        if any(old.start == new.start and old is not contract for old in point.terms_rows):
            raise Refused(Problem("from", Msg("Other terms already start then. Give the day that these hold from.")))
        DeliveryPoints(shell.workspace).put_terms(point.id, new, contract)
        shell.data_changed()

    dialog = FormDialog(shell.window(), tr("Contract"), take)
    shown = contract or (point.terms_rows[-1] if point.terms_rows else None)
    values = given(shown.terms) if shown else {}
    if contract:
        values |= {"from": contract.start, "chosen": contract.chosen, "contract_from": contract.given_first_day}
    _open(dialog, _contract_items(dialog.form, shell.workspace), values, shell.workspace)

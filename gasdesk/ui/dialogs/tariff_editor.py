"""The full editor: a seller's own groups, rates and rebates, or an operator's rates."""

from collections.abc import Sequence

from gasdesk.base import clock
from gasdesk.base.days import DAY, add_months
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given
from gasdesk.base.words import Text, tr
from gasdesk.billing import explain
from gasdesk.billing.names import REBATE_NAMES
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.catalog import drafts
from gasdesk.catalog.model import Tariff
from gasdesk.catalog.schema import GASES, OPERATOR_UNITS, REBATE_KINDS, SELLER_UNITS
from gasdesk.report.tariff import listed
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import ChoiceField, DateField, Field, NumberField, TextField
from gasdesk.ui.kit.forms import RowsField
from gasdesk.ui.kit.layouts import Item, column, scrolling, tab, tab_widget
from gasdesk.ui.kit.widgets import Label, tell
from gasdesk.ui.shell import Shell

Lines = Sequence[Sequence[Field]]


def _rate_row(*, of_operator: bool) -> Lines:
    units = OPERATOR_UNITS if of_operator else SELLER_UNITS
    components = [(key, f"{COMPONENT_NAMES[key]}, {explain.units(key)[1]}") for key in units]
    component = ChoiceField("component", tr("Rate"), components)
    component.setMinimumWidth(270)
    where = (
        TextField("area", tr("Tariff area")) if of_operator else TextField("operator_group", tr("Distribution group"))
    )
    groups = TextField("groups", tr("Groups"), placeholder=tr("all"))
    return [
        [
            component,
            NumberField("value", tr("Net")),
            groups,
            where,
            DateField("from", tr("From")),
            DateField("to", tr("To")),
        ]
    ]


def _group_row() -> Lines:
    def yes_or_no(key: str, label: str) -> Field:
        return ChoiceField(key, label, [(None, tr("no")), (True, tr("yes"))])

    capacities = [(None, "≤ 110"), ("large", "> 110"), ("any", tr("any"))]
    return [
        [
            TextField("name", tr("Group")),
            ChoiceField("gas", tr("Kind of gas"), [(None if gas == "E" else gas, gas) for gas in GASES]),
            NumberField("above", tr("Use above")),
            NumberField("up_to", tr("Use up to")),
            ChoiceField("capacity", "kWh/h", capacities),
            NumberField("readings", tr("Readings a year")),
            yes_or_no("self_readings", "12T"),
            yes_or_no("prepaid", tr("Prepaid")),
        ]
    ]


def _rebate_row() -> Lines:
    kinds = [(kind, REBATE_NAMES[kind]) for kind in REBATE_KINDS]
    return [[ChoiceField("kind", tr("Rebate"), kinds), NumberField("amount", tr("Amount, zł"))]]


class Editor(FormDialog):
    def __init__(self, shell: Shell, data: JsonObject, intro: Text = "") -> None:
        super().__init__(shell.window(), tr("Tariff"), self._save)
        self._shell = shell
        of_operator = data.get("kind") == "operator"
        company = TextField("company_name", tr("Operator") if of_operator else tr("Seller"))
        head = self.form.laid_out(
            [
                company,
                TextField("name", tr("Name of the tariff")),
                DateField("from", tr("From")),
                DateField("to", tr("To")),
            ]
        )
        hint = tr(
            "A row with no figure is left out. Blank dates are the tariff's. "
            "In groups, * and ? stand for any characters: ?-3.6 is W-3.6, S-3.6 and Z-3.6."
        )
        rates = RowsField("rates", "", tr("Add a rate"), lambda: _rate_row(of_operator=of_operator), needed="value")
        self.tabs = tab_widget()
        self._add_tab(tr("Rates"), Label(hint, "muted"), self.form.add(rates))
        if of_operator:
            self._groups_tab(tr("With no groups, the operator has the usual ones: W-1.1, W-2.1 and so on."))
        else:
            self._seller_tabs(data)
        self.lay_out(*[Label(intro, "muted")] * bool(intro), *head, self.tabs, action=tr("Save"))
        self.form.load(data)
        self.resize(1060, 640)

    def _add_tab(self, title: str, *items: Item) -> None:
        self.tabs.addTab(tab(column(scrolling(column(*items, None, margin=(0, 0, 6, 0))))), title)

    def _groups_tab(self, hint: str, *more: Field) -> None:
        unit = ChoiceField("threshold_unit", tr("Thresholds in"), [(None, tr("m³ a year")), ("kWh", tr("kWh a year"))])
        groups = RowsField("groups", "", tr("Add a group"), _group_row, hint)
        self._add_tab(tr("Groups"), *self.form.laid_out([*more, unit], groups))

    def _seller_tabs(self, data: JsonObject) -> None:
        others = [
            t for t in listed(self._shell.workspace.catalog) if t.file.kind == "tariff" and t.id != data.get("id")
        ]
        bases: list[tuple[str | None, Text]] = [(None, tr("none")), *((t.id, t.title) for t in others)]
        base = ChoiceField(
            "based_on", tr("Groups and rules from"), bases, tr("Its groups are used unless you list your own below.")
        )
        self._groups_tab(tr("With no groups at all, the rates are for every ordinary meter."), base)
        self._add_tab(
            tr("Rebates"), self.form.add(RowsField("rebates", "", tr("Add a rebate"), _rebate_row, needed="amount"))
        )
        promotion = [
            NumberField("promotion.months", tr("Months of promotion")),
            NumberField("promotion.price", tr("Price in the promotion"), tr("gr/kWh, net")),
            NumberField("promotion.trade_fee", tr("Trade fee in the promotion")),
        ]
        self._add_tab(tr("Promotion"), *self.form.laid_out(promotion))

    def _save(self, values: JsonObject) -> None:
        workspace = self._shell.workspace
        try:
            file = workspace.own.save(drafts.completed(values, workspace.catalog))
        except Refused as refused:
            tabs = {"rates": 0, "groups": 1, "based_on": 1, "rebates": 2, "promotion": 3}
            self.tabs.setCurrentIndex(tabs.get(refused.problems[0].key, self.tabs.currentIndex()))
            raise
        self._shell.data_changed(tr("Saved: {path}", path=str(file.name)))


def edit_successor(shell: Shell, tariff: Tariff) -> None:
    intro = tr("These are the last rates of {tariff}. Change them to those of the new tariff.", tariff=tariff.title)
    Editor(shell, drafts.successor(tariff, shell.workspace.catalog), intro).open()


def edit_own(shell: Shell, tariff: Tariff) -> None:
    Editor(shell, given(tariff.file)).open()


def edit_new(shell: Shell) -> None:
    def start(kind: str, *components: str) -> None:
        dates = {"from": clock.today(), "to": add_months(clock.today(), 12) - DAY}
        Editor(shell, {"kind": kind, **dates, "rates": [{"component": name} for name in components]}).open()

    tell(
        shell.window(),
        tr("Whose tariff is it?"),
        (tr("A seller's"), lambda: start("tariff", "price", "subscription")),
        (tr("A network operator's"), lambda: start("operator", "variable", "fixed")),
    )

"""The full editor: a seller's own groups, rates and rebates, or an operator's rates."""

from collections.abc import Sequence

from PySide6.QtWidgets import QSizePolicy

from gasdesk.base import clock
from gasdesk.base.days import DAY, add_months
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text, tr
from gasdesk.billing import explain
from gasdesk.billing.names import REBATE_NAMES
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.catalog import drafts
from gasdesk.catalog.earlier import previous_tariff, wild_changes
from gasdesk.catalog.excise import excise_doubt
from gasdesk.catalog.model import Tariff
from gasdesk.catalog.odd_figures import odd_figures
from gasdesk.catalog.schema import GASES, OPERATOR_UNITS, REBATE_KINDS, SELLER_UNITS
from gasdesk.report.tariff import listed
from gasdesk.ui.dialogs.tariffs.rates_grid import rates_grid
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import ChoiceField, DateField, Field, FlagField, NumberField, TextField
from gasdesk.ui.kit.forms import RowsField
from gasdesk.ui.kit.layouts import Item, column, scrolling, tab, tab_widget
from gasdesk.ui.kit.widgets import Banner, Label, tell
from gasdesk.ui.shell import Shell

Lines = Sequence[Sequence[Field]]
DOUBTS_HEIGHT = 48


def _components(*, of_operator: bool) -> dict[str, Text]:
    units = OPERATOR_UNITS if of_operator else SELLER_UNITS
    return {key: f"{COMPONENT_NAMES[key]}, {explain.units(key)[1]}" for key in units}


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
            NumberField("capacity_up_to", tr("Up to, kWh/h")),
            NumberField("readings", tr("Readings a year")),
            yes_or_no("self_readings", "12T"),
            yes_or_no("prepaid", tr("Prepaid")),
        ]
    ]


def _rebate_row() -> Lines:
    kinds = [(kind, REBATE_NAMES[kind]) for kind in REBATE_KINDS]
    return [[ChoiceField("kind", tr("Rebate"), kinds), NumberField("amount", tr("Amount, zł"))]]


class Editor(FormDialog):
    """A figure that looks like a slip is saved only once a person ticks that it is right."""

    was_read = False
    """Its figures were read from a price table."""

    def __init__(self, shell: Shell, data: JsonObject, intro: Text = "", extra: Sequence[Item] = ()) -> None:
        """`extra` stands beside the buttons."""
        super().__init__(shell.window(), tr("Tariff"), self._save)
        self._shell, self._kind = shell, data.get("kind", "tariff")
        self._previous: Tariff | None = None
        of_operator = self._kind == "operator"
        self._start = DateField("from", tr("From"))
        company = TextField("company_name", tr("Operator") if of_operator else tr("Seller"))
        head = self.form.laid_out(
            [company, TextField("name", tr("Name of the tariff")), self._start, DateField("to", tr("To"))]
        )
        self.tabs, self.doubts = tab_widget(), Banner("warning", beside=True)
        self.confirmed = FlagField("confirmed", tr("The odd figures are right"))
        self._odd: list[str] = []
        strip = scrolling(column(self.doubts, None))
        strip.setFixedHeight(DOUBTS_HEIGHT)  # It keeps its room, so that nothing moves while a figure is typed.
        spare_room = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        spare_room.setVerticalStretch(1)
        self.tabs.setSizePolicy(spare_room)  # so that a message shrinks the tabs, and does not enlarge the dialog
        self._rates_tab(data)
        if of_operator:
            self._groups_tab(tr("With no groups, the operator has the usual ones: W-1.1, W-2.1 and so on."))
        else:
            self._seller_tabs(data)
            extra = [
                column(
                    self.form.add(FlagField("local", tr("A local seller, which serves few places"))),
                    margin=(0, 3, 0, 0),
                ),
                *extra,
            ]
        self.form["rates"].changed.connect(self._show_doubts)
        extra = [*extra, column(self.confirmed, margin=(0, 3, 0, 0))]
        self.lay_out(*self._above(intro), *head, self.tabs, strip, action=tr("Save"), extra=extra)
        self.form.load(data)
        company.changed.connect(self._find_previous)
        self._start.changed.connect(self._find_previous)
        self._named_for = self._start.date()
        self._start.changed.connect(self._follow_start_in_name)
        self._find_previous()
        self._show_doubts()
        self.confirmed.set_value(data.get("id") in shell.workspace.catalog.tariffs and not self.was_read)
        self.resize(1060, 640)

    def _above(self, intro: Text) -> list[Item]:
        return [Label(intro, "muted")] if intro else []

    def _rates_tab(self, data: JsonObject) -> None:
        components = _components(of_operator=self._kind == "operator")
        self._rates = self.form.add(rates_grid(components, data, lambda: self._previous, was_read=self.was_read))
        hint = tr(
            "A row with no figure is left out. Blank dates are the tariff's, and blank groups are all. "
            "In groups, * and ? stand for any characters: ?-3.6 is W-3.6, S-3.6 and Z-3.6."
        )
        above = [] if self.was_read else [Label(hint, "muted")]
        self.tabs.addTab(tab(column(*above, self._rates)), tr("Rates"))

    def _follow_start_in_name(self) -> None:
        """A name that only gives the first day changes with that day."""
        start, name = self._start.date(), self.form["name"]
        if start and self._named_for and name.value() == drafts.name_from(self._named_for):
            name.set_value(drafts.name_from(start))
            self._named_for = start

    def _find_previous(self) -> None:
        name = self.form["company_name"].value() or ""
        found = previous_tariff(self._shell.workspace.catalog, self._kind, name, self._start.date())
        if found is not self._previous:
            self._previous = found
            if found and found.file.local and "id" not in self.form.rest and "local" in self.form.fields:
                self.form["local"].set_value(True)
            self._rates.renew_notes()
            self._show_doubts()

    def _show_doubts(self) -> None:
        """A tick holds only for the figures that were doubted when it was given."""
        rows, catalog = self._rates.value() or [], self._shell.workspace.catalog
        odd = list(map(str, odd_figures(rows) + wild_changes(self._previous, rows)))
        if not set(odd) <= set(self._odd):
            self.confirmed.set_value(False)
        self._odd = odd
        self.confirmed.setVisible(bool(odd))
        groups = sorted({group.name for tariff in catalog.tariffs.values() for group in tariff.groups})
        self.doubts.say(Joined(*odd, excise_doubt(rows, groups)))

    def _file_data(self, values: JsonObject) -> JsonObject:
        return drafts.completed(values, self._shell.workspace.catalog)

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
        if self._odd and not self.confirmed.value():
            raise refusal("confirmed", Msg("Some figures look odd. Mend them, or tick that they are right."))
        try:
            file = self._shell.workspace.own.save(self._file_data(values))
        except Refused as refused:
            tabs = {"rates": 0, "groups": 1, "based_on": 1, "rebates": 2, "promotion": 3}
            self.tabs.setCurrentIndex(tabs.get(refused.problems[0].key, self.tabs.currentIndex()))
            raise
        self._shell.data_changed(tr("Saved: {path}", path=f"{file.company_name}, {file.name}"))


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

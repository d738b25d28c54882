"""Who is cheapest: for a year, or for the period on the Bill page."""

from collections.abc import Iterable
from functools import partial

from gasdesk.base import clock
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import Refused
from gasdesk.base.validation import given
from gasdesk.base.words import day, tr
from gasdesk.catalog.model import Seller
from gasdesk.comparison.offers import Comparison
from gasdesk.comparison.ranking import starting_from
from gasdesk.readers.tables.writer import write_table
from gasdesk.report.comparison import comparison_document, comparison_table
from gasdesk.report.document import Document, notes
from gasdesk.services.comparing import compare_sellers, household, seasonal
from gasdesk.ui import contract_fields, errands
from gasdesk.ui.kit import files
from gasdesk.ui.kit.document_view import DocumentView
from gasdesk.ui.kit.fields import ChoiceField, DateField, Field, FlagField, NumberField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import boxed, column, line, scrolling
from gasdesk.ui.kit.widgets import Banner, button
from gasdesk.ui.page import Page
from gasdesk.ui.shell import Shell

CONTRACT_KEYS = ["contract_from", "contract_until", "exit_fee"]


class ServedField(Field):
    """A tick for each local seller."""

    def __init__(self) -> None:
        self._ticks: dict[str, FlagField] = {}
        self._column, self._chosen = column(gap=0), set[str]()
        super().__init__("served_by", "", "", boxed(self._column))

    def offer(self, sellers: Iterable[Seller]) -> None:
        local = {seller.id: seller.name for seller in sellers if seller.local}
        for key in local.keys() - self._ticks.keys():
            self._ticks[key] = tick = FlagField(key, tr("{seller} serves my address", seller=local[key]))
            tick.changed.connect(partial(self._ticked, key))
            self._column.addWidget(tick)
        for key, tick in self._ticks.items():
            tick.setVisible(key in local)
        self.set_value([key for key in self._chosen if key in local])

    def _ticked(self, key: str) -> None:
        self._chosen ^= {key}
        self.changed.emit()

    def value(self) -> list[str] | None:
        return sorted(self._chosen) or None

    def set_value(self, value: object) -> None:
        self._chosen = set(map(str, value)) if isinstance(value, list) else set()
        for key, tick in self._ticks.items():
            tick.set_value(key in self._chosen)


class ComparePage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.form, self.view, self.help = Form(), DocumentView(tr("Sellers compared")), Banner("warning")
        self.comparison: Comparison | None = None
        self._document: Document | None = None
        self._household: object = {}
        """What the user's invoices last gave the form."""
        self.mode = ChoiceField(
            "mode", tr("Compare"), [(None, tr("A year")), ("period", tr("The period on the Bill page"))]
        )
        self.amount = NumberField("amount", tr("Yearly use"))
        self.amount.changed.connect(lambda: self.form.rest.pop("estimated_annual", None))
        self.use = contract_fields.UseField(self.amount, tr("Or say what the gas is for:"))
        self.seller = ChoiceField("seller", tr("Your present seller"))
        self.on = DateField("on", tr("At the rates of"))
        self.network = contract_fields.NetworkField(lambda: self.workspace.catalog)
        self.expired = FlagField("include_expired", tr("Show expired tariffs too"))
        self.from_bill = button(tr("Take it from the Bill page"), self.take_from_bill, "link")
        unit = ChoiceField("unit", tr("Unit"), [(None, "m³"), ("kWh", "kWh")])
        typed = [
            NumberField("distribution.variable", tr("Variable rate, gr/kWh")),
            NumberField("distribution.fixed", tr("Fixed rate, zł a month")),
        ]
        self.served = ServedField()
        dates = [
            DateField("contract_from", tr("Contract began on")),
            DateField("contract_until", tr("Free to leave from")),
        ]
        fee = NumberField("exit_fee", tr("Leaving earlier costs, zł"), tr("Gross. An open-ended contract has no fee."))
        self.contract = boxed(column(*self.form.laid_out(dates, fee)))
        sections = [
            self.form.section(tr("Conversion factor"), contract_fields.factor_field()),
            self.form.section(tr("Connection"), *contract_fields.connection_rows()),
            self.form.section(
                tr("Own rates"), *contract_fields.own_rate_rows(), typed, contract_fields.EstimatesField()
            ),
        ]
        customer = column(
            *self.form.laid_out([self.amount, unit], self.use),
            self.from_bill,
            self.form.add(self.seller),
            self.contract,
        )
        self.yearly = (
            boxed(customer),
            boxed(column(*self.form.laid_out(self.network, self.on), column(*sections, gap=0))),
        )
        mode, served, expired = map(self.form.add, (self.mode, self.served, self.expired))
        inputs = column(mode, self.yearly[0], served, self.yearly[1], expired, None, margin=(0, 0, 6, 0))
        self.outputs = [button(tr("Export…"), self.export), button(tr("Print or PDF…"), shell.preview_page, "primary")]
        ahead = button(tr("My costs ahead"), lambda: shell.ask(errands.ShowOutlook()))
        buttons = [ahead, button(tr("Add an offer…"), self.add_offer), *self.outputs]
        self.lay_out(tr("Compare sellers"), buttons, line(scrolling(inputs, 350), column(self.help, self.view), gap=10))
        self.form.changed.connect(self.recalculate)

    def state(self) -> JsonObject:
        return self.form.values() | {"household": self._household}

    def restore(self, state: JsonObject) -> None:
        seller = self.shell.calculation.seller
        catalog, typed = self.workspace.catalog, dict(state)
        self._household = typed.pop("household", {})
        usual = {
            "gas_use": "heating",
            "seller": seller and seller.id,
            "distribution": contract_fields.usual_network(catalog),
        }
        self.form.load(typed or contract_fields.to_form(usual, catalog))

    def refresh(self) -> None:
        self.seller.set_options(contract_fields.seller_options(self.workspace.catalog, tr("not chosen")))
        self.network.refresh()
        self.served.offer(self.workspace.catalog.sellers.values())
        if (latest := household(self.workspace)) and latest != self._household:
            self._household, typed = latest, self.form.values()
            self._start_from(latest)
            self.shell.done(tr("The comparison starts from your invoices."), lambda: self.form.load(typed))
        self.on.edit.setPlaceholderText(day(clock.today()))
        self.from_bill.setEnabled(self.shell.calculation.bill is not None)
        self.recalculate()

    def _start_from(self, request: JsonObject) -> None:
        kept = ["on", "estimated_rates", "served_by"]
        kept += CONTRACT_KEYS * (request.get("seller") == self.seller.value())
        data = {key: self.form[key].value() for key in kept} | request
        data["amount"] = data.pop("annual_m3", None)
        self.form.load(contract_fields.to_form(data, self.workspace.catalog))

    def take_from_bill(self) -> None:
        if bill := self.shell.calculation.bill:
            self._start_from(given(starting_from(bill)))
            self.recalculate()

    def _request(self) -> JsonObject:
        data = contract_fields.to_request(self.form.values())
        mode, amount, unit = (data.pop(key, None) for key in ("mode", "amount", "unit"))
        if mode:
            return self.shell.calculation.request() | {
                "on": None,
                "include_expired": self.expired.value(),
                "served_by": self.served.value(),
            }
        if not self.seller.value():
            data = {key: value for key, value in data.items() if key not in CONTRACT_KEYS}
        if seasonal(self.workspace, amount, in_kwh=bool(unit)):
            data["seasonal_profile"] = "heating"
        return data | {"annual_kwh" if unit else "annual_m3": amount, "estimated_factor": True}

    def recalculate(self) -> None:
        for_period = bool(self.mode.value())
        for part in self.yearly:
            part.setVisible(not for_period)
        self.contract.setEnabled(bool(self.seller.value()))
        self.form.summarise()
        self.comparison, problems = None, []
        if for_period and self.shell.calculation.bill is None:
            rest = [tr("First type the invoice's readings and dates on the Bill page.")]
        else:
            try:
                self.comparison = compare_sellers(self.workspace, self._request())
            except Refused as refused:
                problems = [p._replace(field="amount") if p.key.startswith("annual_") else p for p in refused.problems]
            rest = [str(problem.text) for problem in problems]
        self.form.show_problems([] if for_period else problems)
        self._document = self.comparison and comparison_document(self.comparison)
        self.view.show_document(self._document or Document("", "", notes(rest)))
        for output in self.outputs:
            output.setEnabled(bool(self.comparison and self.comparison.offers))
        if self.comparison and not self.comparison.offers and not self.expired.value():
            show = tr("Show expired tariffs too"), self.expired.box.click
            self.help.say(tr("No known tariff holds on these days."), show, (tr("Add an offer…"), self.add_offer))
        else:
            self.help.hide()

    def document(self) -> Document | None:
        return self._document

    def add_offer(self) -> None:
        self.shell.ask(errands.AddOffer())

    def export(self) -> None:
        if self.comparison and (path := files.to_save(self, "export", tr("sellers"))):
            write_table(path, *comparison_table(self.comparison))
            self.shell.saved(path)

"""A market offer in under a minute."""

from gasdesk.base import clock
from gasdesk.base.days import DAY, add_months
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.parsing import parse_number
from gasdesk.base.problems import Invalid
from gasdesk.base.validation import validated
from gasdesk.base.words import tr
from gasdesk.catalog.schema import GASES
from gasdesk.catalog.units import PRICE_UNITS
from gasdesk.comparison.advertised_offer import FIGURES, TypedOffer, net_figure, offer_file
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import ChoiceField, DateField, NumberField, TextField
from gasdesk.ui.kit.layouts import column, scrolling
from gasdesk.ui.kit.widgets import Label
from gasdesk.ui.shell import Shell


class OfferDialog(FormDialog):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell.window(), tr("A market price list"), self._save)
        self._shell = shell
        self.start = DateField("from", tr("From"))
        vat = [(None, tr("net, without VAT")), (True, tr("gross, with VAT"))]
        unit = ChoiceField("unit", tr("Unit"), [(name, name) for name in PRICE_UNITS])
        main = self.form.laid_out(
            [TextField("name", tr("Name of the offer")), ChoiceField("gross", tr("The figures are"), vat)],
            [NumberField("price", tr("Price of gas")), unit],
            [
                NumberField("subscription", tr("Monthly fee, zł")),
                ChoiceField("gas", tr("Kind of gas"), [(gas, gas) for gas in GASES]),
            ],
            [self.start, DateField("to", tr("To"))],
        )
        more = self.form.laid_out(
            [
                NumberField("trade_fee", tr("Trade fee, zł a month")),
                NumberField("one_off", tr("One-off fee, zł (a bonus with a minus)")),
            ],
            [
                NumberField("promotion_months", tr("The price holds for months")),
                NumberField("later_price", tr("And then it is")),
            ],
        )
        items = column(*main, Label(tr("If the offer has them"), "heading"), *more, None, margin=(0, 0, 6, 0))
        self.lay_out(scrolling(items), action=tr("Save"))
        self.form.load(
            {"gross": True, "unit": "zł/kWh", "from": clock.today(), "to": add_months(clock.today(), 12) - DAY}
        )
        self.form.changed.connect(self._convert)
        self._convert()  # so that each field has its line from the start, and none moves
        self.resize(580, 540)

    def _convert(self) -> None:
        """Under each figure, what it comes to as a tariff states it."""
        typed, law = self.form.values(), self._shell.workspace.catalog.law
        vat = law.vat_percent(self.start.date() or clock.today()) if "gross" in typed else None
        for key in FIGURES:
            field = self.form[key]
            try:
                net = net_figure(key, parse_number(typed[key]), typed["unit"], vat) if key in typed else None
            except Invalid as error:
                field.complain(error.text)
                continue
            field.complain("")
            unit = "gr/kWh" if key.endswith("price") else "zł"
            field.set_hint(" " if net is None else tr("= {net} {unit} net", net=net, unit=unit))

    def _save(self, values: JsonObject) -> None:
        workspace = self._shell.workspace
        file = workspace.own.save(offer_file(validated(TypedOffer, values), workspace.catalog))
        self._shell.data_changed(tr("Saved: {path}", path=file.company_name))

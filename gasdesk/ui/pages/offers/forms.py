"""What the salesman says, and what leaving the present contract costs."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial

from PySide6.QtWidgets import QWidget

from gasdesk.base.problems import Refused
from gasdesk.base.validation import given, validated
from gasdesk.base.words import number, tr
from gasdesk.catalog.model import Seller
from gasdesk.household.offer import Offer
from gasdesk.report.offer import offer_name
from gasdesk.services.household.offers import note_offers, noted_offers
from gasdesk.ui.kit.fields import ChoiceField, DateField, Field, FlagField, NumberField, TextField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import boxed, column, line
from gasdesk.ui.kit.widgets import button
from gasdesk.ui.shell import Shell

USUAL_OFFER = Decimal("0.245")
"""It shows that the price is typed in złoty, and not in grosze."""


class OfferForm(QWidget):
    """One offer at a time. A saved one is chosen from the list, and is changed or deleted right here."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._offers: list[Offer] = []
        self.form = Form()
        self.chosen = ChoiceField("offer", tr("Saved offers"))
        self.chosen.changed.connect(self._load_chosen)
        fields = self.form.laid_out(
            [
                NumberField("price", tr("Price, zł/kWh"), placeholder=number(USUAL_OFFER)),
                NumberField("fee", tr("Monthly fee, zł")),
            ],
            [
                NumberField("months", tr("For how many months")),
                NumberField("offer_exit_fee", tr("Fee for leaving it, zł")),
            ],
        )
        name = self.form.add(TextField("name", tr("Name of the offer")))
        self._save_button, self._delete_button = button(tr("Save"), self._save), button(tr("Delete"), self._delete)
        self.setLayout(column(self.chosen, *fields, name, line(self._save_button, self._delete_button, None)))

    def list_offers(self, chosen: int | None) -> None:
        """List the saved offers, with the one at that place chosen."""
        self._offers = noted_offers(self._shell.workspace)
        self.chosen.clear_options()
        self.chosen.set_options([(None, tr("a new offer")), *enumerate(map(offer_name, self._offers))])
        self.chosen.set_value(chosen if chosen in range(len(self._offers)) else None)
        self.chosen.setVisible(bool(self._offers))
        self._delete_button.setVisible(self.chosen.value() is not None)

    def _load_chosen(self) -> None:
        place = self.chosen.value()
        self.form.load({} if place is None else given(self._offers[place]))
        self._delete_button.setVisible(place is not None)
        self.form.changed.emit()

    def _save(self) -> None:
        """An offer under another name than the chosen one's is a new offer."""
        try:
            offer = validated(Offer, self.form.values())
        except Refused as refused:
            self.form.show_problems(refused.problems)
            return
        offers, place = list(self._offers), self.chosen.value()
        if place is None or offers[place].name not in ("", offer.name):
            place = len(offers)
        offers[place : place + 1] = [offer]
        self._store(offers, place, tr("The offer is saved."))

    def _delete(self) -> None:
        place = self.chosen.value()
        self._store([offer for at, offer in enumerate(self._offers) if at != place], None, tr("The offer is deleted."))
        self._load_chosen()
        self._save_button.setFocus()  # In a text field, Ctrl+Z would undo the typing instead.

    def _store(self, offers: list[Offer], chosen: int | None, done: str) -> None:
        workspace, before, chosen_before = self._shell.workspace, self._offers, self.chosen.value()

        def undo() -> None:
            note_offers(workspace, before)
            self.list_offers(chosen_before)
            self._load_chosen()

        note_offers(workspace, offers)
        self.list_offers(chosen)
        self._shell.done(done, undo)


class ServedField(Field):
    """A tick for each local seller."""

    def __init__(self) -> None:
        self._ticks: dict[str, FlagField] = {}
        self._column, self._chosen = column(gap=0), set[str]()
        super().__init__("served_by", "", "", boxed(self._column))

    def offer(self, sellers: Iterable[Seller]) -> None:
        """Show a tick for each of those that is local."""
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


class ContractForm(Form):
    """The home's facts that weigh on a change of seller."""

    def __init__(self) -> None:
        super().__init__()
        self.served = ServedField()
        self.items = self.laid_out(
            [NumberField("exit_fee", tr("Fee for leaving yours, zł")), DateField("free_from", tr("No fee from"))],
            self.served,
        )

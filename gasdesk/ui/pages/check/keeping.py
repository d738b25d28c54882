"""Getting invoices into their homes: unasked where that is plain, and otherwise by asking."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from gasdesk.base.days import DAY
from gasdesk.base.field_types import parse_name
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, Refused, parsed, refusal
from gasdesk.base.words import Joined, Msg, Plural, Text, days, tr
from gasdesk.household.kept import KeptInvoice
from gasdesk.household.placing import may_belong_to
from gasdesk.services.household.invoices import Invoices, Keeping, Place
from gasdesk.store.invoices import InvoiceFile
from gasdesk.ui.kit.dialog import FormDialog, ask
from gasdesk.ui.kit.fields import ChoiceField, TextField
from gasdesk.ui.kit.widgets import Label
from gasdesk.ui.shell import Shell

_NEW_HOME = "new"


class Incoming(NamedTuple):
    """An invoice that is not kept yet."""

    invoice: KeptInvoice
    file: InvoiceFile | None = None


def ask_which_home(
    shell: Shell, invoice: KeptInvoice, take: Callable[[Place], object], *, but: int | None = None
) -> FormDialog:
    """Ask for a home other than `but`, or a new one. It offers a new one unless the invoice fits one that there is."""

    def take_values(values: JsonObject) -> None:
        if values["home"] != _NEW_HOME:
            take(values["home"])
        elif "name" in values:
            take(parsed("name", parse_name, values["name"]))
        else:
            raise refusal("name", NEEDED)

    homes = [(key, name) for key, name in shell.home.listed().items() if key != but]
    choice = ChoiceField("home", tr("Which home"), [*homes, (_NEW_HOME, tr("a new home"))])
    name = TextField("name", tr("Name of the home"))
    choice.changed.connect(lambda: name.setEnabled(choice.value() == _NEW_HOME))

    printed = invoice.printed
    meters = [Msg("from {first} to {last} m³", first=meter.first_m3, last=meter.last_m3) for meter in printed.meters]
    about = Joined(days(invoice.start, invoice.end - DAY), printed.point, *meters, by=", ")
    dialog = FormDialog(shell.window(), tr("Whose invoice is this?"), take_values)
    heading = Label(tr("Whose invoice is this?"), "heading")
    fits_none = Label(tr("Its meter, days or readings fit none of your homes."))
    dialog.lay_out(
        heading, Label(about, "muted"), fits_none, *dialog.form.laid_out(choice, name), None, action=tr("Save")
    )
    fitting = [key for key, _ in homes if may_belong_to(printed, shell.home.load(key))]
    likeliest = shell.home.key if shell.home.key in fitting else next(iter(fitting), _NEW_HOME)
    free_name = Invoices(shell.workspace).homes.free_name(printed.point)
    dialog.form.load({"home": likeliest, "name": free_name})
    fits_none.setVisible(not fitting and but is None)
    choice.changed.connect(dialog.error.hide)
    choice.changed.emit()
    dialog.setMinimumWidth(480)
    dialog.open()
    return dialog


class Keeper:
    """It takes the invoices in date order, so that each can continue the one before. One Undo takes all back."""

    def __init__(
        self, shell: Shell, incoming: Sequence[Incoming], done: Callable[[list[Keeping], list[Text]], object]
    ) -> None:
        """`done` is given the invoices that are kept, and why any were refused."""
        self._shell, self._done = shell, done
        self._invoices = Invoices(shell.workspace)
        self._waiting = sorted(incoming, key=lambda each: each.invoice.start)
        self._is_alone = len(incoming) == 1
        self._kept: list[Keeping] = []
        self._refusals: list[Text] = []

    def go_on(self) -> None:
        """Keep the waiting invoices, as far as the first that a person must place."""
        while self._waiting:
            incoming = self._waiting.pop(0)
            place = self._invoices.place_for(incoming.invoice.printed)
            if place is None:
                self._ask(incoming)
                return
            try:
                self._keep(incoming, place)
            except Refused as refused:
                problem = refused.problems[0]
                if isinstance(problem.detail, KeptInvoice):
                    self._ask_to_replace(incoming, place, problem.detail, problem.text)
                    return
                if self._is_alone and problem.field in ("from", "meters"):  # Its home has no room for it.
                    self._ask(incoming).error.say(refused.text)
                    return
                self._refusals.append(Joined(f"{incoming.file.name}:" if incoming.file else "", refused.text))
        self._finish()

    def _ask_to_replace(self, incoming: Incoming, place: Place, old: KeptInvoice, reason: Text) -> None:
        """A correction's five values take the place of the invoice that it corrects."""

        def take(_: JsonObject) -> None:
            self._kept.append(self._invoices.keep(place, *incoming, instead_of=old.key))

        title = tr("Was this invoice corrected?")
        dialog = ask(self._shell.window(), title, [], take, intro=Joined(title, reason), action=tr("Replace it"))
        dialog.finished.connect(lambda: self.go_on())

    def _keep(self, incoming: Incoming, place: Place) -> None:
        self._kept.append(self._invoices.keep(place, *incoming))

    def _ask(self, incoming: Incoming) -> FormDialog:
        def take(place: Place) -> None:
            self._keep(incoming, place)

        dialog = ask_which_home(self._shell, incoming.invoice, take)
        dialog.cancel.setText(tr("Only check it"))
        dialog.finished.connect(lambda: self.go_on())
        return dialog

    def _finish(self) -> None:
        steps_back = [keeping.undo for keeping in self._kept if keeping.undo]

        def undo() -> None:
            with self._shell.workspace.database.transaction():
                for step_back in reversed(steps_back):
                    step_back()

        if self._kept:
            self._shell.choose_home(self._kept[-1].key)
        self._done(self._kept, self._refusals)
        if self._kept:
            self._shell.data_changed(self._what_was_done(len(steps_back)), undo if steps_back else None)

    def _what_was_done(self, new: int) -> str:
        if len(self._kept) > 1:
            known = len(self._kept) - new
            already = tr("Already there: {known}.", known=known) if known else ""
            return str(Joined(Plural("{n} invoice is added.", "{n} invoices are added.", n=new), already))
        home = self._shell.home.listed()[self._kept[0].key]
        return tr("The invoice is saved with {home}.", home=home) if new else tr("{home} has it already.", home=home)

"""Filling a gap in a shipped tariff, correcting a figure that is not primary, and resetting either."""

from functools import partial

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, parsed, refusal
from gasdesk.base.validation import within
from gasdesk.base.words import days, tr
from gasdesk.billing import explain
from gasdesk.billing.names import EVIDENCE_NAMES
from gasdesk.catalog.gaps import gaps
from gasdesk.catalog.model import Catalog, Tariff
from gasdesk.catalog.rates import Rate
from gasdesk.catalog.schema import LIMITS
from gasdesk.report.tariff import rate_groups, rate_name
from gasdesk.ui.kit.dialog import FormDialog
from gasdesk.ui.kit.fields import NumberField
from gasdesk.ui.kit.table import RecordTable
from gasdesk.ui.kit.widgets import Label, button
from gasdesk.ui.shell import Shell


def changeable(tariff: Tariff, catalog: Catalog) -> list[Rate]:
    """Gaps first, which have no file; then the user's own figures; then the rest."""
    rates = [rate for rate in catalog.rates_of(tariff) if rate.evidence != "primary"]
    return [*gaps(tariff), *sorted(rates, key=lambda rate: rate.evidence != "own")]


class FiguresDialog(FormDialog):
    def __init__(self, shell: Shell, key: str) -> None:
        super().__init__(shell.window(), tr("Fill or correct a figure"), self._save)
        self._shell, self._own = shell, shell.workspace.own
        self._tariff = shell.workspace.catalog.tariff(key)
        headers = [tr("Rate"), tr("Groups"), tr("Valid"), tr("Net"), tr("Source")]
        self.table = RecordTable[Rate](tr("Rates"), headers, "lllrl", self._cells)
        self.table.show_records(changeable(self._tariff, shell.workspace.catalog))
        self.table.chosen.connect(self._chosen)
        self.value = self.form.add(NumberField("value", tr("Your figure, net")))
        self.reset_button = button(tr("Reset it"), self.reset)
        intro = tr(
            "Your figure is used instead, and shows as your own. Figures from the tariff itself cannot be changed."
        )
        self.lay_out(Label(intro, "muted"), self.table, self.value, action=tr("Save"), extra=[self.reset_button])
        self.table.selectRow(0)
        self.resize(900, 520)

    def _cells(self, rate: Rate) -> list[object]:
        groups = rate_groups(rate, self._tariff, self._shell.workspace.catalog)
        source = EVIDENCE_NAMES[rate.evidence] if rate.file else tr("not known")
        return [rate_name(rate), groups, days(rate.start, rate.last), rate.value if rate.file else None, source]

    def _chosen(self) -> None:
        rate = self.table.current()
        self.ok.setEnabled(rate is not None)
        self.reset_button.setEnabled(bool(rate and rate.file and rate.evidence == "own"))
        self.value.set_hint(explain.units(rate.component)[1] if rate else "")

    def _save(self, values: JsonObject) -> None:
        if rate := self.table.current():
            if "value" not in values:
                raise refusal("value", NEEDED)
            value = parsed("value", partial(within, LIMITS[rate.component]), values["value"])
            self._own.amend(self._tariff, rate, value)
            self._shell.data_changed(tr("Stored: {count}.", count=1))

    def reset(self) -> None:
        if rate := self.table.current():
            self._own.reset(rate)
            self.accept()
            self._shell.data_changed(tr("Your figure is removed."))

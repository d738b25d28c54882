"""The fields for what one bill has beside its contract: rebates, fees and other lines."""

from collections.abc import Sequence

from gasdesk.base.words import Text, tr
from gasdesk.billing.names import KIND_NAMES, REBATE_NAMES
from gasdesk.billing.request import FEE_KINDS
from gasdesk.ui.kit.fields import ChoiceField, DateField, Field, FlagField, NumberField, TextField
from gasdesk.ui.kit.forms import RowsField


def extras() -> list[Field]:
    """Make them all."""
    return [
        FlagField("extra_settlement", tr("Extra settlement")),
        RowsField("rebates", tr("Rebates"), tr("Add a rebate"), _rebate_row),
        RowsField("fees", tr("The operator's fees"), tr("Add a fee"), _fee_row, needed="net"),
        RowsField("other_lines", tr("Other charges"), tr("Add a line"), _other_row, needed="net"),
    ]


def _rebate_row() -> Sequence[Sequence[Field]]:
    return [
        [ChoiceField("kind", tr("Rebate"), REBATE_NAMES.items())],
        [DateField("filed", tr("Complaint filed")), DateField("answered", tr("Answered"))],
        [DateField("inspected", tr("Inspection ended")), DateField("on", tr("Day of the event"))],
        [NumberField("amount", tr("Amount, if not the tariff's, zł"), tr("For a late answer: zł a day."))],
    ]


def _fee_row() -> Sequence[Sequence[Field]]:
    kinds: list[tuple[str, Text]] = [(kind, KIND_NAMES[kind]) for kind in FEE_KINDS]
    return [[ChoiceField("kind", tr("Fee"), kinds), NumberField("net", tr("Net, zł"))]]


def _other_row() -> Sequence[Sequence[Field]]:
    return [[TextField("name", tr("Name"))], [NumberField("net", tr("Net, zł")), NumberField("vat_rate", "VAT %")]]

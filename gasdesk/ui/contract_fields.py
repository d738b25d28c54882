"""The fields that describe a customer, shared by the bill, the comparison and a point's contract."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.month_lists import months_text
from gasdesk.base.problems import Refused
from gasdesk.base.words import Text, tr
from gasdesk.billing.names import GAS_USE_NAMES, SOURCE_NAMES
from gasdesk.billing.network import operator_of
from gasdesk.billing.terms import Distribution
from gasdesk.catalog.model import ANY_GROUP, Catalog, Tariff
from gasdesk.services.workspace import Workspace
from gasdesk.ui.kit.fields import ChoiceField, Field, FlagField, NumberField, TextField
from gasdesk.ui.kit.forms import Form
from gasdesk.ui.kit.layouts import boxed, line
from gasdesk.ui.kit.widgets import button

Rows = list[Field | list[Field]]


class UseField(Field):
    """What the gas is used for, as an alternative to a yearly figure: giving one clears the other."""

    def __init__(self, figure: TextField, hint: Text) -> None:
        self.chips: dict[str, QPushButton] = {
            use: button(name, partial(self._clicked, use), "chip") for use, name in GAS_USE_NAMES.items()
        }
        super().__init__("gas_use", hint, "", boxed(line(*self.chips.values(), None, gap=5)))
        self.caption.setProperty("role", "hint")
        self._figure = figure
        for chip in self.chips.values():
            chip.setCheckable(True)
        figure.changed.connect(lambda: self.set_value(None))

    def _clicked(self, use: str) -> None:
        self.choose(use if self.chips[use].isChecked() else None)

    def choose(self, use: str | None) -> None:
        self._figure.set_value(None)
        self.set_value(use)
        self.changed.emit()

    def value(self) -> str | None:
        return next((use for use, chip in self.chips.items() if chip.isChecked()), None)

    def set_value(self, value: object) -> None:
        for use, chip in self.chips.items():
            chip.setChecked(use == value)


class NetworkField(ChoiceField):
    """An operator and its area in one list. `to_request` and `to_form` fit it to a request."""

    def __init__(self, catalog: Callable[[], Catalog], *, any_area: bool = True) -> None:
        """`any_area` lets the area stay unknown, for an estimate."""
        hint = tr("On the invoice, two letters after the group, like PO.")
        super().__init__("network", tr("Distribution area"), hint=hint)
        self._catalog, self._any_area = catalog, any_area
        self.refresh()

    def refresh(self) -> None:
        options: list[tuple[object, Text]] = [(None, tr("none: the sale alone"))]
        for operator in self._catalog().operators.values():
            areas = operator.areas or {"": ""}
            if operator.areas and self._any_area:
                options.append((f"{operator.id}/", tr("{operator}, area not known", operator=operator.name)))
            options += [
                (f"{operator.id}/{code}", f"{operator.name} {name}".strip() + f" ({code})" * (code != name))
                for code, name in areas.items()
            ]
        self.set_options(options)


def to_request(data: JsonObject) -> JsonObject:
    """A form's values with its `network` as the request has it."""
    if chosen := data.pop("network", None):
        operator, _, area = chosen.partition("/")
        typed = data.get("distribution")
        named = {key: value for key, value in (("operator", operator), ("area", area)) if value}
        data["distribution"] = (typed if isinstance(typed, dict) else {}) | named
    return data


def to_form(request: JsonObject, catalog: Catalog) -> JsonObject:
    data = dict(request)
    given = data.get("distribution")
    if isinstance(given, dict) and (given.get("operator") or given.get("area")):
        data["distribution"] = given = dict(given)
        operator, area = (str(given.pop(key, None) or "") for key in ("operator", "area"))
        with suppress(Refused):
            found, code = operator_of(Distribution(operator=operator or None, area=area or None), catalog)
            operator, area = found.id if found else "", code or ""
        data["network"] = f"{operator}/{area}"
    return data


def seller_options(catalog: Catalog, blank: str) -> list[tuple[str | None, Text]]:
    return [(None, blank), *((seller.id, seller.name) for seller in catalog.sellers.values())]


def offer_groups(form: Form, tariff: Tariff | None, catalog: Catalog) -> None:
    """Fill the lists of groups for that tariff."""
    for key, groups in (("group", tariff.groups if tariff else ()), ("operator_group", catalog.operator_groups)):
        names = dict.fromkeys(group.name for group in groups if group.name != ANY_GROUP)
        if isinstance(field := form.fields.get(key), ChoiceField):
            field.set_options([(None, tr("from the use")), *((name, name) for name in names)])


class AreaField(TextField):
    """A billing area, with the stored ones named under it once it is in view."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            "calorific_area", tr("Or the billing area (ORCS)"), tr("Takes the factor from the stored calorific values.")
        )
        self._workspace = workspace

    def showEvent(self, event: QShowEvent) -> None:
        with suppress(Refused):
            if areas := self._workspace.calorific.areas():
                self.edit.setPlaceholderText(", ".join(areas[:6]))


def annual_field() -> NumberField:
    return NumberField(
        "annual_m3", tr("Yearly use, m³"), tr("On the invoice or in the contract, or a year's readings apart.")
    )


def factor_field() -> NumberField:
    return NumberField("factor", tr("Factor, kWh/m³"), tr("On the invoice: “Współczynnik konwersji”, about 11."))


class EstimateField(FlagField):
    def __init__(self, *better: Field) -> None:
        super().__init__("estimated_factor", tr("Use an estimate if neither is known"))
        self._better = better

    def summary(self) -> str:
        return tr("an estimate") if self.value() and not any(field.value() for field in self._better) else ""


def factor_rows(workspace: Workspace) -> Rows:
    known = [factor_field(), AreaField(workspace)]
    return [*known, EstimateField(*known)]


def group_fields() -> list[Field]:
    return [
        ChoiceField("group", tr("Tariff group"), hint=tr("On the invoice: “Grupa taryfowa”.")),
        ChoiceField("operator_group", tr("Distribution group"), hint=tr("Only if the invoice gives a second one.")),
    ]


def connection_rows() -> Rows:
    gases = [(None, tr("E, the usual one")), *((gas, tr("gas {gas}", gas=gas)) for gas in ("Lw", "Ls", "E"))]
    readings = [(None, tr("1 or 6, as usual")), *((count, tr("{count} a year", count=count)) for count in (1, 2, 6, 9))]
    return [
        [
            ChoiceField("gas", tr("Kind of gas"), gases),
            ChoiceField("readings_per_year", tr("Readings a year"), readings),
        ],
        FlagField("self_readings", tr("Own monthly readings (12T)")),
        FlagField("prepaid", tr("Prepaid meter")),
        NumberField(
            "capacity_kwh_h",
            tr("Contracted capacity, kWh/h"),
            tr("On the invoice: “Moc umowna”. Homes leave it blank."),
        ),
    ]


def distribution_rows(catalog: Callable[[], Catalog], *, any_area: bool) -> Rows:
    return [
        NetworkField(catalog, any_area=any_area),
        [
            NumberField("distribution.variable", tr("Variable rate, gr/kWh"), tr("Net. Only to override.")),
            NumberField("distribution.fixed", tr("Fixed rate, zł a month"), tr("Net. Only to override.")),
        ],
        NumberField("distribution.capacity_rate", tr("Capacity rate, gr/(kWh/h)/h"), tr("Only above 110 kWh/h.")),
    ]


def own_rate_fields() -> list[Field]:
    return [
        NumberField("own_rates.price", tr("Own price, gr/kWh"), tr("Net: “Paliwo gazowe”.")),
        NumberField("own_rates.subscription", tr("Own subscription, zł"), tr("Net: “Opłata abonamentowa”.")),
    ]


def own_rate_rows() -> Rows:
    return [
        own_rate_fields(),
        FlagField("excise", tr("Price with excise"), tr("Households are exempt, even for heating.")),
        FlagField("vat_per_line", tr("VAT on each line")),
    ]


class _MonthsField(TextField):
    def _shown(self, value: object) -> str:
        return months_text(tuple(value)) if isinstance(value, list | tuple) else str(value)


def cycle_fields() -> list[Field]:
    """Make the fields of a point's billing cycle."""
    return [
        _MonthsField("billing_months", tr("Billing months"), tr("Like 3, 9. Blank for every month.")),
        NumberField("instalments", tr("Number of instalments"), tr("From one bill to the next.")),
    ]


def source_field(key: str) -> ChoiceField:
    names = SOURCE_NAMES
    return ChoiceField(
        key, tr("Kind of reading"), [(None if k == "operator" else k, name) for k, name in names.items()]
    )


class DatesField(ChoiceField):
    """What the dates of readings mean. The usual meaning for the page goes without saying in a summary."""

    def __init__(self, *offered: str | None) -> None:
        names = {
            "period": tr("an invoice's period, with its last day"),
            None: tr("readings, each opening its day"),
            "day_ends": tr("readings on a month's last day, closing it"),
        }
        super().__init__("dates_are", tr("The dates are"), [(key, names[key]) for key in offered])

    def set_value(self, value: object) -> None:
        super().set_value(None if value == "readings" else value)

    def summary(self) -> str:
        return self.combo.currentText() if self.combo.currentIndex() else ""


class EstimatesField(FlagField):
    """On unless it is turned off, so its value is never blank."""

    def __init__(self) -> None:
        super().__init__("estimated_rates", tr("Estimate unknown rates"))

    def value(self) -> bool:
        return self.box.isChecked()

    def set_value(self, value: object) -> None:
        super().set_value(True if value is None else value)

    def summary(self) -> str:
        return "" if self.value() else tr("no estimates")

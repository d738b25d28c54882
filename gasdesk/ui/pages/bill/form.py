"""The bill's inputs, and their mapping to and from a request."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta

from gasdesk.base import clock
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.parsing import parse_date
from gasdesk.base.problems import Invalid, Problem
from gasdesk.base.words import tr
from gasdesk.billing import explain
from gasdesk.billing.groups import operators_name
from gasdesk.billing.metering import shifts
from gasdesk.billing.pricing import COMPONENT_NAMES
from gasdesk.billing.request import DATE_MEANINGS, DATED_COMPONENTS
from gasdesk.catalog.model import Catalog
from gasdesk.services.workspace import Workspace
from gasdesk.ui import bill_fields, contract_fields
from gasdesk.ui.contract_fields import source_field
from gasdesk.ui.kit.fields import ChoiceField, DateField, Field, FlagField, NumberField, TextField
from gasdesk.ui.kit.forms import Form, RowsField
from gasdesk.ui.kit.layouts import Item, column
from gasdesk.ui.pages.bill.picker import Picker


def _reading_row() -> Sequence[Sequence[Field]]:
    return [
        [DateField("date", tr("Date")), NumberField("m3", tr("Reading, m³"))],
        [TextField("meter", tr("Meter")), source_field("source")],
    ]


def _dated_rate_row() -> Sequence[Sequence[Field]]:
    names = [(key, f"{COMPONENT_NAMES[key]}, {explain.units(key)[1]}") for key in DATED_COMPONENTS]
    return [
        [ChoiceField("component", tr("Rate"), names), NumberField("value", tr("Net"))],
        [DateField("from", tr("From")), DateField("to", tr("To"))],
    ]


def _day_of(reading: object) -> date:
    with suppress(Invalid):
        return parse_date(reading.get("date") if isinstance(reading, Mapping) else None)
    return date.max


def _plain(reading: object) -> object:
    """The operator's is the default, which the list shows as blank."""
    if isinstance(reading, Mapping):
        return {key: value for key, value in reading.items() if (key, value) != ("source", "operator")}
    return reading


class BillForm(Form):
    def __init__(self, workspace: Workspace, catalog: Callable[[], Catalog]) -> None:
        """The `catalog` may have a seller that is known only from a home's invoices."""
        super().__init__()
        self._workspace = workspace
        self.picker = Picker(catalog)
        self.picker.changed.connect(self._carry_group)
        self.opening = DateField("first.date", tr("Opening date"))
        self.closing = DateField("last.date", tr("Closing date"))
        self.dates_are = contract_fields.DatesField("period", None, "day_ends")
        annual = contract_fields.annual_field()
        self.use = contract_fields.UseField(annual, tr("Don't know it? Say what the gas is for, and get an estimate:"))
        main = self.laid_out(
            self.picker,
            [self.opening, NumberField("first.m3", tr("Opening reading, m³"), tr("By the meter's number."))],
            [self.closing, NumberField("last.m3", tr("Closing reading, m³"), tr("The later one, next to it."))],
            annual,
            self.use,
        )
        self.items: list[Item] = [*main, column(*self._sections_of(workspace), gap=0)]

    def _sections_of(self, workspace: Workspace) -> list[Item]:
        def calorimeter_row() -> Sequence[Sequence[Field]]:
            return [[NumberField("m3", "m³"), NumberField("kwh_m3", "kWh/m³")]]

        def change_row() -> Sequence[Sequence[Field]]:
            return [[DateField("from", tr("From")), TextField("group", tr("Tariff group"))]]

        return [
            self.section(
                tr("Conversion factor"),
                *contract_fields.factor_rows(workspace),
                DateField("billed_on", tr("Billing day"), tr("If not the closing date. Prepaid: the day of payment.")),
                FlagField("statutory_factor", tr("The operator published no value")),
                RowsField("calorimeter", tr("Calorimeter"), tr("Add a value"), calorimeter_row),
            ),
            self.section(
                tr("Distribution"), *contract_fields.distribution_rows(lambda: workspace.catalog, any_area=True)
            ),
            self.section(
                tr("Group and connection"),
                contract_fields.group_fields(),
                *contract_fields.connection_rows(),
                RowsField("group_changes", tr("Changes of group"), tr("Add a change"), change_row),
            ),
            self.section(
                tr("Meters and more readings"),
                self.dates_are,
                [TextField("first.meter", tr("Opening meter")), source_field("first.source")],
                [TextField("last.meter", tr("Closing meter")), source_field("last.source")],
                RowsField(
                    "more",
                    tr("More readings"),
                    tr("Add a reading"),
                    _reading_row,
                    tr("For a replaced or second meter, or the day that a price changed."),
                ),
                NumberField("dial_digits", tr("Digits on the dial"), tr("Only if the dial passed zero.")),
                FlagField("forecast", tr("The use is a forecast")),
            ),
            self.section(
                tr("Own rates and contract"),
                *contract_fields.own_rate_rows(),
                contract_fields.EstimatesField(),
                RowsField(
                    "dated_rates", tr("Own rates for some days"), tr("Add a rate"), _dated_rate_row, needed="value"
                ),
                FlagField("contract_start", tr("The contract's first bill")),
                FlagField("contract_end", tr("The contract's last bill")),
                DateField("contract_from", tr("Contract from"), tr("For a first bill, or an offer with a promotion.")),
                FlagField("month_paid", tr("An earlier bill charged the opening month")),
            ),
            self.section(
                tr("Payments, rebates and fees"),
                [
                    NumberField("paid", tr("Already paid, zł"), tr("Instalments, gross.")),
                    NumberField("carried", tr("Brought forward, zł"), tr("An overpayment has a minus.")),
                ],
                *bill_fields.extras(),
            ),
            self.section(
                tr("On the printout"),
                TextField("customer", tr("Customer")),
                TextField("point", tr("Delivery point")),
                NumberField("previous_m3", tr("Use a year before, m³")),
            ),
        ]

    def _carry_group(self) -> None:
        """A group is one seller's. With another, what it says about the customer goes on as the distribution group."""
        tariff, name = self.picker.tariff_on(self.closing.date() or clock.today()), self["group"].value()
        if name and tariff and all(group.name != name for group in tariff.groups):
            self["group"].set_value(None)
            theirs = operators_name(str(name))
            if not self["operator_group"].value() and any(
                g.name == theirs for g in self._workspace.catalog.operator_groups
            ):
                self["operator_group"].set_value(theirs)

    def request(self) -> JsonObject:
        """What is typed, right or wrong."""
        data = contract_fields.to_request(self.values())
        data.pop("seller", None)
        readings = [data.pop("first", {}), data.pop("last", {}), *data.pop("more", [])]
        return self.picker.keys() | ({"readings": readings} if any(readings) else {}) | data

    def load_request(self, request: JsonMapping, *, in_order: bool = False) -> None:
        """`in_order` says that the first two readings are the opening and the closing one, as `request` gives them."""
        data = contract_fields.to_form(dict(request), self._workspace.catalog)
        seller, tariff, given = (data.pop(key, None) for key in ("seller", "tariff", "readings"))
        readings = [_plain(reading) for reading in given] if isinstance(given, list | tuple) else []
        if not in_order and len(readings) > 1 and date.max not in map(_day_of, readings):
            first, *between, last = sorted(readings, key=_day_of)
            readings = [first, last, *between]
        ends = {key: end for key, end in zip(("first", "last"), readings, strict=False) if isinstance(end, dict)}
        if not readings:
            data.setdefault("dates_are", "period")
        self.load(data | ends | {"more": readings[2:]})
        self.picker.load(seller, tariff, own_rates="own_rates" in data)

    def show_request_problems(self, problems: Iterable[Problem]) -> list[Problem]:
        def place(found: re.Match[str]) -> str:
            return ("first", "last")[int(found[1])] if int(found[1]) < 2 else f"more[{int(found[1]) - 2}]"

        renamed = {"tariff": "seller", "distribution.area": "network", "distribution.operator": "network"}
        return self.show_problems(
            p._replace(field=renamed.get(p.field) or re.sub(r"^readings\[(\d+)\]", place, p.field)) for p in problems
        )

    def _shifts(self) -> tuple[timedelta, timedelta]:
        meaning = self.dates_are.value()
        return shifts(meaning if meaning in DATE_MEANINGS else "readings")

    def period(self) -> tuple[date, date] | None:
        """The days that would be billed."""
        opening, closing = self.opening.date(), self.closing.date()
        if not opening or not closing:
            return None
        start, end = opening + self._shifts()[0], closing + self._shifts()[1]
        return (start, end) if start < end else None

    def set_period(self, start: date, end: date) -> None:
        self.opening.set_value(start - self._shifts()[0])
        self.closing.set_value(end - self._shifts()[1])
        self.changed.emit()

    def summarise(self, leaving_out: Collection[str] = ()) -> None:
        super().summarise(leaving_out)
        printed = self.dates_are.value() == "period"
        self.opening.set_hint(tr("The period's first day.") if printed else tr("The day of the earlier reading."))
        self.closing.set_hint(tr("Its last day, billed too.") if printed else tr("The day of the later reading."))

    def refresh_options(self) -> None:
        self.picker.refresh()
        network = self["network"]
        assert isinstance(network, contract_fields.NetworkField)
        network.refresh()

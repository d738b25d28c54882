"""Keeping a delivery point: every change is checked against what is stored, in one transaction."""

from collections.abc import Sequence

from gasdesk.accounts.point import Contract, Details, Payment, Replacement, check_series
from gasdesk.accounts.point_context import PointContext
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import Problem, Refused, excerpt, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Msg
from gasdesk.billing import groups, periods
from gasdesk.billing.conversion import checked
from gasdesk.billing.network import operator_of
from gasdesk.billing.request import Reading
from gasdesk.billing.seasons import profile_named
from gasdesk.billing.terms import Terms
from gasdesk.services.calculation import parse_request
from gasdesk.services.workspace import Workspace
from gasdesk.store.points import PointStore


class DeliveryPoints:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace, self.points = workspace, PointStore(workspace.database)

    def named(self, name: str) -> int:
        if (key := self.points.id_of(name)) is None:
            raise refusal("point", Msg("There is no delivery point “{name}”.", name=excerpt(name)))
        return key

    def context(self, key: int) -> PointContext:
        return PointContext(self.points.get(key), self.workspace.catalog, self.workspace.values)

    def details(self, data: JsonMapping) -> Details:
        details = validated(Details, data)
        profile_named(details.seasonal_profile, self.workspace.catalog.law)
        return details

    def contract(self, data: JsonMapping) -> Contract:
        """From the keys of a request that describe a contract, with `from` and `chosen`."""
        keys = {key: value for key, value in data.items() if key not in ("from", "chosen")}
        keys, catalog = given(parse_request(keys)), self.workspace.catalog
        if foreign := [key for key in keys if key not in Terms.model_fields]:
            raise Refused(*(Problem(key, Msg("This belongs to one bill, not to a contract.")) for key in foreign))
        terms = validated(Terms, keys)
        contract = validated(Contract, {"from": data.get("from"), "chosen": data.get("chosen", False), "terms": terms})
        tariff = periods.tariff_near(periods.chosen(terms, catalog), contract.start or clock.today())
        gas = groups.connection(terms, catalog, tariff, terms.group).gas
        if terms.factor is not None:
            checked(terms.factor, catalog.law, gas, "factor")
        if terms.distribution:
            operator_of(terms.distribution, catalog)
        return contract.but(terms=terms.but(seller=terms.seller and tariff.file.company))

    def add_point(self, details: JsonMapping, contract: JsonMapping | None = None) -> int:
        parsed, terms = self.details(details), self.contract(contract) if contract else None
        with self.workspace.database.transaction():
            key = self.points.put(parsed)
            if terms:
                self.points.put_contract(key, terms)
            return key

    def change_point(self, key: int, data: JsonMapping) -> None:
        details = self.details(data)
        with self.workspace.database.transaction():
            _check(self.points.get(key).readings, details.dial_digits, "dial_digits")
            self.points.put(details, key)

    def put_contract(self, key: int, contract: Contract, replacing: Contract | None = None) -> None:
        with self.workspace.database.transaction():
            self.points.get(key)
            if replacing:
                self.points.delete_contract(key, replacing)
            self.points.put_contract(key, contract)

    def put_readings(self, key: int, readings: Sequence[Reading], replacing: Reading | None = None) -> None:
        """A reading takes the place of one of the same meter and day."""
        with self.workspace.database.transaction():
            if replacing:
                self.points.delete_reading(key, replacing)
            point = self.points.get(key)
            merged = {(reading.date, reading.meter): reading for reading in (*point.readings, *readings)}
            _check(list(merged.values()), point.details.dial_digits, "m3")
            self.points.put_readings(key, readings)

    def add_reading(
        self, key: int, data: JsonMapping, replacing: Reading | None = None, *, overwrite: bool = False
    ) -> None:
        """Without a meter, it is of the one in place that day."""
        reading, point = validated(Reading, data), self.points.get(key)
        if not reading.meter and replacing is None:
            reading = reading.but(meter=point.meter_on(reading.date))
        for old in () if overwrite else point.readings:
            if (old.date, old.meter) == (reading.date, reading.meter) and old not in (replacing, reading):
                text = Msg("This meter already has {m3} m³ on {day}. Change that reading instead.")
                raise refusal("date", text(m3=old.m3, day=old.date))
        self.put_readings(key, [reading], replacing)

    def replace_meter(self, key: int, data: JsonMapping) -> None:
        swap, point = validated(Replacement, data), self.points.get(key)
        if any(reading.meter == swap.meter for reading in point.readings) or not swap.meter:
            raise refusal("meter", Msg("Give the new meter's number, which must differ from the old ones."))
        old = Reading(date=swap.date, m3=swap.last_m3, meter=point.meter_on(swap.date))
        try:
            self.put_readings(key, [old, Reading(date=swap.date, m3=swap.first_m3, meter=swap.meter)])
        except Refused as refused:
            raise refusal("last_m3", refused.problems[0].text) from None

    def add_payment(self, key: int, data: JsonMapping) -> None:
        payment = validated(Payment, data)
        with self.workspace.database.transaction():
            self.points.get(key)
            self.points.add_payment(key, payment)

    def act_on(self, key: int, proposal: Reading | Contract) -> None:
        if isinstance(proposal, Contract):
            self.put_contract(key, proposal)
        else:
            self.put_readings(key, [proposal])


def _check(readings: Sequence[Reading], dial_digits: int | None, field: str) -> None:
    try:
        check_series(readings, dial_digits)
    except Refused as refused:
        raise refusal(field, refused.problems[0].text) from None

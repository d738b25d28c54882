"""Keeping a delivery point. Every change is checked against its account, in one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from functools import cache, cached_property

from gasdesk.accounts import chain, changes, staleness
from gasdesk.accounts.account import Account
from gasdesk.accounts.changes import Move
from gasdesk.accounts.firm import Firm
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
from gasdesk.points.context import PointContext
from gasdesk.points.group_terms import carried_on
from gasdesk.points.point import Details, Paid, Payment, Point, Removal, Replacement, TermsRow
from gasdesk.points.worked_answer import Answer
from gasdesk.services.calculation import parse_request
from gasdesk.services.firm import stored_firm
from gasdesk.services.workspace import Workspace
from gasdesk.store.bills import BillStore
from gasdesk.store.database import Removed
from gasdesk.store.points import PointStore


class DeliveryPoints:
    def __init__(self, workspace: Workspace, *, in_bulk: bool = False) -> None:
        """`in_bulk` is for one pass over many points, which reads each area's calorific values once."""
        self.workspace, self.transaction = workspace, workspace.database.transaction
        self.points, self.bills = PointStore(workspace.database), BillStore(workspace.database)
        self._in_bulk, self._values = in_bulk, cache(workspace.values) if in_bulk else workspace.values

    @property
    def firm(self) -> Firm:
        return self._firm_once if self._in_bulk else stored_firm(self.workspace)

    @cached_property
    def _firm_once(self) -> Firm:
        return stored_firm(self.workspace)

    def named(self, name: str) -> int:
        if (key := self.points.id_of(name)) is None:
            raise refusal("point", Msg("There is no delivery point “{name}”.", name=excerpt(name)))
        return key

    def context(self, key: int) -> PointContext:
        return self.account(key).context

    def account(self, key: int) -> Account:
        context = PointContext(self.points.get(key), self.workspace.catalog, self._values)
        return Account(context, self.bills.of_point(key)).with_billed_readings()

    @contextmanager
    def _changing(self, key: int, field: str) -> Iterator[Account]:
        """Gives the account as it was, and takes the block's changes back if they break it."""
        with self.transaction():
            before = self.account(key)
            yield before
            changes.check(before, self.account(key), field)

    def details(self, data: JsonMapping) -> Details:
        details = validated(Details, {key: value for key, value in data.items() if value is not None})
        profile_named(details.seasonal_profile, self.workspace.catalog.law)
        return details

    def contract(self, data: JsonMapping) -> TermsRow:
        """From the keys of a request that describe a contract, with `from` and `chosen`."""
        keys = {key: value for key, value in data.items() if key not in ("from", "chosen")}
        keys, catalog = given(parse_request(keys)), self.workspace.catalog
        if foreign := [key for key in keys if key not in Terms.model_fields]:
            raise Refused(*(Problem(key, Msg("This belongs to one bill, not to a contract.")) for key in foreign))
        terms = validated(Terms, keys)
        contract = validated(TermsRow, {"from": data.get("from"), "chosen": data.get("chosen", False), "terms": terms})
        tariff = periods.tariff_near(periods.chosen(terms, catalog), contract.start or clock.today())
        gas = groups.connection(terms, catalog, tariff, terms.group).gas
        if terms.factor is not None:
            checked(terms.factor, catalog.law, gas, "factor")
        if terms.distribution:
            operator_of(terms.distribution, catalog)
        return contract.but(terms=terms.but(seller=terms.seller and tariff.file.company))

    def add_point(self, details: JsonMapping, contract: JsonMapping | None = None) -> int:
        parsed, terms = self.details(details), self.contract(contract) if contract else None
        with self.transaction():
            key = self.points.put(parsed)
            if terms:
                self.points.put_contract(key, terms)
            return key

    def change_point(self, key: int, data: JsonMapping, *, same_customer: bool = False) -> None:
        details = self.details(data)
        with self._changing(key, "dial_digits") as before:
            if not same_customer:
                changes.check_renaming(before, details)
            self.points.put(details, key)

    def delete_point(self, key: int) -> Removed:
        with self.transaction():
            if self.bills.of_point(key):
                raise refusal("point", Msg("A point with saved bills is kept. End its contract instead."))
            return self.points.delete(key)

    def _seal(self, account: Account) -> None:
        """Bills saved without a seal get one before the contract changes, so that the change marks them."""
        for entry in account.standing:
            if entry.seal is None:
                typed = staleness.typed_in(account, entry)
                seal = staleness.seal_of(account, entry.start, entry.end, typed)
                self.bills.seal(entry.id, "" if staleness.is_touched(account, entry) else seal, typed)

    def put_contract(self, key: int, contract: TermsRow, replacing: TermsRow | None = None) -> None:
        with self._changing(key, "from") as before:
            self._seal(before)
            if replacing:
                self.points.delete_contract(key, replacing)
            self.points.put_contract(
                key, contract.but(qualified=True) if replacing and replacing.qualified else contract
            )

    def delete_contract(self, key: int, contract: TermsRow) -> Removed:
        with self._changing(key, "from") as before:
            self._seal(before)
            return self.points.delete_contract(key, contract)

    def put_readings(self, key: int, readings: Sequence[Reading], replacing: Reading | None = None) -> None:
        """A reading takes the place of one of the same meter and day."""
        with self._changing(key, "m3") as before:
            if replacing and (replacing.date, replacing.meter) not in {(r.date, r.meter) for r in readings}:
                chain.check_unused(before, replacing)
                self.points.delete_reading(key, replacing)
            self.points.put_readings(key, readings)

    def delete_readings(self, key: int, readings: Sequence[Reading], instead: Sequence[Reading] = ()) -> Removed:
        """Those `instead` take the places of some."""
        refilled, removed = {(reading.date, reading.meter) for reading in instead}, Removed()
        with self._changing(key, "m3") as before:
            for reading in readings:
                if (reading.date, reading.meter) not in refilled:
                    chain.check_unused(before, reading)
                removed += self.points.delete_reading(key, reading)
            self.points.put_readings(key, instead)
            return removed

    def add_reading(
        self, key: int, data: JsonMapping, replacing: Reading | None = None, *, overwrite: bool = False
    ) -> None:
        """Without a meter, it is of the one in place that day. A real reading takes the place of an estimate."""
        reading, point = validated(Reading, data), self.points.get(key)
        if replacing is None or reading.meter != replacing.meter:
            reading = changes.on_its_meter(point, reading)
        for old in () if overwrite else point.readings:
            gives_way = old.source == "estimate" and reading.source != "estimate"
            if (
                (old.date, old.meter) == (reading.date, reading.meter)
                and old not in (replacing, reading)
                and not gives_way
            ):
                text = Msg("This meter already has {m3} m³ on {day}. Change that reading instead.")
                raise refusal("date", text(m3=old.m3, day=old.date))
        self.put_readings(key, [reading], replacing)

    def replace_meter(self, key: int, data: JsonMapping) -> None:
        swap = validated(Replacement, data)
        with self._changing(key, "last_m3") as before:
            old, readings, obsolete = changes.replaced(before.point, swap)
            for reading in obsolete:
                self.points.delete_reading(key, reading)
            self.points.put_readings(key, readings)
            self._mark(before.point, old, swap.date)

    def _mark(self, point: Point, meter: str, removed_on: date | None) -> None:
        marks = [removal for removal in point.details.removed_meters if removal.meter != meter]
        marks += [Removal(meter=meter, date=removed_on)] if removed_on else []
        self.points.put(point.details.but(removed_meters=tuple(marks)), point.id)

    def remove_meter(self, key: int, meter: str, *, removed: bool = True) -> None:
        """Say that it was taken out at its last reading, or that it was not."""
        with self._changing(key, "meter") as before:
            if meter not in before.point.meters.series:
                raise refusal("meter", Msg("The point has no reading of meter “{meter}”.", meter=excerpt(meter)))
            self._mark(before.point, meter, before.point.meters.series[meter][-1].date if removed else None)

    def add_payment(self, key: int, data: JsonMapping, replacing: Paid | None = None) -> None:
        """`customer` names a former one. Without it, the payment is of whoever had the point that day."""
        payment = validated(Payment, {name: value for name, value in data.items() if name != "customer"})
        with self.transaction():
            tenant = changes.tenant_for(self.points.get(key), data.get("customer"), payment.date)
            paid = replacing._replace(tenant=tenant, payment=payment) if replacing else Paid(0, tenant, payment)
            self.points.put_payment(key, paid)

    def hand_over(self, key: int, data: JsonMapping) -> None:
        """The leaving customer keeps their bills and balance. A saved bill of later days becomes stale."""
        move = validated(Move, {name: value for name, value in data.items() if value is not None})
        with self._changing(key, "m3") as before:
            if move.m3 is not None:
                self.add_reading(key, {"date": move.date, "m3": move.m3})
            point = self.points.get(key)
            handover, details = changes.handed_over(point, move)
            self._seal(before)
            self.points.put_handover(key, len(point.handovers), handover)
            self.points.put(details, key)

    def take_back_handover(self, key: int) -> None:
        with self._changing(key, "customer") as before:
            details = changes.handed_back(before)
            self.points.delete_handover(key, len(before.point.handovers) - 1)
            self.points.put(details, key)

    def end_contract(self, key: int, day: date | None) -> None:
        self.change_point(key, given(self.points.get(key).details.but(ended=day)))

    def put_back(self, key: int, removed: Removed) -> None:
        """Undo a deletion, if the account still has room for it."""
        with self._changing(key, "database"):
            self.workspace.database.put_back(removed)

    def act_on(self, key: int, answer: Answer) -> None:
        if answer.obstacle:
            raise refusal("to", answer.obstacle)
        if isinstance(answer.proposal, TermsRow):
            self.move_to_group(key, answer.proposal)
        elif answer.proposal:
            self.put_readings(key, answer.proposal)

    def move_to_group(self, key: int, terms: TermsRow) -> None:
        with self.transaction():
            for contract in carried_on(self.points.get(key).terms_rows, terms):
                self.put_contract(key, contract)

"""Keeping a delivery point. Each change is one transaction, which its account checks and which marks stale bills."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from gasdesk.accounts import changes
from gasdesk.accounts.payments import LaterPayments, after_handover
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Msg
from gasdesk.billing.request import Reading
from gasdesk.household.meter import check_not_invoiced, check_possible
from gasdesk.points import handovers
from gasdesk.points.contracts import TermsRow, check_given_first_day, company_of, with_first_days
from gasdesk.points.group_terms import carried_on
from gasdesk.points.handovers import Move
from gasdesk.points.meters import MeterRecord
from gasdesk.points.point import Point
from gasdesk.points.readings import check_not_taken, on_its_meter
from gasdesk.points.swaps import Replacement, swap_for
from gasdesk.points.worked_answer import Answer
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.accounts.payments import Payments
from gasdesk.services.points.forms import details_from, terms_row_from
from gasdesk.services.workspace import Workspace
from gasdesk.store.database import Removed


class DeliveryPoints:
    """Each point is named by its key."""

    def __init__(self, workspace: Workspace, *, in_bulk: bool = False) -> None:
        self.workspace = workspace
        self.ledger = Ledger(workspace, in_bulk=in_bulk)
        self.store = self.ledger.points
        self.transaction = workspace.database.transaction

    # The point

    def add_point(self, details: JsonMapping, contract: JsonMapping | None = None) -> int:
        """Store a new point, and return its key."""
        checked_details = details_from(details, self.workspace.catalog)
        row = terms_row_from(contract, self.workspace.catalog) if contract else None
        with self.transaction():
            key = self.store.put(checked_details)
            if row:
                check_given_first_day(row, [])
                self._store_rows(key, old_rows=[], new_rows=[row])
            if checked_details.opening_balance:
                changes.check_closed_months(None, self.ledger.account(key), "opening_balance")
        return key

    def change_point(self, key: int, changed: JsonMapping, *, same_customer: bool = False) -> None:
        """Change some details, and clear those given as None. `same_customer` says that only her name is mended."""
        with self.ledger.changing(key, "dial_digits") as before:
            details = details_from(given(before.point.details) | dict(changed), self.workspace.catalog)
            if not same_customer:
                changes.check_renaming(before, details)
            self.store.put(details, key)

    def end_contract(self, key: int, day: date | None) -> None:
        """End the present customer's contract on the reading of that date. None says that it goes on."""
        self.change_point(key, {"ended": day})

    def delete_point(self, key: int) -> Removed:
        """Delete a point that has never had a bill."""
        with self.transaction():
            if self.ledger.documents.of_point(key):
                raise refusal("point", Msg("A point with saved bills is kept. End its contract instead."))
            changes.check_closed_months(self.ledger.account(key), None, "point")
            return self.store.delete(key)

    def put_back(self, key: int, removed: Removed) -> None:
        """Undo a deletion, if the account still has room for what was deleted."""
        with self.ledger.changing(key, "database"):
            self.workspace.database.put_back(removed)
            rows = self.store.get(key).terms_rows
            self._store_rows(key, rows, rows)

    # Terms

    def _store_rows(self, key: int, old_rows: Sequence[TermsRow], new_rows: Sequence[TermsRow]) -> None:
        """Store those that differ, each with its contract's first day, which a change to another row may move."""
        for row in with_first_days(new_rows, partial(company_of, catalog=self.workspace.catalog)):
            if row not in old_rows:
                self.store.put_terms_row(key, row)

    def put_terms(self, key: int, row: TermsRow, replacing: TermsRow | None = None) -> None:
        """Store a row in place of `replacing`, or of any row of the same day, whose contract it then goes on with."""
        with self.ledger.changing(key, "from"):
            old_rows = list(self.store.get(key).terms_rows)
            if replacing:
                self.store.delete_terms_row(key, replacing)
                old_rows = [old for old in old_rows if old.start != replacing.start]
                row = row.but(qualified=row.qualified or replacing.qualified)
            other_rows = [old for old in old_rows if old.start != row.start]
            check_given_first_day(row, other_rows)
            for old in old_rows:
                if old.start == row.start and not row.given_first_day:
                    row = row.but(given_first_day=old.given_first_day)
            self._store_rows(key, old_rows, [*other_rows, row])

    def delete_terms(self, key: int, row: TermsRow) -> Removed:
        """Delete a row, so that the one before it holds on."""
        with self.ledger.changing(key, "from"):
            removed = self.store.delete_terms_row(key, row)
            other_rows = self.store.get(key).terms_rows
            self._store_rows(key, other_rows, other_rows)
        return removed

    def move_to_group(self, key: int, row: TermsRow) -> None:
        """Store the terms of a new group, and carry the group on into later rows."""
        with self.transaction():
            for changed_row in carried_on(self.store.get(key).terms_rows, row):
                self.put_terms(key, changed_row)

    # Readings

    def add_reading(
        self, key: int, data: JsonMapping, replacing: Reading | None = None, *, overwrite: bool = False
    ) -> None:
        """Store a reading. Only with `overwrite` may it take the place of a real one that it is not `replacing`."""
        reading = validated(Reading, data)
        with self.transaction():
            point = self.ledger.context(key).point
            if replacing is None or reading.meter != replacing.meter:
                reading = on_its_meter(point, reading)
            if not overwrite:
                check_not_taken(point, reading, replacing)
            if point.is_home:
                check_possible(point, reading)
            self.replace_readings(key, [replacing] if replacing else [], [reading])

    def put_readings(self, key: int, readings: Sequence[Reading]) -> None:
        """Store readings, each in place of any of the same meter and date."""
        self.replace_readings(key, [], readings)

    def delete_readings(self, key: int, readings: Sequence[Reading]) -> Removed:
        """Delete readings that no saved bill opens or closes on."""
        return self.replace_readings(key, readings, [])

    def replace_readings(self, key: int, old: Sequence[Reading], new: Sequence[Reading]) -> Removed:
        """Delete the old readings and store the new, as one change."""
        refilled = {(reading.date, reading.meter) for reading in new}
        removed: Removed = []
        with self.ledger.changing(key, "m3") as before:
            if before.point.is_home:
                check_not_invoiced(self.ledger.home(key), old, new)
            for reading in old:
                if (reading.date, reading.meter) not in refilled:
                    changes.check_unbilled(before, reading)
                removed += self.store.delete_reading(key, reading)
            self.store.put_readings(key, new)
        return removed

    # Meters

    def replace_meter(self, key: int, data: JsonMapping) -> None:
        """Record a swap: both meters' readings of its day, and which meter follows which."""
        replacement = validated(Replacement, data)
        with self.ledger.changing(key, "last_m3") as before:
            swap = swap_for(before.point.meters, replacement)
            for reading in swap.to_delete:
                self.store.delete_reading(key, reading)
            self.store.put_readings(key, swap.to_store)
            record = _record_of(before.point, replacement.meter)
            self.store.put_meter_record(key, record._replace(follows=swap.old_meter))

    def remove_meter(self, key: int, meter: str, *, removed: bool = True) -> None:
        """Say that a meter was taken out at its last reading, or that it was not."""
        with self.ledger.changing(key, "meter") as before:
            meters = before.point.meters
            if meter not in meters.series:
                raise refusal("meter", Msg("The point has no reading of meter “{meter}”.", meter=excerpt(meter)))
            removed_on = meters.last_read(meter) if removed else None
            self.store.put_meter_record(key, _record_of(before.point, meter)._replace(removed_on=removed_on))

    # Customers

    def hand_over(self, key: int, data: JsonMapping) -> LaterPayments:
        """Give the point to a new customer. The leaving one keeps her bills and her balance.

        If this is recorded late, saved bills of later days become stale, and the new customer's transfers follow her.
        """
        move = validated(Move, {name: value for name, value in data.items() if value is not None})
        with self.ledger.changing(key, "m3"):
            if move.m3 is not None:
                self.add_reading(key, {"date": move.date, "m3": move.m3})
            point = self.ledger.context(key).point
            self.store.put_handover(key, len(point.handovers), handovers.handover_for(point, move))
            self.store.put(handovers.details_after(point, move), key)

            payments, account = Payments(self.workspace), self.ledger.account(key)
            later_payments = after_handover(account, payments.transfers.of_point(key))
            for payment in later_payments.taken_along:
                payments.give_to(key, payment, account.present_tenant)
        return later_payments

    def take_back_handover(self, key: int) -> None:
        """Give the point back to the customer before, with the transfers that were booked since."""
        with self.ledger.changing(key, "customer") as before:
            details = handovers.details_before(before.point)
            changes.check_handover_unused(before)
            self.ledger.journal.give_to_earlier_tenant(key, before.present_tenant)
            self.ledger.documents.give_to_earlier_tenant(key, before.present_tenant)
            self.ledger.instalments.delete_of_tenant(key, before.present_tenant)
            self.store.delete_handover(key, before.present_tenant - 1)
            self.store.put(details, key)

    def act_on(self, key: int, answer: Answer) -> None:
        """Store the terms or the readings that an answer proposes."""
        if answer.obstacle:
            raise refusal("to", answer.obstacle)
        if isinstance(answer.proposal, TermsRow):
            self.move_to_group(key, answer.proposal)
        elif answer.proposal:
            self.put_readings(key, answer.proposal)


def _record_of(point: Point, meter: str) -> MeterRecord:
    return next((record for record in point.meter_records if record.meter == meter), MeterRecord(meter))

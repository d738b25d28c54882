"""Delivery points, each with the terms of its contract and perhaps its opening reading."""

import re
from collections.abc import Iterator
from datetime import date

from gasdesk.accounts.account import Account
from gasdesk.base import clock
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, Refused, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Joined, Msg, Text, fold
from gasdesk.billing.request import Reading
from gasdesk.points.context import PointContext
from gasdesk.points.point import Details, Point
from gasdesk.points.readings import on_its_meter
from gasdesk.readers.tables.columns import POINTS
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.imports import point_rows
from gasdesk.services.imports.plan import MOST_UNDONE, Plan, Step, Undo, check_past, check_unchanged, judged
from gasdesk.services.imports.point_rows import PointRow
from gasdesk.services.imports.zeros import Zeros
from gasdesk.services.points.forms import details_from
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.row_requests import column_of, net_of_vat

_DETAILS = tuple(column.key for column in POINTS.columns if column.key in Details.model_fields)
_CREDIT, _DEBIT = r"\bma\b|nadplat|credit|\bcr\b", r"\bwn\b|winien|zaleg|niedoplat|dlug|debit|\bdr\b"
_READING_WITHOUT_A_DAY = Msg("Its reading is not stored, as it has no day. Give “Billed to” or the reading's date.")


class PointsPlan(Plan[PointRow]):
    """A point may have several rows, one for each day from which other terms hold."""

    kind, stored_text = POINTS, Msg("Points imported: {count}.")

    def _plan(self) -> Iterator[Step[PointRow]]:
        self._accounts = Accounts(self.workspace, in_bulk=True)
        self._point_of_bank_account: dict[str, str] = {}
        store, records = self._accounts.points, list(self.table.records())
        in_table = {record.values.get("point") for record in records}
        zeros = Zeros(lambda: (name for name in store.names() if name not in in_table), self.remarks)
        earlier_steps: dict[tuple[str, date | None], Step[PointRow]] = {}
        for number, cells, problems in records:
            name, start = cells.pop("point", ""), cells.pop("contract_from", None)
            name = name if store.id_of(name) else zeros.restored(name)
            try:
                if problems:
                    raise Refused(*problems)
                step = self._step(number, name, start, cells, earlier_steps.get((name, start)))
            except Refused as refused:
                yield self._refused(
                    number, [cause._replace(field=column_of(cause)) for cause in refused.problems], name
                )
                continue
            earlier_steps.setdefault((name, start), step)
            yield step
        if "customer" not in self.table.layout.keys and not all(map(store.id_of, filter(None, in_table))):
            self.remarks.append(
                Msg("No column gives the customer, so the new points will have no name on their bills.")
            )

    def _step(
        self, number: int, name: str, start: date | None, cells: JsonObject, earlier: Step[PointRow] | None
    ) -> Step[PointRow]:
        if not name:
            raise refusal("point", NEEDED)
        account = self._account_of(name)
        row = self._row(account.point, start, dict(cells))
        self._check_bank_account(row.details)
        point_rows.check(account, row)

        stored: Text | None = None
        if account.point.id:
            changed, adds = point_rows.differences(account, row)
            stored = Joined(*changed, by="; ") if changed else None if adds else name
        step = judged(number, _about(row), row, name, stored, earlier)
        if "m3" in cells and not row.reading:
            self.unsure.add(number)
            return step._replace(remark=Joined(step.remark, _READING_WITHOUT_A_DAY))
        return step

    def _account_of(self, name: str) -> Account:
        """A new point's is empty."""
        key = self._accounts.points.id_of(name)
        if key:
            return self._accounts.account(key)
        point = Point(0, details_from({"name": name}, self.workspace.catalog))
        return Account(PointContext(point, self.workspace.catalog, self.workspace.values), closed=self._accounts.closed)

    def _row(self, point: Point, start: date | None, cells: JsonObject) -> PointRow:
        catalog = self.workspace.catalog
        cells = point_rows.with_whole_address(self._with_signed_balance(cells))
        m3, read_on = cells.pop("m3", None), cells.pop("read_on", None)
        details = details_from(
            {"name": point.details.name} | {key: cells.pop(key) for key in _DETAILS if key in cells}, catalog
        )
        check_past("billed_to", details.billed_to)

        first_day = start or clock.today()
        cells = net_of_vat(self.table, cells, catalog.law, first_day, max(first_day, clock.today()) + DAY)
        cells = point_rows.with_yearly_use_in_m3(cells, point_rows.terms_in_force(point, start))
        terms = point_rows.terms_of(cells, start, point, self._accounts.firm, catalog)

        read_on = read_on or details.billed_to
        if read_on is None and terms and start and not point.readings:
            read_on = Point(0, details, [terms]).read_on(start)
        if m3 is None or read_on is None:
            return PointRow(details, terms, None)
        check_past("read_on", read_on)
        return PointRow(details, terms, on_its_meter(point, validated(Reading, {"date": read_on, "m3": m3})))

    def _with_signed_balance(self, cells: JsonObject) -> JsonObject:
        """Ledgers write an overpayment without a minus, under "Ma" or "nadpłata"."""
        header, side = fold(str(self.table.name_of("opening_balance"))), fold(cells.pop("side", ""))
        balance = cells.get("opening_balance")
        is_credit, is_debit = (bool(re.search(words, side or header)) for words in (_CREDIT, _DEBIT))
        if balance and side and (is_credit == is_debit or balance < 0):
            raise refusal("side", Msg("Write Wn for a debt or Ma for an overpayment, and the amount without a minus."))
        if balance and is_credit and not is_debit and not re.search("minus|ujemn|[-−]", header):
            self.table.conversions.setdefault("side", Msg("A balance marked “Ma” or “nadpłata” is read as below zero."))
            return cells | {"opening_balance": -balance}
        return cells

    def _check_bank_account(self, details: Details) -> None:
        holder = self._point_of_bank_account.setdefault(details.account, details.name)
        if details.account and holder != details.name:
            raise refusal("account", Msg("{point} has this account too. Each needs its own.", point=holder))

    def _store(self, values: list[PointRow]) -> Undo | None:
        """Only an import of new points can be undone."""
        points = DeliveryPoints(self.workspace, in_bulk=True)
        created: set[int] = set()
        changed_a_stored_point = False
        for details, terms, reading in values:
            key = points.store.id_of(details.name)
            if key:
                merged = given(point_rows.merged(points.store.get(key), details))
                points.change_point(key, dict.fromkeys(Details.model_fields) | merged)
                changed_a_stored_point |= key not in created
            else:
                key = points.store.put(details)
                created.add(key)
            if terms:
                points.put_terms(key, terms)
            if reading:
                points.put_readings(key, [reading])

        def stored(key: int) -> object:
            return points.store.get(key), points.ledger.journal.of_point(key)

        as_stored = {key: stored(key) for key in created if len(values) <= MOST_UNDONE}

        def undo() -> None:
            now = DeliveryPoints(self.workspace, in_bulk=True)
            for key in filter(now.store.has, created):
                check_unchanged(stored(key) == as_stored[key])
                now.delete_point(key)

        return None if changed_a_stored_point else undo


def _about(row: PointRow) -> Text:
    details = row.details
    texts = [
        details.name,
        details.customer,
        details.address,
        Msg("balance {amount:zl}", amount=details.opening_balance) if details.opening_balance else "",
        Msg("billed to {day}", day=details.billed_to) if details.billed_to else "",
    ]
    return Joined(Joined(*texts, by=", "), ".", by="")

"""Delivery points, each with the terms of its contract. A blank cell leaves a stored value as it is."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from gasdesk.accounts import changes
from gasdesk.accounts.account import Account
from gasdesk.base import clock, rounding
from gasdesk.base.days import DAY
from gasdesk.base.jsontext import JsonObject
from gasdesk.base.problems import NEEDED, Problem, Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, Text, fold, show, squash
from gasdesk.points.contracts import TermsRow
from gasdesk.points.customers import Customer
from gasdesk.points.point import Details, Point
from gasdesk.readers.tables.columns import POINTS
from gasdesk.services.accounts.ledger import Ledger
from gasdesk.services.imports.plan import MOST_UNDONE, Plan, Step, Undo, check_past, check_unchanged, judged
from gasdesk.services.imports.zeros import Zeros
from gasdesk.services.points.forms import details_from, terms_row_from
from gasdesk.services.points.keeping import DeliveryPoints
from gasdesk.services.row_requests import column_of, nested, net_of_vat

PointRow = tuple[Details, TermsRow | None]
_DETAILS = tuple(column.key for column in POINTS.columns if column.key in Details.model_fields)
_CREDIT, _DEBIT = r"\bma\b|nadplat|credit|\bcr\b", r"\bwn\b|winien|zaleg|niedoplat|dlug|debit|\bdr\b"
_THE_CUSTOMERS = frozenset((*Customer.model_fields, "ended"))


def _merged(point: Point, row: Details) -> Details:
    """A row that still describes a former customer gives nothing to the present one."""
    cells = {key: getattr(row, key) for key in row.model_fields_set}
    personal = {key: cells[key] for key in _THE_CUSTOMERS & cells.keys()}
    if point.handovers and personal and squash(row.customer) != squash(point.details.customer):
        former = (dict(handover.former_customer) | {"ended": handover.ended} for handover in point.handovers)
        if not any(personal.items() <= known.items() for known in former):
            raise refusal("customer", Msg("The point has changed hands. Name its present customer in this row."))
        cells = {key: value for key, value in cells.items() if key not in personal}
    return point.details.but(**cells)


def _in_force(point: Point, start: date | None) -> TermsRow | None:
    """The stored terms that a row of that day would mend or follow."""
    if start is None and point.terms_rows:
        return point.terms_rows[-1] if point.terms_rows[0].start else point.terms_rows[0]
    return next((c for c in reversed(point.terms_rows) if start and c.since <= start), None)


def _contract(ledger: Ledger, cells: JsonObject, start: date | None, point: Point | None) -> TermsRow | None:
    """A row that names no seller changes only what it gives."""
    stored, terms = _in_force(point, start) if point else None, nested(cells)
    if stored is None:
        first = bool(ledger.firm.seller) and not (point and point.terms_rows)
        return (
            terms_row_from(ledger.firm.completed(terms) | {"from": start}, ledger.workspace.catalog)
            if terms or first
            else None
        )
    if not terms:
        return None
    if {"seller", "tariff"} & terms.keys():
        terms = ledger.firm.completed(terms)
    else:
        old = given(stored.terms)
        terms = old | {
            key: old.get(key, {}) | value if isinstance(value, dict) else value for key, value in terms.items()
        }
    found = terms_row_from(terms | {"from": start or stored.start}, ledger.workspace.catalog)
    return stored.but(terms=found.terms) if found.start == stored.start else found


def _check(account: Account, details: Details, contract: TermsRow | None) -> None:
    """What storing the row would be refused for."""
    changes.check_renaming(account, details)
    if account.not_withdrawn and details.opening_balance != account.point.details.opening_balance:
        text = Msg(
            "This is the opening balance, and the point has saved bills. Clear the cell, or mend it in the point."
        )
        raise refusal("opening_balance", text)
    contracts = {c.since: c for c in (*account.point.terms_rows, *filter(None, [contract]))}
    after = replace(account.point, details=details, terms_rows=[contracts[start] for start in sorted(contracts)])
    changes.check(account, account.with_point(after), "dial_digits")


def _differences(account: Account, details: Details, contract: TermsRow | None) -> tuple[list[Text], bool]:
    """The stored values that the row would change, and whether it adds any."""
    old, new = given(account.point.details), given(details)
    changed: list[Text] = [show(old[key]) for key in old if old[key] != new.get(key)]
    if "opening_balance" in new.keys() - old.keys() and account.entries:
        changed.append(Msg("no opening balance, and the account is in use"))
    present = _in_force(account.point, contract.start) if contract else None
    mends = contract and present and present.start == contract.start
    if contract and present and mends and present.terms != contract.terms:
        changed.append(Msg("other terms of the contract"))
    elif (
        contract and present and (dropped := [key for key in given(present.terms) if key not in given(contract.terms)])
    ):
        changed.append(Msg("terms that this row leaves out: {keys}", keys=dropped))
    return changed, bool(new.keys() - old.keys()) or (contract is not None and not mends)


class PointsPlan(Plan[PointRow]):
    kind, stored_text = POINTS, Msg("Points imported: {count}.")

    def _in_own_units(self, cells: JsonObject, start: date | None, point: Point | None) -> JsonObject:
        """A contract holds net rates, and its yearly use in m³."""
        first = start or clock.today()
        cells = net_of_vat(self.table, cells, self.workspace.catalog.law, first, max(first, clock.today()) + DAY)
        if (kwh := cells.pop("annual_kwh", None)) is not None and "annual_m3" not in cells:
            stored = _in_force(point, start) if point else None
            if not (factor := cells.get("factor") or (stored and stored.terms.factor)):
                text = Msg("A yearly use in kWh needs the conversion factor. Add a column with it, or give m³.")
                raise refusal("annual_m3", text)
            cells["annual_m3"] = rounding.whole(kwh / factor)
        return cells

    def _sign_balance(self, cells: JsonObject) -> None:
        """Ledgers write an overpayment without a minus, under "Ma" or "nadpłata"."""
        header, side = fold(str(self.table.name_of("opening_balance"))), fold(cells.pop("side", ""))
        credit, debit = (bool(re.search(words, side or header)) for words in (_CREDIT, _DEBIT))
        if (balance := cells.get("opening_balance")) and side and (credit == debit or balance < 0):
            raise refusal("side", Msg("Write Wn for a debt or Ma for an overpayment, and the amount without a minus."))
        if balance and credit and not debit and not re.search("minus|ujemn|[-−]", header):
            cells["opening_balance"] = -balance
            self.table.conversions.setdefault("side", Msg("A balance marked “Ma” or “nadpłata” is read as below zero."))

    def _plan(self) -> Iterator[Step[PointRow]]:
        ledger, accounts = Ledger(self.workspace, in_bulk=True), dict[str, str]()
        seen: dict[object, Step[PointRow]] = {}
        records = list(self.table.records())
        in_table = {record.values.get("point") for record in records}
        zeros = Zeros(lambda: (name for name in ledger.points.names() if name not in in_table), self.remarks)
        for row, values, problems in records:
            name, start = values.pop("point", ""), values.pop("contract_from", None)
            name = name if ledger.points.id_of(name) else zeros.restored(name)
            if re.fullmatch(r"\d{4,5}", postcode := values.get("postcode", "")):
                values["postcode"] = f"{postcode.zfill(5)[:2]}-{postcode[-3:]}"  # as a number cell holds it
            if town := " ".join(filter(None, (values.pop(key, "") for key in ("postcode", "town")))):
                values["address"] = ", ".join(filter(None, [values.get("address"), town]))
            try:
                if problems or not name:
                    raise Refused(*problems or [Problem("point", NEEDED)])
                self._sign_balance(values)
                cells = {key: values.pop(key) for key in _DETAILS if key in values}
                details = details_from({"name": name} | cells, self.workspace.catalog)
                account = ledger.account(key) if (key := ledger.points.id_of(name)) else None
                check_past("billed_to", details.billed_to)
                point = account.point if account else None
                contract = _contract(ledger, self._in_own_units(values, start, point), start, point)
                if details.account and (other := accounts.setdefault(details.account, name)) != name:
                    raise refusal("account", Msg("{point} has this account too. Each needs its own.", point=other))
                changed, adds = list[Text](), True
                if account:
                    _check(account, merged := _merged(account.point, details), contract)
                    changed, adds = _differences(account, merged, contract)
            except Refused as refused:
                yield self._refused(row, [p._replace(field=column_of(p)) for p in refused.problems], name)
                continue
            stored = Joined(*changed, by="; ") if changed else None if adds else name
            about = [
                Msg("balance {amount:zl}", amount=details.opening_balance) if details.opening_balance else "",
                Msg("billed to {day}", day=details.billed_to) if details.billed_to else "",
            ]
            what = Joined(Joined(name, details.customer, details.address, *about, by=", "), ".", by="")
            step = judged(row, what, (details, contract), name, stored, seen.get((name, start)))
            seen.setdefault((name, start), step)
            yield step

    def _store(self, values: list[PointRow]) -> Undo | None:
        """Only an import of new points can be undone."""
        points = DeliveryPoints(self.workspace, in_bulk=True)
        created: set[int] = set()
        changed_a_stored_point = False
        for details, row in values:
            key = points.store.id_of(details.name)
            if key:
                merged = given(_merged(points.store.get(key), details))
                points.change_point(key, dict.fromkeys(Details.model_fields) | merged)
                changed_a_stored_point |= key not in created
            else:
                key = points.store.put(details)
                created.add(key)
            if row:
                points.put_terms(key, row)

        def stored(key: int) -> object:
            return points.store.get(key), points.ledger.journal.of_point(key)

        as_stored = {key: stored(key) for key in created if len(values) <= MOST_UNDONE}

        def undo() -> None:
            for key in filter(points.store.has, created):
                check_unchanged(stored(key) == as_stored[key])
                points.delete_point(key)

        return None if changed_a_stored_point else undo

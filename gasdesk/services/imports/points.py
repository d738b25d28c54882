"""Delivery points, each with the terms of its contract."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from gasdesk.accounts import changes
from gasdesk.accounts.account import Account
from gasdesk.accounts.point import Contract, Details, Point
from gasdesk.base.problems import NEEDED, Problem, Refused, refusal
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg, show
from gasdesk.readers.tables.columns import POINTS
from gasdesk.services.imports.plan import Plan, Step
from gasdesk.services.ledger import Ledger
from gasdesk.services.row_requests import column_of, nested

PointRow = tuple[Details, Contract | None]
_DETAILS = tuple(column.key for column in POINTS.columns if column.key in Details.model_fields)


def _differences(account: Account, details: Details, contract: Contract | None) -> tuple[list[str], bool]:
    """The stored values that the row would change, and whether it adds any."""
    point, in_use = account.point, bool(account.entries or account.point.payments)
    old, new = given(point.details), given(_merged(point, details))
    changed = [show(old[key]) for key in old if old[key] != new.get(key)]
    if "opening_balance" not in old and "opening_balance" in new and in_use:
        changed.append(str(Msg("no opening balance, and the account is in use")))
    present = next((c for c in point.contracts if contract and c.start == contract.start), None)
    if contract and present and present.terms != contract.terms:
        changed.append(str(Msg("other terms of the contract")))
    return changed, bool(set(new) - set(old)) or (contract is not None and present is None)


def _merged(point: Point, details: Details) -> Details:
    """A blank cell leaves the stored value as it is."""
    return point.details.but(**{key: getattr(details, key) for key in details.model_fields_set})


def _check_change(account: Account, details: Details, contract: Contract | None) -> None:
    """What storing the row would be refused for."""
    point, merged = account.point, _merged(account.point, details)
    if point.handovers and details.opening_balance != point.details.opening_balance and details.opening_balance:
        raise refusal("opening_balance", Msg("The point has changed hands since. Mend this balance in the point."))
    changes.check_renaming(account, merged)
    contracts = {c.start or date.min: c for c in (*point.contracts, *filter(None, [contract]))}
    after = replace(point, details=merged, contracts=[contracts[start] for start in sorted(contracts)])
    changes.check(account, Account(replace(account.context, point=after), account.entries), "dial_digits")


class PointsPlan(Plan[PointRow]):
    kind, stored_text = POINTS, Msg("Points imported: {count}.")

    def _plan(self) -> Iterator[Step[PointRow]]:
        ledger, accounts = Ledger(self.workspace, in_bulk=True), dict[str, str]()
        seen: dict[object, Step[PointRow]] = {}
        for row, values, problems in self.table.records():
            name = values.pop("point", "")
            if not name and not problems:
                problems = [Problem("point", NEEDED)]
            try:
                if problems:
                    raise Refused(*problems)
                details = ledger.details({"name": name} | {key: values.pop(key) for key in _DETAILS if key in values})
                start = values.pop("contract_from", None)
                key = ledger.points.id_of(name)
                account = ledger.account(key) if key else None
                first_terms = ledger.firm.seller and not (account and account.point.contracts)
                terms = ledger.firm.completed(nested(values)) if values or first_terms else None
                contract = ledger.contract(terms | {"from": start}) if terms else None
                if account:
                    _check_change(account, details, contract)
                if details.account and accounts.setdefault(details.account, name) != name:
                    raise refusal(
                        "account",
                        Msg("{point} has this account too. Each needs its own.", point=accounts[details.account]),
                    )
            except Refused as refused:
                yield self._refused(row, [p._replace(field=column_of(p)) for p in refused.problems], name)
                continue
            changed, adds = _differences(account, details, contract) if account else ([], True)
            stored = Joined(*changed, by="; ") if changed else None if adds else name
            what = Joined(name, details.customer, by=", ")
            step = self._judged(
                row, Joined(what, ".", by=""), (details, contract), name, stored, seen.get((name, start))
            )
            seen.setdefault((name, start), step)
            yield step

    def _store(self, values: list[PointRow]) -> None:
        ledger = Ledger(self.workspace, in_bulk=True)
        for details, contract in values:
            if key := ledger.points.id_of(details.name):
                ledger.change_point(key, given(_merged(ledger.points.get(key), details)))
                if contract:
                    ledger.put_contract(key, contract)
            else:
                key = ledger.points.put(details)
                if contract:
                    ledger.points.put_contract(key, contract)

"""Delivery points, each with the terms of its contract."""

from collections.abc import Iterator

from gasdesk.accounts.point import Contract, Details, Point
from gasdesk.base.problems import NEEDED, Problem, Refused
from gasdesk.base.validation import given
from gasdesk.base.words import Joined, Msg
from gasdesk.readers.tables.columns import POINTS
from gasdesk.services.imports.plan import Plan, Step
from gasdesk.services.ledger import Ledger
from gasdesk.services.row_requests import column_of, nested

PointRow = tuple[Details, Contract | None]
_DETAILS = ("customer", "address", "dial_digits", "seasonal_profile")


def _differences(point: Point, details: Details, contract: Contract | None) -> tuple[list[str], bool]:
    """The stored values that the row would change, and whether it adds any."""
    old, new = given(point.details), given(details)
    changed = [str(old[key]) for key in new if key in old and old[key] != new[key]]
    present = next((c for c in point.contracts if contract and c.start == contract.start), None)
    if contract and present and present.terms != contract.terms:
        changed.append(str(Msg("other terms of the contract")))
    return changed, bool(set(new) - set(old)) or (contract is not None and present is None)


class PointsPlan(Plan[PointRow]):
    kind = POINTS

    def _plan(self) -> Iterator[Step[PointRow]]:
        ledger = Ledger(self.workspace)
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
                contract = ledger.contract(nested(values) | {"from": start}) if values else None
            except Refused as refused:
                yield self._refused(row, [p._replace(field=column_of(p)) for p in refused.problems], name)
                continue
            key = ledger.points.id_of(name)
            changed, adds = _differences(ledger.points.get(key), details, contract) if key else ([], True)
            stored = Joined(*changed, by="; ") if changed else None if adds else name
            what = Joined(name, details.customer, by=", ")
            step = self._judged(
                row, Joined(what, ".", by=""), (details, contract), name, stored, seen.get((name, start))
            )
            seen.setdefault((name, start), step)
            yield step

    def _store(self, values: list[PointRow]) -> None:
        ledger = Ledger(self.workspace)
        for details, contract in values:
            if key := ledger.points.id_of(details.name):
                ledger.change_point(key, given(ledger.points.get(key).details) | given(details))
            else:
                key = ledger.points.put(details)
            if contract:
                ledger.put_contract(key, contract)

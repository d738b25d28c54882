"""The steps from database 4 to 5 that SQL cannot do: they need exact sums, or the tariffs. They change no amount.

Like any released step, these never change.
"""

import json
import sqlite3
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from gasdesk.store.amounts import in_grosze
from gasdesk.store.file_names import TARIFF_FOLDER

_DAYS_TO_PAY = 14
_KEYS_WITHIN = {
    "own_rates": ("price", "subscription"),
    "distribution": ("operator", "area", "variable", "fixed", "capacity_rate"),
}


def _records(connection: sqlite3.Connection, query: str, *parameters: object) -> list[dict[str, Any]]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor]


def move_payments(connection: sqlite3.Connection, _home: Path) -> None:
    """Payments keep their ids, and gain a minus, since they lower a balance."""
    for key, point, tenant, day, kind, amount, note, transfer in connection.execute(
        "SELECT id, point, tenant, day, kind, amount, note, transfer FROM payments"
    ):
        signed = Decimal(amount) if kind == "refund" else 0 - Decimal(amount)
        connection.execute(
            """INSERT INTO journal (id, point, tenant, day, kind, amount, note, transfer)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?)""",
            (key, point, tenant, day, kind, in_grosze(signed), note, transfer),
        )


def move_bills(connection: sqlite3.Connection, _home: Path) -> None:
    """Each old row becomes a document, its contents, and entries that add up to what it charged."""
    for (point,) in connection.execute("SELECT DISTINCT point FROM bills").fetchall():
        written_off: dict[int, Decimal] = {}
        batch: list[dict[str, Any]] = []
        for old in _records(connection, "SELECT * FROM bills WHERE point = ? ORDER BY id", point):
            old["bill"] = old["corrects"] or old["id"]
            batch = [*batch, old] if batch and _was_saved_with(batch, old) else [old]
            _add_document(connection, old, saved_with=batch[0]["id"])

            # The old column held all that was written off of the bill so far.
            off_so_far = Decimal(old["written_off"] or "0.00")
            _add_entries(connection, old, off_so_far - written_off.get(old["bill"], Decimal("0.00")))
            written_off[old["bill"]] = off_so_far


def _was_saved_with(batch: list[dict[str, Any]], old: dict[str, Any]) -> bool:
    """Corrections saved together have consecutive numbers and one leading bill, and are of different bills."""
    last = batch[-1]
    if not (old["corrects"] and last["corrects"]) or old["id"] != last["id"] + 1:
        return False
    same_lead = (old["led_by"] or old["bill"]) == (last["led_by"] or last["bill"])
    return same_lead and all(other["bill"] != old["bill"] for other in batch)


def _pay_by(old: dict[str, Any]) -> str:
    return old["pay_by"] or (date.fromisoformat(old["issued"]) + timedelta(_DAYS_TO_PAY)).isoformat()


def _add_document(connection: sqlite3.Connection, old: dict[str, Any], saved_with: int) -> None:
    before_format_4 = old["pay_by"] is None
    month = old["month"] or (date.fromisoformat(old["stop"]) - timedelta(6)).replace(day=1).isoformat()
    paid = old["paid"] if old["paid"] is not None else _paid_by_its_end(connection, old)
    overrides = None if before_format_4 else json.dumps(_overrides(old), ensure_ascii=False)
    connection.execute(
        "INSERT INTO contents VALUES (?, ?, ?, ?, ?, NULL, ?)",
        (old["id"], old["request"], old["result"], overrides, paid, old["printouts"]),
    )
    days = old["issued"], _pay_by(old), old["start"], old["stop"], month
    connection.execute(
        "INSERT INTO documents VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        (
            *(old["point"], old["id"], str(old["id"]), old["corrects"], old["tenant"]),
            *days,
            *(saved_with, old["led_by"], before_format_4),
        ),
    )


def _paid_by_its_end(connection: sqlite3.Connection, old: dict[str, Any]) -> str:
    """A bill of database 2 or 3 counted the payments up to its closing reading."""
    query = "SELECT kind, amount FROM payments WHERE point = ? AND tenant = ? AND day <= ?"
    payments = connection.execute(query, (old["point"], old["tenant"], old["stop"]))
    amounts = [-Decimal(amount) if kind == "refund" else Decimal(amount) for kind, amount in payments]
    return str(sum(amounts, Decimal("0.00")))


def _overrides(old: dict[str, Any]) -> dict[str, Any]:
    overrides: dict[str, Any] = json.loads(old["typed"] or "{}")
    # These used to replace the contract's whole, and now go key by key.
    for key, inner_keys in _KEYS_WITHIN.items():
        if overrides.get(key) is not None:
            overrides[key] = dict.fromkeys(inner_keys) | overrides[key]
    # A new customer used not to pay her first month's subscription. The bills that say so stay right.
    request = json.loads(old["request"])
    if request.get("contract_start") and request.get("month_paid"):
        overrides["month_paid"] = True
    return overrides


def _add_entries(connection: sqlite3.Connection, old: dict[str, Any], written_off: Decimal) -> None:
    rebates = sum((Decimal(rebate["amount"]) for rebate in json.loads(old["result"])["rebates"]), Decimal("0.00"))
    amounts = {"correction" if old["corrects"] else "bill": Decimal(old["charge"]) + written_off + rebates}
    if written_off:
        amounts["write_off"] = -written_off
    if rebates:
        amounts["rebate"] = -rebates
    for kind, amount in amounts.items():
        connection.execute(
            """INSERT INTO journal (point, tenant, day, kind, amount, document, bill, pay_by, note)
            VALUES (?, ?, ?, ?, ?, ?, ?, ?, '')""",
            (old["point"], old["tenant"], old["issued"], kind, in_grosze(amount), old["id"], old["bill"], _pay_by(old)),
        )


def write_first_days(connection: sqlite3.Connection, home: Path) -> None:
    """Give each row of terms the first day of its contract. A contract began where the seller changed."""
    rows = _records(connection, "SELECT point, start, terms FROM terms ORDER BY point, start")
    company_of_tariff = _companies(home) if any('"tariff"' in row["terms"] for row in rows) else {}
    for point, own_rows in groupby(rows, itemgetter("point")):
        first_day, company_before = None, None
        for row in own_rows:
            terms = json.loads(row["terms"])
            company = company_of_tariff.get(terms.get("tariff")) or terms.get("seller") or terms.get("tariff") or ""
            billed_as_new = company == company_before and _opened_a_contract(connection, point, row["start"])
            if company != company_before or billed_as_new:
                first_day = row["start"] or None
            connection.execute(
                "UPDATE terms SET first_day = ?, given_first_day = ? WHERE point = ? AND start = ?",
                (first_day, first_day if billed_as_new else None, point, row["start"]),
            )
            company_before = company


def _companies(home: Path) -> dict[str | None, str]:
    from gasdesk.catalog.loader import load_catalog  # It loads pydantic, which a new database need not wait for.

    return {key: tariff.file.company for key, tariff in load_catalog(home / TARIFF_FOLDER).tariffs.items()}


def _opened_a_contract(connection: sqlite3.Connection, point: int, day: str) -> bool:
    """Naming the same seller another way used to begin a contract. Where a bill was saved so, it stays that way."""
    query = """SELECT 1 FROM bills WHERE point = ?1 AND start = ?2 AND stop > start AND pay_by IS NOT NULL
        AND json_extract(request, '$.contract_start') AND json_extract(request, '$.contract_from') = ?2
        AND NOT EXISTS (SELECT 1 FROM handovers WHERE point = ?1 AND since IN (?2, date(?2, '-1 day')))"""
    return connection.execute(query, (point, day)).fetchone() is not None

"""Saved bills and corrections. Each keeps its finished printout in every language, so no later edit can change it."""

import json
import zlib
from datetime import date
from decimal import Decimal
from typing import Any

from gasdesk.accounts.saved_bills import Entry, Figures
from gasdesk.base import jsontext
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import refusal
from gasdesk.base.words import Msg
from gasdesk.store.database import Database, Removed


def _figures(result: JsonMapping) -> Figures:
    m3, kwh, net, vat, gross = (Decimal(result[key]) for key in ("m3", "kwh", "net", "vat", "gross"))
    return Figures(m3, kwh, [(line["kind"], Decimal(line["net"])) for line in result["lines"]], net, vat, gross)


class BillStore:
    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> list[Entry]:
        query = "SELECT id, corrects, issued, start, stop, charge, result FROM bills WHERE point = ? ORDER BY start, id"
        day = date.fromisoformat
        return [
            Entry(key, corrects, day(issued), day(start), day(stop), Decimal(charge), _figures(json.loads(result)))
            for key, corrects, issued, start, stop, charge, result in self._database.each(query, [point])
        ]

    def add(self, point: int, entry: Entry, request: JsonMapping, result: JsonMapping) -> int:
        """`entry.id` is ignored. Call `freeze` in the same transaction, once the number is known."""
        days = (day.isoformat() for day in (entry.issued, entry.start, entry.end))
        texts = (jsontext.dumps(dict(data), None) for data in (request, result))
        with self._database.transaction() as connection:
            query = "INSERT INTO bills VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, x'')"
            return connection.execute(query, (point, entry.corrects, *days, str(entry.charge), *texts)).lastrowid or 0

    def freeze(self, key: int, printouts: JsonMapping) -> None:
        with self._database.transaction() as connection:
            packed = zlib.compress(json.dumps(printouts).encode())
            connection.execute("UPDATE bills SET printouts = ? WHERE id = ?", (packed, key))

    def _column(self, key: int, column: str) -> Any:
        for (value,) in self._database.rows(f"SELECT {column} FROM bills WHERE id = ?", [key]):
            return value
        raise refusal("number", Msg("There is no saved bill no. {number}.", number=str(key)))

    def request(self, key: int) -> object:
        return jsontext.loads(self._column(key, "request"), "request")

    def printout(self, key: int, language: str) -> JsonObject:
        printouts: dict[str, JsonObject] = json.loads(zlib.decompress(self._column(key, "printouts")))
        return printouts[language]

    def delete(self, key: int) -> Removed:
        """A bill goes with its corrections, and a correction with the later ones, which were worked out from it."""
        condition = "id = ?1 OR corrects = ?1 OR (id > ?1 AND corrects = (SELECT corrects FROM bills WHERE id = ?1))"
        return self._database.remove([("bills", condition, [key])])

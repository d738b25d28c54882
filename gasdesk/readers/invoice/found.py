"""Figures that were found, each with the place where it stands."""

import re
from collections.abc import Sequence

from gasdesk.base.jsontext import JsonObject
from gasdesk.readers.invoice.row import Row
from gasdesk.readers.page_text import Box


class Found:
    def __init__(self) -> None:
        self.values: JsonObject = {}
        self.places: dict[str, list[Box]] = {}
        """By field, such as `lines[2].net`."""

    def put(self, key: str, value: object, marks: Sequence[Box] = ()) -> None:
        """The first value found for a key stays."""
        if value is not None and key not in self.values:
            self.values[key], self.places[key] = value, list(marks)

    def copy(self, other: "Found", key: str, new_key: str = "") -> None:
        self.put(new_key or key, other.values.get(key), other.places.get(key, ()))

    def append(self, key: str, record: "Found") -> None:
        records = self.values.setdefault(key, [])
        self.places |= {f"{key}[{len(records)}].{name}": marks for name, marks in record.places.items()}
        records.append(record.values)


def group_in(row: Row, after: int = 0) -> tuple[str | None, list[Box]]:
    """Like `W-3.6`, or with its tariff area `W-3.6_PO`."""
    for token in row.of_kind("group", after):
        name = re.sub(r" ?([-_]) ?", r"\1", token.text)
        return re.sub(r" (?=[A-Z]{2}$)", "_", name), row.passage.marks(token.start, token.end)
    return None, []

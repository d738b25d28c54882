"""Values that were found, each with the place where it stands."""

from collections.abc import Sequence
from typing import Generic, NamedTuple, TypeVar

from gasdesk.base.jsontext import JsonObject
from gasdesk.base.words import Text
from gasdesk.readers.page_text import Box

T_co = TypeVar("T_co", covariant=True)


class Marked(NamedTuple, Generic[T_co]):
    """A value, with the boxes that mark it on the page."""

    value: T_co
    boxes: Sequence[Box] = ()


class Found:
    """The keys of a record, gathered one by one."""

    def __init__(self, **marked: Marked[object] | None) -> None:
        self.values: JsonObject = {}
        self.places: dict[str, list[Box]] = {}
        """By field, such as `lines[2].net`."""
        self.doubts: dict[str, Text] = {}
        for key, each in marked.items():
            self.put(key, each)

    def put(self, key: str, marked: Marked[object] | None) -> None:
        """Set a key, unless nothing was found for it."""
        if marked is not None:
            self.values[key], self.places[key] = marked.value, list(marked.boxes)

    def append(self, key: str, record: "Found") -> None:
        """Add a record to the list under that key."""
        records = self.values.setdefault(key, [])
        self.places |= {f"{key}[{len(records)}].{name}": boxes for name, boxes in record.places.items()}
        records.append(record.values)

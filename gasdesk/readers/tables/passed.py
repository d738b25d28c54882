"""The rows that are read but not used, so that none vanishes unnamed."""

from collections.abc import Iterator
from typing import NamedTuple

from gasdesk.base.problems import excerpt
from gasdesk.base.words import Joined, Msg, Text

MOST_NAMED = 20
"""Rows for one reason, each with its text. More are given as spans of numbers."""


class RowNumbers:
    """Shown like `2–9, 14`."""

    def __init__(self) -> None:
        self.count, self._spans = 0, list[list[int]]()

    def add(self, row: int) -> None:
        self.count += 1
        if self._spans and self._spans[-1][1] == row - 1:
            self._spans[-1][1] = row
        elif len(self._spans) <= MOST_NAMED:
            self._spans.append([row, row])

    def __str__(self) -> str:
        joined: list[list[int]] = []
        for first, last in sorted(self._spans):
            joined.append([joined.pop()[0] if joined and joined[-1][1] == first - 1 else first, last])
        spans = [str(first) if first == last else f"{first}–{last}" for first, last in joined]
        return ", ".join(spans[:MOST_NAMED] + ["…"] * (len(self._spans) > MOST_NAMED))


class Passed(NamedTuple):
    row: int
    reason: Text
    text: str = ""
    """What the row holds."""

    @property
    def why(self) -> Text:
        return Joined(self.reason, Msg("“{text}”", text=self.text) if self.text else "")


class PassedOver:
    def __init__(self) -> None:
        self._groups: dict[str, tuple[RowNumbers, list[Passed]]] = {}

    def add(self, row: int, reason: Msg, text: str = "") -> None:
        if (group := self._groups.get(reason.template)) is None:
            group = self._groups[reason.template] = RowNumbers(), []
        group[0].add(row)
        if len(group[1]) < MOST_NAMED:
            group[1].append(Passed(row, reason, excerpt(text)))

    def replace(self, other: "PassedOver") -> None:
        self._groups = other._groups

    @property
    def count(self) -> int:
        return sum(numbers.count for numbers, _ in self._groups.values())

    def _named(self) -> Iterator[Passed]:
        for numbers, rows in self._groups.values():
            if numbers.count == len(rows):
                yield from rows
            else:
                many = Msg("So are these rows, {count} in all: {rows}.", count=numbers.count, rows=str(numbers))
                yield rows[0]._replace(reason=Joined(rows[0].reason, many))

    def named(self) -> list[Passed]:
        """One a row, or one for many that share a reason."""
        return sorted(self._named(), key=lambda passed: passed.row)

    def remarks(self) -> list[Text]:
        return [Joined(Msg("Row {row} is passed over.", row=str(one.row)), one.why) for one in self.named()]

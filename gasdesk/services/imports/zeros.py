"""Identifiers whose leading zeros a spreadsheet has dropped."""

from collections.abc import Callable, Iterable
from functools import cached_property

from gasdesk.base.words import Msg, Text


class Zeros:
    def __init__(self, known: Callable[[], Iterable[str]], remarks: list[Text]) -> None:
        self._known, self._remarks, self._said = known, remarks, False

    @cached_property
    def _by_number(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for name in filter(str.isdigit, self._known()):
            found.setdefault(name.lstrip("0"), set()).add(name)
        return found

    def restored(self, name: str) -> str:
        """The one stored name that differs from this in its leading zeros alone, if there is one."""
        alike = self._by_number.get(name.lstrip("0"), ()) if name.isdigit() else ()
        if len(alike) != 1 or name in alike:
            return name
        (stored,) = alike
        if not self._said:
            text = Msg("Spreadsheets drop leading zeros, so numbers like “{name}” are read as the stored “{stored}”.")
            self._remarks.append(text(name=name, stored=stored))
            self._said = True
        return stored

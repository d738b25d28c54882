"""What each of a table's columns holds."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from gasdesk.base.words import Text


@dataclass
class Layout:
    """Columns go by their places, from 0."""

    roles: dict[str, int] = field(default_factory=dict)
    """Each component's column."""
    twins: dict[int, int] = field(default_factory=dict)
    """The gross column of a net one."""
    unit: str | None = None
    """Of the rates by energy."""
    gross: bool | None = False
    """None where the table says both."""
    gross_columns: set[int] = field(default_factory=set)
    """Those that are gross in a table that is otherwise net."""
    by_excise: bool = False
    """Two prices differ by the excise, which proves their roles, their unit and their VAT."""
    named: bool = False
    """Every column is accounted for."""
    notes: list[Text] = field(default_factory=list)

    @property
    def settled(self) -> bool:
        """Nothing needs asking."""
        return self.named and self.unit is not None and self.gross is not None

    def without_a_role(self, places: Iterable[int]) -> list[int]:
        """List those of the columns that have none yet."""
        return [place for place in places if place not in self.roles.values()]

    def give_if_alone(self, role: str, places: list[int]) -> None:
        """Give the role to that column, if there is just one."""
        if len(places) == 1:
            self.roles[role] = places[0]

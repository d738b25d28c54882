"""One user's data folder, with the tariffs and everything stored in it."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from gasdesk.base.days import Month
from gasdesk.base.paths import default_home
from gasdesk.base.problems import Refused, refusal
from gasdesk.store.calorific import CalorificStore
from gasdesk.store.database import Database
from gasdesk.store.file_names import TARIFF_FOLDER
from gasdesk.store.settings import Settings

if TYPE_CHECKING:
    from gasdesk.catalog.model import Catalog
    from gasdesk.catalog.own import OwnTariffs


class Workspace:
    """Nothing is opened until it is needed, so a bill with a typed factor works whatever state the folder is in."""

    def __init__(self, home: Path | None = None) -> None:
        self.home = home or default_home()
        self.database = Database(self.home)
        self.calorific = CalorificStore(self.database)
        self.settings = Settings(self.home)

    def close(self) -> None:
        self.database.close()

    def in_memory(self) -> "Workspace":
        """A copy to work on where the database cannot be written. Nothing stored in it is kept."""
        copy = Workspace(self.home)
        copy.database = self.database.in_memory()
        copy.calorific = CalorificStore(copy.database)
        copy.own = self.own
        return copy

    @cached_property
    def own(self) -> "OwnTariffs":
        from gasdesk.catalog.own import OwnTariffs  # with pydantic, which the window need not wait for

        return OwnTariffs(self.home / TARIFF_FOLDER)

    @property
    def catalog(self) -> "Catalog":
        return self.own.catalog

    def values(self, area: str) -> Mapping[Month, Decimal]:
        """A billing area's calorific values."""
        try:
            return self.calorific.of_area(area)
        except Refused as refused:
            raise refusal("calorific_area", refused.problems[0].text) from None

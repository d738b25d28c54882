"""The home that the window shows. All its pages share one loaded record, until anything is stored."""

from contextlib import suppress
from typing import TYPE_CHECKING, Literal

from gasdesk.base import clock
from gasdesk.base.problems import Refused
from gasdesk.services.workspace import Workspace
from gasdesk.store.firm import FirmStore
from gasdesk.store.homes import HomeStore

if TYPE_CHECKING:  # This loads the rules, which the window need not wait for.
    from gasdesk.household.home import Home


class ChosenHome:
    """It falls back on the first home when the chosen one is gone."""

    def __init__(self, workspace: Workspace, wanted: object) -> None:
        self._workspace = workspace
        self.wanted = wanted
        """The key that the user last chose."""
        self._loaded: dict[int, Home] = {}
        self._loaded_from: object = None

    def listed(self) -> dict[int, str]:
        """Give each home's name by its key."""
        return dict(HomeStore(self._workspace.database).listed())

    @property
    def key(self) -> int | None:
        """None while there is no home."""
        keys = list(self.listed())
        return next((key for key in keys if key == self.wanted), keys[0] if keys else None)

    @property
    def current(self) -> "Home | None":
        """None while there is no home."""
        key = self.key
        return None if key is None else self.load(key)

    def load(self, key: int) -> "Home":
        """Return one of the homes as it is now stored."""
        from gasdesk.services.accounts.loading import Accounts

        sources = self._workspace.database.generation(), self._workspace.catalog, clock.today()
        if sources != self._loaded_from:
            self._loaded, self._loaded_from = {}, sources
        if key not in self._loaded:
            self._loaded[key] = Accounts(self._workspace).home(key)
        return self._loaded[key]

    def load_all(self) -> list["Home"]:
        """Return all the homes."""
        return [self.load(key) for key in self.listed()]


def likely_side(workspace: Workspace) -> Literal["home", "firm"]:
    """Say whose data this is. It is a firm's if one is set, or if there are points and none of them is a home."""
    store = HomeStore(workspace.database)
    with suppress(Refused):
        if FirmStore(workspace.database).details() or (store.has_other_points() and not store.listed()):
            return "firm"
    return "home"

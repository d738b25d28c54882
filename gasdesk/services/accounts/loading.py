"""Loading a point's account from the stores."""

from functools import cache, cached_property

from gasdesk.accounts.account import Account
from gasdesk.accounts.firm import Firm
from gasdesk.base.problems import excerpt, refusal
from gasdesk.base.words import Msg
from gasdesk.points.context import PointContext
from gasdesk.services.firm import stored_firm
from gasdesk.services.workspace import Workspace
from gasdesk.store.documents import DocumentStore
from gasdesk.store.journal import JournalStore
from gasdesk.store.marks import MarkStore
from gasdesk.store.points import PointStore


class Accounts:
    """The stores that an account is made of."""

    def __init__(self, workspace: Workspace, *, in_bulk: bool = False) -> None:
        """`in_bulk` is for one pass over many points, which reads the firm and each area's calorific values once."""
        database = workspace.database
        self.workspace = workspace
        self.points = PointStore(database)
        self.documents = DocumentStore(database)
        self.journal = JournalStore(database)
        self.marks = MarkStore(database)
        self._in_bulk = in_bulk
        self._values = cache(workspace.values) if in_bulk else workspace.values

    @property
    def firm(self) -> Firm:
        """The firm's settings."""
        return self._firm_read_once if self._in_bulk else stored_firm(self.workspace)

    @cached_property
    def _firm_read_once(self) -> Firm:
        return stored_firm(self.workspace)

    def named(self, name: str) -> int:
        """Return the key of the point with that name, or refuse if there is none."""
        key = self.points.id_of(name)
        if key is None:
            raise refusal("point", Msg("There is no delivery point “{name}”.", name=excerpt(name)))
        return key

    def context(self, key: int) -> PointContext:
        """Load a point, without its money."""
        return PointContext(self.points.get(key), self.workspace.catalog, self._values)

    def account(self, key: int) -> Account:
        """Load a point's account as it is stored."""
        with self.workspace.database.as_of_one_moment():
            marked = frozenset(self.marks.of_point(key))
            return Account(self.context(key), self.documents.of_point(key), self.journal.of_point(key), marked)

"""Planned instalments. Those that a later bill has cancelled stay, so that withdrawing it restores them."""

from collections.abc import Iterable
from datetime import date

from gasdesk.accounts.journal import Instalment
from gasdesk.store.amounts import in_grosze, in_zloty
from gasdesk.store.database import Database


class InstalmentStore:
    """A plan is the instalments that follow one bill of one customer."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def of_point(self, point: int) -> list[Instalment]:
        """List all that a point's customers have had, by their days to pay."""
        query = "SELECT tenant, follows, pay_by, amount FROM instalments WHERE point = ? ORDER BY pay_by, rowid"
        return [
            Instalment(tenant, follows, date.fromisoformat(pay_by), in_zloty(grosze))
            for tenant, follows, pay_by, grosze in self._database.rows(query, [point])
        ]

    def add(self, point: int, instalments: Iterable[Instalment]) -> None:
        """Store new ones."""
        for tenant, follows, pay_by, amount in instalments:
            row = point, tenant, follows, pay_by.isoformat(), in_grosze(amount)
            self._database.change("INSERT INTO instalments VALUES (?, ?, ?, ?, ?)", row)

    def delete_plan(self, point: int, tenant: int, follows: int) -> None:
        """Delete those that follow one bill."""
        query = "DELETE FROM instalments WHERE point = ? AND tenant = ? AND follows = ?"
        self._database.change(query, [point, tenant, follows])

    def delete_of_tenant(self, point: int, tenant: int) -> None:
        """Delete all of one customer's."""
        self._database.change("DELETE FROM instalments WHERE point = ? AND tenant = ?", [point, tenant])

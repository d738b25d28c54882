"""Beginning, describing and removing homes. A change that could be a slip returns the way to undo it."""

from collections.abc import Callable
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING

from gasdesk.accounts.account import Account
from gasdesk.accounts.changes import check_closed_months
from gasdesk.base import clock
from gasdesk.base.jsontext import JsonMapping, JsonObject
from gasdesk.base.problems import Problem, Refused, refusal
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Msg, tr
from gasdesk.billing.bill import Bill
from gasdesk.billing.conversion import checked
from gasdesk.billing.network import operator_of
from gasdesk.billing.request import Reading
from gasdesk.billing.terms import Terms
from gasdesk.household.home import Home
from gasdesk.household.kept import HomeFacts
from gasdesk.household.usual import usual_terms
from gasdesk.points.context import PointContext
from gasdesk.points.contracts import TermsRow
from gasdesk.points.point import Details, Point
from gasdesk.services.accounts.loading import Accounts
from gasdesk.services.points.forms import details_from
from gasdesk.services.workspace import Workspace
from gasdesk.store.homes import HomeStore

if TYPE_CHECKING:
    from gasdesk.services.points.keeping import DeliveryPoints

Undo = Callable[[], object]
_DETAILS = ("name", "seasonal_profile")
_TYPED_TERMS = ("seller", "group", "annual_m3", "gas_use", "own_rates", "distribution", "factor")


class Homes:
    """Each home is named by its point's key."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.store = HomeStore(workspace.database)
        self.transaction = workspace.database.transaction

    @cached_property
    def points(self) -> "DeliveryPoints":
        """The means to change a point. It brings a supplier's accounts along, so it loads only when it is needed."""
        from gasdesk.services.points.keeping import DeliveryPoints

        return DeliveryPoints(self.workspace)

    # Loading

    def load(self, key: int) -> Home:
        """Load a home, or a supplier's point seen as one."""
        return Accounts(self.workspace).home(key)

    def load_all(self) -> list[Home]:
        """Load every home."""
        return [self.load(key) for key, _ in self.store.listed()]

    def unstored(self, terms: Terms | None = None, readings: tuple[Reading, ...] = ()) -> Home:
        """Return a home that is not stored, for someone who has none. By default nothing is known of it."""
        rows = [TermsRow.model_construct(terms=terms or usual_terms(self.workspace.catalog))]
        point = Point(0, Details(name=""), rows, readings, is_home=True)
        context = PointContext(point, self.workspace.catalog, self.workspace.values)
        return Home(Account(context), (), HomeFacts(), clock.today())

    def like(self, bill: Bill) -> Home:
        """Return a home that is not stored, with the terms and the readings of a calculation."""
        terms = Terms.model_construct(**{key: getattr(bill.request, key) for key in Terms.model_fields})
        readings = [
            reading.but(date=day, m3=meter.used[day])
            for meter in bill.usage.meters
            for reading, day in zip(meter.readings, meter.days, strict=True)
        ]
        in_order = tuple(sorted(readings, key=lambda reading: (reading.date, reading.meter)))
        return self.unstored(terms.but(dates_are="readings"), in_order)

    # The home itself

    def free_name(self, wanted: str = "") -> str:
        """Return that name, or a usual one, with a number after it if a point has it already."""
        stem = wanted[:190] or (tr("Another home") if self.store.listed() else tr("My home"))
        names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
        return next(name for name in names if self.points.store.id_of(name) is None)

    def begin(self, name: str) -> int:
        """Store a home that nothing is known of yet, and return its key."""
        with self.transaction():
            self._check_name_is_free(name, None)
            key = self.points.add_point({"name": name})
            self.points.store.put_terms_row(key, TermsRow(terms=usual_terms(self.workspace.catalog)))
            self.store.put(key, {})
        return key

    def _check_name_is_free(self, name: str, key: int | None) -> None:
        if self.points.store.id_of(name) not in (None, key):
            raise refusal("name", Msg("The name “{name}” is taken. Give another.", name=name))

    def described(self, home: Home) -> JsonObject:
        """Return what a person has said of the home, as `describe` takes it."""
        point = home.stored.point
        terms = given(point.terms_rows[-1].terms if point.terms_rows else usual_terms(self.workspace.catalog))
        values = given(point.details) | terms
        return {key: values[key] for key in (*_DETAILS, *_TYPED_TERMS) if key in values}

    def describe(self, key: int, values: JsonMapping) -> None:
        """Store the home's name and what a person says of its gas. Its invoices still win where they say otherwise."""
        catalog = self.workspace.catalog
        with self.transaction():
            point = self.points.store.get(key)
            details = details_from(given(point.details) | {name: values.get(name) for name in _DETAILS}, catalog)
            self._check_name_is_free(details.name, key)
            row = point.terms_rows[-1] if point.terms_rows else TermsRow(terms=usual_terms(catalog))
            other_terms = {name: value for name, value in given(row.terms).items() if name not in _TYPED_TERMS}
            terms = validated(Terms, other_terms | {name: values[name] for name in _TYPED_TERMS if name in values})
            operator_of(terms.distribution, catalog, any_area=True)
            if terms.factor is not None:
                checked(terms.factor, catalog.law, terms.gas, "factor")
            if terms.seller != row.terms.seller:
                terms = terms.but(tariff=None)
            self.points.store.put(details, key)
            self.points.store.put_terms_row(key, row.but(terms=terms))

    def set_facts(self, key: int, changed: JsonMapping) -> None:
        """Change some of the home's facts, and clear those given as None."""
        with self.transaction():
            old = given(self.load(key).facts)
            facts = validated(HomeFacts, {name: value for name, value in (old | dict(changed)).items() if value})
            self.store.put(key, given(facts))

    def delete(self, key: int) -> Undo:
        """Delete a home with all that it holds."""
        removed = self.points.delete_point(key)
        return lambda: self.workspace.database.put_back(removed)

    def convert(self, key: int) -> Undo:
        """Make a supplier's point a home."""
        with self.transaction():
            if self.points.ledger.documents.of_point(key):
                raise refusal("point", Msg("A point with saved bills stays the firm's."))
            check_closed_months(self.points.ledger.account(key), None, "point")
            self.store.put(key, {})
            try:
                self.load(key).point.meters.check_fit()
            except Refused as refused:
                text = Msg("The readings of its invoices do not fit the point's. Delete those invoices first.")
                raise Refused(Problem("point", text), *refused.problems) from None
        return lambda: self.store.delete(key)

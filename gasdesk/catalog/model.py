"""Tariffs, sellers and operators as the engine sees them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from gasdesk.base.days import DAY
from gasdesk.base.problems import Problem, excerpt, refusal, with_nearest
from gasdesk.base.words import Joined, Msg, Text, polish_order, squash
from gasdesk.catalog.law import Law
from gasdesk.catalog.rates import Rate, Timelines, recency
from gasdesk.catalog.schema import GASES, Group, Rules, TariffFile
from gasdesk.catalog.timeline import Timeline

ANY_GROUP = "—"
"""The one group of an offer that has no groups."""


def open_groups(gases: Iterable[str] = GASES) -> tuple[Group, ...]:
    return tuple(
        Group.model_construct(name=ANY_GROUP, gas=gas, capacity="any", prepaid=prepaid)
        for gas in gases
        for prepaid in (False, True)
    )


@dataclass(eq=False)
class Tariff:
    """One file, with what it takes from the tariff it is based on and the user's amendments."""

    file: TariffFile
    own: bool
    rates: list[Rate]
    base: "Tariff | None" = None

    @cached_property
    def id(self) -> str:
        return self.file.id

    @cached_property
    def start(self) -> date:
        return self.file.start

    @cached_property
    def end(self) -> date:
        return self.file.last + DAY

    @property
    def title(self) -> Text:
        name = self.file.name
        return name if name.pl == self.file.company_name else Joined(self.file.company_name, name, by=", ")

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return self.file.groups or (self.base.groups if self.base else open_groups(["E"])[:1])

    @cached_property
    def own_groups(self) -> tuple[Group, ...]:
        """Of an operator whose rates are for groups of its own, and not for the usual ones."""
        named = any(rate.covers(group.name) for rate in self.rates for group in self.file.groups)
        return self.file.groups if named and self.file.kind == "operator" else ()

    @cached_property
    def in_kwh(self) -> bool:
        return self.base.in_kwh if self.base and not self.file.groups else self.file.threshold_unit == "kWh"

    @cached_property
    def rules(self) -> Rules:
        return self.file.rules or (self.base.rules if self.base else Rules())

    @cached_property
    def components(self) -> frozenset[str]:
        return frozenset(rate.component for rate in self.rates)

    @cached_property
    def by_operator_group(self) -> frozenset[str]:
        """The components whose rate depends on the operator's group."""
        return frozenset(rate.component for rate in self.rates if rate.operator_group)

    def has_clause(self, topic: str) -> bool:
        return topic in self.file.clauses or bool(self.base and self.base.has_clause(topic))

    def clause(self, topic: str) -> Text:
        """Where the tariff states a rule, or nothing if it does not."""
        if number := self.file.clauses.get(topic):
            return Msg("{tariff}, clause {number}", tariff=self.title, number=number)
        return self.base.clause(topic) if self.base else ""

    @cached_property
    def timeline(self) -> Timelines:
        """By component, group and the operator's group."""
        return Timelines(self.rates)


@dataclass(eq=False)
class Company:
    """A seller or an operator, with its tariffs in date order."""

    id: str
    tariffs: list[Tariff]

    @property
    def name(self) -> str:
        return self.tariffs[-1].file.company_name

    @cached_property
    def names(self) -> set[str]:
        return {self.id}.union(*({tariff.file.company_name, *tariff.file.aliases} for tariff in self.tariffs))

    @property
    def published(self) -> list[Tariff]:
        """Without the rates kept from the user's invoices."""
        return [tariff for tariff in self.tariffs if not tariff.file.from_invoices]

    @property
    def local(self) -> bool:
        """Does it serve few places? One of its files saying so is enough."""
        return any(tariff.file.local for tariff in self.tariffs)

    @property
    def last(self) -> date:
        return max(tariff.file.last for tariff in self.published or self.tariffs)


class Seller(Company):
    @cached_property
    def timeline(self) -> Timeline[Tariff]:
        """Where two tariffs hold a day, the user's own wins, and then the later one. Invoices' rates come last."""
        ranked = sorted(
            self.tariffs, key=lambda t: (not t.file.from_invoices, t.own, t.start, recency(t.id)), reverse=True
        )
        edges = sorted({date.min, *(tariff.start for tariff in ranked), *(tariff.end for tariff in ranked)})
        return Timeline((day, next((t for t in ranked if t.start <= day < t.end), None)) for day in edges)

    @cached_property
    def _timelines(self) -> dict[tuple[str, str, str | None], Timeline[Rate]]:
        return {}

    def rates(self, component: str, group: str, operator_group: str | None) -> Timeline[Rate]:
        """Return one rate through all its tariffs."""
        key = component, group, operator_group
        if key not in self._timelines:
            changes: list[tuple[date, Rate | None]] = []
            for start, end, tariff in self.timeline.over(date.min, date.max):
                pieces = tariff.timeline(*key).over(start, end) if tariff else [(start, end, None)]
                changes += [(first, rate) for first, _, rate in pieces]
            self._timelines[key] = Timeline(changes)
        return self._timelines[key]

    def nearest(self, day: date) -> Tariff:
        """The tariff of that day, or else the closest in time."""
        return self.timeline.on(day) or min(self.tariffs, key=lambda t: max(t.start - day, day - t.file.last))


class Operator(Company):
    """All its files form one pool of rates, so that the user's own can fill any gap."""

    @cached_property
    def areas(self) -> dict[str, str]:
        found = {rate.area: rate.area for tariff in self.tariffs for rate in tariff.rates if rate.area}
        for tariff in self.tariffs:
            found |= {code.upper(): name for code, name in tariff.file.areas.items()}
        return dict(sorted(found.items()))

    @cached_property
    def grouping(self) -> Tariff | None:
        """Its latest tariff with groups of its own."""
        return next((tariff for tariff in reversed(self.tariffs) if tariff.own_groups), None)

    @property
    def one_group(self) -> bool:
        """Are all its known rates for every group?"""
        return all(rate.groups == "*" for tariff in self.tariffs for rate in tariff.rates)

    @property
    def invoiced_areas(self) -> list[str | None]:
        return list({r.area: None for tariff in self.tariffs if tariff.file.from_invoices for r in tariff.rates})

    def name_in(self, area: str | None) -> str:
        return f"{self.name} {self.areas.get(area or '', '')}".strip()

    @cached_property
    def timeline(self) -> Timelines:
        """By component, group and tariff area."""
        return Timelines([rate for tariff in self.tariffs for rate in tariff.rates])


@dataclass(eq=False)
class Catalog:
    law: Law
    tariffs: dict[str, Tariff]
    problems: list[Problem] = field(default_factory=list)
    """Why some files were left out."""
    own_files: dict[str, tuple[str, TariffFile]] = field(default_factory=dict)
    """The user's files by id, amendments too, each with its file's name."""
    before_invoices: "Catalog | None" = None

    @property
    def published(self) -> "Catalog":
        """The catalog without any rate from an invoice, since no invoice may vouch for itself."""
        return self.before_invoices or self

    def _by_company(self, *kinds: str) -> dict[str, list[Tariff]]:
        found: dict[str, list[Tariff]] = {}
        for tariff in sorted(self.tariffs.values(), key=lambda tariff: tariff.start):
            if tariff.file.kind in kinds:
                found.setdefault(tariff.file.company, []).append(tariff)
        return dict(sorted(found.items(), key=lambda item: polish_order(item[1][-1].file.company_name)))

    @cached_property
    def sellers(self) -> dict[str, Seller]:
        return {key: Seller(key, tariffs) for key, tariffs in self._by_company("tariff", "offer").items()}

    @cached_property
    def operators(self) -> dict[str, Operator]:
        return {key: Operator(key, tariffs) for key, tariffs in self._by_company("operator").items()}

    @cached_property
    def own_operator_groups(self) -> tuple[Group, ...]:
        return tuple(g for o in self.operators.values() if o.grouping for g in o.grouping.own_groups)

    @property
    def operator_groups(self) -> tuple[Group, ...]:
        """Of all the operators."""
        return self.law.operator_groups + self.own_operator_groups

    @cached_property
    def _seller_names(self) -> dict[str, Seller]:
        shipped_last = sorted(self.sellers.values(), key=lambda seller: not seller.tariffs[0].own)
        return {squash(name): seller for seller in shipped_last for name in seller.names}

    def seller(self, name: str) -> Seller:
        """By its id or by any name that it trades under."""
        if found := self.sellers.get(name) or self._seller_names.get(squash(name)):
            return found
        text = Msg(
            "There is no seller “{name}”. Known: {known}.",
            name=excerpt(name),
            known=[seller.name for seller in self.sellers.values()],
        )
        raise refusal("seller", with_nearest(text, name, self.sellers))

    def changes_between(self, start: date, end: date) -> bool:
        """Is any rate known to begin after the first of those days?"""
        begun = (rate.start for tariff in self.tariffs.values() for rate in tariff.rates)
        return any(start < day < end for day in (*begun, *self.law.vat_timeline.starts))

    def tariff(self, name: str) -> Tariff:
        if found := self.tariffs.get(name):
            return found
        text = Msg("There is no tariff “{name}”. “gasdesk tariffs” lists them.", name=excerpt(name))
        raise refusal("tariff", with_nearest(text, name, self.tariffs))

    def rates_of(self, tariff: Tariff) -> list[Rate]:
        """With the user's own figures for its days, which for an operator stand in another file."""
        if tariff.own or tariff.file.kind != "operator":
            return tariff.rates
        pool = (rate for other in self.operators[tariff.file.company].tariffs if other.own for rate in other.rates)
        return tariff.rates + [rate for rate in pool if rate.start < tariff.end and tariff.start < rate.end]

    def seller_tariff(self, name: str) -> Tariff:
        found = self.tariff(name)
        if found.file.kind == "operator":
            raise refusal("tariff", Msg("“{name}” is an operator's tariff. Choose a seller's.", name=name))
        return found

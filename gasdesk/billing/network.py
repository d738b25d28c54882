"""The operator and the tariff area that a customer's terms name."""

from functools import lru_cache

from gasdesk.base.problems import NOT_AMONG, excerpt, refusal
from gasdesk.base.words import Msg, squash
from gasdesk.billing.terms import Distribution
from gasdesk.catalog.model import Catalog, Operator


def operator_of(
    given: Distribution | None, catalog: Catalog, *, any_area: bool = False
) -> tuple[Operator | None, str | None]:
    """The operator and area that the request names. With an area alone, it is the operator that has that area."""
    if given is None or not (given.operator or given.area):
        return None, None
    return _named(catalog, given.operator, given.area, any_area)


@lru_cache(maxsize=256)
def _named(catalog: Catalog, wanted: str | None, area: str | None, any_area: bool) -> tuple[Operator, str | None]:
    named = [
        operator
        for operator in sorted(catalog.operators.values(), key=lambda operator: operator.tariffs[0].own)
        if not wanted or squash(wanted) in map(squash, operator.names)
    ]
    if not named:
        raise refusal("distribution.operator", NOT_AMONG(text=excerpt(wanted), known=list(catalog.operators)))
    for operator in named:
        if not area and (any_area or not operator.areas):
            return operator, None
        for code, name in operator.areas.items():
            if squash(area or "") in (squash(code), squash(name)):
                return operator, code
    areas = [f"{code} ({name})" for code, name in named[0].areas.items()]
    if not area:
        raise refusal("distribution.area", Msg("Give the tariff area: {known}.", known=areas), missing=True)
    raise refusal("distribution.area", NOT_AMONG(text=excerpt(area), known=areas))

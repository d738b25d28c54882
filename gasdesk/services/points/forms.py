"""A point's details and its terms, read from what a person or a program gave."""

from gasdesk.base import clock
from gasdesk.base.jsontext import JsonMapping
from gasdesk.base.problems import Problem, Refused
from gasdesk.base.validation import given, validated
from gasdesk.base.words import Msg
from gasdesk.billing import groups, periods
from gasdesk.billing.conversion import checked
from gasdesk.billing.network import operator_of
from gasdesk.billing.seasons import profile_named
from gasdesk.billing.terms import Terms
from gasdesk.catalog.model import Catalog
from gasdesk.points.contracts import TermsRow
from gasdesk.points.point import Details
from gasdesk.services.calculation import parse_request

_ROW_KEYS = ("from", "chosen", "contract_from")


def details_from(data: JsonMapping, catalog: Catalog) -> Details:
    """Check a point's details. A key whose value is None counts as not given."""
    details = validated(Details, {key: value for key, value in data.items() if value is not None})
    profile_named(details.seasonal_profile, catalog.law)
    return details


def _terms_from(data: JsonMapping) -> Terms:
    request_keys = given(parse_request(data))
    foreign_keys = [key for key in request_keys if key not in Terms.model_fields]
    if foreign_keys:
        raise Refused(*(Problem(key, Msg("This belongs to one bill, not to a contract.")) for key in foreign_keys))
    return validated(Terms, request_keys)


def terms_row_from(data: JsonMapping, catalog: Catalog) -> TermsRow:
    """Check a row of terms: those keys of a request that describe a contract, and the row's own."""
    terms = _terms_from({key: value for key, value in data.items() if key not in _ROW_KEYS})
    row = validated(TermsRow, {key: data[key] for key in _ROW_KEYS if data.get(key) is not None} | {"terms": terms})

    tariff = periods.tariff_near(periods.chosen(terms, catalog), row.start or clock.today())
    gas = groups.connection(terms, catalog, tariff, terms.group).gas
    if terms.factor is not None:
        checked(terms.factor, catalog.law, gas, "factor")
    if terms.distribution:
        operator_of(terms.distribution, catalog)
    # A seller may be given by a trading name, and is stored by its id.
    return row.but(terms=terms.but(seller=tariff.file.company)) if terms.seller else row

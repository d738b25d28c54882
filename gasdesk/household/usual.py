"""What is taken for a household that has said nothing yet. The calculator needs it before any home is loaded."""

from gasdesk.billing.terms import Distribution, Terms
from gasdesk.catalog.model import Catalog

USUAL_SELLER = "pgnig"


def usual_network(catalog: Catalog) -> Distribution:
    """Return the network for someone who does not know hers: that of the operator whose typical rates we have."""
    return Distribution(operator=next((typical.operator for typical in catalog.law.typical_rates), None))


def usual_terms(catalog: Catalog) -> Terms:
    """Return the terms of a home that nothing is known of. Its readings close their days, as an invoice's do."""
    return Terms(distribution=usual_network(catalog), estimated_factor=True, dates_are="day_ends")

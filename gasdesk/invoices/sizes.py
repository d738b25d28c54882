"""Has each figure a size that it could have? Multiplying out cannot tell a quantity from a price."""

from gasdesk.base.problems import Invalid
from gasdesk.base.validation import within
from gasdesk.base.words import Msg
from gasdesk.billing.lines import BY_MONTH
from gasdesk.catalog.schema import LIMITS
from gasdesk.invoices.audit import Audit, Edges
from gasdesk.invoices.items import Item
from gasdesk.invoices.months_check import A_DAY_OR_SO, months_due

MOST_MONTHS_TOO_MANY = 3


def has_a_possible_rate(item: Item) -> bool:
    """Tell whether a tariff could hold its rate."""
    try:
        return item.component is not None and within(LIMITS[item.component], item.rate) is not None
    except Invalid:
        return False


def check_sizes(audit: Audit) -> None:
    """Doubt each line whose figures cannot be what they are said to be. Nothing is then found against its kind."""
    for item in audit.printed:
        if not item.component or not item.quantity:
            continue
        if item.price and not has_a_possible_rate(item):
            text = Msg("{name}: {price:zl} can hardly be its price. Compare the line with the invoice.")
        elif item.kind in BY_MONTH and item.component != "capacity_rate" and _are_not_months(audit, item):
            text = Msg("{name}: {quantity} can hardly be its months. Is that its price? Compare it with the invoice.")
        else:
            continue
        audit.doubt_line(item, ("quantity", "price"), text(name=item.name, price=item.price, quantity=item.quantity))
        if not audit.confirmed:
            audit.misread_kinds.add(item.kind)


def _are_not_months(audit: Audit, item: Item) -> bool:
    """They are far too many for the period, or they are too many where its price would be just right."""
    due = months_due(item.kind, audit.days, Edges())
    quantity, price = item.quantity or 0, item.price or 0
    would_fit_swapped = quantity > due + A_DAY_OR_SO and price == due and quantity % 1 != 0
    return would_fit_swapped or quantity > due + MOST_MONTHS_TOO_MANY

"""Is each kind of line for the whole period, and for the invoice's own group?

A line that says otherwise would be set against the rate of other days or of another group, and pass.
"""

from itertools import pairwise

from gasdesk.base.days import DAY
from gasdesk.base.words import Msg
from gasdesk.billing.lines import BY_KWH, DISTRIBUTION_KINDS
from gasdesk.billing.names import KIND_NAMES
from gasdesk.invoices.audit import Audit
from gasdesk.invoices.items import Item


def check_days(audit: Audit) -> None:
    """Take the lines by the kWh as being for all the days. A day more or less is only how readings are dated."""
    start, end = audit.days
    for kind in BY_KWH:
        items = sorted(audit.charged(kind), key=lambda item: item.start)
        if not items:
            continue
        stretched = _stretched(items, audit)
        reaches_outside = items[0].start < start - DAY or max(item.end for item in items) > end + DAY
        if stretched or reaches_outside:
            text = Msg("{name}: its lines are not dated for the same days as the period.")
            audit.doubts["to"] = text(name=KIND_NAMES[kind])
            audit.put_right(stretched)


def _stretched(items: list[Item], audit: Audit) -> list[Item]:
    """Return those of the lines that must take in days which no line has."""
    start, end = audit.days
    stretched = {}
    if items[0].start > start + DAY:
        stretched[0] = items[0]._replace(start=start)
    reached = start
    for place, (item, following) in enumerate(pairwise([*items, items[-1]._replace(start=end)])):
        reached = max(reached, item.end)
        if reached < following.start - DAY:
            stretched[place] = stretched.get(place, item)._replace(end=following.start)
    return list(stretched.values())


def check_groups(audit: Audit) -> None:
    """Take each line as being for the invoice's group, unless the lines show that the group changed."""
    for item in list(audit.right):
        own_group = audit.invoice.operator_group if item.kind in DISTRIBUTION_KINDS else audit.invoice.group
        if item.component and own_group and item.group not in (None, own_group) and not _has_changed(audit, item):
            text = Msg(
                "{name} names the group {other}, but the invoice is for {own}. Its rate is checked as that one's."
            )
            audit.remarks.append(text(name=item.name, other=item.group, own=own_group))
            audit.put_right([item._replace(group=None)])


def _has_changed(audit: Audit, item: Item) -> bool:
    """A change shows as lines of two groups: of the line's own kind, or by the kWh from the same company."""
    by_kwh = "distribution_variable" if item.kind in DISTRIBUTION_KINDS else "fuel"
    for kind in (item.kind, by_kwh):
        groups = {other.group for other in audit.printed if other.kind == kind and other.component}
        if item.group in groups and len(groups) > 1:
            return True
    return False
